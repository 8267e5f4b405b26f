"""Make's options under Ninja, whether a makefile adds them to MAKEFLAGS or the translation had them."""

import os
import unittest

from support import TreeTest


class FromTheMakefile(TreeTest):
    def prepare(self, option, *lines):
        self.makefile(f"MAKEFLAGS += {option}", *lines)
        self.translate()

    def test_always_make_holds_for_every_goal_and_for_makefiles(self):
        self.prepare("-B", "out: mid ; @echo $@ >> log; touch $@", "mid made.mk: ; @echo $@ >> log; touch $@",
                     "include made.mk")
        self.ninja()
        self.take_log()
        self.ninja()
        self.assertEqual(self.take_log(), ["made.mk", "mid", "out"])
        self.ninja("mid")
        self.assertEqual(self.take_log(), ["made.mk", "mid"])

    def test_time_of_a_link_counts(self):
        self.touch("old", "other")
        (self.root / "in").symlink_to("old")
        self.prepare("-L", "out: in ; @echo $@ >> log; touch $@")
        self.ninja()
        self.remove("in")
        os.symlink("other", self.root / "in")
        self.ninja()
        self.ninja()
        self.assertEqual(self.take_log(), ["out", "out"])

    def test_options_that_run_no_recipe(self):
        def check(case):
            option, status, files = case
            self.prepare(option, "out: ; touch ran $@")
            self.assertEqual("FAILED" in self.ninja(status=None), status != 0)
            self.assertEqual([name for name in ("out", "ran") if self.exists(name)], files)
        self.each([("-n", 0, []), ("-q", 1, []), ("-t", 0, ["out"])], check)

    def test_options_that_print(self):
        def check(case):
            self.prepare(case[0], "out: ; touch $@ $(NONE)")
            self.assertIn(case[1], self.ninja())
        self.each([("--trace", "update target 'out'"), ("--debug=b", "Must remake target 'out'"),
                   ("-p", "# Files"), ("--warn-undefined-variables", "undefined variable 'NONE'")], check)

    def test_order(self):
        def check(case):
            self.prepare(case[0], "all: a b c", "a b c: ; @echo $@ >> log")
            self.ninja("-j3")
            self.assertEqual(self.take_log(), case[1])
        self.each([("-j1", ["a", "b", "c"]), ("-j1 --shuffle=reverse", ["c", "b", "a"])], check)

    def test_explain_names_the_option(self):
        self.prepare("-l2", "out: ; touch $@")
        self.assertIn("the option -l is in force", self.translate("--explain", "out"))

    def test_options_that_ninja_can_keep_leave_the_edges_native(self):
        self.makefile("MAKEFLAGS += -rRsi -j4 -Otarget --no-print-directory", "out: ; false\n\tenv > $@")
        self.assertIn("1 native edge, 0 fallback", self.translate())
        self.ninja()
        self.assertIn("MAKEFLAGS=irRs -j4 -Otarget --no-print-directory", self.read("out").splitlines())


class FromTheTranslation(TreeTest):
    def test_keep_going(self):
        self.makefile("all: a b c d e ; @echo $@ >> log", "a b c d e: ; @echo $@ >> log; false")
        self.translate("-k")
        for goals in ([], ["all"], list("abcde")):
            self.assertIn("FAILED", self.ninja("-j1", *goals, status=None))
            self.assertEqual(self.take_log(), list("abcde"))

    def test_commands_are_still_tracked(self):
        self.makefile("all: out same", "out: in ; echo $(WORD) $^ > $@", "same: in ; echo $@ >> log; touch $@")
        self.touch("in")
        for word in ("one", "two", "two"):
            self.build("-k", "--track-commands", f"WORD={word}")
            self.assertEqual(self.read("out"), f"{word} in\n")
        self.assertEqual(self.take_log(), ["same"])
        built = self.modified("out")
        self.ninja()
        self.assertEqual(self.modified("out"), built)


if __name__ == "__main__":
    unittest.main()
