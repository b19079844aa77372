/*! \file localcubicinterpolation.hpp
    \brief the cubic through the four nearest points
*/

#ifndef ql_ext_math_localcubicinterpolation_hpp
#define ql_ext_math_localcubicinterpolation_hpp

#include <ql_ext/types.hpp>
#include <ql/math/interpolation.hpp>
#include <algorithm>
#include <array>

namespace QuantLibExt {

    namespace detail {

        template <class I1, class I2>
        class LocalCubicImpl : public Interpolation::templateImpl<I1, I2> {
          public:
            using Interpolation::templateImpl<I1, I2>::templateImpl;
            void update() override {
                const auto size = Size(this->xEnd_ - this->xBegin_);
                const Size count = std::min<Size>(4, size);
                cubics_.assign(size - 1, Cubic{});
                primitives_.assign(size, 0.0);
                for (Size i = 0; i + 1 < size; ++i) {
                    // Newton's divided differences, then powers of x - x[i].
                    const Size first = std::min(std::max<Size>(i, 1) - 1, size - count);
                    const I1 x = this->xBegin_ + first;
                    Cubic& c = cubics_[i];
                    std::copy_n(this->yBegin_ + first, count, c.begin());
                    for (Size k = 1; k < count; ++k)
                        for (Size j = count - 1; j >= k; --j)
                            c[j] = (c[j] - c[j - 1]) / (x[j] - x[j - k]);
                    for (Size k = count - 1; k-- > 0;)
                        for (Size j = k; j + 1 < count; ++j)
                            c[j] += (this->xBegin_[i] - x[k]) * c[j + 1];
                    primitives_[i + 1] =
                        primitives_[i] + area(c, this->xBegin_[i + 1] - this->xBegin_[i]);
                }
            }
            Real value(Real x) const override {
                const auto [c, h] = at(x);
                return c[0] + h * (c[1] + h * (c[2] + h * c[3]));
            }
            Real primitive(Real x) const override {
                const auto [c, h] = at(x);
                return primitives_[this->locate(x)] + area(c, h);
            }
            Real derivative(Real x) const override {
                const auto [c, h] = at(x);
                return c[1] + h * (2.0 * c[2] + 3.0 * h * c[3]);
            }
            Real secondDerivative(Real x) const override {
                const auto [c, h] = at(x);
                return 2.0 * c[2] + 6.0 * h * c[3];
            }

          private:
            using Cubic = std::array<Real, 4>;
            std::pair<Cubic, Real> at(Real x) const {
                const Size i = this->locate(x);
                return {cubics_[i], x - this->xBegin_[i]};
            }
            static Real area(const Cubic& c, Real h) {
                return h * (c[0] + h * (c[1] / 2.0 + h * (c[2] / 3.0 + h * c[3] / 4.0)));
            }
            std::vector<Cubic> cubics_;
            std::vector<Real> primitives_;
        };

        class LocalCubicInterpolation : public Interpolation {
          public:
            template <class I1, class I2>
            LocalCubicInterpolation(const I1& xBegin, const I1& xEnd, const I2& yBegin) {
                impl_ = ext::make_shared<LocalCubicImpl<I1, I2>>(xBegin, xEnd, yBegin);
                impl_->update();
            }
        };

    }

    //! Interpolator: on each interval, the cubic through its ends and their two neighbours.
    /*! The first and last cubics go on beyond the data, and fewer than four points give a lower
        degree. This is the "cubic spline" of Fusai, Marena and Roncoroni (2008). It is continuous,
        but its slope is not.
    */
    class LocalCubic {
      public:
        template <class I1, class I2>
        Interpolation interpolate(const I1& xBegin, const I1& xEnd, const I2& yBegin) const {
            return detail::LocalCubicInterpolation(xBegin, xEnd, yBegin);
        }
        static const bool global = true;
        static const Size requiredPoints = 2;
    };

}

#endif
