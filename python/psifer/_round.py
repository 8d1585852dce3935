"""What a round has found, and the files that are written from it."""

from __future__ import annotations

import html
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypedDict

from _psifer import messages, native

from ._arguments import Path
from ._checkpoint import Checkpoint
from ._database import Database
from ._hit import Alignment, Hit
from ._msa import Msa
from ._profile import CHECKPOINT, Profile, names_checkpoint

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The page has links and downloads.
_FRAME_RIGHTS = "allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox"


class Filters(TypedDict, total=False):
    min_coverage: float
    min_identity: float
    max_identity: float
    diverse: int
    insertions: bool


def row_filter(
    min_coverage: float | None = None,
    min_identity: float | None = None,
    max_identity: float | None = None,
    diverse: int | None = None,
    insertions: bool = True,
) -> tuple[float | None, float | None, float | None, int | None, bool]:
    return min_coverage, min_identity, max_identity, diverse, insertions


@dataclass(frozen=True)
class Context:
    """What a round's hits depend on besides its checkpoint, and its threads."""

    database: Database
    reporting: dict[str, object]
    threads: int | None


class Round:
    """What one round found for one query. In a notebook it shows as its report.

    Its pickle holds its hits, profile and checkpoint. Its alignment, reports and other files are
    then derived again on first use, which needs the database.

    Attributes:
        query_id: The id of the query.
        number: The round's number, counted from 1.
        converged: Whether it included nothing that the round before had not.
        drifted: Whether the profile that it searched with has moved away from the query.
    """

    query_id: str
    number: int
    converged: bool
    drifted: bool
    _context: Context
    _held: native.Round | None

    def __init__(self) -> None:
        raise TypeError("a round comes from search, search_many or iterate")

    @cached_property
    def hits(self) -> list[Hit]:
        """The hits, best first."""
        hits = []
        for id, title, length, included, first, names, source, alignments in self._native.hits():
            ids = (self.query_id, id)
            fields = (*ids, *alignments[0][:7], length, included, title, *first, *names, *source)
            hit = Hit(*fields)
            each = (Alignment(*it[:10], tuple(it[10]), it[11], *ids) for it in alignments)
            object.__setattr__(hit, "alignments", tuple(each))
            hits.append(hit)
        return hits

    @property
    def alignments(self) -> list[Alignment]:
        """Every alignment of every hit, which makes a `pandas.DataFrame` with a row for each."""
        return [alignment for hit in self.hits for alignment in hit.alignments]

    @cached_property
    def profile(self) -> Profile:
        """The profile built from the included hits. A library leaves the query's as it was."""
        return Profile._of(self._held.profile()) if self._held else self.checkpoint.profile

    @cached_property
    def checkpoint(self) -> Checkpoint:
        """Where the search stood after this round."""
        return Checkpoint._of(self._native.checkpoint())

    @property
    def msa(self) -> Msa:
        """The alignment that `profile` was built from, or the one that `rows` has asked for."""
        if self._context.database.is_library:
            raise ValueError("the search of a library builds no alignment")
        return Msa._of(self._native.msa())

    def export(self, format: str, **filters: Unpack[Filters]) -> bytes:
        """The content of a file, as `psifer search --write` gives it.

        The formats are those of `Profile.export` and `Msa.export`, "html" for the report,
        "fasta" for the hits' sequences, and "pir" for MODELLER. The filters are those of
        `Msa.filtered`, and apply to the formats of `Msa.export` and to "fasta".
        """
        if format == CHECKPOINT and not filters:
            return self.checkpoint._native.to_bytes()
        return self._native.export(format, row_filter(**filters))

    def save(self, path: Path, **filters: Unpack[Filters]) -> None:
        """Write a file, in the format of `export` that its extension names."""
        if names_checkpoint(path) and not filters:
            return self.checkpoint.save(path)
        return self._native.save(path, row_filter(**filters))

    def report(self, format: str = "table", *, header: bool = False) -> str:
        """The hits as the command prints them, with positions counted from 1.

        Args:
            format: What `--format` takes: "table" for BLAST's twelve columns, "pairwise", "xml",
                "json", "domains", "gff3", a choice of columns such as "csv sseqid evalue", and
                others. "domains" and "gff3" go up to the search's `evalue`, or else to 0.001.
            header: Whether a table or a CSV starts with a row of column names.
        """
        return self._native.report(format, header).decode()

    def __repr__(self) -> str:
        return f"<Round {self.number} of {self.query_id!r}: {len(self.hits)} hits>"

    def _repr_html_(self) -> str:
        # In a frame without its notebook's origin, the page's styles and scripts reach nothing else.
        page = html.escape(self.export("html").decode())
        return (
            f'<iframe sandbox="{_FRAME_RIGHTS}" title="psifer report" srcdoc="{page}" '
            'style="width: 100%; height: 720px; border: 0"></iframe>'
        )

    def __getstate__(self) -> dict[str, object]:
        state = {**vars(self), "hits": self.hits, "checkpoint": self.checkpoint, "_held": None}
        # The checkpoint holds the profile too.
        state.pop("profile", None)
        return state

    @property
    def _native(self) -> native.Round:
        # A search that is resumed with no round to spare gives its last round again.
        if self._held is None:
            start, context = self.checkpoint._native, self._context
            keywords = {**context.reporting, "rounds": self.number}
            with messages.silence():
                again = native.Iteration.start(
                    start, context.database._native, keywords, context.threads
                )
                (self._held,) = again.finish()
        return self._held

    @classmethod
    def _of(cls, inner: native.Round, context: Context) -> Round:
        round = cls.__new__(cls)
        round.query_id, round.number, round.converged, round.drifted = inner.summary()
        round._context, round._held = context, inner
        return round


def save_report(
    rounds: Iterable[Round], path: Path, format: str = "table", *, header: bool = False
) -> None:
    """Write the hits of many queries to one file, as `psifer search -o` does.

    The rounds are written as they come, so those of `search_many` need not fit in memory. They
    must all be of one database. `format` and `header` are as for `Round.report`.
    """
    native.save_report(map(unwrap, rounds), path, format, header)


def unwrap(round: Round) -> native.Round:
    if not isinstance(round, Round):
        raise TypeError(f"expected a psifer.Round, not {type(round).__name__}")
    return round._native
