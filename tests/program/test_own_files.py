"""Our files in the user's tree, and the user's files in Ninja's hands."""

import shutil
import unittest

from support import NO_WORK, TreeTest


class StateFolder(TreeTest):
    def test_it_is_marked_whoever_made_it(self):
        def check(mode):
            self.makefile("all:")
            (self.root / ".mk2ninja").mkdir()
            getattr(self, mode)()
            self.assertEqual(self.read(".mk2ninja/.gitignore"), "*\n")
            self.assertRegex(self.read(".mk2ninja/CACHEDIR.TAG"), "^Signature: 8a477f597d28d172789f06886806bc55")
        self.each(["translate", "execute"], check)

    def test_its_files_are_in_no_list_of_the_makefiles(self):
        def check(build):
            self.makefile("FILES := $(sort $(shell find . -type f ! -name out))", "out: $(FILES) ; echo $^ > $@")
            self.translate()
            for _ in range(3):
                build()
            self.assertEqual(self.read("out"), "Makefile\n")
        self.in_both_modes(check)

    def test_it_may_be_a_link(self):
        def check(is_moved_later):
            self.makefile("out: kept ; cp $< $@", "kept: in ; cat $< >> $@")
            self.write("in", "1\n")
            elsewhere = self.root.parent / "far/away"
            elsewhere.parent.mkdir()
            if is_moved_later:
                self.build()
                shutil.move(self.root / ".mk2ninja", elsewhere)
            (self.root / ".mk2ninja").symlink_to(elsewhere)
            self.ninja() if is_moved_later else self.build()
            self.assertEqual(self.ninja(), NO_WORK)
            self.write("in", "2\n")
            self.ninja("V=1")
            self.assertEqual((self.read("out"), self.ninja()), ("1\n2\n", NO_WORK))
        self.each([False, True], check)

    def test_target_whose_name_begins_like_it(self):
        self.makefile("all:", ".mk2ninja-%: ; echo made > $@", ".mk2ninja-notes: ; echo notes > $@")
        self.translate()
        for name in (".mk2ninja-notes", ".mk2ninja-other"):
            self.ninja(name)
            self.assertTrue(self.exists(name))


class CleanTool(TreeTest):
    def test_keeps_what_a_recipe_adds_to(self):
        def check(recipe):
            self.makefile(f"kept: in ; {recipe}")
            self.touch("in")
            self.build()
            self.ninja("-t", "clean", "-g")
            self.assertTrue(self.exists("kept"))
        self.each(["date | tee --append $@", "date | tee -ia $@", "date | tee --app $@", "date >> $@",
                   "dd if=in of=$@ oflag=append", "test -f $@ || cp in $@", "cp -n in $@"], check)

    def test_keeps_a_stamp_that_has_been_filled_in(self):
        self.makefile("stamp: in ; touch $@")
        self.touch("in")
        self.build()
        self.write("stamp", "mine")
        self.ninja()
        self.ninja("-t", "clean", "-g")
        self.assertEqual(self.read("stamp"), "mine")


if __name__ == "__main__":
    unittest.main()
