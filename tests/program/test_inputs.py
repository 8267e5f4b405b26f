"""Makefiles as people save them, in the places where people keep them."""

import os
import unittest

from support import TreeTest

MAKEFILE = """\
include part.mk
define TEXT
one
endef
LIST = a \\
  b
ifeq ($(PART),part)
out: src
\techo '$(TEXT) $(LIST) $(PART)' \\
\t  end > $@
endif
"""


class Inputs(TreeTest):
    def test_forms_of_a_file(self):
        forms = {"byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
                 "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
                 "no final newline": lambda text: text.rstrip(b"\n"),
                 "Latin-1 comment": lambda text: b"# caf\xe9\n" + text,
                 "all at once": lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n")[:-2]}

        def check(form):
            self.write("Makefile", forms[form](MAKEFILE.encode()))
            self.write("part.mk", forms[form](b"PART = part\n"))
            for build in (self.build, self.execute):
                self.touch("src")
                build()
                self.assertEqual(self.read("out"), "one a b part end\n")
                self.remove("out")
        self.each(forms, check)

    def test_bytes_are_kept_in_any_locale(self):
        def check(locale):
            self.environment["LC_ALL"] = locale
            self.write("Makefile", b"all: caf\xe9 \xc3\xa0b\ncaf\xe9: ; echo '\xa0\xff' > $@\n"
                                   b"\xc3\xa0b: ; echo $(words \xc3\xa0b \xc2\x85c) $(sort b B a) $(shell :) > $@\n")
            for build in (self.build, self.execute):
                build()
                self.assertEqual((self.root / os.fsdecode(b"caf\xe9")).read_bytes(), b"\xa0\xff\n")
                self.assertEqual(self.read(os.fsdecode(b"\xc3\xa0b")), "2 B a b\n")
                self.remove(os.fsdecode(b"caf\xe9"), os.fsdecode(b"\xc3\xa0b"))
        self.each(["C", "C.UTF-8", "tr_TR.ISO-8859-9", "no_SUCH.locale"], check)

    def project(self):
        self.makefile("all: a.o list sub", "a.o: a.c ; gcc -MMD -c $<", "-include a.d", "list: a.o ; echo $? > $@",
                      "sub: a.o ; $(MAKE) -f sub.mk")
        self.makefile("sub: a.o ; touch $@", name="sub.mk")
        self.write("a.c", '#include "a.h"\n')
        self.touch("a.h")

    def check_project(self):
        self.build("--compdb")
        # New depfiles may cause a reload, and so a second check.
        self.assertRegex(self.ninja(), r"\A(\[0/\d\] Checking the makefiles\n){1,2}ninja: no work to do\.\n\Z")
        self.touch("a.h")
        self.append("Makefile", "all: more\nmore: ; touch $@")
        self.ninja()
        for name in ("a.o", "list", "sub", "more"):
            self.assertGreater(self.modified(name), self.modified("a.h"))

    def test_names_of_the_directory(self):
        def check(name):
            self.new_tree(os.fsdecode(name))
            self.project()
            self.check_project()
        self.each([b"two words", "façade é".encode(), b"caf\xe9", b"it's (a) $b #c: \"d\" 100% [e]*", b"-x"], check)

    def test_program_in_a_directory_with_spaces(self):
        self.use_own_copy_of_program()
        os.rename(os.path.dirname(self.program), self.scratch / "my tools")
        self.program = str(self.scratch / "my tools/mk2ninja")
        self.project()
        self.check_project()

    def test_tree_reached_through_a_link(self):
        self.project()
        (self.scratch / "link").symlink_to(self.root)
        self.root = self.scratch / "link"
        self.environment["PWD"] = str(self.root)
        self.check_project()

    def test_lines_that_end_in_a_bare_return_are_named(self):
        self.write("Makefile", "# comment\rall:\r\techo\r")
        for command in (self.translate, self.execute):
            self.assertRegex(command(status=2), "Makefile:1: warning: the lines end in a bare CR.*\n.*No targets")

    def test_files_that_are_no_makefiles_give_an_error(self):
        def check(content):
            self.write("Makefile", content)
            for mode in ([], ["--run"]):
                self.assertRegex(self.translate(*mode, status=2), r"\*\*\* .*Stop\.\n\Z")
            self.assertEqual(os.listdir(self.root), ["Makefile"])
        self.each([b"", b"\xef\xbb\xbf", b"\x7fELF\x02\x01\x01\0\0\0", "all:\n".encode("utf-32"), b"<html>\n"], check)


if __name__ == "__main__":
    unittest.main()
