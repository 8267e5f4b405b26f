"""`--audit`: what it reports, and what it keeps quiet about."""

import os
import shutil
import sys
import unittest

from support import AWAIT_IDLE, TreeTest, needs


class AuditTest(TreeTest):
    def audit(self, *arguments, status=1, **options):
        return self.call(self.program, "--audit", "-s", *arguments, status=status, **options)

    def assert_race(self, lines, sentence, mend):
        """The makefile has just this race, and none once it has the line that mends it."""
        self.makefile(*lines)
        before = self.scratch / "before"
        shutil.rmtree(before, ignore_errors=True)
        shutil.copytree(self.root, before)
        output = self.audit()
        self.assertIn(f"Race: {sentence}.\n", output)
        self.assertIn(f"  To mend it, add to Makefile:\n    {mend}\n", output)
        self.assertIn(": 1 race, ", output)
        shutil.rmtree(self.root)
        before.rename(self.root)
        self.append("Makefile", mend)
        self.assertIn(": 0 races, ", self.audit(status=None))

    def assert_quiet(self, *lines, **options):
        self.makefile(*lines)
        self.assertIn(": 0 races, 0 unlisted inputs.", self.audit(status=0, **options))
        self.assertFalse(self.exists(".mk2ninja/order"))


class Races(AuditTest):
    def test_each_kind_is_named_and_mended(self):
        cases = [
            ("a: ; echo > a", "b: ; cp a b", "reads a", "writes", "b: a"),
            ("a: ; echo > a", "b: ; cat a $^ > b", "reads a", "writes", "b: | a"),
            ("a: ; echo 'touch b' > a; chmod +x a", "b: ; ./a", "runs a", "writes", "b: a"),
            ("a: ; touch a", "b: ; test -f a && touch b", "looks for a", "writes", "b: a"),
            ("a: ; touch a x.txt", "b: ; echo *.txt > b", "lists x.txt", "writes", "b: a"),
            ("a: ; mkdir -p d", "b: ; touch d/b", "needs the directory d", "makes", "b: | a"),
            ("a: ; test -d d || mkdir d", "b: ; cd d && echo", "needs the directory d", "makes", "b: | a"),
            ("a: ; mkdir d", "b: ; mkdir -p d", "makes the directory d", "also makes", "b: | a"),
            ("a: ; echo > t; mv t a", "b: ; echo > t; mv t b", "writes t", "also writes", "b: | a"),
            ("a: ; touch a t", "b: ; rm t; touch b", "removes t", "writes", "b: | a"),
            ("a: ; cat t > a || touch a", "b: ; touch b t", "writes t", "looks for before that", "b: | a"),
            ("a: ; touch a b", "b: ; touch a b", "has a recipe for b", "also writes", "b: | a"),
            ("a: ; ln -s . here; touch a", "b: ; cp here/Makefile b", "reads here", "writes", "b: a"),
            ("a: ; mkdir t; touch t/x a; mv t d", "b: ; cp d/x b", "reads d/x", "writes", "b: a"),
            ("a: ; $(file >t,x)touch a", "b: ; echo $(file <t) > b", "reads t", "writes", "b: a"),
            ("a: ; touch a", "b: ; echo $(shell cat a) > b", "reads a", "writes", "b: a"),
        ]

        def check(case):
            first, then, deed, other_deed, mend = case
            self.assert_race(["all: a b", first, then], f"'b' (Makefile:3) {deed}, which 'a' (Makefile:2) {other_deed}",
                             mend)
        self.each(cases, check)

    def test_variable_that_a_sibling_sets(self):
        self.assert_race(["all: a b", "a: ; $(eval V := 1)touch a", "b: ; echo $(V) > b"],
                         "'b' (Makefile:3) reads $(V), which 'a' (Makefile:2) sets", "b: | a")

    def test_fixed_name_in_the_temporary_directory(self):
        self.write("script", "echo > $TMPDIR/fixed; mv $TMPDIR/fixed $1")
        self.makefile("all: a b", "a b: script ; sh script $@")
        self.assertIn(f"writes {self.scratch}/fixed, which 'a'", self.audit(env={"TMPDIR": str(self.scratch)}))

    def test_prerequisite_that_is_a_side_effect(self):
        self.assert_race(["all: a b", "a: ; touch a side", "b: side ; cp side b"],
                         "'b' (Makefile:3) needs side, which 'a' (Makefile:2) writes", "side: a ;")

    def test_side_effect_in_a_search_path_is_mended_where_it_is_written(self):
        self.assert_race(["all: a b", "a: ; mkdir d; touch d/side a", "b: side ; cp $< b", "VPATH = d"],
                         "'b' (Makefile:3) needs d/side, which 'a' (Makefile:2) writes", "side d/side: a ;")

    def test_side_effect_that_is_a_library(self):
        self.assert_race(["all: a b", "a: ; touch libside.a a", "b: -lside ; cp $< b"],
                         "'b' (Makefile:3) needs libside.a, which 'a' (Makefile:2) writes", "-lside libside.a: a ;")

    def test_target_that_is_a_link(self):
        self.assert_race(["all: a b", "a: ; touch a", "b: ; ln -s a b"],
                         "'b' (Makefile:3) is a link to a, which 'a' (Makefile:2) writes", "b: | a")

    @needs("cc")
    def test_one_header_is_one_finding(self):
        for name in "abcde":
            self.write(f"{name}.c", '#include "gen.h"\n')
        self.assert_race(["all: gen.h a.o b.o c.o d.o e.o", "gen.h: ; touch $@"],
                         "'a.o' (built-in rule, for Makefile:1) reads gen.h, which 'gen.h' (Makefile:2) writes",
                         "a.o b.o c.o d.o e.o: gen.h")

    @needs("cc")
    def test_depfile_of_the_last_build_is_no_order(self):
        self.write("a.c", '#include "gen.h"\n')
        self.makefile("CFLAGS = -MMD", "all: gen.h a.o", "gen.h: ; touch $@", "-include a.d")
        self.make()
        self.remove("a.o", "gen.h")
        self.assertIn("    a.o: gen.h\n", self.audit())

    def test_sub_makes_are_mended_in_the_nearest_make(self):
        self.makefile("all: ; $(MAKE) -C src")
        self.makefile("all: lib app", "lib app: ; cd $@ && $(MAKE)", ".PHONY: lib app", name="src/Makefile")
        self.makefile("out: ; touch $@", name="src/lib/Makefile")
        self.makefile("out: ../lib/out ; cp $< $@", name="src/app/Makefile")
        self.assertIn("Race: 'out' (src/app/Makefile:1) reads src/lib/out, which 'out' (src/lib/Makefile:1) writes.\n"
                      "  They run under 'app' (src/Makefile:2) and 'lib' (src/Makefile:2).\n"
                      "  To mend it, add to src/Makefile:\n    app: | lib\n", self.audit())

    def test_what_a_sub_make_reads_for_itself(self):
        def check(line):
            self.makefile(line, "all: ;", name="sub/Makefile")
            self.assert_race(["all: x.mk sub", "x.mk: ; touch $@", "sub: ; $(MAKE) -C sub", ".PHONY: sub"],
                             f"the make that reads sub/Makefile {cases[line]} x.mk, which 'x.mk' (Makefile:2) writes",
                             "sub: | x.mk")
        cases = {"include ../x.mk": "reads", "X := $(wildcard ../*.mk)": "lists", "X := $(shell cat ../x.mk)": "reads"}
        self.each(cases, check)

    def test_nothing_is_made_to_depend_on_clean(self):
        self.makefile("again: clean all", "all: a", "a: ; touch a", "clean: ; rm -f a", ".PHONY: clean")
        self.assertIn("    again: ... clean .WAIT ... all  # in the rule at Makefile:1\n", self.audit())
        self.assertIn(": 0 races, ", self.audit("clean", "all", status=0))


