"""Each reason for running a step, and what a tracer must not disturb."""

import os
import signal
import socket
import sys
import unittest
from pathlib import Path

from reuse_support import ReuseTest, needs_tracing

# A recipe, and what --stats gives as the reason for running it every time.
UNQUIET = [
    ("echo run >> log", "it changes log"),
    ("cat data data > new; mv new data", "data"),
    ("touch data", "it sets the time of a file"),
    ("date", "it reads the clock (date)"),
    ("find . -name data -mmin +5", "it runs find -mmin, which we do not understand"),
    ("echo __TIME__ | gcc -E -P -", "it reads the clock (__TIME__)"),
    ("bash -c 'test $$SECONDS'", "it reads the clock (SECONDS)"),
    ("awk 'BEGIN { srand() }'", "it asks for random numbers (srand)"),
    ("bash -c 'test $$RANDOM'", "it asks for random numbers (RANDOM)"),
    ("sort -R data > /dev/null", "it runs sort -R, which we do not understand"),
    ("echo $$$$", "its output varies"),
    ("mktemp -u", "its output varies"),
    ("cat", "it reads its input"),
    ("(: < /dev/tty) 2> /dev/null; :", "it uses the terminal"),
    ("head -c 1 /dev/urandom > /dev/null", "it uses the special file /dev/urandom"),
    ("cat /proc/mounts > /dev/null", "it uses the special file /proc/mounts"),
    ("ls /dev/fd", "it uses the special file /proc/self/fd"),
    ("echo | readlink /dev/fd/0", "it uses the special file /proc/self/fd/0"),
    ("ln data hard; rm hard", "it makes a system call that we do not follow (ln calls linkat)"),
    ("kill -0 $$$$", "it makes a system call that we do not follow (dash calls kill)"),
    ("mkdir d; mv d e; rmdir e", "(mv moves a directory)"),
    (f"{sys.executable} -c pass", "which is no known tool"),
    ("./tool", "it runs tool, a program in the tree"),
    (": >> huge", "huge is too large to record"),
    ("env -u MK2NINJA_STATE $(MAKE) -s -C sub", "a sub-make did not say what it looked at"),
]


@needs_tracing
class Reasons(ReuseTest):
    def test_step_that_is_not_quiet_runs_every_time(self):
        def check(case):
            recipe, reason = case
            self.makefile(".PHONY: all", f"all: ; @{recipe}")
            self.makefile("all:", name="sub/Makefile")
            self.write("data", "1\n2\n")
            self.write("tool", Path("/bin/true").read_bytes(), 0o755)
            with open(self.root / "huge", "wb") as sparse:
                sparse.truncate(100 << 20)
            self.warm_up("run")
            self.assertRegex(self.steps(), "Makefile:2: all: ")
            self.assertIn(reason, self.steps())
            self.assertNotEqual(self.watch()[1], [])
        self.each(UNQUIET, check)

    def test_process_that_outlives_the_step(self):
        self.makefile("all: ; @(while test -e Makefile; do :; done) > /dev/null 2>&1 &")
        self.warm_up("run")
        self.assertIn("it leaves a process running", self.steps())
        self.remove("Makefile")

    def test_network(self):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as server:
            server.bind(("127.0.0.1", 0))
            self.makefile(f"all: ; @bash -c 'echo x > /dev/udp/127.0.0.1/{server.getsockname()[1]}'")
            self.warm_up("run")
            self.assertIn("it uses the network (bash)", self.steps())
            self.assertEqual([server.recv(9, socket.MSG_DONTWAIT) for _ in range(4)], [b"x\n"] * 4)

    def test_reasons_that_pass(self):
        self.makefile("X := $(shell cat data)", "all: ; @echo >> log")
        self.write("data", "1\n")
        (self.root / ".mk2ninja").mkdir()
        first = self.execute("--stats")
        self.assertIn("$(shell): it was being recorded", first)
        self.assertIn("all: it had not run like this before", first)
        self.assertNotIn("$(shell): ", self.execute("--stats"))
        self.write("data", "2\n")
        self.assertIn("$(shell): data has changed", self.execute("--stats"))

    def test_shell_call_whose_result_differs_for_no_visible_reason(self):
        self.makefile("X := $(shell expr $$$$ + 1000000000)", "all: ; @echo $(X)")
        self.warm_up("run")
        self.assertIn("$(shell): its output varies", self.steps())
        self.assertNotEqual(self.rebuild(), self.rebuild())

    def test_file_that_changes_under_a_traced_step_is_not_trusted(self):
        self.makefile("all: ; @read word < data; echo $$word; while test ! -e go; do :; done")
        self.write("data", "old\n")
        self.write("go")
        (self.root / ".mk2ninja").mkdir()
        self.execute()
        self.remove("go")
        build = self.start(self.program, "--run")
        self.assertEqual(build.stdout.readline(), "old\n")
        self.write("data", "new\n")
        self.write("go")
        self.finish(build)
        self.assertIn("data changed while it ran", self.steps())
        self.assertEqual(self.execute(), "new\n")

    def test_failure_is_never_replayed(self):
        self.makefile("all: ; @cat missing")
        self.warm_up("run", status=2)
        self.assertIn("all: it failed", self.steps())
        self.assertEqual(self.watch(status=2)[1], ["cat"])

    def test_reasons_of_a_whole_make(self):
        def check(case):
            arguments, goals, reason = case
            self.makefile(f"all other: ; @$(MAKE) -s -f inner.mk {arguments}")
            self.makefile("idle: ; @uname", "new: ; @touch $@", name="inner.mk")
            self.warm_up("run", *goals)
            self.call("rm", "-f", "new")
            self.assertIn(reason, self.rebuild("--stats"))
        self.each([("-B", [], "inner.mk:1: idle: an option such as -B or -n asks for it"),
                   ("-j2 -O", [], "Makefile:1: all: its output is held back by -O or --progress"),
                   ("new", [], "Makefile:1: all: new was out of date"),
                   ("", ["other"], "inner.mk:1: idle: the goals are not the default ones")], check)


