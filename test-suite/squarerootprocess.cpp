#include "support/fixture.hpp"
#include <ql/math/randomnumbers/rngtraits.hpp>
#include <ql/math/statistics/incrementalstatistics.hpp>
#include <ql/methods/montecarlo/multipathgenerator.hpp>
#include <ql/methods/montecarlo/pathgenerator.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_FIXTURE_TEST_SUITE(squarerootprocess, Fixture)

BOOST_AUTO_TEST_CASE(driftsAreThoseOfTheModel) {
    const Real f = forward(73.0), slope = f * std::log(1.05) * 365.0 / 400.0, x = 80.0;
    const Jumps jumps = exponentialJumps(4.0, 5.0);
    CHECK_NEAR(process(3.0, MeanReversion::additive(2.0), jumps)->drift(0.2, x),
               2.0 * f + slope - 20.0 - 2.0 * x, 1e-6);
    CHECK_NEAR(process(3.0, MeanReversion::proportional(2.0), jumps)->drift(0.2, x),
               2.0 * f - (2.0 - slope / f + 20.0 / f) * x, 1e-6);
    CHECK_NEAR(process()->diffusion(0.2, 64.0), 24.0, 1e-13);
    CHECK_NEAR(process()->diffusion(0.2, -1.0), 0.0, 0.0);
    CHECK_NEAR(process()->time(today + 73), 0.2, 1e-15);
}

BOOST_AUTO_TEST_CASE(conditionalMomentsAreThoseOfCoxIngersollRoss) {
    const SquareRootJumpProcess cir(curve({400}, {100.0}), flatRate(0.0), flat(3.0),
                                    MeanReversion::additive(2.0), exponentialJumps(4.0, 5.0));
    const Real g = std::exp(-1.0);
    CHECK_NEAR(cir.expectation(0.1, 80.0, 0.5), 100.0 - 20.0 * g, 1e-10);
    CHECK_NEAR(cir.variance(0.1, 80.0, 0.5),
               9.0 * (80.0 * g * (1.0 - g) / 2.0 + 100.0 * (1.0 - g) * (1.0 - g) / 4.0) +
                   200.0 * (1.0 - g * g) / 4.0,
               0.01);
}

BOOST_AUTO_TEST_CASE(pathGeneratorsSimulateItWithItsJumps) {
    for (const MeanReversion& reversion :
         {MeanReversion::additive(1.0), MeanReversion::proportional(1.0)}) {
        const Process jumping = process(2.0, reversion, exponentialJumps(3.0, 12.0));
        PathGenerator<PseudoRandom::rsg_type> paths(
            jumping, 1.0, 4, PseudoRandom::make_sequence_generator(4, 7), false);
        IncrementalStatistics prices, calls;
        while (prices.samples() < 10000) {
            const Real price = paths.next().value.back();
            prices.add(price);
            calls.add(discount(365.0) * std::max(price - 130.0, 0.0));
        }
        CHECK_NEAR(prices.mean(), forward(365.0), 4.0 * prices.errorEstimate());
        CHECK_NEAR(calls.mean(),
                   npv(VanillaOption(call(130.0), european(365)),
                       ext::make_shared<TransformVanillaEngine>(jumping)),
                   4.0 * calls.errorEstimate());
    }
}

BOOST_AUTO_TEST_CASE(pathsThatReachZeroStayNumbers) {
    const MultiPathGenerator<PseudoRandom::rsg_type> paths(
        process(25.0), TimeGrid(1.0, 20), PseudoRandom::make_sequence_generator(20, 7));
    IncrementalStatistics absorbed;
    while (absorbed.samples() < 2000) {
        const Real price = paths.next().value[0].back();
        BOOST_REQUIRE(price >= 0.0);
        absorbed.add(price == 0.0 ? 1.0 : 0.0);
    }
    // The atom of a driftless square-root process; the scheme puts a little more next to it.
    CHECK_NEAR(absorbed.mean(), std::exp(-2.0 * 102.2 / 625.0), 0.05);
}

BOOST_AUTO_TEST_CASE(namesBadParameters) {
    CHECK_ERROR(MeanReversion::additive(-1.0), "speed of mean reversion (-1)");
    CHECK_ERROR(MeanReversion::proportional(notANumber), "speed of mean reversion");
    CHECK_ERROR(ExponentialJumpSize(-2.0), "mean jump size (-2)");
    CHECK_ERROR(NormalJumpSize(0.0, -1.0), "standard deviation");
    CHECK_ERROR(DoubleExponentialJumpSize(1.5, 1.0, 1.0), "(1.5)");
    CHECK_ERROR(Jumps(flat(1.0), nullptr), "jump size");
    CHECK_ERROR(exponentialJumps(1.0, 1.0, -0.1), "per unit of price");
}

BOOST_AUTO_TEST_SUITE_END()
