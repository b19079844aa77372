#include <ql_ext/pricingengines/averageswapengine.hpp>
#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>

namespace QuantLibExt {

    using Curves = std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>>;

    ext::shared_ptr<LognormalBasketModel>
    detail::swapMarket(const Curves& curves,
                       Handle<YieldTermStructure> riskFreeCurve,
                       const FuturesDynamics& dynamics) {
        std::vector<LognormalCommodity> commodities;
        for (const auto& [name, curve] : curves)
            commodities.push_back({name, curve, {}, {}, dynamics});
        return ext::make_shared<LognormalBasketModel>(std::move(commodities),
                                                      std::move(riskFreeCurve),
                                                      Matrix(curves.size(), curves.size(), 1.0));
    }

    AverageSwapEngine::AverageSwapEngine(const Handle<ForwardPriceCurve>& forwardCurve,
                                         Handle<YieldTermStructure> riskFreeCurve,
                                         RiskLevel risk)
    : AverageSwapEngine(Curves{{"", forwardCurve}}, std::move(riskFreeCurve), risk) {}

    AverageSwapEngine::AverageSwapEngine(const Curves& forwardCurves,
                                         Handle<YieldTermStructure> riskFreeCurve,
                                         RiskLevel risk)
    : market_(
          detail::swapMarket(forwardCurves, std::move(riskFreeCurve), FuturesDynamics::normal())),
      risk_(risk) {
        registerWith(market_);
    }

    std::unique_ptr<PricingTask> AverageSwapEngine::makeTask(detail::Contract&& contract) const {
        QL_REQUIRE(contract.isSwap,
                   "this engine has no vols: it prices an AverageSwap, not an option");
        return std::make_unique<detail::LognormalTask>(std::move(contract), market_, nullptr,
                                                       risk_);
    }

}
