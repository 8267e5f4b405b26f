"""Random projects whose shell calls, always-run recipes and sub-makes read what no rule names.

Each is built often enough for records to exist before an edit. The rules of features.py hold here
too, except that a step may read any file that no recipe writes.
"""

import random
from collections.abc import Callable

from . import features, history
from .history import History
from .project import Kind, Node, Project, Rule
from .scenario import Scenario


def variable_file(project: Project, stem: str = "") -> str:
    name = stem + project.new_name("data")
    project.variable_files[name] = ["one\n", "two\n", "three\n", ""]
    project.files[name] = "one\n"
    return name


def script(project: Project, text: str) -> str:
    name = project.new_name("script") + ".sh"
    project.variable_files[name] = [f"{text}\n", f"{text}\n", f"echo edited; {text}\n"]
    project.files[name] = f"{text}\n"
    return f"sh {name}"


def content(project: Project) -> str:
    name = variable_file(project, project.chooser.choice(["", "deep/er/"]))
    return project.chooser.choice([f"cat {name}", f"wc -c < {name}", f"test -s {name} && echo full",
                                   script(project, f"read word < {name}; echo $word")])


def presence(project: Project) -> str:
    name = project.chooser.choice(["", project.new_name("gone") + "/sub/"]) + project.new_name("flag")
    project.optional_files[name] = ["", "set\n"]
    return project.chooser.choice([f"test -f {name} && echo on", f"cat {name} 2> /dev/null"])


def listing(project: Project) -> str:
    folder = project.new_name("listed")
    project.files[f"{folder}/a/keep"] = ""
    project.optional_files |= {f"{folder}/{name}": [""] for name in ("x", "a/y", "a/b/z")}
    return project.chooser.choice([f"find {folder} -type f | sort", f"ls {folder}", f"echo {folder}/*/*",
                                   f"(cd {folder}/a && echo *)"])


def through_link(project: Project) -> str:
    folder = project.new_name("linked")
    project.files |= {f"{folder}/{version}/{name}": f"{version}\n" for version in "12" for name in ("in/f", "g")}
    project.links[f"{folder}/now"] = ["1/in", "2/in"]
    return project.chooser.choice([f"cat {folder}/now/f", f"cat {folder}/now/../g", f"readlink {folder}/now"])


def times(project: Project) -> str:
    first, second = project.new_source(), project.new_source()
    return project.chooser.choice([f"test {first} -nt {second} && echo newer", f"ls -t {first} {second}",
                                   f"find {first} -newer {second}"])


def mode(project: Project) -> str:
    name = variable_file(project)
    project.modes.append(name)
    return f"test -x {name} && echo runs"


def variable(project: Project) -> str:
    return script(project, "echo $FLAVOUR")


def with_temporary_file(project: Project) -> str:
    return script(project, f"cat {variable_file(project)} > .tmp_$$; cat .tmp_$$; rm .tmp_$$")


# Each terminal or CI job has other values for these, so they count only for a step that can read them.
VOLATILE_VARIABLES = ["WINDOWID", "TMUX_PANE", "CI_JOB_ID"]


def volatile_variable(project: Project) -> str:
    name = project.chooser.choice(VOLATILE_VARIABLES)
    start, end = name[:3], name[3:]
    return script(project, project.chooser.choice([
        f"echo ${name}", f"echo ${{{name}+set}}", f"a={start}; eval echo \\$${{a}}{end}",
        f"a={start}; printenv ${{a}}{end}", f"a={start}; sh -c \"echo \\$${{a}}{end}\"",
        f"env | grep '^{start}.*{end}=' | cut -d= -f2", f"set | grep '^{start}.*{end}=' | tr -cd a-z",
        f"awk 'BEGIN {{ print ENVIRON[\"{start}\" \"{end}\"] }}'",
        f"a={start} bash -c 'n=${{a}}{end}; echo ${{!n}}'"]))


def date(project: Project) -> str:
    source = project.chooser.choice(["__DATE__", "#define J(a, b) a##b\\nJ(__DA, TE__)"])
    return script(project, project.chooser.choice([
        f"printf '{source}\\n' | cc -E -P - | tr -cd A-Za-z0-9", "date +%F"]))


READERS = [content, content, presence, listing, through_link, times, mode, variable, volatile_variable,
           volatile_variable, date, with_temporary_file]


def reader(project: Project) -> str:
    """A command that succeeds, and whose output depends on something that no rule names."""
    return f"{{ {project.chooser.choice(READERS)(project)}; :; }}"


def shell_call(project: Project) -> None:
    name = project.new_name("V")
    project.set(f"{name} {project.chooser.choice([':=', '='])} $(shell {reader(project)})")
    project.rules.append(Rule(f"{name}-%.out", [], ": > $@"))
    project.nodes.append(Node(f"{name}-$(subst $() ,_,$(subst /,_,$(subst *,_,$({name})))).out", Kind.FILE))


