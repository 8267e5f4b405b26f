"""Trouble with the cache costs only time, and the cache works beside compiler launchers."""

import functools
import http.server
import os
import shutil
import signal
import threading
import unittest

from cache_support import CacheTest
from support import needs


class Trouble(CacheTest):
    def project(self, count=3, size=10):
        self.names = [f"out{number}" for number in range(count)]
        self.makefile(f"all: {' '.join(self.names)}", "out%: in ; (echo $@; cat in) > $@")
        self.write("in", "x" * size)

    def assert_built(self):
        for name in self.names:
            self.assertEqual(self.read(name), f"{name}\n{self.read('in')}")

    def test_damaged_entries_are_reported_once_and_made_again(self):
        def check(damage):
            self.project()
            self.run_build()
            contents = [path.read_bytes() for path in self.entries()]
            for index, path in enumerate(self.entries()):
                path.write_bytes(damage(contents[index], contents[index - 1]))
            self.assertEqual(self.build_again(*self.names), (0, 3))
            self.assertEqual(self.output.count("trouble with the cache"), 1)
            self.assert_built()
            self.build_again(*self.names)
            self.assertEqual(self.build_again(*self.names), (3, 0))
        self.each([lambda own, other: own[:len(own) // 2], lambda own, other: other,
                   lambda own, other: own[:-3] + bytes([own[-3] ^ 1]) + own[-2:]], check)

    def test_folder_that_cannot_be_made(self):
        self.project()
        self.write("../caches")
        self.run_build()
        self.assertEqual(self.output.count("trouble with the cache: it is not used"), 1)
        self.assert_built()

    def test_full_disk_under_the_cache(self):
        self.project(size=100_000)
        output = self.in_namespace(["-rm"], "mkdir -p ../caches && mount -t tmpfs -o size=64k none ../caches",
                                   "$1 --run")
        self.assertEqual(output.count("No space left on device"), 1)
        self.assert_built()

    def test_full_disk_under_the_tree_leaves_no_half_file(self):
        self.makefile("out: ; test -e full || head -c 300000 /dev/zero > out")
        output = self.on_small_disk("$1 --run; rm out; head -c 300000 /dev/zero > filler\n"
                                    "echo '.DELETE_ON_ERROR:' >> Makefile; $1 --run || ls -A")
        self.assertIn("trouble with the cache: cannot write", output)
        self.assertTrue(output.endswith(".mk2ninja\nMakefile\nfiller\n"), output)

    def test_what_was_used_longest_ago_is_evicted(self):
        self.command += ["--cache-size=1M"]
        self.project(count=1)
        for version in range(24):
            self.write("in", f"{version:100000}")
            self.run_build()
            self.write("in", f"{0:100000}")
            self.assertEqual(self.run_build(), (1, 0))
            self.assertLessEqual(sum(path.stat().st_size for path in self.entries()), 1_000_000)
        for version, restored in ((23, 1), (1, 0)):
            self.write("in", f"{version:100000}")
            self.assertEqual(self.run_build()[0], restored)

    def test_clearing_leaves_other_files(self):
        self.project()
        self.run_build()
        mine = self.entries()[0].with_name("mine")
        mine.touch()
        self.translate("--cache-clear")
        self.assertEqual(self.entries(), [mine])

    def test_many_builds_at_once(self):
        self.project(count=20, size=20_000)
        trees = [shutil.copytree(self.root, self.root.with_name(f"tree{number}")) for number in range(4)]
        for _ in range(2):
            builds = [self.start(*self.command, "-j3", "--cache-size=400K", cwd=tree) for tree in trees]
            for self.root, build in zip(trees, builds):
                self.assertNotIn("trouble", self.finish(build))
                self.assert_built()
                self.remove(*self.names)

    def test_kill_leaves_no_half_made_target(self):
        self.build_tool("gen", 'puts("half"); fflush(stdout); if (access("go", 0)) pause(); puts("whole")')
        self.makefile("out: ; ./gen > out")
        build = self.start(*self.command)
        self.wait_until(lambda: self.exists("out") and self.read("out"))
        build.send_signal(signal.SIGKILL)
        self.wait_until(lambda: not self.exists("out"))
        self.touch("go")
        self.assertEqual((self.run_build(), self.read("out")), ((0, 1), "half\nwhole\n"))

    def test_interrupted_recipe_is_not_stored(self):
        self.build_tool("gen", 'puts("half"); fflush(stdout); pause()')
        self.makefile("out: ; trap '' INT; env --default-signal ./gen > out; true")
        build = self.start(*self.command)
        self.wait_until(lambda: self.exists("out") and self.read("out"))
        os.killpg(build.pid, signal.SIGINT)
        self.finish(build, status=-signal.SIGINT)
        self.assertEqual(self.entries(), [])

    def test_what_a_user_may_not_write_is_not_restored(self):
        def check(locked):
            self.use_own_copy_of_program()
            self.command = [self.program, "--run"]
            self.makefile("stamp: ; echo new > dir/out && touch stamp")
            self.write("dir/out", "old")
            user = self.give_up_root()
            self.run_build(**user)
            self.assertEqual(self.build_again("stamp", **user), (1, 0))
            if locked == "dir":
                self.remove("dir/out")
            (self.root / locked).chmod(0o555)
            self.assertEqual(self.build_again("stamp", status=2, **user), (0, 1))
            self.assertIn("Permission denied", self.output)
            self.assertFalse(self.exists("stamp"))
        self.each(["dir", "dir/out"], check)

    @unittest.skipUnless(os.geteuid() == 0, "needs root")
    def test_root_leaves_the_cache_of_another_user_alone(self):
        def check(has_cache):
            self.project()
            self.cache.parent.mkdir()
            if has_cache:
                self.run_build("out0")
            self.call("chown", "-R", "1234", self.cache.parent)
            before = sorted(self.cache.parent.rglob("*"))
            self.run_build()
            self.assertIn("belongs to another user", self.output)
            self.assertEqual(sorted(self.cache.parent.rglob("*")), before)
            self.assert_built()
        self.each([False, True], check)


class RemoteCache(http.server.SimpleHTTPRequestHandler):
    """The least that ccache needs of a server."""

    def do_PUT(self):
        with open(self.translate_path(self.path), "wb") as file:
            file.write(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(201)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        self.server.requests.append(self.requestline.split()[0])


class Launchers(CacheTest):
    def check_compiles(self, compiler):
        self.makefile(f"a.o: a.c v.h ; {compiler} -MMD -c a.c -o a.o")
        self.write("a.c", '#include "v.h"\nint v = V;\n')
        objects = {}
        for version, restored in (("0", 0), ("1", 0), ("2", 0), ("1", 1), ("2", 1)):  # The first makes its folders.
            self.write("v.h", f"#define V {version}\n")
            self.set_time("v.h", -100)  # ccache distrusts a header that is new.
            self.call("rm", "-f", "a.o")
            self.assertEqual(self.run_build()[0], restored, self.misses())
            made = (self.root / "a.o").read_bytes()
            self.assertEqual(objects.setdefault(version, made), made)
        self.assertNotEqual(objects["1"], objects["2"])

    @needs("ccache")
    def test_ccache_with_a_remote_cache(self):
        (self.scratch / "remote").mkdir()
        server = http.server.ThreadingHTTPServer(
            ("127.0.0.1", 0), functools.partial(RemoteCache, directory=self.scratch / "remote"))
        server.requests = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        self.environment["CCACHE_REMOTE_STORAGE"] = (
            f"http://127.0.0.1:{server.server_port}|layout=flat|connect-timeout=60000|operation-timeout=60000")
        self.check_compiles("ccache gcc")
        self.assertIn("PUT", server.requests)

        # A colleague has neither local cache. The server answers, and the answer is stored.
        self.call("ccache", "--clear")
        self.translate("--cache-clear")
        server.requests.clear()
        self.assertEqual(self.build_again("a.o"), (0, 1))
        self.assertEqual(set(server.requests), {"GET"})
        self.assertEqual(self.build_again("a.o"), (1, 0))
        self.write("v.h", "#define V 3\n")
        self.assertEqual(self.run_build(), (0, 1))

    @needs("ccache")
    def test_old_object_is_no_input_of_ccache(self):
        self.makefile("a.o: a.c ; ccache gcc -c a.c -oa.o")
        for version, restored in ((0, 0), (1, 0), (2, 0), (3, 0), (2, 1)):
            self.write("a.c", f"int v = {version};")
            self.assertEqual(self.run_build()[0], restored, self.misses())

    @needs("distcc", "distccd")
    def test_distcc_with_a_server(self):
        log = self.use_distcc_server()
        self.check_compiles("distcc gcc")
        self.wait_until(lambda: log.read_text().count("COMPILE_OK") == 3)

    @needs("icecc", "iceccd")
    def test_icecc_with_a_daemon(self):
        self.use_icecc_daemon()
        self.check_compiles("icecc gcc")


if __name__ == "__main__":
    unittest.main()
