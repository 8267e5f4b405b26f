"""One budget of jobs for a whole tree of makes, and what signals do to running jobs."""

import os
import resource
import signal
import subprocess
import sys
import unittest

from support import AWAIT, AWAIT_IDLE, MK2NINJA, MK2NINJA_MAKE, NINJA, TreeTest, limited

# `sh job N` logs its start and its end. No job ends before N have started, so the budget must be reached.
# Nor does it end while the build can still start one job too many.
JOB = f"""\
cd "${{0%/*}}"
echo + >> log
tries=0
until test "$(grep -c + log)" -ge "$1"; do
  test $((tries += 1)) -lt 1000 || exit 1
  sleep 0.02
done
{AWAIT_IDLE}
echo - >> log
"""

# Finds the jobserver as Ninja does from 1.13 on, and prints how many tokens it could take.
FIFO_CLIENT = """\
import os, re
kind, address = re.findall(r"--jobserver-(auth|fds)=(\\S+)", os.environ["MAKEFLAGS"])[-1]
assert kind == "auth" and address.startswith("fifo:")
fifo = os.open(address[5:], os.O_RDWR)
tokens = os.read(fifo, 100)
print("tokens:", os.write(fifo, tokens))
"""


def ninja_joins_jobservers():
    version = subprocess.run([NINJA, "--version"], capture_output=True, text=True).stdout
    return [int(part) for part in version.split(".")[:2]] >= [1, 13]


