/*! \file averagedistribution.hpp
    \brief the exact distribution of a weighted sum of prices
*/

#ifndef ql_ext_methods_transform_averagedistribution_hpp
#define ql_ext_methods_transform_averagedistribution_hpp

#include <ql_ext/math/inversion/inversion.hpp>
#include <ql_ext/methods/squarerootdynamics.hpp>
#include <ql_ext/methods/weightedsum.hpp>
#include <ql/option.hpp>
#include <ql/payoff.hpp>

namespace QuantLibExt {

    namespace detail {
        class SumLaw;
    }

    //! The distribution of Y, a weighted sum of prices under the square-root or the factor model.
    /*! This is the entry point on year fractions. The constructor copies the curves; after that the
        object refers to nothing outside, never changes, and may be used by many threads at once.
        Values are not discounted.
    */
    class AverageDistribution {
      public:
        //! A value, and an estimate of its absolute error.
        struct Estimate {
            Real value, error;
        };
        struct Moments {
            Real mean, variance, skewness, excessKurtosis;
        };

        AverageDistribution(const SquareRootDynamics&, WeightedSum, const Inversion& = {});
        //! For the engines.
        AverageDistribution(ext::shared_ptr<const detail::SumLaw>, const Inversion&);

        //! The expectation of a plain vanilla, cash-or-nothing or asset-or-nothing payoff on Y.
        Estimate expectation(const Payoff&) const;
        //! Calls or puts on a ladder of strikes, which share their values of the transform.
        std::vector<Estimate> expectations(Option::Type, const std::vector<Real>& strikes) const;

        //! The density, to the tolerance over the standard deviation.
        Real density(Real y) const;
        //! The probability that Y is below y, to the tolerance.
        Real cumulative(Real y) const;
        Real quantile(Real probability) const;
        //! Skewness and kurtosis are zero for a constant.
        Moments moments() const;
        //! \f$ E[e^{-\gamma S - \mu Y}] \f$, with S the spot price at the sum's last time.
        /*! Under the factor model, gamma must be zero. */
        std::complex<Real> jointTransform(const std::complex<Real>& gamma,
                                          const std::complex<Real>& mu) const;

        //! Whether the drift at a price of zero is negative, so that no true process has it.
        bool hasNegativeDrift() const;

      private:
        ext::shared_ptr<const detail::SumLaw> law_;
        Inversion inversion_;
    };

}

#endif
