/*! \file lineinversion.hpp
    \brief the inversions that take equal steps along a vertical line
*/

#ifndef ql_ext_math_inversion_lineinversion_hpp
#define ql_ext_math_inversion_lineinversion_hpp

#include <ql_ext/math/inversion/logtransform.hpp>

namespace QuantLibExt::detail {

    //! Abate and Whitt (1992): a Laplace inversion in the strike, with Euler summation.
    class EulerInversion : public InversionMethod {
      public:
        EulerInversion(LogTransform& transform, Real abscissa, Size averagedTerms, Size terms)
        : transform_(transform), abscissa_(abscissa), averagedTerms_(averagedTerms), terms_(terms) {
        }
        Inverse invert(const Claim&, Real tolerance) override;

      private:
        std::vector<Real> summationWeights(Size terms, Size size) const;
        LogTransform& transform_;
        Real abscissa_;
        Size averagedTerms_, terms_;
    };

    //! Carr and Madan (1999): one FFT gives the damped price on a grid of strikes.
    class CarrMadanInversion : public InversionMethod {
      public:
        CarrMadanInversion(LogTransform& transform, Size points)
        : transform_(transform), points_(points) {}
        Inverse invert(const Claim&, Real tolerance) override;

      private:
        void placeNodes(Real tolerance);
        void transformToGrid(const Claim&);
        LogTransform& transform_;
        Size points_;
        Real damping_ = 0.0, period_ = 0.0;
        std::vector<TransformSample> nodes_;
        //! The damped price of `gridClaim_` at its strike plus multiples of period / points.
        std::vector<Real> grid_;
        Claim gridClaim_;
    };

    //! Fang and Oosterlee (2008): a cosine series of the density on a range set by cumulants.
    class CosineInversion : public InversionMethod {
      public:
        CosineInversion(LogTransform& transform, Size terms, Real range)
        : transform_(transform), terms_(terms), range_(range) {}
        Inverse invert(const Claim&, Real tolerance) override;

      private:
        void placeNodes(Real tolerance);
        LogTransform& transform_;
        Size terms_;
        Real range_, low_ = 0.0, high_ = 0.0;
        //! Bounds on the probability, and on the expected distance, beyond the range.
        Real massOutside_ = 0.0, distanceOutside_ = 0.0;
        std::vector<TransformSample> nodes_;
    };

}

#endif
