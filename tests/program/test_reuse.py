"""Steps that would change nothing are skipped, and only those."""

import os
import re
import shutil
import unittest

from reuse_support import ReuseTest, needs_tracing
from support import NINJA_FAILED

LOOK = "all: ; @sh look.sh"

# What a script does, and then a command that must make it run again.
HIDDEN_INPUTS = [
    ("cat data/version", "echo 2 > data/version"),
    ("cat data/version", "touch -r data/version was; echo 2 > data/version; touch -r was data/version"),
    ("test -f data/deep/flag && echo on; :", "mkdir data/deep; touch data/deep/flag"),
    ("find data -type f | wc -l", "touch data/sub/new"),
    ("echo data/*", "touch data/new"),
    ("PATH=first:$PATH; uname", "mkdir first; printf '#!/bin/sh\\necho mine\\n' > first/uname; chmod +x first/uname"),
    ("echo '#include <opt.h>' | gcc -Idata -E - > /dev/null 2>&1 && echo yes; :", "touch data/opt.h"),
    ("cat link/version", "cp -a data other; echo 2 > other/version; ln -sfn other link"),
    ("test -x data/version && echo runs; :", "chmod +x data/version"),
    ("test data/version -nt look.sh && echo newer; :", "touch data/version"),
    ("ls -t look.sh data/version", "touch data/version"),
    ("name=$(mktemp); cat data/version > $name; cat $name; rm $name", "echo 2 > data/version"),
    ("cat data/version | grep 1 > /dev/null && echo one; :", "echo 2 > data/version"),
    ("cat data/version > /dev/stderr", "echo 2 > data/version"),
]


