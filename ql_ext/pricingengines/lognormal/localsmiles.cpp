#include <ql_ext/pricingengines/lognormal/localsmiles.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // The second and third derivatives. Next to a kink, they are those of the side that is
        // without it.
        template <class Function>
        std::pair<Real, Real> bendsOf(const Function& f, Real value, Real step) {
            const Real below = f(-step), above = f(step), middle = below - 2.0 * value + above;
            const Real left = f(-2.0 * step) - 2.0 * below + value,
                       right = f(2.0 * step) - 2.0 * above + value;
            if (std::fabs(left - 2.0 * middle + right) <
                0.01 * (std::fabs(left) + std::fabs(right)))
                return {middle / (step * step), (right - left) / (2.0 * step * step * step)};
            return {(std::fabs(left) < std::fabs(right) ? left : right) / (step * step), 0.0};
        }

    }

    LocalSmiles::LocalSmiles(const LognormalTerms& terms,
                             const SmileRule& rule,
                             const QuotedVols& quoted,
                             Real strike,
                             int order)
    : terms_(terms), rule_(rule),
      quoted_(quoted), centre_{ShortVector(terms.levels.size(), 0.0),
                               ShortVector(quoted.vols.size(), 0.0),
                               rule.strikes(terms.forwards, strike), strike} {
        ShortList<bool> checked(centre_.strikes.size(), false);
        for (auto part = quoted.parts.rbegin(); part != quoted.parts.rend(); ++part) {
            const Size group = rule.groupOf(quoted.levelOf(*part));
            const Real x = quoted.possibleStrike(*part, centre_.strikes[group]);
            // A spot's last fixing stands for the others.
            if (!checked[group] || !quoted.vols[part->vol].span)
                quoted.checkStrike(*part, x);
            checked[group] = true;
            const Real vol = quoted.read(*part, x);
            centre_.vols[part->vol] += vol;
            if (order > 0 && !quoted.isFlat(*part) && x == centre_.strikes[group])
                addCubic(*part, group, vol, order);
        }
        for (Size v = 0; v < quoted.vols.size(); ++v)
            centre_.levels[quoted.vols[v].level] += quoted.vols[v].partOfLevel(centre_.vols[v]);

        if (order > 1 && !cubics_.empty()) {
            strikeStep_ = 1e-5 * (std::fabs(strike) + std::fabs(terms.forwards.front()) + 1e-3);
            nextEffects_ = effectsAt(strike + strikeStep_);
        }
        if (order > 0)
            effects_ = effectsAt(strike - strikeStep_);
    }

    void LocalSmiles::addCubic(const QuotedVols::Part& part, Size group, Real vol, int order) {
        const Real x = centre_.strikes[group];
        const auto near = [&](Real change) {
            return quoted_.read(part, quoted_.possibleStrike(part, x + change));
        };
        const Real size =
            std::fabs(x) + std::fabs(terms_.forwards[quoted_.levelOf(part).price]) + 1e-3;
        const Real slope = (near(1e-6 * size) - near(-1e-6 * size)) / (2e-6 * size);
        if (slope == 0.0)
            return;
        Cubic& cubic = cubics_.emplace_back(Cubic{&part, group, slope});
        const bool moves = part.anchor != none || rule_.movesWithPrices();
        movesWithPrices_ = movesWithPrices_ || moves;
        // Our own smiles have no noise but rounding, and a short step keeps clear of their kinks.
        const Real step = (part.smile == none ? 1e-4 : 2e-5) * size;
        if (order > 1 || moves)
            std::tie(cubic.bend, cubic.twist) = bendsOf(near, vol, step);
    }

    ShortList<LocalSmiles::Effects> LocalSmiles::effectsAt(Real strike) const {
        ShortList<Effects> result(quoted_.vols.size());
        const ShortVector strikes =
            strike == centre_.strike ? centre_.strikes : rule_.strikes(terms_.forwards, strike);
        for (const QuotedVols::Part& part : quoted_.parts) {
            const Real x =
                quoted_.possibleStrike(part, strikes[rule_.groupOf(quoted_.levelOf(part))]);
            const auto [vega, decay] = quoted_.vegaAndDecay(part, x);
            result[part.vol].vega += vega;
            result[part.vol].byTime += decay;
        }
        if (cubics_.empty())
            return result;
        const Time day = terms_.clock->days(1) * (1.0 + 1e-9);
        if (terms_.terms[terms_.firstRandom].time > day)
            return result;
        const ShortVector tomorrow = rule_.strikes(terms_.forwards, strike, day);
        for (const Cubic& cubic : cubics_) {
            const QuotedVols::Part& part = *cubic.part;
            if (std::isfinite(tomorrow[cubic.group]))
                result[part.vol].overnight +=
                    quoted_.read(part, quoted_.possibleStrike(part, tomorrow[cubic.group])) -
                    quoted_.read(part, quoted_.possibleStrike(part, strikes[cubic.group]));
        }
        return result;
    }

    void LocalSmiles::requireRisingVariance() {
        for (const CovarianceTable::Driver& driver : terms_.table.drivers) {
            Real before = 0.0;
            for (const auto& knot : driver.knots) {
                Real& variance = centre_.levels[knot.second];
                QL_REQUIRE(variance >= before * (1.0 - 1e-12),
                           "the Black variance up to " << terms_.levels[knot.second].date << " ("
                                                       << variance
                                                       << ") must be no less than before");
                before = variance = std::max(variance, before);
            }
        }
    }

    LocalSmiles::Reading LocalSmiles::at(const ShortVector& forwards, Real strike) const {
        Reading result = centre_;
        result.strike = strike;
        if (!cubics_.empty()) {
            result.strikes = rule_.strikes(forwards, strike);
            for (const auto& [part, group, slope, bend, twist] : cubics_) {
                const Real rise = part->anchor == none ?
                                      1.0 :
                                      forwards[part->anchor] / terms_.forwards[part->anchor];
                const Real x = result.strikes[group] / rise - centre_.strikes[group];
                result.vols[part->vol] += x * (slope + x * (0.5 * bend + x * twist / 6.0));
            }
            for (Size v = 0; v < quoted_.vols.size(); ++v) {
                const QuotedVols::Vol& vol = quoted_.vols[v];
                result.levels[vol.level] +=
                    vol.partOfLevel(result.vols[v]) - vol.partOfLevel(centre_.vols[v]);
            }
        }
        for (Real& level : result.levels)
            level = std::max(0.0, level);
        return result;
    }

    LocalSmiles::Effects LocalSmiles::chain(const Reading& reading,
                                            const ShortVector& byVol,
                                            ShortVector& byForward) const {
        Effects result;
        const auto addEffects = [&](const ShortList<Effects>& effects, Real share) {
            for (Size v = 0; v < effects.size(); ++v) {
                result.vega += share * byVol[v] * effects[v].vega;
                result.byTime += share * byVol[v] * effects[v].byTime;
                result.overnight += share * byVol[v] * effects[v].overnight;
            }
        };
        const Real shareOfNext = nextEffects_.empty() ?
                                     0.0 :
                                     0.5 + 0.5 * (reading.strike - centre_.strike) / strikeStep_;
        addEffects(effects_, 1.0 - shareOfNext);
        addEffects(nextEffects_, shareOfNext);
        if (cubics_.empty())
            return result;

        ShortVector byGroup(centre_.strikes.size(), 0.0);
        for (const auto& [part, group, slope, bend, twist] : cubics_) {
            const Real x = reading.strikes[group] - centre_.strikes[group];
            const Real byStrike = byVol[part->vol] * (slope + x * (bend + 0.5 * x * twist));
            byGroup[group] += byStrike;
            if (part->anchor != none)
                byForward[part->anchor] -=
                    byStrike * reading.strikes[group] / terms_.forwards[part->anchor];
        }
        result.byStrike = rule_.chain(terms_.forwards, reading.strike, byGroup, byForward);
        return result;
    }

}
