"""The pure prelude: it is proved, its contracts serve callers, and in C it computes what Python does."""

import itertools
import operator
import math
import random
import re
import string
import sys
import struct
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import support
from backend import runners

SOURCES = sorted(Path(support.ROOT, "io", "declarations", "prelude").glob("*.dfy"))
FIXTURES = Path(support.ROOT, "tests", "effects", "prelude")
STRICT = ["--enforce-determinism", "--track-print-effects"]
VARIANT = re.compile(r"(_byte_strings|_strings|_chars|_bytes)$")
FOR_PROOFS = {"sum_by"}  # public, but ghost: never computed
SPACE = " \t\n\v\f\r"


def prelude_text():
    return "".join(source.read_text(encoding="ascii") for source in SOURCES)


def functions():
    """Maps the name of each top-level function to the names of its parameters."""
    header = r"^(?:opaque )?(?:function|predicate) (?:\{:\w+\} )?([\w']+)(?:<.*?>)?\((.*?)\)(?::| \{| req|$)"
    found = re.findall(header, prelude_text(), re.MULTILINE)
    return {name: re.findall(r"(\w+):", parameters) for name, parameters in found}


def public_functions():
    return {name for name in functions() if "'" not in name}


def run(command, **options):
    done = support.execute(command, **options)
    if done.returncode != 0:
        raise AssertionError(f"{command[:2]} failed:\n{done.stdout[-4000:]}{done.stderr[:4000]}")
    return done.stdout


def prelude_module():
    return "module Prelude {\n" + prelude_text() + "}\n"


def write_module(directory):
    Path(directory, "prelude.dfy").write_text(prelude_module())


class Shape(unittest.TestCase):
    """What the translator and the reader of the documentation rely on."""

    def test_nothing_is_taken_on_trust(self):
        code = re.sub(r'//.*|"[^"\n]*"', "", prelude_text())
        self.assertEqual(re.findall(r"(?<![\w'])(?:assume|expect|module|import|include)\b|@", code), [])
        self.assertEqual(set(re.findall(r"\{:\s*(\w+)", code)), {"tailrecursion", "trigger"})
        self.assertNotRegex(code, r"decreases\s*\*")

    def test_files_can_be_concatenated(self):
        for source in SOURCES:
            self.assertTrue(source.read_text().endswith("\n"), source)

    def test_only_functions_and_types_are_public(self):
        helpers = re.findall(r"(?m)^(?:opaque )?(?:ghost \w+|lemma|method) ([\w']+)", prelude_text())
        self.assertTrue(helpers)
        self.assertEqual([name for name in helpers if "'" not in name], sorted(FOR_PROOFS))

    def test_variants_and_their_twin_share_parameter_names(self):
        declared = functions()
        variants = [name for name in public_functions() if VARIANT.search(name)]
        self.assertIn("sorted_keys_byte_strings", variants)
        for variant in variants:
            base = VARIANT.sub("", variant)
            self.assertEqual(declared[variant], declared[base], variant)
            self.assertEqual(declared[base + "'any"], declared[base], variant)

    def test_the_documentation_lists_exactly_the_public_functions(self):
        page = Path(support.ROOT, "docs", "prelude.md").read_text()
        rows = [line.split(" | ")[0] for line in page.splitlines() if line.startswith("| `")]
        documented = set(re.findall(r"`([a-z][a-z0-9_]*)\(", "\n".join(rows)))
        self.assertEqual(documented, {VARIANT.sub("", name) for name in public_functions()} | FOR_PROOFS)


class Proofs(unittest.TestCase):
    time_limit = 900

    def verify(self, directory, name):
        # Several times what the costliest proof needs, so that one that turns erratic is noticed.
        limits = ["--resource-limit", "8000000", "--verification-time-limit", "300"]
        solver = support.tools()["z3"]
        command = [support.DAFNY, "verify", "--solver-path", solver, "--manual-lemma-induction",
                   "--plugin=" + support.tools()["dafny"].replace("Dafny.dll", "DjinnExport.dll")]
        report = run(command + STRICT + limits + [name], cwd=directory)
        self.assertRegex(report, r"\A\s*Dafny .* finished with [1-9]\d+ verified, 0 errors\s*\Z")

    def test_the_prelude_is_proved(self):
        with tempfile.TemporaryDirectory() as directory:
            write_module(directory)
            self.verify(directory, "prelude.dfy")

    def test_callers_need_no_hints(self):
        with tempfile.TemporaryDirectory() as directory:
            write_module(directory)
            clients = 'include "prelude.dfy" ' + (FIXTURES / "clients.dfy").read_text()
            Path(directory, "clients.dfy").write_text(clients)
            self.verify(directory, "clients.dfy")


