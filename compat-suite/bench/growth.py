"""How time and memory grow when the input grows tenfold."""

from collections.abc import Callable

from .markdown import megabytes, milliseconds, table, target
from .measure import Figure, race
from .no_op import NINJA, RUN, SAVED_RUN, TRANSLATION
from .settings import Settings
from .trees import lone_makefile, workload

FACTOR = 10
MOST_GROWTH = 12
GROWTH_COLUMNS = ["Time", "Growth", "Peak memory", "Growth", "Target"]


def growth_cells(small: Figure, large: Figure) -> list[str]:
    time, memory = large.seconds / small.seconds, large.peak_bytes / small.peak_bytes
    return [f"{milliseconds(small.seconds)} to {milliseconds(large.seconds)}", f"{time:.1f}x",
            f"{megabytes(small.peak_bytes)} to {megabytes(large.peak_bytes)}", f"{memory:.1f}x",
            target(f"at most {MOST_GROWTH}x", max(time, memory) <= MOST_GROWTH)]


def measure_tree(settings: Settings, shape: str, objects: int) -> dict[str, Figure]:
    title = f"{shape}, {objects:,} objects"
    with workload(settings.programs, shape, objects) as tree, tree.unchanged():
        figures = race(title, {TRANSLATION: tree.translation(), RUN: tree.run_without_state()}, settings.runs)
        tree.settle()
        return figures | race(f"{title}, translated", {NINJA: tree.ninja(), SAVED_RUN: tree.run()}, settings.runs)


def scaling(settings: Settings) -> str:
    rows = []
    for shape in settings.shapes:
        small, large = (measure_tree(settings, shape, settings.objects * factor) for factor in (1, FACTOR))
        rows += [[shape, name, *growth_cells(small[name], large[name])] for name in small]
    return (f"## From {settings.objects:,} to {settings.objects * FACTOR:,} objects\n\n"
            + table(["Shape", "Command", *GROWTH_COLUMNS], rows))


def names(count: int, step: int = 1) -> list[str]:
    return [f"src/file{number * step}.c" for number in range(count)]


def one_variable(count: int) -> str:
    return f"sources := {' '.join(names(count))}\nresult := $(sort $(notdir $(sources:.c=.o)))\n"


def appended_lines(count: int) -> str:
    return "result :=\n" + "".join(f"result += {name}\n" for name in names(count))


def filter_out(count: int) -> str:
    return f"a := {' '.join(names(count))}\nb := {' '.join(names(count, 2))}\nresult := $(filter-out $b,$a)\n"


# Each makefile, with its smaller size as a multiple of --objects.
VARIABLE_CASES: dict[str, tuple[Callable[[int], str], int]] = {
    "Words in one variable": (one_variable, 10),
    "`+=` lines": (appended_lines, 1),
    "`$(filter-out)`, words in each list": (filter_out, 1),
}


def measure_makefile(settings: Settings, title: str, text: str) -> dict[str, Figure]:
    with lone_makefile(settings.programs, text + "all: ; @true $(words $(result))\n") as tree:
        # Make is left out: it takes minutes over the `+=` lines.
        return race(title, {"mk2ninja --run": tree.run()}, settings.runs)


def variables(settings: Settings) -> str:
    rows = []
    for case, (write, multiple) in VARIABLE_CASES.items():
        sizes = [settings.objects * multiple * factor for factor in (1, FACTOR)]
        small, large = (measure_makefile(settings, f"{case}: {size:,}", write(size)) for size in sizes)
        rows += [[f"{case}: {sizes[0]:,} to {sizes[1]:,}", f"`{tool}`",
                  *growth_cells(small[tool], large[tool])] for tool in small]
    return "## Big variables\n\n" + table(["Makefile", "Tool", *GROWTH_COLUMNS], rows)
