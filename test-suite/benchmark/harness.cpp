#include "harness.hpp"
#include <ql_ext/termstructures/carryforwardpricecurve.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/exercise.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::bench {

    CarryMarket::CarryMarket()
    : today(1, March, 2007), spot(ext::make_shared<SimpleQuote>(100.0)),
      rate(ext::make_shared<FlatForward>(today, 0.04, Actual365Fixed())),
      yield(ext::make_shared<FlatForward>(today, 0.01, Actual365Fixed())),
      forward(ext::make_shared<CarryForwardPriceCurve>(Handle<Quote>(spot), rate, yield)) {
        Settings::instance().evaluationDate() = today;
    }

    ext::shared_ptr<SquareRootJumpProcess> CarryMarket::squareRoot(const MeanReversion& reversion,
                                                                   bool jumps) const {
        const std::vector<Date> quarters = {today + 91, today + 182, today + 273, today + 365};
        const Handle<ParameterCurve> vol(ext::make_shared<PiecewiseParameterCurve>(
            today, quarters, std::vector<Real>{3.0, 4.0, 5.0, 3.5}, Actual365Fixed()));
        const Handle<ParameterCurve> intensity(
            ext::make_shared<FlatParameterCurve>(today, 5.0, Actual365Fixed()));
        return ext::make_shared<SquareRootJumpProcess>(
            forward, rate, vol, reversion,
            jumps ? Jumps(intensity, ext::make_shared<ExponentialJumpSize>(5.0)) : Jumps());
    }

    ext::shared_ptr<GeneralizedBlackScholesProcess>
    CarryMarket::blackScholes(Volatility vol) const {
        return ext::make_shared<BlackScholesMertonProcess>(
            Handle<Quote>(spot), yield, rate,
            Handle<BlackVolTermStructure>(
                ext::make_shared<BlackConstantVol>(today, NullCalendar(), vol, Actual365Fixed())));
    }

    std::vector<Date> CarryMarket::dates(Size fixings) const {
        const Real year = fixings > 365 ? 3650.0 : 365.0, days = fixings == 21 ? 30.0 : year;
        std::vector<Date> result;
        for (Size j = 1; j <= fixings; ++j)
            result.push_back(today + Integer(std::lround(days * Real(j) / Real(fixings))));
        return result;
    }

    DiscreteAveragingAsianOption CarryMarket::call(Size fixings) const {
        const std::vector<Date> days = dates(fixings);
        return {Average::Arithmetic,
                0.0,
                0,
                days,
                ext::make_shared<PlainVanillaPayoff>(Option::Call, 100.0),
                ext::make_shared<EuropeanExercise>(days.back())};
    }

    void timeNpv(benchmark::State& state,
                 Instrument& option,
                 const ext::shared_ptr<PricingEngine>& engine,
                 SimpleQuote& quote) {
        option.setPricingEngine(engine);
        const Real level = quote.value();
        for (int step = 0; state.KeepRunning(); step = (step + 1) % 200) {
            quote.setValue(level * (0.99 + 1e-4 * step));
            // QuantLib's finite-difference engine does not observe its process.
            option.update();
            benchmark::DoNotOptimize(option.NPV());
        }
        quote.setValue(level);
    }

}
