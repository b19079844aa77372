"""A day's market and a book of trades, from DataFrames to DataFrames."""

from __future__ import annotations

import dataclasses
import datetime
import functools
import html
import os
import pickle
import re
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, Literal, SupportsIndex

import numpy as np
import numpy.typing as npt
import pandas as pd

from ql_ext import _native
from ql_ext._book import threadCount
from ql_ext._executor import Chunk, chunksOf, gathered
from ql_ext._keywords import entriesOf, native, reading, reworded, rewording
from ql_ext._tables import FIRST_LINE, Table, frameFrom, frameOf, sources
from ql_ext.typing import DateLike, NumberLike, TableLike


class Market:
    """A day's quotes, fixings and fitted models. It has its own date, and never changes.

    A method's `commodity` may be left out if the market has only one.
    """

    def __init__(self, date: DateLike, **flags: object) -> None:
        """The keywords are ql-asian-book's flags for a market, a model and reading, in camel case. The usual ones:

        curve     a table of futures: month or expiry, price, and perhaps vol
        rate      the continuous rate, as in 0.04; or `rates`, a table of them by date
        contract  the exchange's rules, such as "wti", "brent" or "henry-hub"
        vol       the Black vol of each future that has none; or `smiles`, a table of expiry, strike or delta, and vol
        fixings   a table of date and price, for trades that have begun

        One takes a table where the flag has a file, and a mapping where it has NAME=, as in curve={"wti": table}.
        With `strict=True`, a warning is an error.
        """
        entries = entriesOf("Market", {"date": date, **flags})
        tables = [value for _, _, value in entries if isinstance(value, Table)]
        self._market = reading(tables, lambda: _native._Market(native(entries)))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Market:
        """From the file of save(), or of --save-market. It needs no new fit."""
        market = cls.__new__(cls)
        market._market = _native._Market.load(_pathOf(path))
        return market

    def save(self, path: str | os.PathLike[str]) -> None:
        """As one JSON file. If it fails, a file that was there stays."""
        self._market.save(_pathOf(path))

    @property
    def date(self) -> datetime.date:
        """The day of the quotes, as of which books are valued."""
        return self._market.date()

    @property
    def warnings(self) -> list[str]:
        """Of what is probably a mistake, and of a poor fit."""
        return [reworded(line) for line in self._market.warnings()]

    @property
    def fit(self) -> pd.DataFrame:
        """Each quoted vol beside the model's."""
        with rewording():
            return frameFrom(self._market.fit())

    def riskFreeCurve(self) -> _native.YieldTermStructure:
        """The discount factors, from `rate` or `rates`."""
        return self._lent.riskFreeCurve()

    @rewording()
    def forwardCurve(self, commodity: str = "") -> _native.ForwardPriceCurve:
        """The commodity's futures prices, by their last trading days."""
        return self._lent.forwardCurve(commodity)

    @rewording()
    def volatility(self, commodity: str = "") -> _native.BlackVolTermStructure:
        """The commodity's Black vols, by expiry and strike."""
        return self._lent.volatility(commodity)

    @rewording()
    def contracts(self, commodity: str = "") -> _native.FuturesExpiries:
        """The commodity's calendars, expiries and roll."""
        return self._market.contracts(commodity)

    @rewording()
    def engine(self, commodity: str = "", other: str = "") -> _native.AverageOptionEngine:
        """For one commodity, or for spreads between two. To price with it, set the evaluation date to `date`."""
        return self._lent.engine(commodity, other)

    @rewording()
    def model(
        self, commodity: str = "", other: str = ""
    ) -> _native.LognormalBasketModel | _native.FactorFuturesModel | _native.SquareRootJumpProcess:
        """The one behind engine()."""
        return self._lent.model(commodity, other)

    @functools.cached_property
    def _lent(self) -> _native._Market:
        """A curve can be changed, by enableExtrapolation(), so those that are handed out are a copy's."""
        return _native._Market.fromJson(self._market.json())

    def __getstate__(self) -> str:
        return self._market.json()

    def __setstate__(self, text: str) -> None:
        self._market = _native._Market.fromJson(text)

    def __repr__(self) -> str:
        curves = ", ".join(f"{count} {name}".strip() + " futures" for name, count in self._market.commodities())
        return f"Market({self.date}, {curves}, {self._market.modelName()} model, {len(self.warnings)} warnings)"


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Valuation:
    """What Book.value() finds. The tables have the columns of the command's files.

    trades : A row for each of the blotter's, on its index. NaN where a trade is not priced.
    risk : By trade and future, on the trades' index.
    periods : By trade and month, on the trades' index.
    hedge : The book's, by future.
    totals : By the columns in `by`.
    faults : Why each trade that is not priced is not, on the trades' index.
    warnings : The market's and the book's.
    """

    trades: pd.DataFrame
    risk: pd.DataFrame
    periods: pd.DataFrame
    hedge: pd.DataFrame
    totals: pd.DataFrame
    faults: pd.DataFrame
    warnings: list[str]
    _findCash: Callable[[], pd.DataFrame]

    @functools.cached_property
    def cash(self) -> pd.DataFrame:
        """Each period's payment, as paid, fixed or estimated, on the trades' index. Worked out when first read."""
        return self._findCash()

    def __repr__(self) -> str:
        return f"Valuation({len(self.trades)} trades, {len(self.faults)} faults, {len(self.warnings)} warnings)"


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class ValueAtRisk:
    """What Book.valueAtRisk() finds. A loss is positive in `var` and `shortfall`.

    totals : The value at risk and the expected shortfall, by currency.
    days : The book's change on each past day's moves, with the worst first.
    trades : Each trade's share, on the blotter's index. NaN where a trade is not priced.
    warnings : Of what is probably a mistake.
    """

    totals: pd.DataFrame
    days: pd.DataFrame
    trades: pd.DataFrame
    warnings: list[str]

    def __repr__(self) -> str:
        return f"ValueAtRisk(\n{self.totals.to_string(index=False)})"


