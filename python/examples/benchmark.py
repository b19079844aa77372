"""Times a book of calls on a month's average, beside a loop over QuantLib-Python's engines."""

import time
from collections.abc import Callable

import numpy as np
import QuantLib as ql

import ql_ext as qe
from ql_ext.typing import Array

SPOT, RATE, VOL = 100.0, 0.05, 0.4
today = ql.Date(4, 1, 2027)
ql.Settings.instance().evaluationDate = today
dates = [today + 335 + day for day in range(21)]
option = qe.AveragePriceOption(qe.PlainVanillaPayoff("call", 0), [qe.AveragingFixing(d) for d in dates], dates[-1])
model = qe.LognormalFuturesModel(SPOT, RATE, VOL)
process = ql.BlackProcess(
    ql.QuoteHandle(ql.SimpleQuote(SPOT)),
    ql.YieldTermStructureHandle(ql.FlatForward(today, RATE, ql.Actual365Fixed())),
    ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), VOL, ql.Actual365Fixed())),
)


def book(strikes: Array, tolerance: float = 1e-5) -> Array:
    engine = qe.QuadratureAverageOptionEngine(model, tolerance)
    return np.asarray(qe.priceBook(engine, option, strikes=strikes, threads=1).columns["npv"])


def loop(engine: ql.PricingEngine) -> Callable[[Array], Array]:
    def price(strike: float) -> float:
        payoff = ql.PlainVanillaPayoff(ql.Option.Call, strike)
        asian = ql.DiscreteAveragingAsianOption(
            ql.Average.Arithmetic, 0.0, 0, dates, payoff, ql.EuropeanExercise(dates[-1])
        )
        asian.setPricingEngine(engine)
        return float(asian.NPV())

    return lambda strikes: np.array([price(strike) for strike in strikes])


print(f"QuantLib-Python {ql.__version__}; errors are against the quadrature at 1e-9")
for name, method, count in (
    ("priceBook, with Greeks", book, 100_000),
    ("priceBook, with Greeks", book, 50),
    ("Turnbull-Wakeman", loop(ql.TurnbullWakemanAsianEngine(process)), 2000),
    ("Choi", loop(ql.ChoiAsianEngine(process)), 50),
):
    levels, seconds = np.linspace(60, 160, count), []
    for _ in range(5):
        start = time.perf_counter()
        values = method(levels)
        seconds.append(time.perf_counter() - start)
    error = np.max(np.abs(values - book(levels, 1e-9))) / SPOT
    print(f"{name:24}{count:7} options{1e6 * min(seconds) / count:10.2f} us each, worst error {error:.0e} of the spot")
