#include "market.hpp"
#include "marketcolumns.hpp"
#include <ql/time/calendars/unitedstates.hpp>
#include <ql/utilities/dataparsers.hpp>
#include <algorithm>

namespace book {

    namespace {

        using columns::Value;
        using columns::When;

        // An exchange may move a date around a holiday by so many days.
        constexpr Date::serial_type slack = 5;

        template <class Function>
        void forEachRow(Table& table, const Function& function) {
            while (table.next())
                naming(table.place() + ":", [&] {
                    table.checkRow();
                    function();
                });
        }

        FuturesExpiries expiriesOf(const Commodity& own, const Settings& settings) {
            std::vector<Date> dates = own.expired;
            std::map<Date, Date> options;
            for (const Future& future : own.futures) {
                dates.push_back(future.expiry);
                options[future.expiry] = future.optionExpiry;
            }
            const FuturesExpiries rules =
                own.contract != nullptr ? own.contract->rules() :
                                          FuturesExpiries(UnitedStates(UnitedStates::NYSE), dates);
            for (Date day = settings.date;
                 own.contract != nullptr &&
                 (day = rules.nextExpiry(day)) < own.futures.back().expiry;
                 ++day) {
                if (std::none_of(dates.begin(), dates.end(), [&](const Date& listed) {
                        return std::abs(listed - day) <= slack;
                    })) {
                    dates.push_back(day);
                    options[day] = rules.optionExpiry(day);
                }
            }
            return FuturesExpiries(settings.calendar.value_or(rules.pricingCalendar()), dates,
                                   rules.rollDays())
                .withOptionExpiry([options](const Date& expiry) {
                    const auto found = options.find(expiry);
                    return found == options.end() ? expiry : found->second;
                });
        }

        class MarketReader {
          public:
            MarketReader(const Settings& settings, Messages& messages, Market& market)
            : settings_(settings), messages_(messages), market_(market),
              normal_(settings.model.dynamics == "normal") {}

            void readCurve(const Named& file) {
                Table table(file.value, columns::curve(), settings_.reading, messages_);
                market_.style = table.style();
                const std::size_t first = market_.commodities.size();
                forEachRow(table, [&] {
                    const std::string& name =
                        file.name.empty() ? table.cell(columns::Commodity) : file.name;
                    std::size_t place = market_.find(name);
                    if (place == market_.commodities.size())
                        addCommodity(name, file);
                    QL_REQUIRE(place >= first,
                               "this commodity has a curve in "
                                   << market_.commodities[place].curveFile
                                   << " too: name each one, as in --curve wti=FILE");
                    addFuture(table, market_.commodities[place]);
                });
                QL_REQUIRE(market_.commodities.size() > first,
                           file.value << ": no contract expires on or after "
                                      << io::iso_date(settings_.date));
            }

            void readSmiles(const Named& file) {
                Table table(file.value, columns::smiles(), settings_.reading, messages_,
                            market_.style);
                if (!table.hasColumn(columns::Delta))
                    table.requireColumn(columns::Strike);
                forEachRow(table, [&] {
                    Commodity& own = owner(table, file, &Commodity::smileFile);
                    own.smilesByDelta = !table.hasColumn(columns::Strike);
                    if (!isMissing(table.cell(Value)))
                        addQuote(table, own);
                });
            }

            void readFixings(const Named& file) {
                Table table(file.value, columns::fixings(), settings_.reading, messages_,
                            market_.style);
                forEachRow(table, [&] {
                    Commodity& own = owner(table, file, &Commodity::fixingFile);
                    const Date date = table.date(When);
                    // A holiday's row has no price. A trade that needs one says so.
                    if (isMissing(table.cell(Value)))
                        return;
                    const Fixing fixing = {table.number(Value), table.line()};
                    auto& series =
                        own.fixings[table.has(columns::Nearby) ? table.count(columns::Nearby) : 0];
                    QL_REQUIRE(series.emplace(date, fixing).first->second.price == fixing.price,
                               io::iso_date(date) << " has another price on an earlier line");
                });
            }

