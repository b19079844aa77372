/*! \file referenceprice.hpp
    \brief a slow price that shares no code and no method with the library
*/

#ifndef ql_ext_test_suite_support_referenceprice_hpp
#define ql_ext_test_suite_support_referenceprice_hpp

#include "randomcase.hpp"
#include <complex>
#include <optional>

namespace QuantLibExt::test {

    /*! Solves the Riccati equation by Taylor series, where the library has a closed-form flow and
        Gauss points, and inverts along two straight rays by Gauss-Kronrod, where it has a hyperbola
        and the trapezoid rule. */
    class ReferencePrice {
      public:
        explicit ReferencePrice(RandomCase);

        Real mean() const { return mean_; }
        Real deviation() const { return deviation_; }
        //! The part of the sum that does not move with the spot.
        Real floor() const { return floor_; }
        //! The strike that the case asks for.
        Real strike() const;

        //! log E[exp(-z (Y - E[Y]))], or NaN if z is real and that is infinite.
        std::complex<Real> logTransform(const std::complex<Real>& z) const;
        //! The call if the strike is above the mean and else the put, unless the integral fails.
        std::optional<Real> outOfTheMoney(Real strike) const;

      private:
        using Complex = std::complex<Real>;
        struct Stretch {
            Time start, end;
            Real kick, density;
        };
        Real persistence(Time from, Time to) const;
        bool step(
            const Stretch&, const Complex& z, Time& remaining, Complex& a, Complex& integral) const;
        std::optional<Real> alongRays(Real strike, Real origin, Real width, Real lean) const;

        RandomCase case_;
        std::vector<Stretch> stretches_;
        Real mean_ = 0.0, deviation_ = 0.0, floor_ = 0.0, largestKick_ = 0.0;
        bool bounded_ = true;
        //! It gives up after some ten seconds.
        mutable long stepsLeft_ = 5000000;
    };

}

#endif
