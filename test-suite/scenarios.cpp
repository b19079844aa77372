// A scenario equals a rerun on a moved market, and the value at risk equals a plain loop.
#include "support/deskfixture.hpp"
#include <numeric>
#include <random>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using Desk::Trade;
    using MarketMove = std::function<void(Desk::MarketData&)>;

    struct ScenarioFixture : PlainDeskFixture {
        static Real sum(const std::vector<Real>& all) {
            return std::accumulate(all.begin(), all.end(), 0.0);
        }

        static MarketMove scaled(Real priceFactor, Real volShift) {
            return [=](Desk::MarketData& data) {
                for (Desk::Commodity& own : data.commodities) {
                    for (Desk::Future& future : own.futures) {
                        future.price *= priceFactor;
                        if (future.vol)
                            *future.vol += volShift;
                        for (Desk::SmileQuote& quote : future.smile)
                            quote.vol += volShift;
                    }
                }
            };
        }

        static Real change(const std::vector<Trade>& trades,
                           const Desk::MarketData& data,
                           const std::vector<Desk::Shift>& shifts) {
            return Desk::Book(trades)
                .scenarios(Desk::Market(data), {{"it", shifts}})
                .numbers("change")
                .at(0);
        }

        static void checkRerun(const std::vector<Trade>& trades,
                               const Desk::MarketData& data,
                               const std::vector<Desk::Shift>& shifts,
                               const MarketMove& move,
                               Real tolerance) {
            Desk::MarketData moved = Desk::Market(data).data();
            move(moved);
            const Real right = sum(values(trades, moved)) - sum(values(trades, data));
            BOOST_TEST(std::fabs(right) > tolerance);
            CHECK_NEAR(change(trades, data, shifts), right, tolerance);
        }

        //! Bought, so that their errors do not cancel by their signs.
        static std::vector<Trade>
        manyStrikes(const Trade& terms, Size count, Real low = 50.0, Real high = 90.0) {
            std::vector<Trade> trades(count, terms);
            for (Size i = 0; i < count; ++i) {
                trades[i].id = std::to_string(i);
                trades[i].strike = low + (high - low) * Real(i) / Real(count - 1);
                if (terms.type == Trade::Call && i % 3 == 0)
                    trades[i].type = Trade::Put;
            }
            return trades;
        }

        Desk::MarketData twoCrudes() const {
            Desk::MarketData data =
                market({crude(), strip("brent", FuturesExpiries::brent(), 74.0)});
            data.model.covariance = "typical";
            data.model.commodityCorrelations = {{"", "", 0.9}};
            return data;
        }

        //! The business days up to the market's date.
        std::vector<Date> lastDays(Size count) const {
            const Calendar calendar = NymexCalendar();
            return calendar.businessDayList(calendar.advance(date, 1 - Integer(count), Days), date);
        }

        //! A steep curve, in which the nth nearby grows by `growth(day, n)`, from zero.
        void addHistory(Desk::Commodity& own,
                        const FuturesExpiries& rules,
                        const std::vector<Date>& days,
                        Size nearbies,
                        const std::function<Real(Size, Size)>& growth) const {
            std::map<Date, Real> prices;
            for (Size day = 0; day < days.size(); ++day) {
                Date expiry = days[day] - 1;
                for (Size n = 0; n < nearbies; ++n) {
                    expiry = rules.nextExpiry(expiry + 1);
                    Real& price =
                        prices.try_emplace(expiry, 60.0 + 0.1 * Real(expiry - date)).first->second;
                    price *= 1.0 + growth(day, n);
                    own.history.push_back({days[day], expiry, price});
                }
            }
        }

        //! 1,000 barrels of it.
        static Desk::Book futureOf(const std::string& contract) {
            Trade future = {"future", Trade::Future, 70.0, 1000.0, "", "wti"};
            future.contract = contract;
            return Desk::Book({future});
        }

        static Real changeOn(const Desk::ValueAtRisk& found, const Date& day) {
            const std::vector<Date>& days = found.days.dates("date");
            return found.days.numbers("change").at(
                Size(std::find(days.begin(), days.end(), day) - days.begin()));
        }

        static bool says(const Desk::ValueAtRisk& found, const std::string& text) {
            return std::any_of(found.warnings.begin(), found.warnings.end(),
                               [&](const Desk::Message& message) {
                                   return message.text.find(text) != std::string::npos;
                               });
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(scenarios, ScenarioFixture)

BOOST_AUTO_TEST_CASE(manyStrikesOfEveryKindEqualARerun) {
    const Trade call = {"", Trade::Call, 0.0, 1.0, "Mar27", "wti"};
    std::map<std::string, std::vector<Trade>> books;
    const auto add = [&](const std::string& name, Size count,
                         const std::function<void(Trade&)>& edit, Real low = 50.0,
                         Real high = 90.0) {
        Trade terms = call;
        edit(terms);
        books[name] = manyStrikes(terms, count, low, high);
    };
    add("average", 150, [](Trade&) {});
    add("seasoned", 150, [](Trade& t) { t.period = "Dec26"; });
    add("swap", 30, [](Trade& t) { t.type = Trade::Swap; });
    add(
        "floating", 60, [](Trade& t) { t.hasAverageStrike = true; }, 0.0, 6.0);
    add(
        "spread", 60, [](Trade& t) { t.commodity2 = "brent"; }, -12.0, 2.0);
    add("last day", 150, [&](Trade& t) {
        t.period = "";
        t.start = t.end = date;
    });
    for (const OptionStyle style : {OptionStyle::European, OptionStyle::American})
        add(style == OptionStyle::European ? "european" : "american", 60, [&](Trade& t) {
            t.period = "";
            t.contract = "Jun 27";
            t.exercise = style;
        });
    add("digital", 5, [](Trade& t) {
        t.type = Trade::DigitalCall;
        t.payout = 10.0;
    });
    add("swaption", 5, [&](Trade& t) {
        t.type = Trade::CallSwaption;
        t.expiry = date + 40;
    });
    add("barrier", 5, [](Trade& t) { t.barrier = AverageBarrier{Barrier::UpOut, 85.0}; });
    for (const auto& [name, trades] : books) {
        for (const auto& [share, vol] : {std::pair(0.02, 0.0), {0.3, 0.1}, {-0.3, -0.17}}) {
            BOOST_TEST_CONTEXT(name << ", " << share)
            checkRerun(trades, twoCrudes(), {{0.0, share, vol}}, scaled(1.0 + share, vol),
                       1e-6 * 70.0 * Real(trades.size()));
        }
    }
}

BOOST_AUTO_TEST_CASE(oneLargeTradeAmongManyKeepsTheTolerance) {
    for (const Size large : {0, 1, 37, 80, 149}) {
        std::vector<Trade> trades = manyStrikes({"", Trade::Call, 0.0, 1e-6, "Feb27", "wti"}, 150);
        trades[large].quantity = 1.0;
        const Desk::MarketData data = market({crude()});
        Desk::MarketData moved = data;
        scaled(0.7, -0.17)(moved);
        CHECK_NEAR(change(trades, data, {{0.0, -0.3, -0.17}}),
                   sum(values(trades, moved)) - sum(values(trades, data)), 1e-5 * 70.0);
    }
}

BOOST_AUTO_TEST_CASE(everyModelEqualsARerun) {
    for (const std::string model : {"futures", "square-root", "factor"}) {
        for (const auto& [share, vol] : {std::pair(0.02, 0.0), {-0.3, 0.1}}) {
            // A millionth of the gross.
            BOOST_TEST_CONTEXT(model << ", " << share)
            checkRerun(crudeTrades(), market({crude()}, model), {{0.0, share, vol}},
                       scaled(1.0 + share, vol), 49.0);
        }
    }
}

BOOST_AUTO_TEST_CASE(everyShapeEqualsARerun) {
    std::vector<Trade> trades = crudeTrades();
    trades.push_back({"arb", Trade::Call, -4.0, 1e5, "Q2 27", "wti"});
    trades.back().commodity2 = "brent";
    trades.push_back({"cso", Trade::Call, 0.3, 1e5, "Apr27", "wti"});
    trades.back().nearby2 = 2;
    Desk::MarketData data = twoCrudes();
    const auto check = [&](const std::vector<Desk::Shift>& shifts, const MarketMove& move) {
        checkRerun(trades, data, shifts, move, 1e-3);
    };
    check({{1.0, 0.0, 0.0, "brent"}}, [](auto& m) {
        for (Desk::Future& future : m.commodities[1].futures)
            future.price += 1.0;
    });
    check({{1.0, 0.0, 0.0, "wti", "Apr 27"}, {-2.0, 0.0, 0.0, "wti", "CLM27"}}, [](auto& m) {
        m.commodities[0].futures[3].price += 1.0;
        m.commodities[0].futures[5].price -= 2.0;
    });
    check({{0.0, 0.0, 0.03, "wti", "May 27"}}, [](auto& m) {
        for (Desk::SmileQuote& quote : m.commodities[0].futures[4].smile)
            quote.vol += 0.03;
    });
    check({{0.0, 0.0, 0.0, "brent:wti", "", -0.1}},
          [](auto& m) { m.model.commodityCorrelations[0].value = 0.8; });
    check({{0.0, 0.0, 0.0, "wti", "", -1e-4}},
          [](auto& m) { m.commodities[0].covariance.value().neighbourCorrelation -= 1e-4; });
    check({{0.0, 0.0, 0.0, "", "", 0.0, 0.01}}, [](auto& m) { m.rate = 0.05; });
    data.discounts = {{date + 365, 0.96}};
    check({{0.0, 0.0, 0.0, "", "", 0.0, 0.01}},
          [&](auto& m) { m.discounts[date + 365] *= std::exp(-0.01); });
    data.model.covariance = "";
    check({{0.0, 0.0, 0.0, "", "", -0.01}}, [](auto& m) { m.model.correlation = 0.99; });

    const Desk::Table table =
        Desk::Table::of("shifts", {{"scenario", "commodity", "correlation_shift", "rate_shift"},
                                   {"it", "wti:brent", "-0.1", ""},
                                   {"it", "", "", "1%"}});
    BOOST_TEST(
        Desk::Book(trades).scenarios(Desk::Market(data), table).numbers("change").at(0) ==
        change(trades, data,
               {{0.0, 0.0, 0.0, "wti:brent", "", -0.1}, {0.0, 0.0, 0.0, "", "", 0.0, 0.01}}));
}

BOOST_AUTO_TEST_CASE(aSeasonOrASymbolMovesOnlyItsOwnFutures) {
    const Desk::MarketData gas =
        market({strip("henry-hub", FuturesExpiries::henryHub(), 4.0, 0.0, 16)});
    std::vector<Trade> oneOfEach;
    for (const char* month : {"F27", "G27", "H27", "J27", "K27", "M27", "N27", "Q27", "U27", "V27",
                              "X27", "Z27", "F28", "G28", "H28", "J28"})
        oneOfEach.emplace_back(Trade{month, Trade::Future, 4.0, 1.0}).contract = month;
    for (const auto& [season, months] : std::map<std::string, Real>{{"Win26", 3.0},
                                                                    {"Sum27", 7.0},
                                                                    {"Summer 27", 7.0},
                                                                    {"Win27", 5.0},
                                                                    {"Winter 27/28", 5.0}})
        CHECK_NEAR(change(oneOfEach, gas, {{1.0, 0.0, 0.0, "", season}}), months, 1e-12);

    const auto moveCrudes = [&](const std::string& month) {
        return change(crudeTrades(), twoCrudes(), {{1.0, 0.0, 0.0, "", month}});
    };
    CHECK_ERROR(moveCrudes("Sum27"), "only for henry-hub and ttf");
    CHECK_ERROR(moveCrudes("KCH27"), "no contract of the market is for");
}

BOOST_AUTO_TEST_CASE(aShiftIsInTheUnitOfItsHeader) {
    const std::vector<Trade> lot = {{"lot", Trade::Swap, 0.0, 1.0, "Mar27", "heating-oil", "lots"}};
    for (const Real price : {2.4, 240.0}) {
        Desk::MarketData data =
            market({strip("heating-oil", FuturesExpiries::heatingOil(), price), crude()});
        data.rate = 0.0;
        const auto changeBy = [&](const std::string& header, const std::string& shift,
                                  const std::string& commodity = "heating-oil") {
            const Desk::Table table = Desk::Table::of(
                "shifts", {{"scenario", "commodity", header}, {"it", commodity, shift}});
            return Desk::Book(lot).scenarios(Desk::Market(data), table).numbers("change").at(0);
        };
        CHECK_NEAR(changeBy("price_shift (cents/gal)", "5"), 2100.0, 1e-8);
        CHECK_NEAR(changeBy("price_shift (USD/bbl)", "2.1"), 2100.0, 1e-8);
        CHECK_NEAR(changeBy("price_shift ($)", "0.05"), 2100.0, 1e-8);
        CHECK_NEAR(changeBy("price_shift (USD/bbl)", "10%", ""), 10080.0, 1e-8);
        CHECK_ERROR(changeBy("price_shift (USD/bbl)", "1", ""), "give the shift's commodity");
        CHECK_ERROR(changeBy("price_shift (EUR/gal)", "1"), "the shift is in EUR");
        CHECK_ERROR(changeBy("price_shift (USD/t)", "1"), "--conversion");
        CHECK_ERROR(changeBy("price_shift (cents/gal)", "$1"), "without a currency");
        CHECK_ERROR(changeBy("vol_shift (points)", "0.5"), "is not known");
    }
}

BOOST_AUTO_TEST_CASE(aCurrencyWhoseTradesAreWorthNothingTodayHasItsRow) {
    const Desk::Market both(market({crude(), strip("ttf", FuturesExpiries::ttf(), 35.0)}));
    std::vector<Trade> trades = {{"oil", Trade::Future, 70.0, 1000.0, "", "wti"},
                                 {"gas", Trade::Future, 35.0, 100.0, "", "ttf"}};
    trades[0].contract = trades[1].contract = "Jan 27";
    const std::vector<Desk::Scenario> up = {{"up", {{0.0, 0.1}}}};
    const Desk::Results all = Desk::Book(trades).scenarios(both, up);
    BOOST_TEST(all.texts("currency") == (std::vector<std::string>{"USD", "EUR"}));
    CHECK_NEAR(all.numbers("change").at(0), 7000.0, 1e-9);
    CHECK_NEAR(all.numbers("change").at(1), 350.0, 1e-9);
    CHECK_NEAR(Desk::Book({trades[1]}).scenarios(both, up).numbers("change").at(0), 350.0, 1e-9);
}

BOOST_AUTO_TEST_CASE(aShiftThatCannotBeMadeIsRefused) {
    const auto move = [&](const Desk::Shift& shift) {
        change(crudeTrades(), twoCrudes(), {shift});
    };
    CHECK_ERROR(move({0.0, 0.0, 0.0, "wti:brent", "", 0.2}), "to 1.1");
    CHECK_ERROR(move({1.0, 0.0, 0.0, "wti:brent"}), "takes no shift of a price");
    CHECK_ERROR(move({0.0, 0.0, 0.0, "wti:gas", "", 0.01}), "gas");
    CHECK_ERROR(move({0.0, 0.0, 0.0, "wti", "Mar27", 0.0, 0.01}), "for all months");
    CHECK_ERROR(move({0.0, 0.0, 0.0, "wti", "", 0.0, 0.01}), "for all commodities");
    CHECK_ERROR(move({0.0, 0.0, 0.02, "wti", "Apr27"}), "no vol is quoted");
    CHECK_ERROR(move({0.0, 0.0, -0.5}), "no value in the scenario");
    CHECK_ERROR(move({std::nan("")}), "finite");
    const Desk::Table misspelt =
        Desk::Table::of("shifts", {{"scenario", "price_shift", "vol_shfit"}, {"it", "1", "2%"}});
    CHECK_ERROR(Desk::Book(crudeTrades()).scenarios(Desk::Market(twoCrudes()), misspelt),
                "\"vol_shfit\" is not known; --ignore-column");
}

BOOST_AUTO_TEST_CASE(resultsDependOnNeitherThreadsNorOtherScenarios) {
    const Desk::Book book(manyStrikes({"", Trade::Call, 0.0, 1.0, "Q1 27", "wti"}, 200));
    const Desk::Market current(market({crude()}));
    const std::vector<Desk::Scenario> all = {{"calm", {{0.0, -0.3, -0.17}}},
                                             {"up", {{1.0}}},
                                             {"still", {{}}},
                                             {"calmer", {{0.0, 0.1, -0.2}}}};
    const std::vector<Real> together = book.scenarios(current, all, {{}, 3}).numbers("change");
    for (Size k = 0; k < all.size(); ++k)
        BOOST_TEST(book.scenarios(current, {all[k]}, {{}, 1}).numbers("change").at(0) ==
                   together.at(k));
    BOOST_TEST(together.at(2) == 0.0);
}

BOOST_AUTO_TEST_CASE(theValueAtRiskEqualsAPlainLoop) {
    std::mt19937 random(1);
    const std::vector<Date> days = lastDays(41);
    std::vector<Real> shocks;
    while (shocks.size() < days.size())
        shocks.push_back(Real(random() % 1000) / 1e4 - 0.05);
    const auto growth = [&](Size day, Size n) { return shocks[day] / (1.0 + 0.1 * Real(n)); };
    Desk::MarketData data = market({crude()});
    addHistory(data.commodities[0], FuturesExpiries::wti(), days, 12, growth);
    data.commodities[0].history.push_back({date + 3, data.commodities[0].futures[1].expiry, 1.0});
    const std::vector<Trade> trades = crudeTrades();
    const std::vector<Real> base = values(trades, data);
    std::map<Real, std::pair<Date, std::vector<Real>>> byChange;
    for (Size day = 1; day < days.size(); ++day) {
        Desk::MarketData moved = data;
        for (Size n = 0; n < 10; ++n)
            moved.commodities[0].futures[n].price *= 1.0 + growth(day, n);
        const std::vector<Real> own = values(trades, moved);
        byChange[sum(own) - sum(base)] = {days[day], own};
    }
    Desk::ValuationSettings settings;
    settings.confidence = 0.95;
    const Desk::Market stored = Desk::Market::fromJson(Desk::Market(data).json());
    const Desk::ValueAtRisk found = Desk::Book(trades).valueAtRisk(stored, settings);
    const auto worst = byChange.begin(), second = std::next(worst);
    BOOST_TEST(found.totals.numbers("days").at(0) == 40.0);
    CHECK_NEAR(found.totals.numbers("var").at(0), -second->first, 1e-3);
    CHECK_NEAR(found.totals.numbers("shortfall").at(0), -0.5 * (worst->first + second->first),
               1e-3);
    BOOST_TEST(found.days.dates("date").at(0) == worst->second.first);
    for (const auto& [right, own] : byChange)
        CHECK_NEAR(changeOn(found, own.first), right, 1e-3);
    for (Size t = 0; t < trades.size(); ++t)
        CHECK_NEAR(found.trades.numbers("var").at(t), base[t] - second->second.second[t], 1e-3);
    BOOST_TEST(!says(found, "only the worst day"));

    const Desk::ValueAtRisk many =
        Desk::Book(manyStrikes({"", Trade::Call, 0.0, 1.0, "Mar27"}, 100)).valueAtRisk(stored);
    for (const std::string header : {"var", "shortfall"})
        BOOST_TEST(sum(many.trades.numbers(header)) == many.totals.numbers(header).at(0));
    CHECK_NEAR(many.totals.numbers("var").at(0), -many.days.numbers("change").at(0), 1e-9);
    BOOST_TEST(says(many, "needs 100 days of moves, and the history has 40"));
}

BOOST_AUTO_TEST_CASE(holesAndFarContractsTakeTheNearestMove) {
    const std::vector<Date> days = lastDays(4);
    Desk::MarketData data = market({crude()});
    std::vector<FuturesSettlement>& history = data.commodities[0].history;
    addHistory(data.commodities[0], FuturesExpiries::wti(), days, 4,
               [](Size, Size n) { return 0.01 * Real(n + 1); });
    // The third nearby, on the last day.
    history.erase(history.end() - 2);
    const Desk::ValueAtRisk hole = futureOf("Mar 27").valueAtRisk(Desk::Market(data)),
                            far = futureOf("Jun 27").valueAtRisk(Desk::Market(data));
    CHECK_NEAR(changeOn(hole, days[2]), 69300.0 * 0.03, 1e-6);
    CHECK_NEAR(changeOn(hole, days[3]), 69300.0 * 0.02, 1e-6);
    CHECK_NEAR(changeOn(far, days[3]), 68250.0 * 0.04, 1e-6);
    BOOST_TEST(says(hole, "on 2026-12-18 a contract lacks a price"));
    BOOST_TEST(says(far, "longer than the history"));
}

BOOST_AUTO_TEST_CASE(aHistoryThatLooksWrongIsNamed) {
    Desk::MarketData data = market({crude()});
    std::vector<FuturesSettlement>& history = data.commodities[0].history;
    addHistory(data.commodities[0], FuturesExpiries::wti(), lastDays(20), 2,
               [](Size, Size) { return 0.001; });
    const auto found = [&] { return futureOf("Feb 27").valueAtRisk(Desk::Market(data)); };
    for (const char* text : {"doubles or halves", "last move is of", "far from the curve's"})
        BOOST_TEST(!says(found(), text));
    history.back().price *= 100.0;
    BOOST_TEST(says(found(), "on 2026-12-18 a price more than doubles or halves"));
    BOOST_TEST(says(found(), "is far from the curve's 69.65"));
    history.resize(history.size() - 10);
    BOOST_TEST(says(found(), "the history's last move is of 2026-12-11"));
}

BOOST_AUTO_TEST_CASE(aNegativePriceMovesByItsAmount) {
    const Date may(21, April, 2020), monday = may - 1;
    Desk::MarketData data = market({strip("wti", FuturesExpiries::wti(), 70.0)});
    data.commodities[0].history = {
        {monday - 3, may, 18.27}, {monday, may, -37.63}, {may, may, 10.01}, {date, date, 70.0}};
    const auto found = [&] { return futureOf("Mar 27").valueAtRisk(Desk::Market(data)); };
    BOOST_TEST(found().days.rows() == 2U);
    CHECK_NEAR(changeOn(found(), monday), -55900.0, 1e-6);
    CHECK_NEAR(changeOn(found(), may), 47640.0, 1e-6);
    BOOST_TEST(says(found(), "taken as an amount"));
    BOOST_TEST(says(found(), "on 2026-12-18 the history has no move"));
    scaled(0.5, 0.0)(data);
    CHECK_NEAR(changeOn(found(), monday), -0.99 * 35000.0, 1e-6);
    BOOST_TEST(says(found(), "cut to 99%"));
    data.model.dynamics = "normal";
    CHECK_NEAR(changeOn(found(), monday), -55900.0, 1e-6);
}

BOOST_AUTO_TEST_CASE(aHolidayOfOneCommodityJoinsTwoDaysOfBoth) {
    std::vector<Date> days = lastDays(4);
    Desk::MarketData data = twoCrudes();
    const auto growth = [](Size, Size) { return 0.01; };
    addHistory(data.commodities[0], FuturesExpiries::wti(), days, 10, growth);
    std::vector<Trade> trades = futureOf("Mar 27").trades();
    BOOST_TEST(Desk::Book(trades).valueAtRisk(Desk::Market(data)).days.rows() == 3U);
    trades.push_back(trades[0]);
    trades[1].id = trades[1].commodity = "brent";
    CHECK_ERROR(Desk::Book(trades).valueAtRisk(Desk::Market(data)), "--history of brent");
    days.erase(days.begin() + 2);
    addHistory(data.commodities[1], FuturesExpiries::brent(), days, 10, growth);
    const Desk::ValueAtRisk found = Desk::Book(trades).valueAtRisk(Desk::Market(data));
    BOOST_TEST(found.days.rows() == 2U);
    CHECK_NEAR(changeOn(found, date), 69300.0 * 0.0201 + 740.0, 1e-6);
    BOOST_TEST(says(found, "on 2026-12-17 only some commodities"));
}

BOOST_AUTO_TEST_CASE(aHistoryOrAConfidenceThatCannotServeIsRefused) {
    Desk::MarketData data = market({crude()});
    const Desk::Book book(crudeTrades());
    CHECK_ERROR(book.valueAtRisk(Desk::Market(data)), "needs the --history");
    data.commodities[0].history = {{date, date + 33, 70.0}};
    CHECK_ERROR(book.valueAtRisk(Desk::Market(data)), "has no move");
    CHECK_ERROR(book.valueAtRisk(Desk::Market(data), {{}, 0, {}, 99.0}), "as in 0.99");
    data.commodities[0].history.push_back({date, date + 33, 71.0});
    CHECK_ERROR(Desk::Market(data), "two prices");
}

BOOST_AUTO_TEST_SUITE_END()
