#!/usr/bin/env python3
"""Does one domain's huge family hide the relatives of another? One round, with a query of two random domains.

usage: crowd.py [--relatives N] [--seed N] [-- EXTRA PSIFER FLAGS]
The database has N (1,300,000) close relatives of the first domain, and 200 remote ones of the second. `kept` is the
share of those 200 that reach the alignment, out of those that do when the first domain has 1,000 relatives.
The larger database also has larger E-values. To leave that out, add `-- --dbsize 156000000`.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from common import PSIFER, run, split_flags
from enlarge import Letters

LETTERS, LENGTH, REMOTE = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", np.uint8), 120, 200


def relatives(
    rng: np.random.Generator, domain: Letters, name: bytes, count: int, changed: float
) -> bytes:
    rows = np.where(
        rng.random((count, LENGTH), np.float32) < changed,
        rng.choice(LETTERS, (count, LENGTH)),
        domain,
    )
    return b"".join(
        b">%s%d\n%s\n" % (name, number, row.tobytes()) for number, row in enumerate(rows)
    )


def main() -> None:
    words, extra = split_flags()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--relatives", type=int, default=1_300_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args(words)
    rng = np.random.default_rng(args.seed)
    first, second = rng.choice(LETTERS, (2, LENGTH))
    remote, found = relatives(rng, second, b"remote", REMOTE, 0.68), []
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        (work / "query.fa").write_bytes(b">query\n" + first.tobytes() + second.tobytes() + b"\n")
        for count in (1000, args.relatives):
            (work / "db.fa").write_bytes(relatives(rng, first, b"close", count, 0.45) + remote)
            inputs = ["-q", work / "query.fa", "-d", work / "db.fa", "--rounds", 1]
            run(PSIFER, "search", *inputs, "--out-dir", work / str(count), "--write", "a3m", *extra)
            found.append((work / f"{count}/query.a3m").read_text().count(">remote"))
    print(f"kept={found[1] / found[0]:.3f} among_few={found[0]} among_many={found[1]}")


if __name__ == "__main__":
    main()
