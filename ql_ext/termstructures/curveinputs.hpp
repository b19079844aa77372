/*! \file curveinputs.hpp
    \brief reading the quotes, dates and curves from which a curve is made
*/

#ifndef ql_ext_termstructures_curveinputs_hpp
#define ql_ext_termstructures_curveinputs_hpp

#include <ql_ext/termstructures/deterministiccurve.hpp>
#include <ql_ext/errors.hpp>
#include <ql/handle.hpp>
#include <ql/quote.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>
#include <cmath>
#include <vector>

namespace QuantLibExt::detail {

    constexpr const char* forwardName = "forward curve";

    //! Throws with the reason why the quote has no finite value.
    [[noreturn]] void refuse(const Handle<Quote>&, const std::string& name);

    //! The quote's value, which must be finite. The parts of its name are streamed into an error.
    template <class... Name>
    Real read(const Handle<Quote>& handle, const Name&... name) {
        const Quote* quote = handle.empty() ? nullptr : handle.currentLink().get();
        if (quote != nullptr && quote->isValid())
            if (const Real value = quote->value(); std::isfinite(value))
                return value;
        std::ostringstream label;
        (label << ... << name);
        refuse(handle, label.str());
    }

    //! The object to which the handle links.
    template <class T>
    const T& linked(const Handle<T>& handle, const char* name) {
        QL_REQUIRE(!handle.empty(), "the " << name << " is an empty handle");
        return *handle.currentLink();
    }

    //! Checks that there is a value for each date and that the dates rise.
    void checkPillars(const std::vector<Date>& dates, Size values, const char* name);

    //! The first day that counts for a curve's quotes: today, if the curve follows it from ahead.
    Date firstLiveDay(const Date& referenceDate, bool moving);
    //! The discount factor, continued before the reference date at the first forward rate.
    DiscountFactor discountAt(const YieldTermStructure&, Time);
    //! quoteSensitivities(), for times that may lie where the curve is continued flat.
    std::vector<Real>
    toQuotes(const DeterministicCurve&, std::vector<Time> times, const std::vector<Real>& weights);

    //! Checks that the curve reaches the time, or may be extrapolated.
    void checkReach(const TermStructure&, Time, const char* name);

    //! The curve's last date or, if it may be extrapolated, the last of all dates.
    Date reach(const TermStructure&);

    //! The days in a year, if the day counter's time runs in proportion to days; else zero.
    Real daysPerYear(const DayCounter&);

    //! Turns one curve's time into another's. Throws if no straight line does.
    class TimeMap {
      public:
        TimeMap() = default;
        TimeMap(const TermStructure& from, const TermStructure& to, const char* name);
        Time operator()(Time t) const { return offset_ + slope_ * t; }
        Time inverse(Time t) const { return (t - offset_) / slope_; }

      private:
        Real offset_ = 0.0, slope_ = 1.0;
    };

}

#endif
