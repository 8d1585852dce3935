"""NumPy arrays from the compiled module's bytes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from _psifer import native

if TYPE_CHECKING:
    from numpy.typing import NDArray


def array(values: bytes, kind: str = "float64") -> NDArray[Any]:
    """A read-only array of one dimension."""
    # NumPy takes longer to import than a small search does to run.
    import numpy

    return numpy.frombuffer(values, kind)


def by_amino_acid(values: bytes, kind: str = "float64") -> NDArray[Any]:
    """A read-only array with a row for each position, and a column for each of `ALPHABET`."""
    return array(values, kind).reshape(-1, len(native.ALPHABET))
