// On year fractions, with HOM's model: the four inversions, a scalar COS sum, ladders, many
// fixings.
#include "papermodels.hpp"
#include <ql/instruments/payoffs.hpp>
#include <benchmark/benchmark.h>

namespace QuantLibExt::bench {

    namespace {

        using Complex = std::complex<Real>;
        const papers::HomModel hom;

        Real call(Size steps, const Inversion& inversion) {
            return papers::price(hom.dynamics(), papers::average(steps), Option::Call, 1.0, 1.0,
                                 inversion);
        }

        template <class Price>
        void timeAgainstError(benchmark::State& state, Size steps, const Price& price) {
            Real value = 0.0;
            while (state.KeepRunning())
                benchmark::DoNotOptimize(value = price());
            state.counters["error"] = std::max(1e-16, std::fabs(value - call(steps, 1e-13)));
        }

        void inversion(benchmark::State& state, Inversion (*method)(Size)) {
            timeAgainstError(state, 252, [&] { return call(252, method(Size(state.range(0)))); });
        }

        Inversion contour(Size digits) {
            return std::pow(10.0, -Real(digits));
        }
        Inversion euler(Size terms) {
            return Inversion::euler(std::min(26.0, 6.0 + 0.83 * Real(terms)), terms * 5 / 3, terms)
                .withTolerance(10.0);
        }
        Inversion carrMadan(Size points) {
            return Inversion::carrMadan(points).withTolerance(10.0);
        }
        Inversion cosine(Size terms) {
            return Inversion::cosine(terms).withTolerance(10.0);
        }

        BENCHMARK_CAPTURE(inversion, contour, contour)->DenseRange(3, 11, 2);
        BENCHMARK_CAPTURE(inversion, euler, euler)->Arg(3)->Arg(6)->Arg(10)->Arg(15)->Arg(24);
        BENCHMARK_CAPTURE(inversion, carrMadan, carrMadan)->RangeMultiplier(2)->Range(32, 1024);
        BENCHMARK_CAPTURE(inversion, cosine, cosine)->RangeMultiplier(2)->Range(16, 512);

        // The characteristic function of the average, one step at a time in closed form, as HOM
        // have it.
        Complex logCharacteristic(const Complex& u, Size steps) {
            const Real dt = 1.0 / Real(steps), decay = std::exp(-hom.speed * dt),
                       limit = hom.vol * hom.vol / (2.0 * hom.speed);
            const Real spread = limit * (1.0 - decay),
                       drift = hom.speed * hom.level - hom.intensity * hom.jumpMean;
            const Complex kick = Complex(0.0, -1.0) * u / Real(steps + 1);
            Complex a = kick, sum;
            for (Size j = 0; j < steps; ++j) {
                sum -= drift / (hom.speed * limit) * std::log(1.0 + a * spread);
                sum -= hom.intensity * hom.jumpMean / (hom.speed * (limit - hom.jumpMean)) *
                       std::log((1.0 + a * (spread + hom.jumpMean * decay)) /
                                (1.0 + a * hom.jumpMean));
                a = a * decay / (1.0 + a * spread) + kick;
            }
            return sum - a;
        }

        Real scalarCosCall(Size steps, Size terms) {
            // The cumulants, by differences.
            const Real h = 0.05;
            const Complex near = logCharacteristic(h, steps),
                          far = logCharacteristic(2.0 * h, steps);
            const Real c1 = logCharacteristic(1e-7, steps).imag() / 1e-7,
                       c2 = -2.0 * near.real() / (h * h);
            const Real c4 = 2.0 * (far.real() - 4.0 * near.real()) / std::pow(h, 4);
            const Real width = 20.0 * std::sqrt(c2 + std::sqrt(c4)), low = c1 - 0.5 * width,
                       reach = 1.0 - low;
            Real put = 0.5 * reach * reach / width;
            for (Size k = 1; k < terms; ++k) {
                const Real u = Real(k) * M_PI / width;
                put += std::exp(logCharacteristic(u, steps) - Complex(0.0, u * low)).real() * 2.0 *
                       (1.0 - std::cos(u * reach)) / (u * u * width);
            }
            return put + c1 - 1.0;
        }

        void scalarCos(benchmark::State& state) {
            timeAgainstError(state, 252, [&] { return scalarCosCall(252, Size(state.range(0))); });
        }
        BENCHMARK(scalarCos)->DenseRange(96, 256, 32);

        void ladder(benchmark::State& state) {
            const auto moments =
                AverageDistribution(hom.dynamics(), papers::average(252)).moments();
            const auto count = Size(state.range(0));
            std::vector<Real> strikes(count, moments.mean);
            for (Size i = 0; count > 1 && i < count; ++i)
                strikes[i] += std::sqrt(moments.variance) * (4.0 * Real(i) / Real(count - 1) - 2.0);
            while (state.KeepRunning())
                benchmark::DoNotOptimize(AverageDistribution(hom.dynamics(), papers::average(252))
                                             .expectations(Option::Call, strikes));
        }
        BENCHMARK(ladder)->Arg(1)->Arg(100);

        void hourlyForTenYears(benchmark::State& state) {
            SquareRootDynamics dynamics = hom.dynamics();
            dynamics.meanReversion = MeanReversion::proportional(hom.speed);
            const WeightedSum sum = papers::average(Size(state.range(0)), 10.0);
            while (state.KeepRunning())
                benchmark::DoNotOptimize(papers::price(dynamics, sum, Option::Call, 1.0, 1.0));
        }
        BENCHMARK(hourlyForTenYears)->Arg(876)->Arg(8760)->Arg(87600);

    }

}
