"""Compiler probes are skipped whichever compiler answers them, and whichever launcher stands before it."""

import os
import shutil
import unittest

from reuse_support import ReuseTest, needs_tracing
from support import needs

# As Kbuild and hand-written makefiles ask. Each answer is printed.
PROBES = [
    "$(CC) -dumpmachine",
    "$(CC) --version | head -n 1",
    "$(CC) -Werror -Wall -c -x c /dev/null -o /dev/null && echo flag",
    "$(CC) -fno-such-flag -c -x c /dev/null -o /dev/null 2> /dev/null || echo no-flag",
    "$(CC) -S -x c /dev/null -o .tmp.s && echo assembly; rm -f .tmp.s",
    "echo 'int main(void) { return 0; }' | $(CC) -x c - -o .tmp && echo links; rm -f .tmp",
    "echo 'int x;' > .tmp.c; $(CC) -c .tmp.c -o .tmp.o && echo fresh; rm -f .tmp.c .tmp.o",
    "$(CC) -Iinc -c probe.c -o .probe.o 2> /dev/null && echo header-ok || echo header-bad; rm -f .probe.o",
]


@needs_tracing
class ProbeTest(ReuseTest):
    def project(self, *probes):
        self.makefile(*(f"$(info $(shell {probe}))" for probe in probes), "all:")
        self.write("probe.c", "#include <feature.h>\n")
        self.write("inc/feature.h", "int good;\n")
        for name in ("probe.c", "inc/feature.h"):
            self.set_time(name, -60)  # ccache does not trust the hash of a new file.

    def check_probes(self, compiler, mode="run"):
        self.project(*PROBES)
        before = self.warm_up(mode, f"CC={compiler}")
        self.assertIn("\nflag\nno-flag\nassembly\nlinks\nfresh\nheader-ok\n", before)
        self.assertEqual(self.watch(), (before, []), self.steps())
        self.write("inc/feature.h", "int bad(\n")
        self.assertIn("header-bad", self.rebuild())

    def put_first_on_path(self, launcher, compiler):
        folder = self.scratch / f"{launcher}-links"
        folder.mkdir()
        (folder / compiler).symlink_to(shutil.which(launcher))
        self.environment["PATH"] = f"{folder}:{os.environ['PATH']}"


class Compilers(ProbeTest):
    def test_gcc(self):
        self.in_each_mode(lambda mode: self.check_probes("gcc", mode))

    @needs("clang")
    def test_clang(self):
        self.in_each_mode(lambda mode: self.check_probes("clang", mode))

    @needs("clang")
    def test_clang_that_is_asked_for_the_time(self):
        self.project("$(CC) -E -P time.c")
        self.write("time.c", "__TIME__\n")
        self.warm_up("run", "CC=clang")
        self.assertIn("it reads the clock (__TIME__)", self.steps())

    def test_usual_helpers(self):
        self.project("bash -c 'echo a; cat <<< b'", "ls inc", "ls -l probe.c", "find . -name '*.h'", "nproc", "id -un",
                     "cat probe.c", "cat probe.c | cat", "sort probe.c", "grep -c . probe.c", "sed 1d probe.c",
                     "awk '{ print $$1 }' probe.c", "cp probe.c .tmp; mv .tmp .tmp2; rm .tmp2", "git --version",
                     "install -m 644 probe.c .tmp; rm .tmp", "wc -l probe.c", "sha256sum probe.c", "uname -m",
                     "diff probe.c inc/feature.h", "echo a | xargs echo", "ld --version", "realpath inc",
                     "cmake --version", "cmake -E echo a", "pkg-config --version")
        before = self.warm_up("run")
        self.assertEqual(self.watch(), (before, []), self.steps())


