"""Runs a plain Dafny program, unverified, by the C backend and by Dafny's own C# backend."""

import json
import os
import re
import tempfile
from pathlib import Path

import support

RUN_SECONDS = 120


def _checked(command, folder, seconds=300):
    result = support.execute(command, cwd=folder, timeout=seconds)
    if result.returncode != 0:
        raise AssertionError(f"{command} failed:\n{result.stdout[-3000:]}{result.stderr[-3000:]}")
    return result.stdout


def _folder_with(text):
    folder = Path(tempfile.mkdtemp())
    (folder / "program.dfy").write_text(text, encoding="utf-8")
    return folder


def export(text):
    """A new folder that holds the program's program.tree."""
    folder = _folder_with(text)
    (folder / "export.dll").symlink_to(Path(support.tools()["dafny"]).with_name("DjinnExport.dll"))
    _checked([support.DAFNY, "resolve", "--allow-warnings", "--plugin=export.dll", "program.dfy"], folder)
    return folder


def compile_tree(folder):
    """Makes `program` in the folder. The status is 1 if the backend refuses."""
    cache = (support.BUILD / "CMakeCache.txt").read_text()
    compiler = re.search("^CMAKE_C_COMPILER:\\w+=(.*)$", cache, re.MULTILINE).group(1)
    return support.execute([support.BUILD / "tests" / "compile_tree", folder / "program.tree", folder,
                            support.BUILD / "libdjinn_runtime.a", compiler])


def build_with_c(text):
    folder = export(text)
    result = compile_tree(folder)
    if result.returncode != 0:
        raise AssertionError(f"the C backend failed with status {result.returncode}:\n{result.stderr}")
    return folder / "program"


def run_with_c(text):
    return _checked([build_with_c(text)], None, RUN_SECONDS)


def _newest(dotnet, option, prefix=""):
    lines = re.findall(f"^{prefix}(\\S+) \\[(.*)\\]$", _checked([dotnet, option], None), re.MULTILINE)
    return Path(lines[-1][1]) / lines[-1][0]


def run_with_csharp(text, prepared=False):
    """With `prepared`, djinnc's plugin goes first, as in the dotnet backend."""
    folder, tools = _folder_with(text), support.tools()
    dotnet = tools["dotnet"]
    framework = _newest(dotnet, "--list-runtimes", "Microsoft.NETCore.App ")
    os.symlink(framework, folder / "framework")
    os.symlink(Path(tools["dafny"]).with_name("DafnyRuntime.dll"), folder / "DafnyRuntime.dll")
    os.symlink(Path(tools["dafny"]).with_name("DjinnPlugin.dll"), folder / "plugin.dll")
    _checked([support.DAFNY, "translate", "cs", "--no-verify", "--allow-warnings", "program.dfy",
              *["--plugin=plugin.dll"] * prepared], folder)
    assemblies = ["netstandard", "System.Private.CoreLib", "System.Runtime", "System.Runtime.Numerics",
                  "System.Collections", "System.Collections.Immutable", "System.Console", "System.Linq"]
    _checked([dotnet, _newest(dotnet, "--list-sdks") / "Roslyn" / "bincore" / "csc.dll", "-nologo", "-warn:0",
              "-out:oracle.dll", "program.cs", "-reference:DafnyRuntime.dll",
              *(f"-reference:framework/{name}.dll" for name in assemblies)], folder)
    settings = {"framework": {"name": "Microsoft.NETCore.App", "version": framework.name},
                "configProperties": {"System.Globalization.Invariant": True}}
    (folder / "oracle.runtimeconfig.json").write_text(json.dumps({"runtimeOptions": settings}))
    return _checked([dotnet, "oracle.dll"], folder, RUN_SECONDS)
