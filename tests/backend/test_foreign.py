"""Externs, against real C: tests/backend/foreign/, libc, zlib and SQLite."""

import gzip
import random
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

from support import ROOT, SMALL_STACK, djinnc, execute, native

FIXTURES = ROOT / "tests" / "backend" / "foreign"
EXAMPLES = ROOT / "examples"


def built(program, *options, backend="c"):
    """Under its own name, with which its messages start."""
    executable = Path(tempfile.mkdtemp()) / program.stem
    return Path(shutil.copy(native(program, *options, backend=backend), executable))


def calls(backend):
    return built(FIXTURES / "calls.djinn", "--link", FIXTURES / "probe.c", backend=backend)


def outcome(*command, **options):
    result = execute(command, **options)
    return result.returncode, result.stdout, result.stderr


class Calls(unittest.TestCase):
    maxDiff = None
    backend = "c"

    @classmethod
    def setUpClass(cls):
        cls.program = calls(cls.backend)

    def expect(self, mode, stdout, status=0, stderr=""):
        self.assertEqual(outcome(self.program, mode, env=SMALL_STACK), (status, "start\n" + stdout, stderr))

    def test_each_width_keeps_its_extremes(self):
        lines = []
        for is_low in (True, False):
            for is_signed in (True, False):
                for bits in (8, 16, 32, 64):
                    low, high = (-2 ** (bits - 1), 2 ** (bits - 1) - 1) if is_signed else (0, 2 ** bits - 1)
                    value, flipped = (low, high) if is_low else (high, low)
                    lines.append(f"{value} {value} {flipped}\n")
        self.expect("widths", "".join(lines))

    def test_floats_buffers_strings_variadics_and_errno(self):
        weight = sum(
            n * value for n, value in enumerate((-1, 255, -2, 65535, -3, 2**32 - 1, -128, 40000), 1)
        )
        self.expect(
            "values",
            f"bool -1250 -625 1414 none\n{weight} 7 77\n{-128 + 2 * 65535 - 3 * 2**31 + 4 * (2**32 - 1)}"
            f" -128 4294967295\nabcABC1.50 -3 é {zlib.crc32(b'abc')}\n"
            "café \ufffd\nallocated\nfrom C\n-1 2 0\n",
        )

    def test_other_tasks_go_on_during_a_blocking_call(self):
        with subprocess.Popen([self.program, "blocking"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              text=True) as process:
            self.assertEqual([process.stdout.readline() for _ in range(2)], ["start\n", "napped\n"])
            self.assertLessEqual(len(list(Path(f"/proc/{process.pid}/task").iterdir())), 16 + 4)
            self.assertEqual(process.communicate("late", timeout=60)[0], "read late\n")
            self.assertEqual(process.returncode, 0)

    def test_a_broken_promise_stops_the_program(self):
        lines = (FIXTURES / "calls.djinn").read_text().splitlines()
        for name in ("lying_proc", "lying_func"):
            line = (
                next(n for n, text in enumerate(lines, 1) if text.startswith("extern") and name in text) + 2
            )
            self.expect(name, "", 70, f"calls: `{name}` broke its `ensures` on line {line}: r >= 0\n")

    def test_a_crash_names_the_extern(self):
        self.expect("fault", "", -signal.SIGSEGV, "calls: the extern `crash` crashed: Segmentation fault\n")
        self.expect("abort", "", -signal.SIGABRT, "calls: the extern `crash` crashed: Aborted\n")
        self.expect("elsewhere", "", -signal.SIGSEGV,
                    "calls: the extern `crash_elsewhere` crashed: Segmentation fault\n")


class Linking(unittest.TestCase):
    PROGRAM = 'extern func answer() -> r: i32\n{}proc main():\n  do println(show(answer()))\n'

    def setUp(self):
        # Paths stay text in the generated C and on the tools' command lines.
        self.folder = Path(tempfile.mkdtemp()) / 'a "b" ??= é,c'
        self.folder.mkdir()
        self.write("answer.c", '#include "answer.h"\nint answer(void) { return ANSWER; }\n')
        self.write("answer.h", "#define ANSWER 42\n")

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def tool(self, *command):
        execute(command, cwd=self.folder, check=True)

    def djinnc(self, *arguments, **options):
        result = djinnc(*arguments, cwd=self.folder, **options)
        return result.returncode, result.stdout, result.stderr

    def test_every_form_is_linked_and_its_contents_count(self):
        self.write("p.djinn", self.PROGRAM.format(""))
        for number in (42, 43):
            self.write("answer.h", f"#define ANSWER {number}\n")
            self.tool("cc", "-fPIC", "-c", "answer.c")
            self.tool("ar", "rcs", "libanswer.a", "answer.o")
            self.tool("cc", "-shared", "-o", "libshared.so.1", "answer.o")
            for link in ("answer.c", "answer.o", "libanswer.a", "libshared.so.1", "-lanswer"):
                with self.subTest(link, number=number):
                    self.assertEqual(
                        self.djinnc("run", "p.djinn", "--link", link, env={"LIBRARY_PATH": self.folder}),
                        (0, f"{number}\n", ""),
                    )
        self.write("answer.c", "int answer(void) { return oops; }\n")
        for link, status, message in [("answer.c", 1, "oops"), ("-lnothing", 1, "no libnothing.so"),
                                      ("gone.o", 2, "cannot read gone.o"), ("answer.h", 2, "none of these")]:
            with self.subTest(link):
                result = self.djinnc("run", "p.djinn", "--link", link)
                self.assertEqual(result[:2], (status, ""))
                self.assertIn(message, result[2])

    def test_a_library_that_goes_missing(self):
        self.write("p.djinn", self.PROGRAM.format('from "./libanswer.so"\n'))
        self.tool("cc", "-shared", "-fPIC", "-o", "libanswer.so", "answer.c")
        self.assertEqual(self.djinnc("build", "p.djinn")[0], 0)
        self.assertEqual(outcome(self.folder / "p", cwd="/"), (0, "42\n", ""))
        self.tool("cc", "-shared", "-fPIC", "-Danswer=other", "-o", "libanswer.so", "answer.c")
        self.assertRegex(
            self.djinnc("build", "p.djinn")[2], "p.djinn:1:13: error: the library .* has no function `answer`"
        )
        for reason in ("undefined symbol: answer", "No such file"):
            status, stdout, stderr = outcome(self.folder / "p")
            self.assertEqual((status, stdout), (70, ""))
            self.assertRegex(stderr, f"^p: cannot load the extern `answer`: .*{reason}")
            (self.folder / "libanswer.so").unlink(missing_ok=True)
        self.assertRegex(
            self.djinnc("build", "p.djinn")[2], "p.djinn:1:13: error: the library .* cannot be opened"
        )

    def test_a_missing_function_is_reported_at_its_line(self):
        self.write(
            "p.djinn", self.PROGRAM.format("extern proc loop_start()\nextern proc getpid() -> r: i32\n")
        )
        status, _, stderr = self.djinnc("build", "p.djinn")
        self.assertEqual(status, 1)
        self.assertEqual(
            [line for line in stderr.splitlines() if "error" in line],
            [
                "p.djinn:1:13: error: there is no C function `answer` in libc, libm or what is linked",
                "p.djinn:2:13: error: there is no C function `loop_start` in libc, libm or what is linked",
            ],
        )
        self.write("both.c", "int answer(void) { return 1; }\nvoid loop_start(void) {}\n")
        self.tool("cc", "-shared", "-fPIC", "-o", "both.so", "both.c")
        self.assertIn("p.djinn:2:13: error: djinnc's runtime has a function `loop_start` too",
                      self.djinnc("build", "p.djinn", "--link", "both.so")[2])


class Examples(unittest.TestCase):
    def test_gzip(self):
        program = built(EXAMPLES / "gzip.djinn")
        block = 1024 * 1024
        for data in (b"", b"a", b"line\n" * 500_000, random.Random(1).randbytes(block), bytes(block + 1)):
            with self.subTest(len(data)):
                packed = execute([program], input=data, text=False, check=True).stdout
                self.assertEqual(
                    execute([shutil.which("gzip"), "-d"], input=packed, text=False, check=True).stdout, data
                )
                self.assertLess(len(packed), len(gzip.compress(data)) + 1000)

    def test_notes(self):
        program = built(EXAMPLES / "notes.djinn")
        database = program.parent / "notes.db"
        texts = ["milk", "'); DROP TABLE notes; --", "100% café \U0001F600 \"?\""]
        for number, text in enumerate(texts, 1):
            self.assertEqual(outcome(program, database, "add", text), (0, f"added {number}\n", ""))
        self.assertEqual(
            [text for text, in sqlite3.connect(database).execute("SELECT text FROM notes")], texts
        )
        self.assertEqual(outcome(program, database, "find", "%"), (0, f"3: {texts[2]}\n", ""))
        self.assertEqual(
            outcome(program, database, "remove", "1 OR 1"), (1, "", "notes: there is no note 1 OR 1\n")
        )
        self.assertEqual(outcome(program, database, "remove", "1"), (0, "removed 1\n", ""))
        self.assertEqual(outcome(program, database, "list"), (0, f"2: {texts[1]}\n3: {texts[2]}\n", ""))
        self.assertEqual(outcome(program, database, "list", "all")[0], 2)
        self.assertEqual(outcome(program, program, "list"), (1, "", "notes: file is not a database\n"))

    def test_distance(self):
        program = built(EXAMPLES / "distance.djinn", "--link", EXAMPLES / "distance.c")
        for a, b, edits in [
            ("kitten", "sitting", 3),
            ("", "", 0),
            ("", "abc", 3),
            ("a" * 255, "b" * 255, 255),
        ]:
            self.assertEqual(outcome(program, a, b), (0, f"{edits}\n", ""))
        self.assertEqual(outcome(program, "a" * 256, "b")[0], 2)
