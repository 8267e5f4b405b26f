"""How a build under Ninja looks, and how its recipes reach the terminal."""

import os
import re
import signal
import unittest

from support import AWAIT, AWAIT_IDLE, NINJA, TreeTest, needs

WARNS = "int f(void) { int unused; return 0; }\n"


class DisplayTest(TreeTest):
    def flat(self, *lines):
        self.makefile(*lines)

    def recursive(self, *lines):
        """The same rules, two makes down. They work in the same directory."""
        self.makefile(".PHONY: all run", "all run: ; $(MAKE) -f middle.mk $@")
        self.makefile(".PHONY: all run", "all run: ; $(MAKE) -f inner.mk $@", name="middle.mk")
        self.makefile(*lines, name="inner.mk")

    def in_both_shapes(self, lines, check):
        def translate_and_check(shape):
            getattr(self, shape)(*lines)
            self.translate()
            check()
        self.each(["flat", "recursive"], translate_and_check)

    def watch(self, *words, **options):
        return self.on_terminal(NINJA, *words, **options)


class Input(DisplayTest):
    def test_recipe_prompts_and_reads(self):
        def check():
            self.write("ask", 'printf "name? "; read word; echo "$word" > "$1"')
            self.write("secret", "stty -echo < /dev/tty; printf 'name? ' > /dev/tty; read word < /dev/tty\n"
                       'stty echo < /dev/tty; echo "$word" > "$1"')
            terminal = self.watch()
            terminal.read("name? ")
            terminal.type("yes\n")
            terminal.read()
            self.assertEqual((terminal.process.returncode, self.read("answer")), (0, "yes\n"))
        for recipe in ('printf "name? "; read word; echo $$word > $@', "sh ask $@", "sh secret $@"):
            self.in_both_shapes(["all: other answer", f"answer: ; @{recipe}", f"other: ; @{AWAIT_IDLE}; touch $@"],
                                check)

    def test_prompt_of_a_program_that_catches_every_signal(self):
        self.write("ask", "trap 'exit 1' TTIN TTOU CONT; read word < /dev/tty; echo $word > $1")
        self.makefile("out.txt: ; @echo 'Go on?'; sh ask $@")
        self.translate()
        terminal = self.watch()
        terminal.read("Go on?")
        terminal.type("yes\n")
        terminal.read()
        self.assertEqual(self.read("out.txt"), "yes\n")

    def test_signal_to_ninja_alone_ends_the_recipe(self):
        self.makefile("out.txt: ; @touch $@; exec sleep 1000")
        self.translate()
        terminal = self.watch()
        self.wait_until(lambda: self.exists("out.txt"))
        terminal.process.terminate()
        terminal.read()
        self.assertFalse(self.exists("out.txt"))

    def test_interrupt_at_a_hidden_prompt_ends_the_build(self):
        self.write("ask", 'printf "name? "; read word')
        self.makefile("out.txt: ; @touch $@; sh ask")
        self.translate()
        terminal = self.on_terminal("sh", "-c", 'trap : INT; "$0"; echo ended; read word; echo "got $word"', NINJA)
        terminal.read("name? ")
        terminal.type("\x03")
        terminal.read("ended")
        terminal.type("more\n")
        self.assertIn("got more", terminal.read())
        self.assertFalse(self.exists("out.txt"))

    def test_input_from_a_pipe_or_a_file(self):
        def check():
            self.write("take", 'read word; echo "$word" > "$1"')
            self.write("words", "one\ntwo\n")
            for script in ('cat words | "$0"', '"$0" < words'):
                self.call("sh", "-c", script, NINJA)
                self.assertEqual((self.read("a.txt"), self.read("b.txt")), ("one\n", "two\n"))
                self.remove("a.txt", "b.txt")
        self.in_both_shapes(["all: b.txt", "b.txt: a.txt ; sh take $@", "a.txt: ; sh take $@"], check)

    def test_undeclared_run_has_the_terminal(self):
        def check():
            self.write("prog", 'exec 3>&1; test "$(tty)" = "$(tty <&3)" && echo ready && read word')
            terminal = self.watch("run")
            terminal.read("ready")
            terminal.type("\n")
            terminal.read()
            self.assertEqual(terminal.process.returncode, 0)
        self.in_both_shapes(["all:", "run: prog ; sh prog"], check)


