"""Records outlast a new terminal, a new CI job and a new day, unless their step can tell."""

import os
import re
import shlex
import struct
import unittest

from reuse_support import ReuseTest, needs_tracing
from support import needs

FIRST = {"WINDOWID": "1", "TMUX_PANE": "%1", "CI_JOB_ID": "first", "CI_JOB_TOKEN": "a-secret-of-one-job"}
SECOND = {"WINDOWID": "2", "GITHUB_RUN_ID": "7", "CI_JOB_ID": "second", "CI_JOB_TOKEN": "the-next-job-has-this"}

# Each prints CI_JOB_ID.
READERS = [
    "echo $CI_JOB_ID",
    "a=CI_; eval echo \\$${a}JOB_ID",
    "a=CI_; sh -c \"echo \\$${a}JOB_ID\"",
    "a=CI_; printenv ${a}JOB_ID",
    "env | grep 'JOB_I[D]'",
    "set | grep 'JOB_I[D]'",
    "export -p | grep 'JOB_I[D]'",
    "bash -c 'a=CI_; b=${a}JOB_ID; echo ${!b}'",
    "bash -c 'a=CI_; declare -n b=${a}JOB_ID; echo $b'",
    "awk 'BEGIN { print ENVIRON[\"CI_\" \"JOB_ID\"] }'",
]


@needs_tracing
class VolatileInputs(ReuseTest):
    def test_new_terminal_or_job_runs_nothing(self):
        def check(mode):
            self.makefile("X := $(shell bash -c 'uname -m; echo | gcc -E - > /dev/null')",
                          "all: ; @stop='exit 1'; for d in sub; do $(MAKE) -s -C $$d || eval $$stop; done")
            self.makefile("all: ; @env A=b cat Makefile", name="sub/Makefile")
            before = self.warm_up(mode, env=FIRST)
            self.assertEqual(self.watch(env=SECOND), (before, []))
        self.in_each_mode(check)

    def check_counts(self, mode):
        self.assertIn("first", self.warm_up(mode, env=FIRST))
        self.assertEqual(self.watch(env=FIRST)[1], [], self.steps())
        self.assertIn("second", self.rebuild(env=SECOND))

    def test_variable_counts_for_a_script_that_can_read_it(self):
        def check(case):
            script, mode = case
            self.write("look.sh", script + "\n")
            self.makefile("all: ; @$(MAKE) -s -f sub.mk")
            self.makefile("all: ; @sh look.sh", name="sub.mk")
            self.check_counts(mode)
        self.each(zip(READERS, ["ninja", "run"] * len(READERS)), check)

    def test_variable_counts_for_a_makefile_that_can_read_it(self):
        def check(line):
            self.makefile("all: ; @$(MAKE) -s -f sub.mk")
            self.makefile(line, "all: ; @:", name="sub.mk")
            self.check_counts("ninja")
        self.each(["A := CI_\n$(info $($(A)JOB_ID))", "x: ; @echo $(CI_JOB_ID)",
                   "$(info $(if $(filter GITHUB%,$(.VARIABLES)),second,first))"], check)

    def test_variable_that_was_unset_counts(self):
        self.makefile("all: ; @echo run=$$GITHUB_RUN_ID")
        self.warm_up("run", env=FIRST)
        self.assertEqual(self.rebuild(env=SECOND), "run=7\n")

    @needs("cmake")
    def test_variable_counts_for_cmake(self):
        self.write("s.cmake", "set(a CI_)\nmessage($ENV{${a}JOB_ID})\n")
        self.makefile("all: ; @cmake -P s.cmake")
        self.check_counts("run")

    def test_both_terminals_keep_their_records(self):
        self.makefile("all: ; @echo $$CI_JOB_ID")
        self.warm_up("run", env=FIRST)
        self.rebuild(env=SECOND)
        self.assertEqual(self.watch(env=FIRST), ("first\n", []))
        self.assertEqual(self.watch(env=SECOND), ("second\n", []))

    def test_exported_release_counts_only_where_it_is_named(self):
        self.write("release", "1\n")
        self.makefile("export OURRELEASE := $(file <release)", "X := $(shell uname -m)",
                      "all: ; @echo $$OURRELEASE")
        self.warm_up("run")
        self.write("release", "2\n")
        self.assertEqual(self.watch(), ("2\n", ["sh"]))

    def test_host_name_counts_only_for_a_step_that_asks(self):
        self.makefile("A := $(shell uname -m)", "$(info $(shell uname -n) $(shell bash -c 'echo $$HOSTNAME'))",
                      "all: ; @:")
        (self.root / ".mk2ninja").mkdir()
        self.environment.pop("HOSTNAME", None)
        build = f"{self.program} --run"
        output = self.in_namespace(["-r", "--uts"], "hostname one", f"{build}; {build}; hostname two; {build} --stats")
        self.assertIn("two two\n", output)
        self.assertIn("Makefile:2: $(shell): a variable", output)
        self.assertNotIn("Makefile:1: $(shell)", output)

    def test_width_counts_only_for_a_step_that_asks(self):
        self.write("a.c", "int a = " + "1 + " * 30 + "b;\n")
        self.makefile("all: ; -@gcc -fsyntax-only a.c", "\t@echo done")
        (self.root / ".mk2ninja").mkdir()
        build = f"{self.program} --run"
        output = self.on_terminal("sh", "-c", f"stty cols 200; {build}; {build}; stty cols 50; {build} --stats").read()
        self.assertIn("Makefile:1: all: a variable that it may read has changed", output)
        self.assertNotIn("Makefile:2: all:", output)


