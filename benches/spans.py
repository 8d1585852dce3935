#!/usr/bin/env python3
"""Whether alignments go on for as long as homology does: the counterweight to flanks.py.

usage: spans.py TOOL [--pairs FILE] [-- EXTRA PSIFER FLAGS]
TOOL is psifer or jackhmmer. Each pair is two proteins of sprot50 that psiblast's method aligns over nine
tenths of both, at 27-45% identity. Their kinds were guessed from hydrophobicity and composition. For each kind, this
prints the share of that stretch which one round's alignments at E <= 0.001 cover, averaged over queries.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from common import DATA, HERE, PSIFER, read_fasta, result_line, run, split_flags, write_fasta
from peers import each_query

Span = tuple[str, str, int, int]


def psifer(queries: Path, targets: Path, extra: list[str]) -> list[Span]:
    limits = ["--rounds", 1, "--evalue", 0.001]
    out = run(PSIFER, "search", "-q", queries, "-d", targets, *limits, *extra)
    return [(r[0], r[1], int(r[6]), int(r[7])) for r in map(str.split, out.splitlines())]


def jackhmmer(query: Path, targets: Path) -> list[Span]:
    out = query.with_suffix(".tbl")
    quiet = ["--cpu", 0, "--noali", "-o", "/dev/null"]
    run("jackhmmer", *quiet, "-N", 1, "--domtblout", out, query, targets)
    rows = [line.split() for line in out.read_text().splitlines() if line[0] != "#"]
    return [(query.stem, r[0], int(r[15]), int(r[16])) for r in rows if float(r[12]) <= 0.001]


def score(spans: list[Span], pairs: list[list[str]]) -> dict[str, float]:
    covered: dict[tuple[str, str], set[int]] = defaultdict(set)
    for query, target, first, last in spans:
        covered[query, target].update(range(first, last + 1))
    shares: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for kind, query, target, start, end in pairs:
        stretch = set(range(int(start), int(end) + 1))
        shares[kind][query].append(len(stretch & covered[query, target]) / len(stretch))
    return {kind: fmean(map(fmean, own.values())) for kind, own in sorted(shares.items())}


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", choices=["psifer", "jackhmmer"])
    parser.add_argument("--pairs", type=Path, default=HERE / "data/spans-dev.tsv")
    args = parser.parse_args(words)
    pairs = [line.split() for line in args.pairs.read_text().splitlines()]
    proteins = dict(read_fasta(DATA / "sprot50.fa"))
    queries = {pair[1]: proteins[pair[1]] for pair in pairs}

    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        targets = write_fasta(work / "targets.fa", {pair[2]: proteins[pair[2]] for pair in pairs})
        if args.tool == "psifer":
            spans = psifer(write_fasta(work / "queries.fa", queries), targets, extra)
        else:
            found = each_query(lambda query: jackhmmer(query, targets), queries, work)
            spans = [span for own in found for span in own]
    print(result_line(args.tool, extra, score(spans, pairs)))


if __name__ == "__main__":
    main()
