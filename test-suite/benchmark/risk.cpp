// The cost of a full risk report on the gas curve, and of a calibration.
#include "harness.hpp"
#include "publisheddata.hpp"
#include <ql_ext/all.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::bench {

    namespace {

        // 252 fixings, 18 futures and 12 vols, with jumps.
        void gasReport(benchmark::State& state, MeanReversion (*drift)(Real), RiskLevel risk) {
            const CarryMarket market;
            const papers::Strip gas = papers::naturalGas();
            const auto front = ext::make_shared<SimpleQuote>(gas.prices[0]);
            QuoteList prices = gas.prices;
            prices[0] = Handle<Quote>(front);
            const std::vector<Real> vols = {1.7, 1.6, 1.2, 1.0, 1.0, 1.0,
                                            1.1, 1.2, 1.3, 1.3, 1.4, 1.6};
            const auto process = ext::make_shared<SquareRootJumpProcess>(
                Handle<ForwardPriceCurve>(
                    ext::make_shared<InterpolatedForwardPriceCurve<LocalCubic>>(
                        gas.today, gas.expiries, prices, Actual365Fixed())),
                market.rate,
                Handle<ParameterCurve>(
                    ext::make_shared<SeasonalParameterCurve>(gas.today, vols, Actual365Fixed())),
                drift(1.5),
                Jumps(Handle<ParameterCurve>(
                          ext::make_shared<FlatParameterCurve>(gas.today, 3.0, Actual365Fixed())),
                      ext::make_shared<ExponentialJumpSize>(0.6)));
            std::vector<AveragingFixing> fixings;
            for (const Date& date : market.dates(252))
                fixings.push_back({date});
            AveragePriceOption option(ext::make_shared<PlainVanillaPayoff>(Option::Call, 8.0),
                                      fixings, fixings.back().date);
            timeNpv(state, option,
                    ext::make_shared<TransformAverageOptionEngine>(process, Inversion(), risk),
                    *front);
        }
        BENCHMARK_CAPTURE(gasReport, additivePrice, MeanReversion::additive, RiskLevel::None);
        BENCHMARK_CAPTURE(gasReport, additiveGreeks, MeanReversion::additive, RiskLevel::Greeks);
        BENCHMARK_CAPTURE(gasReport, additiveBuckets, MeanReversion::additive, RiskLevel::Buckets);
        BENCHMARK_CAPTURE(gasReport,
                          proportionalPrice,
                          MeanReversion::proportional,
                          RiskLevel::None);
        BENCHMARK_CAPTURE(gasReport,
                          proportionalGreeks,
                          MeanReversion::proportional,
                          RiskLevel::Greeks);
        BENCHMARK_CAPTURE(gasReport,
                          proportionalBuckets,
                          MeanReversion::proportional,
                          RiskLevel::Buckets);

        // Four vols, the speed and the jumps, to 48 futures options and 12 monthly averages. The
        // quotes have noise, so that the fit is not exact and every start is tried.
        void calibration(benchmark::State& state) {
            const CarryMarket market;
            const papers::Strip gas = papers::naturalGas();
            const auto model = ext::make_shared<SquareRootJumpModel>(
                gas.curve(), market.rate,
                std::vector<Date>{gas.expiries[2], gas.expiries[5], gas.expiries[8],
                                  gas.expiries[11]});
            const Array first = model->params();
            model->setParams({1.2, 1.0, 1.3, 1.6, 1.5, 3.0, 0.6});
            std::vector<ext::shared_ptr<CalibrationHelper>> helpers;
            const auto quote = [&](const ext::shared_ptr<AveragePriceOption>& option) {
                const Volatility vol = AverageOptionHelper(model, option, 0.0).modelVolatility() +
                                       0.002 * std::sin(7.0 * Real(helpers.size()));
                helpers.emplace_back(ext::make_shared<AverageOptionHelper>(model, option, vol));
            };
            for (Size i = 0; i < 12; ++i) {
                for (const Real moneyness : {0.85, 1.0, 1.15, 1.3})
                    quote(AverageOptionHelper(model, gas.expiries[i], gas.expiries[i],
                                              moneyness * gas.prices[i], 0.0)
                              .option());
                const Date month = gas.today + Integer(i + 1) * Months;
                quote(MakeAveragePriceOption(FuturesExpiries::henryHub(), month.month(),
                                             month.year(), gas.prices[i + 1]));
            }
            while (state.KeepRunning()) {
                model->setParams(first);
                model->calibrate(helpers);
            }
            state.counters["rmsVolError"] =
                Norm2(model->problemValues()) / std::sqrt(Real(helpers.size()));
        }
        BENCHMARK(calibration)->Unit(benchmark::kMillisecond);

    }

}
