#!/usr/bin/env python3
"""Fit src/stats/neighbours.tsv: how a residue depends on the few before it.

usage: neighbours.py PROTEINS.fa > neighbours.tsv
"""

import argparse
import math
from collections import Counter
from pathlib import Path

from common import read_fasta

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
NEAR = range(1, 5)
FAR = (30, 40)  # Pairs this far apart share a composition, and nothing else.
WINDOW = 40
MOST_BIAS = 0.42  # nats per residue; about seven windows in ten have less

Table = dict[tuple[str, str], float]


def unbiased(proteins: list[str]) -> str:
    """All proteins as one text, with X for windows of unusual composition."""
    letters = Counter("".join(proteins))
    total = sum(letters[a] for a in AMINO_ACIDS)

    def bias(window: str) -> float:
        shares = {a: n / len(window) for a, n in Counter(window).items()}
        return sum(share * math.log(share * total / letters[a]) for a, share in shares.items())

    def masked(protein: str) -> str:
        windows = [protein[start : start + WINDOW] for start in range(0, len(protein), WINDOW)]
        return "".join(w if bias(w) <= MOST_BIAS else "X" * len(w) for w in windows)

    return ("X" * max(FAR)).join(map(masked, proteins))


def odds(text: str, distance: int) -> Table:
    """How much more often each pair stands this far apart than independent residues would."""
    pairs = Counter(zip(text, text[distance:], strict=False))
    first = {a: sum(pairs[a, b] for b in AMINO_ACIDS) for a in AMINO_ACIDS}
    second = {b: sum(pairs[a, b] for a in AMINO_ACIDS) for b in AMINO_ACIDS}
    total = sum(first.values())
    return {(a, b): pairs[a, b] * total / (first[a] * second[b]) for a in first for b in second}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proteins", type=Path)
    path = parser.parse_args().proteins
    text = unbiased([protein for _, protein in read_fasta(path)])
    far = [odds(text, distance) for distance in FAR]
    print("# The odds of a residue (column), given the one (row) that stands some way before it.")
    print(f"# By benches/neighbours.py, from {path.stem}: Swiss-Prot, by the UniProt Consortium.")
    print("# distance", "residue", *AMINO_ACIDS, sep="\t")
    for distance in NEAR:
        near = odds(text, distance)
        for a in AMINO_ACIDS:
            row = [1 + near[a, b] - sum(it[a, b] for it in far) / len(far) for b in AMINO_ACIDS]
            print(distance, a, *(f"{value:.3f}" for value in row), sep="\t")


if __name__ == "__main__":
    main()