class Silence(AuditTest):
    def test_order_that_the_makefile_states(self):
        recipes = ["a: ; touch a", "b: ; test -f a && touch b"]
        self.each([["b: a"], ["b: | a"], ["b: c", "c: a"], ["all: a .WAIT b"], ["all: x .WAIT y", "x: a", "y: b"],
                   ["all: a b", ".NOTPARALLEL:"], ["all: a b", ".NOTPARALLEL: all"], ["all:: a", "all:: b"],
                   ["all: ; $(MAKE) a && $(MAKE) b"], ["all: ; $(MAKE) -j1 a b"],
                   ["all: b", "-include m", "m: a ; touch m"]],
                  lambda lines: self.assert_quiet(*lines, *recipes))

    def test_wait_on_one_path_of_two_is_no_order(self):
        self.makefile("all: x b", "x: a .WAIT b", "a: ; touch a", "b: ; cp a b")
        self.assertIn(": 1 race, ", self.audit())

    def test_directory_that_many_make(self):
        def check(command):
            self.write("ensure", "test -d d/e || mkdir -p d/e\n")
            self.assert_quiet("all: d/e/a d/e/b d/e/c", f"d/e/%: ensure ; {command}; touch $@")
        self.each(["mkdir -p d/e", "test -d d/e || mkdir -p d/e", "install -d d/e", "sh ensure",
                   "$(if $(wildcard $(@D)),:,mkdir -p $(@D))"], check)

    def test_temporary_files_and_caches(self):
        for folder in ("elsewhere", ".ccache"):
            (self.scratch / folder).mkdir()
        self.each([f"mktemp -p {self.scratch}/elsewhere; ls {self.scratch}/elsewhere",
                   "echo >> ~/.ccache/x", "flock lock true",
                   "mkdir -p c; CCACHE_DIR=c sh -c 'echo >> c/stats'", "echo > /dev/stdout", "chmod u+r Makefile"],
                  lambda command: self.assert_quiet("all: a b", f"a b: Makefile ; {command}; touch $@"))

    @needs("cc")
    def test_variables_whose_order_does_not_matter(self):
        self.each(["$(eval OWN := $@)echo $(OWN)", "$(eval DONE += x)echo $(words $(DONE))", "echo $(LAZY)"],
                  lambda line: self.assert_quiet("LAZY = $(eval LAZY := 1)$(LAZY)", "all: a b", f"a b: ; {line}"))

    def test_lock_that_git_can_do_without(self):
        self.touch("file")
        self.call("sh", "-c", "git init -q; git add file; git -c user.name=a -c user.email=a@b commit -qm one")
        self.assert_quiet(".PHONY: a b", "all: a b", "a b: ; git describe --always --dirty; git status -suno")

    def test_header_that_is_found_elsewhere(self):
        self.write("include/x.h")
        self.write("a.c", "#include <x.h>\n")
        self.assert_quiet("CFLAGS = -Igen -Iinclude", "all: dirs a.o gen/x.h", "a.o: include/x.h",
                          "dirs: ; mkdir -p gen", "gen/x.h: ; mkdir -p gen; touch $@")

    def test_listing_that_wants_other_files(self):
        def check(command):
            self.write("x.in")
            self.write("tool.py", "import json\n")
            self.assert_quiet("all: a b c", "a c: ; touch $@", f"b: x.in tool.py ; {command} > $@")
        self.each(["cat *.in", "echo */*.in", "echo $(wildcard */*.in)",
                   "find . -name '*.in'", f"{sys.executable} tool.py"], check)

    def test_targets_of_one_recipe(self):
        self.assert_quiet("all: p q", "a b &: ; touch a b", "p: a ; cp a p", "q: b ; cp b q")


