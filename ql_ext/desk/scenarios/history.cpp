#include <ql_ext/desk/scenarios/history.hpp>
#include <ql_ext/desk/terms/commodities.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::Desk {

    namespace {

        // From the Thursday before Easter to the Tuesday after it is five days.
        constexpr Date::serial_type longestBreak = 6;
        // The share of a price that is left where a move would take more than the model allows.
        constexpr Real leastShareLeft = 0.01;

        // The days on which a rule was needed.
        struct Occasions {
            void add(const Date& day) { days.insert(day); }
            void tell(Messages& messages,
                      Message::Kind kind,
                      const std::string& place,
                      const std::string& text) const {
                if (days.size() == 1)
                    messages.add(
                        {kind, place, join("on ", io::iso_date(*days.begin()), " ", text)});
                else if (!days.empty())
                    messages.add({kind, place,
                                  join("on ", days.size(), " days, the first of them ",
                                       io::iso_date(*days.begin()), ", ", text)});
            }

            std::set<Date> days;
        };

        // Counts the contracts that expire before another.
        class NearbyLadder {
          public:
            explicit NearbyLadder(const Commodity& own) {
                std::set<Date> all;
                for (const FuturesSettlement& past : own.history)
                    all.insert(past.expiry);
                for (const Future& future : own.futures)
                    all.insert(future.expiry);
                expiries_.assign(all.begin(), all.end());
                const Specification* contract = contractOf(own);
                if (contract == nullptr || own.isSwapCurve)
                    return;
                // The rules know of contracts that neither table has.
                try {
                    const FuturesExpiries rules = contract->rules();
                    std::vector<Date> ruled = {rules.nextExpiry(own.history.front().date)};
                    while (ruled.back() < expiries_.back())
                        ruled.push_back(rules.nextExpiry(ruled.back() + 1));
                    expiries_ = std::move(ruled);
                    slack_ = longestBreak;
                } catch (const Error&) {
                    // The history is older than the rules.
                    slack_ = 0;
                }
            }
            //! From zero.
            Size operator()(const Date& expiry, const Date& day) const {
                const auto first = std::lower_bound(expiries_.begin(), expiries_.end(), day);
                return Size(std::lower_bound(first, expiries_.end(), expiry - slack_) - first);
            }

          private:
            std::vector<Date> expiries_;
            //! A holiday may have moved an expiry from its rule's day.
            Date::serial_type slack_ = 0;
        };

        class CurveHistory {
          public:
            CurveHistory(const Commodity& own, const MarketData& market)
            : own_(own), market_(market), nearby_(own) {
                for (const FuturesSettlement& past : own.history)
                    if (past.date <= past.expiry)
                        prices_[past.date][past.expiry] = past.price;
            }

            const std::map<Date, std::map<Date, Real>>& prices() const { return prices_; }

            //! False if no contract has a price on both days.
            bool addShifts(const Date& from, const Date& to, std::vector<Shift>& shifts) {
                std::map<Size, Move> moves;
                for (const auto& [expiry, price] : prices_.at(to))
                    if (const std::optional<Real> earlier = priceOn(from, expiry))
                        moves.try_emplace(nearby_(expiry, to), Move{*earlier, price});
                if (moves.empty())
                    return false;
                for (const Future& future : own_.futures) {
                    Shift& shift = shifts.emplace_back();
                    shift.commodity = own_.name;
                    shift.expiry = future.expiry;
                    shift.price = amount(nearest(moves, nearby_(future.expiry, market_.date), to),
                                         future.price, to);
                }
                return true;
            }

            void tell(Messages& messages) const {
                const std::string place = historySourceOf(own_);
                holes_.tell(
                    messages, Message::Note, place,
                    "a contract lacks a price, and takes the move of the nearest that has one");
                beyond_.tell(messages, Message::Note, place,
                             "the curve is longer than the history, and its far contracts take the "
                             "move of the history's last");
                absolute_.tell(messages, Message::Note, place,
                               "a price is not positive, so its move is taken as an amount");
                leaps_.tell(messages, Message::Warning, place,
                            "a price more than doubles or halves: check it, and its unit");
                floored_.tell(messages, Message::Warning, place,
                              "a fall would take a price lower than the model allows, and is cut "
                              "to 99% of it: --dynamics normal takes all of it");
            }

          private:
            struct Move {
                Real from, to;
            };

            //! Cash and 3M are other prompts each day, so the one just before stands in.
            std::optional<Real> priceOn(const Date& day, const Date& expiry) const {
                const std::map<Date, Real>& prices = prices_.at(day);
                const auto next = prices.upper_bound(expiry);
                const Date::serial_type slack = hasPrompts(own_) ? 2 * longestBreak : 0;
                if (next == prices.begin() || expiry - std::prev(next)->first > slack)
                    return {};
                return std::prev(next)->second;
            }

            const Move& nearest(const std::map<Size, Move>& moves, Size nearby, const Date& day) {
                const auto next = moves.lower_bound(nearby);
                if (next == moves.end()) {
                    beyond_.add(day);
                    return moves.rbegin()->second;
                }
                if (next->first == nearby)
                    return next->second;
                holes_.add(day);
                // The earlier neighbour moves more, and wins a tie.
                if (next != moves.begin() &&
                    nearby - std::prev(next)->first <= next->first - nearby)
                    return std::prev(next)->second;
                return next->second;
            }

            Real amount(const Move& move, Real price, const Date& day) {
                const Real change = move.to - move.from;
                if (std::min(move.from, move.to) > 0.0 &&
                    std::fabs(change) > std::min(move.from, move.to))
                    leaps_.add(day);
                if (market_.model.dynamics == "normal")
                    return change;
                const Real shift = market_.model.dynamics == "shifted" ? market_.model.shift : 0.0;
                const Real level = price + shift;
                if (std::min({level, move.from + shift, move.to + shift}) > 0.0)
                    return level * change / (move.from + shift);
                absolute_.add(day);
                if (level <= 0.0 || level + change >= leastShareLeft * level)
                    return change;
                floored_.add(day);
                return (leastShareLeft - 1.0) * level;
            }

            const Commodity& own_;
            const MarketData& market_;
            NearbyLadder nearby_;
            //! By day and expiry.
            std::map<Date, std::map<Date, Real>> prices_;
            Occasions holes_, beyond_, absolute_, leaps_, floored_;
        };

        std::vector<Date> commonDays(const std::vector<CurveHistory>& curves, Messages& messages) {
            std::map<Date, Size> counts;
            for (const CurveHistory& curve : curves)
                for (const auto& day : curve.prices())
                    ++counts[day.first];
            std::vector<Date> days;
            Occasions unshared;
            for (const auto& [day, count] : counts) {
                if (count == curves.size())
                    days.push_back(day);
                else
                    unshared.add(day);
            }
            unshared.tell(
                messages, Message::Note, "",
                "only some commodities have prices: moves run between the days that all have");
            return days;
        }

    }

    std::string historySourceOf(const Commodity& own) {
        return own.historySource.empty() ? "history" : own.historySource;
    }

    void completeHistory(Commodity& own, const Date& today) {
        std::map<std::pair<Date, Date>, Real> prices;
        for (const auto& [day, expiry, price] : own.history) {
            if (day > today || std::isnan(price))
                continue;
            const Real first = prices.try_emplace({day, expiry}, price).first->second;
            QL_REQUIRE(day != Date() && expiry != Date() && std::isfinite(price),
                       historySourceOf(own)
                           << ": a settlement needs a date, an expiry and a finite price");
            QL_REQUIRE(first == price, historySourceOf(own)
                                           << ": the contract of " << io::iso_date(expiry)
                                           << " has two prices on " << io::iso_date(day) << ", "
                                           << first << " and " << price);
        }
        own.history.clear();
        for (const auto& [when, price] : prices)
            own.history.push_back({when.first, when.second, price});
    }

    HistoricalScenarios historicalScenarios(const MarketData& market,
                                            const std::set<Size>& commodities,
                                            Messages& messages) {
        std::vector<CurveHistory> curves;
        for (const Size c : commodities) {
            const Commodity& own = market.commodities[c];
            QL_REQUIRE(!own.history.empty(), "the value at risk needs the --history of "
                                                 << (own.name.empty() ? own.curveSource : own.name)
                                                 << ", with days up to "
                                                 << io::iso_date(market.date));
            curves.emplace_back(own, market);
        }
        const std::vector<Date> days = commonDays(curves, messages);
        HistoricalScenarios found;
        Occasions breaks;
        for (Size i = 1; i < days.size(); ++i) {
            Scenario scenario = {join(io::iso_date(days[i])), {}};
            bool hasMove = days[i] - days[i - 1] <= longestBreak;
            for (CurveHistory& curve : curves)
                hasMove = hasMove && curve.addShifts(days[i - 1], days[i], scenario.shifts);
            if (!hasMove) {
                breaks.add(days[i]);
                continue;
            }
            found.days.push_back(days[i]);
            found.scenarios.push_back(std::move(scenario));
        }
        QL_REQUIRE(!found.days.empty(),
                   "the --history has no move: a contract of each commodity needs prices on the "
                   "same two days, less than a week apart");
        breaks.tell(messages, Message::Note, "",
                    "the history has no move, as no contract has a price from the six days before");
        if (market.date - found.days.back() > longestBreak)
            messages.note("",
                          join("the history's last move is of ", io::iso_date(found.days.back())));
        for (const CurveHistory& curve : curves)
            curve.tell(messages);
        return found;
    }

}
