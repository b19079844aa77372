#include <ql_ext/methods/lognormal/residual.hpp>

/* With loadings b_k, R = C - sum of b_k b_k'. So the squares of its entries are those of C, less
   twice b_k C b_k', plus the products of all pairs of factors. */

namespace QuantLibExt::detail {

    namespace {
        constexpr auto plain = CovarianceProducts::Plain, squared = CovarianceProducts::Squared;
    }

    Real Residual::variance(const ShortVector& y) {
        CovarianceProducts& covariance = factors_.covariance();
        Real total = covariance.form(plain, y) + 0.5 * covariance.form(squared, y);
        for (Size k = 0; k < given_.size(); ++k)
            total -= explained(y, k);
        return total;
    }

    Real Residual::explained(const ShortVector& y, Size place) {
        setProduct(tilted_, y, loadings(place));
        Real total =
            std::pow(dot(y, loadings(place)), 2) + factors_.covariance().form(plain, tilted_);
        for (Size l = 0; l <= place; ++l)
            total -= (l == place ? 0.5 : 1.0) * std::pow(dot(tilted_, loadings(l)), 2);
        return total;
    }

    // Calls visit(k, b_k . y) with tilted_ = y b_k and left_ = R tilted_.
    template <class Visitor>
    void Residual::multiply(const ShortVector& y, ShortVector& result, const Visitor& visit) {
        CovarianceProducts& covariance = factors_.covariance();
        covariance.multiply(plain, y, result);
        covariance.multiply(squared, y, full_);
        addMultiple(result, 0.5, full_);
        for (Size k = 0; k < given_.size(); ++k) {
            const ShortVector& b = loadings(k);
            covariance.multiply(plain, setProduct(tilted_, y, b), full_);
            left_ = full_;
            for (Size l = 0; l < given_.size(); ++l)
                addMultiple(left_, -dot(tilted_, loadings(l)), loadings(l));
            const Real total = dot(y, b);
            for (Size i = 0; i < y.size(); ++i)
                result[i] -= b[i] * (total + 0.5 * (full_[i] + left_[i]));
            visit(k, total);
        }
    }

    void Residual::multiply(const ShortVector& y, ShortVector& result) {
        multiply(y, result, [](Size, Real) {});
    }

    void Residual::differentiate(const ShortVector& y,
                                 ShortVector& result,
                                 Real weight,
                                 CovarianceRisk& risk,
                                 ByFactor& byLoadings) {
        CovarianceProducts& covariance = factors_.covariance();
        covariance.differentiate(plain, weight, y, y, risk);
        covariance.differentiate(squared, 0.5 * weight, y, y, risk);
        multiply(y, result, [&](Size k, Real total) {
            covariance.differentiate(plain, -weight, tilted_, tilted_, risk);
            ShortVector& target = byLoadings[given_[k]];
            for (Size i = 0; i < y.size(); ++i)
                target[i] -= 2.0 * weight * y[i] * (total + left_[i]);
        });
    }

}
