/*! \file settlement.hpp
    \brief from undiscounted values for one unit to an instrument's results
*/

#ifndef ql_ext_pricingengines_contract_settlement_hpp
#define ql_ext_pricingengines_contract_settlement_hpp

#include <ql_ext/pricingengines/contract/clock.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>

namespace QuantLibExt::detail {

    //! Derivatives of the undiscounted value of one unit. What does not exist is not a number.
    struct UnitGreeks {
        Real delta = 0.0, gamma = 0.0, vega = 0.0;
        //! Per year of the model's clock, and what else changes by tomorrow.
        Real theta = 0.0, overnight = 0.0;
        Real strike = 0.0;
        //! For each of the model's commodities, as all its futures move equally; empty if it has
        //! none.
        std::vector<Real> parallelDeltas, parallelGammas;
        //! The place of the first leg's commodity among those.
        Size lead = 0;
    };

    //! Discounts to today, and scales by the quantity.
    class Settlement {
      public:
        Settlement(const Handle<YieldTermStructure>&, const Contract&);
        //! Prepares for reportGreeks(): theta is per year of this clock.
        void measureTimeBy(const Clock& model, const Handle<YieldTermStructure>&);

        Real scale() const { return scale_; }
        void reportValue(OneAssetOption::results&, Real value, Real error) const;
        //! After reportValue().
        void reportGreeks(OneAssetOption::results&, const UnitGreeks&) const;
        //! Reports the lists of a model's commodities in one, and by name if there are several.
        void reportLists(OneAssetOption::results&,
                         const std::string& result,
                         const std::vector<std::string>& commodities,
                         const std::vector<std::vector<Real>>& lists) const;
        std::vector<Real> scaled(std::vector<Real>) const;

      private:
        Date today_;
        Clock clock_;
        Real todaysDiscount_, discount_, scale_, duration_;
        //! The interest of the next day, and of a year of the model's at that rate.
        Real dailyInterest_ = 0.0, yearlyInterest_ = 0.0;
        //! On the model's clock: the next day, and an average day.
        Time nextDay_ = 0.0, meanDay_ = 0.0;
    };

}

#endif
