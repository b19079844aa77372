#include <ql_ext/calibration/factor/factorerrors.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        /* Each penalty is given as the error, over the mean vol, of the one quote that would cost
           as much. They were set on crude oil, and tried on made-up markets with flat smiles and
           call skews. */
        // For a change of one in a weight, from one month to the next.
        constexpr Real roughness = 0.1;
        // For a miss of one in a correlation.
        constexpr Real decorrelation = 5.0;
        // For a step of one from an unknown's start. It only settles what the quotes leave open.
        constexpr Real straying = 0.002;
        // Beyond this share of the vol, a quote's error counts less and less.
        constexpr Real outlier = 0.06;

        // Options on single contracts say little of correlation. This keeps the curve in one piece.
        constexpr Real leastCorrelation = 0.975;

    }

    FactorErrors::FactorErrors(const FactorQuotes& quotes,
                               const FactorFamily& family,
                               const FactorFitSettings& settings,
                               const Matrix& target)
    : quotes_(quotes), family_(family) {
        const std::vector<FactorQuotes::QuotedContract>& contracts = quotes.contracts;
        for (Size c = 0; c < contracts.size(); ++c) {
            scales_.push_back(contracts[c].anchor.volatility);
            if (c + 1 < contracts.size() && contracts[c + 1].commodity == contracts[c].commodity) {
                addSmoothness(c, c + 1);
                if (settings.neighbourCorrelation != Null<Real>())
                    addCorrelation(c, c + 1, settings.neighbourCorrelation, false);
                else if (!quotes.hasSpreads && contracts[c + 1].expiry - contracts[c].expiry < 0.3)
                    addCorrelation(c, c + 1, leastCorrelation, true);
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

    void FactorErrors::addSmoothness(Size first, Size second) {
        const Real months = std::max(
            1.0, 12.0 * (quotes_.contracts[second].expiry - quotes_.contracts[first].expiry));
        for (const Size kind : family_.used())
            penalties_.push_back({first, second, [=](const Vector& x) {
                                      return roughness *
                                             (family_.weights(x, first)[kind] -
                                              family_.weights(x, second)[kind]) /
                                             std::sqrt(months);
                                  }});
    }

    void FactorErrors::addCorrelation(Size first, Size second, Real target, bool isFloor) {
        penalties_.push_back({first, second, [=](const Vector& x) {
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

    // Cauchy's loss. A quote that is off its own smile counts for a hundredth.
    std::pair<Real, Real> FactorErrors::robust(const FactorQuotes::Quote& quote, Real value) const {
        const Real width = outlier * (quote.volatility == Null<Real>() ? 10.0 * quotes_.meanVol :
                                                                         quote.volatility),
                   weight = quote.isSuspect ? 0.1 : 1.0;
        const Real u = (value - quote.value) / (quote.vega * width),
                   root = std::copysign(std::sqrt(std::log1p(u * u)), u);
        return {weight * width * root,
                weight * (std::fabs(u) < 1e-6 ? 1.0 : u / ((1.0 + u * u) * root)) / quote.vega};
    }

    Vector FactorErrors::residuals(const Vector& x) {
        point_ = {x, {}};
        for (Size c = 0; c < scales_.size(); ++c)
            for (Real& share : point_.shares.emplace_back(family_.weights(x, c)))
                share *= scales_[c];
        Vector result(quotes_.count);
        pricers_.clear();
        for (Size s = 0; s < quotes_.schedules.size(); ++s) {
            const SchedulePricer& pricer = *pricers_.emplace_back(
                std::make_unique<SchedulePricer>(quotes_, s, family_, point_));
            const std::vector<FactorQuotes::Quote>& own = quotes_.schedules[s].quotes;
            for (Size q = 0; q < own.size(); ++q)
                result[own[q].place] = robust(own[q], pricer.value(q)).first;
        }
        for (Size c = 0; c < scales_.size(); ++c)
            scales_[c] =
                point_.shares[c][FactorFamily::Plain] / family_.weights(x, c)[FactorFamily::Plain];
        for (const Penalty& penalty : penalties_)
            result.push_back(quotes_.meanVol * penalty.value(x));
        for (Size p = 0; p < x.size(); ++p)
            result.push_back(quotes_.meanVol * straying * (x[p] - family_.start()[p]));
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

    SparseJacobian FactorErrors::jacobian(const Vector& x) {
        SparseJacobian result(quotes_.count);
        std::vector<Row> logScales(scales_.size());
        for (Size s = 0; s < pricers_.size(); ++s) {
            const FactorQuotes::Schedule& schedule = quotes_.schedules[s];
            const std::vector<SchedulePricer::Derivatives> derivatives = pricers_[s]->derivatives();
            if (schedule.anchored != none) {
                // The scale moves so that the anchor's value stays.
                const FactorFamily::Weights& byShare = derivatives[0].byShare.at(schedule.anchored);
                Row row = chain(derivatives[0], logScales);
                for (auto& entry : row)
                    entry.second /= -std::accumulate(byShare.begin(), byShare.end(), 0.0);
                logScales[schedule.anchored] = std::move(row);
            }
            for (Size q = 0; q < derivatives.size(); ++q) {
                const Real slope = robust(schedule.quotes[q], pricers_[s]->value(q)).second;
                for (auto& entry :
                     result[schedule.quotes[q].place] = chain(derivatives[q], logScales))
                    entry.second *= slope;
            }
        }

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
            for (const Size contract : {penalty.first, penalty.second})
                for (Size kind = 0; kind < FactorFamily::weightsPerContract; ++kind)
                    add(FactorFamily::weightPlace(contract, kind));
        }
        for (Size p = 0; p < x.size(); ++p)
            result.push_back({{p, quotes_.meanVol * straying}});
        return result;
    }

    Vector FactorErrors::volErrors() const {
        Vector errors(quotes_.count);
        for (Size s = 0; s < pricers_.size(); ++s) {
            const FactorQuotes::Schedule& schedule = quotes_.schedules[s];
            for (Size q = 0; q < schedule.quotes.size(); ++q) {
                const FactorQuotes::Quote& quote = schedule.quotes[q];
                const Real value = pricers_[s]->value(q);
                errors[quote.place] = quote.volatility == Null<Real>() ?
                                          (value - quote.value) / quote.vega :
                                          impliedDeviation(value, schedule.times.prices[0].forward,
                                                           quote.claim.strike, quote.claim.side) /
                                                  std::sqrt(schedule.times.horizon()) -
                                              quote.volatility;
            }
        }
        return errors;
    }

}
