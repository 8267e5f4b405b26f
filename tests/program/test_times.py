"""Where a build's time went: --stats, --timeline and the status line."""

import os
import re
import unittest

from history_support import HistoryTest
from support import AWAIT, MK2NINJA, NINJA, needs


class Reports(HistoryTest):
    def write_loop(self):
        self.makefile("prog: dirs ; touch prog", ".PHONY: dirs",
                      "dirs: ; for d in one two; do $(MAKE) -C $$d; done")
        for folder in ("one", "two"):
            self.makefile("last: first ; touch last", "first: ; touch first", name=f"{folder}/Makefile")

    def section(self, title):
        return re.search(rf"^{title}.*:\n((?: .*\n)+)", self.translate("--stats"), re.MULTILINE)[1]

    def test_stats_have_the_jobs_of_sub_makes(self):
        def check():
            self.write_loop()
            self.begin()
            chain = ["one/Makefile:2: one/first", "one/Makefile:1: one/last", "two/Makefile:2: two/first",
                     "two/Makefile:1: two/last", "Makefile:1: prog"]
            self.assertCountEqual(re.findall(r" s  (\S+ [\w/]+)", self.section("Slowest jobs")), chain)
            self.assertEqual(re.findall(r" s  (.*)", self.section("Critical path")),
                             [*chain, "in makes and their scripts"])
            self.assertRegex(self.translate("--stats"), r"Idle job slots, [12]\.\d of 2 on average")
            self.assertIn("behind ", self.section("Idle job slots"))
            self.assertIn("Makefile:3: dirs, which enters 2 directories one at a time", self.section("Of that"))
        self.in_each_mode(check)

    def test_run_reports_on_its_own_build(self):
        self.write_loop()
        self.assertIn("The last build that did any work ran 5 jobs", self.execute("--stats", "--timeline", "t.json"))
        self.assertIn('"two/last"', self.read("t.json"))

    @needs("cc", "ar")
    def test_a_direct_compile_is_a_job_too(self):
        self.mode = "ninja"
        self.write_project()
        self.begin()
        self.assertIn("compile_small", self.read("build.ninja"))
        self.remove("main.o")
        jobs = {event["name"]: event for event in self.events("job")}
        self.assertIn(jobs["main.o"]["args"]["job"], jobs["prog"]["args"]["after"])
        self.assertNotIn("failed", jobs["main.o"]["args"])
        self.assertLessEqual(jobs["main.o"]["ts"] + jobs["main.o"]["dur"], jobs["prog"]["ts"])


