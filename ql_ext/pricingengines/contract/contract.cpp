#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql_ext/math/roundedmean.hpp>
#include <ql_ext/methods/payoffclaim.hpp>
#include <ql_ext/pricingengines/contract/barrierclaims.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/termstructures/carryforwardpricecurve.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
#include <ql_ext/indexes/fixingseries.hpp>
#include <ql/exercise.hpp>
#include <ql/settings.hpp>
#include <ql/version.hpp>
#include <algorithm>
#include <map>

namespace QuantLibExt::detail {

    namespace {

        Contract europeanContract(const OneAssetOption::arguments& arguments) {
            QL_REQUIRE(arguments.exercise->type() == Exercise::European,
                       "early exercise is not supported: the exercise must be European");
            Contract result;
            result.today = Settings::instance().evaluationDate();
            result.payment = arguments.exercise->lastDate();
            result.claims = {toClaim(*arguments.payoff)};
            result.strike = result.claims.front().strike;
            return result;
        }

        void requireArithmetic(Average::Type type) {
            QL_REQUIRE(type == Average::Arithmetic,
                       "a geometric average is not supported: the average must be arithmetic");
        }

        // A fixing stays within now and its contract's expiry, whatever the times of day.
        OpenFixing
        openFixing(Contract& c, const Date& date, Real weight, const Date& contractExpiry) {
            static const Date spot;
            const bool onSpot = contractExpiry == spot;
            c.isOnContracts = c.isOnContracts || !onSpot;
            const Date& time = std::max(c.today, onSpot ? date : std::min(date, contractExpiry));
            return {time, weight, onSpot ? time : contractExpiry};
        }

        bool isEarlier(const OpenFixing& a, const OpenFixing& b) {
            return a.date < b.date;
        }

        // Turns Y from the average into the final price less the average.
        void makeFloating(Contract& c,
                          Date finalDate,
                          const Date& contractExpiry = {},
                          Real knownFinalPrice = Null<Real>()) {
            c.floating = true;
            c.known = -c.known;
            c.continuousWeight = -c.continuousWeight;
            for (OpenFixing& fixing : c.open)
                fixing.weight = -fixing.weight;
            c.knownFinalPrice = knownFinalPrice;
            if (knownFinalPrice != Null<Real>()) {
                c.known += knownFinalPrice;
                return;
            }
            if (!c.open.empty())
                finalDate = std::max(finalDate, c.open.back().date);
            c.open.push_back(openFixing(c, finalDate, 1.0, contractExpiry));
        }

        // QuantLib's average-strike engines ignore the payoff's strike.
        void applyStrikeStyle(Contract& c, const Payoff& payoff, Strike strike) {
            if (strike == Strike::Fixed)
                return;
            QL_REQUIRE(dynamic_cast<const AssetOrNothingPayoff*>(&payoff) == nullptr,
                       "an asset-or-nothing payoff has no meaning with QuantLib's average strike: "
                       "use an AverageStrikeOption");
            c.claims.front().strike = c.claims.front().strikePerStrike = c.strike = 0.0;
            makeFloating(c, c.payment);
        }

        // The one treatment of past and today's fixings.
        class History {
          public:
            explicit History(const Date& now)
            : now_(now), today_(dayOf(now)), tomorrow_(today_ + 1) {}

            // The price on a date, if it is known by now; it must be if the day is past.
            Real operator()(const Index* index, const Date& date) const {
                if (date >= tomorrow_)
                    return Null<Real>();
                const bool timed =
                    index != nullptr && date != dayOf(date) && FixingSeries::has(*index, date);
                const Date key = timed ? date : dayOf(date);
                const auto missing = [&key](const std::string& how) {
                    return MissingFixingError(key, join("the fixing on ", key, how));
                };
                if (date >= today_ && (index == nullptr || !FixingSeries::has(*index, key))) {
                    if (date <= now_ && Settings::instance().enforcesTodaysHistoricFixings())
                        throw missing(" is missing, and the setting enforcesTodaysHistoricFixings "
                                      "asks for it");
                    return Null<Real>();
                }
                if (index == nullptr)
                    throw missing(" is past, and the option has no index to give it");
                Real price = 0.0;
                try {
                    price = index->fixing(key);
                } catch (const Error& error) {
                    throw missing(join(" is missing: ", error.what()));
                }
                if (price == Null<Real>())
                    throw missing(" is missing from " + index->name());
                QL_REQUIRE(std::isfinite(price),
                           "the fixing on " << key << " (" << price << ") must be a finite number");
                return price;
            }

