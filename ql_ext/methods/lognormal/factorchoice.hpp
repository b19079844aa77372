/*! \file factorchoice.hpp
    \brief which factors of a lognormal sum matter to an option on it
*/

#ifndef ql_ext_methods_lognormal_factorchoice_hpp
#define ql_ext_methods_lognormal_factorchoice_hpp

#include <ql_ext/methods/lognormal/gaussianfactors.hpp>

namespace QuantLibExt::detail {

    //! The point where m(z), the sum's expectation given the main factor z, meets the strike.
    struct Crossing {
        Real z = 0.0;
        //! Each fixing's part of m(z).
        std::vector<Real> parts;
        //! m'(z)
        Real slope = 0.0;

        //! Starts from the present z.
        void find(const std::vector<Real>& means, const std::vector<Real>& main, Real strike);
    };

    /*! The main factor points to the likeliest state in which the sum meets the strike, which is
        left in `crossing`. Every fixing rises with it. */
    std::vector<Real> mainCombination(const SumOption&, const GaussianFactors&, Crossing& crossing);

    struct MinorFactors {
        //! So many explain too much for a correction to stand in for them.
        Size essential = 0;
        //! An estimate of what the rest of the residual does beyond its variance.
        Real neglected = 0.0;
    };

    //! Takes out the residual's principal components, weighted at the crossing, while they matter.
    MinorFactors extractMinorFactors(GaussianFactors&, const Crossing&, Real target);

}

#endif
