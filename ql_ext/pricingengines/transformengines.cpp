#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/pricingengines/transformtask.hpp>

namespace QuantLibExt {

    using detail::contract;
    using detail::Strike;

    namespace {

        void price(detail::TransformTask task, OneAssetOption::results& results) {
            task.run();
            task.report(results);
        }

    }

    detail::ContinuousTransformEngine::ContinuousTransformEngine(
        ext::shared_ptr<SquareRootJumpProcess> process,
        AveragingStart start,
        const Inversion& inversion,
        RiskLevel risk)
    : TransformEngine(std::move(process), inversion, risk), start_(std::move(start)) {
        registerWith(start_.averageSoFar);
    }

    void TransformAsianEngine::calculate() const {
        price({contract(arguments_, Strike::Fixed), process_, inversion_, risk_}, results_);
    }

    void TransformAsianStrikeEngine::calculate() const {
        price({contract(arguments_, Strike::Floating), process_, inversion_, risk_}, results_);
    }

    void TransformContinuousAsianEngine::calculate() const {
        price({contract(arguments_, Strike::Fixed, start_), process_, inversion_, risk_}, results_);
    }

    void TransformContinuousAsianStrikeEngine::calculate() const {
        price({contract(arguments_, Strike::Floating, start_), process_, inversion_, risk_},
              results_);
    }

    TransformVanillaEngine::TransformVanillaEngine(ext::shared_ptr<SquareRootJumpProcess> process,
                                                   const Date& contractExpiry,
                                                   const Inversion& inversion,
                                                   RiskLevel risk)
    : TransformEngine(std::move(process), inversion, risk), contractExpiry_(contractExpiry) {}

    void TransformVanillaEngine::calculate() const {
        price({contract(arguments_, contractExpiry_), process_, inversion_, risk_}, results_);
    }

    std::unique_ptr<PricingTask>
    TransformAverageOptionEngine::makeTask(const detail::Contract& terms) const {
        return std::make_unique<detail::TransformTask>(terms, process_, inversion_, risk_);
    }

    AverageDistribution
    TransformAverageOptionEngine::distribution(const detail::Contract& terms) const {
        WeightedSum sum = detail::weightedSum(terms, *process_);
        const SquareRootDynamics dynamics = process_->dynamics(detail::lastExpiry(sum));
        return {dynamics, std::move(sum), inversion_};
    }

    AverageDistribution
    TransformAverageOptionEngine::distribution(const AverageOption& option) const {
        return distribution(contract(option));
    }

    std::vector<Real>
    TransformAverageOptionEngine::strikeLadder(const AverageOption& option,
                                               const std::vector<Real>& strikes) const {
        if (option.isExpired())
            return std::vector<Real>(strikes.size()); // NOLINT(modernize-return-braced-init-list)
        const detail::Contract terms = contract(option);
        QL_REQUIRE(terms.claim.isVanilla(), "a strike ladder needs a plain vanilla payoff");
        std::vector<Real> values;
        values.reserve(strikes.size());
        for (const auto& estimate : distribution(terms).expectations(
                 terms.claim.side > 0.0 ? Option::Call : Option::Put, strikes))
            values.push_back(estimate.value);
        return detail::Settlement(process_->riskFreeCurve(), terms, RiskLevel::None)
            .scaled(std::move(values));
    }

}