            // The same, and checks that the index is not asked for two contracts' prices on one
            // day.
            Real operator()(const Index* index, const Date& date, const Date& contractExpiry) {
                const Real price = (*this)(index, date);
                if (price == Null<Real>())
                    return price;
                const Date contract = std::max(dayOf(date), contractExpiry);
                const auto place =
                    contracts_.emplace(std::pair(nameOf(*index), date), contract).first;
                QL_REQUIRE(place->second == contract,
                           "two contracts fix on " << date
                                                   << ", but the index has one price for that day");
                return price;
            }

          private:
            // A history belongs to an index's name.
            Size nameOf(const Index& index) {
                if (&index != lastIndex_)
                    lastName_ = names_.emplace(index.name(), names_.size()).first->second;
                lastIndex_ = &index;
                return lastName_;
            }
            Date now_, today_, tomorrow_;
            std::map<std::string, Size> names_;
            const Index* lastIndex_ = nullptr;
            Size lastName_ = 0;
            std::map<std::pair<Size, Date>, Date> contracts_;
        };

        struct LegTerms {
            const std::vector<AveragingFixing>& fixings;
            Real quantity;
            const Index* index;
            Size commodity = 0, exchangeRate = none;
            const Index* exchangeRateIndex = nullptr;
            //! The rate at which any leg of the trade converts this commodity.
            Size currency = none;
        };

        // The last day up to this one on which the rate is published.
        Date rateDay(const Index* rates, const Date& date) {
            constexpr Integer longestHoliday = 14;
            for (Integer back = 0; rates != nullptr && back <= longestHoliday; ++back)
                if (rates->isValidFixingDate(dayOf(date) - back))
                    return back == 0 ? date : dayOf(date) - back;
            return date;
        }

        Real volumeOf(const std::vector<AveragingFixing>& fixings) {
            Real volume = 0.0;
            for (const AveragingFixing& fixing : fixings)
                volume += fixing.weight;
            return volume;
        }

        Date firstWatchedDay(const AverageOption::Terms& terms) {
            Date day = Date::minDate();
            if (terms.barrier->observed == AverageBarrier::DailyPrice)
                return day;
            for (const AveragingFixing& fixing :
                 terms.legs.empty() ? terms.fixings : terms.legs[0].fixings)
                if (fixing.weight != 0.0)
                    day = std::max(day, dayOf(fixing.date));
            return day;
        }

        void decideBarrier(Contract& c, bool touched) {
            if (touched != knocksIn(*c.dailyBarrier)) {
                c.claims.clear();
                c.certain = c.dailyBarrier->rebate;
            }
            c.dailyBarrier.reset();
        }

        void addLeg(Contract& c, const LegTerms& leg, History& history) {
            const Real volume = volumeOf(leg.fixings);
            for (const AveragingFixing& fixing : leg.fixings) {
                if (fixing.weight == 0.0 || leg.quantity == 0.0)
                    continue;
                const Real weight = leg.quantity * fixing.weight / volume;
                const Real price = history(leg.index, fixing.date, fixing.contractExpiry);
                // A barrier watches the converted price, which needs the two on one day.
                const bool isWatched = c.dailyBarrier && price == Null<Real>();
                const Date ofRate =
                    isWatched ? fixing.date : rateDay(leg.exchangeRateIndex, fixing.date);
                const Real rate =
                    leg.exchangeRate == none ? 1.0 : history(leg.exchangeRateIndex, ofRate);
                const bool hasPrice = price != Null<Real>(), hasRate = rate != Null<Real>();
                if (hasPrice && hasRate) {
                    c.known += weight * price * rate;
                    c.observe(price * rate, fixing.date);
                    continue;
                }
                QL_REQUIRE(
                    !c.dailyBarrier || leg.exchangeRate == none || hasPrice == hasRate,
                    "a barrier on the daily price needs both the price and the exchange rate of "
                        << fixing.date << ", or neither");
                if (hasPrice) {
                    c.open.push_back(openFixing(c, fixing.date, weight * price, {}));
                    c.open.back().commodity = leg.exchangeRate;
                } else {
                    c.open.push_back(openFixing(c, fixing.date, weight * (hasRate ? rate : 1.0),
                                                fixing.contractExpiry));
                    c.open.back().commodity = leg.commodity;
                    c.open.back().exchangeRate = hasRate ? none : leg.exchangeRate;
                    const auto lag = Integer(serialOf(ofRate) - serialOf(fixing.date));
                    c.open.back().rateLag = hasRate ? 0 : lag;
                    c.open.back().currency =
                        leg.exchangeRate == none || lag < 0 ? leg.currency : none;
                }
            }
        }

