"""Tries random programs on djinnc, and judges it by an independent interpreter of their source.

Dafny proves a program against its lowering, so only a second reading of the source can show that the lowering
itself is wrong. These are a few fixed programs; `PYTHONPATH=tests python3 -m generated` tries more. One that
fails is cut down, and kept in the build folder under generated/.
"""

import unittest
from collections import Counter

from generated import checks, falsehoods
from generated.expressions import FORMS
from generated.interpreter import Interpreter, Outcome
from generated.parser import parse
from generated.programs import Shape, Writer, inputs
from generated.renaming import new_names, renamed
from generated.values import Violation
from support import BUILD, PRIVATE

# These seeds were picked to pass `Coverage`. A change to the generator may need others.
EXPRESSIONS = 5, Shape(funcs=4, bundles=14, procs=0, has_tasks=False)
STATEMENTS = 1028, Shape(funcs=0, bundles=0, procs=4, has_tasks=True)
METHODS = ("func_operand", "func_constraint", "func_ensures", "func_result", "func_decreases", "rel_claim",
           "proc_invariant", "proc_global", "proc_step", "proc_race")
CLAIMS = 12, METHODS, len(METHODS)

STEPS = {
    "do", "if", "match", "while", "ordered", "then", "break", "continue", "return", "spawn", "wait_until",
    "a wait that blocks", "call as a condition", "span loop", "sequence loop", "simultaneous assignment",
    "result by a constraint", "result by a step", "recursive proc", "extern proc", "invariant", "old",
    "constraint", "global invariant",
}


class Djinnc(unittest.TestCase):
    def check(self, trial):
        trial.run()
        reports = [f"{failure.summary}: {checks.keep(failure, BUILD / 'generated', trial.seed, number)}\n"
                   f"{failure.details}" for number, failure in enumerate(trial.failures, 1)]
        self.assertEqual(reports, [], "\n".join(reports))
        return trial.counts

    def test_expressions_give_the_interpreters_values(self):
        counts = self.check(checks.output_trial(*EXPRESSIONS, True, PRIVATE))
        self.assertEqual(counts["runs"], checks.INPUTS)

    def test_statements_and_tasks_give_the_interpreters_output(self):
        counts = self.check(checks.output_trial(*STATEMENTS, True, PRIVATE))
        self.assertEqual(counts["runs"], checks.INPUTS)

    def test_each_false_claim_is_refused(self):
        counts = self.check(checks.claims_trial(*CLAIMS, True, PRIVATE))
        self.assertEqual(counts["false declarations"], len(METHODS))


class Coverage(unittest.TestCase):
    def test_the_seeds_have_every_form_of_expression(self):
        writer = Writer(EXPRESSIONS[0])
        text = writer.program(EXPRESSIONS[1]).text()
        missing = [form.text for form in FORMS if not any(each in text for each in writer.written[form])]
        self.assertEqual(missing, [])

    def test_the_seeds_run_every_statement(self):
        program, seen = parse(Writer(STATEMENTS[0]).program(STATEMENTS[1]).text()), Counter()
        for arguments in inputs(STATEMENTS[0], checks.INPUTS):
            interpreter = Interpreter(program, arguments)
            interpreter.run()
            seen += interpreter.seen
        self.assertEqual(STEPS - set(seen), set())

    def test_the_seeds_break_every_kind_of_claim(self):
        _, found = falsehoods.false_program(*CLAIMS)
        self.assertEqual({falsehood.kind for falsehood in found}, {
            "definedness", "fit", "requires", "ensures", "constraint", "invariant", "global invariant",
            "decreases"})

    def test_a_new_name_may_hide_only_what_is_not_used(self):
        text = ("proc main():\n  do v101, v102 := 2, 3\n"
                "  do print(if forall x103 in 0..v101 :: x103 < v102 then \"y\" else \"n\")\n")
        choices = [new_names(text, seed) for seed in range(50)]
        self.assertTrue(any(names["x103"] == names["v101"] for names in choices))
        self.assertFalse(any(names["v102"] in (names["x103"], names["v101"]) for names in choices))
        for names in choices:
            self.assertEqual(Interpreter(parse(renamed(text, names))).run(), Outcome("y", 0))


class Interpreting(unittest.TestCase):
    """Cases whose outcome docs/language.md states."""

    def outcome(self, line):
        source = f"newtype Digit = d: int | 0 <= d < 10\nproc p(n: int):\n  {line}\n"
        try:
            Interpreter(parse(source)).run("p(3)")
        except Violation as violation:
            return violation.kind
        return "holds"

    def test_constraints(self):
        for line, expected in {
            "-7 / 2 = -4 && -7 % 2 = 1 && 7 / -2 = -3": "holds",
            '"a" < "b"': "constraint",
            "forall n in 0..n :: n < 3": "holds",
            "forall n in 0..n :: n < 2": "constraint",
            "exists d: Digit :: d > 0 && d as int - 1 = 9": "constraint",
            "!(exists x in [1][..0] :: x = 1 / 0)": "holds",
            "exists x in [1, 0] :: 1 / x = 1": "definedness",
            "(0xD800 as bv16) as char = 'a'": "fit",
            "(200 as bv8) + 100 = 44": "holds",
        }.items():
            with self.subTest(line):
                self.assertEqual(self.outcome(line), expected)
