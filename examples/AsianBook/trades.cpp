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

    bool TradeReader::next(Trade& trade) {
        if (!table_.next())
            return false;
        trade = {table_.line(), 0, table_.cell(Id), nullptr, ""};
        try {
            prepare(trade);
        } catch (const Error& error) {
            trade.fault = error.what();
        }
        return true;
    }

    const std::vector<AveragingFixing>& TradeReader::schedule(const Date& start, const Date& end) {
        static const std::vector<std::vector<std::string>> underlyings = {{"futures", "future"},
                                                                          {"spot"}};
        const bool spot = table_.has(Underlying) && table_.choice(Underlying, underlyings) == 1;
        const Natural nearby = table_.has(Nearby) ? table_.count(Nearby) : 1,
                      roll = table_.has(RollDays) ? table_.count(RollDays) : 0;
        const auto key = std::make_tuple(start, end, nearby, roll, spot);
        if (const auto known = schedules_.find(key); known != schedules_.end())
            return known->second;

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
        if (schedules_.size() >= 2000)
            schedules_.clear();
        return schedules_[key] = std::move(fixings);
    }

    void TradeReader::prepare(Trade& trade) {
        static const std::vector<std::vector<std::string>> types = {{"call", "c"}, {"put", "p"}};
        static const std::vector<std::vector<std::string>> styles = {
            {"price", "averageprice", "fixed", "fixedstrike"},
            {"strike", "averagestrike", "floating", "floatingstrike"}};
        table_.checkRow();
        table_.text(Id);
        const Option::Type type = table_.choice(Type, types) == 0 ? Option::Call : Option::Put;
        const auto payoff = ext::make_shared<PlainVanillaPayoff>(type, table_.number(Strike));
        const Date start = table_.date(Start), end = table_.date(End);
        const Real quantity = table_.number(Quantity);
        const Real gearing = table_.has(Gearing) ? table_.number(Gearing) : 1.0,
                   spread = table_.has(Spread) ? table_.number(Spread) : 0.0;
        const std::vector<AveragingFixing>& fixings = schedule(start, end);
        const Date last = fixings.back().date,
                   payment = table_.has(Payment) ? table_.date(Payment) : last;
        trade.fixingCount = fixings.size();

        const auto plan = [&](const AverageOption& option) {
            if (!option.isExpired())
                trade.task = market_.engine->task(option);
        };
        if (!table_.has(Style) || table_.choice(Style, styles) == 0)
            plan(AveragePriceOption(payoff, fixings, payment, market_.index, quantity, gearing,
                                    spread));
        else
            plan(AverageStrikeOption(payoff, fixings, last, payment, market_.index, quantity,
                                     gearing, spread));
    }

}
