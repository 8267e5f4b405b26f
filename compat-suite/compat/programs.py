"""The programs under comparison: their options, their environment, and how to run them."""

import argparse
import dataclasses
import os
import re
import shlex
import shutil
import signal
import subprocess
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

# An outer make, or the developer's shell, must not steer the builds.
NOT_INHERITED = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "GNUMAKEFLAGS", "MAKEFILES", "CC", "CFLAGS", "CPPFLAGS")
INHERITED = {key: value for key, value in os.environb.items() if os.fsdecode(key) not in NOT_INHERITED}
DEFAULT_NAMES = {"mk2ninja": "mk2ninja", "make": "make", "ninja": "ninja", "kati": "ckati"}


class CommandFailed(Exception):
    """A command crashed, hung, or failed where it had to succeed."""


@dataclasses.dataclass(frozen=True)
class Programs:
    mk2ninja: str
    make: str
    ninja: str
    kati: str


@dataclasses.dataclass(frozen=True)
class Result:
    status: int
    output: str

    @property
    def succeeded(self) -> bool:
        return self.status == 0


def add_program_options(parser: argparse.ArgumentParser) -> None:
    for option, name in DEFAULT_NAMES.items():
        parser.add_argument(f"--{option}", default=name, metavar="PATH", help=f"default: {name} on PATH")


def add_seed_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=positive, default=200, metavar="N", help="how many (default: 200)")
    parser.add_argument("--first", type=int, default=0, metavar="N", help="the first seed (default: 0)")
    # A worker spends much of its time waiting for the file system's clock.
    parser.add_argument("--jobs", type=positive, default=4 * len(os.sched_getaffinity(0)), metavar="N",
                        help="seeds at a time (default: four for each core)")


def find_programs(parser: argparse.ArgumentParser, options: argparse.Namespace, needed: Collection[str]) -> Programs:
    """Make each path absolute, since builds run elsewhere. A needed program that is missing is a usage error."""
    paths = {}
    for option in DEFAULT_NAMES:
        name = getattr(options, option)
        found = shutil.which(name)
        if not found and option in needed:
            parser.error(f"cannot run {name}: give --{option} PATH")
        paths[option] = os.path.abspath(found) if found else name
    return Programs(**paths)


def comma_list(choices: Collection[str]) -> Callable[[str], list[str]]:
    """An argparse type for values such as 'ninja,run'."""
    def parse(text: str) -> list[str]:
        words = list(dict.fromkeys(text.split(",")))
        if any(word not in choices for word in words):
            raise argparse.ArgumentTypeError(f"choose from {', '.join(choices)}")
        return words
    return parse


def positive(text: str) -> int:
    """An argparse type for counts."""
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def regex(text: str) -> re.Pattern[str]:
    """An argparse type for regular expressions."""
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def environment(folder: Path) -> dict[bytes, bytes]:
    return INHERITED | {b"PWD": bytes(folder)}


def run(argv: Sequence[str], folder: Path, time_limit_s: float | None = None,
        variables: Mapping[bytes, bytes] | None = None) -> Result:
    """Run a command in its own process group, so that a hang or an interrupt leaves no child behind."""
    with subprocess.Popen(argv, cwd=folder, env=variables or environment(folder), stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True) as child:
        try:
            output = child.communicate(timeout=time_limit_s)[0].decode(errors="replace")
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            raise CommandFailed(f"{shlex.join(argv)}: no end in {time_limit_s} s") from None
        except KeyboardInterrupt:
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)
            raise
    if child.returncode < 0:
        raise CommandFailed(f"{shlex.join(argv)}: killed by signal {-child.returncode}\n{output[:4000]}".strip())
    return Result(child.returncode, output)


def check(argv: Sequence[str], folder: Path, time_limit_s: float | None = None,
          variables: Mapping[bytes, bytes] | None = None) -> str:
    """Run a command that has to succeed, and return its output."""
    result = run(argv, folder, time_limit_s, variables)
    if not result.succeeded:
        raise CommandFailed(f"{shlex.join(argv)}: {result.output.strip()[-2000:]}")
    return result.output


def edge_counts(translation_output: str) -> tuple[int, int]:
    """The numbers of native and of fallback edges, from the line that ends a translation."""
    found = re.search(r"([\d,]+) native edges?, ([\d,]+) fallback edges?", translation_output)
    if not found:
        raise CommandFailed(f"the translation printed no edge counts: {translation_output.strip()[-300:]!r}")
    return int(found[1].replace(",", "")), int(found[2].replace(",", ""))
