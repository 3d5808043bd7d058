#!/usr/bin/env python3
"""Usage: scripts/layers.py [ROOT]

Checks every `#include` of the source against docs/layers.txt, and that the runtime's files form no circle.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parent.parent
LIST = "docs/layers.txt"
SOURCE_FOLDERS = ["translator", "drivers", "io", "runtime"]
RUNTIME_FOLDERS = ["io", "runtime"]
ROLES = ["verdict", "plugin", "build", "untrusted"]
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])(.*?)[">]')


def read_layers(root: Path) -> dict[str, str]:
    """Each folder's role, lowest folder first."""
    lines = (root / LIST).read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    layers = {row[0]: row[1] for row in rows if len(row) > 1 and row[1] in ROLES}
    if len(layers) < len(rows):
        sys.exit(f"{LIST}: each line needs a folder that no other has, and one of the roles {ROLES}")
    return layers


def source_files(root: Path) -> list[PurePosixPath]:
    paths = (path for folder in SOURCE_FOLDERS for path in (root / folder).rglob("[!.]*") if path.is_file())
    return sorted(PurePosixPath(path.relative_to(root)) for path in paths)


def includes(root: Path, file: PurePosixPath) -> Iterator[tuple[int, PurePosixPath]]:
    """The project's files that `file` includes, found as the compiler finds them, each with its line."""
    if file.suffix not in (".c", ".h", ".def"):
        return
    for number, line in enumerate((root / file).read_text(encoding="utf-8").splitlines(), 1):
        if match := INCLUDE.match(line):
            folders = [root / file.parent] * (match[1] == '"') + [root, root / "translator"]
            found = next((folder / match[2] for folder in folders if (folder / match[2]).is_file()), None)
            if found and found.resolve().is_relative_to(root):
                yield number, PurePosixPath(found.resolve().relative_to(root))


def objection(layers: dict[str, str], own: str, other: str) -> str | None:
    order = list(layers)
    if other not in layers:
        return "which is in no layer"
    if ROLES.index(layers[other]) > ROLES.index(layers[own]):
        return f"whose role is `{layers[other]}`, where this folder's is `{layers[own]}`"
    return "which is in a higher layer" if order.index(other) > order.index(own) else None


def circle_in_runtime(root: Path, files: list[PurePosixPath]) -> list[str]:
    """`x.c` and `x.h` count as one module."""
    uses: dict[str, set[str]] = {}
    for file in files:
        if file.parts[0] in RUNTIME_FOLDERS:
            module = str(file.with_suffix(""))
            used = {str(other.with_suffix("")) for _, other in includes(root, file)}
            uses.setdefault(module, set()).update(used - {module})
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def faults(root: Path) -> Iterator[str]:
    layers, files = read_layers(root), source_files(root)
    for folder in sorted(layers.keys() - {str(file.parent) for file in files}):
        yield f"{LIST}: {folder} has no files"
    for file in files:
        if str(file.parent) not in layers:
            yield f"{file}: its folder is not in {LIST}"
            continue
        for number, other in includes(root, file):
            if reason := objection(layers, str(file.parent), str(other.parent)):
                yield f"{file}:{number}: includes {other}, {reason}"
    if circle := circle_in_runtime(root, files):
        yield f"the runtime has a circle: {' -> '.join(circle)}"


def main() -> None:
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    found = list(faults(Path(sys.argv[1]).resolve() if sys.argv[1:] else ROOT))
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
