#include <ql_ext/desk/book.hpp>
#include <ql_ext/desk/reading/tradereader.hpp>
#include <ql_ext/desk/reporting/page.hpp>
#include <ql_ext/desk/scenarioreader.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        void append(Results& all, Results more) {
            if (all.columns.empty()) {
                all = std::move(more);
                return;
            }
            all.trades.insert(all.trades.end(), more.trades.begin(), more.trades.end());
            for (Size c = 0; c < all.columns.size(); ++c)
                std::visit(
                    [&](auto& values) {
                        const auto& others =
                            std::get<std::decay_t<decltype(values)>>(more.columns[c].second);
                        values.insert(values.end(), others.begin(), others.end());
                    },
                    all.columns[c].second);
        }

        BookNames namesIn(const std::vector<Trade>& trades) {
            BookNames names;
            for (const Trade& trade : trades)
                names.add(trade.commodity, trade.commodity2, trade.currency);
            return names;
        }

    }

    //! One pass through the book, at the market's date.
    struct Book::Run {
        Run(const Book& book,
            const Market& market,
            const ValuationSettings& settings,
            Valuer::Request request)
        : asOf(market.data().date), trades(book.trades_),
          messages(Flags(book.reading_).has("strict")), valuer(market.state(),
                                                               namesIn(trades),
                                                               book.name_,
                                                               with(std::move(request), settings),
                                                               messages),
          earlier(market.warnings()) {
            earlier.insert(earlier.end(), book.messages_.begin(), book.messages_.end());
        }

        Valuer::Request with(Valuer::Request request, const ValuationSettings& settings) const {
            for (const std::string& header : settings.by) {
                const auto hasIt = [&](const Trade& trade) {
                    return std::any_of(
                        trade.labels.begin(), trade.labels.end(),
                        [&](const auto& label) { return word(label.first) == word(header); });
                };
                QL_REQUIRE(isAmong(word(header), {"commodity", "currency"}) || trades.empty() ||
                               std::any_of(trades.begin(), trades.end(), hasIt),
                           "the book has no column " << inQuotes(header) << " to total by");
            }
            request.by = settings.by.empty() ? std::vector<std::string>{"commodity"} : settings.by;
            request.threads = settings.threads;
            if (settings.progress)
                request.progress = [progress = settings.progress,
                                    total = trades.size()](Size done) { progress(done, total); };
            return request;
        }

        void operator()(const std::function<void(const Block&)>& take) {
            for (const Trade& trade : trades) {
                valuer.add(trade);
                if (valuer.isFull())
                    take(valuer.price());
            }
            take(valuer.price());
            valuer.finish();
        }

        std::vector<Message> said() const {
            std::vector<Message> all = earlier;
            all.insert(all.end(), messages.kept().begin(), messages.kept().end());
            return all;
        }

        AsOf asOf;
        const std::vector<Trade>& trades;
        Messages messages;
        Valuer valuer;
        std::vector<Message> earlier;
    };

    Book::Book(std::vector<Trade> trades) : trades_(std::move(trades)) {}

    Book::Book(const Table& blotter, const Arguments& arguments)
    : name_(blotter.name), reading_(arguments) {
        const Flags flags(arguments);
        flags.allowOnly({Flag::OfReading});
        const ReadingRules rules(flags, Date::todaysDate().year());
        Messages messages(flags.has("strict"));
        TradeReader reader(blotter, rules, messages, std::nullopt);
        for (Trade trade; reader.next(trade);)
            trades_.push_back(std::move(trade));
        messages_ = messages.kept();
    }

    Valuation Book::value(const Market& market, const ValuationSettings& settings) const {
        Run run(*this, market, settings, {RiskLevel::Buckets, true, true});
        const MarketState& state = market.state();
        const Totals& totals = run.valuer.totals();
        Valuation result;
        run([&](const Block& block) {
            append(result.trades, tradeTable(block, state, totals, true));
            append(result.risk, riskTable(block, state));
            append(result.periods, periodTable(block));
            append(result.faults, faultTable(block));
        });
        result.hedge = hedgeTable(state, totals);
        result.totals = groupTable(state, totals, run.valuer.request().by);
        for (const Message& message : run.said())
            if (message.kind != Message::Fault)
                result.warnings.push_back(message);
        return result;
    }

    Results Book::scenarios(const Market& market,
                            const std::vector<Scenario>& scenarios,
                            const ValuationSettings& settings) const {
        Run run(*this, market, settings, {RiskLevel::None, false, false, {}, scenarios});
        run([](const Block&) {});
        for (const Message& message : run.messages.kept())
            QL_REQUIRE(message.kind != Message::Fault, message.line());
        Results table = scenarioTable(run.valuer.totals(), scenarios);
        const std::vector<Real>& values = table.numbers("npv");
        if (std::any_of(values.begin(), values.end(), [](Real x) { return std::isnan(x); }))
            QL_FAIL(run.valuer.lastFailure());
        return table;
    }

    Results Book::scenarios(const Market& market,
                            const Table& shifts,
                            const ValuationSettings& settings) const {
        Messages strictly(true);
        return scenarios(market,
                         readScenarios(shifts, market,
                                       ReadingRules(Flags(reading_), market.data().date.year()),
                                       strictly),
                         settings);
    }

    std::string Book::report(const Market& market, const ValuationSettings& settings) const {
        const ScenarioGrid grid = ScenarioGrid::usual(market.data().model);
        Run run(*this, market, settings, {RiskLevel::Buckets, false, false, {}, grid.scenarios()});
        Page page;
        run([&](const Block& block) { page.add(block); });
        return page.html(name_, market.state(), run.valuer, &grid, run.said());
    }

}
