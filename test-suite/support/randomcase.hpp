/*! \file randomcase.hpp
    \brief seeded random markets and contracts, over the whole supported range
*/

#ifndef ql_ext_test_suite_support_randomcase_hpp
#define ql_ext_test_suite_support_randomcase_hpp

#include <ql_ext/methods/squarerootdynamics.hpp>
#include <ql_ext/methods/weightedsum.hpp>
#include <cstdint>
#include <iosfwd>
#include <random>

namespace QuantLibExt::test {

    //! The same numbers from the same seed, with any standard library.
    class Dice {
      public:
        explicit Dice(std::uint64_t seed) : generator_(seed) {}
        Real uniform(Real low = 0.0, Real high = 1.0) {
            return low + (high - low) * Real(generator_() >> 11U) * 0x1p-53;
        }
        Real logUniform(Real low, Real high) { return low * std::pow(high / low, uniform()); }
        bool chance(Real probability) { return uniform() < probability; }

      private:
        std::mt19937_64 generator_;
    };

    //! Between knots the forward is log-linear, and the vol and intensity are constant.
    struct RandomCase {
        explicit RandomCase(std::uint64_t seed);

        std::vector<Time> knots;
        std::vector<Real> forwards, vols, intensities;
        Real speed = 0.0;
        bool proportional = true;
        Real upProbability = 1.0, upMean = 0.0, downMean = 0.0, intensityPerPrice = 0.0;
        WeightedSum sum;
        //! The strike is so many standard deviations from the mean or, if `nearFloor` is not
        //! negative, that fraction of the way from the lowest possible value to the mean.
        Real deviations = 0.0, nearFloor = -1.0;

        Size interval(Time) const;
        Real forward(Time) const;
        Real jumpMean() const { return upProbability * upMean - (1.0 - upProbability) * downMean; }
        //! A true non-negative process, which must never be refused.
        bool isNonNegative() const { return proportional && upProbability == 1.0; }
        SquareRootDynamics dynamics() const;
        //! The same case in a unit of price that is `factor` times smaller.
        RandomCase scaled(Real factor) const;

      private:
        void drawMarket(Dice&, Time horizon);
        void drawContract(Dice&, Time maturity);
    };

    std::ostream& operator<<(std::ostream&, const RandomCase&);

}

#endif
