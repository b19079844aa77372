/*! \file engineoptions.hpp
    \brief choices that several engines share
*/

#ifndef ql_ext_pricingengines_contract_engineoptions_hpp
#define ql_ext_pricingengines_contract_engineoptions_hpp

#include <ql_ext/types.hpp>
#include <ql/handle.hpp>
#include <ql/quote.hpp>
#include <ql/time/date.hpp>

namespace QuantLibExt {

    //! How much an engine computes beside the price. QuantLib asks for all results at once.
    enum class RiskLevel {
        //! The price and its error estimate.
        None,
        //! Also delta, gamma, vega, theta, rho and the strike sensitivity.
        Greeks,
        //! Also the sensitivity to each quote and model parameter, as additional results.
        Buckets
    };

    //! When a continuous average begins, which QuantLib's instrument does not always say.
    struct AveragingStart {
        //! If null: the instrument's start date if it has one, or else today.
        Date date = {};
        //! The average from that date to today. It is needed once the date is past.
        Handle<Quote> averageSoFar = {};
    };

}

#endif
