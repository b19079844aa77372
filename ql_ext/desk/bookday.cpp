// A book's cash, and its P&L between two markets.
#include <ql_ext/desk/bookrun.hpp>
#include <ql_ext/desk/day/explainer.hpp>
#include <ql_ext/desk/day/payments.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql_ext/time/days.hpp>

namespace QuantLibExt::Desk {

    namespace {

        template <class Rows, class Read>
        void addDayColumn(Results& table, const char* header, const Rows& rows, const Read& read) {
            std::vector<std::decay_t<decltype(read(*rows.begin()))>> values;
            values.reserve(rows.size());
            for (const auto& row : rows)
                values.push_back(read(row));
            table.columns.emplace_back(header, std::move(values));
        }

        Results rowsOfTrades(std::vector<Size> places, const std::vector<Trade>& trades) {
            Results table = {{}, std::move(places)};
            addDayColumn(table, "id", table.trades, [&](Size i) { return trades[i].id; });
            return table;
        }

        struct CashRow {
            Payment payment;
            std::string status;
        };

        CashRow unpricedRow(const std::string& fault) {
            const Payment unknown = {{}, {}, {}, detail::notANumber, false, detail::notANumber};
            return {unknown, "not priced: " + fault};
        }

        //! Of a listed trade or a swaption that has ended.
        Payment lastPayment(const MarketState& market, const Ticket& ticket) {
            if (!ticket.lastPrice)
                return {ticket.start, ticket.end, ticket.expiry, detail::notANumber, false};
            return {ticket.start,      ticket.end, ticket.expiry,
                    *ticket.lastPrice, true,       finalAmount(market, ticket, *ticket.lastPrice)};
        }

        std::vector<CashRow> cashRows(const MarketState& market,
                                      const Trade& trade,
                                      const Ticket& ticket,
                                      std::vector<Payment> payments) {
            std::vector<CashRow> rows;
            if (ticket.premium != 0.0) {
                const Date day =
                    trade.tradeDate == Date() ? Date() : detail::dayOf(trade.tradeDate);
                const Payment premium = {
                    {}, {}, day, detail::notANumber, true, premiumOf(market, ticket)};
                rows.push_back({premium, "paid"});
            }
            if (payments.empty())
                payments = {lastPayment(market, ticket)};
            for (Payment& payment : payments) {
                const bool isPaid = payment.date != Date() && payment.date < market.data.date;
                if (isPaid && !payment.isFixed) {
                    payment.average = payment.amount = detail::notANumber;
                    rows.push_back({payment, "paid, no fixings"});
                } else if (!payment.fault.empty()) {
                    payment.amount = detail::notANumber;
                    rows.push_back({payment, "not priced: " + payment.fault});
                } else if (isPaid) {
                    rows.push_back({payment, "paid"});
                } else {
                    rows.push_back({payment, payment.isFixed ? "fixed" : "estimated"});
                }
            }
            return rows;
        }

        constexpr std::array<std::pair<const char*, Real TradeDay::*>, 14> dayFigures = {
            {{"pnl", &TradeDay::pnl},
             {"cash", &TradeDay::cash},
             {"time", &TradeDay::time},
             {"prices", &TradeDay::prices},
             {"vols", &TradeDay::vols},
             {"rates", &TradeDay::rates},
             {"fixings", &TradeDay::fixings},
             {"new_trades", &TradeDay::newTrades},
             {"unexplained", &TradeDay::unexplained},
             {"predicted", &TradeDay::predicted},
             {"by_delta", &TradeDay::byDelta},
             {"by_gamma", &TradeDay::byGamma},
             {"by_vega", &TradeDay::byVega},
             {"by_theta", &TradeDay::byTheta}}};

        std::string contractCode(const Step& step, const TradeDay::Contract& contract) {
            const auto codeIn = [&](const MarketState& market, Size commodity) {
                const std::vector<Future>& futures = market.data.commodities[commodity].futures;
                for (Size i = 0; i < futures.size(); ++i)
                    if (futures[i].expiry == contract.second)
                        return market.conventions[commodity].listings[i].code;
                return std::string();
            };
            const std::string code = codeIn(step.after, step.laterPlaces[contract.first]);
            return code.empty() ? codeIn(step.before, contract.first) : code;
        }

        Results contractTable(const Step& step,
                              const std::vector<Trade>& trades,
                              const std::vector<TradeDay>& days) {
            using Row = std::pair<TradeDay::Contract, Real>;
            std::vector<Size> places;
            std::vector<Row> rows;
            for (Size i = 0; i < days.size(); ++i) {
                rows.insert(rows.end(), days[i].contracts.begin(), days[i].contracts.end());
                places.resize(rows.size(), i);
            }
            Results table = rowsOfTrades(places, trades);
            addDayColumn(table, "commodity", rows, [&](const Row& row) {
                return nameOf(step.after.data.commodities[step.laterPlaces[row.first.first]]);
            });
            addDayColumn(table, "contract", rows,
                         [&](const Row& row) { return contractCode(step, row.first); });
            addDayColumn(table, "expiry", rows, [](const Row& row) { return row.first.second; });
            addDayColumn(table, "move", rows, [&](const Row& row) {
                return step.priceMove(row.first.first, row.first.second);
            });
            addDayColumn(table, "pnl", rows, [](const Row& row) { return row.second; });
            return table;
        }

