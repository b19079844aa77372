#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/futurestask.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    using detail::FuturesMethod;
    using detail::FuturesTask;

    detail::FuturesEngine::FuturesEngine(ext::shared_ptr<LognormalFuturesModel> model)
    : model_(std::move(model)) {
        QL_REQUIRE(model_, "the model is a null pointer");
        registerWith(model_);
    }

    MomentMatchingAverageOptionEngine::MomentMatchingAverageOptionEngine(
        ext::shared_ptr<LognormalFuturesModel> model, Size moments, RiskLevel risk)
    : FuturesEngine(std::move(model)), moments_(moments), risk_(risk) {
        QL_REQUIRE(moments == 2 || moments == 4,
                   "the number of moments (" << moments << ") must be 2 or 4");
    }

    std::unique_ptr<PricingTask>
    MomentMatchingAverageOptionEngine::makeTask(const detail::Contract& contract) const {
        return std::make_unique<FuturesTask>(
            contract, model_,
            FuturesMethod{moments_ == 2 ? FuturesMethod::TwoMoments : FuturesMethod::FourMoments,
                          risk_});
    }

    QuadratureAverageOptionEngine::QuadratureAverageOptionEngine(
        ext::shared_ptr<LognormalFuturesModel> model, Real tolerance, RiskLevel risk)
    : FuturesEngine(std::move(model)), tolerance_(detail::positive("the tolerance", tolerance)),
      risk_(risk) {}

    std::unique_ptr<PricingTask>
    QuadratureAverageOptionEngine::makeTask(const detail::Contract& contract) const {
        return std::make_unique<FuturesTask>(
            contract, model_, FuturesMethod{FuturesMethod::Quadrature, risk_, tolerance_});
    }

    QuasiMonteCarloAverageOptionEngine::QuasiMonteCarloAverageOptionEngine(
        ext::shared_ptr<LognormalFuturesModel> model, Size samples, BigNatural seed)
    : FuturesEngine(std::move(model)), samples_(samples), seed_(seed) {
        QL_REQUIRE(samples >= 16 && samples <= 4000000000ULL,
                   "the number of samples (" << samples << ") must be from 16 to 4e9");
    }

    std::unique_ptr<PricingTask>
    QuasiMonteCarloAverageOptionEngine::makeTask(const detail::Contract& contract) const {
        return std::make_unique<FuturesTask>(
            contract, model_,
            FuturesMethod{FuturesMethod::Simulation, RiskLevel::None, 0.0, samples_, seed_});
    }

}
