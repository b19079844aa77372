#include <ql_ext/methods/lognormal/lognormalmoments.hpp>
#include <ql_ext/methods/lognormal/summethod.hpp>
#include <boost/math/differentiation/autodiff.hpp>

/* Johnson's family, as Posner and Milevsky (1998) use it, written as a + b (U - theta / U) with
   U = exp(sigma Z). A positive theta is his S_U and zero the shifted lognormal. A sum of lognormals
   is close to zero, and the same formulas serve if it is slightly below. */
namespace QuantLibExt::detail {

    namespace {

        // Below this squared coefficient of variation the fourth moment is lost in rounding, and
        // two moments are good to 1e-7 of the mean.
        constexpr Real leastVariance = 1e-5;

        using Number = boost::math::differentiation::autodiff_fvar<Real, 2>;
        using Pair = std::array<Number, 2>;

        Number variable(const Number& at) {
            return boost::math::differentiation::make_fvar<Real, 2>(Real(at));
        }

        // The logs of the skewness and the excess kurtosis, from log(exp(sigma^2) - 1) and theta.
        Pair logShape(const Number& logExcess, const Number& theta) {
            const Number excess = exp(logExcess), w = 1.0 + excess, ww = w * w, tt = theta * theta;
            const Number spread = w * (1.0 + tt) + 2.0 * theta;
            const Number third = w * (w + 2.0) * (1.0 - tt * theta) + 3.0 * theta * (1.0 - theta);
            const Number fourth = ww * (ww * (ww + 2.0 * w + 3.0) - 3.0) * (1.0 + tt * tt) +
                                  4.0 * ww * (w + 2.0) * theta * (1.0 + tt) +
                                  6.0 * (2.0 * w + 1.0) * tt;
            return {log(third / spread) + 0.5 * log(w * excess / spread),
                    log(fourth / (spread * spread) - 3.0)};
        }

        // Newton's method from the shifted lognormal. Two last steps carry the target's first and
        // second derivatives.
        Pair fitShape(const Pair& target) {
            const Real variation =
                2.0 * std::sinh(std::asinh(0.5 * std::exp(Real(target[0]))) / 3.0);
            Pair x = {Number(2.0 * std::log(variation)), Number(0.0)};
            for (int iteration = 0; iteration < 100; ++iteration) {
                const Pair first = logShape(variable(x[0]), x[1]),
                           second = logShape(x[0], variable(x[1]));
                const Real a = first[0].derivative(1), b = second[0].derivative(1),
                           c = first[1].derivative(1), d = second[1].derivative(1);
                const auto stepFor = [&](const Number& skewness, const Number& kurtosis) {
                    const Pair miss = {target[0] - skewness, target[1] - kurtosis};
                    return Pair{(d * miss[0] - b * miss[1]) / (a * d - b * c),
                                (a * miss[1] - c * miss[0]) / (a * d - b * c)};
                };
                const Pair step = stepFor(Number(Real(first[0])), Number(Real(first[1])));
                if (std::fabs(Real(step[0])) + std::fabs(Real(step[1])) < 1e-9) {
                    const Pair reached = logShape(x[0] + step[0], x[1] + step[1]),
                               last = stepFor(reached[0], reached[1]);
                    return {x[0] + step[0] + last[0], x[1] + step[1] + last[1]};
                }
                const Real damping =
                    std::min({1.0, 0.5 * (1.0 - std::fabs(Real(x[1]))) / std::fabs(Real(step[1])),
                              1.0 / std::fabs(Real(step[0]))});
                x = {x[0] + damping * Real(step[0]), x[1] + damping * Real(step[1])};
            }
            QL_FAIL("no Johnson distribution has the average's skewness ("
                    << std::exp(Real(target[0])) << ") and excess kurtosis ("
                    << std::exp(Real(target[1])) << "): use the quadrature engine");
        }

