#include <ql_ext/math/quadrature/gausscollocation.hpp>
#include <boost/math/special_functions/legendre.hpp>

namespace QuantLibExt::detail {

    namespace {

        GaussCollocation makeRule(int order) {
            using boost::math::legendre_p;
            const auto n = std::size_t(order);
            const std::vector<double> zeros = boost::math::legendre_p_zeros<double>(order);
            GaussCollocation::Row x{};
            for (std::size_t i = 0; i < zeros.size(); ++i) {
                x[n / 2 + i] = zeros[i];
                x[n - 1 - n / 2 - i] = -zeros[i];
            }
            GaussCollocation rule;
            for (std::size_t j = 0; j < n; ++j) {
                const double slope = boost::math::legendre_p_prime(order, x[j]);
                rule.nodes[j] = 0.5 * (1.0 + x[j]);
                rule.weights[j] = 1.0 / ((1.0 - x[j] * x[j]) * slope * slope);
                // Expand the j-th Lagrange polynomial in Legendre's, whose primitives are known.
                for (std::size_t i = 0; i < n; ++i) {
                    double sum = 1.0 + x[i];
                    for (int k = 1; k < order; ++k)
                        sum += legendre_p(k, x[j]) *
                               (legendre_p(k + 1, x[i]) - legendre_p(k - 1, x[i]));
                    rule.running[i][j] = 0.5 * rule.weights[j] * sum;
                }
            }
            return rule;
        }

    }

    const std::array<GaussCollocation, GaussCollocation::maxOrder + 1>& gaussCollocations() {
        static const auto rules = [] {
            std::array<GaussCollocation, GaussCollocation::maxOrder + 1> result;
            for (std::size_t order = 1; order < result.size(); ++order)
                result[order] = makeRule(int(order));
            return result;
        }();
        return rules;
    }

}
