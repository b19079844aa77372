#include <ql_ext/desk/pricing/conventions.hpp>
#include <ql_ext/desk/pricing/covariances.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <ql_ext/math/normaldistribution.hpp>
#include <ql_ext/termstructures/deltastrike.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        void completeModel(ModelSettings& s) {
            s.name = oneOf("model", s.name, {"futures", "square-root", "factor"});
            s.interpolation = oneOf("interpolation", s.interpolation,
                                    {"linear", "loglinear", "spline", "local-cubic"});
            s.hold = oneOf("hold", s.hold, {"", "strike", "delta"});
            s.correlationForm =
                oneOf("correlation-form", s.correlationForm, {"sech", "exponential"});
            s.dynamics =
                oneOf("dynamics", s.dynamics, {"lognormal", "shifted", "normal", "intrinsic"});
            QL_REQUIRE(
                s.name == "futures" || s.dynamics == "lognormal" ||
                    (s.name == "factor" && s.dynamics == "normal"),
                "--dynamics is for --model futures; the factor model also takes normal vols");
            s.drift = oneOf("drift", s.drift, {"proportional", "additive"});
            for (const ModelSettings::Correlation& given : s.commodityCorrelations)
                QL_REQUIRE(
                    std::fabs(given.value) <= 1.0,
                    "--commodity-correlation takes a number from -1 to 1, as in wti:brent=0.95");
            QL_REQUIRE(s.jumpIntensity >= 0.0,
                       "--jump-intensity (" << s.jumpIntensity << ") must not be negative");
            QL_REQUIRE(s.jumpDownMean.has_value() == s.jumpUpProbability.has_value(),
                       "--jump-down-mean and --jump-up-probability go together");
            QL_REQUIRE(!s.jumpDownMean || !s.jumpStdDev,
                       "--jump-stdev and --jump-down-mean are different laws: give one");
        }

        void sortSmile(std::vector<SmileQuote>& smile) {
            std::sort(smile.begin(), smile.end(), [](const SmileQuote& a, const SmileQuote& b) {
                return a.position < b.position;
            });
        }

        // Leaves those that are live and have a vol, by expiry.
        void completeSerials(Future& future, const Date& today) {
            std::map<Date, std::vector<SmileQuote>> byExpiry;
            for (SerialOptions& serial : future.serials) {
                QL_REQUIRE(serial.expiry != Date(), "a serial option has no expiry");
                const Date expiry = detail::dayOf(serial.expiry);
                QL_REQUIRE(expiry < detail::dayOf(future.optionExpiry),
                           "the serial options of " << io::iso_date(expiry)
                                                    << " must expire before the contract's own, of "
                                                    << io::iso_date(future.optionExpiry));
                QL_REQUIRE(byExpiry.emplace(expiry, std::move(serial.smile)).second,
                           "two serial smiles expire on " << io::iso_date(expiry));
            }
            future.serials.clear();
            for (auto& [expiry, smile] : byExpiry)
                if (expiry >= today && !smile.empty())
                    future.serials.push_back({expiry, std::move(smile)});
        }

        void completeFutures(Commodity& own, const Date& today) {
            const Specification* contract = contractOf(own);
            std::vector<Future> live;
            for (Future& future : own.futures) {
                QL_REQUIRE(future.expiry != Date(), "a contract has no expiry");
                future.expiry = detail::dayOf(future.expiry);
                if (future.expiry < today) {
                    own.expired.push_back(future.expiry);
                    continue;
                }
                if (future.optionExpiry == Date())
                    future.optionExpiry = contract == nullptr || own.isSwapCurve ?
                                              future.expiry :
                                              contract->rules().optionExpiry(future.expiry);
                naming(join("for ", io::iso_date(future.expiry), ","), [&] {
                    detail::finite("the price", future.price);
                    detail::nonNegative("the vol", future.vol.value_or(0.0));
                    completeSerials(future, today);
                    forEachSmile(future, [](const Date&, std::vector<SmileQuote>& smile) {
                        for (const SmileQuote& quote : smile) {
                            detail::finite("a strike or delta", quote.position);
                            detail::nonNegative("a vol", quote.vol);
                        }
                        sortSmile(smile);
                    });
                });
                live.push_back(std::move(future));
            }
            std::sort(live.begin(), live.end(),
                      [](const Future& a, const Future& b) { return a.expiry < b.expiry; });
            own.futures = std::move(live);
            QL_REQUIRE(!own.futures.empty(),
                       "no contract expires on or after " << io::iso_date(today));
        }

        // A delta is that of the option that is out of the money, which keeps its digits.
        Real deltaOfStrike(Real strike, Real price, Real deviation) {
            QL_REQUIRE(strike > 0.0 && deviation > 0.0,
                       "the strike " << strike
                                     << " has no delta unless it and its vol are positive");
            const Real d1 = std::log(price / strike) / deviation + 0.5 * deviation;
            return d1 > 0.0 ? -detail::normalProbability(-d1) : detail::normalProbability(d1);
        }

        // The smiles stay the same curves of today's strikes.
        void holdSmiles(Commodity& own, const MarketData& market) {
            const bool byDelta = market.model.hold == "delta";
            if (market.model.hold.empty() || own.smilesByDelta == byDelta)
                return;
            for (Future& future : own.futures) {
                forEachSmile(future, [&](const Date& expiry, std::vector<SmileQuote>& smile) {
                    const Real root = std::sqrt(std::max(Real(expiry - market.date), 1.0) / 365.0);
                    for (SmileQuote& quote : smile) {
                        QL_REQUIRE(future.price > 0.0 && market.model.dynamics != "normal",
                                   "--hold needs positive prices and Black vols");
                        quote.position =
                            byDelta ?
                                deltaOfStrike(quote.position, future.price, quote.vol * root) :
                                future.price *
                                    detail::moneynessOfDelta(quote.position, quote.vol * root);
                    }
                    // In an option's last days, a strike may be too far away to have a delta.
                    const auto isLost = [](const SmileQuote& quote) {
                        return std::fabs(quote.position) < 1e-290;
                    };
                    smile.erase(std::remove_if(smile.begin(), smile.end(), isLost), smile.end());
                    sortSmile(smile);
                });
            }
            own.smilesByDelta = byDelta;
        }

        FuturesExpiries expiriesOf(const Commodity& own, const MarketData& market) {
            std::vector<Date> dates = own.expired;
            std::map<Date, Date> options;
            for (const Future& future : own.futures) {
                // An average on the front future passes over these, but the list must reach the
                // curve's end.
                if (isBrokenDate(own, future.expiry) && &future != &own.futures.back())
                    continue;
                dates.push_back(future.expiry);
                options[future.expiry] = future.optionExpiry;
            }
            const Specification* contract = contractOf(own);
            const FuturesExpiries rules = contract != nullptr ?
                                              contract->rules() :
                                              FuturesExpiries(calendarNamed("NYSE"), dates);
            const auto nextFrom = [&](const Date& day) {
                return own.isSwapCurve ? Date::endOfMonth(day) : rules.nextExpiry(day);
            };
            if (contract != nullptr || own.isSwapCurve) {
                for (Date day = nextFrom(market.date); day < own.futures.back().expiry;
                     day = nextFrom(day + 1)) {
                    if (std::any_of(dates.begin(), dates.end(), [&](const Date& listed) {
                            return std::abs(listed - day) <= (hasPrompts(own) ? 0 : holidaySlack);
                        }))
                        continue;
                    dates.push_back(day);
                    options[day] = own.isSwapCurve ? day : rules.optionExpiry(day);
                }
            }
            const Calendar calendar =
                market.calendar.empty() ? rules.pricingCalendar() : calendarNamed(market.calendar);
            return FuturesExpiries(calendar, dates, own.isSwapCurve ? 0 : rules.rollDays())
                .withOptionExpiry([options](const Date& expiry) {
                    const auto found = options.find(expiry);
                    return found == options.end() ? expiry : found->second;
                });
        }

        // --currency speaks for the curves, unless their contracts show which of them it means.
        std::string currencyOf(const Commodity& own, const MarketData& market) {
            const auto statedBy = [](const Commodity& any) {
                const Specification* contract = contractOf(any);
                const std::string given = Unit(any.priceUnit).currency;
                return given.empty() && contract != nullptr ? contract->currency : given;
            };
            const bool isChoice =
                std::any_of(market.commodities.begin(), market.commodities.end(),
                            [&](const Commodity& any) { return statedBy(any) == market.currency; });
            const bool isStated =
                market.currency.empty() || isChoice || !Unit(own.priceUnit).currency.empty();
            return isStated && !statedBy(own).empty() ? statedBy(own) : market.currency;
        }

    }

    void complete(MarketData& market) {
        QL_REQUIRE(market.date != Date(), "the market has no date");
        QL_REQUIRE(!market.commodities.empty(), "the market has no commodity");
        market.date = detail::dayOf(market.date);
        detail::finite("the rate", market.rate);
        for (char& c : market.currency)
            c = isLetter(c) ? char(c & ~0x20) : c;
        completeModel(market.model);
        for (Commodity& own : market.commodities) {
            naming(own.curveSource + ":", [&] {
                QL_REQUIRE(own.contract.empty() || contractOf(own) != nullptr,
                           "the contract " << inQuotes(own.contract)
                                           << " must be one of: " << contractNames());
                QL_REQUIRE(!own.name.empty() || market.commodities.size() == 1,
                           "name its commodity, as in --curve wti=FILE");
                QL_REQUIRE(&own == &market.commodities[findCommodity(market.commodities, own.name)],
                           "there are two commodities called " << inQuotes(own.name));
                completeFutures(own, market.date);
                keepMonthlyVols(own, market.messages);
                holdSmiles(own, market);
            });
            QL_REQUIRE(own.lotSize.value_or(1.0) > 0.0,
                       "--lot-size (" << *own.lotSize << ") must be positive");
        }
        completeCovariances(market);
    }

    Conventions::Conventions(const Commodity& own, const MarketData& market)
    : contract(contractOf(own)), expiries(expiriesOf(own, market)),
      currency(currencyOf(own, market)), conversion(own.conversion), lotSize(own.lotSize) {
        const Unit given(own.priceUnit);
        QL_REQUIRE(!given.hasOtherWord && !given.thousands && !given.unclearScale && !given.percent,
                   "--price-unit " << inQuotes(own.priceUnit)
                                   << " must be as in USD/bbl or cents/bu");
        unit = given.measure.empty() && contract != nullptr ? contract->unit : given.measure;
        if (given.cents || (given.currency.empty() && isInCents(own, unit)))
            scale = 0.01;
        // Zero if there is no contract, or its unit does not convert.
        const Real perExchangeUnit =
            contract != nullptr ? conversion(contract->unit, unit).value_or(0.0) : 0.0;
        const bool hasExchangeLots = !lotSize && contract != nullptr && perExchangeUnit > 0.0;
        hasHourlyLots = hasExchangeLots && contract->lotSize == 0.0;
        if (hasExchangeLots && !hasHourlyLots)
            lotSize = contract->lotSize * perExchangeUnit;

        for (const Future& future : own.futures) {
            Listing& listing = listings.emplace_back(Listing{"", "", {}, lotSize});
            if (own.isSwapCurve)
                listing.delivery = Date(1, future.expiry.month(), future.expiry.year());
            else if (contract != nullptr)
                listing.delivery = contract->deliveryMonth(future.expiry).value_or(Date());
            if (isBrokenDate(own, future.expiry))
                listing.code = promptCode(future.expiry, *contract);
            if (listing.delivery == Date())
                continue;
            listing.month = monthName(listing.delivery);
            listing.code =
                own.isSwapCurve ? listing.month + " swap" : contract->code(listing.delivery);
            if (hasHourlyLots)
                listing.lotSize =
                    perExchangeUnit * hoursOf(listing.delivery, Date::endOfMonth(listing.delivery));
        }
    }

    Real Conventions::converted(const std::string& from, const std::string& to) const {
        const std::optional<Real> factor = conversion(from, to);
        QL_REQUIRE(factor, "the curve is priced in "
                               << unit << ", and " << (from == unit ? to : from)
                               << " cannot be converted to that without a factor, as in "
                                  "--conversion 7.45bbl/t");
        return *factor;
    }

    Real Conventions::priceFactor(const char* what, const Unit& given) const {
        QL_REQUIRE(given.currency.empty() || currency.empty() || given.currency == currency,
                   what << " is in " << given.currency << ", and its curve in " << currency);
        const Real factor =
            given.measure.empty() || unit.empty() ? 1.0 : converted(unit, given.measure);
        if (!given.cents && given.currency.empty())
            return factor;
        return factor * ((given.cents ? 0.01 : 1.0) / scale);
    }

    std::string Conventions::describe(const Date& expiry) const {
        const std::optional<Date> month =
            contract != nullptr ? contract->deliveryMonth(expiry) : std::nullopt;
        return join(month ? contract->code(*month) + " (" + monthName(*month) + ") " : "", "of ",
                    io::iso_date(expiry));
    }

}
