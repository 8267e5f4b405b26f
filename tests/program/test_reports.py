"""--explain, --graph and --compdb."""

import json
import os
import subprocess
import unittest

from support import NO_WORK, TreeTest, needs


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


class CompileDatabase(TreeTest):
    def entries(self):
        return {os.path.relpath(os.path.join(entry["directory"], entry["file"]), self.root): entry
                for entry in json.loads(self.read("compile_commands.json"))}

    def project(self, folder="."):
        self.makefile("CPPFLAGS = -Iinc -DTEXT='\"a b\"'", "all: $(patsubst %.c,%.o,$(wildcard *.c))",
                      name=f"{folder}/Makefile")
        self.write(f"{folder}/inc/a.h", "typedef const char *text;\n")
        self.write(f"{folder}/a.c", '#include "a.h"\ntext a = TEXT;\n')

    def recursive_project(self):
        self.makefile(".PHONY: all one two", "all: one two", "one: ; $(MAKE) -C one", "two: ; cd two && $(MAKE)")
        self.project("one")
        self.project("two")

    def test_flat_project_is_listed_without_compiling(self):
        self.project()
        self.translate("--compdb")
        self.assertEqual(self.entries()["a.c"]["arguments"], ["cc", "-Iinc", '-DTEXT="a b"', "-c", "-o", "a.o", "a.c"])
        self.assertFalse(self.exists("a.o"))

    def test_regeneration_keeps_it_current(self):
        self.project()
        self.build("--compdb")
        self.assertEqual(self.ninja(), NO_WORK)
        self.remove("a.c")
        self.write("b.c")
        self.append("Makefile", "CFLAGS = -O1")
        self.ninja()
        self.assertEqual(list(self.entries()), ["b.c"])
        self.assertIn("-O1", self.entries()["b.c"]["arguments"])
        self.remove("compile_commands.json")
        self.ninja()
        self.assertEqual(list(self.entries()), ["b.c"])

    def test_sub_makes_add_their_compiles_even_if_up_to_date(self):
        def check(build):
            self.recursive_project()
            self.make("-C", "one")
            build("--compdb", "-j2")
            self.assertCountEqual(self.entries(), ["one/a.c", "two/a.c"])
            self.assertEqual(self.entries()["two/a.c"]["directory"], str(self.root / "two"))
        self.in_both_modes(check)

    def test_entries_of_sub_makes_stay_current(self):
        self.recursive_project()
        self.build("--compdb")
        self.append("one/Makefile", "CFLAGS = -O1")
        os.rename(self.root / "two/a.c", self.root / "two/b.c")
        self.ninja()
        self.assertIn("-O1", self.entries()["one/a.c"]["arguments"])
        self.assertCountEqual(self.entries(), ["one/a.c", "two/b.c"])

    def test_fallback_edges_add_their_compiles_even_if_up_to_date(self):
        self.makefile("all: a.o b.o", "%.o: %.c ; $(CC) $(shell echo -DLATE) -c $< -o $@")
        self.touch("a.c", "b.c")
        self.make("a.o")
        self.build("--compdb")
        self.assertEqual({name: "-DLATE" in entry["arguments"] for name, entry in self.entries().items()},
                         {"a.c": False, "b.c": True})  # Only running the recipe may run its $(shell).

    def test_what_a_fallback_edge_added_outlives_regeneration(self):
        self.makefile("a.o: a.c ; $(CC) $(shell echo -DLATE) -c $< -o $@")
        self.touch("a.c")
        self.build("--compdb")
        self.append("Makefile", "# edited")
        self.ninja()
        self.assertIn("-DLATE", self.entries()["a.c"]["arguments"])

    def test_common_shapes_of_a_compile(self):
        def check(recipe):
            self.makefile(f"out: dir/a.c ; {recipe}")
            self.write("dir/a.c")
            self.translate("--compdb")
            self.assertEqual(list(self.entries()), ["dir/a.c"])
            self.assertEqual(self.entries()["dir/a.c"]["arguments"][:2], ["gcc", "-DX"])
        self.each(["@echo CC $<; gcc -DX -c $< -o $@", "ccache gcc -DX -c $< -o $@", "gcc -DX $< -o $@",
                   "mkdir -p $(@D) && LANG=C gcc -DX -c $< -o $@ 2> errors", "cd dir && gcc -DX -c a.c",
                   "gcc -DX \\\n\t  -c $< -o $@"], check)

    @needs("clangd")
    def test_clangd_understands_both_kinds_of_project(self):
        def check(case):
            write_project, source = case
            getattr(self, write_project)()
            self.build("--compdb")
            self.assertIn("All checks completed, 0 errors", self.call("clangd", f"--check={source}"))
        self.each([("project", "a.c"), ("recursive_project", "two/a.c")], check)


if __name__ == "__main__":
    unittest.main()
