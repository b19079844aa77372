// What the tables of a market mean, read through the library.

#include "support/fixture.hpp"
#include <ql_ext/desk/book.hpp>
#include <ql_ext/desk/market.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <boost/algorithm/string.hpp>
#include <array>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // Rows are parted by semicolons, and cells by bars.
    Desk::Table tableOf(const std::string& name, const std::string& text) {
        std::vector<std::string> lines;
        boost::split(lines, text, [](char c) { return c == ';'; });
        std::vector<std::vector<std::string>> rows;
        for (const std::string& line : lines)
            boost::split(rows.emplace_back(), line, [](char c) { return c == '|'; });
        return Desk::Table::of(name, rows);
    }

    // A market of 18 December 2026. WTI's January contract expires the next Monday.
    struct MarketOf {
        explicit MarketOf(const std::string& contract) {
            arguments.add("date", "2026-12-18").add("rate", "0.04");
            if (!contract.empty())
                arguments.add("contract", contract);
        }
        MarketOf&
        table(const std::string& flag, const std::string& text, const std::string& name = "") {
            arguments.add(flag, tableOf(flag, text), name);
            return *this;
        }
        MarketOf& flag(const std::string& name, const std::string& text) {
            arguments.add(name, text);
            return *this;
        }
        Desk::Market market() const { return Desk::Market(arguments); }
        Desk::Commodity commodity(Size place = 0) const {
            return market().data().commodities.at(place);
        }
        std::string warnings() const {
            const Desk::Market made = market();
            std::string all;
            for (const Desk::Message& message : made.warnings())
                all += message.line() + "\n";
            return all;
        }

        Desk::Arguments arguments;
    };

    MarketOf curveOf(const std::string& contract, const std::string& text) {
        return MarketOf(contract).flag("vol", "0.3").table("curve", text);
    }
    MarketOf crudeMarket() {
        return curveOf("wti", "month|price;Jan27|70;Feb27|70.5;Mar27|71");
    }
    MarketOf crudeSmiles(const std::string& text) {
        return crudeMarket().table("smiles", text);
    }
    Real firstFixing(MarketOf market, const std::string& text) {
        return market.table("fixings", text).commodity().fixings.at(0).begin()->second.price;
    }

    void checkMarchSmile(const std::string& text,
                         bool byDelta,
                         const std::vector<std::pair<Real, Volatility>>& expected) {
        BOOST_TEST_CONTEXT(text) {
            const Desk::Commodity own = crudeSmiles(text).commodity();
            const std::vector<Desk::SmileQuote>& smile = own.futures.at(2).smile;
            BOOST_TEST(own.smilesByDelta == byDelta);
            BOOST_TEST_REQUIRE(smile.size() == expected.size());
            for (Size i = 0; i < smile.size(); ++i) {
                CHECK_NEAR(smile[i].position, expected[i].first, 1e-14);
                CHECK_NEAR(smile[i].vol, expected[i].second, 1e-14);
            }
        }
    }

}

BOOST_FIXTURE_TEST_SUITE(markettables, Fixture)

