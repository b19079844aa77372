#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>
#include <ql_ext/pricingengines/contract/barrierclaims.hpp>

#include <ql/processes/blackscholesprocess.hpp>
#include <algorithm>
#include <set>

namespace QuantLibExt::detail {

    LognormalTask::LognormalTask(Contract contract,
                                 ext::shared_ptr<LognormalBasketModel> model,
                                 std::shared_ptr<const SumMethod> method,
                                 RiskLevel risk,
                                 Size barrierSamples,
                                 BigNatural seed)
    : contract_(std::move(contract)), model_(std::move(model)), method_(std::move(method)),
      risk_(risk), settlement_(model_->riskFreeCurve(), contract_),
      terms_(contract_, *model_, *method_, risk == RiskLevel::Buckets),
      quoted_(terms_, *model_, contract_.today, risk != RiskLevel::None), rule_(terms_) {
        decideBarrier();
        QL_REQUIRE(!contract_.dailyBarrier || barrierSamples > 0, needsSimulation);
        checkAbilities();
        if (!terms_.currencyFixings.empty())
            drift_.emplace(terms_, rule_, quoted_, risk != RiskLevel::None);
        smiles_.resize(contract_.claims.size());
        for (Size k = 0; k < smiles_.size(); ++k) {
            const Claim& claim = contract_.claims[k];
            if (contract_.isSwap || LognormalClaims::isDecided(terms_, claim))
                continue;
            smiles_[k].emplace(terms_, rule_, quoted_, claim.strike,
                               (risk == RiskLevel::None ? 0 : 1) + (claim.isVanilla() ? 0 : 1));
            // Moments, as QuantLib matches them, take any variances of one spot.
            if (method_->abilities().signedAmounts || terms_.used.size() > 1)
                smiles_[k]->requireRisingVariance();
        }
        if (risk != RiskLevel::None) {
            settlement_.measureTimeBy(*terms_.clock, model_->riskFreeCurve());
            terms_.chooseDirections(contract_, terms_.additive);
        }
        if (contract_.dailyBarrier)
            barrier_ =
                std::make_unique<LognormalBarrier>(contract_, *model_, terms_, rule_, quoted_,
                                                   BarrierSampling{barrierSamples, seed, risk});
    }

    // Prices that are open but not random, as today's is, may touch a barrier too.
    void LognormalTask::decideBarrier() {
        for (Size i = 0; i < terms_.firstRandom; ++i) {
            const LognormalTerms::Term& term = terms_.terms[i];
            if (!term.isShift)
                contract_.observe(term.priceAt(terms_.forwards), term.date);
        }
        if (terms_.intrinsic)
            contract_.closeBarrier();
    }

    void LognormalTask::checkAbilities() const {
        if (terms_.intrinsic || contract_.isSwap)
            return;
        const SumMethod::Abilities able = method_->abilities();
        const auto isShort = [](const LognormalTerms::Term& term) { return term.weight < 0.0; };
        QL_REQUIRE(able.signedAmounts || terms_.additive ||
                       std::none_of(terms_.terms.begin() + std::ptrdiff_t(terms_.firstRandom),
                                    terms_.terms.end(), isShort),
                   "moments cannot be matched for "
                       << (contract_.floating ? "an average strike" : "a spread")
                       << ", which can be negative: use the quadrature engine");
    }

    void LognormalTask::compute() {
        LognormalClaims claims(terms_, quoted_, drift_, *method_, contract_, risk_, result_);
        for (Size k = 0; k < smiles_.size(); ++k) {
            if (smiles_[k])
                claims.add(contract_.claims[k], *smiles_[k]);
            else if (contract_.isSwap)
                claims.addLinear(contract_.claims[k]);
            else
                claims.addDecided(contract_.claims[k]);
        }
        if (drift_ && risk_ != RiskLevel::None)
            claims.addDriftRisk();
        if (barrier_)
            barrier_->apply(claims, result_);
    }

    // The strike at which a smile is read is linear in the payoff's.
    std::vector<Real> LognormalTask::kinks() const {
        std::vector<Real> result;
        if (quoted_.parts.empty())
            return result;
        const ShortVector atZero = rule_.strikes(terms_.forwards, 0.0),
                          atOne = rule_.strikes(terms_.forwards, 1.0);
        std::set<std::pair<Size, Size>> seen;
        for (const QuotedVols::Part& part : quoted_.parts) {
            const Size group = rule_.groupOf(quoted_.levelOf(part));
            const Real slope = atOne[group] - atZero[group];
            if (std::isnormal(slope) && seen.emplace(group, part.smile).second)
                for (const Real knot : quoted_.kinks(part, risk_ != RiskLevel::None))
                    result.push_back((knot - atZero[group]) / slope);
        }
        return result;
    }

    Findings LognormalTask::collect() const {
        Risk risk = startRisk(result_.value + contract_.certain, result_.error, risk_);
        Real overnight = result_.overnight;
        if (risk_ != RiskLevel::None) {
            overnight += terms_.setGreeks(risk, result_.byForward, result_.gammas);
            risk.vega = result_.vega;
            risk.theta = result_.byTime;
            risk.strikeSensitivity = result_.byStrike;
        }
        if (risk_ == RiskLevel::Buckets) {
            risk.unavailable.set(Risk::PriceAtFixedVol);
            terms_.addQuoteEntries(risk, Risk::Price, result_.byForward);
            if (contract_.wantsAllEntries) {
                addCorrelations(risk);
                addShapes(risk);
            }
            addVegas(risk);
            terms_.addContractEntries(risk, Risk::ContractPrice, result_.byForward);
        }
        Findings findings = settlement_.settle(std::move(risk), overnight);
        findings.allowedError = std::fabs(settlement_.scale()) * result_.allowedError;
        findings.forwardAverage = contract_.forwardAverage(terms_.mean(), terms_.lastForward);
        findings.effectiveStrike = contract_.strike - contract_.known;
        return findings;
    }

}
