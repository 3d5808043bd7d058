#!/usr/bin/env python3
"""Recounts the lines in the table of docs/trust.md, by the roles in docs/layers.txt.

With --check, it only fails if a figure is out of date, or if the verdict has outgrown its limits.
"""

import re
import sys
from collections import Counter

from layers import ROOT, read_layers, source_files

PAGE = ROOT / "docs" / "trust.md"
ROW = re.compile(r"(?m)^(\| `([a-z/]+)` \|.*\| )([\d,]+) \|$")
# The verdict is small besides the gate and the process runner, so running Dafny counts as part of it.
VERDICT_PROPER = ("translator/verdict/", "translator/dafny/run.", "translator/dafny/output.")
LIMITS = {"verdict": 21_000, "translator/verdict": 799}


def count() -> Counter[str]:
    roles = read_layers(ROOT)
    lines: Counter[str] = Counter()
    for file in source_files(ROOT):
        length = (ROOT / file).read_bytes().count(b"\n")
        lines[roles[str(file.parent)]] += length
        lines["translator/verdict"] += length * str(file).startswith(VERDICT_PROPER)
    return lines


def main() -> None:
    text = PAGE.read_text(encoding="utf-8")
    lines = count()
    if sys.argv[1:] == ["--check"]:
        stated = {row[2]: int(row[3].replace(",", "")) for row in ROW.finditer(text)}
        faults = [f"{PAGE} is out of date for `{name}`: run scripts/trusted_base.py" for name in lines
                  if abs(stated.get(name, 0) - lines[name]) > lines[name] // 20]
        faults += [f"`{name}` has {lines[name]:,} lines, and may have {most:,}"
                   for name, most in LIMITS.items() if lines[name] > most]
        sys.exit("\n".join(faults) or None)
    if sys.argv[1:]:
        sys.exit("Usage: scripts/trusted_base.py [--check]")
    PAGE.write_text(ROW.sub(lambda row: f"{row[1]}{lines[row[2]]:,} |", text), encoding="utf-8")


if __name__ == "__main__":
    main()
