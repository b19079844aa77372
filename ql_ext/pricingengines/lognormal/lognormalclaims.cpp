#include <ql_ext/pricingengines/lognormal/lognormalclaims.hpp>
#include <ql_ext/pricingengines/contract/barrierclaims.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // In standard deviations. The width of a digital's spread leaves an error of 1e-8, and a
        // step of the prices one of 1e-6 in a gamma, both well above what rounding does to them.
        constexpr Real halfSpread = 3e-4, gammaStep = 3e-3;

        Real grossOf(const ShortVector& amounts) {
            return std::accumulate(amounts.begin(), amounts.end(), 0.0,
                                   [](Real sum, Real x) { return sum + std::fabs(x); });
        }

    }

    LognormalClaims::LognormalClaims(const LognormalTerms& terms,
                                     const SumMethod* method,
                                     Real shareOfTolerance,
                                     RiskLevel risk,
                                     const ShortList<ShortVector>& directions,
                                     LognormalRisk& result)
    : terms_(terms), method_(method), shareOfTolerance_(shareOfTolerance), risk_(risk),
      directions_(directions), result_(result) {
        result = {};
        if (risk == RiskLevel::None)
            return;
        result.byForward.assign(terms.prices.size(), 0.0);
        result.byVol.assign(terms.levels.size(), 0.0);
        result.gammas.assign(directions.size(), 0.0);
        if (risk == RiskLevel::Buckets && !terms.expiryCorrelations.empty())
            result.byCorrelation =
                Matrix(terms.table.drivers.size(), terms.table.drivers.size(), 0.0);
    }

    bool LognormalClaims::isDecided(const LognormalTerms& terms, const Claim& claim) {
        if (terms.intrinsic || terms.additive)
            return terms.intrinsic;
        ShortVector amounts;
        const Real gap = claim.strike - terms.amountsAt(terms.forwards, amounts);
        return std::all_of(amounts.begin(), amounts.end(),
                           [gap](Real x) { return x * gap <= 0.0 && (gap != 0.0 || x > 0.0); });
    }

    void LognormalClaims::addDecided(const Claim& claim, bool isSwap) {
        ShortVector amounts;
        Real mean = terms_.amountsAt(terms_.forwards, amounts);
        mean += terms_.additive ? 0.0 : std::accumulate(amounts.begin(), amounts.end(), 0.0);
        if (!isSwap && claim.side * (mean - claim.strike) <= 0.0)
            return;
        result_.value += claim.parity(mean);
        if (risk_ == RiskLevel::None)
            return;
        const Real slope = claim.side * claim.slope;
        terms_.chain(terms_.forwards, ShortVector(amounts.size(), slope), slope, result_.byForward);
        result_.byStrike += claim.cashPerStrike - slope * claim.strikePerStrike;
    }

    LognormalClaims::Scenario LognormalClaims::scenario(const LocalSmiles& smiles,
                                                        const ShortVector& forwards,
                                                        Real strike,
                                                        Real weight) const {
        Scenario result = {{}, smiles.at(forwards, strike), strike, 0.0, weight};
        result.rest = terms_.amountsAt(forwards, result.sum.amounts);
        terms_.table.fill(result.reading.levels, result.sum);
        return result;
    }

    // The scale on which the value bends: the standard deviation, or less next to a lower bound.
    Real LognormalClaims::deviation(const Scenario& base) const {
        const ShortVector& amounts = base.sum.amounts;
        CovarianceProducts covariance(base.sum);
        const Real variance = covariance.form(CovarianceProducts::Plain, amounts);
        if (terms_.additive)
            return std::sqrt(std::max(0.0, variance));
        const Real gross = grossOf(amounts),
                   bound = std::fabs(base.sum.mean()) < gross * (1.0 - 1e-12) ?
                               gross :
                               std::fabs(base.strike - base.rest);
        return std::min(
            bound,
            std::sqrt(std::max(
                0.0, variance + 0.5 * covariance.form(CovarianceProducts::Squared, amounts))));
    }

    Real LognormalClaims::unit(const Claim& claim, const Scenario& base) const {
        return std::max(std::fabs(claim.slope) * grossOf(base.sum.amounts), std::fabs(claim.cash));
    }

    SumBarrier LognormalClaims::onFixings(const AverageBarrier& barrier) const {
        SumBarrier result = {{}, direction(barrier), knocksIn(barrier), barrier.rebate};
        for (Size i = terms_.firstRandom; i < terms_.terms.size(); ++i) {
            const LognormalTerms::Term& term = terms_.terms[i];
            QL_REQUIRE(
                !term.isShift,
                "a barrier on the daily price in another currency needs dynamics without a shift");
            const Real shift = terms_.prices[term.price].shift;
            const Real price =
                terms_.forwards[term.price] *
                (term.exchangeRate == none ? 1.0 : terms_.forwards[term.exchangeRate]);
            result.levels.push_back(
                terms_.additive ? barrier.level - price :
                                  std::log(std::max(0.0, barrier.level + shift) / (price + shift)));
        }
        return result;
    }

    void LognormalClaims::add(const Claim& claim,
                              const LocalSmiles& smiles,
                              const std::optional<AverageBarrier>& daily) {
        const bool withRisk = risk_ != RiskLevel::None,
                   isDigital = claim.cash != 0.0 || claim.cashPerStrike != 0.0;
        // Where the vols move with the prices, gamma is a difference of values on one grid.
        const bool differenced = withRisk && smiles.movesWithPrices();
        ShortList<Scenario> scenarios;
        scenarios.push_back(scenario(smiles, terms_.forwards, claim.strike, claim.slope));
        const Real scale = isDigital || differenced ? deviation(scenarios[0]) : 0.0,
                   gross = grossOf(scenarios[0].sum.amounts);
        if ((isDigital || differenced) && scale <= 1e-9 * gross && !daily) {
            addDecided(claim, false);
            return;
        }
        const Real h = halfSpread * std::max(scale, 1e-9 * gross);
        if (isDigital) {
            scenarios.clear();
            for (const Real sign : {-1.0, 1.0})
                scenarios.push_back(
                    scenario(smiles, terms_.forwards, claim.strike + sign * h,
                             0.5 * (claim.slope - sign * claim.side * claim.cash / h)));
        }

        const Size held = scenarios.size();
        ShortList<SumMove> moves;
        ShortVector steps;
        for (Size d = 0; withRisk && d < directions_.size(); ++d) {
            moves.push_back(terms_.move(directions_[d]));
            if (!differenced)
                continue;
            Real reach = std::fabs(moves[d].constant);
            for (Size i = 0; i < moves[d].amounts.size(); ++i)
                reach += std::fabs(moves[d].amounts[i] * scenarios[0].sum.amounts[i]);
            steps.push_back(gammaStep * scale / std::max(reach, terms_.additive ? gross : 1e-9));
            for (Size s = 0; s < 2 * held; ++s) {
                ShortVector forwards = terms_.forwards;
                addMultiple(forwards, s % 2 == 0 ? steps[d] : -steps[d], directions_[d]);
                scenarios.push_back(scenario(smiles, forwards, scenarios[s / 2].strike, 0.0));
            }
        }

        const std::optional<SumBarrier> barrier =
            daily ? std::optional(onFixings(*daily)) : std::nullopt;
        SumPortfolio portfolio = {
            {}, terms_.additive, unit(claim, scenarios[0]), barrier ? &*barrier : nullptr};
        if (portfolio.unit == 0.0)
            return;
        for (Size s = 0; s < scenarios.size(); ++s)
            portfolio.options.push_back({scenarios[s].sum, scenarios[s].strike - scenarios[s].rest,
                                         claim.side, scenarios[s].weight, withRisk && s < held,
                                         differenced ? nullptr : &moves});
        portfolio.unit *= shareOfTolerance_;
        result_.allowedError += method_->tolerance() * portfolio.unit;
        const SumValues values = method_->values(portfolio);
        addValue(claim, scenarios[0], values, daily.has_value());

        for (Size s = 0; withRisk && s < held; ++s) {
            const SumOptionValue& own = values.options[s];
            addRisk(claim, smiles, scenarios[s], own);
            if (isDigital)
                result_.byStrike +=
                    claim.cashPerStrike * own.value * claim.side * (s == 0 ? 0.5 : -0.5) / h;
            for (Size d = 0; d < directions_.size(); ++d) {
                const Size up = held + 2 * (d * held + s);
                result_.gammas[d] +=
                    scenarios[s].weight * (differenced ?
                                               (values.options[up].value +
                                                values.options[up + 1].value - 2.0 * own.value) /
                                                   (steps[d] * steps[d]) :
                                               own.curvatures[d]);
            }
        }
    }

    void LognormalClaims::addValue(const Claim& claim,
                                   const Scenario& base,
                                   const SumValues& values,
                                   bool hasBarrier) {
        Real value = values.total, error = values.error;
        if (terms_.discretisation > 0.0) {
            const Real scale = deviation(base);
            error +=
                terms_.discretisation * (std::fabs(claim.slope) * scale + std::fabs(claim.cash));
        }
        if (claim.isVanilla() && !hasBarrier) {
            const Real mean = base.rest + (terms_.additive ? 0.0 : base.sum.mean());
            value = std::max(value, method_->tolerance() > 0.0 ? claim(mean) : 0.0);
        } else if (claim.slope == 0.0 && !hasBarrier) {
            const Real chance = value / claim.cash, bounded = std::clamp(chance, 0.0, 1.0);
            QL_REQUIRE(
                std::fabs(bounded - chance) <=
                    1e-5 + (std::isfinite(error) ? 4.0 * error / std::fabs(claim.cash) : 0.0),
                "at the strike "
                    << claim.strike
                    << " the smile is so steep that its spreads give a digital the probability "
                    << chance << ": check the vols");
            value = bounded * claim.cash;
        }
        result_.value += value;
        result_.error += error + std::fabs(value - values.total);
    }

    void LognormalClaims::addRisk(const Claim& claim,
                                  const LocalSmiles& smiles,
                                  const Scenario& at,
                                  const SumOptionValue& value) {
        CovarianceTable::Derivatives by = terms_.table.chain(at.reading.levels, value.byCovariance,
                                                             !result_.byCorrelation.empty());
        ShortVector byForward(terms_.prices.size(), 0.0);
        terms_.chain(terms_.forwards, value.byAmount, -value.byStrike, byForward);
        const Real byStrike =
            value.byStrike + smiles.chain(at.reading, at.strike, by.byLevel, byForward);
        addMultiple(result_.byForward, at.weight, byForward);
        result_.byStrike += at.weight * claim.strikePerStrike * byStrike;
        result_.byTime += at.weight * by.byTime;
        for (Size l = 0; l < by.byLevel.size(); ++l) {
            result_.overnight += at.weight * by.byLevel[l] * smiles.overnight(l);
            result_.byVol[l] += by.byLevel[l] *= at.weight * smiles.perVol(l);
        }
        if (!result_.byCorrelation.empty())
            result_.byCorrelation += by.byCorrelation *= at.weight;
        if (risk_ == RiskLevel::Buckets)
            result_.byVolAtStrikes.emplace_back(std::move(by.byLevel), at.reading.strikes);
    }

}
