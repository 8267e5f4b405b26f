"""Trees that several users work in."""

import os
import shutil
import stat
import unittest

from support import NINJA, NO_WORK, TreeTest

OWNER = 60001
READER = 60002
SECRET = {"LOGIN": "hunter2"}


class SharedTree(TreeTest):
    def project(self):
        self.makefile("prog: in ; cp in $@; $(MAKE) -C sub", ".PHONY: install",
                      "install: prog ; cp prog $(DESTDIR)/prog", "A := $(shell echo probe)")
        self.makefile("lib: ; touch $@", name="sub/Makefile")
        self.write("in", "one")

    def files(self):
        """All but the caches, which may hold any value and which nobody else needs."""
        return [path for path in [*self.state_files(), self.root / "build.ninja"]
                if path.parent.name not in ("cache", "records")]

    def private_files(self):
        return [path for path in self.files() if not path.stat().st_mode & stat.S_IROTH]


class Privacy(SharedTree):
    def test_nothing_is_private_without_a_saved_value(self):
        self.project()
        self.build("--compdb")
        for _ in range(3):
            self.ninja()
        self.assertEqual(self.private_files(), [])

    def test_just_the_files_with_a_saved_value_are_private(self):
        self.project()
        self.append("Makefile", "other: ; echo $(LOGIN)")
        self.build(env=SECRET)
        holders = [path for path in self.files() if b"hunter2" in path.read_bytes()]
        self.assertGreater(len(holders), 3)
        self.assertEqual(self.private_files(), holders)


@unittest.skipUnless(os.geteuid() == 0, "only root can act as other users")
class OtherUsers(SharedTree):
    def setUp(self):
        super().setUp()
        self.use_own_copy_of_program()
        self.own_ninja = shutil.copy(NINJA, self.scratch / "ninja")
        self.stage = self.scratch / "stage"
        self.stage.mkdir()
        for folder in (self.scratch, self.root.parent, os.path.dirname(self.program)):
            os.chmod(folder, 0o755)
        self.stage.chmod(0o777)
        self.project()
        self.call("chown", "-R", f"{OWNER}:{OWNER}", ".")

    def as_user(self, user, *argv, **options):
        return self.call(*argv, user=user, group=user, extra_groups=[], **options)

    def install(self, user, *words, **options):
        return self.as_user(user, self.own_ninja, "install", *words, env={"DESTDIR": str(self.stage)}, **options)

    def test_owner_builds_on_after_root_has_installed(self):
        for change in ("true", "echo 'B = 1' >> Makefile", "rm -r .mk2ninja"):
            self.as_user(OWNER, self.program)
            self.as_user(OWNER, self.own_ninja)
            self.as_user(OWNER, "sh", "-c", change)
            self.ninja()
            self.install(0)
            self.assertEqual(self.as_user(OWNER, self.own_ninja), NO_WORK)
            self.as_user(OWNER, "sh", "-c", "echo 'C = 1' >> Makefile; echo two > in")
            self.assertIn("regenerating", self.as_user(OWNER, self.own_ninja))
            self.assertEqual(self.read("prog"), "two\n")
            self.as_user(OWNER, "rm", "-r", ".mk2ninja", "build.ninja")

    def test_root_finds_the_secret_of_the_owner(self):
        self.append("Makefile", "upload: ; @echo got $(TOKEN)")
        home = {"HOME": str(self.stage)}
        self.as_user(OWNER, self.program, env={**home, "TOKEN": "hunter2"})
        for number in range(2):
            self.as_user(OWNER, "sh", "-c", f"echo 'B = {number}' >> Makefile")
            self.assertIn("got hunter2", self.ninja("upload"))
        self.assertIn("got hunter2", self.as_user(OWNER, self.own_ninja, "upload", env=home))

    def test_reader_installs(self):
        self.as_user(OWNER, self.program)
        self.as_user(OWNER, self.own_ninja)
        for change in ("true", "echo 'B = 1' >> Makefile"):
            self.as_user(OWNER, "sh", "-c", change)
            self.install(READER)
            self.assertEqual((self.stage / "prog").read_text(), "one")
            (self.stage / "prog").unlink()

    def test_reader_is_told_how_to_give_a_variable(self):
        self.as_user(OWNER, self.program)
        self.as_user(OWNER, self.own_ninja)
        self.assertIn("--run --saved", self.install(READER, "A=1", status=1))
        self.assertFalse((self.stage / "prog").exists())
        self.as_user(READER, self.program, "--run", "--saved", "install", f"DESTDIR={self.stage}")
        self.assertTrue((self.stage / "prog").exists())

    def test_unreadable_file_is_reported_as_that(self):
        self.append("Makefile", "COPY := $(LOGIN)")
        self.as_user(OWNER, self.program, env=SECRET)
        for output in (self.install(READER, status=1), self.as_user(READER, self.program, "--show", status=2)):
            self.assertRegex(output, r"cannot read \.mk2ninja/settings-\S+: Permission denied")
            self.assertNotIn("damaged", output)


if __name__ == "__main__":
    unittest.main()
