"""What the history does to the order of jobs: --longest-first, and the wait for memory."""

import shlex
import sys
import unittest

from history_support import HistoryTest
from support import AWAIT, AWAIT_IDLE

PLACES = ("", "sub/")


class SchedulingTest(HistoryTest):
    def at_top_and_in_sub_make(self, rules, check):
        def play(folder):
            self.new_tree()
            if folder:
                self.makefile("all: ; $(MAKE) -C sub $(GOAL)")
            self.makefile(*rules, name=folder + "Makefile")
            self.write(folder + "await", AWAIT)
            check(folder)
        self.in_each_mode(lambda: [play(folder) for folder in PLACES])


class LongestFirst(SchedulingTest):
    # Only the chain has been built before, and a job whose time is not known counts as short.
    RULES = ["all: a b c end", "end: start ; touch $@", "a b c start: ; touch $@"]

    def first_job(self, folder, *options):
        self.options = options
        self.translate(*options)
        self.again("GOAL=end" if folder else "end")
        self.remove(folder + "start", folder + "end")
        self.again()
        return self.started_jobs()[0]

    def test_the_longest_chain_starts_first(self):
        self.at_top_and_in_sub_make(self.RULES, lambda folder: self.assertEqual(
            self.first_job(folder, "--longest-first"), folder + "start"))

    def test_it_is_an_option(self):
        self.mode = "run"
        self.makefile(*self.RULES)
        self.assertEqual(self.first_job(""), "a")

    def test_a_stated_order_stays(self):
        for rules in (["all: a .WAIT b c end", *self.RULES[1:]], [".NOTPARALLEL:", *self.RULES],
                      [*self.RULES, "start: | $(if $(filter end,$(MAKECMDGOALS)),,a)"]):
            def check(folder):
                self.first_job(folder, "--longest-first")
                jobs = self.started_jobs()
                self.assertLess(jobs.index(folder + "a"), jobs.index(folder + "start"))
            self.at_top_and_in_sub_make(rules, check)

    def test_one_job_keeps_the_order_of_make(self):
        self.makefile(*self.RULES)
        self.execute("end")
        self.remove("start", "end")
        self.assertEqual(self.execute("--longest-first").split()[1::2], ["a", "b", "c", "start", "end"])

    def test_a_failure_stops_the_jobs_that_were_put_off(self):
        self.makefile("all: bad worse later", "bad worse: ; false", "later: ; touch $@")
        self.execute("-j2", "--longest-first", status=2)
        self.assertFalse(self.exists("later"))
        self.execute("-kj2", "--longest-first", status=2)
        self.assertTrue(self.exists("later"))


class Memory(SchedulingTest):
    TAKE = shlex.join([sys.executable, "-IS", "-c", "b'x' * 400_000_000"])
    RULES = ["all: a b", f"a b: ; echo start >> log; touch $@.begun; {TAKE}; . ./then; echo end >> log; touch $@"]
    MEGABYTE = 1 << 20

    def on_small_machine(self, megabytes):
        return f"echo MemAvailable: {megabytes * 1024} kB > ../meminfo; mount --bind ../meminfo /proc/meminfo"

    def in_small_cgroup(self, megabytes):
        limit = megabytes * self.MEGABYTE
        return ("mount -t tmpfs none /sys/fs/cgroup; mkdir /sys/fs/cgroup/memory; "
                f"echo {limit} | tee /sys/fs/cgroup/memory/memory.limit_in_bytes > /sys/fs/cgroup/memory.max")

    def play(self, setup, then, expected):
        def check(folder):
            self.write(folder + "then")
            self.begin()
            self.remove(*(folder + name for name in ("a", "b", "a.begun", "b.begun", "log")))
            self.write(folder + "then", then)
            self.in_namespace(["-rm"], setup, '"$2" -j2' if self.mode == "ninja" else '"$1" --run -j2')
            self.assertEqual(self.take_log(folder + "log"), expected.split())
        self.at_top_and_in_sub_make(self.RULES, check)

    def test_jobs_that_fit_run_side_by_side(self):
        self.play(self.on_small_machine(2000), "sh await a.begun b.begun", "start start end end")

    def test_a_job_waits_for_another_to_end(self):
        self.play(self.on_small_machine(600), AWAIT_IDLE, "start end start end")

    def test_one_job_runs_even_under_a_cgroup_that_is_too_small(self):
        self.play(self.in_small_cgroup(100), AWAIT_IDLE, "start end start end")

    def test_a_make_does_not_wait_for_the_script_that_has_started_it(self):
        self.write("script", '"$1" -C sub')
        self.makefile("PROGRAM := $(MAKE)", "out: ; sh script $(PROGRAM); test -e sub/a; touch out")
        self.makefile(f"a: ; {self.TAKE}; touch a", name="sub/Makefile")
        self.translate()
        self.execute()
        self.remove("out", "sub/a")
        # A claim would lapse by itself, but only after a minute.
        self.in_namespace(["-rm"], self.on_small_machine(100), 'timeout 55 "$1" --run -j2')
        self.assertTrue(self.exists("out"))


if __name__ == "__main__":
    unittest.main()