@needs_tracing
class Skipping(ReuseTest):
    def check_hidden_inputs(self, *makefile):
        def check(case):
            (script, change), mode = case
            self.write("data/version", "1\n")
            self.write("data/sub/keep")
            (self.root / "link").symlink_to("data")
            self.write("look.sh", script + "\n")
            self.makefile(*makefile)
            self.makefile(LOOK.replace("sh look", "cd .. && sh look"), name="sub/Makefile")
            before = self.warm_up(mode)
            self.assertEqual(self.watch(), (before, []))
            self.call("sh", "-ec", change)
            after, programs = self.watch()
            self.assertIn("sh", programs)
            self.assertNotEqual(after, before)
        # Each input is tried in one mode here. The scenarios try both.
        self.each(zip(HIDDEN_INPUTS, ["ninja", "run"] * len(HIDDEN_INPUTS)), check)

    def test_shell_call_is_skipped_until_what_it_read_changes(self):
        self.check_hidden_inputs("$(info $(shell sh look.sh))", "all:")

    def test_recipe_is_skipped_until_what_it_read_changes(self):
        self.check_hidden_inputs(LOOK)

    def test_sub_make_behind_a_shell_is_skipped_until_what_it_read_changes(self):
        self.check_hidden_inputs("all: ; @for d in sub; do $(MAKE) -s -C $$d; done")

    def test_any_variable_of_the_environment_counts(self):
        def check(mode):
            self.write("look.sh", "echo flavour=$FLAVOUR\n")
            self.makefile(LOOK)
            self.warm_up(mode)
            self.assertEqual(self.watch(env={"OLDPWD": "/", "SHLVL": "7", "_": "x"})[1], [])
            self.assertEqual(self.watch(env={"HYPERFINE_ITERATION": "3"})[1], [])
            self.assertIn("flavour=mint", self.watch(env={"FLAVOUR": "mint"})[0])
        self.in_each_mode(check)

    def test_status_and_both_streams_are_replayed(self):
        self.makefile("X := $(shell echo out; echo err >&2; exit 3)", "all:",
                      "\t@echo $(X) $(.SHELLSTATUS); echo e >&2", "\t-@exit 4")
        self.warm_up("run")
        output = self.call("sh", "-c", '"$0" --run 2> ../errors', self.program)
        self.assertEqual(output, "out 3\n")
        self.assertEqual(self.read("../errors"), "err\ne\nmk2ninja: [Makefile:4: all] Error 4 (ignored)\n")

    def test_file_rewritten_with_the_same_bytes_is_touched(self):
        def check(mode):
            self.makefile("out: same ; @echo out >> log; : > $@", "same: FORCE ; @cat data > $@", "FORCE:")
            self.write("data", "1\n")
            self.warm_up(mode)
            self.take_log()
            before = self.modified("same")
            self.assertNotIn("cat", self.watch()[1])
            self.assertGreater(self.modified("same"), before)
            self.assertEqual(self.take_log(), ["out"])
        self.in_each_mode(check)

    def test_temporary_file_still_gives_its_directory_a_new_time(self):
        self.makefile("all: probe ; @:", "probe: ; @echo x > d/tmp; rm d/tmp")
        self.write("d/keep")
        self.warm_up("run")
        before = self.modified("d")
        self.assertEqual(self.watch()[1], [])
        self.assertGreater(self.modified("d"), before)

    def test_commands_that_are_quiet_only_together_are_skipped_together(self):
        def check(mode):
            self.makefile("v.h: FORCE", "\t@cat v.in > new", "\t@cmp -s new $@ || cp new $@", "\t@rm new", "FORCE:")
            self.write("v.in", "1\n")
            self.warm_up(mode)
            self.assertEqual(self.watch()[1], [])
            self.write("v.in", "2\n")
            self.rebuild()
            self.assertEqual(self.read("v.h"), "2\n")
        self.in_each_mode(check)

    def test_after_an_edit_only_the_makes_above_it_run(self):
        def check(mode):
            self.makefile("all: ; @cd a && $(MAKE) -s && $(MAKE) -s -C ../b")
            self.makefile("X := $(shell uname)", "out: in ; cp in out", name="a/Makefile")
            self.makefile("X := $(shell pwd)$(info b was read)", "all: ; ls > /dev/null",
                          name="b/Makefile")
            self.write("a/in")
            self.warm_up(mode)
            self.touch("a/in")
            output, programs = self.watch()
            self.assertEqual(sorted(set(programs) - {"sh"}), ["cp", "mk2ninja-make"])
            self.assertIn("b was read", output)
        self.in_each_mode(check)

    def test_link_that_leads_to_a_sub_make_counts(self):
        self.makefile("all: ; @$(MAKE) -s -C now")
        for name in "ab":
            self.makefile(f"all: ; @echo in-{name}", name=f"{name}/Makefile")
        (self.root / "now").symlink_to("a")
        self.warm_up("run")
        self.call("ln", "-sfn", "b", "now")
        self.assertEqual(self.rebuild(), "in-b\n")

    def test_include_directory_that_arrives_counts(self):
        self.makefile("all: ; @$(MAKE) -s -I inc -f inner.mk")
        self.makefile("-include extra.mk", "all: ; @echo [$(X)]", name="inner.mk")
        self.warm_up("run")
        self.makefile("X = found", name="inc/extra.mk")
        self.assertEqual(self.rebuild(), "[found]\n")

    def test_recipes_are_skipped_only_under_the_default_goal(self):
        def check(mode):
            self.makefile("X := $(shell uname)", "all: ; @cat data", "check: all ; @$(MAKE) -s -C tests")
            self.makefile("all: ; @cmp ../data ../data", name="tests/Makefile")
            self.write("data")
            self.warm_up(mode)
            for _ in range(3):
                self.rebuild("check")
                self.rebuild("all")
            programs = self.watch("check")[1]
            self.assertLessEqual({"cat", "cmp"}, set(programs))
            self.assertNotIn("uname", programs)
            self.assertEqual(self.watch("all")[1], [])
        self.in_each_mode(check)

    def test_goal_of_the_translation_runs_when_it_is_named(self):
        self.makefile("all:", "check: ; @uname")
        self.warm_up("ninja", "check")
        self.assertEqual(self.watch()[1], [])
        self.assertEqual(self.watch("check")[1], ["uname"])

    def test_make_goes_on_in_a_directory_that_a_recipe_has_removed(self):
        self.makefile("all: ; @mkdir -p d; $(MAKE) -s -C d -f ../inner.mk")
        self.makefile("all:", "\t@rmdir ../d", "\t@uname", name="inner.mk")
        self.assertEqual(self.warm_up("run"), "Linux\n")

    def test_recording_happens_once(self):
        self.makefile("X := $(shell uname)", "Y := $(shell date +%s)", "all: ; @uname; echo >> log")
        self.warm_up("run")
        self.rebuild()
        self.assertNotIn("recorded", self.rebuild("--stats"))


