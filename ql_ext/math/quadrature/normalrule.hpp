/*! \file normalrule.hpp
    \brief a rule for the expectation of a function of independent normals
*/

#ifndef ql_ext_math_quadrature_normalrule_hpp
#define ql_ext_math_quadrature_normalrule_hpp

#include <ql_ext/types.hpp>
#include <functional>
#include <vector>

namespace QuantLibExt::detail {

    //! A rule adapts to its function when it is constructed.
    class NormalRule {
      public:
        struct Coordinate {
            Size dimension;
            Real value;
        };
        //! Over the dimensions that a point leaves out, the function estimates its own expectation.
        using Point = std::vector<Coordinate>;
        using Function = std::function<Real(const Point&)>;
        using Visitor = std::function<void(const Point&, Real weight)>;

        virtual ~NormalRule() = default;
        virtual Real value() const = 0;
        virtual Real error() const = 0;
        //! The points and weights that give value(), to integrate other functions with.
        virtual void forEachPoint(const Visitor&) const = 0;
        //! Has forEachPoint() give the rule as it was before it outgrew so many points.
        virtual void visitAtMost(Size /*points*/) {}
    };

}

#endif
