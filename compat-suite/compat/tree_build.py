"""Takes one copy of a source tree through a sequence of builds, and records what each did."""

import dataclasses
import hashlib
import os
import stat
import statistics
import time
from pathlib import Path

from .files import manifest_time, wait_for_clock_tick, walk
from .programs import CommandFailed, Programs, edge_counts, run

# Options of make whose value may be the next word.
TAKES_A_VALUE = ("-f", "-I", "-E", "--file", "--makefile", "--include-dir", "--eval")


@dataclasses.dataclass(frozen=True)
class Plan:
    """What every mode does to its copy."""
    arguments: list[str]
    directory: str
    jobs: int
    no_op_runs: int
    touches: list[str]
    goals: list[str]

    def arguments_without_goals(self) -> list[str]:
        return [word for previous, word in zip(["", *self.arguments], self.arguments)
                if word.startswith("-") or "=" in word or previous in TAKES_A_VALUE]


@dataclasses.dataclass
class Build:
    name: str
    succeeded: bool
    seconds: float
    changes: dict[str, str]  # Each path that it wrote or removed, with what is there now.
    rewrote_manifest: bool
    output_tail: str


@dataclasses.dataclass
class Record:
    builds: list[Build] = dataclasses.field(default_factory=list)
    no_op_seconds: float | None = None
    edges: tuple[int, int] | None = None


def stamps(root: Path) -> dict[str, tuple[int, ...]]:
    return {name: () if stat.S_ISDIR(status.st_mode) else (status.st_mtime_ns, status.st_size, status.st_mode)
            for name, status in walk(root)}


def describe(path: Path) -> str:
    if path.is_symlink():
        return f"a link to {os.readlink(path)}"
    if path.is_dir():
        return "a directory"
    if not path.is_file():
        return "a special file" if path.exists() else "no file"
    digest = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    status = path.stat()
    return f"{status.st_size} bytes, mode {stat.S_IMODE(status.st_mode):o}, sha256 {digest}"


class TreeBuilder:
    def __init__(self, mode: str, plan: Plan, programs: Programs, translate_options: list[str], root: Path) -> None:
        self.mode, self.plan, self.programs, self.root = mode, plan, programs, root
        self.translate = [programs.mk2ninja, *translate_options, *plan.arguments]
        self.folder = root / plan.directory
        self.record = Record()
        self.log: list[str] = []

    def command(self, goal: str = "") -> list[str]:
        jobs = f"-j{self.plan.jobs}"
        if self.mode == "ninja":
            return [self.programs.ninja, jobs, *goal.split()]
        program = [self.programs.make] if self.mode == "make" else [self.programs.mk2ninja, "--run"]
        arguments = [*self.plan.arguments_without_goals(), *goal.split()] if goal else self.plan.arguments
        return [*program, jobs, *arguments]

    def build(self, name: str, goal: str = "") -> bool:
        before, manifest = stamps(self.root), manifest_time(self.folder)
        wait_for_clock_tick()
        start = time.perf_counter()
        succeeded, output = True, ""
        if self.mode == "ninja" and not self.record.builds:
            translation = run(self.translate, self.folder)
            succeeded, output, manifest = translation.succeeded, translation.output, manifest_time(self.folder)
            self.record.edges = edge_counts(output) if succeeded else None
        if succeeded:
            result = run(self.command(goal), self.folder)
            succeeded, output = result.succeeded, output + result.output
        seconds = time.perf_counter() - start
        after = stamps(self.root)
        changes = {path: describe(self.root / path) for path in sorted(before.keys() | after.keys())
                   if before.get(path) != after.get(path)}
        rewrote = manifest_time(self.folder) != manifest
        self.record.builds.append(Build(name, succeeded, seconds, changes, rewrote, output[-2000:]))
        self.log.append(f"=== {name}\n{output}")
        wait_for_clock_tick()
        return succeeded

    def time_no_op(self) -> float:
        start = time.perf_counter()
        result = run(self.command(), self.folder)
        seconds = time.perf_counter() - start
        if not result.succeeded:
            self.record.builds.append(Build("no-op", False, seconds, {}, False, result.output[-2000:]))
        return seconds

    def follow_plan(self) -> Record:
        if not self.build("clean build") or not self.build("second build"):
            return self.record
        self.record.no_op_seconds = statistics.median(self.time_no_op() for _ in range(self.plan.no_op_runs))
        for path in self.plan.touches:
            if not (self.root / path).exists():
                raise CommandFailed(f"cannot touch {path}: the built tree has no such file")
            wait_for_clock_tick()
            os.utime(self.root / path)
            self.build(f"touch {path}")
        for goal in self.plan.goals:
            self.build(f"goal {goal}", goal)
        return self.record
