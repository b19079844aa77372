#include <ql_ext/pricingengines/averageswapengine.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/pricingengines/contract/swaptask.hpp>
#include <ql/settings.hpp>

namespace QuantLibExt {

    using Curves = std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>>;

    AverageSwapEngine::AverageSwapEngine(const Handle<ForwardPriceCurve>& forwardCurve,
                                         Handle<YieldTermStructure> riskFreeCurve,
                                         RiskLevel risk)
    : AverageSwapEngine(Curves{{"", forwardCurve}}, std::move(riskFreeCurve), risk) {}

    AverageSwapEngine::AverageSwapEngine(const Curves& forwardCurves,
                                         Handle<YieldTermStructure> riskFreeCurve,
                                         RiskLevel risk)
    : curves_(forwardCurves), riskFree_(std::move(riskFreeCurve)), risk_(risk) {
        std::vector<std::string> names;
        for (const auto& [name, curve] : curves_) {
            names.push_back(name);
            registerWith(curve);
        }
        detail::checkNames(names);
        registerWith(riskFree_);
        registerWith(Settings::instance().evaluationDate());
    }

    std::unique_ptr<detail::Task> AverageSwapEngine::makeTask(detail::Contract&& contract) const {
        QL_REQUIRE(contract.isSwap,
                   "this engine has no vols: it prices an AverageSwap, not an option");
        std::vector<detail::Underlying> underlyings;
        underlyings.reserve(curves_.size());
        for (const auto& [name, curve] : curves_)
            underlyings.push_back({name, curve, FuturesDynamics::normal()});
        return std::make_unique<detail::SwapTask>(contract, std::move(underlyings), riskFree_,
                                                  risk_);
    }

}
