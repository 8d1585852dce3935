#!/usr/bin/env python3
"""Makes the column types and the decoys with which libraries are filtered and calibrated.

usage: column_types.py
It builds the profiles of random proteins of sprot50, and rewrites types.tsv and decoys.txt in
src/library. It needs NumPy, and takes two minutes.
"""

import argparse
import random
import struct
import tempfile
from pathlib import Path

import numpy as np
from common import DATA, HERE, PSIFER, profiles, read_fasta, run, write_fasta
from numpy.typing import NDArray

Table = NDArray[np.float64]

FOLDER = HERE.parent / "src/library"
AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
DIGITS = "0123456789abcdefghijklmnopqrstu"
PROTEINS, LENGTHS = 600, range(100, 401)
DECOYS, DECOY_LENGTH = 64, 256
CREDIT = "# By benches/column_types.py, from sprot50: Swiss-Prot, by the UniProt Consortium.\n"
# See the layout in docs/reference/binary-formats.md.
FIRST_SLOT, SLOT_SIZE, EXTENTS, SCORED = 56, 24, 1, 10


def scored_columns(library: Path) -> list[Table]:
    """The frequencies of each profile, as a search scores them."""
    file = library.read_bytes()

    def section(slot: int) -> bytes:
        start, size = struct.unpack_from("<QQ", file, FIRST_SLOT + SLOT_SIZE * slot)
        return file[start : start + size]

    steps = np.frombuffer(section(SCORED), "<u2").reshape(-1, 21)[:, :20].astype(np.float64)
    columns = (1 + steps % 2048 / 2048) * 2 ** (steps // 2048 - 16)
    return [columns[at : at + size] for at, size in struct.iter_unpack("<QQ", section(EXTENTS))]


def nearest(columns: Table, types: Table) -> NDArray[np.intp]:
    """Each column's type, by Hellinger's distance."""
    found: NDArray[np.intp] = (np.sqrt(columns) @ np.sqrt(types).T).argmax(axis=1)
    return found


def cluster(columns: Table) -> Table:
    """Lloyd's algorithm, from the best column for each amino acid and some random ones."""
    others = random.Random(1).sample(range(len(columns)), len(DIGITS) - len(AMINO_ACIDS))
    types = columns[[*columns.argmax(axis=0), *others]]
    for _ in range(100):
        types = types / types.sum(axis=1, keepdims=True)
        chosen = nearest(columns, types)
        types = np.array([columns[chosen == kind].mean(axis=0) for kind in range(len(DIGITS))])
    return types


def write(found: list[Table]) -> None:
    types = cluster(np.concatenate(found))
    types *= types.sum(axis=1).mean() / types.sum(axis=1, keepdims=True)
    with (FOLDER / "types.tsv").open("w") as out:
        out.write("# The mean frequencies of the columns of each type.\n" + CREDIT)
        print("# type", *AMINO_ACIDS, sep="\t", file=out)
        for digit, row in zip(DIGITS, types, strict=True):
            print(digit, *(f"{value:.4f}" for value in row), sep="\t", file=out)
    with (FOLDER / "decoys.txt").open("w") as out:
        out.write("# Profiles back to front, each column as its type.\n" + CREDIT)
        for profile in [it for it in found if len(it) >= DECOY_LENGTH][:DECOYS]:
            kinds = nearest(profile[::-1][:DECOY_LENGTH], types)
            print("".join(DIGITS[kind] for kind in kinds), file=out)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    database = DATA / "sprot50.fa"
    proteins = [(title.split()[0], it) for title, it in read_fasta(database) if len(it) in LENGTHS]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        queries = write_fasta(work / "q.fa", dict(random.Random(1).sample(proteins, PROTEINS)))
        checkpoints = profiles(queries, database, 3, "--max-hits", 1)
        run(PSIFER, "makedb", "--profiles", *checkpoints, "-o", work / "library.psdb")
        write(scored_columns(work / "library.psdb"))


if __name__ == "__main__":
    main()