class Timeline(HistoryTest):
    def check_format(self, events):
        """By the Trace Event Format: the fields of each phase, and the nesting of complete events in one thread."""
        for event in events:
            self.assertIn(event["ph"], ("X", "i", "M"))
            self.assertIsInstance(event["name"], str)
            self.assertIsInstance(event["args"], dict)
            for field in ("pid", "tid", "ts", *(["dur"] if event["ph"] == "X" else [])):
                self.assertIsInstance(event[field], int)
                self.assertGreaterEqual(event[field], 0)
            if event["ph"] == "i":
                self.assertIn(event["s"], ("g", "p", "t"))
            if event["ph"] == "M":
                self.assertIn(event["name"], ("process_name", "thread_name"))
                self.assertIsInstance(event["args"]["name"], str)
        spans = [(event["tid"], event["ts"], event["ts"] + event["dur"]) for event in events if event["ph"] == "X"]
        for row, start, end in spans:
            self.assertEqual([other for other in spans if other[0] == row and start < other[1] < end < other[2]], [])

    def test_sub_makes_are_nested_in_their_jobs(self):
        def check():
            self.write("await", AWAIT)
            self.makefile(".PHONY: all left right", "all: left right", "left right: ; sh -c '$(MAKE) -C $@; true'")
            for own, other in (("left", "right"), ("right", "left")):
                self.makefile("all: out", f"out: ; touch begun; sh ../await ../{other}/begun; touch out",
                              name=f"{own}/Makefile")
            self.begin()
            events = self.events()
            self.check_format(events)
            spans = {event["name"]: event for event in events if event["ph"] == "X"}
            self.assertNotEqual(spans["left"]["tid"], spans["right"]["tid"])
            for side in ("left", "right"):
                nested = [spans[side], spans[f"make -C {side}"], spans[f"{side}/out"]]
                self.assertEqual(nested[1]["args"]["parent"], nested[0]["args"]["job"])
                for outer, inner in zip(nested, nested[1:]):
                    self.assertEqual(outer["tid"], inner["tid"])
                    self.assertLessEqual(outer["ts"], inner["ts"])
                    self.assertGreaterEqual(outer["ts"] + outer["dur"], inner["ts"] + inner["dur"])
        self.in_each_mode(check)

    def test_odd_names_stay_text(self):
        names = {'quo"te': 'quo"te', "back\\slash": "back\\slash", "b\x01ell": "b\x01ell", "{x},[y]": "{x},[y]",
                 "gr\u00fc\u00df\U0001f600": "gr\u00fc\u00df\U0001f600", os.fsdecode(b"bad\xff\xc3"): "bad\ufffd\ufffd"}

        def check():
            rules = os.fsencode(f"all: {' '.join(names)}\n{' '.join(names)}: ; touch '$@'\n")
            self.write("Makefile", rules + b"all: sub\n.PHONY: sub\nsub: ; $(MAKE) -C 'a \"dir'\n")
            self.write('a "dir/Makefile', rules)
            self.begin()
            self.check_format(self.events())
            self.assertCountEqual(self.started_jobs(), [folder + name for name in names.values()
                                                        for folder in ("", 'a "dir/')])
        self.in_each_mode(check)

    def test_a_file_that_cannot_be_written_is_named(self):
        self.makefile("out: ; touch out")
        self.build()
        self.assertIn("no/t.json", self.translate("--timeline", "no/t.json", status=2))


class StatusLine(HistoryTest):
    def setUp(self):
        super().setUp()
        self.makefile("all: ; $(MAKE) -C sub")
        self.makefile("c: b ; touch c", "b: a other ; touch b", "a: in ; sh ../await go; touch a", name="sub/Makefile")
        self.write("await", AWAIT)
        self.touch("sub/in", "sub/other", "sub/go")

    def counts(self, **options):
        return re.findall(r"^(.*)MAKE [abc]$", self.ninja(**options), re.MULTILINE)

    def test_total_comes_from_a_build_with_the_same_causes(self):
        self.build()
        for name, first, second in (("in", ["[1] ", "[2] ", "[3] "], ["[1/3] ", "[2/3] ", "[3/3] "]),
                                    ("other", ["[1] ", "[2] "], ["[1/2] ", "[2/2] "])):
            for expected in (first, second):
                self.touch(f"sub/{name}")
                self.assertEqual(self.counts(), expected)
        self.touch("sub/in")
        self.assertEqual(self.counts(env={"NINJA_STATUS": "%f of %t, %p%% "}),
                         ["1 of 3,  33%% ", "2 of 3,  66%% ", "3 of 3, 100%% "])

    def test_a_long_job_is_named_and_the_next_build_has_a_time_left(self):
        def check(call):
            argv, cwd, total = call
            self.makefile("all: ; $(MAKE) -C sub")
            self.makefile("b: a ; touch b", "a: ; sh ../await go; touch a", name="sub/Makefile")
            self.write("await", AWAIT)
            self.translate()
            for wanted in ("a (running for ", " s left)"):
                terminal = self.on_terminal(*argv, cwd=cwd)
                shown = terminal.read(until=wanted)
                self.touch("sub/go")
                terminal.read()
                self.assertIn(wanted, shown)
                self.remove("sub/a", "sub/b", "sub/go")
            self.assertIn(total, shown)
        self.each([([NINJA], ".", "[0/2] MAKE a"), ([MK2NINJA, "--run", "--progress"], "sub", "[0 of 2 done")], check)


if __name__ == "__main__":
    unittest.main()
