#include <ql_ext/models/curvecovariance.hpp>
#include <ql/errors.hpp>
#include <cmath>

namespace QuantLibExt {

    CurveCovariance::CurveCovariance(const SamuelsonShape& shape, Real correlation)
    : samuelson(shape), neighbourCorrelation(correlation) {
        QL_REQUIRE(correlation > 0.0 && correlation <= 1.0,
                   "the correlation of neighbours (" << correlation
                                                     << ") must be above 0 and at most 1");
    }

    // With the harmonic mean of the two rates, the spectrum across curves fades as fast as theirs
    // allow.
    FuturesCorrelation::Value detail::expiryCorrelation(const CurveCovariance& first,
                                                        const CurveCovariance& second,
                                                        Time gap) {
        const Real a = std::sqrt(2.0 * (1.0 - first.neighbourCorrelation)),
                   b = std::sqrt(2.0 * (1.0 - second.neighbourCorrelation));
        const Real shareOfSecond = a == b ? 0.5 : b / (a + b), months = 12.0 * gap;
        const Real x = 2.0 * a * shareOfSecond * months, sech = 1.0 / std::cosh(x);
        return {sech, 4.0 * std::pow(shareOfSecond, 3) * months * months * sech *
                          (x == 0.0 ? 1.0 : std::tanh(x) / x)};
    }

}