def always_run_recipe(project: Project) -> None:
    read = reader(project)
    recipe = project.chooser.choice([
        f"{read} > $@.new; cmp -s $@.new $@ && rm $@.new || mv $@.new $@",
        f"{read} > $@.new\n\tcmp -s $@.new $@ || cp $@.new $@\n\trm $@.new",
        f"echo '$(shell {read})' > $@.new; cmp -s $@.new $@ || cp $@.new $@; rm $@.new",
        f"{read} > $@",
        f"rm -f $@\n\t{read} > $@",
        f"{read} >> $@"])
    target = project.new_name("forced") + ".out"
    project.add_file(Rule(target, [features.force(project)], recipe))
    if project.chance(0.6):
        project.add_consumer(target)


def always_run_action(project: Project) -> None:
    name, read = project.new_name("look"), reader(project)
    recipe = project.chooser.choice([
        f"test \"`{read}`\" != two",
        f"test -z \"`{read}`\" || test -e {name}.seen || touch {name}.seen",
        f"set -- `{read}`; mkdir -p \"{name}.dir/x$$#$${{1##*/}}\"",
        f"ln -sfn \"to`{read}`\" {name}.link"])
    if project.chance(0.7):
        project.set(f".PHONY: {name}")
    project.outputs += [f"{name}.seen", f"{name}.dir", f"{name}.link"]
    project.add_action(Rule(name, [], recipe))


def sub_make(project: Project) -> None:
    folder = project.new_name("sub")
    inner = draw_project(FEATURES, project.chooser, most=project.chooser.choice([1, 1, 2]))
    project.take_in(folder, inner)
    project.set(f".PHONY: {folder}")
    project.add_action(Rule(folder, [], project.chooser.choice([
        f"$(MAKE) -C {folder}", f"cd {folder} && $(MAKE)", f"for d in {folder}; do $(MAKE) -C $$d || exit 1; done",
        f"$(MAKE) -s -C {folder} VALUE=`{reader(project)} | tr -cd a-z0-9` > /dev/null"])))


def sub_make_with_volatile_variable(project: Project) -> None:
    """It is a sub-make, since a translation saves the variables that its own makefiles read."""
    name, read = project.new_name("inner"), project.chooser.choice(VOLATILE_VARIABLES)
    value = project.chooser.choice([f"$({read})", f"$(origin {read})", f"$(filter {read[:3]}%,$(.VARIABLES))"])
    project.files[f"{name}.mk"] = f"V := {value}\n{name}-$(lastword $(sort $(V))).out: ; : > $@\n"
    project.set(f".PHONY: {name}")
    project.add_action(Rule(name, [], f"$(MAKE) -f {name}.mk"))


FEATURES: dict[Callable[[Project], None], int] = {
    shell_call: 6,
    always_run_recipe: 6,
    always_run_action: 4,
    sub_make: 5,
    sub_make_with_volatile_variable: 1,
    features.plain: 2,
    features.output_directory: 1,
    features.chain: 1,
    features.competing_patterns: 1,
    features.wildcard: 1,
    features.optional_include: 1,
    features.listed_prerequisite: 1,
}


def draw_project(weights: dict[Callable[[Project], None], int], chooser: random.Random, most: int) -> Project:
    project = Project(chooser)
    for feature in chooser.choices(list(weights), list(weights.values()), k=chooser.randint(1, most)):
        feature(project)
    return project


def change_mode(past: History) -> None:
    for path in past.one_of(past.project.modes):
        past.run(f"chmod {past.chooser.choice(['+x', '+x', '-x'])} {path}")


def change_environment(past: History) -> None:
    if any("FLAVOUR" in text for text in past.project.files.values()):
        past.run(past.chooser.choice(["export FLAVOUR=mint", "export FLAVOUR=lime", "unset FLAVOUR"]))


def change_terminal(past: History) -> None:
    for name in VOLATILE_VARIABLES:
        past.run(past.chooser.choice([f"export {name}=one", f"export {name}=two", f"unset {name}"]))


def change_day(past: History) -> None:
    past.run(f"day {past.chooser.randint(1, 3)}")


def change_and_keep_time(past: History) -> None:
    for path in past.one_of(list(past.project.variable_files)):
        past.run(f"touch -r {path} was")
        past.write(path, past.chooser.choice(past.project.variable_files[path]))
        past.run(f"touch -r was {path}")


EDITS: dict[Callable[[History], None], int] = {
    history.change_list: 8,
    history.add_or_remove_file: 8,
    history.touch_source: 4,
    history.change_source: 2,
    history.delete_output: 4,
    history.touch_output: 2,
    history.repoint_link: 4,
    history.change_variable: 1,
    history.copy_tree: 1,
    change_mode: 6,
    change_environment: 4,
    change_terminal: 5,
    change_day: 3,
    change_and_keep_time: 4,
}


def random_hidden_inputs(seed: int) -> Scenario:
    chooser = random.Random(seed)
    past = History(draw_project(FEATURES, chooser, most=2))
    past.run("mkdir .mk2ninja")
    past.run("day 0")
    for builds in chooser.choice([[1], [2], [3], [3, 1], [2, 2, 1], [4, 3]]):
        for _ in range(builds):
            past.run("build")
        wanted = len(past.steps) + chooser.randint(1, 3)
        while len(past.steps) < wanted:  # An edit does nothing if the project has nothing for it.
            past.edit(EDITS)
    past.run("build")
    return Scenario(f"seed-{seed}", past.steps)
