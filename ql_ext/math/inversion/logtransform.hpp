/*! \file logtransform.hpp
    \brief what the inversions ask of a random variable, and what they return
*/

#ifndef ql_ext_math_inversion_logtransform_hpp
#define ql_ext_math_inversion_logtransform_hpp

#include <ql_ext/math/inversion/transformsample.hpp>
#include <ql_ext/math/claim.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql_ext/errors.hpp>
#include <ql/errors.hpp>
#include <vector>

namespace QuantLibExt::detail {

    //! L(z) = log E[exp(-z (Y - centre))], computed to an accuracy that can be raised on demand.
    class LogTransform {
      public:
        struct Shape {
            Real mean = 0.0;
            Real deviation = 0.0;
            //! The mean, unless the transform is for a contour whose strike is next to the pivot.
            Real centre = 0.0;
            //! Far from the origin L(z) is about z (centre - pivot).
            Real pivot = 0.0;
            //! Whether Y is never below the pivot.
            bool boundedBelow = false;
            //! Whether L stays tame off the real axis, so that a contour may bend.
            bool bends = false;
            //! Whether it is also known to be analytic there.
            bool realSingularities = false;
        };
        //! Probes only look for the strip; nodes go into a result.
        enum Purpose { Probe, Node };
        //! Thrown by evaluate() and refine() once a claim has had all the work that it may.
        struct OutOfWork : ToleranceError {
            OutOfWork()
            : ToleranceError(
                  "the transform varies too fast in time to be integrated to the tolerance") {}
        };

        virtual ~LogTransform() = default;
        virtual const Shape& shape() const = 0;
        //! Fills in the samples from their z.
        virtual void evaluate(TransformSample* samples, Size count, Purpose) = 0;
        /*! Makes later evaluations so accurate that the samples' weighted errors add up to the
            budget at most, as far as it can. Returns whether anything changed. */
        virtual bool
        refine(const TransformSample* samples, const Real* weights, Size count, Real budget) = 0;
    };

    /*! An expectation, as the real part of a sum of terms, plus the claim's parity if
        `complement`. Term k is proportional to exp(L(z_k) - z_k mean), so a derivative of the value
        is the same sum with each term multiplied by the derivative of that exponent. */
    struct Inverse {
        Real value = 0.0;
        Real error = infinity;
        bool complement = false;
        std::vector<TransformSample> nodes;
        std::vector<Complex> terms;
    };

    //! One way to invert. An instance serves one transform, and shares its values among claims.
    class InversionMethod {
      public:
        virtual ~InversionMethod() = default;
        //! Returns its best, whether or not the error is within the absolute tolerance.
        virtual Inverse invert(const Claim&, Real tolerance) = 0;
    };

}

#endif
