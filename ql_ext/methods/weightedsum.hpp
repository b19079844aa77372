/*! \file weightedsum.hpp
    \brief the one form of every contract's variable
*/

#ifndef ql_ext_methods_weightedsum_hpp
#define ql_ext_methods_weightedsum_hpp

#include <ql_ext/types.hpp>
#include <vector>

namespace QuantLibExt {

    //! Y = constant + weighted prices at given times + a weighted time average of the spot.
    /*! Times are year fractions from today, in any order. Weights may have either sign and are
        taken as they are.
    */
    struct WeightedSum {
        struct Term {
            Time time = 0.0;
            Real weight = 0.0;
            //! The price is that of the futures contract with this expiry; if zero, the spot.
            Time expiry = 0.0;
        };
        struct ContinuousAverage {
            Time start = 0.0, end = 0.0;
            Real weight = 0.0;
        };

        std::vector<Term> terms;
        Real constant = 0.0;
        ContinuousAverage continuous = {};
    };

}

#endif
