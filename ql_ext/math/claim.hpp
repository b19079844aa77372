/*! \file claim.hpp
    \brief the functions of a random variable whose expectations the methods find
*/

#ifndef ql_ext_math_claim_hpp
#define ql_ext_math_claim_hpp

#include <ql_ext/types.hpp>
#include <complex>

namespace QuantLibExt::detail {

    //! (slope |Y - strike| + cash) 1{side (Y - strike) > 0} + spike delta(Y - strike).
    struct Claim {
        Real strike = 0.0;
        Real side = 1.0;
        Real slope = 1.0, cash = 0.0, spike = 0.0;
        //! How far the cash and the strike move with the strike of the payoff that this is part of.
        Real cashPerStrike = 0.0, strikePerStrike = 1.0;

        bool isVanilla() const { return slope == 1.0 && cash == 0.0 && cashPerStrike == 0.0; }
        bool isContinuous() const { return cash == 0.0 && spike == 0.0; }

        //! Without the spike.
        Real operator()(Real y) const {
            const Real gain = side * (y - strike);
            return gain > 0.0 ? slope * gain + cash : 0.0;
        }

        //! The expectation less the integral on a contour that crosses on the other side.
        Real parity(Real mean) const { return side * slope * (mean - strike) + cash; }
        //! The factor of exp(L(z) + z (strike - mean)) in the inversion integral.
        std::complex<Real> kernel(const std::complex<Real>& z) const {
            const std::complex<Real> u = std::conj(z) / std::norm(z);
            return spike + u * (slope * u - side * cash);
        }
        //! A bound on the kernel's modulus.
        Real kernelBound(Real modulus) const {
            return std::fabs(spike) + (std::fabs(cash) + std::fabs(slope) / modulus) / modulus;
        }
    };

}

#endif
