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
#include <cstdio>
#include <algorithm>
#include <ctime>

using namespace QuantLib;
using namespace QuantLibExt;

namespace {

    // The first prices fill caches, and other programs disturb the rest: so the best round counts.
    double microseconds(Instrument& option) {
        constexpr int rounds = 10, repeats = 20;
        double best = QL_MAX_REAL;
        for (int round = 0; round < rounds; ++round) {
            const std::clock_t start = std::clock();
            for (int i = 0; i < repeats; ++i)
                option.recalculate();
            best = std::min(best, 1e6 * double(std::clock() - start) / CLOCKS_PER_SEC / repeats);
        }
        return best;
    }

    Real
    report(const char* name, Instrument& option, const ext::shared_ptr<PricingEngine>& engine) {
        option.setPricingEngine(engine);
        const double time = microseconds(option);
        std::printf("  %-44s %12.9f %10.0f\n", name, option.NPV(), time);
        return option.NPV();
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
        const Real approximate = report("Turnbull-Wakeman of QuantLib " QL_VERSION, option,
                                        ext::make_shared<TurnbullWakemanAsianEngine>(blackScholes));
        const Real exact = report("quadrature, exact, with Greeks", option,
                                  ext::make_shared<QuadratureAsianEngine>(blackScholes));
        std::printf("  The approximation is off by %.1f%%.\n", 100.0 * (approximate / exact - 1.0));
        std::printf("Square-root process, exact, with Greeks\n");
        report("vol 45%", option,
               ext::make_shared<TransformAsianEngine>(process(flatBlack, 0.0, {})));
        report("seasonal vol", option,
               ext::make_shared<TransformAsianEngine>(process(seasonalBlack, 0.0, {})));
        report("and mean reversion", option,
               ext::make_shared<TransformAsianEngine>(process(seasonalBlack, 1.5, {})));
        const Real price =
            report("and jumps", option, ext::make_shared<TransformAsianEngine>(full));
        std::printf(
            "\nA time is the processor's for one price, in the best of ten rounds of twenty.\n"
            "The last price has the error estimate %.1e, delta %.6f and gamma %.6f.\n",
            option.errorEstimate(), option.delta(), option.gamma());

        constexpr Size paths = 400000;
        std::printf("\nAs a check, a simulation of %zu paths, which takes some seconds, gives\n",
                    paths);
        std::fflush(stdout);
        option.setPricingEngine(MakeMCSquareRootEngine(full).withSamples(paths).asian());
        std::printf("%.4f with a standard error of %.4f. That is %.1f standard errors from the "
                    "exact price;\n"
                    "19 runs in 20 are within 2.\n",
                    option.NPV(), option.errorEstimate(),
                    std::fabs(option.NPV() - price) / option.errorEstimate());
    }

}

int main() {
    return papers::runExample(example);
}
