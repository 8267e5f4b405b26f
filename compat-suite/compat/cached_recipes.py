"""Random projects for the cache: recipes that read and write what no rule names.

Their histories return to earlier states, clean the tree and copy it, so that recipes are restored.
A hidden output belongs to one recipe, so no order of jobs is another result.
"""

import random
from collections.abc import Callable

from . import features, hidden_inputs, history
from .history import History
from .project import Project, Rule
from .scenario import Scenario, Write

# Each takes the output of a reader, and may do what it likes with the name SIDE.
WRITERS = [
    "cat > $@",
    "cat > $@; cp $@ SIDE",
    "cat > $@; cat $@ >> SIDE",
    "cat > $@; test -e SIDE || cp $@ SIDE",
    "cat > $@; cp -n $@ SIDE; :",
    "cat > $@; rm -f SIDE",
    "cat > $@; rm SIDE 2> /dev/null || echo none >> $@",
    "cat > $@; touch SIDE",
    "cat > $@; ln -sf $@ SIDE",
    "cat > $@; ln -s $@ SIDE 2> /dev/null || echo taken >> $@",
    "rm -f $@; cat > $@; ln -f $@ SIDE",
    "cat > $@; install -m 750 $@ SIDE",
    "cat > SIDE; chmod +x SIDE; cp SIDE $@",
    "cat > SIDE; mv SIDE $@",
    "mv $@ SIDE 2> /dev/null; cat > $@",
    "cp $@ SIDE 2> /dev/null; cat > $@.new; cp $@.new $@; rm $@.new",
    "cat > $@.new; cmp -s $@.new SIDE && rm $@.new || mv $@.new SIDE; touch $@",
    "cat > $@; diff -q $@ SIDE > /dev/null 2>&1 || cp $@ SIDE",
    "cat > $@; install -C -m 644 $@ SIDE",
    "cat > $@; sed -i s/o/0/ $@",
    "cat > $@; mkdir -p SIDE.d/in; cp $@ SIDE.d/in",
    "cat > $@; rm -rf SIDE.d; mkdir SIDE.d; cp $@ SIDE.d/copy",
    "cat > $@; mkdir -p SIDE.d; ls SIDE.d >> $@; touch SIDE.d/seen",
    "cat > $@; ar rcD SIDE.a $@",
    "cat > $@; echo \"$${PWD##*/}\" >> $@",
]


def side_file(project: Project) -> str:
    name = project.new_name("side")
    project.optional_files |= {name: ["", "mine\n"], f"{name}.d/mine": [""]}
    project.outputs += [name, f"{name}.d", f"{name}.a"]
    return name


def hidden_recipe(project: Project) -> None:
    side = side_file(project)
    recipe = f"{hidden_inputs.reader(project)} | ({project.chooser.choice(WRITERS).replace('SIDE', side)})"
    if project.chance(0.3):
        recipe += f"\n\ttest -x {side} && echo runs > $@.mode; stat -c %a $@ >> $@.mode"
    target = project.new_name("made") + ".out"
    prerequisites = [features.force(project)] if project.chance(0.15) else [project.chooser.choice(project.sources)]
    project.add_file(Rule(target, prerequisites, recipe))
    if project.chance(0.4):
        consumer = project.new_name("used") + ".out"
        project.add_file(Rule(consumer, [target], f"cat {target} > $@"))


def preprocessed(project: Project) -> None:
    """The header that it finds is no prerequisite, and a nearer one may come and go."""
    folder = project.new_name("c")
    project.files[f"{folder}/main.c"] = "#include <v.h>\n"
    project.optional_files[f"{folder}/near/v.h"] = ["near\n", "nearer\n"]
    project.variable_files[f"{folder}/far/v.h"] = ["one\n", "two\n"]
    project.files[f"{folder}/far/v.h"] = "one\n"
    project.add_file(Rule(f"{folder}.out", [project.chooser.choice(project.sources)],
                          f"cc -E -P -nostdinc -I{folder}/near -I{folder}/far {folder}/main.c -o $@"))


def sub_make(project: Project) -> None:
    folder = project.new_name("sub")
    project.take_in(folder, hidden_inputs.draw_project(FEATURES, project.chooser, most=1))
    project.set(f".PHONY: {folder}")
    project.add_action(Rule(folder, [], project.chooser.choice([f"$(MAKE) -C {folder}", f"cd {folder} && $(MAKE)"])))


FEATURES: dict[Callable[[Project], None], int] = {
    hidden_recipe: 12,
    preprocessed: 2,
    sub_make: 2,
    hidden_inputs.always_run_recipe: 1,
    features.plain: 1,
}


def clean(past: History) -> None:
    """Some of the hidden outputs may stay."""
    paths = [path for path in past.project.outputs if path.endswith(".out") or past.project.chance(0.7)]
    if paths:
        past.run(f"rm -rf {' '.join(paths)}")


def touch_sources(past: History) -> None:
    """All get one time, since a recipe may compare them."""
    past.run(f"touch {past.project.sources[0]}")
    past.run(f"touch -r {past.project.sources[0]} {' '.join(past.project.sources)}")


def go_back(past: History) -> None:
    """Give each file that has been edited the content that it had at first."""
    edited = dict.fromkeys(step.path for step in past.steps if isinstance(step, Write))
    for path in edited:
        if path in past.project.variable_files:
            past.write(path, past.project.files[path])
        elif path in past.project.optional_files:
            past.remove(path)


EDITS = hidden_inputs.EDITS | {go_back: 12, history.copy_tree: 5, history.touch_output: 0}


def random_cached_recipes(seed: int) -> Scenario:
    chooser = random.Random(seed)
    past = History(hidden_inputs.draw_project(FEATURES, chooser, most=3))
    past.run("export MK2NINJA_CACHE=on")
    past.run("day 0")
    past.run("build")
    for _ in range(chooser.randint(3, 5)):
        for _ in range(chooser.choice([0, 1, 1, 2, 3])):
            past.edit(EDITS)
        past.edit({clean: 2, touch_sources: 2})
        past.run("build")
    return Scenario(f"seed-{seed}", past.steps)
