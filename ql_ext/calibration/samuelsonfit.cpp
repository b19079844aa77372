#include <ql_ext/calibration/samuelsonfit.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/math/optimization/constraint.hpp>
#include <ql/math/optimization/levenbergmarquardt.hpp>
#include <ql/settings.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        // The unknowns are the logs of the level and the decay; the best scale follows from them.
        class ShapeErrors : public CostFunction {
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

            static SamuelsonShape shape(const Array& x) {
                return {std::exp(std::clamp(x[0], -20.0, 10.0)),
                        std::exp(std::clamp(x[1], -20.0, 6.0))};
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

            Array weighted(const SamuelsonFit& fit) const {
                Array result(points_.size());
                for (Size i = 0; i < points_.size(); ++i)
                    result[i] = std::sqrt(points_[i].weight) * fit.errors[i];
                return result;
            }

            Array values(const Array& x) const override { return weighted(fit(shape(x))); }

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
        SamuelsonFit best = errors.fit({});
        NoConstraint unconstrained;
        for (const Real decay : {0.3, 2.0, 12.0}) {
            Problem problem(errors, unconstrained, Array{0.0, std::log(decay)});
            LevenbergMarquardt(1e-12, 1e-12, 1e-12)
                .minimize(problem, EndCriteria(1000, 100, 1e-12, 1e-14, 1e-14));
            const SamuelsonFit trial = errors.fit(ShapeErrors::shape(problem.currentValue()));
            if (Norm2(errors.weighted(trial)) < Norm2(errors.weighted(best)) - 1e-10)
                best = trial;
        }
        return best;
    }

}
