#!/usr/bin/env python3
"""Whether the right residues are paired: three rounds on sprot50, then relatives of known structure.

usage: pairs.py REFERENCES TOOL [--ids FILE] [-- EXTRA PSIFER FLAGS]
REFERENCES is a gzipped table of structural alignments, with a family, a name and a row on each line.
TOOL is psifer, psiblast or jackhmmer. A family's first sequence is the query, and those under 35% identical to
it are judged, in the upper-case columns. Averaged over families, `recall` is the share of the reference's
pairs that an alignment at E <= 10 has, and `precision` the share of its pairs that are right.
"""

import argparse
import gzip
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from common import DATA, HERE, PSIFER, profiles, result_line, run, split_flags, write_fasta
from peers import each_query, jackhmmer_profile, psiblast_start

COLUMNS = "qseqid sseqid qstart sstart qseq sseq"
Pairs = set[tuple[int, int]]
Alignment = tuple[str, str, Pairs]


def paired(upper: str, lower: str, first: int = 1, second: int = 1) -> Pairs:
    """The positions of the upper-case letters that stand over each other."""
    pairs = set()
    for a, b in zip(upper, lower, strict=True):
        if a.isupper() and b.isupper():
            pairs.add((first, second))
        first, second = first + a.isalpha(), second + b.isalpha()
    return pairs


def table(text: str) -> list[Alignment]:
    rows = [row for row in map(str.split, text.splitlines()) if len(row) == 6 and row[2].isdigit()]
    return [(q, t, paired(a.upper(), b.upper(), int(i), int(j))) for q, t, i, j, a, b in rows]


def psifer(queries: Path, targets: Path, extra: list[str]) -> list[Alignment]:
    saved = profiles(queries, DATA / "sprot50.fa", 3, "--max-hits", 1, *extra)
    flags = ["--rounds", 1, "--format", f"table {COLUMNS}", *extra]
    return table(run(PSIFER, "search", "--profile", *saved, "-d", targets, *flags))


def psiblast(query: Path, targets: Path) -> list[Alignment]:
    out = run("psiblast", *psiblast_start(query), "-db", targets, "-outfmt", f"6 {COLUMNS}")
    return [(query.stem, target, pairs) for _, target, pairs in table(out)]


def jackhmmer(query: Path, targets: Path) -> list[Alignment]:
    hmm, msa = jackhmmer_profile(query), query.with_suffix(".sto")
    flags = ["--cpu", 0, "--max", "--incE", 10, "--incdomE", 10, "-o", "/dev/null"]
    run("hmmsearch", *flags, "-A", msa, hmm, targets)
    rows: dict[str, str] = defaultdict(str)
    for words in map(str.split, msa.read_text().splitlines()):
        if words[:2] == ["#=GC", "RF"] or (len(words) == 2 and words[0][0] != "#"):
            rows[words[-2]] += words[-1]
    model = rows.pop("RF", "").upper()
    found = []
    for name, row in rows.items():
        target, span = name.split("/")
        found.append((query.stem, target, paired(model, row, 1, int(span.split("-")[0]))))
    return found


def score(alignments: list[Alignment], families: list[dict[str, str]]) -> dict[str, float]:
    """Of several alignments with one target, the one with the most right pairs counts."""
    found = defaultdict(list)
    for query, target, pairs in alignments:
        found[query, target].append(pairs)
    figures = defaultdict(list)
    for family in families:
        (query, top), *others = family.items()
        judged = {i for i, _ in paired(top, top)}
        own = defaultdict(list)
        for target, row in others:
            truth = paired(top, row)
            identical = sum(a == b and a.isupper() for a, b in zip(top, row, strict=True))
            if identical < 0.35 * len(truth):
                pairs = max(found[query, target], key=lambda it: len(it & truth), default=set())
                own["recall"].append(len(pairs & truth) / len(truth))
                if claimed := sum(i in judged for i, _ in pairs):
                    own["precision"].append(len(pairs & truth) / claimed)
        for name, values in own.items():
            figures[name].append(fmean(values))
    return {name: fmean(figures[name]) for name in ("recall", "precision")}


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("references", type=Path)
    parser.add_argument("tool", choices=["psifer", "psiblast", "jackhmmer"])
    parser.add_argument("--ids", type=Path, default=HERE / "data/references-dev.ids")
    args = parser.parse_args(words)
    families: dict[str, dict[str, str]] = defaultdict(dict)
    with gzip.open(args.references, "rt") as lines:
        for family, name, row in map(str.split, lines):
            families[family][name] = row
    rows = {name: row for family in families.values() for name, row in family.items()}
    sequences = {name: row.replace("-", "").upper() for name, row in rows.items()}
    chosen = [families[name] for name in args.ids.read_text().split()]
    queries = {name: sequences[name] for name, *_ in chosen}

    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        targets = write_fasta(work / "targets.fa", sequences)
        if args.tool == "psifer":
            alignments = psifer(write_fasta(work / "queries.fa", queries), targets, extra)
        else:
            run("makeblastdb", "-in", targets, "-dbtype", "prot")
            one = {"psiblast": psiblast, "jackhmmer": jackhmmer}[args.tool]
            found = each_query(lambda query: one(query, targets), queries, work)
            alignments = [alignment for own in found for alignment in own]
    print(result_line(args.tool, extra, score(alignments, chosen)))


if __name__ == "__main__":
    main()
