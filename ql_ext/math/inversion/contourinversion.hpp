/*! \file contourinversion.hpp
    \brief inversion on a contour that is chosen for each claim
*/

#ifndef ql_ext_math_inversion_contourinversion_hpp
#define ql_ext_math_inversion_contourinversion_hpp

#include <ql_ext/math/inversion/contour.hpp>

namespace QuantLibExt::detail {

    class ContourInversion : public InversionMethod {
      public:
        //! `accuracy` is the tolerance as a fraction; it also sets the digits of small values.
        ContourInversion(LogTransform& transform, Real accuracy)
        : transform_(transform), accuracy_(accuracy) {}
        Inverse invert(const Claim&, Real tolerance) override;

      private:
        Inverse search(const Claim&, Real tolerance, Real accuracy);
        bool suffices(const Inverse&, const Claim&, const Goal&) const;
        LogTransform& transform_;
        Real accuracy_;
        //! The last contour that served on each side of the origin.
        std::vector<Contour> kept_;
    };

}

#endif
