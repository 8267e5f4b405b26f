"""Reports on the saved call, amending it, and the commands that a new one changes."""

import unittest

from history_support import HistoryTest
from support import NINJA, NINJA_FAILED


class Reports(HistoryTest):
    def setUp(self):
        super().setUp()
        self.makefile("BOARD = default", "out: ; echo $(BOARD) $(FROM_ENV) > $@", "other: ; touch $@")
        self.translate("--track-commands", "BOARD=pico", env={"FROM_ENV": "kept"})

    def test_they_describe_the_saved_call(self):
        for words in (["--explain"], ["--explain", "out"], ["--explain", "--fallback", "other"]):
            self.assertIn("echo pico kept > out", self.translate(*words))
        self.assertIn("echo uno  > out", self.translate("--explain", "BOARD=uno"))
        self.assertIn("echo uno kept > out", self.translate("--saved", "--explain", "BOARD=uno"))
        self.translate("--saved", "other")
        self.assertNotIn('"out"', self.translate("--graph"))

    def test_they_never_change_it(self):
        self.ninja()
        before = self.translate("--show"), self.modified("build.ninja")
        for words in ("--stats", "--explain", "--graph", "--why", "--timeline -", "--stats --why", "--stats BOARD=uno"):
            self.translate(*words.split())
            self.assertEqual((self.translate("--show"), self.modified("build.ninja")), before)
        self.assertIn("leaves the saved call as it is", self.translate("--stats", "--cache"))
        self.assertNotIn("leaves the saved call", self.translate("--stats"))

    def test_stats_translate_a_tree_that_has_no_call(self):
        self.remove("build.ninja", ".mk2ninja")
        self.translate("--stats", "BOARD=uno")
        self.ninja()
        self.assertEqual(self.read("out"), "uno\n")


class Amending(HistoryTest):
    def test_new_words_come_on_top(self):
        self.makefile("all: ; $(MAKE) -C sub", "other: ; touch $@")
        self.makefile("out: ; echo $(A) $(B) $(C) > $@", name="sub/Makefile")
        self.translate("--fallback=x", "--cache-size=1G", "-j3", "A=1", "B=1", "other")
        for _ in range(2):
            self.assertNotIn("dropped", self.translate("--saved", "B=2", "--ordered", "C=3", "--fallback=y", "-j4",
                                                       "--cache-size=2G", "A+=more", "all"))
        self.assertEqual(self.translate("--show"), "mk2ninja --cache-size=2G --fallback=x --fallback=y --ordered "
                                                   "--jobs=4 A=1 B=2 C=3 A+=more all\n")
        self.ninja()
        self.assertEqual(self.read("sub/out"), "1 more 2 3\n")

    def test_the_environment_and_secrets_stay(self):
        self.makefile("out: ; echo $(WORD) $(API_TOKEN) $(NEW) > $@")
        self.translate("API_TOKEN=hushhush", env={"WORD": "kept"})
        (self.root / "below").mkdir()
        said = self.translate("--saved", "NEW=new", env={"WORD": "other"}, cwd="below")
        self.assertIn("keeping the saved WORD", said)
        self.assertIn("Next: ninja -C ..", said)
        self.assertNotIn("hushhush", self.read("build.ninja"))
        self.ninja()
        self.assertEqual(self.read("out"), "kept hushhush new\n")

    def test_it_needs_a_saved_call(self):
        self.makefile("out: ; touch $@")
        self.assertIn("no call is saved", self.translate("--saved", "A=1", status=2))


