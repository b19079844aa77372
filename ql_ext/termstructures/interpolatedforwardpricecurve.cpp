#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/errors.hpp>
#include <ql/math/comparison.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    void QuotedPriceCurve::observe(std::vector<Date> dates, QuoteList prices) {
        checkPillars(dates, prices.size(), forwardName);
        dates_ = std::move(dates);
        quotes_ = std::move(prices);
        for (const Handle<Quote>& quote : quotes_)
            registerWith(quote);
    }

    void QuotedPriceCurve::update() {
        stale_ = true;
        ForwardPriceCurve::update();
    }

    void QuotedPriceCurve::refresh() const {
        if (!stale_)
            return;
        const Date firstDay = firstLiveDay(referenceDate(), moving_);
        if (timesFrom_ != referenceDate() || firstDay_ != firstDay) {
            firstDay_ = firstDay;
            timesFrom_ = Date();
            times_.clear();
            for (const Date& date : dates_) {
                if (date < firstDay)
                    continue;
                const Time t = timeFromReference(date);
                QL_REQUIRE(times_.empty() || t > times_.back(),
                           "the forward curve's day counter gives "
                               << date << " the same time as the date before it");
                times_.push_back(t);
            }
            QL_REQUIRE(!times_.empty(), "the forward curve's last quote ("
                                            << dates_.back() << ") is before its reference date ("
                                            << referenceDate() << ")");
            QL_REQUIRE(times_.size() == 1 || times_.size() >= requiredPoints_,
                       "the forward curve's interpolator needs "
                           << requiredPoints_ << " quotes, but has " << times_.size());
            timesFrom_ = referenceDate();
        }
        prices_.clear();
        for (Size i = dates_.size() - times_.size(); i < dates_.size(); ++i)
            prices_.push_back(read(quotes_[i], "the forward price for ", dates_[i]));
        try {
            if (times_.size() > 1) {
                interpolation_ = interpolate_(times_, prices_);
                interpolation_.update();
            }
        } catch (const Error&) {
            rethrowWithin("the forward prices cannot be interpolated: ");
        }
        stale_ = false;
    }

    Size QuotedPriceCurve::flatQuote(Time t) const {
        if (times_.size() == 1 || t >= times_.back())
            return times_.size() - 1;
        return shortEnd_ == ShortEnd::Flat && t <= times_.front() ? 0 : Size(Null<Size>());
    }

    Real QuotedPriceCurve::priceImpl(Time t) const {
        refresh();
        const Size flat = flatQuote(t);
        return flat == Null<Size>() ? interpolation_(t, true) : prices_[flat];
    }

    std::vector<Time> QuotedPriceCurve::knots(Time) const {
        refresh();
        return times_;
    }

    // QuantLib's interpolations have no derivative to their data, so a copy is moved both ways.
    std::vector<Real> QuotedPriceCurve::quoteSensitivities(const std::vector<Time>& times,
                                                           const std::vector<Real>& weights) const {
        QL_REQUIRE(times.size() == weights.size(),
                   times.size() << " times but " << weights.size() << " weights");
        refresh();
        std::vector<Real> result(dates_.size(), 0.0);
        std::vector<Size> inside;
        for (Size i = 0; i < times.size(); ++i) {
            const auto pillar =
                Size(std::lower_bound(times_.begin(), times_.end(), times[i]) - times_.begin());
            const Size firstLive = dates_.size() - times_.size();
            if (const Size flat = flatQuote(times[i]); flat != Null<Size>())
                result[firstLive + flat] += weights[i];
            else if (times_[pillar] == times[i] &&
                     close_enough(interpolation_(times[i]), prices_[pillar]))
                result[firstLive + pillar] += weights[i];
            else
                inside.push_back(i);
        }
        if (inside.empty())
            return result;

        const std::vector<Time> pillars = times_;
        std::vector<Real> prices = prices_, above(inside.size());
        Interpolation copy = interpolate_(pillars, prices);
        const auto [lowest, highest] = std::minmax_element(prices_.begin(), prices_.end());
        for (Size k = 0; k < prices.size(); ++k) {
            const Real bump =
                1e-5 * (*lowest > 0.0 ? prices_[k] : std::max({1.0, -*lowest, *highest}));
            prices[k] = prices_[k] + bump;
            copy.update();
            for (Size i = 0; i < inside.size(); ++i)
                above[i] = copy(times[inside[i]], true);
            prices[k] = prices_[k] - bump;
            copy.update();
            Real sum = 0.0;
            for (Size i = 0; i < inside.size(); ++i)
                sum += weights[inside[i]] * (above[i] - copy(times[inside[i]], true));
            prices[k] = prices_[k];
            result[dates_.size() - prices.size() + k] += sum / (2.0 * bump);
        }
        return result;
    }

}
