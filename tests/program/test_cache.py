"""--cache restores what a recipe has made before, and only that."""

import os
import re
import shutil
import sys
import time
import unittest

from cache_support import SUMMARY, CacheTest
from support import CHECKOUT, NINJA, needs


class Restoring(CacheTest):
    def test_recipes_of_the_scenarios_are_restored(self):
        expected = {
            "there-and-back": [0, 0, 2, 0, 3, 0],
            "clean-mends-an-unlisted-input": [0, 0, 1, 1, 0],
            "new-header-hides-an-old-one": [0, 1, 0],
            "prerequisite-only-stands-for-the-real-file": [0, 0, 2, 2],
            "archive-is-updated-in-place": [0, 0, 0, 1],
            "recipe-appends-to-a-log": [0, 0, 0],
            "generator-of-the-tree-changes": [0, 0, 0, 2],
            "modes-links-and-removals-come-back": [0, 1],
            "restored-file-is-edited-by-hand": [0, 1, 1],
            "unchanged-header-keeps-its-time": [0, 0, 0, 0],  # It changes nothing, so it gets a record.
            "script-reads-a-variable": [0, 0, 0],
        }
        text = (CHECKOUT / "compat-suite/scenarios/cache.txt").read_text()
        scenarios = dict(part.split("\n", 1) for part in text.split("=== ")[1:])
        self.assertEqual(list(expected), list(scenarios))
        for name, steps in scenarios.items():
            with self.subTest(name):
                self.in_each_mode(lambda: self.assertEqual(self.play(steps), expected[name]))

    def play(self, steps):
        restored = []
        for kind, first, rest in re.findall(r"^(---|\$) (.*)\n((?:(?!--- |\$ ).*\n)*)", steps, re.MULTILINE):
            if kind == "---":
                self.write(first, rest)
            elif first.startswith("build"):
                restored.append(self.run_build(*first.split()[1:])[0])
            elif first.startswith("export"):
                self.environment.update([first.split()[1].split("=")])
            else:
                self.call("sh", "-c", first)
        return restored

    def test_modes_links_removals_and_directories(self):
        self.makefile("lib.so: in ; rm -f old; install -m 750 in lib.so.1; ln -sf lib.so.1 $@; ln lib.so.1 hard; "
                      "mkdir -p a/b; mkdir -m 700 a/c; echo deep > a/b/f; rm -r gone; mv moved there")

        def prepare():
            for name in ("in", "old", "gone/sub/file", "moved"):
                self.write(name, name)
            self.set_time("moved", -1000)
        prepare()
        self.run_build()
        prepare()
        time = self.modified("moved")
        self.assertEqual(self.build_again("lib.so", "lib.so.1", "hard", "a", "there"), (1, 0))
        self.assertEqual(self.call("stat", "-c", "%a %h %N", "lib.so.1", "lib.so", "hard", "a/c").split("\n")[:3],
                         ["750 2 'lib.so.1'", "777 1 'lib.so' -> 'lib.so.1'", "750 2 'hard'"])
        self.assertEqual((self.root / "a/c").stat().st_mode & 0o777, 0o700)
        self.assertEqual((self.read("a/b/f"), self.read("there"), self.modified("there")), ("deep\n", "moved", time))
        self.assertFalse(self.exists("old") or self.exists("gone") or self.exists("moved"))

    def test_files_are_new_and_keep_their_order(self):
        self.makefile("z: a.c ; cp a.c y; cc -c a.c; cp a.c z")
        self.write("a.c")
        self.run_build()
        self.touch("a.c")
        self.assertEqual(self.run_build(), (1, 0))
        times = [self.modified(name) for name in ("a.c", "y", "a.o", "z")]
        self.assertEqual(times, sorted(times))
        self.assertLess(times[0], times[1])

    def test_file_written_in_place_leaves_its_directory_alone(self):
        self.makefile("dir/out: in ; cat in > $@")
        self.write("in", "text")
        self.write("dir/other")
        self.run_build()
        self.touch("in")
        time = self.modified("dir")
        self.assertEqual(self.run_build(), (1, 0))
        self.assertEqual(self.modified("dir"), time)

    def test_directory_that_is_made_again_touches_the_one_above(self):
        self.makefile("stamp: ; rmdir above/dir; mkdir above/dir; echo > stamp")
        self.call("mkdir", "-p", "above/dir")
        self.run_build()
        self.set_time("above", -1000)
        self.assertEqual(self.build_again("stamp"), (1, 0))
        self.assertGreater(self.modified("above"), self.modified("Makefile"))

    def test_output_comes_back_on_both_streams(self):
        self.makefile("out: ; @echo said; echo warned >&2; touch out")
        self.run_build()
        self.remove("out")
        process = self.start(*self.command, stderr=-1)
        out, err = process.communicate()
        self.assertEqual(out, "said\n")
        self.assertRegex(err, "^warned\nmk2ninja: 1 recipe restored")

    def test_sub_makes_count_in_the_last_line(self):
        def check():
            self.makefile("all: top ; $(MAKE) -C sub", "top: ; echo top > $@")
            self.makefile("all: a b", "a b: ; echo $@ > $@", name="sub/Makefile")
            self.assertEqual(self.run_build(), (0, 3))
            self.assertEqual(self.build_again("top", "sub/a", "sub/b"), (3, 0))
            self.assertTrue(SUMMARY.fullmatch(self.output.splitlines(keepends=True)[-1]), self.output)
        self.in_each_mode(check)

    def test_recipe_of_which_one_line_runs(self):
        self.makefile("out:", "\tdate > log", "\techo > out")
        self.run_build()
        self.build_again("out")
        self.assertIn("; 1 ran, 1 of them only in part\n", self.output)

    @needs("cmake")
    def test_link_script_of_cmake(self):
        self.makefile("p: a.c ; cmake -E cmake_link_script link.txt --verbose=")
        self.write("a.c", "int main(void) { return V; }")
        self.write("link.txt", "cc -DV=1 a.c -o p\n")
        self.run_build()
        self.assertEqual(self.build_again("p"), (1, 0), self.misses())
        self.write("link.txt", "cc -DV=2 a.c -o p\n")
        self.build_again("p")
        self.call("./p", status=2)

    def test_phony_recipe_that_does_the_work(self):
        self.makefile(".PHONY: all", "all: ; cc -c a.c; ar rcD lib.a a.o")
        self.write("a.c", "int a;")
        self.run_build()
        self.assertEqual(self.build_again("a.o", "lib.a"), (1, 0))
        self.assertTrue(self.exists("lib.a"))

    def test_number_of_jobs_and_terminal_make_no_difference(self):
        self.makefile("a.o: a.c ; cc -c a.c")
        self.write("a.c")
        self.run_build("-j2", env={"WINDOWID": "1"})
        self.remove("a.o")
        self.assertEqual(self.run_build("-j3", env={"WINDOWID": "2"}), (1, 0))

    def test_split_debug_information(self):
        self.makefile("a.o: ; cc -g -gsplit-dwarf -c a.c")
        self.write("a.c", "int a;")
        self.run_build()
        made = (self.root / "a.dwo").read_bytes()
        self.assertEqual(self.build_again("a.o", "a.dwo"), (1, 0))
        self.assertEqual((self.root / "a.dwo").read_bytes(), made)

    def test_program_that_looks_for_its_stack_as_bison_does(self):
        self.build_tool("gen", 'getc(fopen("/proc/self/maps", "r")); puts("made")')
        self.makefile("out: ; ./gen > out")
        self.run_build()
        self.assertEqual((self.build_again("out"), self.read("out")), ((1, 0), "made\n"))

    @needs("clang")
    def test_clang(self):
        self.makefile("p: a.o ; clang a.o -o p", "a.o: a.c v.h ; clang -MMD -c a.c")
        self.write("a.c", '#include "v.h"\nint main(void) { return V; }\n')
        for version, restored in ((1, 0), (2, 0), (1, 2)):
            self.write("v.h", f"#define V {version}\n")
            self.assertEqual(self.run_build()[0], restored, self.misses())
            self.call("./p", status=version)

    @needs("libtool")
    def test_libtool(self):
        shutil.copy(shutil.which("libtool"), self.root)
        self.makefile("liba.la: a.lo ; ./libtool --mode=link --tag=CC gcc -rpath /nowhere -o $@ a.lo",
                      "a.lo: a.c ; ./libtool --mode=compile --tag=CC gcc -c a.c")
        self.write("a.c", "int a;")
        self.run_build(env={"WINDOWID": "1"})
        library = (self.root / ".libs/liba.so").read_bytes()
        self.assertEqual(self.build_again(".libs", "a.lo", "liba.la", env={"WINDOWID": "2"}), (2, 0))
        self.assertEqual((self.root / ".libs/liba.so").read_bytes(), library)
        self.assertEqual(self.build_again("a.lo")[0], 1)  # Its folder is there this time.


