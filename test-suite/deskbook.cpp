// Market and Book: a book equals its trades, and each sensitivity equals a rerun.
#include "support/deskfixture.hpp"
#include <numeric>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct DeskBookFixture : PlainDeskFixture {
        //! The sum of a column's numbers in the rows that fit.
        static Real sumOf(const Desk::Results& table,
                          const std::string& header,
                          const std::function<bool(Size)>& fits) {
            Real sum = 0.0;
            for (Size row = 0; row < table.rows(); ++row)
                sum += fits(row) ? table.numbers(header)[row] : 0.0;
            return sum;
        }

        //! Each trade's delta and vega to these futures, against a market made again from moved
        //! quotes.
        void checkAgainstReruns(const Desk::MarketData& data,
                                const std::vector<Size>& futures,
                                Real share) const {
            const std::vector<Desk::Trade> trades = crudeTrades();
            const Desk::Market base(data);
            const Desk::Results risk = Desk::Book(trades).value(base).risk;
            for (const Size i : futures) {
                for (const std::string header : {"delta", "vega"}) {
                    const auto moved = [&](Real sign) {
                        Desk::MarketData other = base.data();
                        Desk::Future& future = other.commodities[0].futures[i];
                        future.price += header == "delta" ? 0.02 * sign : 0.0;
                        for (Desk::SmileQuote& quote : future.smile)
                            quote.vol += header == "vega" ? 5e-4 * sign : 0.0;
                        return values(trades, other);
                    };
                    const std::vector<Real> up = moved(1.0), down = moved(-1.0);
                    const Real step = header == "delta" ? 0.04 : 1e-3,
                               size = header == "delta" ? 3e4 : 5e5;
                    for (Size t = 0; t < trades.size(); ++t) {
                        const Real given = sumOf(risk, header, [&](Size row) {
                            return risk.trades[row] == t &&
                                   risk.dates("expiry")[row] ==
                                       data.commodities[0].futures[i].expiry;
                        });
                        BOOST_TEST_INFO(data.model.name << ", " << header << " of " << trades[t].id
                                                        << " to future " << i);
                        CHECK_NEAR(given, (up[t] - down[t]) / step, share * size);
                    }
                }
            }
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(deskbook, DeskBookFixture)

BOOST_AUTO_TEST_CASE(aCalendarSpreadsGammaIsNotRounding) {
    std::vector<Desk::Trade> trades;
    for (const Real strike : {0.4, 1.0, 1.5, 1.9, 1.996, 3.0})
        trades.emplace_back(Desk::Trade{"", Desk::Trade::Put, strike, 1000.0, "Mar27"}).nearby2 = 2;
    const auto column = [&](const std::string& header, Real factor) {
        Desk::MarketData data = market({crude()});
        for (Desk::Future& future : data.commodities[0].futures)
            future.price *= factor;
        return Desk::Book(trades).value(Desk::Market(data)).trades.numbers(header);
    };
    const std::vector<Real> gammas = column("gamma", 1.0), up = column("delta", 1.001),
                            down = column("delta", 0.999);
    const Real step = 0.002 * Desk::Market(market({crude()})).forwardCurve()->price(date);
    for (Size i = 0; i < trades.size(); ++i)
        CHECK_NEAR(gammas[i], (up[i] - down[i]) / step, 1e-6);
}

BOOST_AUTO_TEST_CASE(riskEqualsARerunHoweverSmilesAreHeld) {
    Desk::MarketData data = market({crude()});
    const std::vector<Real> asQuoted = values(crudeTrades(), data);
    checkAgainstReruns(data, {1, 3, 4}, 1e-4);
    data.model.hold = "strike";
    checkAgainstReruns(data, {1, 3, 4}, 1e-4);
    Desk::MarketData back = Desk::Market(data).data();
    BOOST_TEST(!back.commodities[0].smilesByDelta);
    back.model.hold = "delta";
    for (Size t = 0; t < asQuoted.size(); ++t) {
        CHECK_NEAR(values(crudeTrades(), data)[t], asQuoted[t], 1e-6);
        CHECK_NEAR(values(crudeTrades(), back)[t], asQuoted[t], 0.01);
    }
}

BOOST_AUTO_TEST_CASE(theSquareRootModelsRiskGoesThroughItsBootstrap) {
    Desk::MarketData data = market({crude()}, "square-root");
    data.model.speed = 0.5;
    checkAgainstReruns(data, {1, 3, 4}, 1e-4);
    data.model.hold = "strike";
    checkAgainstReruns(data, {2}, 1e-4);
}

BOOST_AUTO_TEST_CASE(thetaIsTheChangeByTomorrow) {
    for (const std::string model : {"futures", "square-root"}) {
        const Desk::Trade put = crudeTrades()[0];
        Desk::MarketData data = market({crude()}, model);
        const Real theta = Desk::Book({put}).value(Desk::Market(data)).trades.numbers("theta")[0];
        data.date = date + 1;
        const Real tomorrow = value(put, data);
        data.date = date - 1;
        CHECK_NEAR(theta / 365.0, 0.5 * (tomorrow - value(put, data)),
                   2e-3 * std::fabs(theta) / 365.0);
    }
}

BOOST_AUTO_TEST_CASE(theTablesAddUpToEachOther) {
    std::vector<Desk::Trade> trades = crudeTrades();
    for (Size t = 0; t < trades.size(); ++t)
        trades[t].labels["Book"] = t % 2 == 0 ? "even" : "odd";
    trades.insert(trades.begin() + 1, {"late", Desk::Trade::Call, 70.0, 1.0, "Cal27"});
    const Desk::Valuation result =
        Desk::Book(trades).value(Desk::Market(market({crude()})), {{"book"}});
    BOOST_TEST((result.faults.trades == std::vector<Size>{1} &&
                result.trades.trades == std::vector<Size>{0, 2, 3, 4}));
    const std::vector<Real>& npv = result.trades.numbers("npv");
    for (Size row = 0; row < npv.size(); ++row) {
        const Size t = result.trades.trades[row];
        CHECK_NEAR(npv[row], value(trades[t], market({crude()})), 1e-7);
        CHECK_NEAR(
            sumOf(result.periods, "npv", [&](Size i) { return result.periods.trades[i] == t; }),
            npv[row], 1e-7);
        CHECK_NEAR(sumOf(result.risk, "delta", [&](Size i) { return result.risk.trades[i] == t; }),
                   result.trades.numbers("position")[row], 1e-3);
    }
    for (Size i = 0; i < result.hedge.rows(); ++i)
        CHECK_NEAR(sumOf(result.risk, "vega",
                         [&](Size row) {
                             return result.risk.texts("contract")[row] ==
                                    result.hedge.texts("contract")[i];
                         }),
                   result.hedge.numbers("vega")[i], 1e-6);
    BOOST_TEST(result.periods.rows() == 6U + 3U + 3U + 1U);
    CHECK_NEAR(result.totals.numbers("npv")[0], npv[0] + npv[2], 1e-7);
    CHECK_ERROR(Desk::Book(trades).value(Desk::Market(market({crude()})), {{"trader"}}),
                "no column \"trader\"");
}

BOOST_AUTO_TEST_CASE(contractsAreNamedByTheirDeliveryMonth) {
    const Desk::Results hedge =
        Desk::Book(std::vector<Desk::Trade>())
            .value(Desk::Market(market({strip("brent", FuturesExpiries::brent(), 73.0)})))
            .hedge;
    BOOST_TEST((hedge.dates("expiry")[0] == Date(30, December, 2026) &&
                hedge.texts("contract")[0] == "BRNG27" && hedge.texts("month")[0] == "Feb 27"));
}

BOOST_AUTO_TEST_CASE(aScenarioEqualsAMarketOfItsOwn) {
    Desk::MarketData data = market({crude()});
    const Desk::Book book(crudeTrades());
    const Desk::Results result =
        book.scenarios(Desk::Market(data),
                       Desk::Table::of("shifts", {{"scenario", "month", "price_shift", "vol_shift"},
                                                  {"twist", "Q2 27", "-5%", ""},
                                                  {"still", "", "0", ""},
                                                  {"twist", "CLH27", "1.5", "2%"}}));
    std::vector<Desk::Future>& futures = data.commodities[0].futures;
    for (const Size i : {3, 4, 5})
        futures[i].price *= 0.95;
    futures[2].price += 1.5;
    for (Desk::SmileQuote& quote : futures[2].smile)
        quote.vol += 0.02;
    const std::vector<Real> moved = values(crudeTrades(), data);
    CHECK_NEAR(result.numbers("npv")[0], std::accumulate(moved.begin(), moved.end(), 0.0), 1e-6);
    BOOST_TEST(result.numbers("change")[1] == 0.0);
    CHECK_ERROR(book.scenarios(Desk::Market(data), {{"x", {{1.0, 0.0, 0.0, "", "Feb 31"}}}}),
                "Feb 31");
    CHECK_ERROR(book.scenarios(Desk::Market(data), {{"crash", {{-80.0}}}}), "crash");
}

BOOST_AUTO_TEST_CASE(anAtMarketSwapOnACurveOfSwapsIsWorthNothing) {
    Desk::Commodity swaps = {"", "wti", {}};
    swaps.isSwapCurve = true;
    for (const Month month : {January, February, March})
        swaps.futures.push_back(
            {NymexCalendar().endOfMonth(Date(1, month, 2027)), 72.0 - Real(month * month), 0.3});
    CHECK_NEAR(value({"S", Desk::Trade::Swap, 68.0, 1e6, "Feb27"}, market({swaps})), 0.0, 1e-7);
}

BOOST_AUTO_TEST_CASE(aMarketLeavesQuantLibAsItFoundIt) {
    Settings::instance().enforcesTodaysHistoricFixings() = true;
    const std::vector<std::string> histories = IndexManager::instance().histories();
    const Desk::Market own(market({crude()}));
    const Real call = value(crudeTrades()[3], own.data());
    BOOST_TEST((Settings::instance().evaluationDate() == today &&
                Settings::instance().enforcesTodaysHistoricFixings() &&
                !Settings::instance().includeReferenceDateEvents() &&
                IndexManager::instance().histories() == histories));
    BOOST_TEST(call > 0.0);

    // Its engine gives an instrument what the book gives the trade.
    Settings::instance().evaluationDate() = date;
    AveragePriceOption option = MakeAveragePriceOption(own.contracts(), March, 2027, 70.0);
    CHECK_NEAR(npv(option, own.pricing().engine),
               value({"C", Desk::Trade::Call, 70.0, 1.0, "Mar27"}, own.data()), 1e-12);
    Settings::instance().evaluationDate() = date + 3;
    CHECK_ERROR(option.NPV(), "but the evaluation date is");
}

BOOST_AUTO_TEST_CASE(badDataIsNamed) {
    Desk::MarketData data = market({crude()});
    data.commodities[0].futures[2].price = notANumber;
    CHECK_ERROR(Desk::Market(data), "for 2027-02-22, the price");
    CHECK_ERROR(Desk::Market(market({crude(), crude()})), "two commodities");
    CHECK_ERROR(Desk::Market(market({crude()}, "heston")), "--model \"heston\"");
    CHECK_ERROR(Desk::Market(Desk::Arguments().add("rat", "0.04")), "--rat is not known");
}

// With a call skew, the fit must not leave its minimum for another under a small bump.
BOOST_AUTO_TEST_CASE(theFactorModelsVegaToEachSmileEqualsARerun) {
    date = Date(4, January, 2027);
    for (const auto& [contract, rules, vol, reversal] :
         {std::tuple("heating-oil", FuturesExpiries::heatingOil(), 0.34, 0.02),
          std::tuple("wti", FuturesExpiries::wti(), 0.45, -0.05)}) {
        Desk::Commodity own = strip(contract, rules, 2.5, -0.015);
        own.smilesByDelta = true;
        for (Size i = 0; i < own.futures.size(); ++i) {
            const Real money = vol - 0.006 * Real(i);
            own.futures[i].smile = {{-0.1, money + 0.02 - 0.95 * reversal},
                                    {-0.25, money + 0.006 - 0.5 * reversal},
                                    {0.5, money},
                                    {0.25, money + 0.006 + 0.5 * reversal},
                                    {0.1, money + 0.02 + 0.95 * reversal}};
        }
        Desk::MarketData data = market({own}, "factor");
        data.model.covariance = "typical";
        const Desk::Trade calls = {"strip", Desk::Trade::Call, 2.75, 1e6, "Q2 27"};
        const std::vector<Real> vegas =
            Desk::Book({calls}).value(Desk::Market(data)).hedge.numbers("vega");
        const auto rerun = [&](Size future, Real move) {
            Desk::MarketData moved = data;
            for (Desk::SmileQuote& quote : moved.commodities[0].futures[future].smile)
                quote.vol += move;
            return value(calls, moved);
        };
        const Real largest = *std::max_element(vegas.begin(), vegas.end());
        for (const Size future : {0, 1, 4})
            CHECK_NEAR(vegas[future], (rerun(future, 1e-3) - rerun(future, -1e-3)) / 2e-3,
                       0.01 * largest);
    }
}

BOOST_AUTO_TEST_CASE(anOptionAboutToExpireDoesNotShapeTheAssumedCovariance) {
    date = FuturesExpiries::wti().optionExpiry(February, 2027) - 1;
    Desk::MarketData data =
        market({strip("wti", FuturesExpiries::wti(), 70.0, -0.35, 7)}, "factor");
    std::vector<Desk::Future>& futures = data.commodities[0].futures;
    for (Size i = 0; i < futures.size(); ++i)
        futures[i].vol = 0.36 - 0.006 * Real(i);
    Desk::Trade swaption = {"swaption", Desk::Trade::CallSwaption, 68.0, 1.0, "Q2 27"};
    swaption.expiry = Date(25, March, 2027);
    const Real before = value(swaption, data);
    futures[0].vol = 0.46;
    CHECK_NEAR(value(swaption, data), before, 0.005 * before);
}

BOOST_AUTO_TEST_CASE(aModelOfOneFactorNamesTheTradesThatNeedMore) {
    Desk::Trade spread = {"cso", Desk::Trade::Call, 0.3, 1.0, "Apr27"};
    spread.nearby2 = 2;
    for (const auto& [model, remedy] :
         {std::pair("futures", "give --covariance"),
          std::pair("square-root", "give --model futures or factor")}) {
        const Desk::Valuation result =
            Desk::Book({spread}).value(Desk::Market(market({crude()}, model)));
        BOOST_TEST(result.warnings.back().text.find(remedy) != std::string::npos);
    }
}

BOOST_AUTO_TEST_SUITE_END()
