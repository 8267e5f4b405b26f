"""When a bare Ninja translates again, what it says, and what it remembers of the first call."""

import os
import shutil
import stat
import unittest

from support import NINJA, NO_WORK, TreeTest

REGENERATING = "regenerating build.ninja"


class Reasons(TreeTest):
    def test_no_op_runs_nothing(self):
        self.makefile("-include local.mk", "prog: $(patsubst %.c,%.o,$(wildcard *.c)) ; cat $^ > $@", "clean: ; rm *.o")
        self.touch("a.c")
        self.build()
        self.assertEqual(self.ninja(), NO_WORK)

    def test_unrelated_file_causes_no_translation(self):
        self.makefile("out: $(wildcard *.c) ; touch $@")
        self.build()
        self.touch("notes.txt")
        self.assertNotIn(REGENERATING, self.ninja())
        self.assertEqual(self.ninja(), NO_WORK)

    def test_reason_is_one_line_that_names_the_cause(self):
        def check(case):
            name, reason = case
            self.makefile("-include local.mk", "V := $(wildcard *.c) $(shell cat shelled) $(file <read)",
                          "all: x.out", "%.out: %.one ; touch $@", "%.out: %.two ; touch $@")
            self.touch("shelled", "read", "x.two")
            self.build()
            self.write(name, "all:\n")
            lines = [line for line in self.ninja().splitlines() if REGENERATING in line]
            self.assertEqual(len(lines), 1, lines)
            self.assertRegex(lines[0], reason)
            self.assertNotIn(REGENERATING, self.ninja())
        self.each([("Makefile", "Makefile has changed"), ("local.mk", "local.mk is new"), ("a.c", "a.c is new"),
                   ("shelled", r"\$\(shell\).*Makefile:2"), ("read", r"read|\$\(file\)"), ("x.one", "x.one is new")],
                  check)

    def test_reason_names_only_a_file_that_the_wildcard_matches(self):
        self.makefile("V := $(wildcard *)", "all:")
        self.build()
        self.touch(*(f".hidden{number}" for number in range(20)), "shown")
        self.assertIn("shown is new", self.ninja())

    def test_times_in_the_future_settle(self):
        def check(name):
            self.makefile("include inc/part.mk", "out: src ; cp $< $@")
            self.write("inc/part.mk")
            self.touch("src")
            self.translate()
            self.set_time(name, 3600)
            self.ninja()
            self.assertTrue(self.exists("out"))
            self.assertNotIn(REGENERATING, self.ninja())
            self.append("inc/part.mk", "other: ; touch $@")
            self.ninja()
            self.assertTrue(self.exists("other"))
        self.each(["Makefile", "inc/part.mk", "inc", ".", "src", "build.ninja", ".mk2ninja/verdict"], check)

    def test_makefile_made_from_a_future_template_does_not_hang(self):
        self.makefile("out: ; touch $@", "include gen.mk", "gen.mk: gen.in ; test -e $@ || cp $< $@")
        self.touch("gen.in")
        self.set_time("gen.in", 3600)
        self.build()
        self.assertTrue(self.exists("out"))

    def test_edit_during_a_build_is_noticed_by_the_next(self):
        self.makefile("first: ; echo '.DEFAULT_GOAL = second' >> Makefile; touch $@", "second: ; touch $@")
        self.build()
        self.ninja()
        self.assertTrue(self.exists("second"))

    def test_ninja_from_another_directory(self):
        self.makefile("one: ; touch $@")
        self.translate()
        self.makefile("two: one.in ; echo $? > $@")
        self.touch("one.in")
        self.ninja("-C", str(self.root), cwd="..")
        self.assertEqual(self.read("two"), "one.in\n")

    def test_ninja_under_another_name(self):
        self.makefile("V := $(shell echo run >> log; date +%N)", "out: ; echo $(V) > $@")
        self.translate()
        self.take_log()
        self.call(shutil.copy(NINJA, self.scratch / "builder"))
        self.assertEqual(self.take_log(), ["run"])


