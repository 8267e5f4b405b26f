"""scripts/check-layers, on a small made-up tree."""

import sys
import unittest

from support import CHECKOUT, TreeTest


class LayerCheck(TreeTest):
    def setUp(self):
        super().setUp()
        self.write("src/CMakeLists.txt", "foreach(layer base os\n  top)\nendforeach()\n")
        for header in ("include/mk2ninja/base/b.h", "include/mk2ninja/os/h.h", "include/mk2ninja/top/t.h",
                       "src/top/private.h"):
            self.write(header)

    def check(self, status):
        return self.call(sys.executable, CHECKOUT / "scripts/check-layers", self.root, status=status)

    def assert_refused(self, name, line, complaint):
        with self.subTest(name=name, line=line):
            self.write(name, f"/* Two lines\n   of comment. */\n{line}\n")
            self.assertEqual(self.check(status=1), f"{name}:3: {complaint}\n")
        self.remove(name)

    def test_tree_that_keeps_the_rules(self):
        self.write("src/main.cpp", '#include "mk2ninja/top/t.h"\n')
        self.write("src/top/t.cpp", '#include "private.h"\n#include "mk2ninja/base/b.h"\n#include "../os/own.h"\n'
                   "#include <string>\n#include <re2/re2.h>\n")
        self.write("src/os/own.h", "#include <unistd.h>\n#include <sys/stat.h>\n#include <chrono>\n")
        self.write("src/os/linux/trace.cpp", '#include <linux/audit.h>\nauto x = ptrace(open("/proc/self"));\n')
        self.assertEqual(self.check(status=0), "")

    def test_comments_and_other_words_do_not_count(self):
        self.write("src/base/b.cpp", '// ptrace reads "/proc".\n/*\n#include <unistd.h>\n*/\n'
                   'auto no_ptrace = f("ptrace is refused", "os/process.h");\n')
        self.assertEqual(self.check(status=0), "")

    def test_include_of_a_later_layer(self):
        for name, header in (("src/os/h.cpp", "mk2ninja/top/t.h"), ("src/os/h.cpp", "../top/private.h"),
                             ("include/mk2ninja/os/new.h", "mk2ninja/top/t.h"),
                             ("include/mk2ninja/os/new.h", "../top/t.h"),
                             ("src/os/deep/h.cpp", "../../../include/mk2ninja/top/t.h")):
            self.assert_refused(name, f'#include "{header}"', f"os includes {header} of top, which is a later layer")
        self.assert_refused("src/base/b.cpp", "# include <mk2ninja/os/h.h>",
                            "base includes mk2ninja/os/h.h of os, which is a later layer")

    def test_order_comes_from_the_build_file(self):
        self.write("src/top/t.cpp", '#include "mk2ninja/base/b.h"\n')
        self.write("src/CMakeLists.txt", "foreach(layer top os base)\n")
        self.assertIn("top includes mk2ninja/base/b.h of base", self.check(status=1))
        self.write("src/CMakeLists.txt")
        self.assertIn("found no foreach(layer ...)", self.check(status=2))

    def test_system_header_outside_os(self):
        for name, header in (("src/base/b.cpp", "unistd.h"), ("src/top/t.cpp", "sys/stat.h"),
                             ("include/mk2ninja/top/new.h", "chrono"), ("src/main.cpp", "cstdio")):
            self.assert_refused(name, f"#include <{header}>", f"only os/ and trace/ may include <{header}>")

    def test_linux_outside_its_files(self):
        for line, what in (("#include <linux/fs.h>", "<linux/fs.h>"), ("#include <sys/ptrace.h>", "<sys/ptrace.h>"),
                           ("::ptrace(request);", "ptrace"), ("syscall(SYS_getdents64);", "SYS_getdents64"),
                           ("f(\"//\", '\"', 1'000, memfd_create(\"\"), 'x');", "memfd_create"),
                           ('open("/proc/self/exe");', "/proc"), ('run(R"(echo "" /proc)");', "/proc")):
            self.assert_refused("src/os/files.cpp", line, f"only src/os/linux/ and src/trace/ may use {what}")
        self.assert_refused("src/top/linux/names.cpp", 'open("/proc");',
                            "only src/os/linux/ and src/trace/ may use /proc")

    def test_two_files_with_one_name(self):
        self.write("src/base/t.h")
        self.assertEqual(self.check(status=1), "src/base/t.h:1: include/mk2ninja/top/t.h has the same name\n")


if __name__ == "__main__":
    unittest.main()
