#!/usr/bin/env python3
"""Compares `psifer jackhmmer` with HMMER's jackhmmer on AlphaFold's command line.

As in AlphaFold, each query is a process of its own. The .psdb is made beforehand, and the files are
in the page cache. A sequence is a target that has a row in the Stockholm file.
"""

import argparse
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from common import DATA, HERE, PSIFER, read_fasta, run, select, write_fasta

FLAGS = "-o /dev/null --noali --F1 0.0005 --F2 5e-05 --F3 5e-07 --incE 0.0001 -E 0.0001 -N 1"


@dataclass
class Result:
    seconds: float = 0.0
    sequences: set[tuple[str, str]] = field(default_factory=set)  # query, target

    def add(self, other: "Result") -> None:
        self.seconds += other.seconds
        self.sequences |= other.sequences


def search(program: list[str], query: Path, database: Path, threads: int) -> Result:
    stockholm = query.with_suffix(".sto")
    start = time.perf_counter()
    run(*program, *FLAGS.split(), "--cpu", threads, "-A", stockholm, query, database)
    seconds = time.perf_counter() - start
    lines = stockholm.read_text().splitlines()
    name, *rows = (line.split()[0] for line in lines if line and line[0] not in "#/")
    return Result(seconds, {(name, row.rpartition("/")[0]) for row in rows if row != name})


def report(label: str, theirs: Result, ours: Result) -> None:
    shared = len(theirs.sequences & ours.sequences)
    count = max(len(theirs.sequences), 1)
    more = len(ours.sequences) - shared
    print(
        f"{label}: {shared} of jackhmmer's {len(theirs.sequences)} ({shared / count:.1%}),"
        f" and {more} more ({more / count:.1%}); {ours.seconds:.2f} s against"
        f" {theirs.seconds:.2f} s, {theirs.seconds / ours.seconds:.1f} times as fast",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", type=Path, default=DATA / "sprot.fa", help="a FASTA file")
    parser.add_argument("--queries", type=Path, help="a FASTA file [default: data/speed.ids]")
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    if args.queries:
        queries = {header.split()[0]: letters for header, letters in read_fasta(args.queries)}
    else:
        queries = select(DATA / "sprot.fa", HERE / "data/speed.ids")

    all_theirs, all_ours = Result(), Result()
    with tempfile.TemporaryDirectory() as work:
        database = Path(work, "db.fasta")
        database.symlink_to(args.db.resolve())
        run(PSIFER, "makedb", database, "-o", f"{database}.psdb", "--index")
        for name, letters in queries.items():
            query = write_fasta(Path(work, "query.fasta"), {name: letters})
            theirs = search(["jackhmmer"], query, database, args.threads)
            ours = search([PSIFER, "jackhmmer"], query, database, args.threads)
            report(name, theirs, ours)
            all_theirs.add(theirs)
            all_ours.add(ours)
    report("all", all_theirs, all_ours)


if __name__ == "__main__":
    main()
