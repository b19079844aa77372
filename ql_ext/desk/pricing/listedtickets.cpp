// The tickets of futures and listed options.
#include <ql_ext/desk/pricing/tickets.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/time/days.hpp>
#include <regex>

namespace QuantLibExt::Desk {

    namespace {

        void checkListedTerms(const Trade& t, const Date& today) {
            QL_REQUIRE(t.type != Trade::Swap && !t.isSwaption() && !t.isDigital(),
                       "a trade of this type needs a period: a contract alone is for a future or a "
                       "listed option");
            const bool isOption = t.type != Trade::Future;
            for (const auto& [isGiven, term] : std::initializer_list<std::pair<bool, const char*>>{
                     {t.start != Date() || t.end != Date(), "start or end"},
                     {!t.period.empty() && parseContractMonth(t.contract, today),
                      "period beside its contract"},
                     {t.payment != Date() || t.paymentLag != 0, "payment"},
                     {t.hasAverageStrike, "floating strike"},
                     {t.isOnSpot, "spot"},
                     {t.nearby != 1 || t.rollDays.value_or(0) != 0, "nearby or roll_days"},
                     {t.gearing != 1.0 || t.spread != 0.0, "gearing or spread"},
                     {!t.commodity2.empty() || t.nearby2 || t.gearing2 != 1.0, "second leg"},
                     {t.barrier.has_value(), "barrier"},
                     {!t.pricing.empty(), "pricing"},
                     {!t.rounding.empty(), "rounding"},
                     {t.premium.value_or(0.0) != 0.0 && !isOption,
                      "premium: its price is the strike"},
                     {t.exercise && !isOption, "exercise"}})
                QL_REQUIRE(!isGiven, (isOption ? "a listed option" : "a future")
                                         << " has no " << term);
        }

        // Margining is apart from exercise, and leaves early exercise worth nothing.
        OptionStyle
        listedStyle(const Trade& trade, const Specification& contract, const std::string& symbol) {
            const ListedOptions* named = contract.optionsCalled(symbol);
            if (named == nullptr)
                named = contract.optionsCalled(trade.commodity);
            const OptionStyle usual = (named != nullptr ? *named : contract.options.front()).style;
            if (!trade.exercise || usual == OptionStyle::FuturesStyle)
                return usual;
            QL_REQUIRE(named == nullptr || *trade.exercise == usual,
                       "the exercise is not that of "
                           << named->symbol << ", which is "
                           << (usual == OptionStyle::American ? "american" : "european"));
            return *trade.exercise;
        }

        void setPrompt(const Specification& contract, const Date& prompt, Ticket& t) {
            const Calendar calendar = contract.rules().calendar();
            QL_REQUIRE(calendar.isBusinessDay(prompt), io::iso_date(prompt) << " is no prompt");
            t.start = t.end = prompt;
            t.expiry = t.futureExpiry = calendar.advance(prompt, -contract.promptDays, Days);
        }

        //! The market's own day for the option that the rules have expire on about this one.
        Date listedOptionExpiry(const Future& future, const Date& byRule, bool isSerial) {
            if (!isSerial)
                return future.optionExpiry;
            for (const SerialOptions& serial : future.serials)
                if (std::abs(serial.expiry - byRule) <= holidaySlack)
                    return serial.expiry;
            return byRule;
        }

    }

    std::optional<Real> TicketWriter::lastPriceOf(const Ticket& t) const {
        if (t.expiry > market_.data.date)
            return {};
        const Commodity& own = market_.data.commodities[t.leg.commodity];
        const Specification& contract = *market_.conventions[t.leg.commodity].contract;
        const auto isItsFuture = [&](const Date& expiry) {
            return std::abs(expiry - t.futureExpiry) <=
                   (contract.promptDays > 0 ? 0 : holidaySlack);
        };
        std::optional<Real> price;
        auto past = std::partition_point(own.history.begin(), own.history.end(),
                                         [&](const auto& any) { return any.date < t.expiry; });
        for (; past != own.history.end() && past->date == t.expiry; ++past)
            if (isItsFuture(past->expiry))
                price = past->price;
        // A series that names its nearby comes later, and so prevails.
        const FuturesExpiries rules = contract.rules();
        for (const auto& [nearby, series] : own.fixings) {
            const auto fixing = series.find(t.expiry);
            if (fixing == series.end())
                continue;
            const bool isCash = nearby == 0 && contract.averagesCash;
            if (isItsFuture(isCash ?
                                t.expiry :
                                futureOn(t.expiry, rules, std::max(nearby, 1U), rules.rollDays())))
                price = fixing->second.price;
        }
        return price;
    }

