#include "papermodels.hpp"
#include "support/fixture.hpp"
#include "support/referenceprice.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    std::vector<Inversion> papersInversions() {
        return {Inversion::euler(), Inversion::carrMadan(), Inversion::cosine()};
    }

}

BOOST_FIXTURE_TEST_SUITE(inversions, Fixture)

BOOST_AUTO_TEST_CASE(agreeWithTheContourWithinTheirEstimates) {
    const Process jumping = process(4.0, MeanReversion::additive(1.0), exponentialJumps(3.0, 6.0));
    const std::vector<ext::shared_ptr<StrikedTypePayoff>> payoffs = {
        call(60.0),
        put(80.0),
        call(102.0),
        put(130.0),
        call(190.0),
        ext::make_shared<CashOrNothingPayoff>(Option::Call, 110.0, 2.0),
        ext::make_shared<AssetOrNothingPayoff>(Option::Put, 95.0)};
    for (const auto& payoff : payoffs) {
        DiscreteAveragingAsianOption exact = asian(payoff, {-5, 0, 60, 120, 180, 240, 300, 360},
                                                   360, {97.0}),
                                     option = exact;
        npv(exact, ext::make_shared<TransformAsianEngine>(jumping, 1e-12));
        for (const Inversion& inversion : papersInversions()) {
            npv(option,
                ext::make_shared<TransformAsianEngine>(jumping, inversion.withTolerance(1e-5)));
            CHECK_NEAR(option.NPV(), exact.NPV(), option.errorEstimate() + exact.errorEstimate());
            CHECK_NEAR(option.delta(), exact.delta(), 1e-4);
        }
    }
}

BOOST_AUTO_TEST_CASE(priceThePapersCasesAtTheirDefaults) {
    papers::HomModel hom;
    for (const Inversion& inversion : papersInversions()) {
        CHECK_NEAR(papers::price(hom.dynamics(), papers::average(52), Option::Call, 1.0,
                                 hom.discount(), inversion),
                   0.1533630940, 1e-6);
        CHECK_NEAR(papers::price(papers::carryModel(1.0, 0.04, 0.7), papers::average(12),
                                 Option::Call, 1.0, std::exp(-0.04), inversion),
                   0.16282, 5e-6);
    }
    for (const Inversion& inversion : {Inversion::carrMadan(), Inversion::cosine()})
        CHECK_NEAR(papers::price(hom.dynamics(), papers::finalLessAverage(52), Option::Call, 0.0,
                                 hom.discount(), inversion),
                   0.1526787218, 1e-6);
}

// Also with far too few terms, and far from the papers' inputs.
BOOST_AUTO_TEST_CASE(estimatesAreHonestOnRandomCases) {
    Size compared = 0;
    for (std::uint64_t seed = 1; seed <= 150; ++seed) {
        const RandomCase c(seed);
        if (!c.isNonNegative() || c.intensityPerPrice > 0.0 || c.sum.terms.empty() ||
            c.speed * c.knots.back() > 50.0)
            continue;
        const ReferencePrice reference(c);
        const PlainVanillaPayoff payoff(Option::Call, reference.mean() + 0.3 * c.deviations *
                                                                             reference.deviation());
        const auto exact = AverageDistribution(c.dynamics(), c.sum).expectation(payoff);
        for (const Inversion& inversion :
             {Inversion::euler(), Inversion::euler(10.0, 4, 3), Inversion::carrMadan(32),
              Inversion::carrMadan(512), Inversion::cosine(16), Inversion::cosine(256, 4.0),
              Inversion::cosine(512)}) {
            try {
                const auto estimate =
                    AverageDistribution(c.dynamics(), c.sum, inversion.withTolerance(1e-2))
                        .expectation(payoff);
                BOOST_TEST_INFO("seed " << seed << ": " << c);
                CHECK_NEAR(estimate.value, exact.value, estimate.error + exact.error);
                ++compared;
            } catch (const Error& error) {
                const std::string message = error.what();
                BOOST_TEST((message.find("tolerance") != std::string::npos ||
                            message.find("lower bound") != std::string::npos),
                           message);
            }
        }
    }
    BOOST_TEST(compared > 300U);
}

BOOST_AUTO_TEST_CASE(laddersShareOneTransform) {
    const papers::HomModel hom;
    const std::vector<Real> strikes = {0.5, 0.83, 1.0, 1.21, 1.9};
    const auto exact = AverageDistribution(hom.dynamics(), papers::average(52), 1e-12)
                           .expectations(Option::Put, strikes);
    for (const Inversion& inversion : papersInversions()) {
        const auto values = AverageDistribution(hom.dynamics(), papers::average(52), inversion)
                                .expectations(Option::Put, strikes);
        for (Size i = 0; i < strikes.size(); ++i)
            CHECK_NEAR(values[i].value, exact[i].value, values[i].error + exact[i].error);
    }
}

BOOST_AUTO_TEST_CASE(refuseWhatTheyCannotDo) {
    const auto price = [&](const Inversion& inversion) {
        return npv(asian(call(100.0), {90, 180}, 180),
                   ext::make_shared<TransformAsianEngine>(process(), inversion));
    };
    CHECK_ERROR(npv(asian(call(0.0), {90, 180}, 180),
                    ext::make_shared<TransformAsianStrikeEngine>(process(), Inversion::euler())),
                "lower bound");
    CHECK_ERROR(price(Inversion::euler().withTolerance(1e-10)), "cannot be met");
    // A large one, given by name, waives the check.
    BOOST_TEST(Inversion::euler().withTolerance(10.0).tolerance() == 10.0);
    CHECK_ERROR(price(Inversion::cosine(8)), "cannot be met");
    CHECK_ERROR(price(Inversion::cosine(4096, 1.0)), "cannot be met");
    CHECK_ERROR(price(Inversion::carrMadan(16)), "cannot be met");
    CHECK_ERROR(Inversion::carrMadan(100), "power of two");
    CHECK_ERROR(Inversion::euler(-1.0), "abscissa");
}

BOOST_AUTO_TEST_SUITE_END()
