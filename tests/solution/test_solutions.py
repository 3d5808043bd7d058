"""Solution files from first stub to last edit: `translate`, `status`, `--only`, the cache and `audit`."""

import os
import re
import unittest

import support
from cli.test_cli import DOUBLE, Project
from solution.workspace import Workspace, filled, headers_in
from stand_ins import quoted

# No equation gives the result, so the code is open.
HALF = "func half(n: nat) -> r: nat\nensures r <= n:\n  2 * r <= n < 2 * r + 2\n"
HALF_CODE = "function half(n: nat): nat\n  requires half_pre(n)\n"


def unproved(states):
    return {name: state for name, state in states.items() if state != "proved"}


def solved_half(workspace):
    """Fills the stubs of `half`, and leaves any others."""
    text = workspace.read()
    bodies = {"half": "n / 2", "half_exists": "assert half_spec(n, n / 2);",
              "half_implementation_is_correct": ""}
    return filled(text, **{name: body for name, body in bodies.items() if name in headers_in(text)})


class Stubs(unittest.TestCase):
    def test_from_stubs_to_a_proof(self):
        workspace = Workspace(HALF + DOUBLE)
        self.assertIn("p.solution.dfy: added a stub for half\n", workspace.djinnc("translate").stdout)
        stubs = workspace.read()
        states, _ = workspace.status()
        self.assertEqual(unproved(states), dict.fromkeys(headers_in(stubs), "open"))
        self.assertFalse([name for name in headers_in(stubs) if name.startswith("double")])

        workspace.write(solved_half(workspace))
        self.assertEqual(workspace.djinnc("verify").stderr, "")
        written = workspace.read()
        self.assertEqual(workspace.djinnc("translate").stdout, "p.djinn: translated to p.dafny\n")
        self.assertEqual(workspace.read(), written)

    def test_stubs_mask_no_default_and_a_body_overrides_one(self):
        workspace = Workspace(DOUBLE + "proc main():\n  ordered for i in 0..3:\n    do println(show(i))\n")
        headers = workspace.all_headers()
        self.assertLessEqual({"double", "double_ensures_1", "main_invariant", "main_rank"}, headers.keys())
        workspace.djinnc("verify")
        workspace.write(filled(workspace.read(), double="n + n + 1", main_invariant="false"))
        states, _ = workspace.status()
        self.assertLessEqual({"double_implementation_is_correct", "main_starts"}, unproved(states).keys())

    def test_a_program_whose_defaults_work_gets_no_solution_file(self):
        workspace = Workspace(DOUBLE)
        workspace.djinnc("translate")
        self.assertFalse(workspace.solution.exists())

    def test_a_reserved_name_and_a_measure_of_ones_own(self):
        workspace = Workspace("func label(n: nat) -> r: nat:\n  r = n\n")
        [header] = [text for text in workspace.all_headers().values() if text.startswith("function")]
        name = re.search(r"function (\S+)\(", header)[1]
        workspace.write(f"{header}\n  decreases n\n{{ if n < 2 then n else {name}(1) + n - 1 }}\n")
        workspace.djinnc("verify")

    def test_every_byte_of_the_file_is_kept(self):
        workspace = Workspace(DOUBLE)
        mine = "// é😀 \r\nfunction double(m: int): int /* mine */ decreases m\r\n{ m +\r\n m }  // end"
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]:
            with self.subTest(encoding):
                target = workspace.folder / "elsewhere"
                target.write_bytes(mine.encode(encoding))
                target.chmod(0o640)
                workspace.solution.unlink(missing_ok=True)
                workspace.solution.symlink_to(target.name)
                workspace.djinnc("translate", "--all")
                text = target.read_bytes().decode(encoding)
                self.assertTrue(text.startswith("// é😀 \r\n// Was: function double(m: int): int\r\n"), text)
                self.assertIn(" /* mine */ decreases m\r\n{ m +\r\n m }  // end\r\n", text)
                self.assertIn("double_exists", headers_in(text.replace("\r", "")))
                self.assertNotRegex(text, "[^\r]\n")
                self.assertTrue(workspace.solution.is_symlink())
                self.assertEqual(target.stat().st_mode & 0o777, 0o640)

    def test_force_starts_afresh_and_keeps_every_backup(self):
        workspace = Workspace(DOUBLE)
        for text in [b"first \xff {", b"second"]:
            workspace.write(text)
            result = workspace.djinnc("translate", "--force", "--all")
            self.assertIn("the old one is p.solution.dfy.bak", result.stdout)
            self.assertIn("double", headers_in(workspace.read()))
        self.assertEqual([path.read_bytes() for path in sorted(workspace.folder.glob("*.bak*"))],
                         [b"first \xff {", b"second"])
        workspace.program.write_text("func (")
        before = workspace.read()
        workspace.djinnc("translate", "--force", status=1)
        self.assertEqual(workspace.read(), before)

    def test_what_is_no_file_is_not_ignored(self):
        workspace = Workspace(DOUBLE)
        os.mkfifo(workspace.solution)
        self.assertIn("not a regular file", workspace.djinnc("verify", status=1).stderr)
        workspace.solution.unlink()
        workspace.solution.symlink_to("absent")
        self.assertIn("cannot read `p.solution.dfy`", workspace.djinnc("translate", status=1).stderr)