        // The product of two averages, each a known part and open fixings, multiplied out.
        void addAtAverageRate(Contract& c, const LegTerms& leg, History& history) {
            constexpr Size mostOpenFixings = 130;
            Contract prices, rates;
            prices.today = rates.today = c.today;
            addLeg(prices,
                   {leg.fixings, leg.quantity, leg.index, leg.commodity, none, nullptr,
                    leg.exchangeRate},
                   history);
            const Real volume = volumeOf(leg.fixings);
            for (const AveragingFixing& fixing : leg.fixings) {
                if (fixing.weight == 0.0 || leg.quantity == 0.0)
                    continue;
                const Date day = rateDay(leg.exchangeRateIndex, fixing.date);
                const Real rate = history(leg.exchangeRateIndex, day);
                if (rate == Null<Real>())
                    rates.open.push_back(openFixing(c, day, fixing.weight / volume, {}));
                else
                    rates.known += fixing.weight / volume * rate;
            }
            QL_REQUIRE(prices.open.size() <= mostOpenFixings,
                       "a conversion at the average rate takes up to "
                           << mostOpenFixings << " open fixings, not " << prices.open.size()
                           << ": convert each month by itself");

            const auto before = std::ptrdiff_t(c.open.size());
            c.isOnContracts = c.isOnContracts || prices.isOnContracts;
            c.known += prices.known * rates.known;
            for (const OpenFixing& rate : rates.open)
                if (prices.known != 0.0)
                    c.open.push_back({rate.date, rate.weight * prices.known, rate.contractExpiry,
                                      leg.exchangeRate});
            for (const OpenFixing& price : prices.open) {
                if (rates.known != 0.0)
                    c.open.emplace_back(price).weight *= rates.known;
                for (const OpenFixing& rate : rates.open)
                    c.open.push_back({std::max(price.date, rate.date), price.weight * rate.weight,
                                      price.contractExpiry, leg.commodity, leg.exchangeRate,
                                      Integer(serialOf(rate.date) - serialOf(price.date)),
                                      leg.exchangeRate});
            }
            std::stable_sort(c.open.begin() + before, c.open.end(), isEarlier);
        }

        Size placeOfCommodity(Contract& c, const std::string& name) {
            const auto found = Size(std::find(c.commodities.begin(), c.commodities.end(), name) -
                                    c.commodities.begin());
            if (found == c.commodities.size())
                c.commodities.push_back(name);
            return found;
        }

        void addSwaps(Contract& c, const AverageOption::Terms& terms) {
            c.commodities.clear();
            auto leg = terms.legs.begin();
            for (const AverageOption::Terms::Swap& swap : terms.swaps) {
                const Size before = c.open.size();
                for (Size i = 0; i < swap.legs; ++i, ++leg) {
                    const Size commodity = placeOfCommodity(c, leg->commodity);
                    const Real share = leg->quantity / volumeOf(leg->fixings);
                    for (const auto& [date, weight, expiry] : leg->fixings)
                        c.open.emplace_back(openFixing(c, date, share * weight, expiry)).commodity =
                            commodity;
                }
                c.swaps.push_back(
                    {swap.paymentDate, swap.quantity, swap.overStrike, c.open.size() - before});
            }
        }

