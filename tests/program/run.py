"""Runs one file of tests for CTest: each test has a time limit, and each skip is named as GoogleTest names it."""

import importlib
import signal
import sys
import unittest
from pathlib import Path

TIME_LIMIT_S = 300


def give_up(*_):
    raise TimeoutError(f"the test has not ended in {TIME_LIMIT_S} s")


class TimedResult(unittest.TextTestResult):
    def startTest(self, test):
        # It goes off again, since a test with subtests goes on after an error.
        signal.setitimer(signal.ITIMER_REAL, TIME_LIMIT_S, 10)
        super().startTest(test)

    def stopTest(self, test):
        signal.setitimer(signal.ITIMER_REAL, 0)
        super().stopTest(test)


def main():
    signal.signal(signal.SIGALRM, give_up)
    file = Path(sys.argv[1])
    sys.path.append(str(file.parent))
    tests = unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module(file.stem))
    result = unittest.TextTestRunner(resultclass=TimedResult).run(tests)
    for test, reason in result.skipped:
        print(f"[  SKIPPED ] {test.id()} ({reason})")
    return 0 if result.wasSuccessful() and tests.countTestCases() > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
