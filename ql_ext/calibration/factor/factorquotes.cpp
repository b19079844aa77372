#include <ql_ext/calibration/factor/factorquotes.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <ql_ext/math/normaldistribution.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
#include <ql/math/matrixutilities/qrdecomposition.hpp>
#include <ql/settings.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        FixingTimes timesOf(const Contract& terms,
                            const std::vector<CommodityQuotes>& commodities) {
            std::vector<Handle<ForwardPriceCurve>> curves;
            curves.reserve(commodities.size());
            for (const CommodityQuotes& commodity : commodities)
                curves.push_back(commodity.forwardCurve);
            return {terms, namesOf(commodities), curves};
        }

        // The parabola through the nearest four of the other points, at this one's position.
        Real predicted(const Vector& positions,
                       const Vector& vols,
                       std::vector<Size> others,
                       Size point) {
            others.erase(std::find(others.begin(), others.end(), point));
            const auto distance = [&](Size i) { return positions[i] - positions[point]; };
            std::sort(others.begin(), others.end(), [&](Size i, Size j) {
                return std::fabs(distance(i)) < std::fabs(distance(j));
            });
            Matrix powers(4, 3);
            Array values(4);
            for (Size k = 0; k < 4; ++k) {
                for (Size power = 0; power < 3; ++power)
                    powers[k][power] = std::pow(distance(others[k]), power);
                values[k] = vols[others[k]];
            }
            return qrSolve(powers, values)[0];
        }

    }

    // A bad quote also spoils its neighbours' parabolas, by less: so take out the worst, and look
    // again.
    std::vector<std::pair<Size, Real>> offTheSmile(const Vector& positions, const Vector& vols) {
        std::vector<Size> sound(positions.size());
        std::iota(sound.begin(), sound.end(), 0);
        std::sort(sound.begin(), sound.end(),
                  [&](Size i, Size j) { return positions[i] < positions[j]; });
        std::vector<std::pair<Size, Real>> found;
        while (sound.size() >= 5) {
            // A sound smile keeps within a few percent of the vol, and the more so the denser it
            // is.
            Real worst = sound.size() < 9 ? 0.06 : 0.03;
            std::pair<Size, Real> culprit = {none, 0.0};
            // At the ends there is only extrapolation to go by; the fit's own loss looks after
            // those.
            for (Size k = 1; k + 1 < sound.size(); ++k) {
                const Real vol = predicted(positions, vols, sound, sound[k]),
                           miss = std::fabs(vols[sound[k]] - vol) / vols[sound[k]];
                if (miss > worst && vol > 0.0) {
                    worst = miss;
                    culprit = {sound[k], vol};
                }
            }
            if (culprit.first == none)
                break;
            // It may be the end next to it that is off. Then the rest agree without that end.
            const bool first = culprit.first == sound[1],
                       last = culprit.first == sound[sound.size() - 2];
            if ((first || last) && sound.size() > 5) {
                std::vector<Size> rest(sound.begin() + (first ? 1 : 0),
                                       sound.end() - (first ? 0 : 1));
                const Size end = first ? sound.front() : sound.back();
                if (std::fabs(predicted(positions, vols, rest, culprit.first) /
                                  vols[culprit.first] -
                              1.0) < 0.5 * worst)
                    culprit = {end, predicted(positions, vols, sound, end)};
            }
            found.push_back(culprit);
            sound.erase(std::find(sound.begin(), sound.end(), culprit.first));
        }
        return found;
    }

    FactorQuotes::FactorQuotes(const std::vector<CommodityQuotes>& commodities,
                               const Handle<YieldTermStructure>& riskFreeCurve,
                               const FactorFitSettings& settings) {
        for (Size c = 0; c < commodities.size(); ++c)
            readCommodity(commodities, c);
        for (const QuotedContract& contract : contracts)
            meanVol += contract.anchor.volatility / Real(contracts.size());
        for (Size i = 0; i < settings.averageOptions.size(); ++i) {
            try {
                QL_REQUIRE(settings.averageOptions[i].first, "it is a null pointer");
                readAverage(commodities, *settings.averageOptions[i].first,
                            settings.averageOptions[i].second, riskFreeCurve);
            } catch (const Error&) {
                rethrowWithin(join("average option ", i + 1, ": "));
            }
        }

        Real moment = 0.0, squares = 1e-9;
        for (Schedule& schedule : schedules) {
            for (const FixingTimes::Price& price : schedule.times.prices)
                schedule.sources.push_back(sourcesAt(price.commodity, price.expiry));
            for (const Quote& quote : schedule.quotes) {
                if (schedule.anchored == none || quote.isSuspect)
                    continue;
                const QuotedContract& contract = contracts[schedule.anchored];
                const Real out = std::log(quote.claim.strike / contract.forward) /
                                 (contract.anchor.volatility * std::sqrt(schedule.times.horizon()));
                moment += out * (quote.volatility / contract.anchor.volatility - 1.0);
                squares += out * out;
            }
        }
        skewness = 2.0 * moment / (squares + 0.1);
        std::stable_partition(schedules.begin(), schedules.end(),
                              [](const Schedule& x) { return x.anchored != none; });
        for (Size s = 0; s < contracts.size(); ++s)
            contracts[schedules[s].anchored].schedule = s;
    }

    void FactorQuotes::readCommodity(const std::vector<CommodityQuotes>& commodities,
                                     Size commodity) {
        const CommodityQuotes& own = commodities[commodity];
        QL_REQUIRE(!own.quotes.empty(), "there are no quotes for " << own.name);
        Contract option;
        option.today = Settings::instance().evaluationDate();
        option.commodities = {own.name};
        // By contract, and then by the option's expiry.
        std::map<Date, std::map<Date, Size>> places;
        for (Size i = 0; i < own.quotes.size(); ++i) {
            const FuturesOptionQuote& quote = own.quotes[i];
            try {
                const Date contract = dayOf(quote.contractExpiry == Date() ? quote.optionExpiry :
                                                                             quote.contractExpiry);
                QL_REQUIRE(dayOf(quote.optionExpiry) > option.today, "it has expired");
                QL_REQUIRE(contract >= dayOf(quote.optionExpiry),
                           "its contract expires earlier, on " << contract);
                QL_REQUIRE(positive("its vol", quote.volatility) < 10.0,
                           "its vol (" << quote.volatility
                                       << ") must be a fraction, not a percentage");
                const auto [place, isNew] =
                    places[contract].emplace(dayOf(quote.optionExpiry), schedules.size());
                option.open = {{place->first, 1.0, contract}};
                if (isNew)
                    schedules.push_back({timesOf(option, commodities), {}});
                Schedule& schedule = schedules[place->second];
                const Real forward = schedule.times.prices[0].forward, t = schedule.times.horizon(),
                           deviation = quote.volatility * std::sqrt(t);
                QL_REQUIRE(t > 0.0, "its day counter leaves it no time");
                const Real strike = quote.strikeAt(forward, t),
                           side = strike < forward ? -1.0 : 1.0;
                // Far out, a vol is mostly the rounding of a price.
                const Real vega =
                    std::sqrt(t) * std::max(blackVega(forward, strike, deviation), 0.01 * forward);
                schedule.quotes.push_back({count + i,
                                           {strike, side},
                                           blackValue(forward, strike, deviation, side),
                                           vega,
                                           quote.volatility});
            } catch (const Error&) {
                rethrowWithin(
                    join("quote ", i + 1, " of ", own.name, ", for ", quote.optionExpiry, ": "));
            }
        }
        for (const auto& [date, byOption] : places) {
            const Size last = byOption.rbegin()->second;
            const FixingTimes::Price& price = schedules[last].times.prices[0];
            schedules[last].anchored = contracts.size();
            contracts.push_back({commodity, date, price.expiry, price.forward, {}, last, 0.0});
            chooseAnchor(contracts.size() - 1, own.quotes, count);
        }
        count += own.quotes.size();
    }

    void FactorQuotes::chooseAnchor(Size place,
                                    const std::vector<FuturesOptionQuote>& own,
                                    Size firstPlace) {
        QuotedContract& contract = contracts[place];
        Schedule& schedule = schedules[contract.schedule];
        std::vector<Quote>& quotes = schedule.quotes;
        // From the money outwards, so that neighbours share a contour.
        const auto distance = [&](const Quote& quote) {
            return std::fabs(quote.claim.strike - contract.forward);
        };
        std::stable_sort(quotes.begin(), quotes.end(),
                         [&](const Quote& a, const Quote& b) { return distance(a) < distance(b); });
        Vector positions, vols;
        for (const Quote& quote : quotes) {
            positions.push_back(std::log(quote.claim.strike / contract.forward));
            vols.push_back(quote.volatility);
        }
        for (const auto& [i, vol] : offTheSmile(positions, vols)) {
            quotes[i].isSuspect = true;
            vols[i] = vol;
        }
        const Claim& claim = quotes.front().claim;
        contract.anchor = {own[quotes.front().place - firstPlace].optionExpiry, vols.front(),
                           contract.date, claim.strike};
        contract.anchorValue =
            blackValue(contract.forward, claim.strike,
                       vols.front() * std::sqrt(schedule.times.horizon()), claim.side);
    }

    // Its error counts as that of the mean vol, if the variable's deviation were off by the same
    // share.
    void FactorQuotes::readAverage(const std::vector<CommodityQuotes>& commodities,
                                   const AverageOption& option,
                                   Real npv,
                                   const Handle<YieldTermStructure>& riskFreeCurve) {
        const Contract terms = contract(option);
        QL_REQUIRE(!terms.isSwap && terms.claims.size() == 1 && terms.claims[0].isVanilla(),
                   "it must be a plain call or put");
        QL_REQUIRE(terms.commodities.size() == 1,
                   "it is on several commodities, whose correlation is an argument of the fit");
        Schedule schedule = {timesOf(terms, commodities), {}};
        const Claim& claim = terms.claims[0];
        const Real value = finite("its NPV", npv) / Settlement(riskFreeCurve, terms).scale(),
                   mean = schedule.times.withoutFactors().mean;
        QL_REQUIRE(schedule.times.horizon() > 0.0 && value > claim(mean),
                   "its NPV (" << npv << ") has no time value");
        const Real deviation = bachelierBlackFormulaImpliedVol(
            claim.side > 0.0 ? Option::Call : Option::Put, claim.strike, mean, 1.0, value);
        const Real vega =
            deviation * std::max(0.01, normalDensity((mean - claim.strike) / deviation)) / meanVol;
        schedule.quotes.push_back({count++, claim, value, vega, Null<Real>()});
        hasSpreads = hasSpreads ||
                     std::any_of(terms.open.begin(), terms.open.end(), [&](const OpenFixing& x) {
                         return x.weight * terms.open[0].weight < 0.0;
                     });
        schedules.push_back(std::move(schedule));
    }

    // A smile of five points can blame the wrong one, but the other expiries know better.
    bool FactorQuotes::reviseSuspects(const Vector& volErrors) {
        const std::vector<Size> outliers = reportOn(volErrors, {}, true).outliers;
        bool changed = false;
        for (Schedule& schedule : schedules) {
            // An anchor has no error of its own to be judged by.
            for (Size q = schedule.anchored == none ? 0 : 1; q < schedule.quotes.size(); ++q) {
                Quote& quote = schedule.quotes[q];
                const bool isOut =
                    quote.volatility != Null<Real>() &&
                    std::fabs(volErrors[quote.place]) > 0.08 * quote.volatility &&
                    std::binary_search(outliers.begin(), outliers.end(), quote.place);
                changed = std::exchange(quote.isSuspect, isOut) != isOut || changed;
            }
        }
        return changed;
    }

    Neighbours FactorQuotes::sourcesAt(Size commodity, Time expiry) const {
        Size first = 0;
        std::vector<Time> expiries;
        for (const QuotedContract& contract : contracts) {
            first += contract.commodity < commodity ? 1 : 0;
            if (contract.commodity == commodity)
                expiries.push_back(contract.expiry);
        }
        return neighbours(expiries, expiry, first);
    }

}
