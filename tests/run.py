#!/usr/bin/env python3
"""Runs every test_*.py under tests/ in parallel. scripts/test builds what they need and then calls this.

Each test has a process of its own, except that the tests of a class with setUpClass share one. A test that
runs past the time limit fails, and is killed with its children. A class may set its own `time_limit`, and
the longer that is the sooner it starts. The processes that took most CPU time are listed at the end.
"""

import argparse
import contextlib
import ctypes
import importlib
import multiprocessing.connection
import os
import re
import signal
import sys
import time
import traceback
import unittest
from collections import Counter
from pathlib import Path

import support  # noqa: F401 (its private folders must be made before the workers fork)

PR_SET_CHILD_SUBREAPER = 36
TEST_METHOD = re.compile(r"^ +def test\w*\(self\b", re.MULTILINE)


class Reporter(unittest.TestResult):
    """In a worker: sends (state, name, details) as each test starts and ends."""

    def __init__(self, connection):
        super().__init__()
        self.connection = connection

    def take_problems(self):
        problems = [f"{test}\n{text}" for test, text in self.errors + self.failures]
        problems += [f"{test} passed, but was expected to fail\n" for test in self.unexpectedSuccesses]
        self.errors, self.failures, self.unexpectedSuccesses = [], [], []
        return "\n".join(problems)

    def report_fixtures(self, name):
        """Whatever happens between tests comes from setUpClass or its like."""
        if self.errors or self.failures or self.skipped:
            self.report(f"{name} (fixture)")

    def report(self, name):
        problems = self.take_problems()
        state = "failed" if problems else "skipped" if self.skipped else "passed"
        self.connection.send((state, name, problems or "".join(why for _, why in self.skipped)))
        self.skipped = []

    def startTest(self, test):
        self.report_fixtures(test.id())
        super().startTest(test)
        self.connection.send(("started", test.id(), ""))

    def stopTest(self, test):
        super().stopTest(test)
        self.report(test.id())


