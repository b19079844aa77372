#include <ql_ext/desk/pricing/tickets.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/time/days.hpp>
#include <algorithm>
#include <array>

namespace QuantLibExt::Desk {

    namespace {

        void remember(std::vector<std::string>& seen, const std::string& name) {
            const auto isSame = [&](const std::string& other) {
                return isSameCommodity(other, name);
            };
            if (!name.empty() && seen.size() < 4 &&
                std::find(seen.begin(), seen.end(), name) == seen.end() &&
                std::none_of(seen.begin(), seen.end(), isSame))
                seen.push_back(name);
        }

        std::string listed(const std::vector<std::string>& names) {
            std::string list;
            for (const std::string& name : names)
                list += (list.empty() ? "" : ", ") + inQuotes(name);
            return list;
        }

        // As "WTI Cushing CMA" does.
        bool mentions(const std::string& name, const Specification& contract) {
            return std::any_of(contract.names.begin(), contract.names.end(),
                               [&](const std::string& own) {
                                   const std::vector<std::string> parts = words(name);
                                   return word(own).size() > 2 &&
                                          (word(name).rfind(word(own), 0) == 0 ||
                                           std::count(parts.begin(), parts.end(), word(own)) > 0);
                               });
        }

    }

    void BookNames::add(const std::string& commodity,
                        const std::string& commodity2,
                        const std::string& currency) {
        remember(commodities, commodity);
        remember(commodities, commodity2);
        remember(currencies, currency);
    }

    TicketWriter::TicketWriter(const MarketState& market,
                               BookNames names,
                               std::string source,
                               Messages& messages)
    : market_(market), names_(std::move(names)), source_(std::move(source)), messages_(messages) {}

    void TicketWriter::warn(const Trade& trade, const std::string& text) {
        messages_.warn(placeOf(source_, trade.line), text);
    }

    const Unit& TicketWriter::unitOf(const std::string& text) {
        return units_.try_emplace(text, text).first->second;
    }

    std::string TicketWriter::currencyOf(Size commodity) const {
        const std::string& own = market_.conventions[commodity].currency;
        return own.empty() && names_.currencies.size() == 1 ? names_.currencies[0] : own;
    }

    Size TicketWriter::commodityOf(const Trade& trade, const std::string& name) {
        if (const auto known = commodities_.find(name); known != commodities_.end())
            return known->second;
        const std::vector<Commodity>& all = market_.data.commodities;
        const Specification* contract = market_.conventions[0].contract;
        const bool isUnnamed = all.size() == 1 && all[0].name.empty();
        if (name.empty() || !isUnnamed ||
            (contract != nullptr && findContract(name, contract) != nullptr))
            return commodities_[name] = market_.placeOf(name);
        QL_REQUIRE(names_.commodities.size() == 1,
                   "the commodity " << inQuotes(name) << " is one of several ("
                                    << listed(names_.commodities)
                                    << "): say which curve is for which, with --curve NAME=FILE");
        if (contract != nullptr && !mentions(name, *contract))
            warn(trade, "the commodity " + inQuotes(name) + " is priced on the curve of " +
                            contract->names[0] +
                            "; if that is its own, say so with --curve NAME=FILE");
        return commodities_[name] = 0;
    }

    void TicketWriter::writeLegs(const Trade& trade, Ticket& t) {
        const bool isOnOwnFuture = t.pricing.kind == PricingRule::OwnFuture;
        const bool choosesFutures =
            trade.nearby != 1 || trade.nearby2.value_or(1) != 1 || trade.rollDays.value_or(0) != 0;
        QL_REQUIRE(
            !isOnOwnFuture || !(trade.isOnSpot || choosesFutures),
            "pricing " << inQuotes(trade.pricing)
                       << " is on each month's own future, and takes no spot, nearby or roll_days");
        const auto leg = [&](const std::string& name, Natural nearby, Real gearing) {
            QL_REQUIRE(nearby > 0 || trade.isOnSpot,
                       "the nearby must be 1 for the front contract, or more");
            const Size commodity = commodityOf(trade, name);
            if (isOnOwnFuture)
                return TicketLeg{commodity, 1, 0, gearing};
            const Specification* contract = market_.conventions[commodity].contract;
            const bool isOnCash = contract != nullptr && contract->averagesCash &&
                                  !trade.isOnFutures && !choosesFutures;
            return TicketLeg{commodity, trade.isOnSpot || isOnCash ? 0 : nearby, trade.rollDays,
                             gearing};
        };
        t.leg = leg(trade.commodity, trade.nearby, trade.gearing);
        if (!trade.commodity2.empty() || trade.nearby2)
            t.otherLeg = leg(trade.commodity2.empty() ? trade.commodity : trade.commodity2,
                             trade.nearby2.value_or(1), trade.gearing2);
        QL_REQUIRE(t.otherLeg || trade.gearing2 == 1.0, "gearing2 needs a commodity2 or a nearby2");
        QL_REQUIRE(!t.otherLeg || !t.floats, "a spread of two averages has no floating strike");
    }