class Inputs(CacheTest):
    def test_output_that_the_recipe_has_asked_about_is_an_input(self):
        def check(recipe):
            self.makefile(f"stamp: in ; {recipe}; echo > stamp")
            self.write("in", "new")
            self.run_build()
            self.write("out", "mine", mode=0o600)
            self.remove("stamp")
            reference = shutil.copytree(self.root, self.root.with_name("reference"))
            self.make(cwd=reference)
            self.run_build()
            for path in reference.glob("out*"):
                self.assertEqual((self.read(path.name), (self.root / path.name).stat().st_mode),
                                 (path.read_text(), path.stat().st_mode))
        self.each(["test -f out || cp in out", "cp -n in out", "mv out out.old; cp in out", "cat in > out",
                   "cp out out.old; cp in out", "set -C; (cat in > out)", "echo ou? > out.list; cp in out",
                   "ln -s in out", "cat in >> out", "touch out", "rm out && cp in out.new", "cp in out"], check)

    def test_file_that_is_compared_by_its_size_is_an_input(self):
        def check(recipe):
            self.makefile(f"stamp: ; {recipe}; echo > stamp")
            self.write("in", "new")
            self.write("out", "of another size", mode=0o644)
            self.run_build()
            self.write("out", "new")
            time = self.modified("out")
            self.build_again("stamp")
            self.assertEqual(self.modified("out"), time)
        self.each(["diff -q in out || cp in out", "install -C -m 644 in out"], check)

    def test_response_files(self):
        self.makefile("p: a.o ; cc @objects -o p", "a.o: flags ; cc @flags -c a.c")
        self.write("a.c", "int main(void) { return V; }")
        self.write("objects", "'a'.o\n@empty\n")
        self.write("empty")
        for version, restored in ((1, 0), (2, 0), (1, 2)):
            self.write("flags", f'"-DV=0 + {version}"')
            self.assertEqual(self.run_build()[0], restored, self.misses())
            self.call("./p", status=version)

    def test_file_with_another_name_is_written_through(self):
        self.makefile("out: in ; cat in > out")
        self.write("in", "new")
        self.run_build()
        self.write("out", "old")
        os.link(self.root / "out", self.root / "alias")
        self.touch("in")
        self.run_build()
        self.assertEqual(self.read("alias"), "new")

    def test_two_names_of_one_file(self):
        self.makefile("stamp: ; cp in out; echo > stamp")
        self.write("in", "new")
        self.call("ln", "in", "out")
        self.run_build()
        self.remove("out")
        self.write("out", "old")
        self.build_again("stamp")
        self.assertEqual(self.read("out"), "new")

    def test_assembler_keeps_an_output_that_has_no_bytes(self):
        def check(leftover):
            self.makefile("stamp: ; as /dev/null -o out; echo > stamp")
            self.write("out", "old")
            self.run_build()
            self.build_again("stamp", "out")
            self.call("sh", "-c", f"rm out; {leftover}")
            self.build_again("stamp")
            self.assertEqual((self.root / "other").read_bytes()[:4], b"\x7fELF")
        self.each(["ln -s other out", "touch other; ln -s other out", "touch other; ln other out"], check)

    def test_assembler_replaces_a_link_once_that_leads_to_bytes(self):
        self.makefile("stamp: ; as /dev/null -o out; echo > stamp")
        self.call("ln", "-s", "other", "out")
        self.run_build()
        self.build_again("stamp")
        self.assertFalse((self.root / "out").is_symlink())

    def test_link_among_system_headers(self):
        def check(option):
            self.makefile(f"a.i: ; cc -E -P {option} $(CURDIR)/a/rather/long/name a.c -o $@")
            self.write("a.c", "#include <v.h>\n")
            self.write("a/rather/long/name/other.h")
            for version in "12":
                self.write(f"{version}.h", f"version{version}\n")
            for version in "121":
                self.call("ln", "-sf", f"../../../../{version}.h", "a/rather/long/name/v.h")
                restored = self.run_build()[0]
                self.assertEqual(self.read("a.i").strip(), f"version{version}")
                self.remove("a.i")
            self.assertEqual(restored, 1)
        self.each(["-isystem", "-idirafter", "-I"], check)

    def test_times_count_for_a_program_that_can_see_them(self):
        def check(case):
            body, restored = case
            self.build_tool("gen", f"struct stat s; {body}")
            self.makefile("out: in ; ./gen > out")
            self.write("in", "text")
            self.run_build()
            self.assertEqual(self.build_again("out"), (1, 0))
            self.touch("in")
            self.assertEqual(self.run_build()[0], restored)
        self.each([('stat("in", &s); printf("%ld", s.st_mtim.tv_nsec)', 0),
                   ('fstat(open("in", 0), &s); printf("%ld", s.st_mtim.tv_nsec)', 0),
                   ('putchar(getc(fopen("in", "r")))', 1)], check)

    def test_input_that_changes_while_the_recipe_runs(self):
        self.makefile("out: ; cat in > /dev/null; cat large; cat in > out")
        self.write("large", "x" * (4 << 20))  # The recipe waits until we have read that.
        self.write("in", "old")
        self.wait_until(lambda: time.time() - (self.root / "in").stat().st_ctime > 0.05)
        build = self.start(*self.command, "-s")
        build.stdout.read(1)
        self.write("in", "new")
        self.finish(build)
        self.assertIn("in changed while it ran", self.misses())

    def test_unknown_program_may_read_any_variable(self):
        self.build_tool("gen", 'puts(getenv("TMUX_PANE"))')
        self.makefile("out: ; ./gen > out")
        self.run_build(env={"TMUX_PANE": "1"})
        self.build_again("out", env={"TMUX_PANE": "2"})
        self.assertEqual(self.read("out"), "2\n")


