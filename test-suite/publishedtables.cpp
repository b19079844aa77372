#include "papermodels.hpp"
#include "papertables.hpp"
#include "support/fixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    void checkRows(const papers::Table& table,
                   Real tolerance,
                   const std::function<bool(const std::string&)>& wanted = {}) {
        Size checked = 0;
        for (const papers::Comparison& row : table.rows) {
            if (wanted && !wanted(row.inputs))
                continue;
            BOOST_TEST_INFO(table.title << ", " << row.inputs);
            CHECK_NEAR(row.ours, row.published, tolerance);
            ++checked;
        }
        BOOST_TEST(checked >= 5U);
    }

    bool isContinuous(const std::string& inputs) {
        return inputs.find("continuous") != std::string::npos;
    }

}

BOOST_FIXTURE_TEST_SUITE(publishedtables, Fixture)

BOOST_AUTO_TEST_CASE(fmrTables3And4) {
    for (const papers::Table& table : {papers::fmrTable3(), papers::fmrTable4()}) {
        checkRows(table, 5e-6, std::not_fn(isContinuous));
        checkRows(table, 6e-6, isContinuous);
    }
}

BOOST_AUTO_TEST_CASE(fmrTable5) {
    checkRows(papers::fmrTable5(), 1.5e-5);
}

BOOST_AUTO_TEST_CASE(fmrTable7) {
    checkRows(papers::fmrTable7(false), 6e-7);
    checkRows(papers::fmrTable7(true), 1.5e-6);
}

BOOST_AUTO_TEST_CASE(fmrTable10ShowsThatAFlatVolOverprices) {
    const papers::Table corn = papers::fmrTable10();
    Real effect = 0.0;
    for (Size i = 0; i < 15; i += 3) {
        const Real overpricing = corn.rows[i].ours / corn.rows[i + 2].ours - 1.0;
        BOOST_TEST(overpricing > effect);
        effect = overpricing;
    }
    // At the money: the flat prices fit, and the seasonal one is within what the vols' placing
    // allows.
    CHECK_NEAR(corn.rows[6].ours, corn.rows[6].published, 0.03);
    CHECK_NEAR(corn.rows[7].ours, corn.rows[7].published, 0.03);
    CHECK_NEAR(corn.rows[8].ours, 189.9, 4.8);
}

BOOST_AUTO_TEST_CASE(mrfHeatingOil) {
    checkRows(papers::mrfTables(), 6e-4);
}

// The paper prints no prices: these come from an independent implementation of its Table 2.
BOOST_AUTO_TEST_CASE(homValues) {
    const std::vector<std::tuple<Size, Real, Real>> values = {{4, 0.1446980817, 0.1443273917},
                                                              {12, 0.1506386088, 0.1500590372},
                                                              {52, 0.1533630940, 0.1526787218}};
    for (const auto& [steps, fixed, floating] : values) {
        papers::HomModel model;
        model.steps = steps;
        CHECK_NEAR(model.fixedStrikeCall(), fixed, 1e-9);
        CHECK_NEAR(model.floatingStrikeCall(), floating, 1e-9);
        BOOST_TEST(
            AverageDistribution(model.dynamics(), papers::average(steps)).hasNegativeDrift());
    }
}

BOOST_AUTO_TEST_CASE(fmrEquation24) {
    using Complex = std::complex<Real>;
    const Real drift = 0.04, variance = 0.49;
    const AverageDistribution continuous(papers::carryModel(1.0, drift, 0.7), papers::average(0));
    for (const Complex gamma : {Complex(0.0), Complex(0.7, 2.0), Complex(-0.5, -6.0)}) {
        for (const Complex mu : {Complex(1.5), Complex(-0.8, 3.0), Complex(0.2, -40.0)}) {
            const Complex root = std::sqrt(drift * drift + 2.0 * mu * variance),
                          growth = std::exp(root);
            const Complex a =
                (gamma * (root - drift + (root + drift) * growth) + 2.0 * mu * (growth - 1.0)) /
                (variance * gamma * (growth - 1.0) + root + drift + (root - drift) * growth);
            CHECK_NEAR(std::abs(continuous.jointTransform(gamma, mu) / std::exp(-a) - 1.0), 0.0,
                       1e-11);
        }
    }
    CHECK_ERROR(continuous.jointTransform(-5.0, 0.0), "infinite");
}

BOOST_AUTO_TEST_SUITE_END()
