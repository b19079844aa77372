// Spreads on Black vols beside an outright and Kirk's formula, and the factor model.

#include "harness.hpp"
#include "publisheddata.hpp"
#include <ql_ext/all.hpp>
#include <ql/exercise.hpp>
#include <ql/instruments/basketoption.hpp>
#include <ql/math/interpolations/linearinterpolation.hpp>
#include <ql/pricingengines/basket/kirkengine.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::bench {

    namespace {

        // Monthly contracts for twelve years, all at the quote's price.
        Handle<ForwardPriceCurve> futuresCurve(const CarryMarket& market,
                                               const Handle<Quote>& price) {
            return Handle<ForwardPriceCurve>(
                ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                    market.today, std::vector<Date>{market.today + 20, market.today + 4400},
                    QuoteList{price, price}, Actual365Fixed()));
        }

        Handle<ParameterCurve> flat(const CarryMarket& market, Real value) {
            return Handle<ParameterCurve>(
                ext::make_shared<FlatParameterCurve>(market.today, value, Actual365Fixed()));
        }

        MakeAverageBasket fromJune(Integer months, Real strike) {
            const Date start(1, June, 2007);
            return MakeAverageBasket(start, start + months * Months - 1, strike)
                .withLeg({"first", FuturesExpiries::wti()});
        }

        ext::shared_ptr<PricingEngine> twoCommodities(const CarryMarket& market) {
            const SamuelsonShape shape(0.5, 1.5);
            return ext::make_shared<QuadratureAverageOptionEngine>(
                ext::make_shared<LognormalBasketModel>(
                    std::vector<LognormalCommodity>{
                        {"first", futuresCurve(market, Handle<Quote>(market.spot)),
                         market.blackScholes(0.35)->blackVolatility(), shape},
                        {"second", futuresCurve(market, QuoteOrNumber(90.0)),
                         market.blackScholes(0.3)->blackVolatility(), shape}},
                    market.rate, Matrix{{1.0, 0.8}, {0.8, 1.0}},
                    ext::make_shared<SechCorrelation>(0.98)));
        }

        // By legs and months.
        void spread(benchmark::State& state) {
            const CarryMarket market;
            MakeAverageBasket make =
                fromJune(Integer(state.range(1)), state.range(0) == 1 ? 100.0 : 10.0);
            if (state.range(0) == 2)
                make.withLeg({"second", FuturesExpiries::heatingOil(), -1.0});
            timeNpv(state, *make.option(), twoCommodities(market), *market.spot);
        }
        BENCHMARK(spread)->ArgsProduct({{1, 2}, {1, 12}});

        void twoPrices(benchmark::State& state) {
            const CarryMarket market;
            const Date expiry = market.today + 182;
            AverageBasketOption option(ext::make_shared<PlainVanillaPayoff>(Option::Call, 10.0),
                                       {{"first", 1.0, {{expiry}}}, {"second", -1.0, {{expiry}}}},
                                       expiry);
            timeNpv(state, option, twoCommodities(market), *market.spot);
        }
        BENCHMARK(twoPrices)->Name("spread/twoPrices");

        void kirk(benchmark::State& state) {
            const CarryMarket market;
            BasketOption option(ext::make_shared<SpreadBasketPayoff>(
                                    ext::make_shared<PlainVanillaPayoff>(Option::Call, 10.0)),
                                ext::make_shared<EuropeanExercise>(market.today + 182));
            const auto black = [&](const Handle<Quote>& price, Volatility vol) {
                return ext::make_shared<BlackProcess>(price, market.rate,
                                                      market.blackScholes(vol)->blackVolatility());
            };
            timeNpv(state, option,
                    ext::make_shared<KirkEngine>(black(Handle<Quote>(market.spot), 0.35),
                                                 black(QuoteOrNumber(90.0), 0.3), 0.8),
                    *market.spot);
        }
        BENCHMARK(kirk)->Name("spread/kirk");

        // By factors and months. The first factor has jumps; none stands for the square-root
        // process.
        void factors(benchmark::State& state) {
            const CarryMarket market;
            const Handle<ForwardPriceCurve> curve =
                futuresCurve(market, Handle<Quote>(market.spot));
            const auto count = Size(state.range(0));
            const Jumps jumps(flat(market, 2.0),
                              ext::make_shared<ExponentialJumpSize>(count == 0 ? 5.0 : 0.2));
            const std::array<PriceFactor, 3> kinds = {{{1.0, flat(market, 1.0), 0.6, jumps},
                                                       {0.5, flat(market, 1.0), -0.6},
                                                       {0.3, flat(market, 1.0)}}};
            std::vector<PriceFactor> all(count, kinds[0]);
            for (Size k = 0; k < count; ++k)
                all[k] = kinds[k % 3];
            const std::vector<Handle<ParameterCurve>> loadings(
                count, flat(market, 35.0 / std::sqrt(std::max(1.0, Real(count)))));
            timeNpv(state, *fromJune(Integer(state.range(1)), 100.0).option(),
                    count == 0 ?
                        ext::make_shared<TransformAverageOptionEngine>(
                            ext::make_shared<SquareRootJumpProcess>(
                                curve, market.rate, flat(market, 3.5),
                                MeanReversion::proportional(1.0), jumps)) :
                        ext::make_shared<TransformAverageOptionEngine>(
                            ext::make_shared<FactorFuturesModel>(
                                all, std::vector<FactorCommodity>{{"first", curve, loadings}},
                                market.rate)),
                    *market.spot);
        }
        BENCHMARK(factors)->ArgsProduct({{0, 1, 3, 6, 12}, {1}})->ArgsProduct({{3}, {12, 120}});

        void fit(benchmark::State& state) {
            const papers::Strip wti = papers::wti();
            const CarryMarket market;
            Settings::instance().evaluationDate() = wti.today;
            const std::vector<FuturesOptionQuote> quotes = papers::wtiSmiles();
            while (state.KeepRunning())
                benchmark::DoNotOptimize(
                    fitFactorModel("WTI", wti.curve(), market.rate, quotes).model);
        }
        BENCHMARK(fit)->Name("factors/fit");

        // Ten years, by the days between fixings: on one spot, on each day's own contract, and on
        // monthly ones.
        void longAverage(benchmark::State& state) {
            const CarryMarket market;
            std::vector<AveragingFixing> fixings;
            for (auto day = Integer(state.range(1)); day <= 3650; day += Integer(state.range(1)))
                fixings.push_back(
                    {market.today + day, 1.0,
                     state.range(0) == 2 ? market.today + 30 * ((day + 29) / 30) : Date()});
            AveragePriceOption option(ext::make_shared<PlainVanillaPayoff>(Option::Call, 115.0),
                                      fixings, market.today + 3650);
            const auto process = market.blackScholes(0.3);
            const auto strip =
                state.range(0) == 2 ?
                    ext::make_shared<LognormalFuturesModel>(
                        market.forward, market.rate, process->blackVolatility(),
                        SamuelsonShape(0.5, 1.5), ext::make_shared<SechCorrelation>(0.95)) :
                    ext::make_shared<LognormalFuturesModel>(market.forward, market.rate,
                                                            process->blackVolatility());
            try {
                timeNpv(state, option,
                        state.range(0) == 0 ?
                            ext::make_shared<QuadratureAverageOptionEngine>(process) :
                            ext::make_shared<QuadratureAverageOptionEngine>(strip),
                        *market.spot);
            } catch (const Error& refusal) {
                state.SkipWithError(refusal.what());
            }
        }
        BENCHMARK(longAverage)->ArgsProduct({{0, 1, 2}, {10, 1}});

    }

}
