#include "publisheddata.hpp"
#include "support/futuresfixture.hpp"
#include "support/randomcase.hpp"
#include <ql/pricingengines/asian/turnbullwakemanasianengine.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <ql/pricingengines/vanilla/analyticeuropeanengine.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/volatility/equityfx/blackvariancecurve.hpp>
#include <ql/time/daycounters/actual360.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct EnginesFixture : FuturesFixture {
        // Its curves measure `yearDays` days as a year of the given rates and vol.
        ext::shared_ptr<GeneralizedBlackScholesProcess>
        blackScholes(Rate r, Rate q, Volatility vol, Real yearDays = 365.0) const {
            const Real pace = 365.0 / yearDays;
            return ext::make_shared<BlackScholesMertonProcess>(
                QuoteOrNumber(100.0), flatRate(q * pace), flatRate(r * pace),
                Handle<BlackVolTermStructure>(ext::make_shared<BlackConstantVol>(
                    today, NullCalendar(), vol * std::sqrt(pace), dayCounter)));
        }
        static FuturesModel asFutures(const GeneralizedBlackScholesProcess& p) {
            return ext::make_shared<LognormalFuturesModel>(
                Handle<ForwardPriceCurve>(ext::make_shared<CarryForwardPriceCurve>(
                    p.stateVariable(), p.riskFreeRate(), p.dividendYield())),
                p.riskFreeRate(), p.blackVolatility());
        }
        static std::vector<Integer> weekly(Integer first, Integer last) {
            std::vector<Integer> offsets;
            for (Integer week = first; week <= last; ++week)
                offsets.push_back(7 * week);
            return offsets;
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(futuresengines, EnginesFixture)

BOOST_AUTO_TEST_CASE(twoMomentsGiveOresVolsForWti) {
    const papers::Strip wti = papers::wti();
    Settings::instance().evaluationDate() = today = wti.today;
    const Handle<BlackVolTermStructure> surface(
        ext::make_shared<BlackVarianceCurve>(today, wti.expiries, wti.vols, dayCounter, false));
    const Engine engine = ext::make_shared<MomentMatchingAverageOptionEngine>(
        ext::make_shared<LognormalFuturesModel>(wti.curve(), flatRate(0.0), surface));
    const std::vector<Volatility> ore = {0.274662964150, 0.293343857563, 0.303894648502,
                                         0.310735008340, 0.312557702612};
    for (Size i = 0; i < ore.size(); ++i) {
        const AveragePriceOption option =
            MakeAveragePriceOption(FuturesExpiries::wti(), Month(i + 2), 2020, 58.0)
                .withPricingEngine(engine);
        const Time t = dayCounter.yearFraction(today, option.paymentDate());
        CHECK_NEAR(option.NPV(),
                   blackFormula(Option::Call, 58.0, option.result<Real>("forwardAverage"),
                                ore[i] * std::sqrt(t)),
                   1e-9);
    }
}

// Cerny and Kyriakou's inputs, with prices by density convolution.
BOOST_AUTO_TEST_CASE(theLognormalTable) {
    const std::map<Volatility, std::vector<Real>> table = {
        {0.1, {22.7771749, 13.7337773, 5.2489927, 0.7238324, 0.0264092}},
        {0.3, {23.0914378, 15.2207610, 9.0271888, 4.8349071, 2.3682855}},
        {0.5, {24.8242581, 18.3316740, 13.1580456, 9.2345134, 6.3719536}}};
    for (const auto& [vol, calls] : table) {
        const auto p = blackScholes(0.1, 0.0, vol, 350.0);
        Real twoMomentError = 0.0, fourMomentError = 0.0;
        for (Size i = 0; i < calls.size(); ++i) {
            const Real strike = 80.0 + 10.0 * Real(i);
            AveragePriceOption option(call(strike), fixings(weekly(0, 50)), today + 350);
            CHECK_NEAR(npv(option, ext::make_shared<QuadratureAverageOptionEngine>(asFutures(*p))),
                       calls[i], 1e-4);
            CHECK_NEAR(option.NPV(), calls[i], option.errorEstimate() + 1e-7);
            CHECK_NEAR(npv(asian(call(strike), weekly(0, 50), 350),
                           ext::make_shared<QuadratureAsianEngine>(p)),
                       calls[i], 1e-4);
            npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(asFutures(*p), 16384));
            CHECK_NEAR(option.NPV(), calls[i], 4.0 * option.errorEstimate());
            twoMomentError += std::fabs(
                npv(option, ext::make_shared<MomentMatchingAverageOptionEngine>(asFutures(*p))) -
                calls[i]);
            CHECK_ERROR(option.errorEstimate(), "not provided");
            fourMomentError += std::fabs(
                npv(option, ext::make_shared<MomentMatchingAverageOptionEngine>(asFutures(*p), 4)) -
                calls[i]);
        }
        BOOST_TEST(fourMomentError < 0.2 * twoMomentError);
    }
}