@needs_tracing
class Tracing(ReuseTest):
    def test_under_a_debugger_the_build_is_as_without_records(self):
        self.makefile("X := $(shell uname)", "all: ; @echo $(X); id > /dev/null")
        self.warm_up("run", "--no-reuse")
        self.command.remove("--no-reuse")
        for _ in range(4):
            output, programs = self.watch()
            self.assertEqual((output, programs), ("Linux\n", ["uname", "sh", "id"]))
        self.assertIn("tracing is not allowed here: ptrace: Operation not permitted", self.steps())
        self.warm_up("run")
        self.assertEqual(self.watch()[1], [])

    def test_filter_that_kills_a_tracer_does_not_kill_the_build(self):
        self.write("filter.c", FILTER)
        self.call("gcc", "-o", "../filter", "filter.c")
        self.environment["LSAN_OPTIONS"] = "detect_leaks=0"  # LeakSanitizer itself needs ptrace.
        self.makefile("all: ; @echo ran; id > /dev/null")
        (self.root / ".mk2ninja").mkdir()
        for _ in range(3):
            self.assertEqual(self.call("../filter", self.program, "--run"), "ran\n")
        self.assertIn("tracing is not allowed here: a filter on system calls forbids it", self.steps())

    def test_program_of_the_tree_never_runs_under_the_tracer(self):
        self.write("tool", Path("/bin/cat").read_bytes(), 0o755)
        self.makefile("all: ; @true; ./tool /proc/self/status")
        (self.root / ".mk2ninja").mkdir()
        for _ in range(3):
            self.assertRegex(self.execute(), r"TracerPid:\s+0\n")

    def start_traced_recipe(self, mode="run"):
        """Returns the build, and the process id of a recipe that runs under its tracer until `go` exists."""
        self.makefile("all: ; @echo $$$$ > ../pid; while test ! -e go; do :; done; echo > ../ended")
        self.write("go")
        self.warm_up(mode, "--no-reuse")
        self.translate() if mode == "ninja" else self.command.remove("--no-reuse")
        self.rebuild()
        self.remove("go", "../pid", "../ended")
        build = self.start(*self.command)
        self.wait_until(lambda: self.exists("../pid") and self.read("../pid"))
        pid = int(self.read("../pid"))
        self.assertNotRegex(Path(f"/proc/{pid}/status").read_text(), r"TracerPid:\s+0\n")
        return build, pid

    def test_killed_tracer_leaves_no_stopped_process(self):
        build, _ = self.start_traced_recipe()
        build.kill()
        build.wait()
        self.write("go")
        self.wait_until(lambda: self.exists("../ended"))
        self.assertEqual(self.rebuild(), "")

    def test_interrupt_ends_a_traced_recipe(self):
        def check(mode):
            build, pid = self.start_traced_recipe(mode)
            os.killpg(build.pid, signal.SIGINT)
            output = self.finish(build, -signal.SIGINT if mode == "run" else None)
            self.assertIn("Interrupt" if mode == "run" else "interrupted by user", output)
            self.assertFalse(os.path.exists(f"/proc/{pid}") or self.exists("../ended"))
        self.in_each_mode(check)

    def test_recipe_that_is_stopped_stays_so_until_it_is_continued(self):
        build, pid = self.start_traced_recipe()
        os.kill(pid, signal.SIGSTOP)
        self.wait_until(lambda: "T (stopped)" in Path(f"/proc/{pid}/status").read_text())
        self.write("go")
        os.kill(pid, signal.SIGCONT)
        self.finish(build)
        self.assertTrue(self.exists("../ended"))


# Runs a command under a filter that kills whoever calls ptrace.
FILTER = """
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
int main(int count, char** words) {
  struct sock_filter steps[] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_ptrace, 0, 1),
                                BPF_STMT(BPF_RET, SECCOMP_RET_KILL_PROCESS), BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)};
  struct sock_fprog filter = {4, steps};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter)) return 1;
  return execv(words[1], words + 1);
}
"""

if __name__ == "__main__":
    unittest.main()
