"""Tries one generated program on djinnc, and says what went wrong.

A program is built under new names or under the generator's own, and must have the same verdict and output
either way: the interpreter's. After a failure it is cut down to the declarations concerned.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections import Counter, namedtuple
from contextlib import suppress
from itertools import zip_longest

from support import djinnc, execute

from .falsehoods import false_program
from .interpreter import Interpreter, Outcome
from .parser import parse
from .programs import Writer, inputs, own_names
from .renaming import new_names, renamed
from .values import Undecided

# `source` is a program that shows the fault, and `plain` the same with the generator's names.
Failure = namedtuple("Failure", "summary details source plain")

INPUTS = 12
PATIENCE = 600  # seconds for djinnc
RAW = re.compile(r"\.dfy\b|\.c:\d|djinnc's own|internal error|Dafny (says|reports|failed)", re.IGNORECASE)

sys.setrecursionlimit(20_000)


def interpreted(program, arguments):
    with suppress(Undecided):
        return Interpreter(program, arguments).run()
    return None


class Trial:
    """`counts` says how much was tried."""

    def __init__(self, program, seed, is_renamed, folder):
        self.program, self.seed = program, seed
        self.names = new_names(program.text(), seed) if is_renamed else {}
        self.path = folder / f"seed-{seed}.djinn"
        self.failures, self.counts = [], Counter()

    def source(self, subjects):
        return renamed(self.program.text(subjects), self.names)

    def fail(self, summary, details, subjects):
        self.failures.append(Failure(summary, details, self.source(subjects), self.program.text(subjects)))

    def djinnc(self, command, subjects, *options):
        self.path.write_text(self.source(subjects), encoding="utf-8")
        try:
            return djinnc(command, self.path, *options, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            return subprocess.CompletedProcess(command, -1, "", f"djinnc did not end in {PATIENCE} s")

    def errors(self, stderr, subjects):
        """The messages, by the plain text of the declaration that they are about, or None."""
        texts = self.program.text(subjects).rstrip().split("\n\n")
        owners = [text for text in texts for _ in range(text.count("\n") + 2)]
        found = {}
        for message in re.split(r"(?m)^(?=\S.*?\b(?:error|warning): )", stderr):
            place = re.match(rf".*{re.escape(self.path.name)}:(\d+):\d+: error", message)
            if place or message and "warning: " not in message.split("\n")[0]:
                found.setdefault(place and owners[int(place[1]) - 1], []).append(message)
        return found or {None: [stderr]}

    def users_of(self, text, subjects):
        """The subjects that need a declaration, or else those that it calls."""
        return ([name for name in subjects if text in self.program.needs(name)]
                or [name for name in subjects if name in own_names(text or "")] or subjects)

    def report_refusal(self, errors, subjects):
        """Gives the subjects that need nothing that was refused."""
        left = subjects
        for text, messages in errors.items():
            users = self.users_of(text, subjects)
            is_slow = all("timed out" in message for message in messages)
            self.fail("a proof is too slow" if is_slow else "a correct declaration is refused",
                      "".join(messages), users[:1] if text in self.program.needs(users[0]) else users)
            left = [name for name in left if name not in users]
        return left


class OutputTrial(Trial):
    """A correct program must be verified, and must then do what the interpreter does."""

    def run(self):
        subjects = self.program.subjects
        for _ in range(3):
            built = self.djinnc("build", subjects, "-o", self.path.with_suffix(""))
            if built.returncode == 0:
                self.counts["verified declarations"] += self.program.text(subjects).count("\n\n") + 1
                return self.compare(subjects)
            subjects = self.report_refusal(self.errors(built.stderr, subjects), subjects)
            if not subjects:
                return None

    def compare(self, subjects):
        plain, program = parse(self.program.text(subjects)), parse(self.source(subjects))
        for arguments in inputs(self.seed, INPUTS):
            expected = interpreted(plain, arguments)
            assert interpreted(program, arguments) == expected, "the new names mean something else"
            if expected:
                self.counts["runs"] += 1
                actual, stderr = self.execute(arguments)
                if actual != expected or stderr:
                    return self.report_difference(arguments, expected, actual, stderr, subjects)

    def execute(self, arguments):
        """Output goes to a file, for which no task has to wait."""
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace", newline="") as output:
            try:
                ran = execute([self.path.with_suffix(""), *arguments], stdout=output, timeout=20)
                status, stderr = ran.returncode, ran.stderr
            except (subprocess.TimeoutExpired, AssertionError) as error:
                status, stderr = None, str(error)
            output.seek(0)
            return Outcome(output.read(), status), stderr

    def report_difference(self, arguments, expected, actual, stderr, subjects):
        wanted, found = expected.stdout.split("\n"), actual.stdout.split("\n")
        at = next((at for at, (a, b) in enumerate(zip_longest(wanted, found)) if a != b), len(wanted) - 1)
        # What a func gives depends on no other subject. What a proc gives may, through the globals.
        name = wanted[at].split(" ")[0] if at < len(wanted) else ""
        details = (f"with the arguments {arguments}, at line {at + 1} of the output\n"
                   f"interpreter: {wanted[at:at + 1]}, status {expected.status}\n"
                   f"executable:  {found[at:at + 1]}, status {actual.status}\n{stderr}")
        is_alone = name in subjects and name[0] == "f" and actual.status == expected.status
        self.fail("the output is wrong", details, [name] if is_alone else subjects)


class ClaimsTrial(Trial):
    """Each false declaration must be refused, in words about the source, and no other."""

    def __init__(self, program, falsehoods, *rest):
        super().__init__(program, *rest)
        self.falsehoods = {falsehood.name: falsehood for falsehood in falsehoods}

    def run(self):
        subjects = self.program.subjects
        for _ in range(3):
            result = self.djinnc("status", subjects, "--json")
            errors = self.errors(result.stderr, subjects)
            obligations = json.loads(result.stdout)["obligations"] if result.returncode in (0, 1) else []
            if any(each["state"] == "proved" for each in obligations):
                return self.judge(subjects, obligations, errors)
            # A recursion that plainly never ends is refused before any proof, and then no other is tried.
            endless = [name for name in subjects
                       if self.falsehoods[name].kind == "decreases" and self.program.homes[name] in errors
                       and "may not end" in errors[self.program.homes[name]][0]]
            for name in endless:
                self.count(name)
                del errors[self.program.homes[name]]
            subjects = [name for name in subjects if name not in endless]
            subjects = self.report_refusal(errors, subjects)
            if not subjects:
                return None

    def count(self, name):
        self.counts.update(["false declarations", f"false {self.falsehoods[name].kind}"])

    def judge(self, subjects, obligations, errors):
        unproved = {each["owner"] for each in obligations if each["state"] in ("failed", "timed out")}
        false_texts = {self.program.homes[name]: name for name in subjects}
        self.report_refusal({text: errors[text] for text in errors if text not in false_texts}, subjects)
        for text, name in false_texts.items():
            falsehood = self.falsehoods[name]
            if raw := [message for message in errors.get(text, ()) if RAW.search(message)]:
                self.fail("an error is not about the source", "".join(raw), [name])
            is_refused = text in errors or self.names.get(name, name) in unproved
            if is_refused or self.djinnc("verify", [name]).returncode == 1:
                self.count(name)
            else:
                self.fail("a false claim is verified", f"{falsehood.call} breaks: {falsehood.kind}", [name])


def keep(failure, folder, seed, number):
    """Gives the path of the program. Beside it are the details, and the program before it was renamed."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"seed-{seed}-{number}.djinn"
    path.write_text(failure.source, encoding="utf-8")
    path.with_suffix(".txt").write_text(f"{failure.summary}\n{failure.details}", encoding="utf-8")
    if failure.plain != failure.source:
        path.with_suffix(".plain.djinn").write_text(failure.plain, encoding="utf-8")
    return path


def output_trial(seed, shape, is_renamed, folder):
    return OutputTrial(Writer(seed).program(shape), seed, is_renamed, folder)


def claims_trial(seed, methods, count, is_renamed, folder):
    return ClaimsTrial(*false_program(seed, methods, count), seed, is_renamed, folder)