BOOST_AUTO_TEST_CASE(aGenericCountsListedContracts) {
    const auto expiryOf = [](const std::string& contract, const std::string& symbol) {
        return curveOf(contract, "ticker|px_last|vol;" + symbol + "|5|0.3")
            .commodity()
            .futures[0]
            .expiry;
    };
    const std::vector<std::array<std::string, 3>> same = {{"copper", "HG1 Comdty", "Dec26"},
                                                          {"ng", "NG10 Comdty", "Oct27"},
                                                          {"ng", "NG1", "Jan27"},
                                                          {"wti", "CL1", "Jan27"},
                                                          {"wti", "CLc3", "Mar27"},
                                                          {"brent", "CO2", "Mar27"},
                                                          {"brent", "BRN1!", "Feb27"},
                                                          {"corn", "C 1 Comdty", "Mar27"},
                                                          {"corn", "C 2 Comdty", "May27"},
                                                          {"corn", "C K7 Comdty", "May27"},
                                                          {"gasoil", "G7", "Feb27"},
                                                          {"brent", "BZ27", "Dec27"},
                                                          {"copper", "HGH7 Comdty", "Mar27"}};
    for (const auto& [contract, symbol, month] : same)
        BOOST_TEST(expiryOf(contract, symbol) == expiryOf(contract, month), symbol);
    CHECK_ERROR(expiryOf("", "HG1 Comdty"), "--contract");
    for (const std::string symbol : {"COH7", "BRNH27", "LCOH7", "BH27", "BZH7", "CO1 Comdty"})
        CHECK_ERROR(expiryOf("wti", symbol), "is a brent contract");
    CHECK_ERROR(expiryOf("wti", "HG1 Comdty"), "is a copper contract");
    BOOST_TEST(curveOf("wti", "symbol|price;XYF7|70;XYG7|70").warnings() ==
               "curve:2: warning: \"XYF7\" is no known symbol of wti, but is read by its rules\n");
}

BOOST_AUTO_TEST_CASE(theForwardsVolIsAtTheForward) {
    for (const std::string text :
         {"month|delta|vol;Mar27|25P|0.42;Mar27|ATMF|0.35;Mar27|25C|0.31",
          "month|25P|ATMF|25C;Mar27|42|35|31",
          "month|strike|vol;Mar27|65|0.42;Mar27|ATMF|0.35;Mar27|78|0.31"}) {
        const Desk::Market market = crudeSmiles(text).market();
        const Date expiry = market.data().commodities[0].futures[2].optionExpiry;
        CHECK_NEAR(market.volatility()->blackVol(expiry, 71.0), 0.35, 1e-8);
    }
    checkMarchSmile("month|delta|vol;Mar27|DNS|0.35", true, {{0.5, 0.35}});
}

BOOST_AUTO_TEST_CASE(aGridHasAColumnForEachDeltaOrStrike) {
    for (const std::string header :
         {"10P|25P|ATM|25C|10C", "10 delta put|25-delta put|ATM Vol|25 Delta Call|Call 10D",
          "10DP|25DP|50D|25DC|10DC", "-0.1|-0.25|0.5|0.25|0.1", "P10|P25|DNS|C25|C10",
          "-10|-25|50|25|10", "10% put|25% put|ATM|25% call|10% call"})
        for (const std::string row :
             {"40%|37%|35%|34.5%|36%", "40|37|35|34.5|36", ".4|.37|.35|.345|.36"})
            checkMarchSmile(
                boost::join(std::vector<std::string>{"Month|" + header, "Mar27|" + row}, ";"), true,
                {{-0.25, 0.37}, {-0.1, 0.4}, {0.1, 0.36}, {0.25, 0.345}, {0.5, 0.35}});
    checkMarchSmile("month|90|75|50|25|10;Mar27|40|37|35|34|36", true,
                    {{0.1, 0.36}, {0.25, 0.34}, {0.5, 0.35}, {0.75, 0.37}, {0.9, 0.4}});
    for (const std::string header :
         {"60|70|80", "K60|K70|K80", "$60|$70|$80", "60,000|70,000|80,000"})
        checkMarchSmile("Vols;month|" + header + ";Mar27|38|35|34", false,
                        {{60.0, 0.38}, {70.0, 0.35}, {80.0, 0.34}});
    // Deltas or strikes, moneyness, and distances from the price.
    for (const std::string header :
         {"25|50|75", "90|100|110", "90%|100%|110%", "-5|ATM|+5", "65P|ATM|75C"})
        CHECK_ERROR(crudeSmiles("month|" + header + ";Mar27|38|35|34").market(), "ambiguous");
}

