"""What is shown only to a person at a terminal: hints, colour and progress."""

import os
import unittest

from support import MK2NINJA, TreeTest

ESCAPE = "\033["


class Terminal(TreeTest):
    def shown(self, *arguments, **environment):
        return self.on_terminal(MK2NINJA, *arguments, env=environment).read()

    def test_errors_keep_the_first_line_and_add_a_hint(self):
        def check(case):
            content, goals, first_line, hint = case
            if content is not None:
                self.write("Makefile", content)
            for mode in ([], ["--run"]):
                lines = self.shown(*mode, *goals, NO_COLOR="1").splitlines()
                self.assertIn(first_line, lines[0])
                self.assertRegex(lines[-1], f"^hint: .*{hint}")
                self.assertEqual(self.translate(*mode, *goals, status=2), lines[0] + "\n")
        self.each([("all:\n    echo\n", [], "Makefile:2: *** missing separator.  Stop.", "tab"),
                   ("all:\n        echo\n", [], "did you mean TAB instead of 8 spaces?", "tab"),
                   ("install:\n", ["instal"], "*** No rule to make target 'instal'.  Stop.", "'install'"),
                   ("all:\n".encode("utf-16"), [], "Makefile:1: *** missing separator", "UTF-16"),
                   (".include <bsd.prog.mk>\n", [], "Makefile:1: *** missing separator.  Stop.", "BSD"),
                   (".if defined(A)\n.endif\n", [], "Makefile:1: *** missing separator.  Stop.", "BSD"),
                   (None, [], "*** No targets specified and no makefile found.  Stop.", "")], check)

    def test_error_shows_its_line(self):
        self.makefile("all:", "these words are no rule")
        self.assertIn("2 | these words are no rule\n", self.shown())

    def test_hint_that_ninja_is_missing(self):
        self.makefile("all:")
        self.assertIn("Ninja is not installed", self.shown(PATH=str(self.root)))
        self.write("bin/ninja", "#!/bin/sh\n", mode=0o755)
        self.assertNotIn("hint", self.shown(PATH=str(self.root / "bin")))

    def test_colour_follows_the_terminal_and_the_environment(self):
        self.makefile("oops")
        self.assertIn(ESCAPE, self.shown())
        self.assertIn(ESCAPE, self.shown(NO_COLOR=""))
        self.assertNotIn(ESCAPE, self.shown(NO_COLOR="1"))
        self.assertNotIn(ESCAPE, self.shown(TERM="dumb"))
        self.assertNotIn(ESCAPE, self.translate(status=2))

    def test_progress_is_shown_on_request_and_on_a_terminal(self):
        self.makefile("all: a b", "a b: ; @echo made $@")
        shown = self.shown("--run", "--progress")
        self.assertRegex(shown, r"\r.*\[\d+ done")
        self.assertRegex(shown, r"(?s)made a\n.*made b\n")
        self.assertNotRegex(self.shown("--run", "--progress", NO_COLOR="1"), r"\033\[[\d;]*m")
        self.assertEqual(self.shown("--run"), "made a\nmade b\n")
        self.assertEqual(self.execute("--progress"), "made a\nmade b\n")

    def test_progress_leaves_the_output_of_recipes_on_lines_of_its_own(self):
        self.makefile("all: a b", "a b: ; @echo made $@")
        lines = self.shown("--run", "--progress", NO_COLOR="1").split("\n")
        self.assertEqual([line.rpartition("\r")[2].replace("\033[K", "") for line in lines], ["made a", "made b", ""])

    def test_output_that_cannot_be_written_is_an_error(self):
        self.makefile("all: ; @: $(info text)")
        if not os.path.exists("/dev/full"):
            self.skipTest("there is no /dev/full")
        self.assertIn("write error", self.call("sh", "-c", '! "$0" --run > /dev/full', MK2NINJA))


if __name__ == "__main__":
    unittest.main()
