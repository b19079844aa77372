"""A user's program, which test_typing.py runs and gives to mypy. Each ignore is of a call that both must refuse."""

import contextlib
import datetime
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
from typing_extensions import assert_type

import ql_ext as qe
from ql_ext.typing import Array


def numbers(*results: float) -> None:
    assert all(type(result) is float for result in results)


def arrays(*results: Array) -> None:
    assert all(type(result) is np.ndarray and result.ndim == 1 for result in results)


@contextlib.contextmanager
def refused() -> Iterator[None]:
    try:
        yield
    except TypeError:
        return
    raise AssertionError("the call was accepted")


# A desk's tables.
curve = pd.DataFrame({"month": ["Feb 27", "Mar 27"], "price": [69.6, 69.2], "vol": [0.36, 0.35]})
market = qe.Market(np.datetime64("2026-12-18"), curve=curve, rate=np.float64(0.04), contract="wti")
book = qe.Book(pl.DataFrame({"type": ["put"], "period": ["Jan27"], "strike": [68], "lots": [100]}))
assert_type(book.value(market, threads=np.int64(1)).hedge, pd.DataFrame)
assert_type(market.forwardCurve(), qe.ForwardPriceCurve)
with ThreadPoolExecutor(1) as pool:
    shifts = {"scenario": ["up"], "price_shift": [2.0]}
    assert_type(book.scenarios(market, shifts, pool, chunks=np.int64(1), timeout=np.int64(60)), pd.DataFrame)

# Curves from each kind of column.
qe.Settings.instance().evaluationDate = pd.Timestamp("2026-12-18")
assert_type(qe.Settings.instance().evaluationDate, datetime.date)
days = [datetime.date(2027, 1, 20), datetime.date(2027, 2, 22)]
index, whole = pd.DatetimeIndex(days), [np.int64(70), np.int64(69)]
oil = qe.InterpolatedForwardPriceCurve(None, index, curve["price"])
qe.InterpolatedForwardPriceCurve(None, pl.Series(days), pl.Series([69.6, 69.2]))
qe.InterpolatedForwardPriceCurve(None, np.array(days, dtype="datetime64[D]"), whole)
vols = qe.PiecewiseParameterCurve(None, pd.Series(index), pd.Index([3.0, 2.9]))
discounts = qe.DiscountCurve([market.date, days[1]], pd.Series([1.0, 0.99]))
for read in (oil.price, vols.value, discounts.discount):
    numbers(read("2027-01-20"), read(days[0]), read(index[0]), read(np.float32(0.1)), read(np.int64(0)))
    arrays(read(days), read(index), read(pd.Series(index)), read(pl.Series(days)), read(index.to_numpy()))

# A trade, with NumPy's numbers.
options = {days[0]: datetime.date(2027, 1, 14)}
rules = qe.FuturesExpiries.wti().withOptionExpiry(options).withOptionMonths(np.arange(1, 13))
assert_type(rules.expiry(np.int64(3), np.int32(2027)), datetime.date)
make = qe.MakeAveragePriceOption(rules, np.int64(1), np.int64(2027), np.int64(68), Decimal(1000))
option = make.withType(np.int8(-1)).withNearby(np.uint8(1)).build()
engine = qe.TransformAverageOptionEngine(qe.SquareRootJumpProcess(oil, np.float32(0.04), np.int64(3)))
option.setPricingEngine(engine)
assert_type(option.NPV(), float)
assert_type((2 * option.risk() + option.risk() * np.float32(2)).delta, float | None)
assert_type(option.fixings()[0].contractExpiry, datetime.date | None)
assert_type(qe.Jumps().size(), qe.JumpSize | None)
qe.AveragePriceOption(option.payoff(), (qe.AveragingFixing(day) for day in days), days[1])

# A number gives a number, and a column an array.
law = engine.distribution(option)
assert_type(law.density(69), float)
assert_type(law.density(np.linspace(60, 80, 3)), Array)
assert_type(oil.price(pd.Series(index)), Array)
for at in (law.density, law.cumulative, law.quantile):
    numbers(at(0.5), at(np.float32(0.5)), at(np.float64(0.5)))
    arrays(at([0.5]), at(np.array([0.5])), at(pd.Series([0.5])), at(pd.Index([0.5])), at(pl.Series([0.5])))
arrays(engine.strikeLadder(option, range(60, 62)), law.expectations("call", whole))

seen: dict[int, int] = {}
results = qe.priceBook(
    engine, option, types=pd.Series(["call", "put"]), strikes=whole, threads=np.int64(1), progress=seen.setdefault
)
assert_type(results.columns["npv"], Array)
assert_type(results.errors, dict[int, qe.Error])
assert_type(results.risk(np.int64(0)), qe.Risk)

with refused():
    make.withNearby(1.5)  # type: ignore[arg-type]
with refused():
    engine.strikeLadder(option, 68.0)  # type: ignore[arg-type]
with refused():
    qe.PlainVanillaPayoff("call", np.array([68.0, 69.0]))  # type: ignore[arg-type]
with refused():
    qe.SimpleQuote("69.6")  # type: ignore[arg-type]
with refused():
    rules.nextExpiry(pd.Series(index))  # type: ignore[arg-type]
with refused():
    option.setPricingEngine(oil)  # type: ignore[arg-type]
with refused():
    book.value(curve)  # type: ignore[arg-type]
with refused():
    law.density(None)  # type: ignore[call-overload]
