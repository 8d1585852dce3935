"""Searching: one query, a stream of them, or a round at a time."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Union

from _psifer import messages, native

from ._arguments import Path, thread_count
from ._checkpoint import Checkpoint
from ._database import Database
from ._profile import Profile, Sequence
from ._round import Context, Round
from ._settings import Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

Query = Union[Sequence, Profile, Checkpoint]
_Start = Union[native.Profile, native.Checkpoint]


def search(
    query: Query,
    database: Database,
    *,
    rounds: int | None = None,
    threads: int | None = None,
    **settings: Unpack[Settings],
) -> Round:
    """Search a database, building a better profile with each round, and give the last round.

    Args:
        query: Letters, the text of a FASTA record, a Biopython record, a pair of title and
            letters, a `Profile`, or a `Checkpoint` to go on from.
        database: The sequences or the library to search.
        rounds: Stops after this many rounds, a checkpoint's among them, or earlier if the search
            converges. 0 sets no limit. The default is 3, and a library takes 1.
        threads: The default is the CPUs that are allotted to the process.
        settings: See `Settings`.
    """
    return iterate(query, database, rounds=rounds, threads=threads, **settings).finish()


def search_many(
    queries: Iterable[Query] | Mapping[str, str] | Path,
    database: Database,
    *,
    rounds: int | None = None,
    threads: int | None = None,
    skip_bad: bool = False,
    **settings: Unpack[Settings],
) -> Iterator[Round]:
    """Yield the last round of each query, in their order.

    Queries are read as results are asked for, and a batch of them shares each pass over the
    database. That is faster than `search` in a loop, and gives the same results.

    Args:
        queries: Any number of what `search` takes, a mapping of titles to letters, or the path
            of a FASTA file or of a file of profile HMMs.
        skip_bad: Whether to pass over a query that is no protein sequence, with a warning.
            Otherwise its `ValueError` is raised, after the results of the queries before it.
        database, rounds, threads, settings: As for `search`.
    """
    request = _Request(database, rounds, threads, settings)
    if isinstance(queries, (str, os.PathLike)):
        return _in_batches(_from_file(native.Queries.open(queries), skip_bad), request)
    each = queries.items() if isinstance(queries, Mapping) else queries
    return _in_batches(_from_memory(each, skip_bad), request)


def iterate(
    query: Query,
    database: Database,
    *,
    rounds: int | None = None,
    threads: int | None = None,
    **settings: Unpack[Settings],
) -> Iteration:
    """Start a search that yields each `Round`, and that can be steered between them.

    The arguments are those of `search`.
    """
    request = _Request(database, rounds, threads, settings)
    iteration = Iteration.__new__(Iteration)
    iteration._native = native.Iteration.start(_start(query), *request.arguments)
    iteration._context = request.context
    return iteration


class Iteration:
    """One query's search, which yields a `Round` at a time. It comes from `iterate`.

    A round that Ctrl-C has stopped is not lost: asking for the next round runs it again.
    """

    _native: native.Iteration
    _context: Context
    _latest: Round

    def __init__(self) -> None:
        raise TypeError("an iteration comes from iterate")

    def steer(
        self, *, include_ids: Iterable[str] | None = None, exclude_ids: Iterable[str] | None = None
    ) -> None:
        """Force sequences into or out of the profile, from the latest round's profile on.

        A list that is given replaces the one that the search had, and the other stays. If the
        search had used up its rounds, it yields the last one again with the new profile. If an
        earlier profile holds a sequence that is now excluded, all rounds are repeated without it.
        """
        self._native.steer(_given(include_ids=include_ids, exclude_ids=exclude_ids))

    def finish(self) -> Round:
        """Run the rounds that are left, and give the last."""
        for last in self._native.finish():
            self._latest = Round._of(last, self._context)
        return self._latest

    def __iter__(self) -> Iteration:
        return self

    def __next__(self) -> Round:
        for latest in self._native.step():
            self._latest = Round._of(latest, self._context)
            return self._latest
        raise StopIteration


class _Request:
    """The arguments of a search, checked and as the native classes take them."""

    def __init__(
        self, database: Database, rounds: int | None, threads: int | None, settings: Settings
    ):
        if not isinstance(database, Database):
            raise TypeError(f"expected a psifer.Database, not {type(database).__name__}")
        reporting = _given(**{name: settings.get(name) for name in ("evalue", "max_hits", "rows")})
        self.context = Context(database, reporting, thread_count(threads))
        keywords = _given(rounds=rounds)
        for name, value in settings.items():
            # `search_many` starts at its first result, by when a file of ids may be closed.
            keywords[name] = list(value) if isinstance(value, Iterator) else value
        self.arguments = (database._native, keywords, self.context.threads)


def _given(**keywords: object) -> dict[str, object]:
    return {name: value for name, value in keywords.items() if value is not None}


def _start(query: Query) -> _Start:
    if isinstance(query, (list, os.PathLike)):
        raise TypeError(f"expected one query; `search_many` takes a {type(query).__name__}")
    return (query if isinstance(query, (Profile, Checkpoint)) else Profile(query))._native


@contextmanager
def _reading_query(skip_bad: bool) -> Iterator[None]:
    try:
        yield
    except ValueError as fault:
        if not skip_bad:
            raise
        messages.warn(f"a query is skipped: {fault}")


def _from_file(records: native.Queries, skip_bad: bool) -> Iterator[_Start]:
    while True:
        with _reading_query(skip_bad):
            yield from records
            return


def _from_memory(queries: Iterable[Query], skip_bad: bool) -> Iterator[_Start]:
    for query in queries:
        with _reading_query(skip_bad):
            yield _start(query)


def _in_batches(starts: Iterator[_Start], request: _Request) -> Iterator[Round]:
    batcher = native.Batcher.start(*request.arguments)
    unread = None
    while True:
        arrivals: list[_Start] = []
        try:
            for start in islice(starts, 0 if unread else batcher.room()):
                arrivals.append(start)
        except ValueError as error:
            unread = error
        if not arrivals and batcher.is_empty():
            break
        results, fault = batcher.step(arrivals)
        while results:
            yield Round._of(results.pop(0), request.context)
        if fault:
            raise fault
    if unread:
        raise unread
