"""Many trades in one call, from columns."""

import enum
from collections.abc import Callable, Collection

import numpy as np
import numpy.typing as npt

from ql_ext import _native
from ql_ext.typing import Array, OptionTypeLike


class Option(enum.IntEnum):
    """An option's type, with QuantLib's values."""

    Call = 1
    Put = -1


def _signs(types: OptionTypeLike | Collection[OptionTypeLike]) -> Array:
    given = np.asarray(types)
    if given.dtype.kind in "iuf":
        signs = given.astype(float)
    else:
        signs = np.where(given == "call", 1.0, np.where(given == "put", -1.0, 0.0))
    for place in np.flatnonzero(np.abs(signs) != 1):
        signs.flat[place] = _native.PlainVanillaPayoff(given.flat[place], 0.0).optionType()
    return signs


def priceBook(
    engine: _native.AverageOptionEngine,
    options: _native.AverageOption | Collection[_native.AverageOption],
    *,
    types: OptionTypeLike | Collection[OptionTypeLike] | None = None,
    strikes: npt.ArrayLike | None = None,
    multiples: npt.ArrayLike | None = None,
    threads: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> _native.BookResults:
    """Prices many trades on several threads, each to the engine's tolerance.

    `types` and `strikes` replace those of plain vanilla options, and `multiples` scales their quantity. Each of
    them, like `options`, is one value for all trades or a column. A bad trade gets NaNs and an entry in `faults`.
    `threads` is by default one for each core. `progress` gets the trades done and their total, ten times a second.
    Other Python threads run during the arithmetic; they should not change this book's market.
    """
    listed = [options] if isinstance(options, _native.AverageOption) else list(options)
    given = {
        "options": np.arange(len(listed), dtype=float),
        "types": None if types is None else _signs(types),
        "strikes": None if strikes is None else np.asarray(strikes, dtype=float),
        "multiples": None if multiples is None else np.asarray(multiples, dtype=float),
    }
    shapes = {name: column.shape for name, column in given.items() if column is not None}
    lengths = {shape for shape in shapes.values() if shape not in ((), (1,))} or {(1,)}
    shape = lengths.pop()
    if lengths or len(shape) > 1:
        raise ValueError(f"each argument must be one value, or a column of one length: their shapes are {shapes}")
    places, signs, levels, sizes = (None if c is None else np.broadcast_to(c, shape) for c in given.values())
    return _native._priceBook(engine, listed, np.asarray(places), signs, levels, sizes, threads, progress)
