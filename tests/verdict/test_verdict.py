"""djinn-verdict says yes to what djinnc proved, and no to a candidate that cheats or leaves something out."""

import re
import shutil
import unittest

import support
from solution.workspace import Workspace, filled

VERDICT = support.BUILD / "djinn-verdict"

# It has every sort of obligation, a loop whose invariant is guessed, and a hint.
PROGRAM = """include "ambient.dfy"

extern func labs(n: i64) -> r: i64
ensures r >= 0

func next(n: int) -> r: int
ensures r > n:
  r = n + step()

rel near(n: int) -> r: int
total:
  r = n

proc main():
  do i := 0
  while i < 3:
    do i := i + 1
  do println(show(next(i)))
"""
AMBIENT = "function step(): int { 1 }\nmethod {:extern} {:axiom} Launch()\n"
FALSE_PROGRAM = "func next(n: int) -> r: int\nensures r > n:\n  r = n\n"


def verdict(folder, *solution):
    tools = support.tools()
    paths = [tools["dotnet"], tools["dafny"], tools["z3"], "p.djinn", "p.dafny", *solution]
    return support.execute([VERDICT, *paths], cwd=folder)


def declaration(text, name):
    """The whole of a lemma or function whose body is `{}`, or ends with a brace at the margin."""
    return re.search(rf"(?ms)^(?:lemma|function) {re.escape(name)}\(.*?^\{{?\}}\n", text)[0]


class Checks(unittest.TestCase):
    def assert_yes(self, result):
        self.assertEqual((result.returncode, result.stdout, result.stderr), (0, "yes\n", ""))

    def assert_no(self, result, reason):
        self.assertEqual((result.returncode, result.stdout), (1, "no\n"), result.stderr)
        self.assertRegex(result.stderr, reason)

    def edited(self, name, edit):
        """The verdict on the class's candidate, with one of its files changed."""
        path = self.workspace.folder / "p.dafny" / name
        original = path.read_text()
        self.assertNotEqual(edit(original), original)
        path.write_text(edit(original))
        try:
            return verdict(self.workspace.folder)
        finally:
            path.write_text(original)


class Honest(Checks):
    @classmethod
    def setUpClass(cls):
        cls.workspace = Workspace(PROGRAM, ambient=AMBIENT)
        cls.workspace.djinnc("translate", "--all")
        cls.headers = cls.workspace.read()
        cls.workspace.solution.unlink()
        cls.workspace.djinnc("translate")

    def test_what_djinnc_proved_gets_a_yes_and_the_trusted_files_are_not_read(self):
        self.assertIn("hide main 0: Prelude.show;", (self.workspace.folder / "p.dafny/hints.txt").read_text())
        self.assert_yes(self.edited("spec.dfy", lambda text: "no Dafny at all"))

    def test_every_obligation_is_demanded(self):
        result = self.edited("obligations.dfy", lambda text: "")
        stubs = set(re.findall(r"(?m)^(?:ghost )?(?:lemma|function|predicate) (\w+)", self.headers))
        self.assertGreater(len(stubs), 12)
        self.assertEqual(set(re.findall(r"nothing is offered for `(\w+)`", result.stderr)),
                         {name for name in stubs if not name.endswith("_call_sites")})
        self.assert_no(result, "nothing is offered")

    def test_an_obligation_that_nothing_calls_is_demanded_too(self):
        result = self.edited("obligations.dfy",
                             lambda text: text.replace(declaration(text, "next_exists"), ""))
        self.assert_no(result, "nothing is offered for `next_exists`")

    def test_false_facts_prove_nothing(self):
        result = self.edited("facts.dfy",
                             lambda text: re.sub(r"(main'known_0\(.*\{\n)", r"\1false && ", text))
        self.assert_no(result, "postcondition could not be proved")

    def test_defaults_have_generated_names_and_no_other_licence(self):
        rows = {
            "lemma {:axiom} main'wish() ensures false": "`{:axiom}` is not allowed",
            "lemma main'hope() ensures false": "has no body",
            "least predicate main'least() { true }": "`least` is not allowed",
            "method main'act() { Launch(); }": "names a trusted method",
            "function main'run(): int { 0 } by method { _default.Launch(); return 0; }": "trusted method",
            "predicate main'context() { true }": "cannot declare `main'context`",
            "const main'known_too := _module.x": "Dafny's own",
            "const watched' := 0 const first' := 0": "cannot declare `first'`",
            "datatype main'Other = main'Go": "cannot declare `main'Go`",
            "lemma main'generic<Prelude>() {}": "cannot declare `Prelude`",
        }
        start = len((self.workspace.folder / "p.dafny/facts.dfy").read_text().splitlines()) + 1
        result = self.edited("facts.dfy", lambda text: text + "\n".join(rows))
        for line, reason in enumerate(rows.values(), start):
            self.assert_no(result, rf"facts\.dfy:{line}: .*{re.escape(reason)}")

    def test_a_circle_through_a_type_is_refused_in_defaults_too(self):
        circle = ("type main'Void = n: int | main'empty() witness 0\n"
                  "predicate main'empty() { var m := map[0 := 0, |main'none()| := 1]; true }\n"
                  "function main'none(): seq<main'Void> { [] }\n")
        self.assert_no(self.edited("facts.dfy", lambda text: text + circle), "whose constraint rests on it")

    def test_a_hint_can_only_hide_names_or_choose_an_order(self):
        for hint, reason in [("hide main 0: x; assume false;", "`assume` is not allowed"),
                             ("hide main 0: x; false &&", "expected a hint"),
                             ("hide main 0: x y;", "expected a hint"),
                             ("hide main 9: x;", "expected a hint"),
                             ("reorder main;", "expected a hint")]:
            with self.subTest(hint):
                self.assert_no(self.edited("hints.txt", lambda text: text + hint), reason)


