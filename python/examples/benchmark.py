"""Times calls on a month's average, and a desk's book with its risk, beside QuantLib-Python's engines."""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd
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


def processorTime(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def approximationTime() -> float:
    """Of pricing an existing option again, at the best of ten rounds."""
    exercise, engine = ql.EuropeanExercise(dates[-1]), ql.TurnbullWakemanAsianEngine(process)
    payoffs = [ql.PlainVanillaPayoff(ql.Option.Call, strike) for strike in np.linspace(60, 160, 1000)]
    asians = [ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, dates, payoff, exercise) for payoff in payoffs]
    for asian in asians:
        asian.setPricingEngine(engine)
    return min(processorTime(lambda: [asian.recalculate() for asian in asians]) for _ in range(10)) / len(asians)


random, months = np.random.default_rng(1), pd.period_range("2027-03", periods=15, freq="M").strftime("%b%y")
curve = pd.DataFrame({"month": months, "price": 70.1 - 0.35 * np.arange(15)})
wings = {"10P": 0.05, "25P": 0.02, "ATM": 0.0, "25C": -0.006, "10C": 0.008}
quotes = [(months[i], delta, 0.36 - 0.006 * i + wing) for i in (0, 1, 2, 4, 7, 10, 13) for delta, wing in wings.items()]
smiles = pd.DataFrame(quotes, columns=["month", "delta", "vol"])
lengths = {month: 1 for month in months[:12]} | {
    f"{months[first]}-{months[first + length - 1]}": length for length in (3, 6, 12) for first in range(0, 12, length)
}
periods, levels = random.choice(list(lengths), 20_000), random.uniform(50, 90, 20_000).round(2)
desk = qe.Book({"type": random.choice(["call", "put"], 20_000), "strike": levels, "period": periods, "lots": 1})
options = sum(lengths[period] for period in periods)
shifts = {"scenario": range(20), "price_shift": random.normal(0, 1.5, 20)}

print(f"20,000 trades, or {options} monthly options: processor time over Turnbull-Wakeman's, in 15 rounds")
for name in ("futures", "factor"):
    ratios = []
    for _ in range(15):
        market = qe.Market(
            "2027-01-04", curve=curve, smiles=smiles, rate=0.04, contract="wti", covariance="typical", model=name
        )
        first, again = processorTime(desk.value, market), processorTime(desk.value, market)
        scenario = processorTime(desk.scenarios, market, shifts) / 20
        ratios.append(np.array([first, again, scenario]) / (options * approximationTime()))
    table = pd.DataFrame(ratios, columns=["values and risk", "the same again", "each of 20 scenarios"])
    print(table.agg(["min", "median", "max"]).rename_axis(columns=name).round(3))