BOOST_AUTO_TEST_CASE(reversalsAndButterfliesGiveTheWings) {
    for (const std::string text :
         {"month|ATM|RR25|BF25|RR10|BF10;Mar27|35|-2|0.5|-4|2",
          "month|ATM|25RR|25 fly|10D risk reversal|10 delta fly;Mar27|0.35|-0.02|0.005|-0.04|0.02",
          "month|25d RR|25d BF|10d RR|10d BF|ATM vol;Mar27|-2%|0.5%|-4%|2%|35%"})
        checkMarchSmile(text, true,
                        {{-0.25, 0.365}, {-0.1, 0.39}, {0.1, 0.35}, {0.25, 0.345}, {0.5, 0.35}});
    CHECK_ERROR(crudeSmiles("month|ATM|RR25;Mar27|35|-2").market(), "needs ATM, RR25 and BF25");
    CHECK_ERROR(crudeSmiles("month|ATM|RR25|BF25;Mar27|0.35|-2|0.5").market(), "ambiguous");
    CHECK_ERROR(crudeSmiles("month|ATM|RR25|BF25;Mar27|35%|-0.02|0.005").market(), "ambiguous");
}

BOOST_AUTO_TEST_CASE(aHoleInASmileIsNamed) {
    for (const std::string text :
         {"month|25P|ATM|25C;Mar27|N/A|35|34", "month|25P|ATM|25C;Mar27||35|34",
          "month|delta|vol;Mar27|25P|;Mar27|ATM|0.35"})
        BOOST_TEST(
            crudeSmiles(text).warnings() ==
            "smiles:2: warning: the smile of 2027-02-22 (CLH27, Mar 27) has no vol at \"25P\"\n");
}

BOOST_AUTO_TEST_CASE(noColumnOfAGridIsLostInSilence) {
    const auto warningsWith = [](const std::string& header) {
        return crudeSmiles("month|" + header + "|70|80;Mar27|38|35|34").warnings();
    };
    BOOST_TEST(boost::contains(warningsWith("sixty"), "\"sixty\" is no delta or strike"));
    BOOST_TEST(boost::contains(warningsWith(""), "column 2 is not read"));
    BOOST_TEST(warningsWith("Days").empty());
    BOOST_TEST(boost::contains(crudeSmiles("month|25P|ATM|25C").warnings(), "has no vol"));
}

BOOST_AUTO_TEST_CASE(aColumnOfVolsHasOneUnit) {
    const auto curveWith = [](const std::string& first, const std::string& second) {
        return MarketOf("wti").table("curve",
                                     "month|price|vol;Jan27|70|" + first + ";Feb27|70|" + second);
    };
    BOOST_TEST(*curveWith("35.00", "9").commodity().futures[1].vol == 0.09);
    BOOST_TEST(*curveWith("2.5", "1.5").commodity().futures[0].vol == 2.5);
    BOOST_TEST(*curveWith("35", "34").flag("dynamics", "normal").commodity().futures[0].vol ==
               35.0);
    BOOST_TEST(*curveWith("", "").flag("vol", "35").commodity().futures[0].vol == 0.35);
    CHECK_ERROR(curveWith("0.35", "35").market(), "curve:3: vol \"35\" is ambiguous");
    CHECK_ERROR(curveWith("4", "5").market(), "vol \"4\" is ambiguous");
    CHECK_ERROR(curveWith("1200", "80").market(), "vol \"1200\" is ambiguous");
}

BOOST_AUTO_TEST_CASE(aHeaderMayNameItsSeries) {
    for (const std::string header :
         {"WTI Exchange Date|WTI Open|WTI Close", "Date|High Price|NYMEX WTI Settle ($/bbl)",
          "Date|Prior Settle|Low Sulphur Crude Close", "Date|WTI Last|WTI Settle"})
        BOOST_TEST(firstFixing(crudeMarket(), header + ";2026-12-17|68|69") == 69.0, header);
    for (const std::string header : {"Date|WTI Open|WTI High", "Date|Low Price|Open Price",
                                     "Date|WTI Close|Brent Close", "Date|WTI Open|"})
        CHECK_ERROR(firstFixing(crudeMarket(), header + ";2026-12-17|68|"), "--column price=");
    BOOST_TEST(
        boost::contains(crudeMarket().table("fixings", "Date|Brent Close;2026-12-17|69").warnings(),
                        "names brent"));
    const Desk::Future copper =
        curveOf("copper", "Month|CME Copper Open|CME Copper Close|CME Copper Vol;Mar27|4|5|0.2")
            .commodity()
            .futures[0];
    BOOST_TEST((copper.price == 5.0 && copper.vol == 0.2));
}

