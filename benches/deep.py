#!/usr/bin/env python3
"""Time, memory and checkpoint of a query with 50,000 and with 500,000 relatives. Needs numpy.

The relatives are copies of a protein kinase at 30 to 70% identity, in a database with sprot50.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from common import DATA, PSIFER, read_fasta, run, write_fasta
from enlarge import SLOTS, replacements

KINASE = "P24941"


def family(query: str, count: int) -> dict[str, str]:
    rng = np.random.default_rng(count)
    letters = np.frombuffer(query.encode(), np.uint8)
    table = replacements(letters)
    shape = (count, len(letters))
    changed = rng.random(shape, np.float32) < rng.uniform(0.3, 0.7, (count, 1))
    copies = np.where(
        changed, table[letters, rng.integers(SLOTS, size=shape, dtype=np.uint16)], letters
    )
    return {f"copy{number}": row.tobytes().decode() for number, row in enumerate(copies)}


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    query = dict(read_fasta(DATA / "sprot.fa"))[KINASE]
    for count in (50_000, 500_000):
        with tempfile.TemporaryDirectory() as scratch:
            work = Path(scratch)
            db, peak = work / "db.psdb", work / "peak"
            relatives = write_fasta(work / "family.fa", family(query, count))
            run(PSIFER, "makedb", DATA / "sprot50.fa", relatives, "-o", db, "--index")
            search = [PSIFER, "search", "-q", write_fasta(work / "q.fa", {KINASE: query}), "-d", db]
            search += ["--out-dir", work / "run", "--threads", "2"]
            start = time.monotonic()
            report = run("/usr/bin/time", "-o", peak, "-f", "%M", *search)
            seconds = time.monotonic() - start
            mapped = sum(file.stat().st_size for file in work.glob("db.psdb*")) >> 20
            checkpoint = (work / f"run/{KINASE}.ckpt").stat().st_size / 2**20
            if run(*search, "--resume") != report:
                raise SystemExit("the resumed search gives another report")
            run(*search, "--resume", "--rounds", 4)
            print(
                f"{count} relatives: {seconds:.1f} s, {int(peak.read_text()) >> 10} MB with"
                f" {mapped} MB of files mapped, a checkpoint of {checkpoint:.1f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
