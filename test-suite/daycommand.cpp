#include "support/bookfixture.hpp"
#include <ql/time/calendars/unitedstates.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // Swaps within one future's days, without discounting, so that each figure is plain arithmetic.
    struct TwoDaysFixture : BookFixture {
        const std::string swaps = std::string(header) + "L,swap,69,2027-02-01,2027-02-05,1000\n"
                                                        "S,swap,68,2027-03-01,2027-03-05,-400\n";

        TwoDaysFixture() {
            write("trades.csv", swaps);
            write("old.csv", "month,price\nFeb 27,70\nMar 27,70\nApr 27,69\nMay 27,68\n");
            write("new.csv", "month,price\nFeb 27,71\nMar 27,72\nApr 27,70\nMay 27,69\n");
            std::ostringstream history;
            history << "date,1,2,3,4,5\n";
            const UnitedStates calendar(UnitedStates::NYSE);
            Real price = 70.0;
            for (Integer day = -120; day < 0; ++day) {
                price *= 1.0 + 0.02 * std::sin(day * day);
                history << io::iso_date(calendar.advance(Date(22, December, 2026), day, Days));
                for (Size nearby = 0; nearby < 5; ++nearby)
                    history << ',' << price;
                history << '\n';
            }
            write("history.csv", history.str());
            const Run stored = on("2026-12-21 --curve old.csv --save-market old.json");
            BOOST_REQUIRE_MESSAGE(stored.status == 0, stored.err);
        }

        Run on(const std::string& flags) const {
            return command("--rate 0 --vol 30% --contract wti --date " + flags);
        }
        Run today(const std::string& flags) const {
            return on("2026-12-22 --curve new.csv --trades trades.csv " + flags);
        }
        std::vector<Real> column(const std::string& file, const std::string& name) const {
            const Run table = {0, read(file), ""};
            const std::vector<std::string> lines = table.lines();
            std::vector<std::string> headers;
            boost::split(headers, lines.at(0), [](char c) { return c == ','; });
            const Size place = std::find(headers.begin(), headers.end(), name) - headers.begin();
            std::vector<Real> values;
            for (Size row = 1; row < lines.size(); ++row)
                values.push_back(table.number(row, place));
            return values;
        }
        void checkColumn(const std::string& file,
                         const std::string& name,
                         const std::vector<Real>& expected) const {
            const std::vector<Real> found = column(file, name);
            BOOST_REQUIRE_EQUAL(found.size(), expected.size());
            for (Size i = 0; i < found.size(); ++i)
                CHECK_NEAR(found[i], expected[i], 1e-6);
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(daycommand, TwoDaysFixture)

BOOST_AUTO_TEST_CASE(theCashAndThePnlOfSwapsAreTheirArithmetic) {
    const Run result = today("--cash cash.csv --previous old.json --explain pnl.csv "
                             "--explain-contracts contracts.csv");
    BOOST_TEST(result.status == 0, result.err);
    checkColumn("cash.csv", "amount", {1000.0 * (72 - 69), -400.0 * (70 - 68)});
    checkColumn("pnl.csv", "pnl", {2000.0, -400.0});
    checkColumn("pnl.csv", "prices", {2000.0, -400.0});
    checkColumn("contracts.csv", "move", {2.0, 1.0});
    const Run plain = today("");
    BOOST_TEST(result.out == plain.out);
    BOOST_TEST(result.err == plain.err);
}

BOOST_AUTO_TEST_CASE(aWarningOfThePnlHasItsLineInTheBlotter) {
    write("trades.csv",
          "id,type,strike,period,quantity,trade_date\nA,call,70,Feb27,1,2026-12-22\n");
    const std::string flags = "--previous old.json --explain pnl.csv";
    checkFault(today(flags), 0, "trades.csv:2: warning: trade \"A\": it has no premium");
    checkFault(today(flags + " --strict"), 2, "it has no premium");
}

BOOST_AUTO_TEST_CASE(theValueAtRiskIsAmongTheWorstDaysAndItsSharesAddUp) {
    const Run result = today("--history history.csv --confidence 95% --var var.csv "
                             "--var-days days.csv --var-trades shares.csv");
    BOOST_REQUIRE_MESSAGE(result.status == 0, result.err);
    checkColumn("var.csv", "confidence", {0.95});
    const std::vector<Real> changes = column("days.csv", "change"),
                            shares = column("shares.csv", "var");
    const Real var = column("var.csv", "var").at(0);
    // A twentieth of 119 moves is between five and six.
    BOOST_TEST(var <= -changes.at(4));
    BOOST_TEST(var >= -changes.at(6));
    CHECK_NEAR(shares.at(0) + shares.at(1), var, 1e-6);
}

BOOST_AUTO_TEST_CASE(theReportHasWhatItsInputsAllow) {
    BOOST_TEST(today("--report plain.html").status == 0);
    const Run full = today("--report full.html --previous old.json --history history.csv");
    BOOST_TEST(full.status == 0, full.err);
    for (const std::string words : {"unexplained", "shortfall"}) {
        BOOST_TEST(!boost::icontains(read("plain.html"), words), words);
        BOOST_TEST(boost::icontains(read("full.html"), words), words);
    }
}

BOOST_AUTO_TEST_CASE(aTradeThatIsNotPricedIsToldOfOnceAndLeftOut) {
    write("trades.csv", replaced(swaps, "S,swap", "B,swop,1,2027-02-01,2027-02-05,1\nS,swap"));
    const Run result = today("--cash cash.csv --previous old.json --explain pnl.csv "
                             "--history history.csv --var-trades shares.csv");
    checkFault(result, 1, "trades.csv:3");
    BOOST_TEST(result.err.find("swop") == result.err.rfind("swop"));
    checkColumn("pnl.csv", "pnl", {2000.0, -400.0});
    BOOST_TEST(column("cash.csv", "amount").size() == 2U);
    BOOST_TEST(column("shares.csv", "var").size() == 2U);
}

BOOST_AUTO_TEST_CASE(aTradeWithoutAValueYesterdayHasNoPnl) {
    write("new.csv", read("new.csv") + "Jun 27,68\nJul 27,67\n");
    write("trades.csv", swaps + "FAR,swap,68,2027-06-01,2027-06-04,1\n");
    BOOST_TEST(today("").status == 0);
    checkFault(today("--previous old.json --explain pnl.csv"), 1, "trades.csv:4: no P&L for FAR");
    checkColumn("pnl.csv", "pnl", {2000.0, -400.0});
}

BOOST_AUTO_TEST_CASE(aScenarioWithoutAValueIsAFault) {
    write("trades.csv", replaced(swaps, "swap", "call"));
    checkFault(today("--scenarios s.csv --price-shifts 0 --vol-shifts=-40%,0"), 1,
               "1 of 2 scenarios have no value");
    BOOST_TEST(!read("s.csv").empty());
}

BOOST_AUTO_TEST_CASE(flagsThatCannotWorkAreRefusedBeforeAnyOutput) {
    BOOST_TEST(on("2026-12-23 --curve new.csv --save-market later.json").status == 0);
    write("cash.csv", "kept");
    for (const auto& [flags, text] : std::vector<std::pair<std::string, std::string>>{
             {"--explain a.csv", "--explain needs --previous"},
             {"--explain-contracts a.csv", "--explain-contracts needs --previous"},
             {"--previous old.json", "--previous needs --explain"},
             {"--previous none.json --explain a.csv", "none.json"},
             {"--previous later.json --explain a.csv", "after the market's date"},
             {"--previous old.json --explain old.json", "would overwrite old.json"},
             {"--var-days a.csv", "--var-days needs a market with a --history"},
             {"--confidence 0.9", "--confidence needs --var"},
             {"--history history.csv --var a.csv --confidence 99", "--confidence must be"},
             {"--history history.csv --var cash.csv", "would overwrite cash.csv"}}) {
        const Run result = today("--cash cash.csv " + flags);
        checkFault(result, 2, text);
        BOOST_TEST(result.out.empty());
        BOOST_TEST(read("cash.csv") == "kept");
    }
    checkFault(on("2026-12-22 --curve new.csv --save-market a.json --cash a.csv"), 2, "--trades");
}

BOOST_AUTO_TEST_CASE(noFileTakesItsPlaceUnlessAllAreComplete) {
    write("cash.csv", "kept");
    checkFault(today("--cash cash.csv --previous old.json --explain /dev/full"), 2, "--explain");
    BOOST_TEST(read("cash.csv") == "kept");
}

BOOST_AUTO_TEST_SUITE_END()
