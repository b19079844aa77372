"""Many trades in one call, from columns."""

from __future__ import annotations

import enum
import functools
import operator
import sys
from collections.abc import Callable, Collection, Mapping
from typing import Any, SupportsIndex

import numpy as np
import numpy.typing as npt

from ql_ext import _native
from ql_ext.typing import Array, NumbersLike, OptionTypeLike


class Option(enum.IntEnum):
    """An option's type, with QuantLib's values.

    Call : Pays above the strike.
    Put : Pays below the strike.
    """

    Call = 1
    Put = -1


def _inOrder(name: str, given: object) -> None:
    if isinstance(given, Mapping | set | frozenset) or hasattr(type(given), "columns"):
        raise TypeError(f"{name} must be one value or a column, not a {type(given).__name__}")


def _column(name: str, given: object, read: Callable[[Any], float]) -> Array:
    """NaN for a cell that is masked or cannot be read, which is the fault of its trade alone."""
    _inOrder(name, given)
    cells = np.asarray(given)
    if cells.ndim == 0:
        return np.array(read(cells.item()), dtype=float)
    if cells.dtype.kind in "biuf":
        numbers = cells.astype(float)
    else:
        # NumPy makes text of the numbers in a list that has text too.
        objects = np.asarray(given, dtype=object)
        numbers = np.array([_orNaN(read, cell) for cell in objects.flat], dtype=float).reshape(cells.shape)
    if isinstance(given, np.ma.MaskedArray):
        numbers[np.ma.getmaskarray(given)] = np.nan
    return numbers


def _orNaN(read: Callable[[Any], float], cell: object) -> float:
    try:
        return read(cell)
    except (TypeError, ValueError, _native.Error):
        return np.nan


@functools.lru_cache(typed=True)
def _sign(kind: OptionTypeLike) -> float:
    return _native.PlainVanillaPayoff(kind, 0.0).optionType()


def _signs(types: object) -> Array:
    signs = _column("types", types, _sign)
    return np.where(np.abs(signs) == 1, signs, 0.0)


def _listed(options: _native.AverageOption | Collection[_native.AverageOption]) -> list[Any]:
    _inOrder("options", options)
    listed = [options] if isinstance(options, _native.AverageOption) else list(options)
    for place, option in enumerate(listed):
        if option is not None and not isinstance(option, _native.AverageOption) and not _isEmpty(option):
            raise TypeError(f"options[{place}] must be an AverageOption, not a {type(option).__name__}")
    return [option if isinstance(option, _native.AverageOption) else None for option in listed]


def _isEmpty(cell: object) -> bool:
    return type(cell).__name__ == "NAType" or (isinstance(cell, float) and np.isnan(cell))


def _requireOneIndex(**columns: object) -> None:
    # Nothing is a Series until pandas, which is slow to import, has been.
    pandas = sys.modules.get("pandas")
    series = [(name, given.index) for name, given in columns.items() if pandas and isinstance(given, pandas.Series)]
    for name, index in series[1:]:
        if not index.equals(series[0][1]):
            raise ValueError(f"{series[0][0]} and {name} are Series with different indexes: align them, or give arrays")


def threadCount(threads: SupportsIndex | None) -> int:
    """Zero stands for one on each core."""
    if threads is None:
        return 0
    if not isinstance(threads, SupportsIndex):
        raise TypeError(f"threads ({threads!r}) must be a whole number or None")
    if (count := operator.index(threads)) < 0:
        raise ValueError(f"threads ({count}) must not be negative")
    return count


def priceBook(
    engine: _native.AverageOptionEngine,
    options: _native.AverageOption | Collection[_native.AverageOption],
    *,
    types: OptionTypeLike | Collection[OptionTypeLike] | None = None,
    strikes: npt.ArrayLike | NumbersLike | None = None,
    multiples: npt.ArrayLike | NumbersLike | None = None,
    threads: SupportsIndex | None = 0,
    progress: Callable[[int, int], object] | None = None,
) -> _native.BookResults:
    """Prices many trades on several threads, each to the engine's tolerance.

    `types` and `strikes` replace those of plain vanilla options, and `multiples` scales their quantity. Each of
    them, like `options`, is one value for all trades or a column. A bad trade gets NaNs and an entry in `faults`.
    A swap takes a type and a strike too: its "put" is the sold swap.
    `threads` is by default one for each core. `progress` gets the trades done and their total, ten times a second.
    Other Python threads run during the arithmetic; they should not change this book's market.
    """
    _requireOneIndex(options=options, types=types, strikes=strikes, multiples=multiples)
    listed = _listed(options)
    given = {
        "options": np.arange(len(listed), dtype=float),
        "types": None if types is None else _signs(types),
        "strikes": None if strikes is None else _column("strikes", strikes, float),
        "multiples": None if multiples is None else _column("multiples", multiples, float),
    }
    shapes = {name: column.shape for name, column in given.items() if column is not None}
    lengths = {shape for shape in shapes.values() if shape not in ((), (1,))} or {(1,)}
    shape = lengths.pop()
    if lengths or len(shape) > 1:
        raise ValueError(f"each argument must be one value, or a column of one length: their shapes are {shapes}")
    places, signs, levels, sizes = (None if c is None else np.broadcast_to(c, shape) for c in given.values())
    return _native._priceBook(engine, listed, np.asarray(places), signs, levels, sizes, threadCount(threads), progress)
