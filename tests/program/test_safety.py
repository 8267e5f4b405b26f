"""Under Ninja nothing is lost, nothing hangs, and our files stay out of the build."""

import os
import re
import resource
import signal
import subprocess
import unittest

from support import AWAIT, MK2NINJA, NINJA, NO_WORK, TreeTest, limited

# Each kind of edge: what the recipe gains, and what the makefile does.
EDGE_KINDS = [("", ""), ("$(shell :)", ""), ("", ".DEFAULT_GOAL = top\ntop: ; $(MAKE) all")]


class Ownership(TreeTest):
    """These go by the manifest's text, and never run the clean tool."""

    def owned(self, *options):
        """The outputs of edges that have commands, apart from those in the state folder."""
        self.translate(*options)
        edges = re.findall(r"^build (.*?): (\w+)", self.read("build.ninja"), re.MULTILINE)
        return {name for names, rule in edges for name in names.split()
                if rule != "phony" and not name.startswith(".mk2ninja/")}

    def test_sources_behind_a_barrier(self):
        def check(case):
            line, *options = case
            self.makefile(line, "first: ; ./script > $@", "last: main.c Makefile /usr/include/stdio.h /dev/null",
                          "last: ; cat $^ > $@")
            self.touch("main.c")
            self.assertLessEqual(self.owned(*options), {"first", "last"})
        self.each([["all: first last\n.NOTPARALLEL:"], ["all: first .WAIT last"],
                   ["all: first next last\n.PHONY: next", "--ordered"]], check)

    def test_files_that_their_recipe_would_not_bring_back(self):
        def check(lines):
            self.makefile("out: mine ; cp $< $@", *lines)
            self.write("mine", "the only copy")
            self.touch("other")
            self.assertEqual(self.owned(), {"out"})
        self.each([["mine: other ; touch $@"], ["mine: other ; @echo out of date; exit 1"],
                   ["mine: other ; sed -i s/a/b/ $@"], ["mine: other ; sort $@ -o $@"],
                   ["mine: other ; tr a b < $@ > new && mv new $@"], ["mine: other ; cat $< >> $@"],
                   ["mine: other ; ./format"], [".DEFAULT: ; @echo no rule for $@"], ["%:: ; @:"],
                   ["mine: ; $(error write it first)"], ["mine: other ; cp $< $@", ".PRECIOUS: mine"],
                   ["mi%: other ; cp $< $@", ".PRECIOUS: mi%"], ["mine: ; echo > $@", ".PHONY: mine"]], check)

    def test_names_that_may_become_a_users_file(self):
        self.makefile("all: missing.c", "test: ; ./run-tests", "debug: V = 1", "debug: all ; echo $(V)",
                      "install: ; cp a $(DESTDIR)/b", "a.o: a.c ; cc -c a.c", ".PRECIOUS: a.o")
        self.assertEqual(self.owned(), set())

    def test_files_with_absolute_names(self):
        self.makefile("all: /dev/null /usr/bin/tool $(CURDIR)/out", "/dev/null /usr/bin/tool $(CURDIR)/out: ; cp a $@")
        self.assertEqual(self.owned(), set())

    def test_plain_outputs_keep_their_names(self):
        self.makefile("prog: obj/a.o lib.a stamp ; cc -o $@ $^", "obj/a.o: a.c | obj ; cc -c $< -o $@",
                      "obj: ; mkdir -p $@", "lib.a: a.c ; ar rc $@ $<", "stamp: a.c ; touch $@")
        self.touch("a.c", "prog", "lib.a", "stamp")
        self.assertEqual(self.owned(), {"prog", "obj/a.o", "lib.a", "stamp"})


class NinjasTools(TreeTest):
    def test_build_goes_on_as_before_after_the_clean_tool(self):
        def check(arguments):
            self.makefile("out: kept ; cp $< $@", "kept: ; echo $@ >> log; echo 1 > $@", ".PRECIOUS: kept")
            self.build()
            self.take_log()
            self.ninja("-t", "clean", *arguments)
            self.ninja("-n")
            self.assertNotIn("regenerating", self.ninja())
            self.assertEqual((self.take_log(), self.read("out")), ([], "1\n"))
        self.each([[], ["-g"], ["out"], ["build.ninja"]], check)

    def test_dry_run_makes_no_directory_that_matters(self):
        def check(lines):
            self.makefile(*lines)
            self.write("fetch", "test -d ext || cp -r upstream ext")
            self.write("upstream/src", "text")
            self.translate()
            self.ninja("-n")
            self.assertFalse(self.exists("ext"))
            self.ninja()
            self.assertEqual(self.read("ext/lib"), "text")
        copy = "ext/lib: {} ; cp ext/src $@"
        self.each([[copy.format("| ext"), "ext: ; sh fetch"], [copy.format("| get"), "get: ; sh fetch"],
                   [copy.format("ext/stamp"), "ext/stamp: ; sh fetch; touch $@"],
                   [copy.format("$(if $(wildcard ext),,get)"), "get: ; mkdir -p ext; cp upstream/* ext"],
                   [copy.format("| ext"), "ext: ; mkdir -p $@; cp upstream/* $@"]], check)

    def test_dry_run_knows_the_headers_of_the_last_compile(self):
        def check(recipe):
            self.makefile(f"a.o: a.c ; {recipe}", "-include a.d")
            self.touch("a.h", "b.h")
            self.translate()
            for header in ("a.h", "b.h"):
                self.write("a.c", f'#include "{header}"\n')
                self.ninja()
                self.assertEqual(self.ninja("-n"), NO_WORK)
                self.touch(header)
                self.assertIn("a.o", self.ninja("-n"))
        self.each(["cc -MMD -c $<", "cc -MMD -c $< && true"], check)


