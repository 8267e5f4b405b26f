"""Runaway makefiles stop with a message, and large honest ones work."""

import resource
import unittest

from support import TreeTest, is_sanitized, limited

CAP = {} if is_sanitized() else {"preexec_fn": limited(resource.RLIMIT_AS, 4 << 30)}


def chain(length):
    return [f"t{number}: t{number + 1}" for number in range(length)]


def doubled(times):
    """Lines that leave 2 ** times bytes in V."""
    return ["V := x", *["V := $V$V"] * times]


class Limits(TreeTest):
    def check_stops(self, message, *lines):
        self.makefile(*lines)
        for mode in ([], ["--run"]):
            self.assertRegex(self.translate(*mode, status=2, **CAP)[-500:], rf"{message}.*\.  Stop\.\n\Z")
        self.assertFalse(self.exists("build.ninja"))

    def test_call_depth(self):
        self.check_stops(r"Makefile:\d: \*\*\* .*more than 50000 deep", "f = $(call f)", "$(call f)")

    def test_call_depth_in_a_recipe(self):
        self.makefile("f = $(call f)", "all: ; $(call f)")
        self.translate(**CAP)
        self.assertRegex(self.ninja(status=None, **CAP), r"Makefile:\d: \*\*\* .*more than 50000 deep")

    def test_eval_depth(self):
        self.check_stops(r"Makefile:\d: \*\*\* \$\(eval\) nested more than 10000", "f = $(eval $(value f))", "$f")

    def test_include_depth(self):
        self.check_stops(r"Makefile:1: \*\*\* includes nested more than 1000", "include Makefile")

    def test_reference_nesting(self):
        self.check_stops(r"Makefile:1: \*\*\* references nested more than 2000", "$(" * 5000 + ")" * 5000)

    def test_size_of_a_value(self):
        self.makefile(*doubled(40))
        self.assertRegex(self.translate(status=2, **CAP), r"Makefile:\d+: \*\*\* a value is longer than 256 MiB")

    def test_size_of_a_value_from_one_function(self):
        def check(call):
            self.makefile(*doubled(18), "L := $(subst x,x ,$V)", f"W := {call}")
            self.assertRegex(self.execute(status=2, **CAP), r"Makefile:21: \*\*\* .*longer than 256 MiB")
        self.each(["$(subst x,$V,$V)", "$(addprefix $V,$L)", "$(patsubst %,%$V,$L)", "$(foreach w,$L,$V)",
                   "$(shell cat /dev/zero)"], check)

    def test_size_of_pending_arguments(self):
        self.makefile(*doubled(24), "f = $(call f,$V)", "$(call f)")
        self.assertRegex(self.execute(status=2, **CAP), r"Makefile:\d+: \*\*\* .*longer than 1024 MiB")

    def test_restarts(self):
        self.makefile("all:", "include count.mk", "count.mk: FORCE ; @touch -t 2001$(NEXT) $@", "FORCE:",
                      "NEXT = $(if $(filter %1 %3 %5 %7 %9,$(MAKE_RESTARTS)),01010000,02020000)")
        self.assertIn("remade 1000 times", self.execute(status=2))

    def test_depth_of_sub_makes(self):
        self.makefile("all: ; @$(MAKE) -s")
        self.assertIn("sub-makes nested more than 500 deep", self.execute(status=2, env={"MAKELEVEL": "490"}))

    def test_depth_of_prerequisites(self):
        self.makefile(*chain(200_010))
        self.assertIn("prerequisites nested more than 200000 deep", self.execute("-r", status=2, **CAP))

    def test_chain_of_100000_prerequisites_builds(self):
        def check(build):
            self.makefile(*chain(100_000), "t100000: ; touch $@")
            build("-r", **CAP)
            self.assertTrue(self.exists("t100000"))
        self.in_both_modes(check)

    def test_deep_but_finite_makefile_works(self):
        self.makefile("count = $(if $1,$(call count,$(wordlist 2,9999,$1)),done)", "N += x",
                      "ifneq ($(words $N),500)", "include Makefile", "else",
                      "all: ; @echo $(call count,$N $N $N $N $N $N)", "endif")
        self.assertEqual(self.execute(**CAP), "done\n")


if __name__ == "__main__":
    unittest.main()