class Look(DisplayTest):
    @needs("gcc")
    def test_compilers_keep_their_colours(self):
        def check():
            self.write("a.c", WARNS)
            self.assertRegex(self.watch().read(), r"\033\[[\d;]+m\033\[Kwarning")
            self.touch("a.c")
            self.assertNotIn("\033", self.ninja())
        for recipe in ("gcc -Wall -c a.c", "gcc -Wall -MD -c a.c", "cd . && gcc -Wall -c a.c", "gcc -Wall -c $?"):
            self.in_both_shapes(["all: a.o", f"a.o: a.c ; {recipe}", "-include a.d"], check)

    def test_status_line_moves_and_commands_stay_hidden(self):
        def check():
            terminal = self.watch()
            self.assertEqual(len(set(re.findall(r"\r\[\d+/\d+\] MAKE ([abc])\.txt", terminal.read()))), 3)
            screen = terminal.screen()
            self.assertEqual([line for line in screen if not line.startswith("[")], ["said b.txt"])
            self.assertLessEqual(len(screen), 5)
        self.in_both_shapes(["all: a.txt b.txt c.txt", "a.txt c.txt: ; touch $@", "b.txt: ; echo said $@; touch $@"],
                            check)

    def test_log_has_a_line_for_each_file(self):
        def check():
            self.assertEqual(re.findall(r"(?m)^\[[\d/]+\] MAKE (\w\.txt)$", self.ninja()), ["a.txt", "b.txt"])
            if "--quiet" in self.ninja("--help", status=None):
                self.remove("a.txt")
                self.assertEqual(self.ninja("--quiet"), "")
        self.in_both_shapes(["all: b.txt", "b.txt: a.txt ; cp $< $@", "a.txt: ; touch $@"], check)

    def test_output_of_a_job_stays_in_one_piece(self):
        def check():
            self.write("await", AWAIT)
            output = self.ninja("-j3")
            self.assertIn("a1\na2\n", output)
            self.assertIn("b1\nb2\n", output)
        self.in_both_shapes(["all: a.txt b.txt", "a.txt: ; @echo a1; touch $@; sh await b.txt; echo a2",
                             "b.txt: ; @sh await a.txt; echo b1; touch $@; echo b2"], check)

    def test_directory_lines_go_round_what_an_editor_needs(self):
        self.makefile("all: ; $(MAKE) -C quiet && $(MAKE) -C sub")
        self.makefile("all: ; @echo chatter", name="quiet/Makefile")
        self.makefile("all: ; $(MAKE) -C deep", name="sub/Makefile")
        self.makefile("a.o: ; @echo 'a.c:1:2: warning: odd'; touch $@", name="sub/deep/Makefile")
        self.translate()
        deep = self.root / "sub/deep"
        self.assertEqual([line for line in self.watch().screen() if not line.startswith("[")],
                         ["chatter", f"make[2]: Entering directory '{deep}'", "a.c:1:2: warning: odd",
                          f"make[2]: Leaving directory '{deep}'"])

    def test_no_op_has_at_most_two_lines_of_ours(self):
        def check():
            self.ninja()
            for _ in range(4):  # Until records stand for it, and then once more.
                for lines in (self.ninja().splitlines(), self.watch().screen()):
                    self.assertEqual(lines.count("hello"), 1)
                    self.assertLessEqual(len(lines), 3, lines)
        self.in_both_shapes([".PHONY: all", "all: a.txt ; test -e $< && echo hello", "a.txt: ; touch $@"], check)

    def test_verbose_shows_the_commands(self):
        def check():
            output = self.ninja("-v")
            self.assertIn("touch loud.txt", output)
            self.assertIn("touch quiet.txt", output)
        self.in_both_shapes(["all: loud.txt quiet.txt", "loud.txt: ; touch $@", "quiet.txt: ; @touch $@"], check)

    def test_v_equal_to_one_gives_makes_echo(self):
        def check():
            self.assertIn("\ntouch out.txt\n", self.ninja("V=1"))
            self.remove("out.txt")
            self.assertIn("\ntouch out.txt\n", self.ninja(env={"V": "1"}))
        self.in_both_shapes(["Q = $(if $(V),,@)", "all: out.txt", "out.txt: ; $(Q)touch $@"], check)

    def test_captured_output_is_makes(self):
        self.makefile("all:", "\t$(MAKE) -C sub > file", "\t$(MAKE) -C sub | cat > piped",
                      '\techo "$$($(MAKE) -C sub)" > substituted', "\techo '$(shell $(MAKE) -C sub -s)' > shell")
        self.makefile("all: ; $(MAKE) inner", "inner: ; echo hello", name="sub/Makefile")
        self.execute()
        names = ("file", "piped", "substituted", "shell")
        expected = [self.read(name) for name in names]
        self.assertIn("echo hello\nhello\n", expected[0])
        self.remove(*names)
        self.translate()
        for _ in range(3):
            self.watch().read()
            self.assertEqual([self.read(name) for name in names], expected)

    def test_process_in_the_background_outlives_its_job(self):
        def check():
            self.write("await", AWAIT)
            process = self.start(NINJA)
            self.assertEqual(process.wait(), 0)
            self.touch("go")
            self.assertIn("late", self.finish(process))
        self.in_both_shapes(["all: out.txt", "out.txt: ; (sh await go; echo late) & touch $@"], check)

    def test_daemon_does_not_keep_the_output_open(self):
        def check():
            self.write("await", AWAIT)
            self.ninja()
            self.assertFalse(self.exists("ended"))
            self.touch("go")
            self.wait_until(lambda: self.exists("ended"))
        self.in_both_shapes(["all: out.txt", "out.txt: ; (sh await go; touch ended) >/dev/null 2>&1 & touch $@"], check)

    def test_interrupt_in_a_sub_make_shows_what_was_held(self):
        self.recursive("all: out.txt", "out.txt: ; @echo begun; touch $@; exec sleep 100")
        self.translate()
        process = self.start(NINJA)
        self.wait_until(lambda: self.exists("out.txt"))
        os.killpg(process.pid, signal.SIGINT)
        self.assertIn("begun\n", self.finish(process, None))
        self.assertFalse(self.exists("out.txt"))

    @needs("gcc", "ar")
    def test_links_and_archives_are_labelled(self):
        def check():
            self.write("a.c", "int main(void) { return 0; }\n")
            self.assertEqual(re.findall(r"\] (CC|AR|LINK) (\S+)", self.ninja()),
                             [("CC", "a.o"), ("AR", "liba.a"), ("LINK", "prog")])
        self.in_both_shapes(["all: prog", "prog: liba.a ; gcc -o $@ $<", "liba.a: a.o ; ar rcs $@ $<"], check)


