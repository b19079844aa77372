/*! \file sparsegrid.hpp
    \brief dimension-adaptive Gauss-Hermite quadrature
*/

#ifndef ql_ext_math_sparsegrid_hpp
#define ql_ext_math_sparsegrid_hpp

#include <ql_ext/types.hpp>
#include <functional>
#include <map>
#include <vector>

namespace QuantLibExt::detail {

    //! The expectation of a smooth function of independent normals (Gerstner and Griebel, 2003).
    class SparseGrid {
      public:
        struct Coordinate {
            Size dimension;
            Real value;
        };
        //! The coordinates that are not zero.
        using Point = std::vector<Coordinate>;
        using Function = std::function<Real(const Point&)>;

        //! Adds tensor rules where the last ones mattered most, until the tolerance or the limit.
        SparseGrid(Size dimensions, const Function&, Real tolerance, Size maxEvaluations);

        Real value() const { return value_; }
        //! The sum of the sizes of the last corrections in every direction.
        Real error() const { return error_; }
        //! The rule that gives value(), to integrate other functions with.
        void forEachPoint(const std::function<void(const Point&, Real weight)>&) const;

      private:
        //! The levels that are not zero, by dimension.
        using Index = std::map<Size, Size>;
        struct Entry {
            Real tensor = 0.0, coefficient = 0.0;
            bool settled = false;
        };
        Real add(const Index&, const Function&);
        bool admissible(const Index&) const;
        std::map<Index, Entry> entries_;
        Real value_ = 0.0, error_ = 0.0;
        Size evaluations_ = 0;
    };

}

#endif
