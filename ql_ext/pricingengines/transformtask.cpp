#include <ql_ext/pricingengines/transformtask.hpp>
#include <ql_ext/methods/transform/claims.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>

namespace QuantLibExt::detail {

    WeightedSum weightedSum(const Contract& contract, const SquareRootJumpProcess& process) {
        const Clock clock(linked(process.forwardCurve(), "forward curve"), contract.today,
                          "forward curve");
        WeightedSum sum;
        sum.constant = contract.known;
        sum.terms.reserve(contract.open.size());
        for (const AveragingFixing& fixing : contract.open) {
            WeightedSum::Term& term = sum.terms.emplace_back();
            term.time = clock(fixing.date);
            term.weight = fixing.weight;
            term.expiry =
                fixing.contractExpiry == fixing.date ? term.time : clock(fixing.contractExpiry);
        }
        if (contract.continuousWeight != 0.0)
            sum.continuous = {clock(contract.continuousStart), clock(contract.continuousEnd),
                              contract.continuousWeight};
        return normalized(std::move(sum));
    }

    TransformTask::TransformTask(const Contract& contract,
                                 ext::shared_ptr<SquareRootJumpProcess> process,
                                 const Inversion& inversion,
                                 RiskLevel risk)
    : process_(std::move(process)), inversion_(inversion), risk_(risk), claim_(contract.claim),
      floating_(contract.floating), finalPrice_(contract.knownFinalPrice),
      settlement_(process_->riskFreeCurve(), contract, risk),
      sum_(weightedSum(contract, *process_)),
      dynamics_(process_->dynamics(lastExpiry(sum_)), lastObservation(sum_), lastExpiry(sum_)) {
        if (floating_ && finalPrice_ == Null<Real>())
            finalPrice_ = dynamics_.forward(sum_.terms.back().time);
    }

    void TransformTask::solve(bool withGreeks) {
        const auto withRisk =
            risk_ == RiskLevel::Buckets ? SumTransform::Buckets : SumTransform::Greeks;
        SumTransform transform(dynamics_, sum_,
                               risk_ == RiskLevel::None ? SumTransform::Values : withRisk);
        Inverter inverter(transform, inversion_);
        const Inverse inverse = expectation(transform, inverter, claim_);
        value_ = inverse.value;
        error_ = inverse.error;
        nodes_ = inverse.nodes.size();
        mean_ = transform.shape().mean;
        negativeDrift_ = dynamics_.hasNegativeDrift();
        if (withGreeks) {
            const TransformGreeks greeks = transformGreeks(transform, claim_, inverse);
            const Real spot = dynamics_.forward(0.0);
            greeks_ = {greeks.level / spot, greeks.curvature / (spot * spot), greeks.volatility,
                       greeks.time, -meanSensitivity(claim_, inverse)};
        }
        if (risk_ == RiskLevel::Buckets)
            buckets_ = transformBuckets(transform, claim_, inverse);
        // An asset-or-nothing payoff's cash part is its strike.
        if (withGreeks && claim_.isAssetOrNothing)
            greeks_.strike += inverter({claim_.strike, claim_.side, 0.0, 1.0}, 1.0).value;
        done_ = true;
    }

    void TransformTask::report(OneAssetOption::results& results) const {
        QL_REQUIRE(done_, "the task has not run");
        settlement_.reportValue(results, value_, error_);
        auto& more = results.additionalResults;
        more["forwardAverage"] = floating_ ? finalPrice_ - mean_ : mean_;
        more["effectiveStrike"] = claim_.strike - sum_.constant;
        more["nodes"] = nodes_;
        more["negativeDrift"] = negativeDrift_;
        if (risk_ == RiskLevel::None)
            return;
        settlement_.reportGreeks(results, greeks_);
        if (risk_ != RiskLevel::Buckets)
            return;
        more["quoteDeltas"] = settlement_.scaled(process_->forwardCurve()->quoteSensitivities(
            buckets_.forward.times, buckets_.forward.weights));
        const ParameterRisk risk = parameterRisk();
        more["quoteVegas"] = risk.quoteVegas;
        more["speedSensitivity"] = risk.speed;
        more["intensitySensitivity"] = risk.intensity;
        more["jumpScaleSensitivity"] = risk.jumpScale;
    }

    TransformTask::ParameterRisk TransformTask::parameterRisk() const {
        const Real scale = settlement_.scale();
        return {settlement_.scaled(process_->volatility()->quoteSensitivities(
                    buckets_.volatility.times, buckets_.volatility.weights)),
                scale * buckets_.speed, scale * buckets_.intensity, scale * buckets_.jumpScale};
    }

}
