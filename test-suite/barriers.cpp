#include "support/basketfixture.hpp"
#include <ql/math/distributions/bivariatenormaldistribution.hpp>
#include <ql/math/distributions/normaldistribution.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {
    constexpr std::array<Barrier::Type, 4> types = {Barrier::DownIn, Barrier::UpIn,
                                                    Barrier::DownOut, Barrier::UpOut};
}

BOOST_FIXTURE_TEST_SUITE(barriers, BasketFixture)

BOOST_AUTO_TEST_CASE(onTheFinalAverageAgainstItsDensity) {
    flatten(0.4, 0.4);
    const Engine engine = ext::make_shared<QuadratureAverageOptionEngine>(model());
    const Real deviation = 0.4 * std::sqrt(100.0 / 365.0);
    const auto normalOf = [&](Real price) {
        return std::log(price / 62.0) / deviation + 0.5 * deviation;
    };
    for (const Barrier::Type type : types) {
        for (const Real level : {52.0, 70.0}) {
            for (const Real side : {1.0, -1.0}) {
                const bool up = type == Barrier::UpIn || type == Barrier::UpOut,
                           in = type == Barrier::UpIn || type == Barrier::DownIn;
                const auto paid = [&](Real z) {
                    const Real price = 62.0 * std::exp(deviation * (z - 0.5 * deviation));
                    return NormalDistribution()(z) * ((price > level) == (up == in) ?
                                                          std::max(side * (price - 60.0), 0.0) :
                                                          1.5);
                };
                const std::array<Real, 4> cuts = {-10.0, normalOf(std::min(level, 60.0)),
                                                  normalOf(std::max(level, 60.0)), 10.0};
                Real expected = 0.0;
                for (Size i = 0; i < 3; ++i)
                    expected += discount(100.0) *
                                boost::math::quadrature::gauss_kronrod<Real, 61>::integrate(
                                    paid, cuts[i], cuts[i + 1], 3);
                const auto priced = [&](Real strike) {
                    AverageBarrierOption option(
                        AveragePriceOption(side > 0.0 ? call(strike) : put(strike),
                                           fixings({100}, 110), today + 100),
                        {type, level, AverageBarrier::FinalAverage, 1.5});
                    option.setPricingEngine(engine);
                    return option;
                };
                const AverageBarrierOption option = priced(60.0);
                CHECK_NEAR(option.NPV(), expected, 1e-6);
                CHECK_NEAR(option.result<Real>("parallelDelta"),
                           derivative(moving(option, prices), 0.05), 1e-6);
                CHECK_NEAR(option.strikeSensitivity(),
                           derivative([&](Real x) { return priced(60.0 + x).NPV(); }, 0.05), 1e-6);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(onTheFinalAverageByTheTransform) {
    const Process p = process(3.0, MeanReversion::proportional(1.0), exponentialJumps(3.0, 5.0));
    const auto priced = [&](Real strike, const Engine& engine) {
        AverageBarrierOption option(
            AveragePriceOption(call(strike), fixings({50, 100, 150}), today + 150),
            {Barrier::UpOut, 120.0, AverageBarrier::FinalAverage, 2.0});
        option.setPricingEngine(engine);
        return option;
    };
    const Engine exact = ext::make_shared<TransformAverageOptionEngine>(p);
    const AverageBarrierOption simulated = priced(100.0, MakeMCSquareRootEngine(p)),
                               option = priced(100.0, exact);
    CHECK_NEAR(option.NPV(), simulated.NPV(), 4.0 * simulated.errorEstimate());
    CHECK_NEAR(option.strikeSensitivity(),
               derivative([&](Real x) { return priced(100.0 + x, exact).NPV(); }, 0.2), 1e-6);
}

// A digital on the second price that dies with either is a bivariate normal probability.
BOOST_AUTO_TEST_CASE(onTheDailyPriceAgainstTwoNormals) {
    flatten(0.4, 0.4);
    const auto below = [](Real level, Real day) {
        const Real deviation = 0.4 * std::sqrt(day / 365.0);
        return std::log(level / 62.0) / deviation + 0.5 * deviation;
    };
    const Engine engine = ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model());
    const AveragePriceOption plain(
        digital(Option::Call, 58.0),
        {{today + 40, 1e-12, today + 110}, {today + 100, 1.0, today + 110}}, today + 100);
    const BivariateCumulativeNormalDistribution both(std::sqrt(0.4));
    const Real alive = both(below(70.0, 40.0), below(70.0, 100.0)),
               paid = alive - both(below(70.0, 40.0), below(58.0, 100.0));
    AverageBarrierOption out(plain, {Barrier::UpOut, 70.0, AverageBarrier::DailyPrice, 0.25}),
        in(plain, {Barrier::UpIn, 70.0, AverageBarrier::DailyPrice});
    const Real value = npv(out, engine);
    CHECK_NEAR(value, discount(100.0) * (paid + 0.25 * (1.0 - alive)), 4.0 * out.errorEstimate());
    npv(in, engine);
    CHECK_NEAR(in.NPV(),
               discount(100.0) * (CumulativeNormalDistribution()(-below(58.0, 100.0)) - paid),
               4.0 * in.errorEstimate());
    CHECK_ERROR(npv(in, ext::make_shared<QuadratureAverageOptionEngine>(model())),
                "needs QuasiMonteCarlo");
    CHECK_ERROR(npv(in, ext::make_shared<TransformAverageOptionEngine>(process())),
                "needs QuasiMonteCarlo");
}

BOOST_AUTO_TEST_CASE(thePastCounts) {
    const auto history = index();
    history->addFixing(today - 5, 48.0);
    history->addFixing(today - 2, 60.0);
    AveragePriceOption plain(call(55.0), fixings({-5, -2, 0, 40}, 50), today + 40, history, 10.0);
    const Engine engine = ext::make_shared<QuadratureAverageOptionEngine>(model());
    const auto value = [&](const AverageOption& option, Barrier::Type type, Real level,
                           AverageBarrier::Observed observed) {
        return npv(AverageBarrierOption(option, {type, level, observed, 0.5}), engine);
    };
    CHECK_NEAR(value(plain, Barrier::DownIn, 48.0, AverageBarrier::DailyPrice), npv(plain, engine),
               1e-12);
    CHECK_NEAR(value(plain, Barrier::DownOut, 50.0, AverageBarrier::DailyPrice),
               5.0 * discount(40.0), 1e-12);
    // Today's price, from the curve.
    prices[0]->setValue(66.0);
    CHECK_NEAR(value(plain, Barrier::UpOut, 65.0, AverageBarrier::DailyPrice), 5.0 * discount(40.0),
               1e-12);

    const AveragePriceOption done(call(50.0), fixings({-5, -2}), today + 3, history);
    CHECK_NEAR(value(done, Barrier::UpIn, 54.0, AverageBarrier::FinalAverage), 4.0 * discount(3.0),
               1e-12);
    CHECK_NEAR(value(done, Barrier::UpIn, 61.0, AverageBarrier::DailyPrice), 0.5 * discount(3.0),
               1e-12);
    CHECK_ERROR(AverageBarrierOption(AverageBarrierOption(done, {}), {}), "a barrier already");
    CHECK_ERROR(AverageBarrierOption(done, {Barrier::UpIn, notANumber}), "the barrier");
}

BOOST_AUTO_TEST_SUITE_END()
