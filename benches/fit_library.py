#!/usr/bin/env python3
"""Refits the numbers by which profiles are compared to the development queries, one at a time.

usage: fit_library.py SCOP [--only NAME...]
SCOP is as for folds.py, and $PSIFER must be built with `--features fit`. It rewrites
src/library/fitted.json. A trial takes a minute on two cores.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path

from accuracy import judge
from common import HERE
from fitting import Figures, Objective, Steps, Values, improvements
from folds import DEVELOPMENT, prepare
from judging import measure

FITTED = HERE.parent / "src/library/fitted.json"
STEPS = Steps(
    digits=3,
    shares={"observed_share", "composition", "gap_trust", "borrowing", "rescoring_weight"},
    factors={"offset": 1.03, "gap_extension": 1.05, "sharpening": 1.08},
)
OBJECTIVE = Objective(
    goals=["sens", "roc"], least_gain=0.004, at_most={"false@0.001": 0.15, "false@1": 1.4}
)
# benches/rps.py judges it, since no query here is a bare sequence.
UNSEEN = {"bare_offset"}


def main() -> None:
    groups: dict[str, Values] = json.loads(FITTED.read_text())
    start = {name: value for group in groups.values() for name, value in group.items()}
    names = [name for name in start if name not in UNSEEN]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scop", type=Path)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    args = parser.parse_args()
    queries = DEVELOPMENT.read_text().split()

    def as_file(values: Values) -> str:
        grouped = {key: {name: values[name] for name in group} for key, group in groups.items()}
        return json.dumps(grouped, indent=2) + "\n"

    with tempfile.TemporaryDirectory() as folder:

        def trial(values: Values) -> list[Figures]:
            os.environ["PSIFER_FITTED_LIBRARY"] = as_file(values)
            search = prepare("psifer", args.scop, Path(folder), [])
            return [measure(*judge(search(queries), queries, args.scop))]

        for better in improvements(start, args.only, STEPS, OBJECTIVE, trial):
            FITTED.write_text(as_file(better))


if __name__ == "__main__":
    main()
