"""The command line of a translation, and the manifest that it leaves."""

import os
import subprocess
import unittest

from support import MK2NINJA, MK2NINJA_MAKE, NO_WORK, TreeTest


class CommandLine(TreeTest):
    def test_help_starts_with_the_common_calls_and_names_every_option(self):
        text = self.translate("--help")
        lines = text.splitlines()
        for line, call in zip(lines, ["mk2ninja && ninja", "mk2ninja --run", "mk2ninja --explain"]):
            self.assertIn(call, line)
        for option in ("audit compdb fallback force graph ordered output progress saved show stable-shell stats "
                       "track-commands").split():
            self.assertIn(f"--{option}", text)
        self.assertLessEqual(len(lines), 70)
        self.assertEqual([line for line in lines if len(line) > 80], [])

    def test_version(self):
        self.assertRegex(self.translate("--version"), r"\Amk2ninja \d+\.\d+")
        os.symlink(MK2NINJA, self.root / "gmake")
        for program in (MK2NINJA_MAKE, "./gmake"):
            self.assertRegex(self.call(program, "--version"), r"\AGNU Make 4\.4\.1 compatible.*mk2ninja")

    def test_bad_calls_name_the_cause_and_write_nothing(self):
        def check(case):
            arguments, cause = case
            self.makefile("out: ; touch $@")
            self.assertIn(cause, self.translate(*arguments.split(), status=2))
            self.assertEqual(os.listdir(self.root), ["Makefile"])
        self.each([("--no-such-option", "--no-such-option"), ("--output", "--output"), ("-n", "--run"),
                   ("--fallback (", "--fallback"), ("--stable-shell (", "--stable-shell"), ("-j0", "-j"),
                   ("--run --explain", "--explain"), ("-C nowhere", "nowhere"), ("-f none.mk", "none.mk"),
                   ("--explain typo", "typo"), ("--graph typo", "typo"), ("--output=", "--output"),
                   ("typo", "No rule to make target 'typo'")], check)

    def test_summary_counts_edges_and_names_the_next_command(self):
        self.makefile("all: a b c", "a b: ; touch $@", "c: a ; echo $? > $@")
        self.assertEqual(self.translate(), "mk2ninja: 2 native edges, 1 fallback edge. Next: ninja\n")

    def test_the_suggested_command_works(self):
        self.makefile("out: ; touch $@", name="my dir/Makefile")
        summary = self.translate("-C", "my dir", "--output", "other.ninja").splitlines()[-1]
        self.call("sh", "-c", summary.partition("Next: ")[2])
        self.assertTrue(self.exists("my dir/out"))
        self.assertEqual(os.listdir(self.root), ["my dir"])

    def test_goals_become_the_default_and_the_rest_stay_targets(self):
        self.makefile("a b c: ; echo $@ >> log; touch $@")
        self.build("b", "c")
        self.assertCountEqual(self.take_log(), ["b", "c"])
        self.ninja("a")
        self.assertEqual(self.take_log(), ["a"])

    def test_options_and_variables_outlive_regeneration(self):
        self.makefile("include part.mk", "FROM_ENV = file", name="one.mk")
        self.makefile("out: two.mk ; echo '$(PART) $(V) $(EVAL) $(FROM_ENV) [$(CC)]' > $@", name="two.mk")
        self.makefile("PART = part", name="inc/part.mk")
        self.build("-f", "one.mk", "-f", "two.mk", "-I", "inc", "-R", "-e", "--eval", "EVAL = e", "V=a  $$b",
                   env={"FROM_ENV": "env"})
        self.assertEqual(self.read("out"), "part a  $b e env []\n")
        self.makefile("PART = new", name="inc/part.mk")
        self.remove("out")
        self.ninja()
        self.assertEqual(self.read("out"), "new a  $b e env []\n")

    def test_makefile_from_standard_input_outlives_regeneration(self):
        self.makefile("NAME = a", name="name.mk")
        self.finish(self.start(MK2NINJA, "-f", "-", stdin=subprocess.PIPE), text="include name.mk\n$(NAME):;touch $@")
        self.makefile("NAME = b", name="name.mk")
        self.ninja()
        self.assertTrue(self.exists("b"))

    def test_stats_name_phases_and_shell_calls(self):
        self.makefile("# first line", "A := $(shell echo probe)", "out: ; touch $@")
        for arguments in ([], ["--run", "--no-reuse"]):
            text = self.translate("--stats", *arguments)
            self.assertRegex(text, r"ms +read makefiles|ms +check snapshot")
            self.assertRegex(text, r"ms +total")
            self.assertRegex(text, r"ms +Makefile:2: echo probe")


