"""Smoke tests of the dotnet backend, which is frozen. No other test runs NativeAOT.

They build runtime/effects.djinn, foreign/calls.djinn, and smoke.djinn twice at once. The plugin's searches
and conversions are also in test_backend.py, which runs Dafny's C# without NativeAOT.
"""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from backend import runners, test_foreign
from runtime import test_native
from runtime.effect_script import PATIENCE, wait_for
from solution.workspace import Workspace
from support import DJINNC, djinnc, execute, native, tools


def assert_each_replays_the_other(test, other, *arguments, **options):
    for recorder, replayer in [(test.program, other), (other, test.program)]:
        folder = Path(tempfile.mkdtemp())
        with test.subTest(arguments, recorder=recorder):
            first = execute([recorder, *arguments], cwd=folder, env={"DJINN_RECORD": "run"}, **options)
            again = execute([replayer], cwd=folder, env={"DJINN_REPLAY": "run"})
            test.assertTrue(first.stdout, first.stderr)
            test.assertEqual((again.returncode, again.stdout, again.stderr),
                             (first.returncode, first.stdout, first.stderr))


class Effects(test_native.Native):
    """Each kind of value that crosses to an effect, each status, and the limits."""

    backend = "dotnet"
    too_long = "cannot go on: .*1000000000000"

    def test_recordings_are_those_of_the_c_backend(self):
        other = native(test_native.PROGRAM)
        for arguments in "files f", "network 0", "surroundings ü", "converse 0", "exit 7":
            assert_each_replays_the_other(self, other, *arguments.split(), input="héllo\r\n")


class Externs(test_foreign.Calls):
    """Each kind of value that crosses to C, and tasks."""

    backend = "dotnet"

    def test_recordings_are_those_of_the_c_backend(self):
        for mode in "widths", "blocking":
            assert_each_replays_the_other(self, test_foreign.calls("c"), mode, input="late")


class FirstBuild(unittest.TestCase):
    time_limit = 900

    def test_first_builds_at_once_under_awkward_paths_after_an_interrupted_download(self):
        folder = Path(tempfile.mkdtemp()) / "é a;b%$(x)@,=#'\"*"
        own_tools = folder / "tools"
        own_tools.mkdir(parents=True)
        dafny = Path(tools()["dafny"]).parent
        (own_tools / dafny.name).symlink_to(dafny)
        for name in "smoke.djinn", "smoke.dfy":
            shutil.copy(Path(__file__).with_name(name), folder)
        environment = {"DJINN_TOOLS": str(own_tools), "DJINN_CACHE": str(folder / "cache"),
                       "TMPDIR": str(folder)}

        def start(name):
            return subprocess.Popen([DJINNC, "build", folder / "smoke.djinn", "-o", folder / name,
                                     "--backend", "dotnet"],
                                    env={**os.environ, **environment}, stdin=subprocess.DEVNULL,
                                    stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

        verified = djinnc("verify", folder / "smoke.djinn", env=environment)
        self.assertEqual(verified.returncode, 0, verified.stderr)
        with start("never") as interrupted:
            wait_for(lambda: any(own_tools.glob("nativeaot*/packages")) or interrupted.poll() is not None)
            interrupted.kill()
        builds = {name: start(name) for name in ("one", "two")}
        said = "".join(build.communicate()[0] for build in builds.values())
        self.assertEqual([build.returncode for build in builds.values()], [0, 0], said)
        self.assertEqual(said.count("installing NativeAOT"), 1, said)
        wanted = f'"\\{{0}}$é\nno no yes yes yes ok {2 ** 64}\n'
        self.assertEqual([execute([folder / name], timeout=PATIENCE).stdout for name in builds], [wanted] * 2)
        self.assertEqual(len(list(own_tools.iterdir())), 2)


class WithoutNativeAot(unittest.TestCase):
    def test_what_only_the_dotnet_backend_compiles(self):
        found = runners.run_with_csharp("""
            trait Shape { predicate Has(n: int) }
            class Square extends Shape {
              constructor() {}
              predicate Has(n: int) { exists i :: 0 <= i < n && i == 4 / n }
            }
            class Dot extends Shape { constructor() {} predicate Has(n: int) { false } }
            method Main() {
              var a := new Square();
              var b := new Dot();
              var shapes: set<Shape>, items, none := {a, b}, new int[3](i => i), 0;
              forall i | 0 <= i < none && i < 1 / none { items[i] := 7; }
              forall i | 0 <= i < 3 && i != 1 { items[i] := 9; }
              print |set s: Square | s in shapes|, " ", exists s | s in shapes :: s.Has(none), " ", items[..];
              print " ", |set s | s <= {1, 2, 3} && |s| == 2|;
            }""", prepared=True)
        self.assertEqual(found, "1 false [9, 1, 9] 3")

    def test_what_dafnys_own_backend_gets_wrong_is_not_built(self):
        header = "function two(n: int): int requires two_pre(n)"
        for code, what, c_status in [
                ("{ 2 } by method { var keys := set i | i in [0, 1] :: G(i);\n"
                 "assert keys == {G(0), G(1)}; return |keys|; } datatype G = G(ghost n: int)",
                 "which has no equality", 1),
                ("{ var a: bv64 := 1; if (a ^ a).RotateLeft(1) == 0 then 2 else 2 }", "the rotation of", 0)]:
            workspace = Workspace(
                'func two(n: int) -> r: int: r = 2\nproc main(): do println(show(two(1)))\n'
            )
            workspace.write(header + code)
            self.assertIn(what, workspace.djinnc("build", "--backend=dotnet", status=1).stderr)
            self.assertNotIn("dotnet", workspace.djinnc("build", status=c_status).stderr)

    def test_a_refusal_by_the_c_backend_does_not_hide_a_fault_of_dafnys(self):
        start = "class Box {} datatype G = G(ghost n: int) method Main() { var box := new Box; Rest(1); }"
        for rest, fault in [
                ("method Rest(a: bv8) { print (a ^ a).RotateLeft(1); }", "the rotation of"),
                ("method Rest(a: int) { print Count(G(a)); } "
                 "function Count<T>(x: T): int { |set i | 0 <= i < 2 :: x| }", "a set of `T`")]:
            lines = (runners.export(start + rest) / "program.tree").read_text().splitlines()
            self.assertRegex(lines[0], "^refused the class `Box`")
            self.assertRegex(lines[1], f"^dotnet {fault}")