class Failure(DisplayTest):
    def test_failure_names_the_line_and_shows_the_command(self):
        def check():
            output = self.failing_ninja()
            self.assertRegex(output, r"\*\*\* \[(Makefile|inner.mk):4: out.txt\] Error 1\n")
            self.assertIn('test "a b" = c > /dev/null', output)
            self.assertNotRegex(output, "--recipe|/bin/sh")
        self.in_both_shapes(["all: out.txt", "out.txt:", "\ttrue", '\ttest "a b" = c > /dev/null'], check)

    @needs("gcc")
    def test_failed_compile_names_its_own_line(self):
        def check():
            self.write("a.c", "int a;\n")
            self.write("b.c", "oops\n")
            output = self.failing_ninja()
            self.assertIn("gcc -MD -c b.c -o b.o", output)
            self.assertRegex(output, r"(Makefile|inner.mk):3\b")
        self.in_both_shapes(["all: a.o b.o", *(f"{name}.o: {name}.c ; gcc -MD -c $< -o $@" for name in "ab"),
                             "-include a.d b.d"], check)

    @needs("gcc")
    def test_failed_silent_line_prints_no_value_from_the_environment(self):
        def check(case):
            shape, lines = case
            # The output holds random directory names and hashes, which must not be able to spell the short value.
            secrets = {"KEY": "hunter2", "PIN": "q,7"}
            getattr(self, shape)("all: a.o", *lines)
            self.write("a.c", "oops\n")
            self.translate(env=secrets)
            for words in ([], ["-v"]):
                self.assertNotRegex(self.failing_ninja(*words, env=secrets), "|".join(secrets.values()))
        recipes = [["a.o: ; @false $(KEY) $(PIN)"], ["a.o: ; @gcc -DKEY=$(KEY) -c a.c"],
                   ["a.o: a.c ; @false $(KEY) $?"], ["COPY := $(shell echo $$KEY)", "a.o: ; @false $(COPY)"],
                   [".SILENT:", "a.o: ; false $(KEY)"], ["a.o: export OTHER = $(KEY)", "a.o: ; @false"]]
        self.each([(shape, lines) for shape in ("flat", "recursive") for lines in recipes], check)


if __name__ == "__main__":
    unittest.main()