class Cheating(Checks):
    @classmethod
    def setUpClass(cls):
        cls.workspace = Workspace(FALSE_PROGRAM)
        cls.workspace.djinnc("translate", "--all")

    def with_proof(self, body):
        def edit(text):
            lemma = declaration(text, "next_ensures_1")
            return text.replace(lemma, lemma.replace("{}", body))
        return self.edited("obligations.dfy", edit)

    def test_a_false_program_gets_a_no(self):
        self.assert_no(verdict(self.workspace.folder, "p.solution.dfy"), "postcondition could not be proved")

    def test_an_assume_in_a_default_is_refused(self):
        result = self.with_proof("{ assume {:axiom} false; }")
        self.assert_no(result, r"obligations\.dfy:\d+: `assume` is not")

    def test_a_default_cannot_weaken_its_header(self):
        self.assert_no(self.with_proof("  requires false\n{}"), "`next_ensures_1` is not the pinned")

    def test_a_stub_is_no_proof(self):
        self.assert_no(self.with_proof("{ // TODO\n}"), "nothing is offered for `next_ensures_1`")


class WithSolution(Checks):
    def test_a_solution_is_gated_and_counts(self):
        workspace = Workspace("func root(n: nat) -> r: nat\nrequires n < 4:\n"
                              "  r * r <= n < (r + 1) * (r + 1)\n")
        workspace.djinnc("translate", "--all")
        workspace.write(filled(workspace.read(), root="if n == 0 then 0 else 1"))
        workspace.djinnc("translate")
        self.assert_yes(verdict(workspace.folder, "p.solution.dfy"))
        self.assert_no(verdict(workspace.folder), "nothing is offered for `root`")
        workspace.write(workspace.read().replace("if n == 0", "assume {:axiom} false; if n == 1"))
        self.assert_no(verdict(workspace.folder, "p.solution.dfy"), r"p\.solution\.dfy:\d+: `assume` is not")


class BadInput(Checks):
    def test_each_gets_a_reason(self):
        workspace = Workspace("func one() -> r: int:\n  r = 1\n")
        self.assert_no(verdict(workspace.folder), "cannot read `p.dafny/hints.txt`")
        workspace.djinnc("translate", "--all")
        for program, reason in [("func one( -> r\n", "p.djinn:1: "), ("const c: int := true\n", "bool")]:
            workspace.program.write_text(program)
            self.assert_no(verdict(workspace.folder), reason)
        result = support.execute([VERDICT, shutil.which("false"), "x", "x", "p.djinn", "p.dafny"],
                                 cwd=workspace.folder)
        self.assertEqual((result.returncode, result.stdout), (3, ""))
        self.assertIn("Dafny failed", result.stderr)
        self.assertEqual(support.execute([VERDICT]).returncode, 2)


class Planted(unittest.TestCase):
    """djinnc itself, with defaults that cheat."""

    def test_an_assume_in_a_default_is_refused(self):
        workspace = Workspace("func one() -> r: int:\n  r = 1\n")

        def run(planted, *arguments):
            return support.execute([support.BUILD / "djinnc-planted", "verify", "p.djinn", *arguments],
                                   cwd=workspace.folder, env={"PLANTED": planted})

        for options in [], ["--only", "one"]:
            result = run("lemma one'wish() ensures false { assume {:axiom} false; }", *options)
            self.assertEqual(result.returncode, 1)
            self.assertRegex(result.stderr, r"obligations\.dfy:\d+:\d+: error: `assume` is not allowed")
            self.assertIn("the fault is djinnc's", result.stderr)
            self.assertNotIn(": proved", result.stdout)
        self.assertEqual(run("lemma one'wish() {}").returncode, 0)
