from datetime import date

import pytest
import QuantLib as ql

import ql_ext as qe


@pytest.mark.parametrize(
    "start",
    [
        "import QuantLib as ql; ql.Settings.instance().evaluationDate = ql.Date(1, 3, 2007); import ql_ext as qe",
        "import ql_ext as qe; qe.Settings.instance().evaluationDate = '2007-03-01'; import QuantLib as ql",
    ],
)
def test_the_date_is_shared_in_either_order(run, start):
    code = f"""
{start}
def show():
    print(qe.Settings.instance().evaluationDate, ql.Settings.instance().evaluationDate.ISO())
show()
ql.Settings.instance().evaluationDate = ql.Date(2, 3, 2007)
show()
qe.Settings.instance().evaluationDate = "2007-03-05"
show()
"""
    assert run(code).split() == [f"2007-03-0{day}" for day in (1, 1, 2, 2, 5, 5)]


def test_it_does_not_need_quantlib(run):
    code = "import sys; sys.modules['QuantLib'] = None; import ql_ext as qe"
    code += "; print(qe.FuturesExpiries.wti().expiry(5, 2020))"
    assert run(code) == "2020-04-21\n"


@pytest.mark.parametrize("days", [ql.Actual365Fixed(), ql.Thirty360(ql.Thirty360.BondBasis)])
def test_prices_follow_its_quotes_curves_and_date(days):
    spot, rate, vol = ql.SimpleQuote(100), ql.SimpleQuote(0.05), ql.SimpleQuote(0.3)
    curve = ql.RelinkableYieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), ql.QuoteHandle(rate), days))
    surface = ql.BlackConstantVol(0, ql.NullCalendar(), ql.QuoteHandle(vol), days)
    expiry = ql.Date(3, 9, 2007)
    theirs = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, 98), ql.EuropeanExercise(expiry))
    process = ql.BlackProcess(ql.QuoteHandle(spot), curve, ql.BlackVolTermStructureHandle(surface))
    theirs.setPricingEngine(ql.AnalyticEuropeanEngine(process))
    ours = qe.AveragePriceOption(qe.PlainVanillaPayoff(ql.Option.Put, 98), [qe.AveragingFixing(expiry)], expiry)
    ours.setPricingEngine(
        qe.QuadratureAverageOptionEngine(qe.LognormalFuturesModel(ql.QuoteHandle(spot), curve, surface))
    )
    for change in (
        lambda: spot.setValue(101),
        lambda: rate.setValue(0.01),
        lambda: vol.setValue(0.5),
        lambda: setattr(ql.Settings.instance(), "evaluationDate", ql.Date(2, 4, 2007)),
        lambda: curve.linkTo(ql.FlatForward(0, ql.NullCalendar(), 0.2, days)),
    ):
        change()
        assert ours.NPV() == pytest.approx(theirs.NPV(), abs=1e-9)


def test_its_calendars_choose_the_fixings():
    make = qe.MakeAveragePriceOption(qe.FuturesExpiries.wti(), 5, 2007, 60).withPricingCalendar(ql.Japan())
    assert [fixing.date for fixing in make.fixings()[:3]] == [date(2007, 5, day) for day in (1, 2, 7)]
