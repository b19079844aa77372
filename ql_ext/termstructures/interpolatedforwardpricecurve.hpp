/*! \file interpolatedforwardpricecurve.hpp
    \brief a forward price curve through futures settlements
*/

#ifndef ql_ext_termstructures_interpolatedforwardpricecurve_hpp
#define ql_ext_termstructures_interpolatedforwardpricecurve_hpp

#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/math/interpolation.hpp>
#include <functional>

namespace QuantLibExt {

    //! What a futures curve does before its first contract expires.
    enum class ShortEnd {
        //! The interpolator's first piece goes on, which a steep curve can carry far off.
        Extrapolated,
        //! The front contract's price holds.
        Flat
    };

    namespace detail {

        //! All of InterpolatedForwardPriceCurve that does not depend on the interpolator's type.
        class QuotedPriceCurve : public ForwardPriceCurve {
          public:
            QuotedPriceCurve(const QuotedPriceCurve&) = delete;
            QuotedPriceCurve& operator=(const QuotedPriceCurve&) = delete;

            Date maxDate() const override { return dates_.back(); }
            std::vector<Time> knots(Time until) const override;
            std::vector<Real> quoteSensitivities(const std::vector<Time>& times,
                                                 const std::vector<Real>& weights) const override;
            Time earliestTime() const override { return QL_MIN_REAL; }
            std::vector<Date> quoteDates() const override { return dates_; }
            void update() override;
            //! The dates of the quotes.
            const std::vector<Date>& dates() const { return dates_; }

          protected:
            using ForwardPriceCurve::ForwardPriceCurve;
            template <class Interpolator>
            void initialize(std::vector<Date> dates,
                            QuoteList prices,
                            const Interpolator& interpolator,
                            ShortEnd shortEnd) {
                shortEnd_ = shortEnd;
                interpolate_ = [interpolator](const std::vector<Time>& x,
                                              const std::vector<Real>& y) {
                    return interpolator.interpolate(x.begin(), x.end(), y.begin());
                };
                requiredPoints_ = Interpolator::requiredPoints;
                observe(std::move(dates), std::move(prices));
            }
            Real priceImpl(Time) const override;

          private:
            void observe(std::vector<Date> dates, QuoteList prices);
            void refresh() const;
            //! The live quote whose price holds at this time, or null if the interpolation does.
            Size flatQuote(Time) const;
            ShortEnd shortEnd_ = ShortEnd::Extrapolated;
            std::vector<Date> dates_;
            std::vector<Handle<Quote>> quotes_;
            std::function<Interpolation(const std::vector<Time>&, const std::vector<Real>&)>
                interpolate_;
            Size requiredPoints_ = 2;
            // Of the quotes that have not expired.
            mutable std::vector<Time> times_;
            mutable std::vector<Real> prices_;
            mutable Interpolation interpolation_;
            mutable Date timesFrom_, firstDay_;
            mutable bool stale_ = true;
        };

    }

    //! A forward price curve through futures settlements, with any QuantLib interpolator.
    /*! - A quote on the reference date is the spot. Without one, the interpolator's first piece
          is continued back to the reference date, unless the short end is ShortEnd::Flat.
        - Quotes before the reference date have expired and are ignored, but a curve with
          settlement days keeps those from today on. A single quote gives a flat curve.
        - If extrapolation is enabled, the last price goes on.
        - Prices may be negative, if the interpolator and the model allow it.
    */
    template <class Interpolator>
    class InterpolatedForwardPriceCurve : public detail::QuotedPriceCurve {
      public:
        InterpolatedForwardPriceCurve(const Date& referenceDate,
                                      std::vector<Date> dates,
                                      QuoteList prices,
                                      const DayCounter& dayCounter,
                                      const Interpolator& interpolator = Interpolator(),
                                      ShortEnd shortEnd = ShortEnd::Extrapolated)
        : QuotedPriceCurve(referenceDate, Calendar(), dayCounter) {
            initialize(std::move(dates), std::move(prices), interpolator, shortEnd);
        }
        //! The reference date moves with the evaluation date; the quotes' dates stay.
        InterpolatedForwardPriceCurve(Natural settlementDays,
                                      const Calendar& calendar,
                                      std::vector<Date> dates,
                                      QuoteList prices,
                                      const DayCounter& dayCounter,
                                      const Interpolator& interpolator = Interpolator(),
                                      ShortEnd shortEnd = ShortEnd::Extrapolated)
        : QuotedPriceCurve(settlementDays, calendar, dayCounter) {
            initialize(std::move(dates), std::move(prices), interpolator, shortEnd);
        }
    };

}

#endif