            void readRates() {
                Table table(settings_.ratesFile, columns::rates(), settings_.reading, messages_,
                            market_.style);
                if (!table.hasColumn(columns::Discount))
                    table.requireColumn(Value);
                forEachRow(table, [&] {
                    const std::string tenor = word(table.text(When));
                    const bool isTenor = tenor.size() > 1 && tenor.size() < 5 &&
                                         isDigit(tenor[0]) && isLetter(tenor.back());
                    const Date date =
                        isTenor ? settings_.date + PeriodParser::parse(tenor) : table.date(When);
                    if (date > settings_.date)
                        QL_REQUIRE(
                            market_.discounts
                                .emplace(date, discount(table, Real(date - settings_.date) / 365.0))
                                .second,
                            io::iso_date(date) << " is on an earlier line too");
                });
                QL_REQUIRE(!market_.discounts.empty(), table.path()
                                                           << ": no rate is for a date after "
                                                           << io::iso_date(settings_.date));
            }

            //! Those that a flag's value is for: all, if it names none.
            std::vector<Commodity*> addressed(const std::string& flag, const Named& value) {
                std::vector<Commodity*> result;
                for (Commodity& own : market_.commodities)
                    if (value.name.empty() ||
                        &own == market_.commodities.data() + market_.find(value.name))
                        result.push_back(&own);
                QL_REQUIRE(!result.empty(), flag << ": no --curve is for " << inQuotes(value.name));
                return result;
            }

          private:
            void addCommodity(const std::string& name, const Named& file) {
                Commodity own;
                own.name = name;
                own.curveFile = file.value;
                own.contract = findContract(file.name);
                for (const Named& flag : settings_.contracts) {
                    const bool isForAll = flag.name.empty() && settings_.contracts.size() == 1 &&
                                          findContract(name) == nullptr;
                    if (isForAll ||
                        isSameCommodity(flag.name.empty() ? flag.value : flag.name, name))
                        own.contract = findContract(flag.value);
                }
                if (own.contract != nullptr && own.contract->lotSize > 0.0)
                    own.lotSize = own.contract->lotSize;
                market_.commodities.push_back(std::move(own));
            }

            Commodity& owner(const Table& table, const Named& file, std::string Commodity::*path) {
                const std::string& name =
                    file.name.empty() ? table.cell(columns::Commodity) : file.name;
                std::vector<Commodity>& all = market_.commodities;
                const bool isOnlyOne =
                    all.size() == 1 &&
                    (name.empty() || (all[0].name.empty() && all[0].contract == nullptr));
                if (isOnlyOne && !name.empty())
                    all[0].name = name;
                const std::size_t place = isOnlyOne ? 0 : market_.find(name);
                QL_REQUIRE(!name.empty() || isOnlyOne, "say which commodity this is for, as in "
                                                           << all[0].name << "=" << file.value);
                QL_REQUIRE(place < all.size(), "no --curve is for " << inQuotes(name));
                std::string& own = all[place].*path;
                QL_REQUIRE(own.empty() || own == file.value,
                           "this commodity has such quotes in " << own << " too");
                own = file.value;
                return all[place];
            }

            Date expiry(const Table& table, const Commodity& own) const {
                const std::string& text = table.text(When);
                std::optional<ContractMonth> month = parseContractMonth(text, settings_.date);
                if (!month) {
                    // A spreadsheet turns a month into its first day.
                    const Date date = table.date(When);
                    if (own.contract == nullptr || date.dayOfMonth() != 1 ||
                        own.contract->rules().isExpiry(date))
                        return date;
                    month = {date.month(), date.year(), ""};
                }
                QL_REQUIRE(
                    own.contract != nullptr,
                    "expiry "
                        << inQuotes(text)
                        << " is a month: give its last trading day, or --contract with one of "
                        << contractNames());
                const KnownContract* named = findContract(month->root);
                QL_REQUIRE(named == nullptr || named == own.contract,
                           inQuotes(text) << " is a " << named->names[0] << " contract, not one of "
                                          << own.contract->names[0]);
                return own.contract->rules().expiry(month->month, month->year);
            }

