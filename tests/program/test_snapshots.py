"""Sub-makes that skip evaluation."""

import unittest

from support import NINJA, TreeTest

EVALUATED = "read makefiles"


class Snapshots(TreeTest):
    def setUp(self):
        super().setUp()
        self.makefile("all: ; @$(MAKE) --stats -C sub $(ARGUMENTS)")
        self.makefile("all: a.o b.o", "%.o: %.c ; @echo $@ >> ../log; gcc -MMD -MP -c $<", "-include a.d b.d",
                      "MODE_NOW := $(MODE)", "show: ; @echo $(MODE_NOW) >> ../log", name="sub/Makefile")
        self.touch("sub/a.c", "sub/b.c", "sub/new.h")

    def snapshots(self):
        return [path for path in self.state_files() if path.parent.name == "cache"]

    def test_second_run_skips_evaluation(self):
        self.assertIn(EVALUATED, self.build())
        self.ninja()
        self.assertNotIn(EVALUATED, self.ninja())
        self.assertFalse(self.exists("sub/.mk2ninja"))
        self.append("sub/Makefile", "# edited")
        self.assertIn(EVALUATED, self.ninja())

    def test_other_open_descriptors_do_not_change_the_key(self):
        self.makefile("all: ; @:", name="sub/Makefile")
        self.assertIn(EVALUATED, self.build("-j2"))
        self.assertNotIn(EVALUATED, self.call("sh", "-c", 'exec "$0" 3<&0 4<&0 8<&0', NINJA))

    def test_run_uses_the_state_folder_only_where_it_exists(self):
        self.execute()
        self.assertIn(EVALUATED, self.execute())
        (self.root / ".mk2ninja").mkdir()
        self.execute()
        self.assertNotIn(EVALUATED, self.execute())

    def test_one_changed_depfile_keeps_the_rest(self):
        self.build()
        self.ninja()
        self.write("sub/a.c", '#include "new.h"\n')
        self.ninja()
        self.take_log()
        self.touch("sub/new.h")
        self.assertNotIn(EVALUATED, self.ninja())
        self.assertEqual(self.take_log(), ["a.o"])

    def test_depfile_that_comes_to_hold_more_is_evaluated(self):
        self.build()
        self.ninja()
        self.take_log()
        self.append("sub/a.d", "all: show\nMODE = from-depfile")
        self.ninja()
        self.assertEqual(self.take_log(), ["from-depfile"])

    def test_key_holds_the_environment_that_was_read_and_no_other(self):
        self.translate("ARGUMENTS=show")
        for mode in ("a", "b"):
            self.assertIn(EVALUATED, self.ninja(env={"MODE": mode}))
        self.assertNotIn(EVALUATED, self.ninja(env={"MODE": "a", "UNREAD": "1"}))
        self.ninja()
        self.assertEqual(self.take_log(), ["a", "b", "a"])

    def test_effects_are_repeated_from_a_snapshot(self):
        self.makefile("$(info told)$(warning warned)$(file >>../log,written)$(shell echo shelled >> ../log)", "all:",
                      name="sub/Makefile")
        self.build()
        self.take_log()
        output = self.ninja()
        self.assertNotIn(EVALUATED, output)
        self.assertIn("told\nMakefile:1: warned\n", output)
        self.assertEqual(self.take_log(), ["written", "shelled"])

    def test_many_at_once(self):
        self.makefile("all: 1 2 3 4 5 6 7 8", "1 2 3 4 5 6 7 8: ; @MODE=$$(($@ % 2)) $(MAKE) -C sub show")
        self.translate("-j8")
        for _ in range(4):
            self.append("sub/Makefile", "# edited")
            self.ninja()
            self.assertEqual(sorted(self.take_log()), list("00001111"))

    def test_damaged_snapshot_is_replaced(self):
        self.translate("ARGUMENTS=show MODE=x")
        self.ninja()
        for damage in (lambda data: data[:len(data) // 2], lambda data: data.replace(b"echo", b"exit"), bytes.upper):
            self.take_log()
            self.assertTrue(self.snapshots())
            for path in self.snapshots():
                path.write_bytes(damage(path.read_bytes()))
            self.assertIn(EVALUATED, self.ninja())
            self.assertEqual(self.take_log(), ["x"])
            self.assertNotIn(EVALUATED, self.ninja())

    def test_changing_environment_does_not_pile_up_snapshots(self):
        self.translate("ARGUMENTS=show")
        for number in range(20):
            self.ninja(env={"MODE": str(number)})
        self.assertLessEqual(len(self.snapshots()), 8)

    def test_make_inside_the_shell_function(self):
        def check(build):
            self.makefile("V := $(shell $(MAKE) -s -f value.mk)", "out: value.mk ; echo $(V) > $@")
            for value in "12":
                self.makefile(f"all: ; @echo {value}", name="value.mk")
                build()
                self.assertEqual(self.read("out"), f"{value}\n")
        self.in_both_modes(check)


if __name__ == "__main__":
    unittest.main()
