#include <ql_ext/calibration/covariancefit.hpp>
#include <ql_ext/calibration/realisedvols.hpp>
#include <ql_ext/math/leastsquares.hpp>
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace QuantLibExt {

    namespace {

        using VolBand = detail::RealisedVols::Band;

        // The unknowns are the logs of the vol at expiry, the level, the decay, and one less the
        // correlation.
        class HistoryErrors : public detail::LeastSquares {
          public:
            explicit HistoryErrors(std::vector<VolBand> bands) : bands_(std::move(bands)) {}

            CovarianceFit fit(const detail::Vector& x) const {
                CovarianceFit result = {
                    CurveCovariance({std::exp(x[1]), std::exp(x[2])}, -std::expm1(x[3]))};
                result.scale = std::exp(x[0]) / (result.samuelson.level() + 1.0);
                for (const VolBand& band : bands_) {
                    // Two points that have the mean and the variance of the band's times.
                    const Real variance =
                        0.5 * (varianceAt(result, band.time - band.timeDeviation, band) +
                               varianceAt(result, band.time + band.timeDeviation, band));
                    result.vols.push_back({band.time, band.monthsApart, std::sqrt(band.variance),
                                           result.scale * std::sqrt(variance)});
                }
                return result;
            }

            static Real error(const CovarianceFit::Vol& vol) {
                // A curve that moves in parallel has spreads without any vol.
                constexpr Volatility negligible = 1e-4;
                return std::log(std::hypot(vol.fitted, negligible) /
                                std::hypot(vol.realised, negligible));
            }

            detail::Vector residuals(const detail::Vector& x) override {
                detail::Vector result;
                // There are four spreads to an outright, and the two kinds count the same.
                for (const CovarianceFit::Vol& vol : fit(x).vols)
                    result.push_back((vol.monthsApart == 0 ? 2.0 : 1.0) * error(vol));
                return result;
            }

            detail::SparseJacobian jacobian(const detail::Vector& x) override {
                return detail::centralDifferences(*this, x);
            }

          private:
            static Real varianceAt(const CurveCovariance& own, Time time, const VolBand& band) {
                const auto shape = [&own](Time left) {
                    return own.samuelson.level() + std::exp(-own.samuelson.decay() * left);
                };
                const Real near = shape(time),
                           far = band.monthsApart == 0 ? 0.0 : shape(time + band.gap);
                const Real correlation = detail::expiryCorrelation(own, own, band.gap).correlation;
                return (near - far) * (near - far) + 2.0 * near * far * (1.0 - correlation);
            }

            std::vector<VolBand> bands_;
        };

        Real rootMeanSquareError(const CovarianceFit& fit, bool ofSpreads) {
            Real sum = 0.0, count = 0.0;
            for (const CovarianceFit::Vol& vol : fit.vols) {
                if ((vol.monthsApart > 0) == ofSpreads) {
                    sum += std::pow(HistoryErrors::error(vol), 2);
                    ++count;
                }
            }
            return std::sqrt(sum / count);
        }

    }

    CovarianceFit fitCurveCovariance(const std::vector<FuturesSettlement>& history) {
        const detail::RealisedVols realised(history);
        const std::vector<VolBand>& bands = realised.bands;
        const auto outrights = Size(std::count_if(
            bands.begin(), bands.end(), [](const VolBand& band) { return band.monthsApart == 0; }));
        QL_REQUIRE(outrights >= 3 && bands.size() >= outrights + 2,
                   "the history has too few contracts: a covariance needs three or more at a "
                   "time, within two years of expiry, and some 1, 3, 6 or 12 months apart");

        HistoryErrors errors(bands);
        const detail::Box box = {{-12.0, std::log(1e-3), std::log(0.05), std::log(1e-12)},
                                 {4.0, std::log(1e4), std::log(25.0), std::log(0.5)}};
        const auto from = [&](Real decay) {
            return minimize(errors, {std::log(0.3), 0.0, std::log(decay), std::log(1e-3)}, box,
                            {300, 1e-10, 1e-20});
        };
        const detail::Minimum best = std::min(
            {from(0.5), from(2.0), from(8.0)},
            [](const detail::Minimum& a, const detail::Minimum& b) { return a.cost() < b.cost(); });

        CovarianceFit fit = errors.fit(best.x);
        fit.outrightError = rootMeanSquareError(fit, false);
        fit.spreadError = rootMeanSquareError(fit, true);
        fit.days = realised.days;
        fit.leftOut = realised.leftOut;
        return fit;
    }

    std::ostream& operator<<(std::ostream& out, const CovarianceFit& fit) {
        std::ostringstream text;
        text << std::setprecision(3) << "level " << fit.samuelson.level() << ", decay "
             << fit.samuelson.decay() << " and correlation " << std::setprecision(5)
             << fit.neighbourCorrelation << " meet the vols of " << fit.days << " days within "
             << std::lround(100.0 * fit.outrightError) << "% for outrights and "
             << std::lround(100.0 * fit.spreadError) << "% for spreads";
        if (!fit.leftOut.empty())
            text << "; wild days left out: " << fit.leftOut.size() << ", from "
                 << io::iso_date(fit.leftOut.front());
        return out << text.str();
    }

}
