#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/deltastrike.hpp>
#include <ql_ext/termstructures/smoothsmile.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/math/neighbours.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <algorithm>
#include <map>

namespace QuantLibExt {

    namespace {

        using Smile = FuturesVolatilitySurface::Smile;

        // Of a vol, and as a share of the time left. A digital takes the difference of two
        // derivatives, so they must be freer of rounding than of bias.
        constexpr Real smileStep = 2e-7;
        // Far beyond any quoted wing, and below any smile in percent.
        constexpr Real largestMoneyness = 20.0;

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
            std::map<std::pair<Real, Real>, Size, std::greater<>> byCallDelta;
            for (Size i = 0; i < smile.strikes.size(); ++i) {
                const Real delta = smile.strikes[i];
                // The calls' deltas of far puts all round to one.
                const Real ofCall = delta > 0.0 ? delta : 1.0 + delta,
                           ofFarPut = ofCall > 1.0 - 1e-9 ? delta : 0.0;
                QL_REQUIRE(byCallDelta.emplace(std::pair(ofCall, ofFarPut), i).second,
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
                QL_REQUIRE(
                    axis_ != Moneyness || std::fabs(strikes[i]) <= largestMoneyness,
                    "a moneyness ("
                        << strikes[i] << ") in the smile of " << smile.expiry
                        << " must be the strike over the forward, as 0.9 is for 90%, and at most "
                        << largestMoneyness);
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
        for (auto smile = smiles_.begin(); smile != smiles_.end(); ++smile) {
            const auto sharesContract = [&](const Smile& later) {
                return detail::dayOf(later.contractExpiry) == detail::dayOf(smile->contractExpiry);
            };
            if (smile->contractExpiry == Date() ||
                std::none_of(smile + 1, smiles_.end(), sharesContract))
                standard_.push_back(Size(smile - smiles_.begin()));
        }
    }

    void FuturesVolatilitySurface::update() {
        curves_.clear();
        forwards_.clear();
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

    Real FuturesVolatilitySurface::position(Size index, Real strike) const {
        if (axis_ == Strike)
            return strike;
        forwards_.resize(smiles_.size());
        if (!forwards_[index])
            forwards_[index] = forward(smiles_[index], forward_);
        return strike / *forwards_[index];
    }

    const std::function<Real(Real)>& FuturesVolatilitySurface::curve(Size index,
                                                                     Size variant) const {
        const Smile& smile = smiles_[index];
        curves_.resize(smiles_.size());
        curves_[index].resize(QuoteMoved + smile.volatilities.size());
        std::function<Real(Real)>& result = curves_[index][variant];
        if (result)
            return result;

        std::vector<Real> vols = quotedVols(smile);
        for (Size i = 0; i < vols.size(); ++i)
            vols[i] += variant == AllVolsMoved || variant == QuoteMoved + i ? smileStep : 0.0;
        const Time left =
            timeFromReference(smile.expiry) * (variant == TimeMoved ? 1.0 - smileStep : 1.0);
        // Deltas place no strikes at expiry, so a smile keeps the width of its last day.
        const std::vector<Real> points =
            axis_ == Delta ? placeByDelta(smile, std::max(left, 1.0 / 365.0), vols) : smile.strikes;
        if (shape_ == Smooth)
            return result = [spline = std::make_shared<detail::SmoothSmile>(points, vols)](Real x) {
                return (*spline)(x);
            };
        return result = [points, vols](Real x) {
            Real sum = 0.0;
            for (const auto& [i, share] : detail::neighbours(points, x))
                sum += share * vols[i];
            return sum;
        };
    }

    Volatility FuturesVolatilitySurface::onSmile(Size index, Real strike) const {
        const Smile& smile = smiles_[index];
        const Real x = position(index, strike);
        Real vol = 0.0;
        if (isLocal()) {
            for (const auto& [i, share] : detail::neighbours(smile.strikes, x))
                vol += share * quotedVol(smile, i);
            return vol;
        }
        vol = curve(index, AsQuoted)(x);
        if (vol < 0.0)
            throw detail::AdvisingError(detail::join("the smile of ", smile.expiry,
                                                     " swings to a vol of ", vol, " at the strike ",
                                                     strike),
                                        detail::AdvisingError::OtherQuotes,
                                        ": check its quotes, or make it piecewise linear");
        return vol;
    }

    detail::Neighbours FuturesVolatilitySurface::smilesAt(Time t) const {
        if (timesFrom_ != referenceDate()) {
            times_.clear();
            for (const Smile& smile : smiles_)
                if (smile.expiry >= detail::dayOf(referenceDate()) || &smile == &smiles_.back())
                    times_.push_back(timeFromReference(smile.expiry));
            timesFrom_ = referenceDate();
        }
        return detail::neighbours(times_, t, smiles_.size() - times_.size());
    }

    detail::Neighbours FuturesVolatilitySurface::smilesOf(const Date& expiry) const {
        const Size own = smileOf(expiry);
        return own < smiles_.size() ? detail::Neighbours::alone(own) :
                                      smilesAt(timeFromReference(expiry));
    }

    detail::Neighbours FuturesVolatilitySurface::standardSmilesOf(const Date& expiry) const {
        if (standard_.size() == smiles_.size() || hasSmile(expiry))
            return smilesOf(expiry);
        std::vector<Time> times;
        for (const Size place : standard_)
            if (smiles_[place].expiry >= detail::dayOf(referenceDate()) ||
                place == standard_.back())
                times.push_back(timeFromReference(smiles_[place].expiry));
        detail::Neighbours result =
            detail::neighbours(times, timeFromReference(expiry), standard_.size() - times.size());
        for (Size i = 0; i < result.count; ++i)
            result.points[i].place = standard_[result.points[i].place];
        return result;
    }

    Volatility FuturesVolatilitySurface::blackVolImpl(Time t, Real strike) const {
        Real sum = 0.0;
        for (const auto& [smile, share] : smilesAt(t))
            sum += share * onSmile(smile, strike);
        return sum;
    }

    Volatility FuturesVolatilitySurface::optionVolatility(const Date& expiry, Real strike) const {
        if (const Size own = smileOf(expiry); own < smiles_.size())
            return onSmile(own, strike);
        const Time t = timeFromReference(expiry);
        detail::checkReach(*this, t, "volatility surface");
        return blackVolImpl(t, strike);
    }

    // A quote by delta moves its own strike too, and so does time if the reference date follows it.
    std::pair<Real, Real> FuturesVolatilitySurface::vegaAndDecay(Size index, Real strike) const {
        if (isLocal() || smiles_[index].volatilities.size() == 1)
            return {1.0, 0.0};
        const Real x = position(index, strike), vol = curve(index, AsQuoted)(x);
        const Real vega = (curve(index, AllVolsMoved)(x) - vol) / smileStep;
        const Time left =
            axis_ == Delta && moving_ ? timeFromReference(smiles_[index].expiry) : 0.0;
        return {vega, left > 0.0 ? (curve(index, TimeMoved)(x) - vol) / (smileStep * left) : 0.0};
    }

    void FuturesVolatilitySurface::addSensitivities(Size index,
                                                    Real strike,
                                                    Real weight,
                                                    Real* byQuote) const {
        const Smile& smile = smiles_[index];
        const Real x = position(index, strike);
        if (isLocal() || smile.volatilities.size() == 1) {
            for (const auto& [i, share] : detail::neighbours(smile.strikes, x))
                byQuote[i] += share * weight;
            return;
        }
        const Volatility vol = curve(index, AsQuoted)(x);
        for (Size i = 0; i < smile.volatilities.size(); ++i)
            byQuote[i] += weight * (curve(index, QuoteMoved + i)(x) - vol) / smileStep;
    }

    std::vector<Real> FuturesVolatilitySurface::quoteSensitivities(
        const std::vector<Date>& dates, Real strike, const std::vector<Real>& weights) const {
        std::vector<Real> bySmile(smiles_.size(), 0.0), result;
        for (Size k = 0; k < dates.size(); ++k)
            for (const auto& [smile, share] : smilesOf(dates[k]))
                bySmile[smile] += share * weights.at(k);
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