    // Returns the commodity in whose unit the spread is. The gearings may have converted its
    // measure already, or its cents too.
    Size TicketWriter::alignLegs(Ticket& t) const {
        if (!t.otherLeg)
            return t.leg.commodity;
        const Conventions &first = market_.conventions[t.leg.commodity],
                          &second = market_.conventions[t.otherLeg->commodity];
        std::optional<Real> measure = 1.0;
        if (!first.unit.empty() && !second.unit.empty()) {
            measure = first.conversion(second.unit, first.unit);
            measure = measure ? measure : second.conversion(second.unit, first.unit);
        }
        const Real money = first.scale / second.scale, ratio = t.leg.gearing / t.otherLeg->gearing;
        if (measure == 1.0 && money == 1.0)
            return t.leg.commodity;
        QL_REQUIRE(measure || ratio != 1.0,
                   "its legs are priced in "
                       << first.unit << " and in " << second.unit
                       << ": give a gearing, or a factor as in --conversion 7.45bbl/t");
        const auto distance = [](Real x) { return std::fabs(std::log(std::fabs(x))); };
        const Real both = measure.value_or(1.0) * money;
        // A factor such as 0.42 is too like an ordinary gearing for nearness to tell.
        const Real nearEnough = distance(both) < 1.5 ? 0.01 : distance(ratio);
        const bool hasBoth = !measure || distance(ratio / both) < nearEnough;
        if (!hasBoth && distance(ratio / *measure) >= distance(ratio)) {
            t.leg.gearing *= both;
            return t.otherLeg->commodity;
        }
        const Real moneyLeft = hasBoth ? 1.0 : money,
                   inWholeUnits = t.leg.gearing * moneyLeft / money;
        if (std::fabs(t.leg.gearing) == 1.0 ||
            distance(inWholeUnits) < distance(t.otherLeg->gearing)) {
            t.otherLeg->gearing /= moneyLeft;
            return t.leg.commodity;
        }
        t.leg.gearing *= moneyLeft;
        return t.otherLeg->commodity;
    }

    void TicketWriter::checkCurrency(const Trade& trade, const Ticket& t) const {
        const std::string& own = market_.conventions[t.leg.commodity].currency;
        const std::string& other =
            market_.conventions[t.otherLeg.value_or(t.leg).commodity].currency;
        const std::string& chosen = market_.data.currency;
        QL_REQUIRE(own.empty() || other.empty() || own == other,
                   "its legs are in " << own << " and in " << other
                                      << ", and the book has no exchange rates");
        QL_REQUIRE(chosen.empty() || own == chosen,
                   "its curve is in " << own << ", not " << chosen);
        if (trade.currency.empty())
            return;
        QL_REQUIRE(!own.empty() || names_.currencies.size() == 1,
                   "the currency " << inQuotes(trade.currency) << " is one of several ("
                                   << listed(names_.currencies)
                                   << "): give that of the curves with --currency");
        QL_REQUIRE(own.empty() || trade.currency == own || word(trade.currency) == word(own) ||
                       Unit(trade.currency).currency == own,
                   "the currency " << inQuotes(trade.currency) << " is not " << own
                                   << ", which its curve is in");
    }