class Worker:
    def __init__(self, tests, time_limit):
        self.name = tests[0].id()
        self.title = self.name if len(tests) == 1 else self.name.rpartition(".")[0]
        self.time_limit = getattr(tests[0], "time_limit", time_limit)
        self.since = time.monotonic()
        self.is_finished = False
        self.connection, theirs = multiprocessing.Pipe(duplex=False)
        sys.stdout.flush()
        self.pid = os.fork()
        if self.pid == 0:
            self.work(tests, theirs)
        theirs.close()

    @staticmethod
    def work(tests, connection):
        try:
            os.setsid()
            for number in (signal.SIGHUP, signal.SIGTERM):
                signal.signal(number, signal.SIG_DFL)
            # A shell's background job ignores SIGINT, and the programs under test would inherit that.
            signal.signal(signal.SIGINT, signal.default_int_handler)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            reporter = Reporter(connection)
            unittest.TestSuite(tests).run(reporter)
            reporter.report_fixtures(tests[-1].id())
            sys.stdout.flush()
            connection.send(("finished", "", ""))
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)

    def next_event(self):
        """What has happened since the last call, or None."""
        if self.connection.poll():
            try:
                return self.connection.recv()
            except EOFError:
                self.is_finished = True
                return "failed", self.name, "Its process died.\n"
        if time.monotonic() - self.since > self.time_limit:
            self.is_finished = True
            return "failed", self.name, f"It ran for more than {self.time_limit} s.\n"
        return None

    def stop(self):
        """Gives the CPU time that it took, with the children that were waited for."""
        for kill in (os.killpg, os.kill):
            try:
                kill(self.pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
        usage = os.wait4(self.pid, 0)[2]
        self.connection.close()
        return usage.ru_utime + usage.ru_stime


def orphans_costs(workers):
    """Reaps the adopted processes that have ended, and gives the session and the CPU time of each.

    Dafny does not wait for its solvers, so their time is in no worker's. A worker leads its own session.
    """
    own, peek = {worker.pid for worker in workers}, os.WEXITED | os.WNOHANG | os.WNOWAIT
    with contextlib.suppress(ChildProcessError):
        while (ended := os.waitid(os.P_ALL, 0, peek)) and ended.si_pid not in own:
            session, usage = os.getsid(ended.si_pid), os.wait4(ended.si_pid, 0)[2]
            yield session, usage.ru_utime + usage.ru_stime


def flattened(suite):
    for item in suite:
        if isinstance(item, unittest.TestSuite):
            yield from flattened(item)
        else:
            yield item


def urgency(batch):
    """The long ones start first, so that no core is left idle at the end. But a program's tests on the dotnet
    backend come last, as they would wait idle for the proof that its tests on the C backend make."""
    return getattr(batch[0], "backend", "c") == "c", getattr(batch[0], "time_limit", 0), len(batch)


class Unloadable(unittest.TestCase):
    """Fails in place of the tests of a file that cannot be run."""

    def __init__(self, module, reason):
        super().__init__()
        self.module, self.reason = module, reason

    def id(self):
        return self.module

    def runTest(self):
        self.fail(self.reason)


def load_file(path, name):
    """The tests in a Python file, whose module has that name. Raises an error rather than overlook any."""
    package = name.partition(".")[0]
    if package in sys.stdlib_module_names:
        raise ImportError(f"`{package}` is the name of one of Python's own modules")
    if not path.name.startswith("test_"):
        if TEST_METHOD.search(path.read_text(encoding="utf-8")):
            raise ImportError(f"{path} holds tests, so its name must start with test_")
        return []
    module = importlib.import_module(name)
    if Path(module.__file__) != path:
        raise ImportError(f"{module.__file__} hides {path}")
    tests = list(flattened(unittest.defaultTestLoader.loadTestsFromModule(module)))
    if not tests:
        raise ImportError(f"{path} holds no tests")
    return tests


def find_tests(folder):
    """Not unittest's discovery, which passes in silence over a folder that has no __init__.py."""
    sys.path.insert(0, str(folder))
    for path in sorted(folder.rglob("*.py")):
        name = ".".join(path.relative_to(folder).with_suffix("").parts)
        try:
            yield from load_file(path, name)
        except Exception:
            yield Unloadable(name, traceback.format_exc())


def find_batches(folder, names):
    """Lists of tests that share a process. A file that cannot be loaded fails, whatever the names are."""
    batches = {}
    for test in find_tests(folder.resolve()):
        if not names or isinstance(test, Unloadable) or any(name in test.id() for name in names):
            shares = type(test).setUpClass.__func__ is not unittest.TestCase.setUpClass.__func__
            batches.setdefault(type(test) if shares else test.id(), []).append(test)
    return sorted(batches.values(), key=urgency, reverse=True)


def run(batches, options):
    counts, costs, failures, workers, titles = Counter(), Counter(), [], [], {}
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        while batches or workers:
            while batches and len(workers) < options.jobs:
                workers.append(Worker(batches.pop(0), options.time_limit))
                titles[workers[-1].pid] = workers[-1].title
            multiprocessing.connection.wait([worker.connection for worker in workers], timeout=0.5)
            for worker in list(workers):
                state, name, details = worker.next_event() or (None, None, None)
                if state in ("passed", "failed", "skipped"):
                    counts[state] += 1
                    reason = f": {details}" if state == "skipped" else ""
                    print(f"{state:7} {time.monotonic() - worker.since:6.1f} s  {name}{reason}", flush=True)
                if state == "failed":
                    failures.append(f"\n==== {name}\n{details}")
                if state:
                    worker.name, worker.since = name, time.monotonic()
                if state == "finished" or worker.is_finished:
                    workers.remove(worker)
                    costs[worker.title] += worker.stop()
            for session, seconds in orphans_costs(workers):
                costs[titles.get(session, "(in sessions of their own)")] += seconds
    finally:
        for worker in workers:
            worker.stop()
    print(f"\n{sum(costs.values()):.0f} s of CPU time. The most:")
    for title, seconds in costs.most_common(options.costliest):
        print(f"{seconds:14.1f} s  {title}")
    print("".join(failures))
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="run the tests whose names contain one")
    # Many tests spend their time waiting: for a timer, a peer, a download or a build that another shares.
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)) + 1)
    parser.add_argument("--time-limit", type=float, default=600, metavar="SECONDS", help="for each test")
    parser.add_argument("--costliest", type=int, default=10, metavar="N", help="how many CPU times to list")
    parser.add_argument("--list", action="store_true", help="only print the tests' names")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent, help="where the tests are")
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    sys.stdout.reconfigure(errors="backslashreplace")
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, lambda number, _: sys.exit(128 + number))

    batches = find_batches(options.folder, options.names)
    if not batches:
        parser.error("no test has such a name")
    if options.list:
        tests = [test for batch in batches for test in batch]
        print("\n".join(sorted(test.id() for test in tests)))
        return "".join(test.reason for test in tests if isinstance(test, Unloadable)) or 0
    counts = run(batches, options)
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"{counts['passed']} passed, {counts['failed']} failed{skipped}")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
