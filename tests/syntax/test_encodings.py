"""Reading source: encodings, odd paths, includes, the stated limits, and how diagnostics are shown.

Most programs here end with a known syntax error. That it is the only error shows that the rest was read,
at no cost of running Dafny.
"""

import os
import pty
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import DJINNC, ROOT, djinnc

LIMITS = {
    name: int(value)
    for name, value in re.findall(r"LIMIT_(\w+) = (\d+),", (ROOT / "translator/syntax/limits.h").read_text())
}
PROGRAM = '''# Grüße, 世界
const BANNER := @"two
lines"

proc main():
  if |BANNER| > 0:
    do println("é 😀 " + BANNER)
'''
SLIP = "const last := a and b\n"
SLIP_MESSAGE = "write `&&` for `and`"


def spellings(text):
    """The same text as different editors save it."""
    crlf = text.replace("\n", "\r\n")
    return {
        "UTF-8 with a mark": text.encode("utf-8-sig"),
        "CRLF": crlf.encode(),
        "CR": text.replace("\n", "\r").encode(),
        "no final newline": text.rstrip("\n").encode(),
        "UTF-16 LE with a mark and CRLF": ("\ufeff" + crlf).encode("utf-16-le"),
        "UTF-16 BE with a mark": ("\ufeff" + text).encode("utf-16-be"),
        "UTF-16 LE": text.encode("utf-16-le"),
        "UTF-16 BE": text.encode("utf-16-be"),
    }


class SourceTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def refusal(self, name="p.djinn"):
        result = djinnc("check", name, cwd=self.folder)
        self.assertEqual((result.returncode, result.stdout), (1, ""), result.stderr[:2000])
        return result.stderr

    def complaint(self, contents):
        self.write("p.djinn", contents)
        return self.refusal()

    def assert_errors(self, output, *expected):
        errors = [line for line in output.split("\n") if re.match(r"(\S.*:\d+:\d+|djinnc): error: ", line)]
        self.assertEqual(len(errors), len(expected), output[:2000])
        for error, part in zip(errors, expected):
            self.assertIn(part, error)


class Encodings(SourceTest):
    def test_positions_and_excerpts_are_the_same_in_every_encoding(self):
        text = PROGRAM + 'const last := "é😀" and b\n'
        plain = self.complaint(text)
        self.assert_errors(plain, "p.djinn:8:20: error: " + SLIP_MESSAGE)
        for name, contents in spellings(text).items():
            with self.subTest(name):
                self.assertEqual(self.complaint(contents), plain)

    def test_every_encoding_gives_the_same_literals(self):
        # An include's path is a literal that comes back in a message.
        for name, contents in spellings('include @"é😀\n世.djinn"\n').items():
            with self.subTest(name):
                self.assertIn("cannot include `é😀\n    世.djinn`", self.complaint(contents))

    def test_program_and_dafny_file_in_utf16_with_tabs_are_accepted(self):
        self.write("helper.dfy", "// é\r\nfunction one(): int { 1 }".encode("utf-16"))
        text = 'include "helper.dfy"\n' + PROGRAM.replace("  ", "\t").replace("> 0", "> one()")
        result = djinnc("check", self.write("p.djinn", text.replace("\n", "\r\n").encode("utf-16")))
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_other_encodings_are_named(self):
        for contents, message in [
            ('\nconst s := "é"\n'.encode("latin-1"), "2:13: error: this file is not valid UTF-8"),
            ("# “quoted”\n".encode("cp1252"), "the byte 0x93 suggests another encoding"),
            ("# 世界\n".encode("shift_jis"), "not valid UTF-8"),
            (b"# \xc0\xaf overlong\n", "not valid UTF-8"),
            (b"# \xed\xa0\x80 surrogate\n", "not valid UTF-8"),
            (b"# cut \xe2\x82", "not valid UTF-8"),
            (PROGRAM.encode("utf-32"), "UTF-32"),
            (PROGRAM.encode("utf-32-le"), "UTF-32"),
            (PROGRAM.encode("utf-32-be"), "UTF-32"),
            (PROGRAM.encode("utf-16")[:-1], "not valid UTF-16"),
            ("# \ud83d alone\n".encode("utf-16", "surrogatepass"), "not valid UTF-16"),
            (b"const a := 1\n# \0\n", "2:3: error: this file holds a NUL byte"),
            (b"#\0 stray\n", "NUL byte"),
            (b"\x7fELF\2\1\1\0\0\0", "NUL byte"),
        ]:
            with self.subTest(contents=contents[:24]):
                self.assert_errors(self.complaint(contents), message)

    def test_bidirectional_controls_are_refused_anywhere_and_never_echoed(self):
        for text in ["# \u202e comment\n", 'const s := "\u2066"\n', "const \u202a a := 1\n"]:
            with self.subTest(text=text):
                output = self.complaint(text)
                self.assert_errors(output, "bidirectional control")
                self.assertTrue(output.isascii(), output)

    def test_bad_encoding_is_reported_in_the_included_file(self):
        self.write("helper.dfy", "\n// é\n".encode("latin-1"))
        self.assert_errors(self.complaint('include "helper.dfy"\n'), "helper.dfy:2:4: error: this file")


