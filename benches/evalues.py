#!/usr/bin/env python3
"""Observed over expected chance hits, for round-3 profiles against shuffled and reversed sprot50.

usage: evalues.py QUERIES.fa [--ids FILE] [--shuffles N] [-- EXTRA PSIFER FLAGS]
"""

import argparse
import random
import tempfile
from collections.abc import Iterable
from pathlib import Path

from common import (
    DATA,
    HERE,
    PSIFER,
    profiles,
    psifer_db,
    read_fasta,
    run,
    select,
    split_flags,
    table,
    write_fasta,
)

CUTOFFS = [0.01, 0.1, 1, 10]
THINNING = 30  # Leaves a database so small that the filters pass nearly every chance hit.

Sequences = dict[str, str]


def shuffled(real: Sequences, seed: int) -> Sequences:
    rng = random.Random(seed)
    return {name: "".join(rng.sample(seq, len(seq))) for name, seq in real.items()}


def ratios(saved: list[Path], databases: Iterable[Sequences], work: Path, extra: list[str]) -> str:
    """Observed over expected at each cutoff, and the number observed."""
    evalues: list[float] = []
    searches = 0
    for sequences in databases:
        db = write_fasta(work / "decoys.fa", sequences)
        flags = ["-d", db, "--rounds", 1, "--max-hits", 10**6, *extra]
        hits = table(run(PSIFER, "search", "--profile", *saved, *flags))
        # A target's best alignment comes first, and so is written last.
        evalues += {(query, target): evalue for query, target, evalue in reversed(hits)}.values()
        searches += len(saved)
    counts = {cut: sum(evalue <= cut for evalue in evalues) for cut in CUTOFFS}
    return " ".join(f"E={cut}: {n / (cut * searches):.2f} ({n})" for cut, n in counts.items())


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("queries", type=Path)
    parser.add_argument("--ids", type=Path, default=HERE / "data/scop-dev.ids")
    parser.add_argument("--shuffles", type=int, default=1, help="shuffled copies to average over")
    args = parser.parse_args(words)
    real = dict(read_fasta(DATA / "sprot50.fa"))
    few = dict(list(real.items())[::THINNING])
    seeds = range(1, args.shuffles + 1)
    decoys: dict[str, Iterable[Sequences]] = {
        "shuffled": (shuffled(real, seed) for seed in seeds),
        "reversed": [{name: seq[::-1] for name, seq in real.items()}],
        f"shuffled, one in {THINNING}": (shuffled(few, seed) for seed in seeds),
    }
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        queries = write_fasta(work / "queries.fa", select(args.queries, args.ids))
        saved = profiles(queries, psifer_db(DATA / "sprot50.fa", work), 3, *extra)
        for name, databases in decoys.items():
            print(f"{name}: {ratios(saved, databases, work, extra)}", flush=True)


if __name__ == "__main__":
    main()
