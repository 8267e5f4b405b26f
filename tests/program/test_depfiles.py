"""Dependency files that compilers write, in each spelling and behind each launcher."""

import unittest

from support import NO_WORK, TreeTest, needs

# What libtool does with a compile, in small: it moves the object, and leaves the depfile options alone.
LIBTOOL = """\
#!/bin/sh
while [ "${1#--}" != "$1" ]; do shift; done
exec "$@"
"""


class DepfileTest(TreeTest):
    def project(self, recipe, include, target="a.o"):
        self.makefile(f"{target}: a.c", f"\t@echo compiled >> log\n\t{recipe}", f"-include {include}")
        self.write("a.c", '#include "a.h"\n')
        self.touch("a.h", "b.h")
        self.write(".deps/keep")
        self.write("libtool", LIBTOOL, mode=0o755)

    def check_headers_are_followed(self, *options):
        """Returns all that Ninja printed."""
        output = self.build(*options)
        self.assertEqual(self.take_log(), ["compiled"])
        self.write("a.h", '#include "b.h"\n')
        output += self.ninja()
        self.assertEqual(self.take_log(), ["compiled"])
        self.touch("b.h")
        output += self.ninja()
        self.assertEqual(self.take_log(), ["compiled"])
        output += self.ninja()
        self.assertEqual(self.take_log(), [])
        return output

    def check_deps_log_is_used(self, *options):
        self.assertNotIn("regenerating", self.check_headers_are_followed(*options))
        self.assertEqual(self.ninja(), NO_WORK)
        self.assertIn("b.h", self.ninja("-t", "deps"))
        self.make("-q")
        self.touch("b.h")
        self.make("-q", status=1)


class Spellings(DepfileTest):
    def test_depfiles_go_to_the_deps_log_and_stay_for_make(self):
        def check(case):
            self.project(*case)
            self.check_deps_log_is_used()
        self.each([
            ("gcc -MD -c $<", "a.d"),
            ("gcc -MMD -MP -c $< -o $@", "$(wildcard *.d)"),
            ("gcc -MMD -MF.deps/a -c $< -o$@", ".deps/*"),
            ("gcc -MMD -MF '.deps/a.d' -MT \"$@\" -c $< -o $@", "./.deps/a.d"),
            ("gcc -MMD -MQ $@ -MF a.dep -c $< -o tmp.o && mv tmp.o $@", "a.dep"),
            ("gcc -MMD -MT $@ -MT other -c $<", "a.d"),
            ("gcc -Wp,-MD,.a.o.d -c $< -o $@", ".a.o.d"),
            ("gcc -Wp,-MMD,.deps/a.d -c $< -o $@", ".deps/a.d"),
            ("depbase=`echo $@ | sed 's|[^/]*$$|.deps/&|;s|\\.o$$||'`;\\\n"
             "\tgcc -MT $@ -MD -MP -MF $$depbase.Tpo -c -o $@ $< &&\\\n\tmv -f $$depbase.Tpo $$depbase.Po",
             "./.deps/a.Po"),
            ("/bin/sh ./libtool --tag=CC --mode=compile gcc -MT $@ -MD -MP -MF .deps/a.Tpo -c -o $@ $<\n"
             "\tmv -f .deps/a.Tpo .deps/a.Plo", "./.deps/a.Plo", "a.lo"),
        ], check)

    def test_other_files_are_ordinary_makefiles(self):
        def check(case):
            self.project(*case)
            self.assertIn("regenerating", self.check_headers_are_followed())
            self.assertNotIn("b.h", self.ninja("-t", "deps"))
        self.each([
            ("gcc -MMD -c $< && echo 'V = 1' >> a.d", "a.d"),
            ("gcc -c $< && gcc -MM $< > a.d", "a.d"),
            ("gcc -MMD -MF a.tmp -c $< && sed s/x/y/ a.tmp > a.d", "a.d"),
        ], check)

    def test_recipe_that_lists_its_prerequisites(self):
        self.project("gcc -MMD -c $< && echo $^ > used", "a.d")
        self.check_headers_are_followed()
        self.assertEqual(self.read("used"), "a.c a.h b.h\n")

    def test_depfile_of_a_fallback_edge(self):
        self.project("gcc -MMD -c $< $(shell :)", "a.d")
        self.check_headers_are_followed()

    def test_depfile_edited_by_a_script_that_does_not_name_it(self):
        self.project("gcc -MMD -c $< && sh fix", "a.d")
        self.write("fix", "echo 'a.o: b.h' >> a.d\n")
        self.build()
        self.take_log()
        self.touch("b.h")
        self.ninja()
        self.assertEqual(self.take_log(), ["compiled"])


class Launchers(DepfileTest):
    @needs("ccache")
    def test_ccache(self):
        self.environment["CCACHE_DIR"] = str(self.scratch / "ccache")
        self.project("$(CC) -MMD -c $< -o $@", "a.d")
        self.check_deps_log_is_used("CC=ccache gcc")
        self.remove("a.o", "a.d")
        self.call("ccache", "--zero-stats")
        self.ninja()
        self.assertRegex(self.call("ccache", "--print-stats"), r"cache_hit\t1")
        self.assertIn("b.h", self.ninja("-t", "deps"))

    @needs("distcc", "distccd")
    def test_distcc(self):
        log = self.use_distcc_server()
        self.project("$(CC) -MMD -c $< -o $@", "a.d")
        self.check_deps_log_is_used("CC=distcc gcc")
        self.new_tree()
        self.makefile("all: $(patsubst %.c,%.o,$(wildcard *.c))")
        self.touch(*(f"{number}.c" for number in range(6)))
        self.translate("CC=distcc gcc")
        self.ninja("-j40")
        self.wait_until(lambda: log.read_text().count("COMPILE_OK") >= 9)
        self.assertEqual(len(list(self.root.glob("*.o"))), 6)


if __name__ == "__main__":
    unittest.main()
