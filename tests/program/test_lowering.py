"""The options that shape edges, fallback edges, and the features that GNU make 4.3 cannot vouch for."""

import unittest

from support import AWAIT, AWAIT_IDLE, NINJA, NO_WORK, TreeTest


class Fallback(TreeTest):
    def test_option_sends_only_matching_targets_to_the_executor(self):
        self.makefile("all: a.x b.y c.z", "a.x b.y c.z: ; touch $@")
        self.assertIn("1 native edge, 2 fallback edges", self.translate("--fallback", r"\.x$", "--fallback=^b"))
        self.append("Makefile", "# edited")
        self.ninja()
        self.assertEqual([name for name in ("a.x", "b.y", "c.z") if "--edge" in self.ninja("-t", "commands", name)],
                         ["a.x", "b.y"])
        self.assertTrue(self.exists("a.x") and self.exists("b.y"))
        self.assertEqual(self.ninja(), NO_WORK)

    def test_edges_do_not_read_the_makefiles(self):
        self.makefile("V := $(shell echo read >> log; echo value)", "all: a b", "a b: src ; echo $? $(V) > $@")
        self.touch("src")
        self.translate()
        command = self.ninja("-t", "commands", "-s", "a")
        self.take_log()
        self.makefile("$(error read again)")
        self.call("sh", "-c", command)
        self.assertEqual((self.read("a"), self.take_log()), ("src value\n", []))

    def test_messages_of_a_recipe_come_from_its_native_edge(self):
        self.makefile("all: a.o out quiet", "a.o: a.c ; @$(info CC $@ -n \\c '%s')cc -c $< -o $@",
                      "out: ; @echo first line; touch $@\n\t$(warning two$(NL)lines)", "quiet: ; $(info only this)",
                      "define NL\n\n\nendef")
        self.write("a.c", "int a;")
        self.assertRegex(self.translate(), "^mk2ninja: 3 native edges, 0 fallback edges")
        output = self.ninja()
        for text in ("\nCC a.o -n \\c '%s'\n", "\nMakefile:4: two\nlines\nfirst line\n", "\nonly this\n"):
            self.assertEqual(output.count(text), 1, output)
        self.assertRegex(self.ninja(), r"^.*\n.* quiet\nonly this\n$")

    def test_message_has_the_variables_of_the_goal(self):
        self.makefile("out: ; @touch $@$(info mode=$(MODE))", ".PHONY: debug", "debug: MODE = debug", "debug: out")
        self.translate()
        self.assertIn("mode=debug\n", self.ninja("debug"))

    def test_effects_of_a_recipe_happen_when_it_runs(self):
        self.makefile("out: ; @touch $@ $(info told)$(file >written,text)$(shell touch shelled)",
                      "bad: ; $(error refused)")
        self.assertNotRegex(self.translate(), "told|refused")
        self.assertFalse(self.exists("written") or self.exists("shelled"))
        self.assertEqual(self.ninja().count("told"), 1)
        self.assertTrue(self.exists("written") and self.exists("shelled"))
        self.assertIn("Makefile:2: *** refused.  Stop.", self.ninja("bad", status=None))

    def test_kbuild_style_starts_no_process_for_each_target(self):
        self.makefile("all: $(addprefix t,$(shell seq 200))", "t%: FORCE ; $(if $(wildcard $@),,touch $@)", "FORCE:")
        self.touch(*(f"t{number}" for number in range(2, 201)))
        self.build()
        self.assertTrue(self.exists("t1"))
        self.assertEqual(len(self.ninja("-t", "commands").splitlines()), 1)

    def test_keep_going_reaches_a_sub_make(self):
        self.makefile("all: ; $(MAKE) bad good", "bad: ; false", "good: ; touch $@")
        self.translate()
        self.assertIn("FAILED", self.ninja("-j1", status=None))
        self.assertFalse(self.exists("good"))
        self.assertIn("FAILED", self.ninja("-j1", "-k0", status=None))
        self.assertTrue(self.exists("good"))


class TrackCommands(TreeTest):
    def setUp(self):
        super().setUp()
        self.makefile("all: a b c config", "a: src ; echo $@ >> log; echo $(A) > $@",
                      "b: src ; echo $@ >> log; echo $(B) $? > $@", "c: a ; echo $@ >> log; cp $< $@",
                      "config: ; echo $@ >> log; echo $(A) > $@")
        self.touch("src")

    def test_only_changed_commands_run_and_never_a_rule_without_prerequisites(self):
        self.build("--track-commands", "A=1")
        self.take_log()
        self.build("--track-commands", "A=2")
        self.assertEqual(self.take_log(), ["a", "c"])
        self.assertEqual((self.read("c"), self.read("config")), ("2\n", "1\n"))
        self.assertEqual(self.ninja(), NO_WORK)
        self.build("--track-commands", "A=1")
        self.assertEqual(self.read("c"), "1\n")

    def test_edit_of_the_makefile_reaches_a_fallback_edge(self):
        self.build("--track-commands")
        self.take_log()
        self.append("Makefile", "B = new")
        self.ninja()
        self.assertEqual(self.take_log(), ["b"])
        self.assertIn("new", self.read("b"))

    def test_change_is_remembered_until_its_target_is_built(self):
        self.build("--track-commands")
        self.append("Makefile", "A = new")
        self.ninja("b")
        self.append("Makefile", "# edited")
        self.ninja()
        self.assertEqual(self.read("c"), "new\n")

    def test_tree_that_make_built_is_taken_over(self):
        self.make()
        self.take_log()
        self.build("--track-commands")
        self.assertEqual(self.take_log(), [])


