"""scripts/check-layers, on a small made-up tree."""

import sys
import unittest

from support import CHECKOUT, TreeTest


class LayerCheck(TreeTest):
    def setUp(self):
        super().setUp()
        self.write("src/CMakeLists.txt", "foreach(layer base host\n  top)\nendforeach()\n")
        for header in ("include/mk2ninja/base/b.h", "include/mk2ninja/host/h.h", "include/mk2ninja/top/t.h",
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
        self.write("src/top/t.cpp", '#include "private.h"\n#include "mk2ninja/base/b.h"\n#include "../host/own.h"\n'
                   "#include <string>\n#include <re2/re2.h>\n")
        self.write("src/host/own.h", "#include <unistd.h>\n#include <sys/stat.h>\n#include <chrono>\n")
        self.write("src/host/linux_trace.cpp", '#include <linux/audit.h>\nauto x = ptrace(open("/proc/self"));\n')
        self.assertEqual(self.check(status=0), "")

    def test_comments_and_other_words_do_not_count(self):
        self.write("src/base/b.cpp", '// ptrace reads "/proc".\n/*\n#include <unistd.h>\n*/\n'
                   'auto no_ptrace = f("ptrace is refused", "host/process.h");\n')
        self.assertEqual(self.check(status=0), "")

    def test_include_of_a_later_layer(self):
        for name, header in (("src/host/h.cpp", "mk2ninja/top/t.h"), ("src/host/h.cpp", "../top/private.h"),
                             ("include/mk2ninja/host/new.h", "mk2ninja/top/t.h"),
                             ("include/mk2ninja/host/new.h", "../top/t.h"),
                             ("src/host/deep/h.cpp", "../../../include/mk2ninja/top/t.h")):
            self.assert_refused(name, f'#include "{header}"', f"host includes {header} of top, which is a later layer")
        self.assert_refused("src/base/b.cpp", "# include <mk2ninja/host/h.h>",
                            "base includes mk2ninja/host/h.h of host, which is a later layer")

    def test_order_comes_from_the_build_file(self):
        self.write("src/top/t.cpp", '#include "mk2ninja/base/b.h"\n')
        self.write("src/CMakeLists.txt", "foreach(layer top host base)\n")
        self.assertIn("top includes mk2ninja/base/b.h of base", self.check(status=1))
        self.write("src/CMakeLists.txt")
        self.assertIn("found no foreach(layer ...)", self.check(status=2))

    def test_system_header_outside_host(self):
        for name, header in (("src/base/b.cpp", "unistd.h"), ("src/top/t.cpp", "sys/stat.h"),
                             ("include/mk2ninja/top/new.h", "chrono"), ("src/main.cpp", "cstdio")):
            self.assert_refused(name, f"#include <{header}>", f"only host/ may include <{header}>")

    def test_linux_outside_its_files(self):
        for line, what in (("#include <linux/fs.h>", "<linux/fs.h>"), ("#include <sys/ptrace.h>", "<sys/ptrace.h>"),
                           ("::ptrace(request);", "ptrace"), ("syscall(SYS_getdents64);", "SYS_getdents64"),
                           ("f(\"//\", '\"', 1'000, memfd_create(\"\"), 'x');", "memfd_create"),
                           ('open("/proc/self/exe");', "/proc"), ('run(R"(echo "" /proc)");', "/proc")):
            self.assert_refused("src/host/files.cpp", line, f"only src/host/linux_* may use {what}")
        self.assert_refused("src/top/linux_names.cpp", 'open("/proc");', "only src/host/linux_* may use /proc")


if __name__ == "__main__":
    unittest.main()