class CutShort(TreeTest):
    def interrupt(self, name, number=signal.SIGINT):
        process = self.start(NINJA)
        self.wait_until(lambda: self.exists(name))
        os.killpg(process.pid, number)
        self.finish(process, None)

    def test_interrupt_deletes_the_target_whatever_ninja_calls_it(self):
        def check(case):
            target, (more, line) = case
            self.makefile(f"all: {target}", line,
                          f"{target}: ; {more}mkdir new; echo half > '$@'; touch started; exec sleep 100")
            self.translate()
            self.interrupt("started", signal.SIGTERM)
            self.assertFalse(self.exists(target.removeprefix("$(CURDIR)/")))
        self.each([(target, kind) for target in ("out", "new/out", "$(CURDIR)/out", "new/../out")
                   for kind in EDGE_KINDS], check)

    def test_interrupt_keeps_what_make_keeps(self):
        def check(case):
            lines, (more, line) = case
            self.makefile("all: x.db", line, *(each.format(f"{more}echo half >> $@; touch started; exec sleep 100")
                                               for each in lines))
            self.translate()
            self.interrupt("started")
            self.assertEqual(self.read("x.db"), "half\n")
        self.each([(lines, kind) for lines in (["%.db: ; {}", ".PRECIOUS: %.db"], ["x.db: ; {}", ".PHONY: x.db"])
                   for kind in EDGE_KINDS], check)

    def test_interrupt_keeps_a_precious_object_and_its_depfile(self):
        self.makefile("all: a.o", "%.o: %.c ; ./slowcc -MMD -c $< -o $@", ".PRECIOUS: %.o", "-include a.d")
        self.write("slowcc", "#!/bin/sh\ntouch a.o a.d started; exec sleep 100\n", mode=0o755)
        self.touch("a.c")
        self.translate()
        self.interrupt("started")
        self.assertTrue(self.exists("a.o") and self.exists("a.d"))

    def test_death_by_a_signal_deletes_just_what_make_deletes(self):
        def check(recipe):
            kept = []
            for build in (self.make, self.build):
                self.new_tree()
                self.makefile(f"a.o: a.c ; {recipe}")
                self.write("badcc", "#!/bin/sh\necho half > a.o; kill -SEGV $$\n", mode=0o755)
                self.touch("a.o")
                self.touch("a.c")
                if build == self.build:
                    self.translate()
                    self.assertIn("FAILED", self.ninja(status=None))
                else:
                    self.make(status=2)
                kept.append(self.exists("a.o"))
            self.assertEqual(kept[1], kept[0])
        self.each(["echo half > $@; kill -KILL $$$$", "./badcc -c $< -o $@", "kill -KILL $$$$",
                   "echo half > $@; kill -INT $$$$", "echo half > $@; exit 137", "echo half > $@; exit 130",
                   "./badcc; exit $$?", "echo half > $@\n\t./badcc", "./badcc -c $<\n\tgcc --version"], check)


class Background(TreeTest):
    def test_recipe_ends_with_its_shell_and_the_process_lives_on(self):
        def check(case):
            recipe, more = case
            self.write("await", AWAIT)
            self.write("server", "sh await stop && echo still heard && touch ended")
            self.write("start", "sh server &")
            self.makefile("all: serve", f"serve: ; {recipe}", "inner: ; sh start", more)
            self.translate()
            process = self.start(NINJA, "serve")
            self.wait_until(lambda: process.poll() is not None)
            self.touch("stop")
            self.assertIn("still heard", self.finish(process))
            self.wait_until(lambda: self.exists("ended"))
        self.each([(recipe, more) for recipe in ("sh server &", "sh start", "sh start $(shell :)", "$(MAKE) inner")
                   for more in ("", ".PHONY: serve", "G := $(MAKECMDGOALS)")], check)

    def test_process_that_a_shell_call_leaves_holds_up_no_check(self):
        self.write("await", AWAIT)
        self.makefile("V := $(shell sh await stop >/dev/null 2>&1 &)", "out: ; touch $@")
        self.build()
        self.touch("stop")
        self.assertTrue(self.exists("out"))

    def test_all_output_arrives(self):
        self.makefile("out: ; @seq 100000; echo last > /dev/stderr")
        self.assertTrue(self.build().endswith("".join(f"{n}\n" for n in range(1, 100001)) + "last\n"))


