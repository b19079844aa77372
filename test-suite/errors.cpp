#include "support/basketfixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    template <class Expected, class Action>
    Expected thrownBy(const Action& action) {
        try {
            action();
        } catch (const Expected& error) {
            return error;
        }
        QL_FAIL("nothing was thrown");
    }

}

BOOST_FIXTURE_TEST_SUITE(errors, BasketFixture)

BOOST_AUTO_TEST_CASE(aMissingFixingHasItsDateUnderAnyContext) {
    const auto history = index();
    history->addFixing(today - 5, 60.0);
    BOOST_TEST(thrownBy<MissingFixingError>([&] { history->fixing(today - 4); }).date() ==
               today - 4);

    const std::vector<AveragingFixing> seasoned = fixings({-5, -3, 20}, 50);
    for (const auto& source : {history, ext::shared_ptr<SettlementPriceIndex>()}) {
        AverageBasketOption spread(
            call(15.0), {{"crude", -1.0, seasoned, source}, {"diesel", 1.0, fixings({20}, 50)}},
            today + 20);
        const auto error = thrownBy<MissingFixingError>([&] { npv(spread, quadrature(basket())); });
        BOOST_TEST(error.date() == today - (source ? 3 : 5));
        CHECK_ERROR(spread.NPV(), "leg 1 (crude): the fixing on");
    }
}

BOOST_AUTO_TEST_CASE(theOfferedToleranceIsMet) {
    AverageBasketOption option(call(60.0), {{"crude", 1.0, frontMonth(5, 200, 5)}}, today + 200);
    const auto error = thrownBy<ToleranceError>([&] { npv(option, quadrature(basket(), 1e-12)); });
    const Real offered = error.achievable().value();
    BOOST_TEST(offered > 1e-12);
    BOOST_TEST(offered < 1e-4);
    CHECK_ERROR(option.NPV(), QuantLibExt::detail::join("a tolerance of ", offered, " can"));
    const Real simulated = npv(option, simulation(basket())), noise = option.errorEstimate();
    CHECK_NEAR(npv(option, quadrature(basket(), offered)), simulated, 60.0 * offered + 5.0 * noise);
}

BOOST_AUTO_TEST_CASE(contextKeepsAnErrorsClassAndMembers) {
    const auto withinLeg = [](const auto& error) {
        try {
            throw error;
        } catch (const Error&) {
            QuantLibExt::detail::rethrowWithin("leg 1: ");
        }
    };
    const auto missed = [&] { withinLeg(ToleranceError("it cannot be met", 1.234e-6)); };
    CHECK_NEAR(thrownBy<ToleranceError>(missed).achievable().value(), 1.3e-6, 1e-20);
    CHECK_ERROR(missed(), "leg 1: it cannot be met; a tolerance of 1.3e-06 can");
    const auto withoutOffer = [&] { withinLeg(ToleranceError("it cannot be met")); };
    BOOST_CHECK(!thrownBy<ToleranceError>(withoutOffer).achievable());
    CHECK_ERROR(withinLeg(Error("", 0, "", "it is wrong")), "leg 1: it is wrong");
}

BOOST_AUTO_TEST_SUITE_END()
