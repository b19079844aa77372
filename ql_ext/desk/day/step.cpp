#include <ql_ext/desk/day/step.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        std::map<Date, Real>
        pricesUpTo(const Date& last, const Commodity& own, Natural nearby, bool mayShareSeries) {
            std::map<Date, Real> prices;
            const auto series = own.fixings.find(mayShareSeries ? seriesFor(own, nearby) : nearby);
            if (series != own.fixings.end())
                for (const auto& [date, fixing] : series->second)
                    if (date <= last)
                        prices.emplace_hint(prices.end(), date, fixing.price);
            return prices;
        }

        //! What a model's fit depends on, but for the rates.
        auto inputsOfFit(const MarketData& data) {
            const ModelSettings& s = data.model;
            std::vector<std::string> words = {s.name,  s.interpolation, s.dynamics,
                                              s.drift, s.covariance,    s.correlationForm};
            std::vector<std::optional<Real>> numbers = {
                s.correlation,   s.samuelsonLevel,    s.samuelsonDecay, s.speed,
                s.jumpIntensity, s.intensityPerPrice, s.jumpMean,       s.jumpStdDev,
                s.jumpDownMean,  s.jumpUpProbability};
            std::vector<Date> dates = {data.date};
            for (const ModelSettings::Correlation& given : s.commodityCorrelations) {
                words.insert(words.end(), {given.first, given.second});
                numbers.emplace_back(given.value);
            }
            for (const Commodity& own : data.commodities) {
                words.insert(words.end(), {own.name, own.smilesByDelta ? "delta" : "strike"});
                if (const std::optional<CurveCovariance>& c = own.covariance)
                    numbers.insert(numbers.end(), {c->neighbourCorrelation, c->samuelson.level(),
                                                   c->samuelson.decay()});
                for (const Future& future : own.futures) {
                    dates.push_back(future.expiry);
                    numbers.insert(numbers.end(), {future.price, future.vol});
                    forEachSmile(future, [&](const Date& expiry, const auto& smile) {
                        dates.push_back(expiry);
                        for (const SmileQuote& quote : smile)
                            numbers.insert(numbers.end(), {quote.position, quote.vol});
                    });
                }
            }
            return std::tuple(words, numbers, dates);
        }

        void borrowFits(const MarketState& market,
                        const MarketState& lender,
                        const std::set<CommodityPair>& pairs) {
            if (inputsOfFit(market.data) != inputsOfFit(lender.data))
                return;
            for (const CommodityPair& pair : pairs)
                if (const auto model = lender.models.find(pair); model != lender.models.end())
                    market.models.try_emplace(pair, market, pair, model->second.fit);
        }

    }

    Step::Step(const MarketState& earlier, const MarketState& next)
    : before(earlier), after(next), earlierPlaces(next.data.commodities.size()) {
        QL_REQUIRE(before.data.date <= after.data.date, "the previous market, of "
                                                            << io::iso_date(before.data.date)
                                                            << ", is later than the market, of "
                                                            << io::iso_date(after.data.date));
        const std::vector<Commodity>&first = before.data.commodities,
              &second = after.data.commodities;
        for (Size c = 0; c < first.size(); ++c) {
            const std::string name = nameOf(first[c]);
            const bool isOnlyOne =
                second.size() == 1 && (name.empty() || nameOf(second[0]).empty() ||
                                       isSameCommodity(name, nameOf(second[0])));
            const Size place = isOnlyOne ? 0 : findCommodity(second, name);
            QL_REQUIRE(first.size() == second.size() && place < second.size(),
                       "the two markets must have the same commodities: the previous one has "
                           << namesOf(first) << ", and the other " << namesOf(second));
            const Conventions &was = before.conventions[c], &is = after.conventions[place];
            const auto agree = [](const std::string& a, const std::string& b) {
                return a.empty() || b.empty() || a == b;
            };
            QL_REQUIRE(
                was.scale == is.scale && agree(was.unit, is.unit) &&
                    agree(was.currency, is.currency),
                second[place].curveSource
                    << ": its prices are in another unit or currency than in the previous market");
            laterPlaces.push_back(place);
            earlierPlaces[place] = c;
        }
    }

    const Commodity& Step::later(Size commodity) const {
        return after.data.commodities[laterPlaces[commodity]];
    }

    // A normal vol means nothing to a lognormal model.
    bool Step::quotesVolsAlike() const {
        const ModelSettings &was = before.data.model, &is = after.data.model;
        return (was.dynamics == "normal") == (is.dynamics == "normal") && was.shift == is.shift;
    }

    MarketData Step::dataAfter(Cause cause) const {
        MarketData data = before.data;
        data.date = after.data.date;
        if (cause >= Rates) {
            data.rate = after.data.rate;
            data.discounts = after.data.discounts;
        } else {
            for (auto& [date, discount] : data.discounts)
                discount /= before.rates->discount(data.date);
        }
        for (Size c = 0; c < data.commodities.size(); ++c) {
            Commodity& own = data.commodities[c];
            own.history.clear();
            if (cause >= Vols && quotesVolsAlike()) {
                own.futures = later(c).futures;
                own.smilesByDelta = later(c).smilesByDelta;
                if (own.covariance && data.model.covariance == after.data.model.covariance)
                    own.covariance = later(c).covariance;
            } else if (cause >= Prices) {
                for (Future& future : own.futures)
                    if (future.expiry >= data.date)
                        future.price =
                            after.quoted[laterPlaces[c]].curve->price(future.expiry, true);
            }
        }
        return data;
    }

    // Prices go by whole curves, so that it does not matter which contracts each day lists.
    void Step::setCurves(Cause cause, MarketState& market) const {
        const Date& today = after.data.date;
        for (Size c = 0; c < laterPlaces.size(); ++c) {
            const Commodity& earlier = before.data.commodities[c];
            Commodity own = cause == Time ? market.data.commodities[c] : later(c);
            // Yesterday's cash prompt has gone, but it shaped the curve up to the next pillar.
            if (cause == Time && hasPrompts(own) && earlier.futures.front().expiry < today &&
                own.futures.front().expiry > today)
                own.futures.insert(own.futures.begin(),
                                   {today, before.quoted[c].curve->price(today, true)});
            market.quoted[c].curve = Quoted(own, market.data).curve;

            const Conventions &was = before.conventions[c], &is = after.conventions[laterPlaces[c]];
            const bool hasSameRules =
                earlier.contract == later(c).contract &&
                was.expiries.rollDays() == is.expiries.rollDays() &&
                was.expiries.pricingCalendar() == is.expiries.pricingCalendar();
            market.conventions[c].expiries = (cause > Time && hasSameRules ? is : was).expiries;
        }
    }

    const MarketState& Step::marketAfter(Cause cause, const std::set<CommodityPair>& pairs) {
        auto market = std::make_unique<MarketState>(dataAfter(cause));
        setCurves(cause, *market);
        // The first fit to be borrowed stays, and only the rates' own step may show their effect.
        if (cause >= Rates)
            borrowFits(*market, after, pairs);
        borrowFits(*market, last_ ? *last_ : before, pairs);
        borrowFits(*market, after, pairs);
        last_ = std::move(market);
        return *last_;
    }

    std::map<Date, Real> Step::fixings(const TicketLeg& leg, bool mayShareSeries) const {
        std::map<Date, Real> prices =
            pricesUpTo(after.data.date, later(leg.commodity), leg.nearby, mayShareSeries);
        prices.merge(pricesUpTo(std::min(before.data.date, after.data.date - 1),
                                before.data.commodities[leg.commodity], leg.nearby,
                                mayShareSeries));
        return prices;
    }

    Date Step::firstRestated() const {
        std::set<Date> days;
        for (Size c = 0; c < laterPlaces.size(); ++c) {
            for (const auto& [nearby, series] : before.data.commodities[c].fixings) {
                const auto now = pricesUpTo(before.data.date, later(c), nearby, true);
                for (const auto& [day, fixing] : series)
                    if (now.count(day) > 0 && now.at(day) != fixing.price)
                        days.insert(day);
            }
        }
        return days.empty() ? Date() : *days.begin();
    }

    // The later date itself has no assumed fixing: it follows the curve, as its hedge does.
    Instruments::PastPrices Step::pastAfter(Cause cause) const {
        if (cause == Fixings)
            return [this](const TicketLeg& leg, bool mayShare) { return fixings(leg, mayShare); };
        return [this](const TicketLeg& leg, bool mayShare) {
            std::map<Date, Real> prices = pricesUpTo(
                before.data.date, before.data.commodities[leg.commodity], leg.nearby, mayShare);
            const FuturesExpiries& expiries = before.conventions[leg.commodity].expiries;
            const auto assume = [&](const Date& day) {
                const Date expiry = leg.nearby == 0 ?
                                        day :
                                        futureOn(day, expiries, leg.nearby,
                                                 leg.rollDays.value_or(expiries.rollDays()));
                if (expiry != Date())
                    prices.emplace(day, before.quoted[leg.commodity].curve->price(expiry, true));
            };
            try {
                for (Date day = before.data.date; day < after.data.date; ++day)
                    assume(day);
                // No trade that the earlier market prices has a day past its last contract.
            } catch (const Error&) { // NOLINT(bugprone-empty-catch)
            }
            return prices;
        };
    }

    Real Step::priceMove(Size commodity, const Date& expiry) const {
        if (expiry < after.data.date && !hasPrompts(later(commodity)))
            return 0.0;
        const Date day = std::max(expiry, after.data.date);
        return after.quoted[laterPlaces[commodity]].curve->price(day, true) -
               before.quoted[commodity].curve->price(day, true);
    }

    Real Step::volMove(Size commodity, Size place) const {
        const Future& future = before.data.commodities[commodity].futures[place];
        if (future.optionExpiry <= after.data.date || !quotesVolsAlike())
            return 0.0;
        const Quoted &was = before.quoted[commodity], &is = after.quoted[laterPlaces[commodity]];
        const Real strike =
            future.price + (was.isByDelta ? priceMove(commodity, future.expiry) : 0.0);
        const auto volOf = [&](const Quoted& quoted, const Date& date, Real at) {
            const auto surface = quoted.surface(date, false);
            surface->enableExtrapolation();
            return surface->optionVolatility(future.optionExpiry, at);
        };
        return volOf(is, after.data.date, strike) - volOf(was, before.data.date, future.price);
    }

}
