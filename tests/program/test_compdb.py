"""--compdb: compile_commands.json."""

import json
import os
import stat
import unittest

from support import NO_WORK, TreeTest, needs

# A compiler that only logs its directory and its arguments. Calls run side by side, so each has a file of its own.
LOGGING_COMPILER = r"""#!/bin/sh
printf '%s\0' "$(pwd -P)" logcc "$@" >"$(mktemp "$HOME/call.XXXXXX")"
"""

LIBTOOL = r"""#!/bin/sh
for word; do
  shift
  case $word in --*|-static|-prefer-pic|-Xcompiler) ;; *) set -- "$@" "${word#-Wc,}" ;; esac
done
exec "$@"
"""


class DatabaseTest(TreeTest):
    def entries(self):
        return {os.path.relpath(os.path.join(entry["directory"], entry["file"]), self.root): entry
                for entry in json.loads(self.read("compile_commands.json"))}

    def project(self, folder="."):
        self.makefile(r'CPPFLAGS = -Iinc -DTEXT="\"a b\""', "all: $(patsubst %.c,%.o,$(wildcard *.c))",
                      name=f"{folder}/Makefile")
        self.write(f"{folder}/inc/a.h", "typedef const char *text;\n")
        self.write(f"{folder}/a.c", '#include "a.h"\ntext a = TEXT;\n')

    def recursive_project(self):
        self.makefile(".PHONY: all one two", "all: one two", "one: ; $(MAKE) -C one", "two: ; cd two && $(MAKE)")
        self.project("one")
        self.project("two")

    def install(self, name, script):
        path = self.scratch / "bin" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(script)
        path.chmod(0o755)
        self.environment["PATH"] = f"{path.parent}:{os.environ['PATH']}"

    def new_tree(self, name="tree"):
        super().new_tree(name)
        self.install("logcc", LOGGING_COMPILER)
        for call in self.scratch.glob("call.*"):
            call.unlink()

    def real_calls(self):
        calls = [call.read_text().split("\0")[:-1] for call in self.scratch.glob("call.*")]
        return sorted((call[0], call[1:]) for call in calls)

    def listed_calls(self):
        return sorted((entry["directory"], entry["arguments"])
                      for entry in json.loads(self.read("compile_commands.json")))

    def flags(self, source="a.c"):
        return [word for word in self.entries()[source]["arguments"] if word.startswith(("-D", "-I"))]

    def files(self):
        return sorted(str(path.relative_to(self.root)) for path in self.root.rglob("*")
                      if not {".mk2ninja", "build.ninja", "compile_commands.json"} & set(path.parts))


class Keeping(DatabaseTest):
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

    def first_output(self):
        return json.loads(self.read("compile_commands.json"))[0]["output"]

    def test_the_compile_of_the_default_goal_comes_first(self):
        self.makefile("z.o: a.c ; cc -c a.c -o $@", "debug.o: a.c ; cc -g -c a.c -o $@", "a.s: a.c ; cc -S a.c")
        self.touch("a.c")
        self.translate("--compdb")
        self.assertEqual((self.first_output(), len(self.listed_calls())), ("z.o", 3))

    def test_the_newer_output_of_a_sub_make_comes_first(self):
        self.makefile("all: ; $(MAKE) -f sub.mk")
        self.touch("a.c")
        for output in "b.o", "c.o", "a.o":
            self.makefile(f"{output}: a.c ; logcc -c a.c -o $@", name="sub.mk")
            self.translate("--compdb")
            self.assertEqual(self.first_output(), output)

    def test_a_removed_rule_loses_its_entry_beside_a_sub_make(self):
        self.touch("a.c", "b.c")
        for name in "a", "b":
            self.makefile(f"all: {name}.o", "other: ; $(MAKE) -C other")
            self.translate("--compdb")
            self.assertEqual(list(self.entries()), [f"{name}.c"])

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
            self.translate("--compdb")
            self.assertIn("All checks completed, 0 errors", self.call("clangd", f"--check={source}"))
        self.each([("project", "a.c"), ("recursive_project", "two/a.c")], check)


