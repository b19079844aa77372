#include <ql_ext/methods/lognormal/samuelsonshape.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    SamuelsonShape::SamuelsonShape(Real level, Real decay)
    : level_(detail::nonNegative("the Samuelson level", level)),
      decay_(detail::nonNegative("the Samuelson decay", decay)) {}

    Real SamuelsonShape::integral(Time t, Time firstExpiry, Time secondExpiry) const {
        if (decay_ * t == 0.0)
            return (level_ + 1.0) * (level_ + 1.0) * t;
        // Measured back from t, nothing overflows, and expm1 keeps the digits of a small decay.
        const Real first = std::exp(-decay_ * (firstExpiry - t));
        const Real second =
            secondExpiry == firstExpiry ? first : std::exp(-decay_ * (secondExpiry - t));
        const Real faded = -std::expm1(-decay_ * t), once = faded / decay_;
        return level_ * (level_ * t + (first + second) * once) +
               first * second * once * (1.0 - 0.5 * faded);
    }

}
