"""Databases and libraries."""

from __future__ import annotations

import glob
import os
import tempfile
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

from _psifer import messages, native

from ._arguments import Path, Records, pairs, thread_count
from ._profile import CHECKPOINT, Profile


@dataclass(frozen=True)
class _Origin:
    """What a pickle holds of a database: its size, and how to open it again."""

    reopen: Callable[[], native.Database]
    sequences: int
    residues: int
    is_library: bool
    token: bytes = field(default_factory=lambda: os.urandom(16))


# A pickle that returns to its process, or goes to a fork of it, finds its database still open.
_by_token: weakref.WeakValueDictionary[bytes, Database] = weakref.WeakValueDictionary()


class Database:
    """Protein sequences to search, or a library of profiles. Its length is their number.

    It cannot be changed, and threads may share it. Its pickle holds its path, or its sequences if
    they came from memory. `threads` is everywhere as for `search`.
    """

    _origin: _Origin
    _opened: native.Database | None

    def __init__(self, path: Path, *, threads: int | None = None):
        """Open a ".psdb" file, a FASTA file (compressed or not) or a BLAST protein database."""
        opened = native.Database.open(path, thread_count(threads))
        self._adopt(opened, _opener(path, threads))

    @classmethod
    def from_sequences(cls, sequences: Records, *, threads: int | None = None) -> Database:
        """Take Biopython records, pairs of title and letters, or a mapping of titles to letters."""
        encode = partial(_encode, pairs(sequences), thread_count(threads))
        return cls._of(encode(), encode)

    @classmethod
    def build(
        cls,
        inputs: Path | Iterable[Path],
        path: Path,
        *,
        index: bool = False,
        threads: int | None = None,
    ) -> Database:
        """Write the ".psdb" file `path` from FASTA files or BLAST databases, and open it.

        This is `psifer makedb`. With `index`, a database that is large enough to gain from a seed
        index gets one beside it.
        """
        files = [inputs] if isinstance(inputs, (str, os.PathLike)) else list(inputs)
        if not files:
            raise ValueError("a database needs at least one input")
        built = native.Database.build(files, path, thread_count(threads))
        if index:
            built = native.Database.build_index(path, threads)
        return cls._of(built, _opener(path, threads))

    @classmethod
    def build_library(
        cls, inputs: Path | Iterable[Path | Profile], path: Path, *, threads: int | None = None
    ) -> Database:
        """Write the library `path` from profiles, or from files and folders of them, and open it.

        This is `psifer makedb --profiles`.
        """
        count = thread_count(threads)
        sources = [inputs] if isinstance(inputs, (str, os.PathLike)) else inputs
        with tempfile.TemporaryDirectory() as folder:
            files = [_as_file(it, os.path.join(folder, str(n))) for n, it in enumerate(sources)]
            if not files:
                raise ValueError("a library needs at least one profile")
            return cls._of(native.Database.build_library(files, path, count), _opener(path, count))

    @property
    def residues(self) -> int:
        """The number of residues, or of a library's positions."""
        return self._origin.residues

    @property
    def is_library(self) -> bool:
        """Whether each sequence has a profile. A library is searched for one round."""
        return self._origin.is_library

    def save(self, path: Path, *, index: bool = False, threads: int | None = None) -> None:
        """Write it as a ".psdb" file, with `index` as for `build`."""
        if index and self.is_library:
            raise ValueError("a library of profiles takes no seed index")
        self._native.save(path, thread_count(threads))
        if index:
            native.Database.build_index(path, threads)

    def within_taxa(
        self,
        taxa: Iterable[int] = (),
        *,
        exclude: Iterable[int] = (),
        taxdump: Path | None = None,
        threads: int | None = None,
    ) -> Database:
        """The sequences of some taxa as a database of their own, whose size E-values then assume.

        A sequence's taxon is the one that a BLAST database records, or else the number after
        "OX=" or "TaxID=" in its title.

        Args:
            taxa: NCBI's taxids. None at all stand for every taxon.
            exclude: The taxids to leave out.
            taxdump: The folder of NCBI's taxdump. With it, taxa take in their descendants.
        """
        folder = None if taxdump is None else os.path.abspath(taxdump)
        select = partial(_select, self, list(taxa), list(exclude), folder, thread_count(threads))
        return self._of(select(), select)

    def with_taxon_names(self, taxdump: Path) -> Database:
        """The same database, whose taxa take their names and lineages from NCBI's taxdump."""
        name = partial(_name, self, os.path.abspath(taxdump))
        return self._of(name(), name)

    def fetch(
        self, ids: str | Iterable[str], *, threads: int | None = None
    ) -> list[tuple[str, str]]:
        """The title and letters of what each id names, as `psifer fetch` gives them.

        An id may be an accession or an entry name too, and "ID/START-END" is a stretch, counted
        from 1. Every call reads all the titles, so ask for many at once. An id that names nothing
        raises a `ValueError`.
        """
        return self._native.fetch([ids] if isinstance(ids, str) else [*ids], thread_count(threads))

    def __len__(self) -> int:
        return self._origin.sequences

    def __repr__(self) -> str:
        kind = "profiles" if self.is_library else "sequences"
        return f"<Database: {len(self):,} {kind}, {self.residues:,} residues>"

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (self._origin,)

    @property
    def _native(self) -> native.Database:
        # An unpickled result names its database, but seldom needs it.
        if self._opened is None:
            with messages.silence():
                opened = self._origin.reopen()
            if (opened.sequences(), opened.residues()) != (len(self), self.residues):
                raise ValueError("the database has changed since it was pickled")
            self._opened = opened
        return self._opened

    @classmethod
    def _of(cls, opened: native.Database, reopen: Callable[[], native.Database]) -> Database:
        database = cls.__new__(cls)
        database._adopt(opened, reopen)
        return database

    def _adopt(self, opened: native.Database, reopen: Callable[[], native.Database]) -> None:
        self._origin = _Origin(reopen, opened.sequences(), opened.residues(), opened.is_library())
        self._opened = opened
        _by_token[self._origin.token] = self


def _unpickle(origin: _Origin) -> Database:
    database = Database.__new__(Database)
    database._origin, database._opened = origin, None
    return _by_token.setdefault(origin.token, database)


def _opener(path: Path, threads: int | None) -> Callable[[], native.Database]:
    # A BLAST database is named by the stem of its files, and may lie elsewhere, in $BLASTDB.
    is_here = os.path.exists(path) or glob.glob(glob.escape(os.fspath(path)) + ".p??")
    return partial(_open, os.path.abspath(path) if is_here else os.fspath(path), threads)


def _as_file(source: Path | Profile, stem: str) -> Path:
    if not isinstance(source, Profile):
        return source
    with open(f"{stem}.{CHECKPOINT}", "wb") as file:
        file.write(source.export(CHECKPOINT))
    return file.name


# An origin calls the compiled methods through these, which pickle can name.


def _open(path: str, threads: int | None) -> native.Database:
    return native.Database.open(path, threads)


def _encode(sequences: list[tuple[str, str]], threads: int | None) -> native.Database:
    return native.Database.from_sequences(sequences, threads)


def _select(
    whole: Database, taxa: list[int], exclude: list[int], taxdump: str | None, threads: int | None
) -> native.Database:
    return whole._native.within_taxa(taxa, exclude, taxdump, threads)


def _name(database: Database, taxdump: str) -> native.Database:
    return database._native.with_taxon_names(taxdump)