    void TicketWriter::writeStrikes(const Trade& trade, Size commodity, Ticket& t) {
        const Conventions& own = market_.conventions[commodity];
        const bool hasOnlyASign = trade.strikeUnit == "$";
        if (hasOnlyASign && own.scale != 1.0)
            warn(trade, "its curve is in cents, and its amounts are taken as cents too; for "
                        "dollars, give the strike a unit, as in USD/" +
                            (own.unit.empty() ? "gal" : own.unit));
        const Unit& unit = unitOf(hasOnlyASign ? "" : trade.strikeUnit);
        QL_REQUIRE(!unit.hasOtherWord,
                   "the strike's unit " << inQuotes(trade.strikeUnit) << " is not known");
        const Real factor = own.priceFactor("the strike", unit);

        const bool isCollar = trade.type == Trade::Collar || trade.type == Trade::ProducerCollar,
                   hasTwo = isCollar || trade.type == Trade::CallSpread ||
                            trade.type == Trade::PutSpread;
        QL_REQUIRE(isCollar || !trade.strike3, "only a collar or a producer collar has a strike3");
        QL_REQUIRE(hasTwo || !trade.strike2, "a trade of this type has no second strike");
        QL_REQUIRE(!hasTwo || trade.strike2, "the strike2 is empty");
        QL_REQUIRE(t.isDigital() || !trade.payout, "a trade of this type has no payout");
        QL_REQUIRE(!t.floats || (trade.type != Trade::Swap && !t.isSwaption()),
                   "a swap has no floating strike");
        t.strike = factor * detail::finite("the strike", trade.strike);
        t.second = factor * detail::finite("the second strike or the payout",
                                           hasTwo ? *trade.strike2 : trade.payout.value_or(1.0));
        t.spread = factor * detail::finite("the spread", trade.spread);
        t.premium = factor * detail::finite("the premium", trade.premium.value_or(0.0));
        writeBarrier(trade, factor, t);
        if (hasTwo && t.second < t.strike)
            std::swap(t.strike, t.second);
        if (trade.strike3) {
            std::array strikes = {t.strike, t.second,
                                  factor * detail::finite("the strike3", *trade.strike3)};
            std::sort(strikes.begin(), strikes.end());
            t.strike = strikes[0];
            t.second = strikes[1];
            t.third = strikes[2];
        }

        const Real price =
                       t.leg.gearing * market_.data.commodities[commodity].futures.front().price,
                   ratio = t.strike / price;
        const bool hasTwoScales = own.contract != nullptr && own.contract->centsAbove > 0.0;
        if ((hasTwoScales || t.isListed()) && !t.otherLeg && !t.floats && t.spread == 0.0 &&
            ratio > 0.0 && (ratio > 20.0 || ratio < 0.05))
            warn(trade, join("the strike ", t.strike, " is far from the curve's ", price,
                             ": a strike is in the curve's unit, unless its cell says otherwise"));
    }

    void TicketWriter::writeBarrier(const Trade& trade, Real factor, Ticket& t) const {
        if (!trade.barrier)
            return;
        QL_REQUIRE(trade.type == Trade::Call || trade.type == Trade::Put || t.isDigital(),
                   "only a call, a put or a digital can have a barrier: give each part a row");
        const std::string& model = market_.data.model.name;
        QL_REQUIRE(trade.barrier->observed == AverageBarrier::FinalAverage || model == "futures" ||
                       model == "factor",
                   "a barrier on the daily or the last price needs --model futures or factor");
        AverageBarrier& barrier = t.barrier.emplace(*trade.barrier);
        barrier.level *= factor;
        barrier.rebate *= factor;
    }