class Manifest(TreeTest):
    def setUp(self):
        super().setUp()
        self.makefile("out: ; touch $@")

    def test_thousands_of_rare_files_are_left_out_and_can_still_be_asked_for(self):
        self.makefile("all:", "GOALS := $(MAKECMDGOALS)", "$(addprefix rare,$(shell seq 2500)): ; echo $(GOALS) > $@")
        self.build()
        self.assertNotIn("rare", self.read("build.ninja"))
        self.ninja("./rare7", "rare2500")
        self.assertEqual(self.read("rare2500"), "rare7 rare2500\n")
        self.assertNotIn("regenerating", self.ninja("rare7"))
        self.ninja("rare8")
        self.assertEqual(self.read("rare8"), "rare8\n")

    def test_a_thousand_edges_that_the_default_goal_does_not_need_stay_out(self):
        self.makefile("out: ; touch $@", "extra: $(addsuffix .x,$(shell seq 1000)) ; touch $@", "%.x: ; @: > $@")
        self.assertIn("1 native edge,", self.translate())
        self.ninja("7.x")
        self.assertEqual([self.exists(name) for name in ("7.x", "8.x")], [True, False])

    def test_many_rare_recipes_keep_their_saved_variables_and_their_order(self):
        self.makefile("out: ; touch $@", "$(addsuffix .x,$(shell seq 1000)): dir ; echo $? $(WORD) > dir/$@",
                      "dir: ; mkdir $@")
        self.assertIn("1 native edge, 1 fallback", self.translate(env={"WORD": "saved"}))
        self.ninja("7.x")
        self.assertEqual(self.read("dir/7.x"), "dir saved\n")

    def test_first_translation_that_fails_leaves_no_state(self):
        self.makefile("X := $(shell uname)", "$(error no)")
        self.translate(status=2)
        self.assertFalse(self.exists(".mk2ninja"))

    def test_same_input_gives_the_same_bytes(self):
        def manifest(**environment):
            self.makefile("export A = 1", "all: $(patsubst %.c,%.o,$(wildcard *.c)) list", "list: a.c ; echo $? > $@",
                          "sub: ; $(MAKE) -C sub")
            self.touch("a.c", "b.c", "c.c")
            self.translate(env=environment)
            return self.read("build.ninja")
        first = manifest()
        self.assertEqual(manifest(UNRELATED="1"), first)
        self.new_tree("elsewhere")
        self.assertEqual(manifest(), first)

    def test_unchanged_manifest_is_not_written_again(self):
        self.translate()
        before = self.modified("build.ninja")
        self.append("Makefile", "# comment")
        self.ninja()
        self.translate()
        self.assertEqual(self.modified("build.ninja"), before)

    def test_errors_leave_the_manifest_alone(self):
        self.translate()
        before = self.read("build.ninja")
        for line, message in [("oops", "missing separator"), ("$(error no)", "no"), ("ifdef A", "missing 'endif'")]:
            self.makefile("other: ; touch $@", line)
            self.assertRegex(self.translate(status=2), rf"\AMakefile:\d: \*\*\* {message}\.  Stop\.\n\Z")
            self.assertRegex(self.ninja(status=None), rf"Makefile:\d: \*\*\* {message}")
            self.assertEqual(self.read("build.ninja"), before)
            self.assertFalse(self.exists("out"))

    def test_foreign_manifest_needs_force(self):
        self.write("build.ninja", "# mine\n")
        self.assertIn("--force", self.translate(status=2))
        self.assertEqual(self.read("build.ninja"), "# mine\n")
        self.build("--force")
        self.assertTrue(self.exists("out"))

    def test_output_never_replaces_a_makefile(self):
        self.assertIn("--force", self.translate("--output", "Makefile", status=2))
        self.assertEqual(self.read("Makefile"), "out: ; touch $@\n")

    def test_regeneration_spares_a_foreign_manifest(self):
        self.translate()
        os.rename(self.root / "build.ninja", self.root / "generated.ninja")
        self.write("build.ninja", "include generated.ninja\n")
        self.ninja(status=None)
        self.assertEqual(self.read("build.ninja"), "include generated.ninja\n")

    def test_two_outputs_keep_their_own_settings(self):
        self.makefile("$(NAME): ; touch $@")
        self.write("build.ninja", "# mine\n")
        self.translate("--output", "a.ninja", "NAME=a")
        self.translate("--output=b.ninja", "NAME=b")
        self.append("Makefile", "# edited")
        for name in "ab":
            self.assertFalse(self.exists(name))
            self.ninja("-f", f"{name}.ninja")
            self.assertTrue(self.exists(name))
        self.assertEqual(self.read("build.ninja"), "# mine\n")

    def test_output_in_another_directory_regenerates(self):
        (self.root / "dir").mkdir()
        for output in ("dir/x.ninja", str(self.root.parent / "y.ninja")):
            self.makefile("out: ; touch $@")
            self.translate("--output", output)
            self.makefile("other: ; touch $@")
            self.ninja("-f", output)
            self.assertTrue(self.exists("other"))
            self.remove("other")

    def test_state_is_one_folder_that_git_ignores(self):
        self.call("git", "init", "-q")
        self.build()
        self.assertEqual(self.call("git", "status", "--porcelain"), "?? Makefile\n?? build.ninja\n?? out\n")

    def test_run_leaves_no_file_of_its_own(self):
        self.makefile("all: ; $(MAKE) out", "out: ; touch $@")
        self.execute("-j2", "--jobserver-style=fifo", env={"TMPDIR": str(self.root)})
        self.assertCountEqual(os.listdir(self.root), ["Makefile", "out"])

    def test_dry_run_shows_the_commands(self):
        self.translate()
        self.assertIn("touch out", self.ninja("-n", "-v"))
        self.assertFalse(self.exists("out"))

    def test_ninjas_own_tools_do_no_harm(self):
        self.makefile("out: mine ; cp $< $@", "mine: ; echo default > $@")
        self.write("mine", "edited\n")
        self.build()
        for tool in ("clean", "cleandead", "recompact", "restat"):
            self.ninja("-t", tool)
            self.ninja()
            self.assertEqual(self.read("out"), "edited\n")
        self.assertEqual(self.ninja(), NO_WORK)


if __name__ == "__main__":
    unittest.main()
