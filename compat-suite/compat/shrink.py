"""Makes a failing scenario small, by dropping whatever the failure does not need."""

from collections.abc import Callable, Iterator

from .scenario import Scenario, Step, Write

Steps = list[Step]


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


def shrink(scenario: Scenario, still_fails: Callable[[Scenario], bool]) -> Scenario:
    steps, before = scenario.steps, None
    while steps != before:
        before = steps
        for candidates in (without_a_step, without_a_prerequisite, without_a_line):
            rejected = 0
            while untried := list(candidates(steps))[rejected:]:
                if still_fails(Scenario(scenario.name, untried[0])):
                    steps = untried[0]
                else:
                    rejected += 1
    return Scenario(scenario.name, steps)
