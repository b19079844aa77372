// The same trade in other units has the same value.
#include "support/deskfixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct UnitsFixture : PlainDeskFixture {
        //! February's swap on a flat curve pays the difference on the month's last day.
        static Desk::Trade swapOf(Real quantity,
                                  const std::string& unit,
                                  Real strike,
                                  const std::string& period = "Feb27") {
            return {"S", Desk::Trade::Swap, strike, quantity, period, "", unit};
        }
        Real february = std::exp(-0.04 * 70.0 / 365.0);
    };

}

BOOST_FIXTURE_TEST_SUITE(deskunits, UnitsFixture)

BOOST_AUTO_TEST_CASE(quantitiesAreConvertedOrRefused) {
    const auto diesel = market({strip("heating-oil", FuturesExpiries::heatingOil(), 2.4)});
    for (const auto& [quantity, unit] :
         std::vector<std::pair<Real, std::string>>{{42000.0, ""},
                                                   {42000.0, "gal"},
                                                   {1000.0, "bbl"},
                                                   {1.0, "kb"},
                                                   {1.0, "lots"},
                                                   {1500.0, "gal/d"},
                                                   {158.987294928, "m3"}})
        CHECK_NEAR(value(swapOf(quantity, unit, 2.3), diesel), 4200.0 * february, 1e-7);
    for (const std::string unit : {"MMBtu", "tonnes", "cargoes"})
        checkFault(swapOf(1.0, unit, 2.3), diesel, unit == "tonnes" ? "--conversion" : unit);

    auto gasoil = market({strip("gasoil", FuturesExpiries::gasoil(), 700.0)});
    gasoil.commodities[0].conversion = "7.45 bbl/t";
    CHECK_NEAR(value(swapOf(745.0, "bbl", 690.0), gasoil), 1000.0 * february, 1e-9);
}

BOOST_AUTO_TEST_CASE(perDoesNotUndoAUnit) {
    const auto diesel = market({strip("heating-oil", FuturesExpiries::heatingOil(), 2.4)});
    Desk::Trade daily = swapOf(1500.0, "gal/d", 2.3), monthly = swapOf(42000.0, "gal/month", 2.3);
    daily.per = monthly.per = Desk::Trade::Average;
    for (const Desk::Trade& trade : {daily, monthly})
        CHECK_NEAR(value(trade, diesel), 4200.0 * february, 1e-7);
    daily.per = Desk::Trade::Whole;
    monthly.per = Desk::Trade::CalendarDay;
    for (const Desk::Trade& trade : {daily, monthly})
        checkFault(trade, diesel, "says otherwise than the column per");
}

BOOST_AUTO_TEST_CASE(valuesAreInDollarsOnACurveInCents) {
    const auto cents = market({strip("corn", FuturesExpiries::corn(), 467.5, 0.0, 4)}),
               dollars = market({strip("corn", FuturesExpiries::corn(), 4.675, 0.0, 4)});
    Desk::Trade trade = swapOf(1.0, "lots", 460.0);
    const Desk::Valuation result = Desk::Book({trade}).value(Desk::Market(cents));
    CHECK_NEAR(result.trades.numbers("npv")[0], 375.0 * february, 1e-9);
    CHECK_NEAR(result.trades.numbers("position")[0], 5000.0 * february, 1e-9);
    CHECK_NEAR(result.hedge.numbers("hedge_lots")[0], -february, 1e-9);
    BOOST_TEST(result.hedge.texts("contract")[0] == "ZCH27");

    trade.strikeUnit = "c/bu";
    CHECK_NEAR(value(trade, dollars), 375.0 * february, 1e-9);
    trade.strikeUnit.clear();
    BOOST_TEST(
        Desk::Book({trade}).value(Desk::Market(dollars)).warnings.at(0).text.find("far from") !=
        std::string::npos);
}

