#include <ql_ext/methods/lognormal/futurescovariance.hpp>

namespace QuantLibExt::detail {

    std::vector<Real> FuturesCovariance::normalizers() const {
        std::vector<Real> result;
        result.reserve(futures.size());
        for (const Future& f : futures) {
            const Real integral = shape.integral(f.optionExpiry, f.expiry, f.expiry);
            QL_REQUIRE(integral > 1e-200,
                       "with a Samuelson decay of "
                           << shape.decay()
                           << ", a contract has no vol before its option expires, at time "
                           << f.optionExpiry);
            result.push_back(std::sqrt(f.optionExpiry / integral));
        }
        return result;
    }

    Matrix FuturesCovariance::table(const std::vector<Size>& contracts) const {
        const std::vector<Real> scales = normalizers();
        Matrix result(times.size(), futures.size(), 0.0);
        for (Size i = 0; i < times.size(); ++i) {
            const Size k = contracts[i];
            for (Size l = 0; l < futures.size(); ++l)
                if (futures[l].lastFixing >= times[i])
                    result[i][l] = correlation(k, l) * futures[k].blackVol * scales[k] *
                                   futures[l].blackVol * scales[l] *
                                   shape.integral(times[i], futures[k].expiry, futures[l].expiry);
        }
        return result;
    }

    FuturesCovariance::Derivatives FuturesCovariance::chain(const std::vector<Size>& contracts,
                                                            const Matrix& byCovariance) const {
        const std::vector<Real> scales = normalizers();
        std::vector<Real> today(futures.size());
        for (Size k = 0; k < futures.size(); ++k)
            today[k] = scales[k] * (shape.level() + std::exp(-shape.decay() * futures[k].expiry));

        Derivatives result = {std::vector<Real>(futures.size(), 0.0)};
        for (Size i = 0; i < times.size(); ++i) {
            const Size k = contracts[i];
            for (Size l = 0; l < futures.size(); ++l) {
                const Real weight = byCovariance[i][l];
                if (weight == 0.0 || futures[l].lastFixing < times[i])
                    continue;
                const Real vols = futures[k].blackVol * futures[l].blackVol,
                           rho = correlation(k, l);
                const Real unit = weight * scales[k] * scales[l] *
                                  shape.integral(times[i], futures[k].expiry, futures[l].expiry);
                result.byVol[k] += unit * rho * futures[l].blackVol;
                result.byVol[l] += unit * rho * futures[k].blackVol;
                result.byCorrelation +=
                    correlations.empty() ? 0.0 : unit * vols * correlationDerivatives[k][l];
                result.byTime -= weight * rho * vols * today[k] * today[l];
            }
        }
        // As the quiet early days pass, less scaling gives the same Black vol.
        for (Size k = 0; k < futures.size(); ++k)
            result.byTime += result.byVol[k] * futures[k].blackVol * 0.5 *
                             (today[k] * today[k] - 1.0) / futures[k].optionExpiry;
        return result;
    }

}
