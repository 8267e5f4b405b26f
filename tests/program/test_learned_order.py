"""The order that an audit has learned, in later builds; and the hint that leads to an audit."""

import re
import shutil
import unittest

from support import AWAIT, AWAIT_IDLE, NINJA, NINJA_FAILED, NO_WORK, TreeTest, needs

# `a` lets all else go first, so a build that does not wait for it fails.
RACY = ["all: a b", f"a: ; {AWAIT_IDLE}; echo a > a", "b: ; cp a b", "clean: ; rm -f a b"]
FORMAT_1 = "mk2ninja order 1\nwait\t.\ta\tb\ta\t./a\t./b\nend\n"


class OrderTest(TreeTest):
    def audit(self, *arguments, status=1):
        return self.call(self.program, "--audit", *arguments, status=status)

    def learn(self, *lines):
        self.makefile(*lines)
        self.audit()
        self.make("clean")

    def in_parallel(self, check):
        """Call `check` with each way to build in parallel."""
        ways = {"ninja": lambda *goals, **options: (self.translate(), self.ninja("-j4", *goals, **options))[1],
                "run": lambda *goals, **options: self.execute("-j4", *goals, **options),
                "shuffled": lambda *goals, **options: self.execute("-j4", "--shuffle=reverse", *goals, **options)}
        self.each(ways, lambda way: check(ways[way]))