@needs_tracing
class NewDay(ReuseTest):
    def go_to_day(self, number):
        """Only our own calendar follows this zone: the recipe gives its command another."""
        zone = self.scratch / "zone"
        zone.write_bytes(b"TZif" + bytes(16) + struct.pack(">7lBB", 0, 0, 0, 0, 1, 4, number * 86400, 0, 0) + b"DAY\0")
        self.environment["TZ"] = str(zone)
        self.environment.pop("SOURCE_DATE_EPOCH", None)

    def programs_on_next_day(self, source, compiler="gcc"):
        self.write("a.c", source)
        self.makefile("all: ; @$(MAKE) -s -f sub.mk")
        self.makefile(f"all: ; @TZ=UTC0 bash -c '{compiler} -c a.c -o a.o'", name="sub.mk")
        self.go_to_day(0)
        self.warm_up("run")
        self.assertEqual(self.watch()[1], [], self.steps())
        self.go_to_day(1)
        return self.watch()[1]

    def test_idle_look_at_the_clock_does_not_end_a_record(self):
        self.assertEqual(self.programs_on_next_day("int a;\n"), [])

    def test_step_that_can_show_the_date_runs_again(self):
        def check(source):
            self.assertIn("cc1", self.programs_on_next_day(source))
        self.each(["char a[] = __DATE__;\n", "#define J(a, b) a##b\nchar a[] = J(__DA, TE__);\n"], check)

    @needs("ccache")
    def test_answer_from_ccache_ends_only_if_a_source_asks_for_the_date(self):
        def check(case):
            source, runs = case
            self.environment["CCACHE_DIR"] = str(self.scratch / "ccache")
            self.write("a.c", source)
            self.set_time("a.c", -60)
            self.call("ccache", "gcc", "-c", "a.c", "-o", "a.o")
            self.assertEqual("ccache" in self.programs_on_next_day(source, "ccache gcc"), runs)
        self.each([("int a;\n", False), ("char a[] = __DATE__;\n", True)], check)


@needs_tracing
class CostOfTracing(ReuseTest):
    def test_probe_is_skipped_in_the_second_build(self):
        self.makefile("$(info $(shell uname -s))", ".PHONY: all", "all: ; @cat Makefile > /dev/null")
        self.environment["LSAN_OPTIONS"] = "detect_leaks=0"
        (self.root / ".mk2ninja").mkdir()
        self.command = [self.program, "--run"]
        self.rebuild()
        self.assertEqual(self.watch(), ("Linux\n", []))

    def test_result_that_may_rest_on_chance_needs_a_second_run(self):
        self.makefile("$(info $(shell expr $$$$ + 1000000000))", "all: ; @:")
        self.warm_up("run")
        self.assertIn("expr", self.watch()[1])

    def test_name_that_is_put_together_needs_a_second_run(self):
        self.makefile("$(info $(shell a=HO; eval echo \\$$$${a}ME))", "all: ; @:")
        (self.root / ".mk2ninja").mkdir()
        self.execute()
        self.assertIn("$(shell): its result was being confirmed", self.execute("--stats"))
        self.assertNotIn("$(shell): ", self.execute("--stats"))

    def test_first_translation_records_its_probes(self):
        self.makefile("X := $(shell uname -s)", "all: ; @echo $X")
        self.environment["PWD"] = str(self.root)  # The shell that Ninja starts would add it.
        self.build()
        self.assertNotIn("$(shell): ", self.steps())

    def test_loop_of_reads_is_let_go(self):
        self.write("lines", "a line of some length\n" * 40000)
        self.makefile("$(info $(shell n=0; while read a; do n=$$((n + 1)); done < lines; echo $$n))", "all: ; @:")
        self.assertEqual(self.warm_up("run"), "40000\n")
        self.assertIn("it makes too many system calls to record", self.steps())

    def test_commands_have_all_cores(self):
        self.write("cores.py", "import os; print(len(os.sched_getaffinity(0)))\n")
        self.makefile("all: ; @nproc; python3 cores.py", "\t@echo; $(MAKE) -s -f sub.mk")
        self.makefile("all: ; @python3 cores.py", name="sub.mk")
        (self.root / ".mk2ninja").mkdir()
        self.assertEqual(self.call(self.program, "--run").split(), [str(len(os.sched_getaffinity(0)))] * 3)

    def test_line_that_does_nothing_starts_no_shell(self):
        self.makefile("all: ; @set -e; trap 'rm -f $@' INT; $(NOTHING)")
        self.warm_up("run")
        self.append("Makefile", "export CHANGED = 1")
        self.assertEqual(self.watch()[1], [])
        self.assertEqual(self.watch("--no-reuse")[1], ["sh"])


class SlowShellCall(ReuseTest):
    def test_stable_shell_is_named_once_and_skips_it(self):
        self.makefile("X := $(shell sleep 1.1; echo '(run)' >> log; echo " + "long " * 30 + ")", "all: ; @:")
        (self.root / ".mk2ninja").mkdir()
        outputs = [self.call(self.program, "--run") for _ in range(4)]
        self.assertEqual([bool(output) for output in outputs], [False, False, True, False])
        option = shlex.split(re.search(r"^Makefile:1: note: .* give mk2ninja (.*)", outputs[2])[1])
        self.take_log()
        for _ in range(2):
            self.call(self.program, "--run", *option)
        self.assertEqual(self.take_log(), ["(run)"])


if __name__ == "__main__":
    unittest.main()
