#include <ql_ext/pricingengines/book/booksamples.hpp>
#include <ql_ext/math/constants.hpp>
#include <algorithm>
#include <any>

namespace QuantLibExt::detail {

    namespace {

        // QuantLib's `any` is Boost's or the standard one.
        template <class T, class Any>
        const T* held(const Any& value) {
            using std::any_cast;
            return any_cast<T>(&value);
        }

        // The lists by contract are left out: each trade has its own contracts.
        bool isBucket(const std::string& name) {
            return name.rfind("quote", 0) == 0 || name == "factorVegas" ||
                   name.find("Sensitivit") != std::string::npos;
        }

        bool haveOneShape(const BookSample& a, const BookSample& b) {
            return std::equal(a.figures.begin(), a.figures.end(), b.figures.begin(),
                              [](Real x, Real y) { return std::isnan(x) == std::isnan(y); }) &&
                   std::equal(a.buckets.begin(), a.buckets.end(), b.buckets.begin(),
                              b.buckets.end(), [](const auto& x, const auto& y) {
                                  return x.first == y.first && x.second.size() == y.second.size();
                              });
        }

        // Of a list of results: the largest error of interpolation, and the largest result.
        template <class Read>
        std::pair<Real, Real>
        errorAndSize(const std::vector<BookSample>& samples, Size count, const Read& read) {
            Real error = 0.0, size = 0.0;
            ChebyshevGrid::Values values{};
            for (Size i = 0; i < count; ++i) {
                for (Size j = 0; j < values.size(); ++j)
                    size = std::max(size, std::fabs(values[j] = read(samples[j], i)));
                error = std::max(error, ChebyshevGrid::error(values));
            }
            return {error, size};
        }

    }

    BookSample::BookSample(const OneAssetOption::results& r, Real allowed)
    : figures{r.value, r.errorEstimate,     r.delta,    r.gamma,   r.vega, r.theta, r.thetaPerDay,
              r.rho,   r.strikeSensitivity, notANumber, notANumber},
      allowedError(allowed) {
        std::replace(figures.begin(), figures.end(), Real(Null<Real>()), notANumber);
        for (const auto& [name, result] : r.additionalResults) {
            const Real* number = held<Real>(result);
            const auto* list = held<std::vector<Real>>(result);
            if (number != nullptr && (name == "parallelDelta" || name == "parallelGamma"))
                figures[figures.size() - (name == "parallelDelta" ? 2 : 1)] = *number;
            else if (isBucket(name) && (number != nullptr || list != nullptr))
                buckets[name] = list != nullptr ? *list : std::vector<Real>{*number};
        }
    }

    void BookSample::addBuckets(Real weight, BookResults& results) const {
        for (const auto& [name, list] : buckets) {
            std::vector<Real>& total = results.buckets[name];
            total.resize(std::max(total.size(), list.size()), 0.0);
            for (Size i = 0; i < list.size(); ++i)
                total[i] += weight * list[i];
        }
    }

    BookResults::Trade scaled(const BookSample::Figures& figures, Real quantity) {
        BookSample::Figures f = figures;
        for (Size i = 0; i < f.size(); ++i) {
            f[i] *= i == BookSample::Error ? std::fabs(quantity) : quantity;
            f[i] = std::isfinite(f[i]) ? f[i] : Real(Null<Real>());
        }
        return {f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10]};
    }

    StrikeInterpolation::StrikeInterpolation(const ChebyshevGrid& grid,
                                             const std::vector<BookSample>& samples)
    : samples_(samples), allowedError_(QL_MAX_REAL) {
        for (const BookSample& sample : samples) {
            if (!sample.fault.empty() || sample.allowedError <= 0.0 ||
                !haveOneShape(sample, samples.front()))
                return;
            allowedError_ = std::min(allowedError_, sample.allowedError / shareOfTolerance);
        }
        isPossible_ = true;
        error_ = errorAndSize(samples, 1, [](const BookSample& s, Size) {
                     return s.figures[BookSample::Value];
                 }).first;
        // A single price's Greeks have about three digits fewer than its tolerance, and at least
        // four.
        const Real reach =
            std::max(std::fabs(grid.point(0)), std::fabs(grid.point(ChebyshevGrid::size - 1)));
        isAccurate_ = error_ <= 0.4 * allowedError_ &&
                      riskConverges(std::min(1e-4, 1e3 * allowedError_ / reach));
    }

    bool StrikeInterpolation::riskConverges(Real share) const {
        const auto converges = [&](Size count, const auto& read) {
            const auto [error, size] = errorAndSize(samples_, count, read);
            return error <= share * size;
        };
        const BookSample& first = samples_.front();
        for (Size g = BookSample::FirstGreek; g < first.figures.size(); ++g)
            if (!std::isnan(first.figures[g]) &&
                !converges(1, [g](const BookSample& s, Size) { return s.figures[g]; }))
                return false;
        return std::all_of(first.buckets.begin(), first.buckets.end(), [&](const auto& bucket) {
            return converges(bucket.second.size(), [&](const BookSample& s, Size i) {
                return s.buckets.at(bucket.first)[i];
            });
        });
    }

    std::optional<BookSample::Figures>
    StrikeInterpolation::at(const ChebyshevGrid::Values& weights) const {
        BookSample::Figures result{};
        Real error = error_;
        for (Size j = 0; j < weights.size(); ++j) {
            const BookSample::Figures& figures = samples_[j].figures;
            for (Size i = 0; i < result.size(); ++i)
                result[i] += weights[j] * figures[i];
            error += std::fabs(weights[j]) * figures[BookSample::Error];
        }
        result[BookSample::Error] = error;
        if (error <= std::min(allowedError_, 0.01 * std::fabs(result[BookSample::Value])))
            return result;
        return std::nullopt;
    }

}