class ShellCalls(TreeTest):
    def test_each_call_runs_once_in_a_build(self):
        def check(case):
            line, goals = case
            self.makefile("A := $(shell echo a >> log)", "B := $(shell echo b >> log; cat value)",
                          "C := $(shell echo c >> log)", "all: native fallback", "native: ; echo $(B) > $@",
                          "fallback: value ; echo $? $(B) > $@", ".PHONY: debug", "debug: B = 0", "debug: all", line)
            self.write("value", "1")
            self.translate()
            self.assertEqual(self.take_log(), ["a", "b", "c"])
            for edit in (None, None, "value", "Makefile"):
                if edit:
                    self.append(edit, "" if edit == "Makefile" else "2")
                self.ninja(*goals)
                self.assertEqual(self.take_log(), ["a", "b", "c"], edit)
        self.each([("", []), ("", ["debug"]), ("all: ; @: $(shell date +%N)", []),
                   ("NOW := $(shell date +%N)\nall: ; @: $(NOW)", []),
                   ("G := $(MAKECMDGOALS)", []), ("G := $(MAKECMDGOALS)", ["debug"]),
                   ("G := $(MAKECMDGOALS)\n.PHONY: all", ["debug", "all"]),
                   ("-include v.mk\nv.mk: FORCE ; @test -e $@ || :\nFORCE:", [])], check)

    def test_info_is_printed_once_in_a_build(self):
        self.makefile("$(info hello)", "V := $(shell cat value)", "out: ; echo $(V) > $@")
        self.write("value", "1")
        self.translate()
        self.write("value", "2")
        self.assertEqual(self.ninja().count("hello"), 1)

    def test_stable_calls_wait_for_the_next_explicit_translation(self):
        self.makefile("V := $(shell echo probe >> log; cat value)", "out: src ; echo $(V) > $@")
        self.write("value", "1")
        self.touch("src")
        self.build("--stable-shell", "probe")
        self.assertEqual(self.take_log(), ["probe"])
        self.write("value", "2")
        self.assertEqual(self.ninja(), NO_WORK)
        self.append("Makefile", "# edited")
        self.touch("src")
        self.ninja()
        self.assertEqual((self.take_log(), self.read("out")), ([], "1\n"))
        self.touch("src")
        self.build("--stable-shell", "probe")
        self.assertEqual((self.take_log(), self.read("out")), (["probe"], "2\n"))

    def test_other_calls_still_run(self):
        self.makefile("V := $(shell echo probe >> log) $(shell echo other >> log)", "out: ; touch $@")
        self.translate("--stable-shell=probe")
        self.take_log()
        self.ninja()
        self.assertEqual(self.take_log(), ["other"])

    def test_stable_calls_hold_for_every_call_in_the_tree(self):
        self.makefile("X := $(shell echo probe >> log)", "out: ; touch $@", "print-%: ; @echo $($*)")
        self.build("--stable-shell=probe")
        self.ninja("V=1")
        self.ninja("print-V")
        self.execute("--saved")
        self.assertEqual(self.take_log(), ["probe"])

    def test_stable_calls_in_a_sub_make(self):
        self.makefile("all: ; $(MAKE) -C sub")
        self.makefile("V := $(shell echo probe >> ../log) $(shell echo other >> ../log)", "all:", name="sub/Makefile")
        for _ in range(2):
            self.build("--stable-shell=probe")
            self.assertEqual(self.take_log(), ["probe", "other"])
            self.ninja()
            self.assertEqual(self.take_log(), ["other"])


