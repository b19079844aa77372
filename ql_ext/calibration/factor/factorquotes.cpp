#include <ql_ext/calibration/factor/factorquotes.hpp>
#include <ql_ext/calibration/factor/covariancetargets.hpp>
#include <ql_ext/calibration/factor/offthesmile.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/errors.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/settings.hpp>
#include <algorithm>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        // A quoted average or spread overrides the covariance, which has many more targets.
        constexpr Real averageWeight = 3.0;

        FixingTimes timesOf(const Contract& terms,
                            const std::vector<CommodityQuotes>& commodities) {
            std::vector<Handle<ForwardPriceCurve>> curves;
            curves.reserve(commodities.size());
            for (const CommodityQuotes& commodity : commodities)
                curves.push_back(commodity.forwardCurve);
            return {terms, namesOf(commodities), curves};
        }

        // Normal vols become shares of a size at which they are a half on average.
        VolFormula formulaFor(const std::vector<FuturesOptionQuote>& quotes, VolatilityType type) {
            Real sum = 0.0;
            for (const FuturesOptionQuote& quote : quotes)
                sum += quote.volatility > 0.0 && std::isfinite(quote.volatility) ?
                           quote.volatility :
                           1.0;
            return type == Normal ? VolFormula(2.0 * sum / Real(quotes.size())) : VolFormula();
        }

        // The quotes on either side of a zero of the measure.
        template <class Measure>
        Neighbours around(const std::vector<FactorQuotes::Quote>& quotes, const Measure& measure) {
            std::vector<std::pair<Real, Size>> sorted;
            for (Size q = 0; q < quotes.size(); ++q)
                if (quotes[q].role == FactorQuotes::Quote::Option)
                    sorted.emplace_back(measure(quotes[q]), q);
            std::sort(sorted.begin(), sorted.end());
            Vector points;
            for (const auto& entry : sorted)
                points.push_back(std::fabs(entry.first) < 1e-8 ? 0.0 : entry.first);
            Neighbours result = neighbours(points, 0.0);
            for (Neighbours::Point& point : result.points)
                point.place = sorted[point.place].second;
            return result;
        }

    }

    FactorQuotes::FactorQuotes(const std::vector<CommodityQuotes>& given,
                               const Handle<YieldTermStructure>& riskFreeCurve,
                               const FactorFitSettings& settings) {
        for (Size c = 0; c < given.size(); ++c)
            readCommodity(given, c, settings);
        optionCount = count;
        std::stable_partition(schedules.begin(), schedules.end(),
                              [](const Schedule& x) { return x.anchored != none; });
        for (Size s = 0; s < contracts.size(); ++s) {
            contracts[schedules[s].anchored].schedule = s;
            chooseAnchors(contracts[schedules[s].anchored]);
        }
        const Vector vols = atTheMoneyVols();
        meanVol = std::accumulate(vols.begin(), vols.end(), 0.0) / Real(vols.size());
        measureSkewness();
        for (Size i = 0; i < settings.averageOptions.size(); ++i) {
            try {
                QL_REQUIRE(settings.averageOptions[i].first, "it is a null pointer");
                readAverage(given, *settings.averageOptions[i].first,
                            settings.averageOptions[i].second, riskFreeCurve);
            } catch (const Error&) {
                rethrowWithin(join("average option ", i + 1, ": "));
            }
        }
        total = count;
        addTargets(*this, settings.neighbourCorrelation == Null<Real>());
        // The wings of the first, the middle and the last contract show whether a loose parameter
        // matters.
        for (const Size c : std::set<Size>{0, contracts.size() / 2, contracts.size() - 1}) {
            Schedule& schedule = schedules[contracts[c].schedule];
            for (const Real delta : {-0.1, 0.1}) {
                Quote& probe = schedule.quotes.emplace_back(Quote{Quote::Probe, total++});
                probe.volatility = vols[c];
                probe.delta = delta;
                value(schedule, probe);
            }
        }
        for (Schedule& schedule : schedules)
            for (const FixingTimes::Price& price : schedule.times.prices)
                for (const auto& source :
                     schedule.sources.emplace_back(sourcesAt(price.commodity, price.expiry)))
                    schedule.contracts.insert(source.place);
    }

    void FactorQuotes::measureSkewness() {
        const Vector vols = atTheMoneyVols();
        Real moment = 0.0, squares = 0.1;
        for (Size c = 0; c < contracts.size(); ++c) {
            for (const Quote& quote : schedules[contracts[c].schedule].quotes) {
                const Real out = quote.position / (vols[c] * std::sqrt(optionTime(c)));
                moment += quote.weight * out * (quote.soundVol / vols[c] - 1.0);
                squares += quote.weight * out * out;
            }
        }
        skewness = 2.0 * moment / squares;
    }

    void FactorQuotes::value(const Schedule& schedule, Quote& quote) const {
        const VolFormula& formula = formulaOf(schedule);
        const Real forward = schedule.times.prices[0].forward,
                   root = std::sqrt(schedule.times.horizon());
        const Real deviation = quote.volatility * root;
        if (quote.delta)
            quote.position = formula.positionOfDelta(*quote.delta, deviation);
        else if (quote.strike)
            quote.position = formula.position(forward, *quote.strike);
        const Real strike = quote.strike.value_or(formula.strike(forward, quote.position));
        quote.claim = {strike, strike < forward ? -1.0 : 1.0};
        quote.value = formula.value(forward, strike, deviation, quote.claim.side);
        // Far out, a vol is mostly the rounding of a price.
        quote.vega = root * std::max(formula.vega(forward, quote.position, deviation),
                                     0.01 * formula.size(forward));
        // Below ten delta a quote counts less and less, so that the wings cannot spoil the middle.
        const Real delta = normalProbability(-std::fabs(formula.d1(quote.position, deviation)));
        quote.weight =
            quote.role == Quote::Probe ? 0.0 : std::pow(std::min(1.0, delta / 0.0999), 3);
    }

    Real FactorQuotes::soundValue(const Schedule& schedule, const Quote& quote) const {
        return formulaOf(schedule).value(schedule.times.prices[0].forward, quote.claim.strike,
                                         quote.soundVol * std::sqrt(schedule.times.horizon()),
                                         quote.claim.side);
    }

    void FactorQuotes::readCommodity(const std::vector<CommodityQuotes>& given,
                                     Size commodity,
                                     const FactorFitSettings& settings) {
        const CommodityQuotes& own = given[commodity];
        QL_REQUIRE(!own.quotes.empty(), "there are no quotes for " << own.name);
        const VolFormula formula = formulaFor(own.quotes, settings.volatilityType);
        commodities.push_back({formula, own.covariance ? own.covariance : settings.covariance});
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
                QL_REQUIRE(positive("its vol", quote.volatility) < 10.0 || formula.isNormal(),
                           "its vol (" << quote.volatility
                                       << ") must be a fraction, not a percentage");
                const auto [place, isNew] =
                    places[contract].emplace(dayOf(quote.optionExpiry), schedules.size());
                option.open = {{place->first, 1.0, contract}};
                if (isNew)
                    schedules.push_back({timesOf(option, given)});
                Schedule& schedule = schedules[place->second];
                QL_REQUIRE(schedule.times.horizon() > 0.0, "its day counter leaves it no time");
                if (!formula.isNormal())
                    quote.strikeAt(schedule.times.prices[0].forward, schedule.times.horizon());
                QL_REQUIRE(quote.strike == Null<Real>() || quote.delta == Null<Real>(),
                           "it has both a strike and a delta");
                Quote& added = schedule.quotes.emplace_back(Quote{Quote::Option, count + i});
                added.volatility = added.soundVol = quote.volatility / formula.volUnit();
                if (quote.delta != Null<Real>())
                    added.delta = quote.delta;
                if (quote.strike != Null<Real>())
                    added.strike = finite("its strike", quote.strike);
                value(schedule, added);
            } catch (const Error&) {
                rethrowWithin(
                    join("quote ", i + 1, " of ", own.name, ", for ", quote.optionExpiry, ": "));
            }
        }
        for (const auto& [date, byOption] : places) {
            const auto [optionExpiry, last] = *byOption.rbegin();
            const FixingTimes::Price& price = schedules[last].times.prices[0];
            schedules[last].anchored = contracts.size();
            contracts.push_back({commodity, date, price.expiry, price.forward, last, optionExpiry});
        }
        count += own.quotes.size();
    }

    // The money is where the quotes put it: at the price, or for deltas at the neutral straddle.
    void FactorQuotes::chooseAnchors(QuotedContract& contract) {
        Schedule& schedule = schedules[contract.schedule];
        std::vector<Quote>& quotes = schedule.quotes;
        // From the money outwards, so that neighbours share a contour.
        std::stable_sort(quotes.begin(), quotes.end(), [](const Quote& a, const Quote& b) {
            return std::fabs(a.position) < std::fabs(b.position);
        });
        Vector positions, vols;
        std::vector<Size> places;
        for (Size q = 0; q < quotes.size(); ++q) {
            // A far wing must not put the blame on its neighbours.
            if (quotes[q].weight < 0.1)
                continue;
            places.push_back(q);
            positions.push_back(quotes[q].position);
            vols.push_back(quotes[q].volatility);
        }
        for (const auto& [i, vol] : offTheSmile(positions, vols)) {
            quotes[places[i]].isSuspect = true;
            quotes[places[i]].soundVol = vol;
        }
        contract.anchors = contract.atTheMoney =
            around(quotes, [](const Quote& quote) { return quote.position; });
        if (std::all_of(quotes.begin(), quotes.end(),
                        [](const Quote& quote) { return quote.delta; }))
            contract.anchors = around(quotes, [](const Quote& quote) {
                return *quote.delta > 0.0 ? 0.5 - *quote.delta : -0.5 - *quote.delta;
            });
    }

    Vector FactorQuotes::atTheMoneyVols() const {
        Vector vols;
        for (const QuotedContract& contract : contracts) {
            Real& vol = vols.emplace_back(0.0);
            for (const auto& [q, share] : contract.atTheMoney)
                vol += share * schedules[contract.schedule].quotes[q].soundVol;
        }
        return vols;
    }

    // Its error counts as that of the mean vol, if the variable's deviation were off by the same
    // share.
    void FactorQuotes::readAverage(const std::vector<CommodityQuotes>& given,
                                   const AverageOption& option,
                                   Real npv,
                                   const Handle<YieldTermStructure>& riskFreeCurve) {
        const Contract terms = contract(option);
        QL_REQUIRE(!terms.isSwap && terms.claims.size() == 1 && terms.claims[0].isVanilla(),
                   "it must be a plain call or put");
        QL_REQUIRE(!terms.isAmerican && terms.swaps.empty(),
                   "it must not be an American option or a swaption");
        QL_REQUIRE(terms.commodities.size() == 1,
                   "it is on several commodities, whose correlation is an argument of the fit");
        Schedule schedule = {timesOf(terms, given), {}};
        const Claim& claim = terms.claims[0];
        const Real value = finite("its NPV", npv) / Settlement(riskFreeCurve, terms).scale(),
                   mean = schedule.times.withoutFactors().mean;
        QL_REQUIRE(schedule.times.horizon() > 0.0 && value > claim(mean),
                   "its NPV (" << npv << ") has no time value");
        const Real deviation = bachelierBlackFormulaImpliedVol(
            claim.side > 0.0 ? Option::Call : Option::Put, claim.strike, mean, 1.0, value);
        const Real vega =
            deviation * std::max(0.01, normalDensity((mean - claim.strike) / deviation)) / meanVol;
        schedule.quotes.push_back({Quote::Average, count++, claim, value, vega, averageWeight});
        schedules.push_back(std::move(schedule));
    }

    // A smile of five points can blame the wrong one, but the other expiries know better.
    bool FactorQuotes::reviseSuspects(const Vector& volErrors) {
        const std::vector<Size> outliers = reportOn(volErrors, {}, true).outliers;
        bool changed = false;
        for (Schedule& schedule : schedules) {
            for (Size q = 0; q < schedule.quotes.size(); ++q) {
                Quote& quote = schedule.quotes[q];
                // An anchor has no error of its own to be judged by.
                const Neighbours anchors =
                    schedule.anchored == none ? Neighbours() : contracts[schedule.anchored].anchors;
                if (quote.role != Quote::Option ||
                    std::any_of(anchors.begin(), anchors.end(),
                                [q](const auto& x) { return x.place == q; }))
                    continue;
                const bool isOut =
                    std::fabs(volErrors[quote.place]) > 0.08 * quote.volatility &&
                    std::binary_search(outliers.begin(), outliers.end(), quote.place);
                changed = (std::exchange(quote.isSuspect, isOut) != isOut && quote.weight > 0.1) ||
                          changed;
            }
        }
        return changed;
    }

    void FactorQuotes::advance(Time passed) {
        for (QuotedContract& contract : contracts)
            contract.expiry -= passed;
        for (Schedule& schedule : schedules) {
            for (FixingTimes::Price& price : schedule.times.prices)
                price.expiry -= passed;
            for (FixingTimes::Fixing& fixing : schedule.times.fixings)
                fixing.time = std::max(0.0, fixing.time - passed);
            for (Quote& quote : schedule.quotes)
                if (quote.role == Quote::Option)
                    value(schedule, quote);
        }
        for (QuotedContract& contract : contracts)
            contract.atTheMoney = around(schedules[contract.schedule].quotes,
                                         [](const Quote& quote) { return quote.position; });
        valueTargets(*this);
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
