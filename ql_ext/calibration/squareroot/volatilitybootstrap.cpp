#include <ql_ext/calibration/squareroot/volatilitybootstrap.hpp>
#include <ql_ext/methods/transform/averagedistribution.hpp>
#include <ql_ext/calibration/volatilitysolver.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/errors.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/settings.hpp>
#include <algorithm>

namespace QuantLibExt {

    ext::shared_ptr<PiecewiseParameterCurve>
    bootstrapVolatility(const Handle<ForwardPriceCurve>& forwardCurve,
                        std::vector<FuturesOptionQuote> quotes,
                        const MeanReversion& meanReversion,
                        const Jumps& jumps,
                        FitReport* report) {
        QL_REQUIRE(!quotes.empty(), "there are no quotes to bootstrap");
        std::vector<Date> given;
        given.reserve(quotes.size());
        for (const FuturesOptionQuote& quote : quotes)
            given.push_back(quote.optionExpiry);
        std::sort(quotes.begin(), quotes.end(),
                  [](const auto& a, const auto& b) { return a.optionExpiry < b.optionExpiry; });
        const Date today = Settings::instance().evaluationDate();
        const DayCounter dayCounter =
            detail::linked(forwardCurve, detail::forwardName).dayCounter();
        std::vector<Date> dates;
        std::vector<ext::shared_ptr<SimpleQuote>> unknowns;
        std::vector<Handle<Quote>> handles;
        for (const FuturesOptionQuote& quote : quotes) {
            QL_REQUIRE(dates.empty() || dates.back() != quote.optionExpiry,
                       "two quotes expire on " << quote.optionExpiry);
            dates.push_back(quote.optionExpiry);
            unknowns.push_back(ext::make_shared<SimpleQuote>(0.0));
            handles.emplace_back(unknowns.back());
        }
        const SquareRootJumpProcess process(
            forwardCurve, {},
            Handle<ParameterCurve>(
                ext::make_shared<PiecewiseParameterCurve>(today, dates, handles, dayCounter)),
            meanReversion, jumps);
        // Normal jumps cannot give more than the usual accuracy, which is still 1e-8 in vol or so.
        const Inversion inversion(!jumps.size() || jumps.size()->allowsBentContour() ? 1e-11 :
                                                                                       1e-9);

        std::vector<Real> values, errors(quotes.size());
        for (Size i = 0; i < quotes.size(); ++i) {
            const FuturesOptionQuote& quote = quotes[i];
            std::ostringstream name;
            name << "the quote of " << quote.volatility << " for " << quote.optionExpiry;
            const Date contract =
                quote.contractExpiry == Date() ? quote.optionExpiry : quote.contractExpiry;
            QL_REQUIRE(std::isfinite(quote.volatility) && quote.volatility >= 0.0,
                       name.str() << " must be a non-negative number");
            QL_REQUIRE(quote.optionExpiry > today, name.str() << " has expired");
            QL_REQUIRE(contract >= quote.optionExpiry,
                       name.str() << " is on a contract that expires earlier, on " << contract);

            const Time t = process.time(quote.optionExpiry), expiry = process.time(contract);
            const SquareRootDynamics dynamics = process.dynamics(expiry);
            const Real forward = forwardCurve->price(contract, true),
                       strike = quote.strikeAt(forward, t), side = strike < forward ? -1.0 : 1.0;
            const auto price = [&](Real vol) {
                unknowns[i]->setValue(vol);
                try {
                    return AverageDistribution(dynamics, {{{t, 1.0, expiry}}}, inversion)
                        .expectation(
                            PlainVanillaPayoff(side > 0.0 ? Option::Call : Option::Put, strike))
                        .value;
                } catch (const Error&) {
                    detail::rethrowWithin(detail::join(name.str(), " cannot be priced: "));
                }
            };
            const Real black = detail::blackValue(forward, strike, quote.volatility * std::sqrt(t),
                                                  side),
                       root = std::sqrt(forward);
            values.push_back(
                detail::solveForVolatility(price, black, std::max(quote.volatility, 0.01) * root,
                                           1000.0 * root, "no vol fits " + name.str()));
            const Real reached = price(values.back());
            errors[Size(std::find(given.begin(), given.end(), quote.optionExpiry) -
                        given.begin())] =
                detail::impliedDeviation(reached, forward, strike, side) / std::sqrt(t) -
                quote.volatility;
        }
        if (report != nullptr)
            *report = detail::reportOn(std::move(errors), {}, true);
        return ext::make_shared<PiecewiseParameterCurve>(today, dates, values, dayCounter);
    }

}
