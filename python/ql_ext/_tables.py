"""DataFrames as the desk's tables of cells, and its results as DataFrames."""

import dataclasses
import datetime
import decimal
import numbers
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from ql_ext import _native

# The line of a table's first row, under its header.
FIRST_LINE = 2
# The reader's names for what an index may hold.
_KEYS = ("id", "date", "expiry", "scenario")


def isNumber(value: object) -> bool:
    return isinstance(value, float | numbers.Real | decimal.Decimal) and not isinstance(value, bool)


def textOf(value: Any) -> str:  # noqa: ANN401
    """A cell as a file would have it, with all its digits."""
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return "/".join(map(textOf, value))
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, pd.Period) and value.freqstr[0] in "QYA":
        # By its months: a fiscal year's first quarter is not the calendar's.
        return f"{value.asfreq('M', 'start')}/{value.asfreq('M', 'end')}"
    # QuantLib-Python's dates.
    return str(value.ISO() if hasattr(value, "ISO") else value)


class Column(NamedTuple):
    header: str
    # The cells that occur, and each row's place among them.
    texts: list[str]
    isNumber: list[bool]
    places: npt.NDArray[Any]

    def cells(self) -> npt.NDArray[np.object_]:
        return np.array([text.strip() for text in self.texts], dtype=object).take(self.places)


def _column(header: object, values: "pd.Series[Any] | pd.Index[Any]") -> Column:
    # Objects may be unhashable, or equal though they are written differently.
    places, distinct = (np.arange(len(values)), values) if values.dtype == object else pd.factorize(values)
    cells = [*distinct.tolist(), None]
    texts = [textOf(cell) for cell in cells]
    stored = [
        not isinstance(cell, str) and text != "" and isNumber(cell) for cell, text in zip(cells, texts, strict=True)
    ]
    return Column(textOf(header), texts, stored, places % len(cells))


def _isPolars(value: object, kind: str) -> bool:
    return "polars" in sys.modules and isinstance(value, getattr(sys.modules["polars"], kind))


def _isLabelled(index: "pd.Index[Any]") -> bool:
    return not pd.api.types.is_integer_dtype(index.dtype)


def isByCommodity(value: object) -> bool:
    """Whether it is a mapping of tables, rather than of columns."""

    def isTable(item: object) -> bool:
        if isinstance(item, pd.Series):
            return _isLabelled(item.index)
        if isinstance(item, Mapping):
            return any(map(pd.api.types.is_list_like, item.values()))
        return isinstance(item, pd.DataFrame) or _isPolars(item, "DataFrame")

    if not isinstance(value, Mapping) or any(str(key).lower() in ("price", "vol", *_KEYS) for key in value):
        return False
    return any(map(isTable, value.values()))


def _exact(values: Any) -> Any:  # noqa: ANN401
    """pandas would make floats of whole numbers that have a None among them."""
    if _isPolars(values, "Series"):
        values = values.to_list()
    hasGap = isinstance(values, list) and any(value is None for value in values)
    return np.array(values, dtype=object) if hasGap else values


def frameOf(name: str, given: Any) -> pd.DataFrame:  # noqa: ANN401
    if _isPolars(given, "DataFrame"):
        given = given.to_dict()
    if isinstance(given, pd.Series):
        return given.to_frame("value" if given.name is None else textOf(given.name))
    if isinstance(given, Mapping):
        try:
            return pd.DataFrame({header: _exact(values) for header, values in given.items()})
        except ValueError as error:
            raise ValueError(f"{name} must have columns of one length: {error}") from None
    if not isinstance(given, pd.DataFrame):
        raise TypeError(f"{name} must be a DataFrame or a mapping of columns, not {type(given).__name__}")
    if given.columns.nlevels > 1:
        raise ValueError(f"{name} must have one row of headers, not {given.columns.nlevels}")
    return given


@dataclasses.dataclass
class Table:
    """A copy of a table's cells. The named levels of its index come first."""

    name: str
    index: "pd.Index[Any]"
    columns: list[Column]
    isSeries: bool

    @staticmethod
    def of(name: str, given: object) -> "Table":
        frame = frameOf(name, given)
        columns = [_column(*entry) for entry in sources(frame)]
        return Table(name, frame.index.copy(deep=True), columns, isinstance(given, pd.Series))

    def native(self) -> _native._Table:
        return _native._Table(self.name, self.columns, len(self.index))

    def supply(self, header: str) -> bool:
        """Offers the index, or a Series' values, as a column that the reader lacks. Returns whether it could."""
        if any(column.header == header for column in self.columns):
            return False
        if header == "id":
            # The user gave no ids, so a repeated or empty label is no mistake.
            labels = pd.Index([textOf(label).strip() for label in self.index.tolist()], dtype=object)
            unclear = labels.duplicated(keep=False) | (labels == "")
            ids = [f"{label}[{row}]" if unclear[row] else label for row, label in enumerate(labels)]
            self.columns.append(Column(header, ids, [False] * len(ids), np.arange(len(ids))))
        elif header in _KEYS and self.index.nlevels == 1 and _isLabelled(self.index):
            others = [column for column in self.columns if column.header != self.index.name]
            self.columns = [_column(header, self.index), *others]
        elif header not in _KEYS and self.isSeries:
            self.columns[-1] = self.columns[-1]._replace(header=header)
            self.isSeries = False
        else:
            return False
        return True


def sources(frame: pd.DataFrame) -> "list[tuple[object, pd.Series[Any] | pd.Index[Any]]]":
    """The headers and values behind a Table's columns."""
    named = [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame.columns]
    return [*((frame.index.names[level], frame.index.get_level_values(level)) for level in named), *frame.items()]


def frameFrom(results: _native._Results) -> pd.DataFrame:
    columns = results.columns
    arrays = [pd.Index(v[0], dtype=str).take(v[1]) if isinstance(v, tuple) else v for _, v in columns]
    # By place, since a header to total by may be one of the results' own.
    frame = pd.DataFrame(dict(enumerate(arrays)), copy=False)
    frame.columns = pd.Index([header for header, _ in columns])
    return frame