    void TicketWriter::writeRounding(const Trade& trade, Size commodity, Ticket& t) {
        const std::string given = word(trade.rounding);
        if (isAmong(given, {"", "none", "no"}))
            return;
        const bool isNumber = trade.rounding.size() == 1 && given >= "0" && given <= "8";
        QL_REQUIRE(isNumber || given == "contract",
                   "rounding " << inQuotes(trade.rounding)
                               << " must be a number of decimals from 0 to 8, or contract");
        QL_REQUIRE(!t.floats, "an average that is a floating strike cannot be rounded");
        const Unit& unit = unitOf(trade.strikeUnit == "$" ? "" : trade.strikeUnit);
        const bool isInCents =
            unit.cents || (unit.currency.empty() && market_.conventions[commodity].scale != 1.0);
        const auto round = [&](TicketLeg& leg) {
            const Conventions& own = market_.conventions[leg.commodity];
            QL_REQUIRE(isNumber || (own.contract != nullptr && own.contract->decimals),
                       "the contract's rounding is not known: give a number of decimals");
            const std::string& measure = isNumber ? unit.measure : own.contract->unit;
            QL_REQUIRE(measure.empty() || own.unit.empty() || measure == own.unit,
                       "the rounding is of a price per " << measure << ", and the curve is per "
                                                         << own.unit);
            const Natural ofWholeUnits = isNumber ? Natural(given[0] - '0') + (isInCents ? 2 : 0) :
                                                    *own.contract->decimals,
                          ofCents = own.scale == 1.0 ? 0 : 2;
            QL_REQUIRE(ofWholeUnits >= ofCents,
                       "a curve in cents cannot be rounded to more than a cent");
            leg.decimals = ofWholeUnits - ofCents;
        };
        round(t.leg);
        if (t.otherLeg)
            round(*t.otherLeg);
    }

    void TicketWriter::writeQuantity(const Trade& trade, Size commodity, Ticket& t) {
        const Conventions& own = market_.conventions[commodity];
        const Unit& unit = unitOf(trade.unit);
        QL_REQUIRE(!unit.unclearScale && (!unit.hasOtherWord || own.unit.empty()),
                   "the unit " << inQuotes(trade.unit) << " cannot be converted");
        Real factor = unit.thousands ? 1000.0 : 1.0;
        t.isPerHour = unit.megawatts || (unit.lots && own.hasHourlyLots);
        if (unit.lots) {
            QL_REQUIRE(own.lotSize || own.hasHourlyLots,
                       "the quantity is in lots: give --lot-size or --contract");
            factor *= own.lotSize ? *own.lotSize : own.converted(own.contract->unit, own.unit);
        } else if (!unit.measure.empty() && !own.unit.empty()) {
            factor *= own.converted(unit.measure, own.unit);
        } else if (!unit.measure.empty()) {
            const std::string& first = measures_.try_emplace(commodity, unit.measure).first->second;
            QL_REQUIRE(first == unit.measure, "this trade is in "
                                                  << unit.measure << ", and another in " << first
                                                  << ": give the curve's with --price-unit");
        }
        t.quantity = detail::finite("the quantity", trade.quantity) * factor * own.scale;
        t.per = trade.per.value_or(Trade::Average);
        if (unit.daily && t.per == Trade::Average)
            t.per = Trade::CalendarDay;
        const bool contradicts =
            (unit.daily && t.per == Trade::Whole) || (unit.monthly && t.per != Trade::Average);
        QL_REQUIRE(!contradicts,
                   "the unit " << inQuotes(trade.unit) << " says otherwise than the column per");
        QL_REQUIRE(!t.isPerHour || t.per == Trade::Average,
                   "a quantity in megawatts is for each hour already");
        QL_REQUIRE(!unit.monthly || t.isStrip || t.end - t.start <= 31,
                   "a quantity per month needs a period, such as Q1 27, in place of the dates");
    }

    Ticket TicketWriter::operator()(const Trade& trade) {
        QL_REQUIRE(trade.fault.empty(), trade.fault);
        Ticket t;
        t.product = trade.type;
        t.floats = trade.hasAverageStrike;
        t.pricing = PricingRule(trade.pricing);
        if (trade.isListed()) {
            writeListed(trade, t);
            t.lastPrice = lastPriceOf(t);
        } else {
            writeLegs(trade, t);
            writeDates(trade, t);
            checkPricing(trade, t);
            writeExpiry(trade, t);
        }
        QL_REQUIRE(t.expiry == Date() ||
                       t.expiry >= detail::dayOf(std::max(trade.tradeDate, Date::minDate())),
                   "its last day, " << io::iso_date(t.expiry) << ", is before its trade date");
        checkCurrency(trade, t);
        const Size commodity = alignLegs(t);
        writeStrikes(trade, commodity, t);
        writeRounding(trade, commodity, t);
        writeQuantity(trade, commodity, t);
        return t;
    }

}