class Paths(SourceTest):
    def test_odd_path_is_accepted(self):
        self.write("mes données/l'aide (1).djinn", "const one := 1\n")
        text = "include \"l'aide (1).djinn\"\nconst two := one\n"
        path = self.write('mes données/100% $sûr; "à".djinn', text)
        result = djinnc("check", path)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_unreadable_main_file(self):
        (self.folder / "folder.djinn").mkdir()
        os.mkfifo(self.folder / "pipe.djinn")
        for name, reason in [("absent", "No such file"), ("folder", "directory"), ("pipe", "not a regular")]:
            with self.subTest(name):
                result = djinnc("check", name + ".djinn", cwd=self.folder)
                self.assertIn(result.returncode, (1, 2))
                self.assertRegex(result.stderr, f"^djinnc: error: .*{name}.djinn.*{reason}")

    def test_includes_are_relative_to_their_file_and_read_once(self):
        self.write("lib/a.djinn", 'include "deep/b.djinn"\ninclude "../p.djinn"\n')
        target = self.write("lib/deep/b.djinn", 'include "../a.djinn"\ninclude "b.djinn"\n' + SLIP)
        (self.folder / "soft.djinn").symlink_to(target)
        os.link(target, self.folder / "hard.djinn")
        paths = ["lib/a.djinn", "lib/deep/b.djinn", "./lib//a.djinn", "soft.djinn", "hard.djinn", target]
        output = self.complaint("".join(f'include "{path}"\n' for path in paths))
        self.assert_errors(output, "lib/deep/b.djinn:3:17: error: " + SLIP_MESSAGE)

    def test_failed_includes_are_reported_at_their_lines(self):
        (self.folder / "folder.djinn").mkdir()
        os.mkfifo(self.folder / "pipe.djinn")
        (self.folder / "loop.djinn").symlink_to("loop.djinn")
        self.write("lib/outer.dfy", 'include "inner.dfy"\n')
        self.write("lib/inner.dfy", 'include "outer.dfy"\ninclude "absent.dfy"\ninclude "../p.djinn"\n')
        paths = ["folder.djinn", "pipe.djinn", "loop.djinn", "lib/outer.dfy"]
        self.assert_errors(
            self.complaint("".join(f'include "{path}"\n' for path in paths)),
            "p.djinn:1:1: error: cannot include `folder.djinn`: it is a directory",
            "p.djinn:2:1: error: cannot include `pipe.djinn`: it is not a regular file",
            "p.djinn:3:1: error: cannot include `loop.djinn`",
            "lib/inner.dfy:2:1: error: cannot include `lib/absent.dfy`: No such file",
            "lib/inner.dfy:3:1: error: cannot include `lib/../p.djinn`: a `.dfy` file can include only",
        )

    def test_another_file_can_declare_what_looks_like_python(self):
        self.write("verdict.djinn", "datatype Verdict = True\n")
        self.write("count.dfy", "function range(n: nat): seq<int> { [] }\n")
        text = 'include "verdict.djinn"\ninclude "count.dfy"\nconst a := (True, range(2), False)\n'
        self.assert_errors(self.complaint(text), "write `false`")


