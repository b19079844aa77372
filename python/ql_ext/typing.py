"""What the arguments may be. QuantLib-Python has no types of its own, so protocols stand for its objects.

NumberLike      a number of Python's or NumPy's
DateLike        a date, a Timestamp, a datetime64, or text such as "2026-12-18"
OptionTypeLike  "call", "put", or an Option
DayCounterLike  None for Actual/365 (Fixed), or "Actual/360"
QuoteLike       a number, or a SimpleQuote whose changes are followed
RateLike, VolatilityLike, ForwardLike, ParameterLike
                a curve of that kind, or a QuoteLike for a flat one
NumbersLike, DatesLike, QuotesLike
                a list, an array, a Series or an Index of those
TableLike       a DataFrame of pandas or polars, or a mapping of columns
"""

from __future__ import annotations

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Union

import numpy as np
import numpy.typing as npt

if TYPE_CHECKING:
    from ql_ext import _native


class QuantLibObject(Protocol):
    """A date, calendar, day counter, quote, curve or surface of QuantLib-Python's, or a handle to one."""

    thisown: Any

    # A pandas Series seems to have every attribute, but it has no hash.
    def __hash__(self) -> int: ...


class Frame(Protocol):
    """A DataFrame of pandas or polars, or a Series of pandas."""

    @property
    def shape(self) -> tuple[int, ...]: ...


# The names in quotes belong to the compiled module, which imports nothing from here.
_Real: TypeAlias = float | np.floating[Any] | np.integer[Any] | Fraction
NumberLike: TypeAlias = _Real | Decimal
NumbersLike: TypeAlias = Collection[NumberLike]
Array: TypeAlias = npt.NDArray[np.float64]
DateLike: TypeAlias = datetime.date | str | np.datetime64 | QuantLibObject
DatesLike: TypeAlias = Collection[DateLike]
TableLike: TypeAlias = Frame | Mapping[Any, Any]
OptionTypeLike: TypeAlias = _Real | str
DayCounterLike: TypeAlias = str | QuantLibObject | None
CalendarLike: TypeAlias = Union["_native.Calendar", QuantLibObject]
QuoteLike: TypeAlias = Union[_Real, "_native.SimpleQuote", QuantLibObject]
QuotesLike: TypeAlias = Collection[QuoteLike]
RateLike: TypeAlias = Union[QuoteLike, "_native.YieldTermStructure"]
VolatilityLike: TypeAlias = Union[QuoteLike, "_native.BlackVolTermStructure"]
ForwardLike: TypeAlias = Union[QuoteLike, "_native.ForwardPriceCurve"]
ParameterLike: TypeAlias = Union[QuoteLike, "_native.ParameterCurve"]
