"""Compares the evaluator that confirms counterexamples with compiled code, on the same expressions.

A false claim about a value makes djinnc show what it evaluated.
"""

import random
import re
import tempfile
import unittest
from pathlib import Path

from support import djinnc, execute, native

DECLARATIONS = """
datatype Shape = Dot | Box(width: int, height: int)
const unit := Box(1, 1)

func triangle(n: nat) -> r: int:
  r = if n = 0 then 0 else n + triangle(n - 1)

func name(s: Shape) -> r: string:
  match s:
    case Dot: r = "dot"
    case Box(1, h): r = "pole" + show(h)
    case Box(_, _): r = "box"

func bit(b: bool) -> r: int:
  r = if b then 1 else 0

func code(s: string) -> r: int:
  r = if s = "" then 0 else (s[0] as int + 31 * code(s[1..])) % 9973

func mix(xs: seq<int>) -> r: int:
  r = if xs = [] then 1 else (xs[0] + 7 * mix(xs[1..])) % 9973
"""

NUMBERS = r"""
triangle(20) ; 0xFF + 1_000 ; 'z' as int ; ('a' + '\U{1}') as int ; (b'\x80' / 3) as int ; -(-3)
pow(-2, 63) % 1000 ; pow(3, 70) % 9973 ; log(7, 343) ; log(7, 342) ; abs(-4) + min(2, -1) * max(2, -1)
sum([4, -9, 2]) ; bit_and(-6, 29) ; bit_or(-6, 9) ; bit_xor(13, -7) ; shift_right(-77, 3) ; shift_left(-3, 5)
|{1, 2, 2} + {3}| ; |{1, 2} * {2, 3}| ; |multiset{1, 1, 2} - multiset{1}|
|multiset{1, 1} * multiset{1, 1, 1}| ; (multiset([1, 2, 1]) + multiset{1})[1] ; multiset{5}[5 := 3][5]
|map[1 := 2, 1 := 3]| ; |map[1 := 2, 3 := 2].Values| ; get(map[1 := 2] + map[1 := 5], 1, 0)
get(map[1 := 2][1 := 9], 1, 0) ; |map[1 := 2, 4 := 2] - {4}| ; |set x | 0 <= x < 9 && x % 2 = 0 :: x / 4|
get(map x | x in [2, 3] :: x * x, 3, 0) ; (var (a, b) := (3, 4); a - b) ; unit.(height := 5).height
(1, (2, 3)).1.0 ; ((x: int) => x * x)(7) ; Box(height := 2, width := 6).width ; mix(sorted([3, -1, 2, 3]))
mix(reverse([1, 2, 3])) ; mix(seq(4, i => i * i)) ; mix([1, 2, 3, 4][1..3] + [5, 6][..1])
mix([1, 2][0 := 8]) ; mix(sorted_elements({9, 4, 6})) ; mix(sorted_keys(map[5 := 'a', -2 := 'b']))
mix(sorted_by([1, 2, 3], (a: int, b: int) => a > b)) ; mix(repeat([1, 2], 3))
"""
TEXTS = r"""
show(-1200) ; name(Dot) ; name(Box(1, 7)) ; name(Box(2, 7)) ; trim("  a b\t") ; upper("aZ9")
join(words(" a  bc "), "+") ; join(split("a,,b", ","), "-") ; join(lines("a\r\nb\n"), "/")
pad_left("7", 3, '0') ; text(utf8("\U{E9}\U{20AC}")) ; text(b"a\xFF") ; text(lower(b"AB")) ; sorted("cab")
join(sorted(["b", "ab", ""]), ",") ; describe(NotFound)
"""
CLAIMS = r"""
[1] < [1, 2] ; [2] < [1, 2] ; [1] < [1] ; "ab" <= "ab" ; {1} < {1, 2} ; {1, 2} >= {2, 3} ; {1} !! {2}
{1} !! {1} ; multiset{1, 1} <= multiset{1, 2} ; 2 in map[1 := 2] ; 2 !in [1] ; 1 < 2 <= 2 ; 3 > 2 > 2
(false => false) <=> true ; false <== true ; {2, 1} = {1, 2} ; map[1 := 2] = map[1 := 3] ; unit.Box?
Dot = unit ; lex_less("ab", "b") ; parse_int("-07") = Some(-7) ; parse_int("7a").ok()
parse_int(b"+3") = Some(3) ; index_of("abab", "ba") = Some(1) ; contains("abc", "ac")
starts_with("abc", "ab") ; ends_with("abc", "ab") ; is_digit('7') ; is_space(b'\t')
forall i | 0 <= i < 3 :: i * i < 4 ; forall i, j | 0 <= i < j < 4 :: i + j < 6 ; forall x in {1, 2} :: x > 0
exists i | 0 <= i < 9 :: i * i = 49 ; exists i | 0 <= i < 7 :: i * i = 49 ; exists b: bool :: b && !b
"""
# A shown value is cut short at 400 characters.
BATCH = 40


def listed(table):
    return re.split(r" ; |\n", table.strip())


def divisions():
    chance = random.Random(4)
    for _ in range(12):
        a, b = chance.randint(-99, 99), chance.choice([-1, 1]) * chance.randint(1, 12)
        yield from (f"({a}) / ({b})", f"({a}) % ({b})")


EXPRESSIONS = [*listed(NUMBERS), *divisions(), *(f"code({text})" for text in listed(TEXTS)),
               *(f"bit({claim})" for claim in listed(CLAIMS))]
BATCHES = [EXPRESSIONS[start:start + BATCH] for start in range(0, len(EXPRESSIONS), BATCH)]


def program(use):
    """A proc for each batch, another that does `use` with its result `r`, and a `main` that runs them all."""
    procs = [f"proc batch_{i}() -> r: seq<int>:\n  return [{', '.join(batch)}]\n\n"
             f"proc use_{i}():\n  do r := batch_{i}()\n  {use}\n" for i, batch in enumerate(BATCHES)]
    main = "proc main():\n" + "".join(f"  do use_{i}()\n" for i in range(len(BATCHES)))
    return "\n".join([DECLARATIONS, *procs, main])


class Evaluator(unittest.TestCase):
    maxDiff = None

    def test_agrees_with_compiled_code(self):
        compiled = execute([native(program("ordered for n in r: do println(show(n))"))]).stdout.split()
        source = Path(tempfile.mkdtemp()) / "shown.djinn"
        source.write_text(program("r = []"))
        # The batches are slow to prove, and have just been proved.
        only = [f"--only=use_{i}_step_is_correct" for i in range(len(BATCHES))]
        errors = djinnc("verify", source, *only).stderr
        evaluated = ", ".join(re.findall(r"note: where r = \[(.*?)\]", errors)).split(", ")
        self.assertEqual(len(evaluated), len(EXPRESSIONS), errors)
        self.assertEqual(dict(zip(EXPRESSIONS, evaluated)), dict(zip(EXPRESSIONS, compiled, strict=True)))
