/*! \file curvecovariance.hpp
    \brief when a futures curve's variance arrives, and how its contracts move together
*/

#ifndef ql_ext_models_curvecovariance_hpp
#define ql_ext_models_curvecovariance_hpp

#include <ql_ext/methods/lognormal/samuelsonshape.hpp>
#include <ql_ext/models/futurescorrelation.hpp>

namespace QuantLibExt {

    //! All of a curve's covariance but the size of each contract's vol, which its options give.
    struct CurveCovariance {
        //! The correlation is SechCorrelation's, of contracts a month apart.
        CurveCovariance(const SamuelsonShape& shape, Real correlation);

        SamuelsonShape samuelson;
        Real neighbourCorrelation;
    };

    namespace detail {

        /*! Of contracts of two curves, or of one, apart from the commodities' own correlation. The
           derivative is to the first's neighbourCorrelation alone. */
        FuturesCorrelation::Value
        expiryCorrelation(const CurveCovariance&, const CurveCovariance&, Time gap);

    }

}

#endif
