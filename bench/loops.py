#!/usr/bin/env python3
"""Measures the C backend's executables against their targets, with each peer in the same run.

Usage: bench/loops.py [arithmetic] [putchar] [tree] [growth] [wc] [start] [hello]. With no names, runs all.
The status is 1 if a target is missed. Times are of the CPU, except that `start` and `hello` go by the clock.
DJINNC names another djinnc than scripts/djinnc.
"""

import functools
import os
import sys
import time
from pathlib import Path

import measure
from measure import BENCH, DJINNC, EXAMPLES, ROOT, Command, cpu_seconds, in_turn, output, report

LOOPS = BENCH / "loops"
SOURCES = {
    "arithmetic": [LOOPS / "arithmetic.djinn", LOOPS / "arithmetic.c"],
    "putchar": [LOOPS / "putchar.djinn", LOOPS / "putchar.c"],
    "tree": [LOOPS / "tree.djinn", LOOPS / "tree.c"],
    "growth": [LOOPS / "growth.djinn"],
    "wc": [EXAMPLES / "wc.djinn"],
    "start": [LOOPS / "empty.djinn", LOOPS / "empty.c"],
}

built = functools.cache(measure.built)
stock_dafny = functools.cache(measure.stock_dafny)


def programs(folder: Path, name: str) -> list[Path]:
    return [built(folder, source) for source in SOURCES.get(name, [])]


def build_all(folder: Path, names: list[str]) -> None:
    for name in names:
        programs(folder, name)
    if "hello" in names:
        stock_dafny(folder)


def compare(title: str, ours: Command, peer: Command, target: float) -> bool:
    figures = in_turn(lambda: cpu_seconds(ours), lambda: cpu_seconds(peer), "{:.3f} s")
    return report(title, *figures, at_most=target)


def against_c(folder: Path, name: str, size: int, title: str, target: float) -> bool:
    ours, peer = ([str(program), str(size)] for program in programs(folder, name))
    if output(ours) != output(peer):
        sys.exit(f"{name}.djinn and {name}.c give different output")
    return compare(title, ours, peer, target)


def arithmetic(folder: Path) -> bool:
    return against_c(folder, "arithmetic", 500_000, "a loop of int arithmetic / C on long", 2.5)


def putchar(folder: Path) -> bool:
    return against_c(folder, "putchar", 50_000_000, "50,000,000 steps of putchar / C's putchar", 4)


def tree(folder: Path) -> bool:
    return against_c(folder, "tree", 500_000, "500,000 insertions in a tree / C", 1.5)


def growth(folder: Path) -> bool:
    program, = programs(folder, "growth")
    loops = [("append", "append then index", 1_000_000), ("drop", "drop the head", 1_000_000),
             ("update", "update an item", 1_000_000), ("map", "count in a map of strings", 100_000)]
    return all([compare(f"{title}, in {place}, {10 * size:,} times / {size:,}",
                        [program, name, place, str(10 * size)], [program, name, place, str(size)], 15)
                for name, title, size in loops for place in ("locals", "globals")])


def wc(folder: Path) -> bool:
    size, path, pages = 100_000_000, folder / "prose", sorted(ROOT.glob("docs/*.md"))
    # In ASCII, so that both count the same words.
    prose = b"".join(page.read_text("utf-8").encode("ascii", "ignore") for page in pages)
    path.write_bytes((prose * (size // len(prose) + 1))[:size])
    ours: Command = [*programs(folder, "wc"), path]
    peer: Command = ["env", "LC_ALL=C", "wc", path]
    if output(ours) != output(peer):
        sys.exit("wc.djinn and wc give different output")
    return compare("wc.djinn on 100 MB / LC_ALL=C wc", ours, peer, 2)


def start(folder: Path) -> bool:
    def milliseconds(program: Path) -> float:
        count, began = 200, time.monotonic()
        for _ in range(count):
            _, status = os.waitpid(os.posix_spawn(program, [str(program)], os.environ), 0)
            assert status == 0
        return (time.monotonic() - began) * 1000 / count

    ours, peer = programs(folder, "start")
    return report("start-up / an empty C program",
                  *in_turn(lambda: milliseconds(ours), lambda: milliseconds(peer), "{:.2f} ms"), at_most=2)


def hello(folder: Path) -> bool:
    (folder / "lemma.dfy").write_text("lemma Doubling(n: int) ensures n + n == 2 * n {}\n")
    ours: Command = [DJINNC, "run", EXAMPLES / "hello.djinn"]
    peer: Command = [stock_dafny(folder), "verify", "lemma.dfy"]
    return report("hello, from edit to output / stock dafny verify of one lemma",
                  *in_turn(lambda: measure.uncached_seconds(ours, folder),
                           lambda: measure.uncached_seconds(peer, folder), "{:.2f} s"), at_most=1.5)


if __name__ == "__main__":
    sys.exit(measure.run_chosen([arithmetic, putchar, tree, growth, wc, start, hello], __doc__, build_all))
