#include <ql_ext/calibration/volatilitysolver.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql/math/solvers1d/brent.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

namespace QuantLibExt::detail {

    OneAssetOption::results resultsOf(const AverageOption& option,
                                      const AverageOptionEngine& engine) {
        const std::unique_ptr<PricingTask> task = engine.task(option);
        task->run();
        OneAssetOption::results results;
        task->report(results);
        return results;
    }

    OneAssetOption::results blackResults(const AverageOption& option,
                                         Volatility vol,
                                         const Handle<ForwardPriceCurve>& forward,
                                         const Handle<YieldTermStructure>& riskFree) {
        const Date today = Settings::instance().evaluationDate();
        const Handle<BlackVolTermStructure> flat(ext::make_shared<BlackConstantVol>(
            today, NullCalendar(), vol, linked(forward, detail::forwardName).dayCounter()));
        return resultsOf(option,
                         QuadratureAverageOptionEngine(
                             ext::make_shared<LognormalFuturesModel>(forward, riskFree, flat)));
    }

    Real solveForVolatility(const std::function<Real(Real)>& price,
                            Real target,
                            Real guess,
                            Real highest,
                            const std::string& subject) {
        QL_REQUIRE(std::isfinite(target),
                   subject << ": the price (" << target << ") must be a finite number");
        Real low = 0.0, high = std::min(guess, highest);
        const Real atZero = price(0.0);
        Real atHigh = price(high);
        if (std::fabs(atZero - target) <= 1e-13 * std::fabs(target)) {
            QL_REQUIRE(price(std::min(4.0 * guess, highest)) != atZero,
                       subject << ": the price does not depend on the vol");
            return 0.0;
        }
        while ((atHigh - target) * (atZero - target) > 0.0) {
            const bool receding = (atHigh - atZero) * (target - atZero) < 0.0 &&
                                  std::fabs(atHigh - atZero) > 1e-6 * std::fabs(atZero);
            QL_REQUIRE(!receding, subject << ": the price is " << target
                                          << ", but a vol of zero already gives " << atZero);
            QL_REQUIRE(high < highest, subject << ": the price is " << target
                                               << ", but vols from 0 to " << highest << " give "
                                               << atZero << " to " << atHigh);
            low = high;
            high = std::min(1.6 * high, highest);
            atHigh = price(high);
        }
        Brent solver;
        solver.setMaxEvaluations(200);
        return solver.solve([&](Real vol) { return price(vol) - target; }, 1e-13 * guess,
                            0.5 * (low + high), low, high);
    }

}
