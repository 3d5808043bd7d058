"""What the benchmarks share: building, timing two commands in turn, and reporting against a target."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BENCH = ROOT / "bench"
EXAMPLES = ROOT / "examples"
# DJINNC may be a path from here, or a name on the PATH. Some commands run in other folders.
_CHOSEN = os.environ.get("DJINNC") or str(ROOT / "scripts" / "djinnc")
DJINNC = os.path.abspath(_CHOSEN) if "/" in _CHOSEN else _CHOSEN
DAFNY_VERSION = "4.11.0"
ROUNDS = 5
PATIENCE = 600  # seconds for one command

Command = Sequence[str | Path]
Measurement = Callable[[], float]


def built(folder: Path, source: Path, *options: str) -> Path:
    """The executable of a .djinn or a .c file. The options go to its compiler."""
    executable = Path(tempfile.mkdtemp(dir=folder)) / source.stem
    compiler = ["cc", "-O2"] if source.suffix == ".c" else [DJINNC, "build"]
    subprocess.run([*compiler, source, "-o", executable, *options], check=True, stdout=subprocess.DEVNULL)
    return executable


def stock_dafny(folder: Path) -> Path:
    subprocess.run(["dotnet", "tool", "install", "dafny", "--version", DAFNY_VERSION, "--tool-path", "stock"],
                   cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder / "stock" / "dafny"


def timed(command: Command, given: bytes = b"", sink: int = subprocess.PIPE) -> tuple[float, bytes]:
    """Seconds of CPU, in the program and in the kernel, and the output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run(command, input=given, check=True, stdout=sink, timeout=PATIENCE)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result.stdout


def output(command: Command) -> bytes:
    return timed(command)[1]


def cpu_seconds(command: Command) -> float:
    return timed(command, sink=subprocess.DEVNULL)[0]


def uncached_seconds(command: Command, folder: Path) -> float:
    """By the clock, with an empty cache for djinnc."""
    with tempfile.TemporaryDirectory(dir=folder) as cache:
        start = time.monotonic()
        subprocess.run(command, cwd=folder, env={**os.environ, "DJINN_CACHE": cache}, check=True,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        return time.monotonic() - start


def in_turn(ours: Measurement, peer: Measurement, form: str, rounds: int = ROUNDS) -> tuple[str, float]:
    """The medians, and the median ratio. Taking turns lets a drift in the machine's speed fall on both."""
    pairs = [(ours(), peer()) for _ in range(rounds)]
    medians = (form.format(statistics.median(column)) for column in zip(*pairs))
    return " / ".join(medians), statistics.median(a / b for a, b in pairs)


def report(title: str, figures: str, value: float, *, at_most: float = 0, at_least: float = 0) -> bool:
    """A value with no target is only shown."""
    target = at_most or at_least
    is_met = value <= at_most if at_most else value >= at_least
    verdict = f" against a target of {target:g}: {'met' if is_met else 'MISSED'}" if target else ""
    print(f"{title}: {figures}; {value:.2f}{verdict}", flush=True)
    return is_met


def run_chosen(functions: Sequence[Callable[[Path], bool]], usage: str | None,
               prepare: Callable[[Path, list[str]], None] | None = None,
               names: list[str] | None = None) -> int:
    """Runs those named, by default in the arguments, or all, in a temporary folder. Gives the exit status."""
    benchmarks = {function.__name__: function for function in functions}
    names = (sys.argv[1:] if names is None else names) or list(benchmarks)
    if not set(names) <= set(benchmarks):
        print(usage, file=sys.stderr)
        return 2
    subprocess.run([DJINNC, "tools"], check=True, stdout=subprocess.DEVNULL)  # so that set-up is not timed
    with tempfile.TemporaryDirectory() as folder:
        if prepare:
            prepare(Path(folder), names)
        results = [benchmarks[name](Path(folder)) for name in names]
    return 0 if all(results) else 1
