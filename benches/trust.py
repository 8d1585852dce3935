#!/usr/bin/env python3
"""Whether the last round's own report can be believed, with labels and decoys inside the database.

usage: trust.py SCOP TOOL [--db small|large] [--rounds N] [--ids FILE] [-- EXTRA PSIFER FLAGS]
SCOP is as for accuracy.py. TOOL is psifer, psiblast, jackhmmer or mmseqs, or a saved hits file.
`small` is SCOP and its reversed copy; `large` adds sprot50 and its reversed copy. `misled` is the share
of queries with a reversed protein at E <= 0.001, and `sure` the share of a query's relatives at that
E-value. `sens` is the share above its first false hit, and `decoys@1` counts reversed proteins at E <= 1.
For psifer, `long` is the share of queries that take over twelve rounds; --rounds 0 runs to convergence.
"""

import argparse
import math
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean

from accuracy import saved_hits
from common import (
    DATA,
    HERE,
    PSIFER,
    Hit,
    mmseqs_db,
    psifer_db,
    read_fasta,
    result_line,
    run,
    select,
    split_flags,
    table,
    write_fasta,
)
from judging import alike, superfamily
from peers import each_query

SURE, DECOY, MOST_HITS, FEW_ROUNDS = 0.001, "reversed_", 20000, 12


def database(scop: Path, size: str) -> Path:
    fasta = DATA / f"mixed-{size}.fa"
    if not (DATA / f"blast/{fasta.stem}.pin").exists():
        sources = [scop] if size == "small" else [scop, DATA / "sprot50.fa"]
        real = {title.split()[0]: seq for path in sources for title, seq in read_fasta(path)}
        write_fasta(fasta, real | {DECOY + name: seq[::-1] for name, seq in real.items()})
        run("makeblastdb", "-in", fasta, "-dbtype", "prot", "-out", DATA / "blast" / fasta.stem)
    return fasta


def psifer(queries: Path, db: Path, rounds: int, extra: list[str]) -> tuple[list[Hit], int]:
    """The hits, and how many queries took more than a few rounds."""
    flags = ["--rounds", rounds, "--max-hits", MOST_HITS, *extra]
    columns = ["--format", "table qseqid sseqid evalue round"]
    out = run(PSIFER, "search", "-q", queries, "-d", psifer_db(db, DATA), *flags, *columns)
    long = {row[0] for row in map(str.split, out.splitlines()) if int(row[3]) > FEW_ROUNDS}
    return table(out, 0, 1, 2), len(long)


def psiblast(query: Path, db: Path, rounds: int) -> list[Hit]:
    flags = ["-num_iterations", rounds, "-max_target_seqs", MOST_HITS, "-outfmt", "7 sseqid evalue"]
    out = run("psiblast", "-query", query, "-db", DATA / "blast" / db.stem, *flags)
    rows = [line.split("\t") for line in out.split("# Iteration")[-1].splitlines() if "\t" in line]
    return [(query.stem, target, float(evalue)) for target, evalue in rows]


def jackhmmer(query: Path, db: Path, rounds: int) -> list[Hit]:
    out = query.with_suffix(".tbl")
    quiet = ["--cpu", 0, "--noali", "-o", "/dev/null"]
    run("jackhmmer", *quiet, "-N", rounds, "--tblout", out, query, db)
    return table(out.read_text(), 2, 0, 4)


def mmseqs(queries: Path, db: Path, rounds: int) -> list[Hit]:
    out, tmp = queries.with_name("out"), queries.with_name("tmp")
    flags = ["--num-iterations", rounds, "-s", 7.5, "--max-seqs", 4000, "-e", 10, "--threads", 2]
    # MMseqs2 would otherwise include hits up to the report's E-value in its profiles.
    run("mmseqs", "easy-search", queries, mmseqs_db(db), out, tmp, *flags, "--e-profile", 0.001)
    return table(out.read_text())


def score(hits: list[Hit], queries: list[str], classes: dict[str, str]) -> dict[str, float]:
    """A query's own reversal is not judged."""
    best: dict[str, dict[str, float]] = defaultdict(dict)
    for q, t, evalue in hits:
        if t.removeprefix(DECOY) != q:
            best[q][t] = min(evalue, best[q].get(t, math.inf))
    size = Counter(map(superfamily, classes.values()))
    figures = defaultdict(list)
    for q in queries:
        known = [(classes[t], e) for t, e in best[q].items() if t in classes]
        true = [e for name, e in known if superfamily(name) == superfamily(classes[q])]
        decoys = [e for t, e in best[q].items() if t.startswith(DECOY)]
        other_folds = [e for name, e in known if not alike(name, classes[q])]
        first_false = min(decoys + other_folds, default=math.inf)
        relatives = size[superfamily(classes[q])] - 1
        figures["misled"].append(float(min(decoys, default=1) <= SURE))
        figures["sure"].append(sum(e <= SURE for e in true) / relatives)
        figures["sens"].append(sum(e < first_false for e in true) / relatives)
        figures["decoys@1"].append(sum(e <= 1 for e in decoys))
    return {name: fmean(values) for name, values in figures.items()}


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scop", type=Path)
    parser.add_argument("tool")
    parser.add_argument("--db", choices=["small", "large"], default="large")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--ids", type=Path, default=HERE / "data/scop-dev.ids")
    args = parser.parse_args(words)
    classes = {title.split()[0]: title.split()[1] for title, _ in read_fasta(args.scop)}
    queries, db = select(args.scop, args.ids), database(args.scop, args.db)

    own: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        batch = write_fasta(work / "queries.fa", queries)
        if args.tool.endswith((".tsv", ".tsv.gz")):
            hits = saved_hits(Path(args.tool))
        elif args.tool == "psifer":
            hits, long = psifer(batch, db, args.rounds, extra)
            own["long"] = long / len(queries)
        elif args.tool == "mmseqs":
            hits = mmseqs(batch, db, args.rounds)
        else:
            one = {"psiblast": psiblast, "jackhmmer": jackhmmer}[args.tool]
            found = each_query(lambda query: one(query, db, args.rounds), queries, work)
            hits = [hit for some in found for hit in some]
    print(result_line(Path(args.tool).name, extra, score(hits, list(queries), classes) | own))


if __name__ == "__main__":
    main()
