"""What every section of the benchmark is told."""

import dataclasses
from pathlib import Path

from compat.programs import Programs


@dataclasses.dataclass(frozen=True)
class Settings:
    programs: Programs
    objects: int
    shapes: list[str]
    runs: int
    chart: Path | None
