#!/usr/bin/env python3
"""What a round scans of sprot among nine mutated copies, in random order, over sprot alone.

usage: redundancy.py [--fasta FILE] [--threads N]
Each copy has a tenth of its residues replaced by other amino acids. Memory is read from /proc, so
this needs Linux, and $TMPDIR needs 8 GB.
"""

import argparse
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from common import DATA, PSIFER, read_fasta, run

AMINO_ACIDS = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", dtype=np.uint8)
COPIES = 9


def mutate(fasta: Path, path: Path) -> Path:
    """Write the sequences of `fasta` and their mutated copies to `path`, in random order."""
    rng = np.random.default_rng(1)
    records = list(read_fasta(fasta))
    bounds = [0, *np.cumsum([len(seq) for _, seq in records]).tolist()]
    original = np.frombuffer("".join(seq for _, seq in records).encode(), dtype=np.uint8)
    place_of = np.zeros(256, dtype=np.uint8)
    place_of[AMINO_ACIDS] = np.arange(20)
    texts = [original.tobytes()]
    for _ in range(COPIES):
        letters = original.copy()
        changed = rng.integers(10, size=len(letters), dtype=np.uint8) == 0
        shifts = rng.integers(1, 20, size=int(changed.sum()), dtype=np.uint8)
        letters[changed] = AMINO_ACIDS[(place_of[letters[changed]] + shifts) % 20]
        texts.append(letters.tobytes())
    with path.open("wb") as out:
        for pick in rng.permutation(len(texts) * len(records)).tolist():
            copy, index = divmod(pick, len(records))
            name = records[index][0].split()[0].encode()
            out.write(
                b">%s_%d\n%s\n" % (name, copy, texts[copy][bounds[index] : bounds[index + 1]])
            )
    return path


def peak_anonymous_kb(*words: object) -> int:
    """Run a command and sample its heap. The peak that `time` gives would count mapped files too."""
    peak = 0
    with subprocess.Popen([str(w) for w in words], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            if found := re.search(r"RssAnon:\s+(\d+)", status):
                peak = max(peak, int(found[1]))
            time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"{words[0]} failed")
    return peak


def scanned_residues(fasta: Path, db: Path, threads: int) -> int:
    """Build and verify `db`, print what the build took, and return what a round scans."""
    start = time.monotonic()
    peak = peak_anonymous_kb(PSIFER, "makedb", fasta, "-o", db, "--threads", threads)
    seconds = time.monotonic() - start
    found = re.search(r"scanned residues\D+([\d,]+)", run(PSIFER, "info", db, "--verify"))
    if not found:
        raise SystemExit("psifer info printed no scanned residues")
    scanned = int(found[1].replace(",", ""))
    print(
        f"{fasta.stem}: {scanned:,} residues scanned,"
        f" built in {seconds:.1f} s and {peak >> 10} MB of anonymous memory",
        flush=True,
    )
    return scanned


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fasta", type=Path, default=DATA / "sprot.fa")
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        alone, with_copies = (
            scanned_residues(fasta, work / "db.psdb", args.threads)
            for fasta in (args.fasta, mutate(args.fasta, work / "redundant.fa"))
        )
    print(f"ratio: {with_copies / alone:.2f}")


if __name__ == "__main__":
    main()
