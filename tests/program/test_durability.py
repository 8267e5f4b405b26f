"""Crashes, full disks, damaged state and moved trees."""

import itertools
import os
import re
import resource
import shutil
import signal
import unittest

from reuse_support import needs_tracing
from support import AWAIT, MK2NINJA, NINJA, NO_WORK, TreeTest, limited


class DurabilityTest(TreeTest):
    def project(self, word="$(WORD)", filler=0):
        """Each kind of edge writes the word, so that a mix of two translations shows."""
        self.makefile(f"export EXPORTED = {word}", "all: native fallback sub", "native: src ; echo $$EXPORTED > $@",
                      f"fallback: src ; echo {word} $(shell :) > $@", "sub: src ; $(MAKE) -f sub.mk",
                      *(f"t{number}: ; echo {word} {number}" for number in range(filler)))
        self.makefile("sub: src ; echo $(EXPORTED) > $@", name="sub.mk")
        self.touch("src")

    def word_built(self, **options):
        self.touch("src")
        self.ninja(**options)
        words = {self.read(name).strip() for name in ("native", "fallback", "sub")}
        self.assertEqual(len(words), 1, words)
        return words.pop()


class Interruptions(DurabilityTest):
    def kill_translation_at(self, call, number):
        """Kill a translation as it enters a system call for the `number`th time. False if it never does."""
        process = self.start("strace", "-f", "-o", os.devnull, "-e", f"inject=/^{call}:signal=KILL:when={number}",
                             MK2NINJA, "WORD=new", env={"LSAN_OPTIONS": "detect_leaks=0"})
        self.finish(process, (0, -signal.SIGKILL))
        return process.returncode != 0

    @needs_tracing
    def test_kill_at_any_moment_of_a_translation(self):
        """Files are removed and put in place by these calls. The next test kills within the writes between them."""
        self.project(filler=100)
        words = set()
        for call in ("unlink", "rename"):
            for number in itertools.count(1):
                self.translate("WORD=old")
                if not self.kill_translation_at(call, number):
                    break
                word = self.word_built()
                self.assertIn(word, ("old", "new"))
                words.add(word)
            self.assertGreater(number, 1, f"no kill landed at {call}")
        self.assertEqual(words, {"old", "new"}, "kills must land before and after the new manifest is in place")

    def test_kill_at_each_size_of_file(self):
        """Passing RLIMIT_FSIZE kills the process in the middle of a write."""
        self.project(filler=100)
        killed = 0
        for size in (0, 40, 400, 1500, 6000, 20000):
            self.translate("WORD=old")
            process = self.start(MK2NINJA, "WORD=new",
                                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.finish(process, None)
            killed += process.returncode != 0
            self.assertIn(self.word_built(), ("old", "new"))
        self.assertGreater(killed, 3)

    def test_kill_during_a_regeneration(self):
        self.write("await", AWAIT)
        self.project("old")
        self.translate()
        self.project("new")
        self.append("Makefile", "V := $(shell touch reading; sh await go)")
        process = self.start(NINJA)
        self.wait_until(lambda: self.exists("reading"))
        os.killpg(process.pid, signal.SIGKILL)
        self.touch("go")
        self.finish(process, -signal.SIGKILL)
        self.assertEqual(self.word_built(), "new")

    def test_failed_write_is_reported_and_keeps_the_old_state(self):
        self.project(filler=100)
        for size in (0, 400, 1500, 6000):
            self.translate("WORD=old")
            output = self.translate("WORD=new", status=2, preexec_fn=limited(resource.RLIMIT_FSIZE, size))
            self.assertIn("File too large", output)
            self.assertEqual(self.word_built(), "old")

    def test_full_disk(self):
        self.project(filler=200)
        output = self.on_small_disk("""
            "$1" WORD=old
            cat /dev/zero > filler || :
            "$1" WORD=new || echo "status $?"
            rm filler
            "$2" > /dev/null
            cat native fallback sub""")
        self.assertRegex(output, r"mk2ninja: .*No space left on device.*\nstatus 2\nold\nold\nold\n\Z")

    def test_read_only_directory(self):
        def check(folder):
            self.use_own_copy_of_program()
            self.project()
            user = self.give_up_root()
            self.translate("WORD=old", **user)
            (self.root / folder).chmod(0o555)
            self.assertIn("Permission denied", self.translate("WORD=new", status=2, **user))
            self.execute("-n", **user)
            (self.root / folder).chmod(0o755)
            self.assertEqual(self.word_built(**user), "old")
        self.each([".", ".mk2ninja"], check)

    @unittest.skipIf(os.geteuid() != 0, "needs root")
    def test_owner_builds_on_after_root_has_taken_in_the_depfiles(self):
        self.use_own_copy_of_program()
        self.makefile("a.o: a.c ; gcc -MMD -c $<", "-include a.d", "install: a.o ; @:")
        self.touch("a.c")
        user = self.give_up_root()
        self.translate(**user)
        self.ninja(**user)
        self.ninja("install")
        self.touch("a.c")
        self.assertNotIn("regenerating", self.ninja(**user))
        self.assertGreater(self.modified("a.o"), self.modified("a.c"))

    def test_translations_at_once(self):
        self.project(filler=300)
        for _ in range(5):
            for process in [self.start(MK2NINJA, f"WORD={word}") for word in "abc"]:
                self.finish(process)
            self.assertIn(self.word_built(), list("abc"))

    def test_regenerations_at_once(self):
        self.project("first", filler=300)
        self.translate()
        for word in "abc":
            self.project(word, filler=300)
            for process in [self.start(NINJA, "build.ninja") for _ in range(2)]:
                self.finish(process)
            self.assertEqual(self.word_built(), word)

    def test_translation_during_a_build(self):
        self.write("await", AWAIT)
        self.project()
        self.append("Makefile", "native fallback sub: | gate\ngate: ; touch waiting; sh await go; touch $@")
        self.translate("WORD=old")
        process = self.start(NINJA)
        self.wait_until(lambda: self.exists("waiting"))
        self.translate("WORD=new")
        self.touch("go")
        self.finish(process, None)
        self.assertEqual(self.word_built(), "new")


class DamagedState(DurabilityTest):
    def test_deleted_folder_is_made_again_with_the_first_calls_options(self):
        self.project()
        self.build("WORD=two words")
        self.remove(".mk2ninja")
        self.assertEqual(self.word_built(), "two words")

    def test_lost_environment_asks_for_a_new_translation(self):
        self.project()
        self.build(env={"WORD": "kept"})
        self.remove(".mk2ninja")
        self.touch("src")
        self.assertIn("run mk2ninja again", self.ninja(status=None))
        self.assertEqual(self.read("native"), "kept\n")
        self.translate(env={"WORD": "new"})
        self.assertEqual(self.word_built(), "new")

    def test_each_file_may_be_deleted_or_damaged(self):
        damages = {"deleted": lambda path: path.unlink(),
                   "cut": lambda path: path.write_bytes(path.read_bytes()[:path.stat().st_size // 2]),
                   "garbled": lambda path: path.write_bytes(path.read_bytes().swapcase() + b"\xff")}
        self.project()
        self.build("WORD=kept")
        for path in self.state_files():
            for name, damage in damages.items():
                with self.subTest(file=path.name, damage=name):
                    self.translate("WORD=kept")
                    self.touch("src")
                    if path.exists():
                        damage(path)
                    self.assertEqual(self.word_built(), "kept")

    def test_one_damaged_record_does_not_stop_a_named_goal(self):
        self.makefile("GOALS := $(MAKECMDGOALS)", "all:", "named: ; @echo $(GOALS) >> log")
        self.build()
        snapshot = self.root / ".mk2ninja/snapshot"
        whole = snapshot.read_bytes()
        places = [match.start() for match in re.finditer(b"named", whole)]
        self.assertTrue(places)
        for place in places:
            snapshot.write_bytes(whole[:place] + b"N" + whole[place + 1:])
            self.ninja("named")
            self.assertEqual(self.take_log(), ["named"])

    def test_lost_state_does_not_lose_header_dependencies(self):
        def check(name):
            self.makefile("a.o: a.c ; gcc -MMD -c $<", "-include a.d")
            self.write("a.c", '#include "a.h"\n')
            self.touch("a.h")
            self.build()
            built = self.modified("a.o")
            self.remove(name)
            self.ninja()
            self.assertEqual(self.modified("a.o"), built)
            self.touch("a.h")
            self.ninja()
            self.assertGreater(self.modified("a.o"), built)
        self.each([".mk2ninja", ".mk2ninja/.ninja_deps"], check)

    def test_another_version_translates_again(self):
        def check(seconds):
            self.use_own_copy_of_program()
            self.project()
            self.build("WORD=kept")
            self.remove(self.program)
            shutil.copy(MK2NINJA, self.program)
            self.set_time(self.program, seconds)
            self.assertIn("another version", self.ninja())
            self.assertEqual(self.word_built(), "kept")
            self.assertEqual(self.ninja(), NO_WORK)
        self.each([0, -86400], check)  # A package manager gives files the time of their packaging.

    def test_moved_program_is_found_on_the_path(self):
        self.use_own_copy_of_program()
        self.project()
        self.build("WORD=kept")
        os.rename(os.path.dirname(self.program), self.scratch / "bin")
        self.assertEqual(self.word_built(env={"PATH": f"{self.scratch}/bin:{os.environ['PATH']}"}), "kept")


class MovedTrees(DurabilityTest):
    def check_new_place(self, command):
        def check(lines):
            self.makefile(*lines)
            self.makefile("$(CURDIR)/out: src ; cp $< $@", name="sub.mk")
            self.write("src", "old")
            self.build()
            old = self.root
            self.call(*command, str(old), f"{old}-2")
            self.root = old.with_name(f"{old.name}-2")
            self.write("src", "new")
            self.ninja()
            self.assertEqual(self.read("out"), "new")
            self.assertTrue(not old.exists() or (old / "out").read_text() == "old")
        self.each([["out: src ; cp $< $@"], ["include sub.mk"], ["all: ; $(MAKE) -f sub.mk"],
                   ["out: src ; cp $? $(abspath $@)"], ["TOP := $(shell pwd)", "out: src ; cp $< $(TOP)/$@"],
                   ["export TOP := $(realpath .)", "out: src ; cp $< $$TOP/$@"]], check)

    def test_moved(self):
        self.check_new_place(["mv"])

    def test_copied_with_times(self):
        self.check_new_place(["cp", "-a"])

    def test_copied_without_times(self):
        self.check_new_place(["cp", "-r"])

    def test_copied_tree_that_uses_the_shells_pwd(self):
        self.makefile("out: src ; cp $< $(PWD)/$@")
        self.write("src", "old")
        self.call("sh", "-c", '"$0" && "$1" && cp -a . ../copy', MK2NINJA, NINJA)
        self.write("../copy/src", "new")
        self.call("sh", "-c", 'cd ../copy && "$0"', NINJA)
        self.assertEqual((self.read("out"), self.read("../copy/out")), ("old", "new"))

    def test_copied_tree_that_was_named_by_its_full_path(self):
        self.makefile("out: src ; cp $< $(CURDIR)/$@")
        self.write("src", "old")
        self.build("-C", str(self.root))
        self.call("cp", "-a", ".", "../copy")
        self.write("../copy/src", "new")
        self.ninja("-C", "../copy")
        self.assertEqual((self.read("out"), self.read("../copy/out")), ("old", "new"))


if __name__ == "__main__":
    unittest.main()
