import math
from datetime import date

import pandas as pd
import pytest

import ql_ext as qe

EXPIRIES = [date(2007, 3, 28), date(2007, 4, 26), date(2007, 5, 29)]


def april(strike, engine=None):
    option = qe.MakeAveragePriceOption(qe.FuturesExpiries.henryHub(), 4, 2007, strike).build()
    if engine:
        option.setPricingEngine(engine)
    return option


def quadrature(curve, risk=qe.RiskLevel.Buckets):
    return qe.QuadratureAverageOptionEngine(qe.LognormalFuturesModel(curve, 0.05, 0.4), 1e-7, risk)


def test_each_price_entry_is_a_bump_of_its_quote():
    quotes = dict(zip(EXPIRIES, map(qe.SimpleQuote, (7.288, 7.405, 7.52)), strict=True))
    option = april(7.5, quadrature(qe.InterpolatedForwardPriceCurve(None, EXPIRIES, list(quotes.values()))))
    risk = option.risk()
    assert (risk.npv, risk.delta, risk.vega, risk.rho) == (option.NPV(), option.delta(), option.vega(), option.rho())
    entries = {entry.date: entry.value for entry in risk.entries if entry.kind == qe.Risk.Price}
    for expiry, quote in quotes.items():
        level, values = quote.value(), []
        for move in (1e-3, -1e-3, 0.0):
            quote.setValue(level + move)
            values.append(option.NPV())
        assert entries.get(expiry, 0.0) == pytest.approx((values[0] - values[1]) / 2e-3, abs=1e-5)
    assert list(risk.values(qe.Risk.Price)) == list(entries.values())
    assert len(risk.values(qe.Risk.Price, "another commodity")) == 0


def test_a_swaps_entries_name_their_commodities(gas):
    fixings = [qe.AveragingFixing("2007-04-02", 1.0, EXPIRIES[1])]
    swap = qe.AverageSwap([qe.AverageLeg("hub", 3.0, fixings), qe.AverageLeg("city", -2.0, fixings)], 0.0, "2007-04-02")
    swap.setPricingEngine(qe.AverageSwapEngine([("hub", gas), ("city", gas)], 0.05, qe.RiskLevel.Buckets))
    frame = pd.DataFrame(swap.risk().columns)
    assert list(frame) == ["kind", "commodity", "date", "quote", "factor", "otherCommodity", "value"]
    rows = frame.query("kind == 'Price' and value != 0").set_index("commodity")
    discount = math.exp(-0.05 * 32 / 365)
    assert rows["value"].to_dict() == pytest.approx({"hub": 3 * discount, "city": -2 * discount})
    assert set(rows["date"]) == {EXPIRIES[1]} and set(rows["quote"]) == {1}
    assert swap.risk().values(qe.Risk.Price, "city").sum() == pytest.approx(-2 * discount)


def test_a_books_total_is_the_sum_of_its_trades(gas):
    engine = quadrature(gas)
    book = qe.priceBook(engine, april(0.0), strikes=[7.0, 8.0], multiples=[2.0, -3.0])
    parts = [2 * april(7.0, engine).risk(), april(8.0, engine).risk() * -3.0]
    for found, expected in zip([book.risk(0), book.risk(1), book.total], [*parts, sum(parts, qe.Risk())], strict=True):
        assert (found.npv, found.vega) == pytest.approx((expected.npv, expected.vega), abs=1e-5)
        assert found.values(qe.Risk.Price) == pytest.approx(expected.values(qe.Risk.Price), abs=1e-5)
    with pytest.raises(IndexError, match="2 trades"):
        book.risk(2)
    with pytest.raises(TypeError):
        book.total + 1.0


def test_a_fault_leaves_the_total_unknown(gas):
    book = qe.priceBook(quadrature(gas), [april(7.5), None])
    assert book.total.npv is None and book.risk(1).npv is None and not book.total.has(qe.Risk.Price)
    assert book.priced.npv == book.risk(0).npv == book.columns["npv"][0]
    assert qe.priceBook(quadrature(gas), []).total.npv == 0.0


def test_what_a_part_lacks_is_unavailable_in_the_sum(gas):
    full, bare = (april(7.5, quadrature(gas, level)).risk() for level in (qe.RiskLevel.Buckets, qe.RiskLevel.NoRisk))
    total = full + bare
    assert full.has(qe.Risk.Price) and not total.has(qe.Risk.Price)
    assert total.npv == pytest.approx(2 * full.npv) and total.delta is None
    with pytest.raises(qe.Error, match="unavailable"):
        total.values(qe.Risk.Price)


def test_a_book_is_simulated(gas):
    process = qe.SquareRootJumpProcess(gas, 0.0525, 1.2, qe.MeanReversion.proportional(1.5))
    simulation = qe.MakeMCSquareRootEngine(process).withSamples(20000).withSeed(7).build()
    strikes = [7.0, 7.5, 8.0]
    book = qe.priceBook(simulation, april(0.0), strikes=strikes)
    exact = qe.priceBook(qe.TransformAverageOptionEngine(process), april(0.0), strikes=strikes)
    assert not book.faults and book.total.delta is None
    assert (abs(book.columns["npv"] - exact.columns["npv"]) < 4 * book.columns["errorEstimate"]).all()
    assert (book.columns["errorEstimate"] < 0.01).all()
