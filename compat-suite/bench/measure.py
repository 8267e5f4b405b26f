"""Times commands in turn, so that a slow spell of the machine falls on all of them alike."""

import dataclasses
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from compat.programs import CommandFailed, environment


@dataclasses.dataclass(frozen=True)
class Contender:
    folder: Path
    commands: list[list[str]]
    before: Callable[[], None] | None = None  # Runs, untimed, before each run.


@dataclasses.dataclass(frozen=True)
class Figure:
    seconds: float  # The median.
    peak_bytes: int  # Of the largest single process.


def run_once(contender: Contender, prefix: list[str]) -> float:
    if contender.before:
        contender.before()
    env = environment(contender.folder)
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        for command in contender.commands:
            if subprocess.call([*prefix, *command], cwd=contender.folder, env=env,
                               stdin=subprocess.DEVNULL, stdout=log, stderr=log):
                log.seek(0)
                raise CommandFailed(f"{shlex.join(command)[:200]}: {log.read()[-2000:].decode(errors='replace')}")
        return time.perf_counter() - start


def peak_bytes(contender: Contender) -> int:
    # A child of Python would inherit Python's own peak, so the small GNU time has to start it.
    with tempfile.NamedTemporaryFile("r") as report:
        run_once(contender, ["time", "--format=%M", "--append", f"--output={report.name}"])
        return 1024 * max(int(line) for line in report)


def race(title: str, contenders: dict[str, Contender], runs: int) -> dict[str, Figure]:
    """The first round warms the caches and measures memory. The others are timed."""
    print(f"Timing {title}", file=sys.stderr, flush=True)
    peaks = {name: peak_bytes(contender) for name, contender in contenders.items()}
    rounds = [{name: run_once(contender, []) for name, contender in contenders.items()} for _ in range(runs)]
    return {name: Figure(statistics.median(times[name] for times in rounds), peaks[name]) for name in contenders}