class Edits(unittest.TestCase):
    def test_only_what_changed_is_stale_and_no_body_is_lost(self):
        gone = "func gone(n: int) -> r: int:\n  r = n\n"
        workspace = Workspace(HALF + DOUBLE + gone)
        workspace.djinnc("translate", "--all")
        workspace.write(filled(solved_half(workspace), half_ensures_1="assert 2 * r <= n; // precious",
                               double_ensures_1="", gone="n + 0"))
        before = workspace.read()
        workspace.program.write_text("# Moved.\n" + DOUBLE + HALF.replace("r <= n:", "r <= n + 1:"))

        states, errors = workspace.status()
        self.assertEqual(unproved(states), {"half_ensures_1": "stale", "p.solution.dfy": "failed"})
        self.assertRegex(workspace.stderr, r"\n +-   ensures r <= n\n +\+   ensures r <= n \+ 1\n")
        self.assertEqual([error.file.name for error in errors], ["p.solution.dfy"] * 2)
        self.assertIn("`gone` is no obligation", errors[1].text)
        self.assertEqual(workspace.read(), before)

        self.assertIn("+   ensures r <= n + 1", workspace.djinnc("translate", "--all").stderr)
        after = iter(re.sub(r"(?m)^// (Was: |     )", "", workspace.read()).split("\n"))
        self.assertTrue(all(line in after for line in before.split("\n")))
        workspace.write(re.sub(r"(?s)function gone.*?\}", "", workspace.read()))
        workspace.djinnc("verify")

    def test_one_bad_declaration_leaves_the_others_to_be_proved(self):
        workspace = Workspace(HALF + DOUBLE + "func same(n: int) -> r: int:\n  r = n\n")
        workspace.djinnc("translate", "--all")
        text = filled(solved_half(workspace), double="Typo(n)", double_implementation_is_correct="",
                      same_exists="Unparsed();", same_is_unambiguous="Later();")
        workspace.write(text + "lemma Unparsed() {\n\t/* é */ assert 1 + ; }\nlemma Later() { // TODO\n}\n")
        states, errors = workspace.status()
        self.assertEqual({name: state for name, state in unproved(states).items() if "double_" not in name},
                         {"double": "failed", "same_exists": "failed", "same_is_unambiguous": "open",
                          "p.solution.dfy": "failed"})
        self.assertEqual(states["double_implementation_is_correct"], "open")
        lines = text.count("\n")
        self.assertIn(f"p.solution.dfy:{lines + 2}:21: error: ", workspace.stderr)
        self.assertEqual([(error.file.name, error.line) for error in errors],
                         [("p.solution.dfy", line) for line in
                          [text[:text.index("Typo")].count("\n") + 1, lines + 2, lines + 3]])

    def test_a_failed_proof_points_at_the_solution_and_the_line_that_it_misses(self):
        workspace = Workspace(HALF)
        workspace.djinnc("translate", "--all")
        workspace.write(filled(workspace.read(), half="n / 2 + 1", half_implementation_is_correct="",
                               half_exists="half_implementation_is_correct(n);"))
        states, errors = workspace.status()
        self.assertEqual(unproved(states), {"half_implementation_is_correct": "failed"})
        self.assertEqual([error.file.name for error in errors], ["p.solution.dfy"], workspace.stderr)
        self.assertRegex(errors[0].text, r"(?s)postcondition.*p\.djinn:3:\d+: note: ")
        given = {entry["name"]: entry.get("given") for entry in workspace.report["obligations"]}
        self.assertEqual((given["half_exists"], given["half"]), (["half_implementation_is_correct"], None))

    def test_a_time_out_is_reported_as_one(self):
        workspace = Workspace(DOUBLE)
        workspace.djinnc("translate", "--all")
        workspace.write(filled(workspace.read(), double_ensures_1="Cubes(1, 1, 1);") + """
lemma Cubes(a: int, b: int, c: int) requires a > 0 && b > 0 && c > 0
  ensures a * a * a + b * b * b != c * c * c {}""")
        states, errors = workspace.status(env={"DJINN_TIME_LIMIT": "2"})
        self.assertEqual(unproved(states), {"double_ensures_1": "timed out", "p.solution.dfy": "timed out"})
        self.assertIn("the proof of `Cubes` timed out", errors[0].text)


