"""A random sequence of edits and builds on a random project.

No edit makes one built file a new prerequisite of another: which of the two is newer would
depend on the schedule of the build that made them.
"""

import random
from collections.abc import Callable

from .features import add_feature, random_project
from .project import Project
from .scenario import Command, Scenario, Step, Write


class History:
    def __init__(self, project: Project) -> None:
        self.chooser = project.chooser
        self.project = project
        self.steps: list[Step] = []
        self.created: set[str] = set()
        self.present: set[str] = set()
        self.save_project()

    def save_project(self) -> None:
        """Write the makefile, and the files that the project has gained."""
        for path, content in self.project.files.items():
            if path not in self.created:
                self.created.add(path)
                self.write(path, content)
        for path, targets in self.project.links.items():
            if path not in self.created:
                self.created.add(path)
                self.run(f"ln -s {targets[0]} {path}")
        self.write("Makefile", self.project.makefile())

    def write(self, path: str, content: str) -> None:
        self.present.add(path)
        self.steps.append(Write(path, content))

    def remove(self, path: str) -> None:
        self.present.discard(path)
        self.run(f"rm -rf {path}")

    def run(self, command: str) -> None:
        self.steps.append(Command(command))

    def one_of(self, choices: list[str]) -> list[str]:
        """A list of one choice, or an empty list if there is nothing to choose from."""
        return [self.chooser.choice(choices)] if choices else []

    def build(self) -> None:
        goals = self.one_of(self.project.goals) if self.project.chance(0.25) else []
        self.run(" ".join(["build", *goals]))

    def edit(self, edits: dict[Callable[["History"], None], int]) -> None:
        self.chooser.choices(list(edits), list(edits.values()))[0](self)


def change_source(history: History) -> None:
    history.write(history.chooser.choice(history.project.sources), history.project.new_name("edit") + "\n")


def touch_source(history: History) -> None:
    history.run(f"touch {history.chooser.choice(history.project.sources)}")


def lose_source(history: History) -> None:
    history.remove(history.chooser.choice(history.project.sources))


def delete_output(history: History) -> None:
    for path in history.one_of(history.project.outputs):
        history.remove(path)


def touch_output(history: History) -> None:
    for path in history.one_of(history.project.touchable_outputs):
        history.run(f"touch -c {path}")


def add_or_remove_file(history: History) -> None:
    for path in history.one_of(list(history.project.optional_files)):
        if path in history.present and history.project.chance(0.7):
            history.remove(path)
        else:
            history.write(path, history.chooser.choice(history.project.optional_files[path]))


def change_list(history: History) -> None:
    for path in history.one_of(list(history.project.variable_files)):
        history.write(path, history.chooser.choice(history.project.variable_files[path]))


def change_variable(history: History) -> None:
    history.project.set(f"VALUE += {history.project.new_name('v')}")
    history.save_project()


def change_rule(history: History) -> None:
    project = history.project
    if not project.editable_rules:
        return
    rule = history.chooser.choice(project.editable_rules)
    if rule.prerequisites and project.chance(0.3):
        rule.prerequisites.remove(history.chooser.choice(rule.prerequisites))
    elif project.chance(0.6):
        rule.prerequisites.append(project.new_source())
    else:
        rule.recipe += f"; echo {project.new_name('more')} >> $@"
    history.save_project()


def add_rules(history: History) -> None:
    add_feature(history.project)
    history.save_project()


def arrive_with_old_times(history: History) -> None:
    """As from tar or rsync: the files, and the directories that hold them, seem long untouched."""
    start = len(history.steps)
    history.chooser.choice([add_or_remove_file, change_list, change_variable, change_rule, add_rules])(history)
    paths = [step.path for step in history.steps[start:] if isinstance(step, Write)]
    folders = dict.fromkeys(path.rpartition("/")[0] or "." for path in ["", *paths])
    history.run(f"touch -t 200101010000 {' '.join([*paths, *folders])}")


def repoint_link(history: History) -> None:
    for path in history.one_of(list(history.project.links)):
        history.run(f"ln -sfn {history.chooser.choice(history.project.links[path])} {path}")


def copy_tree(history: History) -> None:
    history.run("copy")


def build_with_make(history: History) -> None:
    history.run("$GNU_MAKE || true")


def interrupt(history: History) -> None:
    """Either the build's process group gets one signal, as from a terminal, or the recipe alone does."""
    for target in history.one_of(list(history.project.interruptible)):
        victim = history.chooser.choice(["-INT -$$", "-TERM -$$", "-KILL \\$\\$"])
        history.run("build")
        history.run(f"touch {history.project.interruptible[target]}")
        script = f"echo {victim} > stop; exec env --default-signal $BUILD {target}"
        history.run(f"setsid -w sh -c '{script}' || true; rm stop")


def use_clean_tool(history: History) -> None:
    kept = sorted(history.present | set(history.project.precious))
    history.run(" ".join(["clean-tool", history.chooser.choice(["-g", "all"]), *kept]))


# Each edit, with its weight.
EDITS: dict[Callable[[History], None], int] = {
    change_source: 12,
    touch_source: 10,
    lose_source: 1,
    delete_output: 10,
    touch_output: 4,
    add_or_remove_file: 12,
    change_list: 6,
    change_variable: 2,
    change_rule: 4,
    add_rules: 3,
    arrive_with_old_times: 8,
    repoint_link: 6,
    copy_tree: 3,
    build_with_make: 4,
    interrupt: 8,
    use_clean_tool: 4,
}


def random_scenario(seed: int) -> Scenario:
    history = History(random_project(random.Random(seed)))
    if history.project.chance(0.15):
        history.run("make")
    else:
        history.build()
    for _ in range(history.chooser.randint(3, 5)):
        for _ in range(history.chooser.choice([0, 1, 1, 2, 2, 3])):
            history.edit(EDITS)
        history.build()
    return Scenario(f"seed-{seed}", history.steps)
