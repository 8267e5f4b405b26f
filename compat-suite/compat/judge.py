"""Compares what a mode does in a scenario with what GNU make does."""

import contextlib

from .player import Outcome, play
from .programs import CommandFailed, Programs
from .scenario import Scenario


def difference(want: Outcome, got: Outcome) -> str:
    if want.succeeded != got.succeeded:
        return f"make {'succeeds' if want.succeeded else 'fails'}, this does not: {got.output.strip()[-300:]!r}"
    for name in sorted(want.files.keys() | got.files.keys()):
        if want.files.get(name) != got.files.get(name):
            return content_difference(name, want.files.get(name), got.files.get(name))
    if want.written != got.written:
        return f"make writes {sorted(want.written)}, this writes {sorted(got.written)}"
    return ""


def content_difference(name: str, want: bytes | None, got: bytes | None) -> str:
    if name.endswith(".log") and want and got:
        only_want, only_got = want.splitlines(), []
        for line in got.splitlines():
            if line in only_want:
                only_want.remove(line)
            else:
                only_got.append(line)
        return f"{name}: only make logs {only_want!r:.300}, only this logs {only_got!r:.300}"
    return f"{name}: make leaves {want!r:.160}, this leaves {got!r:.160}"


class Judge:
    """Plays a scenario under GNU make once, and then any mode against that record.

    With `stop_at_failure`, the first build that make fails is the last, and only the failure is
    compared: what a parallel build finishes before it stops is a matter of timing.
    """

    def __init__(self, scenario: Scenario, programs: Programs, stop_at_failure: bool = False) -> None:
        self.scenario, self.programs, self.stop_at_failure = scenario, programs, stop_at_failure
        self.reference: list[Outcome] = []
        with contextlib.closing(play(scenario, "make", programs)) as outcomes:
            for outcome in outcomes:
                self.reference.append(outcome)
                if stop_at_failure and not outcome.succeeded:
                    break

    def verdict(self, mode: str) -> str:
        """The first thing that goes wrong in this mode, or '' if it agrees with make."""
        try:
            with contextlib.closing(play(self.scenario, mode, self.programs)) as outcomes:
                # The outcomes come first, so that the checks after the last build are played too.
                for got, want in zip(outcomes, self.reference):
                    if self.stop_at_failure and not want.succeeded and not got.succeeded:
                        break
                    if why := difference(want, got):
                        return f"{want.step}: {why}"
        except CommandFailed as failure:
            return str(failure)
        return ""
