#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/math/neighbours.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        constexpr Size monthsPerYear = 12;

        QuoteList twelve(QuoteList values) {
            QL_REQUIRE(values.size() == monthsPerYear,
                       "a seasonal curve needs 12 monthly values, not " << values.size());
            return values;
        }

    }

    namespace detail {

        void QuotedParameterCurve::observe(QuoteList values) {
            quotes_ = std::move(values);
            for (const Handle<Quote>& value : quotes_)
                registerWith(value);
        }

        void QuotedParameterCurve::observe(std::vector<Date> dates, QuoteList values) {
            checkPillars(dates, values.size(), "parameter curve");
            dates_ = std::move(dates);
            observe(std::move(values));
        }

        const std::vector<Time>& QuotedParameterCurve::times() const {
            if (timesFrom_ != referenceDate()) {
                times_.clear();
                for (const Date& date : dates_)
                    times_.push_back(timeFromReference(date));
                timesFrom_ = referenceDate();
            }
            return times_;
        }

        Real QuotedParameterCurve::quote(Size index, bool isSigned) const {
            const Real value = read(quotes_[index], "the parameter curve's value ", index + 1,
                                    " of ", quotes_.size());
            QL_REQUIRE(isSigned || value >= 0.0, "the parameter curve's value "
                                                     << index + 1 << " of " << quotes_.size()
                                                     << " (" << value << ") must not be negative");
            return value;
        }

        Real QuotedParameterCurve::blended(Time t, bool isSigned) const {
            const auto [index, share] = blend(t);
            const Real first = quote(index, isSigned);
            return share == 0.0 ? first :
                                  (1.0 - share) * first + share * quote(index + 1, isSigned);
        }

        std::vector<Real>
        QuotedParameterCurve::quoteSensitivities(const std::vector<Time>& times,
                                                 const std::vector<Real>& weights) const {
            std::vector<Real> result(quotes_.size(), 0.0);
            for (Size i = 0; i < times.size(); ++i) {
                const auto [index, share] = blend(times[i]);
                result[index] += (1.0 - share) * weights.at(i);
                if (share != 0.0)
                    result[index + 1] += share * weights[i];
            }
            return result;
        }

    }

    FlatParameterCurve::FlatParameterCurve(const Date& referenceDate,
                                           const QuoteOrNumber& value,
                                           const DayCounter& dayCounter)
    : QuotedParameterCurve(referenceDate, Calendar(), dayCounter) {
        observe({value});
    }

    FlatParameterCurve::FlatParameterCurve(Natural settlementDays,
                                           const Calendar& calendar,
                                           const QuoteOrNumber& value,
                                           const DayCounter& dayCounter)
    : QuotedParameterCurve(settlementDays, calendar, dayCounter) {
        observe({value});
    }

    PiecewiseParameterCurve::PiecewiseParameterCurve(const Date& referenceDate,
                                                     std::vector<Date> dates,
                                                     QuoteList values,
                                                     const DayCounter& dayCounter)
    : QuotedParameterCurve(referenceDate, Calendar(), dayCounter) {
        observe(std::move(dates), std::move(values));
    }

    PiecewiseParameterCurve::PiecewiseParameterCurve(Natural settlementDays,
                                                     const Calendar& calendar,
                                                     std::vector<Date> dates,
                                                     QuoteList values,
                                                     const DayCounter& dayCounter)
    : QuotedParameterCurve(settlementDays, calendar, dayCounter) {
        observe(std::move(dates), std::move(values));
    }

    PiecewiseParameterCurve::Blend PiecewiseParameterCurve::blend(Time t) const {
        const std::vector<Time>& ends = times();
        return {Size(std::lower_bound(ends.begin(), ends.end() - 1, t) - ends.begin()), 0.0};
    }

    PiecewiseLinearParameterCurve::PiecewiseLinearParameterCurve(const Date& referenceDate,
                                                                 std::vector<Date> dates,
                                                                 QuoteList values,
                                                                 const DayCounter& dayCounter)
    : QuotedParameterCurve(referenceDate, Calendar(), dayCounter) {
        observe(std::move(dates), std::move(values));
    }

    PiecewiseLinearParameterCurve::PiecewiseLinearParameterCurve(Natural settlementDays,
                                                                 const Calendar& calendar,
                                                                 std::vector<Date> dates,
                                                                 QuoteList values,
                                                                 const DayCounter& dayCounter)
    : QuotedParameterCurve(settlementDays, calendar, dayCounter) {
        observe(std::move(dates), std::move(values));
    }

    PiecewiseLinearParameterCurve::Blend PiecewiseLinearParameterCurve::blend(Time t) const {
        const detail::Neighbours around = detail::neighbours(times(), t);
        return {around.points[0].place, around.points[1].share};
    }

    SeasonalParameterCurve::SeasonalParameterCurve(const Date& referenceDate,
                                                   QuoteList monthlyValues,
                                                   const DayCounter& dayCounter)
    : QuotedParameterCurve(referenceDate, Calendar(), dayCounter) {
        observe(twelve(std::move(monthlyValues)));
    }

    SeasonalParameterCurve::SeasonalParameterCurve(Natural settlementDays,
                                                   const Calendar& calendar,
                                                   QuoteList monthlyValues,
                                                   const DayCounter& dayCounter)
    : QuotedParameterCurve(settlementDays, calendar, dayCounter) {
        observe(twelve(std::move(monthlyValues)));
    }

    // The starts of the months up to the first that is past `until`. They begin with the reference
    // date's own, since today may lie in the month before.
    const std::vector<Time>& SeasonalParameterCurve::monthStarts(Time until) const {
        if (monthsFrom_ != referenceDate()) {
            monthsFrom_ = referenceDate();
            firstMonth_ = Size(monthsFrom_.month()) - 1;
            monthStarts_.clear();
        }
        while (monthStarts_.empty() || monthStarts_.back() <= until) {
            const Size month = firstMonth_ + monthStarts_.size();
            const Year year = monthsFrom_.year() + Year(month / monthsPerYear);
            if (year > Date::maxDate().year())
                break;
            monthStarts_.push_back(
                timeFromReference(Date(1, Month(month % monthsPerYear + 1), year)));
        }
        return monthStarts_;
    }

    SeasonalParameterCurve::Blend SeasonalParameterCurve::blend(Time t) const {
        const std::vector<Time>& starts = monthStarts(t);
        const auto elapsed =
            Size(std::upper_bound(starts.begin(), starts.end(), t) - starts.begin());
        return {(firstMonth_ + elapsed + monthsPerYear - 1) % monthsPerYear, 0.0};
    }

}
