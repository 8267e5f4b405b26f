"""Plays one scenario in one mode, and records what each build did."""

import dataclasses
import os
import re
import shlex
import stat
import tempfile
from collections.abc import Generator
from pathlib import Path

from .files import manifest_time, wait_for_clock_tick, walk
from .programs import CommandFailed, Programs, Result, check, run
from .scenario import Scenario, Write

TIME_LIMIT_S = 30
NEEDS_NO_SHELL = re.compile(r"(touch|rm) [\w ./-]+")  # Most edits, in thousands of random scenarios.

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

    def run(self, *argv: str) -> Result:
        return run(argv, self.root, TIME_LIMIT_S)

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
        elif verb == "make":
            check([self.programs.make, *words], self.root, TIME_LIMIT_S)
        else:
            check([verb, *words] if NEEDS_NO_SHELL.fullmatch(text) else ["bash", "-ec", text], self.root, TIME_LIMIT_S)
        return None

    def observe_build(self, text: str) -> Outcome:
        self.builds += 1
        before = stamps(self.root)
        result = self.build(shlex.split(text)[1:])
        after = stamps(self.root)
        return Outcome(f"build {self.builds} ({text})", result.succeeded,
                       {name: content for name, (_, content) in after.items()},
                       {name for name, stamp in after.items() if before.get(name) != stamp}, result.output)

    def build(self, words: list[str]) -> Result:
        jobs = ["-j3"] if self.mode.startswith("parallel-") else []
        if self.mode in ("make", "parallel-make"):
            return self.run(self.programs.make, *jobs, *words)
        if self.mode in ("run", "parallel-run"):
            return self.run(self.programs.mk2ninja, "--run", *jobs, *words)
        if self.mode == "kati":
            result = self.run(self.programs.kati, "--ninja", "--regen", "--detect_depfiles", *words)
            return self.run("bash", "ninja.sh", "-j3") if result.succeeded else result
        return self.build_with_ninja(words)

    def build_with_ninja(self, words: list[str]) -> Result:
        variables = [word for word in words if "=" in word]
        if variables != self.translated_with:
            result = self.run(self.programs.mk2ninja, *variables)
            if not result.succeeded:
                return result
            self.translated_with = variables
        before = manifest_time(self.root)
        result = self.run(self.programs.ninja, "-j3", *(word for word in words if "=" not in word))
        after = manifest_time(self.root)
        if before is None or after is None:
            raise CommandFailed("there is no build.ninja")
        self.regenerated = after != before
        return result

    def check_native(self, targets: list[str]) -> None:
        for target in targets:
            result = self.run(self.programs.ninja, "-t", "commands", "-s", target)
            command = result.output.strip()
            if not result.succeeded or not command or re.search(r"(?<![.\w])mk2ninja", command):
                raise CommandFailed(f"{target} is not a native edge: {command[:200]}")


def play(scenario: Scenario, mode: str, programs: Programs) -> Generator[Outcome, None, None]:
    """Yield the outcome of each build as it ends. Closing the generator skips the remaining steps."""
    with tempfile.TemporaryDirectory(prefix="scenario-") as folder:
        player = Player(mode, programs, Path(folder).resolve())
        for step in scenario.steps:
            if isinstance(step, Write):
                player.write(step)
            elif outcome := player.command(step.text):
                yield outcome
            wait_for_clock_tick()
