"""The trees that are timed, and the commands that build them."""

import contextlib
import dataclasses
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from compat.files import wait_for_clock_tick, walk
from compat.programs import CommandFailed, Programs, check

from .measure import Contender

MAKE_WORKLOAD = Path(__file__).resolve().parent.parent / "make-workload"
JOBS = "-j2"


@dataclasses.dataclass(frozen=True)
class Tree:
    folder: Path
    programs: Programs

    def remove(self, *patterns: str) -> None:
        for path in [path for pattern in patterns for path in self.folder.glob(pattern)]:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()

    def forget(self) -> None:
        """Remove what any of the tools saved."""
        self.remove("build.ninja", ".mk2ninja", ".ninja_*", ".kati_*", "ninja.sh", "env.sh")

    def touch(self, name: str) -> None:
        wait_for_clock_tick()
        os.utime(self.folder / name)

    def settle(self) -> str:
        """Translate and build, so that the next ninja is an everyday no-op. Returns the translator's output."""
        self.forget()
        output = check([self.programs.mk2ninja], self.folder)
        for _ in range(2):
            check([self.programs.ninja, JOBS], self.folder)
        return output

    @contextlib.contextmanager
    def unchanged(self) -> Iterator[None]:
        """Make sure that what is timed as a no-op builds nothing."""
        def times() -> set[tuple[str, int]]:
            return {(name, status.st_mtime_ns) for name, status in walk(self.folder)}
        before = times()
        yield
        if changed := before ^ times():
            raise CommandFailed(f"a no-op build changed {min(changed)[0]}")

    def make(self) -> Contender:
        return Contender(self.folder, [[self.programs.make, JOBS]])

    def ninja(self) -> Contender:
        return Contender(self.folder, [[self.programs.ninja, JOBS]])

    def run(self) -> Contender:
        return Contender(self.folder, [[self.programs.mk2ninja, "--run", JOBS]])

    def run_without_state(self) -> Contender:
        return dataclasses.replace(self.run(), before=self.forget)

    def translation(self) -> Contender:
        return Contender(self.folder, [[self.programs.mk2ninja]], self.forget)

    def kati_translation(self) -> Contender:
        return Contender(self.folder, [[self.programs.kati, "--ninja"]], self.forget)


@contextlib.contextmanager
def workload(programs: Programs, shape: str, objects: int) -> Iterator[Tree]:
    with tempfile.TemporaryDirectory(prefix="benchmark-") as scratch:
        check([sys.executable, str(MAKE_WORKLOAD), shape, str(objects), "tree"], Path(scratch))
        os.sync()  # Or the kernel writes the new files out during the timings.
        yield Tree(Path(scratch, "tree").resolve(), programs)


@contextlib.contextmanager
def lone_makefile(programs: Programs, text: str) -> Iterator[Tree]:
    with tempfile.TemporaryDirectory(prefix="benchmark-") as scratch:
        Path(scratch, "Makefile").write_text(text)
        yield Tree(Path(scratch).resolve(), programs)
