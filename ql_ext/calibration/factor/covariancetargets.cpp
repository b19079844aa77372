#include <ql_ext/calibration/factor/covariancetargets.hpp>
#include <algorithm>
#include <set>

namespace QuantLibExt::detail {

    namespace {

        using Quote = FactorQuotes::Quote;

        // Beside a quote's weight of one, for a miss of a share of the value times the mean vol.
        constexpr Real timingWeight = 0.4, spreadWeight = 0.045;

        // Twenty years of crude and gas have had decays near this, with levels from 0.2 to 3.
        constexpr Real usualDecay = 1.8, usualShareOfFront = 0.4, largestShareOfFront = 0.83;

        // The vol of a shorter option says more of the week's news than of the curve's shape.
        constexpr Time tellingLife = 30.0 / 365.0;

        /* With u the share of a contract's last vol that fades with distance, a Black vol is about
           C (1 - u + u m), where m is the mean of the fading over the option's life. That is a line
           in m. Contracts too few or too near each other to give its slope leave u at its usual
           value. */
        CurveCovariance
        assumedCovariance(const FactorQuotes& quotes, const Vector& vols, Size commodity) {
            Real count = 0.0, meanFading = 0.0, meanVol = 0.0, squares = 0.0, products = 0.0;
            for (Size c = 0; c < vols.size(); ++c) {
                if (quotes.contracts[c].commodity != commodity)
                    continue;
                const Time life = quotes.optionTime(c);
                const Real fading = std::exp(-usualDecay * quotes.contracts[c].expiry) *
                                    std::expm1(usualDecay * life) / (usualDecay * life);
                const Real weight = std::pow(std::min(1.0, life / tellingLife), 2),
                           fadingStep = weight * (fading - meanFading);
                count += weight;
                meanFading += fadingStep / count;
                meanVol += weight * (vols[c] - meanVol) / count;
                squares += fadingStep * (fading - meanFading);
                products += fadingStep * (vols[c] - meanVol);
            }
            constexpr Real doubt = 1e-3;
            const Real usualSlope =
                meanVol * usualShareOfFront / (1.0 - usualShareOfFront * (1.0 - meanFading));
            const Real slope = std::max(0.0, (products + doubt * usualSlope) / (squares + doubt));
            const Real share = std::clamp(slope / (meanVol + slope * (1.0 - meanFading)), 1e-3,
                                          largestShareOfFront);
            // Steeper curves hold together less: crude has 0.9997 at a share of 0.4, and gas 0.994
            // at 0.83.
            const Real looseness =
                3e-4 * std::pow(std::max(1.0, (1.0 - usualShareOfFront) / (1.0 - share)), 2.4);
            return {SamuelsonShape(1.0 / share - 1.0, usualDecay), 1.0 - looseness};
        }

        // The integral up to t of the product of two shapes, which may differ.
        Real overlap(const SamuelsonShape& a,
                     Time firstExpiry,
                     const SamuelsonShape& b,
                     Time secondExpiry,
                     Time t) {
            const auto faded = [t](Real decay) {
                return decay == 0.0 ? t : -std::expm1(-decay * t) / decay;
            };
            const Real first = std::exp(-a.decay() * (firstExpiry - t)),
                       second = std::exp(-b.decay() * (secondExpiry - t));
            return a.level() * (b.level() * t + second * faded(b.decay())) +
                   first * (b.level() * faded(a.decay()) + second * faded(a.decay() + b.decay()));
        }

        // The expiries that a quoted average, spread or serial option reaches over.
        struct Reach {
            Size commodity;
            Time first = infinity, last = 0.0;
            bool isSpread = false;
        };

        std::vector<Reach> reachesOf(const FactorQuotes& quotes) {
            std::vector<Reach> reaches;
            for (const FactorQuotes::Schedule& schedule : quotes.schedules) {
                // A contract's last options only give its size.
                if (schedule.anchored != none)
                    continue;
                Reach& reach = reaches.emplace_back(Reach{schedule.times.prices[0].commodity});
                for (const FixingTimes::Price& price : schedule.times.prices) {
                    reach.first = std::min(reach.first, price.expiry);
                    reach.last = std::max(reach.last, price.expiry);
                    reach.isSpread =
                        reach.isSpread || price.weight * schedule.times.prices[0].weight < 0.0;
                }
            }
            return reaches;
        }

        // The later quoted contracts that are nearest to one, three, six and twelve months on.
        std::set<Size> partnersOf(const FactorQuotes& quotes, Size c) {
            const FactorQuotes::QuotedContract& own = quotes.contracts[c];
            std::set<Size> partners;
            for (const Real months : {1.0, 3.0, 6.0, 12.0}) {
                const Neighbours around =
                    quotes.sourcesAt(own.commodity, own.expiry + months / 12.0);
                const Size nearest =
                    around
                        .points[around.points[0].share < 0.5 || around.points[0].place == c ?
                                    around.count - 1 :
                                    0]
                        .place;
                if (nearest != c)
                    partners.insert(nearest);
            }
            return partners;
        }