class _Page(str):
    """HTML. A notebook shows it in a frame, so that its styles stay its own."""

    def _repr_html_(self) -> str:
        return f'<iframe sandbox srcdoc="{html.escape(self)}" style="width:100%;height:48em;border:0"></iframe>'


class Book:
    """A copy of a blotter, free of any market. A bad trade does not stop the others.

    A method's `threads` is by default one for each core.
    """

    def __init__(self, trades: TableLike, **flags: object) -> None:
        """A row for each trade, with columns such as type, strike, period (or start and end), and quantity or lots.

        Without a column of ids, the index serves. The keywords are ql-asian-book's flags for reading, in camel case.
        With `strict=True`, a trade's warning is its fault.
        """
        self._entries = entriesOf("Book", flags, onlyReading=True)
        frame = frameOf("trades", trades)
        self._table = Table.of("trades", frame)
        ids = self._read()
        self._ids = _givenIds(frame, self._table, self._rows, ids)

    def value(self, market: Market, *, by: str | Iterable[str] = (), threads: SupportsIndex | None = 0) -> Valuation:
        """Values, risk and the hedge, with totals by commodity or `by` any columns. Warns if a trade is not priced."""
        with rewording():
            found = self._book.value(_marketOf(market), [by] if isinstance(by, str) else list(by), threadCount(threads))
        faults = self._faults(found.faults)
        self._warn(faults)
        return Valuation(
            trades=self._forEachRow(found.trades),
            risk=self._onIndex(self._byRow(found.risk)),
            periods=self._onIndex(self._byRow(found.periods)),
            hedge=frameFrom(found.hedge),
            totals=frameFrom(found.totals),
            faults=self._onIndex(faults.to_frame("fault")),
            warnings=[reworded(line) for line in found.warnings],
            _findCash=functools.partial(self._cash, market, threads),
        )

    def explain(
        self,
        previous: Market,
        market: Market,
        *,
        by: Literal["trade", "contract", "commodity"] = "trade",
        threads: SupportsIndex | None = 0,
    ) -> pd.DataFrame:
        """The P&L from one market to a later one, by cause, and what the earlier Greeks predicted.

        By "trade" it has a row for each of the blotter's, on its index: NaN, with a warning, where a trade is not
        priced on both days. By "contract" it has each trade's P&L from each future's move, and by "commodity" the sums.
        Its `attrs["warnings"]` lists what is probably a mistake.
        """
        if by not in ("trade", "contract", "commodity"):
            raise ValueError(f'by must be "trade", "contract" or "commodity", not {by!r}')
        with rewording():
            found = self._book.explain(_marketOf(previous, "previous"), _marketOf(market), threadCount(threads))
        self._warn(self._faults(found.faults))
        if by == "trade":
            table = self._forEachRow(found.trades)
        elif by == "contract":
            table = self._onIndex(self._byRow(found.contracts))
        else:
            table = frameFrom(found.totals)
        table.attrs["warnings"] = [reworded(line) for line in found.warnings]
        return table

    def valueAtRisk(
        self, market: Market, confidence: NumberLike = 0.99, *, threads: SupportsIndex | None = 0
    ) -> ValueAtRisk:
        """Over one day, by full revaluation on the moves of the market's `history`. Warns if a trade is not priced."""
        with rewording():
            found = self._book.valueAtRisk(_marketOf(market), confidence, threadCount(threads))
        left = np.delete(self._rows, found.trades.trades)
        self._warn(self._withUnread(pd.Series("it is not priced, as the warnings say", index=left, dtype=str)))
        return ValueAtRisk(
            totals=frameFrom(found.totals),
            days=frameFrom(found.days),
            trades=self._forEachRow(found.trades),
            warnings=[reworded(line) for line in found.warnings],
        )

    def scenarios(
        self,
        market: Market,
        shifts: TableLike,
        executor: Executor | None = None,
        *,
        threads: SupportsIndex | None = 0,
        chunks: SupportsIndex | None = None,
        timeout: NumberLike | None = None,
    ) -> pd.DataFrame:
        """`scenario`, `npv` and `change`, by full revaluation. Raises Error if a trade cannot be priced.

        An `executor` gets whole scenarios in so many `chunks`, each with the book and the fitted market: by default
        one for each worker of a pool, and otherwise 16. If it loses some, or has not given them in `timeout` seconds,
        Error names them.
        """
        if executor is None and (chunks is not None or timeout is not None):
            raise ValueError("chunks and timeout need an executor")
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
        table, count = Table.of("shifts", shifts), threadCount(threads)
        scenarios = reading(
            [table], lambda: _native._readScenarios(table.native(), _marketOf(market), native(self._entries))
        )
        if executor is None:
            found = self._revalue(market, scenarios, count)
        else:
            task = functools.partial(_revalueCopy, pickle.dumps((self, market)), count)
            found = gathered(executor, task, chunksOf(scenarios, executor, chunks), timeout)
        self._warn(self._unread())
        return found

    def report(self, market: Market, previous: Market | None = None, *, threads: SupportsIndex | None = 0) -> str:
        """The command's report, as a page of HTML that also shows in a notebook.

        It has the P&L since `previous` if that is given, and the value at risk if the market has a history.
        """
        earlier = None if previous is None else _marketOf(previous, "previous")
        with rewording():
            page = self._book.report(_marketOf(market), earlier, threadCount(threads))
        self._warn(self._unread())
        return _Page(re.sub("(?<=<li>)[^<]*", lambda item: html.escape(reworded(html.unescape(item[0]))), page))

    def __len__(self) -> int:
        """The blotter's rows, with any that are not trades."""
        return len(self._table.index)

    def __getstate__(self) -> tuple[object, ...]:
        return self._table, self._entries, self._ids

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._table, self._entries, self._ids = state
        self._read()

    def __repr__(self) -> str:
        return f"Book({len(self._rows)} trades)"

    def _read(self) -> list[str]:
        """Returns the trades' ids."""
        self._book = reading([self._table], lambda: _native._Book(self._table.native(), native(self._entries)))
        lines, ids = self._book.linesAndIds()
        self._rows = np.array(lines, dtype=np.intp) - FIRST_LINE
        return ids

    def _cash(self, market: Market, threads: SupportsIndex | None) -> pd.DataFrame:
        with rewording():
            return self._onIndex(self._byRow(self._book.cash(_marketOf(market), threadCount(threads))))

    def _revalue(self, market: Market, scenarios: Chunk, threads: int) -> pd.DataFrame:
        with rewording():
            return frameFrom(self._book.scenarios(_marketOf(market), scenarios, threads))

    def _faults(self, found: _native._Results) -> pd.Series[str]:
        return self._withUnread(self._byRow(found)["fault"].map(reworded))

    def _withUnread(self, faults: pd.Series[str]) -> pd.Series[str]:
        unread = self._unread()
        return pd.concat([faults, unread]).sort_index() if len(unread) > 0 else faults

    def _unread(self) -> pd.Series[str]:
        """A fault for each row that the reader passed over, unless it is blank."""
        rows = np.delete(np.arange(len(self)), self._rows).tolist()
        filled = [row for row in rows if any(c.texts[c.places[row]].strip() for c in self._table.columns)]
        return pd.Series("the row is taken for a comment, a header or a total", index=filled, dtype=str)

    def _warn(self, faults: pd.Series[str]) -> None:
        if len(faults) > 0:
            first = f"trades.iloc[{faults.index[0]}]: {faults.iloc[0]}"
            warnings.warn(f"sums leave out {len(faults)} of {len(self)} trades; the first is {first}", stacklevel=3)

    def _byRow(self, results: _native._Results) -> pd.DataFrame:
        frame = frameFrom(results)
        if "id" in frame:
            del frame["id"]
        frame.index = pd.Index(self._rows[results.trades])
        return frame

    def _forEachRow(self, results: _native._Results) -> pd.DataFrame:
        return self._onIndex(self._byRow(results).reindex(range(len(self))))

    def _onIndex(self, frame: pd.DataFrame) -> pd.DataFrame:
        rows = frame.index.to_numpy(dtype=np.intp)
        frame.index = self._table.index.take(rows)
        # pandas cannot group by a name that is both a column and a level.
        if "id" not in frame.index.names:
            frame.insert(0, "id", self._ids.take(rows))
        return frame