class UnlistedInputs(AuditTest):
    def test_file_that_is_no_prerequisite(self):
        for name in ("near", "far", "hidden"):
            self.write(name)
        self.makefile("out: near mid ; cat near far hidden /etc/passwd > out", "mid: far ; touch mid")
        output = self.audit()
        self.assertIn("  hidden, read by 'out' (Makefile:1)\n", output)
        self.assertIn(": 0 races, 1 unlisted input.", output)
        self.assertFalse(self.exists(".mk2ninja/order"))

    def test_side_effect_of_a_prerequisite_from_another_make(self):
        self.makefile("x.la: ; touch $@ x.so", name="lib/Makefile")
        self.assert_quiet("all: ; $(MAKE) -C lib && $(MAKE) out", "out: lib/x.la ; cp lib/x.so $@")

    def test_recipe_that_always_runs_has_none(self):
        self.write("x")
        self.assert_quiet("all: a b ; cat x", "a: FORCE ; cp x a", "b: ; cp x b", "FORCE:", ".PHONY: b")

    @needs("cc")
    def test_depfiles_count(self):
        self.write("with space.h")
        self.write("a.c", '#include "with space.h"\n')
        self.assert_quiet("CFLAGS = -MMD", "all: a.o", "-include a.d")
        self.remove("a.o", "a.d")
        self.assertIn("  with space.h, read by 'a.o'", self.audit("CFLAGS="))