class OurFiles(TreeTest):
    def test_no_search_by_suffix_finds_them(self):
        self.touch("a.c", "part.mk", "tool.sh")
        text = ("all: a.o found\na.o: a.c ; cc -MMD -c $<\n-include a.d\n.PRECIOUS: part.mk tool.sh\n"
                "part.mk tool.sh: ; echo > $@\nfound: a.o ; find . -name '*.sh' -o -name '*.d' -o -name '*.mk' > $@\n")
        self.finish(self.start(MK2NINJA, "-f", "-", stdin=subprocess.PIPE), text=text)
        self.ninja()
        self.assertCountEqual(self.read("found").split(), ["./a.d", "./part.mk", "./tool.sh"])

    def test_no_wildcard_finds_them(self):
        self.makefile("all: ; @echo $(sort $(wildcard * .[a-z]* sub/*)); $(MAKE) -s -C sub")
        self.makefile("all: ; @echo $(wildcard ../*.ninja)", name="sub/Makefile")
        self.write("theirs.ninja", "# mine\n")
        self.translate("--output", "debug.ninja")
        for output in (self.build(), self.execute()):
            self.assertIn("Makefile sub sub/Makefile theirs.ninja\n../theirs.ninja\n", output)

    def test_goal_may_delete_the_state_folder(self):
        def check(case):
            lines, goals = case
            self.makefile("out: ; touch $@", ".PHONY: clean distclean tidy", *lines)
            self.write("wipe", "rm -rf .mk2ninja")
            self.build()
            self.ninja(*goals.split())
            self.assertFalse(self.exists("out"))
            self.ninja()
            self.assertTrue(self.exists("out"))
        self.each([(["clean: ; rm -rf out .mk2ninja"], "clean"),
                   (["clean: ; rm -rf out .mk2ninja $(shell :)"], "clean"),
                   (["clean: ; sh wipe", "distclean: clean ; rm out"], "distclean"),
                   (["tidy: ; sh wipe", "distclean: tidy ; rm out"], "distclean"),
                   (["tidy: ; rm -rf .m*", "distclean: tidy clean", "clean: ; rm out"], "distclean"),
                   (["G := $(MAKECMDGOALS)", "clean: ; sh wipe", "distclean: ; rm out"], "clean distclean")], check)


class FullDisk(TreeTest):
    MAKEFILES = [[], ["NOW := $(shell date +%N)", "a.o: CFLAGS += -DNOW=$(NOW)"], ["G := $(MAKECMDGOALS)"],
                 [".DELETE_ON_ERROR:"]]

    def project(self, lines):
        self.makefile("CFLAGS = -MMD", "a.o:", "-include a.d", ".PHONY: clean", "clean: ; rm a.o filler", *lines)
        self.touch("a.c")

    def test_clean_frees_a_full_disk(self):
        def check(lines):
            self.project(lines)
            output = self.on_small_disk("""
                "$1"; "$2"; cat /dev/zero > filler || :
                "$2" clean; ls
                "$2"; test -e a.o""")
            self.assertIn("Makefile\na.c\na.d\nbuild.ninja\n", output)
        self.each(self.MAKEFILES, check)

    def test_reload_that_an_earlier_run_left_pending_does_not_repeat_the_goal(self):
        self.project([])
        output = self.on_small_disk("""
            "$1"; "$2"; sh -c "$("$2" -t commands build.ninja)"; touch a.o; cat /dev/zero > filler || :
            echo '# edited' >> Makefile; "$2" clean; ls""")
        self.assertIn("Makefile\na.c\na.d\nbuild.ninja\n", output)

    def test_clean_needs_to_write_no_byte(self):
        def check(lines):
            self.project(lines)
            self.build()
            self.touch("filler")
            self.ninja("clean", preexec_fn=limited(resource.RLIMIT_FSIZE, 0))
            self.assertFalse(self.exists("a.o"))
            self.ninja()
            self.assertTrue(self.exists("a.o"))
        self.each(self.MAKEFILES, check)


if __name__ == "__main__":
    unittest.main()
