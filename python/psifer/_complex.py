"""The chains of a complex, for a structure predictor."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal, get_args

from _psifer import native

from ._arguments import Path
from ._database import Database
from ._profile import Profile, Sequence, fasta_text
from ._round import Filters, Round, row_filter, unwrap
from ._search import search_many
from ._settings import Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pairing = Literal["greedy", "complete"]


class Complex:
    """The alignments of one or more chains, and their rows paired by species.

    Attributes:
        name: What AlphaFold 3 calls its job.
        chains: The last round of each chain, in the query's order.
    """

    def __init__(
        self,
        chains: Iterable[Round],
        *,
        name: str | None = None,
        pairing: Pairing = "greedy",
        **filters: Unpack[Filters],
    ):
        """Pair the rows of these searches. With `rows="all"` they have the command's rows.

        Args:
            chains: A round for each chain. A repeated one stands for identical chains.
            name: The default is the first chain's id.
            pairing: "greedy" pairs each species with relatives of two or more chains, and
                "complete" only those with relatives of all.
            filters: As for `Msa.filtered`. `max_identity` and `diverse` spare the paired rows, and
                replace the thinning that deep alignments otherwise get.
        """
        self.chains = tuple(chains)
        rounds = [unwrap(chain) for chain in self.chains]
        if not rounds:
            raise ValueError("a complex needs a chain")
        self.name = name or self.chains[0].query_id
        self._again = partial(Complex, name=self.name, pairing=pairing, **filters)
        threads = self.chains[0]._context.threads
        self._native = native.Complex.of(self.name, rounds, pairing, row_filter(**filters), threads)

    @cached_property
    def pairs(self) -> list[tuple[tuple[str, str] | None, ...]]:
        """The paired rows, the most trustworthy first.

        Each has a title and letters for every distinct chain, or None where a chain has no row.
        """
        return [tuple(pair) for pair in self._native.pairs()]

    def save(self, path: Path) -> None:
        """Write a predictor's input, as `psifer search --write` does.

        The extension names it: ".a3m" for ColabFold, ".json" for AlphaFold 3, and ".yaml" for Boltz,
        which also gets NAME.A.csv and so on beside it.
        """
        self._native.save(path)

    def __repr__(self) -> str:
        return f"<Complex {self.name!r}: {len(self.chains)} chains, {len(self.pairs)} paired rows>"

    def __reduce__(self) -> tuple[partial[Complex], tuple[tuple[Round, ...]]]:
        return self._again, (self.chains,)


def search_complex(
    query: Sequence,
    database: Database,
    *,
    pairing: Pairing = "greedy",
    rounds: int | None = None,
    threads: int | None = None,
    **settings: Unpack[Settings],
) -> Complex:
    """Search with each distinct chain of a query, and pair the hits.

    Args:
        query: A sequence as `search` takes it, with ":" between its chains, if it has several.
        pairing: See `Complex`.
        database, rounds, threads, settings: As for `search`.
    """
    if pairing not in get_args(Pairing):
        raise ValueError(f"pairing: {pairing!r} is neither 'greedy' nor 'complete'")
    name, parsed = native.Complex.parse_chains(fasta_text(query))
    chains = [Profile._of(chain) for chain in parsed]
    distinct: dict[str, Profile] = {}
    for chain in chains:
        distinct.setdefault(chain.sequence, chain)
    settings.setdefault("rows", "all")
    results = search_many(distinct.values(), database, rounds=rounds, threads=threads, **settings)
    found = dict(zip(distinct, results))
    return Complex([found[chain.sequence] for chain in chains], name=name, pairing=pairing)
