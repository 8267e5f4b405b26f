"""--why, and what the history keeps."""

import re
import shutil
import unittest

from history_support import HistoryTest
from support import NINJA_FAILED, needs

DEEP = "prog, because lib/x.a, because lib/a.o, because lib/deep.h "


@needs("cc", "ar")
class Chains(HistoryTest):
    def groups(self):
        return sorted(re.sub(r" +[\d.]+ s ", "", line).strip() for line in self.why()[1:])

    def test_lead_through_a_sub_make_to_each_first_cause(self):
        def check():
            self.write_project()
            self.begin()
            self.assertEqual(self.why("prog"), ["prog was missing"])
            self.assertEqual(self.groups(), ["5 jobs 5 targets were missing, such as lib/a.o"])
            self.append("lib/deep.h", "int deep;")
            self.append("top.h", "int top;")
            self.again()
            self.again()  # A no-op is not the last build that did any work.
            self.assertEqual(self.why("prog"), [DEEP + "changed", "prog, because main.o, because top.h changed"])
            self.assertEqual(self.why("a.o", cwd="lib"), ["lib/a.o, because lib/deep.h changed"])
            self.assertEqual(self.why("a.o"), ["lib/a.o, because lib/deep.h changed"])
        self.in_each_mode(check)

    def test_jobs_are_counted_by_first_cause(self):
        def check():
            self.write_project()
            self.begin()
            self.append("lib/deep.h", "int deep;")
            self.touch("main.c")
            self.again()
            self.assertRegex(self.why()[0], r"^The last build that did any work ran 4 jobs in [\d.]+ s, on ")
            self.assertEqual(self.groups(), ["1 job main.c only got a new time", "3 jobs lib/deep.h changed"])
        self.in_each_mode(check)

    def test_a_header_only_got_a_new_time_even_after_a_first_build(self):
        def check():
            self.write_project()
            self.begin()
            self.touch("lib/deep.h", "top.h")
            self.again()
            self.assertEqual(self.why("prog"), [DEEP + "only got a new time",
                                                "prog, because main.o, because top.h only got a new time"])
            self.append("lib/deep.h", "int deep;")
            self.again()
            self.assertEqual(self.why("prog"), [DEEP + "changed"])
        self.in_each_mode(check)

    def test_an_answer_is_of_the_build_and_not_of_the_files_now(self):
        def check():
            self.write_project()
            self.begin()
            self.append("top.h", "int top;")
            self.again()
            self.append("main.c", "int later;")
            self.assertEqual(self.why("prog"), ["prog, because main.o, because top.h changed"])
            self.assertRegex(self.why("lib/b.o")[0], "^The last build that did any work has not remade lib/b.o. An ")
            self.assertEqual(self.why("lib/b.o")[1], "lib/b.o was missing")
            self.assertEqual(self.why("typo"),
                             ["typo was not remade by the last 2 builds that did any work, and there is no such file."])
        self.in_each_mode(check)

    def test_restored_recipes_have_their_causes_too(self):
        def check():
            self.write_project()
            self.begin("--cache")
            self.touch("lib/deep.h")
            self.assertRegex(self.again(), r"[1-9] recipes? restored")
            self.assertEqual(self.why("prog"), [DEEP + "only got a new time"])
        self.in_each_mode(check)


class Causes(HistoryTest):
    def play(self, rules, expected, edit=None, builds=1):
        """The rules are built at the top, and in a sub-make. `expected` has @ for their directory."""
        def check(folder):
            self.new_tree()
            if folder:
                self.makefile("all: ; $(MAKE) -C sub")
            self.makefile(*rules, name=folder + "Makefile")
            self.write(folder + "in", "first\n")
            self.begin()
            for _ in range(builds - 1):
                self.again()
            if edit:
                edit(folder)
            self.again()
            self.assertEqual(self.why(folder + "out"), [line.replace("@", folder) for line in expected])
        self.in_each_mode(lambda: [check(folder) for folder in ("", "sub/")])

    def edit_input(self, folder):
        self.append(folder + "in", "second")

    def test_forced_target(self):
        self.play(["out: stamp ; cp stamp out", "stamp: FORCE ; echo x >> $@", "FORCE:"],
                  ["@out, because @stamp is remade in every build, since it depends on FORCE"])

    def test_forced_recipe_that_writes_only_what_has_changed(self):
        self.play(["out: copy ; cp copy out", "copy: FORCE ; cmp -s in $@ || cp in $@", "FORCE:"],
                  ["@out, because @copy was remade by its recipe's own choice, as after a new command or version"],
                  self.edit_input, builds=2)

    def test_a_real_change_counts_before_force(self):
        self.play(["out: in FORCE ; $(if $(filter-out FORCE,$?),cp in out)", "FORCE:"],
                  ["@out, because @in changed"], self.edit_input)

    def test_recipe_that_makes_no_file(self):
        self.play(["out: never ; echo x >> out", "never: ; @echo never >> log"],
                  ["@out is remade in every build, since it depends on never",
                   "@out, because @never is remade in every build, since its recipe makes no such file"])

    def test_phony_header(self):
        self.play(["out: a.h ; echo x >> out", ".PHONY: a.h"],
                  ["@out is remade in every build, since it depends on a.h"])

    def test_removed_header(self):
        def remove(folder):
            self.remove(folder + "a.h")
        self.play(["out: a.h ; touch a.h; echo x >> out", "a.h:"], ["@out, because @a.h was removed"], remove)

    def test_recipe_that_leaves_its_target_old(self):
        self.play(["out: in ; echo x >> out; touch -d 2001-01-01 out"],
                  ["@out was missing", "@out is remade in every build, since its recipe leaves it older than @in"])

    def test_source_from_the_future(self):
        self.play(["out: in ; cp in out"],
                  ["@out, because @in has a time in the future, so what needs it is remade in every build"],
                  lambda folder: self.set_time(folder + "in", 3600))

    def test_intermediate_file(self):
        self.play(["out: mid ; cp mid out", "mid: in ; cp in mid", ".INTERMEDIATE: mid"],
                  ["@out, because @mid, because @in changed"], self.edit_input)

    def test_target_without_a_recipe(self):
        self.play([".PHONY: out group", "out: group", "group: copy", "copy: in ; cp in copy"],
                  ["@out, because @copy, because @in changed"], self.edit_input)

    def test_generated_header_with_the_same_content(self):
        self.play(["out: gen.h ; cp gen.h out", "gen.h: in ; echo same > $@"],
                  ["@out, because @gen.h, because @in changed", "@gen.h only got a new time from its recipe"],
                  self.edit_input)

    def test_file_that_a_recipe_writes_on_the_side(self):
        # The file must get a later time than the one at which the build began.
        later = "touch now; until test -n \"$$(find side -newer now)\"; do touch side; done"
        self.play(["out: side ; cp side out", "side: stamp ;", f"stamp: in ; touch side stamp; {later}"],
                  ["@out, because @stamp, because @in changed"], self.edit_input)