@needs("ccache")
class Ccache(ProbeTest):
    def test_before_the_compiler(self):
        self.in_each_mode(lambda mode: self.check_probes("ccache gcc", mode))

    @needs("clang")
    def test_before_clang(self):
        self.check_probes("ccache clang")

    def test_under_the_name_of_the_compiler(self):
        self.put_first_on_path("ccache", "gcc")
        self.check_probes("gcc")
        self.assertRegex(self.call("ccache", "--print-stats"), r"direct_cache_hit\t[1-9]")

    def test_with_its_cache_elsewhere_and_hashes_by_inode(self):
        self.write("../ccache.conf", f"cache_dir = {self.scratch}/elsewhere\ninode_cache = true\n")
        self.environment["CCACHE_CONFIGPATH"] = str(self.root.parent / "ccache.conf")
        self.check_probes("ccache gcc")

    def test_its_settings_count(self):
        self.project("ccache gcc -dumpmachine")
        self.environment["CCACHE_DIR"] = str(self.root.parent / "cache")
        self.warm_up("run")
        self.write("../cache/ccache.conf", "compiler = echo\n")
        self.assertIn("-dumpmachine", self.rebuild())

    def test_cached_answer_ends_with_the_cache(self):
        self.project("ccache gcc -Ifirst -Iinc -c probe.c -o .o 2> /dev/null && echo good || echo bad; rm -f .o")
        self.write("first/other.h")
        self.assertIn("good", self.warm_up("run"))
        self.write("first/feature.h", "int bad(\n")  # ccache does not look for a header that hides another.
        self.call("ccache", "--clear")
        self.assertIn("bad", self.rebuild())

    def test_output_that_it_restores_counts(self):
        def check(output):
            self.project(f"ccache gcc -Iinc -c probe.c -o {output}")
            self.warm_up("run")
            self.remove(output)
            self.rebuild()
            self.assertTrue(self.exists(output))
        self.each(["probe.o", "a", "lock"], check)

    def test_its_counters_are_never_replayed(self):
        self.project("ccache --print-stats | grep ^cache_miss")
        self.assertIn("cache_miss 0", " ".join(self.warm_up("run").split()))
        self.call("ccache", "gcc", "-Iinc", "-c", "probe.c")
        self.assertIn("cache_miss 1", " ".join(self.rebuild().split()))

    def test_what_it_starts_must_be_a_known_tool(self):
        self.project("ccache ./tool --version")
        shutil.copy("/bin/true", self.root / "tool")
        self.warm_up("run")
        self.assertIn("it runs tool, a program in the tree", self.steps())


@needs("distcc", "distccd")
class Distcc(ProbeTest):
    def test_on_this_machine(self):
        self.environment["DISTCC_HOSTS"] = "localhost"
        self.check_probes("distcc gcc")

    def test_with_a_server_under_the_name_of_the_compiler(self):
        log = self.use_distcc_server()
        self.put_first_on_path("distcc", "gcc")
        self.environment["DISTCC_FALLBACK"] = "1"
        self.check_probes("gcc")
        self.assertIn("COMPILE_OK", log.read_text())

    @needs("ccache")
    def test_behind_ccache(self):
        self.environment.update(DISTCC_HOSTS="localhost", CCACHE_PREFIX="distcc")
        self.check_probes("ccache gcc")

    def test_server_that_is_down_decides_nothing(self):
        self.use_distcc_server()
        self.stop(self.distcc_server)
        self.project("distcc gcc -Iinc -c probe.c -o .o 2> /dev/null || echo failed")
        self.assertIn("failed", self.warm_up("run"))
        self.assertIn("distcc", self.watch()[1])


@needs("icecc", "iceccd")
class Icecc(ProbeTest):
    def test_without_a_daemon(self):
        self.environment["ICECC"] = "disable"
        self.check_probes("icecc gcc")

    def test_with_a_daemon_under_the_name_of_the_compiler(self):
        self.use_icecc_daemon()
        self.put_first_on_path("icecc", "gcc")
        self.check_probes("gcc")


if __name__ == "__main__":
    unittest.main()
