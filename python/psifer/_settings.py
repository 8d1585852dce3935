"""The keyword arguments of a search. A test holds them to the tables in `src/settings/`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, TypedDict

from ._arguments import Path


class ProfileSettings(TypedDict, total=False):
    """The keyword arguments that say how an alignment becomes a profile.

    Each is named like its flag, and takes the values that `psifer search --help` lists.

    Attributes:
        method: "forward", the default and the more sensitive, or "psiblast".
        matrix: A built-in substitution matrix, such as "BLOSUM45", or a file in NCBI's format.
        gap_open: The cost of a gap, besides that of its residues.
        gap_extend: The cost of each residue in a gap.
        ungapped: Whether to allow no gaps.
        purge: Drops rows that are this identical to an earlier one, in percent; or "off".
        weights: How to keep close relatives from outvoting the other rows.
        subfamilies: A file with an id and its subfamily on each line, for `weights="psic"`.
        observations: How to count a column's independent observations.
        min_block: Widens each column's block to at least this many columns.
        pseudocounts: How to allow for residues that the rows happen to lack.
        prior_count: The number M in the description of the pseudocount method.
        entropy_scale: The factor a of `pseudocounts="entropy"`, whose rule is alpha = a D^-b.
        entropy_exponent: The exponent b of that rule.
        mixture: A file with a Dirichlet mixture, in place of the bundled one.
    """

    method: str
    matrix: Path
    gap_open: int
    gap_extend: int
    ungapped: bool
    purge: float | Literal["off"]
    weights: str
    subfamilies: Path
    observations: str
    min_block: int
    pseudocounts: str
    prior_count: float
    entropy_scale: float
    entropy_exponent: float
    mixture: Path


class Settings(ProfileSettings, total=False):
    """The keyword arguments of a search: those of `ProfileSettings`, and these.

    A search from a checkpoint keeps the settings that it records, and takes only the first five.

    Attributes:
        evalue: Reports the hits up to this E-value, by default 10. No profile depends on it.
        max_hits: Reports at most this many hits, by default 500. No profile depends on it.
        rows: Gives `Round.msa` and its files a row for each of "all" the hits that are good enough
            to include, or for each of their "domains". No profile depends on it.
        include_ids: The ids of sequences to force into every profile.
        exclude_ids: The ids of sequences to keep out of every profile. They are still reported.
        inclusion: Only hits below this E-value may enter the next profile.
        max_depth: The most hits that one profile is built from.
        composition: How `method="psiblast"` corrects for biased composition.
        without: The parts of `method="forward"` to switch off.
        dbsize: Gives E-values as if the database had this many residues.
        seg: Whether to hide the query's low-complexity regions.
        sensitivity: How hard to look for weak hits: "fast", "normal" or "high".
        exhaustive: Whether to turn every filter off, which is slow.
    """

    evalue: float
    max_hits: int
    rows: Literal["all", "domains"]
    include_ids: Iterable[str]
    exclude_ids: Iterable[str]
    inclusion: float
    max_depth: int
    composition: str
    without: Iterable[str]
    dbsize: int
    seg: bool
    sensitivity: str
    exhaustive: bool