class Keeping(HistoryTest):
    def setUp(self):
        super().setUp()
        self.mode = "ninja"

    def history(self):
        return {path.name: path.stat().st_mtime_ns for path in (self.root / ".mk2ninja/history").iterdir()}

    def test_it_is_bounded_and_a_no_op_adds_nothing(self):
        self.makefile("out: in ; cp in out")
        self.write("in")
        self.begin()
        for _ in range(12):
            self.touch("in")
            self.again()
        self.again()
        before = self.history()
        self.assertEqual(len([name for name in before if name.startswith("build-")]), 10)
        self.assertLess(sum(path.stat().st_size for path in (self.root / ".mk2ninja/history").iterdir()), 100_000)
        self.again()
        self.execute()
        self.assertEqual(self.history(), before)

    def test_run_keeps_it_outside_a_tree_without_a_state_folder(self):
        self.makefile("out: ; env > out")
        self.execute()
        self.assertEqual(sorted(path.name for path in self.root.iterdir()), ["Makefile", "out"])
        self.assertNotIn("MK2NINJA", self.read("out"))
        self.assertEqual(self.why("out"), ["out was missing"])
        for _ in range(21):
            self.new_tree()
            self.makefile("out: ; touch out")
            self.execute()
        self.assertEqual(len(list((self.scratch / ".local/state/mk2ninja/history").iterdir())), 20)

    def test_a_build_in_a_subdirectory_belongs_to_the_tree(self):
        self.makefile("all: ; $(MAKE) -C sub")
        self.makefile("out: ; touch out", name="sub/Makefile")
        self.translate()
        self.assertIn("sub/out was missing", self.execute("--saved", "--stats", "--why=out", cwd="sub"))
        self.assertEqual(self.why("sub/out"), ["sub/out was missing"])
        self.translate("-C", "sub")  # Now it is a tree of its own.
        self.assertIn("build first", self.translate("--why", cwd="sub", status=2))

    def test_no_home_is_made_for_it(self):
        self.makefile("out: ; touch out")
        self.execute(env={"HOME": str(self.scratch / "nonexistent")})
        self.assertFalse((self.scratch / "nonexistent").exists())

    def test_without_a_build_there_is_a_clear_error(self):
        self.makefile("out: ; touch out")
        for words in (["--why"], ["--timeline", "t.json"]):
            self.assertIn("build first", self.translate(*words, status=2))
        self.assertEqual([path.name for path in self.root.iterdir()], ["Makefile"])

    def test_a_failed_build_is_kept(self):
        def check():
            self.makefile("all: ; $(MAKE) -C sub")
            self.makefile("out: in ; test ! -s in && touch out", name="sub/Makefile")
            self.write("sub/in")
            self.begin()
            self.write("sub/in", "bad")
            self.again(status=NINJA_FAILED)
            self.assertEqual(self.why("sub/out"), ["sub/out, because sub/in changed"])
            self.assertRegex(self.translate("--stats"), r"sub/Makefile:1: sub/out.* \(failed\)")
        self.in_each_mode(check)

    def test_damage_costs_only_the_answer(self):
        self.makefile("out: in ; cp in out")
        self.write("in")
        self.begin()
        for damage in (lambda old: old[:len(old) // 2], lambda old: old[::-1], lambda old: b"work -1\ncompile x\n"):
            for path in (self.root / ".mk2ninja/history").iterdir():
                path.write_bytes(damage(path.read_bytes()))
            self.translate("--why", status=(0, 2))
            self.append("in", "more")
            self.again()
            self.assertEqual(self.why("out"), ["out, because in changed"])
        shutil.rmtree(self.root / ".mk2ninja/history")
        self.append("in", "more")
        self.again()
        self.assertEqual(self.why("out"), ["out, because in changed"])


if __name__ == "__main__":
    unittest.main()