def flatten(value):
    """The integers that stand for a value in calls.dfy."""
    if isinstance(value, int):
        return [int(value)]
    if isinstance(value, str):
        return [len(value), *map(ord, value)]
    return [len(value), *itertools.chain.from_iterable(map(flatten, value))]


def case(name, expected, m=0, n=0, a=(), b=(), rows=()):
    return name, expected, (m, n, a, b, rows)


def both(name, reference, *texts):
    """A case for `name` on strings, and one for its variant on their UTF-8."""
    encoded = [text.encode() for text in texts]
    return [
        case(name, reference(*texts), 0, 0, *texts),
        case(name + "_bytes", reference(*encoded), 0, 0, *encoded),
    ]


def on_bytes(operation):
    """Python's operations on bytes know only ASCII, like the prelude's. This lends them to strings."""
    def decode(result):
        return result.decode() if isinstance(result, bytes) else [decode(item) for item in result]
    return lambda text: operation(text) if isinstance(text, bytes) else decode(operation(text.encode()))


@on_bytes
def lines(data):
    *ended, last = re.split(rb"\r?\n", data)
    return ended + [last] if last else ended


def parse_int(text):
    pattern = "[+-]?[0-9]+"
    return [int(text)] if re.fullmatch(pattern if isinstance(text, str) else pattern.encode(), text) else []


def floor_log(base, n):
    return next(exponent for exponent in itertools.count() if base ** (exponent + 1) > n)


def texts(alphabet, longest):
    return ["".join(t) for size in range(longest + 1) for t in itertools.product(alphabet, repeat=size)]


def integers(chance):
    widths = 0, 1, 8, 31, 32, 61, 62, 63, 64, 65, 128
    edges = [(1 << width) + step for width in widths for step in (-1, 0, 1)]
    edges += [10 ** digits + step for digits in (1, 17, 18, 19, 36, 64, 100) for step in (-1, 0, 1)]
    edges += [chance.getrandbits(chance.choice([4, 16, 60, 70, 300])) for _ in range(25)]
    return edges + [-n for n in edges]


def arithmetic_cases(chance):
    numbers = integers(chance)
    binary = {
        "min": min, "max": max, "bit_and": operator.and_, "bit_or": operator.or_, "bit_xor": operator.xor,
    }
    for m in numbers:
        yield case("abs", abs(m), m)
        yield case("bit_not", ~m, m)
        for n in chance.sample(numbers, 20) + [0, -1, m]:
            yield from (case(name, reference(m, n), m, n) for name, reference in binary.items())
        for n in (0, 1, 2, 7, 62, 64, chance.randrange(100)):
            yield case("pow", m ** n, m, n)
            yield case("shift_left", m << n, m, n)
            yield case("shift_right", m >> n, m, n)
        for base in (2, 3, 10, 256, 1 << 64):
            yield case("log", floor_log(base, abs(m) or 1), base, abs(m) or 1)
    for size in range(20):
        terms = chance.choices(numbers, k=size)
        yield case("sum", sum(terms), a=terms)


def numeral_cases(chance):
    for n in integers(chance) + [7 * 10 ** 900 + 3]:
        yield case("show", str(n), n)
        yield from both("parse_int", parse_int, str(n))
    for text in texts("-+09/: ", 3) + ["1_0", "1\n", "\u0663", "\u0131", "0x1", "1.0", "0" * 50 + "1"]:
        yield from both("parse_int", parse_int, text)


