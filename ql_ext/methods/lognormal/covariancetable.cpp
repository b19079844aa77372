#include <ql_ext/methods/lognormal/covariancetable.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        using Driver = CovarianceTable::Driver;

        // The integral of exp(-decay u) from 0 to t.
        Real faded(Real decay, Time t) {
            return decay * t == 0.0 ? t : -std::expm1(-decay * t) / decay;
        }

        // A driver's vol, from one fixing's time to the next.
        struct Vol {
            //! The vol is size (level + fading), where fading is exp(-decay (expiry - t)).
            Real size = 1.0, level = 0.0, decay = 0.0, fading = 1.0;
            //! Of a future: size over its Black vol.
            Real normalizer = 1.0;
            //! Of a spot: the knot that ends the present step.
            Size knot = 0;
        };

        Real normalizer(const Driver& driver, const SamuelsonShape& shape) {
            // Once the option has expired, the vol stays the one that it had on its last day.
            const Real meanSquare =
                driver.optionExpiry > 0.0 ?
                    shape.integral(driver.optionExpiry, driver.expiry, driver.expiry) /
                        driver.optionExpiry :
                    std::pow(shape.level() +
                                 std::exp(-shape.decay() * (driver.expiry - driver.optionExpiry)),
                             2);
            QL_REQUIRE(meanSquare > 1e-200,
                       "with a Samuelson decay of "
                           << shape.decay()
                           << ", a contract has no vol before its option expires, at time "
                           << driver.optionExpiry);
            return 1.0 / std::sqrt(meanSquare);
        }

        // The time and the variance from a spot's knot before this one.
        std::pair<Time, Real> spanOf(const Driver& spot, Size knot, const ShortVector& levels) {
            const auto [end, level] = spot.knots[knot];
            if (knot == 0)
                return {end, levels[level]};
            return {end - spot.knots[knot - 1].first,
                    std::max(0.0, levels[level] - levels[spot.knots[knot - 1].second])};
        }

        /* Walks through the fixings' times, and gives the integrals of the products of the drivers'
           vols. Those of two futures are in closed form, and those with a spot are running sums. */
        class VolWalk {
          public:
            VolWalk(const CovarianceTable& table, const ShortVector& levels)
            : table_(table), levels_(levels), vols_(table.drivers.size()),
              once_(table.shapes.size()), twice_(once_.size() * once_.size()),
              growth_(once_.size()) {
                for (Size p = 0; p < vols_.size(); ++p) {
                    const Driver& driver = table.drivers[p];
                    const SamuelsonShape& shape = table.shapes[driver.commodity];
                    if (driver.isSpot()) {
                        spots_.push_back(p);
                    } else if (shape.decay() > 0.0) {
                        shaped_ = true;
                        vols_[p] = {1.0, shape.level(), shape.decay(),
                                    std::exp(-shape.decay() * driver.expiry),
                                    normalizer(driver, shape)};
                    }
                    if (driver.level != none)
                        vols_[p].size = levels[driver.level] * vols_[p].normalizer;
                }
                running_.assign(spots_.size() * vols_.size(), 0.0);
                steps_.assign(spots_.empty() ? 0 : vols_.size(), 0.0);
            }

            const Vol& operator[](Size driver) const { return vols_[driver]; }
            const ShortList<Size>& spots() const { return spots_; }
            Time step() const { return step_; }
            //! The integral of a driver's vol over the last step, if there are spots.
            Real overStep(Size driver) const { return steps_[driver]; }

            void advance(Time t) {
                step_ = t - now_;
                now_ = t;
                if (step_ > 0.0 && shaped_)
                    advanceShapes();
                if (!spots_.empty())
                    advanceSpots();
            }

            //! The integral from today of the product of two drivers' vols.
            Real integral(Size p, Size q) const {
                if (const Size s = spotPlace(p); s != none)
                    return running_[s * vols_.size() + q];
                if (const Size s = spotPlace(q); s != none)
                    return running_[s * vols_.size() + p];
                return vols_[p].size * vols_[q].size * ofShapes(p, q);
            }
            //! The same for two futures, without their sizes.
            Real ofShapes(Size p, Size q) const {
                if (!shaped_)
                    return now_;
                const Vol &a = vols_[p], &b = vols_[q];
                const Size c = table_.drivers[p].commodity, d = table_.drivers[q].commodity;
                return a.level * (b.level * now_ + b.fading * once_[d]) +
                       a.fading * (b.level * once_[c] + b.fading * twice_[c * once_.size() + d]);
            }
            Size spotPlace(Size driver) const {
                const auto found = std::find(spots_.begin(), spots_.end(), driver);
                return found == spots_.end() ? none : Size(found - spots_.begin());
            }

          private:
            void advanceShapes() {
                const Size count = once_.size();
                for (Size c = 0; c < count; ++c) {
                    const Real decay = table_.shapes[c].decay();
                    once_[c] = faded(decay, now_);
                    growth_[c] = std::exp(decay * step_);
                    for (Size d = 0; d < c; ++d)
                        twice_[c * count + d] = twice_[d * count + c] =
                            faded(decay + table_.shapes[d].decay(), now_);
                    twice_[c * count + c] = once_[c] * (1.0 - 0.5 * decay * once_[c]);
                }
                for (Size p = 0; p < vols_.size(); ++p) {
                    const Driver& driver = table_.drivers[p];
                    Vol& vol = vols_[p];
                    // A product is cheaper, unless it has underflowed. An expired contract is never
                    // asked for.
                    if (vol.decay > 0.0 && now_ <= driver.expiry + 1e-9)
                        vol.fading = vol.fading > 1e-280 ?
                                         vol.fading * growth_[driver.commodity] :
                                         std::exp(-vol.decay * (driver.expiry - now_));
                }
            }

            void advanceSpots() {
                for (const Size s : spots_) {
                    const Driver& spot = table_.drivers[s];
                    Size& knot = vols_[s].knot;
                    while (knot + 1 < spot.knots.size() && spot.knots[knot].first < now_)
                        ++knot;
                    const auto [length, variance] = spanOf(spot, knot, levels_);
                    vols_[s].size = std::sqrt(variance / length);
                }
                for (Size q = 0; q < vols_.size(); ++q)
                    steps_[q] = vols_[q].size * (vols_[q].level * step_ +
                                                 vols_[q].fading * faded(vols_[q].decay, step_));
                for (Size s = 0; s < spots_.size(); ++s)
                    for (Size q = 0; q < vols_.size(); ++q)
                        running_[s * vols_.size() + q] += vols_[spots_[s]].size * steps_[q];
            }

            const CovarianceTable& table_;
            const ShortVector& levels_;
            ShortList<Vol> vols_;
            ShortList<Size> spots_;
            bool shaped_ = false;
            Time now_ = 0.0, step_ = 0.0;
            //! By commodity and by pair: the integrals of the fading parts, back from now.
            ShortVector once_, twice_, growth_;
            ShortVector running_, steps_;
        };

        // Calls visit(p, q) for the fixing's driver p, and each driver q that is still live.
        template <class Visitor>
        void
        forPairs(const CovarianceTable& table, Size fixing, Size firstLive, const Visitor& visit) {
            for (Size q = firstLive; q < table.drivers.size(); ++q)
                if (table.drivers[q].lastFixing >= table.times[fixing])
                    visit(table.contracts[fixing], q);
        }

        Size nextLive(const CovarianceTable& table, Size fixing, Size first) {
            while (table.drivers[first].lastFixing < table.times[fixing])
                ++first;
            return first;
        }

        Real correlation(const CovarianceTable& table, Size p, Size q) {
            return table.correlations.empty() ? 1.0 : table.correlations[p][q];
        }

        bool isOneSpot(const CovarianceTable& table) {
            return table.drivers.size() == 1 && table.drivers[0].isSpot() &&
                   table.drivers[0].knots.size() == table.times.size();
        }

        /* The adjoint of the running sums. `later` holds the derivative to each of them, from all
           the fixings that have not been passed. */
        void chainSpots(const CovarianceTable& table,
                        const ShortVector& levels,
                        const Matrix& byTable,
                        ShortVector later,
                        CovarianceTable::Derivatives& result) {
            const Size count = table.drivers.size();
            VolWalk walk(table, levels);
            // To a spot's variance between two of its knots, from the derivative to its squared
            // vol.
            const auto addToSpot = [&](Size s, Real bySquare) {
                const Driver& spot = table.drivers[s];
                const Size knot = walk[s].knot;
                const Time length = spanOf(spot, knot, levels).first;
                result.byLevel[spot.knots[knot].second] += bySquare / length;
                if (knot > 0)
                    result.byLevel[spot.knots[knot - 1].second] -= bySquare / length;
                else
                    result.byTime += bySquare * walk[s].size * walk[s].size / length;
            };
            const auto addToLog = [&](Size p, Real byLog) {
                const Driver& driver = table.drivers[p];
                if (byLog != 0.0 && driver.isSpot())
                    addToSpot(p, 0.5 * byLog / (walk[p].size * walk[p].size));
                else if (byLog != 0.0)
                    result.byLevel[driver.level] += byLog / levels[driver.level];
            };
            for (Size i = 0, first = 0; i < table.times.size(); ++i) {
                walk.advance(table.times[i]);
                for (Size place = 0; place < walk.spots().size(); ++place) {
                    const Size s = walk.spots()[place];
                    for (Size q = 0; q < count; ++q) {
                        const Real weight = later[place * count + q];
                        if (q == s) {
                            addToSpot(s, weight * walk.step());
                        } else {
                            addToLog(s, weight * walk[s].size * walk.overStep(q));
                            addToLog(q, weight * walk[s].size * walk.overStep(q));
                        }
                        if (i == 0)
                            result.byTime -= weight * walk[s].size * walk[q].size *
                                             (walk[q].level +
                                              std::exp(-walk[q].decay * table.drivers[q].expiry));
                    }
                }
                forPairs(table, i, first = nextLive(table, i, first), [&](Size p, Size q) {
                    const Real weight = byTable[i][q] * correlation(table, p, q);
                    if (walk.spotPlace(p) == none)
                        std::swap(p, q);
                    if (walk.spotPlace(p) != none)
                        later[walk.spotPlace(p) * count + q] -= weight;
                });
            }
        }

    }

    void CovarianceTable::fill(const ShortVector& levels, LognormalSum& sum) const {
        if (products.empty())
            return fillFixings(levels, sum);
        LognormalSum fixings;
        fillFixings(levels, fixings);
        products.compose(fixings, sum);
    }

    // A covariance of two futures is in proportion to each one's vol.
    void CovarianceTable::refill(const ShortVector& levels,
                                 const ShortVector& before,
                                 const LognormalSum& filled,
                                 LognormalSum& sum) const {
        ShortVector ratios;
        for (const Driver& driver : drivers)
            if (driver.level != none && before[driver.level] > 0.0)
                ratios.push_back(levels[driver.level] / before[driver.level]);
        if (ratios.size() < drivers.size() || !products.empty() || !scaleLevels.empty())
            return fill(levels, sum);
        sum.contracts = filled.contracts;
        sum.firstLive = filled.firstLive;
        sum.covariances = filled.covariances;
        for (Size i = 0; i < times.size(); ++i)
            for (Size q = sum.firstLive[i]; q < drivers.size(); ++q)
                sum.covariances[i][q] *= ratios[contracts[i]] * ratios[q];
    }

    CovarianceTable::Derivatives CovarianceTable::chain(const ShortVector& levels,
                                                        const CovarianceRisk& risk,
                                                        bool toCorrelations) const {
        if (products.empty())
            return chainFixings(levels, risk, toCorrelations);
        CovarianceRisk byFixings = {Matrix(times.size(), drivers.size(), 0.0), {}};
        products.chain(risk.byTable, byFixings.byTable);
        return chainFixings(levels, byFixings, toCorrelations);
    }

    void CovarianceTable::fillFixings(const ShortVector& levels, LognormalSum& sum) const {
        const Size n = times.size();
        sum.contracts = contracts;
        sum.covariances = Matrix(n, drivers.size(), 0.0);
        sum.firstLive.assign(n, 0);
        sum.scales.resize(scaleLevels.size());
        for (Size i = 0; i < scaleLevels.size(); ++i)
            sum.scales[i] = scaleLevels[i] == none ? 1.0 : levels[scaleLevels[i]];
        if (isOneSpot(*this)) {
            for (Size i = 0; i < n; ++i)
                sum.covariances[i][0] = levels[drivers[0].knots[i].second];
            return;
        }
        VolWalk walk(*this, levels);
        for (Size i = 0, first = 0; i < n; ++i) {
            walk.advance(times[i]);
            Real* row = sum.covariances[i];
            forPairs(
                *this, i, sum.firstLive[i] = first = nextLive(*this, i, first),
                [&](Size p, Size q) { row[q] = correlation(*this, p, q) * walk.integral(p, q); });
        }
    }

    std::pair<Real, Real> CovarianceTable::byShape(Size commodity,
                                                   const ShortVector& levels,
                                                   const LognormalSum& sum,
                                                   const CovarianceRisk& risk) const {
        constexpr Real step = 1e-6;
        CovarianceTable table = *this;
        LognormalSum moved;
        const auto slopeTo = [&](Real level, Real decay) {
            table.shapes[commodity] = {level, decay};
            table.fill(levels, moved);
            moved.covariances -= sum.covariances;
            return std::inner_product(risk.byTable.begin(), risk.byTable.end(),
                                      moved.covariances.begin(), 0.0) /
                   step;
        };
        const SamuelsonShape& shape = shapes[commodity];
        return {slopeTo(shape.level() + step, shape.decay()),
                slopeTo(shape.level(), shape.decay() + step)};
    }

    CovarianceTable::Derivatives CovarianceTable::chainFixings(const ShortVector& levels,
                                                               const CovarianceRisk& risk,
                                                               bool toCorrelations) const {
        const Size count = drivers.size();
        Derivatives result = {ShortVector(levels.size(), 0.0),
                              toCorrelations ? Matrix(count, count, 0.0) : Matrix()};
        if (isOneSpot(*this)) {
            for (Size i = 0; i < times.size(); ++i) {
                const Size level = drivers[0].knots[i].second;
                result.byLevel[level] = risk.byTable[i][0];
                result.byTime -= risk.byTable[i][0] * levels[level] / times[i];
            }
            return result;
        }
        for (Size i = 0; i < scaleLevels.size(); ++i)
            if (scaleLevels[i] != none && risk.byLogScale[i] != 0.0)
                result.byLevel[scaleLevels[i]] += risk.byLogScale[i] / levels[scaleLevels[i]];

        VolWalk walk(*this, levels);
        ShortVector today(count), bySize(count, 0.0), withSpots(walk.spots().size() * count, 0.0);
        for (Size p = 0; p < count; ++p)
            today[p] = walk[p].level + walk[p].fading;
        for (Size i = 0, first = 0; i < times.size(); ++i) {
            walk.advance(times[i]);
            const Real* row = risk.byTable[i];
            forPairs(*this, i, first = nextLive(*this, i, first), [&](Size p, Size q) {
                if (toCorrelations)
                    result.byCorrelation[p][q] += row[q] * walk.integral(p, q);
                const Real weight = row[q] * correlation(*this, p, q);
                if (walk.spotPlace(p) == none)
                    std::swap(p, q);
                if (const Size s = walk.spotPlace(p); s != none) {
                    withSpots[s * count + q] += weight;
                    return;
                }
                const Real product = weight * walk.ofShapes(p, q);
                bySize[p] += product * walk[q].size;
                bySize[q] += product * walk[p].size;
                result.byTime -= weight * walk[p].size * walk[q].size * today[p] * today[q];
            });
        }
        for (Size p = 0; p < count; ++p)
            if (drivers[p].level != none)
                result.byLevel[drivers[p].level] += bySize[p] * walk[p].normalizer;
        if (!withSpots.empty())
            chainSpots(*this, levels, risk.byTable, std::move(withSpots), result);

        for (Size p = 0; p < count; ++p) {
            const Driver& driver = drivers[p];
            for (const auto& [t, level] : driver.knots)
                result.byTime -= result.byLevel[level] * levels[level] / t;
            // As the quiet early days pass, less scaling gives the same Black vol.
            if (driver.level != none && driver.optionExpiry > 0.0)
                result.byTime += result.byLevel[driver.level] * levels[driver.level] * 0.5 *
                                 (std::pow(today[p] * walk[p].normalizer, 2) - 1.0) /
                                 driver.optionExpiry;
        }
        return result;
    }

}
