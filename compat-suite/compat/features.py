"""The features of make that random projects are built from. Adding one is adding a row to FEATURES.

Whatever is generated has one right answer, under `make -j` as under serial make, and under
GNU make 4.3 as under 4.4.1. These rules keep it so:

- A recipe reads only its prerequisites and writes only its targets and ran.log, which is
  compared as sorted lines.
- An intermediate or secondary file has one dependent. With two, the schedule would decide
  whether the second sees that the file came back.
- A double-colon target has one dependent, which is no intermediate file. Otherwise `make -j` 4.3
  can start a dependent between two of its rules, or stop with "No rule to make target".
- A target variable is inherited only where one parent owns the prerequisite.
- Targets that one recipe makes together are always asked for together, and stay out of `$?`:
  4.3 judges each of them alone, and 4.4 judges the group.
"""

import random
from collections.abc import Callable

from .project import COPY, Kind, Node, Project, Rule


def plain(project: Project) -> None:
    project.editable_rules.append(project.add_consumer(*project.pick(most=2)))


def order_only(project: Project) -> None:
    earlier = project.pick(most=2)
    rule = project.add_consumer()
    rule.order_only = [word for word in earlier if word not in rule.prerequisites]
    project.editable_rules.append(rule)


def output_directory(project: Project) -> None:
    folder = project.new_name("d") + ".dir"
    project.rules.append(Rule(folder, [], "mkdir $@"))
    project.add_file(Rule(f"{folder}/x.out", project.pick(), COPY, order_only=[folder]))
    project.outputs.append(folder)


def phony(project: Project) -> None:
    name = project.new_name("phony")
    project.set(f".PHONY: {name}")
    project.add_action(Rule(name, project.pick(least=0), "$(log)" if project.chance(0.6) else ""))
    if project.chance(0.3):
        project.optional_files[name] = [""]


def recipe_that_makes_no_file(project: Project) -> None:
    name = project.new_name("action")
    project.add_action(Rule(name, project.pick(least=0), "$(log)"))
    if project.chance(0.3):
        project.optional_files[name] = [""]


def alias_without_recipe(project: Project) -> None:
    project.add_action(Rule(project.new_name("alias"), project.pick()))


def source_without_recipe(project: Project) -> None:
    rule = Rule(project.new_source(), project.pick())
    project.rules.append(rule)
    project.add_consumer(rule.target)


def force(project: Project) -> str:
    project.set("FORCE:")
    if project.chance(0.2):
        project.set(".PHONY: FORCE")
    return "FORCE"


def forced(project: Project) -> None:
    project.add_consumer(force(project))


def write_if_changed(project: Project) -> None:
    prerequisites = project.pick() + ([force(project)] if project.chance(0.5) else [])
    name = project.new_name("stable") + ".out"
    project.add_file(Rule(name, prerequisites, "$(log); $(show) | cmp -s - $@ || $(show) > $@"))


def newer_prerequisites(project: Project) -> None:
    prerequisites = project.pick(*(kind for kind in Kind if kind != Kind.GROUP), least=2, most=4)
    project.add_file(Rule(project.new_name("newer") + ".out", prerequisites, "$(log); echo '[$?]' >> $@"))


def double_colon(project: Project) -> None:
    name = project.new_name("twice") + ".out"
    first, second = (Rule(name, project.pick(least=0, most=2), f"$(log); echo {word} >> $@", "::")
                     for word in ("first", "second"))
    project.add_file(first, kind=Kind.DOUBLE_COLON_FILE)
    project.rules.append(second)


def mention(project: Project, names: list[str]) -> None:
    """Make 4.3 takes a file that only a pattern rule names for an intermediate one; 4.4 does not."""
    if names:
        project.rules.append(Rule(project.new_name("mention"), names))


def pattern(project: Project) -> None:
    tag = project.new_name("p")
    targets = [project.new_source(f"{stem}.{tag}.src").removesuffix("src") + "out" for stem in "ab"]
    others = project.pick(Kind.SOURCE, Kind.FILE, Kind.GROUP, Kind.LIST, Kind.ACTION, least=0, most=1)
    head = f"{' '.join(targets)}: %.{tag}.out" if project.chance(0.3) else f"%.{tag}.out"
    project.rules.append(Rule(head, [f"%.{tag}.src", *others], "echo $* $< >> ran.log; " + COPY))
    mention(project, others)
    if project.chance(0.4):
        project.set(f"%.{tag}.out: LOCAL = {tag}")
    project.nodes += [Node(target, Kind.FILE) for target in targets]
    project.outputs += targets
    project.touchable_outputs += targets


