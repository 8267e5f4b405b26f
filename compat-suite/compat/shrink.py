"""Makes a failing scenario small, by dropping whatever the failure does not need."""

import re
import shlex
from collections.abc import Callable, Iterator, Sequence

from .scenario import Command, Scenario, Step, Write

Steps = list[Step]
Cut = Callable[[Steps], Iterator[Steps]]

# The start of a reference, a modifier, a variable that a recipe shows, or a name in a list.
TERM = re.compile(r"\$+\(|\b(export|override|private) |[A-Z]=\[\$\$\S*\] ?|\b[A-Z] (?=[A-Z]\b)| [A-Z](?=,)")


def makefile_lines(steps: Steps) -> list[str]:
    return list(dict.fromkeys(line for step in steps if isinstance(step, Write) and step.path == "Makefile"
                              for line in step.content.splitlines(keepends=True)))


def replace_line(steps: Steps, old: str, new: str) -> Steps:
    """Replace a line in every version of the makefile, so that they differ as they did before."""
    def replace(content: str) -> str:
        return "".join(new if line == old else line for line in content.splitlines(keepends=True))
    return [Write(step.path, replace(step.content)) if isinstance(step, Write) and step.path == "Makefile" else step
            for step in steps]


def without_a_step(steps: Steps) -> Iterator[Steps]:
    for index in reversed(range(len(steps))):
        yield steps[:index] + steps[index + 1:]


def without_a_prerequisite(steps: Steps) -> Iterator[Steps]:
    for line in makefile_lines(steps):
        head, semicolon, recipe = line.rstrip("\n").partition(" ; ")
        targets, colon, prerequisites = head.partition(": ")
        words = [] if "=" in head else prerequisites.split()
        for index in range(len(words)):
            shorter = (targets + colon + " ".join(words[:index] + words[index + 1:])).rstrip(" |")
            yield replace_line(steps, line, f"{shorter}{semicolon}{recipe}\n")


def without_a_line(steps: Steps) -> Iterator[Steps]:
    for line in reversed(makefile_lines(steps)):
        # Recipes would no longer parse without the variables that they start with.
        if not line.startswith(("log =", "show =")):
            yield replace_line(steps, line, "")


def with_shorter_files(steps: Steps, shorter: Callable[[str], Iterator[str]]) -> Iterator[Steps]:
    for index, step in enumerate(steps):
        if isinstance(step, Write):
            for content in shorter(step.content):
                yield steps[:index] + [Write(step.path, content)] + steps[index + 1:]


def without_some_lines(steps: Steps) -> Iterator[Steps]:
    """A conditional or a `define` can go only in one piece."""
    def shorter(content: str) -> Iterator[str]:
        lines = content.splitlines(keepends=True)
        for count in (1, 2, 3, 4):
            for start in reversed(range(len(lines) - count + 1)):
                yield "".join(lines[:start] + lines[start + count:])
    return with_shorter_files(steps, shorter)


def without_a_term(steps: Steps) -> Iterator[Steps]:
    def shorter(content: str) -> Iterator[str]:
        for found in TERM.finditer(content):
            start, end = found.span()
            while end < len(content) and content.count("(", start, end) > content.count(")", start, end):
                end += 1
            yield content[:start] + content[end:]
    return with_shorter_files(steps, shorter)


def without_an_argument(steps: Steps) -> Iterator[Steps]:
    for index, step in enumerate(steps):
        words = shlex.split(step.text) if isinstance(step, Command) and step.text.startswith("build") else []
        for at in range(1, len(words)):
            yield steps[:index] + [Command(shlex.join(words[:at] + words[at + 1:]))] + steps[index + 1:]


PROJECT_CUTS = (without_a_step, without_a_prerequisite, without_a_line)
LANGUAGE_CUTS = (without_a_step, without_an_argument, without_some_lines, without_a_term)


def shrink(scenario: Scenario, cuts: Sequence[Cut], still_fails: Callable[[Scenario], bool]) -> Scenario:
    steps, before = scenario.steps, None
    while steps != before:
        before = steps
        for candidates in cuts:
            rejected = 0
            while untried := list(candidates(steps))[rejected:]:
                if still_fails(Scenario(scenario.name, untried[0])):
                    steps = untried[0]
                else:
                    rejected += 1
    return Scenario(scenario.name, steps)
