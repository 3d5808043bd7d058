"""Uses the programs in examples/ as a person would. Each is built once; wc and cat face the real ones."""

import itertools
import os
import pty
import random
import re
import select
import signal
import subprocess
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from support import BACKEND, ROOT, execute, native

TUTORIAL = ROOT / "docs" / "tutorial.md"


class Example(unittest.TestCase):
    """A subclass tests the example of its own name."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.name = cls.__name__.lower()
        cls.program = native(ROOT / "examples" / f"{cls.name}.djinn", backend=BACKEND)

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())

    def file(self, name, data):
        (self.folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return name

    def outcome(self, *arguments, program=None, stdin_file=os.devnull, **options):
        with open(self.folder / stdin_file, "rb") as stdin:
            if "input" not in options:
                options["stdin"] = stdin
            result = execute([program or self.program, *arguments], cwd=self.folder,
                             env={"LC_ALL": "C.UTF-8", "POSIXLY_CORRECT": None}, **options)
        return result.returncode, result.stdout, result.stderr

    def assert_like_the_real_one(self, *arguments, **options):
        self.assertEqual(self.outcome(*arguments, **options),
                         self.outcome(*arguments, program=self.name, **options))


class Hello(Example):
    def test_greets(self):
        self.assertEqual(self.outcome(), (0, "Hello, world!\n", ""))


class Sort(Example):
    def test_agrees_with_python(self):
        chance = random.Random(1)
        for count, bound in ((0, 1), (1, 9), (7, 2), (500, 10 ** 30), (20_000, 1000)):
            with self.subTest(count):
                numbers = [chance.randint(-bound, bound) for _ in range(count)]
                self.assertEqual(self.outcome(input="".join(f"{n}\n" for n in numbers)),
                                 (0, "".join(f"{n}\n" for n in sorted(numbers)), ""))

    def test_spaces_and_line_ends_do_not_matter(self):
        self.assertEqual(self.outcome(input=" 2\r\n+1 \r\n-3"), (0, "-3\n1\n2\n", ""))

    def test_names_the_line_that_is_no_number(self):
        self.assertEqual(self.outcome(input="1\nx\n"), (1, "", "sort: line 2 is not a whole number\n"))


class Roman(Example):
    @staticmethod
    def numeral(n):
        letters = ""
        for value, part in zip((1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
                               "M CM D CD C XC L XL X IX V IV I".split()):
            count, n = divmod(n, value)
            letters += part * count
        return letters

    def test_reads_exactly_the_numerals(self):
        values = {self.numeral(n): n for n in range(1, 4000)}
        short = [
            "".join(letters) for size in range(5) for letters in itertools.product("IVXLCDM?", repeat=size)
        ]
        texts = [*values, *short, "iv", "X ", "\u2163"]
        self.assertEqual(self.outcome(input="".join(text + "\n" for text in texts)),
                         (1, "".join(f"{values[text]}\n" for text in texts if text in values),
                          "".join(f"roman: not a numeral: {text}\n" for text in texts if text not in values)))

    def test_succeeds_if_every_line_is_one(self):
        self.assertEqual(self.outcome(input="MMXXVI\r\nIX"), (0, "2026\n9\n", ""))


class Wc(Example):
    def test_the_documentation_on_standard_input(self):
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
            with self.subTest(page.name):
                self.assert_like_the_real_one(stdin_file=page)

    def test_awkward_text(self):
        texts = ["", "\n", "no line end", " a\tb\vc\fd\re \r\n\n", "naïve — 日本語 😀\n", "a\0b c\x7fd\n",
                 "a\u00a0b\u1680c\u2000d\u2007e\u200af\u202fg\u205fh\u2060i\u3000j\u200bk\n",
                 b"caf\xe9 au lait\xe2\x80", "é\u3000" * 50_000, "word\n" * 50_000]
        for text in texts:
            with self.subTest(text[:30]):
                self.assert_like_the_real_one(stdin_file=self.file("text", text))

    def test_unprintable_characters_start_no_word(self):
        # Versions of wc disagree about this.
        self.assertEqual(self.outcome(input=b"\x01 \xff \xc2\x85 a\n"), (0, "1 1 9\n", ""))

    def test_a_pipe_gives_the_same_counts(self):
        text = TUTORIAL.read_bytes()
        self.assertEqual(self.outcome(input=text)[1].split(),
                         self.outcome(input=text, program="wc")[1].split())

    def test_files_and_their_total(self):
        short = self.file("a café", "one two\n")
        self.assert_like_the_real_one(short)
        self.assert_like_the_real_one(short, TUTORIAL, "-", stdin_file=short)

    def test_a_missing_file(self):
        self.assert_like_the_real_one("missing")
        self.assert_like_the_real_one("missing", TUTORIAL)


class Cat(Example):
    def test_any_bytes_pass_unchanged(self):
        for data in (b"", b"no line end", random.Random(1).randbytes(1_000_000)):
            with self.subTest(size=len(data)):
                self.assert_like_the_real_one(input=data, text=False)
                self.assert_like_the_real_one(self.file("data", data), text=False)

    def test_files_and_standard_input_in_order(self):
        self.assert_like_the_real_one(self.file("a café", "1\n"), "-", TUTORIAL, "-", input="2\n")

    def test_goes_on_after_what_it_cannot_read(self):
        (self.folder / "folder").mkdir()
        arguments = self.file("first", "1\n"), "missing", "folder", "first/below", self.file("last", "2\n")
        self.assert_like_the_real_one(*arguments)
        self.assert_like_the_real_one(*arguments, stderr=subprocess.STDOUT)

    def test_a_full_disk_is_reported_once(self):
        for size in (1, 1_000_000):
            with self.subTest(size=size), open("/dev/full", "wb") as full:
                status, _, errors = self.outcome(self.file("data", b"x" * size), stdout=full)
                self.assertEqual(status, 1)
                self.assertRegex(errors, r"\A.*No space left on device\n\Z")

    def test_stops_quietly_when_its_reader_leaves(self):
        script = '"$0" /dev/zero | head -c 3; exit "${PIPESTATUS[0]}"'
        self.assertEqual(self.outcome("-c", script, self.program, program="bash", timeout=60),
                         (128 + signal.SIGPIPE, "\0\0\0", ""))

    def test_passes_on_a_line_before_the_input_ends(self):
        with subprocess.Popen([self.program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as cat:
            os.write(cat.stdin.fileno(), b"early\n")
            self.assertEqual(read_until(cat.stdout.fileno(), "\n"), "early\n")
        self.assertEqual(cat.returncode, 0)


class Frequency(Example):
    def test_most_frequent_first_and_ties_in_order(self):
        self.assertEqual(self.outcome(input="The zoo, the café;\r\nTHE ant... zoo"),
                         (0, "      3 the\n      2 zoo\n      1 ant\n      1 café\n", ""))

    def test_a_real_text_and_a_limit(self):
        counts = Counter(re.findall(rb"[a-z0-9\x80-\xff]+", TUTORIAL.read_bytes().lower()))
        rows = [f"{counts[word]:7} {word.decode()}\n"
                for word in sorted(counts, key=lambda word: (-counts[word], word))]
        self.assertEqual(self.outcome(stdin_file=TUTORIAL), (0, "".join(rows), ""))
        for limit in (0, 10, 10**30):
            self.assertEqual(self.outcome(str(limit), stdin_file=TUTORIAL), (0, "".join(rows[:limit]), ""))

    def test_no_words(self):
        self.assertEqual(self.outcome(input=" ...\n\n"), (0, "", ""))

    def test_wrong_usage(self):
        for arguments in (["many"], ["-1"], ["1", "2"]):
            self.assertEqual(self.outcome(*arguments), (2, "", "usage: frequency [HOW_MANY] < FILE\n"))


class Guess(Example):
    def play(self, keyboard, screen):
        """Bisects, typing only once the prompt has shown. Gives the secret."""
        low, high = 1, 100
        shown = read_until(screen, r"\? $")
        for tries in range(1, 8):
            self.assertTrue(shown.endswith(f"Your guess ({low} to {high})? "), shown)
            guess = (low + high) // 2
            os.write(keyboard, f"{guess}\n".encode())
            shown = read_until(screen, r"\? $|Right.*\n")
            if "Right" in shown:
                self.assertIn(f"Right, in {tries} {'try' if tries == 1 else 'tries'}.", shown)
                return guess
            self.assertRegex(shown, r"Too (low|high)\.")
            low, high = (guess + 1, high) if "Too low" in shown else (low, guess - 1)
        self.fail("seven guesses must be enough")

    def test_through_pipes_with_a_new_secret_each_time(self):
        secrets = set()
        for _ in range(20):
            with subprocess.Popen([self.program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as game:
                secrets.add(self.play(game.stdin.fileno(), game.stdout.fileno()))
            self.assertEqual(game.returncode, 0)
        self.assertGreater(len(secrets), 3)

    def test_on_a_terminal(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        game = subprocess.Popen([self.program], stdin=theirs, stdout=theirs, stderr=theirs)
        self.addCleanup(game.kill)
        self.play(ours, ours)
        self.assertEqual(game.wait(60), 0)

    def test_bad_answers_and_giving_up(self):
        status, shown, errors = self.outcome(input="fifty\n\n0\n101\n")
        self.assertEqual((status, errors), (0, ""))
        self.assertEqual(shown.count("That is not a number in the range.\n"), 4)
        self.assertRegex(shown, r"\? \nIt was \d+\.\n\Z")


def read_until(descriptor, pattern):
    shown = ""
    while not re.search(pattern, shown):
        more = os.read(descriptor, 4096) if select.select([descriptor], [], [], 60)[0] else b""
        if not more:
            raise AssertionError(f"expected {pattern!r}, but the output stops at {shown!r}")
        shown += more.decode()
    return shown
