#include "papermodels.hpp"
#include "support/fixture.hpp"
#include <ql/pricingengines/blackformula.hpp>
#include <boost/math/special_functions/gamma.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // A user's law: the sum of two exponentials.
    class ErlangJumpSize : public JumpSize {
      public:
        ErlangJumpSize(Real scale, bool bends) : scale_(scale), bends_(bends) {}
        Real mean() const override { return 2.0 * scale_; }
        Real variance() const override { return 2.0 * scale_ * scale_; }
        std::complex<Real> laplaceTransform(const std::complex<Real>& a) const override {
            return 1.0 / ((1.0 + scale_ * a) * (1.0 + scale_ * a));
        }
        std::pair<Real, Real> domain() const override { return {-1.0 / scale_, QL_MAX_REAL}; }
        Real quantile(Real p) const override { return scale_ * boost::math::gamma_p_inv(2.0, p); }
        bool isNonNegative() const override { return bends_; }
        bool allowsBentContour() const override { return bends_; }

      private:
        Real scale_;
        bool bends_;
    };

    template <class AnyOption>
    void checkBySimulation(AnyOption option, const Engine& exact, const Engine& simulation) {
        const Real expected = npv(option, exact);
        option.setPricingEngine(simulation);
        CHECK_NEAR(option.NPV(), expected, 3.5 * option.errorEstimate());
        BOOST_TEST(option.errorEstimate() < 0.02 * expected);
    }

    // Poisson's weights on a value given the number of jumps.
    Real overJumpCounts(Real mean, const std::function<Real(Real)>& given) {
        Real sum = 0.0;
        for (int n = 0; n < 150; ++n)
            sum += boost::math::gamma_p_derivative(n + 1.0, mean) * given(n);
        return sum;
    }

}

BOOST_FIXTURE_TEST_SUITE(jumplaws, Fixture)

