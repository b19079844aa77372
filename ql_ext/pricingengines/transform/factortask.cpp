#include <ql_ext/pricingengines/transform/factortask.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // L is smooth on a fixed mesh, so a difference at the same nodes keeps six digits.
        std::pair<Real, Real> byJumpShape(const SumTransform& factor, const PayoffValue& payoff) {
            const auto* size =
                dynamic_cast<const DoubleExponentialJumpSize*>(factor.dynamics().jumpSize.get());
            if (size == nullptr || factor.dynamics().skew != 0.0)
                return {};
            SampledDynamics dynamics = factor.dynamics();
            std::vector<TransformSample> nodes = payoff.nodes;
            const auto effectOf = [&](Real probability, Real upMean) {
                dynamics.jumpSize = ext::make_shared<DoubleExponentialJumpSize>(probability, upMean,
                                                                                size->downMean());
                dynamics.jumpMean = dynamics.jumpSize->mean();
                SumTransform(dynamics, factor.sum(), factor)
                    .evaluate(nodes.data(), nodes.size(), LogTransform::Node);
                Real sum = 0.0;
                for (Size k = 0; k < nodes.size(); ++k)
                    sum += (payoff.terms[k] * nodes[k].value).real();
                return sum;
            };
            constexpr Real step = 1e-6;
            const Real up = size->upProbability(), towardsAHalf = up > 0.5 ? -step : step,
                       centre = effectOf(up, size->upMean());
            return {(effectOf(up, size->upMean() * (1.0 + step)) - centre) / step,
                    (effectOf(up + towardsAHalf, size->upMean()) - centre) / towardsAHalf};
        }

    }

    FactorTask::FactorTask(Contract contract,
                           ext::shared_ptr<FactorFuturesModel> model,
                           const Inversion& inversion,
                           RiskLevel risk)
    : contract_(std::move(contract)), model_(std::move(model)), inversion_(inversion), risk_(risk),
      settlement_(model_->riskFreeCurve(), contract_), terms_(contract_, *model_) {
        if (risk != RiskLevel::None)
            settlement_.measureTimeBy(terms_.times.clock, model_->riskFreeCurve());
        if (risk == RiskLevel::Buckets)
            anchors_ = Anchor::allOf(terms_, *model_, contract_.today);
    }

    void FactorTask::compute() {
        const auto withRisk =
            risk_ == RiskLevel::Buckets ? PriceTransform::Buckets : PriceTransform::Greeks;
        FactorTransform transform(terms_.sum,
                                  risk_ == RiskLevel::None ? PriceTransform::Values : withRisk);
        Inverter inverter(transform, inversion_);
        const PayoffValue payoff =
            expectation(transform, inverter, contract_.claims, risk_ != RiskLevel::None);
        unit_ = transform.unit();
        nodes_ = payoff.nodes.size();
        unitRisk_ = greeks(payoff);
        if (risk_ != RiskLevel::Buckets)
            return;

        byMean_ = payoff.byMean();
        buckets_.clear();
        byJumpShape_.clear();
        for (Size k = 0; k < terms_.places.size(); ++k) {
            buckets_.push_back(transformBuckets(transform.factor(k), payoff));
            byJumpShape_.push_back(byJumpShape(transform.factor(k), payoff));
        }
        if (!contract_.floating) {
            const Inverse below = Inverter(transform, 1e-6)({0.0, -1.0, 0.0, 1.0}, 1.0);
            if (below.error <= 1e-6)
                negativeChance_ = std::clamp(below.value, 0.0, 1.0);
        }
        for (Anchor& anchor : anchors_)
            anchor.compute();
    }

    // The forwards only move the mean.
    Risk FactorTask::greeks(const PayoffValue& payoff) const {
        Risk risk = startRisk(payoff.value + contract_.certain, payoff.error, risk_);
        if (risk_ == RiskLevel::None)
            return risk;
        std::vector<Real> weights(model_->names().size(), 0.0), deltas, gammas;
        for (const FixingTimes::Price& price : terms_.times.prices)
            weights[price.commodity] += price.weight;
        const Real byMean = payoff.byMean(), byMeanTwice = payoff.byMeanTwice();
        for (const Real weight : weights) {
            deltas.push_back(weight * byMean);
            gammas.push_back(weight * weight * byMeanTwice);
        }
        setParallelGreeks(risk, model_->names(), terms_.times.used.front(), deltas, gammas);
        risk.delta = risk.parallelDelta;
        risk.gamma = risk.parallelGamma;
        risk.strikeSensitivity = payoff.byStrike;
        for (Size k = 0; k < payoff.terms.size(); ++k) {
            *risk.vega +=
                (payoff.terms[k] * payoff.nodes[k].extras[kernel::VolatilityShift]).real();
            *risk.theta -=
                (payoff.terms[k] * payoff.nodes[k].extras[kernel::InitialExponent]).real();
        }
        return risk;
    }

    Findings FactorTask::collect() const {
        Risk risk = unitRisk_;
        if (risk_ == RiskLevel::Buckets)
            addEntries(risk);
        const FixingTimes& times = terms_.times;
        Findings findings = settlement_.settle(std::move(risk));
        findings.allowedError = std::fabs(settlement_.scale()) * inversion_.tolerance() * unit_;
        findings.forwardAverage = contract_.forwardAverage(
            terms_.sum.mean,
            times.fixings.empty() ? 0.0 : times.prices[times.fixings.back().price].forward);
        findings.effectiveStrike = contract_.strike - contract_.known;
        findings.nodes = nodes_;
        findings.negativeProbability = negativeChance_;
        return findings;
    }

}
