"""What the tests of the whole program share: a scratch tree, and ways to run tools in it.

MK2NINJA names the binary under test. NINJA optionally names another Ninja.
"""

import contextlib
import fcntl
import functools
import os
import pty
import re
import resource
import select
import shlex
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import termios
import time
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
MK2NINJA = os.path.realpath(shutil.which(os.environ.get("MK2NINJA", "mk2ninja")) or os.environ["MK2NINJA"])
MK2NINJA_MAKE = os.path.join(os.path.dirname(MK2NINJA), "mk2ninja-make")
NINJA = os.path.abspath(shutil.which(os.environ.get("NINJA", "ninja")) or os.environ["NINJA"])
PATIENCE_S = 120
NO_WORK = "[0/1] Checking the makefiles\nninja: no work to do.\n"
NINJA_FAILED = (1, 2)  # From 1.13 on, Ninja passes on the status of the command.
NOBODY = 65534
CLOCK_REALTIME_COARSE = 5  # Linux stamps files from this clock. Python has no name for it.
INHERITED = ("PATH", "ASAN_OPTIONS", "UBSAN_OPTIONS", "LSAN_OPTIONS", "LD_LIBRARY_PATH")

# `sh await FILE...` returns once the files exist, and fails if they never do.
AWAIT = """\
for file; do
  tries=0
  until test -e "$file"; do
    test $((tries += 1)) -lt 3000 || exit 1
    sleep 0.02
  done
done
"""

# A command that returns once the rest of the build is blocked. By then, a job that should have waited has run.
AWAIT_IDLE = shlex.join([sys.executable, "-IS", str(CHECKOUT / "compat-suite/compat/await_idle.py")])


@functools.cache
def is_sanitized():
    return b"__asan_init" in Path(MK2NINJA).read_bytes()


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return unittest.skipIf(missing, f"not installed: {', '.join(missing)}")


def tick():
    """Return once a file written from now on is newer than every file written so far.

    Setting times would not do: mk2ninja also goes by a file's ctime, which only the kernel sets.
    """
    now = time.time_ns()
    while time.clock_gettime_ns(CLOCK_REALTIME_COARSE) <= now:
        time.sleep(0.001)


def limited(kind, amount):
    """A `preexec_fn` that caps a resource. A write past RLIMIT_FSIZE then fails as on a full disk."""
    def apply():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(kind, (amount, amount))
    return apply


