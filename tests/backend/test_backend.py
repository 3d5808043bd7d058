"""Tests the C backend against Dafny's own, against Python and against naive models, and at its limits.

DJINN_BACKEND_SEEDS chooses other generated programs, such as `7` or `10-19,42`.
"""

import os
import re
import tempfile
import unittest
from pathlib import Path

from backend import programs, runners, searches
from support import BUILD, djinnc, execute, native

FIXTURES = Path(__file__).resolve().parent
DEFAULT_SEEDS = "1-2"
METHODS = 6  # in each generated program
SEARCHES = 30
ABORTED = 70


def chosen_seeds():
    for part in (os.environ.get("DJINN_BACKEND_SEEDS") or DEFAULT_SEEDS).split(","):
        first, _, last = part.partition("-")
        yield from range(int(first), int(last or first) + 1)


class LineByLine(unittest.TestCase):
    def assert_same_lines(self, found, wanted):
        """Names the first difference, since a whole diff of such outputs takes minutes."""
        for number, (ours, theirs) in enumerate(zip(found, wanted), 1):
            self.assertEqual(ours, theirs, f"line {number}")
        self.assertEqual(len(found), len(wanted))


class AgainstDafny(LineByLine):
    time_limit = 600 + 60 * len(list(chosen_seeds()))

    def compare(self, text, least_lines):
        wanted = runners.run_with_csharp(text).splitlines()
        self.assertGreaterEqual(len(wanted), least_lines)
        self.assert_same_lines(runners.run_with_c(text).splitlines(), wanted)

    def test_each_form(self):
        self.compare((FIXTURES / "forms.dfy").read_text(encoding="utf-8"), 10)

    def test_generated_programs(self):
        for seed in chosen_seeds():
            with self.subTest(seed=seed):
                self.compare(programs.program(seed, METHODS), METHODS)


def euclidean(a, b):
    rest = a % abs(b)
    return (a - rest) // b, rest


class AgainstPython(LineByLine):
    def test_integers_at_the_edges_of_words(self):
        numbers = sorted({sign * (2 ** bits + step) for bits in (0, 1, 31, 32, 62, 63, 64, 128)
                          for step in (-1, 0, 1) for sign in (1, -1)})
        # The C compiler works out what it can from a literal, so those take other paths than variables.
        literals = [-2 ** 63, -2 ** 62, -1, 2, 7, 2 ** 31, 2 ** 62 - 1, 2 ** 62, 2 ** 64]

        def show(b):
            return (f'print a + {b}, " ", a - {b}, " ", {b} - a, " ", a * {b}, " ";'
                    f'print a < {b}, a <= {b}, a == {b};'
                    f'if {b} != 0 {{ print " ", a / {b}, " ", a % {b}; }} print "\\n";\n')

        def shown(a, b):
            order = f"{a < b}{a <= b}{a == b}".lower()
            return " ".join(map(str, [a + b, a - b, b - a, a * b, order, *(euclidean(a, b) if b else [])]))

        found = runners.run_with_c(f"""
            method Main() {{
              var numbers := {numbers};
              for i := 0 to |numbers| {{
                var a := numbers[i];
                for j := 0 to |numbers| {{ {show("numbers[j]")} }}
                {"".join(show(f"({b})") for b in literals)}
              }}
            }}""")
        self.assert_same_lines(found.splitlines(), [shown(a, b) for a in numbers for b in numbers + literals])

    def test_every_conversion(self):
        ranges = {"int": (-2 ** 70, 2 ** 70), "real": (-2 ** 70, 2 ** 70), "char": (0, 0x10FFFF),
                  "bv8": (0, 255), "bv64": (0, 2 ** 64 - 1), "bv100": (0, 2 ** 100 - 1), "Byte": (0, 255),
                  "Signed": (-2 ** 63, 2 ** 63 - 1), "Length": (0, 2 ** 70), "Letter": (65, 122)}
        declarations = """newtype Byte = n: int | 0 <= n < 256
            newtype Signed = n: int | -0x8000_0000_0000_0000 <= n < 0x8000_0000_0000_0000
            newtype Length = r: real | 0.0 <= r
            type Letter = c: char | 'A' <= c <= 'z' witness 'A'"""
        edges = {(a, b): [max(ranges[a][0], ranges[b][0]), min(ranges[a][1], ranges[b][1])]
                 for a in ranges for b in ranges}
        loops = "".join(f'for i := 0 to 2 {{ var n: int := {numbers}[i]; var a := n as {a}; '
                        f'var b := a as {b}; print "{a} {b} ", b as int, "\\n"; }}\n'
                        for (a, b), numbers in edges.items())
        text = f"{declarations}\nmethod Main() {{ {loops} }}"
        wanted = [f"{a} {b} {n}" for (a, b), numbers in edges.items() for n in numbers]
        self.assert_same_lines(runners.run_with_c(text).splitlines(), wanted)
        self.assert_same_lines(runners.run_with_csharp(text, prepared=True).splitlines(), wanted)

    def test_rotations_of_expressions(self):
        """Dafny's C# backend gets these wrong."""
        def rotated(n, places, width):
            return (n << places | n >> (width - places)) % 2 ** width

        loops, wanted = [], []
        for width in 7, 64, 100:
            a, b = 2 ** width - 2, 2 ** width // 3
            loops.append(f"""for n := 0 to {width + 1} {{
                var a: bv{width}, b: bv{width} := {a}, {b};
                print (a ^ b).RotateLeft(n), " ", (a & b).RotateLeft(1).RotateRight(n), "\\n"; }}""")
            wanted += [f"{rotated(a ^ b, n, width)} {rotated(rotated(a & b, 1, width), width - n, width)}"
                       for n in range(width + 1)]
        found = runners.run_with_c(f"method Main() {{ {''.join(loops)} }}")
        self.assert_same_lines(found.splitlines(), wanted)


