#include "day.hpp"
#include "progress.hpp"
#include <algorithm>
#include <set>

namespace book {

    namespace {

        bool anyHasAHistory(const std::vector<Desk::Commodity>& commodities) {
            return std::any_of(commodities.begin(), commodities.end(),
                               [](const Desk::Commodity& own) { return !own.history.empty(); });
        }

        Real readConfidence(const std::string& text) {
            const Real level =
                naming("--confidence", [&] { return parseNumber(text, Mark::Point, true); }).value;
            QL_REQUIRE(level >= 0.5 && level < 1.0,
                       "--confidence must be at least 50% and below 100%, as in 99% or 0.99, not "
                           << text);
            return level;
        }

    }

    Day::Day(const Flags& flags, const Market& market, Messages& messages)
    : flags_(flags), market_(market), messages_(messages) {
        const bool hasHistory = anyHasAHistory(market.data().commodities);
        for (const char* flag : {"explain", "explain-contracts"})
            QL_REQUIRE(!wants({flag}) || flags.has("previous"),
                       "--" << flag << " needs --previous, an earlier saved market");
        for (const char* flag : {"var", "var-days", "var-trades"})
            QL_REQUIRE(!wants({flag}) || hasHistory,
                       "--" << flag << " needs a market with a --history");
        needsCash_ = wants({"cash", "report"});
        needsValueAtRisk_ = hasHistory && wants({"var", "var-days", "var-trades", "report"});
        if (flags.has("confidence")) {
            QL_REQUIRE(needsValueAtRisk_, "--confidence needs --var, or --report and a --history");
            confidence_ = readConfidence(flags.text("confidence"));
        }
        if (flags.has("previous")) {
            QL_REQUIRE(wants({"explain", "explain-contracts", "report"}),
                       "--previous needs --explain, --explain-contracts or --report");
            previous_ = Market::load(flags.text("previous"));
            results_.previous = previous_->data().date;
            QL_REQUIRE(results_.previous <= market.data().date,
                       "--previous " << flags.text("previous") << " is of "
                                     << io::iso_date(results_.previous)
                                     << ", which is after the market's date");
        }
    }

    bool Day::wants(std::initializer_list<const char*> outputs) const {
        return std::any_of(outputs.begin(), outputs.end(),
                           [this](const char* flag) { return !flags_.text(flag).empty(); });
    }

    void Day::add(const Trade& trade) {
        if (needsCash_ || needsValueAtRisk_ || previous_)
            waiting_.push_back(trade);
    }

    void Day::dropUnpriced(const Block& block) {
        for (Size row = 0; row < waiting_.size(); ++row)
            if (block.rows.at(row).fault.empty())
                priced_.push_back(std::move(waiting_[row]));
        waiting_.clear();
    }

    void Day::finish(Size threads) {
        const Book book(std::move(priced_));
        Progress progress;
        const ValuationSettings settings = {
            {},
            threads,
            [&progress](Size done, Size total) { progress.show("revalued", done, total); },
            confidence_};
        if (needsCash_)
            results_.cash = book.cash(market_, settings);
        if (previous_)
            explain(book, settings);
        if (needsValueAtRisk_)
            findValueAtRisk(book, settings);
        progress.erase();
    }

    void Day::explain(const Book& book, const ValuationSettings& settings) {
        const Explanation& found =
            results_.explanation.emplace(book.explain(*previous_, market_, settings));
        tell(found.warnings);
        for (Size row = 0; row < found.faults.rows(); ++row) {
            const Trade& trade = book.trades().at(found.faults.trades.at(row));
            messages_.add({Message::Fault, join(flags_.text("trades"), ":", trade.line),
                           "no P&L for " + trade.id + ": " + found.faults.texts("fault")[row]});
            isComplete_ = false;
        }
    }

    void Day::findValueAtRisk(const Book& book, const ValuationSettings& settings) {
        try {
            results_.valueAtRisk = book.valueAtRisk(market_, settings);
        } catch (const Error& error) {
            // A history may be there for the covariance alone, so only a file of its own must fail.
            if (wants({"var", "var-days", "var-trades"}))
                throw;
            messages_.warn("", "there is no value at risk: " + forUsers(error));
            return;
        }
        tell(results_.valueAtRisk->warnings);
    }

    // Pricing has told of the trades, by their lines in the blotter, and of today's market.
    void Day::tell(const std::vector<Message>& warnings) {
        std::set<std::string> told;
        for (const auto* messages : {&messages_.kept(), &market_.warnings()})
            for (const Message& message : *messages)
                told.insert(message.text);
        const std::string unnamed = "the book:";
        for (Message message : warnings) {
            const bool isOfALine = message.place.rfind(unnamed, 0) == 0;
            if (isOfALine)
                message.place.replace(0, unnamed.size(), flags_.text("trades") + ":");
            // Only the P&L's own warnings start with their trade.
            const bool isNew =
                isOfALine ? message.text.rfind("trade ", 0) == 0 : told.count(message.text) == 0;
            if (isNew)
                messages_.add(message);
        }
    }

    std::map<std::string, const Results*> Day::tables() const {
        std::map<std::string, const Results*> found;
        const auto offer = [&](const char* flag, const Results& table) {
            if (wants({flag}))
                found[flag] = &table;
        };
        offer("cash", results_.cash);
        if (results_.explanation) {
            offer("explain", results_.explanation->trades);
            offer("explain-contracts", results_.explanation->contracts);
        }
        if (results_.valueAtRisk) {
            offer("var", results_.valueAtRisk->totals);
            offer("var-days", results_.valueAtRisk->days);
            offer("var-trades", results_.valueAtRisk->trades);
        }
        return found;
    }

}
