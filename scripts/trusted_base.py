#!/usr/bin/env python3
"""Recounts the lines in the tables of docs/trust.md. With --check, only fails if they are out of date.

A row names its files by how their paths start. A file belongs to the longest match, and must have one.
"""

import re
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "trust.md"
FOLDERS = ["translator", "drivers", "io", "runtime"]
ROW = re.compile(r"(?m)^\| ([^|]+) \| ([^|]*) \| (yes|no) \| ([\d,]+) \|$")
TOTAL = "All that is trusted"


def count(rows: list[re.Match[str]]) -> Counter[str]:
    prefixes = {prefix: row[1] for row in rows for prefix in re.findall(r"`([^`]+)`", row[2])}
    lines: Counter[str] = Counter()
    for path in filter(Path.is_file, (path for folder in FOLDERS for path in (ROOT / folder).rglob("[!.]*"))):
        name = path.relative_to(ROOT).as_posix()
        matching = [prefix for prefix in prefixes if name.removeprefix("translator/").startswith(prefix)]
        if not matching:
            sys.exit(f"{PAGE} does not say whether {name} is trusted")
        lines[prefixes[max(matching, key=len)]] += path.read_bytes().count(b"\n")
    lines[TOTAL] = sum(lines[row[1]] for row in rows if row[3] == "yes")
    return lines


def main() -> None:
    text = PAGE.read_text(encoding="utf-8")
    rows = list(ROW.finditer(text))
    lines = count(rows)
    if sys.argv[1:] == ["--check"]:
        wrong = [row[1] for row in rows
                 if abs(int(row[4].replace(",", "")) - lines[row[1]]) > max(200, lines[row[1]] // 10)]
        if wrong or not rows:
            sys.exit(f"The sizes in {PAGE} are out of date ({'; '.join(wrong)}): run scripts/trusted_base.py")
    elif sys.argv[1:]:
        sys.exit("Usage: scripts/trusted_base.py [--check]")
    else:
        text = ROW.sub(lambda row: f"| {row[1]} | {row[2]} | {row[3]} | {round(lines[row[1]], -2):,} |", text)
        PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