class Arguments(DatabaseTest):
    def one_recipe(self, recipe, *more):
        self.makefile(*more, "a.o: a.c", f"\t{recipe}")
        self.touch("a.c", "b.c")
        self.write("d/a.c")
        self.write("flags", "#!/bin/sh\necho ran >>log; echo -DONE -DTWO\n", mode=0o755)

    def test_they_are_exact_before_a_build(self):
        self.install("pkg-config", "#!/bin/sh\necho -I/lib/one -DTWO\n")
        self.install("libtool", LIBTOOL)
        self.environment["LIVE"] = "-DA  -DB"

        def check(recipe):
            self.one_recipe(recipe, "export OWN = -DOWN")
            files = self.files()
            self.translate("--compdb")
            self.assertEqual((self.real_calls(), self.files()), ([], files))
            listed = self.listed_calls()
            self.ninja()
            self.assertTrue(listed)
            self.assertEqual(listed, self.real_calls())
            self.assertEqual(self.listed_calls(), listed)
        self.each([r'logcc -DDIR="\"/x\"" -DQ=\"a\ b\" -DS="\\n\n\$$" ' + r"""'-DT="\"' "" -c a.c""",
                   "logcc -c a.c >out 2>&1 </dev/null", "2>>errors logcc -DN=2 -c a.c >| out -DLAST",
                   "logcc -c a.c # -DCOMMENT", "logcc -I ~/inc -I~/not '~' -c a.c",
                   'logcc $$LIVE "$$LIVE" $${OWN} $${NONE:--DELSE} -DN=$$((1 + 2)) -c a.c',
                   "logcc `pkg-config --cflags x` -I$$(pwd)/inc -c `test -f a.c || echo src/`a.c",
                   "x=-DX; logcc $$x -c a.c", "c=logcc; $$c -c a.c", "logcc -S a.c", "logcc -x c -c flags",
                   "(cd d && logcc -c a.c); logcc -c b.c", "cd ./d/../d; exec logcc -c a.c",
                   "for f in *.c; do logcc -c $$f -o $${f%.c}.o || exit; done",
                   "if test -f b.c; then logcc -DYES -c a.c; else logcc -DNO -c a.c; fi",
                   "case x in y) logcc -DY -c a.c;; x|z) logcc -DX -c a.c;; esac",
                   "logcc -DFIRST -c a.c || logcc -DSECOND -c a.c", "timeout 100 logcc -c a.c",
                   "libtool --tag=CC --mode=compile logcc -static -Wc,-DW -Xcompiler -DX -c a.c -o a.lo"], check)

    def test_what_only_the_recipe_can_tell_is_there_after_a_build(self):
        def check(case):
            mode, line = case
            self.one_recipe(line)
            if mode == "sub-make":
                os.rename(self.root / "Makefile", self.root / "sub.mk")
                self.makefile("all: ; $(MAKE) -f sub.mk")
            self.translate("--compdb")
            self.assertEqual(self.take_log(), [])
            self.assertNotRegex(self.read("compile_commands.json"), r"[`$@]|flags")
            output = self.execute("--compdb") if mode == "run" else self.ninja()
            self.assertNotIn("note-compile", output)
            self.assertEqual(self.take_log(), ["ran"])
            self.assertEqual(self.listed_calls(), self.real_calls())
            self.translate("--compdb")
            self.assertEqual(self.listed_calls(), self.real_calls())
        self.each([(mode, line) for mode in ("ninja", "run", "sub-make") for line in (
            "logcc `./flags` -c a.c", "x=$$(./flags); A=1 logcc $$x -c a.c -o `echo $$x | tr -d ' -'`.o",
            "./flags >made && mkdir e && cd e && logcc `cat ../made` -c ../a.c")], check)

    def test_noting_a_compile_does_not_change_it(self):
        def check(shell):
            self.install("showcc", '#!/bin/sh\necho "$A $* $(cat)" >>log; exit 3\n')
            self.one_recipe("A=1 showcc $$HOME -c a.c <in; echo $$? $${A-unset} >>log; "
                            "gcc() { echo function >>log; }; gcc -c $$HOME/a.c", f"SHELL = {shell}")
            self.write("in", "input")
            self.make()
            expected = self.take_log()
            self.build("--compdb")
            self.assertEqual(self.take_log(), expected)
        self.each(["/bin/sh", "/bin/bash", "/usr/bin/env bash"], check)

    def test_each_source_of_one_call_has_an_entry(self):
        def check(recipe):
            self.one_recipe(recipe)
            self.build("--compdb")
            self.assertCountEqual(self.entries(), ["a.c", "b.c"])
            self.assertEqual(self.listed_calls(), 2 * self.real_calls())
        self.each(["logcc -c a.c b.c", "logcc -o prog a.c b.c -include d/a.c", "logcc -c *.c",
                   "logcc -c $(wildcard *.c)"], check)

    def test_one_question_serves_all_objects_of_a_rule(self):
        self.install("pkg-config", "#!/bin/sh\necho asked >>log; echo -DX\n")
        self.makefile("all: a.o b.o", "%.o: %.c ; @echo CC $@; logcc `pkg-config --cflags x` -c $< && touch $@")
        self.touch("a.c", "b.c")
        self.translate("--compdb")
        self.assertEqual(self.take_log(), ["asked"])
        self.assertEqual([call[1][1:] for call in self.listed_calls()], [["-DX", "-c", "a.c"], ["-DX", "-c", "b.c"]])

    def test_a_guess_follows_the_makefile(self):
        self.one_recipe("logcc $(X) `./flags` -c a.c")
        self.translate("--compdb", "X=-DOLD")
        self.translate("--compdb", "X=-DNEW")
        self.assertEqual(self.flags(), ["-DNEW"])

    def test_an_object_that_is_up_to_date_is_resolved_too(self):
        self.one_recipe("logcc `echo -DX` -c a.c")
        self.touch("a.o")
        self.execute("--compdb")
        self.assertEqual((self.flags(), self.real_calls()), (["-DX"], []))


