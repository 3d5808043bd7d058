#!/usr/bin/env python3
"""Measures Sudoku, LZ77 and Imp on both backends, against plain C with the same algorithms.

Usage: bench/paper.py [sudoku] [lz77] [imp]. With no names, runs all. The status is 1 if a target is missed,
or if two programs give different output. DJINNC names a djinnc to use in place of scripts/djinnc. Needs
Debian's qqwing.
"""

import itertools
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DJINNC = os.environ.get("DJINNC") or ROOT / "scripts" / "djinnc"
TOP95 = ROOT.parent / "shared" / "data" / "sudoku-top95.txt"
Command = list[str | Path]
ROUNDS = 5


def built(folder: Path, name: str, *libraries: str) -> tuple[Path, Path, Path]:
    """The example on the C backend, the same on the dotnet backend, and its peer."""
    ours, dotnet, peer = (folder / f"{name}_{kind}" for kind in ("c", "dotnet", "peer"))
    source = ROOT / "examples" / f"{name}.djinn"
    commands: list[Command] = [[DJINNC, "build", source, "--backend", "c", "-o", ours],
                               [DJINNC, "build", source, "--backend", "dotnet", "-o", dotnet],
                               ["cc", "-O2", ROOT / "bench" / "paper" / f"{name}.c", "-o", peer, *libraries]]
    for command in commands:
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return ours, dotnet, peer


def timed(command: Command, given: bytes) -> tuple[float, bytes]:
    """Seconds of CPU, in the program and in the kernel, and the output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run(command, input=given, check=True, stdout=subprocess.PIPE, timeout=300)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result.stdout


def compare(title: str, ours: Command, peer: Command, given: bytes = b"", *, at_most: float = 0,
            rounds: int = ROUNDS) -> bool:
    """Reports the medians, and the median ratio. Taking turns lets a drift in speed fall on both."""
    pairs = []
    for _ in range(rounds):
        (mine, output), (theirs, expected) = timed(ours, given), timed(peer, given)
        if output != expected:
            print(f"{title}: THE OUTPUTS DIFFER", flush=True)
            return False
        pairs.append((mine, theirs))
    figures = " / ".join(f"{statistics.median(column):.3f} s" for column in zip(*pairs))
    ratio = statistics.median(a / b for a, b in pairs)
    is_met = not at_most or ratio <= at_most
    verdict = f" against a target of {at_most:g}: {'met' if is_met else 'MISSED'}" if at_most else ""
    print(f"{title}: {figures}; {ratio:.2f}{verdict}", flush=True)
    return is_met


def puzzles() -> tuple[str, bytes]:
    """Each has one solution, so qqwing must print the same."""
    if TOP95.exists():
        return "top95", TOP95.read_bytes()
    command = ["qqwing", "--generate", "95", "--difficulty", "expert", "--one-line"]
    return "95 generated puzzles", subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def sudoku(folder: Path) -> bool:
    ours, dotnet, peer = built(folder, "sudoku")
    name, once = puzzles()
    title, many = f"sudoku, {name} 20 times", once * 20
    qqwing: Command = ["qqwing", "--solve", "--one-line"]
    return all([compare(f"sudoku, {name}, C backend / qqwing", [ours], qqwing, once, at_most=1),
                compare(f"{title}, C backend / qqwing", [ours], qqwing, many, at_most=1),
                compare(f"{title}, C backend / plain C", [ours], [peer], many, at_most=3),
                compare(f"{title}, dotnet / plain C", [dotnet], [peer], many, rounds=1)])


def prose(size: int) -> bytes:
    """Sentences of made-up words, whose letters and frequencies are roughly those of English."""
    chance = random.Random(1)
    letters = "etaoinshrdlcumwfgypbvkjxqz"
    shares = [127, 91, 82, 75, 70, 67, 63, 61, 60, 43, 40, 28, 28,
              24, 24, 22, 20, 20, 19, 15, 10, 8, 2, 2, 1, 1]
    ranks = range(1, 20_001)
    words = ["".join(chance.choices(letters, shares, k=chance.randint(2, 3 + rank.bit_length() // 2)))
             for rank in ranks]
    zipf = list(itertools.accumulate(1 / rank for rank in ranks))
    text = bytearray()
    while len(text) < size:
        sentence = " ".join(chance.choices(words, cum_weights=zipf, k=chance.randint(4, 20)))
        text += (sentence.capitalize() + chance.choice([". ", ". ", "? ", ".\n"])).encode()
    return bytes(text[:size])


def lz77(folder: Path) -> bool:
    ours, dotnet, peer = built(folder, "lz77")
    text = prose(4_000_000)
    results = [compare("lz77, 4 MB, C backend / plain C", [ours], [peer], text, at_most=3),
               compare("lz77, 4 MB, dotnet / plain C", [dotnet], [peer], text, rounds=1)]
    packed = timed([ours], text)[1]
    for name, program in ("C backend", ours), ("dotnet", dotnet):
        seconds, output = timed([program, "-d"], packed)
        results.append(output == text)
        print(f"lz77 -d, {len(packed):,} bytes, {name}: {seconds:.3f} s{'' if results[-1] else '; WRONG'}")
    return all(results)


def imp(folder: Path) -> bool:
    ours, dotnet, peer = built(folder, "imp")
    # A round takes 12,158 steps.
    long, short = ([str(ROOT / "examples" / "primes.imp"), str(10 ** 10), "1000", str(-(-steps // 12_158))]
                   for steps in (10 ** 9, 2 * 10 ** 7))
    return all([
        compare("imp, 10^9 steps, C backend / plain C", [ours, *long], [peer, *long], at_most=3, rounds=3),
        compare("imp, 2 * 10^7 steps, dotnet / plain C", [dotnet, *short], [peer, *short], rounds=1)])


def main() -> int:
    benchmarks = {"sudoku": sudoku, "lz77": lz77, "imp": imp}
    names = sys.argv[1:] or list(benchmarks)
    if not set(names) <= set(benchmarks):
        print(__doc__, file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as folder:
        results = [benchmarks[name](Path(folder)) for name in names]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
