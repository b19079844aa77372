"""Scenarios in chunks, on any executor of concurrent.futures."""

import copyreg
import itertools
import operator
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, SupportsIndex, TypeAlias

import pandas as pd

from ql_ext import _native
from ql_ext.typing import NumberLike

Chunk: TypeAlias = list[_native._Scenario]
# For an executor that does not say how many workers it has.
_USUAL_CHUNKS = 16
_MOST_RANGES_NAMED = 20


def _restored(state: Any) -> _native._Scenario:  # noqa: ANN401
    scenario = _native._Scenario.__new__(_native._Scenario)
    scenario.__setstate__(state)
    return scenario


# The native classes refuse to pickle by themselves.
copyreg.pickle(_native._Scenario, lambda scenario: (_restored, (scenario.__getstate__(),)))


def chunksOf(scenarios: Chunk, executor: Executor, given: SupportsIndex | None) -> list[Chunk]:
    """Each chunk carries the book and the market, and values today's book again: so one for each worker is best."""
    if given is None:
        given = getattr(executor, "_max_workers", None) or _USUAL_CHUNKS
    if (count := operator.index(given)) < 1:
        raise ValueError(f"chunks must be at least 1, not {count}")
    count = max(min(count, len(scenarios)), 1)
    bounds = [len(scenarios) * place // count for place in range(count + 1)]
    return [scenarios[first:end] for first, end in itertools.pairwise(bounds)]


def gathered(
    executor: Executor, task: Callable[[Chunk], pd.DataFrame], chunks: list[Chunk], timeout: NumberLike | None
) -> pd.DataFrame:
    """The table that `task` would give of all the scenarios at once."""
    deadline = None if timeout is None else time.monotonic() + float(timeout)
    futures: list[Future[pd.DataFrame]] = []
    tables: list[pd.DataFrame] = []
    lost: list[Chunk] = []
    causes: list[Exception] = []
    try:
        try:
            for chunk in chunks:
                futures.append(executor.submit(task, chunk))
        except BrokenExecutor as error:
            causes.append(error)
        # In order, for the same error as a serial run's. Also, wait() does not wake when a future is cancelled.
        for chunk, future in zip(chunks, futures, strict=False):
            try:
                tables.append(future.result(None if deadline is None else max(deadline - time.monotonic(), 0)))
            except _native.Error:
                raise
            except Exception as error:
                lost.append(chunk)
                causes.append(error)
    finally:
        for future in futures:
            future.cancel()
    if causes:
        raise _native.Error(_loss(lost + chunks[len(futures) :], chunks, causes[0])) from causes[0]
    return _joined(tables)


def _loss(lost: list[Chunk], chunks: list[Chunk], cause: Exception) -> str:
    ranges = [" to ".join(dict.fromkeys(repr(end.name) for end in chunk[:1] + chunk[-1:])) for chunk in lost]
    named = ", ".join(ranges[:_MOST_RANGES_NAMED]) + (", and more" if len(ranges) > _MOST_RANGES_NAMED else "")
    reason = f"{type(cause).__name__}: {cause}".removesuffix(": ")
    missing, total = sum(map(len, lost)), sum(map(len, chunks))
    return f"the executor gave no result for {missing} of {total} scenarios, {named} ({reason})"


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True)
    if "currency" not in table:
        return table
    return table.take(pd.factorize(table["currency"])[0].argsort(kind="stable")).reset_index(drop=True)