class Keeping(OrderTest):
    def test_format_1_is_written_and_kept(self):
        self.learn(*RACY)
        self.assertEqual(self.read(".mk2ninja/order"), FORMAT_1)

        def check(build):
            self.makefile(*RACY)
            self.write(".mk2ninja/order", FORMAT_1)
            build()
            self.assertEqual(self.read("b"), "a\n")
        self.in_parallel(check)

    def test_target_is_judged_after_the_step_that_it_waits_for(self):
        def check(case):
            def check_build(build):
                self.makefile(".PHONY: all clean", "all: clean prog", f"clean: ; {AWAIT_IDLE}; rm -rf prog obj", *case)
                self.audit()
                for _ in range(2):
                    build()
                    self.assertEqual(self.read("prog"), "made\n")
            self.in_parallel(check_build)
        self.each([["prog: obj/a ; cp $< $@", "obj/a: | obj ; echo made > $@", "obj: ; mkdir $@"],
                   ["prog:: Makefile ; echo made > $@"], ["other prog &: ; echo made | tee other > prog"]], check)

    def test_bare_ninja_takes_in_an_audit_and_rebuilds_nothing(self):
        self.makefile(*RACY)
        self.translate()
        self.audit()
        before = self.modified("b")
        self.assertIn(".mk2ninja/order", self.ninja())
        self.touch("a")
        self.assertEqual(self.ninja(), NO_WORK)
        self.assertEqual(self.modified("b"), before)
        self.ninja("clean")
        shutil.copytree(self.root, self.root.with_name("copy"), symlinks=True)
        self.root = self.root.with_name("copy")
        self.ninja()
        self.assertEqual(self.read("b"), "a\n")

    def test_neither_target_brings_in_the_other(self):
        def check(build):
            self.learn("all: a b c", "only: c", "a b c: ; echo $@ >> log; touch $@", "clean: ; rm -f a b c log")
            for goal, made in (("b", "b"), ("only", "c")):
                build(goal)
                self.assertEqual(self.take_log(), [made])
        self.in_parallel(check)

    def test_recipes_never_overlap_whichever_are_asked_for(self):
        def check(build):
            self.learn("all: a b c", "ends: a c", "back: c a", f"a b c: ; echo $@ > t; {AWAIT_IDLE}; mv t $@",
                       "clean: ; rm -f a b c")
            for goal in ("ends", "back"):
                build(goal)
                self.assertEqual(self.read("a") + self.read("c"), "a\nc\n")
                self.make("clean")
        self.in_parallel(check)

    def test_prerequisites_of_the_later_target_do_not_wait(self):
        def check(build):
            self.write("await", AWAIT)
            self.learn("all: a b", "a: ; test ! -e meet || sh await p; touch a", "b: p ; cp a b", "p: ; touch p",
                       "clean: ; rm -f a b p")
            self.write("meet")
            build()
            self.assertTrue(self.exists("b"))
        self.in_parallel(check)

    def test_no_cycle_once_the_makefile_says_the_opposite(self):
        def check(build):
            self.learn(*RACY)
            self.makefile("all: x a", "x: b", "a: y ; cp b a", "y: b", "b: ; echo b > b")
            self.assertNotIn("ircular", build())
            self.assertEqual(self.read("a"), "b\n")
        self.in_parallel(check)

    def test_side_effect_is_looked_at_after_its_recipe(self):
        def check(build):
            self.write("in", "1")
            self.learn("all: a b", f"a: in ; {AWAIT_IDLE}; cp in side; touch a", "b: side ; cp side b",
                       "clean: ; rm -f a b side")
            for text in "12":
                self.write("in", text)
                build()
                self.assertEqual(self.read("b"), text)
            before = self.modified("b")
            build()
            self.assertEqual(self.modified("b"), before)
        self.in_parallel(check)

    def test_source_that_is_a_side_effect_gets_its_rule(self):
        def check(build):
            self.learn("all: gen x.z", f"gen: ; {AWAIT_IDLE}; echo x > x.x; touch gen", "%.y: %.x ; cp $< $@",
                       "%.z: %.y ; cp $< $@", "clean: ; rm -f gen x.*")
            build()
            self.assertEqual(self.read("x.z"), "x\n")
        self.in_parallel(check)

    def test_side_effect_is_found_by_directory_search(self):
        def check(build):
            for search, name, path in (("VPATH = d", "x", "d/x"), ("vpath %.h d", "x.h", "d/x.h"),
                                       ("", "-lside", "libside.a")):
                self.learn(search, "all: gen out", f"gen: ; {AWAIT_IDLE}; mkdir d; touch {path} gen",
                           f"out: {name} ; echo $^ > $@", f"clean: ; rm -rf d gen out {path}")
                build()
                self.assertEqual(self.read("out"), path + "\n")
                self.make("clean")
        self.in_parallel(check)

    def test_missing_file_does_not_wait_for_side_effects_that_come_after_it(self):
        def check(build):
            self.learn("all: a x.y c d", "a: ; touch a x.x", "%.y: %.x ; cp $< $@",
                       f"c: ; {AWAIT_IDLE}; cp x.y side; touch c", "d: ; cp side d",
                       "clean: ; rm -f a c d side x.*")
            build()
            self.assertTrue(self.exists("d"))
        self.in_parallel(check)

    def test_missing_file_that_nothing_makes_is_an_error(self):
        def check(way):
            self.learn("all: a b", "a: ; touch a side", "b: ; cp side b", "c: none", "clean: ; rm -f a b side")
            self.assertIn("No rule to make target 'none'", self.execute("-j4", way, "c", status=2))
        self.each(["-s", "--shuffle=reverse"], check)

    def test_other_targets_get_no_late_rule(self):
        def check(build):
            self.learn(*RACY)
            self.makefile(*RACY, "all: x.y", "x.y: gen", "gen: ; touch x.x", "%.y: %.x ; cp $< $@")
            build()
            self.assertTrue(self.exists("x.x"))
            self.assertFalse(self.exists("x.y"))
        self.in_parallel(check)

    def test_rule_with_two_targets_runs_once(self):
        def check(build):
            self.learn("all: a b", f"a b: ; {AWAIT_IDLE}; echo $@ >> log; touch a b", "clean: ; rm -f a b log")
            build()
            self.assertEqual(self.take_log(), ["a"])
        self.in_parallel(check)

    def test_holds_within_a_sub_make(self):
        def check(build):
            self.makefile(*RACY, name="sub/Makefile")
            self.learn("all clean: ; $(MAKE) -C sub $@")
            build()
            self.assertEqual(self.read("sub/b"), "a\n")
            self.assertIn("In sub: b has a learned order: after a, for sub/a\n", self.translate("--explain"))
        self.in_parallel(check)

    def test_shows_in_explain_and_graph(self):
        self.learn(*RACY)
        self.assertRegex(self.translate("--explain", "b"), r"b: native.*\n.*\n  learned order: after a, for a\n")
        self.assertIn('  "a" -> "b" [style=dashed, color=blue, label=learned];\n', self.translate("--graph"))

    def test_damaged_file_is_an_error_until_the_next_audit(self):
        self.makefile(*RACY)
        self.write(".mk2ninja/order", FORMAT_1.removesuffix("end\n"))
        for output in (self.execute(status=2), self.translate(status=2)):
            self.assertIn(".mk2ninja/order:3: *** the learned order is damaged", output)
        self.audit()
        self.assertEqual(self.read(".mk2ninja/order"), FORMAT_1)