            void addFuture(const Table& table, Commodity& own) {
                if (word(table.cell(When)).find("cash") != std::string::npos)
                    return;
                const Date date = expiry(table, own);
                const auto place =
                    std::partition_point(own.futures.begin(), own.futures.end(),
                                         [&](const Future& f) { return f.expiry < date; });
                QL_REQUIRE((place == own.futures.end() || place->expiry != date) &&
                               std::count(own.expired.begin(), own.expired.end(), date) == 0,
                           "the expiry " << io::iso_date(date) << " is on an earlier line too");
                if (date < settings_.date) {
                    own.expired.push_back(date);
                    return;
                }
                if (table.has(Value) && isMissing(table.cell(Value))) {
                    messages_.warn(table.place(), join("the contract of ", io::iso_date(date),
                                                       " has no price, and is left out"));
                    return;
                }
                Future future = {date,
                                 own.contract == nullptr ? date :
                                                           own.contract->rules().optionExpiry(date),
                                 table.number(Value),
                                 {},
                                 table.line()};
                if (!isMissing(table.cell(columns::CurveVol)))
                    future.vol = table.volatility(columns::CurveVol, normal_);
                readOptionExpiry(table, future);
                own.futures.insert(place, future);
            }

            static void readOptionExpiry(const Table& table, Future& future) {
                static_assert(int(columns::OptionExpiry) == int(columns::SmileOptionExpiry));
                if (table.has(columns::OptionExpiry))
                    future.optionExpiry = table.date(columns::OptionExpiry);
                QL_REQUIRE(future.optionExpiry <= future.expiry,
                           "the option cannot expire after its contract");
            }

            // 25P, -25, -0.25 and 25% with a type of put are the same.
            static Real delta(const Table& table) {
                std::string text = table.text(columns::Delta);
                std::string side = word(table.cell(columns::Side));
                if (isAmong(word(text), {"atm", "atmf", "dns"}))
                    return 0.5;
                const std::size_t end = text.find_last_of("0123456789%") + 1;
                if (const std::string suffix = word(text.substr(end)); !isAmong(suffix, {"", "d"}))
                    side = suffix.substr(suffix[0] == 'd' ? 1 : 0);
                QL_REQUIRE(end > 0 && isAmong(side, {"", "c", "call", "p", "put"}),
                           "delta " << inQuotes(text) << " must be as in 25P, 25C, -0.25 or ATM");
                const Number number = naming("delta", [&] {
                    return parseNumber(text.substr(0, end), Mark::Unknown, true,
                                       Unit(table.headerOf(columns::Delta)).percent);
                });
                const Real value = number.isPercentage || std::fabs(number.value) < 1.0 ?
                                       number.value :
                                       number.value / 100.0;
                QL_REQUIRE(value != 0.0 && std::fabs(value) < 1.0 &&
                               (value > 0.0 || side.empty() || side[0] == 'p'),
                           "delta " << inQuotes(text) << " is out of range");
                const Real signedValue =
                    !side.empty() && side[0] == 'p' ? -std::fabs(value) : value;
                return signedValue == -0.5 ? 0.5 : signedValue;
            }

            void addQuote(const Table& table, Commodity& own) {
                const Date date = expiry(table, own);
                auto future =
                    std::find_if(own.futures.begin(), own.futures.end(), [&](const Future& f) {
                        return f.expiry == date || f.optionExpiry == date;
                    });
                if (future == own.futures.end())
                    future =
                        std::find_if(own.futures.begin(), own.futures.end(), [&](const Future& f) {
                            return std::abs(f.expiry - date) <= slack;
                        });
                if (future == own.futures.end() && date < settings_.date)
                    return;
                QL_REQUIRE(future != own.futures.end(),
                           "no contract in "
                               << own.curveFile << " expires on " << io::iso_date(date)
                               << "; an option's own expiry goes in a column option_expiry");
                if (own.contract == nullptr && date < future->expiry)
                    future->optionExpiry = date;
                readOptionExpiry(table, *future);
                const SmileQuote quote = {own.smilesByDelta ? delta(table) :
                                                              table.number(columns::Strike),
                                          table.volatility(Value, normal_), table.line()};
                std::vector<SmileQuote>& smile = future->smile;
                const auto place =
                    std::partition_point(smile.begin(), smile.end(), [&](const SmileQuote& q) {
                        return q.position < quote.position;
                    });
                if (place == smile.end() || place->position != quote.position)
                    smile.insert(place, quote);
                else
                    QL_REQUIRE(place->vol == quote.vol,
                               "line " << place->line << " has another vol for this option");
            }

