"""What works after `make` works after `ninja`: words, the environment, and the saved call."""

import os
import shutil
import unittest

from support import AWAIT_IDLE, NINJA, NO_WORK, TreeTest

INHERITING = ("prog: V = inherited", "prog: x.o ; cat $< > $@", "x.o: ; echo '[$(V)]' > $@")


class Words(TreeTest):
    def test_variables_hold_for_one_build_on_top_of_the_saved_ones(self):
        self.makefile("T = every", ".PHONY: test", "test: ; @echo $(A)-$(B)-$(T) >> log")
        self.translate("A=a", env={"B": "b"})
        manifest = self.read("build.ninja"), self.modified("build.ninja")
        for words in (["T=one"], ["test", "T=two", "-j2"], ["A=other", "test"], []):
            self.ninja(*words)
        self.assertEqual(self.take_log(), ["a-b-one", "a-b-two", "other-b-every", "a-b-every"])
        self.assertEqual((self.read("build.ninja"), self.modified("build.ninja")), manifest)

    def test_variables_reach_sub_makes(self):
        self.makefile("all: ; @$(MAKE) -C sub")
        self.makefile("T = own", "all: ; @echo $(T) >> ../log", name="sub/Makefile")
        self.build()
        self.ninja("T=given")
        self.assertEqual(self.take_log(), ["own", "given"])

    def test_words_that_ninja_would_change_or_cannot_spell(self):
        self.makefile("all: ; @printf '%s' '$(value V)' > value")
        self.translate()
        for value in ("/a/../b//", "a b:c", "a|b", "$(X) $$", "#", "", '"q"', "a\\b"):
            self.ninja(f"V={value}", f"V={value}")
            self.assertEqual(self.read("value"), value)

    def test_word_that_can_be_no_target_is_refused(self):
        self.makefile("all: ; touch ran")
        self.translate()
        for word in ("V=a\nb", "V=" + "x" * 300):
            self.assertIn("--run --saved", self.failing_ninja(word))
        self.assertFalse(self.exists("ran"))
        self.ninja()

    def test_goals_that_only_a_pattern_knows(self):
        self.makefile("F = -O2", "all: ; @:", "print-%: ; @echo $*=$($*)", "%.i: %.c ; cp $< $@", "$(info reading)")
        self.touch("foo.c")
        self.translate()
        output = self.ninja("print-F")
        self.assertIn("F=-O2\n", output)
        self.assertEqual(output.count("reading"), 1)
        self.ninja("./foo.i")
        self.assertTrue(self.exists("foo.i"))

    def test_unknown_goal_gets_makes_message_and_a_hint(self):
        self.makefile("all install: ; @:")
        self.translate()
        output = self.failing_ninja("instal")
        self.assertIn("*** No rule to make target 'instal'.  Stop.\nhint: did you mean 'install'?", output)

    def test_goal_that_is_new_in_the_makefile_enters_the_manifest(self):
        self.makefile("all: ; @:")
        self.translate()
        self.append("Makefile", "new: ; touch $@")
        self.assertIn("regenerating", self.ninja("new"))
        self.assertIn("new:", self.ninja("-t", "targets", "all"))

    def test_goals_take_turns(self):
        def check(case):
            phony, options = case
            self.makefile(phony, "all: out", "out: ; echo $@ >> log; touch $@", f"clean: ; {AWAIT_IDLE}; rm -f out",
                          "test: ; test -e out")
            self.build()
            self.ninja(*options, "clean", "all", "test")
            self.assertEqual(self.take_log(), ["out", "out"])
            self.assertEqual(self.ninja(), NO_WORK)
        self.each([(".PHONY: all clean test", []), ("", []), (".PHONY: all clean test", ["-j4"])], check)

    def test_failing_goal_stops_the_later_ones_unless_told_otherwise(self):
        self.makefile("bad: ; false", "good: ; touch $@")
        self.translate()
        self.failing_ninja("bad", "good")
        self.assertFalse(self.exists("good"))
        self.failing_ninja("-k0", "bad", "good")
        self.assertTrue(self.exists("good"))

    def test_stand_in_that_was_left_behind_does_no_harm(self):
        def check(goals):
            self.makefile("V = usual", "all other: ; @echo $@-$(V) >> log")
            self.translate()
            # Without a Ninja behind it, nothing puts the manifest back.
            check_command = self.ninja("-t", "commands", "build.ninja").splitlines()[0]
            self.call("sh", "-c", check_command, env={"V": "x"})
            self.assertIn("for one call", self.read("build.ninja"))
            self.ninja(*goals)
            self.assertEqual(self.take_log(), [f"{(goals or ['all'])[0]}-usual"])
            self.assertNotIn("for one call", self.read("build.ninja"))
        self.each([[], ["other"]], check)


