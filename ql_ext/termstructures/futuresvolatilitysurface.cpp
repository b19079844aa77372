#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/deltastrike.hpp>
#include <ql_ext/termstructures/smoothsmile.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <algorithm>
#include <map>

namespace QuantLibExt {

    namespace {

        using Smile = FuturesVolatilitySurface::Smile;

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

        Real quotedVol(const Smile& smile, Size i) {
            const Real vol = detail::read(smile.volatilities[i], "the vol for ", smile.expiry);
            QL_REQUIRE(vol >= 0.0,
                       "the vol for " << smile.expiry << " (" << vol << ") must not be negative");
            return vol;
        }

        std::vector<Real> quotedVols(const Smile& smile) {
            std::vector<Real> vols(smile.volatilities.size());
            for (Size i = 0; i < vols.size(); ++i)
                vols[i] = quotedVol(smile, i);
            return vols;
        }

        // Puts the vols in the order of their strikes, and returns those over the forward.
        std::vector<Real> placeByDelta(const Smile& smile, Time t, std::vector<Real>& vols) {
            std::map<Real, Size, std::greater<>> byCallDelta;
            for (Size i = 0; i < smile.strikes.size(); ++i) {
                const Real delta = smile.strikes[i];
                QL_REQUIRE(byCallDelta.emplace(delta > 0.0 ? delta : 1.0 + delta, i).second,
                           "the smile of " << smile.expiry << " has two quotes for the delta "
                                           << delta);
            }
            const std::vector<Real> given = vols;
            std::vector<Real> points;
            for (const auto& entry : byCallDelta) {
                const Size i = entry.second;
                vols[points.size()] = given[i];
                points.push_back(
                    detail::moneynessOfDelta(smile.strikes[i], given[i] * std::sqrt(t)));
                QL_REQUIRE(points.size() == 1 || points.back() > points[points.size() - 2],
                           "in the smile of " << smile.expiry << ", the vol at the delta "
                                              << smile.strikes[i] << " (" << given[i]
                                              << ") puts its strike out of order");
            }
            return points;
        }

    }

    FuturesVolatilitySurface::FuturesVolatilitySurface(const Date& referenceDate,
                                                       std::vector<Smile> smiles,
                                                       const DayCounter& dayCounter)
    : FuturesVolatilitySurface(
          referenceDate, std::move(smiles), dayCounter, Strike, {}, PiecewiseLinear) {}

    FuturesVolatilitySurface::FuturesVolatilitySurface(Natural settlementDays,
                                                       const Calendar& calendar,
                                                       std::vector<Smile> smiles,
                                                       const DayCounter& dayCounter)
    : FuturesVolatilitySurface(
          settlementDays, calendar, std::move(smiles), dayCounter, Strike, {}, PiecewiseLinear) {}

    FuturesVolatilitySurface::FuturesVolatilitySurface(const Date& referenceDate,
                                                       std::vector<Smile> smiles,
                                                       const DayCounter& dayCounter,
                                                       Axis axis,
                                                       Handle<ForwardPriceCurve> forwardCurve,
                                                       Shape shape)
    : BlackVolatilityTermStructure(referenceDate, Calendar(), Following, dayCounter),
      smiles_(std::move(smiles)), axis_(axis), forward_(std::move(forwardCurve)), shape_(shape) {
        observe();
    }