BOOST_AUTO_TEST_CASE(quadratureAgreesWithSimulationOnRandomStrips) {
    for (std::uint64_t seed = 1; seed <= 24; ++seed) {
        Dice dice(seed);
        const Real level = dice.logUniform(0.1, 1.5), rho = 1.0 - dice.logUniform(0.001, 0.8);
        for (const auto& vol : vols)
            vol->setValue(level * dice.uniform(0.7, 1.0));
        shape = {dice.uniform(0.0, 1.0), dice.uniform(0.0, 8.0)};
        const auto first = Integer(dice.uniform(0.0, 150.0));
        AveragePriceOption option(put(60.0 * std::exp(0.5 * level * dice.uniform(-1.0, 1.0))),
                                  frontMonth(first, 230, Integer(dice.uniform(8.0, 40.0))),
                                  today + 230);
        const Real value = npv(option, ext::make_shared<QuadratureAverageOptionEngine>(model(rho))),
                   error = option.errorEstimate();
        BOOST_TEST_CONTEXT("seed " << seed) {
            BOOST_TEST(error <= 1e-5 * 62.0);
            CHECK_NEAR(
                value,
                npv(option, ext::make_shared<QuadratureAverageOptionEngine>(model(rho), 1e-6)),
                error + 6e-6);
            npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model(rho), 131072));
            CHECK_NEAR(value, option.NPV(), error + 4.0 * option.errorEstimate());
        }
    }
}

// With so much variance, the likeliest way into the money is not the average's own direction.
BOOST_AUTO_TEST_CASE(farStrikesAtATotalVarianceOfSeveral) {
    for (const auto& vol : vols)
        vol->setValue(2.6);
    for (const Real strike : {4.0, 60.0}) {
        AveragePriceOption option(put(strike), frontMonth(100, 230, 13), today + 230);
        const Real value = npv(option, ext::make_shared<QuadratureAverageOptionEngine>(model(0.9))),
                   error = option.errorEstimate();
        npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model(0.9), 1048576));
        CHECK_NEAR(value, option.NPV(), error + 4.0 * option.errorEstimate());
    }
}

BOOST_AUTO_TEST_CASE(negativeCorrelationAndAContractWithoutVol) {
    vols[4]->setValue(0.0);
    vols[5]->setValue(0.0);
    const FuturesModel base = model();
    const auto opposed = ext::make_shared<LognormalFuturesModel>(
        base->forwardCurve(), base->riskFreeCurve(), base->volatility(), SamuelsonShape(),
        ext::make_shared<MatrixCorrelation>(
            days({50, 110, 170}), Matrix{{1.0, -0.6, 0.0}, {-0.6, 1.0, 0.0}, {0.0, 0.0, 1.0}}));
    AveragePriceOption option(call(61.0), frontMonth(20, 140, 20), today + 140);
    const Real value = npv(option, ext::make_shared<QuadratureAverageOptionEngine>(opposed));
    npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(opposed, 262144));
    CHECK_NEAR(value, option.NPV(), 6e-4 + 4.0 * option.errorEstimate());
}

BOOST_AUTO_TEST_CASE(simulationTakesAverageStrikesDigitalsAndNormalPrices) {
    const auto p = blackScholes(0.05, 0.0, 0.3);
    const Engine engine = ext::make_shared<QuasiMonteCarloAverageOptionEngine>(asFutures(*p));
    // On one fixing, an average strike is a forward-starting option.
    AverageStrikeOption forwardStart(call(0.0), fixings({73}), today + 365, today + 365);
    npv(forwardStart, engine);
    CHECK_NEAR(forwardStart.NPV(),
               blackFormula(Option::Call, 100.0, 100.0 * std::exp(0.04), 0.3 * std::sqrt(0.8),
                            std::exp(-0.04)),
               4.0 * forwardStart.errorEstimate());
    const auto digital = ext::make_shared<CashOrNothingPayoff>(Option::Put, 95.0, 1.0);
    CHECK_NEAR(
        npv(AveragePriceOption(digital, fixings({365}), today + 365), engine),
        npv(VanillaOption(digital, european(365)), ext::make_shared<AnalyticEuropeanEngine>(p)),
        3e-4);

    const FuturesModel normal = model(0.9, FuturesDynamics::normal());
    AveragePriceOption option(call(60.0), frontMonth(20, 200, 20), today + 200);
    const Real exact = npv(option, ext::make_shared<QuadratureAverageOptionEngine>(normal));
    npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(normal));
    CHECK_NEAR(option.NPV(), exact, 4.0 * option.errorEstimate());
}

BOOST_AUTO_TEST_CASE(theDropInHasBlackScholesGreeks) {
    const Handle<BlackVolTermStructure> surface(
        ext::make_shared<BlackConstantVol>(today, NullCalendar(), 0.35, dayCounter));
    const auto p = ext::make_shared<BlackScholesMertonProcess>(QuoteOrNumber(100.0), flatRate(0.02),
                                                               flatRate(0.06), surface);
    VanillaOption vanilla(put(110.0), european(200));
    DiscreteAveragingAsianOption option = asian(put(105.0), {-1, 200}, 200, {100.0});
    CHECK_NEAR(npv(option, ext::make_shared<QuadratureAsianEngine>(p)),
               0.5 * npv(vanilla, ext::make_shared<AnalyticEuropeanEngine>(p)), 1e-10);
    for (const auto greek :
         {&OneAssetOption::delta, &OneAssetOption::gamma, &OneAssetOption::vega,
          &OneAssetOption::theta, &OneAssetOption::rho, &OneAssetOption::dividendRho})
        CHECK_NEAR((option.*greek)(), 0.5 * (vanilla.*greek)(), 1e-8);
    CHECK_NEAR(option.strikeSensitivity(), vanilla.strikeSensitivity(), 1e-8);
    CHECK_NEAR(
        npv(asian(call(90.0), {-1, 0}, 5, {100.0}), ext::make_shared<QuadratureAsianEngine>(p)),
        10.0 * std::exp(-0.3 / 365.0), 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
