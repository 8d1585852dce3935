"""Hits and their alignments, as plain data."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Alignment:
    """One local alignment of a hit. Positions are counted as in slices.

    Attributes:
        evalue: How many alignments this good are expected by chance.
        bits: The score in bits.
        identity: The percentage of its columns that hold the same letter twice.
        query_start, query_end: The aligned part of the query.
        target_start, target_end: The aligned part of the hit.
        query_letters, target_letters: The aligned residues, with "-" for gaps.
        assigned: Whether it is the best for its stretch of the query, and significant.
        segments: The start and end of each stretch of the query that it covers. There are several
            if it leaves out 20 residues or more in a row, as a domain does around an insert.
        coverage: The share of the hit's positions that those segments span, from 0 to 1.
        query_id: The id of the query.
        id: The id of the hit.
    """

    evalue: float
    bits: float
    identity: float
    query_start: int
    query_end: int
    target_start: int
    target_end: int
    query_letters: str
    target_letters: str
    assigned: bool
    segments: tuple[tuple[int, int], ...] = ()
    coverage: float = 0.0
    query_id: str = field(default="", compare=False)
    id: str = field(default="", compare=False)


class _Aligned:
    # A dataclass's fields become a DataFrame's columns, and this would make a poor one.
    alignments: tuple[Alignment, ...]


@dataclass(frozen=True)
class Hit(_Aligned):
    """A database sequence that resembles the query. A list of hits makes a `pandas.DataFrame`.

    Attributes:
        query_id: The id of the query.
        id: The first word of the title.
        evalue, bits, identity, query_start, query_end, target_start, target_end:
            Those of its best `Alignment`.
        length: The sequence's number of residues.
        included: Whether it entered the round's profile.
        title: The whole FASTA header.
        first_round: The round that first included it, or None.
        first_evalue: Its E-value in that round, before the profile held the hit itself.
        name: A family's name, such as "SH2". For a sequence it is the id.
        accession: A family's accession, or None.
        clan: The accession of its clan, or None.
        description: The title without those names.
        new: In a search from `Checkpoint.for_update`, whether the earlier run lacked it.
        taxid: NCBI's number for its taxon, or None.
        taxon: The scientific name of its taxon, or None.
        sequence: All its letters.
        alignments: All of its alignments, best first. There is at least one.
    """

    query_id: str
    id: str
    evalue: float
    bits: float
    identity: float
    query_start: int
    query_end: int
    target_start: int
    target_end: int
    length: int
    included: bool
    title: str
    first_round: int | None = None
    first_evalue: float | None = None
    name: str = ""
    accession: str | None = None
    clan: str | None = None
    description: str = ""
    new: bool | None = None
    taxid: int | None = None
    taxon: str | None = None
    sequence: str = field(default="", repr=False)
