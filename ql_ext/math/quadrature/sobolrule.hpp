/*! \file sobolrule.hpp
    \brief Sobol points with random digital shifts
*/

#ifndef ql_ext_math_quadrature_sobolrule_hpp
#define ql_ext_math_quadrature_sobolrule_hpp

#include <ql_ext/math/quadrature/normalrule.hpp>
#include <array>

namespace QuantLibExt::detail {

    //! Sixteen shifted copies of a Sobol sequence, whose spread gives a standard error.
    class SobolRule : public NormalRule {
      public:
        static constexpr Size copies = 16;

        /*! Starts with `samples` points in all, and doubles them until the tolerance or the limit.
           It goes beyond a third of the limit only while the tolerance is in reach. */
        SobolRule(Size dimensions,
                  const Function&,
                  Size samples,
                  BigNatural seed,
                  Real tolerance = 0.0,
                  Size maxSamples = 0);

        Real value() const override;
        Real standardError() const;
        Real error() const override { return 4.0 * standardError(); }
        void forEachPoint(const Visitor&) const override;
        void visitAtMost(Size samples) override;
        Size samples() const { return copies * points_; }

      private:
        void
        visit(Size first, Size last, const std::function<void(const Point&, Size copy)>&) const;
        Size dimensions_, points_ = 0, visited_ = 0;
        BigNatural seed_;
        std::array<Real, copies> sums_{};
    };

}

#endif
