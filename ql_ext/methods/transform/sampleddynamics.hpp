/*! \file sampleddynamics.hpp
    \brief the square-root model, copied into numbers for one horizon
*/

#ifndef ql_ext_methods_transform_sampleddynamics_hpp
#define ql_ext_methods_transform_sampleddynamics_hpp

#include <ql_ext/math/piecewisepolynomial.hpp>
#include <ql_ext/methods/squarerootdynamics.hpp>

namespace QuantLibExt::detail {

    //! Holds no reference to the curves that it was read from, and never changes.
    class SampledDynamics {
      public:
        //! A stretch of time on which each curve is one polynomial, and changes little.
        struct Segment {
            Time start, end;
            Size forwardPiece, volatilityPiece, intensityPiece;
            //! How fast the curves change, per year and relative to their size.
            Real roughness;
            //! At the middle: the rate at which a shock fades, and the variance per year.
            Real decay, volatilitySquared, variance;
        };

        //! The volatility is read up to the last observation, the rest up to the last expiry.
        SampledDynamics(const SquareRootDynamics&, Time lastObservation, Time lastExpiry);

        //! A factor X, as 1 + X with the additive drift: its variance is sigma^2 (1 + skew X).
        SampledDynamics(const SquareRootDynamics&,
                        Time lastObservation,
                        Real factorSkew,
                        const char* name);

        //! Whether the drift at a price of zero is negative at some time up to the last
        //! observation.
        bool hasNegativeDrift() const;

        PiecewisePolynomial forward, volatility, intensity;
        Real speed;
        bool proportional, isFactor = false;
        Real skew = 1.0;
        //! Null without jumps.
        ext::shared_ptr<JumpSize> jumpSize;
        Real jumpMean = 0.0, jumpSquare = 0.0, intensityPerPrice = 0.0;
        std::vector<Segment> segments;

      private:
        void addSegments(Segment);
        Time lastObservation_;
    };

}

#endif
