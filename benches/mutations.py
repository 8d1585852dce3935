#!/usr/bin/env python3
"""How well mutation scores from three rounds on sprot rank the fitness in deep mutational scans.

usage: mutations.py SCANS TOOL [--fit] [-- EXTRA PSIFER FLAGS]
SCANS is gzipped, with a line for each scan: its name, its sequence, and words such as A23G:0.5.
TOOL is psifer, or one of pssm (psifer's), psiblast and jackhmmer. For those three a substitution
scores the log of its frequency in the profile over the old residue's. --fit rewrites
src/profile/mutations/fitted.json, and needs a $PSIFER that is built with `--features fit`.
"""

import argparse
import csv
import gzip
import re
import tempfile
from pathlib import Path

import numpy as np
from common import DATA, HERE, PSIFER, result_line, run, split_flags, write_fasta
from fitting import Figures, Fitted, Objective, Steps
from numpy.typing import NDArray
from peers import each_query

ALPHABET = "ARNDCQEGHILKMFPSTWYV"
Scores = dict[str, float]  # by mutant
Floats = NDArray[np.float64]


def log_ratios(frequencies: Floats, letters: str, alphabet: str) -> Scores:
    logs = np.log(frequencies.clip(1e-9))
    scores: Scores = {}
    for number, (old, row) in enumerate(zip(letters, logs, strict=True), 1):
        changes = dict(zip(alphabet, row - row[alphabet.index(old)], strict=True))
        scores |= {f"{old}{number}{new}": float(changes[new]) for new in ALPHABET}
    return scores


def read_scores(table: Path) -> Scores:
    rows = csv.DictReader(table.read_text().splitlines())
    return {row["mutant"]: float(row["score"]) for row in rows}


def rescored(alignment: Path) -> Scores:
    table = alignment.with_suffix(".mutations.csv")
    run(PSIFER, "profile", alignment, "-o", table)
    return read_scores(table)


def psiblast(query: Path) -> Scores:
    letters, saved = query.read_text().split()[1], query.with_suffix(".asn")
    flags = ["-query", query, "-save_pssm_after_last_round", "-out_pssm", saved]
    run("psiblast", *flags, "-db", DATA / "blast/sprot", "-num_iterations", 3)
    if not saved.exists():
        run("psiblast", *flags, "-subject", query)
    # psifer fills the positions that psiblast leaves to the matrix.
    run(PSIFER, "profile", saved, "-o", query.with_suffix(".npy"))
    return log_ratios(np.load(query.with_suffix(".npy"))[1], letters, ALPHABET)


def jackhmmer(query: Path) -> Scores:
    msa, hmm = query.with_suffix(".sto"), query.with_suffix(".hmm")
    run("jackhmmer", "--cpu", 0, "-N", 3, "-o", "/dev/null", "-A", msa, query, DATA / "sprot.fa")
    source = ["--hand", hmm, msa] if msa.stat().st_size else [hmm, query]
    run("hmmbuild", "--cpu", 0, "--amino", *source)
    rows = re.findall(r"^ +\d+((?: +\d+\.\d+){20})", hmm.read_text(), re.MULTILINE)
    costs = np.array([row.split() for row in rows], dtype=float)
    return log_ratios(np.exp(-costs), query.read_text().split()[1], "".join(sorted(ALPHABET)))


def predict(tool: str, queries: dict[str, str], work: Path, extra: list[str]) -> list[Scores]:
    if tool in ("psiblast", "jackhmmer"):
        return each_query(psiblast if tool == "psiblast" else jackhmmer, queries, work)
    inputs = ["-q", write_fasta(work / "queries.fa", queries), "-d", DATA / "sprot.fa"]
    run(PSIFER, "search", *inputs, "--out-dir", work, "--write", "mutations,npy,a3m", *extra)
    if tool == "psifer":
        return [read_scores(work / f"{name}.mutations.csv") for name in queries]
    return [log_ratios(np.load(work / f"{it}.npy")[1], queries[it], ALPHABET) for it in queries]


def spearman(measured: Scores, predicted: Scores) -> float:
    def ranks(scores: Scores) -> Floats:
        values = np.array([scores[mutant] for mutant in measured])
        ordered = np.sort(values)
        return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")) / 2

    return float(np.corrcoef(ranks(measured), ranks(predicted))[0, 1])


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scans", type=Path)
    parser.add_argument("tool", choices=["psifer", "pssm", "psiblast", "jackhmmer"])
    parser.add_argument("--fit", action="store_true")
    args = parser.parse_args(words)
    if args.tool != "psifer" and args.fit:
        parser.error("only psifer's scores can be fitted")
    wanted = (HERE / "data/scans-dev.ids").read_text().split()
    with gzip.open(args.scans, "rt") as lines:
        scans = [row for row in map(str.split, lines) if row[0] in wanted]
    queries = {name: letters for name, letters, *_ in scans}
    fitness = [{m: float(f) for m, f in (it.split(":") for it in scan[2:])} for scan in scans]

    def figures(predicted: list[Scores]) -> Figures:
        return {"spearman": float(np.mean(list(map(spearman, fitness, predicted))))}

    with tempfile.TemporaryDirectory() as folder:
        predicted = predict(args.tool, queries, Path(folder), extra)
        print(result_line(args.tool, extra, figures(predicted)))
        if args.fit:
            path = HERE.parent / "src/profile/mutations/fitted.json"
            fitted = Fitted(path, "PSIFER_FITTED_MUTATIONS")
            fitted.refit(
                list(fitted.start),
                Steps(digits=2, shares=set()),
                Objective(goals=["spearman"], least_gain=0.001, at_most={}),
                lambda: [figures([rescored(Path(folder, f"{it}.a3m")) for it in queries])],
            )


if __name__ == "__main__":
    main()
