"""Random programs in make's language: what its variables come to, and what children get of them.

A makefile and a sub-make's makefile assign to the same few variables in every way that there is.
The environment and the command line do too. Each recipe then writes down the value, origin and
flavour of every variable, and its own environment.
"""

import enum
import random
import shlex
from collections.abc import Callable

from .scenario import Command, Scenario, Step, Write

# A value that is expanded late refers only to earlier names, so that none refers to itself.
NAMES = "ABCDE"
# Each target needs the next. So there is one order, which matters once a recipe has an $(eval).
TARGETS = ["top", "mid.x", "d/low.x"]
PATTERNS = ["%", "%.x", "d/%.x", "%w.x", "m%"]

# `plain` makes text fit to stand in quotes. A $(shell) in it must not come to life without its own.
PRELUDE = """\
define newline


endef
plain = $(subst ',,$(subst shell,quoted,$(subst $(newline),~,$1)))
state = $(call plain,$(foreach n,NAMES,$n=[$($n)] $(origin $n) $(flavor $n);))
unexport newline plain state
""".replace("NAMES", " ".join(NAMES))


class Use(enum.Enum):
    """GNU make 4.3 and 4.4 disagree on what a child gets of a private variable, and of a target's
    variable that is exported otherwise than the one that it hides. Each use steers clear of that."""
    FREE = enum.auto()  # Anything goes. Only with a newer make is the environment compared.
    EXPORTED_BY_TARGETS = enum.auto()
    EXPORTED_GLOBALLY = enum.auto()