@needs_tracing
class Options(ReuseTest):
    def test_no_reuse_reaches_every_step(self):
        def check(mode):
            self.makefile("X := $(shell uname)", "all: here ; @$(MAKE) -s -C sub", "here: ; @pwd")
            self.makefile("all: ; @id", name="sub/Makefile")
            self.warm_up(mode)
            self.assertLessEqual({"uname", "pwd", "id"}, set(self.watch(env={"MK2NINJA_REUSE": "off"})[1]))
            self.warm_up(mode, "--no-reuse")
            self.assertLessEqual({"uname", "pwd", "id"}, set(self.watch()[1]))
            self.assertIn("reuse is turned off", self.execute("--no-reuse", "--stats"))
        self.in_each_mode(check)

    def test_run_keeps_no_records_without_the_state_folder(self):
        self.makefile("all: ; @uname")
        for _ in range(3):
            output = self.execute("--stats")
        self.assertIn("there is no .mk2ninja/", output)
        self.assertEqual(os.listdir(self.root), ["Makefile"])

    def test_verify_runs_every_step_and_passes(self):
        def check(mode):
            self.makefile("X := $(shell uname)", "all: ; @cd sub && $(MAKE)")
            self.makefile("same: FORCE ; id > $@", "FORCE:", name="sub/Makefile")
            self.warm_up(mode, "--verify-reuse")
            self.assertIn("its record was being verified", self.steps())
        self.in_each_mode(check)

    def test_verify_fails_on_a_wrong_record(self):
        def check(case):
            makefile, mode = case
            self.makefile(*makefile)
            self.environment["OLDPWD"] = "/usr"  # It is taken on trust.
            self.warm_up(mode)
            status = 2 if mode == "run" else NINJA_FAILED
            output = self.rebuild(env={"OLDPWD": "/etc", "MK2NINJA_REUSE": "verify"}, status=status)
            self.assertRegex(output, r"--verify-reuse: the record of \S+ is wrong: its output is another")
        makefiles = [("X := $(shell printenv OLDPWD)", "all:"), ("all: ; @printenv OLDPWD",)]
        self.each([(makefile, mode) for makefile in makefiles for mode in ("ninja", "run")], check)

    def test_stats_of_a_translation_lists_its_own_steps(self):
        self.makefile("X := $(shell date)", "all:")
        for _ in range(3):
            output = self.translate("--stats")
        self.assertRegex(output, r"in this translation:\n.* Makefile:1: \$\(shell\): it reads the clock")

    def test_stats_lists_what_ran_by_cost_with_line_and_reason(self):
        def check(mode):
            self.makefile("X := $(shell date)", "all: quiet slow", "quiet: ; @uname", "slow: ; @sh slow.sh")
            self.write("slow.sh", "sleep 0.5\n")  # The last step costs most, so the list has to be sorted.
            self.warm_up(mode)
            rows = re.findall(r"(?m)^ *([\d.]+) ms  (.*)", self.steps())
            self.assertCountEqual([text for _, text in rows], [
                f"Makefile:4: slow: it runs {os.path.realpath(shutil.which('sleep'))}, which is no known tool",
                "Makefile:1: $(shell): it reads the clock (date)"])
            costs = [float(cost) for cost, _ in rows]
            self.assertEqual(costs, sorted(costs, reverse=True))
        self.in_each_mode(check)


@needs_tracing
class Records(ReuseTest):
    def setUp(self):
        super().setUp()
        self.makefile("X := $(shell cat data)", "all: ; @echo $(X); $(MAKE) -s -C sub")
        self.makefile("all: ; @cat ../data", name="sub/Makefile")
        self.write("data", "one\n")

    def records(self):
        return [path for path in self.state_files() if path.parent.name == "records"]

    def test_they_are_private_and_hold_no_value_of_the_environment(self):
        self.environment["TOKEN"] = "hunter2-secret"
        self.warm_up("run")
        self.assertGreaterEqual(len(self.records()), 4)
        for path in self.records():
            self.assertEqual(path.stat().st_mode & 0o077, 0)
        for path in self.state_files():
            self.assertNotIn(b"hunter2", path.read_bytes())

    def test_damaged_ones_are_made_again(self):
        for damage in (lambda data: data[:len(data) // 2], lambda data: data.replace(b"one", b"two"), lambda _: b""):
            self.warm_up("run")
            for path in self.records():
                path.write_bytes(damage(path.read_bytes()))
            self.assertEqual(self.rebuild(), "one\none\n")
        self.warm_up("run")
        self.assertEqual(self.watch()[1], [])

    def test_builds_at_the_same_time_agree(self):
        (self.root / ".mk2ninja").mkdir()
        for word in ("a", "b", "c"):
            self.write("data", word + "\n")
            for _ in range(3):
                for build in [self.start(self.program, "--run") for _ in range(3)]:
                    self.assertEqual(self.finish(build), f"{word}\n{word}\n")

    def test_old_records_and_snapshots_are_pruned(self):
        def check(mode):
            self.makefile("all: ; @$(MAKE) -s -f inner.mk")
            self.makefile("all: ; @uname", name="inner.mk")
            self.warm_up(mode)
            kept = [path for path in self.state_files() if path.parent.name in ("cache", "records")]
            for folder in ("cache", "records"):
                self.write(f".mk2ninja/{folder}/old")
                self.set_time(f".mk2ninja/{folder}/old", -40 * 24 * 3600)
            self.rebuild()
            self.assertEqual([path for path in self.state_files() if path.parent.name in ("cache", "records")], kept)
        self.in_each_mode(check)

    def test_the_oldest_go_when_the_folder_is_too_large(self):
        self.warm_up("run")
        for age, name in enumerate(("new", "older", "oldest"), 1):
            with open(self.root / ".mk2ninja/records" / name, "wb") as sparse:
                sparse.truncate(400 << 20)
            self.set_time(f".mk2ninja/records/{name}", -age * 3600)
        self.rebuild()
        self.assertEqual([self.exists(f".mk2ninja/records/{name}") for name in ("new", "older", "oldest")],
                         [True, True, False])


if __name__ == "__main__":
    unittest.main()