def competing_patterns(project: Project) -> None:
    tag = project.new_name("r")
    project.rules += [Rule(f"%.{tag}.out", [f"%.{tag}.{rank}.src"], COPY) for rank in ("best", "next")]
    project.optional_files[f"x.{tag}.best.src"] = ["best\n"]
    project.new_source(f"x.{tag}.next.src")
    project.nodes.append(Node(f"x.{tag}.out", Kind.FILE))
    project.outputs.append(f"x.{tag}.out")


def chain(project: Project) -> None:
    tag = project.new_name("c")
    middles = [f"{tag}.{number}.mid" for number in range(project.chooser.randint(1, 2))]
    endings = [f"{tag}.src", *middles, f"{tag}.out"]
    project.new_source(f"x.{tag}.src")
    for before, after in zip(endings, endings[1:]):
        others = project.pick(Kind.SOURCE, Kind.FILE, least=0, most=1)
        project.rules.append(Rule(f"%.{after}", [f"%.{before}", *others], COPY))
        mention(project, others)
    if project.chance(0.3):
        project.set(project.chooser.choice([f".SECONDARY: x.{middles[0]}", f".PRECIOUS: %.{middles[0]}"]))
        project.outputs.append(f"x.{middles[0]}")
    project.nodes.append(Node(f"x.{tag}.out", Kind.FILE))
    project.outputs.append(f"x.{tag}.out")


def declared_intermediate(project: Project) -> None:
    name = project.new_name("m") + ".mid"
    project.set(f"{project.chooser.choice(['.SECONDARY', '.SECONDARY', '.INTERMEDIATE'])}: {name}")
    project.rules.append(Rule(name, project.pick(Kind.SOURCE, Kind.FILE, most=2), COPY))
    project.outputs.append(name)
    project.add_consumer(name, touchable=False)


def grouped(project: Project) -> None:
    tag = project.new_name("g")
    members = [f"{tag}.{letter}.out" for letter in "ab"]
    project.set(f"{tag} := {' '.join(members)}")
    recipe = f"echo {tag} >> ran.log; $(show) | tee $({tag}) > /dev/null"
    project.rules.append(Rule(f"$({tag})", project.pick(), recipe, " &:"))
    project.nodes.append(Node(f"$({tag})", Kind.GROUP))
    project.outputs += members


def target_variable(project: Project) -> None:
    child = Rule(project.new_name("own") + ".out", project.pick(Kind.SOURCE), COPY)
    parent = project.add_consumer(child.target)
    name = project.new_name("V")
    modifier, operator = project.chooser.choice(["", "", "private ", "export "]), project.chooser.choice(["=", "+="])
    project.set(f"{name} = global")
    project.set(f"{parent.target}: {modifier}{name} {operator} local")
    for rule in (child, parent):
        rule.recipe += f'; echo "$({name}) $${name}" >> $@'
    project.rules.append(child)
    project.outputs.append(child.target)
    project.goals.append(child.target)


def wildcard(project: Project) -> None:
    tag = project.new_name("w")
    folder = project.chooser.choice(["", f"{tag}/"])
    for stem in "abc":
        project.optional_files[f"{folder}{stem}.{tag}.src"] = [f"{stem}\n"]
        if project.chance(0.5):
            project.files[f"{folder}{stem}.{tag}.src"] = f"{stem}\n"
    project.set(f"{tag} := $(patsubst %.src,%.out,$(notdir $(wildcard {folder}*.{tag}.src)))")
    project.rules.append(Rule(f"%.{tag}.out", [f"{folder}%.{tag}.src"], COPY))
    project.nodes.append(Node(f"$({tag})", Kind.LIST))
    project.outputs.append(f"a.{tag}.out")


def optional_include(project: Project) -> None:
    name = project.new_name("local") + ".mk"
    rule = project.add_consumer(*project.pick(most=1))
    project.set(f"-include {name}")
    project.optional_files[name] = ["VALUE += local\n", f"{rule.target}: {project.new_source()}\n"]


def listed_prerequisite(project: Project) -> None:
    """A prerequisite's name comes from a file, through $(shell), $(file) or an include that has a rule."""
    name = project.new_name("list")
    contents = [f"{project.new_source()}\n" for _ in range(2)]
    project.variable_files[f"{name}.txt"] = contents
    project.files[f"{name}.txt"] = contents[0]
    how = project.chooser.choice([f"{name} := $(shell cat {name}.txt)", f"{name} := $(file <{name}.txt)",
                                  f"include {name}.mk", f"-include {name}.mk"])
    project.set(how)
    if "include" in how:
        project.rules.append(Rule(f"{name}.mk", [f"{name}.txt"], f"echo $@ >> ran.log; sed 's/^/{name} = /' $< > $@"))
        project.outputs.append(f"{name}.mk")
    project.add_consumer(f"$({name})")


def may_fail(project: Project) -> None:
    flag = project.new_name("broken")
    project.optional_files[flag] = [""]
    project.add_consumer(*project.pick(most=1)).recipe = f"test ! -e {flag} || exit 1; {COPY}"


