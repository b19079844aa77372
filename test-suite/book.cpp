#include "support/bookfixture.hpp"
#include <ql/pricingengines/blackformula.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // For text in Latin-1.
    std::string utf16(const std::string& text, bool littleEndian) {
        std::string bytes;
        for (const char c : text)
            bytes += littleEndian ? std::string{c, '\0'} : std::string{'\0', c};
        return bytes;
    }

}

BOOST_FIXTURE_TEST_SUITE(book, BookFixture)

BOOST_AUTO_TEST_CASE(oneDayIsBlacksFormulaInBothModels) {
    // On its expiry day the contract is still the front one; a day later the next is.
    const std::string trades =
        std::string(header) +
        "A,call,7.405,2007-04-26,2007-04-26,100\nB,put,7,2007-04-27,2007-04-29,-3\n";
    const Run futures = run(trades),
              squareRoot =
                  run(trades, "--model square-root --speed 1 --jump-intensity 2 --jump-mean 0.3");
    BOOST_TEST(futures.lines().at(0) ==
               "id,npv,error,delta,gamma,vega,theta,rho,strike_sensitivity");
    const Real atTheMoney = 100.0 * blackFormula(Option::Call, 7.405, 7.405,
                                                 0.35 * std::sqrt(56.0 / 365.0), discount(56.0));
    CHECK_NEAR(futures.number(1), atTheMoney, 1e-10);
    CHECK_NEAR(squareRoot.number(1), atTheMoney, 1e-6);
    CHECK_NEAR(
        futures.number(2),
        -3.0 * blackFormula(Option::Put, 7.0, 7.52, 0.34 * std::sqrt(57.0 / 365.0), discount(57.0)),
        1e-12);
}

BOOST_AUTO_TEST_CASE(flagsAndOptionalColumnsReachTheLibrary) {
    const Handle<BlackVolTermStructure> vols(ext::make_shared<FuturesVolatilitySurface>(
        today,
        std::vector<FuturesVolatilitySurface::Smile>{
            {today + 27, {0.351}}, {today + 56, {0.35}}, {today + 89, {0.34}}},
        dayCounter));
    const auto model = ext::make_shared<LognormalFuturesModel>(
        curve({27, 56, 89}, {7.288, 7.405, 7.52}, Linear()), flatRate(0.05), vols,
        SamuelsonShape(0.3, 2.0), ext::make_shared<ExponentialCorrelation>(0.9),
        FuturesDynamics::shiftedLognormal(1.0));
    const auto history = index();
    history->addFixing(today - 1, -2.5);
    const AveragePriceOption option =
        MakeAveragePriceOption(FuturesExpiries::henryHub(), today - 1, Date(30, March, 2007), 14.5,
                               7.0)
            .withNearby(2)
            .withRollDays(3)
            .withGearing(2.0)
            .withSpread(0.25)
            .withPaymentLag(2)
            .withIndex(history)
            .withPricingEngine(
                ext::make_shared<QuadratureAverageOptionEngine>(model, 1e-5, RiskLevel::Buckets));

    write("fixings.csv", "date,price\n2007-02-28,-2.5\n2007-02-19,\n");
    const Run result =
        run("id,type,strike,start,end,quantity,nearby,roll_days,gearing,spread,payment\nA,call,14."
            "5,2007-02-28,2007-03-30,7,2,3,2,0.25,2007-04-03\nOld,call,1,2006-01-01,2006-01-31,5\n",
            "--fixings fixings.csv --samuelson-level 0.3 --samuelson-decay 2 --correlation 0.9 "
            "--correlation-form exponential --dynamics shifted --shift 1 --hedge hedge.csv "
            "--lot-size 10");
    BOOST_REQUIRE_MESSAGE(result.status == 0, result.err);
    BOOST_TEST(result.number(1) == option.NPV());
    BOOST_TEST(result.number(1, 3) == option.delta());
    BOOST_TEST(result.number(1, 6) == option.theta());
    BOOST_TEST(result.lines().at(2) == "Old,0,0,0,0,0,0,0,0");
    const Run hedge = {0, read("hedge.csv"), ""};
    for (Size i = 0; i < 3; ++i) {
        CHECK_NEAR(hedge.number(i + 1, 3),
                   -option.result<std::vector<Real>>("quoteDeltas")[i] / 10.0, 1e-12);
        CHECK_NEAR(hedge.number(i + 1, 4), option.result<std::vector<Real>>("quoteVegas")[i],
                   1e-12);
    }
}