class Commands(HistoryTest):
    HINT = "to rebuild those: mk2ninja --saved --track-commands"

    def write_recursion(self, *rules):
        self.makefile("all: ; $(MAKE) -C sub")
        self.makefile(*rules, name="sub/Makefile")
        self.write("sub/in")

    def again(self, *words, **options):
        return self.ninja(*words, **options) if self.mode == "ninja" else self.execute("--saved", *words, **options)

    def test_they_are_tracked_in_sub_makes(self):
        def check():
            self.write_recursion("all: plain probed same alone", "plain: in ; echo $@ >> log; echo $(A) > $@",
                                 "probed: in ; echo $@ >> log; echo $(shell echo x) $? $(A) > $@",
                                 "same: in ; echo $@ >> log; touch $@", "alone: ; echo $@ >> log; echo $(A) > $@")
            for value, made in (("1", "plain probed same alone"), ("1", ""), ("2", "plain probed"), ("2", ""),
                                ("2", ""), ("1", "plain probed")):
                self.translate("--track-commands", f"A={value}")
                self.again()
                self.assertCountEqual(self.take_log("sub/log"), made.split())
                self.assertEqual(self.read("sub/plain"), value + "\n")
            self.assertEqual(self.why("sub/plain"), ["sub/plain has a new command"])
        self.in_each_mode(check)

    def test_the_option_may_come_after_the_change(self):
        def check():
            self.write_recursion("out: in ; echo $(A) > $@")
            self.assertNotIn(self.HINT, self.translate("A=1"))
            self.again()
            self.assertNotIn(self.HINT, self.translate("A=1", "--ordered"))
            self.assertIn("sub-makes have built; " + self.HINT, self.translate("A=2"))
            self.again()
            self.assertEqual(self.read("sub/out"), "1\n")
            self.assertNotIn(self.HINT, self.translate("--saved", "--track-commands"))
            self.again()
            self.assertEqual(self.read("sub/out"), "2\n")
        self.in_each_mode(check)

    def test_a_call_with_its_own_variables_is_undone_by_the_next(self):
        def check():
            self.write_recursion("out: in ; echo $(A) > $@; test $(A) != bad")
            self.translate("--track-commands", "A=1")
            for value, status in (("2", 0), ("bad", NINJA_FAILED)):
                self.touch("sub/in")
                self.again(f"A={value}", status=status)
                self.again()
                self.assertEqual(self.read("sub/out"), "1\n")
        self.in_each_mode(check)

    def test_a_recipe_that_counts_is_not_remade_for_ever(self):
        self.write_recursion("all: a b", "a b: in ; echo $(eval N += x)$(words $(N)) >> log; touch $@")
        self.build("--track-commands")
        self.take_log("sub/log")
        self.ninja()
        self.assertEqual(self.take_log("sub/log"), [])

    def test_one_line_tells_of_changed_commands(self):
        rules = ["all: a b", "a b: in ; echo $(A) > $@"]
        self.makefile(*rules)
        self.write("in")
        self.translate("A=0")
        self.assertNotIn(self.HINT, self.build("A=1"))
        line = f"mk2ninja: the commands of 2 built files have changed, such as a; {self.HINT}\n"
        self.assertEqual(self.translate("A=2").count(line), 1)
        self.makefile(rules[0], rules[1] + " # edited")
        self.assertIn(line, self.ninja())
        self.assertNotIn(self.HINT, self.translate("--saved", "--track-commands"))
        self.ninja()
        self.assertEqual(self.why("a"), ["a has a new command"])
        self.touch("in")  # They will be remade anyway.
        self.assertNotIn(self.HINT, self.translate("A=3"))


class Output(HistoryTest):
    def test_its_folder_is_made_and_ninja_there_says_what_to_type(self):
        self.makefile("out: in ; cp in out")
        self.write("in")
        self.translate("--output", "new/it's/build.ninja")
        said = self.failing_ninja("-C", "new/it's").partition("\nmk2ninja: this manifest")[2]
        command = said.splitlines()[0].partition("type: ninja ")[2]
        self.assertFalse(self.exists("out"))
        self.call("sh", "-c", f'"$0" {command}', NINJA, cwd="new")
        self.assertTrue(self.exists("out"))
        self.assertEqual(self.why("out", "--output", "new/it's/build.ninja"), ["out was missing"])


if __name__ == "__main__":
    unittest.main()
