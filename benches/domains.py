#!/usr/bin/env python3
"""Domain annotation with Pfam's models, beside hmmscan and hmmsearch with --cut_ga, in one thread.

usage: domains.py MODELS [--ids FILE] [--times N] [-- EXTRA PSIFER FLAGS]
MODELS is a gzipped file of Pfam's HMMs. --times makes the library N times as large, with copies
whose columns are shuffled. `found` is the share of hmmscan's domains that a row of `--format
domains` overlaps by half, and `repeats` the same among families with three copies or more in the
protein. `same` is the share found with hmmscan's best family for the stretch. `reversed` counts the
rows for each reversed protein. The times are processor seconds.
"""

import argparse
import resource
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean

from common import DATA, HERE, PSIFER, result_line, run, select, split_flags, write_fasta
from models import is_padding, padded

Domain = tuple[str, int, int]  # family, first and last residue


def timed(*words: object) -> tuple[str, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    out = run(*words)
    return out, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def overlap(one: Domain, other: Domain) -> bool:
    shared = min(one[2], other[2]) - max(one[1], other[1])
    return shared >= min(one[2] - one[1], other[2] - other[1]) / 2


def best_of_hmmscan(table: Path) -> dict[str, list[Domain]]:
    """Each protein's best domain for each stretch. The padding has no thresholds of its own."""
    rows = [line.split() for line in table.read_text().splitlines() if line[0] != "#"]
    known: dict[str, list[Domain]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: -float(row[13])):
        domain = (row[0], int(row[17]), int(row[18]))
        if not is_padding(row[0]) and not any(overlap(domain, it) for it in known[row[3]]):
            known[row[3]].append(domain)
    return known


def agreement(known: dict[str, list[Domain]], report: str) -> dict[str, float]:
    called: dict[str, list[Domain]] = defaultdict(list)
    for protein, family, start, end in map(str.split, report.splitlines()):
        called[protein].append((family, int(start), int(end)))
    outcomes = defaultdict(list)
    for protein, domains in known.items():
        copies = Counter(family for family, _, _ in domains)
        for domain in domains:
            families = [it[0] for it in called[protein] if overlap(domain, it)]
            outcomes["found"].append(bool(families))
            outcomes["same"].append(domain[0] in families)
            if copies[domain[0]] >= 3:
                outcomes["repeats"].append(bool(families))
    return {name: fmean(values) for name, values in outcomes.items()}


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path)
    parser.add_argument("--ids", type=Path, default=HERE / "data/domains-dev.ids")
    parser.add_argument("--times", type=int, default=1)
    args = parser.parse_args(words)
    proteins = select(DATA / "sprot50.fa", args.ids)
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        models, library, table = work / "pfam.hmm", work / "pfam.psdb", work / "table"
        padded(args.models, args.times, models)
        run("hmmpress", models)
        run(PSIFER, "makedb", "--profiles", models, "-o", library)
        queries = write_fasta(work / "queries.fa", proteins)
        backwards = {name: letters[::-1] for name, letters in proteins.items()}
        layout = "domains qseqid sseqid qstart qend"
        search = [PSIFER, "search", "-d", library, "--format", layout, "--threads", 1, *extra, "-q"]
        hmmer = ["--cpu", 0, "--cut_ga", "--noali", "-o", "/dev/null"]
        report, ours = timed(*search, queries)
        _, scan = timed("hmmscan", *hmmer, "--domtblout", table, models, queries)
        _, each = timed("hmmsearch", *hmmer, models, queries)
        figures = agreement(best_of_hmmscan(table), report)
        chance = run(*search, write_fasta(work / "reversed.fa", backwards))
    figures["reversed"] = len(chance.splitlines()) / len(proteins)
    times = f"seconds: psifer={ours:.2f} hmmscan={scan:.2f} hmmsearch={each:.2f}"
    print(result_line("psifer", extra, figures), times)


if __name__ == "__main__":
    main()