    Size TicketWriter::listedCommodity(const Trade& trade, const std::string& symbol) {
        if (symbol.empty())
            return commodityOf(trade, trade.commodity);
        const std::vector<Commodity>& all = market_.data.commodities;
        const Specification* named = findContract(symbol);
        const auto fits = [&](Size place) {
            const Specification* own = market_.conventions[place].contract;
            return word(all[place].name) == symbol ||
                   (own != nullptr && (own == named || isSameCommodity(own->names[1], symbol) ||
                                       own->optionsCalled(symbol) != nullptr));
        };
        const std::string& text = trade.contract.empty() ? trade.period : trade.contract;
        if (!trade.commodity.empty()) {
            const Size place = commodityOf(trade, trade.commodity);
            contractFor("a listed trade", market_, place);
            QL_REQUIRE(fits(place), "the contract " << inQuotes(text) << " is not one of "
                                                    << inQuotes(trade.commodity));
            return place;
        }
        if (const Size place = findCommodity(all, symbol); place < all.size())
            return place;
        std::vector<Size> places;
        for (Size place = 0; place < all.size(); ++place)
            if (fits(place))
                places.push_back(place);
        QL_REQUIRE(!places.empty(), "no curve is known to be for the contract "
                                        << inQuotes(text)
                                        << ": check its symbol, --curve and --contract");
        QL_REQUIRE(places.size() == 1, "several curves may be for the contract "
                                           << inQuotes(text) << ": give its commodity");
        return places[0];
    }

    // As the hedge names it: "CA 2027-03-18", or the date alone. The first of a month is that
    // month.
    bool TicketWriter::writePrompt(const Trade& trade, Ticket& t) {
        static const std::regex form(R"((?:([A-Za-z]{1,6}) )?(\d{4}-\d\d-\d\d))");
        std::smatch parts;
        if (trade.contract.size() > 20 || !std::regex_match(trade.contract, parts, form) ||
            withoutFirstDay(trade.contract) != trade.contract)
            return false;
        t.leg.commodity = listedCommodity(trade, word(parts[1].str()));
        const Specification& contract = contractFor("a listed trade", market_, t.leg.commodity);
        QL_REQUIRE(contract.promptDays > 0, "contract " << inQuotes(trade.contract)
                                                        << " must be as in CLZ27 or Dec 27: "
                                                        << contract.names[0] << " has no prompts");
        setPrompt(contract, parseDate(parts[2].str(), Order::YearFirst, market_.data.date.year()),
                  t);
        return true;
    }

    void TicketWriter::writeListed(const Trade& trade, Ticket& t) {
        const Date& today = market_.data.date;
        checkListedTerms(trade, today);
        if (trade.type == Trade::Future && writePrompt(trade, t))
            return;
        const std::string& text = trade.period.empty() ? trade.contract : trade.period;
        // CLZ5 is the first such contract from the day on which it was traded.
        std::optional<ContractMonth> named = parseContractMonth(
            withoutFirstDay(text), trade.tradeDate == Date() ? today : trade.tradeDate);
        QL_REQUIRE(named, "contract " << inQuotes(text)
                                      << " must be as in CLZ27 or Dec 27, or a metal's prompt "
                                         "date; an average needs a period");
        if (named->root.empty() && !trade.period.empty())
            named->root = word(trade.contract);
        const Size commodity = t.leg.commodity = listedCommodity(trade, named->root);
        const Specification& contract = contractFor("a listed trade", market_, commodity);
        const FuturesExpiries rules = contract.rules();
        const Date month(1, named->month, named->year);
        const bool isOption = trade.type != Trade::Future;
        const ListedOptions* options = contract.optionsCalled(named->root);
        QL_REQUIRE(isOption || options == nullptr || word(contract.names[1]) == named->root,
                   inQuotes(text) << " is an option's symbol, and the type is future");

        const Date byRule = isOption ? rules.underlyingExpiry(named->month, named->year) :
                                       lastTradingDay(market_, commodity, month);
        t.start = contract.deliveryMonth(byRule).value_or(month);
        t.end = Date::endOfMonth(t.start);
        t.futureExpiry = lastTradingDay(market_, commodity, t.start);
        const Future* future = futureNear(market_.data.commodities[commodity], t.futureExpiry);
        const Date given = trade.expiry == Date() ? Date() : detail::dayOf(trade.expiry);
        if (!isOption && contract.promptDays > 0 && given != Date() && given != t.futureExpiry) {
            QL_REQUIRE(Date::endOfMonth(given) == t.end,
                       "the prompt, " << io::iso_date(given) << ", is not in " << monthName(month));
            return setPrompt(contract, given, t);
        }
        const Date::serial_type slack = isOption ? 0 : holidaySlack;
        QL_REQUIRE(given == Date() || (given <= t.futureExpiry + slack &&
                                       (isOption || given >= t.futureExpiry - slack)),
                   "the expiry, " << io::iso_date(given) << ", does not fit the future "
                                  << market_.conventions[commodity].describe(t.futureExpiry));
        t.expiry = t.futureExpiry;
        if (isOption) {
            t.style = listedStyle(trade, contract, named->root);
            t.expiry = rules.optionExpiry(named->month, named->year);
            if (given != Date() && given < today && t.expiry >= today)
                warn(trade,
                     join("it is worth zero, since its expiry is ", io::iso_date(given),
                          ", but this contract's options expire on ", io::iso_date(t.expiry)));
            if (given != Date())
                t.expiry = given;
            else if (future != nullptr)
                t.expiry = listedOptionExpiry(*future, t.expiry, t.start != month);
        }
        QL_REQUIRE(future != nullptr || t.expiry < today || lastPriceOf(t),
                   "the curve has no price for the future "
                       << market_.conventions[commodity].describe(t.futureExpiry));
    }

}
