"""A tree of makefiles that knows which order its recipes need, and whether its rules still give it.

Each `all` lists its targets in the order in which they were added, and a sub-make that has been left is
never entered again. So serial make runs the recipes in a good order whichever prerequisites are dropped.
Paths are relative to the top until a makefile is written, where `<<path>>` in a recipe is converted too.
"""

import dataclasses
import os
import random
import re

from .scenario import Write

RULE = "{targets}: {prerequisites} ; {recipe}"
PAUSE = "{pause}"  # In a recipe, the place where letting all else go first makes a lost order show.
DEEPEST = 2
MOST_SUB_MAKES = 3


@dataclasses.dataclass(eq=False)
class Makefile:
    folder: str
    caller: "Target | None" = None
    targets: list["Target"] = dataclasses.field(default_factory=list)

    def local(self, path: str) -> str:
        return os.path.relpath(f"/{path}", f"/{self.folder}")

    def find(self, name: str) -> "Target | None":
        return next((target for target in self.targets if name in target.names), None)


@dataclasses.dataclass(eq=False)
class Target:
    makefile: Makefile
    names: list[str]
    recipe: str
    form: str = RULE
    phony: bool = False
    wanted: bool = True  # Otherwise `all` lists it only while no other rule does.
    slow: bool = False
    prerequisites: dict[str, bool] = dataclasses.field(default_factory=dict)  # True for order-only.
    built_in_form: list[str] = dataclasses.field(default_factory=list)  # Prerequisites that cannot be dropped.

    @property
    def name(self) -> str:
        return self.names[0]

    def with_callers(self) -> list["Target"]:
        caller = self.makefile.caller
        return [self, *(caller.with_callers() if caller else [])]

    def reaches(self, name: str) -> bool:
        return any(name in other.names or other.reaches(name) if (other := self.makefile.find(word)) else word == name
                   for word in [*self.prerequisites, *self.built_in_form])

    def text(self) -> str:
        local = self.makefile.local
        words = [local(name) for name, order_only in self.prerequisites.items() if not order_only]
        if later := [local(name) for name, order_only in self.prerequisites.items() if order_only]:
            words += ["|", *later]
        recipe = self.recipe.replace(PAUSE, "$$AWAIT_IDLE; " if self.slow else "")
        text = self.form.format(targets=" ".join(map(local, self.names)), prerequisites=" ".join(words), recipe=recipe)
        text = re.sub("<<(.*?)>>", lambda found: local(found[1]), text).replace("  ", " ").rstrip()
        return f".PHONY: {local(self.name)}\n{text}" if self.phony else text


@dataclasses.dataclass(frozen=True)
class File:
    path: str
    writer: Target | None = None


def in_one_makefile(first: Target, second: Target) -> tuple[Target, Target]:
    """The targets that stand for these two in the deepest makefile that leads to both."""
    return next((one, other) for one in first.with_callers() for other in second.with_callers()
                if one.makefile is other.makefile)


class OrderedProject:
    def __init__(self, chooser: random.Random, recursive: bool) -> None:
        self.chooser, self.recursive = chooser, recursive
        self.serial = 0
        self.here = Makefile("")
        self.makefiles = [self.here]
        self.sources: list[str] = []
        self.readable: list[File] = []  # Any later recipe may read these.
        self.orders: list[tuple[Target, Target]] = []  # The first has to end before the second starts.
        self.reads: list[tuple[File, Target]] = []

    def new_path(self, stem: str, folder: str | None = None) -> str:
        self.serial += 1
        return os.path.join(self.here.folder if folder is None else folder, f"{stem}{self.serial}")

    def new_source(self, path: str = "") -> File:
        self.sources.append(path or self.new_path("source"))
        return File(self.sources[-1])

    def wander(self) -> None:
        """Perhaps go on in the calling makefile, in a new sub-make, or in a new sibling. A target must follow."""
        if not self.recursive:
            return
        if self.here.caller and self.chooser.random() < 0.5:
            self.here = self.here.caller.makefile
        has_room = len(self.makefiles) <= MOST_SUB_MAKES and len(self.here.folder.split("/")) < DEEPEST
        if has_room and self.chooser.random() < 0.5:
            folder = self.new_path("sub")
            call = self.chooser.choice([f"$(MAKE) -C <<{folder}>>", f"cd <<{folder}>> && $(MAKE)"])
            caller = Target(self.here, [folder], call, phony=True)
            self.here.targets.append(caller)
            self.here = Makefile(folder, caller)
            self.makefiles.append(self.here)

    def add(self, name: str, recipe: str) -> Target:
        target = Target(self.here, [name], recipe if PAUSE in recipe else PAUSE + recipe)
        self.here.targets.append(target)
        return target

    def order(self, first: Target, second: Target) -> None:
        self.orders.append((first, second))
        before, after = in_one_makefile(first, second)
        after.prerequisites.setdefault(before.name, before.phony and not after.phony or self.chooser.random() < 0.3)

    def declare_read(self, file: File, reader: Target) -> None:
        """Make the file a prerequisite of its reader, and order the reader after the file's writer."""
        self.reads.append((file, reader))
        reader.prerequisites.setdefault(file.path, self.chooser.random() < 0.1)
        if not file.writer:
            return
        before, after = in_one_makefile(file.writer, reader)
        if after is not reader:
            self.order(file.writer, reader)
            return
        self.orders.append((file.writer, reader))
        # A parallel make looks for the file at once, unless a rule tells it what to wait for.
        if not reader.makefile.find(file.path):
            reader.makefile.targets.append(Target(reader.makefile, [file.path], "", prerequisites={before.name: False}))

    def drop_prerequisites(self) -> list[str]:
        """Drop at least one, and delay the recipes that others no longer wait for. Returns what was dropped."""
        edges = [(target, name) for makefile in self.makefiles for target in makefile.targets
                 for name in target.prerequisites]
        dropped = self.chooser.sample(edges, max(1, round(len(edges) * self.chooser.choice([0.15, 0.3, 0.5, 1]))))
        for target, name in dropped:
            del target.prerequisites[name]
        for first, _ in self.lost_orders():
            first.slow = True
        return [f"{target.name}: {name}" for target, name in dropped]

    def lost_orders(self) -> list[tuple[Target, Target]]:
        def kept(first: Target, second: Target) -> bool:
            before, after = in_one_makefile(first, second)
            return after.reaches(before.name)

        return [pair for pair in dict.fromkeys(self.orders) if not kept(*pair)]

    def faults(self) -> list[str]:
        """What an audit is sure to find. It may find more."""
        def declared(file: File, reader: Target) -> bool:
            writers = file.writer.with_callers() if file.writer else []
            return reader.reaches(file.path) or any(reader.reaches(writer.name) for writer in writers)

        return [f"{second.name} does not wait for {first.name}" for first, second in self.lost_orders()] + [
            f"{reader.name} reads {file.path}, which is no prerequisite"
            for file, reader in self.reads if not declared(file, reader)]

    def files(self) -> list[Write]:
        return [Write(os.path.join(makefile.folder, "Makefile"), makefile_text(makefile))
                for makefile in self.makefiles] + [Write(path, f"{path}\n") for path in self.sources]


def makefile_text(makefile: Makefile) -> str:
    targets = [target for target in makefile.targets if target.recipe or target.prerequisites]
    goals = [makefile.local(target.name) for target in targets
             if target.recipe and (target.wanted or not any(other.reaches(target.name) for other in targets))]
    return "".join(f"{line}\n" for line in [".PHONY: all", f"all: {' '.join(goals)}", *map(Target.text, targets)])