class Budget(TreeTest):
    def tree(self, budget, make="$(MAKE)", *more):
        """Two sub-makes, each with more jobs than the budget."""
        self.write("job", JOB)
        self.makefile(".PHONY: all one two", "all: one two", f"one two: ; {make} -f jobs.mk", *more)
        self.makefile(f"all: {' '.join(f'j{number}' for number in range(budget + 1))}",
                      f"j%: ; @sh ./job {budget}", name="jobs.mk")

    def check_peak(self, budget, output):
        running = peak = 0
        for mark in self.take_log():
            running += 1 if mark == "+" else -1
            peak = max(peak, running)
        self.assertEqual(peak, budget)
        self.assertNotRegex(output, "warning(?!: Ignoring jobserver)")  # Ninja 1.13 says that of a pipe.

    def test_executor_serves_each_style(self):
        def check(style):
            self.tree(3)
            self.check_peak(3, self.execute("-j3", *style))
        self.each([[], ["--jobserver-style=pipe"], ["--jobserver-style=fifo"]], check)

    def check_both_modes(self, budget):
        self.check_peak(budget, self.execute(f"-j{budget}"))
        self.translate()
        self.check_peak(budget, self.ninja(f"-j{budget}"))

    def test_default_keeps_to_the_cpu_quota(self):
        def check(cores):
            self.makefile("all: ; @$(MAKE) -s -f jobs.mk")
            self.makefile("all: ; @echo jobs: $(or $(filter -j%,$(MAKEFLAGS)),-j1)", name="jobs.mk")
            output = self.in_namespace(["-rm"], "mount -t tmpfs none /sys/fs/cgroup", f"""
                (cd /sys/fs/cgroup; mkdir cpu; echo {cores}000 1000 > cpu.max
                 echo {cores}000 > cpu/cpu.cfs_quota_us; echo 1000 > cpu/cpu.cfs_period_us)
                "$1"; "$2" """)
            self.assertIn(f"jobs: -j{min(cores, len(os.sched_getaffinity(0)))}\n", output)
        self.each([1, 2], check)

    def test_sub_make_behind_a_program_that_closes_descriptors(self):
        def check(make):
            self.write("run.py", "import subprocess, sys; subprocess.run(sys.argv[1:], check=True)")
            self.makefile("all: ; +make -f jobs.mk", name="middle.mk")
            self.tree(3, f"{sys.executable} run.py {make}")
            self.check_both_modes(3)
        self.each(["$(MAKE)", "$(MAKE) -f middle.mk #"], check)

    def test_client_that_knows_only_fifos(self):
        def check(build):
            self.write("ninja", f"#!{sys.executable}\n{FIFO_CLIENT}", mode=0o755)
            self.makefile("all: ; @./ninja")
            self.assertRegex(build("-j3"), "tokens: [12]\n")
        self.in_both_modes(check)

    @unittest.skipUnless(ninja_joins_jobservers(), "needs Ninja 1.13")
    def test_ninja_as_child(self):
        self.write("job", JOB)
        self.write("sub.ninja", "rule job\n  command = sh ./job 2\n" + "".join(f"build {n}: job\n" for n in "abcd"))
        self.makefile(f"all: ; {NINJA} -f sub.ninja")
        self.check_both_modes(2)

    def test_outer_make_reaches_native_and_fallback_edges(self):
        def check(case):
            outer, inner = case
            self.write("script", 'make -f jobs.mk && test "$WORD" = "a -- b"')
            self.tree(3)
            self.makefile(f"all: ; {inner} sh script")
            self.makefile(f"all: ; +{NINJA}", name="outer.mk")
            self.assertIn("0 native" if inner else "1 native", self.translate("WORD=a -- b"))
            self.check_peak(3, self.call(outer, "-j3", "-f", "outer.mk"))
        self.each([(outer, inner) for outer in ("make", MK2NINJA_MAKE) for inner in ("", "+")], check)

    def test_descriptors_that_lead_elsewhere_are_no_jobserver(self):
        self.tree(1, "exec 3>&1 4>&2; MAKEFLAGS='-j3 --jobserver-auth=3,4' $(MAKE)")
        self.assertIn("jobserver unavailable", self.execute())

    def test_pipe_is_for_sub_makes_alone(self):
        self.makefile("SHOW = test -e /dev/fd/120 && echo open || echo closed",
                      "all: ; @echo $(shell $(SHOW)); $(SHOW)\n\t+@$(SHOW)")
        self.assertEqual(self.execute("-j2", "--jobserver-style=pipe").split(), ["closed", "closed", "open"])

    def test_limit_in_the_makefile_holds_for_native_edges(self):
        self.write("job", JOB)
        self.makefile("MAKEFLAGS += -j2", "all: n1 n2 n3 n4", "n%: ; @sh ./job 2")
        self.assertIn("4 native edges", self.translate())
        self.check_peak(2, self.ninja("-j4"))

    def test_overridden_makeflags_pass_the_budget_on_unless_they_replace_it(self):
        def check(case):
            self.tree(case[1], "$(MAKE)", f"override MAKEFLAGS {case[0]} -r", ".NOTPARALLEL:")
            self.check_peak(case[1], self.execute("-j3"))
            self.translate()
            self.check_peak(case[1], self.ninja("-j3"))
        self.each([("+=", 3), (":=", 1)], check)

    def test_low_limit_on_open_files(self):
        self.tree(3)
        self.check_peak(3, self.execute("-j3", preexec_fn=limited(resource.RLIMIT_NOFILE, 64)))

    def test_too_few_open_files_is_an_error_and_no_hang(self):
        self.makefile("all: a b c", "a b c: ; @touch $@")
        for limit in range(5, 14):
            self.call("rm", "-f", "a", "b", "c")
            output = self.execute("-j2", preexec_fn=limited(resource.RLIMIT_NOFILE, limit), status=None)
            self.assertTrue(self.exists("c") or "Too many open files" in output, f"{limit}: {output}")

    def test_recipes_see_the_job_count_of_ninja(self):
        self.write("script", 'echo "$MAKEFLAGS" >> log')
        self.makefile("file: ; @echo $$MAKEFLAGS >> log; touch $@", ".PHONY: test", "test: ; @sh script")
        self.translate()
        for goal in ("file", "test"):
            self.ninja("-j3", goal)
            self.assertIn("-j3", self.take_log())

    def test_redirections_of_a_recipe_leave_the_jobserver_alone(self):
        self.tree(3, "exec 3>&1 4>&2 5>&1 6>&1 7>&1 8>&1 9>&1; $(MAKE)")
        self.check_both_modes(3)

    def test_no_option_means_one_job(self):
        self.tree(1)
        self.check_peak(1, self.execute())

    def test_gnu_make_as_parent(self):
        self.tree(3)
        self.check_peak(3, self.make("-j3", f"MAKE={MK2NINJA_MAKE}"))

    def test_gnu_make_as_child(self):
        def check(make):
            self.tree(3, make)
            self.check_both_modes(3)
        self.each(["+make", "make"], check)

    def test_gnu_make_as_child_with_our_flags_on_its_command_line(self):
        self.makefile("all: ; make $(MFLAGS) one", "one: ; touch $@")
        self.execute("-j3")
        self.assertTrue(self.exists("one"))

    def test_budget_of_ninja_comes_first(self):
        def check(jobs):
            self.tree(int(jobs[-1][-1]))
            self.translate("-j2")
            self.check_peak(int(jobs[-1][-1]), self.ninja(*jobs))
        self.each([["-j3"], ["-vj", "4"], ["-j1"]], check)

    def test_budget_of_the_translation_comes_next(self):
        self.tree(5)
        self.check_peak(5, self.build("-j5"))

    def test_budget_is_otherwise_the_number_of_cores(self):
        def on_one_core():
            os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        self.tree(1)
        self.translate()
        self.check_peak(1, self.ninja(preexec_fn=on_one_core))

    def test_sub_makes_share_the_budget_with_native_edges(self):
        self.tree(4, "$(MAKE)", "all: n1 n2 n3", "n%: ; @sh ./job 4")
        self.assertIn("3 native edges", self.translate())
        self.check_peak(4, self.ninja("-j4"))

    def test_sibling_sub_makes_run_side_by_side(self):
        def check(more):
            self.write("await", AWAIT)
            self.makefile("all: one two", "one two: ; $(MAKE) $@.done", "n%: ; touch $@", more,
                          "%.done: ; touch $*.on && sh await one.on two.on && touch $@")
            self.translate()
            self.ninja("-j2")
            self.assertTrue(self.exists("one.done") and self.exists("two.done"))
        self.each(["", "all: n1 n2 n3"], check)

    def test_client_returns_every_token_though_children_die(self):
        def check(style):
            self.write("job", JOB)
            self.makefile("all: a b c d", "a b: ; @sh ./job 3; kill -9 $$$$", "c d: ; @sh ./job 3; false")
            if style == "fifo":
                os.mkfifo(self.root / "fifo")
                ends = [os.open(self.root / "fifo", os.O_RDWR) for _ in range(2)]
                auth = f"fifo:{self.root}/fifo"
            else:
                ends = os.pipe()
                auth = f"{ends[0]},{ends[1]}"
            for end in ends:
                self.addCleanup(os.close, end)
            os.write(ends[1], b"xy")
            self.check_peak(3, self.execute("-k", status=2, pass_fds=ends,
                                            env={"MAKEFLAGS": f"-j3 --jobserver-auth={auth}"}))
            os.write(ends[1], b".")
            self.assertEqual(sorted(os.read(ends[0], 100)), sorted(b"xy."))
        self.each(["pipe", "fifo"], check)

    def test_budget_is_whole_after_a_sub_make_has_failed(self):
        self.write("job", JOB)
        self.makefile("all: ; -$(MAKE) x y z\n\t$(MAKE) j1 j2 j3 j4", "x y z: ; @kill -9 $$$$", "j%: ; @sh ./job 3")
        self.check_peak(3, self.execute("-j3"))

    def test_budget_is_whole_after_a_sub_make_was_killed(self):
        self.write("job", JOB)
        self.write("await", AWAIT)
        self.makefile("all: first ; $(MAKE) j1 j2 j3 j4", "first: ; -$(MAKE) x y z", "j%: ; @sh ./job 3",
                      "x: ; @sh await y.on z.on; kill -9 $$PPID; touch killed", "y z: ; @touch $@.on; sh await killed")
        self.check_peak(3, self.execute("-j3"))


