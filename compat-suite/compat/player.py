"""Plays one scenario in one mode, and records what each build did."""

import dataclasses
import os
import re
import shlex
import shutil
import stat
import struct
import sys
import tempfile
import time
from collections.abc import Generator
from pathlib import Path

from .files import manifest_time, wait_for_clock_tick, walk
from .programs import CommandFailed, Programs, Result, check, environment, run
from .scenario import Scenario, Write

TIME_LIMIT_S = 30
AWAIT_IDLE = f"{sys.executable} -IS {Path(__file__).resolve().with_name('await_idle.py')}"
NEEDS_NO_SHELL = re.compile(r"(chmod|ln|mkdir|touch|rm) [\w .+/-]+")  # Most edits, in thousands of random scenarios.

# Each mode, with the programs that it runs.
MODES = {
    "ninja": ("mk2ninja", "ninja"),
    "run": ("mk2ninja",),
    "parallel-run": ("mk2ninja",),
    "make": ("make",),
    "parallel-make": ("make",),
    "kati": ("kati", "ninja"),
}


@dataclasses.dataclass
class Outcome:
    step: str
    succeeded: bool
    files: dict[str, bytes]
    written: set[str]
    output: str


def programs_needed(modes: list[str]) -> set[str]:
    return {"make"}.union(*(MODES[mode] for mode in modes))


def stamps(root: Path) -> dict[str, tuple[int, bytes]]:
    """Map each path below root to its mtime and content. Directories carry no mtime."""
    found = {}
    for name, status in walk(root):
        path = f"{root}/{name}"
        if stat.S_ISDIR(status.st_mode):
            found[name] = (0, b"<directory>")
        elif stat.S_ISLNK(status.st_mode):
            found[name] = (status.st_mtime_ns, b"-> " + os.fsencode(os.readlink(path)))
        else:
            with open(path, "rb", buffering=0) as file:
                lines = file.read().replace(bytes(root), b"<root>").splitlines(keepends=True)
            found[name] = (status.st_mtime_ns, b"".join(sorted(lines) if name.endswith(".log") else lines))
    return found


