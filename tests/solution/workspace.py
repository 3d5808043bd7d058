"""Writes solutions as an implementer does: from the stubs of `djinnc translate`, whatever the headers are."""

import json
import re
import tempfile
from pathlib import Path

import support
from cases.test_cases import reported_messages

STUB = re.compile(r"(?ms)^((?:ghost )?(?:lemma|function|predicate) ([\w']+).*?)\n\{\n  // TODO[^\n]*\n\}\n")


def headers_in(text):
    """The headers of the untouched stubs, by name."""
    return {match[2]: match[1] for match in STUB.finditer(text)}


def filled(text, **bodies):
    """The text with these stubs filled."""
    assert bodies.keys() <= headers_in(text).keys(), text
    return STUB.sub(
        lambda stub: f"{stub[1]}\n{{\n  {bodies[stub[2]]}\n}}\n" if stub[2] in bodies else stub[0], text)


class Workspace:
    """A folder with p.djinn in it."""

    def __init__(self, program, **files):
        self.folder = Path(tempfile.mkdtemp()).resolve()
        self.program = self.folder / "p.djinn"
        self.solution = self.folder / "p.solution.dfy"
        self.program.write_text(program, encoding="utf-8")
        for name, text in files.items():
            (self.folder / f"{name}.dfy").write_text(text, encoding="utf-8")

    def djinnc(self, command, *options, status=0, **more):
        result = support.djinnc(command, "p.djinn", *options, cwd=self.folder, **more)
        if result.returncode != status:
            raise AssertionError(f"the status is {result.returncode}:\n{result.stdout}{result.stderr}")
        return result

    def read(self):
        return self.solution.read_bytes().decode()

    def write(self, text):
        self.solution.write_bytes(text.encode() if isinstance(text, str) else text)

    def all_headers(self):
        self.djinnc("translate", "--all")
        return headers_in(self.read())

    def status(self, *options, status=1, **more):
        """The state of each obligation, and the errors. The whole report is kept as `report`."""
        result = self.djinnc("status", "--json", *options, status=status, **more)
        self.report, self.stderr = json.loads(result.stdout), result.stderr
        errors = [message for message in reported_messages(result.stderr, self.folder)
                  if message.severity == "error"]
        return {entry["name"]: entry["state"] for entry in self.report["obligations"]}, errors