class NeverStored(CacheTest):
    def assert_never_stored(self, reason, **options):
        self.run_build(**options)
        self.call("rm", "-f", "out", "fifo")
        self.assertEqual(self.run_build(**options), (0, 1))
        self.assertIn(reason, self.misses())

    def test_recipes(self):
        def check(case):
            self.makefile(f"out: ; {case[0]}")
            self.write("time.c", "char *t = __TIME__;")
            self.assert_never_stored(case[1], status=None)
        self.each([("touch out; false", "it failed"), ("-touch out; false", "it failed"),
                   ("date > out", "the clock"), ("cc -c time.c -o out", "the clock (__TIME__)"),
                   ("cp time.c t.c; cc -c t.c -o out", "the clock (__TIME__)"),
                   ("cc -xc -c - -o out < time.c", "the clock (__TIME__)"),
                   ("echo -DA=__TI''ME__ > r; cc @r -E -xc /dev/null -o out", "the clock (__TIME__)"),
                   ("head -c 4 /dev/urandom > out", "/dev/urandom"), ("bash -c 'echo $$RANDOM' > out", "random"),
                   ("cat > out", "its input"), ("echo $$$$ | md5sum > out", "process id"),
                   ("echo $$(($$$$ % 7)) > out", "process id"), ("mktemp -u > out", "output varies"),
                   ("cp -p time.c out", "the time of a file"), ("cat /proc/uptime > out", "/proc/uptime"),
                   ("cp time.c t; gzip -c t > out; rm t", "which it has written"),
                   ("touch t; stat -c %Y t > out; rm t", "which it has written"),
                   ("ar rcU out time.c", "the times of its members"),
                   ("mkdir d; mv d e; rmdir e; touch out", "moves a directory")], check)

    def test_unknown_programs(self):
        def check(case):
            self.build_tool("gen", f"struct timespec t; {case[0]}")
            self.makefile("out: ; ./gen > out")
            self.assert_never_stored(case[1])
        self.each([("time(0)", "the clock"), ("clock_gettime(CLOCK_MONOTONIC, &t)", "the clock"),
                   ("clock()", "the clock"), ("getpid()", "process id"), ("getrandom(&t, 4, 0)", "random"),
                   ("socket(AF_INET, SOCK_STREAM, 0)", "network"), ("getchar()", "its input"),
                   ('struct statfs s; statfs(".", &s)', "statfs"), ('mkfifo("fifo", 0600)', "special file")], check)

    def test_old_link_that_is_moved(self):
        self.makefile("out: ; mv link other; mv other link; touch out")
        self.call("sh", "-c", "ln -s Makefile link; touch -h -d 2020-01-01 link")
        self.assert_never_stored("the time of a file")

    def test_secret(self):
        self.environment.update(API_TOKEN="hunter2-secret", PLAIN="plain-value")
        self.makefile("all: out other", "out: ; echo $$API_TOKEN > out", "other: ; echo > other")
        self.run_build()
        self.assertIn("a secret", self.misses())
        self.assertTrue(self.entries())
        for path in self.entries():
            self.assertNotRegex(path.read_bytes(), b"hunter2|plain-value")

    def test_process_that_is_left_running_lives_on(self):
        def check():
            self.build_tool("daemon", 'while (access("go", 0)); creat("done", 0600)')
            self.makefile("out: ; ./daemon & touch out")
            if self.command[0] == NINJA:
                self.translate()
            with open(self.scratch / "log", "w") as log:
                self.finish(self.start(*self.command, stdout=log), log=self.scratch / "log")
            self.touch("go")
            self.wait_until(lambda: self.exists("done"))
            self.assertEqual(self.build_again("out")[0], 0)
        self.in_each_mode(check)

    def test_other_goals_run_their_programs_and_scripts(self):
        def check():
            self.build_tool("tool", 'puts("tested")')
            self.write("script", "#!/bin/sh\necho tested\n", mode=0o755)
            self.makefile("all: a b c d", "check: a b c d", "a: ; ./tool > a", "b: ; ./script > b",
                          "c: ; echo > c", "d: ; sh -e script > d", ".PHONY: check", "check: ; echo tested")
            self.run_build()
            for _ in range(2):
                self.remove(*"abcd")
                self.assertEqual(self.run_build("check"), (1, 3))
            self.assertEqual(self.build_again(*"abcd"), (4, 0))
        self.in_each_mode(check)

    def test_always_make_and_no_reuse_run_everything(self):
        self.makefile("out: ; echo > out")
        self.run_build()
        self.assertEqual(self.run_build("-B")[0], 0)
        self.remove("out")
        self.assertEqual(self.run_build("--no-reuse")[0], 0)

    def test_trusted_generator(self):
        self.write("gen.py", "print(open('in').read())")
        self.write("in", "one")
        self.makefile(f"out: in ; {os.path.realpath(sys.executable)} -IS gen.py > out")
        self.assert_never_stored("(python")
        self.command += ["--cache-trust", r"gen\.py"]
        self.build_again("out")
        for text, restored in (("two", 0), ("one", 1)):
            self.write("in", text)
            self.assertEqual((self.run_build()[0], self.read("out")), (restored, text + "\n"))

    def test_trusted_program_that_asks_about_a_file_before_and_after_writing_it(self):
        self.build_tool("gen", 'struct stat s; stat("size", &s); dprintf(creat("size", 0666), "%ld", s.st_size); '
                               'stat("size", &s)')
        self.makefile("out: ; ./gen > out")
        self.command += ["--cache-trust", "gen"]
        for text in ("a", "abc"):
            self.write("size", text)
            self.call("rm", "-f", "out")
            self.run_build()
            self.assertEqual(self.read("size"), str(len(text)))

    def test_trust_covers_a_script_and_what_it_starts_but_not_the_rest_of_the_line(self):
        self.write("gen.sh", "date > /dev/null; : $RANDOM; echo made")
        self.makefile("all: out dated", "out: ; bash gen.sh > out", "dated: ; bash gen.sh > dated; date >> dated")
        self.command += ["--cache-trust", "gen"]
        self.run_build()
        self.assertEqual(self.build_again("out", "dated"), (1, 1))
        self.assertIn("dated: it reads the clock", self.misses())


