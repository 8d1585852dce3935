"""Multiple alignments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from _psifer import native

from ._arguments import Path, Records, pairs, thread_count
from ._arrays import array, by_amino_acid

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Msa:
    """Sequences aligned to a query, with one column for each of the query's residues.

    Iterating gives the title and letters of each row, the query's first. The letters leave out
    insertions, though files keep them.

    Where an alignment is read, the query is the first row, or the row whose id is `master`. With
    `consensus=True` it is the alignment's consensus, whose own row is then all gaps.
    """

    def __init__(self, rows: Records, *, master: str | None = None, consensus: bool = False):
        """Take aligned Biopython records, pairs of title and letters, or a mapping of the two."""
        text = "".join(f">{title}\n{letters}\n" for title, letters in pairs(rows))
        self._native = native.Msa.parse(text, *_query(master, consensus))

    @classmethod
    def load(cls, path: Path, *, master: str | None = None, consensus: bool = False) -> Msa:
        """Read a file in FASTA, A2M, A3M, Stockholm, Clustal, PHYLIP or NEXUS format."""
        return cls._of(native.Msa.load(path, *_query(master, consensus)))

    @classmethod
    def parse(cls, text: str, *, master: str | None = None, consensus: bool = False) -> Msa:
        """Read the text of a file that `load` could read."""
        return cls._of(native.Msa.parse(text, *_query(master, consensus)))

    @property
    def width(self) -> int:
        """The number of columns."""
        return self._native.shape()[1]

    def filtered(
        self,
        *,
        min_coverage: float | None = None,
        min_identity: float | None = None,
        max_identity: float | None = None,
        diverse: int | None = None,
        insertions: bool = True,
        threads: int | None = None,
    ) -> Msa:
        """The same alignment with fewer rows, by the rules of hhfilter. The query is always kept.

        Args:
            min_coverage: Drops rows that cover less of the query, in percent.
            min_identity: Drops rows that are less identical to the query, in percent.
            max_identity: Drops the shorter of two rows that are more identical, in percent.
            diverse: Keeps the most diverse rows, about this many in each stretch of 50 columns.
            insertions: Whether files keep the residues between the query's columns.
            threads: As for `search`.
        """
        limits = (min_coverage, min_identity, max_identity, diverse, insertions)
        return self._of(self._native.filtered(limits, thread_count(threads)))

    @property
    def mutation_scores(self) -> NDArray[np.float64]:
        """How well the query bears each amino acid, in bits, laid out as `Profile.scores`.

        Higher is better borne, and its own residue has 0. Where that is ambiguous, all are NaN.
        """
        return by_amino_acid(self._mutations.scores())

    def score_variants(self, variants: Iterable[str]) -> NDArray[np.float64]:
        """The score of each variant, such as "A23G", or the sum for one such as "A23G:K45R".

        These positions count from 1. A variant that does not fit the query raises a `ValueError`.
        """
        each = [variants] if isinstance(variants, str) else [*variants]
        return array(self._mutations.score(each))

    def export(self, format: str) -> bytes:
        """The content of a file in the format "a3m", "sto", "afa" or "mutations"."""
        return self._native.export(format)

    def save(self, path: Path) -> None:
        """Write a file whose name ends in ".a3m", ".sto", ".afa" or ".mutations.csv"."""
        self._native.save(path)

    def __len__(self) -> int:
        return self._native.shape()[0]

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self._native.rows())

    def __repr__(self) -> str:
        return f"<Msa: {len(self)} rows, {self.width} columns>"

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = native.Msa.from_bytes(state)

    @cached_property
    def _mutations(self) -> native.Mutations:
        return self._native.mutations()

    @classmethod
    def _of(cls, inner: native.Msa) -> Msa:
        msa = cls.__new__(cls)
        msa._native = inner
        return msa


def _query(master: str | None, consensus: bool) -> tuple[str | None, bool]:
    if consensus and master is not None:
        raise ValueError("the query is either the row `master` or the consensus, and not both")
    return master, consensus
