/*! \file realaxis.hpp
    \brief what a transform's values on and near the real axis tell
*/

#ifndef ql_ext_math_inversion_realaxis_hpp
#define ql_ext_math_inversion_realaxis_hpp

#include <ql_ext/math/inversion/logtransform.hpp>

namespace QuantLibExt::detail {

    //! An interval of the real axis, around the saddle point, on which the integrand stays small.
    struct Window {
        Real centre = 0.0, radius = 0.0;
        //! The least of L(z) + z (strike - mean) that was seen, and its |z|.
        Real exponent = infinity, modulus = 1.0;

        //! Chernoff's bound on the part of a claim that lies beyond the strike.
        Real bound(const Claim& claim) const {
            return std::exp(exponent) * claim.kernelBound(modulus) * modulus;
        }
    };

    /*! Searches z < 0 for the upper tail (side = 1) or z > 0 for the lower one (side = -1), and
        stops early when the claim's bound is `negligible`. */
    Window findWindow(LogTransform&, const Claim&, Real side, Real negligible);

    //! The lower tail's window for the normal law with this mean and deviation. It has no bound.
    Window normalWindow(const LogTransform::Shape&, Real strike);

    //! About the claim's value at the money, for a variable with this standard deviation.
    inline Real naturalSize(const Claim& claim, Real deviation) {
        return claim.kernelBound(1.0 / deviation) / deviation;
    }

    //! A bound on the expectation of the claim's part beyond its strike, on the given side.
    Real tailBound(LogTransform&, const Claim&, Real side);

    //! Evaluates the samples so that their weighted errors add up to about the budget at most.
    void evaluateWithin(LogTransform&,
                        std::vector<TransformSample>&,
                        const std::vector<Real>& weights,
                        Real budget);

    //! The first four cumulants, from Cauchy's integral on a circle.
    std::array<Real, 4> cumulants(LogTransform&);

}

#endif
