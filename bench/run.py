#!/usr/bin/env python3
"""Measures djinnc against its speed targets, each as a ratio to a peer in the same run.

Usage: bench/run.py [check] [length]. With no names, runs both. The status is 1 if a target is missed.
"""

import sys
from pathlib import Path

from measure import DJINNC, EXAMPLES, Command, in_turn, report, run_chosen, stock_dafny, uncached_seconds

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


def compare(title: str, ours: Command, peer: Command, folder: Path, *, pairs: int, target: float) -> bool:
    figures = in_turn(lambda: uncached_seconds(ours, folder), lambda: uncached_seconds(peer, folder),
                      "{:.2f} s", pairs)
    return report(title, *figures, at_most=target)


def check(folder: Path) -> bool:
    (folder / "line.dfy").write_text("const one := 1\n")
    return compare("check of hello / stock dafny resolve of one line",
                   [DJINNC, "check", EXAMPLES / "hello.djinn"], [stock_dafny(folder), "resolve", "line.dfy"],
                   folder, pairs=9, target=1)


def verify_command(folder: Path, lines: int) -> Command:
    path = folder / f"lines_{lines}.djinn"
    paragraphs = (PARAGRAPH.format(n=n + 1) for n in range(lines // PARAGRAPH.count("\n")))
    path.write_text("proc main():\n  do names := args()\n  do total := 0\n" + "".join(paragraphs))
    return [DJINNC, "verify", path]


def length(folder: Path) -> bool:
    results = [compare(f"verify a proc of {10 * lines} lines / one of {lines}",
                       verify_command(folder, 10 * lines), verify_command(folder, lines), folder,
                       pairs=pairs, target=15) for lines, pairs in [(30, 3), (100, 1)]]
    return all(results)


if __name__ == "__main__":
    sys.exit(run_chosen([check, length], __doc__))
