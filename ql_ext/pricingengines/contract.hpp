/*! \file contract.hpp
    \brief every instrument in one form, with its past settled
*/

#ifndef ql_ext_pricingengines_contract_hpp
#define ql_ext_pricingengines_contract_hpp

#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/math/inversion/logtransform.hpp>
#include <ql_ext/pricingengines/engineoptions.hpp>
#include <ql/instruments/asianoption.hpp>

namespace QuantLibExt::detail {

    //! Pays quantity times the claim on Y = known + the open prices + a continuous average.
    struct Contract {
        Date today, payment;
        Claim claim;
        Real quantity = 1.0;
        Real known = 0.0;
        //! From today on and in order, with signed weights. A spot price expires on its own date.
        std::vector<AveragingFixing> open;
        Date continuousStart, continuousEnd;
        Real continuousWeight = 0.0;
        //! For an average strike, Y is a final price less the average. That price is the last of
        //! the open ones unless it is known.
        bool floating = false;
        Real knownFinalPrice = Null<Real>();
    };

    enum class Strike { Fixed, Floating };

    Contract contract(const AverageOption&);
    Contract contract(const AverageOption::arguments&);
    Contract contract(const DiscreteAveragingAsianOption::arguments&, Strike);
    Contract
    contract(const ContinuousAveragingAsianOption::arguments&, Strike, const AveragingStart&);
    //! A European option on the futures contract with that expiry or, if it is null, on the spot.
    Contract contract(const OneAssetOption::arguments&, const Date& contractExpiry);

}

#endif
