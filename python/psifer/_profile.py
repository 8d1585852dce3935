"""Profiles."""

from __future__ import annotations

import os
import re
from functools import cached_property
from typing import TYPE_CHECKING, SupportsBytes, Union

from _psifer import native

from ._arguments import Path, Record, SeqRecord, spell, thread_count, title_and_letters
from ._arrays import array, by_amino_acid
from ._msa import Msa
from ._settings import ProfileSettings

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack

Sequence = Union[str, SupportsBytes, Record]

CHECKPOINT = "ckpt"

# The FASTA reader drops gaps and numbers, so it would find residues in "query.fa" and "P68871".
_FILE_NAME_OR_ID = re.compile(r"[^>\n]{0,1000}\.[a-z][a-z0-9]{1,4}|(?=.*\d)[\w.|]{1,40}")


def fasta_text(sequence: Sequence) -> str:
    """A query as the FASTA reader takes it."""
    if isinstance(sequence, (tuple, SeqRecord)):
        text = ">{}\n{}".format(*title_and_letters(sequence))
    else:
        text = spell(sequence)
    if _FILE_NAME_OR_ID.fullmatch(text):
        raise ValueError(f"{text!r} is a name; give the sequence, or its file to `search_many`")
    return text


class Profile:
    """A query sequence, and what is known of each of its positions.

    It cannot be changed. In a notebook it shows as its sequence logo.
    """

    def __init__(self, sequence: Sequence):
        """Make the profile of one sequence, which scores as in a substitution matrix.

        The sequence is given as letters, as the text of a FASTA record, as a Biopython record,
        or as a pair of title and letters.
        """
        self._native = native.Profile.from_sequence(fasta_text(sequence))

    @classmethod
    def from_alignment(
        cls, msa: Msa, *, threads: int | None = None, **settings: Unpack[ProfileSettings]
    ) -> Profile:
        """Build the profile of an alignment, as `psifer profile` does. See `ProfileSettings`."""
        if not isinstance(msa, Msa):
            raise TypeError(f"expected a psifer.Msa, not {type(msa).__name__}")
        count = thread_count(threads)
        return cls._of(native.Profile.from_alignment(msa._native, {**settings}, count))

    @classmethod
    def load(cls, path: Path, *, threads: int | None = None) -> Profile:
        """Read a checkpoint (psifer's or NCBI's), a PSSM, or a profile of HMMER or HH-suite.

        An alignment is read too, and its profile built with the default settings.
        """
        return cls._of(native.Profile.load(path, thread_count(threads)))

    @property
    def id(self) -> str:
        """The first word of the title."""
        return self._native.id()

    @property
    def title(self) -> str:
        """The query's whole FASTA header."""
        return self._native.title()

    @property
    def sequence(self) -> str:
        """The query's letters."""
        return self._native.sequence()

    @cached_property
    def scores(self) -> NDArray[np.int32]:
        """The scores of the PSSM: a read-only array, a row for each position, by `ALPHABET`."""
        return by_amino_acid(self._native.scores(), "int32")

    @cached_property
    def frequencies(self) -> NDArray[np.float64]:
        """The probability of each amino acid in a relative of the query, laid out as `scores`."""
        return by_amino_acid(self._native.frequencies())

    @cached_property
    def unrounded_scores(self) -> NDArray[np.float64]:
        """The `scores` before they are rounded."""
        return by_amino_acid(self._native.unrounded_scores())

    @property
    def depth(self) -> NDArray[np.float64]:
        """For each position, the rows that cover it. A figure that a file did not record is NaN."""
        return self._conservation[0][0]

    @property
    def observations(self) -> NDArray[np.float64]:
        """For each position, how many independent observations its rows are worth."""
        return self._conservation[0][1]

    @property
    def information(self) -> NDArray[np.float64]:
        """For each position, the relative entropy of its `frequencies` in bits."""
        return self._conservation[0][2]

    @property
    def gap_share(self) -> NDArray[np.float64]:
        """For each position, the weighted share of its rows that have a gap there."""
        return self._conservation[0][3]

    @property
    def consensus(self) -> str:
        """For each position, the amino acid that has the most weight."""
        return self._conservation[1]

    @property
    def start(self) -> int:
        """Where it starts in the whole protein: 0, unless it comes from `within`."""
        return self._native.start()

    def within(self, start: int, end: int) -> Profile:
        """The profile of this slice of the protein. Its hits' positions still count in the whole."""
        if not 0 <= start < end:
            raise ValueError(f"{start}:{end} is no slice of a protein")
        return self._of(self._native.within(start, end))

    def export(self, format: str) -> bytes:
        """The content of a file as "pssm", "asn", "mtx", "chk", "npy", "columns", "svg" or "ckpt"."""
        if format == CHECKPOINT:
            return self._native.checkpoint().to_bytes()
        return self._native.export(format)

    def save(self, path: Path) -> None:
        """Write a file, in the format of `export` that its extension names."""
        (self._native.checkpoint() if names_checkpoint(path) else self._native).save(path)

    def __len__(self) -> int:
        return len(self.sequence)

    def __repr__(self) -> str:
        return f"<Profile {self.id!r}: {len(self)} positions>"

    def _repr_svg_(self) -> str:
        return self.export("svg").decode()

    def __getstate__(self) -> bytes:
        return self.export(CHECKPOINT)

    def __setstate__(self, state: bytes) -> None:
        self._native = native.Checkpoint.from_bytes(state).profile()

    @cached_property
    def _conservation(self) -> tuple[list[NDArray[np.float64]], str]:
        figures, consensus = self._native.conservation()
        return list(array(figures).reshape(len(consensus), -1).T), consensus

    @classmethod
    def _of(cls, inner: native.Profile) -> Profile:
        profile = cls.__new__(cls)
        profile._native = inner
        return profile


def names_checkpoint(path: Path) -> bool:
    """Whether the extension is a checkpoint's."""
    return os.fspath(path).lower().endswith(f".{CHECKPOINT}")
