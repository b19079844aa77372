/*! \file sumrules.hpp
    \brief checking and ordering a weighted sum
*/

#ifndef ql_ext_methods_sumrules_hpp
#define ql_ext_methods_sumrules_hpp

#include <ql_ext/methods/weightedsum.hpp>

namespace QuantLibExt::detail {

    //! Checks the sum, sorts its terms by time, and gives each spot term its time as expiry.
    WeightedSum normalized(WeightedSum);

    //! Of a normalized sum: the last time at which a price is observed.
    Time lastObservation(const WeightedSum&);

    //! Of a normalized sum: the last time at which the forward curve matters.
    Time lastExpiry(const WeightedSum&);

}

#endif