class Order(TreeTest):
    def two_stages(self, *head):
        """The jobs of a stage end only if they run side by side, and the second needs the first.

        The first stage lasts until the build has started all that it may, so a second that does not wait fails.
        """
        self.write("await", AWAIT)
        self.makefile(*head, ".PHONY: all libs app", "libs: l1 l2", "app: a1 a2",
                      f"l1 l2: ; touch $@.on && sh await l1.on l2.on && {AWAIT_IDLE} && touch $@",
                      "a1 a2: ; cat l1 l2 && touch $@.on && sh await a1.on a2.on && touch $@")

    def check_stages(self, head, *options):
        def check(mode):
            self.two_stages(*head)
            if mode == "run":
                self.execute("-j4", *options)
            else:
                self.translate(*options)
                self.ninja("-j4")
            self.assertTrue(self.exists("a1") and self.exists("a2"))
        self.each(["ninja", "run"], check)

    def test_ordered_runs_phony_prerequisites_in_turn(self):
        self.check_stages(["all: libs app"], "--ordered")

    def test_ordered_holds_in_a_sub_make(self):
        self.check_stages(["top: ; $(MAKE) all", "all: libs app"], "--ordered")

    def test_wait(self):
        self.check_stages(["all: libs .WAIT app"])

    def test_wait_under_another_goal(self):
        self.two_stages("other: app", "all: libs .WAIT app")
        self.translate()
        self.ninja("-j4", "all")
        self.assertTrue(self.exists("a1") and self.exists("a2"))

    def test_not_parallel_with_a_target(self):
        self.check_stages([".NOTPARALLEL: all", "all: libs app"])

    def test_wait_is_no_prerequisite_and_forces_nothing(self):
        def check(build):
            self.makefile("out: a .WAIT b ; echo $^ > $@", f"a: ; {AWAIT_IDLE}; echo $@ >> log; touch $@",
                          "b: ; echo $@ >> log; touch $@")
            build("-j4")
            self.assertEqual((self.take_log(), self.read("out")), (["a", "b"], "a b\n"))
            self.remove("a")
            build("-j4")
            self.assertEqual(self.take_log(), ["a"])
        self.in_both_modes(check)

    def test_opposite_orders_make_no_cycle(self):
        def check(build):
            self.makefile("all: x y", "x: a .WAIT b", "y: b .WAIT a", "a b: ; echo $@ >> log")
            build("-j4")
            self.assertCountEqual(self.take_log(), ["a", "b"])
        self.in_both_modes(check)

    def test_ordered_sees_a_library_that_an_earlier_step_remade(self):
        self.makefile(".PHONY: all libs apps", "all: libs apps", "libs: ; $(MAKE) -C lib", "apps: app",
                      "app: lib/lib.a ; cp $< $@")
        self.makefile(f"lib.a: src ; {AWAIT_IDLE}; cp $< $@", name="lib/Makefile")
        self.write("lib/src", "1")
        self.build("--ordered")
        for text in "23":
            self.write("lib/src", text)
            self.ninja()
            self.assertEqual(self.read("app"), text)

    def test_not_intermediate(self):
        def check(build):
            self.makefile("all: x.out", "%.out: %.mid ; cp $< $@", "%.mid: ; touch $@", ".NOTINTERMEDIATE: %.mid")
            build()
            self.remove("x.mid")
            build()
            self.assertTrue(self.exists("x.mid"))
        self.in_both_modes(check)


class Console(TreeTest):
    def test_goals_get_the_terminal(self):
        def check(extra):
            self.makefile("all:", ".PHONY: menu",
                          f"menu: ; @test -t 1 && echo Choose && read answer && echo $$answer > out{extra}")
            self.translate()
            terminal = self.on_terminal(NINJA, "menu")
            self.assertIn("Choose\n", terminal.read(until="Choose\r\n"))
            terminal.type("yes\n")
            terminal.read()
            self.assertEqual(self.read("out"), "yes\n")
        self.each(["", "$(shell true)"], check)

    def test_sub_makes_show_output_as_they_go(self):
        self.write("await", AWAIT)
        self.makefile(".PHONY: all sub", "all: sub a b", "a b: ; touch $@", "sub: ; @$(MAKE) -s slow",
                      "slow: ; @echo under way; sh await seen")
        self.translate()
        process = self.start(NINJA)
        self.assertIn("under way\n", iter(process.stdout.readline, ""))
        self.touch("seen")
        self.finish(process)


if __name__ == "__main__":
    unittest.main()