def unicode_cases(chance):
    edges = bytes.fromhex("00 7f 80 8f 90 9f a0 bf c0 c1 c2 df e0 e1 ec ed ee ef f0 f1 f3 f4 f5 ff")
    samples = [bytes(t) for size in range(4) for t in itertools.product(edges, repeat=size)]
    samples += [bytes(t) for t in itertools.product(b"\xf0\xf1\xf4", *[edges[1:9]] * 3)]
    for data in samples + [chance.randbytes(chance.randrange(60)) for _ in range(500)]:
        yield case("text", data.decode(errors="replace"), a=data)
    codes = [*range(0x900), *(c + step for c in range(0x900, 0x110001, 0x100) for step in (-1, 0))]
    spread = "".join(chr(c) for c in codes if c < 0xD800 or 0xE000 <= c < 0x110000)
    for text in texts("a\xe9\u20ac\U0001F600", 3) + [spread]:
        yield case("utf8", text.encode(), a=text)
        yield case("text", text, a=text.encode())


def text_cases(chance):
    classes = {"is_digit": string.digits, "is_letter": string.ascii_letters, "is_space": SPACE}
    for (name, members), c in itertools.product(classes.items(), range(0x180)):
        yield case(name, chr(c) in members, c)
        yield case(name + "_bytes", chr(c % 256) in members, c % 256)
    references = {"trim": bytes.strip, "words": bytes.split, "lower": bytes.lower, "upper": bytes.upper}
    mixed = ["".join(chance.choices(SPACE + "aZ\x1c\x85\xa0\xc9", k=30)) for _ in range(100)]
    for text in texts("a \r\n", 5) + mixed + ["".join(map(chr, range(0x180)))]:
        yield from both("lines", lines, text)
        for name, reference in references.items():
            yield from both(name, on_bytes(reference), text)


def search_cases(chance):
    pairs = list(itertools.product(texts("ab", 6), texts("ab", 4)))
    for _ in range(1000):
        part = "".join(chance.choices("aab", k=chance.randint(1, 12)))
        pairs.append(("".join(part[:chance.randint(1, len(part))] for _ in range(8)), part))
    for text, part in pairs:
        yield case("index_of", text.find(part), a=text, b=part)
        yield case("contains", part in text, a=text, b=part)
        yield case("starts_with", text.startswith(part), a=text, b=part)
        yield case("ends_with", text.endswith(part), a=text, b=part)
        if part:
            yield case("split", text.split(part), a=text, b=part)


def sequence_cases(chance):
    for text, n in itertools.product(texts("ab", 3), range(-1, 6)):
        parts = chance.choices(["", "x", "yz"], k=max(n, 0))
        yield case("join", text.join(parts), a=text, rows=parts)
        yield case("reverse", text[::-1], a=text)
        yield case("repeat", text * n, n, a=text)
        yield case("pad_left", text.rjust(n, "."), n, ord("."), text)
        yield case("pad_right", text.ljust(n, "."), n, ord("."), text)
    for key in range(5):
        yield case("get", {1: 1, 3: 9}.get(key, -1), key, -1, [1, 3])


def order_cases(chance):
    words = texts("\0a\uffff\U00010000", 3)
    for a, b in itertools.product(words[:21], words):
        yield from both("lex_less", operator.lt, a, b)
    for size in [*range(12), 50, 300]:
        numbers = chance.choices(integers(chance), k=size)
        yield case("sorted_by", sorted(numbers, key=lambda n: n % 3), 3, a=numbers)
        strings = chance.choices(words, k=size)
        samples = {
            "": numbers,
            # The hash in keys.dfy cannot tell these apart.
            " colliding": [chance.randrange(-50, 50) * 2_147_483_629 for _ in range(size)],
            "_chars": [chance.choice([0, 0xFF00, 0x10FF00]) + chance.randrange(256) for _ in range(size)],
            "_bytes": list(chance.randbytes(size)),
            "_strings": strings,
            "_byte_strings": [word.encode() for word in strings],
        }
        for kind, items in samples.items():
            suffix = kind.split(" ")[0]
            argument = {"rows" if suffix.endswith("strings") else "a": items}
            yield case("sorted" + suffix, sorted(items), **argument)
            yield case("sorted_keys" + suffix, sorted(set(items)), **argument)
            yield case("sorted_elements" + suffix, sorted(set(items)), **argument)