def _revalueCopy(pickled: bytes, threads: int, scenarios: Chunk) -> pd.DataFrame:
    """A worker's task. The book and the market are pickled once for all the chunks."""
    copies: tuple[Book, Market] = pickle.loads(pickled)
    book, market = copies
    return book._revalue(market, scenarios, threads)


def _givenIds(frame: pd.DataFrame, table: Table, rows: npt.NDArray[np.intp], ids: list[str]) -> pd.Index[Any]:
    """The values that the reader took its ids from, whatever their header, with the type that they had."""
    given = [values for _, values in sources(frame)]
    if len(table.columns) > len(given):
        return table.index.to_flat_index()
    read = np.array(ids, dtype=object)
    agreements = [np.count_nonzero(column.cells()[rows] == read) for column in table.columns]
    own: pd.Index[Any] = pd.Index(given[int(np.argmax(agreements))], copy=True, tupleize_cols=False)
    return own


def _marketOf(market: Market, name: str = "market") -> _native._Market:
    if not isinstance(market, Market):
        raise TypeError(f"{name} must be a Market, not {type(market).__name__}")
    return market._market


def _pathOf(path: str | os.PathLike[str]) -> bytes:
    if b"\0" in (encoded := os.fsencode(path)):
        raise ValueError(f"the path {path!r} has a null byte")
    return encoded