        Explanation tablesOf(const Step& step,
                             const MarkedBook& book,
                             const std::vector<TradeDay>& days,
                             const std::vector<std::string>& currencies) {
            std::vector<Size> priced, faulty;
            std::map<Size, std::vector<Size>> byCommodity;
            for (Size i = 0; i < days.size(); ++i)
                (days[i].fault.empty() ? priced : faulty).push_back(i);
            for (const Size i : priced)
                byCommodity[book.after[i].row.commodity].push_back(i);

            Explanation result = {rowsOfTrades(priced, book.trades),
                                  {},
                                  contractTable(step, book.trades, days),
                                  rowsOfTrades(faulty, book.trades),
                                  {}};
            addDayColumn(result.totals, "commodity", byCommodity, [&](const auto& group) {
                return nameOf(step.after.data.commodities[group.first]);
            });
            addDayColumn(result.totals, "currency", byCommodity,
                         [&](const auto& group) { return currencies[group.first]; });
            for (const auto& figure : dayFigures) {
                addDayColumn(result.trades, figure.first, priced,
                             [&](Size i) { return days[i].*figure.second; });
                addDayColumn(result.totals, figure.first, byCommodity, [&](const auto& group) {
                    Real sum = 0.0;
                    for (const Size i : group.second)
                        sum += days[i].*figure.second;
                    return sum;
                });
            }
            addDayColumn(result.trades, "currency", priced,
                         [&](Size i) { return currencies[book.after[i].row.commodity]; });
            addDayColumn(result.faults, "fault", faulty, [&](Size i) { return days[i].fault; });
            return result;
        }

    }

    Results Book::cash(const Market& market, const ValuationSettings& settings) const {
        const MarketState& state = market.state();
        const AsOf asOf(state.data.date);
        Messages messages(Flags(reading_).has("strict"));
        TicketWriter writer(state, namesIn(trades_), name_, messages);
        Tickets tickets;
        std::vector<std::vector<CashRow>> byTrade(trades_.size());
        std::vector<std::string> currencies(trades_.size());
        for (Size i = 0; i < trades_.size(); ++i) {
            try {
                if (trades_[i].tradeDate < state.data.date + 1)
                    tickets.emplace(i, writer(trades_[i]));
            } catch (const Error& error) {
                byTrade[i] = {unpricedRow(faultOf(error))};
            }
        }
        for (auto& [i, payments] :
             paymentsOf(state, tickets, {PaymentRequest::Amounts, Date(), settings.threads})) {
            byTrade[i] = cashRows(state, trades_[i], tickets[i], std::move(payments));
            currencies[i] = writer.currencyOf(tickets[i].leg.commodity);
        }
        if (settings.progress)
            settings.progress(trades_.size(), trades_.size());

        std::vector<CashRow> rows;
        std::vector<Size> places;
        for (Size i = 0; i < trades_.size(); ++i) {
            rows.insert(rows.end(), byTrade[i].begin(), byTrade[i].end());
            places.resize(rows.size(), i);
        }
        Results table = rowsOfTrades(places, trades_);
        addDayColumn(table, "start", rows, [](const CashRow& row) { return row.payment.start; });
        addDayColumn(table, "end", rows, [](const CashRow& row) { return row.payment.end; });
        addDayColumn(table, "payment", rows, [](const CashRow& row) { return row.payment.date; });
        addDayColumn(table, "average", rows,
                     [](const CashRow& row) { return row.payment.average; });
        addDayColumn(table, "amount", rows, [](const CashRow& row) { return row.payment.amount; });
        addDayColumn(table, "status", rows, [](const CashRow& row) { return row.status; });
        addDayColumn(table, "currency", places, [&](Size i) { return currencies[i]; });
        return table;
    }

    Explanation Book::explain(const Market& previous,
                              const Market& market,
                              const ValuationSettings& settings) const {
        Step step(previous.state(), market.state());
        // The two markets, and the five between them.
        constexpr Size stages = 7;
        Size stage = 0;
        const auto show = [&](Size done, Size total) {
            if (settings.progress)
                settings.progress((stage * total + done) / stages, total);
        };
        const auto endStage = [&] {
            ++stage;
            show(0, trades_.size());
        };

        std::vector<Message> said;
        std::vector<std::string> currencies;
        const auto mark = [&](const Market& any) {
            Run run(*this, any, {{}, settings.threads, show}, {RiskLevel::Buckets, true});
            std::vector<TradeMark> marks;
            run([&](const Block& block) {
                for (const Block::Row& row : block.rows)
                    marks.push_back({row});
                for (const Block::Exposure& exposure : block.exposures)
                    marks[block.first + exposure.row].exposures.push_back(exposure);
            });
            said = run.said();
            currencies = run.valuer.totals().currencies;
            endStage();
            return marks;
        };
        const MarkedBook book = {trades_, namesIn(trades_), name_, mark(previous), mark(market)};

        constexpr Size mostWarnings = 100;
        Messages messages(false, mostWarnings);
        const std::vector<TradeDay> days =
            explainStep(step, book, settings.threads, messages, endStage);
        messages.finish();
        Explanation result = tablesOf(step, book, days, currencies);
        for (const Message& message : said)
            if (message.kind != Message::Fault)
                result.warnings.push_back(message);
        Messages strictly(Flags(reading_).has("strict"));
        for (const Message& message : messages.kept()) {
            strictly.add(message);
            result.warnings.push_back(message);
        }
        return result;
    }

}
