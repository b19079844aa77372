#include "trades.hpp"
#include "limits.hpp"
#include <ql_ext/instruments/makeaveragepriceoption.hpp>

namespace book {

    namespace {

        enum TradeColumn {
            Id,
            Type,
            Strike,
            Start,
            End,
            Quantity,
            Payment,
            Style,
            Underlying,
            Nearby,
            RollDays,
            Gearing,
            Spread
        };

        std::vector<Column> tradeColumns() {
            return {{{"id", "trade id"}, Column::Text},
                    {{"type", "option type", "call/put"}, Column::Text},
                    {{"strike"}, Column::Numeric},
                    {{"start", "start date"}, Column::Dated},
                    {{"end", "end date"}, Column::Dated},
                    {{"quantity", "qty"}, Column::Numeric},
                    {{"payment", "payment date", "pay date"}, Column::Dated, false},
                    {{"style"}, Column::Text, false},
                    {{"underlying"}, Column::Text, false},
                    {{"nearby"}, Column::Numeric, false},
                    {{"roll_days"}, Column::Numeric, false},
                    {{"gearing"}, Column::Numeric, false},
                    {{"spread"}, Column::Numeric, false}};
        }

    }

    TradeReader::TradeReader(const Settings& settings, const Market& market)
    : settings_(settings), market_(market),
      table_(settings.tradesFile, tradeColumns(), settings.reading, &market.curveTable),
      contracts_(settings.calendar, market.expiries) {}

    // Large enough that a schedule's trades meet, and small enough to bound the memory.
    Block TradeReader::next() {
        schedules_.clear();
        options_.clear();
        fixingCount_ = 0;
        Block block;
        while (block.rows.size() < 131072 && fixingCount_ < 200000 && table_.next()) {
            block.rows.push_back({table_.line(), table_.cell(Id)});
            try {
                block.trades.push_back(trade());
            } catch (const Error& error) {
                block.faults[block.trades.size()] = error.what();
                block.trades.emplace_back(ext::shared_ptr<AverageOption>());
            }
        }
        return block;
    }

    std::vector<AveragingFixing> TradeReader::schedule(const Period& period) const {
        const auto& [start, end, nearby, roll, spot] = period;

        QL_REQUIRE(start <= end, "the end, " << io::iso_date(end) << ", is before the start, "
                                             << io::iso_date(start));
        QL_REQUIRE(end - start < Date::serial_type(maxFixings) ||
                       (end - start < Date::serial_type(2 * maxFixings) &&
                        std::size_t(settings_.calendar.businessDaysBetween(start, end, true,
                                                                           true)) <= maxFixings),
                   "the trade has more fixings than the limit of " << maxFixings);
        std::vector<AveragingFixing> fixings = MakeAveragePriceOption(contracts_, start, end, 0.0)
                                                   .withNearby(spot ? 1 : nearby)
                                                   .withRollDays(spot ? 0 : roll)
                                                   .fixings();
        QL_REQUIRE(!fixings.empty(), "there is no business day from "
                                         << io::iso_date(start) << " to " << io::iso_date(end));
        for (AveragingFixing& fixing : fixings)
            fixing.contractExpiry = spot ? Date() : fixing.contractExpiry;
        return fixings;
    }

    ext::shared_ptr<AverageOption> TradeReader::unitOption(const Terms& terms) {
        const auto& [period, given, floats, gearing, spread] = terms;
        std::vector<AveragingFixing>& fixings = schedules_[period];
        if (fixings.empty())
            fixings = schedule(period);
        fixingCount_ += fixings.size();
        const Date last = fixings.back().date, payment = given == Date() ? last : given;
        const auto payoff = ext::make_shared<PlainVanillaPayoff>(Option::Call, 0.0);
        if (floats)
            return ext::make_shared<AverageStrikeOption>(payoff, fixings, last, payment,
                                                         market_.index, 1.0, gearing, spread);
        return ext::make_shared<AveragePriceOption>(payoff, fixings, payment, market_.index, 1.0,
                                                    gearing, spread);
    }

    BookTrade TradeReader::trade() {
        static const std::vector<std::vector<std::string>> underlyings = {{"futures", "future"},
                                                                          {"spot"}};
        static const std::vector<std::vector<std::string>> types = {{"call", "c"}, {"put", "p"}};
        static const std::vector<std::vector<std::string>> styles = {
            {"price", "averageprice", "fixed", "fixedstrike"},
            {"strike", "averagestrike", "floating", "floatingstrike"}};
        table_.checkRow();
        table_.text(Id);
        const Option::Type type = table_.choice(Type, types) == 0 ? Option::Call : Option::Put;
        const Real strike = table_.number(Strike);
        const Date start = table_.date(Start), end = table_.date(End);
        const Real quantity = table_.number(Quantity);
        const Real gearing = table_.has(Gearing) ? table_.number(Gearing) : 1.0,
                   spread = table_.has(Spread) ? table_.number(Spread) : 0.0;
        const bool spot = table_.has(Underlying) && table_.choice(Underlying, underlyings) == 1;
        const Natural nearby = table_.has(Nearby) ? table_.count(Nearby) : 1,
                      roll = table_.has(RollDays) ? table_.count(RollDays) : 0;
        const Terms terms = {{start, end, nearby, roll, spot},
                             table_.has(Payment) ? table_.date(Payment) : Date(),
                             table_.has(Style) && table_.choice(Style, styles) == 1,
                             gearing,
                             spread};
        auto known = options_.find(terms);
        if (known == options_.end())
            known = options_.emplace(terms, unitOption(terms)).first;
        return {known->second, type, strike, quantity};
    }

}
