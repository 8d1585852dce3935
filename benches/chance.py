#!/usr/bin/env python3
"""Are a bare sequence's E-values in a library honest? Counts the hits of shuffled and reversed proteins.

usage: chance.py LIBRARY... [--queries N]
Each line gives the hits as a multiple of those that the E-value predicts: for all profiles, and for
the short and the long ones apart.
"""

import argparse
import random
import tempfile
from pathlib import Path

from common import DATA, PSIFER, read_fasta, run, write_fasta

CUTOFFS = (0.01, 0.1, 1)
SHORT, LONG = 80, 250


def best_hits(queries: Path, library: Path, *flags: object) -> list[tuple[float, int]]:
    """The E-value and the profile's length of each pair of a query and a profile."""
    layout = ["--format", "table qseqid sseqid evalue slen", "--max-hits", 10**6]
    out = run(PSIFER, "search", "-q", queries, "-d", library, *layout, *flags)
    rows = reversed([line.split("\t") for line in out.splitlines()])
    return list({(r[0], r[1]): (float(r[2]), int(r[3])) for r in rows}.values())


def multiples(hits: list[tuple[float, int]], trials: float) -> str:
    counts = [(sum(evalue <= cutoff for evalue, _ in hits), cutoff) for cutoff in CUTOFFS]
    return " ".join(f"{count / (cutoff * trials):.2f} at {cutoff}" for count, cutoff in counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libraries", type=Path, nargs="+")
    parser.add_argument("--queries", type=int, default=2000)
    args = parser.parse_args()
    rng = random.Random(1)
    proteins = rng.sample([it for _, it in read_fasta(DATA / "sprot50.fa")], args.queries)
    kinds = {
        "shuffled": ["".join(rng.sample(it, len(it))) for it in proteins],
        "reversed": [it[::-1] for it in proteins],
    }
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        probe = write_fasta(work / "probe.fa", {"probe": "ACDEFGHIKLMNPQRSTVWY" * 20})
        for library in args.libraries:
            lengths = [it for _, it in best_hits(probe, library, "--exhaustive", "--evalue", 1e30)]
            for kind, sequences in kinds.items():
                queries = write_fasta(work / "q.fa", {f"q{n}": s for n, s in enumerate(sequences)})
                hits = best_hits(queries, library, "--evalue", 1)
                spans = {"all": range(10**6), "short": range(SHORT), "long": range(LONG, 10**6)}
                for name, span in spans.items():
                    if share := sum(it in span for it in lengths) / len(lengths):
                        own = [it for it in hits if it[1] in span]
                        print(library.name, kind, name, multiples(own, share * args.queries))


if __name__ == "__main__":
    main()
