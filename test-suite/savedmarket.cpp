#include "support/deskfixture.hpp"
#include <boost/algorithm/string/replace.hpp>
#include <filesystem>
#include <fstream>
#include <unistd.h>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_FIXTURE_TEST_SUITE(savedmarket, PlainDeskFixture)

BOOST_AUTO_TEST_CASE(everyModelComesBackWithTheSameValues) {
    for (const std::string model : {"futures", "square-root", "factor"}) {
        Desk::MarketData data =
            market({crude(), strip("brent", FuturesExpiries::brent(), 73.0, -0.3)}, model);
        data.discounts = {{date + 30, 0.997}, {date + 400, 0.95}};
        std::vector<Desk::Trade> trades = crudeTrades();
        if (model != "square-root") {
            data.model.commodityCorrelations = {{"brent", "wti", 0.9}};
            trades.push_back({"spread", Desk::Trade::Call, 3.0, 1000.0, "Mar27", "brent"});
            trades.back().commodity2 = "wti";
        }
        const Desk::Market first(data), second = Desk::Market::fromJson(first.json());
        const Desk::Valuation before = Desk::Book(trades).value(first),
                              after = Desk::Book(trades).value(second);
        BOOST_TEST(after.trades.rows() == trades.size());
        BOOST_TEST((before.trades.numbers("npv") == after.trades.numbers("npv")));
        for (Size i = 0; i < before.hedge.rows(); ++i)
            CHECK_NEAR(after.hedge.numbers("delta")[i], before.hedge.numbers("delta")[i], 1e-3);
        BOOST_TEST(second.json() == first.json());
    }
}

// The sample is kept as it was written. Its fit was set by hand: one plain factor, with a loading
// of 20 and no speed, so that a call on one day is Bachelier's formula.
BOOST_AUTO_TEST_CASE(theFirstFormatStillOpens) {
    const Desk::Market kept = Desk::Market::load(QL_EXT_TEST_DATA "/market-1.json");
    Desk::Trade call = {"C", Desk::Trade::Call, 69.65, 1.0};
    call.start = call.end = Date(15, January, 2027);
    const Desk::Trade swap = {"S", Desk::Trade::Swap,        69.0, 1.0, "", "",
                              "",  Date(17, December, 2026), date};
    const std::vector<Real> found = Desk::Book({call, swap}).value(kept).trades.numbers("npv");
    const Time t = 28.0 / 365.0;
    CHECK_NEAR(found.at(0), std::exp(-0.04 * t) * 20.0 * std::sqrt(t / (2.0 * M_PI)), 1e-7);
    CHECK_NEAR(found.at(1), 0.5 * (69.5 + 70.0) - 69.0, 1e-12);
}

BOOST_AUTO_TEST_CASE(aNewerOrDamagedFileIsRefusedByName) {
    const std::string text = Desk::Market(market({crude()})).json();
    const auto load = [&](const std::string& from, const std::string& to) {
        return Desk::Market::fromJson(boost::replace_first_copy(text, from, to), "m.json");
    };
    CHECK_ERROR(load("\"version\": 1", "\"version\": 2"), "m.json: its format has version 2");
    CHECK_ERROR(load("69.65", "96.65"), "m.json: the market is damaged: it has changed");
    CHECK_ERROR(load("69.65", "\"x\""), "in futures, in price,");
    CHECK_ERROR(load("\"rate\"", "\"rat\""), "no \"rate\"");
    CHECK_ERROR(Desk::Market::fromJson("[1]"), "not a saved market");
    for (Size size = 0; size + 2 < text.size(); size += 97)
        CHECK_ERROR(Desk::Market::fromJson(text.substr(0, size)), "damaged");
}

BOOST_AUTO_TEST_CASE(aFailedSaveLeavesTheOldFile) {
    namespace fs = std::filesystem;
    const fs::path folder =
        fs::temp_directory_path() / ("ql_ext-saved-" + std::to_string(getpid()));
    fs::create_directories(folder);
    // The name fits, but that of the file that is written beside it is too long.
    const fs::path path = folder / std::string(250, 'm');
    std::ofstream(path) << "old";
    const Desk::Market own(market({crude()}));
    CHECK_ERROR(own.save(path.string()), "cannot be written");
    BOOST_TEST(fs::file_size(path) == 3U);
    own.save((folder / "m.json").string());
    BOOST_TEST(Desk::Market::load((folder / "m.json").string()).json() == own.json());
    BOOST_TEST(std::distance(fs::directory_iterator(folder), {}) == 2);
    fs::remove_all(folder);
}

BOOST_AUTO_TEST_SUITE_END()
