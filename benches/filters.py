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


def found(rounds: int, *flags: object) -> set[tuple[str, str]]:
    limits = ["--rounds", rounds, "--evalue", 0.001, "--max-hits", 10**6]
    return {(query, target) for query, target, _ in table(run(PSIFER, "search", *limits, *flags))}


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", choices=["sprot", "sprot50"], default="sprot")
    parser.add_argument("--ids", type=Path, default=HERE / "data/speed.ids")
    args = parser.parse_args(words)
    with tempfile.TemporaryDirectory() as work:
        queries = write_fasta(Path(work) / "queries.fa", select(DATA / "sprot.fa", args.ids))
        db = psifer_db(DATA / f"{args.db}.fa", Path(work))
        fresh: list[object] = ["-q", queries]
        second: list[object] = ["--profile", *profiles(queries, db, 2, *extra)]
        third: list[object] = ["--profile", *profiles(queries, db, 3, *extra)]
        # The filtered run's rounds and start, and the profiles of its last round.
        cases = {
            "round 1": (1, fresh, fresh),
            "round 3": (3, fresh, second),
            "round-3 profiles": (1, third, third),
        }
        for name, (rounds, start, last) in cases.items():
            everything = found(1, *last, "-d", db, *extra, "--exhaustive")
            kept = len(found(rounds, *start, "-d", db, *extra) & everything)
            print(f"{args.db}, {name}: {kept} of {len(everything)}, {kept / len(everything):.2%}")


if __name__ == "__main__":
    main()
