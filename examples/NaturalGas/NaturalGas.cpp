// A year's daily average on the NYMEX natural gas curve of 1 March 2007, with seasonal vol, mean
// reversion and jumps, beside QuantLib's Turnbull-Wakeman approximation on the same curve.
#include "publisheddata.hpp"
#include "runexample.hpp"
#include <ql_ext/all.hpp>
#include <ql/exercise.hpp>
#include <ql/pricingengines/asian/turnbullwakemanasianengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/unitedstates.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <chrono>
#include <cstdio>

using namespace QuantLib;
using namespace QuantLibExt;

namespace {

    void report(const char* name,
                DiscreteAveragingAsianOption& option,
                const ext::shared_ptr<PricingEngine>& engine,
                int repeats = 100) {
        option.setPricingEngine(engine);
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < repeats; ++i)
            option.recalculate();
        const std::chrono::duration<double, std::micro> elapsed =
            std::chrono::steady_clock::now() - start;
        std::printf("  %-44s %12.9f %10.0f\n", name, option.NPV(), elapsed.count() / repeats);
    }

    void example() {
        const papers::Strip gas = papers::naturalGas();
        const Date today = gas.today;
        Settings::instance().evaluationDate() = today;
        const DayCounter dayCounter = Actual365Fixed();
        const Calendar calendar = UnitedStates(UnitedStates::NYSE);
        const Handle<ForwardPriceCurve> curve = gas.curve();
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(today, 0.0525, dayCounter));

        // The curve is the market's. The vols and the jumps are illustrative: both peak in winter.
        const Handle<ParameterCurve> flatBlack(
            ext::make_shared<FlatParameterCurve>(today, 0.45, dayCounter));
        const Handle<ParameterCurve> seasonalBlack(ext::make_shared<SeasonalParameterCurve>(
            today,
            std::vector<Real>{0.62, 0.58, 0.46, 0.38, 0.36, 0.38, 0.42, 0.46, 0.50, 0.50, 0.54,
                              0.60},
            dayCounter));
        const Handle<ParameterCurve> intensity(ext::make_shared<SeasonalParameterCurve>(
            today, std::vector<Real>{6, 5, 2, 1, 1, 1, 2, 3, 3, 2, 3, 5}, dayCounter));
        const auto process = [&](const Handle<ParameterCurve>& black, Real speed,
                                 const Jumps& jumps) {
            const Handle<ParameterCurve> vol(
                ext::make_shared<SquareRootVolatilityCurve>(black, curve));
            return ext::make_shared<SquareRootJumpProcess>(
                curve, rate, vol, MeanReversion::proportional(speed), jumps);
        };
        const auto full = process(seasonalBlack, 1.5,
                                  Jumps(intensity, ext::make_shared<ExponentialJumpSize>(0.6)));
        const auto blackScholes = ext::make_shared<BlackScholesMertonProcess>(
            Handle<Quote>(ext::make_shared<SimpleQuote>(curve->price(0.0))),
            Handle<YieldTermStructure>(ext::make_shared<ConvenienceYieldCurve>(curve, rate)), rate,
            Handle<BlackVolTermStructure>(
                ext::make_shared<BlackConstantVol>(today, calendar, 0.45, dayCounter)));

        const std::vector<Date> dates =
            calendar.businessDayList(today + 1, Date(29, February, 2008));
        DiscreteAveragingAsianOption option(Average::Arithmetic, dates,
                                            ext::make_shared<PlainVanillaPayoff>(Option::Call, 8.0),
                                            ext::make_shared<EuropeanExercise>(dates.back()));

        std::printf(
            "Natural gas, 1 March 2007: a call at 8.00 on the average of %zu daily prices\n\n",
            dates.size());
        std::printf("%-46s %12s %10s\n", "Lognormal, vol 45%", "price", "time (us)");
        report("QuantLib's Turnbull-Wakeman (approximate)", option,
               ext::make_shared<TurnbullWakemanAsianEngine>(blackScholes));
        report("quadrature", option, ext::make_shared<QuadratureAsianEngine>(blackScholes), 5);
        std::printf("Square-root process, exact, with Greeks\n");
        report("vol 45%", option,
               ext::make_shared<TransformAsianEngine>(process(flatBlack, 0.0, {})));
        report("seasonal vol", option,
               ext::make_shared<TransformAsianEngine>(process(seasonalBlack, 0.0, {})));
        report("and mean reversion", option,
               ext::make_shared<TransformAsianEngine>(process(seasonalBlack, 1.5, {})));
        report("and jumps", option, ext::make_shared<TransformAsianEngine>(full));
        std::printf(
            "\nThe last: forward average %.6f, error estimate %.1e, delta %.6f, gamma %.6f\n\n",
            option.result<Real>("forwardAverage"), option.errorEstimate(), option.delta(),
            option.gamma());
        report("the same by simulation, 50,000 paths", option,
               MakeMCSquareRootEngine(full).withSamples(50000).asian(), 1);
        std::printf("  %-44s %12.9f\n", "its standard error", option.errorEstimate());
    }

}

int main() {
    return papers::runExample(example);
}
