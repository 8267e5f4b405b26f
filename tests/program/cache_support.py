"""What the tests of --cache share. The build's last line tells them what was restored."""

import re

from support import NINJA, TreeTest

SUMMARY = re.compile(r"mk2ninja: (\d+) recipes? restored from the cache, [\d.]+ s saved; (\d+) ran.*\n")


class CacheTest(TreeTest):
    def setUp(self):
        super().setUp()
        self.environment["MK2NINJA_CACHE"] = "on"
        self.command = [self.program, "--run"]

    def new_tree(self, name="tree"):
        super().new_tree(name)
        self.cache = self.root.parent / "caches/mk2ninja"
        self.environment["XDG_CACHE_HOME"] = str(self.cache.parent)

    def in_each_mode(self, check):
        def in_mode(mode):
            self.command = [NINJA] if mode == "ninja" else [self.program, "--run"]
            check()
        self.each(["ninja", "run"], in_mode)

    def run_build(self, *arguments, **options):
        """Returns how many recipes were restored, and how many ran."""
        if self.command[0] == NINJA and not self.exists("build.ninja"):
            self.translate()
        self.output = self.call(*self.command, *arguments, **options)
        found = SUMMARY.search(self.output)
        return (int(found[1]), int(found[2])) if found else (0, 0)

    def build_again(self, *removed, **options):
        self.remove(*removed)
        return self.run_build(**options)

    def misses(self):
        return self.translate("--stats").partition("Recipes that the cache has missed")[2]

    def entries(self):
        return sorted(self.cache.glob("entries/?/*"))

    def build_tool(self, name, body):
        """Compile a program that no table knows. `body` is that of its main function."""
        headers = "fcntl.h stdio.h stdlib.h sys/random.h sys/socket.h sys/stat.h sys/vfs.h time.h unistd.h".split()
        self.write(f"{name}.c", "".join(f"#include <{each}>\n" for each in headers)
                   + f"int main(void) {{ {body}; return 0; }}\n")
        self.call("cc", "-w", f"{name}.c", "-o", name)
