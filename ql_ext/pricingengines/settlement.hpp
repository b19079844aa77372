/*! \file settlement.hpp
    \brief from undiscounted values for one unit to an instrument's results
*/

#ifndef ql_ext_pricingengines_settlement_hpp
#define ql_ext_pricingengines_settlement_hpp

#include <ql_ext/pricingengines/contract.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>

namespace QuantLibExt::detail {

    //! Year fractions from today.
    class Clock {
      public:
        Clock(const TermStructure& curve, const Date& today, const char* name);
        Time operator()(const Date& date) const { return sinceReference(date) - origin_; }
        //! Today's time on the curve.
        Time origin() const { return origin_; }

      private:
        Time sinceReference(const Date&) const;
        DayCounter dayCounter_;
        Real daysPerYear_;
        Date reference_;
#ifdef QL_HIGH_RESOLUTION_DATE
        boost::posix_time::ptime referenceTime_ = reference_.dateTime();
#endif
        Time origin_ = 0.0;
    };

    //! Derivatives of the undiscounted value of one unit.
    struct UnitGreeks {
        Real delta, gamma, vega, theta, strike;
    };

    //! Discounts to today, and scales by the quantity.
    class Settlement {
      public:
        Settlement(const Handle<YieldTermStructure>&, const Contract&, RiskLevel);

        Real scale() const { return scale_; }
        Rate shortRate() const { return shortRate_; }
        void reportValue(OneAssetOption::results&, Real value, Real error) const;
        //! After reportValue().
        void reportGreeks(OneAssetOption::results&, const UnitGreeks&) const;
        std::vector<Real> scaled(std::vector<Real>) const;

      private:
        Date today_;
        Real discount_, scale_, duration_, shortRate_ = 0.0;
    };

}

#endif
