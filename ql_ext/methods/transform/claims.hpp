/*! \file claims.hpp
    \brief the checked values of claims on a weighted sum
*/

#ifndef ql_ext_methods_transform_claims_hpp
#define ql_ext_methods_transform_claims_hpp

#include <ql_ext/math/inversion/inverter.hpp>
#include <ql_ext/methods/transform/pricetransform.hpp>

namespace QuantLibExt::detail {

    //! The derivative of a claim's value to a constant that is added to the sum.
    Real meanSensitivity(const Claim&, const Inverse&);

    //! Whether the strike is so near the lower bound that the result has lost digits which it
    //! needs.
    bool
    needsFloor(const LogTransform::Shape&, const Claim&, const Inverse&, Real tolerance, Real unit);

    //! The claim's value, within the tolerance in the claim's natural unit; throws otherwise.
    Inverse expectation(PriceTransform&, Inverter&, const Claim&);

    /*! The value of a sum of claims: a multiple of the mean, plus the real part of terms that are
        proportional to exp(L(z) - z mean) at their nodes. */
    struct PayoffValue {
        Real value = 0.0, error = 0.0;
        Real perMean = 0.0;
        std::vector<TransformSample> nodes;
        std::vector<Complex> terms;
        //! The derivative to the payoff's strike, if it was asked for.
        Real byStrike = 0.0;

        //! The first two derivatives to a constant that is added to the sum.
        Real byMean() const;
        Real byMeanTwice() const;
    };

    PayoffValue expectation(PriceTransform&, Inverter&, const std::vector<Claim>&, bool byStrike);

}

#endif
