#include <ql_ext/calibration/impliedvolatility.hpp>
#include <ql_ext/math/quadrature/gausscollocation.hpp>
#include <ql_ext/methods/transform/sampleddynamics.hpp>
#include <ql_ext/calibration/volatilitysolver.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/exercise.hpp>
#include <ql/settings.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

namespace QuantLibExt {

    Volatility impliedBlackVolatility(const AveragePriceOption& option,
                                      Real npv,
                                      const Handle<ForwardPriceCurve>& forwardCurve,
                                      const Handle<YieldTermStructure>& riskFreeCurve) {
        const Date today = Settings::instance().evaluationDate();
        const Time last = detail::linked(forwardCurve, detail::forwardName)
                              .dayCounter()
                              .yearFraction(today, option.fixings().back().date);
        QL_REQUIRE(last > 0.0, "there is no implied vol: the last fixing was on "
                                   << option.fixings().back().date);
        const auto price = [&](Real vol) {
            return detail::blackResults(option, vol, forwardCurve, riskFreeCurve).value;
        };
        return detail::solveForVolatility(price, npv, 0.4, 5.0 / std::sqrt(last),
                                          "there is no implied vol");
    }

    Real equivalentFlatVolatility(const SquareRootJumpProcess& process, const Date& horizon) {
        const Time end = process.time(horizon);
        QL_REQUIRE(end > 0.0, "the horizon (" << horizon << ") must be after today");
        const detail::SampledDynamics dynamics(process.dynamics(end), end, end);
        const detail::GaussCollocation& rule = detail::gaussCollocations().back();
        Real weighted = 0.0, total = 0.0;
        for (const auto& segment : dynamics.segments) {
            for (Size i = 0; i < rule.nodes.size(); ++i) {
                const Time length = segment.end - segment.start,
                           t = segment.start + length * rule.nodes[i];
                const Real weight = length * rule.weights[i] / dynamics.forward(t);
                weighted += weight * std::pow(dynamics.volatility(t), 2);
                total += weight;
            }
        }
        return std::sqrt(weighted / total);
    }

    Real equivalentFlatVolatility(const ext::shared_ptr<SquareRootJumpProcess>& process,
                                  const AverageOption& option) {
        const Real target =
            detail::resultsOf(option, TransformAverageOptionEngine(process, {}, RiskLevel::None))
                .value;
        const auto price = [&](Real vol) {
            const Handle<ParameterCurve> flat(ext::make_shared<FlatParameterCurve>(
                0, NullCalendar(), vol, process->forwardCurve()->dayCounter()));
            const auto trial = ext::make_shared<SquareRootJumpProcess>(
                process->forwardCurve(), process->riskFreeCurve(), flat, process->meanReversion(),
                process->jumps());
            return detail::resultsOf(option,
                                     TransformAverageOptionEngine(trial, {}, RiskLevel::None))
                .value;
        };
        const Real root = std::sqrt(process->x0());
        return detail::solveForVolatility(price, target, 0.4 * root, 100.0 * root,
                                          "there is no equivalent flat vol");
    }

}