class WaysToCallNinja(TreeTest):
    def test_file_never_gets_the_variables_of_another_goal(self):
        renamed = shutil.copy(NINJA, self.scratch / "builder")
        self.write("../../wrapper", f'#!/bin/sh\n"{NINJA}" -j2 "$@"\n', mode=0o755)

        def check(words):
            self.makefile(*INHERITING)
            self.translate()
            self.call(*words)
            self.assertEqual(self.read("x.o"), "[]\n")
        self.each([[NINJA, "x.o", "-j", "2"], [NINJA, "./x.o"], [NINJA, "-C", "../tree", "x.o"], [NINJA, "--", "x.o"],
                   [renamed, "x.o"], [self.scratch / "wrapper", "x.o"]], check)

    def test_ninja_whose_arguments_cannot_be_read(self):
        loader = next((path for path in ("/lib64/ld-linux-x86-64.so.2", "/lib/ld-linux-aarch64.so.1")
                       if os.path.exists(path)), None)
        if not loader:
            self.skipTest("no dynamic loader is known")
        self.makefile(*INHERITING, "env: ; echo $(E) > $@")
        self.translate()
        self.call(loader, NINJA, "x.o")
        self.assertEqual(self.read("x.o"), "[]\n")
        self.remove("x.o")
        self.call(loader, NINJA)
        self.assertEqual(self.read("prog"), "[inherited]\n")
        self.call(loader, NINJA, "env", env={"E": "new"})
        self.assertEqual(self.read("env"), "new\n")


class Environment(TreeTest):
    def test_new_variable_holds_for_one_build_and_is_named(self):
        self.makefile("PREFIX ?= usual", "all: ; @echo $(PREFIX) >> log")
        self.translate()
        self.assertEqual(self.ninja(env={"PREFIX": "other"}).count("PREFIX"), 1)
        self.assertNotIn("PREFIX", self.ninja())
        self.assertEqual(self.take_log(), ["other", "usual"])

    def test_saved_variable_keeps_its_value_and_another_is_named(self):
        def check(case):
            words, environment = case
            self.makefile("all: ; @echo $(TOOL) >> log")
            self.translate(*words, env=environment)
            lines = [line for line in self.ninja(env={"TOOL": "other"}).splitlines() if "TOOL" in line]
            self.assertRegex("".join(lines), "^mk2ninja: keeping the saved TOOL.*run mk2ninja again$")
            self.assertNotIn("TOOL", self.ninja() + self.ninja(env={"TOOL": "saved"}))
            self.assertEqual(self.take_log(), ["saved"] * 3)
        self.each([([], {"TOOL": "saved"}), (["TOOL=saved"], {})], check)

    def test_variables_of_the_login_cause_no_noise(self):
        self.makefile("A := $(PATH) $(TERM) $(HOME)", "all: ; @echo '[$(SUDO_USER)]' >> log")
        self.translate()
        other = {"PATH": self.environment["PATH"] + ":/nowhere", "TERM": "vt100", "SUDO_USER": "me", "UNREAD": "1"}
        self.assertNotIn("mk2ninja:", self.ninja(env=other))
        self.assertEqual(self.take_log(), ["[me]"])

    def test_new_variable_that_the_makefile_replaces_is_exported_with_the_makefiles_value(self):
        self.makefile("MODE = own", 'all: ; @echo "[$$MODE]" >> log')
        self.build()
        self.ninja(env={"MODE": "given"})
        self.assertEqual(self.take_log(), ["[]", "[own]"])

    def test_regeneration_keeps_only_what_the_first_call_had(self):
        self.makefile("all: ; @:")
        self.translate(env={"OLD": "old"})
        self.makefile("all: ; @echo '[$(OLD)$(NEW)]' >> log")
        for _ in range(2):
            self.assertIn("using NEW from the environment", self.ninja(env={"OLD": "old", "NEW": "new"}))
        self.ninja(env={"OLD": "old"})
        self.ninja()
        self.assertEqual(self.take_log(), ["[oldnew]", "[oldnew]", "[old]", "[old]"])

    def test_regeneration_beside_a_variable_that_the_saved_call_overrules(self):
        self.makefile("all: ; @:")
        self.translate("MODE=saved")
        self.makefile("all: ; @echo $(MODE) >> log")
        self.ninja(env={"MODE": "other"})
        self.assertEqual(self.take_log(), ["saved"])

    def test_variable_is_not_kept_when_the_state_is_rebuilt(self):
        self.makefile("all: ; @echo '[$(NEW)]' >> log")
        self.translate()
        self.remove(".mk2ninja")
        self.ninja(env={"NEW": "new"})
        self.ninja()
        self.assertEqual(self.take_log(), ["[new]", "[]"])


