"""Runs every case file, tests/cases/AREA/NAME.djinn, as the test cases.test_cases.AREA.test_NAME.

A case's comments say what is expected:

    # command: check | verify | run     on the first line
    ...  # error: part of the message   reported at this very line; a line may have several
    ...  # warning: part of the message
    # time limit: N                     DJINN_TIME_LIMIT, for a false claim that the solver never gives up on
    # stdin: "..."    # args: [...]    # stdout: "..."    # stderr: "..."    # status: N

The last five are for `run`; each has a line to itself and a JSON value, and repeated strings are joined. The
part of a message may lie in one of its notes. A case with errors must be refused with those and no others. A
case without must be accepted, with no warnings but those it expects. A .djinn file with no command is one
that a case includes, and its comments count for that case. So do those of NAME.solution.dfy, which are
written `// error: ...`.
"""

import json
import os
import re
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

import support

CASES = support.ROOT / "tests" / "cases"
COMMAND = re.compile(r"# command: (check|verify|run)\s*$")
EXPECTATION = re.compile(r"(?:#|//) (error|warning): (.*?)\s*(?=(?:#|//) (?:error|warning): |$)")
SETTING = re.compile(r"\s*# (time limit|stdin|args|stdout|stderr|status): (.*)")
INCLUDE = re.compile(r'include "([^"]+)"')
HEADLINE = re.compile(r"(?:(\S.*?):(\d+):\d+|djinnc): (error|warning): ")

Message = namedtuple("Message", "file line severity text")


def lines_of(path):
    return path.read_text(encoding="utf-8-sig", errors="replace").split("\n")


def expected_messages(path, seen):
    """Those of this file, of its solution and of the files that it includes."""
    seen.add(path)
    solution = path.with_suffix(".solution.dfy")
    if path.suffix == ".djinn" and solution.is_file():
        yield from expected_messages(solution, seen)
    for number, line in enumerate(lines_of(path), 1):
        for severity, text in EXPECTATION.findall(line):
            yield Message(path, number, severity, text)
        include = INCLUDE.match(line)
        included = include and (path.parent / include[1]).resolve()
        if included and included not in seen and CASES in included.parents and included.is_file():
            yield from expected_messages(included, seen)


def reported_messages(stderr, folder):
    """Each with its notes, but without the source lines that it shows: those hold the expected text."""
    messages = []
    for line in stderr.split("\n"):
        headline = HEADLINE.match(line)
        if headline:
            file = headline[1] and (folder / headline[1]).resolve()
            messages.append(Message(file, int(headline[2] or 0), headline[3], line[headline.end():]))
        elif messages and re.match(r"(\S.*?:\d+:\d+:|djinnc:|\s*) ?(note|hint|help): ", line):
            messages[-1] = messages[-1]._replace(text=f"{messages[-1].text}\n{line}")
    return messages


def meets(reported, expected):
    return reported[:3] == expected[:3] and expected.text in reported.text


def settings_of(path):
    settings = {}
    for match in filter(None, map(SETTING.match, lines_of(path))):
        value = json.loads(match[2])
        settings[match[1]] = settings.get(match[1], "") + value if isinstance(value, str) else value
    return settings


def discrepancies(path, stderr):
    expected = list(expected_messages(path, set()))
    reported = reported_messages(stderr, path.parent)
    is_refused = any(message.severity == "error" for message in expected)
    missing = [wanted for wanted in expected if not any(meets(message, wanted) for message in reported)]
    extra = [message for message in reported if not any(meets(message, wanted) for wanted in expected)
             and not (is_refused and message.severity == "warning")]
    return is_refused, [f"{what} {message.severity} at line {message.line}: {message.text}"
                        for what, messages in (("missing", missing), ("unexpected", extra))
                        for message in messages]


class Case(unittest.TestCase):
    maxDiff = None

    def check_case(self, path, command):
        limit = settings_of(path).get("time limit")
        # Proving apart keeps djinnc's own messages out of what the program prints. The cache saves the proof.
        result = support.djinnc("verify" if command == "run" else command, path.name, cwd=path.parent,
                                env=limit and {"DJINN_TIME_LIMIT": limit})
        is_refused, problems = discrepancies(path, result.stderr)
        if result.returncode != is_refused:
            problems.append(f"the status is {result.returncode}")
        if problems:
            self.fail("\n".join([str(path), *problems, "djinnc said:", result.stderr]))
        if command == "run" and not is_refused:
            self.check_run(path, warnings=result.stderr.replace(path.name + ":", f"{path}:"))

    def check_run(self, path, warnings):
        settings = settings_of(path)
        self.assertTrue(settings.keys() & {"stdout", "stderr", "status"}, "the case expects nothing")
        folder = tempfile.mkdtemp()
        result = support.djinnc("run", path, "--backend", support.BACKEND, "--", *settings.get("args", []),
                                cwd=folder, input=settings.get("stdin", ""))
        self.assertEqual(result.stderr, warnings + settings.get("stderr", ""))
        self.assertEqual(result.stdout, settings.get("stdout", ""))
        self.assertEqual(result.returncode, settings.get("status", 0))


class Layout(unittest.TestCase):
    def test_every_file_is_a_case_or_is_included(self):
        files, reached = set(CASES.rglob("*.djinn")), set()
        for path in files:
            if COMMAND.match(lines_of(path)[0]):
                list(expected_messages(path, reached))
        self.assertEqual(sorted(map(os.fspath, files - reached)), [])


def load_tests(loader, tests, pattern):
    for area in sorted(filter(Path.is_dir, CASES.iterdir())):
        methods = {"__module__": __name__}
        for path in sorted(area.rglob("*.djinn")):
            command = COMMAND.match(lines_of(path)[0])
            if command:
                name = "test_" + "_".join(path.relative_to(area).with_suffix("").parts)
                methods[name] = lambda self, path=path, command=command[1]: self.check_case(path, command)
        tests.addTests(loader.loadTestsFromTestCase(type(area.name, (Case,), methods)))
    return tests