class SavedEnvironment(TreeTest):
    def test_variables_that_were_read_are_fixed_at_translation(self):
        self.makefile("all: native fallback sub", "native: ; echo $(CC) $(READ) [$(ABSENT)] $$CC > $@",
                      "fallback: ; echo $(CC) $(READ) [$(ABSENT)] $$CC $(shell :) > $@", "sub: ; $(MAKE) -f sub.mk")
        self.makefile("sub: ; echo $(CC) $(READ) [$(ABSENT)] $$CC > $@", name="sub.mk")
        self.translate(env={"CC": "first", "READ": "kept"})
        for environment in ({}, {"CC": "second", "READ": "other"}):
            self.append("Makefile", "# edited")
            self.ninja(env=environment)
            for name in ("native", "fallback", "sub"):
                self.assertEqual(self.read(name), "first kept [] first\n", name)
                self.remove(name)

    def test_compiler_reaches_a_sub_make_though_the_top_never_reads_it(self):
        self.makefile("all: ; $(MAKE) -f sub.mk")
        self.makefile("out: ; echo $(CC) $(CFLAGS) > $@", name="sub.mk")
        self.build(env={"CC": "first", "CFLAGS": "-O9"})
        self.assertEqual(self.read("out"), "first -O9\n")

    def test_a_new_translation_takes_the_new_environment(self):
        self.makefile("out: ; echo $(CC) > $@")
        self.translate(env={"CC": "first"})
        self.build()
        self.assertEqual(self.read("out"), "cc\n")

    def test_other_variables_come_from_the_build_and_are_never_stored(self):
        def check(line):
            self.makefile(line, "V := $(shell true)", "all: native fallback sub", "native: ; echo $$TOKEN > $@",
                          "fallback: ; echo $$TOKEN $(shell :) > $@", "sub: ; $(MAKE) inner",
                          "inner: ; echo $$TOKEN > $@")
            self.translate(env={"TOKEN": "hush-one"})
            self.append("Makefile", "# edited")
            self.ninja(env={"TOKEN": "hush-two"})
            self.assertEqual({self.read(name) for name in ("native", "fallback", "inner")}, {"hush-two\n"})
            stored = [*self.state_files(), self.root / "build.ninja"]
            self.assertEqual([path.name for path in stored if b"hush-" in path.read_bytes()], [])
        self.each(["", "export", ".EXPORT_ALL_VARIABLES:", "NAMES := $(.VARIABLES)", "export TOKEN",
                   "unused = $(TOKEN)"], check)

    def test_stored_values_are_for_the_owner_alone(self):
        self.makefile("export COPY := $(URL)", "all: out sub", "out: ; echo $(URL) > $@", "sub: ; $(MAKE) inner",
                      "inner:")
        self.translate(env={"URL": "hush"}, umask=0)
        self.ninja(umask=0)
        holders = [path for path in [*self.state_files(), self.root / "build.ninja"] if b"hush" in path.read_bytes()]
        self.assertTrue(holders)
        self.assertEqual({stat.S_IMODE(os.stat(path).st_mode) for path in holders}, {0o600})

    def test_awkward_values_stay_text(self):
        value = "a 'b' \"c\" `touch oops` \\n\nd; é"
        self.makefile("V := $(READ)", 'out: ; printf %s "$$READ" > $@')
        self.translate(env={"READ": value})
        self.append("Makefile", "# edited")
        self.ninja()
        self.assertEqual(self.read("out"), value)
        self.assertFalse(self.exists("oops"))

    def test_destdir_is_taken_when_installing(self):
        def check(lines):
            self.makefile("prog: ; touch $@", ".PHONY: install", *lines)
            self.build()
            for stage in ("one", "two"):
                self.ninja("install", env={"DESTDIR": f"{stage}/"})
                self.assertTrue(self.exists(f"{stage}/bin/prog"))
            self.assertFalse(self.exists("bin"))
            self.ninja("install")
            self.assertTrue(self.exists("bin/prog"))
        self.each([["install: prog ; install -D $< $(DESTDIR)bin/$<"],
                   ["install: prog ; install -D $< $${DESTDIR}bin/$<"],
                   ["DESTDIR ?=", "install: prog ; install -D $< $(DESTDIR)bin/$<"],
                   ["BIN := $(DESTDIR)bin", "install: $(BIN)/prog", "$(BIN)/prog: prog ; install -D $< $@"],
                   ["install: ; $(MAKE) inner", "inner: prog ; install -D $< $(DESTDIR)bin/$<"]], check)

    def test_destdir_when_install_is_the_goal_of_the_translation(self):
        def check(goals):
            self.makefile("prog: ; touch $@", ".PHONY: install", "install: prog ; install -D $< $(DESTDIR)bin/$<")
            self.translate("install")
            self.ninja(*goals, env={"DESTDIR": "stage/"})
            self.assertEqual((self.exists("stage/bin/prog"), self.exists("bin")), (True, False))
        self.each([[], ["install"]], check)

    def test_destdir_with_an_install_target_that_is_not_phony(self):
        self.makefile("prog: ; touch $@", "install: prog ; install -D $< $(DESTDIR)bin/$<")
        self.build()
        self.ninja("install", env={"DESTDIR": "stage/"})
        self.assertTrue(self.exists("stage/bin/prog"))


if __name__ == "__main__":
    unittest.main()
