#!/usr/bin/env python3
"""Refits the numbers by which profiles are compared to the development queries, one at a time.

usage: fit_library.py SCOP [--only NAME...]
SCOP is as for folds.py, and $PSIFER must be built with `--features fit`. It rewrites
src/library/fitted.json. A trial takes a minute on two cores.
"""

import tempfile
from pathlib import Path

from accuracy import judge
from common import HERE
from fitting import Figures, Fitted, Objective, Steps
from folds import DEVELOPMENT, prepare
from judging import measure

FITTED = HERE.parent / "src/library/fitted.json"
STEPS = Steps(
    digits=3,
    shares={
        "observed_share",
        "composition",
        "gap_trust",
        "borrowing",
        "rescoring_weight",
        "link_weight",
    },
    factors={"offset": 1.03, "gap_extension": 1.05, "sharpening": 1.08},
)
OBJECTIVE = Objective(
    goals=["sens", "roc"], least_gain=0.004, at_most={"false@0.001": 0.15, "false@1": 1.4}
)


def main() -> None:
    fitted = Fitted(FITTED, "PSIFER_FITTED_LIBRARY")
    args = fitted.parser(__doc__).parse_args()
    queries = DEVELOPMENT.read_text().split()
    with tempfile.TemporaryDirectory() as folder:

        def trial() -> list[Figures]:
            search = prepare("psifer", args.scop, Path(folder), [])
            return [measure(*judge(search(queries), queries, args.scop))]

        fitted.refit(args.only, STEPS, OBJECTIVE, trial)


if __name__ == "__main__":
    main()