        // The option, from its strike and the raw moments 1 to 4.
        Number johnsonValue(const std::array<Number, 5>& x, Real side) {
            const Number& mean = x[1];
            const Number square = mean * mean, variance = x[2] - square;
            const Number third = x[3] - mean * (3.0 * variance + square);
            const Number fourth = x[4] - 4.0 * mean * third - square * (6.0 * variance + square) -
                                  3.0 * variance * variance;
            const auto [logExcess, theta] =
                fitShape({log(third) - 1.5 * log(variance), log(fourth) - 2.0 * log(variance)});

            const Number excess = exp(logExcess), w = 1.0 + excess, sigma = sqrt(log(w)),
                         root = sqrt(w);
            const Number scale =
                sqrt(variance / (excess * (w * (1.0 + theta * theta) + 2.0 * theta)));
            const Number strike = (x[0] - mean) / scale + root * (1.0 - theta),
                         discriminant = strike * strike + 4.0 * theta;
            if (theta <= 0.0 && (strike <= 0.0 || discriminant <= 0.0))
                return side > 0.0 ? Number(mean - x[0]) : Number(0.0);

            // The expectation of the variable less the strike, where Z is above or below the root
            // at u.
            const auto beyond = [&, &theta = theta](const Number& u, Real direction) {
                const Number z = log(u) / sigma;
                const auto probability = [direction](const Number& d) {
                    return 0.5 * erfc(d * (direction * std::sqrt(0.5)));
                };
                return Number(root * (probability(z - sigma) - theta * probability(z + sigma)) -
                              strike * probability(z));
            };
            const Number u = strike > 0.0 ? Number(0.5 * (strike + sqrt(discriminant))) :
                                            Number(2.0 * theta / (sqrt(discriminant) - strike));
            return scale * (side * beyond(u, side) +
                            (theta < 0.0 ? beyond(-theta / u, -1.0) : Number(0.0)));
        }

        /* The part of a move that is in proportion to the amounts only scales the sum. The moments
       are polynomials in the rest, which is small, and a difference over 2% of a price is nearly
       exact. */
        Real
        curvature(const SumOption& option, const SumMove& move, const std::array<Real, 5>& raw) {
            const Real mean = option.sum.mean(),
                       growth = dot(move.amounts, option.sum.amounts) / mean;
            Real reach = 0.0;
            for (const Real share : move.amounts)
                reach = std::max(reach, std::fabs(share - growth));
            const Number e = variable(Number(0.0)), scale = 1.0 + growth * e;
            std::array<Number, 5> x = {(option.strike - move.constant * e) / (scale * mean),
                                       Number(raw[1]), Number(raw[2]), Number(raw[3]),
                                       Number(raw[4])};
            if (reach > 1e-9 * std::fabs(growth)) {
                LognormalSum moved = option.sum;
                const Real step = 0.02 / reach;
                for (const Real sign : {1.0, -1.0}) {
                    for (Size i = 0; i < moved.size(); ++i)
                        moved.amounts[i] = option.sum.amounts[i] *
                                           (1.0 + sign * step * (move.amounts[i] - growth));
                    const std::array<Real, 5> other = LognormalMoments(moved, mean).raw();
                    const Number u = e / (scale * step);
                    for (Size p = 2; p <= 4; ++p)
                        x[p] += 0.5 * (other[p] - raw[p]) * u * (sign + u);
                }
            }
            return (mean * scale * johnsonValue(x, option.side)).derivative(2);
        }

        SumOptionValue fourMomentValue(const SumOption& option) {
            const Real mean = option.sum.mean();
            LognormalMoments moments(option.sum, mean);
            const std::array<Real, 5> raw = moments.raw();
            QL_REQUIRE(std::isfinite(raw[4]),
                       "the fourth moment of the average overflows: check the vols");
            if (raw[2] - raw[1] * raw[1] < leastVariance)
                return twoMomentValue(option);

            const auto derivativesTo = [&](Size input) {
                std::array<Number, 5> x = {Number(option.strike / mean), Number(raw[1]),
                                           Number(raw[2]), Number(raw[3]), Number(raw[4])};
                x[input] = variable(x[input]);
                return johnsonValue(x, option.side);
            };
            const Number byStrike = derivativesTo(0);
            SumOptionValue result;
            result.value = std::max(0.0, mean * Real(byStrike));

            result.byStrike = byStrike.derivative(1);

            QL_REQUIRE(
                result.value <= (option.side > 0.0 ? mean : option.strike),
                "the distribution with these four moments has too many negative prices: use the "
                "quadrature engine");
            if (option.derivatives) {
                std::array<Real, 5> weights{};
                for (Size p = 1; p <= 4; ++p)
                    weights[p] = mean * derivativesTo(p).derivative(1);
                std::move(moments).adjoint(weights, result.byAmount, result.byCovariance.byTable);
                for (Size m = 0; option.moves != nullptr && m < option.moves->size(); ++m)
                    result.curvatures.push_back(curvature(option, (*option.moves)[m], raw));
            }
            return result;
        }

        class FourMoments : public SumMethod {
            SumValues lognormalValues(const SumPortfolio& portfolio) const override {
                return eachOf(portfolio, fourMomentValue, infinity);
            }
        };

    }

    std::shared_ptr<const SumMethod> fourMomentMethod() {
        return std::make_shared<FourMoments>();
    }

}
