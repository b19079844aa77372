// A book's cash and P&L: days add up to what is paid, and each change shows under its own cause.
#include "support/deskfixture.hpp"
#include <numeric>
#include <random>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct DeskDayFixture : PlainDeskFixture {
        using Trade = Desk::Trade;
        using Data = Desk::MarketData;

        const std::vector<std::string> causes = {"time",    "prices",     "vols",       "rates",
                                                 "fixings", "new_trades", "unexplained"};

        static Real total(const Desk::Results& table, const std::string& header) {
            return std::accumulate(table.numbers(header).begin(), table.numbers(header).end(), 0.0);
        }

        //! It checks what must hold of every explanation.
        Desk::Explanation
        explain(const std::vector<Trade>& trades, const Data& before, const Data& after) const {
            Desk::Explanation day =
                Desk::Book(trades).explain(Desk::Market(before), Desk::Market(after));
            BOOST_REQUIRE_MESSAGE(day.faults.rows() == 0,
                                  (day.faults.rows() > 0 ? day.faults.texts("fault")[0] : ""));
            std::vector<Real> byContract(trades.size());
            for (Size row = 0; row < day.contracts.rows(); ++row)
                byContract[day.contracts.trades[row]] += day.contracts.numbers("pnl")[row];
            for (Size t = 0; t < trades.size(); ++t) {
                Real sum = 0.0;
                for (const std::string& cause : causes)
                    sum += day.trades.numbers(cause)[t];
                CHECK_NEAR(sum, day.trades.numbers("pnl")[t], 1e-7);
                CHECK_NEAR(byContract[t], day.trades.numbers("prices")[t], 1e-7);
            }
            CHECK_NEAR(total(day.totals, "pnl"), total(day.trades, "pnl"), 1e-7);
            return day;
        }

        void checkOnly(const std::string& cause, const Data& before, const Data& after) const {
            const std::vector<Trade> trades = crudeTrades();
            const Desk::Results day = explain(trades, before, after).trades;
            const std::vector<Real> was = values(trades, before), is = values(trades, after);
            BOOST_TEST(std::fabs(total(day, cause)) > 1.0, cause);
            for (Size t = 0; t < trades.size(); ++t) {
                for (const std::string& any : causes) {
                    BOOST_TEST_INFO(before.model.name << ", " << trades[t].id << ": " << any
                                                      << " after a change of " << cause);
                    CHECK_NEAR(day.numbers(any)[t], any == cause ? is[t] - was[t] : 0.0, 1e-3);
                }
            }
        }

        static Data moved(Data data, Real price, Real vol = 0.0) {
            for (Desk::Future& future : data.commodities[0].futures) {
                future.price += price;
                if (future.vol)
                    *future.vol += vol;
                for (Desk::SmileQuote& quote : future.smile)
                    quote.vol += vol;
            }
            return data;
        }

        //! Each day in between fixes at the front future's price.
        static Data later(Data data, const Date& day) {
            Desk::Commodity& own = data.commodities[0];
            for (const Date& past : NymexCalendar().businessDayList(data.date, day))
                own.fixings[0].emplace(
                    past,
                    Desk::Fixing{
                        std::find_if(own.futures.begin(), own.futures.end(), [&](const auto& f) {
                            return f.expiry >= past;
                        })->price});
            data.date = day;
            return data;
        }

        static Trade
        listed(const std::string& id, Trade::Type type, Real strike, const std::string& contract) {
            Trade trade = {id, type, strike, 1000.0};
            trade.contract = contract;
            return trade;
        }

        //! Seeded settlements for each pricing day. Each market has its own day's fixing.
        std::vector<Data> walk(const Date& last, Real fall = 0.0) {
            std::mt19937 random(7);
            const auto draw = [&] { return Real(random()) / Real(std::mt19937::max()) - 0.5; };
            std::vector<Data> days;
            std::map<Date, Desk::Fixing> fixings;
            Real level = 70.0;
            for (const Date& day : NymexCalendar().businessDayList(date, last)) {
                date = day;
                level += 3.0 * draw() - fall;
                Desk::Commodity own = strip("wti", FuturesExpiries::wti(), level, 0.0, 5);
                const Real vol = 0.35 + 0.02 * draw();
                for (Desk::Future& future : own.futures) {
                    future.price -= 0.02 * Real(future.expiry - day);
                    future.vol = fall > 0.0 ? 70.0 * vol : vol;
                }
                fixings[day] = {own.futures[0].price};
                own.fixings[0] = fixings;
                days.push_back(market({own}));
                days.back().rate += 0.002 * draw();
                days.back().model.dynamics = fall > 0.0 ? "normal" : "lognormal";
            }
            return days;
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(deskday, DeskDayFixture)

BOOST_AUTO_TEST_CASE(daysAddUpToTheCashThroughRollsAndNegativePrices) {
    for (const auto& [fall, stride] : {std::pair<Real, Size>(0.0, 1), {0.0, 4}, {4.0, 1}}) {
        date = Date(28, December, 2026);
        const std::vector<Data> days = walk(Date(17, February, 2027), fall);
        const std::map<Date, Desk::Fixing>& fixings = days.back().commodities[0].fixings.at(0);
        Real average = 0.0;
        const auto january =
            NymexCalendar().businessDayList(Date(1, January, 2027), Date(31, January, 2027));
        for (const Date& day : january)
            average += fixings.at(day).price / Real(january.size());
        const Real lastTrade = fixings.at(Date(20, January, 2027)).price,
                   atExercise = fixings.at(Date(14, January, 2027)).price;

        std::vector<Trade> trades = {{"put", Trade::Put, 75.0, 1000.0, "Jan27"},
                                     {"swap", Trade::Swap, 70.0, -2000.0, "Jan27"},
                                     {"new", Trade::Call, 10.0, 1000.0, "Jan27"},
                                     {"digital", Trade::DigitalPut, 90.0, 1000.0, "Jan27"},
                                     listed("future", Trade::Future, 68.0, "CLG27"),
                                     listed("option", Trade::Put, 80.0, "CLG27")};
        trades[0].paymentLag = 5;
        trades[2].tradeDate = Date(9, January, 2027);
        trades[2].premium = 55.0;
        const std::vector<Real> paid = {1000.0 * (75.0 - average),
                                        -2000.0 * (average - 70.0),
                                        1000.0 * (std::max(average - 10.0, 0.0) - 55.0),
                                        1000.0,
                                        1000.0 * (lastTrade - 68.0),
                                        1000.0 * (80.0 - atExercise)};
        std::vector<Real> pnl = values(trades, days[0]), cash(trades.size());
        for (Size d = stride; d < days.size(); d += stride) {
            const Desk::Explanation day = explain(trades, days[d - stride], days[d]);
            for (Size t = 0; t < trades.size(); ++t) {
                BOOST_TEST_INFO_SCOPE(trades[t].id << " on " << days[d].date << ", falling "
                                                   << fall);
                pnl[t] += day.trades.numbers("pnl")[t];
                cash[t] += day.trades.numbers("cash")[t];
                CHECK_NEAR(day.trades.numbers("unexplained")[t], 0.0, 1e-3);
                if (stride == 1)
                    CHECK_NEAR(day.trades.numbers("fixings")[t], 0.0, 1e-3);
            }
        }
        const Desk::Results table = Desk::Book(trades).cash(Desk::Market(days.back()));
        std::vector<Real> listedCash(trades.size());
        for (Size row = 0; row < table.rows(); ++row) {
            BOOST_TEST(table.texts("status")[row] == "paid");
            listedCash[table.trades[row]] += table.numbers("amount")[row];
        }
        for (Size t = 0; t < trades.size(); ++t) {
            BOOST_TEST_INFO_SCOPE(trades[t].id << ", stride " << stride << ", falling " << fall);
            CHECK_NEAR(pnl[t], paid[t], 1e-6);
            CHECK_NEAR(cash[t], paid[t], 1e-6);
            CHECK_NEAR(listedCash[t], paid[t], 1e-6);
        }
    }
}

BOOST_AUTO_TEST_CASE(eachChangeShowsUnderItsOwnCause) {
    for (const std::string model : {"futures", "square-root", "factor"}) {
        const Data base = market({crude()}, model);
        checkOnly("prices", base, moved(base, 1.5));
        checkOnly("vols", base, moved(base, 0.0, 0.01));
        checkOnly("time", base, later(base, date + 5));
        Data other = base;
        other.rate = 0.05;
        checkOnly("rates", base, other);
        other = base;
        other.commodities[0].fixings[0][date - 1].price += 2.0;
        checkOnly("fixings", base, other);
    }
    const Data base = market({crude()});
    Data other = base;
    other.model.correlation = 0.9;
    checkOnly("unexplained", base, other);
    other = base;
    other.commodities[0].futures[2].smile.clear();
    checkOnly("vols", base, other);
    other = moved(base, 0.0);
    other.commodities[0].futures[3].price += 1.0;
    other.commodities[0].futures[3].smile.clear();
    const Desk::Results contracts = explain({crudeTrades()[2]}, base, other).contracts;
    BOOST_REQUIRE(contracts.rows() == 1U);
    BOOST_TEST(contracts.texts("contract")[0] == "CLJ27");
    CHECK_NEAR(contracts.numbers("move")[0], 1.0, 1e-12);
}

BOOST_AUTO_TEST_CASE(everyModelPassesTheExpiryOfASmileAndOfItsFuture) {
    date = Date(13, January, 2027);
    Desk::Commodity own = crude();
    own.futures[0].smile = own.futures[1].smile;
    const std::vector<Trade> trades = {{"put", Trade::Put, 68.0, 1000.0, "Feb27-Mar27"},
                                       listed("option", Trade::Call, 69.0, "CLG27")};
    for (const std::string model : {"futures", "square-root", "factor"}) {
        Data before = market({own}, model);
        for (const Integer days : {1, 7}) {
            BOOST_TEST_INFO_SCOPE(model << " from " << before.date);
            const Data after = later(moved(before, 0.5, 0.004), before.date + days);
            const Desk::Explanation day = explain(trades, before, after);
            CHECK_NEAR(total(day.trades, "unexplained"), 0.0, 1e-3);
            BOOST_TEST(day.trades.numbers("time")[0] < 0.0);
            BOOST_TEST(day.trades.numbers("prices")[0] < 0.0);
            BOOST_TEST(day.trades.numbers("vols")[0] > 0.0);
            before = after;
        }
    }
}

BOOST_AUTO_TEST_CASE(smilesByStrikeAreHeldByDeltaThroughAnExpiry) {
    Trade option = listed("listed", Trade::Call, 77.5, "LOG27");
    option.quantity = 1.0;
    const std::vector<Trade> trades = {{"put", Trade::Put, 75.0, 1.0, "Feb27"}, option};
    // The strike 10 loses its delta and its place in the smile, which may cost the engine's
    // tolerance.
    for (const auto& [lowest, tolerance] : {std::pair(45.0, 1e-7), std::pair(10.0, 1e-5 * 77.0)}) {
        for (date = Date(4, January, 2027); date <= Date(20, January, 2027); ++date) {
            Data data = market({strip("wti", FuturesExpiries::wti(), 77.0, 0.0, 3)});
            for (Desk::Future& future : data.commodities[0].futures)
                for (const Real strike : {lowest, 60.0, 70.0, 75.0, 80.0, 85.0, 95.0, 130.0})
                    future.smile.push_back(
                        {strike, 0.33 + 0.02 * std::pow(std::log(strike / 77.0), 2)});
            const std::vector<Real> byStrike = values(trades, data);
            data.model.hold = "delta";
            const std::vector<Real> byDelta = values(trades, data);
            for (Size t = 0; t < trades.size(); ++t)
                CHECK_NEAR(byDelta[t], byStrike[t], tolerance);
        }
    }
}

BOOST_AUTO_TEST_CASE(aQuoteWithNoVolIsNotDroppedAsAFarOne) {
    Data data = market({strip("wti", FuturesExpiries::wti(), 77.0, 0.0, 3)});
    data.commodities[0].futures[1].smile = {{70.0, 0.0}, {77.0, 0.3}, {85.0, 0.3}};
    data.model.hold = "delta";
    CHECK_ERROR(Desk::Market(data).warnings(), "the strike 70 has no delta");
}

BOOST_AUTO_TEST_CASE(theGreeksPredictASmallMove) {
    date = Date(8, December, 2026);
    const Data before = later(market({crude()}), date);
    const auto check = [&](const Data& after, const std::string& cause,
                           const std::vector<std::string>& parts, Real share) {
        const Desk::Results day = explain(crudeTrades(), before, after).trades;
        for (Size t = 0; t < day.rows(); ++t) {
            Real predicted = 0.0;
            for (const std::string& part : parts)
                predicted += day.numbers(part)[t];
            const Real actual = day.numbers(cause)[t];
            BOOST_TEST_INFO(cause << " of " << day.texts("id")[t]);
            CHECK_NEAR(predicted, actual, share * std::fabs(actual) + 1e-6);
        }
    };
    check(moved(before, 0.4), "prices", {"by_delta", "by_gamma"}, 0.001);
    check(moved(before, 0.0, 0.002), "vols", {"by_vega"}, 0.02);
    check(later(before, date + 1), "time", {"by_theta"}, 0.1);
    check(later(moved(before, 1.0, 0.002), date + 1), "pnl", {"predicted"}, 0.02);
}

BOOST_AUTO_TEST_CASE(aStripPaysEachMonthOnce) {
    date = Date(29, January, 2027);
    Desk::Commodity own = strip("wti", FuturesExpiries::wti(), 70.0);
    for (const Date& day : NymexCalendar().businessDayList(Date(1, January, 2027), date))
        own.fixings[0][day] = {66.126};
    std::vector<Trade> trades = {{"collar", Trade::Collar, 68.0, 3000.0, "Q1 27"},
                                 {"rounded", Trade::Put, 70.0, 1000.0, "Q1 27"},
                                 {"knocked out", Trade::Call, 60.0, 1000.0, "Q1 27"}};
    trades[0].strike2 = 75.0;
    trades[0].per = Trade::Whole;
    trades[1].rounding = "2";
    trades[2].barrier = {Barrier::UpOut, 65.0, AverageBarrier::FinalAverage, 0.5};
    const Data before = market({own});
    Data after = later(before, date + 3);
    // January's fixings are no longer needed for a value.
    after.commodities[0].fixings[0] = {{after.date, {70.0}}};
    const Desk::Results day = explain(trades, before, after).trades;
    const std::vector<Real> paid = {-1874.0, 3870.0, 500.0};
    for (Size t = 0; t < trades.size(); ++t) {
        CHECK_NEAR(day.numbers("cash")[t], paid[t], 1e-6);
        CHECK_NEAR(day.numbers("pnl")[t], day.numbers("time")[t], 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(cashIsPaidFixedOrEstimated) {
    date = Date(5, January, 2027);
    Desk::Commodity own = strip("wti", FuturesExpiries::wti(), 70.0);
    for (const Date& day : NymexCalendar().businessDayList(Date(1, November, 2026), date - 1))
        own.fixings[0][day] = {day.year() == 2027 ? 72.0 : Real(50 + day.month())};
    Trade swap = {"swap", Trade::Swap, 60.0, 1000.0, "Oct26-Feb27"},
          put = {"put", Trade::Put, 70.0, 1000.0, "Feb27"};
    swap.paymentLag = 5;
    put.premium = 2.5;
    put.tradeDate = date;
    const Data data = market({own});
    const Desk::Results cash =
        Desk::Book({swap, put, {"bad", Trade::Put, 70.0, 1.0, "never"}}).cash(Desk::Market(data));
    BOOST_REQUIRE(cash.rows() == 8U);
    const std::vector<std::string> statuses = {"paid, no fixings", "paid", "fixed",    "estimated",
                                               "estimated",        "paid", "estimated"};
    for (Size row = 0; row < statuses.size(); ++row)
        BOOST_TEST(cash.texts("status")[row] == statuses[row]);
    BOOST_TEST(cash.texts("status")[7].rfind("not priced: ", 0) == 0U);
    const std::vector<Real>&amounts = cash.numbers("amount"), &averages = cash.numbers("average");
    BOOST_TEST((std::isnan(amounts[0]) && std::isnan(amounts[7]) && std::isnan(averages[4])));
    BOOST_TEST(cash.dates("payment")[2] == Date(8, January, 2027));
    CHECK_NEAR(averages[2], 62.0, 1e-12);
    CHECK_NEAR(averages[3], 72.0, 1e-12);
    const std::vector<Real> expected = {1000.0, 2000.0, 10000.0 + 2000.0 / 19.0, 10000.0, -2500.0};
    for (Size k = 0; k < expected.size(); ++k)
        CHECK_NEAR(amounts[k + 1], expected[k], 1e-8);
    CHECK_NEAR(amounts[6] * std::exp(-0.04 * Real(cash.dates("payment")[6] - date) / 365.0),
               value(put, data), 1e-6);
}

BOOST_AUTO_TEST_CASE(aTradeThatEndsGivesItsLastValue) {
    date = Date(14, January, 2027);
    const Data before = market({strip("wti", FuturesExpiries::wti(), 70.0, -1.0)});
    Trade swaption = {"swaption", Trade::PutSwaption, 72.0, -1000.0, "Q2 27"};
    swaption.expiry = date;
    const std::vector<Trade> trades = {swaption, listed("straddle", Trade::Straddle, 75.0, "CLG27"),
                                       listed("future", Trade::Future, 60.0, "CLG27")};
    Data after = moved(before, 5.0);
    after.date = Date(22, January, 2027);
    const Desk::Explanation day = explain(trades, before, after);
    for (Size t = 0; t < trades.size(); ++t) {
        CHECK_NEAR(day.trades.numbers("pnl")[t], 0.0, 1e-6);
        CHECK_NEAR(day.trades.numbers("cash")[t], value(trades[t], before), 1e-6);
    }
    std::string warnings;
    for (const Desk::Message& warning : day.warnings)
        warnings += warning.text;
    BOOST_TEST(
        warnings.find("it ended on 2027-01-20, and its cash is from the curve of 2027-01-14") !=
        std::string::npos);
}

BOOST_AUTO_TEST_CASE(aListedTradeHasNoRiskOnceItsLastPriceIsKnown) {
    const FuturesExpiries rules = FuturesExpiries::wti();
    const std::vector<std::pair<Trade, Date>> endings = {
        {listed("future", Trade::Future, 60.0, "CLG27"), rules.expiry(February, 2027)},
        {listed("american", Trade::Call, 60.0, "LOG27"), rules.optionExpiry(February, 2027)}};
    for (const auto& [trade, lastDay] : endings) {
        for (const std::string model : {"futures", "square-root", "factor"}) {
            BOOST_TEST_INFO_SCOPE(trade.id << " in " << model);
            date = lastDay;
            const Data open = market({strip("wti", rules, 70.0, -1.0, 3)}, model);
            Data fixed = open, settled = open;
            fixed.commodities[0].fixings[0][date] = {71.0};
            settled.commodities[0].history = {{date, rules.expiry(February, 2027), 71.0}};
            const Desk::Book book({trade});
            Data offTheCurve = fixed;
            offTheCurve.commodities[0].futures.erase(offTheCurve.commodities[0].futures.begin());
            CHECK_NEAR(value(trade, offTheCurve), 11000.0, 1e-8);
            CHECK_NEAR(book.value(Desk::Market(open)).hedge.numbers("delta")[0], 1000.0, 1e-6);
            for (const Data& closed : {fixed, settled}) {
                const Desk::Market day(closed);
                const Desk::Valuation result = book.value(day);
                CHECK_NEAR(result.trades.numbers("npv").at(0), 11000.0, 1e-8);
                BOOST_TEST(result.hedge.numbers("delta")[0] == 0.0);
                BOOST_TEST(book.scenarios(day, {{"fall", {{-5.0}}}}).numbers("change")[0] == 0.0);
                BOOST_TEST(book.cash(day).texts("status")[0] == "fixed");
                CHECK_NEAR(explain({trade}, open, closed).trades.numbers("fixings")[0], 1000.0,
                           1e-8);
                Data next = open;
                next.date = date + 1;
                const Desk::Results after = explain({trade}, closed, next).trades;
                CHECK_NEAR(after.numbers("pnl")[0], 0.0, 1e-8);
                CHECK_NEAR(after.numbers("cash")[0], 11000.0, 1e-8);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(aRestatedFixingChangesWhatWasPaid) {
    date = Date(1, December, 2026);
    const std::vector<Data> days = walk(Date(6, January, 2027));
    const Date expiry = FuturesExpiries::wti().expiry(January, 2027);
    Data wrong = days[days.size() - 2];
    wrong.commodities[0].fixings[0][expiry].price += 1.0;
    // December has 22 pricing days.
    const std::vector<Trade> trades = {{"swap", Trade::Swap, 70.0, 22000.0, "Dec26-Jan27"},
                                       listed("future", Trade::Future, 70.0, "CLF27")};
    const Desk::Results usual = explain(trades, days[days.size() - 2], days.back()).trades,
                        corrected = explain(trades, wrong, days.back()).trades;
    for (const char* column : {"pnl", "cash", "fixings"})
        for (Size t = 0; t < trades.size(); ++t)
            CHECK_NEAR(corrected.numbers(column)[t] - usual.numbers(column)[t], -1000.0, 1e-7);
}

BOOST_AUTO_TEST_CASE(severalCommoditiesInAnyOrder) {
    Desk::Commodity corn = strip("corn", FuturesExpiries::corn(), 450.0, 5.0);
    corn.priceUnit = "cents/bu";
    Data before = market({crude(), strip("brent", FuturesExpiries::brent(), 74.0), corn,
                          strip("ttf", FuturesExpiries::ttf(), 30.0)});
    before.model.commodityCorrelations = {{"wti", "brent", 0.9}};
    Data after = before;
    after.commodities = {before.commodities[2], before.commodities[3], before.commodities[1],
                         before.commodities[0]};
    after = moved(after, 10.0);
    std::vector<Trade> trades = {listed("corn", Trade::Future, 440.0, "ZCH27"),
                                 {"spread", Trade::Call, 4.0, 1000.0, "Feb27", "brent"},
                                 {"gas", Trade::Put, 30.0, 1000.0, "Feb27", "ttf"},
                                 listed("new", Trade::Call, 450.0, "ZCH27")};
    trades[1].commodity2 = "wti";
    trades[3].premium = 20.0;
    trades[3].tradeDate = after.date = date + 1;
    for (Desk::Future& future : after.commodities[3].futures)
        future.price += 0.3;
    const Desk::Explanation day = explain(trades, before, after);
    CHECK_NEAR(day.trades.numbers("prices")[0], 100.0, 1e-9);
    CHECK_NEAR(day.trades.numbers("predicted")[1], day.trades.numbers("pnl")[1], 0.3);
    CHECK_NEAR(day.trades.numbers("cash")[3], -200.0, 1e-9);
    CHECK_NEAR(day.trades.numbers("new_trades")[3], value(trades[3], after) - 200.0, 1e-9);
    CHECK_NEAR(total(day.trades, "unexplained"), 0.0, 1e-6);
    BOOST_TEST(day.trades.texts("currency")[2] == "EUR");
    BOOST_TEST(day.totals.rows() == 3U);
}

BOOST_AUTO_TEST_CASE(promptsThatRollAlongOneCurveMoveNothing) {
    const auto metal = [&](const Date& day) {
        Desk::Commodity own = {"lme-copper", "lme-copper", {}};
        for (const Date& pillar : {day, day + 91, day + 182})
            own.futures.push_back({pillar, 9000.0 + Real(pillar - date), 0.2});
        Data data = market({own});
        data.date = day;
        return data;
    };
    const Date first(12, January, 2027);
    const Desk::Results day = explain({listed("prompt", Trade::Future, 9000.0, "2027-02-10"),
                                       listed("cash", Trade::Future, 9000.0, "2027-01-14")},
                                      metal(first), metal(first + 1))
                                  .trades;
    for (const std::string& cause : causes)
        for (const Real effect : day.numbers(cause))
            CHECK_NEAR(effect, 0.0, 1e-6);
    CHECK_NEAR(day.numbers("cash")[1], 1000.0 * Real(first - date), 1e-6);
}

BOOST_AUTO_TEST_CASE(aSpreadThatIsFixingIsExplained) {
    date = Date(1, December, 2026);
    Data before = market({strip("wti", FuturesExpiries::wti(), 70.0),
                          strip("brent", FuturesExpiries::brent(), 74.0)});
    before.rate = 0.0;
    before.model.commodityCorrelations = {{"", "", 0.9}};
    for (Desk::Commodity& own : before.commodities)
        own.fixings[0][date] = {own.futures[0].price};
    Data after = moved(before, 1.0);
    ++after.date;
    for (Desk::Commodity& own : after.commodities)
        own.fixings[0][after.date] = {own.futures[0].price};
    Trade spread = {"S", Trade::Swap, -4.0, 22.0, "Dec26", "wti"};
    spread.commodity2 = "brent";
    const Desk::Results day = explain({spread}, before, after).trades;
    // Of WTI's 22 days, all but the first rise by one.
    CHECK_NEAR(day.numbers("prices")[0], 21.0, 1e-9);
    CHECK_NEAR(day.numbers("unexplained")[0], 0.0, 1e-9);
}

BOOST_AUTO_TEST_CASE(aSettlementEndsAFutureAndAMissingPremiumIsNamed) {
    const Date expiry = FuturesExpiries::brent().expiry(February, 2027);
    const Data before = market({strip("brent", FuturesExpiries::brent(), 74.0)});
    Data after = before;
    after.date = expiry + 5;
    after.commodities[0].history = {{expiry, expiry, 69.0}};
    Trade option = listed("O", Trade::Call, 74.0, "Apr 27");
    option.tradeDate = after.date;
    const Desk::Explanation day =
        explain({listed("F", Trade::Future, 70.0, "Feb 27"), option}, before, after);
    CHECK_NEAR(day.trades.numbers("cash")[0], -1000.0, 1e-9);
    BOOST_TEST(day.warnings.back().text.find("it has no premium") != std::string::npos);

    Data waiting = before;
    waiting.date = expiry + 1;
    const Desk::Explanation late =
        explain({listed("F", Trade::Future, 70.0, "Feb 27")}, waiting, after);
    BOOST_TEST(late.warnings.back().text.find("its last price, which gives -1000") !=
               std::string::npos);
}

BOOST_AUTO_TEST_CASE(badMarketsAndTradesAreNamed) {
    const Data before = market({crude()});
    const Desk::Market first(before), next(later(before, date + 3));
    const Desk::Book book(crudeTrades());
    CHECK_ERROR(book.explain(next, first), "is later than the market");
    CHECK_ERROR(
        book.explain(first, Desk::Market(market({strip("brent", FuturesExpiries::brent(), 74.0)}))),
        "must have the same commodities");
    Data without = before;
    without.commodities[0].fixings.clear();
    const Desk::Explanation day = book.explain(Desk::Market(without), next);
    BOOST_TEST(day.trades.rows() == 3U);
    BOOST_REQUIRE(day.faults.rows() == 1U);
    BOOST_TEST(day.faults.texts("fault")[0].rfind("in the previous market, ", 0) == 0U);
}

BOOST_AUTO_TEST_SUITE_END()
