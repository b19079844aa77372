#include <ql_ext/math/vectorexp.hpp>
#include <ql_ext/math/vectortargets.hpp>
#include <algorithm>
#include <array>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ql_ext/math/vectorexp.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace QuantLibExt::detail::HWY_NAMESPACE {

    namespace hn = hwy::HWY_NAMESPACE;

    void exponentiateAll(std::complex<double>* values, double* moduli, std::size_t count) {
        constexpr hn::CappedTag<double, 8> d;
        constexpr std::size_t lanes = hn::MaxLanes(d);
        for (std::size_t first = 0; first < count; first += lanes) {
            const std::size_t size = std::min(lanes, count - first);
            std::array<double, lanes> re{}, im{}, sine{};
            bool inRange = true;
            for (std::size_t i = 0; i < size; ++i) {
                re[i] = values[first + i].real();
                im[i] = values[first + i].imag();
                // Highway's functions are accurate within these bounds.
                inRange = inRange && std::fabs(re[i]) < 700.0 && std::fabs(im[i]) < 39000.0;
            }
            if (inRange) {
                const auto angle = hn::LoadU(d, im.data());
                hn::StoreU(hn::Exp(d, hn::LoadU(d, re.data())), d, re.data());
                hn::StoreU(hn::Sin(d, angle), d, sine.data());
                hn::StoreU(hn::Cos(d, angle), d, im.data());
            }
            for (std::size_t i = 0; i < size; ++i) {
                moduli[first + i] = inRange ? re[i] : std::exp(re[i]);
                values[first + i] = inRange ? std::complex<double>(re[i] * im[i], re[i] * sine[i]) :
                                              std::exp(values[first + i]);
            }
        }
    }

    // Four lanes at most: wider ones slow some processors' clocks for the scalar code around them.
    template <bool lessOne>
    HWY_INLINE void exponentiateReals(double* values, std::size_t count) {
        constexpr hn::CappedTag<double, 4> d;
        constexpr std::size_t lanes = hn::MaxLanes(d);
        for (std::size_t first = 0; first < count; first += lanes) {
            const std::size_t size = std::min(lanes, count - first);
            std::array<double, lanes> rest{};
            if (size < lanes)
                std::copy_n(values + first, size, rest.begin());
            double* place = size < lanes ? rest.data() : values + first;
            const auto x = hn::LoadU(d, place), bounded = hn::Max(x, hn::Set(d, -700.0));
            const auto y = lessOne ? hn::Expm1(d, bounded) : hn::Exp(d, bounded);
            hn::StoreU(hn::IfThenElse(hn::Lt(x, hn::Set(d, 706.0)), y,
                                      x * hn::Set(d, std::numeric_limits<double>::infinity())),
                       d, place);
            if (size < lanes)
                std::copy_n(rest.begin(), size, values + first);
        }
    }

    void expAll(double* values, std::size_t count) {
        exponentiateReals<false>(values, count);
    }

    void expm1All(double* values, std::size_t count) {
        exponentiateReals<true>(values, count);
    }

}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace QuantLibExt::detail {

    HWY_EXPORT(exponentiateAll);
    HWY_EXPORT(expAll);
    HWY_EXPORT(expm1All);

    void exponentiate(double* values, std::size_t count) {
        HWY_DYNAMIC_DISPATCH(expAll)(values, count);
    }

    void exponentiateLessOne(double* values, std::size_t count) {
        HWY_DYNAMIC_DISPATCH(expm1All)(values, count);
    }

    void exponentiate(std::complex<double>* values, double* moduli, std::size_t count) {
        HWY_DYNAMIC_DISPATCH(exponentiateAll)(values, moduli, count);
    }

}
#endif