class Signals(TreeTest):
    def start_half_written(self, *argv, lines=()):
        self.write("hang", 'echo half > "$1"; : > "$1.on"; exec sleep 100')
        self.makefile("all: half kept", ".PRECIOUS: kept", *lines, "half kept: ; @exec sh hang $@ $(MORE)")
        if argv[0] == NINJA:
            self.translate()
        process = self.start(*argv, "-j2")
        self.wait_until(lambda: self.exists("half.on") and self.exists("kept.on"))
        return process

    def test_executor_deletes_half_written_targets_and_dies_of_the_signal(self):
        def check(number):
            process = self.start_half_written(MK2NINJA, "--run")
            os.killpg(process.pid, number)
            self.assertIn("*** Deleting file 'half'", self.finish(process, -number))
            self.assertEqual((self.exists("half"), self.exists("kept")), (False, True))
        self.each([signal.SIGINT, signal.SIGTERM, signal.SIGHUP], check)

    def test_fifo_is_removed_however_the_build_ends(self):
        def check(line):
            self.makefile(line, "all: ; @touch on; exec sleep 100")
            (self.root / "tmp").mkdir()
            process = self.start(MK2NINJA, "--run", "-j2", env={"TMPDIR": str(self.root / "tmp")})
            self.wait_until(lambda: self.exists("on"))
            self.assertEqual(len(os.listdir(self.root / "tmp")), 1)
            os.killpg(process.pid, signal.SIGINT)
            self.finish(process, -signal.SIGINT)
            self.assertEqual(os.listdir(self.root / "tmp"), [])
        self.each(["", "A := $(shell touch on; exec sleep 100)"], check)

    def test_sigterm_is_passed_on_to_sub_makes(self):
        process = self.start_half_written(MK2NINJA, "--run", "top", lines=["top: ; $(MAKE) all"])
        process.terminate()
        self.finish(process, -signal.SIGTERM)
        self.assertFalse(self.exists("half"))

    def test_interrupted_ninja_leaves_no_half_written_target(self):
        def check(lines):
            process = self.start_half_written(NINJA, lines=lines)
            os.killpg(process.pid, signal.SIGINT)
            self.assertIn("interrupted", self.finish(process, None))
            self.wait_until(lambda: not self.exists("half"))
        self.each([[], ["MORE = $(shell :)"], [".DEFAULT_GOAL = top", "top: ; $(MAKE) all"]], check)

    def test_interrupted_ninja_keeps_a_precious_target(self):
        process = self.start_half_written(NINJA)
        os.killpg(process.pid, signal.SIGINT)
        self.finish(process, None)
        self.assertTrue(self.exists("kept"))


if __name__ == "__main__":
    unittest.main()