BOOST_AUTO_TEST_CASE(aMegawattIsForEachHourOfTheClock) {
    auto gas = market({strip("ttf", FuturesExpiries::ttf(), 35.0, 0.0, 13)});
    gas.rate = 0.0;
    for (const auto& [period, hours] : std::vector<std::pair<std::string, Real>>{
             {"Feb27", 672.0}, {"Mar27", 743.0}, {"Oct27", 745.0}, {"Q2 27", 2184.0}})
        for (const std::string unit : {"MW", "lots"})
            CHECK_NEAR(value(swapOf(5.0, unit, 34.0, period), gas), 5.0 * hours, 1e-8);
}

BOOST_AUTO_TEST_CASE(aCrackOnACurveInCentsIsConvertedOnce) {
    auto oils = market({strip("rbob", FuturesExpiries::rbob(), 240.0),
                        strip("wti", FuturesExpiries::wti(), 70.0)});
    oils.model.commodityCorrelations = {{"", "", 0.8}};
    Desk::Trade crack = swapOf(1000.0, "bbl", 28.0);
    crack.commodity = "rbob";
    crack.commodity2 = "wti";
    for (const Real gearing : {1.0, 42.0, 0.42}) {
        for (const Real size : {1.0, 2.0}) {
            crack.gearing = size * gearing;
            crack.gearing2 = size;
            CHECK_NEAR(value(crack, oils), 1000.0 * (size * (100.8 - 70.0) - 28.0) * february,
                       1e-7);
        }
    }
}

BOOST_AUTO_TEST_CASE(aCrackIsInBarrelsHoweverItIsWritten) {
    auto oils = market({strip("rbob", FuturesExpiries::rbob(), 2.4),
                        strip("wti", FuturesExpiries::wti(), 70.0),
                        strip("gasoil", FuturesExpiries::gasoil(), 745.0),
                        strip("ttf", FuturesExpiries::ttf(), 35.0)});
    oils.model.commodityCorrelations = {{"", "", 0.8}};
    Desk::Trade crack = swapOf(1.0, "lots", 28.0);
    crack.commodity = "rbob";
    crack.commodity2 = "wti";
    for (const Real gearing : {1.0, 42.0}) {
        crack.gearing = gearing;
        CHECK_NEAR(value(crack, oils), 2800.0 * february, 1e-7);
    }
    std::swap(crack.commodity, crack.commodity2);
    std::swap(crack.gearing, crack.gearing2);
    CHECK_NEAR(value(crack, oils), -58800.0 * february, 1e-7);

    crack = swapOf(1000.0, "bbl", 28.0);
    crack.commodity = "gasoil";
    crack.commodity2 = "wti";
    checkFault(crack, oils, "--conversion");
    oils.commodities[2].conversion = "7.45bbl/t";
    CHECK_NEAR(value(crack, oils), 2000.0 * february, 1e-7);
    crack.commodity = "ttf";
    checkFault(crack, oils, "no exchange rates");
}

BOOST_AUTO_TEST_CASE(currenciesAreNeverAddedUp) {
    Desk::Trade oil = swapOf(1.0, "", 69.0), gas = swapOf(1.0, "", 33.0);
    oil.currency = "EUR";
    checkFault(oil, market({strip("wti", FuturesExpiries::wti(), 70.0)}), "is not USD");

    oil.currency = "usd";
    oil.commodity = "wti";
    gas.commodity = "ttf";
    const Desk::Market both(market(
        {strip("wti", FuturesExpiries::wti(), 70.0), strip("ttf", FuturesExpiries::ttf(), 35.0)}));
    const Desk::Results moved = Desk::Book({oil, gas}).scenarios(both, {{"up", {{1.0}}}});
    BOOST_TEST((moved.texts("currency") == std::vector<std::string>{"USD", "EUR"}));
    CHECK_NEAR(moved.numbers("npv")[1], 3.0 * february, 1e-12);
    BOOST_TEST(Desk::Book({oil, gas}).value(both, {{"currency"}}).totals.rows() == 2U);
}

BOOST_AUTO_TEST_SUITE_END()
