"""What the tests of reuse share. strace tells them which programs a build really started."""

import os
import re
import shutil
import subprocess
import unittest

from support import NINJA, TreeTest

needs_tracing = unittest.skipUnless(
    shutil.which("strace") and subprocess.run(["strace", "true"], capture_output=True).returncode == 0,
    "strace is not installed, or may not trace here")


class ReuseTest(TreeTest):
    def in_each_mode(self, check):
        self.each(["ninja", "run"], check)

    def warm_up(self, mode, *options, **keywords):
        """Choose how `rebuild` builds, and do so until all records exist. Returns the last output."""
        if mode == "ninja":
            self.translate(*options)
            self.command = [NINJA]
        else:
            (self.root / ".mk2ninja").mkdir(exist_ok=True)
            self.command = [self.program, "--run", *options]
        # LeakSanitizer cannot work under strace, and the environment is part of every key.
        self.environment["LSAN_OPTIONS"] = "detect_leaks=0"
        return [self.rebuild(**keywords) for _ in range(4)][-1]

    def rebuild(self, *arguments, **options):
        return self.call(*self.command, *arguments, **options)

    def watch(self, *arguments, **options):
        """Build once more. Returns the output, and the programs that the makefiles started."""
        log = self.scratch / "strace.log"
        output = self.call("strace", "-f", "-s", "300", "-e", "trace=execve", "-o", log, *self.command, *arguments,
                           **options)
        calls = re.findall(r'execve\("([^"]*)", (.*)', log.read_text())[1:]
        ours = ("--edge", "--recipe", ".mk2ninja/env")
        return output, [os.path.basename(file) for file, words in calls if not any(word in words for word in ours)]

    def steps(self):
        """What --stats says of the last build."""
        return self.translate("--stats").partition("Steps that ran in the last build")[2]