BOOST_AUTO_TEST_CASE(pricesAreInTheUnitOfTheirHeader) {
    const std::vector<std::pair<std::string, std::string>> units = {
        {"Settle (cents/bu)", "cents/bu"},
        {"Price EUR/t", "EUR/t"},
        {"USc/gal", "cents/gal"},
        {"price_usd_per_bbl", "USD/bbl"},
        {"Last (USd/lb)", "USD cents/lb"},
        {"Close/Last", ""},
        {"C 1 Close", ""},
        {"Spot Price Dollars per Million Btu", "USD/MMBtu"}};
    for (const auto& [header, unit] : units)
        BOOST_TEST(curveOf("", "expiry|" + header + ";2027-01-20|5").commodity().priceUnit == unit);

    const auto fixing = [](const MarketOf& market, const std::string& unit,
                           const std::string& price) {
        return firstFixing(market, "date|price (" + unit + ");2026-12-17|" + price);
    };
    const MarketOf diesel = curveOf("ho", "month|price;Jan27|2.4"),
                   bare = curveOf("", "expiry|price;2027-01-20|2.4");
    CHECK_NEAR(fixing(diesel, "USc/gal", "235"), 2.35, 1e-14);
    CHECK_NEAR(fixing(diesel, "$/bbl", "105"), 2.5, 1e-14);
    CHECK_NEAR(fixing(curveOf("corn", "month|price;Mar27|467"), "USD/bu", "4.5"), 450.0, 1e-12);
    CHECK_NEAR(fixing(MarketOf(diesel).flag("conversion", "7.5bbl/t"), "USD/t", "630"), 2.0, 1e-14);
    CHECK_NEAR(fixing(MarketOf(bare).flag("price-unit", "USD"), "cents", "235"), 2.35, 1e-14);
    CHECK_ERROR(fixing(bare, "cents", "235"), "--price-unit");
    CHECK_ERROR(fixing(diesel, "USD/t", "630"), "--conversion");
    CHECK_ERROR(fixing(diesel, "EUR/gal", "2"), "the curve's USD");
    const MarketOf past =
        MarketOf(diesel).table("history", "date|month|settle (USc/gal);2026-12-17|Jan27|235");
    CHECK_NEAR(past.commodity().history.at(0).price, 2.35, 1e-14);
    checkMarchSmile("month|strike (cents/bbl)|vol;Mar27|6400|0.35", false, {{64.0, 0.35}});
}

BOOST_AUTO_TEST_CASE(aCurveOfSwapsEndsOnEachMonthsLastPricingDay) {
    const std::string rows = ";Dec26|70;Jan27|71;Feb27|73;2027-03-01|72";
    for (const std::string contract : {"", "wti"}) {
        for (const MarketOf& market :
             {curveOf(contract, "month|swap price" + rows),
              curveOf(contract, "month|WTI CMA" + rows),
              MarketOf(contract).flag("vol", "0.3").table("swaps", "month|price" + rows)}) {
            const Desk::Commodity own = market.commodity();
            BOOST_TEST(own.isSwapCurve);
            BOOST_TEST(own.futures.at(1).expiry == Date(29, January, 2027));
            BOOST_TEST(own.futures.at(3).expiry == Date(31, March, 2027));
            const Desk::Book book(
                tableOf("trades", "id|type|strike|period|quantity;A|swap|73|Feb27|1000"));
            CHECK_NEAR(book.value(market.market()).trades.numbers("npv").at(0), 0.0, 1e-9);
        }
    }
    CHECK_ERROR(curveOf("", "month|price" + rows).market(), "--swaps");
    CHECK_ERROR(curveOf("", "month|swap;Q1 27|70").market(), "not one month");
}

