"""Random correct projects, each with a twin that lacks some prerequisites and is right under serial make only.

A feature adds a few targets, and says which of them must follow which. Between two targets it may let
the project wander into another makefile. Recipes keep to shell builtins where they can, since starting
programs is most of a seed's cost.
"""

import dataclasses
import random
from collections.abc import Callable, Sequence

from .ordered_project import PAUSE, RULE, File, OrderedProject, Target
from .scenario import Write


@dataclasses.dataclass(frozen=True)
class Case:
    correct: list[Write]
    broken: list[Write]
    dropped: list[str]
    faults: list[str]  # An audit of the broken project has to find something if there are any.
    jobs: int
    shuffle: str


def copying(paths: Sequence[str], extra: str = "") -> str:
    """A recipe that fails if one of these files is missing or empty, and whose output shows what each held."""
    reads = [f"read -r v{number} < <<{path}>> && " for number, path in enumerate(paths)]
    words = [f"$$v{number}" for number in range(len(paths))] + ([extra] if extra else [])
    return f"{''.join(reads)}echo \"$@({' '.join(words)})\" > $@"


def add_reader(project: OrderedProject, *files: File, name: str = "", extra: str = "", shared: bool = True) -> Target:
    """Add a target that is made from these files, and perhaps from an older one."""
    older = project.chooser.sample(project.readable, min(len(project.readable), project.chooser.randint(0, 1)))
    inputs = list(dict.fromkeys([*files, *older])) or [project.new_source()]
    target = project.add(name or project.new_path("file"), copying([file.path for file in inputs], extra))
    for file in inputs:
        project.declare_read(file, target)
    if shared:
        project.readable.append(output(target))
    return target


def output(target: Target) -> File:
    return File(target.name, target)


def run_first(target: Target, command: str) -> None:
    target.recipe = target.recipe.replace(PAUSE, f"{PAUSE}{command} && ")


def add_side_effect(project: OrderedProject) -> File:
    writer, path = add_reader(project), project.new_path("side")
    writer.recipe += f" && echo {path} > <<{path}>>"
    return File(path, writer)


def add_side_effect_reader(project: OrderedProject, file: File) -> Target:
    """The reader names only the writer, so the two have to be in one makefile."""
    assert file.writer
    reader = add_reader(project, extra="$$side")
    run_first(reader, f"read -r side < <<{file.path}>>")
    project.order(file.writer, reader)
    return reader


def generated_file(project: OrderedProject) -> None:
    writer = add_reader(project)
    project.wander()
    add_reader(project, output(writer))


def generated_script(project: OrderedProject) -> None:
    script = project.add(project.new_path("script"), "printf '#!/bin/sh\\necho $@\\n' > $@")
    command = project.chooser.choice(["./", "sh ", ". ./"])
    if command == "./":
        script.recipe += " && chmod +x $@"
    project.wander()
    user = add_reader(project)
    user.recipe += f" && {command}<<{script.name}>> >> $@"
    project.declare_read(output(script), user)


def output_directory(project: OrderedProject) -> None:
    folder = project.new_path("out")
    phony = project.chooser.random() < 0.5
    maker = project.add(project.new_path("dirs") if phony else folder, f"mkdir {'-p ' * phony}<<{folder}>>")
    maker.phony = phony
    project.wander()
    user = add_reader(project, name=project.new_path("file", folder))
    project.order(maker, user)
    # A directory is newer than the files in it as often as not.
    if maker.name in user.prerequisites:
        user.prerequisites[maker.name] = True


def directory_made_by_many(project: OrderedProject) -> None:
    folder = project.new_path("common") + project.chooser.choice(["", "/deep"])
    run_first(add_reader(project, name=project.new_path("file", folder)), "mkdir -p $(@D)")
    project.wander()
    run_first(add_reader(project, name=project.new_path("file", folder)), "mkdir -p $(@D)")


def side_effect_behind_its_writer(project: OrderedProject) -> None:
    add_side_effect_reader(project, add_side_effect(project))


def side_effect_as_prerequisite(project: OrderedProject) -> None:
    file = add_side_effect(project)
    project.wander()
    add_reader(project, file)


def scratch_file(project: OrderedProject) -> None:
    scratch = project.new_path("scratch")
    ending = project.chooser.choice([f"mv <<{scratch}>> $@", copying([scratch])])

    def add_user() -> Target:
        user = project.add(project.new_path("file"), f"echo $@ > <<{scratch}>>; {PAUSE}{ending}")
        project.readable.append(output(user))
        return user

    first = add_user()
    project.wander()
    project.order(first, add_user())