def nested_blocks(depth):
    return "proc p():\n" + "".join(" " * i + "if true:\n" for i in range(1, depth)) + " " * depth + "return\n"


class Limits(SourceTest):
    # For each limit, programs that reach a given depth.
    SHAPES = {
        "EXPRESSION_DEPTH": {
            "parentheses": lambda n: "const c := " + "(" * (n - 1) + "1" + ")" * (n - 1),
            "displays": lambda n: "const c := " + "[" * (n - 1) + "1" + "]" * (n - 1),
            "calls": lambda n: "const c := " + "f(" * (n - 1) + "1" + ")" * (n - 1),
            "sum": lambda n: "const c := " + " + ".join(["1"] * n),
            "sum of two parts": lambda n: "const c := (1" + " + 1" * (n // 2) + ")" + " * 1" * ((n - 1) // 2),
            "implications": lambda n: "const c := " + " => ".join(["a"] * n),
            "comparisons": lambda n: "const c := " + " < ".join(["a"] * n),
            "negations": lambda n: "const c := " + "!" * (n - 1) + "a",
            "fields": lambda n: "const c := a" + ".b" * (n - 1),
            "conversions": lambda n: "const c := a" + " as int" * (n - 1),
            "choices": lambda n: "const c := " + "if a then 1 else " * (n - 1) + "0",
            "lets": lambda n: "const c := " + "var a := 1; " * (n - 1) + "0",
            "binders": lambda n: "const c := forall " + ", ".join(["a | b"] * (n - 1)) + " :: b",
        },
        "BLOCK_DEPTH": {
            "blocks on one line": lambda n: "proc p(): " + "if a: " * (n - 1) + "return",
            "else if": lambda n: "proc p():\n if a: return\n" + " else if a: return\n" * (n - 2),
        },
        "TYPE_DEPTH": {
            "collections": lambda n: "type T = " + "seq<" * (n - 1) + "int" + ">" * (n - 1),
            "arrows": lambda n: "type T = " + " -> ".join(["int"] * n),
            "patterns": lambda n: "const c := match a case " + "A(" * (n - 1) + "b" + ")" * (n - 1) + " => 1",
        },
    }

    def test_nesting_is_accepted_up_to_each_limit_and_no_further(self):
        for limit, shapes in self.SHAPES.items():
            message = f"nested too deeply: the limit is {LIMITS[limit]}"
            for name, shape in shapes.items():
                with self.subTest(name):
                    self.assert_errors(self.complaint(f"{shape(LIMITS[limit])}\n{SLIP}"), SLIP_MESSAGE)
                    for depth in (LIMITS[limit] + 1, 50_000):
                        self.assert_errors(self.complaint(f"{shape(depth)}\n{SLIP}"), message, SLIP_MESSAGE)

    def test_indented_blocks(self):
        limit = LIMITS["BLOCK_DEPTH"]
        self.assert_errors(self.complaint(nested_blocks(limit) + SLIP), SLIP_MESSAGE)
        for depth in (limit + 1, 2500):
            self.assert_errors(self.complaint(nested_blocks(depth) + SLIP), "nested too deeply", SLIP_MESSAGE)

    def test_brackets_that_are_never_closed(self):
        self.assert_errors(self.complaint("const c := " + "([{" * 50_000), "this `(` is never closed")

    def test_long_flat_programs_meet_no_limit(self):
        table = "const table := [" + "1, " * 20_000 + "]\n"
        steps = "proc p():\n" + "  do grid[i][j + 1] := 1\n" * 10_000
        self.assert_errors(self.complaint(table + steps + SLIP), SLIP_MESSAGE)

    def test_assignment_that_doubles_with_each_target(self):
        text = "proc p():\n  do " + ", ".join(["a[0][0]"] * 40) + " := " + ", ".join(["1"] * 40) + "\n"
        self.assert_errors(self.complaint(text), f"the limit is {LIMITS['COPIED_NODES']} terms")

    def test_file_size(self):
        full = SLIP.ljust(LIMITS["FILE_MEBIBYTES"] * 1024 * 1024, "#")
        self.assert_errors(self.complaint(full), SLIP_MESSAGE)
        self.assert_errors(self.complaint(full + "#"), f"the limit is {LIMITS['FILE_MEBIBYTES']} MiB")

    def test_include_count(self):
        limit = LIMITS["INCLUDES"]
        for i in range(limit):
            self.write(f"{i}.djinn", f'include "{i + 1}.djinn"\n')
        self.write(f"{limit}.djinn", SLIP)
        self.assert_errors(self.refusal("0.djinn"), SLIP_MESSAGE)
        self.assert_errors(self.complaint('include "0.djinn"\n'), f"included files: the limit is {limit}")


class Display(SourceTest):
    def test_caret_stands_under_the_span_after_tabs_and_wide_characters(self):
        self.assertEqual(
            self.complaint('proc p():\n\tdo s := "世界e\u0301" and b\n'),
            f"p.djinn:2:17: error: {SLIP_MESSAGE}\n"
            '    2 |     do s := "世界e\u0301" and b\n'
            '      |                     ^~~\n',
        )

    def test_note_names_the_opener(self):
        self.assertEqual(
            self.complaint("const c := [1,\n  2)\n"),
            "p.djinn:2:4: error: expected `]`, but found `)`\n"
            "    2 |   2)\n"
            "      |    ^\n"
            "p.djinn:1:12: note: to close this `[`\n"
            "    1 | const c := [1,\n"
            "      |            ^\n",
        )

    def test_long_line_is_cut_around_the_caret(self):
        filler = '"' + "x" * 100_000 + '"'
        _, excerpt, marks = self.complaint(f"const c := {filler} and {filler}\n").splitlines()
        self.assertRegex(excerpt, r'^    1 \| \.\.\.x{50,100}" and "x{20,100}\.\.\.$')
        self.assertEqual(marks.index("^~~"), excerpt.index("and"))

    def test_control_characters_are_spelled_out(self):
        self.write("a\x1b[2J\n.djinn", 'include "\x07\x9b.djinn" # \x1b[31m\x7f\n')
        output = self.refusal("a\x1b[2J\n.djinn")
        self.assert_errors(output, "a<U+001B>[2J<U+000A>.djinn:1:1: error: cannot include `<U+0007><U+009B>.")
        self.assertTrue(output.replace("\n", "").isprintable(), repr(output))

    def test_errors_come_in_order_and_a_flood_is_cut_short(self):
        output = self.complaint("const c := True\n" + SLIP * 50 + "// late\n" + SLIP * 50_000)
        lines = [int(line) for line in re.findall(r"^p\.djinn:(\d+):", output, re.MULTILINE)]
        self.assertEqual(lines, sorted(lines))
        self.assertEqual(len(lines), 100)
        self.assertTrue(output.endswith("djinnc: note: 49952 more not shown\n"), output[-200:])

    def on_terminal(self, **settings):
        reader, writer = pty.openpty()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **settings}
        command = [DJINNC, "check", self.write("p.djinn", SLIP)]
        subprocess.run(command, stderr=writer, env=environment, timeout=60, check=False)
        os.write(writer, b"END")
        output = b""
        while not output.endswith(b"END"):
            output += os.read(reader, 4096)
        self.assertIn(SLIP_MESSAGE.encode(), output)
        return output

    def test_colour_only_on_a_terminal_that_wants_it(self):
        self.assertIn(b"\x1b[1;31merror", self.on_terminal())
        self.assertNotIn(b"\x1b[1", self.on_terminal(NO_COLOR="1"))
        self.assertNotIn(b"\x1b[1", self.on_terminal(TERM="dumb"))
        self.assertNotIn("\x1b", self.complaint(SLIP))


if __name__ == "__main__":
    unittest.main()
