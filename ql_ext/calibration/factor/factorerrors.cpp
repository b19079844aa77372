#include <ql_ext/calibration/factor/factorerrors.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        /* Each penalty is given as the error, over the mean vol, of the one quote that would cost
           as much. They were set on crude oil, and tried on made-up markets with flat smiles and
           call skews. */
        // For a change of one in a weight, from one month to the next.
        constexpr Real roughness = 0.05;
        // For a change of one in that change. Neighbours come apart whichever way their weights
        // differ, so without it the spreads' targets give the cost a minimum for every zigzag.
        constexpr Real bending = 0.3;
        // For a miss of one in a correlation.
        constexpr Real decorrelation = 5.0;
        // For a step of one from an unknown's start. It settles what the quotes leave open, and
        // keeps the risk smooth.
        constexpr Real straying = 0.015;
        // Beyond this share of the vol, a quote's error counts less and less.
        constexpr Real outlier = 0.06;

    }

    FactorErrors::FactorErrors(const FactorQuotes& quotes,
                               const FactorFamily& family,
                               Real neighbourCorrelation,
                               const Matrix& target)
    : quotes_(quotes), family_(family), scales_(quotes.atTheMoneyVols()) {
        const std::vector<FactorQuotes::QuotedContract>& contracts = quotes.contracts;
        const auto hasNext = [&](Size c) {
            return c + 1 < contracts.size() && contracts[c + 1].commodity == contracts[c].commodity;
        };
        const auto monthsToNext = [&](Size c) {
            return std::max(1.0, 12.0 * (contracts[c + 1].expiry - contracts[c].expiry));
        };
        for (Size c = 0; c < contracts.size(); ++c) {
            if (hasNext(c) && hasNext(c + 1)) {
                const Real first = monthsToNext(c), second = monthsToNext(c + 1),
                           size = bending / std::sqrt(0.5 * (first + second));
                addSmoothness({c, c + 1, c + 2},
                              {size / first, -size / first - size / second, size / second});
            }
            if (hasNext(c)) {
                const Real size = roughness / std::sqrt(monthsToNext(c));
                addSmoothness({c, c + 1}, {size, -size});
                // Over more months than one it falls off as SechCorrelation's does.
                const Real months = std::round(monthsToNext(c));
                if (neighbourCorrelation != Null<Real>())
                    addCorrelation(c, c + 1,
                                   1.0 / std::cosh(months * std::acosh(1.0 / neighbourCorrelation)),
                                   false);
            }
            // Commodities can be no more correlated than on the very same factors. Going a fifth of
            // the way on to one leaves them parts of their own, and to share with others.
            for (Size other = 0; other < contracts[c].commodity; ++other) {
                const auto sources = quotes.sourcesAt(other, contracts[c].expiry);
                const Size nearest = sources.points[sources.points[0].share < 0.5 ? 1 : 0].place;
                if (std::fabs(contracts[nearest].expiry - contracts[c].expiry) < 0.1)
                    addCorrelation(nearest, c, 0.2 + 0.8 * target[other][contracts[c].commodity],
                                   true);
            }
        }
    }

    void FactorErrors::addSmoothness(const std::vector<Size>& contracts, const Vector& multiples) {
        for (const Size kind : family_.used())
            penalties_.push_back({contracts, [=](const Vector& x) {
                                      Real sum = 0.0;
                                      for (Size i = 0; i < contracts.size(); ++i)
                                          sum +=
                                              multiples[i] * family_.weights(x, contracts[i])[kind];
                                      return sum;
                                  }});
    }

    void FactorErrors::addCorrelation(Size first, Size second, Real target, bool isFloor) {
        penalties_.push_back({{first, second}, [=](const Vector& x) {
                                  const Real miss = correlation(x, first, second) - target;
                                  return decorrelation * (isFloor ? std::min(miss, 0.0) : miss);
                              }});
    }

    Real FactorErrors::correlation(const Vector& x, Size first, Size second) const {
        const Time early = quotes_.contracts[first].expiry, late = quotes_.contracts[second].expiry,
                   t = std::min(early, late);
        const FactorFamily::Weights a = family_.weights(x, first), b = family_.weights(x, second);
        Real aa = 0.0, ab = 0.0, bb = 0.0;
        for (const Size kind : family_.used()) {
            const Real speed = FactorFamily::speed(x, kind),
                       variance =
                           speed * t == 0.0 ? t : -std::expm1(-2.0 * speed * t) / (2.0 * speed);
            const Real u = a[kind] * std::exp(-speed * (early - t)),
                       v = b[kind] * std::exp(-speed * (late - t));
            aa += u * u * variance;
            ab += u * v * variance;
            bb += v * v * variance;
        }
        return ab / std::sqrt(aa * bb);
    }

    // A target's is a ratio. A quote's has Cauchy's loss, and one that is off its smile counts for
    // a hundredth.
    std::pair<Real, Real> FactorErrors::residual(const FactorQuotes::Quote& quote,
                                                 Real value) const {
        if (quote.role == FactorQuotes::Quote::Timing ||
            quote.role == FactorQuotes::Quote::Spread) {
            const Real size = quote.weight * quotes_.meanVol;
            return {size * std::log(value / quote.value), size / value};
        }
        const Real width = outlier * (quote.role == FactorQuotes::Quote::Average ?
                                          10.0 * quotes_.meanVol :
                                          quote.volatility),
                   weight = quote.weight * (quote.isSuspect ? 0.1 : 1.0);
        const Real u = (value - quote.value) / (quote.vega * width),
                   root = std::copysign(std::sqrt(std::log1p(u * u)), u);
        return {weight * width * root,
                weight * (std::fabs(u) < 1e-6 ? 1.0 : u / ((1.0 + u * u) * root)) / quote.vega};
    }

    std::vector<bool> FactorErrors::moveTo(const Vector& x) {
        const Vector last = std::exchange(priced_, {});
        const auto isKept = [&](Size first, Size count) {
            return !last.empty() && std::equal(&x[first], &x[first] + count, &last[first]);
        };
        point_.x = x;
        point_.shares.resize(scales_.size());
        std::vector<bool> hasMoved(scales_.size(), false);
        for (Size c = 0; c < scales_.size(); ++c) {
            if (isKept(0, FactorFamily::shared) &&
                isKept(FactorFamily::weightPlace(c, 0), FactorFamily::weightsPerContract))
                continue;
            hasMoved[c] = true;
            point_.shares[c] = family_.weights(x, c);
            for (Real& share : point_.shares[c])
                share *= scales_[c];
        }
        return hasMoved;
    }

    Vector FactorErrors::residuals(const Vector& x) {
        const std::vector<bool> hasMoved = moveTo(x);
        Vector result(quotes_.total);
        pricers_.resize(quotes_.schedules.size());
        for (Size s = 0; s < quotes_.schedules.size(); ++s) {
            const std::set<Size>& contracts = quotes_.schedules[s].contracts;
            if (std::any_of(contracts.begin(), contracts.end(),
                            [&](Size c) { return hasMoved[c]; }))
                pricers_[s] = std::make_unique<SchedulePricer>(quotes_, s, family_, point_);
            const SchedulePricer& pricer = *pricers_[s];
            const std::vector<FactorQuotes::Quote>& own = quotes_.schedules[s].quotes;
            for (Size q = 0; q < own.size(); ++q)
                result[own[q].place] = residual(own[q], pricer.value(q)).first;
        }
        for (Size c = 0; c < scales_.size(); ++c)
            scales_[c] =
                point_.shares[c][FactorFamily::Plain] / family_.weights(x, c)[FactorFamily::Plain];
        priced_ = x;
        for (const Penalty& penalty : penalties_)
            result.push_back(quotes_.meanVol * penalty.value(x));
        for (Size p = 0; p < x.size(); ++p)
            result.push_back(quotes_.meanVol * stiffness_ * straying * (x[p] - family_.start()[p]));
        return result;
    }

    // A share is its weight over the plain factor's, times that one's share, whose log is given.
    FactorErrors::Row FactorErrors::chain(const SchedulePricer::Derivatives& by,
                                          const std::vector<Row>& logScales) const {
        std::map<Size, Real> row;
        for (Size p = 0; p < FactorFamily::shared; ++p)
            row[p] = by.byShared[p];
        for (const auto& [contract, byShare] : by.byShare) {
            for (Size kind = 0; kind < FactorFamily::weightsPerContract; ++kind)
                row[FactorFamily::weightPlace(contract, kind)] += byShare[kind];
            for (const auto& [p, derivative] : logScales[contract])
                row[p] += std::accumulate(byShare.begin(), byShare.end(), 0.0) * derivative;
        }
        return {row.begin(), row.end()};
    }

    FactorErrors::Linearisation FactorErrors::linearise(const Vector& x) {
        const Size total = quotes_.total;
        Linearisation all = {SparseJacobian(total),
                             SparseJacobian(scales_.size()),
                             {},
                             SparseJacobian(total),
                             Vector(total),
                             Vector(total),
                             Vector(total)};
        const auto times = [](Row row, Real factor) {
            for (auto& entry : row)
                entry.second *= factor;
            return row;
        };
        for (Size s = 0; s < pricers_.size(); ++s) {
            const FactorQuotes::Schedule& schedule = quotes_.schedules[s];
            const std::vector<SchedulePricer::Derivatives>& derivatives =
                pricers_[s]->derivatives();
            if (schedule.anchored != none) {
                // The scale moves so that the anchors' errors still cancel.
                SchedulePricer::Derivatives miss;
                FactorFamily::Weights& byShare = miss.byShare[schedule.anchored];
                for (const auto& [q, share] : quotes_.contracts[schedule.anchored].anchors) {
                    addMultiple(miss.byShared, share / schedule.quotes[q].vega,
                                derivatives[q].byShared);
                    addMultiple(byShare, share / schedule.quotes[q].vega,
                                derivatives[q].byShare.at(schedule.anchored));
                }
                all.logScales[schedule.anchored] =
                    times(chain(miss, all.logScales),
                          -1.0 / std::accumulate(byShare.begin(), byShare.end(), 0.0));
            }
            for (Size q = 0; q < derivatives.size(); ++q) {
                const FactorQuotes::Quote& quote = schedule.quotes[q];
                Row byUnknown = chain(derivatives[q], all.logScales);
                if (quote.role == FactorQuotes::Quote::Probe)
                    all.probes.push_back(times(byUnknown, 1.0 / quote.vega));
                all.values[quote.place] = pricers_[s]->value(q);
                all.perValue[quote.place] = residual(quote, pricers_[s]->value(q)).second;
                all.rows[quote.place] = times(std::move(byUnknown), all.perValue[quote.place]);
                all.byStrike[quote.place] = pricers_[s]->byStrike(q);
                for (const auto& [contract, byShare] : derivatives[q].byShare)
                    all.byLogScale[quote.place].emplace_back(
                        contract, std::accumulate(byShare.begin(), byShare.end(), 0.0));
            }
        }

        SparseJacobian& result = all.rows;
        constexpr Real step = 1e-6;
        Vector moved = x;
        for (const Penalty& penalty : penalties_) {
            Row& row = result.emplace_back();
            const Real value = penalty.value(x);
            const auto add = [&](Size p) {
                moved[p] += step;
                row.emplace_back(p, quotes_.meanVol * (penalty.value(moved) - value) / step);
                moved[p] = x[p];
            };
            for (Size kind = 0; kind < FactorFamily::kinds; ++kind)
                add(kind);
            for (const Size contract : penalty.contracts)
                for (Size kind = 0; kind < FactorFamily::weightsPerContract; ++kind)
                    add(FactorFamily::weightPlace(contract, kind));
        }
        for (Size p = 0; p < x.size(); ++p)
            result.push_back({{p, quotes_.meanVol * stiffness_ * straying}});
        return all;
    }

    Vector FactorErrors::volErrors() const {
        Vector errors(quotes_.count);
        for (Size s = 0; s < pricers_.size(); ++s) {
            const FactorQuotes::Schedule& schedule = quotes_.schedules[s];
            for (Size q = 0; q < schedule.quotes.size(); ++q) {
                const FactorQuotes::Quote& quote = schedule.quotes[q];
                const Real value = pricers_[s]->value(q);
                if (quote.role == FactorQuotes::Quote::Average)
                    errors[quote.place] = (value - quote.value) / quote.vega;
                if (quote.role != FactorQuotes::Quote::Option)
                    continue;
                const Real deviation = quotes_.formulaOf(schedule).deviation(
                    value, schedule.times.prices[0].forward, quote.claim.strike, quote.claim.side);
                errors[quote.place] =
                    deviation / std::sqrt(schedule.times.horizon()) - quote.volatility;
            }
        }
        return errors;
    }

    std::optional<Real> FactorErrors::missOf(FactorQuotes::Quote::Role role) const {
        Vector misses;
        for (const FactorQuotes::Target& target : quotes_.targets)
            if (const FactorQuotes::Quote& quote = quotes_.schedules[target.schedule].quotes[0];
                quote.role == role)
                misses.push_back(std::log(pricers_[target.schedule]->value(0) / quote.value));
        return misses.empty() ? std::nullopt :
                                std::optional(std::sqrt(dot(misses, misses) / Real(misses.size())));
    }

}
