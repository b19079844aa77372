// ql-asian-book prices a book of average price trades from a desk's files. See --help.
#include "checking/marketchecks.hpp"
#include "checking/tradechecks.hpp"
#include "pricing/instruments.hpp"
#include "reporting/outputfile.hpp"
#include "reporting/page.hpp"
#include "reporting/tables.hpp"
#include <ql/settings.hpp>
#include <chrono>
#include <csignal>
#include <deque>
#include <iostream>
#include <unistd.h>

namespace book {

    namespace {

        //! On a terminal, a long run shows how far it has come.
        class Progress {
          public:
            explicit Progress(std::size_t total) : total_(total) {}
            void show(std::size_t done) {
                if (!terminal_ || Clock::now() < due_)
                    return;
                // The cursor goes back, so that a message covers the line.
                std::cerr << "\033[Kpriced " << done << " of " << total_ << " trades\r"
                          << std::flush;
                shown_ = true;
                due_ = Clock::now() + std::chrono::milliseconds(200);
            }
            void erase() {
                if (std::exchange(shown_, false))
                    std::cerr << "\033[K" << std::flush;
            }

          private:
            using Clock = std::chrono::steady_clock;
            std::size_t total_;
            bool terminal_ = isatty(STDERR_FILENO) != 0, shown_ = false;
            Clock::time_point due_ = Clock::now() + std::chrono::milliseconds(500);
        };

        class Run {
          public:
            Run(const Settings& settings, const Market& market, Messages& messages)
            : settings_(settings), market_(market), messages_(messages),
              valuation_(settings, market, messages), reader_(settings, market, messages),
              checks_(settings, market, reader_, messages), instruments_(market) {}

            //! Returns the exit status.
            int operator()() {
                const std::size_t rows = reader_.table().rowCount();
                OutputFile& prices = outputs_.emplace_back("--output", settings_.outputFile);
                prices.write(priceHeader);
                Progress progress(rows);
                for (std::size_t before = 0; before < rows;) {
                    Block block = read();
                    if (block.rows.empty())
                        break;
                    const std::vector<Figures> figures = valuation_.price(block, [&](Real share) {
                        progress.show(before + std::size_t(share * Real(block.rows.size())));
                    });
                    progress.erase();
                    write(block, figures, prices);
                    before += block.rows.size();
                }
                const std::size_t priced = valuation_.totals().priced;
                if (priced > 0 && !hasLiveTrade_)
                    messages_.warn(settings_.tradesFile, "every trade has been paid: check --date");
                messages_.finish();
                if (priced < rows)
                    messages_.note(
                        join(rows - priced, " of ", rows, " trades were not priced",
                             settings_.hedgeFile.empty() ? "" : ", and are not in the hedge"));
                return finish(rows) && priced == rows ? 0 : 1;
            }

          private:
            // Large enough that a schedule's trades meet, and small enough to bound the memory.
            Block read() {
                instruments_.clear();
                Block block;
                std::vector<BookTrade> own;
                for (std::size_t parts = 0;
                     parts < 131072 && instruments_.fixingCount() < 200000 && reader_.next();
                     parts += 1 + own.size() / 2) {
                    const std::size_t row = block.rows.size();
                    block.rows.push_back({reader_.table().line(), reader_.id()});
                    own.clear();
                    try {
                        const Ticket ticket = reader_.ticket();
                        checks_.check(ticket);
                        instruments_.add(ticket, own);
                        hasLiveTrade_ = hasLiveTrade_ || !own.back().option->isExpired();
                        const std::size_t first = ticket.leg.commodity,
                                          second = ticket.otherLeg.value_or(ticket.leg).commodity;
                        Block::Parts& all =
                            block.parts[{std::min(first, second), std::max(first, second)}];
                        all.trades.insert(all.trades.end(), own.begin(), own.end());
                        all.rows.resize(all.trades.size(), row);
                    } catch (const Error& error) {
                        block.faults[row] = forUsers(error);
                    }
                }
                return block;
            }

            void
            write(const Block& block, const std::vector<Figures>& figures, OutputFile& prices) {
                std::string text;
                for (std::size_t i = 0; i < block.rows.size(); ++i) {
                    const Block::Row& row = block.rows[i];
                    if (const auto fault = block.faults.find(i); fault != block.faults.end()) {
                        const std::string place = placeOf(settings_.tradesFile, row.line);
                        const std::size_t repeated =
                            fault->second.rfind(place + ": ", 0) == 0 ? place.size() + 2 : 0;
                        messages_.error(place,
                                        (row.id.empty() ? "" : "trade " + inQuotes(row.id) + ": ") +
                                            fault->second.substr(repeated));
                        continue;
                    }
                    text.clear();
                    appendRow(text, row.id, figures[i]);
                    prices.write(text);
                    if (!settings_.reportFile.empty())
                        page_.add(row.id, figures[i]);
                }
            }

            //! No file takes its place until all are on the disk. False if they are held back.
            bool finish(std::size_t rows) {
                const Totals& totals = valuation_.totals();
                bool hasFiles = !settings_.outputFile.empty();
                const auto add = [&](const char* flag, const std::string& path, const auto& text) {
                    hasFiles = hasFiles || !path.empty();
                    if (!path.empty() && totals.priced > 0)
                        outputs_.emplace_back(flag, path).write(text());
                };
                outputs_.front().close();
                add("--hedge", settings_.hedgeFile, [&] { return hedgeTable(market_, totals); });
                add("--scenarios", settings_.scenarioFile, [&] { return scenarioTable(totals); });
                add("--fit", settings_.fitFile, [&] { return fitTable(market_, valuation_); });
                add("--report", settings_.reportFile,
                    [&] { return page_.html(settings_, market_, valuation_, messages_, rows); });
                if (totals.priced == 0 && hasFiles) {
                    messages_.note("no trade was priced, so no file was written");
                    return false;
                }
                std::for_each(outputs_.begin() + 1, outputs_.end(),
                              std::mem_fn(&OutputFile::close));
                std::for_each(outputs_.begin(), outputs_.end(), std::mem_fn(&OutputFile::commit));
                return true;
            }

            const Settings& settings_;
            const Market& market_;
            Messages& messages_;
            Valuation valuation_;
            TradeReader reader_;
            TradeChecks checks_;
            Instruments instruments_;
            Page page_;
            std::deque<OutputFile> outputs_;
            bool hasLiveTrade_ = false;
        };

        int run(const Settings& settings) {
            QuantLib::Settings::instance().evaluationDate() = settings.date;
            // A trade that pays today is still in the book.
            QuantLib::Settings::instance().includeReferenceDateEvents() = true;
            // A limit on the size of files is then an error like a full disk.
            std::signal(SIGXFSZ, SIG_IGN);
            checkOutputs(settings);
            Messages messages(settings.strict, settings.maxMessages);
            const Market market(settings, messages);
            checkMarket(settings, market, messages);
            return Run(settings, market, messages)();
        }

    }

}

int main(int argc, char** argv) {
    try {
        const std::optional<book::Settings> settings = book::parseCommandLine(argc, argv);
        return settings ? book::run(*settings) : 0;
    } catch (const std::exception& error) {
        std::cerr << "ql-asian-book: " << book::forUsers(error) << "\n";
        return 2;
    }
}