class Player:
    """Carries out steps in one directory."""

    def __init__(self, mode: str, programs: Programs, root: Path) -> None:
        self.mode, self.programs, self.root = mode, programs, root
        self.builds = 0
        self.translated_with: list[str] | None = None
        self.regenerated = False
        self.originals: dict[Path, dict[str, tuple[int, bytes]]] = {}
        self.variables = environment(root) | {
            b"GNU_MAKE": os.fsencode(programs.make),
            b"XDG_STATE_HOME": os.fsencode(root.parent / "state"),
            b"XDG_CACHE_HOME": os.fsencode(root.parent / "caches"),
            b"AWAIT_IDLE": os.fsencode(":" if mode == "make" else AWAIT_IDLE),
            b"BUILD": os.fsencode(" ".join(self.build_command())),
            b"MK2NINJA": os.fsencode(programs.mk2ninja if mode == "ninja" else ":")}

    def run(self, *argv: str) -> Result:
        return run(argv, self.root, TIME_LIMIT_S, self.variables)

    def check(self, *argv: str) -> None:
        check(argv, self.root, TIME_LIMIT_S, self.variables)

    def build_command(self) -> list[str]:
        jobs = ["-j3"] if self.mode.startswith("parallel-") else []
        if self.mode == "ninja":
            return [self.programs.ninja, "-j3"]
        if self.mode in ("run", "parallel-run"):
            return [self.programs.mk2ninja, "--run", *jobs]
        return [self.programs.make, *jobs]

    def write(self, step: Write) -> None:
        path = self.root / step.path
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(step.content, encoding="utf-8")

    def command(self, text: str) -> Outcome | None:
        verb, *words = text.split()
        if verb == "build":
            return self.observe_build(text)
        if verb == "native":
            if self.mode == "ninja":
                self.check_native(words)
        elif verb == "unregenerated":
            if self.regenerated:
                raise CommandFailed(f"build {self.builds} wrote build.ninja again")
        elif verb == "copy":
            self.go_on_in_a_copy()
        elif verb == "clean-tool":
            if self.translated_with is not None:
                self.check_clean_tool(words[0], words[1:])
        elif verb == "export":
            name, _, value = os.fsencode(shlex.split(text)[1]).partition(b"=")
            self.variables[name] = value
        elif verb == "unset":
            self.variables.pop(os.fsencode(words[0]), None)
        elif verb == "day":
            self.go_to_day(int(words[0]))
        elif verb == "make":
            self.check(self.programs.make, *words)
        elif NEEDS_NO_SHELL.fullmatch(text):
            self.check(verb, *words)
        else:
            self.check("bash", "-ec", text)
        return None

    def observe_build(self, text: str) -> Outcome:
        self.builds += 1
        before = stamps(self.root)
        result = self.build(shlex.split(text)[1:])
        after = stamps(self.root)
        if any(stamps(root) != files for root, files in self.originals.items()):
            raise CommandFailed(f"build {self.builds} changed the tree that this one is a copy of")
        return Outcome(f"build {self.builds} ({text})", result.succeeded,
                       {name: content for name, (_, content) in after.items()},
                       {name for name, stamp in after.items() if before.get(name) != stamp}, result.output)

    def build(self, words: list[str]) -> Result:
        if self.mode == "kati":
            result = self.run(self.programs.kati, "--ninja", "--regen", "--detect_depfiles", *words)
            return self.run("bash", "ninja.sh", "-j3") if result.succeeded else result
        return self.build_with_ninja(words) if self.mode == "ninja" else self.run(*self.build_command(), *words)

    def build_with_ninja(self, words: list[str]) -> Result:
        variables = [word for word in words if "=" in word]
        if variables != self.translated_with:
            result = self.run(self.programs.mk2ninja, *variables)
            if not result.succeeded:
                return result
            self.translated_with = variables
        before = manifest_time(self.root)
        result = self.run(*self.build_command(), *(word for word in words if "=" not in word))
        after = manifest_time(self.root)
        if before is None or after is None:
            raise CommandFailed("there is no build.ninja")
        self.regenerated = after != before
        return result

    def go_to_day(self, number: int) -> None:
        """No clock can be set without privilege, so a time zone of our own makes it noon on that day."""
        noon = 1_700_049_600 + number * 86_400
        zone = self.root.parent / "zone"
        header = b"TZif" + bytes(16) + struct.pack(">6l", 0, 0, 0, 0, 1, 4)
        zone.write_bytes(header + struct.pack(">lBB", noon - int(time.time()), 0, 0) + b"DAY\0")
        self.variables[b"TZ"] = bytes(zone)
        self.variables.pop(b"SOURCE_DATE_EPOCH", None)

    def go_on_in_a_copy(self) -> None:
        self.originals[self.root] = stamps(self.root)
        copy = self.root.with_name(f"copy-{len(self.originals)}")
        self.check("cp", "-a", ".", str(copy))
        self.root = copy
        self.variables[b"PWD"] = bytes(copy)

    def check_clean_tool(self, argument: str, kept: list[str]) -> None:
        """Make has no such tool, so what it was right to remove is put back for the comparison."""
        backup = self.root.with_name("backup")
        self.check("cp", "-al", ".", str(backup))
        self.run(self.programs.ninja, "-t", "clean", argument)
        for name, _ in walk(backup):
            if os.path.lexists(self.root / name):
                continue
            if name in kept:
                raise CommandFailed(f"ninja -t clean {argument} removed {name}")
            self.check("cp", "-a", str(backup / name), name)
        shutil.rmtree(backup)

    def check_native(self, targets: list[str]) -> None:
        for target in targets:
            result = self.run(self.programs.ninja, "-t", "commands", "-s", target)
            command = result.output.strip()
            if not result.succeeded or not command or re.search(r"(?<![.\w])mk2ninja", command):
                raise CommandFailed(f"{target} is not a native edge: {command[:200]}")


def play(scenario: Scenario, mode: str, programs: Programs) -> Generator[Outcome, None, None]:
    """Yield the outcome of each build as it ends. Closing the generator skips the remaining steps."""
    with tempfile.TemporaryDirectory(prefix="scenario-") as folder:
        root = Path(folder, "tree").resolve()
        root.mkdir()
        player = Player(mode, programs, root)
        for step in scenario.steps:
            if isinstance(step, Write):
                player.write(step)
            elif outcome := player.command(step.text):
                yield outcome
            wait_for_clock_tick()