class Searches(LineByLine):
    """Quantifiers, comprehensions and `:|`, on both backends."""
    time_limit = 600 + 60 * len(list(chosen_seeds()))

    def compare(self, text, wanted):
        self.assert_same_lines(runners.run_with_c(text).splitlines(), wanted)
        self.assert_same_lines(runners.run_with_csharp(text, prepared=True).splitlines(), wanted)

    def test_each_form(self):
        text = (FIXTURES / "search_forms.dfy").read_text(encoding="utf-8")
        self.compare(text, [f"{name} true" for name in re.findall(r'Say\("(.*?)"', text)])

    def test_generated_searches(self):
        for seed in list(chosen_seeds())[:None if "DJINN_BACKEND_SEEDS" in os.environ else 1]:
            with self.subTest(seed=seed):
                self.compare(*searches.program(seed, SEARCHES, inputs=12))


class AgainstModels(unittest.TestCase):
    def check(self, name):
        result = execute([BUILD / "tests" / f"{name}_model"])
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertRegex(result.stdout, r"^[1-9]\d{3,} checks\n$")

    def test_numbers(self):
        self.check("number")

    def test_sequences(self):
        self.check("sequence")

    def test_sets_multisets_and_maps(self):
        self.check("table")

    def test_datatypes(self):
        self.check("datatype")


class Refusals(unittest.TestCase):
    def test_what_is_unsupported_is_named(self):
        growing = "function F<T>(n: nat, x: T): int {{ if n == 0 then 0 else {} }}"
        endless = "recursion at ever larger types"
        cases = [
            ("a `Main` with parameters", "module M { method Main(words: seq<string>) {} }", None),
            ("the class `Box`", "class Box {}", "var box := new Box;"),
            ("the codatatype `Ones`", "codatatype Ones = More(Ones)", "var none: seq<Ones> := [];"),
            ("a `forall` statement that assigns", "", "var a := new int[2]; forall i | i == 0 {a[i] := 1;}"),
            ("a set of `G`, which has no equality", "datatype G = G(ghost n: int)",
             "print |set i | 0 <= i < 2 :: G(i)|;"),
            ("a map of `int -> int`, which has no equality", "",
             "print |map i | 0 <= i < 2 :: ((x: int) => x + i) := 0|;"),
            ("a value that is left to chance", "", "var n: int := *;"),
            ("the `{:extern}` method `Outside`", "method {:extern} Outside()", "Outside();"),
            (endless, growing.format("F(n - 1, [x])"), "print F(2, 0);"),
            (endless, growing.format("F(n - 1, [x]) + F(n - 1, (x, 0))"), "print F(2, 0);"),
            (endless, "datatype Nest<T> = End | In(Nest<seq<T>>)", "print Nest<int>.End;"),
        ]
        for name, declarations, statements in cases:
            with self.subTest(name, declarations=declarations):
                main = f"method Main() {{ {statements} }}" if statements else ""
                folder = runners.export(f"{declarations}\n{main}")
                result = runners.compile_tree(folder)
                self.assertEqual(result.returncode, 1)
                self.assertIn(f"refused {name}", result.stderr)
                self.assertFalse((folder / "program").exists())

    def test_djinnc_points_to_the_other_backend(self):
        folder = Path(tempfile.mkdtemp())
        (folder / "small.dfy").write_text("predicate is_small(n: int) { n in iset{1, 2} }\n")
        (folder / "p.djinn").write_text(
            'include "small.dfy"\nproc main():\n  do println(if is_small(2) then "yes" else "no")\n')
        result = djinnc("build", "p.djinn", "-o", "p", cwd=folder)
        self.assertEqual(result.returncode, 1)
        self.assertIn("p.djinn is verified, but the C backend cannot compile an `iset` or an `imap`, in "
                      "`is_small`\nTry `--backend dotnet`.", result.stderr)
        self.assertFalse((folder / "p").exists())

    def test_no_variable_is_read_before_it_is_assigned(self):
        """The backend has no default values, where Dafny's own would use the witness."""
        folder = Path(tempfile.mkdtemp())
        (folder / "unset.dfy").write_text("""type Positive = n: int | n > 0 witness 1
            method Local() { var n: Positive; var copy := n; }
            method Result<T(0)>() returns (t: T) {}""")
        (folder / "p.djinn").write_text('include "unset.dfy"\n')
        result = djinnc("verify", "p.djinn", cwd=folder)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "unset.dfy:2:.*definite-assignment")
        self.assertRegex(result.stderr, "unset.dfy:3:.*definite-assignment")


