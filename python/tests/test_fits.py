import math
from datetime import date

import numpy as np
import pytest
from test_pricing import TIME, black, one_day

import ql_ext as qe

APRIL = date(2007, 4, 26)
SMILE = {6.0: 0.38, 7.0: 0.35, 8.0: 0.34}


def smile():
    return [qe.FuturesOptionQuote(APRIL, vol, strike=strike) for strike, vol in SMILE.items()]


def test_a_quote_by_delta_finds_its_strike():
    quote = qe.FuturesOptionQuote("2007-04-25", 0.4, APRIL, delta=0.5)
    assert (quote.optionExpiry, quote.contractExpiry, quote.strike, quote.delta) == (
        date(2007, 4, 25),
        APRIL,
        None,
        0.5,
    )
    assert quote.strikeAt(7, 2.0) == pytest.approx(7 * math.exp(0.16))


def test_blacks_price_implies_its_vol():
    assert qe.impliedBlackVolatility(one_day(7.5), black(7, 7.5, 0.4 * TIME**0.5), 7, 0) == pytest.approx(0.4)


def test_a_term_structure_gives_its_shape_back(today):
    def vol(t):
        return 0.2 * math.sqrt(1.5**2 + 1.5 * -math.expm1(-2 * t) / t + -math.expm1(-4 * t) / (4 * t))

    days = [30, 90, 180, 365, 730]
    fit = qe.fitSamuelsonShape(
        [qe.FuturesOptionQuote(np.datetime64(today) + np.timedelta64(k, "D"), vol(k / 365)) for k in days]
    )
    assert (fit.scale, fit.shape.level(), fit.shape.decay()) == pytest.approx((0.2, 1.5, 2), rel=1e-4)
    report = fit.report
    assert report.converged and report.rootMeanSquare <= report.worst < 1e-6
    assert report.outliers == report.onBound == report.undetermined == report.warnings == []
    assert (report.timingError, report.spreadError) == (None, None)


def test_a_factor_fit_reports_what_it_found():
    fit = qe.fitFactorModel("gas", 7, 0, smile(), fixed={"putSpeed": 2.0})
    vols = fit.volatilities(APRIL, APRIL, list(SMILE))
    assert vols - list(SMILE.values()) == pytest.approx(fit.report.errors, abs=1e-6)
    assert fit.parameters["putSpeed"] == pytest.approx(2) and [len(own) for own in fit.neighbourCorrelations] == [0]
    assert fit.report.notes[0] in str(fit.report)
    option = one_day(7)
    option.setPricingEngine(fit.engine())
    assert option.NPV() == pytest.approx(black(7, 7, 0.35 * TIME**0.5), abs=1e-6)


def test_two_commodities_are_joined_by_their_correlation():
    covariance = qe.CurveCovariance(qe.SamuelsonShape(1.4, 1.8), 0.999)
    parts = [qe.CommodityQuotes(name, 7, smile(), covariance) for name in ("hub", "city")]
    fit = qe.fitFactorModel(parts, 0, [[1, 0.8], [0.8, 1]])
    assert fit.model.names() == [part.name for part in parts]
    assert fit.correlation[0, 1] == pytest.approx(0.8, abs=0.01)
    assert [own.neighbourCorrelation for own in fit.covariances] == [0.999, 0.999]


def test_a_square_root_model_meets_its_quote():
    model = qe.SquareRootJumpModel(7, 0)
    model.setParams([1.0, 1.5, 2.0, 0.1])
    helper = qe.AverageOptionHelper(model, APRIL, APRIL, 7, 0.35)
    model.calibrate([helper], fixParameters=[False, True, True, True])
    assert (model.speed(), model.intensity(), model.jumpSize()) == pytest.approx((1.5, 2.0, 0.1))
    assert model.report().converged and helper.modelVolatility() == pytest.approx(0.35, abs=1e-6)
    assert model.process().volatility().value(0.1) == model.volatilities()[0]
    assert helper.modelValue() == pytest.approx(black(7, 7, 0.35 * TIME**0.5), abs=1e-6)
    assert helper.option().payoff().strike() == 7