class Author:
    """Writes the parts of one scenario. With `newer`, also what only GNU make 4.4 has or gets right."""

    def __init__(self, seed: int, newer: bool) -> None:
        self.random, self.newer = random.Random(seed), newer
        self.count = 0
        # In 4.4, a $(shell) settles for good whether a target's variable is exported as the global is.
        self.has_shell = newer or self.chance(.6)
        uses = [use for use in Use if use is not Use.EXPORTED_GLOBALLY or not self.has_shell]
        self.uses = {name: Use.FREE if newer else self.random.choice(uses) for name in NAMES}
        self.unshown = [name for name in NAMES if self.uses[name] is Use.FREE and not newer]
        # The two also disagree where a variable of the command line meets `-e`, `undefine` or a loop.
        self.environment_overrides = self.chance(.1)
        given = [] if self.environment_overrides else self.random.sample(NAMES, 3)
        self.for_arguments = list(NAMES) if newer else given
        self.removable = [name for name in NAMES if newer or name not in given]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *weighted: tuple[float, Callable[[], str]]) -> str:
        return self.random.choices([write for _, write in weighted], [weight for weight, _ in weighted])[0]()

    def name(self) -> str:
        return self.random.choice(NAMES)

    def word(self) -> str:
        """No two are alike, so that a value shows where it came from."""
        self.count += 1
        return f"w{self.count}"

    def text(self, names: str, depth: int = 2) -> str:
        parts = [self.term(names, depth) for _ in range(self.random.choice([0, 1, 1, 1, 1, 2, 2, 3]))]
        return self.random.choice(["", " "]).join(parts)

    def term(self, names: str, depth: int) -> str:
        def inner() -> str:
            return self.text(names, depth - 1)

        def usable() -> str:
            return self.random.choice(names)

        def local() -> str:
            return self.random.choice("v" + NAMES)

        has_names, nests = bool(names), depth > 0
        return self.pick(
            (6, self.word),
            (.5, lambda: self.random.choice(["$(1)", "$(2)", "$(v)", "$@", "$$$$"])),
            (.5, lambda: self.word() + self.random.choice([";", "=", ":", "%", "\\", "\\\\", "\t"]) + self.word()),
            (.7, lambda: f"$({self.random.choice(['origin', 'flavor'])} {self.name()})"),
            (6 * has_names, lambda: f"$({usable()})"),
            (.4 * has_names, lambda: f"$$({usable()})"),
            (.4 * has_names, lambda: f"$(value {usable()})"),
            (.4 * has_names, lambda: f"$({usable()}:w%=x%)"),
            (.4 * has_names, lambda: f"$($(firstword {usable()} {usable()}))"),
            (1 * has_names * nests, lambda: f"$(call {usable()},{inner()}{self.random.choice(['', ',second'])})"),
            (.6 * nests, lambda: f"$(if {inner()},{inner()},{inner()})"),
            (.4 * nests, lambda: f"$({self.random.choice(['or', 'and'])} {inner()},{inner()})"),
            (.8 * nests, lambda: f"$(foreach {local()},{self.word()} {self.word()},{inner()})"),
            (1.2 * nests * self.has_shell, lambda: f"$(shell {self.shell_command(inner())})"),
            (.4 * nests * self.newer, lambda: f"$(let {local()} v,{self.word()} {self.word()}{inner()},{inner()})"))

    def shell_command(self, text: str) -> str:
        variable = f' "$${self.name()}"' if self.newer and self.chance(.5) else ""
        return f"printf %s. {self.word()} '$(call plain,{text})'{variable}"

    def operator_and_value(self, name: str, for_target: bool = False) -> tuple[str, str]:
        earlier = NAMES[:NAMES.index(name)]
        operators = ["=", "=", "=", ":=", ":=", "::=", "+=", "+=", "+="] + [":::="] * self.newer
        operators += ["!="] * self.has_shell + ["?="] * (not for_target or self.uses[name] is Use.FREE)
        operator = self.random.choice(operators)
        if operator == "!=":
            return operator, self.shell_command(self.text(earlier, 1))
        return operator, self.text(NAMES if operator.startswith(":") else earlier)

    def modifiers(self, name: str, for_target: bool = False) -> str:
        use = self.uses[name]
        odds = {"export": .25, "override": .15, "private": .2 * (use is Use.FREE), "unexport": .05 * self.newer}
        if for_target and use is Use.EXPORTED_BY_TARGETS:
            odds["export"] = 1
        elif for_target and use is Use.EXPORTED_GLOBALLY:
            odds["export"] = odds["override"] = 0
        elif use is Use.EXPORTED_GLOBALLY and name in self.for_arguments:
            odds["override"] = 0
        words = [word for word, probability in odds.items() if self.chance(probability)]
        self.random.shuffle(words)
        return "".join(word + " " for word in words)

    def assignment(self, for_target: bool = False) -> str:
        name = self.name()
        operator, value = self.operator_and_value(name, for_target)
        written = f"$(firstword {name})" if self.chance(.05) else name
        return f"{self.modifiers(name, for_target)}{written} {operator} {value}"

    def target_assignment(self) -> str:
        owners = self.random.sample(self.random.choice([TARGETS, TARGETS, PATTERNS]), self.random.choice([1, 1, 2]))
        return f"{' '.join(owners)}: {self.assignment(for_target=True)}"

    def directive(self) -> str:
        return self.pick(
            (3, lambda: f"export {self.name()}"),
            (2, lambda: f"unexport {self.name()}"),
            (1, lambda: f"export {self.name()} {self.name()}"),
            (1, lambda: f"undefine {self.name()}"),
            (1, lambda: f"override undefine {self.random.choice(self.removable)}"),
            (1, lambda: self.random.choice(["export", "unexport"])),
            (.3, lambda: ".EXPORT_ALL_VARIABLES:"),
            (.2, lambda: "MAKEOVERRIDES ="),
            (.7 * self.newer, lambda: f"{'override ' * self.chance(.2)}MAKEFLAGS += "
             + self.random.choice(["-r", f"{self.name()}={self.word()}"])))

    def one_line(self) -> str:
        return self.pick((6, self.assignment), (4, self.target_assignment), (2, self.directive))

    def line_with_ending(self) -> str:
        ending = self.random.choice([" # comment", f" \\# {self.word()}", f" \\\n  {self.word()}", "  "])
        return self.pick((1, self.assignment), (1, self.target_assignment)) + ending

    def evaluation(self, line: str) -> str:
        call = f"$(eval {line.replace('$', '$$')})"
        return self.pick(
            (3, lambda: call),
            (1, lambda: f"$(foreach {self.random.choice(['v', *self.removable])},{self.word()} {self.word()},{call})"),
            (1, lambda: f"$(if {self.text(NAMES, 1)},{call})"),
            (1, lambda: f"$(eval {self.name()} := $(call plain,{self.text(NAMES, 1)}))"))

    def define(self) -> str:
        name = self.name()
        operator, value = self.operator_and_value(name)
        more = f"\n{self.word()}" if operator != "!=" and self.chance(.3) else ""
        return f"{self.modifiers(name)}define {name} {'' if operator == '=' else operator}\n{value}{more}\nendef"

    def template(self, depth: int) -> str:
        name = self.word()
        body = self.lines(self.random.randint(1, 2), depth - 1).replace("$", "$$").replace("$$(1)", "$(1)")
        return f"define {name}\n{body}\nendef\nunexport {name}\n$(eval $(call {name},{self.word()}))"

    def condition(self) -> str:
        return self.pick(
            (1, lambda: f"{self.random.choice(['ifdef', 'ifndef'])} {self.name()}"),
            (1, lambda: f"{self.random.choice(['ifeq', 'ifneq'])} ($({self.name()}),{self.text(NAMES, 0)})"),
            (1, lambda: f"ifeq '$(origin {self.name()})' \"{self.random.choice(['file', 'undefined'])}\""))

    def conditional(self, depth: int) -> str:
        heads = [self.condition()] + [f"else {self.condition()}"] * self.chance(.3) + ["else"] * self.chance(.5)
        return "".join(f"{head}\n{self.lines(self.random.randint(1, 2), depth - 1)}\n" for head in heads) + "endif"

    def lines(self, count: int, depth: int = 2) -> str:
        return "\n".join(self.pick(
            (12, self.one_line),
            (1, self.line_with_ending),
            (1, self.define),
            (1.5, lambda: self.evaluation(self.one_line())),
            (1.5, lambda: f"seen := $(seen) {{$(state) $(call plain,{self.text(NAMES)})}}"),
            (.7 * (depth > 0), lambda: self.template(depth)),
            (1.2 * (depth > 0), lambda: self.conditional(depth))) for _ in range(count))

    def argument(self) -> str:
        name = self.random.choice(self.for_arguments)
        operator = self.random.choice(["=", "=", "=", ":=", f"+={self.word()}"] + ["+=", "?="] * self.newer)
        return shlex.quote(f"{name}{operator}{self.text(NAMES[:NAMES.index(name)], 0)}")

    def arguments(self) -> str:
        count = self.random.choice([0, 0, 1, 1, 2]) if self.for_arguments else 0
        return "".join(f" {self.argument()}" for _ in range(count))

    def rule(self, target: str, prerequisite: str, log: str) -> str:
        change = self.evaluation(self.assignment(for_target=True)) if self.chance(.1) else ""
        environment = " ".join(f"{name}=[$${{{name}-unset}}]" for name in NAMES if name not in self.unshown)
        return f"{target}: {prerequisite} ; @{change}printf '%s %s\\n' '$@ $(state) $(seen)' \"{environment}\" >> {log}"

    def makefile(self, size: int, log: str, more_rules: list[str]) -> str:
        rules = [self.rule(target, prerequisite, log) for target, prerequisite in zip(TARGETS, TARGETS[1:] + [""])]
        parts = [self.lines(1) for _ in range(size)] + rules + more_rules
        self.random.shuffle(parts)
        return PRELUDE + ".DEFAULT_GOAL := top\n" + "".join(part + "\n" for part in parts)

    def steps(self) -> list[Step]:
        steps: list[Step] = []
        sub_make = []
        if self.chance(.5):
            steps.append(Write("sub.mk", self.makefile(self.random.randint(0, 5), "sub.out", [])))
            call = f"unset {' '.join(self.unshown)}; $(MAKE) -f sub.mk{self.arguments().replace('$', '$$')}"
            sub_make = [f"{TARGETS[-1]}: sub", f"sub: ; @{call}"]
        steps.append(Write("Makefile", self.makefile(self.random.randint(3, 16), "main.out", sub_make)))
        for index, name in enumerate(NAMES):
            steps.append(Command(f"export {shlex.quote(f'{name}={self.text(NAMES[:index], 0)}')}"
                                 if self.chance(.25) else f"unset {name}"))
        if self.environment_overrides:
            steps.append(Command("export MAKEFLAGS=-e"))
        arguments = self.arguments()
        steps.append(Command(f"build{arguments}"))
        if self.chance(.3):
            steps.append(Command(f"build{arguments} {self.random.choice(TARGETS)}"))
        return steps


def random_program(seed: int, newer: bool = False) -> Scenario:
    return Scenario(f"language-{seed}", Author(seed, newer).steps())
