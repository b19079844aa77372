#include <ql_ext/pricingengines/quadratureasianengine.hpp>
#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    using detail::contract;
    using detail::Strike;

    namespace {

        void price(detail::Contract terms,
                   const detail::SpotQuadrature& quadrature,
                   OneAssetOption::results& results,
                   bool withMoments = false) {
            detail::LognormalTask task(std::move(terms), quadrature.model, quadrature.method,
                                       RiskLevel::Greeks);
            task.run();
            task.report(results);
            if (withMoments)
                task.reportMoments(results);
        }

    }

    detail::SpotQuadrature::SpotQuadrature(
        const ext::shared_ptr<GeneralizedBlackScholesProcess>& process, Real tolerance)
    : model(ext::make_shared<LognormalBasketModel>(process)),
      method(quadratureMethod(fractionalTolerance(tolerance))) {}

    detail::DiscreteQuadratureEngine::DiscreteQuadratureEngine(
        const ext::shared_ptr<GeneralizedBlackScholesProcess>& process, Real tolerance)
    : quadrature_(process, tolerance) {
        registerWith(quadrature_.model);
    }

    detail::ContinuousQuadratureEngine::ContinuousQuadratureEngine(
        const ext::shared_ptr<GeneralizedBlackScholesProcess>& process,
        AveragingStart start,
        Real tolerance)
    : quadrature_(process, tolerance), start_(std::move(start)) {
        registerWith(quadrature_.model);
        registerWith(start_.averageSoFar);
    }

    void QuadratureAsianEngine::calculate() const {
        price(contract(arguments_, Strike::Fixed), quadrature_, results_, true);
    }

    void QuadratureAsianStrikeEngine::calculate() const {
        price(contract(arguments_, Strike::Floating), quadrature_, results_);
    }

    void QuadratureContinuousAsianEngine::calculate() const {
        price(contract(arguments_, Strike::Fixed, start_), quadrature_, results_);
    }

    void QuadratureContinuousAsianStrikeEngine::calculate() const {
        price(contract(arguments_, Strike::Floating, start_), quadrature_, results_);
    }

}
