"""Scenarios and their text form. `run-scenarios --help` describes the format."""

import dataclasses
from pathlib import Path


@dataclasses.dataclass(frozen=True)
class Write:
    path: str
    content: str


@dataclasses.dataclass(frozen=True)
class Command:
    text: str


Step = Write | Command


@dataclasses.dataclass
class Scenario:
    name: str
    steps: list[Step]


def parse(path: Path) -> list[Scenario]:
    scenarios: list[Scenario] = []
    steps: list[Step] = []
    for line in path.read_text(encoding="utf-8").splitlines(keepends=True):
        if line.startswith("=== "):
            steps = []
            scenarios.append(Scenario(f"{path.stem}/{line[4:].strip()}", steps))
        elif line.startswith("--- "):
            steps.append(Write(line[4:].strip(), ""))
        elif line.startswith("$ "):
            steps.append(Command(line[2:].strip()))
        elif steps and isinstance(last := steps[-1], Write):
            steps[-1] = Write(last.path, last.content + line)
    return scenarios


def render(scenario: Scenario) -> str:
    return f"=== {scenario.name}\n" + "".join(
        f"--- {step.path}\n{step.content}" if isinstance(step, Write) else f"$ {step.text}\n"
        for step in scenario.steps)
