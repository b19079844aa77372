/*! \file factorcase.hpp
    \brief seeded random factor models and baskets, and their prices by another method
*/

#ifndef ql_ext_test_suite_support_factorcase_hpp
#define ql_ext_test_suite_support_factorcase_hpp

#include "randomcase.hpp"
#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <complex>
#include <optional>

namespace QuantLibExt::test {

    //! Two commodities on up to five factors, whose vols and intensities step once. Dates are in
    //! days.
    struct FactorCase {
        explicit FactorCase(std::uint64_t seed);

        struct Factor {
            Real speed, skew;
            //! Before the step and after it.
            std::array<Real, 2> vols, intensities;
            Real upProbability, upMean, downMean;
            std::array<Real, 2> loadings;
        };
        struct Leg {
            Size commodity;
            Real quantity;
            std::vector<Integer> days;
            Integer expiry;
        };
        std::vector<Factor> factors;
        std::array<Real, 2> forwards{};
        std::vector<Leg> legs;
        Integer step = 0, lastDay = 0;
        //! The strike is so many standard deviations from the mean.
        Real deviations = 0.0;

        ext::shared_ptr<FactorFuturesModel> model(const Date& today) const;
        //! Out of the money.
        AverageBasketOption option(const Date& today) const;

        Real mean() const;
        Real deviation() const;
        Real strike() const { return mean() + deviations * deviation(); }
        //! Of which the engine's tolerance is a fraction.
        Real unit() const;
        //! The option's value, with no code of the library's: Gauss-Kronrod in time and along a
        //! ray.
        std::optional<Real> referenceValue() const;

      private:
        //! A factor's weights and steps, from the last day back.
        struct Stretch {
            Real kick, length;
            Size period;
        };
        std::vector<Stretch> stretches(const Factor&) const;
        //! log E[exp(-z (Y - mean))]; for a real z, infinite where the expectation is.
        std::complex<Real> logTransform(const std::complex<Real>& z) const;
        Real saddle() const;
        std::vector<std::vector<Stretch>> stretches_;
    };

}

#endif
