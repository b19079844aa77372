#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>

namespace QuantLibExt {

    std::unique_ptr<PricingTask> AverageOptionEngine::task(const AverageOption& option) const {
        return makeTask(detail::contract(option));
    }

    void AverageOptionEngine::calculate() const {
        const std::unique_ptr<PricingTask> work = makeTask(detail::contract(arguments_));
        work->run();
        work->report(results_);
    }

}
