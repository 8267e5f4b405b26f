"""Steps whose results depend on more than their traces show at first sight."""

import shutil
import unittest

from reuse_support import ReuseTest, needs_tracing
from support import needs


@needs_tracing
class HiddenInputs(ReuseTest):
    def check_follows(self, command, change, before, after):
        """The command is skipped while nothing changes, and runs after the change."""
        self.makefile(f"$(info <$(shell {command})>)", "all:")
        self.assertIn(f"<{before}>", self.warm_up("run"))
        self.assertEqual(self.watch()[1], [], self.steps())
        change()
        self.assertIn(f"<{after}>", self.rebuild())

    def old_and_new(self, kind="file"):
        for name, age in (("old", -90), ("new", -60)):
            self.write(f"{name}/keep" if kind == "directory" else name)
            self.set_time(name, age)

    def test_comparison_that_a_script_puts_together(self):
        self.old_and_new()
        self.check_follows("a=-n; [ old $${a}t new ] && echo yes", lambda: self.touch("old"), "", "yes")

    @needs("cmake")
    def test_cmake_compares_the_times_of_directories(self):
        self.old_and_new("directory")
        self.write("s.cmake", "if(old IS_NEWER_THAN new)\nmessage(yes)\nendif()\n")
        self.check_follows("cmake -P s.cmake 2>&1", lambda: self.write("old/more"), "", "yes")

    def test_comparison_that_sizes_have_settled(self):
        self.write("a", "short")
        self.write("b", "the longer one")
        self.check_follows("diff -q a b > /dev/null && echo same", lambda: self.write("b", "short"), "", "same")

    def test_comparison_that_inodes_have_settled(self):
        self.write("a", "one")
        self.call("ln", "a", "b")
        self.check_follows("diff a b > /dev/null && echo same",
                           lambda: self.call("sh", "-c", "rm b; echo two > b"), "same", "")

    def test_copy_that_fails_between_two_names_of_one_file(self):
        self.write("a", "one")
        self.call("ln", "a", "b")
        self.check_follows("cp a b 2> /dev/null && echo copied",
                           lambda: self.call("sh", "-c", "rm b; echo two > b"), "", "copied")

    def test_response_file(self):
        self.write("a.c", "V")
        self.write("flags", "-DV=one")
        self.check_follows("gcc -E -P @flags a.c", lambda: self.write("flags", "-DV=two"), "one", "two")

    def test_directory_that_fills(self):
        (self.root / "spool").mkdir()
        self.check_follows("rmdir spool 2> /dev/null && mkdir spool && echo empty",
                           lambda: self.write("spool/job"), "empty", "")

    def check_precompiled_header(self, compiler, output, options):
        self.write("p.h", "#define NOW __TIME__\n")
        self.write("a.c", "const char* now = NOW;\n")
        self.call(compiler, "-x", "c-header", "p.h", "-o", output)
        self.makefile(f"X := $(shell {compiler} {options} -S a.c -o /dev/null)", "all:")
        self.warm_up("run")
        self.assertIn(f"it reads {output}, whose macros we cannot see", self.steps())

    def test_precompiled_header_of_gcc(self):
        self.check_precompiled_header("gcc", "p.h.gch", "-include p.h")

    @needs("clang")
    def test_precompiled_header_of_clang(self):
        self.check_precompiled_header("clang", "any-name", "-include-pch any-name")

    def test_own_program_outside_the_tree(self):
        def check(name):
            program = self.root.parent / name
            program.parent.mkdir(parents=True)
            shutil.copy("/bin/true", program)
            self.makefile(f"all: ; @../{name}")
            self.warm_up("run")
            self.assertIn(f"it runs {program}, which is no known tool", self.steps())
        self.each(["obj/test", "obj/x-y-strings", "obj/bin/gcc"], check)


if __name__ == "__main__":
    unittest.main()