class SubMakes(DatabaseTest):
    def sub(self, folder, *lines):
        self.makefile(*lines, "CC = logcc", "all: a.o", name=f"{folder}/Makefile")
        self.write(f"{folder}/a.c")

    def list_only(self):
        """Translate, which must run no compiler and change no file. Return the warnings."""
        files = self.files()
        output = self.translate("--compdb")
        self.assertEqual((self.real_calls(), self.files()), ([], files))
        return output.splitlines()[:-1]

    def test_they_are_listed_with_nothing_run(self):
        def check(recipe):
            self.makefile("export CPPFLAGS = -DTOP", f"all: ; {recipe}")
            self.makefile("all: ; @touch stamp; $(MAKE) -C deep CFLAGS=-DMIDDLE", name="sub/Makefile")
            self.sub("sub/deep")
            self.assertEqual(self.list_only(), [])
            self.assertCountEqual(self.flags("sub/deep/a.c"), ["-DMIDDLE", "-DTOP"])
        self.each(["$(MAKE) -C sub && touch stamp", "./configure >out && cd sub && ${MAKE} -j2 2>errors | tee log",
                   "make -C sub", 'env -i PATH="$$PATH" CPPFLAGS=-DTOP $(MAKE) -C sub', "+cd sub; exec make",
                   "rm -rf sub; echo `touch one` $$(echo $$(touch two)) $${x:-`touch three`}; $(MAKE) -C sub",
                   "sed -i s/a/b/ Makefile; sed 'w copy' Makefile; find . -delete; $(MAKE) -C sub",
                   "go() { touch made; $(MAKE) -C $$1; }; go sub",
                   "t=`echo all-r | sed s/-r//`; for d in sub; do case $$d in .) ;; *) "
                   '(CDPATH=: && cd $$d && $(MAKE) $$t) || eval "exit 1";; esac; done'], check)

    def test_what_is_listed_is_what_the_build_runs(self):
        self.makefile("all: ; $(MAKE) -C one && $(MAKE) -C two 'CFLAGS=-DQ=\\\"x\\\"'")
        self.sub("one", "CFLAGS = `echo -DX`", "all: made.o", "made.c: ; touch $@")
        self.sub("two")
        self.list_only()
        listed = self.listed_calls()
        self.ninja()
        self.assertEqual(listed, self.real_calls())

    def test_it_says_which_cannot_be_read(self):
        def check(case):
            prepare, reason = case
            self.makefile("all: ; $(MAKE) -C late && $(MAKE) -C good")
            self.sub("good")
            prepare()
            self.assertEqual(self.list_only(),
                             [f"mk2ninja: cannot list all compiles of 'late' before a build: {reason}"])
            self.assertEqual(list(self.entries()), ["good/a.c"])
        self.each([(lambda: None, "the directory is not there yet"),
                   (lambda: self.write("late/configure"), "it has no makefile yet"),
                   (lambda: self.sub("late", "include made.mk", "made.mk: ; touch $@"), "'made.mk' is not there yet"),
                   (lambda: self.sub("late", "$(error not yet)"), "Makefile:1: not yet")], check)

    def test_it_says_where_it_cannot_follow(self):
        def check(recipe):
            self.makefile(f"all: ; {recipe}")
            self.sub("sub")
            [warning] = self.list_only()
            self.assertIn("before a build", warning)
        self.each(["mkdir new && cd new && $(MAKE) -f ../sub/Makefile", "./script $(MAKE)",
                   "$(MAKE) -C sub; sh -c 'cd other;make'", "$(MAKE) -C `./where`",
                   "until test -f done; do touch done; $(MAKE) -C sub; done", "$(MAKE) -C sub missing",
                   "./list | while read d; do $(MAKE) -C $$d; done", "$(MAKE) N=x$(N)"], check)

    def test_a_make_of_the_projects_own_is_not_run(self):
        self.makefile("MAKE = ./own", "all: ; mkdir -p build/make", "\t$(MAKE) -C sub")
        self.write("own", "#!/bin/sh\ntouch ran\n", mode=0o755)
        self.assertRegex("".join(self.list_only()), r"only a build can tell how Makefile:3 calls make$")

    def test_it_works_without_the_link_that_stands_for_make(self):
        self.use_own_copy_of_program()
        os.remove(f"{self.program}-make")
        self.makefile("all: ; $(MAKE) -C sub")
        self.sub("sub")
        self.assertEqual((self.list_only(), list(self.entries())), ([], ["sub/a.c"]))

    def test_the_build_adds_those_that_could_not_be_read(self):
        self.makefile("all: ; cp sub/Makefile.in sub/Makefile && $(MAKE) -C sub")
        self.sub("sub")
        os.rename(self.root / "sub/Makefile", self.root / "sub/Makefile.in")
        self.assertEqual(len(self.list_only()), 1)
        self.ninja()
        self.assertEqual(list(self.entries()), ["sub/a.c"])

    def test_missing_depfiles_are_no_obstacle(self):
        self.makefile("all: ; $(MAKE) -C sub")
        self.sub("sub", "include a.d", "%.d: %.c ; $(CC) -MM $< >$@")
        self.assertEqual(self.list_only(), [])
        self.assertEqual(list(self.entries()), ["sub/a.c"])

    def test_a_make_that_calls_itself_is_listed_once(self):
        self.sub(".", "all: ; test -f stamp || { touch stamp; $(MAKE); $(MAKE); }")
        self.assertEqual(self.list_only(), [])
        self.assertEqual(list(self.entries()), ["a.c"])


