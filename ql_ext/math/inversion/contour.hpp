/*! \file contour.hpp
    \brief the trapezoid rule on one hyperbola
*/

#ifndef ql_ext_math_inversion_contour_hpp
#define ql_ext_math_inversion_contour_hpp

#include <ql_ext/math/inversion/realaxis.hpp>

namespace QuantLibExt::detail {

    //! The accuracy to aim for: absolute, but also relative for a small value.
    struct Goal {
        Real absolute, relative, negligible;
        Real at(Real value) const {
            return std::max(negligible, std::min(0.4 * absolute, relative * std::fabs(value)));
        }
        Real at(Real integral, Real parity) const {
            return at(std::min(std::fabs(integral), std::fabs(integral + parity)));
        }
    };

    /*! z(y) = z0 + s (i cos(angle) sinh(y) - sin(angle) (cosh(y) - 1)), with equal steps in y.

        Moving y by i d turns the hyperbola by the angle d. The integrand is analytic and decays
        for angles from 0 to pi/4, so at pi/8 the rule's error falls as exp(-2 pi d / step) with
        d = pi/8. The scale s makes the turned hyperbolas cross the real axis inside the window.
        The contour keeps its values of the transform, and adds to them as claims need.
    */
    class Contour {
      public:
        //! A positive angle bends left. The first step suits the given relative accuracy.
        Contour(LogTransform&, const Window&, Real angle, Real accuracy);

        //! Extends the contour, halves the step and refines the transform until the goal is met.
        Inverse integrate(const Claim&, const Goal&, int maxHalvings);
        //! Whether the last error was that of the transform's values, which no contour can lessen.
        bool converged() const { return converged_; }
        Real side() const { return origin_ < 0.0 ? 1.0 : -1.0; }

      private:
        struct Sum;
        struct Geometry {
            Complex weight;
            Real weightSize, modulus;
        };
        //! A node's share of the last claim.
        struct Term {
            Complex value;
            //! A bound on its modulus, and its exponent's imaginary part.
            Real size, phase;
        };
        Sum scan(const Claim&, const Goal&);
        Sum total(Size count, Real tail, Real gap);
        bool sharpenTransform(Real budget);
        Inverse result(const Claim&, const Sum&, Real discretisation);
        Real stepError(const Sum&) const;
        void place(Size index);
        bool extend();
        void halveStep();
        bool resolve(Size index);

        LogTransform* transform_;
        Real origin_, scale_, sine_, cosine_, strip_, step_;
        //! The largest y that is worth a node.
        Real extent_;
        bool converged_ = false;
        std::vector<TransformSample> nodes_;
        std::vector<Geometry> geometry_;
        std::vector<Term> terms_;
    };

}

#endif
