/*! \file contourinversion.hpp
    \brief inversion on a contour that is chosen for each claim
*/

#ifndef ql_ext_math_inversion_contourinversion_hpp
#define ql_ext_math_inversion_contourinversion_hpp

#include <ql_ext/math/inversion/contour.hpp>
#include <optional>

namespace QuantLibExt::detail {

    //! 1 to invert the part of a claim above its strike, and -1 for the part below.
    Real sideToInvert(const LogTransform::Shape&, Real strike);
    //! Whether a normal law's window is sure to lie inside the strip of the lower tail.
    bool allowsNormalWindow(const LogTransform::Shape&, Real strike);
    //! The angles to try, in order. The last is zero: a vertical line.
    std::vector<Real> anglesToTry(const LogTransform::Shape&, Real strike);

    //! Tries the last claim's contour, then one from a guess, then ones from a search.
    class ContourInversion : public InversionMethod {
      public:
        //! `accuracy` is the tolerance as a fraction; it also sets the digits of small values.
        ContourInversion(LogTransform& transform, Real accuracy)
        : transform_(transform), accuracy_(accuracy) {}
        Inverse invert(const Claim&, Real tolerance) override;

        //! \name The steps. The first two give nothing if they miss the goal.
        //@{
        std::optional<Inverse> onKeptContour(const Claim&, const Goal&);
        std::optional<Inverse> onNormalWindow(const Claim&, const Goal&);
        Inverse onSearchedWindow(const Claim&, const Goal&);
        //@}

      private:
        Inverse search(const Claim&, Real tolerance, Real accuracy);
        //! Tries each angle in turn, from Chernoff's bound as the best so far.
        void improve(Inverse& best, const Claim&, const Goal&, const Window&);
        Real errorAgainstFlatter(
            const Inverse&, const Claim&, const Goal&, const Window&, Real angle, Real accuracy);
        bool suffices(const Inverse&, const Claim&, const Goal&) const;

        LogTransform& transform_;
        Real accuracy_;
        //! The last contour that served on each side of the origin.
        std::vector<Contour> kept_;
    };

}

#endif
