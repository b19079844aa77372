/*! \file quotedparametercurves.hpp
    \brief flat, piecewise and seasonal parameter curves
*/

#ifndef ql_ext_termstructures_quotedparametercurves_hpp
#define ql_ext_termstructures_quotedparametercurves_hpp

#include <ql_ext/termstructures/parametercurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>

namespace QuantLibExt {

    namespace detail {

        //! A parameter curve whose value at any time is a blend of two neighbouring quotes.
        class QuotedParameterCurve : public ParameterCurve {
          public:
            Date maxDate() const override { return Date::maxDate(); }
            std::vector<Time> knots(Time) const override { return times(); }
            Time earliestTime() const override { return QL_MIN_REAL; }
            std::vector<Date> quoteDates() const override { return dates_; }
            std::vector<Real> quoteSensitivities(const std::vector<Time>& times,
                                                 const std::vector<Real>& weights) const override;

          protected:
            struct Blend {
                Size index;
                Real shareOfNext;
            };
            using ParameterCurve::ParameterCurve;
            void observe(QuoteList values);
            void observe(std::vector<Date> dates, QuoteList values);
            virtual Blend blend(Time) const = 0;
            Real valueImpl(Time t) const override { return blended(t, false); }
            Real signedValueImpl(Time t) const override { return blended(t, true); }
            const std::vector<Date>& dates() const { return dates_; }
            const std::vector<Time>& times() const;

          private:
            Real quote(Size index, bool isSigned) const;
            Real blended(Time, bool isSigned) const;
            std::vector<Date> dates_;
            std::vector<Handle<Quote>> quotes_;
            mutable std::vector<Time> times_;
            mutable Date timesFrom_;
        };

    }

    //! One value for all times.
    class FlatParameterCurve : public detail::QuotedParameterCurve {
      public:
        FlatParameterCurve(const Date& referenceDate,
                           const QuoteOrNumber& value,
                           const DayCounter& dayCounter);
        FlatParameterCurve(Natural settlementDays,
                           const Calendar& calendar,
                           const QuoteOrNumber& value,
                           const DayCounter& dayCounter);

      private:
        Blend blend(Time) const override { return {0, 0.0}; }
    };

    //! Piecewise constant: values[i] holds up to and including dates[i]; the last one goes on.
    class PiecewiseParameterCurve : public detail::QuotedParameterCurve {
      public:
        PiecewiseParameterCurve(const Date& referenceDate,
                                std::vector<Date> dates,
                                QuoteList values,
                                const DayCounter& dayCounter);
        PiecewiseParameterCurve(Natural settlementDays,
                                const Calendar& calendar,
                                std::vector<Date> dates,
                                QuoteList values,
                                const DayCounter& dayCounter);

      private:
        Blend blend(Time) const override;
    };

    //! Linear between the dates, and flat before the first. Extrapolation, if enabled, is flat.
    class PiecewiseLinearParameterCurve : public detail::QuotedParameterCurve {
      public:
        PiecewiseLinearParameterCurve(const Date& referenceDate,
                                      std::vector<Date> dates,
                                      QuoteList values,
                                      const DayCounter& dayCounter);
        PiecewiseLinearParameterCurve(Natural settlementDays,
                                      const Calendar& calendar,
                                      std::vector<Date> dates,
                                      QuoteList values,
                                      const DayCounter& dayCounter);
        Date maxDate() const override { return dates().back(); }

      private:
        Blend blend(Time) const override;
    };

    //! Twelve values, January first, each of which holds for its calendar month in every year.
    class SeasonalParameterCurve : public detail::QuotedParameterCurve {
      public:
        SeasonalParameterCurve(const Date& referenceDate,
                               QuoteList monthlyValues,
                               const DayCounter& dayCounter);
        SeasonalParameterCurve(Natural settlementDays,
                               const Calendar& calendar,
                               QuoteList monthlyValues,
                               const DayCounter& dayCounter);
        std::vector<Time> knots(Time until) const override { return monthStarts(until); }

      private:
        Blend blend(Time) const override;
        const std::vector<Time>& monthStarts(Time until) const;
        mutable std::vector<Time> monthStarts_;
        mutable Date monthsFrom_;
        mutable Size firstMonth_ = 0;
    };

}

#endif
