/*! \file factorchoice.hpp
    \brief which factors of a lognormal sum matter to an option on it
*/

#ifndef ql_ext_methods_lognormal_factorchoice_hpp
#define ql_ext_methods_lognormal_factorchoice_hpp

#include <ql_ext/methods/lognormal/gaussianfactors.hpp>
#include <ql_ext/methods/lognormal/summethod.hpp>

namespace QuantLibExt::detail {

    struct FactorChoice {
        //! False if the sum's parts cancel, so that it is a constant.
        bool isRandom = true;
        //! About where the main factor takes the sum to the strike.
        Real crossing = 0.0;
        //! So many minor factors explain too much for a correction to stand in for them.
        Size essential = 0;
        //! An estimate of what the rest does beyond its variance, to the portfolio's total.
        Real neglected = 0.0;
        //! For each minor factor, what that estimate was before it was taken out.
        std::vector<Real> stakes;
    };

    /*! Takes out the main factor, which points to the likeliest state in which the first option's
       sum meets its strike. Then it takes the residual's principal components, weighted at that
       state, until what is neglected is within the target. */
    FactorChoice chooseFactors(const SumPortfolio&, GaussianFactors&, Real target);

}

#endif