        void addLegs(Contract& c, const std::vector<AverageLeg>& legs, History& history) {
            c.commodities.clear();
            const auto place = [&c](const std::string& name) { return placeOfCommodity(c, name); };
            for (const AverageLeg& leg : legs) {
                const auto before = std::ptrdiff_t(c.open.size());
                const Real ofOthers = c.known;
                if (leg.decimals)
                    c.known = 0.0;
                try {
                    LegTerms terms = {leg.fixings,
                                      leg.quantity,
                                      leg.index.get(),
                                      place(leg.commodity),
                                      leg.exchangeRate.empty() ? none : place(leg.exchangeRate),
                                      leg.exchangeRateIndex.get()};
                    for (const AverageLeg& other : legs)
                        if (other.commodity == leg.commodity && !other.exchangeRate.empty())
                            terms.currency = place(other.exchangeRate);
                    c.hasQuantoLeg |= leg.conversion == CurrencyConversion::AverageRate ||
                                      terms.currency != terms.exchangeRate;
                    if (leg.conversion == CurrencyConversion::Daily)
                        addLeg(c, terms, history);
                    else
                        addAtAverageRate(c, terms, history);
                } catch (const Error&) {
                    if (legs.size() == 1 && leg.commodity.empty())
                        throw;
                    rethrowWithin(join("leg ", &leg - legs.data() + 1, " (", leg.commodity, "): "));
                }
                if (leg.decimals) {
                    if (c.open.size() == Size(before) && leg.quantity != 0.0)
                        c.known = leg.quantity * roundedMean(c.known / leg.quantity, *leg.decimals);
                    c.known += ofOthers;
                }
                std::inplace_merge(c.open.begin(), c.open.begin() + before, c.open.end(),
                                   isEarlier);
            }
        }

    }

    bool Contract::watches(const Date& fixing) const {
        return fixing >= watchedFrom;
    }

    void Contract::observe(Real price, const Date& fixing) {
        if (dailyBarrier && watches(fixing) && touches(*dailyBarrier, price))
            decideBarrier(*this, true);
    }

    void Contract::closeBarrier() {
        if (dailyBarrier)
            decideBarrier(*this, false);
    }

    bool Contract::hasFutures(const ForwardPriceCurve* curve) const {
        return (curve != nullptr && typeid(*curve) != typeid(CarryForwardPriceCurve)) ||
               isOnContracts;
    }

    std::vector<Size> Contract::placesIn(const std::vector<std::string>& model) const {
        if (model.size() == 1 && commodities.size() == 1 &&
            (model[0].empty() || commodities[0].empty()))
            return {0};
        QL_REQUIRE(!model[0].empty(), "the trade is on both "
                                          << commodities[0] << " and " << commodities[1]
                                          << ", but the model has one commodity");
        std::vector<Size> places;
        for (const std::string& name : commodities) {
            places.push_back(Size(std::find(model.begin(), model.end(), name) - model.begin()));
            if (places.back() < model.size())
                continue;
            std::string list;
            for (const std::string& other : model)
                list += (list.empty() ? "" : ", ") + other;
            QL_REQUIRE(
                !name.empty(),
                "the trade must name its commodity in an AverageLeg, since the model has several: "
                    << list);
            QL_FAIL("the commodity " << name << " is unknown: the model has " << list);
        }
        return places;
    }

    bool Contract::hasQuanto() const {
        return std::any_of(open.begin(), open.end(), [this](const OpenFixing& x) {
            return x.currency != none && x.date > today;
        });
    }

    void Contract::requireLinear() const {
        QL_REQUIRE(!dailyBarrier, needsSimulation);
        QL_REQUIRE(std::none_of(open.begin(), open.end(),
                                [](const OpenFixing& x) {
                                    return x.exchangeRate != none || x.currency != none;
                                }),
                   "an average in another currency needs a LognormalBasketModel");
    }

    Contract contract(const AverageOption& option) {
        QL_REQUIRE(!option.isExpired(),
                   "the option has expired: it was paid on " << option.paymentDate());
        AverageOption::arguments arguments;
        option.setupArguments(&arguments);
        return contract(arguments);
    }

