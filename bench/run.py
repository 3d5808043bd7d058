#!/usr/bin/env python3
"""Measures djinnc against its speed targets, each as a ratio to a peer in the same run.

Usage: bench/run.py [check] [length]. With no names, runs both. The status is 1 if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DJINNC = ROOT / "scripts" / "djinnc"
DAFNY_VERSION = "4.11.0"

# Ten lines with an effect's answer, a branch, a loop and a running total: what long procs are made of.
PARAGRAPH = """\
  do line{n} := read_line()
  if line{n}.Some?:
    do total := total + |line{n}.value|
  else:
    do println("no line {n}")
  do i{n} := 0
  while i{n} < |names|:
    do print(names[i{n}])
    do i{n} := i{n} + 1
  do println(show(total / {n}))
"""


def seconds(command: list[str | Path], folder: Path) -> float:
    """The time that the command takes, with an empty cache."""
    with tempfile.TemporaryDirectory(dir=folder) as cache:
        start = time.monotonic()
        subprocess.run(command, cwd=folder, env={**os.environ, "DJINN_CACHE": cache}, check=True,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        return time.monotonic() - start


def compare(title: str, ours: list[str | Path], peer: list[str | Path], folder: Path, *, pairs: int,
            target: float) -> bool:
    """Runs the two in turn, so that a drift in the machine's speed falls on both."""
    times = [(seconds(ours, folder), seconds(peer, folder)) for _ in range(pairs)]
    ratio = statistics.median(a / b for a, b in times)
    first, second = (statistics.median(column) for column in zip(*times))
    verdict = "met" if ratio <= target else "MISSED"
    print(f"{title}: {first:.2f} s / {second:.2f} s, ratio {ratio:.2f}, target {target:g}: {verdict}",
          flush=True)
    return ratio <= target


def check(folder: Path) -> bool:
    subprocess.run(["dotnet", "tool", "install", "dafny", "--version", DAFNY_VERSION, "--tool-path", "stock"],
                   cwd=folder, check=True, stdout=subprocess.DEVNULL)
    (folder / "line.dfy").write_text("const one := 1\n")
    return compare("check of hello / stock dafny resolve of one line",
                   [DJINNC, "check", ROOT / "examples" / "hello.djinn"],
                   [folder / "stock" / "dafny", "resolve", "line.dfy"], folder, pairs=9, target=1)


def verify_command(folder: Path, lines: int) -> list[str | Path]:
    path = folder / f"lines_{lines}.djinn"
    paragraphs = (PARAGRAPH.format(n=n + 1) for n in range(lines // PARAGRAPH.count("\n")))
    path.write_text("proc main():\n  do names := args()\n  do total := 0\n" + "".join(paragraphs))
    return [DJINNC, "verify", path]


def length(folder: Path) -> bool:
    results = [compare(f"verify a proc of {10 * lines} lines / one of {lines}",
                       verify_command(folder, 10 * lines), verify_command(folder, lines), folder,
                       pairs=pairs, target=15) for lines, pairs in [(30, 3), (100, 1)]]
    return all(results)


def main() -> int:
    benchmarks = {"check": check, "length": length}
    names = sys.argv[1:] or list(benchmarks)
    if not set(names) <= set(benchmarks):
        print(__doc__, file=sys.stderr)
        return 2
    subprocess.run([DJINNC, "tools"], check=True, stdout=subprocess.DEVNULL)
    with tempfile.TemporaryDirectory() as folder:
        results = [benchmarks[name](Path(folder)) for name in names]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