BOOST_AUTO_TEST_CASE(neighboursAndTheCurveSettleTheDecimalMark) {
    const auto second = [](const std::string& first, const std::string& price) {
        return curveOf("ng", "month|price;Jan27|" + first + ";Feb27|" + price)
            .commodity()
            .futures[1]
            .price;
    };
    BOOST_TEST(second("4", "3,400") == 3.4);
    BOOST_TEST(second("3350", "3,400") == 3400.0);
    BOOST_TEST(second("3350", "3.400") == 3400.0);
    const MarketOf gas = curveOf("ng", "month|price;Jan27|3.5");
    BOOST_TEST(firstFixing(gas, "date|price;2026-12-17|3,400") == 3.4);
    BOOST_TEST(firstFixing(MarketOf(gas).flag("decimal", "point"), "date|price;2026-12-17|3,400") ==
               3400.0);
    checkMarchSmile("month|strike|vol;Mar27|70,125|35%", false, {{70.125, 0.35}});
}

BOOST_AUTO_TEST_CASE(aNamedTableGivesOnlyThatCommoditysRows) {
    const std::string curves = "commodity|month|price;CL|Feb27|70;Brent|Feb27|74;Brent|Mar27|75",
                      past = "commodity|date|price;brent|2026-12-17|73;wti|2026-12-17|69";
    const MarketOf both = MarketOf("")
                              .flag("vol", "0.3")
                              .table("curve", curves, "wti")
                              .table("curve", curves, "brent")
                              .table("fixings", past, "wti");
    BOOST_TEST(both.commodity(0).futures.size() == 1U);
    BOOST_TEST(both.commodity(0).fixings.at(0).begin()->second.price == 69.0);
    BOOST_TEST(both.commodity(1).futures.at(0).price == 74.0);
    BOOST_TEST(both.commodity(1).fixings.empty());
    CHECK_ERROR(MarketOf("").table("curve", curves, "gold").market(), "no row is for \"gold\"");
    const std::string one = "commodity|expiry|price|vol;Brent|2027-01-29|74|0.3";
    BOOST_TEST(MarketOf("").table("curve", one, "north").commodity().name == "north");
    CHECK_ERROR(MarketOf("").table("curve", one, "wti").market(), "no row is for \"wti\"");
}

BOOST_AUTO_TEST_CASE(aMetalsHistoryMayBeOfCashAndThreeMonths) {
    const Calendar calendar = FuturesExpiries::lme().calendar();
    const std::vector<Date> days =
        calendar.businessDayList(Date(18, December, 2025), Date(18, December, 2026));
    std::string history = "date|Cash|3M";
    for (Size i = 0; i < days.size(); ++i)
        history += Desk::join(";", io::iso_date(days[i]), i % 2 == 0 ? "|8000|8000" : "|8800|8400");
    const Desk::Market market =
        curveOf("lme-copper", "prompt|price;Cash|9000;Jan27|9000;Mar27|9000;Jun27|9000")
            .table("history", history)
            .market();
    Desk::Trade future = {"far", Desk::Trade::Future, 9000.0, 1.0};
    future.contract = "Jun 27";
    const Desk::ValueAtRisk found = Desk::Book({future}).valueAtRisk(market);
    BOOST_TEST(found.days.rows() == days.size() - 1);
    CHECK_NEAR(found.days.numbers("change").front(), 9000.0 * (8000.0 / 8400.0 - 1.0), 1e-8);
    CHECK_NEAR(found.days.numbers("change").back(), 9000.0 * 0.05, 1e-8);
}

BOOST_AUTO_TEST_CASE(strictIsNotTurnedOnByAWordForOff) {
    CHECK_ERROR(crudeMarket().flag("strict", "false").market(), "to turn it off, leave it out");
}

BOOST_AUTO_TEST_SUITE_END()