def default_signals():
    """A test runner in the background would pass on an ignored SIGINT."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def take_terminal():
    default_signals()
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)


class Terminal:
    """A command that runs on a pseudo-terminal, which is also its /dev/tty."""

    def __init__(self, case, argv, **options):
        self.master, slave = pty.openpty()
        case.addCleanup(os.close, self.master)
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, 200, 0, 0))
        options = {"preexec_fn": take_terminal, **options}
        self.process = case.start(*argv, stdin=slave, stdout=slave, stderr=slave, **options)
        os.close(slave)
        self.seen = b""

    def read(self, until=None):
        """All output so far, once it holds `until`, or else once the command has ended."""
        while until is None or until.encode() not in self.seen:
            if not select.select([self.master], [], [], PATIENCE_S)[0]:
                raise AssertionError(f"no more output after {self.seen!r}")
            try:
                self.seen += os.read(self.master, 65536)
            except OSError:  # The other end is closed.
                self.process.wait(PATIENCE_S)
                break
        return self.seen.decode(errors="replace").replace("\r\n", "\n")

    def screen(self):
        """The lines that are left to be seen once the command has ended, without their colours."""
        lines = [line.rpartition("\r")[2] for line in self.read().split("\n")]
        return [line for line in (re.sub(r"\033\[[\d;]*[Km]", "", line) for line in lines) if line]

    def type(self, text):
        os.write(self.master, text.encode())


class TreeTest(unittest.TestCase):
    """Each test has an empty directory, `root`, inside another, `scratch`, and a bare environment."""

    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="program-test-")
        self.addCleanup(folder.cleanup)
        self.scratch = Path(folder.name).resolve()
        self.environment = {name: os.environ[name] for name in INHERITED if name in os.environ}
        self.environment.update(HOME=str(self.scratch), LC_ALL="C", TERM="xterm")
        self.program = MK2NINJA
        self.new_tree()

    def new_tree(self, name="tree"):
        self.root = Path(tempfile.mkdtemp(dir=self.scratch)) / name
        self.root.mkdir()

    def each(self, cases, check):
        """Call `check` with each case, as a subtest with a tree of its own."""
        for case in cases:
            with self.subTest(case):
                self.new_tree()
                check(case)

    def use_own_copy_of_program(self):
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        self.program = shutil.copy(MK2NINJA, folder / "mk2ninja")
        (folder / "mk2ninja-make").symlink_to("mk2ninja")
        tick()

    def give_up_root(self):
        """Hand the scratch folder to a user without privileges. Returns the options for that user's calls."""
        if os.geteuid() != 0:
            return {}
        self.call("chown", "-R", f"{NOBODY}:{NOBODY}", self.scratch)
        return {"user": NOBODY, "group": NOBODY}

    def write(self, name, content="", mode=None):
        tick()
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if mode:
            path.chmod(mode)

    def makefile(self, *lines, name="Makefile"):
        self.write(name, "".join(line + "\n" for line in lines))

    def append(self, name, line):
        self.write(name, self.read(name) + line + "\n")

    def touch(self, *names):
        tick()
        for name in names:
            (self.root / name).touch()

    def set_time(self, name, seconds_from_now):
        when = time.time() + seconds_from_now
        os.utime(self.root / name, (when, when))

    def remove(self, *names):
        tick()
        for name in names:
            path = self.root / name
            shutil.rmtree(path) if path.is_dir() else path.unlink()

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8", errors="surrogateescape")

    def exists(self, name):
        return (self.root / name).exists()

    def modified(self, name):
        return (self.root / name).stat().st_mtime_ns

    def take_log(self, name="log"):
        """The words that recipes have logged since the last call."""
        if not self.exists(name):
            return []
        words = self.read(name).split()
        (self.root / name).write_text("")
        return words

    def state_files(self):
        return sorted(path for path in (self.root / ".mk2ninja").rglob("*") if path.is_file())

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            self.assertLess(time.monotonic(), deadline, "waited in vain")
            time.sleep(0.005)

    def start(self, *argv, env=None, cwd=".", **options):
        """Start a command in a process group of its own, which ends with the test at the latest."""
        tick()
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT,
                   "preexec_fn": default_signals, **options}
        process = subprocess.Popen(argv, cwd=self.root / cwd, env={**self.environment, **(env or {})},
                                   start_new_session=True, encoding="utf-8", errors="surrogateescape", **options)
        self.addCleanup(self.stop, process)
        return process

    @staticmethod
    def stop(process):
        with process:
            if process.poll() is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    def finish(self, process, status=0, text=None, log=None):
        """The output of a command, which must end with `status`: a number, one of a tuple, or any for None.

        `log` is the file that has the output, if that did not go to a pipe.
        """
        output = process.communicate(text, timeout=PATIENCE_S)[0]
        if log:
            output = log.read_text()
        self.assertNotRegex(output, r"Sanitizer|runtime error:")
        if status is not None:
            allowed = status if isinstance(status, tuple) else (status,)
            self.assertIn(process.returncode, allowed, f"{process.args}:\n{output[-2000:]}")
        return output

    def call(self, *argv, status=0, **options):
        return self.finish(self.start(*argv, **options), status)

    def translate(self, *arguments, **options):
        return self.call(self.program, *arguments, **options)

    def execute(self, *arguments, **options):
        return self.call(self.program, "--run", *arguments, **options)

    def ninja(self, *arguments, **options):
        return self.call(NINJA, *arguments, **options)

    def failing_ninja(self, *arguments, **options):
        return self.ninja(*arguments, status=NINJA_FAILED, **options)

    def make(self, *arguments, **options):
        return self.call("make", *arguments, **options)

    def build(self, *arguments, **options):
        """Translate with these arguments, and then run a bare Ninja."""
        self.translate(*arguments, **options)
        return self.ninja()

    def in_namespace(self, options, setup, script):
        """Run a shell script under `unshare`, with the program as $1 and Ninja as $2.

        The test is skipped if this machine does not allow that, or the commands of `setup`.
        """
        with tempfile.TemporaryDirectory(dir=self.scratch) as trial:
            if not shutil.which("unshare") or subprocess.run(["unshare", *options, "sh", "-ec", setup], cwd=trial,
                                                             capture_output=True).returncode:
                self.skipTest(f"not allowed here: unshare {' '.join(options)} {setup}")
        return self.call("unshare", *options, "sh", "-ec", f"{setup}\n{script}", "sh", self.program, NINJA)

    def on_small_disk(self, script):
        """The same in a copy of the tree's files, on a file system that is soon full."""
        return self.in_namespace(["-rm"], "mkdir -p ../disk && mount -t tmpfs -o size=512k none ../disk",
                                 f"cp -a * ../disk; cd ../disk\n{script}")

    def use_distcc_server(self):
        """Start one on the loopback address, and have distcc compile only there. Returns its log."""
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        log = self.scratch / "distccd.log"
        log.touch()
        log.chmod(0o666)  # Started by root, the server becomes another user.
        self.scratch.chmod(0o711)
        self.distcc_server = self.start(
            "distccd", "--daemon", "--no-detach", "--listen=127.0.0.1", "--allow=127.0.0.1", f"--port={port}",
            "--jobs=2", f"--log-file={log}", "--log-level=info")
        self.wait_until(lambda: "listening on" in log.read_text() or self.distcc_server.poll() is not None)
        self.environment.update(DISTCC_HOSTS=f"127.0.0.1:{port}/8", DISTCC_FALLBACK="0")
        return log

    def use_icecc_daemon(self):
        alone = ["--map-user=1", "--map-group=1", "--net"]  # It has no network on which to seek a scheduler.
        self.in_namespace(alone, "true", "")
        path = self.scratch / "iceccd.socket"
        self.environment["ICECC_TEST_SOCKET"] = str(path)
        daemon = self.start("unshare", *alone, "iceccd", "--no-remote", "-s", "127.0.0.1", "-b", self.scratch / "envs",
                            "-l", self.scratch / "iceccd.log")
        self.wait_until(lambda: path.exists() or daemon.poll() is not None)

    def in_both_modes(self, check):
        """Call `check` with a function that builds, once through Ninja and once with --run."""
        self.each(["build", "execute"], lambda mode: check(getattr(self, mode)))

    def on_terminal(self, *argv, **options):
        return Terminal(self, argv, **options)
