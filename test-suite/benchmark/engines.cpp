// One price with its Greeks, beside QuantLib's engines on the same option.
#include "harness.hpp"
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql/pricingengines/asian/fdblackscholesasianengine.hpp>
#include <ql/pricingengines/asian/mc_discr_arith_av_price.hpp>
#include <ql/pricingengines/asian/turnbullwakemanasianengine.hpp>

namespace QuantLibExt::bench {

    namespace {

        using Engine = ext::shared_ptr<PricingEngine>;

        Engine meanReversion(const CarryMarket& m) {
            return ext::make_shared<TransformAsianEngine>(
                m.squareRoot(MeanReversion::additive(0.3), false));
        }
        Engine jumps(const CarryMarket& m) {
            return ext::make_shared<TransformAsianEngine>(
                m.squareRoot(MeanReversion::additive(1.0), true));
        }
        Engine proportionalJumps(const CarryMarket& m) {
            return ext::make_shared<TransformAsianEngine>(
                m.squareRoot(MeanReversion::proportional(1.0), true));
        }
        Engine proportionalJumpsNoGreeks(const CarryMarket& m) {
            return ext::make_shared<TransformAsianEngine>(
                m.squareRoot(MeanReversion::proportional(1.0), true), Inversion(), RiskLevel::None);
        }
        Engine turnbullWakeman(const CarryMarket& m) {
            return ext::make_shared<TurnbullWakemanAsianEngine>(m.blackScholes());
        }
        Engine finiteDifferences(const CarryMarket& m) {
            return ext::make_shared<FdBlackScholesAsianEngine>(m.blackScholes());
        }
        Engine monteCarlo(const CarryMarket& m) {
            return MakeMCDiscreteArithmeticAPEngine<PseudoRandom>(m.blackScholes())
                .withSamples(10000)
                .withControlVariate()
                .withSeed(42);
        }

        void price(benchmark::State& state, Engine (*engine)(const CarryMarket&)) {
            const CarryMarket market;
            DiscreteAveragingAsianOption option = market.call(Size(state.range(0)));
            timeNpv(state, option, engine(market), *market.spot);
        }

        void fixings(benchmark::internal::Benchmark* b) {
            b->Arg(12)->Arg(21)->Arg(52)->Arg(252)->Arg(2520);
        }

        BENCHMARK_CAPTURE(price, meanReversion, meanReversion)->Apply(fixings);
        BENCHMARK_CAPTURE(price, jumps, jumps)->Apply(fixings);
        BENCHMARK_CAPTURE(price, proportionalJumps, proportionalJumps)->Apply(fixings);
        BENCHMARK_CAPTURE(price, proportionalJumpsNoGreeks, proportionalJumpsNoGreeks)
            ->Apply(fixings);
        BENCHMARK_CAPTURE(price, turnbullWakeman, turnbullWakeman)->Apply(fixings);
        BENCHMARK_CAPTURE(price, finiteDifferences, finiteDifferences)->Apply(fixings);
        BENCHMARK_CAPTURE(price, monteCarlo, monteCarlo)->Apply(fixings);

    }

}
