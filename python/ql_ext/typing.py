"""What the arguments may be. QuantLib-Python has no types of its own, so protocols stand for its objects."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Union

import numpy as np
import numpy.typing as npt

if TYPE_CHECKING:
    from ql_ext import _native


class QuantLibObject(Protocol):
    """A date, calendar, day counter, quote, curve or surface of QuantLib-Python's, or a handle to one."""

    thisown: Any


class Frame(Protocol):
    """A DataFrame of pandas or polars, or a Series of pandas."""

    @property
    def shape(self) -> tuple[int, ...]: ...


# The names in quotes belong to the compiled module, which imports nothing from here.
Array: TypeAlias = npt.NDArray[np.float64]
DateLike: TypeAlias = datetime.date | str | np.datetime64 | QuantLibObject
DatesLike: TypeAlias = Collection[DateLike]
TableLike: TypeAlias = Frame | Mapping[Any, Any]
OptionTypeLike: TypeAlias = int | str
DayCounterLike: TypeAlias = str | QuantLibObject | None
CalendarLike: TypeAlias = Union["_native.Calendar", QuantLibObject]
QuoteLike: TypeAlias = Union[float, "_native.SimpleQuote", QuantLibObject]
QuotesLike: TypeAlias = Collection[QuoteLike]
RateLike: TypeAlias = Union[QuoteLike, "_native.YieldTermStructure"]
VolatilityLike: TypeAlias = Union[QuoteLike, "_native.BlackVolTermStructure"]
ForwardLike: TypeAlias = Union[QuoteLike, "_native.ForwardPriceCurve"]
ParameterLike: TypeAlias = Union[QuoteLike, "_native.ParameterCurve"]
