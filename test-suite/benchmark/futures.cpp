// The lognormal engines, and what QuantLib's Sobol engine needs for the quadrature's accuracy.
#include "harness.hpp"
#include <ql_ext/all.hpp>
#include <ql/pricingengines/asian/mc_discr_arith_av_price.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::bench {

    namespace {

        using Model = ext::shared_ptr<LognormalFuturesModel>;
        using Engine = ext::shared_ptr<PricingEngine>;

        Engine twoMoments(const Model& model) {
            return ext::make_shared<MomentMatchingAverageOptionEngine>(model);
        }
        Engine fourMoments(const Model& model) {
            return ext::make_shared<MomentMatchingAverageOptionEngine>(model, 4);
        }
        Engine quadrature(const Model& model) {
            return ext::make_shared<QuadratureAverageOptionEngine>(model);
        }
        Engine quasiMonteCarlo(const Model& model) {
            return ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model);
        }

        // WTI from June 2007: one month has 21 fixings on two contracts.
        void futures(benchmark::State& state, Engine (*engine)(const Model&)) {
            const CarryMarket market;
            const auto model = ext::make_shared<LognormalFuturesModel>(
                market.forward, market.rate, market.blackScholes()->blackVolatility(),
                SamuelsonShape(0.5, 1.5), ext::make_shared<SechCorrelation>(0.98));
            const Date start(1, June, 2007);
            AveragePriceOption option = MakeAveragePriceOption(
                FuturesExpiries::wti(), start, start + Integer(state.range(0)) * Months - 1, 100.0);
            timeNpv(state, option, engine(model), *market.spot);
            state.counters["fixings"] = Real(option.fixings().size());
        }
        BENCHMARK_CAPTURE(futures, twoMoments, twoMoments)->Arg(1)->Arg(12);
        BENCHMARK_CAPTURE(futures, fourMoments, fourMoments)->Arg(1)->Arg(12);
        BENCHMARK_CAPTURE(futures, quadrature, quadrature)->Arg(1)->Arg(12);
        BENCHMARK_CAPTURE(futures, quasiMonteCarlo, quasiMonteCarlo)->Arg(1)->Arg(12);

        // The option and the market of price/turnbullWakeman.
        void twoMomentsOnSpot(benchmark::State& state) {
            const CarryMarket market;
            std::vector<AveragingFixing> fixings;
            for (const Date& date : market.dates(Size(state.range(0))))
                fixings.push_back({date});
            AveragePriceOption option(ext::make_shared<PlainVanillaPayoff>(Option::Call, 100.0),
                                      fixings, fixings.back().date);
            timeNpv(state, option,
                    ext::make_shared<MomentMatchingAverageOptionEngine>(market.blackScholes()),
                    *market.spot);
        }
        BENCHMARK(twoMomentsOnSpot)
            ->Name("price/twoMoments")
            ->Arg(12)
            ->Arg(21)
            ->Arg(252)
            ->Arg(2520);

        // The work of python/examples/benchmark.py.
        void strikes(benchmark::State& state) {
            const CarryMarket market;
            std::vector<AveragingFixing> fixings;
            for (Integer day = 335; day < 356; ++day)
                fixings.push_back({market.today + day});
            const auto option = ext::make_shared<AveragePriceOption>(
                ext::make_shared<PlainVanillaPayoff>(Option::Call, 0.0), fixings,
                fixings.back().date);
            const QuadratureAverageOptionEngine engine(ext::make_shared<LognormalFuturesModel>(
                Handle<ForwardPriceCurve>(ext::make_shared<CarryForwardPriceCurve>(
                    Handle<Quote>(market.spot), market.rate, market.rate)),
                market.rate, market.blackScholes()->blackVolatility()));
            const auto count = Size(state.range(0));
            while (state.KeepRunning()) {
                std::vector<BookTrade> trades;
                trades.reserve(count);
                for (Size i = 0; i < count; ++i)
                    trades.emplace_back(option, Option::Call,
                                        60.0 + 100.0 * Real(i) / Real(count - 1));
                benchmark::DoNotOptimize(priceBook(engine, trades, {1}).trades.back().npv);
            }
        }
        BENCHMARK(strikes)->Name("book/strikes")->Arg(50)->Arg(100000);

        // A year's average at a vol of 50%. The error is over the spot.
        void lognormal(benchmark::State& state) {
            const CarryMarket market;
            const auto process = market.blackScholes(0.5);
            DiscreteAveragingAsianOption option = market.call(Size(state.range(0)));
            option.setPricingEngine(ext::make_shared<QuadratureAsianEngine>(process, 1e-7));
            const Real exact = option.NPV();
            Engine engine = ext::make_shared<QuadratureAsianEngine>(process);
            if (state.range(1) > 0)
                engine = MakeMCDiscreteArithmeticAPEngine<LowDiscrepancy>(process)
                             .withSamples(Size(state.range(1)) - 1)
                             .withControlVariate()
                             .withBrownianBridge();
            timeNpv(state, option, engine, *market.spot);
            state.counters["error"] = std::fabs(option.NPV() - exact) / market.spot->value();
        }
        BENCHMARK(lognormal)->Name("lognormal/quadrature")->ArgsProduct({{52, 252}, {0}});
        BENCHMARK(lognormal)
            ->Name("lognormal/sobol")
            ->ArgsProduct({{52, 252}, benchmark::CreateRange(4096, 262144, 2)});

    }

}
