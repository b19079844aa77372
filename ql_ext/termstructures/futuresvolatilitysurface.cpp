#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        // Calls visit(index, share) for the one or two points that make up the value at x.
        template <class Visitor>
        void neighbours(const std::vector<Real>& points, Real x, const Visitor& visit) {
            const auto next =
                Size(std::upper_bound(points.begin(), points.end(), x) - points.begin());
            const bool between = next > 0 && next < points.size();
            const Real share =
                between ? (x - points[next - 1]) / (points[next] - points[next - 1]) : 0.0;
            visit(std::max<Size>(next, 1) - 1, 1.0 - share);
            if (share > 0.0)
                visit(next, share);
        }

    }

    FuturesVolatilitySurface::FuturesVolatilitySurface(const Date& referenceDate,
                                                       std::vector<Smile> smiles,
                                                       const DayCounter& dayCounter)
    : BlackVolatilityTermStructure(referenceDate, Calendar(), Following, dayCounter),
      smiles_(std::move(smiles)) {
        observe();
    }

    FuturesVolatilitySurface::FuturesVolatilitySurface(Natural settlementDays,
                                                       const Calendar& calendar,
                                                       std::vector<Smile> smiles,
                                                       const DayCounter& dayCounter)
    : BlackVolatilityTermStructure(settlementDays, calendar, Following, dayCounter),
      smiles_(std::move(smiles)) {
        observe();
    }

    void FuturesVolatilitySurface::observe() {
        std::vector<Date> expiries;
        for (const Smile& smile : smiles_) {
            expiries.push_back(smile.expiry);
            const std::vector<Real>& strikes = smile.strikes;
            QL_REQUIRE(smile.volatilities.size() == std::max<Size>(1, strikes.size()),
                       "the smile of " << smile.expiry << " has " << strikes.size()
                                       << " strikes but " << smile.volatilities.size() << " vols");
            for (Size i = 0; i < strikes.size(); ++i)
                QL_REQUIRE(std::isfinite(strikes[i]) && (i == 0 || strikes[i - 1] < strikes[i]),
                           "the strikes of the smile of "
                               << smile.expiry << " must be numbers that rise, but one is "
                               << strikes[i]);
            for (const Handle<Quote>& quote : smile.volatilities)
                registerWith(quote);
        }
        detail::checkPillars(expiries, expiries.size(), "volatility surface");
    }

    template <class Visitor>
    void FuturesVolatilitySurface::blend(Time t, Real strike, const Visitor& visit) const {
        if (timesFrom_ != referenceDate()) {
            times_.clear();
            for (const Smile& smile : smiles_)
                if (smile.expiry >= referenceDate() || &smile == &smiles_.back())
                    times_.push_back(timeFromReference(smile.expiry));
            timesFrom_ = referenceDate();
        }
        neighbours(times_, t, [&](Size live, Real timeShare) {
            const Size smile = smiles_.size() - times_.size() + live;
            neighbours(smiles_[smile].strikes, strike,
                       [&](Size i, Real share) { visit(smile, i, timeShare * share); });
        });
    }

    Volatility FuturesVolatilitySurface::blackVolImpl(Time t, Real strike) const {
        Real sum = 0.0;
        blend(t, strike, [&](Size smile, Size i, Real share) {
            const Real vol =
                detail::read(smiles_[smile].volatilities[i], "the vol for ", smiles_[smile].expiry);
            QL_REQUIRE(vol >= 0.0, "the vol for " << smiles_[smile].expiry << " (" << vol
                                                  << ") must not be negative");
            sum += share * vol;
        });
        return sum;
    }

    std::vector<Real> FuturesVolatilitySurface::quoteSensitivities(
        const std::vector<Date>& dates, Real strike, const std::vector<Real>& weights) const {
        std::vector<Size> first = {0};
        for (const Smile& smile : smiles_)
            first.push_back(first.back() + smile.volatilities.size());
        std::vector<Real> result(first.back(), 0.0);
        for (Size k = 0; k < dates.size(); ++k)
            blend(timeFromReference(dates[k]), strike, [&](Size smile, Size i, Real share) {
                result[first[smile] + i] += share * weights.at(k);
            });
        return result;
    }

}
