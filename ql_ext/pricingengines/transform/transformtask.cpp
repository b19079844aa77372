#include <ql_ext/pricingengines/transform/transformtask.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/squarerootvolatilitycurve.hpp>

namespace QuantLibExt::detail {

    WeightedSum weightedSum(const Contract& contract, const SquareRootJumpProcess& process) {
        contract.requireLinear();
        if (contract.commodities.size() > 1)
            contract.placesIn({""});
        const ForwardPriceCurve& curve = linked(process.forwardCurve(), forwardName);
        const Clock clock(curve, contract.today);
        WeightedSum sum;
        sum.constant = contract.known;
        sum.terms.reserve(contract.open.size());
        for (const OpenFixing& fixing : contract.open) {
            const Time time = std::max(0.0, clock(fixing.date)),
                       expiry = fixing.contractExpiry == fixing.date ? time :
                                                                       clock(fixing.contractExpiry);
            sum.terms.push_back({time, fixing.weight, std::max(time, expiry)});
            // During a contract's last day, its price stays the one of the day's start.
            if (expiry < time)
                sum.constant += fixing.weight * (curve.price(fixing.contractExpiry, true) -
                                                 curve.price(fixing.date, true));
        }
        if (contract.continuousWeight != 0.0)
            sum.continuous = {clock(contract.continuousStart), clock(contract.continuousEnd),
                              contract.continuousWeight};
        return normalized(std::move(sum));
    }

    ProcessSum processSum(const Contract& contract, const SquareRootJumpProcess& process) {
        WeightedSum sum = weightedSum(contract, process);
        const SquareRootDynamics dynamics = process.dynamics(lastExpiry(sum));
        return {dynamics, std::move(sum)};
    }

    TransformTask::TransformTask(Contract contract,
                                 ext::shared_ptr<SquareRootJumpProcess> process,
                                 const Inversion& inversion,
                                 RiskLevel risk)
    : contract_(std::move(contract)), process_(std::move(process)), inversion_(inversion),
      risk_(risk), settlement_(process_->riskFreeCurve(), contract_),
      law_(processSum(contract_, *process_)),
      hasFutures_(contract_.hasFutures(process_->forwardCurve().currentLink().get())) {
        if (risk != RiskLevel::None)
            settlement_.measureTimeBy(
                Clock(*process_->forwardCurve().currentLink(), contract_.today),
                process_->riskFreeCurve());
    }

    void TransformTask::solve(bool withGreeks) {
        const auto withRisk =
            risk_ == RiskLevel::Buckets ? SumTransform::Buckets : SumTransform::Greeks;
        SumTransform transform(law_.dynamics, law_.sum,
                               risk_ == RiskLevel::None ? SumTransform::Values : withRisk);
        const std::optional<GreeksFinder> findGreeks =
            withGreeks ? std::optional(GreeksFinder(transform, hasFutures_)) : std::nullopt;
        Inverter inverter(transform, inversion_);
        const PayoffValue payoff = expectation(transform, inverter, contract_.claims, withGreeks);
        value_ = payoff.value + contract_.certain;
        error_ = payoff.error;
        nodes_ = payoff.nodes.size();
        mean_ = transform.shape().mean;
        unit_ = transform.unit();
        if (findGreeks) {
            greeks_ = (*findGreeks)(payoff);
            byStrike_ = payoff.byStrike;
        }
        if (risk_ == RiskLevel::Buckets)
            buckets_ = transformBuckets(transform, payoff);
    }

    Findings TransformTask::collect() const {
        Risk risk = startRisk(value_, error_, risk_);
        if (risk_ != RiskLevel::None) {
            risk.delta = greeks_.level / unit_;
            risk.gamma = greeks_.curvature / (unit_ * unit_);
            risk.vega = greeks_.volatility;
            risk.theta = greeks_.time;
            risk.strikeSensitivity = byStrike_;
            if (hasFutures_) {
                risk.parallelDelta = greeks_.parallel;
                risk.parallelGamma = greeks_.parallelCurvature;
            }
        }
        if (risk_ == RiskLevel::Buckets) {
            risk.unavailable.set(Risk::ContractPrice)
                .set(Risk::ContractVolatility)
                .set(Risk::PriceAtFixedVol);
            addDeltas(risk);
            addParameters(risk);
        }
        const bool hasFinalPrice = contract_.floating && !law_.sum.terms.empty();
        Findings findings = settlement_.settle(std::move(risk));
        findings.allowedError = std::fabs(settlement_.scale()) * inversion_.tolerance() * unit_;
        findings.forwardAverage = contract_.forwardAverage(
            mean_, hasFinalPrice ? law_.dynamics.forward(law_.sum.terms.back().expiry) : 0.0);
        findings.effectiveStrike = contract_.strike - contract_.known;
        findings.nodes = nodes_;
        findings.negativeDrift = law_.dynamics.hasNegativeDrift();
        return findings;
    }

    // A vol that is scaled by the root of this curve's spot moves with its quotes too.
    void TransformTask::addDeltas(Risk& risk) const {
        const ForwardPriceCurve& curve = linked(process_->forwardCurve(), forwardName);
        PointWeights byPrice = buckets_.forward;
        const auto* scaled = dynamic_cast<const SquareRootVolatilityCurve*>(
            process_->volatility().currentLink().get());
        if (scaled != nullptr && scaled->forwardCurve().currentLink().get() == &curve) {
            Real byLogVol = 0.0;
            for (Size i = 0; i < buckets_.volatility.times.size(); ++i)
                byLogVol += buckets_.volatility.weights[i] *
                            scaled->value(buckets_.volatility.times[i], true);
            byPrice.times.push_back(0.0);
            byPrice.weights.push_back(0.5 * byLogVol / curve.price(0.0, true));
        }
        addQuoteEntries(risk, {Risk::Price}, curve, std::move(byPrice.times), byPrice.weights);
    }

    void TransformTask::addParameters(Risk& risk) const {
        addQuoteEntries(risk, {Risk::Volatility},
                        linked(process_->volatility(), "volatility curve"),
                        buckets_.volatility.times, buckets_.volatility.weights);
        risk.entries.push_back({Risk::Speed, buckets_.speed});
        risk.entries.push_back({Risk::JumpIntensity, buckets_.intensity});
        risk.entries.push_back({Risk::JumpScale, buckets_.jumpScale});
    }

    Risk TransformTask::parameterRisk() const {
        Risk risk;
        addParameters(risk);
        return settlement_.scale() * std::move(risk);
    }

}
