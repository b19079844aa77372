/*! \file kernel.hpp
    \brief the vectorised recursion and its adjoint
*/

#ifndef ql_ext_methods_transform_kernel_hpp
#define ql_ext_methods_transform_kernel_hpp

#include <ql_ext/math/inversion/transformsample.hpp>
#include <cstddef>

/* Backwards in time, A(u) follows
       -A' = -b A - skew sigma^2 A^2 / 2 + z density - lambda1 psi(A),
   and gains z weight at each fixing. The log-transform is the integral of
       sigma^2 F A^2 / 2 + (lambda + lambda1 F) psi(A),   psi(A) = E[exp(-A J)] - 1 + E[J] A.
   Without the last two terms of the equation, A inside a panel is a Moebius function of its value
   Lambda at the panel's late end. With them, Lambda itself varies, by Gauss collocation. */
namespace QuantLibExt::detail::kernel {

    //! A = Lambda / (growth + Lambda spread). A shift is a derivative to all vols at once.
    struct Flow {
        double growth, spread, spreadShift;
    };

    struct Point {
        Flow flow;
        double time, weight, forward, volatility, intensity;
    };

    struct Panel {
        //! Across the whole panel.
        Flow flow;
        //! The weight of the fixings at the late end, and that of a continuous average per year.
        double kick, density;
        double length;
        //! How much the coefficients change across the panel, relative to their size.
        double change;
        //! The panel's points run from its late end to its early one.
        std::size_t firstPoint, order;
        //! Whether the jump law counts here.
        bool jumps;
    };

    //! The terms of first and second order in e, as each forward F moves to F (1 + e share).
    struct Moved {
        std::array<double, 2> growth, spread;
        //! At a point, the share. Of a panel, the terms of its kick.
        std::array<double, 2> own;
    };
    //! One such move: a Moved for each point and for each panel.
    struct Direction {
        const Moved *points = nullptr, *panels = nullptr;
    };

    //! A mixture of exponential laws, which is vectorised, or any law by a callback.
    struct JumpLaw {
        std::size_t exponentials = 0;
        std::array<double, 2> probabilities{}, means{};
        void (*general)(const void* context, Complex a, Complex& psi, Complex& slope) = nullptr;
        const void* context = nullptr;
        double lowest = 0.0, highest = 0.0, meanSquare = 0.0;
    };

    struct Problem {
        //! In the order of time.
        const Panel* panels = nullptr;
        std::size_t panelCount = 0;
        const Point* points = nullptr;
        JumpLaw law;
        double intensityPerPrice = 0.0;
        bool proportional = false;
        //! Is added to Lambda at the end of the last panel, whatever z is.
        Complex terminal;
        /*! For the proportional drift without sources or shifts: integrate the log-transform of Y
                    less its lower bound, which is lambda psi(A) - (speed F + lambda E[J]) A, less
           A(0) S. Far out, where L cancels against z E[Y], this keeps its digits. */
        bool fromFloor = false;
        double speed = 0.0, jumpMean = 0.0, spot = 0.0;
        //! One for the square-root process. The panels' spreads include it.
        double skew = 1.0;
        //! With shifts, L is differentiated in these. They need panels without a source, and a law
        //! without a callback.
        std::array<Direction, 2> directions = {};
        std::size_t directionCount = 0;
    };

    //! The meaning of TransformSample::extras.
    enum Extra {
        PricePart,       //!< the part of L that is explicitly proportional to F
        VolatilityShift, //!< the derivative of L to all vols at once
        InitialExponent, //!< A(0)
        FirstMove        //!< from here, for each direction: L's terms of first and second order
    };

    //! What the samples, with their weights, say of a panel's quadrature.
    struct PanelError {
        double error = 0.0;
        //! The largest |Lambda| spread / growth among the samples that matter.
        double layer = 0.0;
    };

    //! The derivatives of Re sum(weight_k L(z_k)) at a point, per year.
    struct PointAdjoint {
        double variance = 0.0;   //!< to sigma^2
        double logForward = 0.0; //!< to log F
    };

    //! The derivatives of the same to a parameter at all times.
    struct ParameterAdjoint {
        double speed = 0.0, skew = 0.0, intensity = 0.0;
        double jumpScale = 0.0; //!< to the log of all jump sizes
    };

    /*! Sets each sample's value, error and extras. With `shifts` the VolatilityShift is computed,
        without them `exists` is. */
    void evaluate(const Problem&, TransformSample* samples, std::size_t count, bool shifts);

    //! Adds to each panel's error.
    void diagnose(const Problem&,
                  const TransformSample* samples,
                  const double* weights,
                  std::size_t count,
                  PanelError* panels);

    //! Adds to each point's derivatives, and to the derivative to each panel's kick.
    ParameterAdjoint adjoint(const Problem&,
                             const TransformSample* samples,
                             const Complex* weights,
                             std::size_t count,
                             PointAdjoint* points,
                             double* kicks);

}

#endif
