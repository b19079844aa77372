#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>

#include <ql/processes/blackscholesprocess.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    LognormalTask::LognormalTask(Contract contract,
                                 ext::shared_ptr<LognormalBasketModel> model,
                                 std::shared_ptr<const SumMethod> method,
                                 RiskLevel risk)
    : contract_(std::move(contract)), model_(std::move(model)), method_(std::move(method)),
      risk_(risk), settlement_(model_->riskFreeCurve(), contract_),
      terms_(contract_, *model_, method_.get(), risk == RiskLevel::Buckets), rule_(terms_) {
        decideBarrier();
        checkAbilities();
        smiles_.resize(contract_.claims.size());
        for (Size k = 0; k < smiles_.size(); ++k) {
            const Claim& claim = contract_.claims[k];
            if (!contract_.dailyBarrier && LognormalClaims::isDecided(terms_, claim))
                continue;
            smiles_[k].emplace(terms_, rule_, *model_, contract_.today, claim.strike,
                               (risk == RiskLevel::None ? 0 : 1) + (claim.isVanilla() ? 0 : 1));
            // Moments, as QuantLib matches them, take any variances of one spot.
            if (method_->abilities().signedAmounts || terms_.used.size() > 1)
                smiles_[k]->requireRisingVariance();
        }
        if (risk != RiskLevel::None) {
            settlement_.measureTimeBy(*terms_.clock, model_->riskFreeCurve());
            chooseDirections();
        }
    }

    // Prices that are open but not random, as today's is, may touch a barrier too.
    void LognormalTask::decideBarrier() {
        for (Size i = 0; i < terms_.firstRandom; ++i) {
            const LognormalTerms::Term& term = terms_.terms[i];
            if (!term.isShift)
                contract_.observe(
                    terms_.forwards[term.price] *
                    (term.exchangeRate == none ? 1.0 : terms_.forwards[term.exchangeRate]));
        }
        if (terms_.intrinsic)
            contract_.closeBarrier();
    }

    void LognormalTask::checkAbilities() const {
        if (terms_.intrinsic)
            return;
        const SumMethod::Abilities able = method_->abilities();
        QL_REQUIRE(able.barrier || !contract_.dailyBarrier,
                   "a barrier on the daily price needs QuasiMonteCarloAverageOptionEngine");
        const auto isShort = [](const LognormalTerms::Term& term) { return term.weight < 0.0; };
        QL_REQUIRE(able.signedAmounts || terms_.additive ||
                       std::none_of(terms_.terms.begin() + std::ptrdiff_t(terms_.firstRandom),
                                    terms_.terms.end(), isShort),
                   "moments cannot be matched for "
                       << (contract_.floating ? "an average strike" : "a spread")
                       << ", which can be negative: use the quadrature engine");
    }

    void LognormalTask::chooseDirections() {
        const Size lead = terms_.used.front();
        const LognormalCommodity& commodity = model_->commodities()[lead];
        const PriceReader& reader = *terms_.readers[lead];
        // The spot moves every forward by as much or, with its shift, in proportion.
        const Real base = terms_.additive || terms_.prices.empty() ?
                              1.0 :
                              reader.spot() + commodity.dynamics.shift();
        hasSpot_ = base > 0.0;
        const bool hasFutures =
            model_->commodities().size() > 1 ||
            contract_.hasFutures(commodity.spot ? nullptr :
                                                  commodity.forwardCurve.currentLink().get());
        directions_.assign(1 + (hasFutures ? terms_.used.size() : 0),
                           ShortVector(terms_.prices.size(), 0.0));
        for (Size p = 0; p < terms_.prices.size(); ++p) {
            const LognormalTerms::Price& price = terms_.prices[p];
            if (price.commodity == lead && hasSpot_)
                directions_[0][p] =
                    terms_.additive ? 1.0 : (terms_.forwards[p] + price.shift) / base;
            for (Size k = 1; k < directions_.size(); ++k)
                directions_[k][p] = price.commodity == terms_.used[k - 1] ? 1.0 : 0.0;
        }
        holdsSpot_ = model_->commodities().size() == 1 && commodity.spot &&
                     commodity.spot->riskFreeRate() == model_->riskFreeCurve();
        if (holdsSpot_)
            dailyCarry_ = reader.dailyCarry();
    }

    void LognormalTask::run() {
        LognormalClaims claims(terms_, method_.get(), contract_.shareOfTolerance, risk_,
                               directions_, result_);
        for (Size k = 0; k < smiles_.size(); ++k) {
            if (smiles_[k])
                claims.add(contract_.claims[k], *smiles_[k], contract_.dailyBarrier);
            else
                claims.addDecided(contract_.claims[k], contract_.isSwap);
        }
        done_ = true;
    }

    UnitGreeks LognormalTask::greeks() const {
        UnitGreeks greeks;
        greeks.delta = hasSpot_ ? dot(result_.byForward, directions_[0]) : notANumber;
        greeks.gamma = hasSpot_ ? result_.gammas[0] : notANumber;
        greeks.vega = std::accumulate(result_.byVol.begin(), result_.byVol.end(), 0.0);
        greeks.theta = result_.byTime;
        greeks.overnight = result_.overnight;
        greeks.strike = result_.byStrike;
        greeks.lead = terms_.used.front();
        greeks.parallelDeltas.assign(directions_.size() > 1 ? terms_.readers.size() : 0, 0.0);
        greeks.parallelGammas = greeks.parallelDeltas;
        for (Size k = 1; k < directions_.size(); ++k) {
            greeks.parallelDeltas[terms_.used[k - 1]] = dot(result_.byForward, directions_[k]);
            greeks.parallelGammas[terms_.used[k - 1]] = result_.gammas[k];
        }
        for (Size p = 0; holdsSpot_ && p < terms_.prices.size(); ++p)
            if (terms_.prices[p].delivery.time > 0.0)
                greeks.overnight -= dailyCarry_ * result_.byForward[p] * terms_.forwards[p];
        return greeks;
    }

    void LognormalTask::report(OneAssetOption::results& results) const {
        QL_REQUIRE(done_, "the task has not run");
        settlement_.reportValue(results, result_.value + contract_.certain, result_.error);
        ShortVector amounts;
        Real mean = terms_.amountsAt(terms_.forwards, amounts);
        mean += terms_.additive ? 0.0 : std::accumulate(amounts.begin(), amounts.end(), 0.0);
        results.additionalResults["forwardAverage"] =
            contract_.forwardAverage(mean, terms_.lastForward);
        results.additionalResults["effectiveStrike"] = contract_.strike - contract_.known;
        if (risk_ == RiskLevel::None)
            return;
        settlement_.reportGreeks(results, greeks());
        if (holdsSpot_) {
            results.dividendRho = 0.0;
            for (Size p = 0; p < terms_.prices.size(); ++p) {
                const Real byLog = settlement_.scale() * result_.byForward[p] * terms_.forwards[p];
                results.rho += byLog * terms_.prices[p].delivery.time;
                results.dividendRho -= byLog * terms_.prices[p].delivery.yieldTime;
            }
        }
        if (risk_ != RiskLevel::Buckets)
            return;
        reportDeltas(results);
        reportVegas(results);
        reportCorrelations(results);
    }

}
