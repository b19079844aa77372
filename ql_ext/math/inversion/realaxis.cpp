#include <ql_ext/math/inversion/realaxis.hpp>
#include <ql/errors.hpp>
#include <algorithm>
#include <utility>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size batchSize = 8;
        using Batch = std::array<Real, batchSize>;

        // Inside a window the integrand is at most exp(windowDepth) times its least value.
        constexpr Real windowDepth = 3.0;

        // The |z| at which a normal law's level is least, for a strike so far out of the money.
        Real normalSaddle(Real deviation, Real out) {
            const Real variance = deviation * deviation,
                       root = std::sqrt(out * out + 8.0 * variance);
            return out > 0.0 ? (out + root) / (2.0 * variance) : 4.0 / (root - out);
        }

        Batch geometric(Real first, Real ratio) {
            Batch batch{};
            for (Real& x : batch)
                x = std::exchange(first, first * ratio);
            return batch;
        }

        /* Samples level(x) = L(z) + z (strike - mean) - 2 log x at z = -side x. It is convex for
           a true distribution; otherwise the first valley is the one that counts. */
        class ValleySearch {
          public:
            ValleySearch(LogTransform& transform, Real strike, Real side)
            : transform_(transform), gap_(strike - transform.shape().centre), side_(side) {
                probes_.reserve(2 * batchSize);
            }

            Batch firstBatch() const {
                const LogTransform::Shape& shape = transform_.shape();
                const Real saddle =
                    normalSaddle(shape.deviation, side_ * (gap_ + shape.centre - shape.mean));
                Batch batch = {0.18, 0.36, 0.6, 0.85, 1.15, 1.5, 1.85, 2.25};
                for (Real& x : batch)
                    x *= saddle;
                return batch;
            }

            void sample(const Batch& batch, Window& window) {
                std::array<TransformSample, batchSize> samples;
                for (Size i = 0; i < batchSize; ++i)
                    samples[i].z = -side_ * batch[i];
                transform_.evaluate(samples.data(), batchSize, LogTransform::Probe);
                Real least = infinity;
                for (Size i = 0; i < batchSize; ++i) {
                    TransformSample& s = samples[i];
                    const Real one = 1.0;
                    if (s.exists && !(s.error < 0.2) &&
                        !(level(s) - s.error > least + windowDepth) &&
                        transform_.refine(&s, &one, 1, 0.01))
                        transform_.evaluate(&s, batchSize - i, LogTransform::Probe);
                    const bool usable = s.exists && s.error < 0.2 && std::isfinite(s.value.real());
                    const Probe probe = {batch[i], usable ? level(s) : infinity};
                    probes_.insert(std::upper_bound(probes_.begin(), probes_.end(), probe), probe);
                    if (usable && exponent(s) + s.error < window.exponent) {
                        window.exponent = exponent(s) + s.error;
                        window.modulus = batch[i];
                    }
                    least = std::min(least, probe.level);
                    if (!usable || probe.level > least + windowDepth)
                        break;
                }
            }

            // Sets the window from the probes, and returns true with a batch if more are needed.
            bool next(Window& window, Batch& batch) const {
                Size best = 0, high = 0;
                if (probes_[0].level == infinity) {
                    batch = geometric(probes_[0].x * std::pow(3.0, -Real(batchSize)), 3.0);
                    return true;
                }
                while (high + 1 < probes_.size() &&
                       probes_[high + 1].level <= probes_[best].level + windowDepth)
                    if (probes_[++high].level < probes_[best].level)
                        best = high;
                Size low = best;
                while (low > 0 && probes_[low - 1].level <= probes_[best].level + windowDepth)
                    --low;
                window.centre = -side_ * 0.5 * (probes_[low].x + probes_[high].x);
                window.radius = 0.5 * (probes_[high].x - probes_[low].x);

                const Real below = probes_[low - std::min<Size>(low, 1)].x;
                const Real above = probes_[std::min(high + 1, probes_.size() - 1)].x;
                if (best + 1 == probes_.size()) {
                    batch = geometric(1.7 * above, 1.7);
                } else if (low == 0 && probes_[high].x < 2.5 * below) {
                    batch = geometric(below * std::pow(1.3, -Real(batchSize)), 1.3);
                } else if (2.0 * window.radius < 0.45 * (above - below)) {
                    for (Size i = 0; i < batchSize; ++i)
                        batch[i] = below + (above - below) * (Real(i) + 0.6) / Real(batchSize);
                } else {
                    return false;
                }
                return true;
            }

          private:
            struct Probe {
                Real x, level;
                bool operator<(const Probe& other) const { return x < other.x; }
            };
            Real exponent(const TransformSample& s) const {
                return s.value.real() + s.z.real() * gap_;
            }
            Real level(const TransformSample& s) const {
                return exponent(s) - 2.0 * std::log(std::fabs(s.z.real()));
            }
            LogTransform& transform_;
            Real gap_, side_;
            std::vector<Probe> probes_;
        };

        bool beyondSupport(const LogTransform::Shape& shape, const Claim& claim, Real side) {
            // A digital struck on the bound itself may sit on an atom.
            const bool continuous = claim.isContinuous();
            const Real rounding = continuous ? 8.0 * epsilon * std::fabs(shape.mean) : 0.0;
            return side < 0.0 && shape.boundedBelow && claim.strike < shape.pivot + rounding;
        }

    }

    Window findWindow(LogTransform& transform, const Claim& claim, Real side, Real negligible) {
        Window window;
        if (beyondSupport(transform.shape(), claim, side)) {
            window.exponent = -infinity;
            return window;
        }
        ValleySearch search(transform, claim.strike, side);
        Batch batch = search.firstBatch();
        for (int pass = 0; pass < 60; ++pass) {
            search.sample(batch, window);
            if (window.bound(claim) <= negligible || !search.next(window, batch))
                break;
        }
        return window;
    }

    Window normalWindow(const LogTransform::Shape& shape, Real strike) {
        const Real saddle = normalSaddle(shape.deviation, shape.mean - strike);
        const Real reach = std::sqrt(2.0 * windowDepth /
                                     (shape.deviation * shape.deviation + 2.0 / (saddle * saddle)));
        const Real low = std::max(0.18 * saddle, saddle - reach), high = saddle + 1.07 * reach;
        return {0.5 * (low + high), 0.5 * (high - low)};
    }

    Real tailBound(LogTransform& transform, const Claim& claim, Real side) {
        const Real negligible = 1e-18 * naturalSize(claim, transform.shape().deviation);
        return findWindow(transform, claim, side, negligible).bound(claim);
    }

    void evaluateWithin(LogTransform& transform,
                        std::vector<TransformSample>& samples,
                        const std::vector<Real>& weights,
                        Real budget) {
        transform.evaluate(samples.data(), samples.size(), LogTransform::Node);
        if (transform.refine(samples.data(), weights.data(), samples.size(), budget))
            transform.evaluate(samples.data(), samples.size(), LogTransform::Node);
    }

    std::array<Real, 4> cumulants(LogTransform& transform) {
        const LogTransform::Shape& shape = transform.shape();
        if (shape.deviation == 0.0)
            return {shape.mean, 0.0, 0.0, 0.0};
        Real radius = infinity;
        for (const Real side : {-1.0, 1.0}) {
            const Window window = findWindow(transform, Claim{shape.mean}, side, 0.0);
            radius = std::min(radius, 0.4 * (std::fabs(window.centre) + window.radius));
        }
        QL_REQUIRE(radius > 0.0, "the moments do not exist: the transform is singular at zero");

        constexpr Size count = 24;
        std::vector<TransformSample> samples(count);
        for (Size k = 0; k < count; ++k)
            samples[k].z = std::polar(radius, pi * (Real(k) + 0.5) / Real(count));
        const Real size = radius * shape.deviation * radius * shape.deviation;
        evaluateWithin(transform, samples, std::vector<Real>(count, 1.0 / count), 1e-14 * size);

        std::array<Real, 4> result = {shape.mean, 0.0, 0.0, 0.0};
        for (const TransformSample& s : samples) {
            Complex term = -s.value / s.z / Real(count);
            for (Size order = 2; order <= 4; ++order) {
                term *= -Real(order) / s.z;
                result[order - 1] += term.real();
            }
        }
        return result;
    }

}
