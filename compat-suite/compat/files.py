"""Looking at the files of a build tree, and keeping their timestamps apart."""

import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

TOOL_FILES = re.compile(r"(build\.ninja|\.ninja_\w+|\.mk2ninja|\.kati_\w+|\.aside_\w+|ninja\.sh|env\.sh)$")
CLOCK_REALTIME_COARSE = 5  # Linux stamps files from this clock. Python has no name for it.


def walk(root: Path | str, prefix: str = "") -> Iterator[tuple[str, os.stat_result]]:
    """Each path below root with its status, less the build tools' own files. Links are not followed."""
    for entry in list(os.scandir(root)):
        if TOOL_FILES.match(entry.name):
            continue
        yield prefix + entry.name, entry.stat(follow_symlinks=False)
        if entry.is_dir(follow_symlinks=False):
            yield from walk(entry.path, f"{prefix}{entry.name}/")


def wait_for_clock_tick() -> None:
    """Return once a file written from now on is newer than every file written so far.

    This takes a few milliseconds and no CPU time. Setting mtimes instead would contradict
    the times in Ninja's log and the ctimes in mk2ninja's snapshots.
    """
    now = time.time_ns()
    while time.clock_gettime_ns(CLOCK_REALTIME_COARSE) <= now:
        time.sleep(0.002)


def manifest_time(folder: Path) -> int | None:
    manifest = folder / "build.ninja"
    return manifest.stat().st_mtime_ns if manifest.exists() else None