def listing(project: OrderedProject) -> None:
    folder = project.new_path("listed")
    project.new_source(f"{folder}/keep")
    early = add_reader(project, name=project.new_path("file", folder))
    project.wander()
    lister = add_reader(project)
    lister.recipe += project.chooser.choice([f" && echo <<{folder}>>/* >> $@", f" && ls <<{folder}>> >> $@"])
    project.order(early, lister)
    if project.chooser.random() < 0.5:
        project.wander()
        project.order(lister, add_reader(project, name=project.new_path("file", folder)))


def read_and_then_spoilt(project: OrderedProject) -> None:
    file = add_side_effect(project)
    reader = add_side_effect_reader(project, file)
    project.wander()
    spoiler = add_reader(project)
    run_first(spoiler, project.chooser.choice([f"rm -f <<{file.path}>>", f"echo rewritten > <<{file.path}>>"]))
    project.order(reader, spoiler)


def symbolic_link(project: OrderedProject) -> None:
    real = add_reader(project)
    link = project.add(project.new_path("link"), f"ln -s <<{real.name}>> $@")
    link.prerequisites[real.name] = False
    project.wander()
    reader = add_reader(project, output(link))
    if reader.makefile is real.makefile:
        project.orders.append((real, reader))
    else:
        project.declare_read(output(real), reader)


def pattern_chain(project: OrderedProject) -> None:
    """Two pattern rules with an intermediate file between them. The first also reads a generated header."""
    header = add_reader(project)
    stem = project.new_path("stem")
    suffix = project.serial
    source = project.new_source(f"{stem}.in{suffix}")
    middle = project.add(f"{stem}.mid{suffix}", copying([source.path, header.name]))
    middle.form, middle.wanted = f"%.mid{suffix}: %.in{suffix} {{prerequisites}} ; {{recipe}}", False
    project.declare_read(output(header), middle)
    last = add_reader(project, name=f"{stem}.out{suffix}", extra="$$middle")
    run_first(last, "read -r middle < $<")
    last.form = f"%.out{suffix}: %.mid{suffix} ; {{recipe}}\n{{targets}}: {{prerequisites}}"
    last.built_in_form.append(middle.name)


def grouped_targets(project: OrderedProject) -> None:
    first, second = project.new_path("file"), project.new_path("file")
    group = add_reader(project, name=first)
    group.names.append(second)
    group.form = RULE.replace(":", " &:")
    group.recipe = group.recipe.replace("$@", f"<<{first}>>") + f" && echo {second} > <<{second}>>"
    project.wander()
    add_reader(project, File(second, group))


def double_colon(project: OrderedProject) -> None:
    """Each rule keeps a source, since one with no prerequisites would run in every build."""
    writer = add_reader(project)
    project.wander()
    source = project.new_source()
    target = add_reader(project, output(writer), shared=False)
    target.recipe = target.recipe.replace("> $@", ">> $@")
    rules = [f"{{targets}}:: <<{source.path}>> {rest}" for rest in ("; echo other >> $@", "{prerequisites} ; {recipe}")]
    target.form = "\n".join(project.chooser.sample(rules, 2))
    target.built_in_form.append(source.path)


def target_specific_variable(project: OrderedProject) -> None:
    """The writer inherits the value while it is a prerequisite. A saved order must not pass the value on."""
    variable = project.new_path("VALUE", "")
    writer = add_reader(project, extra=f"$({variable})", shared=False)
    writer.wanted = False
    reader = add_reader(project, output(writer), extra=f"$({variable})")
    reader.form = f"{{targets}}: {variable} = special\n{RULE}"


FEATURES: list[Callable[[OrderedProject], None]] = [
    generated_file, generated_script, output_directory, directory_made_by_many, side_effect_behind_its_writer,
    side_effect_as_prerequisite, scratch_file, listing, read_and_then_spoilt, symbolic_link, pattern_chain,
    grouped_targets, double_colon, target_specific_variable,
]


def random_case(seed: int, drop: bool = True) -> Case:
    chooser = random.Random(seed)
    project = OrderedProject(chooser, recursive=chooser.random() < 0.6)
    for feature in chooser.sample(FEATURES, chooser.randint(2, 3)):
        project.wander()
        feature(project)
    jobs, shuffle = chooser.randint(2, 8), chooser.choice(["reverse", str(chooser.randint(1, 9999))])
    correct = project.files()
    assert not project.faults(), f"seed {seed} draws a project that is not correct"
    dropped = project.drop_prerequisites() if drop else []
    return Case(correct, project.files(), dropped, project.faults(), jobs, shuffle)