    FuturesVolatilitySurface::FuturesVolatilitySurface(Natural settlementDays,
                                                       const Calendar& calendar,
                                                       std::vector<Smile> smiles,
                                                       const DayCounter& dayCounter,
                                                       Axis axis,
                                                       Handle<ForwardPriceCurve> forwardCurve,
                                                       Shape shape)
    : BlackVolatilityTermStructure(settlementDays, calendar, Following, dayCounter),
      smiles_(std::move(smiles)), axis_(axis), forward_(std::move(forwardCurve)), shape_(shape) {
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
            for (Size i = 0; i < strikes.size(); ++i) {
                if (axis_ == Delta)
                    detail::moneynessOfDelta(strikes[i], 0.0);
                else
                    QL_REQUIRE(std::isfinite(strikes[i]) && (i == 0 || strikes[i - 1] < strikes[i]),
                               "the strikes of the smile of "
                                   << smile.expiry << " must be numbers that rise, but one is "
                                   << strikes[i]);
            }
            QL_REQUIRE(smile.contractExpiry == Date() ||
                           smile.contractExpiry >= detail::dayOf(smile.expiry),
                       "the smile of " << smile.expiry
                                       << " is on a contract that expires earlier, on "
                                       << smile.contractExpiry);
            for (const Handle<Quote>& quote : smile.volatilities)
                registerWith(quote);
        }
        detail::checkPillars(expiries, expiries.size(), "volatility surface");
        registerWith(forward_);
    }

    void FuturesVolatilitySurface::update() {
        curves_.clear();
        BlackVolatilityTermStructure::update();
    }

    Size FuturesVolatilitySurface::smileOf(const Date& expiry) const {
        const Date day = detail::dayOf(expiry);
        const auto found = std::partition_point(
            smiles_.begin(), smiles_.end(), [&](const Smile& smile) { return smile.expiry < day; });
        return found != smiles_.end() && detail::dayOf(found->expiry) == day ?
                   Size(found - smiles_.begin()) :
                   smiles_.size();
    }

    Real FuturesVolatilitySurface::forward(const Smile& smile,
                                           const Handle<ForwardPriceCurve>& handle) const {
        const ForwardPriceCurve& curve = detail::linked(handle, "smiles' forward curve");
        const Date contract = std::max(smile.expiry, smile.contractExpiry);
        const Real price = curve.price(contract, contract < curve.referenceDate());
        QL_REQUIRE(price > 0.0, "the smile of " << smile.expiry
                                                << " needs a positive forward price, not "
                                                << price);
        return price;
    }

    Real FuturesVolatilitySurface::position(const Smile& smile, Real strike) const {
        return axis_ == Strike ? strike : strike / forward(smile, forward_);
    }

    std::function<Real(Real)>
    FuturesVolatilitySurface::curveThrough(const Smile& smile,
                                           const std::vector<Real>& vols) const {
        // Deltas place no strikes at expiry, so a smile keeps the width of its last day.
        const Time t = std::max(timeFromReference(smile.expiry), 1.0 / 365.0);
        std::vector<Real> values = vols;
        std::vector<Real> points = axis_ == Delta ? placeByDelta(smile, t, values) : smile.strikes;
        if (shape_ == Smooth)
            return [curve = std::make_shared<detail::SmoothSmile>(points, values)](Real x) {
                return (*curve)(x);
            };
        return [points, values](Real x) {
            Real sum = 0.0;
            neighbours(points, x, [&](Size i, Real share) { sum += share * values[i]; });
            return sum;
        };
    }

    Volatility FuturesVolatilitySurface::onSmile(Size index, Real strike) const {
        const Smile& smile = smiles_[index];
        const Real x = position(smile, strike);
        Real vol = 0.0;
        if (isLocal()) {
            neighbours(smile.strikes, x,
                       [&](Size i, Real share) { vol += share * quotedVol(smile, i); });
            return vol;
        }
        curves_.resize(smiles_.size());
        if (!curves_[index])
            curves_[index] = curveThrough(smile, quotedVols(smile));
        vol = curves_[index](x);
        if (vol < 0.0)
            throw detail::AdvisingError(detail::join("the smile of ", smile.expiry,
                                                     " swings to a vol of ", vol, " at the strike ",
                                                     strike),
                                        detail::AdvisingError::OtherQuotes,
                                        ": check its quotes, or make it piecewise linear");
        return vol;
    }

    template <class Visitor>
    void FuturesVolatilitySurface::blend(Time t, const Visitor& visit) const {
        if (timesFrom_ != referenceDate()) {
            times_.clear();
            for (const Smile& smile : smiles_)
                if (smile.expiry >= detail::dayOf(referenceDate()) || &smile == &smiles_.back())
                    times_.push_back(timeFromReference(smile.expiry));
            timesFrom_ = referenceDate();
        }
        neighbours(times_, t, [&](Size live, Real share) {
            visit(smiles_.size() - times_.size() + live, share);
        });
    }

    Volatility FuturesVolatilitySurface::blackVolImpl(Time t, Real strike) const {
        Real sum = 0.0;
        blend(t, [&](Size smile, Real share) { sum += share * onSmile(smile, strike); });
        return sum;
    }

    Volatility FuturesVolatilitySurface::optionVolatility(const Date& expiry, Real strike) const {
        if (const Size own = smileOf(expiry); own < smiles_.size())
            return onSmile(own, strike);
        const Time t = timeFromReference(expiry);
        detail::checkReach(*this, t, "volatility surface");
        return blackVolImpl(t, strike);
    }

    void FuturesVolatilitySurface::addSensitivities(Size index,
                                                    Real strike,
                                                    Real weight,
                                                    Real* byQuote) const {
        const Smile& smile = smiles_[index];
        const Real x = position(smile, strike);
        if (isLocal()) {
            neighbours(smile.strikes, x, [&](Size i, Real share) { byQuote[i] += share * weight; });
            return;
        }
        // A quote by delta moves its own strike too. This step leaves about ten digits.
        constexpr Real step = 1e-6;
        std::vector<Real> vols = quotedVols(smile);
        for (Size i = 0; i < vols.size(); ++i) {
            const Real vol = std::exchange(vols[i], vols[i] + step),
                       above = curveThrough(smile, vols)(x);
            vols[i] = vol - step;
            byQuote[i] += weight * (above - curveThrough(smile, vols)(x)) / (2.0 * step);
            vols[i] = vol;
        }
    }

    std::vector<Real> FuturesVolatilitySurface::quoteSensitivities(
        const std::vector<Date>& dates, Real strike, const std::vector<Real>& weights) const {
        std::vector<Real> bySmile(smiles_.size(), 0.0), result;
        for (Size k = 0; k < dates.size(); ++k) {
            if (const Size own = smileOf(dates[k]); own < smiles_.size())
                bySmile[own] += weights.at(k);
            else
                blend(timeFromReference(dates[k]),
                      [&](Size smile, Real share) { bySmile[smile] += share * weights.at(k); });
        }
        for (Size smile = 0; smile < smiles_.size(); ++smile) {
            const Size first = result.size();
            result.resize(first + smiles_[smile].volatilities.size(), 0.0);
            if (bySmile[smile] != 0.0)
                addSensitivities(smile, strike, bySmile[smile], &result[first]);
        }
        return result;
    }

    std::vector<FuturesVolatilitySurface::Arbitrage> FuturesVolatilitySurface::butterflyArbitrage(
        const Handle<ForwardPriceCurve>& forwardCurve) const {
        // Fifty strikes to a standard deviation.
        constexpr Integer reach = 250;
        std::vector<Arbitrage> found;
        for (Size s = 0; s < smiles_.size(); ++s) {
            const Smile& smile = smiles_[s];
            const Time t = timeFromReference(smile.expiry);
            if (t <= 0.0)
                continue;
            const Real price = forward(smile, forwardCurve.empty() ? forward_ : forwardCurve);
            const Real ratio = std::exp(5.0 * onSmile(s, price) * std::sqrt(t) / reach);
            for (Integer i = -reach; i <= reach; ++i) {
                const Real strike = price * std::pow(ratio, i), low = strike / ratio,
                           high = strike * ratio;
                const auto value = [&](Real k) {
                    return blackFormula(i < 0 ? Option::Put : Option::Call, k, price,
                                        onSmile(s, k) * std::sqrt(t));
                };
                if (ratio * value(low) + value(high) - (1.0 + ratio) * value(strike) >=
                    -1e-12 * price)
                    continue;
                if (!found.empty() && found.back().expiry == smile.expiry &&
                    found.back().highStrike > low)
                    found.back().highStrike = high;
                else
                    found.push_back({smile.expiry, low, high});
            }
        }
        return found;
    }

}
