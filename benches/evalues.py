#!/usr/bin/env python3
"""Observed over expected chance hits, for round-3 profiles against shuffled and reversed sprot50.

usage: evalues.py QUERIES.fa [--ids FILE] [-- EXTRA PSIFER FLAGS]
"""

import argparse
import random
import tempfile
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


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("queries", type=Path)
    parser.add_argument("--ids", type=Path, default=HERE / "data/scop-dev.ids")
    args = parser.parse_args(words)
    real, rng = dict(read_fasta(DATA / "sprot50.fa")), random.Random(1)
    decoys = {
        "shuffled": {name: "".join(rng.sample(seq, len(seq))) for name, seq in real.items()},
        "reversed": {name: seq[::-1] for name, seq in real.items()},
    }
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        queries = write_fasta(work / "queries.fa", select(args.queries, args.ids))
        saved = profiles(queries, psifer_db(DATA / "sprot50.fa", work), 3, *extra)
        for name, sequences in decoys.items():
            db = write_fasta(work / f"{name}.fa", sequences)
            hits = table(
                run(
                    PSIFER,
                    "search",
                    "--profile",
                    *saved,
                    "-d",
                    db,
                    "--rounds",
                    1,
                    "--max-hits",
                    10**6,
                    *extra,
                )
            )
            counts = {cut: len({hit[:2] for hit in hits if hit[2] <= cut}) for cut in CUTOFFS}
            print(
                f"{name}:",
                *(f"E={cut}: {n / (cut * len(saved)):.2f} ({n})" for cut, n in counts.items()),
            )


if __name__ == "__main__":
    main()
