"""Checkpoints."""

from __future__ import annotations

from _psifer import native

from ._arguments import Path
from ._profile import Profile


class Checkpoint:
    """One query's search between two rounds, with its settings: what a ".ckpt" file holds.

    It comes from `Round.checkpoint` or `Checkpoint.load`. Give it to a search in place of the
    query, and that search goes on where this one stood.
    """

    _native: native.Checkpoint

    def __init__(self) -> None:
        raise TypeError("a checkpoint comes from Round.checkpoint or Checkpoint.load")

    @classmethod
    def load(cls, path: Path) -> Checkpoint:
        """Read a file that the module or the command, of this or an earlier release, has written."""
        return cls._of(native.Checkpoint.load(path))

    @property
    def rounds(self) -> int:
        """How many rounds are finished."""
        return self._native.rounds()

    @property
    def profile(self) -> Profile:
        """The profile that the next round searches with."""
        return Profile._of(self._native.profile())

    def for_update(self) -> Checkpoint:
        """The same search before its first round, to be run in a new release of the database.

        It keeps its settings, its steering and its number of rounds, and sets `Hit.new`.
        """
        return self._of(self._native.for_update())

    def save(self, path: Path) -> None:
        """Write it as a file, which `psifer search --resume` can continue too."""
        self._native.save(path)

    def __repr__(self) -> str:
        return f"<Checkpoint of {self.profile.id!r} after round {self.rounds}>"

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = native.Checkpoint.from_bytes(state)

    @classmethod
    def _of(cls, inner: native.Checkpoint) -> Checkpoint:
        checkpoint = cls.__new__(cls)
        checkpoint._native = inner
        return checkpoint
