#!/usr/bin/env python3
"""Bare sequences against a library of NCBI's checkpoints: how many of rpsblast's hits are found?

usage: rps.py PROFILES [--families N] [--queries N] [--keep DIR]
PROFILES is a folder of psifer's checkpoints, such as the one that folds.py keeps. A sample of them
is saved in NCBI's format, and both programs' libraries are made from those files. The queries are
random proteins of sprot50.
"""

import argparse
import random
import shutil
import tempfile
import time
from pathlib import Path

from common import DATA, PSIFER, Hit, read_fasta, run, table, write_fasta

CUTOFF = 0.001


def pairs(hits: list[Hit], cutoff: float) -> set[tuple[str, str]]:
    return {(query, target) for query, target, evalue in hits if evalue <= cutoff}


def build(checkpoints: list[Path], work: Path) -> None:
    """Makes both programs' libraries from the same files."""
    folder = work / "families"
    if not folder.exists():
        folder.mkdir()
        for checkpoint in checkpoints:
            run(PSIFER, "profile", checkpoint, "-o", folder / f"{checkpoint.stem}.asn")
        (work / "list").write_text("".join(f"{it}\n" for it in sorted(folder.iterdir())))
        scales = ["-threshold", 9.82, "-scale", 100]
        run("makeprofiledb", "-in", work / "list", "-out", work / "rps", *scales)
    run(PSIFER, "makedb", "--profiles", folder, "-o", work / "library.psdb")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("profiles", type=Path)
    parser.add_argument("--families", type=int, default=3000)
    parser.add_argument("--queries", type=int, default=200)
    parser.add_argument("--keep", type=Path, help="work in this folder, and reuse its checkpoints")
    args = parser.parse_args()
    proteins = [(title.split()[0], it) for title, it in read_fasta(DATA / "sprot50.fa")]
    rng = random.Random(1)
    queries = dict(rng.sample(proteins, args.queries))
    families = rng.sample(sorted(args.profiles.glob("*.ckpt")), args.families)

    with tempfile.TemporaryDirectory() as scratch:
        work = args.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        build(families, work)
        fasta = write_fasta(work / "q.fa", queries)
        start = time.monotonic()
        ours = table(run(PSIFER, "search", "-q", fasta, "-d", work / "library.psdb"))
        middle = time.monotonic()
        flags = ["-evalue", CUTOFF, "-outfmt", 6, "-num_threads", 2]
        program = shutil.which("rpsblast") or "rpsblast+"
        theirs = table(run(program, "-query", fasta, "-db", work / "rps", *flags))
        print(f"seconds: psifer {middle - start:.1f}, rpsblast {time.monotonic() - middle:.1f}")
        wanted = pairs(theirs, CUTOFF)
        for cutoff in (CUTOFF, 0.01, 0.1, 1, 10):
            found = pairs(ours, cutoff)
            share = len(found & wanted) / len(wanted)
            print(f"E <= {cutoff}: {len(found)} hits, with {share:.3f} of rpsblast's {len(wanted)}")


if __name__ == "__main__":
    main()