BOOST_AUTO_TEST_CASE(everyLawAndDriftAgreesWithSimulation) {
    const Handle<ParameterCurve> seasonal(ext::make_shared<SeasonalParameterCurve>(
        today, std::vector<Real>{6, 5, 2, 1, 8, 1, 2, 3, 3, 2, 3, 5}, dayCounter));
    const std::vector<Jumps> laws = {
        {},
        {seasonal, ext::make_shared<ExponentialJumpSize>(8.0)},
        {flat(5.0), ext::make_shared<NormalJumpSize>(2.0, 5.0)},
        {flat(5.0), ext::make_shared<DoubleExponentialJumpSize>(0.6, 8.0, 4.0)},
        exponentialJumps(0.5, 8.0, 0.04),
        {flat(2.0), ext::make_shared<ErlangJumpSize>(5.0, true)}};
    std::vector<AveragingFixing> strip = fixings({30, 60, 90}, 100);
    strip.insert(strip.end(), {{today + 120, 2.0, today + 200}, {today + 180, 0.5}});
    for (Size i = 0; i < laws.size(); ++i) {
        for (const MeanReversion& reversion :
             {MeanReversion::additive(1.5), MeanReversion::proportional(1.5)}) {
            BOOST_TEST_CONTEXT("law " << i << ", proportional " << reversion.isProportional()) {
                const Process p = process(2.5, reversion, laws[i]);
                checkBySimulation(AveragePriceOption(call(104.0), strip, today + 185),
                                  ext::make_shared<TransformAverageOptionEngine>(p),
                                  MakeMCSquareRootEngine(p).withSeed(i + 1));
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(everyContractAgreesWithSimulation) {
    const Process p = process(4.0, MeanReversion::proportional(1.0), exponentialJumps(3.0, 8.0));
    const MakeMCSquareRootEngine make = MakeMCSquareRootEngine(p).withSamples(60000);
    const DiscreteAveragingAsianOption seasoned =
        asian(put(101.0), {-3, 0, 50, 100, 150}, 180, {95.0});
    const ContinuousAveragingAsianOption continuous(Average::Arithmetic, call(100.0),
                                                    european(120));
    const AveragingStart start = {today - 30, QuoteOrNumber(98.0)};
    checkBySimulation(seasoned, ext::make_shared<TransformAsianEngine>(p), make.asian());
    checkBySimulation(seasoned, ext::make_shared<TransformAsianStrikeEngine>(p),
                      make.asianStrike());
    checkBySimulation(continuous, ext::make_shared<TransformContinuousAsianEngine>(p, start),
                      make.continuousAsian(start));
    checkBySimulation(continuous, ext::make_shared<TransformContinuousAsianStrikeEngine>(p),
                      make.continuousAsianStrike());
    checkBySimulation(VanillaOption(call(105.0), european(90)),
                      ext::make_shared<TransformVanillaEngine>(p, today + 300),
                      make.vanilla(today + 300));
    const Engine exact = ext::make_shared<TransformAverageOptionEngine>(p);
    checkBySimulation(
        AverageStrikeOption(put(-3.0), fixings({20, 60, 100}, 130), today + 120, today + 125),
        exact, make);
    checkBySimulation(
        AveragePriceOption(ext::make_shared<AssetOrNothingPayoff>(Option::Call, 103.0),
                           fixings({20, 60, 100}), today + 100),
        exact, make);
}

BOOST_AUTO_TEST_CASE(simulationMeetsItsToleranceOrRefuses) {
    DiscreteAveragingAsianOption option = asian(call(100.0), {30}, 30);
    npv(option,
        MakeMCSquareRootEngine(process()).withSamples(1000).withAbsoluteTolerance(0.03).asian());
    BOOST_TEST(option.errorEstimate() <= 0.03);
    BOOST_TEST(option.result<Size>("samples") > 20000U);
    CHECK_ERROR(npv(option, MakeMCSquareRootEngine(process())
                                .withSamples(1000)
                                .withAbsoluteTolerance(1e-6)
                                .asian()),
                "paths");
    CHECK_ERROR(
        npv(option,
            MakeMCSquareRootEngine(process(3.0, {}, exponentialJumps(1e12, 1e-15))).asian()),
        "too high to simulate");
}

// With no diffusion or reversion, the price is the forward, less the compensator, plus the jumps.
BOOST_AUTO_TEST_CASE(pureJumpsHaveClosedForms) {
    const auto putWith = [](const ext::shared_ptr<JumpSize>& size, Real intensity, Real strike) {
        return papers::price({100.0, 0.0, MeanReversion::additive(0.0), size, intensity},
                             {{{1.0, 1.0}}}, Option::Put, strike, 1.0);
    };
    const auto gammaPut = [](Real shape, Real scale, Real x) {
        return shape == 0.0 ? x :
                              x * boost::math::gamma_p(shape, x / scale) -
                                  shape * scale * boost::math::gamma_p(shape + 1.0, x / scale);
    };
    for (const Real strike : {92.0, 100.0, 115.0}) {
        CHECK_NEAR(putWith(ext::make_shared<ExponentialJumpSize>(4.0), 3.0, strike),
                   overJumpCounts(3.0, [&](Real n) { return gammaPut(n, 4.0, strike - 88.0); }),
                   1e-7);
        for (const bool bends : {true, false})
            CHECK_NEAR(
                putWith(ext::make_shared<ErlangJumpSize>(0.5, bends), 25.0, strike),
                overJumpCounts(25.0, [&](Real n) { return gammaPut(2.0 * n, 0.5, strike - 75.0); }),
                1e-7);
        // Sizes that hardly vary make a comb, whose transform dies and comes back.
        for (const Real stdDev : {1.0, 0.03})
            CHECK_NEAR(putWith(ext::make_shared<NormalJumpSize>(1.0, stdDev), 25.0, strike),
                       overJumpCounts(25.0,
                                      [&](Real n) {
                                          return bachelierBlackFormula(
                                              Option::Put, strike, 75.0 + n, stdDev * std::sqrt(n));
                                      }),
                       1e-7);
    }
}

BOOST_AUTO_TEST_CASE(normalJumpsArePricedAsFarAsTheyCanBe) {
    SquareRootDynamics dynamics = papers::HomModel().dynamics();
    dynamics.jumpSize = ext::make_shared<NormalJumpSize>(0.0, 0.1);
    const auto price = [&](const WeightedSum& sum, Real strike, Real tolerance) {
        return papers::price(dynamics, sum, Option::Call, strike, 1.0, tolerance);
    };
    CHECK_NEAR(price(papers::average(12), 1.0, 1e-9),
               papers::price(dynamics, papers::average(12), Option::Call, 1.0, 1.0,
                             Inversion::cosine(512)),
               1e-6);
    // A refusal names a tolerance, and that one can be met.
    const auto checkRefusal = [&](const WeightedSum& sum, Real strike) {
        try {
            price(sum, strike, 1e-9);
            BOOST_ERROR("the price must be refused");
        } catch (const ToleranceError& error) {
            const Real offered = error.achievable().value();
            BOOST_TEST(offered < 1e-3);
            // Next to the normal law with the same variance.
            const auto moments = AverageDistribution(dynamics, sum).moments();
            CHECK_NEAR(price(sum, strike, offered),
                       bachelierBlackFormula(Option::Call, strike, moments.mean,
                                             std::sqrt(moments.variance)),
                       0.01);
        }
    };
    checkRefusal(papers::average(1), 1.0);
    checkRefusal(papers::finalLessAverage(2), 0.0);
}

BOOST_AUTO_TEST_CASE(jumpsThatNeverComeChangeNothing) {
    const auto price = [&](const Jumps& jumps) {
        return npv(asian(call(200.0), {90, 180}, 180),
                   ext::make_shared<TransformAsianEngine>(process(3.0, {}, jumps)));
    };
    CHECK_NEAR(price(exponentialJumps(0.0, 50.0)) / price({}), 1.0, 1e-7);
    CHECK_NEAR(price(exponentialJumps(5.0, 0.0)) / price({}), 1.0, 1e-7);
    CHECK_NEAR(price({flat(0.0), ext::make_shared<NormalJumpSize>(0.0, 500.0)}) / price({}), 1.0,
               1e-7);
}

BOOST_AUTO_TEST_SUITE_END()
