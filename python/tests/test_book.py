import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest

import ql_ext as qe


@pytest.fixture
def engine(gas):
    jumps = qe.Jumps(3.0, qe.ExponentialJumpSize(0.6))
    process = qe.SquareRootJumpProcess(gas, 0.0525, 1.2, qe.MeanReversion.proportional(1.5), jumps)
    return qe.TransformAverageOptionEngine(process, risk=qe.RiskLevel.Buckets)


def april(strike=0.0, kind="call"):
    return qe.MakeAveragePriceOption(qe.FuturesExpiries.henryHub(), 4, 2007, strike).withType(kind).build()


def test_columns_are_each_options_results(engine):
    blotter = pd.DataFrame({"type": ["call", "Put"] * 150, "strike": np.linspace(6, 9, 300), "size": -2.0})[::-1]
    book = qe.priceBook(engine, april(), types=blotter["type"], strikes=blotter["strike"], multiples=blotter["size"])
    options = [april(row.strike, row.type) for row in blotter.itertuples()]
    for option in options:
        option.setPricingEngine(engine)
    frame = pd.DataFrame(book.columns)
    assert frame["npv"].to_numpy() == pytest.approx([-2 * option.NPV() for option in options], abs=3e-8)
    assert frame["gamma"].to_numpy() == pytest.approx([-2 * option.gamma() for option in options], abs=1e-5)
    assert book.buckets["quoteDeltas"] == pytest.approx(-2 * sum(option.result("quoteDeltas") for option in options))


def test_a_bad_trade_spares_the_rest(engine):
    book = qe.priceBook(engine, [april(), None, april()], strikes=[7.5, 7.5, np.nan])
    assert sorted(book.faults) == [1, 2]
    assert book.columns["npv"] == pytest.approx([0.357719, np.nan, np.nan], abs=1e-6, nan_ok=True)
    assert len(qe.priceBook(engine, []).columns["npv"]) == 0
    with pytest.raises(ValueError, match="one length"):
        qe.priceBook(engine, [april(), april()], strikes=[1, 2, 3])


def slow(gas):
    return qe.QuasiMonteCarloAverageOptionEngine(qe.LognormalFuturesModel(gas, 0, 0.3), samples=16384)


def test_other_threads_run_meanwhile(gas):
    worker = threading.Thread(target=lambda: qe.priceBook(slow(gas), april(), strikes=np.linspace(6, 9, 60), threads=1))
    worker.start()
    turns = 0
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 20


def test_ctrl_c_stops_a_book_and_a_fit(gas):
    quotes = [
        qe.FuturesOptionQuote("2007-04-26", 0.35 - 0.02 * k + 0.01 * k * k, strike=7.4 + k / 2) for k in range(-2, 3)
    ]
    seen = []

    def interrupt(*progress):
        seen.append(progress)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            qe.priceBook(slow(gas), april(), strikes=np.linspace(6, 9, 5000), progress=interrupt)
        with pytest.raises(KeyboardInterrupt):
            qe.fitFactorModel("gas", gas, 0, quotes, progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(seen) == 2 and seen[0][0] < seen[0][1] == 5000