BOOST_AUTO_TEST_CASE(anAverageStrikeHasItsParity) {
    const std::string trades =
        "id,type,strike,start,end,quantity,style,underlying\nC,call,0,2007-04-25,2007-04-26,1,"
        "strike,spot\nP,put,0,2007-04-25,2007-04-26,1,Average Strike,spot\n";
    const Real forwardValue = discount(56.0) * 0.5 * (7.405 - 7.288) / 29.0;
    const Run exact = run(trades, "--model square-root"), lognormal = run(trades);
    CHECK_NEAR(exact.number(1) - exact.number(2), forwardValue, 1e-9);
    CHECK_NEAR(lognormal.number(1) - lognormal.number(2), forwardValue, 1e-6);
}

BOOST_AUTO_TEST_CASE(encodingsAndLineEndings) {
    const std::string latin1 = replaced(cleanTrades, "\u00E9", "\xE9");
    checkSameAsClean("\xEF\xBB\xBF" + cleanTrades);
    checkSameAsClean(latin1);
    checkSameAsClean("\xFF\xFE" + utf16(replaced(latin1, "\n", "\r\n"), true));
    checkSameAsClean("\xFE\xFF" + utf16(latin1, false), utf16(cleanCurve, true));
    checkSameAsClean(replaced(cleanTrades, "\n", "\r"));
    checkSameAsClean(replaced(cleanTrades, "\u00E9", "\x82"), cleanCurve, "--encoding CP850");
    checkSameAsClean(replaced(cleanTrades, "\u00E9", "\x8E"), cleanCurve, "--encoding x-mac-roman");
    for (const std::string name : {"latin-1", "ISO_8859_1", "windows1252"})
        checkSameAsClean(latin1, cleanCurve, "--encoding " + name);
    checkFault(run(cleanTrades, "--encoding latin1"), 0, "it looks like UTF-8");
}

BOOST_AUTO_TEST_CASE(layoutsNumbersAndDates) {
    checkSameAsClean(replaced(cleanTrades, ",", "\t"), replaced(cleanCurve, ",", "\t"));
    checkSameAsClean(
        replaced(replaced(replaced(cleanTrades, ",", ";"), ".", ","), "10000", "10.000"),
        replaced(replaced(cleanCurve, ",", ";"), ".", ","));
    checkSameAsClean(
        "Gas book, as of today\n\n,,\nQuantity , END,Note,Start Date,Strike "
        "($),TYPE,Id\n\"10,000\",30-Apr-07,\"two\nlines\",2 April 2007,$7.50,C,Caf\u00E9\n\n"
        "\"(1,250.50)\",3/28/2007,5\" pipe,20070313,7.25E0,Put, B\u00A0\n,,,,,,",
        "Vol,Expiry,Price\n34%,29.05.2007,7.52\n35.1 %,\"Mar 28, 2007\",7.288\n35%,2007-04-26 "
        "00:00:00,7.405\n");
    checkSameAsClean(
        replaced(replaced(cleanTrades, "2007-04-02", "02/04/2007"), "2007-04-30", "30/04/2007"));
    checkSameAsClean(
        cleanTrades,
        "expiry,price,vol (%)\n39169,7.288,35.1\n2007/4/26,7.405,35\n2007-05-29,7.52,34\n");
}

// As in a table that was copied from a web page.
BOOST_AUTO_TEST_CASE(anyKindOfSpaceIsASpace) {
    for (const std::string space : {"\u00A0", "\u202F"})
        checkSameAsClean(cleanTrades, replaced("Last Trading Day,Settlement Price,Implied Vol\n"
                                               "28 Mar 2007,7.288,35.1%\n"
                                               "2007-04-26 14:30,7.405,35%\n"
                                               "May 29 2007,7.52,34%\n",
                                               " ", space));
}

BOOST_AUTO_TEST_CASE(whatIsAmbiguousNamesItsFlag) {
    const std::string dates = replaced(cleanTrades, "2007-04-02", "04/02/2007"),
                      percent = replaced(replaced(cleanCurve, "0.351", "35.1"), ",0.3", ",3");
    checkFault(
        run(dates), 1,
        "trades.csv:2: trade \"Caf\u00E9\": start \"04/02/2007\" is ambiguous: give --date-order");
    checkSameAsClean(dates, cleanCurve, "--date-order mdy");
    checkFault(run(cleanTrades, "", replaced(cleanCurve, "0.351", "35.1")), 2,
               "curve.csv:2: vol \"35.1\" is ambiguous: give --vol-unit");
    checkSameAsClean(cleanTrades, percent, "--vol-unit percent");
    checkSameAsClean(cleanTrades, percent);
    const std::string thousands =
        "id;type;strike;start;end;quantity\nA;call;7;2007-04-02;2007-04-30;1,250\n";
    checkFault(run(thousands), 1, "--decimal comma");
    CHECK_NEAR(run(thousands, "--decimal point").number(1) /
                   run(thousands, "--decimal comma").number(1),
               1000.0, 1e-9);
}

