"""Ninja misses nothing that make would see."""

import os
import shutil
import unittest

from support import AWAIT_IDLE, MK2NINJA, NINJA, NO_WORK, TreeTest


class TheCheck(TreeTest):
    def test_edits_within_one_second_of_a_coarse_file_system(self):
        """Small inodes have no room for fractions of a second."""
        setup = "truncate -s 8M image && mkfs.ext4 -q -I 128 image && mkdir disk && mount -o loop image disk"
        output = self.in_namespace(["-m"], setup, """
            cd disk
            echo 'a: ; touch $@' > Makefile; "$1"
            for name in b c d; do
                echo "$name"': $(wildcard *.in) ; echo $^ > $@' > Makefile; "$2" > /dev/null
                touch $name.in; rm $name; "$2" > /dev/null; cat $name
            done""")
        self.assertTrue(output.endswith("b.in\nb.in c.in\nb.in c.in d.in\n"), output)

    def test_process_ids_that_repeat(self):
        # LeakSanitizer cannot work with the /proc of another namespace.
        self.environment["ASAN_OPTIONS"] = self.environment.get("ASAN_OPTIONS", "") + ":detect_leaks=0"

        def check(options):
            self.makefile("V := $(shell cat value)", ".PHONY: all one two", "all: ; echo $(V) >> log",
                          "one two: ; echo $(V) $(MAKECMDGOALS) >> log")
            self.write("value", "0")
            self.translate()
            for value in "123":
                self.write("value", value)
                self.in_namespace(options, ":", 'exec "$2"')
                self.in_namespace(options, ":", 'exec "$2" one two')
                self.assertEqual(self.take_log().count(value), 3)
        self.each([["-rpf"], ["-rpf", "--mount-proc"]], check)

    def test_ninja_under_another_name_is_checked_every_time(self):
        builder = shutil.copy(NINJA, self.scratch / "builder")
        self.makefile("$(shell cat name): ; touch $@")
        self.write("name", "first")
        self.translate()
        for name in ("second", "third"):
            self.write("name", name)
            self.call(builder)
            self.assertTrue(self.exists(name))

    def test_run_that_ended_before_its_reload_hides_nothing_from_the_next(self):
        self.makefile("one: ; touch $@")
        self.translate()
        self.makefile("two: ; touch $@")
        self.call("sh", "-c", 'sh -c "$0"; :', self.ninja("-t", "commands", "build.ninja"))
        self.makefile("three: ; touch $@")
        self.ninja()
        self.assertTrue(self.exists("three"))

    def test_messages_of_the_makefiles_show_in_every_build(self):
        self.makefile("$(info hello)", "out: ; touch $@")
        self.build()
        self.assertEqual(self.ninja().count("hello"), 1)

    def test_recompile_with_the_same_headers_costs_no_reload(self):
        self.makefile("CFLAGS = -MMD -MP", "a.o:", "gen.h: ; echo > $@", "-include a.d")
        self.write("a.c", '#include "a.h"\n#include "gen.h"\n')
        self.touch("a.h", "gen.h")
        self.build()
        self.touch("a.h")
        self.ninja()
        self.assertEqual(self.ninja(), NO_WORK)


class SavedPaths(TreeTest):
    def original(self, *arguments, **options):
        self.makefile("all: ; mkdir -p $(OUT); echo built > $(OUT)/file", "clean: ; rm -r $(OUT)", ".PHONY: all clean")
        self.translate(*arguments, **options)
        self.ninja()

    def test_values_that_name_the_tree_follow_it(self):
        def check(how):
            link = self.root.with_name("link")
            link.symlink_to("tree")
            out = f"{link if how == 'link' else self.root}/out"
            if how == "environment":
                self.original(env={"OUT": out})
            else:
                self.original(f"OUT={out}", "-f", f"{self.root}/Makefile", env={"PWD": str(link)})
            self.call("cp", "-a", ".", "../copy")
            self.ninja("clean", cwd="../copy")
            self.assertEqual((self.exists("out"), self.exists("../copy/out")), (True, False))
        self.each(["argument", "environment", "link"], check)

    def test_value_that_names_a_place_beside_the_tree_stops_the_build(self):
        self.original(f"OUT={self.root.parent}/out")
        self.call("cp", "-a", "..", str(self.scratch / "copy"))
        self.assertRegex(self.ninja("clean", cwd=self.scratch / "copy/tree", status=None), "OUT=.* run mk2ninja again")
        self.assertTrue(self.exists("../out/file"))

    def test_pwd_of_a_call_from_above(self):
        self.makefile("all: ; echo built >> $(PWD)/log", name="sub/Makefile")
        self.translate("-C", "sub", env={"PWD": str(self.root)})
        self.call("cp", "-a", ".", "../copy")
        self.ninja("-C", "../copy/sub")
        self.assertEqual((self.take_log(), self.take_log("../copy/log")), ([], ["built"]))

    def test_pwd_through_a_link_that_is_then_repointed(self):
        self.makefile("all: ; echo built >> $(PWD)/log")
        link = self.root.with_name("link")
        link.symlink_to("tree")
        self.translate(env={"PWD": str(link)})
        self.call("sh", "-c", "mkdir ../other && ln -sfn other ../link")
        self.ninja()
        self.assertEqual((self.take_log(), os.listdir(link)), (["built"], []))

    def test_stable_shell_calls_run_again_in_a_copy(self):
        self.makefile("TOP := $(shell pwd)", "all: ; echo built >> $(TOP)/log")
        self.translate("--stable-shell", "pwd")
        self.call("cp", "-a", ".", "../copy")
        self.ninja(cwd="../copy")
        self.assertEqual((self.take_log(), self.take_log("../copy/log")), ([], ["built"]))

    def test_clean_tool_in_a_copy(self):
        self.makefile("$(CURDIR)/out: ; echo built > $@")
        self.build()
        self.call("cp", "-a", ".", "../copy")
        self.ninja("-t", "clean", "-g", cwd="../copy")
        self.assertTrue(self.exists("out"))


class Ordered(TreeTest):
    def test_header_that_only_a_depfile_names_is_rewritten_first(self):
        def check(case):
            lines, parallel_run = case
            # Under a name that the lowering does not know, this would send the whole goal to the executor.
            self.write("true", f"#!/bin/sh\nexec {AWAIT_IDLE}\n", mode=0o755)
            self.makefile(*lines, "app: a.o ; cp $< $@", "a.o: a.c ; cc -MMD -MP -c $<", "-include a.d",
                          "stamp: v.in ; ./true; cp v.in v.h; touch $@", "sub: ; $(MAKE) -f sub.mk", ".PHONY: sub")
            self.makefile("v.h: v.in ; ./true; cp $< $@", name="sub.mk")
            self.write("a.c", '#include "v.h"\n')
            for word in ("first", "second", "third"):
                self.write("v.in", f"int {word};\n")
                if parallel_run:
                    self.call(MK2NINJA, "--run", "--ordered", "-j4")
                elif word == "first":
                    self.build("--ordered")
                else:
                    self.ninja("-j4")
                self.assertIn(word, self.read("app"))
        self.each([(lines, parallel_run) for parallel_run in (False, True) for lines in (
            ["all: app", "a.o: | sub"], ["all: sub app"], ["all: stamp app"], ["all: stamp a.o app"],
            ["all: app", "a.o: | stamp"], ["all: lib app", "lib: stamp ; touch $@"])], check)


if __name__ == "__main__":
    unittest.main()