class SavedCall(TreeTest):
    def test_show_prints_a_call_that_repeats_the_translation(self):
        self.makefile("all other: ; @echo $(A) $(B)")
        self.write("sub/file")
        self.assertIn("no call is saved", self.translate("--show", status=2))
        self.translate("--ordered", "A=it's $$x", "other", env={"B": "b c", "UNREAD": "1"})
        shown = "B='b c' mk2ninja --ordered 'A=it'\\''s $$x' other\n"
        self.assertEqual(self.translate("--show"), shown)
        self.assertEqual(self.translate("--show", cwd="sub"), shown)

    def test_show_needs_no_state_folder_if_no_value_was_saved(self):
        self.makefile("all:")
        self.translate("--output", "other.ninja", "A=it's $$x")
        self.remove(".mk2ninja")
        self.assertEqual(self.translate("--show", "--output=other.ninja"),
                         "mk2ninja --output=other.ninja 'A=it'\\''s $$x'\n")

    def test_new_translation_says_what_it_drops(self):
        self.makefile("all other: ; @echo $(A) $(B) $(KEY)")
        self.assertIn("a bare ninja builds 'other', not the makefile's 'all'\n",
                      self.translate("--ordered", "A=1", "B=1", "other", env={"KEY": "hunter2"}))
        self.assertEqual(self.translate("B=2").splitlines()[:-1],
                         ["mk2ninja: dropped from the last call: --ordered, A=1, other, KEY from the environment"])
        self.assertEqual(len(self.translate("B=2", "all").splitlines()), 1)

    def test_run_adds_the_saved_variables(self):
        self.makefile("all: ; echo top $(A) $(B) $(C)", name="top.mk")
        self.makefile("all: ; echo sub $(A) $(B)", name="sub/Makefile")
        self.write("plain/file")
        self.translate("-f", "top.mk", "A=a", "C=c", env={"B": "b"})
        self.assertEqual(self.execute("--saved", "-n", "C=d", env={"B": "other"}), "echo top a b d\n")
        self.assertEqual(self.execute("--saved", "-s", cwd="sub"), "sub a b\n")
        self.assertEqual(self.execute("--saved", "-s", "-C", "sub"), "sub a b\n")
        self.assertEqual(self.execute("--saved", "-s", cwd="plain"), "top a b c\n")
        self.assertEqual(self.execute("-s", cwd="sub"), "sub\n")


if __name__ == "__main__":
    unittest.main()
