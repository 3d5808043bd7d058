#!/usr/bin/env python3
"""Measures Sudoku, LZ77 and Imp on both backends, against plain C with the same algorithms.

Usage: bench/paper.py [--puzzles FILE] [sudoku] [lz77] [imp]. With no names, runs all. FILE has a Sudoku with
one solution on each line; without it, qqwing generates 95. The status is 1 if a target is missed, or if two
programs give different output. DJINNC names a djinnc to use in place of scripts/djinnc. Needs Debian's
qqwing.
"""

import argparse
import itertools
import random
import sys
from pathlib import Path
from typing import BinaryIO

from measure import BENCH, EXAMPLES, ROUNDS, Command, built, in_turn, output, report, run_chosen, timed


def contestants(folder: Path, name: str) -> tuple[Path, Path, Path]:
    """The example on the C backend, the same on the dotnet backend, and its peer."""
    source = EXAMPLES / f"{name}.djinn"
    return (built(folder, source, "--backend", "c"), built(folder, source, "--backend", "dotnet"),
            built(folder, BENCH / "paper" / f"{name}.c"))


def compare(title: str, ours: Command, peer: Command, given: bytes = b"", *, at_most: float = 0,
            rounds: int = ROUNDS) -> bool:
    outputs = set()

    def seconds(command: Command) -> float:
        taken, said = timed(command, given)
        outputs.add(said)
        return taken

    figures = in_turn(lambda: seconds(ours), lambda: seconds(peer), "{:.3f} s", rounds)
    if len(outputs) > 1:
        print(f"{title}: THE OUTPUTS DIFFER", flush=True)
        return False
    return report(title, *figures, at_most=at_most)


def puzzles(file: BinaryIO | None) -> tuple[str, bytes]:
    """Each has one solution, so qqwing must print the same."""
    if file:
        return Path(file.name).stem, file.read()
    command = ["qqwing", "--generate", "95", "--difficulty", "expert", "--one-line"]
    return "95 generated puzzles", output(command)


def solve(folder: Path, name: str, once: bytes) -> bool:
    ours, dotnet, peer = contestants(folder, "sudoku")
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
    ours, dotnet, peer = contestants(folder, "lz77")
    text = prose(4_000_000)
    results = [compare("lz77, 4 MB, C backend / plain C", [ours], [peer], text, at_most=3),
               compare("lz77, 4 MB, dotnet / plain C", [dotnet], [peer], text, rounds=1)]
    packed = timed([ours], text)[1]
    for name, program in ("C backend", ours), ("dotnet", dotnet):
        seconds, unpacked = timed([program, "-d"], packed)
        results.append(unpacked == text)
        print(f"lz77 -d, {len(packed):,} bytes, {name}: {seconds:.3f} s{'' if results[-1] else '; WRONG'}")
    return all(results)


def imp(folder: Path) -> bool:
    ours, dotnet, peer = contestants(folder, "imp")
    # A round takes 12,158 steps.
    long, short = ([str(EXAMPLES / "primes.imp"), str(10 ** 10), "1000", str(-(-steps // 12_158))]
                   for steps in (10 ** 9, 2 * 10 ** 7))
    return all([
        compare("imp, 10^9 steps, C backend / plain C", [ours, *long], [peer, *long], at_most=3, rounds=3),
        compare("imp, 2 * 10^7 steps, dotnet / plain C", [dotnet, *short], [peer, *short], rounds=1)])


def main() -> int:
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--puzzles", type=argparse.FileType("rb"), metavar="FILE")
    options, names = parser.parse_known_args()

    def sudoku(folder: Path) -> bool:
        return solve(folder, *puzzles(options.puzzles))

    return run_chosen([sudoku, lz77, imp], __doc__, names=names)


if __name__ == "__main__":
    sys.exit(main())
