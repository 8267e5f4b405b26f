"""What mk2ninja costs where there is little to save: start-up, fallback edges and clean builds."""

import dataclasses

from compat.programs import edge_counts

from .markdown import megabytes, milliseconds, table, target
from .measure import Contender, Figure, race
from .settings import Settings
from .trees import lone_makefile, workload

START_UP_RUNS_FACTOR = 50  # A run takes milliseconds, so its median needs many more of them.
EDGES = 50
SMALL_TREE = 50
MOST_FALLBACK_COST_S = 0.005
CLEAN_BUILD_OBJECTS = 300
MOST_CLEAN_BUILD_RATIO = 1.03


def against_make(figures: dict[str, Figure], most: float) -> str:
    """The first figure is make's."""
    make = next(iter(figures.values()))
    rows = []
    for name, figure in figures.items():
        ratio = figure.seconds / make.seconds
        rows.append([f"`{name}`", milliseconds(figure.seconds), f"{ratio:.2f}",
                     target(f"at most {most:.2f}", ratio <= most) if name.startswith("mk2ninja") else "",
                     megabytes(figure.peak_bytes)])
    return table(["Command", "Median", "Share of make's time", "Target", "Peak memory"], rows)


def start_up(settings: Settings) -> str:
    programs, runs = settings.programs, settings.runs * START_UP_RUNS_FACTOR
    commands = {"make": [programs.make], "mk2ninja --run": [programs.mk2ninja, "--run"], "ckati": [programs.kati]}
    with lone_makefile(programs, "all:\n") as tree:
        figures = race("start-up", {name: Contender(tree.folder, [argv]) for name, argv in commands.items()}, runs)
    return f"## Start-up\n\nA makefile of one empty rule, {runs} runs.\n\n" + against_make(figures, 1.0)


def fallback_row(settings: Settings, objects: int) -> list[str]:
    """Time two sets of edges that differ only in that `$?` sends one of them to the executor."""
    variables = {"native": "$^", "fallback": "$?"}
    targets = {kind: [f"{kind}{number}.txt" for number in range(EDGES)] for kind in variables}
    with workload(settings.programs, "flat", objects) as tree:
        with (tree.folder / "Makefile").open("a") as makefile:
            for kind, variable in variables.items():
                words = " ".join(targets[kind])
                makefile.write(f"app: {words}\n{words}: src/d0/f0.c ; echo {variable} > $@\n")
        native_edges, fallback_edges = edge_counts(tree.settle())
        contenders = {kind: Contender(tree.folder, [[settings.programs.ninja, "-j1", *targets[kind]]],
                                      lambda: tree.remove("*.txt")) for kind in variables}
        figures = race(f"fallback edges, {objects:,} objects", contenders, settings.runs)
    cost = (figures["fallback"].seconds - figures["native"].seconds) / EDGES
    return [f"{objects:,}", f"{native_edges:,} and {fallback_edges:,}", milliseconds(figures["native"].seconds),
            milliseconds(figures["fallback"].seconds), milliseconds(cost),
            target(f"at most {MOST_FALLBACK_COST_S * 1000:g} ms", cost <= MOST_FALLBACK_COST_S)]


def fallback(settings: Settings) -> str:
    header = ["Objects", "Native and fallback edges", f"{EDGES} native", f"{EDGES} fallback", "Added by each", "Target"]
    return ("## Cost of a fallback edge\n\nThe flat tree with extra one-line recipes, under `ninja -j1`.\n\n"
            + table(header, [fallback_row(settings, objects) for objects in (SMALL_TREE, settings.objects)]))


def clean_build(settings: Settings) -> str:
    objects = min(CLEAN_BUILD_OBJECTS, settings.objects)
    with workload(settings.programs, "flat", objects) as tree:
        def clean() -> None:
            tree.forget()
            tree.remove("app", "src/*/*.[od]")

        both = Contender(tree.folder, tree.translation().commands + tree.ninja().commands)
        contenders = {"make -j2": tree.make(), "mk2ninja && ninja -j2": both, "mk2ninja --run -j2": tree.run()}
        figures = race("clean builds", {name: dataclasses.replace(contender, before=clean)
                                        for name, contender in contenders.items()}, settings.runs)
    return (f"## Clean build\n\nThe flat tree, with {objects} real compiles of small files.\n\n"
            + against_make(figures, MOST_CLEAN_BUILD_RATIO))
