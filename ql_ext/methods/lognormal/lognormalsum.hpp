/*! \file lognormalsum.hpp
    \brief options on a sum of correlated lognormal or normal fixings
*/

#ifndef ql_ext_methods_lognormal_lognormalsum_hpp
#define ql_ext_methods_lognormal_lognormalsum_hpp

#include <ql_ext/math/inversion/logtransform.hpp>
#include <ql/math/matrix.hpp>
#include <numeric>

namespace QuantLibExt::detail {

    //! The sum of amounts[i] exp(X_i - var(X_i) / 2), for jointly normal X in the order of time.
    struct LognormalSum {
        std::vector<Real> amounts;
        //! The contract of each fixing.
        std::vector<Size> contracts;
        //! Entry (i, k) is the covariance of X_i with any later or equal fixing of contract k.
        Matrix covariances;

        Size size() const { return amounts.size(); }
        Real mean() const { return std::accumulate(amounts.begin(), amounts.end(), 0.0); }
        Real covariance(Size i, Size j) const {
            return covariances[std::min(i, j)][contracts[std::max(i, j)]];
        }
    };

    //! An undiscounted call or put and, if asked for, its derivatives.
    struct SumOptionValue {
        Real value = 0.0;
        //! Infinite if the method has no estimate.
        Real error = 0.0;
        Real byStrike = 0.0, byStrikeTwice = 0.0;
        std::vector<Real> byAmount;
        //! In the layout of LognormalSum::covariances.
        Matrix byCovariance;
    };

    struct SumOption {
        const LognormalSum& sum;
        Real strike, side;
        bool derivatives;
    };

    //! The payoff at the sum's mean.
    SumOptionValue intrinsicValue(const SumOption&);

    //! Bachelier's exact price of an option on the sum of amounts[i] X_i. There is no `byAmount`.
    SumOptionValue normalValue(const SumOption&);

    // The others need positive amounts and a positive strike.

    //! Levy (1992), Turnbull and Wakeman (1991): the lognormal with the same mean and variance.
    SumOptionValue twoMomentValue(const SumOption&);

    //! Posner and Milevsky (1998): the Johnson distribution with the same four moments.
    SumOptionValue fourMomentValue(const SumOption&);

    //! Conditioning and quadrature. The tolerance is a fraction of the mean; throws if it is
    //! missed.
    SumOptionValue quadratureValue(const SumOption&, Real tolerance);

    //! Randomised Sobol points, for any claim and amounts of either sign. The error is one standard
    //! error.
    SumOptionValue
    simulatedValue(const LognormalSum&, bool normal, const Claim&, Size samples, BigNatural seed);

    inline Real normalDensity(Real x) {
        return 0.39894228040143268 * std::exp(-0.5 * x * x);
    }
    inline Real normalProbability(Real x) {
        return 0.5 * std::erfc(-0.70710678118654752 * x);
    }

}

#endif
