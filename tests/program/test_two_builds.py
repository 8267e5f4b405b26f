"""A second Ninja in one tree, as an editor or a recipe starts it."""

import unittest

from support import AWAIT, NINJA, TreeTest


class TwoBuilds(TreeTest):
    def test_second_waits_and_says_so(self):
        self.write("await", AWAIT)
        self.makefile("M = saved", "all: ; @echo $(M) >> log; touch started; sh await go; echo ended >> log")
        self.translate()
        first = self.start(NINJA, "M=first")
        self.wait_until(lambda: self.exists("started"))
        second = self.start(NINJA)
        self.assertIn(f"waiting for the other ninja in this tree, process {first.pid}",
                      second.stdout.readline() + second.stdout.readline())
        self.touch("go")
        for build in (first, second):
            self.finish(build)
        self.assertEqual(self.take_log(), ["first", "ended", "saved", "ended"])

    def test_each_of_many_calls_has_its_own_variables(self):
        self.makefile("M = saved", "all: ; @echo got-$(M)")
        self.translate()
        values = ["saved", "a", "saved", "b", "c", "saved", "d", "e"] * 2
        builds = [self.start(NINJA, *([] if value == "saved" else [f"M={value}"])) for value in values]
        for value, build in zip(values, builds):
            self.assertRegex(self.finish(build), f"(?m)^got-{value}$")

    def test_recipes_may_start_ninja_in_their_own_tree(self):
        self.makefile("all: a b", f"a b: ; +@{NINJA} inner M=$@", "inner: ; @echo $(M) >> log")
        self.translate()
        self.ninja("-j2")
        self.assertEqual(sorted(self.take_log()), ["a", "b"])

    def test_killed_build_holds_nothing_up(self):
        self.write("await", AWAIT)
        self.makefile("all: ; @touch started; sh await go")
        self.translate()
        first = self.start(NINJA)
        self.wait_until(lambda: self.exists("started"))
        first.kill()
        first.wait()
        self.touch("go")
        self.assertNotIn("waiting", self.ninja())


if __name__ == "__main__":
    unittest.main()