class Limits(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.program = native(FIXTURES / "limits.djinn")

    def assert_gives(self, what, size, wanted, **settings):
        result = execute([self.program, what, str(size)], env=settings)
        self.assertEqual((result.returncode, result.stdout, result.stderr), (0, f"started\n{wanted}\n", ""))

    def assert_stops(self, what, size, message, **settings):
        with self.subTest(what, size=size):
            result = execute([self.program, what, str(size)], env=settings)
            self.assertEqual((result.returncode, result.stdout), (ABORTED, "started\n"))
            self.assertIn(message, result.stderr)

    def test_tail_calls_take_no_stack(self):
        program = runners.build_with_c("""
            function Sum(n: nat): int { if n == 0 then 0 else n + Sum(n - 1) }
            function Last(n: nat): int { 7 } by method { if n > 0 { return Last(n - 1); } return 7; }
            method Count(n: nat, seen: seq<int>) returns (r: int, ghost g: int) {
              match n % 2 {
                case 0 => if n == 0 { return |seen|, 0; } r, g := Count(n - 1, seen + [n]); assert true;
                case _ => if n > 0 { r, g := Count(n - 1, seen); return; } r := -1;
              }
            }
            method Main() { var r, g := Count(500000, []); print Sum(500000), " ", Last(500000), " ", r; }""")
        result = execute([program], env={"DJINN_STACK_MB": 1})
        self.assertEqual((result.stdout, result.stderr), (f"{sum(range(500_001))} 7 250000", ""))

    def test_deep_recursion_succeeds(self):
        self.assert_gives("recursion", 1_000_000, 1_000_000)

    def test_running_out_of_stack_gives_a_message(self):
        for what in "recursion", "hashed list", "compared nest":
            self.assert_stops(what, 200_000, "stack overflow", DJINN_STACK_MB=1)

    def test_comparing_and_freeing_a_long_list_take_little_stack(self):
        self.assert_gives("list", 500_000, 500_000, DJINN_STACK_MB=1)

    def test_freeing_deeply_nested_collections_takes_little_stack(self):
        self.assert_gives("nest", 200_000, 200_000, DJINN_STACK_MB=1)

    def test_running_out_of_memory_gives_a_message(self):
        for what in "sequence", "map", "integer", "list", "at once":
            self.assert_stops(what, 10 ** 9, "out of memory", DJINN_HEAP_MB=8)

    def test_a_size_beyond_any_machine_gives_a_message(self):
        for size in 2 ** 50, 2 ** 61, 2 ** 64 + 1:
            self.assert_stops("at once", size, "out of memory")

    def test_small_slices_do_not_keep_large_buffers(self):
        self.assert_gives("slices", 40, 40 * (10 + 2000 + 100), DJINN_HEAP_MB=8)

    def test_a_wrong_limit_is_refused(self):
        for setting in "0", "-1", "8M", str(2 ** 64):
            result = execute([self.program], env={"DJINN_HEAP_MB": setting})
            self.assertEqual((result.returncode, result.stdout), (ABORTED, ""))
            self.assertIn("DJINN_HEAP_MB must be a number", result.stderr)
