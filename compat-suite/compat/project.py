"""A random project: its rules, its source files, and its makefile's text."""

import dataclasses
import enum
import random
from typing import TypeVar

# Prerequisites with these endings are files by the time that a recipe runs. Others may not be.
PREAMBLE = """\
.DEFAULT_GOAL := all
log = echo '$@: $^ | $| $(MODE) $(VALUE) $(LOCAL)' >> ran.log
show = cat /dev/null $(filter %.src %.out %.mid,$^)
"""
COPY = "$(log); $(show) > $@"

Value = TypeVar("Value")


class Kind(enum.Enum):
    SOURCE = enum.auto()
    FILE = enum.auto()  # A recipe makes it.
    DOUBLE_COLON_FILE = enum.auto()
    GROUP = enum.auto()  # A variable that names files made together.
    LIST = enum.auto()  # A variable that names the files made from a changing set of sources.
    ACTION = enum.auto()  # No file: phony, or a recipe that makes none.


@dataclasses.dataclass(frozen=True)
class Node:
    """Something that later rules may depend on."""
    word: str
    kind: Kind


@dataclasses.dataclass
class Rule:
    target: str
    prerequisites: list[str]
    recipe: str = ""
    separator: str = ":"
    order_only: list[str] = dataclasses.field(default_factory=list)

    def __str__(self) -> str:
        words = [self.target + self.separator, *self.prerequisites]
        if self.order_only:
            words += ["|", *self.order_only]
        return " ".join([*words, ";", self.recipe] if self.recipe else words)


class Project:
    """Grows one feature at a time. A rule depends only on older nodes, so there is no cycle."""

    def __init__(self, chooser: random.Random) -> None:
        self.chooser = chooser
        self.serial = 0
        self.nodes: list[Node] = []
        self.used: set[Node] = set()
        self.settings: list[str] = []
        self.rules: list[Rule] = []
        self.editable_rules: list[Rule] = []
        self.files: dict[str, str] = {}  # As they are before the first build.
        self.sources: list[str] = []  # Rules name them, so they have to stay.
        self.outputs: list[str] = []  # The user may delete these,
        self.touchable_outputs: list[str] = []  # and edit these.
        self.optional_files: dict[str, list[str]] = {}  # These come and go, with one of these contents.
        self.variable_files: dict[str, list[str]] = {}  # These stay, with one of these contents.
        self.links: dict[str, list[str]] = {}  # These lead to one of these places, at first to the first.
        self.modes: list[str] = []  # These become executable, and cease to be.
        self.precious: list[str] = []
        self.interruptible: dict[str, str] = {}  # Targets whose recipes obey a file `stop`, and their sources.
        self.goals: list[str] = []

        for _ in range(chooser.randint(2, 3)):
            self.nodes.append(Node(self.new_source(), Kind.SOURCE))

    def makefile(self) -> str:
        unused = [node.word for node in self.nodes if node.kind != Kind.SOURCE and node not in self.used]
        return PREAMBLE + "".join(f"{line}\n" for line in [*self.settings, Rule("all", unused), *self.rules])

    def take_in(self, folder: str, inner: "Project") -> None:
        """Put another project, which has stopped growing, into a folder of this one."""
        def moved(paths: dict[str, Value]) -> dict[str, Value]:
            return {f"{folder}/{path}": value for path, value in paths.items()}

        self.files |= moved(inner.files | {"Makefile": inner.makefile()})
        self.optional_files |= moved(inner.optional_files)
        self.variable_files |= moved(inner.variable_files)
        self.links |= moved(inner.links)
        for ours, theirs in ((self.sources, inner.sources), (self.outputs, inner.outputs), (self.modes, inner.modes),
                             (self.touchable_outputs, inner.touchable_outputs)):
            ours += [f"{folder}/{path}" for path in theirs]

    def chance(self, probability: float) -> bool:
        return self.chooser.random() < probability

    def new_name(self, stem: str) -> str:
        self.serial += 1
        return f"{stem}{self.serial}"

    def new_source(self, name: str = "") -> str:
        name = name or self.new_name("s") + ".src"
        self.files[name] = f"{name}\n"
        self.sources.append(name)
        return name

    def set(self, line: str) -> None:
        if line not in self.settings:
            self.settings.append(line)

    def pick(self, *kinds: Kind, least: int = 1, most: int = 3) -> list[str]:
        """Some of the existing nodes, of the given kinds if any are given."""
        taken = {node for node in self.used if node.kind == Kind.DOUBLE_COLON_FILE}
        nodes = [node for node in self.nodes if (not kinds or node.kind in kinds) and node not in taken]
        picked = self.chooser.sample(nodes, min(len(nodes), self.chooser.randint(least, most)))
        self.used.update(picked)
        return [node.word for node in picked]

    def add_file(self, rule: Rule, touchable: bool = True, kind: Kind = Kind.FILE) -> None:
        self.rules.append(rule)
        self.nodes.append(Node(rule.target, kind))
        self.outputs.append(rule.target)
        self.goals.append(rule.target)
        if touchable:
            self.touchable_outputs.append(rule.target)

    def add_action(self, rule: Rule) -> None:
        self.rules.append(rule)
        self.nodes.append(Node(rule.target, Kind.ACTION))
        self.goals.append(rule.target)

    def add_consumer(self, *prerequisites: str, touchable: bool = True) -> Rule:
        """Add an ordinary rule on these prerequisites, and perhaps on others."""
        others = [word for word in self.pick(least=0, most=1) if word not in prerequisites]
        rule = Rule(self.new_name("t") + ".out", [*prerequisites, *others], COPY)
        self.add_file(rule, touchable)
        return rule