BOOST_AUTO_TEST_CASE(aBadTradeSparesTheOthers) {
    const std::vector<std::pair<std::string, std::string>> faults = {
        {"X,cliquet,7,2007-04-02,2007-04-30,1", "type \"cliquet\" must be call or put"},
        {"X,call,nan,2007-04-02,2007-04-30,1", "strike \"nan\" is not a number"},
        {"X,call,1e999,2007-04-02,2007-04-30,1", "out of range"},
        {"X,call,7,2007-02-30,2007-04-30,1", "is not a date"},
        {"X,call,7,2007-04-30,2007-04-02,1", "before the start"},
        {"X,call,7,2007-04-07,2007-04-08,1", "no business day"},
        {"X,call,7,2007-04-02,2007-06-30,1", "no contract expires"},
        {"X,call,7,2007-02-28,2007-03-30,1", "February 28th, 2007 is missing"},
        {"X,call,7,1950-01-01,2150-01-01,1", "limit of 3000"},
        {"X,call,7,2007-04-02,2007-04-30,1,000", "needs quotes"},
        {"X,call,7,2007-04-02,2007-04-30,1,5", "has no column"},
        {"X,call,7,2007-04-02", "the end is empty"},
        {"\"X,call,7,2007-04-02,2007-04-30,1", "quote is not closed"},
        {std::string(70000, 'x'), "longer than the limit"}};
    const Run clean = run(cleanTrades);
    for (const auto& [row, cause] : faults) {
        const Run result = run(header + ("\n" + row + "\n") + cleanRows);
        checkFault(result, 1, cause);
        checkFault(result, 1, "trades.csv:3: ");
        BOOST_TEST(result.out == clean.out);
    }
}

BOOST_AUTO_TEST_CASE(anUnquotedThousandIsNotLostInAnUnusedColumn) {
    checkFault(
        run("id,type,strike,start,end,quantity,note\nA,call,7,2007-04-02,2007-04-30,10,000,\n"), 1,
        "\"10,000\" seems split");
}

BOOST_AUTO_TEST_CASE(badFilesAndFlagsStopTheRun) {
    checkFault(run("id,type,strike,start,end\n"), 2, "lacks the column quantity");
    checkFault(run("id,type,strike,start,end,quantity,Strike\n"), 2, "twice");
    checkFault(run(""), 2, "no header");
    checkFault(run("PK\3\4"), 2, "save it as CSV");
    checkFault(run(cleanTrades, "", cleanCurve + std::string("2007-03-28,7,0.3\n")), 2,
               "curve.csv:5");
    checkFault(run(cleanTrades, "--fixings absent.csv"), 2, "absent.csv");
    checkFault(run(cleanTrades, "--speed 1"), 2, "--speed is for --model square-root");
    checkFault(run(cleanTrades, "--model heston"), 2, "futures, square-root");
    checkFault(run(cleanTrades, "--hedge trades.csv"), 2, "would overwrite");
    BOOST_TEST(read("trades.csv") == cleanTrades);
    checkFault(command("--date 2007-03-01 --rate 5.25 --curve curve.csv --trades trades.csv"), 2,
               "5.25%");
    checkFault(command(""), 2, "--date is required");
    std::filesystem::resize_file(folder / "trades.csv", 100000001);
    checkFault(command("--date 2007-03-01 --rate 0 --curve curve.csv --trades trades.csv"), 2,
               "limit of 100 MB");
    BOOST_TEST(boost::contains(command("--help").out, "id,type,strike,start,end,quantity"));
}

BOOST_AUTO_TEST_CASE(idsAreWrittenAsText) {
    const std::string terms = ",call,7,2007-04-02,2007-04-30,1\n";
    const std::vector<std::string> lines =
        run(header + ("=1+1" + terms) + "@x" + terms + R"("a,""b""")" + terms + "-5" + terms)
            .lines();
    const std::vector<std::string> starts = {"id,", "'=1+1,", "'@x,", R"("a,""b""",)", "'-5,"};
    for (Size i = 0; i < starts.size(); ++i)
        BOOST_TEST(boost::starts_with(lines.at(i), starts[i]), lines.at(i));
}

BOOST_AUTO_TEST_CASE(threadsDoNotChangeTheOutput) {
    std::string trades = header;
    for (int i = 0; i < 700; ++i)
        trades += "T" + std::to_string(i) + (i % 97 == 0 ? ",bad," : ",put,") +
                  std::to_string(6.0 + 0.004 * i) + ",2007-04-" + std::to_string(10 + i % 9) +
                  ",2007-05-15,3\n";
    for (const std::string flags : {"", "--model square-root --hedge hedge.csv"}) {
        const Run one = run(trades, flags + " --threads 1");
        const std::string hedge = read("hedge.csv");
        const Run many = run(trades, flags + " --threads 4");
        BOOST_TEST(one.lines().size() == 693U);
        BOOST_TEST((one.out == many.out && one.err == many.err && hedge == read("hedge.csv")));
    }
}

BOOST_AUTO_TEST_SUITE_END()
