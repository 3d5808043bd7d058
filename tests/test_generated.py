"""Compares the executables of random programs with a direct interpreter of their source.

Dafny proves a program against its lowering, so only a second reading of the source can show that the lowering
itself is wrong. DJINN_SEEDS chooses other programs, such as `7` or `10-19,42`, and DJINN_SEED_PROCS and
DJINN_SEED_SIZE set how many procs each has and how many branches and loops a proc has. A program that fails
is kept in the build folder, under generated/.
"""

import os
import unittest
from collections import Counter
from itertools import zip_longest

from generated import programs
from generated.interpreter import Interpreter, Outcome
from generated.parser import parse
from support import BUILD, PRIVATE, djinnc, execute

# Between them these run every form, and nearly every statement that they hold.
DEFAULT_SEEDS = (25, 28)

FORMS = {
    "do", "if", "match", "while", "for", "then", "break", "continue", "return", "constraint", "recursion",
    "simultaneous assignment", "call as a condition", "empty range", "empty sequence", "changed range",
    "changed sequence", "shadowing", "return from a loop", "result by do", "result by constraint",
    "exit from a nested call",
}


def chosen_seeds():
    seeds = []
    for part in filter(None, os.environ.get("DJINN_SEEDS", "").split(",")):
        first, _, last = part.partition("-")
        seeds += range(int(first), int(last or first) + 1)
    return seeds or DEFAULT_SEEDS


def chosen_shape():
    names = {"procs": "DJINN_SEED_PROCS", "size": "DJINN_SEED_SIZE"}
    return {option: int(os.environ[name]) for option, name in names.items() if os.environ.get(name)}


def difference(expected, actual):
    lines = zip_longest(expected.stdout.split("\n"), actual.stdout.split("\n"))
    for number, (wanted, found) in enumerate(lines, 1):
        if wanted != found:
            return f"line {number} of the output differs\ninterpreter: {wanted!r}\nexecutable:  {found!r}"
    return f"the status is {actual.status}, and the interpreter's is {expected.status}"


class Executables(unittest.TestCase):
    """Has a test for each seed, so that they can run side by side."""

    def fail_and_keep(self, seed, problem, files):
        folder = BUILD / "generated" / f"seed-{seed}"
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (folder / name).write_bytes(text.encode("utf-8", "surrogateescape"))
        self.fail(f"seed {seed}: {problem}\nThe program is kept in {folder}. DJINN_SEEDS={seed} repeats it.")

    def compare(self, seed):
        text = programs.program(seed, **chosen_shape())
        source, executable = PRIVATE / f"seed-{seed}.djinn", PRIVATE / f"seed-{seed}"
        source.write_text(text, encoding="utf-8")
        built = djinnc("build", source, "-o", executable)
        if built.returncode != 0:
            self.fail_and_keep(seed, f"a correct program is refused\n{built.stderr}", {"program.djinn": text})
        for stdin in programs.inputs(seed):
            expected = Interpreter(parse(text), stdin).run()
            ran = execute([executable], input=stdin)
            actual = Outcome(ran.stdout, ran.returncode)
            if actual != expected or ran.stderr:
                files = {"program.djinn": text, "stdin": stdin, "expected": expected.stdout,
                         "actual": actual.stdout}
                self.fail_and_keep(seed, f"{difference(expected, actual)}\n{ran.stderr}", files)


for each in chosen_seeds():
    setattr(Executables, f"test_seed_{each}", lambda self, seed=each: self.compare(seed))


class Generator(unittest.TestCase):
    def test_the_default_seeds_run_every_form(self):
        seen = Counter()
        for seed in DEFAULT_SEEDS:
            for stdin in programs.inputs(seed):
                interpreter = Interpreter(parse(programs.program(seed)), stdin)
                interpreter.run()
                seen += interpreter.seen
        self.assertEqual(FORMS - set(seen), set())
