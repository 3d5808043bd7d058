"""Sudoku, LZ77 and Imp from examples/, against references that share no code with them."""

import math
import random
import tempfile
import unittest
from pathlib import Path

from examples import paper_references as references
from support import BACKEND, ROOT, execute, native

EXAMPLES = ROOT / "examples"


class Program(unittest.TestCase):
    """A subclass tests the example of its own name."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.program = native(EXAMPLES / f"{cls.__name__.lower()}.djinn", backend=BACKEND)

    def setUp(self):
        self.chance = random.Random(1)

    def outcome(self, *arguments, **options):
        result = execute([self.program, *map(str, arguments)], timeout=120, **options)
        return result.returncode, result.stdout, result.stderr


class Sudoku(Program):
    SOLVED = "123456789456789123789123456214365897365897214897214365531642978642978531978531642"

    def assert_solves(self, puzzles, solutions):
        status, output, errors = self.outcome(input="".join(f"{puzzle}\n" for puzzle in puzzles))
        self.assertEqual((status, list(zip(puzzles, output.splitlines())), errors),
                         (0, list(zip(puzzles, solutions, strict=True)), ""))

    def shuffled_grid(self):
        def lines():
            return [3 * band + k for band in self.chance.sample(range(3), 3)
                    for k in self.chance.sample(range(3), 3)]

        digits, rows, columns = self.chance.sample("123456789", 9), lines(), lines()
        return [digits[int(self.SOLVED[9 * row + column]) - 1] for row in rows for column in columns]

    def puzzle(self, blanks, mistakes=0):
        grid = self.shuffled_grid()
        for a in self.chance.sample(range(81), blanks):
            grid[a] = "."
        for a in self.chance.sample(range(81), mistakes):
            grid[a] = self.chance.choice("123456789")
        return "".join(grid)

    def test_agrees_with_qqwing_where_there_is_one_solution(self):
        puzzles = execute(["qqwing", "--generate", "15", "--difficulty", "expert", "--one-line"]).stdout
        solutions = execute(["qqwing", "--solve", "--one-line"], input=puzzles).stdout.split()
        self.assertEqual(len(solutions), 15)
        self.assert_solves(puzzles.split(), solutions)

    def test_gives_the_least_of_several(self):
        puzzles = ["." * 81, "." * 72 + "123456789"] + [self.puzzle(blanks) for blanks in range(30, 55)]
        self.assert_solves(puzzles, [references.least_completion(puzzle) for puzzle in puzzles])

    def test_says_when_there_is_none(self):
        puzzles = ["11" + "." * 79, "1" * 81, "12345678." + "." * 71 + "9"]
        puzzles += [self.puzzle(45, mistakes=1) for _ in range(30)]
        solutions = [references.least_completion(puzzle) for puzzle in puzzles]
        self.assertGreater(solutions.count("none"), 15)
        self.assert_solves(puzzles, solutions)

    def test_zeros_spaces_and_line_ends_do_not_matter(self):
        self.assertEqual(self.outcome(input=f"{'0' * 81}\r\n {self.SOLVED} \r\n{'.0.' * 27}"),
                         (0, f"{self.SOLVED}\n" * 3, ""))
        self.assertEqual(self.outcome(), (0, "", ""))

    def test_names_the_line_that_is_no_puzzle(self):
        for line in "", "." * 80, "." * 82, "x" + "." * 80, "\u0661" + "." * 80:
            with self.subTest(line):
                self.assertEqual(self.outcome(input=f"{self.SOLVED}\n{line}\n{self.SOLVED}\n"),
                                 (1, f"{self.SOLVED}\n", "sudoku: line 2 is not 81 digits and dots\n"))


class Lz77(Program):
    def assert_packs(self, data, packed):
        self.assertEqual(self.outcome(input=data, text=False), (0, packed, b""))
        self.assertEqual(self.outcome("-d", input=packed, text=False), (0, data, b""))

    def test_the_format(self):
        self.assert_packs(b"", b"")
        self.assert_packs(b"ababa\r\n", b"\1a\1b\3\0\2\1\r\1\n")
        self.assert_packs(b"\0" * 258, b"\1\0\xFF\0\1\2\0\1")

    def test_a_tie_goes_to_the_longer_and_then_the_nearer(self):
        self.assert_packs(b"ab.bc,abc", b"\1a\1b\1.\1b\1c\1,\2\0\6\1c")
        self.assert_packs(b"ab.ab,ab", b"\1a\1b\1.\2\0\3\1,\2\0\3")

    def test_agrees_with_an_exhaustive_search(self):
        samples = [bytes(self.chance.choices(alphabet, k=size))
                   for alphabet in (b"ab", b"ACGT", range(256)) for size in (1, 2, 3, 5, 9, 40, 3000)]
        samples += [b"abc" * 200, b"".join(b"a" * n + b"b" for n in (3, 254, 255, 256, 7, 300)),
                    (EXAMPLES / "lz77.djinn").read_bytes()]
        for data in samples:
            with self.subTest(data[:20], size=len(data)):
                self.assert_packs(data, references.compressed(data))

    def test_reaches_back_65535_bytes_and_no_further(self):
        for mark in b"xy", b"xyz", b"uvwxyz":
            for distance, last in (65535, bytes([len(mark), 255, 255])), (65536, b"\1" + mark[-1:]):
                with self.subTest(mark, distance=distance):
                    data = b"+" * 1000 + mark.ljust(distance, b"-") + mark
                    packed = self.outcome(input=data, text=False)[1]
                    self.assertEqual(packed[-len(last):], last)
                    self.assertEqual(references.decompressed(packed), data)

    def test_restores_input_of_several_windows(self):
        data = " ".join(str(self.chance.randrange(3000) ** 2) for _ in range(40_000)).encode()
        packed = self.outcome(input=data, text=False)[1]
        self.assertLess(len(packed), len(data) * 0.6)
        self.assertEqual(references.decompressed(packed), data)
        self.assertEqual(self.outcome("-d", input=packed, text=False), (0, data, b""))

    def test_decompresses_exactly_what_is_in_the_format(self):
        samples = [b"\0", b"\1", b"\1a\0\0\1", b"\1a\2\0", b"\1a\2\0\0", b"\1a\2\0\2", b"\2\0\1", b"\1a\1a"]
        tokens = [b"\1a", b"\1\0", b"\2\0\1", b"\xFF\0\2", b"\7\1\0", b"\3"]
        samples += [b"\1a" + b"".join(self.chance.choices(tokens, k=4)) for _ in range(30)]
        for packed in samples:
            with self.subTest(packed):
                data = references.decompressed(packed)
                refusal = (1, b"", b"lz77: the input is not in this format\n")
                self.assertEqual(self.outcome("-d", input=packed, text=False),
                                 refusal if data is None else (0, data, b""))

    def test_refuses_other_arguments(self):
        self.assertEqual(self.outcome("file"), (2, "", "usage: lz77 [-d] < INPUT > OUTPUT\n"))


class Imp(Program):
    def run_text(self, source, *arguments):
        path = Path(tempfile.mkdtemp()) / "program.imp"
        path.write_bytes(source.encode())
        return self.outcome(path, *arguments)

    def assert_like_the_reference(self, source, fuel, *inputs):
        report = references.Imp(source, fuel).report(inputs)
        self.assertEqual(self.run_text(source, fuel, *inputs),
                         (0 if "returned" in report else 1, f"{report}\n", ""), source)
        return report

    def expression(self, depth):
        if depth == 0 or self.chance.random() < 0.3:
            return self.chance.choice(["x", "y", "n", "n", "unset", "1", "2", "3", "-7"])
        if self.chance.random() < 0.1:
            return f"(item 0 (% {self.expression(depth - 1)} 5))"
        operator, left = self.chance.choice("++--<<=/%*"), self.expression(depth - 1)
        # A product of two variables could square itself in a loop.
        return f"({operator} {left} {-3 ** 20 if operator == '*' else self.expression(depth - 1)})"

    def block(self, depth):
        def statement():
            name, value = self.chance.choice("xy"), self.expression(2)
            choices = [f"(set {name} {value})"] * 4 + [
                f"(store 0 {self.chance.choice(['0', '3', 'n', '(% x 4)'])} {value})", f"(return {value})",
                f"(new {name} (% {value} 3))", f"(if (< 0 n) ((call {name} f (- n 1) {value})))"]
            if depth > 0:
                inner, i = self.block(depth - 1), f"i{depth}"
                choices += [f"(if {value} ({inner}) ({self.block(depth - 1)}))",
                            f"(while (< {i} n) {inner} (set {i} (+ {i} 1)))"] * 2
            return self.chance.choice(choices)

        return " ".join(statement() for _ in range(self.chance.randint(depth, 4)))

    def test_random_programs(self):
        reports = [self.assert_like_the_reference(
            f"(proc f (n y) {self.block(2)} (return (+ x y)))\n"
            f"(proc main (n) (new a 4) (call x f n 5) {self.block(2)} (return (- x y)))",
            self.chance.choice([12, 1000, 1000]), 3)
            for _ in range(100)]
        for ending in "returned", "stuck", "fuel":
            self.assertGreater(sum(ending in report for report in reports), 3, ending)

    def test_the_fuel_is_exact(self):
        source = (EXAMPLES / "primes.imp").read_text()
        steps = int(self.assert_like_the_reference(source, 10 ** 30, 200, 2).split()[-1])
        total = sum(int(digit) for n in range(2, 200) if all(n % d for d in range(2, n)) for digit in str(n))
        reports = [self.assert_like_the_reference(source, fuel, 200, 2) for fuel in (0, steps - 1, steps)]
        self.assertEqual(reports, ["out of fuel", "out of fuel", f"returned {2 * total} at step {steps}"])

    def test_integers_have_no_bound(self):
        source = "(proc main (n) (if (= n 0) ((return 1))) (call m main (- n 1)) (return (* n m)))"
        self.assertEqual(self.run_text(source, 1000, 100),
                         (0, f"returned {math.factorial(100)} at step 302\n", ""))

    def test_the_remainder_is_never_negative(self):
        for a, b in (7, 2), (-7, 2), (7, -2), (-7, -2), (-2 ** 62, -1), (-10 ** 30, 7):
            self.assert_like_the_reference("(proc main (a b) (return (+ (* 10 (/ a b)) (% a b))))", 1, a, b)

    def test_recursion_may_be_deep_or_endless(self):
        source = "(proc main (n) (if n ((call m main (- n 1)) (return (+ m 1)))))"
        self.assertEqual(self.run_text(source, 10 ** 6, 300_000), (0, "returned 300000 at step 900002\n", ""))
        self.assertEqual(self.run_text(source, 10 ** 6, -1), (1, "out of fuel\n", ""))

    def test_each_way_to_get_stuck(self):
        for statement in ("(set x (/ 1 0))", "(if (% 1 x) ())", "(new b -1)", "(while (item a 2))",
                          "(return (item a -1))", "(set x (item 1 0))", "(store a 2 0)", "(store -1 0 0)",
                          "(call x missing)", "(call x main 1)", "(call x f (/ 1 0))"):
            with self.subTest(statement):
                self.assertEqual(self.run_text(f"(proc f (n)) (proc main () (new a 2) {statement})", 2),
                                 (1, "stuck at step 2\n", ""))

    def test_comments_and_line_ends_do_not_matter(self):
        self.assertEqual(self.run_text("# (\r\n(proc main()\r\n\t(return -5))#)", 1),
                         (0, "returned -5 at step 1\n", ""))

    def test_names_the_line_of_a_mistake(self):
        for source, expected in (
                ("(proc main ())\n)", "a ( for this )"), ("\n(proc main ()\n(set x 1)", "a ) for this ("),
                ("(proc main ()\n(set x (+ 1)))", "an expression"),
                ("(proc main ()\n(set x 1x))", "an expression"),
                ("(proc main ()\n(set 1 1))", "a statement"), ("(proc main ()\n(goto x))", "a statement"),
                ("(proc main ()\n(if 1 x))", "a statement"), ("\nmain", "a procedure with a new name"),
                ("(proc main ())\n(proc main ())", "a procedure with a new name"),
                ("(proc main (x\nx))", "a parameter with a new name")):
            with self.subTest(source):
                self.assertEqual(self.run_text(source, 9), (2, "", f"imp: line 2: expected {expected}\n"))

    def test_refuses_wrong_arguments(self):
        primes, usage = EXAMPLES / "primes.imp", "usage: imp PROGRAM FUEL [INPUT...]"
        for arguments, message in (
                ([], usage), ([primes, -1, 1, 1], usage), ([primes, 9, 1, "x"], "x is not a whole number"),
                ([primes, 9, 1], "there is no procedure main with a parameter for each input"),
                ([EXAMPLES / "absent.imp", 9], f"{EXAMPLES / 'absent.imp'}: No such file or directory")):
            with self.subTest(arguments):
                self.assertEqual(self.outcome(*arguments), (2, "", f"imp: {message}\n"))
