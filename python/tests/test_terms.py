from datetime import date

import ql_ext as qe

PUT = qe.PlainVanillaPayoff("put", 7.0)
FIXINGS = [qe.AveragingFixing("2007-04-02", 1.0, "2007-04-26")]
PAID = date(2007, 5, 4)


def test_options_give_their_terms_back():
    index, final = qe.SettlementPriceIndex("gas"), qe.SettlementPriceIndex("final")
    price = qe.AveragePriceOption(PUT, FIXINGS, PAID, index, -3.0, 2.0, 0.5)
    strike = qe.AverageStrikeOption(PUT, FIXINGS, "2007-04-30", PAID, index, -3.0, 2.0, 0.5, "2007-05-29", final)
    for option in (price, strike):
        assert (option.index().name(), option.quantity(), option.gearing(), option.spread()) == ("gas", -3.0, 2.0, 0.5)
    assert (strike.exerciseDate(), strike.finalContractExpiry()) == (date(2007, 4, 30), date(2007, 5, 29))
    assert strike.finalIndex().name() == "final"
    bare = qe.AverageStrikeOption(qe.CashOrNothingPayoff("call", 0.0, 9.0), FIXINGS, "2007-04-30", PAID)
    assert (bare.index(), bare.finalIndex(), bare.finalContractExpiry()) == (None, None, None)
    assert bare.payoff().cashPayoff() == 9.0


def test_a_barrier_option_gives_its_barrier_and_its_underlying():
    barrier = qe.AverageBarrier(qe.Barrier.DownIn, 6.0, qe.AverageBarrier.DailyPrice, 0.25)
    option = qe.AverageBarrierOption(qe.AveragePriceOption(PUT, FIXINGS, PAID, gearing=2.0), barrier)
    own = option.barrier()
    assert (own.type, own.level, own.observed, own.rebate) == (qe.Barrier.DownIn, 6.0, barrier.DailyPrice, 0.25)
    assert option.underlying().gearing() == 2.0


def test_a_swap_gives_its_price_and_its_legs():
    legs = [
        qe.AverageLeg("ttf", 2.0, FIXINGS, qe.SettlementPriceIndex("ttf"), "euro", qe.SettlementPriceIndex("ecb")),
        qe.AverageLeg("gas", -1.0, FIXINGS),
    ]
    swap = qe.AverageSwap(legs, -1.5, PAID)
    first, second = swap.legs()
    assert swap.fixedPrice() == -1.5
    assert (first.index.name(), first.exchangeRate, first.exchangeRateIndex.name()) == ("ttf", "euro", "ecb")
    assert (second.index, second.exchangeRate, second.exchangeRateIndex) == (None, "", None)