            static DiscountFactor discount(const Table& table, Time time) {
                if (table.has(columns::Discount)) {
                    const DiscountFactor given = table.number(columns::Discount);
                    QL_REQUIRE(given > 0.0 && given < 2.0,
                               "the discount factor " << given << " is out of range");
                    return given;
                }
                const Number rate = table.marked(Value);
                QL_REQUIRE(rate.isPercentage || std::fabs(rate.value) < 0.25,
                           "the rate " << rate.value << " is ambiguous: write " << rate.value
                                       << "%, or put % in the header");
                return std::exp(-rate.value * time);
            }

            const Settings& settings_;
            Messages& messages_;
            Market& market_;
            bool normal_;
        };

    }

    Market::Market(const Settings& settings, Messages& messages) {
        for (const Named& flag : settings.contracts)
            QL_REQUIRE(findContract(flag.value) != nullptr,
                       "--contract " << inQuotes(flag.value)
                                     << " must be one of: " << contractNames());
        MarketReader reader(settings, messages, *this);
        for (const Named& file : settings.curveFiles)
            reader.readCurve(file);
        for (const Commodity& own : commodities) {
            QL_REQUIRE(!own.futures.empty(), own.curveFile << ": no contract expires on or after "
                                                           << io::iso_date(settings.date));
            QL_REQUIRE(!own.name.empty() || commodities.size() == 1,
                       own.curveFile << ": name its commodity, as in --curve wti=FILE");
        }
        for (const Named& flag : settings.contracts)
            QL_REQUIRE(std::any_of(commodities.begin(), commodities.end(),
                                   [&](const Commodity& own) {
                                       return own.contract == findContract(flag.value);
                                   }),
                       "--contract "
                           << flag.value
                           << " fits none of the curves: write --contract NAME=" << flag.value);
        for (const Named& file : settings.smileFiles)
            reader.readSmiles(file);
        for (const Named& file : settings.fixingFiles)
            reader.readFixings(file);
        if (!settings.ratesFile.empty())
            reader.readRates();

        for (const Named& flag : settings.lotSizes) {
            const Real size =
                naming("--lot-size", [&] { return parseNumber(flag.value, Mark::Point).value; });
            QL_REQUIRE(size > 0.0, "--lot-size (" << size << ") must be positive");
            for (Commodity* own : reader.addressed("--lot-size", flag))
                own->lotSize = size;
        }
        for (const Named& flag : settings.vols) {
            const Volatility vol = naming("--vol", [&] {
                return parseVolatility(flag.value, Mark::Point, settings.reading,
                                       settings.model.dynamics == "normal");
            });
            for (Commodity* own : reader.addressed("--vol", flag))
                for (Future& future : own->futures)
                    future.vol = future.vol.value_or(vol);
        }
        for (const Commodity& own : commodities)
            expiries.push_back(expiriesOf(own, settings));
    }

    std::size_t Market::find(const std::string& name) const {
        const auto first = [&](const auto& fits) {
            return std::size_t(std::find_if(commodities.begin(), commodities.end(), fits) -
                               commodities.begin());
        };
        const std::size_t named =
            first([&](const Commodity& own) { return isSameCommodity(own.name, name); });
        const KnownContract* contract = named < commodities.size() ? nullptr : findContract(name);
        // Another commodity may borrow a contract's calendar, and keeps its own name.
        return contract == nullptr ? named : first([&](const Commodity& own) {
            return own.name.empty() && own.contract == contract;
        });
    }

    std::string Market::names() const {
        std::string list;
        for (const Commodity& own : commodities)
            list +=
                (list.empty() ? "" : ", ") +
                (own.name.empty() && own.contract != nullptr ? own.contract->names[0] : own.name);
        return list;
    }

}