class OtherTrees(CacheTest):
    def test_only_what_does_not_depend_on_the_path_is_shared(self):
        def check(case):
            recipe, restored = case
            first = self.root
            self.makefile("export HERE := $(CURDIR)", f"out: ; {recipe}")
            self.write("a.c", "int main(void) { return 0; }")
            self.write("../above", "first")
            self.root = first.parent / "elsewhere/second"
            shutil.copytree(first, self.root, copy_function=shutil.copy)
            self.write("../above", "second")
            self.run_build(cwd=first, env={"PWD": str(first)})
            self.make(env={"PWD": str(self.root)})
            expected = (self.root / "out").read_bytes()
            self.assertEqual(self.build_again("out", env={"PWD": str(self.root)})[0], restored)
            self.assertEqual((self.root / "out").read_bytes(), expected)
        self.each([("cc -MMD a.c -o out", 1), ("cc -c a.c; ar rcD out a.o", 1), ("sed s/0/1/ a.c > out", 1),
                   ("cc -g -ffile-prefix-map=$(CURDIR)=. -c a.c -o out", 1), ("cc -g -gz -c a.c -o out", 0),
                   ("echo -g -gz > r; cc @r -c a.c -o out", 0), ("cc -g -s a.c -o out", 0),
                   ("pwd | md5sum > out", 0), ("echo $${PWD##*/} > out", 0),
                   ("basename $$HERE > out", 0), ("realpath a.c | md5sum > out", 0), ("cat ../above > out", 0),
                   ("env | grep ^HER | md5sum > out", 0), ("cc -c $(CURDIR)/a.c -o out", 0)], check)

    def test_fresh_clone_on_another_host_from_a_restored_folder(self):
        self.makefile("p: a.o ; cc a.o -o p", "a.o: a.c ; cc -g -c a.c")
        self.write("a.c", "int main(void) { return 0; }")
        output = self.in_namespace(["-ru"], "hostname one", f"""
            cp -r . ../clone; CI_JOB_ID=1 $1 --run
            cd ..; cp -r caches saved; rm -r caches tree; mv saved caches; cp -r clone tree; cd {self.root}
            hostname two; CI_JOB_ID=2 $1 --run""")
        self.assertEqual(SUMMARY.findall(output), [("0", "2"), ("2", "0")])


