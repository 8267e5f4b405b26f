"""A chroot or a container may have no /proc. Each command here runs with an empty folder in its place."""

import functools
import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from reuse_support import needs_tracing
from support import NO_WORK, TreeTest, is_sanitized

# The mount is private to the namespace. `env` does the search on the PATH.
HIDE_PROC = ("unshare", "-rm", "sh", "-ec", 'mount -t tmpfs none /proc; exec env "$@"', "sh")
WARNING = ("mk2ninja: without the proc file system, Ninja's arguments cannot be read; "
           "for variables or several goals, use mk2ninja --run --saved\n")


@functools.cache
def can_hide_proc():
    return shutil.which("unshare") and subprocess.run([*HIDE_PROC, "true"], capture_output=True).returncode == 0


@unittest.skipIf(is_sanitized(), "the sanitizers need /proc themselves")
@unittest.skipUnless(can_hide_proc(), "this machine allows no mount namespace")
class WithoutProc(TreeTest):
    def start(self, *argv, **options):
        return super().start(*HIDE_PROC, *argv, **options)

    def recursive_project(self):
        self.makefile(".PHONY: all sub", "all: out sub", "out: in ; cp in out; echo top >> log",
                      "sub: ; $(MAKE) -C sub")
        self.makefile("out: in ; cp in out; echo sub >> ../log", name="sub/Makefile")
        self.touch("in", "sub/in")

    def test_ninja_and_the_executor_build_what_is_stale(self):
        def check(build):
            self.recursive_project()
            self.translate()
            for touched, made in [((), ["top", "sub"]), ((), []), (["in"], ["top"]), (["sub/in"], ["sub"])]:
                self.touch(*touched)
                build()
                self.assertCountEqual(self.take_log(), made)
        self.each([self.ninja, lambda: self.execute("-j3"), lambda: self.execute("-j3", "--jobserver-style=pipe")],
                  check)

    def test_ninja_notices_a_change_at_once(self):
        self.makefile("$(shell cat name): ; touch $@")
        self.write("name", "first")
        self.build()
        self.assertEqual(self.ninja(), NO_WORK.replace("ninja: no work", WARNING + "ninja: no work"))
        for name in "second", "third":
            self.write("name", name)
            self.ninja()
            self.assertTrue(self.exists(name))

    def test_a_tree_that_was_translated_with_proc_stays_up_to_date(self):
        self.makefile("out: mid ; cp mid out; echo out >> log", "mid: ; touch mid")
        subprocess.run([self.program], cwd=self.root, check=True, capture_output=True)
        self.assertIn("the proc file system is gone", self.ninja())
        self.ninja()
        self.assertEqual(self.take_log(), ["out"])

    def test_ninja_takes_a_goal(self):
        self.makefile("GOALS := $(MAKECMDGOALS)", "one two: ; @echo $@ $(GOALS) $(WORD) >> log")
        self.translate("WORD=saved")
        self.ninja("two")
        self.assertEqual(self.take_log(), ["two", "two", "saved"])

    def test_a_variable_after_ninja_is_refused_and_the_executor_takes_it(self):
        self.makefile("all: ; @echo $(SAVED) $(WORD) >> log")
        self.translate("SAVED=saved")
        self.assertIn(WARNING, self.failing_ninja("all", "WORD=given"))
        self.assertEqual(self.take_log(), [])
        self.execute("--saved", "all", "WORD=given")
        self.assertEqual(self.take_log(), ["saved", "given"])

    def test_the_program_finds_itself_however_it_was_started(self):
        self.use_own_copy_of_program()
        folder = os.path.dirname(self.program)
        (self.scratch / "link").symlink_to(self.program)

        def check(program):
            self.makefile("all: ; @echo $(MAKE)", name="sub/Makefile")
            output = self.call(program, "--run", "-s", "-C", "sub", env={"PATH": f"{folder}:{os.environ['PATH']}"})
            self.assertEqual(output, f"{self.program}-make\n")
        self.each([self.program, "mk2ninja", os.path.relpath(self.program, self.root), "../../link"], check)

    @unittest.skipUnless(shutil.which("readelf"), "readelf is not installed")
    def test_another_build_of_the_same_size_and_time_translates_again(self):
        self.use_own_copy_of_program()
        self.makefile("out: ; touch $@")
        self.build()
        program = Path(self.program)
        before = program.stat()
        build_id = bytes.fromhex(re.search(r"Build ID: (\w+)", self.call("readelf", "-n", program))[1])
        program.write_bytes(program.read_bytes().replace(build_id, build_id[::-1]))
        os.utime(program, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertIn("another version", self.ninja())
        self.assertEqual(self.ninja(), NO_WORK.replace("ninja: no work", WARNING + "ninja: no work"))

    @needs_tracing
    def test_a_shell_call_is_skipped_until_its_input_changes(self):
        self.makefile("all: ; @echo $(shell cat value)")
        self.write("value", "old")
        (self.root / ".mk2ninja").mkdir()
        for _ in range(4):
            self.assertEqual(self.execute(), "old\n")
        self.assertNotIn("$(shell):", self.execute("--stats"))
        self.write("value", "new")
        self.assertEqual(self.execute(), "new\n")

    def test_the_compile_database_lists_sub_makes(self):
        self.makefile("all: ; $(MAKE) -C sub")
        self.makefile("a.o: a.c ; cc `echo -DX` -c a.c", name="sub/Makefile")
        self.touch("sub/a.c")
        self.translate("--compdb")
        [entry] = json.loads(self.read("compile_commands.json"))
        self.assertEqual(entry["arguments"], ["cc", "-DX", "-c", "a.c"])

    def test_an_audit_says_why_it_cannot_run(self):
        self.makefile("out: ; touch $@")
        self.assertIn("/proc is missing", self.translate("--audit", status=2))
        self.assertFalse(self.exists("out"))


if __name__ == "__main__":
    unittest.main()
