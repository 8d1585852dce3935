#!/usr/bin/env python3
"""Compares the bit scores of `psifer jackhmmer` with HMMER's, on EVcouplings' command line.

usage: bit_scores.py [--db FASTA] [--ids FILE] [--rounds N] [--fit]
The threshold is half a bit for each residue of the query. --fit searches sprot50 with the first 40
of data/batch.ids, and rewrites src/compat/hmmer/fitted.json. $PSIFER must have been built from
that file. The scores decide what is included, so build and fit twice.
"""

import argparse
import json
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import DATA, HERE, PSIFER, psifer_db, run, select
from numpy.typing import NDArray
from peers import each_query

FITTED = HERE.parent / "src/compat/hmmer/fitted.json"
BITS_PER_RESIDUE = 0.5

# Weaker domains are mostly chance, and their scores say nothing of the scale.
LEAST_BITS = 20

Floats = NDArray[np.float64]


@dataclass
class Result:
    aligned: set[str]
    scores: dict[str, float]  # of each target's best domain
    rounds: int


def search(program: list[str], query: Path, database: Path, rounds: int) -> Result:
    threshold = BITS_PER_RESIDUE * len(query.read_text().split()[1])
    with tempfile.TemporaryDirectory() as folder:
        sto, table, prefix = (Path(folder, name) for name in ("sto", "table", "round"))
        flags = ["-N", rounds, "--cpu", 0, "-o", "/dev/null", "--noali", "--notextw"]
        files = ["-A", sto, "--domtblout", table, "--chkhmm", prefix]
        # Reporting more than is included changes no profile, and gives more scores to compare.
        limits = ["-T", 10, "--domT", 10, "--incT", threshold, "--incdomT", threshold]
        run(*program, *flags, *files, *limits, query, database)
        scores: dict[str, float] = {}
        for row in (line.split() for line in table.read_text().splitlines() if line[0] != "#"):
            scores[row[0]] = max(float(row[13]), scores.get(row[0], 0))
        aligned = set(re.findall(r"^#=GS (\S+)/\d+-\d+ ", sto.read_text(), re.MULTILINE))
        return Result(aligned, scores, len(list(Path(folder).glob("*.hmm"))))


def compare(queries: dict[str, str], fasta: Path, rounds: int) -> list[tuple[Result, Result]]:
    """Each query's result from psifer, and from HMMER."""
    with tempfile.TemporaryDirectory() as folder:
        psdb = psifer_db(fasta, Path(folder))

        def both(query: Path) -> tuple[Result, Result]:
            ours = search([PSIFER, "jackhmmer"], query, psdb, rounds)
            return ours, search(["jackhmmer"], query, fasta, rounds)

        return each_query(both, queries, Path(folder))


def paired_scores(results: list[tuple[Result, Result]]) -> tuple[Floats, Floats, Floats]:
    """Both scores of each target that both have found, and weights that give each query one share."""
    rows = []
    for ours, theirs in results:
        pairs = [(ours.scores[it], bits) for it, bits in theirs.scores.items() if it in ours.scores]
        pairs = [pair for pair in pairs if sum(pair) > 2 * LEAST_BITS]
        rows += [(*pair, 1 / len(pairs)) for pair in pairs]
    table = np.array(rows)
    return table[:, 0], table[:, 1], table[:, 2]


def report(results: list[tuple[Result, Result]]) -> None:
    ratios = sorted(len(ours.aligned) / max(len(theirs.aligned), 1) for ours, theirs in results)
    shared = [len(a.aligned & b.aligned) / max(len(b.aligned), 1) for a, b in results]
    near = sum(0.9 <= ratio <= 1.2 for ratio in ratios)
    print(f"sequences over jackhmmer's: median {np.median(ratios):.2f}", end=", ")
    print(f"from {ratios[0]:.2f} to {ratios[-1]:.2f}; {near} of {len(ratios)} within 0.9 to 1.2")
    print(f"jackhmmer's sequences found: median {np.median(shared):.1%}, least {min(shared):.1%}")
    ours, theirs, weights = paired_scores(results)
    spread = np.percentile(ours / theirs, [10, 50, 90], weights=weights, method="inverted_cdf")
    print(f"score over jackhmmer's, at the 10th, 50th and 90th percentile: {np.round(spread, 2)}")


def line(x: Floats, y: Floats, weights: Floats) -> dict[str, float]:
    """The line with the least weighted absolute error, which a few stray queries cannot bend."""
    errors = np.ones(len(x))
    for _ in range(50):
        slope, offset = np.polyfit(x, y, 1, w=np.sqrt(weights / errors))
        errors = np.maximum(abs(slope * x + offset - y), 0.01)
    return {"slope": round(float(slope), 3), "offset": round(float(offset), 2)}


def fit(queries: dict[str, str]) -> None:
    fitted = json.loads(FITTED.read_text())
    for name, rounds in ("first_round", 1), ("later_rounds", 5):
        results = compare(queries, DATA / "sprot50.fa", rounds)
        results = [it for it in results if rounds == 1 or min(it[0].rounds, it[1].rounds) > 1]
        report(results)
        ours, theirs, weights = paired_scores(results)
        surprisals = (ours - fitted[name]["offset"]) / fitted[name]["slope"]
        fitted[name] = line(surprisals, theirs, weights / (ours + theirs))
    FITTED.write_text(json.dumps(fitted, indent=2) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", type=Path, default=DATA / "sprot.fa")
    parser.add_argument("--ids", type=Path, default=HERE / "data/speed.ids")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--fit", action="store_true")
    args = parser.parse_args()
    if args.fit:
        fit(dict(list(select(DATA / "sprot.fa", HERE / "data/batch.ids").items())[:40]))
    else:
        report(compare(select(DATA / "sprot.fa", args.ids), args.db, args.rounds))


if __name__ == "__main__":
    main()