def compiled(project: Project) -> None:
    """An object whose headers only its depfile names."""
    tag = project.new_name("c")
    texts = [f'#include "{tag}{letter}.h"\n' for letter in "ab"]
    project.variable_files |= {f"{tag}.c": texts, f"{tag}a.h": ["int a;\n", f'#include "{tag}b.h"\n'],
                               f"{tag}b.h": ["int b;\n", "long b;\n"]}
    for name in (f"{tag}.c", f"{tag}a.h", f"{tag}b.h"):
        project.files[name] = project.variable_files[name][0]
    project.set(project.chooser.choice([f"-include {tag}.d", f"include $(wildcard {tag}*.d)"]))
    recipe = project.chooser.choice(["cc -MMD -MP -c $<", "cc -MMD -c $<", "$(log); cc -MMD -c $<"])
    project.add_file(Rule(f"{tag}.o", [f"{tag}.c", *project.pick(Kind.FILE, least=0, most=1)], recipe))


def behind_a_link(project: Project) -> None:
    """An include, a wildcard and a source lie in a directory that a link chooses."""
    tag = project.new_name("l")
    for version in "12":
        project.files[f"{tag}/{version}/inner/part.mk"] = f"VALUE += {tag}-{version}\n"
        project.files[f"{tag}/{version}/inner/{version}.src"] = f"{version}\n"
        project.new_source(f"{tag}/{version}/outer.src")
    project.links[f"{tag}/now"] = ["1/inner", "2/inner"]
    project.set(f"include {tag}/now/part.mk")
    project.add_consumer(project.chooser.choice([f"$(wildcard {tag}/now/*.src)", f"{tag}/now/../outer.src"]))


def full_path(project: Project) -> None:
    """The recipe names the tree's own directory."""
    name = project.new_name("TOP")
    project.set(f"{name} := {project.chooser.choice(['$(CURDIR)', '$(abspath .)', '$(shell pwd)', '$(PWD)'])}")
    project.add_consumer(*project.pick(most=1)).recipe = f"$(log); $(show) > $({name})/$@"


def source_with_a_recipe(project: Project) -> None:
    """The old way to say that one source includes another."""
    rule = Rule(project.new_source(), project.pick(Kind.SOURCE, most=1), "$(log); touch $@")
    project.rules.append(rule)
    project.add_consumer(rule.target)


def interruptible(project: Project) -> None:
    """Half way through, the recipe sends the signal that the file `stop` names, to the process that it names."""
    tag = project.new_name("i")
    folder = project.chooser.choice(["", "", f"{tag}.dir/"])
    target, source = f"{folder}x.{tag}.out", project.new_source(f"x.{tag}.src")
    head = f"{folder}%.{tag}.out"
    project.rules.append(Rule(head, [f"%.{tag}.src"], (
        ("test -d $(@D) || mkdir $(@D); " if folder else "") + project.chooser.choice(["", "$(shell :)"])
        + "echo half > $@; if test -e stop; then eval kill $$(cat stop); exec sleep 20; fi; " + COPY)))
    if project.chance(0.4):
        project.set(f".PRECIOUS: {project.chooser.choice([target, head])}")
        project.precious.append(target)
    mention(project, [target])
    project.nodes.append(Node(target, Kind.FILE))
    project.outputs.append(target)
    project.interruptible[target] = source


# Each feature, with its weight.
FEATURES: dict[Callable[[Project], None], int] = {
    plain: 8,
    order_only: 3,
    output_directory: 2,
    phony: 4,
    recipe_that_makes_no_file: 2,
    alias_without_recipe: 2,
    source_without_recipe: 2,
    forced: 1,
    write_if_changed: 4,
    newer_prerequisites: 3,
    double_colon: 3,
    pattern: 3,
    competing_patterns: 1,
    chain: 3,
    declared_intermediate: 2,
    grouped: 2,
    target_variable: 2,
    wildcard: 3,
    optional_include: 2,
    listed_prerequisite: 2,
    may_fail: 1,
    compiled: 3,
    behind_a_link: 3,
    full_path: 2,
    source_with_a_recipe: 2,
    interruptible: 4,
}


def add_feature(project: Project) -> None:
    project.chooser.choices(list(FEATURES), list(FEATURES.values()))[0](project)


def random_project(chooser: random.Random) -> Project:
    project = Project(chooser)
    for _ in range(chooser.randint(2, 7)):
        add_feature(project)
    project.set(".PHONY: all clean debug")
    project.set("debug: MODE = debug")
    project.rules += [Rule("debug", ["all"]), Rule("clean", [], "rm -rf *.out *.mid *.dir")]
    project.goals += ["clean", "debug"]
    return project
