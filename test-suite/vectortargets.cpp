#include "papermodels.hpp"
#include "support/accuracysurvey.hpp"
#include "support/fixture.hpp"
#include <hwy/targets.h>
#include <set>
#include <sstream>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_FIXTURE_TEST_SUITE(vectortargets, Fixture)

// Taking away the best target, again and again, makes the dispatch pick each in turn.
BOOST_AUTO_TEST_CASE(everyTargetOfThisMachineIsRight) {
    const Process p =
        process(3.0, MeanReversion::proportional(1.0), exponentialJumps(3.0, 5.0, 0.01));
    const auto report = [&](const Process& used) {
        DiscreteAveragingAsianOption option = asian(call(103.0), {30, 90, 180}, 180);
        npv(option, ext::make_shared<TransformAsianEngine>(used, Inversion(), RiskLevel::Buckets));
        return option;
    };
    const Real vega = derivative(
        [&](Real move) {
            return report(process(3.0 + move, p->meanReversion(), p->jumps())).NPV();
        },
        0.05);

    std::int64_t disabled = 0;
    std::set<std::size_t> dispatched;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        BOOST_TEST_CONTEXT(hwy::TargetName(target)) {
            hwy::DisableTargets(disabled);
            CHECK_NEAR(papers::HomModel().fixedStrikeCall(), 0.1533630940, 1e-9);
            CHECK_NEAR(papers::HomModel().floatingStrikeCall(), 0.1526787218, 1e-9);
            CHECK_NEAR(report(p).vega(), vega, 1e-5);
            CHECK_NEAR(report(p).result<std::vector<Real>>("quoteVegas").at(0), vega, 1e-5);
            std::ostringstream log;
            BOOST_TEST(AccuracySurvey(1, 40, log).holds(), log.str());
            BOOST_TEST(dispatched.insert(hwy::GetChosenTarget().GetIndex()).second);
        }
        disabled |= target;
    }
    hwy::DisableTargets(0);
}

BOOST_AUTO_TEST_SUITE_END()
