#include <ql_ext/math/complexexp.hpp>
#include <ql_ext/math/vectortargets.hpp>
#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ql_ext/math/complexexp.cpp"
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

}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace QuantLibExt::detail {

    HWY_EXPORT(exponentiateAll);

    void exponentiate(std::complex<double>* values, double* moduli, std::size_t count) {
        HWY_DYNAMIC_DISPATCH(exponentiateAll)(values, moduli, count);
    }

}
#endif
