"""What the tests of the history share: a project with a sub-make, and both ways to build it."""

import json

from support import TreeTest


class HistoryTest(TreeTest):
    def in_each_mode(self, check):
        """Call `check` once for Ninja and once for --run. `self.begin` and `self.again` build in that way."""
        def play(mode):
            self.mode = mode
            check()
        self.each(["ninja", "run"], play)

    def begin(self, *options):
        self.options = options
        if self.mode == "ninja":
            self.translate(*options)
        return self.again()

    def again(self, *words, **options):
        if self.mode == "ninja":
            return self.ninja("-j2", *words, **options)
        return self.execute("-j2", *self.options, *words, **options)

    def write_project(self):
        self.makefile("CFLAGS = -MMD", "prog: main.o lib/x.a ; $(CC) -o $@ $^", "lib/x.a: FORCE ; $(MAKE) -C lib",
                      "FORCE:", "-include main.d")
        self.makefile("CFLAGS = -MMD", "x.a: a.o b.o ; ar rc $@ $^", "-include a.d b.d", name="lib/Makefile")
        self.write("main.c", '#include "top.h"\nint main(void) { return 0; }\n')
        self.write("lib/a.c", '#include "deep.h"\n')
        for name in ("top.h", "lib/b.c", "lib/deep.h"):
            self.write(name, "\n")

    def why(self, *targets, **options):
        return self.translate("--why", *targets, **options).splitlines()

    def events(self, category=None):
        self.translate("--timeline", "../timeline.json")
        events = json.loads((self.root.parent / "timeline.json").read_bytes().decode("utf-8"))["traceEvents"]
        return [event for event in events if category in (None, event.get("cat"))]

    def started_jobs(self):
        return [event["name"] for event in sorted(self.events("job"), key=lambda event: event["ts"])]
