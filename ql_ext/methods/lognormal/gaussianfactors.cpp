#include <ql_ext/methods/lognormal/gaussianfactors.hpp>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size maxFixings = 4000;

        // Unlike a dot product, this loop vectorises without reordering a sum.
        void addMultiple(Real* target, Real factor, const Real* source, Size size) {
            for (Size i = 0; i < size; ++i)
                target[i] += factor * source[i];
        }

    }

    void multiply(const Matrix& matrix, const std::vector<Real>& x, std::vector<Real>& result) {
        result.assign(x.size(), 0.0);
        for (Size j = 0; j < x.size(); ++j)
            if (x[j] != 0.0)
                addMultiple(result.data(), x[j], matrix[j], x.size());
    }

    Real dot(const std::vector<Real>& a, const std::vector<Real>& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    }

    GaussianFactors::GaussianFactors(const LognormalSum& sum) : sum_(sum) {
        const Size n = sum.size();
        QL_REQUIRE(n <= maxFixings,
                   "this engine takes up to " << maxFixings << " future fixings, not " << n);
        residual_ = Matrix(n, n);
        for (Size i = 0; i < n; ++i)
            for (Size j = 0; j < n; ++j)
                residual_[i][j] = sum.covariance(i, j);
    }

    GaussianFactors::Vector GaussianFactors::loadingsOf(const Vector& combination) const {
        Vector result;
        multiply(residual_, combination, result);
        Real gross = 0.0;
        for (Size i = 0; i < result.size(); ++i)
            gross += combination[i] * combination[i] * sum_.covariance(i, i);
        const Real variance = dot(result, combination);
        if (!(variance > 1e-11 * gross))
            return {};
        const Real scale = 1.0 / std::sqrt(variance);
        for (Real& x : result)
            x *= scale;
        return result;
    }

    bool GaussianFactors::extract(const Vector& combination) {
        Vector loading = loadingsOf(combination);
        if (loading.empty())
            return false;
        const Size n = loading.size();
        const Real scale = 1.0 / dot(loading, combination);
        Vector own(n, 0.0);
        addMultiple(own.data(), scale, combination.data(), n);
        for (Size k = 0; k < loadings_.size(); ++k)
            addMultiple(own.data(), -scale * dot(loadings_[k], combination),
                        combinations_[k].data(), n);
        for (Size i = 0; i < n; ++i)
            addMultiple(residual_[i], -loading[i], loading.data(), n);
        loadings_.push_back(std::move(loading));
        combinations_.push_back(std::move(own));
        return true;
    }

    // With W the combinations, the loadings are C W (W' C W)^(-1/2).
    void GaussianFactors::chain(const std::vector<Vector>& byLoadings,
                                Matrix direct,
                                Matrix& byCovariance) const {
        const Size n = sum_.size();
        for (Size k = 0; k < loadings_.size(); ++k) {
            Vector left = byLoadings[k];
            for (Size l = 0; l < loadings_.size(); ++l)
                addMultiple(left.data(), -0.5 * dot(loadings_[l], byLoadings[k]),
                            combinations_[l].data(), n);
            for (Size i = 0; i < n; ++i)
                addMultiple(direct[i], left[i], combinations_[k].data(), n);
        }
        for (Size i = 0; i < n; ++i)
            for (Size j = 0; j < n; ++j)
                byCovariance[std::min(i, j)][sum_.contracts[std::max(i, j)]] += direct[i][j];
    }

}
