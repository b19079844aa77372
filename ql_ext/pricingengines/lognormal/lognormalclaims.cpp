#include <ql_ext/pricingengines/lognormal/lognormalclaims.hpp>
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

    void LognormalRisk::scale(Real factor) {
        const auto scaleAll = [factor](auto& list) {
            for (Real& x : list)
                x *= factor;
        };
        for (Real* figure : {&value, &error, &byStrike, &vega, &byTime, &overnight})
            *figure *= factor;
        scaleAll(byForward);
        scaleAll(byAmount);
        scaleAll(gammas);
        scaleAll(byCorrelation);
        for (auto& [byLevel, byDecay] : byShape) {
            byLevel *= factor;
            byDecay *= factor;
        }
        for (auto& option : byVolAtStrikes)
            scaleAll(option.first);
    }

    LognormalClaims::LognormalClaims(const LognormalTerms& terms,
                                     const QuotedVols& quoted,
                                     const std::optional<QuantoDrift>& drift,
                                     const SumMethod& method,
                                     const Contract& contract,
                                     RiskLevel risk,
                                     LognormalRisk& result)
    : terms_(terms), quoted_(quoted), drift_(drift), method_(method),
      shareOfTolerance_(contract.shareOfTolerance), risk_(risk), result_(result) {
        result = {};
        if (risk == RiskLevel::None)
            return;
        result.byForward.assign(terms.prices.size(), 0.0);
        result.byAmount.assign(terms.currencyFixings.size(), 0.0);
        result.gammas.assign(terms.directions.size(), 0.0);
        if (risk != RiskLevel::Buckets || !contract.wantsAllEntries)
            return;
        result.byShape.resize(terms.names.size());
        if (!terms.expiryCorrelations.empty())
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

    void LognormalClaims::addDecided(const Claim& claim) {
        if (claim.side * (terms_.mean() - claim.strike) > 0.0)
            addLinear(claim);
    }

    void LognormalClaims::addLinear(const Claim& claim) {
        result_.value += claim.parity(terms_.mean());
        if (risk_ == RiskLevel::None)
            return;
        const Real slope = claim.side * claim.slope;
        terms_.chain(terms_.forwards, ShortVector(terms_.terms.size(), slope), slope,
                     result_.byForward);
        for (Real& byAmount : result_.byAmount)
            byAmount += slope;
        result_.byStrike += claim.cashPerStrike - slope * claim.strikePerStrike;
        // A drift that follows the smile bends even a swap.
        for (Size d = 0; drift_ && d < terms_.directions.size(); ++d) {
            const Real step = 1e-4 * dot(terms_.forwards, terms_.directions[d]) /
                              std::max(dot(terms_.directions[d], terms_.directions[d]), epsilon);
            if (step != 0.0)
                result_.gammas[d] +=
                    slope *
                    (amountsAlong(d, step) + amountsAlong(d, -step) - 2.0 * amountsAlong(d, 0.0)) /
                    (step * step);
        }
    }

    Real LognormalClaims::amountsAlong(Size direction, Real step) const {
        ShortVector forwards = terms_.forwards, amounts;
        addMultiple(forwards, step, terms_.directions[direction]);
        terms_.amountsAt(forwards, amounts);
        drift_->follow(forwards, amounts);
        return std::accumulate(amounts.begin(), amounts.end(), 0.0);
    }

    LognormalClaims::Scenario LognormalClaims::scenario(const LocalSmiles& smiles,
                                                        const ShortVector& forwards,
                                                        Real strike,
                                                        const Scenario* nearby) const {
        Scenario result = {{}, smiles.at(forwards, strike)};
        result.rest = terms_.amountsAt(forwards, result.sum.amounts);
        if (drift_ && forwards != terms_.forwards)
            drift_->follow(forwards, result.sum.amounts);
        if (nearby != nullptr)
            terms_.table.refill(result.reading.levels, nearby->reading.levels, nearby->sum,
                                result.sum);
        else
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
                               std::fabs(base.reading.strike - base.rest);
        return std::min(
            bound,
            std::sqrt(std::max(
                0.0, variance + 0.5 * covariance.form(CovarianceProducts::Squared, amounts))));
    }

    ShortList<LognormalClaims::Scenario>
    LognormalClaims::spread(const Claim& claim, const LocalSmiles& smiles, Real halfWidth) const {
        ShortList<Scenario> ends;
        for (const Real sign : {-1.0, 1.0}) {
            Scenario& end = ends.emplace_back(
                scenario(smiles, terms_.forwards, claim.strike + sign * halfWidth));
            const Real perCash = -0.5 * sign * claim.side / halfWidth;
            end.weight = 0.5 * claim.slope + claim.cash * perCash;
            end.weightPerStrike = claim.cashPerStrike * perCash;
        }
        return ends;
    }

    ShortList<LognormalClaims::Difference>
    LognormalClaims::differences(const LocalSmiles& smiles,
                                 const ShortList<Scenario>& held,
                                 const ShortList<SumMove>& moves,
                                 Real scale) const {
        const ShortVector& amounts = held.front().sum.amounts;
        ShortList<Difference> result;
        for (Size d = 0; d < moves.size(); ++d) {
            Real reach = std::fabs(moves[d].constant), net = moves[d].constant;
            for (Size i = 0; i < amounts.size(); ++i) {
                reach += std::fabs(moves[d].amounts[i] * amounts[i]);
                net += moves[d].amounts[i] * amounts[i];
            }
            // Where a spread's legs move together, a step for one leg would leave only rounding.
            const Real leastShare = std::clamp(scale / grossOf(amounts), 0.02, 1.0);
            if (!terms_.additive)
                reach = std::max(std::fabs(net), leastShare * reach);
            const Real step =
                gammaStep * scale / std::max(reach, terms_.additive ? grossOf(amounts) : 1e-9);
            ShortVector up = terms_.forwards, down = terms_.forwards;
            addMultiple(up, step, terms_.directions[d]);
            addMultiple(down, -step, terms_.directions[d]);
            for (Size h = 0; h < held.size(); ++h) {
                const Real strike = held[h].reading.strike;
                result.push_back({h, d, step, scenario(smiles, up, strike, &held[h]),
                                  scenario(smiles, down, strike, &held[h])});
            }
        }
        return result;
    }

    void LognormalClaims::add(const Claim& claim, const LocalSmiles& smiles) {
        const bool withRisk = risk_ != RiskLevel::None;
        const bool isDigital = claim.cash != 0.0 || claim.cashPerStrike != 0.0;
        const bool isDifferenced = withRisk && (smiles.movesWithPrices() || drift_);
        ShortList<Scenario> held;
        held.emplace_back(scenario(smiles, terms_.forwards, claim.strike)).weight = claim.slope;
        const Real gross = grossOf(held[0].sum.amounts), leastScale = 1e-9 * gross;
        const Real scale = isDigital || isDifferenced ? deviation(held[0]) : infinity;
        if (scale <= leastScale)
            return addDecided(claim);
        if (isDigital)
            held = spread(claim, smiles, halfSpread * std::max(scale, leastScale));

        ShortList<SumMove> moves;
        for (const ShortVector& direction : terms_.directions)
            moves.push_back(terms_.move(direction));
        const ShortList<Difference> moved =
            isDifferenced ? differences(smiles, held, moves, scale) : ShortList<Difference>();

        const Real unit = std::max(std::fabs(claim.slope) * gross, std::fabs(claim.cash));
        if (unit == 0.0)
            return;
        SumPortfolio portfolio = {{}, terms_.additive, shareOfTolerance_ * unit};
        const auto include = [&](const Scenario& at, bool derivatives) {
            portfolio.options.push_back({at.sum, at.reading.strike - at.rest, claim.side, at.weight,
                                         derivatives, isDifferenced ? nullptr : &moves});
        };
        for (const Scenario& option : held)
            include(option, withRisk);
        for (const Difference& difference : moved) {
            include(difference.up, false);
            include(difference.down, false);
        }

        const SumValues values = method_.values(portfolio);
        result_.allowedError += method_.tolerance() * portfolio.unit;
        addValue(claim, held[0], values);
        for (Size h = 0; withRisk && h < held.size(); ++h) {
            addRisk(claim, smiles, held[h], values.options[h]);
            if (!isDifferenced)
                addMultiple(result_.gammas, held[h].weight, values.options[h].curvatures);
        }
        Size next = held.size();
        for (const Difference& difference : moved) {
            const Real up = values.options[next++].value, down = values.options[next++].value;
            const Real bend = up + down - 2.0 * values.options[difference.held].value;
            result_.gammas[difference.direction] +=
                held[difference.held].weight * bend / (difference.step * difference.step);
        }
    }

    void
    LognormalClaims::addValue(const Claim& claim, const Scenario& base, const SumValues& values) {
        Real value = values.total, error = values.error;
        if (terms_.discretisation > 0.0) {
            const Real scale = deviation(base);
            error +=
                terms_.discretisation * (std::fabs(claim.slope) * scale + std::fabs(claim.cash));
        }
        if (claim.isVanilla()) {
            const Real mean = base.rest + (terms_.additive ? 0.0 : base.sum.mean());
            value = std::max(value, method_.tolerance() > 0.0 ? claim(mean) : 0.0);
        } else if (claim.slope == 0.0) {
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
        ShortVector byForward(terms_.prices.size(), 0.0);
        terms_.chain(terms_.forwards, value.byAmount, -value.byStrike, byForward);
        addMultiple(result_.byForward, at.weight, byForward);
        if (!result_.byAmount.empty())
            addMultiple(result_.byAmount, at.weight, value.byAmount);
        const LocalSmiles::Effects ofSmiles = addCovarianceRisk(
            terms_.table, smiles, at.reading, at.sum, value.byCovariance, at.weight);
        result_.byStrike +=
            claim.strikePerStrike * (at.weight * value.byStrike + ofSmiles.byStrike) +
            at.weightPerStrike * value.value;
        result_.overnight += ofSmiles.overnight;
    }

    void LognormalClaims::addDriftRisk() {
        const QuantoDrift& drift = *drift_;
        const LocalSmiles::Effects ofSmiles =
            addCovarianceRisk(drift.table, drift.smiles, drift.reading, drift.fixings,
                              drift.chain(result_.byAmount), 1.0);
        drift.chainStrike(ofSmiles.byStrike, result_.byForward);
        result_.overnight += ofSmiles.overnight;
    }

    LocalSmiles::Effects LognormalClaims::addCovarianceRisk(const CovarianceTable& table,
                                                            const LocalSmiles& smiles,
                                                            const LocalSmiles::Reading& reading,
                                                            const LognormalSum& sum,
                                                            const CovarianceRisk& byCovariance,
                                                            Real weight) {
        CovarianceTable::Derivatives by =
            table.chain(reading.levels, byCovariance, !result_.byCorrelation.empty());
        ShortVector byVol(quoted_.vols.size());
        for (Size v = 0; v < byVol.size(); ++v) {
            const QuotedVols::Vol& vol = quoted_.vols[v];
            byVol[v] = weight * by.byLevel[vol.level] * vol.slopeOfLevel(reading.vols[v]);
        }
        const LocalSmiles::Effects ofSmiles = smiles.chain(reading, byVol, result_.byForward);
        result_.vega += ofSmiles.vega;
        result_.byTime += weight * by.byTime + ofSmiles.byTime;
        if (risk_ != RiskLevel::Buckets)
            return ofSmiles;

        if (!result_.byCorrelation.empty())
            result_.byCorrelation += by.byCorrelation *= weight;
        result_.byVolAtStrikes.emplace_back(std::move(byVol), reading.strikes);
        for (const Size c : terms_.used) {
            if (result_.byShape.empty() || terms_.table.shapes[c].decay() == 0.0)
                continue;
            const auto [byLevel, byDecay] = table.byShape(c, reading.levels, sum, byCovariance);
            result_.byShape[c].first += weight * byLevel;
            result_.byShape[c].second += weight * byDecay;
        }
        return ofSmiles;
    }

}