class Options(CacheTest):
    def setUp(self):
        super().setUp()
        del self.environment["MK2NINJA_CACHE"]
        self.makefile("out: in ; cp in out")
        self.write("in", "one")

    def test_option_is_saved_and_the_variable_decides_one_call(self):
        self.command = [NINJA]
        self.translate("--cache", "--cache-dir", "../own", "--cache-size=1M")
        self.assertEqual(self.run_build(), (0, 1))
        self.assertEqual(self.build_again("out", env={"MK2NINJA_CACHE": "off"}), (0, 0))
        self.assertEqual(self.build_again("out"), (1, 0))
        self.assertFalse(self.cache.exists())
        self.assertIn(f"from {self.root.parent}/own", self.translate("--cache-clear"))
        self.assertEqual(self.build_again("out"), (0, 1))
        self.translate()
        self.assertEqual(self.build_again("out"), (0, 0))
        self.assertEqual(self.build_again("out", env={"MK2NINJA_CACHE": "on"}), (0, 1))
        self.assertEqual(self.cache.stat().st_mode & 0o777, 0o700)

    def test_tree_is_still_translated_again(self):
        self.command = [NINJA]
        self.append("Makefile", "GOALS := $(MAKECMDGOALS)")
        self.translate("--cache")
        self.append("Makefile", "other: ; touch other")
        self.assertEqual(self.run_build(), (0, 1))
        self.assertIn("other", self.ninja("-t", "targets", "all"))

    def test_run_takes_the_saved_option(self):
        self.translate("--cache")
        self.assertEqual(self.run_build("--saved"), (0, 1))

    def test_bad_values_are_named(self):
        self.assertIn("--cache-size: 'lots' is no size", self.execute("--cache-size=lots", status=2))
        self.assertIn("--cache-trust", self.translate("--cache-trust=(", status=2))
        self.assertIn("must be on or off", self.execute(env={"MK2NINJA_CACHE": "maybe"}, status=2))

    def test_stats_give_the_hits_the_size_and_the_misses(self):
        self.run_build("--cache")
        self.write("in", "two")
        self.run_build("--cache", "--stats")
        self.assertRegex(self.output, r"0 recipes restored.*\nThe cache in .* holds [\d.]+ KB of 5.0 GB\n"
                                      r"Recipes that the cache has missed:\n.* ms  Makefile:1: out: in has changed\n")

    def test_verifying_names_a_recipe_whose_files_differ(self):
        self.build_tool("gen", 'printf("%ld %d", time(0), getpid())')
        self.makefile("all: out same", "out: ; ./gen > out", "same: ; echo > same")
        self.command += ["--cache", "--cache-trust=gen"]
        self.run_build()
        self.remove("out", "same")
        self.assertEqual(self.run_build("--verify-reuse", status=2), (0, 2))
        self.assertEqual(re.findall("--verify-reuse: (.*)", self.output),
                         ["the record of out is wrong: out differs from the stored one"])


if __name__ == "__main__":
    unittest.main()
