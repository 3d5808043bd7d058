"""Tries generated programs on djinnc for a while: `PYTHONPATH=tests python3 -m generated --minutes 10`.

DJINN_BUILD names the build, as for the tests. A seed decides its program and the kind of trial.
"""

import argparse
import sys
import time
from collections import Counter
from itertools import count
from pathlib import Path

from support import BUILD, PRIVATE

from .checks import claims_trial, keep, output_trial
from .falsehoods import FUNC_METHODS, PROC_METHODS
from .programs import Shape

KINDS = ("output", "false funcs", "output", "output", "false procs")
DEFAULT_CLAIMS = {"false funcs": 28, "false procs": 11}
HEADLINES = ("verified declarations", "runs", "false declarations")


def trial_for(seed, options):
    kind = options.kind or KINDS[seed % len(KINDS)]
    is_renamed = seed % 7 > 0
    if kind == "output":
        shape = Shape(options.funcs, options.bundles, options.procs, has_tasks=seed % 2 == 0)
        return kind, output_trial(seed, shape, is_renamed, PRIVATE)
    methods = FUNC_METHODS if kind == "false funcs" else PROC_METHODS
    return kind, claims_trial(seed, methods, options.claims or DEFAULT_CLAIMS[kind], is_renamed, PRIVATE)


def main():
    parser = argparse.ArgumentParser(prog="python3 -m generated", description=__doc__)
    parser.add_argument("--minutes", type=float, default=0, help="start no program after this; 0 tries one")
    parser.add_argument("--from-seed", type=int, default=1)
    parser.add_argument("--kind", choices=sorted(set(KINDS)), help="only this kind of trial")
    parser.add_argument("--funcs", type=int, default=14, help="in a correct program")
    parser.add_argument("--bundles", type=int, default=4, help="funcs more, each of many expressions")
    parser.add_argument("--procs", type=int, default=2, help="in a correct program")
    parser.add_argument("--claims", type=int, help="false declarations in a program")
    parser.add_argument("--keep", type=Path, default=BUILD / "generated", help="the folder for failures")
    options = parser.parse_args()
    start, totals = time.monotonic(), Counter()
    for seed in count(options.from_seed):
        before = time.monotonic()
        kind, trial = trial_for(seed, options)
        trial.run()
        counts = {name: trial.counts[name] for name in HEADLINES}
        totals.update({**trial.counts, f"programs ({kind})": 1, "failures": len(trial.failures)})
        print(f"seed {seed}, {kind}: {time.monotonic() - before:.0f} s"
              + "".join(f", {number} {name}" for name, number in counts.items() if number), flush=True)
        for number, failure in enumerate(trial.failures, 1):
            print(f"  {failure.summary}: {keep(failure, options.keep, seed, number)}", flush=True)
        if time.monotonic() - start >= 60 * options.minutes:
            break
    print(f"{(time.monotonic() - start) / 60:.1f} minutes")
    print("\n".join(f"{number:7} {name}" for name, number in sorted(totals.items())))
    return 1 if totals["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
