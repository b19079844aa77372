import pickle
from datetime import date

import pytest

import ql_ext as qe


def test_a_missing_fixing_has_its_date(gas):
    fixings = [qe.AveragingFixing("2007-02-27"), qe.AveragingFixing("2007-03-20")]
    swap = qe.AverageSwap([qe.AverageLeg("gas", 1.0, fixings, qe.SettlementPriceIndex("empty"))], 7.0, "2007-03-20")
    swap.setPricingEngine(qe.AverageSwapEngine(gas, 0.05))
    with pytest.raises(qe.MissingFixingError, match="February 27th") as caught:
        swap.NPV()
    assert isinstance(caught.value, qe.Error)
    assert caught.value.date == pickle.loads(pickle.dumps(caught.value)).date == date(2007, 2, 27)


def test_the_offered_tolerance_is_met(gas):
    model = qe.LognormalFuturesModel(gas, 0.05, 0.9)
    option = qe.MakeAveragePriceOption(qe.FuturesExpiries.henryHub(), "2007-03-02", "2007-05-25", 7.4).build()
    option.setPricingEngine(qe.QuadratureAverageOptionEngine(model, 1e-12))
    with pytest.raises(qe.ToleranceError) as caught:
        option.NPV()
    assert isinstance(caught.value, qe.Error)
    offered = caught.value.achievable
    assert 1e-12 < offered < 1e-4
    option.setPricingEngine(qe.QuadratureAverageOptionEngine(model, offered))
    assert option.errorEstimate() <= offered * 7.52


def test_other_faults_are_plain_errors():
    with pytest.raises(qe.Error, match=r"leg 1 \(gas\): the option has no fixings") as caught:
        qe.AverageSwap([qe.AverageLeg("gas", 1.0, [])], 7.0, "2007-03-20")
    assert caught.type is qe.Error