class Substitutions(DatabaseTest):
    def test_compile_whose_output_is_captured(self):
        def check(recipe):
            self.makefile(f"a.o: a.c ; {recipe}")
            self.write("flags", "#!/bin/sh\necho -DLATE\n", mode=0o755)
            self.touch("a.c")
            self.translate("--compdb")
            self.assertEqual(self.flags(), ["-DA"])
            self.ninja()
            self.assertEqual(self.flags(), ["-DA", "-DLATE"] if "flags" in recipe else ["-DA"])
        self.each(["echo `logcc -DA -c a.c`", "x=$$(echo $$(logcc -DA -c a.c))",
                   "x=$$(logcc -DA `./flags` -c a.c 2>&1)"], check)


class Privacy(DatabaseTest):
    def is_private(self):
        return stat.S_IMODE((self.root / "compile_commands.json").stat().st_mode) == 0o600

    def setUp(self):
        super().setUp()
        self.addCleanup(os.umask, os.umask(0o022))

    def test_a_saved_value_makes_it_private(self):
        def check(value):
            self.makefile("a.o: a.c ; logcc $(SAVED) -c a.c")
            self.touch("a.c")
            self.translate("--compdb")
            self.assertFalse(self.is_private())
            self.translate("--compdb", env={"SAVED": value})
            self.assertTrue(self.is_private())
            self.translate("--compdb")
            self.assertFalse(self.is_private())
        self.each(["-DKEY=secret", "-DA -DB", r'-DKEY="\"se\\cret\""'], check)

    def test_a_saved_value_that_does_not_show_leaves_it_shared(self):
        self.makefile("a.o: a.c ; logcc -c a.c", "upload: ; echo $(SAVED)")
        self.touch("a.c")
        self.translate("--compdb", env={"SAVED": "secret"})
        self.assertFalse(self.is_private())

    def test_it_turns_private_when_the_build_adds_the_value(self):
        def check(recipe):
            self.makefile("export COPY := $(SAVED)", f"all: ; {recipe}")
            self.makefile("a.o: ; logcc -D$(COPY) -c a.c", name="late.in")
            self.write("flags", "#!/bin/sh\necho -D$COPY\n", mode=0o755)
            self.touch("a.c")
            self.translate("--compdb", env={"SAVED": "secret"})
            self.assertFalse(self.is_private())
            self.ninja()
            self.assertEqual((self.flags(), self.is_private()), (["-Dsecret"], True))
        self.each(["cp late.in late.mk; $(MAKE) -f late.mk", "logcc `./flags` -c a.c"], check)


if __name__ == "__main__":
    unittest.main()
