"""The main table: no-op and one-edit builds, and the first translation, on each shape of tree."""

import dataclasses
import functools

from .chart import Bar, bar_chart
from .markdown import megabytes, milliseconds, table, target
from .measure import Figure, race
from .settings import Settings
from .trees import workload

MAKE = "No-op `make -j2`"
NINJA = "No-op `ninja`"
RUN = "No-op `mk2ninja --run`, no saved state"
SAVED_RUN = "No-op `mk2ninja --run`, with .mk2ninja/"
TRANSLATION = "First translation"
KATI = "First translation, `ckati --ninja`"
MAKE_EDIT = "One edited source, `make -j2`"
NINJA_EDIT = "One edited source, `ninja`"

OTHER_TOOLS = (MAKE, KATI, MAKE_EDIT)
SPEED_UP_TARGETS = {
    NINJA: {"flat": 15, "macro": 15, "recursive": 15},
    NINJA_EDIT: {"flat": 6},
    RUN: {"flat": 6, "macro": 5, "recursive": 2},
    SAVED_RUN: {"flat": 18},
    TRANSLATION: {"flat": 5},
}
SPEED_UP_OVER_KATI = 2
MEMORY_TARGET_SHAPES = ("flat", "macro")

Figures = dict[str, Figure]


def measure(settings: Settings, shape: str) -> Figures:
    with (workload(settings.programs, shape, settings.objects) as plain,
          workload(settings.programs, shape, settings.objects) as translated):
        contenders = {MAKE: plain.make(), NINJA: translated.ninja(), RUN: plain.run_without_state(),
                      SAVED_RUN: translated.run()}
        if shape != "recursive":  # Neither translation enters a sub-make, so its time would say nothing.
            contenders |= {TRANSLATION: plain.translation(), KATI: plain.kati_translation()}
        with plain.unchanged(), translated.unchanged():
            translated.settle()
            figures = race(f"no-op builds, {shape}", contenders, settings.runs)
        edits = {name: dataclasses.replace(contender, before=functools.partial(tree.touch, "src/d0/f0.c"))
                 for name, tree, contender in ((MAKE_EDIT, plain, plain.make()),
                                               (NINJA_EDIT, translated, translated.ninja()))}
        return figures | race(f"one edit, {shape}", edits, settings.runs)


def speed_up(figures: Figures, name: str) -> float:
    return figures[MAKE_EDIT if name in (MAKE_EDIT, NINJA_EDIT) else MAKE].seconds / figures[name].seconds


def row(shape: str, figures: Figures, name: str) -> list[str]:
    figure, ratio = figures[name], speed_up(figures, name)
    wanted = SPEED_UP_TARGETS.get(name, {}).get(shape)
    memory_counts = shape in MEMORY_TARGET_SHAPES and name not in OTHER_TOOLS
    return [name, milliseconds(figure.seconds), f"{ratio:.1f}x",
            target(f"{wanted}x", ratio >= wanted) if wanted else "", megabytes(figure.peak_bytes),
            target("below make's", figure.peak_bytes < figures[MAKE].peak_bytes) if memory_counts else ""]


def render(shape: str, figures: Figures) -> str:
    text = table([shape, "Median", "Speed-up over make", "Target", "Peak memory", "Target"],
                 [row(shape, figures, name) for name in figures])
    if KATI in figures:
        ratio = figures[KATI].seconds / figures[TRANSLATION].seconds
        text += (f"\nThe first translation is {ratio:.1f}x as fast as ckati's. "
                 f"Target: {target(f'{SPEED_UP_OVER_KATI}x', ratio >= SPEED_UP_OVER_KATI)}.\n")
    return text


def bars(figures: Figures) -> list[Bar]:
    return [Bar(name.replace("`", ""), figure.seconds,
                milliseconds(figure.seconds) + ("" if name == MAKE else f" ({speed_up(figures, name):.1f}x)"),
                name not in OTHER_TOOLS)
            for name, figure in figures.items() if name not in (MAKE_EDIT, NINJA_EDIT)]


def main_table(settings: Settings) -> str:
    results = {shape: measure(settings, shape) for shape in settings.shapes}
    if settings.chart:
        settings.chart.write_text(bar_chart(f"Median time at {settings.objects:,} objects (shorter is better)",
                                            {shape: bars(figures) for shape, figures in results.items()}))
    return (f"## No-op and one-edit builds at {settings.objects:,} objects\n\n"
            + "\n".join(render(shape, figures) for shape, figures in results.items()))
