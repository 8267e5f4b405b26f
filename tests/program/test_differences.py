"""The known differences from GNU make 4.4.1. docs/differences.md lists them."""

import os
import signal
import unittest

from support import AWAIT_IDLE, NINJA, TreeTest


class InBothModes(TreeTest):
    def test_load_is_refused(self):
        self.makefile("-load a.so", "load b.so", "all:")
        self.assertRegex(self.execute(status=2), r"^Makefile:2: \*\*\* .*'load'")

    def test_members_of_an_archive_take_turns(self):
        self.makefile("lib.a: lib.a(a.o) lib.a(b.o)", f"(%): % ; @echo begin >> log; {AWAIT_IDLE}; echo end >> log")
        self.touch("a.o", "b.o")
        self.execute("-j2")
        self.assertEqual(self.take_log(), ["begin", "end", "begin", "end"])

    def test_environment_has_more_words_for_the_jobserver(self):
        self.makefile("all: ; @echo $(MAKEFLAGS); echo $$MAKEFLAGS")
        variable, environment = self.execute("-j2").splitlines()
        self.assertRegex(variable, r"^-j2 --jobserver-auth=fifo:\S+$")
        self.assertEqual(environment, variable + " --jobserver-style --jobserver-aut=120,121 --jobserver-style=fifo"
                         f" --old-file {variable.split()[1]}")

    def test_exported_shell_calls_run_less_often(self):
        self.makefile(*(f"export V{n} = $(shell echo ran >> log; echo {n})" for n in range(6)), "all: ; @echo $$V5")
        self.assertEqual(self.execute(), "5\n")
        self.assertEqual(len(self.take_log()), 12)

    def test_exported_scripts_that_read_each_other_may_get_other_values(self):
        self.write("a", "echo ${B:-c}")
        self.write("b", 'test "$A" = "$C" && echo c || echo other')
        self.makefile("export A = $(shell sh a)", "export B = $(shell sh b)", "export C = $(shell echo c)",
                      "all: ; @echo $$A")
        self.assertEqual(self.execute(), "c\n")  # Make runs b with C and without A, and prints "other".

    def test_shell_call_hidden_by_a_private_addition_does_not_get_its_own_variable(self):
        self.makefile("export A = a$(shell echo $$A)", "%: private A += b", "all: ; @echo $A")
        self.assertEqual(self.execute(), "a b\n")  # Make prints "aa b".

    def test_restart_stays_in_the_process(self):
        self.use_own_copy_of_program()
        self.makefile("all: ; @echo restarts=$(MAKE_RESTARTS)", "include made.mk",
                      f"made.mk: ; @rm {self.program}; touch $@")
        self.assertEqual(self.execute(), "restarts=1\n")

    def test_crowd_of_intermediate_files_is_listed_in_nearly_makes_order(self):
        names = " ".join(f"f{number}" for number in range(500))
        self.makefile(f"out: {names} ; @:", f".INTERMEDIATE: {names}", f"{names}: ; @:")
        ours, makes = (run("-n").splitlines()[-1].split() for run in (self.execute, self.make))
        self.assertNotEqual(ours, makes)
        self.assertLess(max(abs(ours.index(name) - makes.index(name)) for name in makes), 30)

    def test_debug_output_is_shorter(self):
        self.makefile("all: ; @:")
        self.assertIn("Must remake target 'all'.", self.execute("-d"))
        self.assertNotIn("Trying pattern rule", self.execute("-d"))
        self.assertNotIn("Last modified", self.execute("-p"))


class UnderNinja(TreeTest):
    def test_file_named_to_ninja_keeps_its_place_in_the_order_of_that_goal(self):
        self.makefile(".NOTPARALLEL:", "all: first second", "first second: ; @echo $@ >> log")
        self.make("second")
        self.assertEqual(self.take_log(), ["second"])
        self.translate()
        self.ninja("second")
        self.assertEqual(self.take_log(), ["first", "second"])

    def test_dry_run_knows_only_the_targets_of_the_manifest(self):
        self.makefile("all:", "%.pdf: %.tex ; cp $< $@")
        self.touch("paper.tex")
        self.translate()
        self.assertIn("unknown target", self.ninja("-n", "paper.pdf", status=1))
        self.assertEqual(self.execute("--saved", "-n", "paper.pdf"), "cp paper.tex paper.pdf\n")

    def test_changed_makefiles_are_read_twice_for_a_goal_that_only_a_pattern_knows(self):
        self.makefile("all:", "print-%: ; @:")
        self.translate()
        self.append("Makefile", "A := $(shell echo read >> log)")
        self.ninja("print-A")
        self.assertEqual(self.take_log(), ["read", "read"])
        self.ninja("print-A")
        self.assertEqual(self.take_log(), ["read"])

    def test_interrupt_removes_an_old_object_that_has_a_depfile(self):
        self.makefile("a.o: a.c ; ./slowcc -MMD -c $<", "-include a.d")
        self.write("slowcc", "#!/bin/sh\ntouch started; exec sleep 100\n", mode=0o755)
        self.touch("a.o")
        self.touch("a.c")
        self.translate()
        for program, kept in (("make", True), (NINJA, False)):
            process = self.start(program)
            self.wait_until(lambda: self.exists("started"))
            os.killpg(process.pid, signal.SIGINT)
            self.finish(process, None)
            self.assertEqual(self.exists("a.o"), kept)
            self.remove("started")

    def test_prerequisite_remade_with_an_older_time_still_remakes_its_dependents(self):
        for build, remade in ((self.make, []), (self.build, ["out"])):
            self.makefile("out: mid ; @echo $@ >> log; touch $@", "mid: src ; touch -t 200101010000 $@")
            self.touch("mid", "out")
            self.touch("src")
            build()
            self.assertEqual(self.take_log(), remade)

    def test_reading_lacks_the_job_count(self):
        self.makefile("JOBS := $(filter -j%,$(MAKEFLAGS))", "out: ; echo '<$(JOBS)>' > $@")
        self.translate()
        self.ninja("-j3")
        self.assertEqual(self.read("out"), "<>\n")

    def test_script_in_a_native_edge_has_no_jobserver(self):
        self.write("script", "echo $MAKEFLAGS > $1")
        self.makefile("all: plain marked", "plain: ; sh script $@", "marked: ; +sh script $@")
        self.build("-j2")
        self.assertEqual(["jobserver" in self.read(name) for name in ("plain", "marked")], [False, True])

    def test_failing_build_may_have_run_independent_recipes_first(self):
        self.makefile("all: bad good", "bad: ; false", "good: ; touch $@")
        self.make(status=2)
        self.assertFalse(self.exists("good"))
        self.translate()
        self.assertIn("FAILED", self.ninja("-j2", status=None))
        self.assertTrue(self.exists("good"))


if __name__ == "__main__":
    unittest.main()
