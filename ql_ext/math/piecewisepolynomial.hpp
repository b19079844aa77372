/*! \file piecewisepolynomial.hpp
    \brief a function of time copied into polynomials, to rounding error
*/

#ifndef ql_ext_math_piecewisepolynomial_hpp
#define ql_ext_math_piecewisepolynomial_hpp

#include <ql_ext/math/timefunction.hpp>
#include <array>

namespace QuantLibExt::detail {

    //! Times that differ by less than this are the same time.
    constexpr Time timeResolution = 1e-11;

    //! The linear functional sum of weights[i] f(times[i]).
    struct PointWeights {
        std::vector<Time> times;
        std::vector<Real> weights;
    };

    struct PolynomialPiece {
        static constexpr Size maxDegree = 8;
        Time start = 0.0, end = 0.0;
        Time centre = 0.0;
        Real inverseRadius = 0.0;
        Size degree = 0;
        //! In powers of (t - centre) * inverseRadius.
        std::array<Real, maxDegree + 1> coefficients{};

        Real operator()(Time t) const {
            const Real x = (t - centre) * inverseRadius;
            Real sum = coefficients[degree];
            for (Size k = degree; k-- > 0;)
                sum = sum * x + coefficients[k];
            return sum;
        }
        bool isZero() const { return degree == 0 && coefficients[0] == 0.0; }
        Real derivative(Time t) const;
        Real primitive(Time t) const;
        //! About the inverse of the time in which the value at t can change by `size`.
        Real rate(Time t, Real size) const;
    };

    //! A few reads of a slow curve give a copy that is quick to read and safe to share.
    class PiecewisePolynomial {
      public:
        enum Sign { Positive, NonNegative };
        //! Copies the function from today to the horizon. Errors call it by `name`.
        PiecewisePolynomial(const TimeFunction&, Time horizon, const char* name, Sign);

        const std::vector<PolynomialPiece>& pieces() const { return pieces_; }
        //! At a knot, this is the function's own value, whichever side it belongs to.
        Real operator()(Time t) const { return value(t, locate(t)); }
        //! The same, for a time in the given piece or at one of its ends.
        Real value(Time t, Size piece) const {
            const Size edge = edgeAt(t, piece);
            return edge < edges_.size() ? edges_[edge].value : pieces_[piece](t);
        }
        Size locate(Time t) const;
        Real integral(Time from, Time to) const;

        /*! Rewrites a functional on a few points per piece, on the original function's time axis.
            `atPoints` reads the function by operator(), `withinPieces` away from the knots. */
        PointWeights condense(const PointWeights& atPoints, const PointWeights& withinPieces) const;

      private:
        struct Edge {
            Time sourceTime;
            Real value;
        };
        class Sampler;
        Size edgeAt(Time t, Size piece) const {
            if (t - pieces_[piece].start < timeResolution)
                return piece;
            return pieces_[piece].end - t < timeResolution ? piece + 1 : edges_.size();
        }
        std::vector<PolynomialPiece> pieces_;
        std::vector<Edge> edges_;
        Time origin_;
    };

}

#endif