    Contract contract(const AverageOption::arguments& arguments) {
        const AverageOption::Terms& terms = *arguments.terms;
        Contract c = europeanContract(arguments);
        c.payment = terms.paymentDate;
        c.quantity = terms.quantity;
        c.known = terms.spread;
        c.isSwap = terms.isSwap;
        const bool isPrepaid =
            dayOf(c.payment) <= c.today && dayOf(c.payment) < dayOf(arguments.exercise->lastDate());
        c.isDiscounted = terms.style != OptionStyle::FuturesStyle && !isPrepaid;
        c.isAmerican = terms.style == OptionStyle::American;
        if (terms.barrier && terms.barrier->observed != AverageBarrier::FinalAverage) {
            c.dailyBarrier = terms.barrier;
            c.watchedFrom = firstWatchedDay(terms);
        }

        History history(c.today);
        c.open.reserve(terms.fixings.size() + 1);
        if (terms.legs.empty())
            addLeg(c, {terms.fixings, terms.gearing, terms.index.get()}, history);
        else if (terms.swaps.empty())
            addLegs(c, terms.legs, history);
        else
            addSwaps(c, terms);
        if (terms.finalPriceDate != Date())
            makeFloating(c, terms.finalPriceDate, terms.finalContractExpiry,
                         history((terms.finalIndex ? terms.finalIndex : terms.index).get(),
                                 terms.finalPriceDate, terms.finalContractExpiry));

        // With nothing left open, a barrier is decided, and an average that is on it touches it.
        if (terms.barrier && terms.barrier->observed == AverageBarrier::FinalAverage) {
            if (c.open.empty()) {
                c.dailyBarrier = terms.barrier;
                c.observe(c.known, c.today);
            } else {
                c.claims = barrierClaims(c.claims.front(), *terms.barrier);
            }
        }
        if (c.open.empty())
            c.closeBarrier();
        return c;
    }

    Contract contract(const DiscreteAveragingAsianOption::arguments& arguments, Strike strike) {
        requireArithmetic(arguments.averageType);
        Contract c = europeanContract(arguments);
        const Size count = arguments.pastFixings + arguments.fixingDates.size();
        QL_REQUIRE(count > 0, "the option has no fixings");
        const Real weight = 1.0 / Real(count);
        c.known = weight * finite("the sum of the past fixings", arguments.runningAccumulator);
        c.open.reserve(arguments.fixingDates.size() + 1);
        for (const Date& date : arguments.fixingDates)
            c.open.push_back({date, weight, date});
        if (!std::is_sorted(c.open.begin(), c.open.end(), isEarlier))
            std::sort(c.open.begin(), c.open.end(), isEarlier);
        if (!c.open.empty()) {
            const Date first = c.open.front().date, last = c.open.back().date;
            QL_REQUIRE(
                first >= c.today || first >= dayOf(c.today),
                "the fixing date "
                    << first
                    << " is past, but is given among the future ones: add it to the running sum");
            QL_REQUIRE(last <= c.payment || dayOf(last) <= c.payment,
                       "the fixing on " << last << " is after the exercise date, " << c.payment);
        }
        for (Size i = 0; i < c.open.size() && c.open[i].date < c.today; ++i)
            c.open[i].date = c.open[i].contractExpiry = c.today;
        applyStrikeStyle(c, *arguments.payoff, strike);
        return c;
    }

    Contract contract(const ContinuousAveragingAsianOption::arguments& arguments,
                      Strike strike,
                      const AveragingStart& start) {
        requireArithmetic(arguments.averageType);
        Contract c = europeanContract(arguments);
        Date first = start.date;
#if QL_HEX_VERSION >= 0x01410000
        QL_REQUIRE(first == Date() || arguments.startDate == Date() || first == arguments.startDate,
                   "the engine's average starts on " << first << ", but the option's on "
                                                     << arguments.startDate);
        first = std::max(first, arguments.startDate);
#endif
        if (first == Date() ||
            (first < c.today && first >= dayOf(c.today) && start.averageSoFar.empty()))
            first = std::min(c.today, c.payment);
        QL_REQUIRE(first <= c.payment,
                   "the average starts on " << first << ", after the exercise date, " << c.payment);
        if (first == c.payment) {
            c.open.push_back(openFixing(c, first, 1.0, {}));
        } else {
            c.continuousStart = std::max(first, c.today);
            c.continuousEnd = c.payment;
            c.continuousWeight =
                daysBetween(c.continuousStart, c.payment) / daysBetween(first, c.payment);
            if (first < c.today)
                c.known = (1.0 - c.continuousWeight) *
                          read(start.averageSoFar, "the average since ", first);
        }
        applyStrikeStyle(c, *arguments.payoff, strike);
        return c;
    }

    Contract contract(const OneAssetOption::arguments& arguments, const Date& contractExpiry) {
        Contract c = europeanContract(arguments);
        QL_REQUIRE(contractExpiry == Date() || contractExpiry >= dayOf(c.payment),
                   "the futures contract expires on " << contractExpiry
                                                      << ", before the option, on " << c.payment);
        c.open.push_back(openFixing(c, c.payment, 1.0, dayOf(contractExpiry)));
        return c;
    }

}