def large_cases(chance):
    """Inputs on which recursion by element overflows the stack, and quadratic work takes far too long."""
    size = 300_000
    prose = "".join(chance.choices("ab\xe9 \n", k=size))
    blank, run_of_a = " " * size, "a" * size
    yield case("utf8", prose.encode(), a=prose)
    yield case("text", prose, a=prose.encode())
    yield case("words", prose.split(), a=prose)
    yield case("lines", lines(prose), a=prose)
    yield case("split", prose.split(" "), a=prose, b=" ")
    yield case("join", prose, a=" ", rows=prose.split(" "))
    yield case("trim", "a", a=blank + "a" + blank)
    yield case("index_of", size // 2, a=run_of_a + "b", b=run_of_a[:size // 2] + "b")
    yield case("lex_less", True, a=run_of_a + "a", b=run_of_a + "b")
    numbers = [chance.randrange(size) for _ in range(size // 2)]
    yield case("sum", sum(numbers), a=numbers)
    yield case("sorted", sorted(numbers), a=numbers)
    keys = list({"".join(chance.choices(string.ascii_lowercase, k=6)) for _ in range(50_000)})
    yield case("sorted_keys_strings", sorted(keys), rows=keys)
    huge = chance.getrandbits(100_000)
    yield case("show", str(huge), huge)
    yield case("parse_int", [huge], a=str(huge))
    yield case("log", huge.bit_length() - 1, 2, huge)
    yield case("bit_xor", huge ^ -huge // 3, huge, -huge // 3)


def float_cases(chance):
    for name, code, word, width, least in (("f32", "f", "I", 32, -149), ("f64", "d", "q", 64, -1074)):
        def bits_of(value):
            return struct.unpack(word, struct.pack(code, value))[0]

        def value_of(bits):
            return struct.unpack(code, struct.pack(word, bits))[0]

        infinity = bits_of(math.inf)
        patterns = [
            0,
            1,
            2,
            bits_of(1),
            bits_of(2.0 ** (least + (23 if width == 32 else 52))) - 1,
            infinity - 2,
            *(chance.randrange(infinity - 1) for _ in range(30)),
        ]
        for bits in patterns:
            here, above = Fraction(value_of(bits)), Fraction(value_of(bits + 1))
            yield case(f"from_{name}", [int(here * 2 ** 1074)], bits)
            yield case(f"from_{name}", [int(-here * 2 ** 1074)], bits_of(-value_of(bits)))
            for share, nearest in ((0, bits), (1, bits), (2, bits + bits % 2), (3, bits + 1)):
                between = here + (above - here) * share / 4
                yield case(f"to_{name}", nearest, between.numerator, between.denominator)
                if between:
                    yield case(
                        f"to_{name}", bits_of(-value_of(nearest)), -between.numerator, between.denominator
                    )
        yield case(f"to_{name}", infinity, 2 ** 1024, 1)
        yield case(f"from_{name}", [], infinity)
        yield case(f"from_{name}", [], bits_of(math.nan))


TOPICS = [
    arithmetic_cases, numeral_cases, unicode_cases, text_cases, search_cases, sequence_cases, order_cases,
    large_cases, float_cases,
]


class Behaviour(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        if hasattr(sys, "set_int_max_str_digits"):
            sys.set_int_max_str_digits(0)
        cls.program = runners.build_with_c(prelude_module() + (FIXTURES / "calls.dfy").read_text())

    def answers(self, cases):
        numbers = (n for name, _, arguments in cases for value in (name, *arguments) for n in flatten(value))
        with tempfile.TemporaryFile("w+") as requests:
            requests.write(" ".join(map("{:x}".format, numbers)) + " 0 ")
            requests.seek(0)
            output = run([self.program], stdin=requests).splitlines()
        self.assertEqual(len(output), len(cases))
        return [list(map(int, line.split())) for line in output]

    def test_every_function_agrees_with_python(self):
        called = {"describe"}
        for topic in TOPICS:
            cases = list(topic(random.Random(1)))
            called.update(name for name, _, _ in cases)
            with self.subTest(topic.__name__):
                for (name, expected, arguments), answer in zip(cases, self.answers(cases)):
                    if answer != flatten(expected):
                        self.fail(f"{name}{arguments!r:.300} gave {answer!r:.300}, not {expected!r:.300}")
        self.assertEqual(called, public_functions())

    def test_every_error_has_its_own_description(self):
        numbers = iter(self.answers([case("describe", None)])[0])
        found = ["".join(map(chr, itertools.islice(numbers, next(numbers)))) for _ in range(next(numbers))]
        self.assertEqual((found[0], found[-1]), ("No such file or directory", "as given"))
        self.assertEqual(len(set(found)), len(found))


if __name__ == "__main__":
    unittest.main()
