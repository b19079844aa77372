/*! \file inversion.hpp
    \brief the choice of transform inversion and its tolerance
*/

#ifndef ql_ext_math_inversion_inversion_hpp
#define ql_ext_math_inversion_inversion_hpp

#include <ql_ext/types.hpp>

namespace QuantLibExt {

    namespace detail {
        struct InversionSettings {
            enum Method { Contour, Euler, CarrMadan, Cosine };
            Method method;
            Real tolerance;
            Size terms;
            Size averagedTerms;
            Real parameter;
        };
        class Inverter;
    }

    //! How a transform is turned into a price, and how accurate the price must be.
    /*! The tolerance is a fraction of the spot price, or of the cash amount for a cash-or-nothing
        payoff. A price whose error estimate is above it is refused with an error. The three
        methods from the papers do a fixed amount of work; their tolerance is 1e-6 unless set.
    */
    class Inversion {
      public:
        //! The trapezoid rule on a bent contour, which adapts to the tolerance.
        Inversion(Real tolerance = 1e-9);

        //! Abate and Whitt's Euler summation, for a variable with a lower bound.
        /*! \param abscissa       their A: the discretisation error is of the order of exp(-A)
            \param averagedTerms  their m
            \param terms          their n
        */
        static Inversion euler(Real abscissa = 18.4, Size averagedTerms = 25, Size terms = 15);
        //! Carr and Madan's FFT on a power of two of points. The damping is chosen for the caller.
        static Inversion carrMadan(Size points = 4096);
        //! Fang and Oosterlee's COS method, on the mean +/- range sqrt(c2 + sqrt(c4)).
        static Inversion cosine(Size terms = 4096, Real range = 10.0);

        //! The same method with another tolerance.
        [[nodiscard]] Inversion withTolerance(Real tolerance) const;
        Real tolerance() const { return settings_.tolerance; }

      private:
        friend class detail::Inverter;
        explicit Inversion(const detail::InversionSettings& settings) : settings_(settings) {}
        detail::InversionSettings settings_;
    };

}

#endif
