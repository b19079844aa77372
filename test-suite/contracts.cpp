#include "papermodels.hpp"
#include "support/fixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // Reverting from 100 to 110 at a speed of 1.5, so that one price is noncentral chi-square.
    struct ContractFixture : Fixture {
        Handle<ForwardPriceCurve> prices{
            ext::make_shared<MeanRevertingForwardPriceCurve>(today, 100.0, 110.0, 1.5, dayCounter)};
        Process cir = ext::make_shared<SquareRootJumpProcess>(
            prices, flatRate(0.05), flat(4.0), MeanReversion::additive(1.5));
        ext::shared_ptr<TransformAverageOptionEngine> engine =
            ext::make_shared<TransformAverageOptionEngine>(cir);
        static Real spotPut(Real strike, Real day) {
            return chiSquarePut(100.0, 165.0, 1.5, 4.0, day / 365.0, strike);
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(contracts, ContractFixture)

BOOST_AUTO_TEST_CASE(europeanOptionsOnSpotAndFutures) {
    CHECK_NEAR(npv(VanillaOption(put(104.0), european(146)),
                   ext::make_shared<TransformVanillaEngine>(cir)),
               discount(146.0) * spotPut(104.0, 146.0), 1e-7);
    // F(t, T) = level + g (S - level).
    const Real g = std::exp(-1.5 * 0.2),
               expected = discount(146.0) * g * spotPut(110.0 + (104.0 - 110.0) / g, 146.0);
    CHECK_NEAR(npv(VanillaOption(put(104.0), european(146)),
                   ext::make_shared<TransformVanillaEngine>(cir, today + 219)),
               expected, 1e-7);
    CHECK_NEAR(npv(AveragePriceOption(put(104.0), fixings({146}, 219), today + 146), engine),
               expected, 1e-7);
    CHECK_ERROR(npv(VanillaOption(put(104.0), european(146)),
                    ext::make_shared<TransformVanillaEngine>(cir, today + 100)),
                "before the option");
}

BOOST_AUTO_TEST_CASE(volumesQuantityGearingSpreadAndPayment) {
    const auto history = index();
    history->addFixing(today - 3, -20.0);
    const std::vector<AveragingFixing> volumes = {
        {today + 146, 30.0}, {today - 3, 10.0}, {today - 9, 0.0}};
    // 2 (-20 / 4 + 3 S / 4) + 1 = 1.5 S - 9.
    CHECK_NEAR(
        npv(AveragePriceOption(put(147.0), volumes, today + 160, history, -7.0, 2.0, 1.0), engine),
        -7.0 * discount(160.0) * 1.5 * spotPut(104.0, 146.0), 1e-6);
}

BOOST_AUTO_TEST_CASE(pastAndTodaysFixingsComeFromTheIndex) {
    const auto history = index();
    AveragePriceOption option(put(100.0), fixings({-1, 0, 146}), today + 146, history);
    CHECK_ERROR(npv(option, engine), "February 28th, 2007 is missing");
    history->addFixing(today - 1, 90.0);
    CHECK_NEAR(option.NPV(), discount(146.0) * spotPut(110.0, 146.0) / 3.0, 1e-7);
    history->addFixing(today, 104.0);
    CHECK_NEAR(option.NPV(), discount(146.0) * spotPut(106.0, 146.0) / 3.0, 1e-7);
    CHECK_ERROR(npv(AveragePriceOption(put(100.0), fixings({-1, 146}), today + 146), engine),
                "no index");
    CHECK_ERROR(npv(AveragePriceOption(put(100.0),
                                       {{today - 1, 1.0, today + 5}, {today - 1, 1.0, today + 35}},
                                       today + 1, history),
                    engine),
                "two contracts");
}

BOOST_AUTO_TEST_CASE(anOptionLivesUntilItIsPaid) {
    const auto history = index();
    history->addFixing(today - 5, 90.0);
    history->addFixing(today - 2, 97.0);
    AverageStrikeOption option(call(2.0), fixings({-5}), today - 2, today + 3, history);
    CHECK_NEAR(npv(option, engine), discount(3.0) * 5.0, 1e-13);
    Settings::instance().evaluationDate() = today + 4;
    BOOST_TEST(option.NPV() == 0.0);
    CHECK_ERROR(engine->task(option), "expired");
}

BOOST_AUTO_TEST_CASE(averageStrikeOnAKnownAverageIsAVanilla) {
    const Engine floating = ext::make_shared<TransformAsianStrikeEngine>(cir);
    CHECK_NEAR(npv(asian(put(1e6), {-1, 0}, 146, {108.0}), floating),
               discount(146.0) * spotPut(104.0, 146.0), 1e-7);
    // S - (100 + S) / 2 - K.
    for (const Real strike : {-6.0, 3.0})
        CHECK_NEAR(
            npv(AverageStrikeOption(put(strike), fixings({0, 146}), today + 146, today + 150),
                engine),
            discount(150.0) * 0.5 * spotPut(100.0 + 2.0 * strike, 146.0), 1e-7);
    BOOST_TEST(npv(asian(call(0.0), {146}, 146), floating) == 0.0);
}

BOOST_AUTO_TEST_CASE(enginesOnDatesGiveThePapersFigures) {
    const Handle<ForwardPriceCurve> carry(
        ext::make_shared<CarryForwardPriceCurve>(1.0, flatRate(0.04), flatRate(0.0)));
    const auto fmr = ext::make_shared<SquareRootJumpProcess>(carry, flatRate(0.04), flat(0.7));
    CHECK_NEAR(npv(ContinuousAveragingAsianOption(Average::Arithmetic, call(1.0), european(365)),
                   ext::make_shared<TransformContinuousAsianEngine>(fmr)),
               0.16580, 6e-6);
    CHECK_NEAR(npv(ContinuousAveragingAsianOption(Average::Arithmetic, put(9.0), european(365)),
                   ext::make_shared<TransformContinuousAsianStrikeEngine>(fmr)),
               0.14376, 6e-6);
}

// The midpoint rule's error is a series in 1 / n^2.
BOOST_AUTO_TEST_CASE(continuousAverageIsTheLimitOfDiscreteOnes) {
    const Process jumping =
        process(3.0, MeanReversion::proportional(2.0), exponentialJumps(3.0, 6.0, 0.02));
    const auto discrete = [&](Size n, Time start, Real weight, Real constant) {
        WeightedSum sum = {{}, constant};
        for (Size j = 0; j < n; ++j)
            sum.terms.push_back(
                {start + (1.0 - start) * (Real(j) + 0.5) / Real(n), weight / Real(n)});
        return papers::price(jumping->dynamics(1.0), sum, Option::Call, 101.0, discount(365.0),
                             1e-11);
    };
    const auto limit = [&](Time start, Real weight, Real constant) {
        return (4.0 * discrete(400, start, weight, constant) -
                discrete(200, start, weight, constant)) /
               3.0;
    };
    const ContinuousAveragingAsianOption option(Average::Arithmetic, call(101.0), european(365));
    const auto from = [&](const AveragingStart& start) {
        return npv(ContinuousAveragingAsianOption(option),
                   ext::make_shared<TransformContinuousAsianEngine>(jumping, start));
    };
    CHECK_NEAR(from({today + 73}), limit(0.2, 1.0, 0.0), 1e-7);
    CHECK_NEAR(from({today - 365, QuoteOrNumber(96.0)}), limit(0.0, 0.5, 48.0), 1e-7);
    CHECK_ERROR(from({today - 1}), "the average since February 28th, 2007");
}

BOOST_AUTO_TEST_CASE(digitalsAreTheStrikeDerivative) {
    for (const Real strike : {70.0, 104.0, 150.0}) {
        const Real below =
            derivative([&](Real move) { return spotPut(strike + move, 146.0); }, 0.02);
        const Real assetBelow = strike * below - spotPut(strike, 146.0);
        const auto value = [&](const ext::shared_ptr<StrikedTypePayoff>& payoff) {
            return npv(AveragePriceOption(payoff, fixings({146}), today + 146), engine) /
                   discount(146.0);
        };
        CHECK_NEAR(value(ext::make_shared<CashOrNothingPayoff>(Option::Put, strike, 3.0)),
                   3.0 * below, 3e-9);
        CHECK_NEAR(value(ext::make_shared<CashOrNothingPayoff>(Option::Call, strike, 3.0)),
                   3.0 * (1.0 - below), 3e-9);
        CHECK_NEAR(value(ext::make_shared<AssetOrNothingPayoff>(Option::Put, strike)), assetBelow,
                   1e-7);
        CHECK_NEAR(value(ext::make_shared<AssetOrNothingPayoff>(Option::Call, strike)),
                   prices->price(0.4) - assetBelow, 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(aLadderPricesEachStrike) {
    std::vector<Real> strikes(60);
    for (Size i = 0; i < strikes.size(); ++i)
        strikes[i] = 5.0 * Real(i * 37 % 60) - 10.0;
    const std::vector<Real> values = engine->strikeLadder(
        AveragePriceOption(put(0.0), fixings({146}), today + 150, nullptr, 2.0), strikes);
    for (Size i = 0; i < strikes.size(); ++i)
        CHECK_NEAR(values.at(i),
                   strikes[i] <= 0.0 ? 0.0 : 2.0 * discount(150.0) * spotPut(strikes[i], 146.0),
                   2e-7);
}

BOOST_AUTO_TEST_CASE(namesBadTerms) {
    CHECK_ERROR(AveragePriceOption(call(1.0), {}, today), "no fixings");
    CHECK_ERROR(AveragePriceOption(call(1.0), {{today + 1, -1.0}}, today + 1),
                "March 2nd, 2007 (-1)");
    CHECK_ERROR(AveragePriceOption(call(1.0), {{today + 1, 0.0}}, today + 1), "sum of the weights");
    CHECK_ERROR(AveragePriceOption(call(1.0), fixings({20}, 10), today + 20),
                "contract that expires on March 11th");
    CHECK_ERROR(AveragePriceOption(call(1.0), fixings({20}), today + 19), "payment date");
    CHECK_ERROR(AveragePriceOption(call(1.0), fixings({20}), today + 20, nullptr, notANumber),
                "quantity");
    CHECK_ERROR(AverageStrikeOption(call(1.0), fixings({20}), today + 19, today + 30),
                "after the exercise date");
    CHECK_ERROR(npv(AveragePriceOption(call(1.0), fixings({20}), today + 20),
                    ext::make_shared<TransformVanillaEngine>(cir)),
                "wrong engine");
    CHECK_ERROR(npv(VanillaOption(call(1.0), european(20)), engine), "wrong instrument");
    CHECK_ERROR(npv(asian(call(1.0), {10, 20}, 20), ext::make_shared<TransformVanillaEngine>(cir)),
                "wrong argument type");
}

BOOST_AUTO_TEST_SUITE_END()
