"""Time mk2ninja, GNU make and ckati in turn on the same trees, and print Markdown.

A missed target is marked in the output, and does not change the exit status.
"""

import argparse
import os
import platform
import re
import shutil
import sys
from pathlib import Path

from compat.programs import CommandFailed, add_program_options, check, comma_list, find_programs, positive

from . import growth, no_op, overhead
from .settings import Settings

SECTIONS = {
    "table": no_op.main_table,
    "scaling": growth.scaling,
    "variables": growth.variables,
    "startup": overhead.start_up,
    "fallback": overhead.fallback,
    "clean": overhead.clean_build,
}
SHAPES = ["flat", "macro", "recursive"]


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="benchmark", description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)")
    add("--objects", type=positive, default=10_000, metavar="N", help="the size that the targets are for is 10000")
    add("--shapes", type=comma_list(SHAPES), default=SHAPES, help=f"default: {','.join(SHAPES)}")
    add("--runs", type=positive, default=5, metavar="N", help="timed runs of each command (default: 5)")
    add("--chart", type=Path, metavar="FILE", help="draw the table section as an SVG file")
    add_program_options(parser)
    return parser


def method(settings: Settings) -> str:
    def version(program: str) -> str:
        return check([program, "--version"], Path.cwd()).partition("\n")[0]

    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return (f"Machine: {model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"{memory / 2**30:.0f} GiB. {version(settings.programs.make)}, Ninja {version(settings.programs.ninja)}.\n"
            f"Times are medians of {settings.runs} runs, taken in turn after one warm-up run. "
            "Peak memory is that of the largest process.\n")


def main() -> int:
    parser = make_parser()
    options = parser.parse_intermixed_args()
    sections = options.sections or list(SECTIONS)
    if unknown := [name for name in sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}: choose from {', '.join(SECTIONS)}")
    if options.chart and ("table" not in sections or not options.chart.parent.is_dir()):
        parser.error("--chart needs the table section, and a file in a directory that exists")
    if not shutil.which("time"):
        parser.error("GNU time is not installed")
    programs = find_programs(parser, options, ["mk2ninja", "make", "ninja", "kati"])
    settings = Settings(programs, options.objects, options.shapes, options.runs, options.chart)

    print(method(settings), flush=True)
    status = 0
    for name in sections:
        try:
            print(SECTIONS[name](settings), flush=True)
        except CommandFailed as failure:
            print(f"benchmark: {name}: {failure}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