        // Each leg is over its size, so that a target does not depend on the prices.
        void addTarget(FactorQuotes& quotes, Size first, Size second, Real share, Real weight) {
            FixingTimes times = quotes.schedules[quotes.contracts[first].schedule].times;
            times.prices.clear();
            times.fixings.clear();
            for (const auto& [c, sign] : {std::pair(first, 1.0), std::pair(second, -1.0)}) {
                if (c == none)
                    continue;
                const FactorQuotes::QuotedContract& own = quotes.contracts[c];
                const Real perSize =
                    sign / quotes.commodities[own.commodity].formula.size(own.forward);
                times.fixings.push_back({0.0, perSize, times.prices.size()});
                times.prices.push_back({own.commodity, own.date, own.expiry, own.forward, perSize});
            }
            const Quote quote = {second == none ? Quote::Timing : Quote::Spread,
                                 quotes.total++,
                                 {times.withoutFactors().mean},
                                 0.0,
                                 0.0,
                                 weight};
            quotes.targets.push_back({quotes.schedules.size(), first, second, share});
            quotes.schedules.push_back({std::move(times), {}, {quote}});
        }

    }

    QuotedCovariance::QuotedCovariance(const FactorQuotes& quotes, const Vector& vols)
    : quotes_(quotes) {
        for (const FactorQuotes::QuotedCommodity& own : quotes.commodities)
            covariances_.push_back(own.covariance ?
                                       *own.covariance :
                                       assumedCovariance(quotes, vols, covariances_.size()));
        for (Size c = 0; c < vols.size(); ++c) {
            const FactorQuotes::QuotedContract& own = quotes.contracts[c];
            const Time life = quotes.optionTime(c);
            scales_.push_back(vols[c] *
                              std::sqrt(life / covariances_[own.commodity].samuelson.integral(
                                                   life, own.expiry, own.expiry)));
        }
    }

    Real QuotedCovariance::between(Size first, Size second, Time t) const {
        const FactorQuotes::QuotedContract &a = quotes_.contracts[first],
                                           &b = quotes_.contracts[second];
        const CurveCovariance &ofA = covariances_[a.commodity], &ofB = covariances_[b.commodity];
        return scales_[first] * scales_[second] *
               overlap(ofA.samuelson, a.expiry, ofB.samuelson, b.expiry, t) *
               expiryCorrelation(ofA, ofB, std::fabs(a.expiry - b.expiry)).correlation;
    }

    // A spread is Margrabe's.
    Real QuotedCovariance::value(const FactorQuotes::Target& target) const {
        const Time t = target.share * quotes_.optionTime(target.first);
        const Real own = between(target.first, target.first, t);
        Real variance = own;
        // No model keeps two contracts so close that their spread has a thousandth of their vol.
        if (target.second != none)
            variance += between(target.second, target.second, t) -
                        2.0 * between(target.first, target.second, t) + 1e-6 * own;
        return quotes_.commodities[quotes_.contracts[target.first].commodity].formula.unitValue(
            std::sqrt(variance));
    }

    void addTargets(FactorQuotes& quotes, bool withSpreads) {
        const std::vector<Reach> reaches = reachesOf(quotes);
        const auto isQuoted = [&](Size first, Size second) {
            const FactorQuotes::QuotedContract &a = quotes.contracts[first],
                                               &b = quotes.contracts[second];
            return std::any_of(reaches.begin(), reaches.end(), [&](const Reach& reach) {
                if (reach.commodity != a.commodity)
                    return false;
                return first == second ?
                           reach.first <= a.expiry && a.expiry <= reach.last :
                           reach.isSpread && a.expiry < reach.last && reach.first < b.expiry;
            });
        };
        for (Size c = 0; c < quotes.contracts.size(); ++c) {
            for (const Real share : {0.25, 0.6})
                if (!isQuoted(c, c))
                    addTarget(quotes, c, none, share, timingWeight);
            for (const Size partner : withSpreads ? partnersOf(quotes, c) : std::set<Size>())
                if (!isQuoted(c, partner))
                    addTarget(quotes, c, partner, 1.0, spreadWeight);
        }
        valueTargets(quotes);
    }

    void valueTargets(FactorQuotes& quotes) {
        const QuotedCovariance model(quotes, quotes.atTheMoneyVols());
        for (const FactorQuotes::Target& target : quotes.targets) {
            FactorQuotes::Schedule& schedule = quotes.schedules[target.schedule];
            for (FixingTimes::Fixing& fixing : schedule.times.fixings)
                fixing.time = target.share * quotes.optionTime(target.first);
            schedule.quotes[0].value = model.value(target);
        }
    }

}
