"""--explain and --graph."""

import os
import subprocess
import unittest

from support import TreeTest


class ExplainAndGraph(TreeTest):
    def setUp(self):
        super().setUp()
        self.makefile("all: plain list | dir", "plain: src", "\tcp $< $@", "list: src", "\techo $? > $@",
                      "dir: ; mkdir $@", "sub: ; $(MAKE) -C sub", "now: ; echo $(shell touch effect)",
                      'q"uote: src ; :')
        self.touch("src")

    def test_native_target(self):
        self.assertRegex(self.translate("--explain", "plain"), r"(?s)\Aplain: native.*Makefile:2.*cp src plain\n\Z")

    def test_fallback_targets_say_why(self):
        for target, why, line in [("list", "$?", 4), ("sub", "make", 7), ("now", "$(shell)", 8)]:
            verdict, rule, _ = self.translate(f"--explain={target}").splitlines()
            self.assertTrue(verdict.startswith(f"{target}: fallback"), verdict)
            self.assertIn(why, verdict)
            self.assertIn(f"Makefile:{line}", rule)

    def test_without_a_target_it_covers_every_recipe(self):
        lines = self.translate("--explain").splitlines()
        self.assertCountEqual([line.partition(":")[0] for line in lines if not line.startswith(" ")],
                              ["plain", "list", "dir", "sub", "now", 'q"uote'])

    def test_reports_write_nothing(self):
        self.translate("--explain")
        self.translate("--graph")
        self.assertCountEqual(os.listdir(self.root), ["Makefile", "src"])

    def test_graph_marks_fallback_edges(self):
        text = self.translate("--graph")
        self.assertRegex(text, r"(?s)\Adigraph .*}\n\Z")
        self.assertRegex(text, r'"list" \[.*fallback')
        self.assertNotRegex(text, r'"plain" \[.*fallback')
        self.assertRegex(text, r'"dir" -> "all" .*dashed')
        self.assertNotIn('"sub"', text)

    def test_graph_of_one_target(self):
        text = self.translate("--graph", 'q"uote')
        self.assertIn(r'"src" -> "q\"uote"', text)
        self.assertNotIn('"all"', text)

    def test_graph_is_not_mixed_with_what_the_makefile_prints(self):
        self.append("Makefile", "$(info Building for Linux)")
        process = self.start(self.program, "--graph", stderr=subprocess.DEVNULL)
        self.assertRegex(self.finish(process), r"\Adigraph ")


if __name__ == "__main__":
    unittest.main()
