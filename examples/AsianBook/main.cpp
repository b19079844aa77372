// ql-asian-book prices a book of average price options from CSV files. See --help.
#include "pipeline.hpp"
#include "report.hpp"
#include "trades.hpp"
#include <ql/settings.hpp>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <unistd.h>

namespace book {

    namespace {

        struct Batch {
            std::vector<Trade> trades;
            std::string rows;
        };

        //! On a terminal, a long run shows how far it has come.
        class Progress {
          public:
            explicit Progress(std::size_t total) : total_(total) {}
            void advance(std::size_t count) {
                done_ += count;
                if (!terminal_ || Clock::now() < due_)
                    return;
                std::cerr << "\rpriced " << done_ << " of " << total_ << " trades" << std::flush;
                shown_ = true;
                due_ = Clock::now() + std::chrono::milliseconds(200);
            }
            void erase() {
                if (std::exchange(shown_, false))
                    std::cerr << "\r\033[K" << std::flush;
            }

          private:
            using Clock = std::chrono::steady_clock;
            std::size_t total_, done_ = 0;
            bool terminal_ = isatty(STDERR_FILENO) != 0, shown_ = false;
            Clock::time_point due_ = Clock::now() + std::chrono::milliseconds(500);
        };

        //! Runs a step on each trade that is still sound. An error becomes that trade's fault.
        template <class Step>
        void forSoundTrades(Batch& batch, const Step& step) {
            for (Trade& trade : batch.trades) {
                try {
                    if (trade.fault.empty())
                        step(trade);
                } catch (const std::exception& error) {
                    trade.fault = error.what();
                }
            }
        }

        void writeRows(Batch& batch, Hedge* hedge) {
            forSoundTrades(batch, [&](const Trade& trade) {
                OneAssetOption::results results = expiredResults();
                if (trade.task)
                    trade.task->report(results);
                if (trade.task && hedge != nullptr)
                    hedge->add(results);
                appendRow(batch.rows, trade.id, results);
            });
        }

        void checkHedgeFile(const Settings& settings) {
            std::error_code ignored;
            for (const std::string& input :
                 {settings.curveFile, settings.tradesFile, settings.fixingsFile})
                QL_REQUIRE(!std::filesystem::equivalent(input, settings.hedgeFile, ignored),
                           "--hedge would overwrite " << input);
            QL_REQUIRE(std::ofstream(settings.hedgeFile, std::ios::app),
                       "--hedge: " << settings.hedgeFile << " cannot be written");
        }

        //! Returns the number of trades that could not be priced.
        std::size_t priceTrades(const Settings& settings, TradeReader& reader, Hedge* hedge) {
            Progress progress(reader.size());
            const bool sharesTerminal = isatty(STDOUT_FILENO) != 0;
            std::size_t faults = 0;
            const auto work = [hedge](Batch& batch) {
                forSoundTrades(batch, [](const Trade& trade) {
                    if (trade.task)
                        trade.task->run();
                });
                // The report of a hedge reads the curves, so it must wait for the main thread.
                if (hedge == nullptr)
                    writeRows(batch, nullptr);
            };
            const auto finish = [&](Batch& batch) {
                if (hedge != nullptr)
                    writeRows(batch, hedge);
                if (sharesTerminal)
                    progress.erase();
                QL_REQUIRE(std::cout << batch.rows, "the output cannot be written");
                for (const Trade& trade : batch.trades) {
                    if (trade.fault.empty())
                        continue;
                    ++faults;
                    progress.erase();
                    std::cerr << settings.tradesFile + ":" + std::to_string(trade.line) + ": " +
                                     (trade.id.empty() ? "" : "trade " + quoted(trade.id) + ": ") +
                                     trade.fault + "\n";
                }
                progress.advance(batch.trades.size());
            };

            Pipeline<Batch> pipeline(settings.threads, work, finish);
            for (bool more = true; more;) {
                // Enough work that the threads seldom meet, and little enough to share it evenly.
                Batch batch;
                Trade trade;
                for (std::size_t cost = 0;
                     cost < 30000 && batch.trades.size() < 64 && (more = reader.next(trade));) {
                    cost += trade.fixingCount * trade.fixingCount;
                    batch.trades.push_back(std::exchange(trade, {}));
                }
                pipeline.submit(std::move(batch));
            }
            pipeline.flush();
            progress.erase();
            return faults;
        }

        int run(const Settings& settings) {
            QuantLib::Settings::instance().evaluationDate() = settings.date;
            // A trade that pays today is still in the book.
            QuantLib::Settings::instance().includeReferenceDateEvents() = true;
            const Market market(settings);
            TradeReader reader(settings, market);
            const bool hedging = !settings.hedgeFile.empty();
            if (hedging)
                checkHedgeFile(settings);

            Hedge hedge(market.futures);
            std::cout << reportHeader;
            const std::size_t faults = priceTrades(settings, reader, hedging ? &hedge : nullptr);
            QL_REQUIRE(std::cout.flush(), "the output cannot be written");
            if (hedging) {
                std::ofstream file(settings.hedgeFile);
                hedge.write(file, settings.lotSize);
                QL_REQUIRE(file.flush(), "--hedge: " << settings.hedgeFile << " cannot be written");
            }
            if (faults > 0)
                std::cerr << faults << " of " << reader.size() << " trades were not priced"
                          << (hedging ? ", and are not in the hedge\n" : "\n");
            return faults > 0 ? 1 : 0;
        }

    }

}

int main(int argc, char** argv) {
    try {
        const std::optional<book::Settings> settings = book::parseCommandLine(argc, argv);
        return settings ? book::run(*settings) : 0;
    } catch (const std::exception& error) {
        std::cerr << "ql-asian-book: " << error.what() << "\n";
        return 2;
    }
}
