"""Corners of GNU make 4.4.1 that no scenario can show, since 4.3 differs or only the output tells."""

import unittest

from support import AWAIT_IDLE, TreeTest


class Corners(TreeTest):
    def expect(self, lines, output, *arguments, status=0):
        self.makefile(*lines)
        self.assertEqual(self.execute(*arguments, status=status), output)

    def test_grouped_double_colon_rule_runs_once(self):
        self.expect([".PHONY: all a b c", "all: a b", "a b &:: ; @echo first", "b c &:: ; @echo second"],
                    "first\nsecond\n")

    def test_each_double_colon_rule_is_expanded_when_its_turn_comes(self):
        self.expect([".SECONDEXPANSION:", "a:: $$(info one) ; @echo 1", "a:: $$(info two) ; @echo 2"],
                    "one\n1\ntwo\n2\n")

    def test_pattern_rule_is_expanded_once_for_a_target(self):
        self.expect([".SECONDEXPANSION:", "%.x: made.y $$(info expanded) ; @:", "%.y: ; @:"], "expanded\n", "a.x")

    def test_each_word_of_a_pattern_rule_is_expanded_when_the_files_before_it_are_found(self):
        self.expect([".SECONDEXPANSION:", "%.top: %.none $$(error never) ; @:", "%.top: %.mid $$(info top) ; @:",
                     "%.mid: $$(info mid) ; @:"], "mid\ntop\n", "x.top")

    def test_library_is_looked_for_again_after_its_recipe(self):
        def check(build):
            self.makefile("out: -lown ; @echo $^ > $@", "-l%: lib%.a ; @:", "libown.a: ; @touch $@")
            self.assertIn("'-lown' is now considered the same file as 'libown.a'", build())
            self.assertEqual(self.read("out"), "libown.a\n")
        self.in_both_modes(check)

    def test_intermediate_files_are_removed_in_makes_order(self):
        def check(more):
            self.makefile(f"out: {names} ; @:", f".INTERMEDIATE: {names}", f"{names}: ; @touch $@",
                          "other: " + " ".join(f"f{number}" for number in range(more)))
            self.assertEqual(self.execute(), self.make())
        names = "a b.o long.name exactly_12_c a_name_of_more_than_twenty-four_bytes é"
        self.each([0, 2500], check)

    def test_keep_going_stops_at_a_makefile_that_cannot_be_made(self):
        self.makefile("all: ; @echo reached", "include part.mk", "part.mk: ; @false")
        output = self.execute("-k", status=2)
        self.assertIn("Makefile:2: Failed to remake makefile 'part.mk'.", output)
        self.assertNotIn("reached", output)

    def test_other_target_of_a_pattern_rule_is_intermediate(self):
        self.touch("a.in")
        self.expect(["all: a.c a.o", "%.h %.c: %.in ; @touch $*.h $*.c", "%.o: %.c %.h ; @touch $@"], "rm a.h\n")

    def test_posix_keeps_the_blanks_before_a_continuation_in_the_very_next_line(self):
        self.expect([".POSIX:", "WORDS = a  \\", "b", "all: ; @echo '$(WORDS)'"], "a   b\n")

    def test_missing_makefile_is_named_at_once(self):
        self.assertRegex(self.execute("-f", "absent", status=2), "^mk2ninja: absent: No such file or directory\n")

    def test_what_if_applies_to_a_file_that_directory_search_finds(self):
        self.write("lib/source")
        self.write("out")
        self.expect(["VPATH = lib", "out: source ; @echo $<"], "lib/source\n", "-W", "lib/source")

    def test_plus_from_a_variable_counts_under_dry_run(self):
        self.touch("middle")
        self.touch("source")
        self.touch("out")
        self.expect(["PLUS = +", "out: middle ; echo remade", "middle: source ; $(PLUS)"],
                    "mk2ninja: 'out' is up to date.\n", "-n")

    def test_question_finds_no_work_in_an_empty_continuation(self):
        self.expect(["all: ; \\", " $(nothing)"], "", "-q")

    def test_file_function_ignores_blanks_round_the_name(self):
        self.expect(["$(file >  note  ,text)", "all: ; @cat note"], "text\n")

    def test_shell_function_keeps_the_output_of_a_missing_command(self):
        self.makefile("OUT := $(shell no-such-program 2>&1)", "all: ; @echo $(.SHELLSTATUS) $(words $(OUT))")
        self.assertRegex(self.execute(), r"^127 [1-9]\n$")

    def test_error_in_a_searched_include_has_the_name_as_written(self):
        self.write("lib/part.mk", "nonsense\n")
        self.expect(["include part.mk"], "part.mk:1: *** missing separator.  Stop.\n", "-Ilib", status=2)

    def test_output_sync_announces_the_directory_round_each_piece(self):
        self.makefile("$(info reading)", "all: ; @echo running")
        self.assertRegex(self.execute("-w", "-Otarget"),
                         r"^.*Entering.*\nreading\n.*Leaving.*\n.*Entering.*\nrunning\n.*Leaving.*\n$")

    def test_output_sync_keeps_an_error_with_what_was_read_before_it(self):
        self.makefile("$(info reading)", "$(error broken)")
        self.assertRegex(self.execute("-w", "-Otarget", status=2), r"reading\nMakefile:2: .*broken")

    def test_archive_member_is_out_of_date_while_its_file_is_newer(self):
        self.write("a.txt", "old")
        self.set_time("a.txt", -100)
        self.call("ar", "rcU", "lib.a", "a.txt")
        self.write("a.txt", "new")
        self.expect(["lib.a: lib.a(a.txt) ; @echo $?", "(%): % ;"], "a.txt\n")

    def test_jobs_run_one_at_a_time_above_the_load_limit(self):
        self.expect(["all: a b c", f"a b c: ; @mkdir busy && {AWAIT_IDLE} && rmdir busy"], "", "-j3", "-l", "0.001")

    def test_warning_about_forced_jobs_follows_the_directory_message(self):
        self.makefile("all: ; @$(MAKE) -j1 inner", "inner: ; @:")
        self.assertRegex(self.execute("-j2"), r"^.*Entering directory.*\n.*-j1 forced in submake")


class StoredFormat(TreeTest):
    def test_manifest_of_format_1_is_regenerated_with_its_arguments(self):
        self.makefile("out: ; printf '%s\\n' '$(WORD)' > $@")
        self.write("build.ninja", f"""\
# Written by mk2ninja from the makefiles. Changes here are lost.
builddir = .mk2ninja
rule check
  command = exec {self.program} --edge build.ninja 0123456789abcdef check --jobs=3 --ordered -- 'WORD=a\\\\b'
  depfile = .mk2ninja/watched.d
  generator = 1
  restat = 1
build .mk2ninja/checked: check
build build.ninja: phony .mk2ninja/checked
""")
        self.ninja()
        self.assertEqual(self.read("out"), "a\\b\n")


if __name__ == "__main__":
    unittest.main()
