"""A build's output in a file, and in an editor."""

import unittest

from support import AWAIT, NINJA, TreeTest, needs

# Emacs prints the file that its first error leads to.
FIRST_ERROR_IN_EMACS = """(progn (find-file "../log") (setq default-directory (concat (getenv "TREE") "/"))
  (compilation-mode) (goto-char (point-min)) (next-error) (princ (buffer-file-name (window-buffer))))"""


class Logs(TreeTest):
    def start_into_log(self, *argv):
        with open(self.root.parent / "log", "wb") as log:
            return self.start(*argv, stdout=log)

    def test_jobs_append_to_it(self):
        self.makefile("all: ; @echo one; echo two >> ../log; echo three")
        self.finish(self.start_into_log(self.program, "--run"), log=self.root.parent / "log")
        self.assertEqual(self.read("../log"), "one\ntwo\nthree\n")

    def test_it_has_the_progress_of_a_sub_make(self):
        self.write("await", AWAIT)
        self.makefile("all: native sub", "native: ; @touch $@", "sub: ; @$(MAKE) -f sub.mk")
        self.makefile("last: first ; @sh await go", "first: ; @touch $@", name="sub.mk")
        self.translate()
        build = self.start_into_log(NINJA)
        self.wait_until(lambda: "MAKE first" in self.read("../log"))
        self.touch("go")
        self.assertIn("MAKE first", self.finish(build, log=self.root.parent / "log"))

    def check_editor(self, first_error):
        def check(command):
            self.makefile("all: ; $(MAKE) -C sub")
            self.makefile("a.o:", name="sub/Makefile")
            self.write("a.c")
            self.write("sub/a.c", "int bad(\n")
            self.translate()
            self.finish(self.start_into_log(*command), status=None, log=self.root.parent / "log")
            self.assertEqual(first_error(), str(self.root / "sub/a.c"))
        self.each([[NINJA], [NINJA, "V=1"], [self.program, "--run"]], check)

    @needs("vim")
    def test_vim_finds_an_error_in_a_sub_make(self):
        def first_error():
            self.call("vim", "-u", "NONE", "-i", "NONE", "-N", "-n", "-es", "-c", "cfile ../log",
                      "-c", "call writefile([expand('%:p')], '../found')", "-c", "qa!")
            return self.read("../found").strip()
        self.check_editor(first_error)

    @needs("emacs")
    def test_emacs_finds_an_error_in_a_sub_make(self):
        self.check_editor(lambda: self.call("emacs", "-Q", "--batch", "--eval", FIRST_ERROR_IN_EMACS,
                                            env={"TREE": str(self.root)}).splitlines()[-1])


if __name__ == "__main__":
    unittest.main()
