#include <ql_ext/calibration/lognormal/samuelsonfit.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/settings.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        using detail::Vector;

        // The unknowns are the logs of the level and the decay; the best scale follows from them.
        class ShapeErrors : public detail::LeastSquares {
          public:
            ShapeErrors(const std::vector<FuturesOptionQuote>& quotes,
                        const DayCounter& dayCounter,
                        const std::vector<Real>& weights) {
                QL_REQUIRE(weights.empty() || weights.size() == quotes.size(),
                           quotes.size() << " quotes but " << weights.size() << " weights");
                const Date today = Settings::instance().evaluationDate();
                for (Size i = 0; i < quotes.size(); ++i) {
                    const FuturesOptionQuote& q = quotes[i];
                    QL_REQUIRE(q.optionExpiry > today,
                               "the quote for " << q.optionExpiry << " has expired");
                    QL_REQUIRE(std::isfinite(q.volatility) && q.volatility > 0.0,
                               "the quote for " << q.optionExpiry << " (" << q.volatility
                                                << ") must be a positive number");
                    QL_REQUIRE(q.contractExpiry == Date() || q.contractExpiry >= q.optionExpiry,
                               "the quote for " << q.optionExpiry
                                                << " is on a contract that expires earlier");
                    points_.push_back(
                        {dayCounter.yearFraction(today, q.optionExpiry),
                         dayCounter.yearFraction(today, std::max(q.optionExpiry, q.contractExpiry)),
                         q.volatility,
                         weights.empty() ? 1.0 : detail::nonNegative("a weight", weights[i])});
                }
                const auto counted = std::count_if(points_.begin(), points_.end(),
                                                   [](const Point& p) { return p.weight > 0.0; });
                QL_REQUIRE(counted >= 3,
                           "a Samuelson fit needs three quotes with a weight, not " << counted);
            }

            static SamuelsonShape shape(const Vector& x) {
                return {std::exp(x[0]), std::exp(x[1])};
            }

            SamuelsonFit fit(const SamuelsonShape& shape) const {
                SamuelsonFit result = {shape, 0.0, {}};
                Real norm = 0.0;
                for (const Point& p : points_) {
                    result.errors.push_back(std::sqrt(
                        shape.integral(p.optionExpiry, p.expiry, p.expiry) / p.optionExpiry));
                    result.scale += p.weight * result.errors.back() * p.vol;
                    norm += p.weight * result.errors.back() * result.errors.back();
                }
                result.scale /= norm;
                for (Size i = 0; i < points_.size(); ++i)
                    result.errors[i] = result.scale * result.errors[i] - points_[i].vol;
                return result;
            }

            Vector weighted(const SamuelsonShape& shape) const {
                Vector result = fit(shape).errors;
                for (Size i = 0; i < points_.size(); ++i)
                    result[i] *= std::sqrt(points_[i].weight);
                return result;
            }

            Vector residuals(const Vector& x) override { return weighted(shape(x)); }

            detail::SparseJacobian jacobian(const Vector& x) override {
                return detail::centralDifferences(*this, x);
            }

          private:
            struct Point {
                Time optionExpiry, expiry;
                Real vol, weight;
            };
            std::vector<Point> points_;
        };

    }

    SamuelsonFit fitSamuelsonShape(const std::vector<FuturesOptionQuote>& quotes,
                                   const DayCounter& dayCounter,
                                   const std::vector<Real>& weights) {
        ShapeErrors errors(quotes, dayCounter, weights);
        const detail::Box box = {{-20.0, -20.0}, {10.0, 6.0}};
        // The flat shape is the one to beat.
        detail::Minimum best = {{0.0, box.lower[1]}, errors.weighted({}), true};
        SamuelsonShape shape;
        for (const Real decay : {0.3, 2.0, 12.0}) {
            const detail::Minimum trial =
                minimize(errors, {0.0, std::log(decay)}, box, {500, 1e-10, 1e-28});
            if (std::sqrt(trial.cost()) < std::sqrt(best.cost()) - 1e-10) {
                best = trial;
                shape = ShapeErrors::shape(best.x);
            }
        }
        SamuelsonFit result = errors.fit(shape);
        result.report = detail::reportOn(result.errors, weights, best.converged);
        detail::reportParameters(result.report, {"level", "decay"}, best.x, box,
                                 errors.jacobian(best.x));
        return result;
    }

}
