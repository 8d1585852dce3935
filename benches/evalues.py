#!/usr/bin/env python3
"""Observed over expected chance hits among shuffled and reversed proteins of sprot50.

usage: evalues.py [--queries N] [--sizes N...] [--keep DIR] [-- EXTRA PSIFER FLAGS]
The queries are N each of peptides, ordinary proteins and long ones, bare and after two rounds on
sprot50, which is how round 3 has them. A hit is a target, however many alignments it has.
"""

import argparse
import random
import tempfile
from pathlib import Path

from common import DATA, PSIFER, psifer_db, read_fasta, run, split_flags, table, write_fasta

CUTOFFS = [0.01, 0.1, 1, 10]
# Small databases are drawn again and again, until they hold about this many proteins in all.
LEAST_DECOYS = 900

Sequences = dict[str, str]


def queries(real: Sequences, count: int) -> dict[str, Sequences]:
    rng = random.Random(1)

    def sample(shortest: int, longest: int, count: int) -> Sequences:
        names = [name for name, seq in real.items() if shortest <= len(seq) <= longest]
        return {name: real[name] for name in rng.sample(names, count)}

    def pieces(length: int) -> Sequences:
        return {name: seq[50 : 50 + length] for name, seq in sample(100, 600, count).items()}

    return {
        "9": pieces(9),
        "25": pieces(25),
        "60-600": sample(60, 600, count),
        "1500-2000": sample(1500, 2000, count // 5),
    }


def decoys(real: Sequences, kind: str, size: int, work: Path) -> list[Path]:
    rng, paths = random.Random(size), []
    for draw in range(-(-LEAST_DECOYS // size)):
        path = work / f"{kind}-{size}-{draw}.fa"
        chosen = {name: real[name] for name in rng.sample(list(real), size)}
        if not path.exists():
            for name, seq in chosen.items():
                shuffled = "".join(rng.sample(seq, len(seq)))
                chosen[name] = shuffled if kind == "shuffled" else seq[::-1]
            write_fasta(path, chosen)
        paths.append(psifer_db(path, work))
    return paths


def ratios(start: list[object], count: int, databases: list[Path], extra: list[str]) -> str:
    """Observed over expected at each cutoff, and the number observed."""
    evalues: list[float] = []
    for db in databases:
        hits = table(run(PSIFER, "search", *start, "-d", db, "--rounds", 1, *extra))
        # A target's best alignment comes first, and so is written last. A query's own reversal is
        # no stranger to it.
        best = {(query, target): e for query, target, e in reversed(hits) if query != target}
        evalues += best.values()
    counts = {cut: sum(evalue <= cut for evalue in evalues) for cut in CUTOFFS}
    searches = count * len(databases)
    return " | ".join(f"{n / (cut * searches):.2f} ({n})" for cut, n in counts.items())


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--queries", type=int, default=100)
    parser.add_argument("--sizes", type=int, nargs="+", default=[30, 3000, 100_000])
    parser.add_argument("--keep", type=Path, help="reuse this folder's decoys and profiles")
    args = parser.parse_args(words)
    real = dict(read_fasta(DATA / "sprot50.fa"))
    with tempfile.TemporaryDirectory() as scratch:
        work = args.keep or Path(scratch)
        work.mkdir(exist_ok=True)
        kinds = [(kind, size) for kind in ("shuffled", "reversed") for size in args.sizes]
        databases = {(kind, size): decoys(real, kind, size, work) for kind, size in kinds}
        print("| Residues | Round | Decoys |", " | ".join(f"E = {cut}" for cut in CUTOFFS), "|")
        for name, sequences in queries(real, args.queries).items():
            fasta, folder = write_fasta(work / f"{name}.fa", sequences), work / name
            if not folder.exists():
                source = ["-d", psifer_db(DATA / "sprot50.fa", work), "--rounds", 2]
                run(PSIFER, "search", "-q", fasta, *source, "--out-dir", folder, *extra)
            starts: dict[int, list[object]] = {
                1: ["-q", fasta],
                3: ["--profile", *sorted(folder.glob("*.ckpt"))],
            }
            for number, start in starts.items():
                for (kind, size), paths in databases.items():
                    figures = ratios(start, len(sequences), paths, extra)
                    print(f"| {name} | {number} | {size} {kind} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