class Running(AuditTest):
    def test_builds_serially_with_variables_and_goals(self):
        self.makefile("MAKEFLAGS += -j8", "x: ; false", "all: a b", f"a: ; {AWAIT_IDLE}; echo a$V >> ../log",
                      "b: ; echo b$V >> ../log")
        self.audit("-j4", "V=1", "all", status=1)
        self.assertEqual(self.take_log("../log"), ["a1", "b1"])

    def test_says_to_clean_first(self):
        self.makefile("all: a b", "a: ; touch a", "b: ; cp a b")
        self.assertNotIn("clean first", self.audit())
        self.assertIn("most targets were up to date (2 of 2), and so not judged; clean first", self.audit(status=0))
        self.assertIn(": 1 race, ", self.audit("-B"))

    def test_errors(self):
        self.makefile("all: a b c", "a: ; touch a", "b: ; cp a b", "c: ; false")
        output = self.audit(status=2)
        self.assertIn("    b: a\n", output)
        self.assertIn("the build failed, so the audit covers only what ran", output)
        self.assertIn("No rule to make target 'nothing'", self.audit("nothing", status=2))
        self.assertIn("does not go with -n", self.audit("-n", status=2))

    def test_signals_and_odd_programs_do_not_end_the_trace(self):
        def check(command):
            self.write("bare", "cp a b\n", mode=0o755)
            self.write("other", "b: ; cp a b\n")
            self.makefile("all: a b", "a: ; touch a", f"b: ; {command}")
            output = self.audit()
            self.assertIn("Race: 'b' (Makefile:3) reads a,", output)
            self.assertNotIn("untraced", output)
        self.each(["./bare", "sleep 600 & kill $$!; wait; cp a b", "trap 'cp a b' USR1; kill -USR1 $$$$",
                   "sleep 600 & kill -STOP $$!; kill -CONT $$!; kill -9 $$!; wait; cp a b",
                   "env -i LSAN_OPTIONS=detect_leaks=0 $(MAKE) -f other"], check)

    def test_setuid_program_runs_untraced(self):
        shutil.copy(shutil.which("grep"), self.root / "tool")
        (self.root / "tool").chmod(0o4755)
        self.makefile("out: tool ; ./tool TracerPid /proc/self/status > $@")
        self.assertRegex(self.audit(status=0), r"'out' \(Makefile:1\): \S+/tool runs with the rights of its owner")
        self.assertEqual(self.read("out").split(), ["TracerPid:", "0"])

    def test_call_that_is_not_followed_is_named(self):
        def check(case):
            command, call = case
            self.makefile(f"all: ; {command}")
            self.assertRegex(self.audit(status=0),
                             rf"'all' \(Makefile:1\): \S+ calls {call}\w*, which we do not follow")
        enter_ring = f"{sys.executable} -c 'import ctypes; ctypes.CDLL(None).syscall(426, -1, 0, 0, 0, 0, 0)'"
        self.each([("mkfifo pipe", "mknod"), (enter_ring, "io_uring_enter")], check)

    def test_launcher_with_the_name_of_a_compiler_gets_no_filter(self):
        shutil.copy(shutil.which("grep"), self.root / "gcc")
        self.makefile("all: ; ./gcc ^Seccomp /proc/self/status > audited")
        self.audit(status=None)
        self.assertEqual(self.read("audited"), self.call("grep", "^Seccomp", "/proc/self/status"))

    @needs("strace")
    def test_debugger_gets_its_process(self):
        self.makefile("out: ; strace -f -o $@ sh -c 'echo one | cat'")
        self.assertIn("'out' (Makefile:1): strace is a debugger", self.audit(status=0))
        self.assertIn("execve", self.read("out"))

    @needs("strace")
    def test_error_where_tracing_is_not_allowed(self):
        self.makefile("out: ; touch $@")
        output = self.call("strace", "-f", "-o", os.devnull, self.program, "--audit", status=2,
                           env={"LSAN_OPTIONS": "detect_leaks=0"})
        self.assertIn("--audit cannot trace commands here: ptrace: Operation not permitted", output)
        self.assertFalse(self.exists("out"))


if __name__ == "__main__":
    unittest.main()
