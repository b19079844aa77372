#include <ql_ext/methods/jumpsize.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/math/distributions/normaldistribution.hpp>
#include <limits>

namespace QuantLibExt {

    namespace {

        using Complex = std::complex<Real>;
        constexpr Real unbounded = std::numeric_limits<Real>::infinity();

        Real pole(Real probability, Real mean) {
            return probability * mean > 0.0 ? 1.0 / mean : unbounded;
        }

    }

    Complex JumpSize::laplaceDerivative(const Complex& a) const {
        const Real size = std::sqrt(variance() + mean() * mean());
        if (size == 0.0)
            return 0.0;
        const Real h = 2e-4 / size;
        return (8.0 * (laplaceTransform(a + h) - laplaceTransform(a - h)) -
                (laplaceTransform(a + 2.0 * h) - laplaceTransform(a - 2.0 * h))) /
               (12.0 * h);
    }

    ExponentialJumpSize::ExponentialJumpSize(Real mean)
    : mean_(detail::nonNegative("the mean jump size", mean)) {}

    Complex ExponentialJumpSize::laplaceTransform(const Complex& a) const {
        return 1.0 / (1.0 + mean_ * a);
    }

    std::pair<Real, Real> ExponentialJumpSize::domain() const {
        return {-pole(1.0, mean_), unbounded};
    }

    Real ExponentialJumpSize::quantile(Real probability) const {
        return -mean_ * std::log1p(-probability);
    }

    DoubleExponentialJumpSize::DoubleExponentialJumpSize(Real upProbability,
                                                         Real upMean,
                                                         Real downMean)
    : upProbability_(detail::nonNegative("the probability of an upward jump", upProbability)),
      upMean_(detail::nonNegative("the mean upward jump size", upMean)),
      downMean_(detail::nonNegative("the mean downward jump size", downMean)) {
        QL_REQUIRE(upProbability <= 1.0,
                   "the probability of an upward jump (" << upProbability << ") must not exceed 1");
    }

    Real DoubleExponentialJumpSize::mean() const {
        return upProbability_ * upMean_ - (1.0 - upProbability_) * downMean_;
    }

    Real DoubleExponentialJumpSize::variance() const {
        return 2.0 * (upProbability_ * upMean_ * upMean_ +
                      (1.0 - upProbability_) * downMean_ * downMean_) -
               mean() * mean();
    }

    Complex DoubleExponentialJumpSize::laplaceTransform(const Complex& a) const {
        return upProbability_ / (1.0 + upMean_ * a) +
               (1.0 - upProbability_) / (1.0 - downMean_ * a);
    }

    std::pair<Real, Real> DoubleExponentialJumpSize::domain() const {
        return {-pole(upProbability_, upMean_), pole(1.0 - upProbability_, downMean_)};
    }

    Real DoubleExponentialJumpSize::quantile(Real probability) const {
        const Real down = 1.0 - upProbability_;
        return probability < down ? downMean_ * std::log(probability / down) :
                                    -upMean_ * std::log((1.0 - probability) / upProbability_);
    }

    NormalJumpSize::NormalJumpSize(Real mean, Real stdDev)
    : mean_(detail::finite("the mean jump size", mean)),
      stdDev_(detail::nonNegative("the standard deviation of the jump size", stdDev)) {}

    Complex NormalJumpSize::laplaceTransform(const Complex& a) const {
        return std::exp(a * (0.5 * variance() * a - mean_));
    }

    Complex NormalJumpSize::laplaceDerivative(const Complex& a) const {
        return (variance() * a - mean_) * laplaceTransform(a);
    }

    std::pair<Real, Real> NormalJumpSize::domain() const {
        return {-unbounded, unbounded};
    }

    Real NormalJumpSize::quantile(Real probability) const {
        return mean_ + stdDev_ * InverseCumulativeNormal::standard_value(probability);
    }

}
