#include "papermodels.hpp"
#include "support/fixture.hpp"
#include <thread>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    void onFourThreads(const std::function<void(Size)>& work) {
        std::vector<std::thread> threads;
        threads.reserve(4);
        for (Size i = 0; i < 4; ++i)
            threads.emplace_back(work, i);
        for (std::thread& thread : threads)
            thread.join();
    }

}

BOOST_FIXTURE_TEST_SUITE(threads, Fixture)

BOOST_AUTO_TEST_CASE(oneDistributionServesManyThreads) {
    const AverageDistribution shared(papers::HomModel().dynamics(), papers::average(52));
    const auto figures = [&shared] {
        return std::vector<Real>{shared.expectation(*call(1.0)).value,
                                 shared.expectations(Option::Put, {0.8, 1.3})[1].value,
                                 shared.quantile(0.9), shared.moments().skewness};
    };
    std::array<std::vector<Real>, 4> results;
    onFourThreads([&](Size i) { results[i] = figures(); });
    for (const std::vector<Real>& result : results)
        BOOST_TEST(result == figures());
    CHECK_NEAR(std::exp(-0.04) * results[0][0], 0.1533630940, 1e-9);
}

BOOST_AUTO_TEST_CASE(tasksRunAnywhereAndGiveWhatTheInstrumentDoes) {
    const Process p = process(3.0, MeanReversion::proportional(1.0), exponentialJumps(3.0, 5.0));
    const Handle<BlackVolTermStructure> vols(ext::make_shared<FuturesVolatilitySurface>(
        today, std::vector<FuturesVolatilitySurface::Smile>{{today + 400, {0.6}}}, dayCounter));
    const auto model = ext::make_shared<LognormalFuturesModel>(
        p->forwardCurve(), p->riskFreeCurve(), vols, SamuelsonShape(0.5, 2.0),
        ext::make_shared<SechCorrelation>(0.9));
    const std::vector<ext::shared_ptr<AverageOptionEngine>> engines = {
        ext::make_shared<TransformAverageOptionEngine>(p, Inversion(), RiskLevel::Buckets),
        ext::make_shared<QuadratureAverageOptionEngine>(model),
        ext::make_shared<MomentMatchingAverageOptionEngine>(model, 4),
        ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model, 1024)};
    AveragePriceOption option(call(102.0), fixings({60, 120, 180, 240}), today + 240);
    for (const auto& engine : engines) {
        std::array<std::unique_ptr<PricingTask>, 4> tasks = {
            engine->task(option), engine->task(option), engine->task(option), engine->task(option)};
        OneAssetOption::results results;
        CHECK_ERROR(tasks[0]->report(results), "has not run");
        onFourThreads([&](Size i) { tasks[i]->run(); });
        for (const auto& task : tasks) {
            task->report(results);
            BOOST_TEST(results.value == npv(option, engine));
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
