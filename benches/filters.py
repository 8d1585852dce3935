#!/usr/bin/env python3
"""The share of --exhaustive's hits at E <= 0.001 that the filters keep.

usage: filters.py [--db sprot|sprot50] [--ids FILE] [-- EXTRA PSIFER FLAGS]
"""

import argparse
import tempfile
from pathlib import Path

from common import (
    DATA,
    HERE,
    PSIFER,
    profiles,
    psifer_db,
    run,
    select,
    split_flags,
    table,
    write_fasta,
)


def found(*flags: object) -> set[tuple[str, str]]:
    text = run(PSIFER, "search", "--rounds", 1, "--evalue", 0.001, "--max-hits", 10**6, *flags)
    return {(query, target) for query, target, _ in table(text)}


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", choices=["sprot", "sprot50"], default="sprot")
    parser.add_argument("--ids", type=Path, default=HERE / "data/speed.ids")
    args = parser.parse_args(words)
    with tempfile.TemporaryDirectory() as work:
        queries = write_fasta(Path(work) / "queries.fa", select(DATA / "sprot.fa", args.ids))
        db = psifer_db(DATA / f"{args.db}.fa", Path(work))
        starts = {
            "round 1": ["-q", queries],
            "round-3 profiles": ["--profile", *profiles(queries, db, 3, *extra)],
        }
        for name, start in starts.items():
            flags = [*start, "-d", db, *extra]
            everything = found(*flags, "--exhaustive")
            kept = len(found(*flags) & everything)
            print(f"{args.db}, {name}: {kept} of {len(everything)}, {kept / len(everything):.2%}")


if __name__ == "__main__":
    main()
