import gc
import math
from datetime import date, datetime
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import ql_ext as qe

N = NormalDist().cdf
TIME = 56 / 365


def black(forward, strike, deviation):
    d1 = math.log(forward / strike) / deviation + deviation / 2
    return forward * N(d1) - strike * N(d1 - deviation)


def one_day(strike, day="2007-04-26"):
    return qe.AveragePriceOption(qe.PlainVanillaPayoff("call", strike), [qe.AveragingFixing(day)], day)


@pytest.mark.parametrize(
    "day",
    [
        date(2007, 4, 26),
        datetime(2007, 4, 26, 9),
        "2007-04-26",
        np.datetime64("2007-04-26T10"),
        pd.Timestamp("2007-04-26"),
    ],
)
def test_one_day_is_blacks_formula_and_follows_its_quotes(day):
    price, option = qe.SimpleQuote(7.0), one_day(7.5, day)
    option.setPricingEngine(qe.QuadratureAverageOptionEngine(qe.LognormalFuturesModel(price, 0.05, 0.4)))
    for level in (7.0, 8.0):
        price.setValue(level)
        assert option.NPV() == pytest.approx(math.exp(-0.05 * TIME) * black(level, 7.5, 0.4 * TIME**0.5), abs=1e-10)
    assert option.paymentDate() == date(2007, 4, 26)


def test_a_spread_is_margrabes_formula():
    legs = [qe.AverageLeg(name, sign, [qe.AveragingFixing("2007-04-26")]) for name, sign in (("a", 1), ("b", -1))]
    model = qe.LognormalBasketModel(
        [qe.LognormalCommodity("a", 60, 0.3), qe.LognormalCommodity("b", 58, 0.4)], 0, np.array([[1, 0.5], [0.5, 1]])
    )
    option = qe.AverageBasketOption(qe.PlainVanillaPayoff(qe.Option.Call, 0), legs, "2007-04-26")
    option.setPricingEngine(qe.QuadratureAverageOptionEngine(model, risk=qe.RiskLevel.Buckets))
    assert option.NPV() == pytest.approx(black(60, 58, (0.13 * TIME) ** 0.5), abs=1e-4)
    assert option.result("commodityCorrelationSensitivities").shape == (2, 2)


def test_a_gaussian_factor_has_a_normal_distribution():
    model = qe.FactorFuturesModel([qe.PriceFactor(0, 1)], [qe.FactorCommodity("oil", 5, [20])], 0)
    law = qe.TransformAverageOptionEngine(model).distribution(one_day(0))
    exact, points = NormalDist(5, 20 * TIME**0.5), np.array([-4.0, 5.0, 9.0])
    assert law.density(points) == pytest.approx([exact.pdf(x) for x in points], abs=1e-8)
    assert law.quantile(0.9) == pytest.approx(exact.inv_cdf(0.9), abs=1e-6)


def test_a_seasoned_swap_follows_its_index(gas):
    index = qe.SettlementPriceIndex("python gas")
    index.addFixings(np.array(["2007-02-27", "2007-02-28"], dtype="datetime64[D]"), pd.Series([7.0, 8.0], index=[1, 0]))
    days = [qe.AveragingFixing("2007-02-27"), qe.AveragingFixing("2007-03-05", contractExpiry="2007-03-28")]
    swap = qe.AverageSwap([qe.AverageLeg("", 1, days, index)], 7, "2007-03-05")
    swap.setPricingEngine(qe.AverageSwapEngine(gas, 0))
    assert swap.fairPrice() == pytest.approx(7.144)
    index.clearFixings()
    with pytest.raises(qe.Error, match="missing"):
        swap.NPV()


def test_fits_reprice_their_quotes(gas):
    quotes = [
        qe.FuturesOptionQuote("2007-04-26", vol, strike=strike)
        for strike, vol in ((6.5, 0.38), (7.405, 0.35), (8.5, 0.34))
    ]
    seen = []
    fit = qe.fitFactorModel("gas", gas, 0, quotes, progress=seen.append)
    process = qe.SquareRootJumpProcess(gas, 0, qe.bootstrapVolatility(gas, quotes[1:2]))
    for model in (fit.model, process):
        option = one_day(7.405)
        option.setPricingEngine(qe.TransformAverageOptionEngine(model))
        assert option.NPV() == pytest.approx(black(7.405, 7.405, 0.35 * TIME**0.5), abs=1e-6)
    assert seen and fit.report.errors.shape == (3,) and "rootMeanSquare" in repr(fit.report)


def test_nothing_needs_its_maker_to_stay():
    engine = qe.TransformAverageOptionEngine(qe.SquareRootJumpProcess(qe.SimpleQuote(7), qe.SimpleQuote(0), 1.2))
    option = qe.MakeAveragePriceOption(qe.FuturesExpiries.henryHub(), 4, 2007, 0).withPricingEngine(engine).build()
    fixing = option.fixings()[0]
    del engine
    gc.collect()
    assert option.NPV() == pytest.approx(7)
    del option
    gc.collect()
    assert fixing.date == date(2007, 4, 2)


def test_none_and_bad_values_are_exceptions(gas):
    model = qe.SquareRootJumpModel(gas, 0)
    calls = [
        lambda: one_day(1).NPV(),
        lambda: one_day(1).setPricingEngine(None),
        lambda: one_day(1, None),
        lambda: one_day(1, "1800-01-01"),
        lambda: one_day(1, np.datetime64("NaT", "D")),
        lambda: qe.PlainVanillaPayoff("cap", 1),
        lambda: qe.TransformAverageOptionEngine(None),
        lambda: qe.AverageBarrierOption(None, None),
        lambda: qe.AverageSwap([None], 1, "2007-04-26"),
        lambda: qe.FuturesExpiries.wti().expiry(13, 2020),
        lambda: qe.FuturesExpiries.rollDays(None),
        lambda: qe.AverageOption.NPV(None),
        lambda: qe.AverageDistribution.density(None, 1.0),
        lambda: qe.DiscountCurve([], []),
        lambda: model.calibrate([None] * 5),
        lambda: model.setParams([1.0]),
        lambda: qe.fitFactorModel(
            "x", gas, 0, [qe.FuturesOptionQuote("2007-04-26", 0.3)], averageOptions=[(None, 1.0)]
        ),
    ]
    for call in calls:
        with pytest.raises((qe.Error, TypeError, ValueError, RuntimeError)):
            call()


def test_no_method_takes_none_for_its_object(run):
    code = """
import ql_ext as qe
kinds = [kind for kind in vars(qe).values() if isinstance(kind, type) and kind.__module__ == "ql_ext._native"]
refused = 0
for kind in kinds:
    for name, member in vars(kind).items():
        if not name.startswith("_") and callable(member) and not isinstance(member, (staticmethod, type)):
            for arguments in ((), (1,), (1, 2007), ("2007-04-26",)):
                try:
                    member(None, *arguments)
                except (TypeError, RuntimeError):
                    refused += 1
print(refused)
"""
    assert int(run(code)) > 400
