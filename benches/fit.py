#!/usr/bin/env python3
"""Refits src/method/forward/fitted.json, one number at a time, until no step gains.

usage: fit.py SCOP REFERENCES [--only NAME...]
SCOP is as for accuracy.py and REFERENCES as for pairs.py. $PSIFER must be built with `--features fit`.
The queries are data/scop-fit.ids and data/whole-fit.ids, which share no fold with those that the manual
quotes. A trial takes under a minute on two cores.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from common import HERE, run
from fitting import Figures, Fitted, Objective, Steps

FITTED = HERE.parent / "src/method/forward/fitted.json"
STEPS = Steps(digits=2, shares={"gap_trust", "composition", "neighbours", "pair_probability"})
OBJECTIVE = Objective(
    goals=["trust sens", "trust sure", "whole sens", "whole roc"],
    least_gain=0.015,
    at_most={
        "trust misled": 0.015,
        "trust decoys@1": 1.6,
        "whole false@0.001": 0.08,
        "flanks overrun": 0.06,
    },
    at_least={
        # The same values cover about 0.02 less of these folds' domains than of those for checking.
        "flanks covered": 0.78,
        "spans coiled": 0.95,
        "spans membrane": 0.95,
        "spans ordinary": 0.95,
        "pairs recall": 0.73,
        "pairs precision": 0.85,
    },
)


def measure(scop: Path, references: Path) -> Iterator[Figures]:
    domains = ["--ids", HERE / "data/scop-fit.ids"]
    benchmarks: dict[str, list[object]] = {
        "trust": [scop, "psifer", "--db", "small", *domains],
        "whole": ["psifer", "--ids", HERE / "data/whole-fit.ids"],
        "spans": ["psifer"],
        "pairs": [references, "psifer"],
        "flanks": [scop, "psifer", *domains],
    }
    for name, words in benchmarks.items():
        line = run(sys.executable, HERE / f"{name}.py", *words)
        pairs = (word.split("=") for word in line.split() if "=" in word)
        yield {f"{name} {label}": float(value) for label, value in pairs if label != "seconds"}


def main() -> None:
    fitted = Fitted(FITTED, "PSIFER_FITTED")
    parser = fitted.parser(__doc__)
    parser.add_argument("references", type=Path)
    args = parser.parse_args()
    fitted.refit(args.only, STEPS, OBJECTIVE, partial(measure, args.scop, args.references))


if __name__ == "__main__":
    main()
