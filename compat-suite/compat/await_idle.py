"""A command for recipes: it returns once the rest of the build can do nothing more without this recipe.

A test of order has to show that a job does not start too early, and no event says that something will
not happen. But a build tool starts all that it may, and then blocks. So once every other process is
blocked, a job that was wrongly let go has run, however slow the machine is.

The build is the session of this process, so it must have been started in a session of its own.
Many recipes run this file, so it imports only what loads quickly.
"""

import os
import sys
import time

PATIENCE_S = 100
BLOCKED_OR_ENDED = ("S", "Z", "X")


def read(path: str) -> str:
    with open(path, encoding="utf-8", errors="replace") as file:
        return file.read()


def status_of(thread: str) -> dict[str, str]:
    rows = (line.partition(":") for line in read(f"/proc/{thread}/status").splitlines())
    return {name: value.strip() for name, _, value in rows}


def is_waiting_too(process: str) -> bool:
    return __file__ in read(f"/proc/{process}/cmdline").split("\0")


def threads_of_the_build() -> set[str]:
    """Other copies of this command are left out, and so are their tracers, which they keep busy."""
    threads, tracers = set(), set()
    for process in filter(str.isdigit, os.listdir("/proc")):
        try:
            if os.getsid(int(process)) != os.getsid(0):
                continue
            if is_waiting_too(process):
                tracers.add(status_of(process)["TracerPid"])
            else:
                threads.update(os.listdir(f"/proc/{process}/task"))
        except OSError:  # The process has ended.
            continue
    return threads - tracers


def times_blocked() -> dict[str, str] | None:
    """How often each thread has blocked so far, or None if one is at work."""
    try:
        statuses = {thread: status_of(thread) for thread in threads_of_the_build()}
    except OSError:  # A thread has just ended, which may wake another.
        return None
    if any(not status["State"].startswith(BLOCKED_OR_ENDED) for status in statuses.values()):
        return None
    return {thread: status["voluntary_ctxt_switches"] for thread, status in statuses.items()}


def is_idle() -> bool:
    """Threads are looked at one by one. Only two equal looks show that all were blocked at the same moment."""
    first = times_blocked()
    return first is not None and first == times_blocked()


def main() -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not is_idle():
        if time.monotonic() > deadline:
            sys.exit("await_idle: the build never came to rest")
        time.sleep(0.005)


if __name__ == "__main__":
    main()