class Renewal(OrderTest):
    def test_pair_goes_once_it_is_needless(self):
        def check(mended):
            self.learn(*RACY)
            self.makefile(*RACY[:2], mended)
            self.audit(status=0)
            self.assertFalse(self.exists(".mk2ninja/order"))
        self.each(["b: a ; cp a b", "b: ; touch b"], check)

    def test_pair_for_a_directory_that_clean_leaves(self):
        self.learn("all: dirs d/b", "dirs: ; mkdir -p d", "d/b: ; $(BEFORE) touch $@", "clean: ; rm -f d/b")
        for before, stays in (("", True), ("mkdir -p d;", False)):
            self.audit(f"BEFORE={before}", status=0)
            self.assertEqual(self.exists(".mk2ninja/order"), stays)
            self.make("clean")

    def test_pair_stays_if_the_audit_did_not_cover_it(self):
        self.makefile("out: ; touch $@", name="lib/Makefile")
        self.makefile("out: ; cp ../lib/out $@", name="app/Makefile")
        self.makefile("all: lib app gen use", "lib app: ; $(MAKE) -C $@", "gen: ; test -f x || touch x", "use: ; cat x",
                      "other: ; touch $@", ".PHONY: lib app gen use")
        self.audit()
        order = self.read(".mk2ninja/order")
        for goal in ("all", "other"):
            self.audit(goal, status=0)
            self.assertEqual(self.read(".mk2ninja/order"), order)


class Hint(OrderTest):
    def failing_build(self, *argv, status):
        """The output of a build that fails. The file `failed` appears once the build has dealt with the failure."""
        log = self.root.with_name("output")
        with log.open("w") as file:
            process = self.start(*argv, stdout=file)
        self.wait_until(lambda: re.search("FAILED|Waiting for unfinished", log.read_text())
                        or process.poll() is not None)
        self.write("failed")
        return self.finish(process, status, log=log)

    def fail_in_both_modes(self, lines, check):
        def play(mode):
            self.write("a.c", '#include "near.h"\n')
            self.write("near.h", '#include "gen.h"\n')
            self.write("await", AWAIT)
            self.makefile("LATE = sh await failed &&", *lines)
            if mode == "run":
                return check(self.failing_build(self.program, "--run", "-j4", status=2))
            self.translate()
            return check(self.failing_build(NINJA, "-j4", status=NINJA_FAILED))
        self.each(["run", "ninja"], play)

    @needs("cc")
    def test_names_the_audit(self):
        for missing, lines in [("gen.h", ["all: gen.h a.o", "gen.h: ; $(LATE) touch $@"]),
                               ("x", ["all: gen b", "gen: ; $(LATE) echo > x", "b: ; cat x > $@"]),
                               ("x", ["all: x b", "x: ; $(LATE) echo > x", "b: ; cat x $? > $@"]),
                               ("d", ["all: dirs d/b", "dirs: ; $(LATE) mkdir d", "d/b: ; echo > $@"])]:
            self.fail_in_both_modes(lines, lambda output, missing=missing: self.assertRegex(
                output, rf"hint: '{missing}' was missing.*mk2ninja --audit"))

    @needs("cc")
    def test_none_for_other_failures(self):
        for lines in (["all: x a.o", "x: ; touch $@"], ["all: x b", "x: ; touch $@", "b: ; cat typo > $@"],
                      ["b: ; false && touch $@ side"]):
            self.fail_in_both_modes(lines, lambda output: self.assertNotIn("--audit", output))
        self.makefile("all: b x", "x: ; touch $@", "b: ; cp x $@")
        self.assertNotIn("--audit", self.execute(status=2))


if __name__ == "__main__":
    unittest.main()
