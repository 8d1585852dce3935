#!/usr/bin/env python3
"""Remote homology between whole proteins: three rounds on sprot50, then a search of the proteins with SCOP domains.

usage: whole.py TOOL [--ids FILE] [--keep DIR] [-- EXTRA PSIFER FLAGS]
TOOL is psifer, psiblast, jackhmmer or mmseqs, or a saved hits file to score. Each id names a domain;
the query is the whole protein that holds it, and only what aligns with that domain is judged.
"""

import argparse
import gzip
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from common import (
    DATA,
    HERE,
    Hit,
    mmseqs_db,
    profile_search,
    profiles,
    read_fasta,
    result_line,
    run,
    split_flags,
    write_fasta,
)
from judging import alike, measure, rank, superfamily
from peers import each_query, jackhmmer_search, psiblast_search


class Domain(NamedTuple):
    name: str
    scop_class: str
    protein: str
    start: int
    end: int


class Alignment(NamedTuple):
    query: str
    protein: str
    query_start: int
    query_end: int
    start: int
    end: int
    evalue: float


def table(text: str, columns: tuple[int, ...] = (0, 1, 6, 7, 8, 9, 10)) -> list[Alignment]:
    rows = [line.split() for line in text.splitlines() if line and line[0] != "#"]
    picked = ([row[i] for i in columns] for row in rows if len(row) > max(columns))
    return [
        Alignment(q, t, int(a), int(b), int(c), int(d), float(e)) for q, t, a, b, c, d, e in picked
    ]


def psiblast(query: Path, targets: Path) -> list[Alignment]:
    return [hit._replace(query=query.stem) for hit in table(psiblast_search(query, targets))]


def jackhmmer(query: Path, targets: Path) -> list[Alignment]:
    out = jackhmmer_search(query, targets, "--domtblout", "--domE", 100)
    found = []
    for r in (line.split() for line in out.splitlines() if line[0] != "#"):
        query_start, query_end, start, end = map(int, r[15:19])
        # A target's only domain has the target's E-value; each of several has its own.
        evalue = float(r[6 if r[10] == "1" else 12])
        found.append(Alignment(r[3], r[0], query_start, query_end, start, end, evalue))
    return found


def mmseqs(queries: Path, targets: Path) -> list[Alignment]:
    q, t, found, profile, hits, out, tmp = (
        queries.parent / n for n in ("q", "t", "found", "profile", "hits", "out", "tmp")
    )
    source = mmseqs_db(DATA / "sprot50.fa")
    flags = ["-s", 7.5, "--max-seqs", 4000, "--threads", 2]
    run("mmseqs", "createdb", queries, q)
    run("mmseqs", "createdb", targets, t)
    rounds = ["--num-iterations", 3, "-a", "--db-load-mode", 2]
    run("mmseqs", "search", q, source, found, tmp, *rounds, *flags)
    run("mmseqs", "result2profile", q, source, found, profile, "--threads", 2)
    run("mmseqs", "search", profile, t, hits, tmp, "-e", 100, "--alt-ali", 10, "-a", *flags)
    run("mmseqs", "convertalis", profile, t, hits, out)
    return table(out.read_text())


def psifer(queries: Path, targets: Path, extra: list[str]) -> list[Alignment]:
    saved = profiles(queries, DATA / "sprot50.fa", 3, "--max-hits", 1, *extra)
    return table(profile_search(saved, targets, *extra))


def search(
    tool: str, queries: list[Domain], domains: list[Domain], work: Path, extra: list[str]
) -> list[Alignment]:
    proteins = dict(read_fasta(DATA / "sprot.fa"))
    targets = write_fasta(work / "targets.fa", {d.protein: proteins[d.protein] for d in domains})
    sequences = {q.name: proteins[q.protein] for q in queries}
    if tool == "psifer":
        return psifer(write_fasta(work / "queries.fa", sequences), targets, extra)
    if tool == "mmseqs":
        return mmseqs(write_fasta(work / "queries.fa", sequences), targets)
    run("makeblastdb", "-in", targets, "-dbtype", "prot")
    one = {"psiblast": psiblast, "jackhmmer": jackhmmer}[tool]
    found = each_query(lambda query: one(query, targets), sequences, work)
    return [hit for hits in found for hit in hits]


def covers(start: float, end: float, domain: Domain) -> bool:
    """Whether a stretch and a domain share half of the shorter one."""
    return (
        min(end, domain.end) - max(start, domain.start)
        >= min(end - start, domain.end - domain.start) / 2
    )


def score(
    alignments: list[Alignment], queries: list[Domain], domains: list[Domain]
) -> dict[str, float]:
    """Pairs domains that an alignment joins. A protein that has a domain of the query's fold gives no false hit."""
    query_of = {q.name: q for q in queries}
    within = defaultdict(list)
    for domain in domains:
        within[domain.protein].append(domain)
    hits: list[Hit] = []
    for a in alignments:
        q = query_of.get(a.query)
        if not q or a.protein == q.protein or not covers(a.query_start, a.query_end, q):
            continue
        slope = (a.end - a.start) / max(a.query_end - a.query_start, 1)
        start, end = (
            a.start + slope * (x - a.query_start)
            for x in (max(a.query_start, q.start), min(a.query_end, q.end))
        )
        kindred = [d for d in within[a.protein] if alike(d.scop_class, q.scop_class)]
        hits += [
            (q.name, d.name, a.evalue)
            for d in kindred or within[a.protein]
            if covers(start, end, d)
        ]
    relatives = {
        q.name: sum(
            d.protein != q.protein and superfamily(d.scop_class) == superfamily(q.scop_class)
            for d in domains
        )
        for q in queries
    }
    return measure(rank(hits, {d.name: d.scop_class for d in domains}), relatives)


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool")
    parser.add_argument("--ids", type=Path, default=HERE / "data/whole-dev.ids")
    parser.add_argument(
        "--keep", type=Path, help="work in this new folder and leave hits.tsv there"
    )
    args = parser.parse_args(words)
    with gzip.open(HERE / "data/scop-in-sprot.tsv.gz", "rt") as lines:
        domains = {n: Domain(n, c, p, int(s), int(e)) for n, c, p, s, e in map(str.split, lines)}
    queries = [domains[name] for name in args.ids.read_text().split()]

    start = time.monotonic()
    if args.tool.endswith((".tsv", ".tsv.gz")):
        with (gzip.open if args.tool.endswith(".gz") else open)(args.tool, "rt") as saved:
            alignments = table(saved.read(), tuple(range(7)))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            work = args.keep or Path(scratch)
            work.mkdir(parents=True, exist_ok=True)
            alignments = search(args.tool, queries, list(domains.values()), work, extra)
            (work / "hits.tsv").write_text(
                "".join("\t".join(map(str, a)) + "\n" for a in alignments)
            )
    figures = score(alignments, queries, list(domains.values()))
    seconds = time.monotonic() - start
    print(result_line(Path(args.tool).name, extra, figures), f"seconds={seconds:.0f}")


if __name__ == "__main__":
    main()
