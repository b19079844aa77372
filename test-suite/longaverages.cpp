// Years of daily fixings on Black vols, where the quadrature merges neighbouring fixings.

#include "support/fixture.hpp"
#include <ql_ext/methods/lognormal/fixingblocks.hpp>
#include <ql/math/interpolations/linearinterpolation.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;
using QuantLibExt::detail::FixingBlocks;
using QuantLibExt::detail::LognormalSum;

namespace {

    struct LongFixture : Fixture {
        Quotes prices = {100.0, 100.0, 100.0}, vols = {0.4, 0.4, 0.4};

        // Each weekday, on contracts that expire every 30 days.
        std::vector<AveragingFixing> weekdays(Integer last, Integer ahead = 0) const {
            std::vector<AveragingFixing> result;
            for (Integer day = 1; day <= last; day += day % 7 == 5 ? 3 : 1)
                result.push_back({today + day, 1.0, today + 30 * ((day + 29) / 30 + ahead)});
            return result;
        }

        Engine quadrature(const ext::shared_ptr<FuturesCorrelation>& correlation,
                          Real tolerance,
                          RiskLevel risk) const {
            const std::vector<Integer> pillars = {30, 450, 1900};
            std::vector<FuturesVolatilitySurface::Smile> smiles;
            smiles.reserve(pillars.size());
            for (Size k = 0; k < pillars.size(); ++k)
                smiles.push_back({today + pillars[k], {vols.handles()[k]}});
            return ext::make_shared<QuadratureAverageOptionEngine>(
                ext::make_shared<LognormalFuturesModel>(
                    curve<Linear>(pillars, prices.handles()), flatRate(0.0),
                    Handle<BlackVolTermStructure>(
                        ext::make_shared<FuturesVolatilitySurface>(today, smiles, dayCounter)),
                    SamuelsonShape(), correlation),
                tolerance, risk);
        }

        void checkRisk(AverageOption& option,
                       const ext::shared_ptr<FuturesCorrelation>& correlation) {
            prices[1]->setValue(108.0);
            vols[0]->setValue(0.3);
            vols[1]->setValue(0.24);
            vols[2]->setValue(0.2);
            option.setPricingEngine(quadrature(correlation, 1e-5, RiskLevel::Buckets));
            const auto deltas = option.result<std::vector<Real>>("quoteDeltas"),
                       vegas = option.result<std::vector<Real>>("quoteVegas");
            const Real gamma = option.result<Real>("parallelGamma"), vega = option.vega();
            option.setPricingEngine(quadrature(correlation, 1e-6, RiskLevel::None));
            for (Size i = 0; i < prices.size(); ++i) {
                CHECK_NEAR(deltas.at(i), quoteDerivative(option, *prices[i], 1.0), 1e-4);
                CHECK_NEAR(vegas.at(i), quoteDerivative(option, *vols[i], 0.01), 1e-3 * vega);
            }
            CHECK_NEAR(gamma, secondDerivative(moving(option, prices), 2.0), 3e-3 * gamma);
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(longaverages, LongFixture)

// The expected value is from NumPy and SciPy: 786,432 scrambled Sobol points on 200 principal
// components of all 1,305 fixings, with a standard error of 8e-5.
BOOST_AUTO_TEST_CASE(fiveYearsWithLittleCorrelation) {
    AveragePriceOption option(call(110.0), weekdays(1825), today + 1825);
    CHECK_NEAR(
        npv(option, quadrature(ext::make_shared<SechCorrelation>(0.95), 1e-5, RiskLevel::None)),
        6.50508, 1e-3);
}

BOOST_AUTO_TEST_CASE(riskOfAnOutrightWhoseContractsMoveAsOne) {
    AveragePriceOption option(call(106.0), weekdays(900), today + 900);
    checkRisk(option, nullptr);
}

BOOST_AUTO_TEST_CASE(riskOfACalendarSpread) {
    AverageBasketOption option(
        put(50.0), {{"oil", 1.0, weekdays(400, 6)}, {"oil", -0.5, weekdays(400)}}, today + 400);
    checkRisk(option, ext::make_shared<SechCorrelation>(0.999));
}

BOOST_AUTO_TEST_CASE(aBlockIsTheMeanOfItsFixingsLogs) {
    // A Brownian motion at the times 1, 2, 10 and 11, of which the last is doubled.
    const LognormalSum sum = {{1.0, 3.0, -2.0, -2.0},
                              {0, 0, 0, 0},
                              Matrix{{1.0}, {2.0}, {10.0}, {11.0}},
                              {1.0, 1.0, 1.0, 2.0},
                              {0, 0, 0, 0}};
    BOOST_TEST(FixingBlocks(sum, 1.5).size() == 3U);
    const LognormalSum merged = FixingBlocks(sum, 100.0).merge(sum);
    BOOST_REQUIRE(merged.size() == 2U);
    CHECK_NEAR(merged.amounts[0], 4.0, 0.0);
    CHECK_NEAR(merged.amounts[1], -4.0, 0.0);
    CHECK_NEAR(merged.variance(0), 1.0 + 0.75 * 0.75, 1e-14);
    CHECK_NEAR(merged.variance(1), 1.5 * 1.5 * 10.0 + 1.0, 1e-14);
    CHECK_NEAR(merged.covariances[0][1], 1.75 * 1.5, 1e-14);
}

BOOST_AUTO_TEST_SUITE_END()