class Only(Project):
    def verified_names(self, *arguments):
        """What djinnc prints, and the declarations that Dafny's last log has."""
        log = self.folder / "log"
        self.stand_in("dotnet", f'{self.dotnet} "$@"; s=$?; cat results.json >{quoted(log)} 2>&1; exit $s')
        result = self.djinnc("verify", "p.djinn", *arguments, status=1)
        return result, set(re.findall(r'"name": ?"(\w+)', log.read_text()))

    def test_one_obligation_is_checked_alone_and_never_passes(self):
        self.write("p.djinn", HALF + DOUBLE)
        self.write("p.solution.dfy", HALF_CODE + "{ Halve(n) }\nfunction Halve(n: nat): nat { n / 2 }\n"
                                                 "lemma Unrelated() ensures false {}\n")
        result, names = self.verified_names("--only", "half")
        self.assertEqual((result.stdout, result.stderr),
                         ("p.djinn: not verified, as only a part was checked; half: proved\n", ""))
        self.assertEqual(names - {"half"}, {"Halve"})
        result, names = self.verified_names("--only=Unrelated", "--only", "double_ensures_1")
        self.assertIn("double_ensures_1: proved; Unrelated: failed", result.stdout)
        self.assertRegex(result.stderr, r"\Ap\.solution\.dfy:5:\d+: error: ")
        self.assertEqual((result.stderr.count(": error: "), names), (1, {"Unrelated", "double_ensures_1"}))
        self.assertIn("half_exists", self.djinnc("verify", "p.djinn", "--only", "halve", status=2).stderr)

    def test_it_is_no_pass_even_when_all_is_well(self):
        self.write("p.djinn", "proc main():\n  do i, j := 0, 9\n  while i < 3:\n    do i, j := i + 1, -j\n")
        result = self.djinnc("status", "p.djinn", "--only", "main_preserves", status=1)
        self.assertRegex(result.stdout, r"\Aproved +main_preserves .*\n.*not verified")
        self.assertEqual(self.cached(), [])


class Tampering(Project):
    def test_only_the_files_as_they_are_now_get_checked(self):
        self.write("p.djinn", DOUBLE)
        right, wrong = ("function double(n: int): int requires double_pre(n) { n + n%s }" % tail
                        for tail in ["", " + 1"])
        solution = self.write("p.solution.dfy", right)
        self.djinnc("translate", "p.djinn", "--all")
        self.djinnc("verify", "p.djinn")
        proofs = self.proofs_run()
        self.djinnc("verify", "p.djinn")
        self.assertEqual(self.proofs_run(), proofs)

        # Anyone can compute a seal, so an entry that others may write to is not believed.
        [entry] = self.cached()
        entry.chmod(0o666)
        self.djinnc("verify", "p.djinn")
        self.assertGreater(self.proofs_run(), proofs)

        times = solution.stat()
        solution.write_text(wrong)
        os.utime(solution, ns=(times.st_atime_ns, times.st_mtime_ns))
        for generated in self.folder.glob("p.dafny/*.dfy"):
            generated.write_text(generated.read_text().replace("2 * n", "2 * n + 1"))
        self.djinnc("verify", "p.djinn", status=1)
        self.assertEqual(self.cached(), [entry])

        solution.unlink()
        self.djinnc("translate", "p.djinn", "--all")
        self.assertFalse((self.folder / "p.dafny/solution.dfy").exists())

    def test_translate_does_not_write_over_an_edit_made_meanwhile(self):
        self.write("p.djinn", DOUBLE)
        solution = self.write("p.solution.dfy", "// Before.\n")
        self.stand_in("dotnet", f'echo "// Meanwhile." >{quoted(solution)}; exec {self.dotnet} "$@"')
        self.assertIn("has changed", self.djinnc("translate", "p.djinn", "--all", status=1).stderr)
        self.assertEqual(solution.read_text(), "// Meanwhile.\n")


class Audit(unittest.TestCase):
    def test_it_lists_all_that_is_trusted(self):
        workspace = Workspace("""include "helpers.dfy"
extern func magnitude(x: i32) -> r: i32
symbol "abs"
requires x > -2147483648
ensures r >= 0
extern proc crc32(seed: u64, data: bytes, size: u32) -> r: u64
from "libz.so.1"
ensures r < 4294967296
proc main():
  do line := read_line()
  do println("x")
""", helpers="""include "more.dfy"
// We assume nothing in a comment.
lemma {: axiom} Given() ensures 1 > 0
lemma Hasty() { assume {:axiom} 2 > 1; }
""", more='function {:extern "F"} foreign(n: int): int\n')
        workspace.write("lemma Helper() {}\n")
        report = workspace.djinnc("audit").stdout
        for line in ["helpers.dfy:3: `{:axiom}`", "helpers.dfy:3: `Given` has no body",
                     "helpers.dfy:4: `assume`",
                     "more.dfy:1: `{:extern}`", "p.djinn:2: extern func magnitude, the C function `abs`",
                     "it is pure", "checked after each call: `ensures r >= 0`", "`crc32` from libz.so.1",
                     "checked after each call: `ensures r < 4294967296`", "\n  read_line", "\n  println",
                     "p.solution.dfy, with 1 declaration\n", "Dafny      4.11.0", support.tools()["z3"]]:
            self.assertIn(line, report)
        self.assertRegex(report, r"Z3 version \d+\.\d+")
        self.assertNotRegex(report, r"helpers\.dfy:2|write_file")
