"""What the process inherits: the locale, signals, closed streams and limits."""

import os
import resource
import signal
import subprocess
import tempfile
import unittest

from support import NO_WORK, TreeTest, is_sanitized, limited

ENGLISH = {"LC_ALL": "en_US.UTF-8"}


class Locales(TreeTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="locales-")
        cls.addClassCleanup(folder.cleanup)
        cls.locales = folder.name
        subprocess.run(["localedef", "-i", "en_US", "-f", "UTF-8", f"{folder.name}/en_US.UTF-8"], check=True)

    def setUp(self):
        super().setUp()
        self.environment["LOCPATH"] = self.locales
        self.environment["LSAN_OPTIONS"] = "detect_leaks=0"  # glibc's newlocale leaks its copy of LOCPATH.

    def tree(self, *lines):
        for name in ("alpha.c", "Zeta.c", "é.c", "a/x.c", "a/Y.c", "a-b/a.c", "B/a.c"):
            self.write(name)
        self.makefile(".PHONY: out", *lines)

    def test_wildcards_match_and_sort_as_makes_do(self):
        def check(variables):
            self.tree("out: *.c ; @echo $^, $(LISTS) > $@",
                      "LISTS := $(foreach w,?.c [a-z]*.c [[:lower:]].c */*.c */,$(wildcard $w),)")
            self.make(env=variables)
            want = self.read("out")
            self.assertEqual(want.startswith("alpha.c é.c Zeta.c, é.c,"), variables == ENGLISH)
            self.translate(env=variables)
            for build in (self.ninja, self.execute):
                self.remove("out")
                build(env=variables)
                self.assertEqual(self.read("out"), want)
        self.each([ENGLISH, {"LC_ALL": "C"}, {"LC_ALL": "", "LC_COLLATE": "en_US.UTF-8"},
                   {"LC_ALL": "", "LANG": "en_US.UTF-8", "LC_TIME": "not_installed"}], check)

    def test_change_of_locale_is_noticed(self):
        def check(goal):
            self.tree("L := $(wildcard [aZ]*.c)", "out: ; @echo $L > $@", "sub: ; @$(MAKE) -s out")
            self.translate()
            for variables, want in (({}, "Zeta.c alpha.c"), (ENGLISH, "alpha.c Zeta.c")) * 2:
                self.ninja(goal, env=variables)
                self.assertEqual(self.read("out"), want + "\n")
        self.each(["out", "sub"], check)

    def test_makefile_without_wildcards_does_not_mind_a_change(self):
        self.makefile("out: ; touch $@")
        self.build()
        self.assertEqual(self.ninja(env=ENGLISH), NO_WORK)


class Signals(TreeTest):
    def test_ignored_sigchld_hides_no_status(self):
        def ignore():
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        self.makefile("A := $(shell exit 3)", "all: ; @echo $(.SHELLSTATUS); exit 4")
        self.assertRegex(self.execute(status=2, preexec_fn=ignore), r"^3\n.*Error 4")

    @staticmethod
    def block_all():
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())

    def test_commands_start_with_no_signal_blocked(self):
        self.makefile("SHOW = grep SigBlk /proc/self/status", "$(info $(shell $(SHOW)))", "all: ; @$(SHOW)")
        self.assertEqual(self.execute(preexec_fn=self.block_all), f"SigBlk:\t{0:016}\n" * 2)

    def test_blocked_signal_still_ends_the_build(self):
        self.makefile("out: ; @touch $@; exec sleep 1000")
        process = self.start(self.program, "--run", preexec_fn=self.block_all)
        self.wait_until(lambda: self.exists("out"))
        process.terminate()
        self.finish(process, -signal.SIGTERM)
        self.assertFalse(self.exists("out"))


class Others(TreeTest):
    def test_closed_input_is_closed_for_recipes_too(self):
        def check(style):
            self.makefile("A := $(shell cat > shell 2> /dev/null; echo $$? >> shell)",
                          "out: ; @cat > $@ 2> /dev/null; echo $$? >> $@")
            self.execute("-j3", f"--jobserver-style={style}", preexec_fn=lambda: os.close(0))
            self.assertEqual((self.read("shell"), self.read("out")), ("1\n", "1\n"))
        self.each(["fifo", "pipe"], check)

    def test_table_of_descriptors_has_room_for_a_jobserver_from_the_start(self):
        self.makefile("$(info $(shell grep FDSize /proc/$$PPID/status))", "all: ; @:")
        self.assertEqual(self.execute().split(), ["FDSize:", "256"])

    def test_number_after_a_tilde_is_no_user(self):
        self.makefile("all: ~0/x ~root/x ; @echo '$^'", "%/x: ; @:")
        self.assertEqual(self.execute(), f"~0/x {os.path.expanduser('~root')}/x\n")

    @unittest.skipIf(is_sanitized(), "the sanitizers need terabytes of address space")
    def test_build_works_under_every_memory_limit_above_one_that_is_enough(self):
        self.makefile("V := x", *["V := $V$V"] * 22, "all: ; @echo $(words $V)")
        mebibytes = [*range(6, 160, 3), *range(256, 300, 7), *range(512, 560, 7), *range(1024, 1600, 31)]
        worked = [self.execute(status=None, preexec_fn=limited(resource.RLIMIT_AS, size << 20)) == "1\n"
                  for size in mebibytes]
        self.assertEqual(worked, sorted(worked))
        self.assertTrue(worked[mebibytes.index(99)])

    @unittest.skipIf(is_sanitized(), "the sanitizers need terabytes of address space")
    def test_runaway_recursion_under_a_memory_limit_is_an_error(self):
        self.makefile("f = $(call f)", "$(call f)")
        self.assertIn("memory exhausted", self.execute(status=2, preexec_fn=limited(resource.RLIMIT_AS, 32 << 20)))


if __name__ == "__main__":
    unittest.main()
