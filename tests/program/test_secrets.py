"""A value whose name marks it as a secret is saved, but in no file of the tree."""

import shutil
import stat
import unittest

from support import NO_WORK, TreeTest

VALUE = "made-up-value-123"


class Secrets(TreeTest):
    def project(self):
        self.makefile("export HEADER := Bearer $(API_TOKEN)", "SEEN := $(shell echo '$(API_TOKEN)')",
                      "all: native fallback sub a.o", "native: ; echo $(API_TOKEN) $$API_TOKEN $$HEADER > $@",
                      "fallback: ; echo $(SEEN) $(shell :) > $@", "sub: ; $(MAKE) -f sub.mk",
                      "a.o: a.c ; cc -DT=$(API_TOKEN) -c a.c")
        self.makefile("COPY := $(shell echo $(API_TOKEN))", "inner: ; echo $(COPY) > $@", name="sub.mk")
        self.touch("a.c")

    def check_build(self, value=VALUE, **options):
        outputs = ("native", "fallback", "inner")
        self.call("rm", "-f", *outputs)
        self.ninja(**options)
        self.assertEqual([self.read(name) for name in outputs],
                         [f"{value} {value} Bearer {value}\n", f"{value}\n", f"{value}\n"])
        self.assertEqual(self.holders(value), sorted(outputs))

    def holders(self, value):
        return sorted(str(path.relative_to(self.root)) for path in self.root.rglob("*")
                      if path.is_file() and value.encode() in path.read_bytes())

    def private_files(self):
        return list((self.scratch / ".local/state/mk2ninja").glob("*"))

    def test_from_the_environment_or_the_command_line(self):
        def check(call):
            arguments, environment = call
            self.project()
            self.translate("--compdb", *arguments, env=environment)
            for _ in range(3):
                self.check_build()
            self.assertIn(f"API_TOKEN={VALUE}", self.translate("--show"))
        self.each([([], {"API_TOKEN": VALUE}), ([f"API_TOKEN={VALUE}"], {})], check)
        self.assertEqual({stat.S_IMODE(path.stat().st_mode) for path in self.private_files()}, {0o600})

    def test_value_that_needs_quotes(self):
        value = "first'part \"second\\part"
        self.makefile("export COPY := <$(PASSWORD)>", "out: ; printenv PASSWORD COPY > $@")
        self.build(env={"PASSWORD": value})
        self.assertEqual(self.read("out"), f"{value}\n<{value}>\n")
        self.assertEqual((self.holders("first"), self.holders("second")), (["out"], ["out"]))

    def test_other_names_are_saved_in_the_tree(self):
        self.makefile("out: ; echo $(KEYMAP) > $@")
        self.build(env={"KEYMAP": "dvorak"})
        self.assertEqual((self.read("out"), self.private_files()), ("dvorak\n", []))

    def test_without_the_private_file(self):
        self.project()
        self.translate(env={"API_TOKEN": VALUE})
        self.check_build()
        self.private_files()[0].unlink()
        self.assertIn("set API_TOKEN in the environment", self.failing_ninja())
        self.check_build("another", env={"API_TOKEN": "another"})

    def test_without_a_place_for_it(self):
        def check(home):
            self.project()
            self.environment["XDG_STATE_HOME"] = home or str(self.root / "state")
            self.assertIn("ninja will need API_TOKEN in its environment", self.translate(env={"API_TOKEN": VALUE}))
            self.check_build(env={"API_TOKEN": VALUE})
        self.each(["/dev/null/state", None], check)

    def test_format_1_of_the_private_file(self):
        self.project()
        self.translate(env={"API_TOKEN": VALUE})
        self.assertEqual(self.private_files()[0].read_text(), f"mk2ninja secrets 1\nAPI_TOKEN={VALUE}\n")
        settings = next((self.root / ".mk2ninja").glob("settings-*")).read_text()
        self.assertIn("\nset API_TOKEN=@mk2ninja-secret:API_TOKEN:0@\n", settings)

    def test_copy_of_the_tree_keeps_it(self):
        self.project()
        self.translate(env={"API_TOKEN": VALUE})
        self.root = shutil.copytree(self.root, self.scratch / "copy", symlinks=True)
        self.check_build()

    def test_idle_build_translates_no_more(self):
        self.makefile("out: ; echo $(KEY) > $@")
        self.build(env={"KEY": "abc"})
        self.assertEqual((self.read("out"), self.ninja()), ("abc\n", NO_WORK))
        self.assertEqual(self.holders("KEY=abc"), [])


if __name__ == "__main__":
    unittest.main()
