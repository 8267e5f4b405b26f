"""Exported variables that call $(shell). The expected values are those of GNU make 4.4.1."""

import itertools
import unittest

from support import TreeTest


class Exports(TreeTest):
    def expect(self, definitions, values):
        """In every order of the definitions, a recipe and a sub-make get these values of A, B and C."""
        for order in itertools.permutations(definitions):
            def check(build):
                self.write("reads", 'eval echo "$1\\$$2"')
                self.makefile(*(f"export {line}" for line in order), "all: out ; $(MAKE) -f sub.mk",
                              "out: ; echo $$A,$$B,$$C > $@")
                self.makefile("sub: ; echo $A,$B,$C > $@", name="sub.mk")
                build()
                self.assertEqual((self.read("out"), self.read("sub")), (values + "\n",) * 2, order)
            self.in_both_modes(check)

    def test_values_built_on_a_call(self):
        self.expect(["A = $(shell echo a)", "B = $A/b", "C = $(shell echo $B/c)"], "a,a/b,a/b/c")

    def test_calls_that_read_the_others(self):
        self.expect(["A = $(shell echo a)", "B = $(shell echo b$$A)", "C = $(shell echo c$${B})"], "a,ba,cba")

    def test_scripts_that_read_the_others(self):
        self.expect(["A = $(shell echo a)", "B = $(shell sh reads b A)", "C = $(shell sh reads c B)"], "a,ba,cba")

    def test_scripts_that_read_each_other_in_a_circle(self):
        self.expect(["A = $(shell sh reads a B)", "B = $(shell sh reads b C)", "C = $(shell sh reads c A)"],
                    "abc,bca,cab")

    def test_call_gets_the_old_value_of_its_own_variable(self):
        self.makefile("export A = $(shell echo new$$A)", "all: ; @echo $$A")
        self.assertEqual(self.execute(env={"A": "old"}), "newold\n")

    def test_no_value_is_worked_out_from_an_empty_result(self):
        self.makefile("export A = $(or $(shell echo a),$(error none))", "export B = $(eval B := $(shell echo b))$B",
                      "export C = $(shell echo c)", "all: ; @echo $$A$$B$$C")
        self.assertEqual(self.execute(), "abc\n")

    def test_variable_that_refers_to_itself_is_an_error_for_a_recipe_only(self):
        self.makefile("X = x$X", "export A = $X", "$(info $(shell echo $$A))", "all: ; @echo $$A")
        self.assertRegex(self.execute(status=2), r"^x\nMakefile:1: \*\*\* Recursive variable 'X'")

    def test_many_variables_start_few_shells(self):
        self.makefile("export ROOT = $(shell echo ran >> log; echo root)", "all: ; @echo $$V29",
                      *(f"export V{n} = $(shell echo ran >> log; echo $(ROOT)/{n})" for n in range(30)))
        self.assertEqual(self.execute(), "root/29\n")
        self.assertLess(len(self.take_log()), 200)

    def test_six_that_each_read_the_next_start_a_tenth_of_makes_shells(self):
        self.makefile(*(f"export V{n} = $(shell echo ran >> log; echo {n}$$V{n + 1})" for n in range(6)),
                      "all: ; @echo $$V0")
        self.assertEqual(self.execute(), "012345\n")
        self.assertLess(len(self.take_log()), 196)


class WhereOlderMakeDiffers(TreeTest):
    """Each case shows A, as the recipe of `low` gets it."""

    def expect(self, lines, value, *arguments, **options):
        def check(build):
            self.makefile("top: low", 'low: ; @echo "$${A-unset}" > $@', *lines)
            build(*arguments, **options)
            self.assertEqual(self.read("low"), value + "\n")
        self.in_both_modes(check)

    def test_private_variable_of_a_pattern_is_not_exported(self):
        self.expect(["export A = global", "l%: private A = pattern"], "global")

    def test_target_variable_keeps_the_word_that_it_took_for_a_shell_call(self):
        self.expect(["unexport A", "low: A = own", "low: B := $(shell true)", "export A"], "unset")

    def test_undefined_variable_of_the_command_line_comes_back(self):
        self.expect(["override undefine A"], "given", "A=given")

    def test_command_line_defines_a_variable_of_the_environment_again(self):
        self.expect([], "$$(B)", "A?=unused", env={"A": "$(B)"})

    def test_variable_in_makeflags_has_the_origin_of_makeflags(self):
        self.expect(["MAKEFLAGS += B=flags", "B = later", "export A = $B $(origin B)"], "later file")

    def test_pattern_expands_an_escaping_assignment_late(self):
        self.expect(["B = early", "l%: export A :::= $B", "B = late"], "late")

    def test_shell_call_gets_the_variable_of_a_loop(self):
        self.expect(["export B = global", "export A := $(foreach B,loop,$(shell echo $$B))"], "loop")

    def test_shell_call_in_a_private_addition_gets_the_addition_that_it_hides(self):
        self.expect(["top: export B += t", "low: private B += l$(shell echo $$B)",
                     "low: export A = $(foreach once,1,$B)"], "t lt l")

    def test_shell_call_gets_no_value_from_a_function_that_is_under_way(self):
        self.expect(["f = f$(shell echo $$B)", "export B = b$(call f)", "C := $f", "export A := $C"], "fb")


if __name__ == "__main__":
    unittest.main()
