#!/usr/bin/env python3
"""Refits the numbers by which profiles are compared to the development queries, one at a time.

usage: fit_library.py SCOP [--only NAME...]
SCOP is as for folds.py, and $PSIFER must be built with `--features fit`. It rewrites
src/search/scorer/forward/library/fitted.json. A trial takes a minute on two cores.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path

from accuracy import judge
from common import HERE
from folds import DEVELOPMENT, prepare
from judging import measure

FITTED = HERE.parent / "src/search/scorer/forward/library/fitted.json"
# How far each number is moved, as a factor.
STEP, STEPS = 1.25, {"offset": 1.03, "gap_extension": 1.05, "sharpening": 1.08}
SHARES = {"observed_share", "composition", "gap_trust", "borrowing", "second_opinion"}
# benches/rps.py judges it, since no query here is a bare sequence.
UNSEEN = {"bare_offset"}
# A smaller gain is noise.
LEAST_GAIN = 0.004
AT_MOST = {"false@0.001": 0.15, "false@1": 1.4}

Values = dict[str, dict[str, float]]


def merit(figures: dict[str, float]) -> float:
    """The sum of sens and roc, less the share by which each bound is missed."""
    misses = [figures[name] / bound - 1 for name, bound in AT_MOST.items()]
    return figures["sens"] + figures["roc"] - sum(max(miss, 0) for miss in misses)


def trial(values: Values, scop: Path, work: Path) -> dict[str, float]:
    os.environ["PSIFER_FITTED_LIBRARY"] = json.dumps(values)
    queries = DEVELOPMENT.read_text().split()
    return measure(*judge(prepare("psifer", scop, work, [])(queries), queries, scop))


def main() -> None:
    values: Values = json.loads(FITTED.read_text())
    groups = {name: group for group in values for name in values[group] if name not in UNSEEN}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scop", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(groups), default=list(groups))
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        best = start = trial(values, args.scop, Path(folder))
        print(f"start: {merit(best):.4f} {best}", flush=True)
        for name in args.only:
            group, step = groups[name], STEPS.get(name, STEP)
            for factor in (step, 1 / step):
                value = float(f"{values[group][name] * factor:.3g}")
                value = min(value, 1) if name in SHARES else value
                tried = values | {group: values[group] | {name: value}}
                figures = trial(tried, args.scop, Path(folder))
                if figures == start and tried != values:
                    raise SystemExit("nothing changed; build psifer with `--features fit`")
                print(f"{name}={value}: {merit(figures):.4f} {figures}", flush=True)
                if merit(figures) > merit(best) + LEAST_GAIN:
                    values, best = tried, figures
                    FITTED.write_text(json.dumps(values, indent=2) + "\n")
                    break


if __name__ == "__main__":
    main()
