#!/usr/bin/env python3
"""Refits src/search/fitted.json to the development queries, one number at a time.

usage: fit.py SCOP [--only NAME...] [--passes N]
SCOP is as for accuracy.py, and $PSIFER must be built with `--features fit`. The queries are
data/whole-dev.ids and data/scop-dev.ids. A trial takes about a minute on two cores.
"""

import argparse
import json
import os
import sys
from pathlib import Path

from common import HERE, run

FITTED = HERE.parent / "src/search/fitted.json"
STEP = 1.25
# A smaller gain is noise.
LEAST_GAIN = 0.005
SHARES = {"gap_trust", "composition", "neighbours", "reach_probability"}
# The figures that are maximised, and the bounds that others must keep.
GOALS = ["whole sens", "whole roc", "accuracy sens", "accuracy roc"]
AT_MOST = {"flanks overrun": 0.06, "whole false@0.001": 0.15, "whole false@1": 1.6}
AT_LEAST = {"flanks covered": 0.8, "flanks hits": 25, "whole sens": 0.49, "accuracy roc": 0.43}

Values = dict[str, float]


def measure(values: Values, scop: Path) -> Values:
    os.environ["PSIFER_FITTED"] = json.dumps(values)
    figures: Values = {}
    for name, words in {"whole": [], "flanks": [scop], "accuracy": [scop]}.items():
        line = run(sys.executable, HERE / f"{name}.py", *words, "psifer")
        pairs = (word.split("=") for word in line.split() if "=" in word)
        figures |= {f"{name} {label}": float(value) for label, value in pairs if label != "seconds"}
    return figures


def merit(figures: Values) -> float:
    """The sum of the goals, less the share by which each bound is missed."""
    misses = [figures[name] / bound - 1 for name, bound in AT_MOST.items()]
    misses += [1 - figures[name] / bound for name, bound in AT_LEAST.items()]
    return sum(figures[name] for name in GOALS) - sum(max(miss, 0) for miss in misses)


def main() -> None:
    values: Values = json.loads(FITTED.read_text())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scop", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(values), default=list(values))
    parser.add_argument("--passes", type=int, default=2)
    args = parser.parse_args()
    best = start = measure(values, args.scop)
    print(f"start: {merit(best):.4f} {best}", flush=True)
    for name in args.only * args.passes:
        for factor in (STEP, 1 / STEP):
            value = float(f"{values[name] * factor:.2g}")
            trial = values | {name: min(value, 1) if name in SHARES else value}
            figures = measure(trial, args.scop)
            if figures == start and trial != values:
                raise SystemExit("nothing changed; build psifer with `--features fit`")
            print(f"{name}={trial[name]}: {merit(figures):.4f} {figures}", flush=True)
            if merit(figures) > merit(best) + LEAST_GAIN:
                values, best = trial, figures
                FITTED.write_text(json.dumps(values, indent=2) + "\n")
                break


if __name__ == "__main__":
    main()
