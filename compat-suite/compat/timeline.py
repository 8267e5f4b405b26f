"""A timeline that `mk2ninja --timeline` has written: its jobs, a project that sleeps as they ran, and a picture."""

import dataclasses
import json
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from .svg import MARGIN, TEXT, WIDTH, svg_file

MICROSECOND = 1e-6


@dataclasses.dataclass
class Job:
    """A target that has run no recipe is a job that takes no time."""

    number: int
    name: str
    after: list[int]
    start: float
    seconds: float
    row: int
    is_critical: bool
    sub_makes: list["Make"] = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Make:
    number: int
    start: float = 0
    seconds: float = 0
    jobs: list[Job] = dataclasses.field(default_factory=list)


@dataclasses.dataclass
class Task:
    seconds: float
    after: list["Task"]
    earliest: float  # The longest chain before it,
    rest: float = 0  # and the longest after it.


def shortest_schedule(tasks: list[Task], slots: int) -> float:
    """A time that no order can beat.

    Take the tasks that cannot start before some moment, and that have at least some chain left after them. Their
    work, spread over all slots, must fit between the two.
    """
    best = max(task.earliest + task.seconds + task.rest for task in tasks)
    by_rest = sorted(tasks, key=lambda task: -task.rest)
    for moment in {task.earliest for task in tasks}:
        work = 0.0
        for task in (each for each in by_rest if each.earliest >= moment):
            work += task.seconds
            best = max(best, moment + work / slots + task.rest)
    return best


class Timeline:
    def __init__(self, path: Path) -> None:
        events: list[dict[str, Any]] = [each for each in json.loads(path.read_text())["traceEvents"] if "cat" in each]
        self.makes = {0: Make(0)}
        self.jobs: dict[int, Job] = {}
        for event in sorted(events, key=lambda each: int(each["ts"])):
            args, start, seconds = event["args"], event["ts"] * MICROSECOND, event.get("dur", 0) * MICROSECOND
            make = self.makes.setdefault(args["make"], Make(args["make"]))
            if event["cat"] == "make":
                make.start, make.seconds = start, seconds
            else:
                self.jobs[args["job"]] = Job(args["job"], event["name"], args["after"], start, seconds, event["tid"],
                                             args.get("critical", False))
                make.jobs.append(self.jobs[args["job"]])
        for event in events:
            if "parent" in event["args"]:
                self.jobs[event["args"]["parent"]].sub_makes.append(self.makes[event["args"]["make"]])

    @staticmethod
    def own_seconds(job: Job) -> float:
        """Without the time in which a sub-make had jobs. The rest is that of scripts, and of reading makefiles."""
        return max(0.0, job.seconds - sum(make.seconds for make in job.sub_makes))

    def tasks(self, side_by_side: bool) -> list[Task]:
        """The build as one graph, with each task after those that it needs.

        With `side_by_side`, each job starts all of its sub-makes at once.
        """
        tasks: list[Task] = []
        ends: dict[int, Task] = {}

        def add(seconds: float, after: list[Task]) -> Task:
            tasks.append(Task(seconds, after, max((each.earliest + each.seconds for each in after), default=0)))
            return tasks[-1]

        def add_make(make: Make, start: Task) -> Task:
            return add(0, [add_job(job, start) for job in make.jobs])

        def add_job(job: Job, start: Task) -> Task:
            if job.number not in ends:
                before = [start, *(add_job(self.jobs[each], start) for each in job.after)]
                parts = [add(0, before) if side_by_side else add(self.own_seconds(job), before)]
                for make in job.sub_makes:
                    parts.append(add_make(make, parts[0 if side_by_side else -1]))
                ends[job.number] = add(self.own_seconds(job) if side_by_side else 0, parts)
            return ends[job.number]

        add_make(self.makes[0], add(0, []))
        for task in reversed(tasks):
            for each in task.after:
                each.rest = max(each.rest, task.seconds + task.rest)
        return tasks

    def write_sleeping_project(self, folder: Path, side_by_side: bool = False) -> None:
        """Each make becomes a makefile, whose goals are in the order in which its jobs started."""
        for make in self.makes.values():
            names = " ".join(f"j{job.number}" for job in make.jobs)
            rules = [f".PHONY: all {names}", f"all: {names}"]
            for job in make.jobs:
                rules += self.rules_for(job, side_by_side)
            (folder / (f"m{make.number}.mk" if make.number else "Makefile")).write_text("\n".join(rules) + "\n")

    def rules_for(self, job: Job, side_by_side: bool) -> list[str]:
        after = "".join(f" j{each}" for each in job.after)
        own = [f"\t@sleep {self.own_seconds(job):.4f}"] if job.seconds else []
        calls = {f"m{make.number}": f"\t@$(MAKE) -srf m{make.number}.mk" for make in job.sub_makes}
        if not side_by_side or len(calls) < 2:
            return [f"j{job.number}:{after}", *own, *calls.values()]
        return [f"j{job.number}:{after} {' '.join(calls)}", *own,
                *(f".PHONY: {name}\n{name}:{after}\n{call}" for name, call in calls.items())]

    def picture(self, title: str) -> str:
        """An SVG file. Each row of the timeline has the jobs that run sub-makes as thin bars above their jobs."""
        bar, thin, character = 22, 16, 6.4
        end = max(job.start + job.seconds for job in self.jobs.values())
        scale = (WIDTH - 2 * MARGIN) / end
        shapes: list[str] = []

        def add(job: Job, y: int, height: int, colour: str, ink: str) -> None:
            x, length = MARGIN + job.start * scale, job.seconds * scale
            shapes.append(f'<rect x="{x:.1f}" y="{y}" width="{length:.1f}" height="{height}" fill="{colour}" '
                          f'stroke="#ffffff" stroke-width="0.5"/>')
            for label in (job.name, job.name.rpartition("/")[2]):
                if len(label) * character + 4 < length:
                    shapes.append(f'<text x="{x + 3:.1f}" y="{y + height / 2 + 4}" fill="{ink}">{escape(label)}</text>')
                    break

        def depth_of(make: Make) -> int:
            return max((1 + depth_of(inner) for job in make.jobs for inner in job.sub_makes), default=0)

        first_row = 2 * MARGIN + 6 + depth_of(self.makes[0]) * thin

        def add_make(make: Make, depth: int) -> None:
            for job in (each for each in make.jobs if each.seconds):
                if job.sub_makes:
                    add(job, 2 * MARGIN + 6 + depth * thin, thin, "#d0d7de", TEXT)
                else:
                    add(job, first_row + (job.row - 1) * bar, bar, "#cf222e" if job.is_critical else "#0969da", "#fff")
                for inner in job.sub_makes:
                    add_make(inner, depth + 1)

        add_make(self.makes[0], 0)
        axis = first_row + max(job.row for job in self.jobs.values()) * bar + MARGIN
        step = max(1, round(end / 10))
        shapes += [f'<text x="{MARGIN + second * scale:.1f}" y="{axis}">{second} s</text>'
                   for second in range(0, int(end) + 1, step)]
        heading = f'<text x="{MARGIN}" y="{MARGIN + 8}" font-size="14" font-weight="bold">{escape(title)}</text>'
        return svg_file(title, axis + MARGIN, 11, [heading, *shapes])
