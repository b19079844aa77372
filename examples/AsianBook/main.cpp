// ql-asian-book prices a book of average price options from CSV files. See --help.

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

        //! On a terminal, a long run shows how far it has come.
        class Progress {
          public:
            explicit Progress(std::size_t total) : total_(total) {}
            void show(std::size_t done) {
                if (!terminal_ || Clock::now() < due_)
                    return;
                std::cerr << "\rpriced " << done << " of " << total_ << " trades" << std::flush;
                shown_ = true;
                due_ = Clock::now() + std::chrono::milliseconds(200);
            }
            void erase() {
                if (std::exchange(shown_, false))
                    std::cerr << "\r\033[K" << std::flush;
            }

          private:
            using Clock = std::chrono::steady_clock;
            std::size_t total_;
            bool terminal_ = isatty(STDERR_FILENO) != 0, shown_ = false;
            Clock::time_point due_ = Clock::now() + std::chrono::milliseconds(500);
        };

        void writeRows(const Settings& settings, const Block& block, const BookResults& results) {
            std::string text;
            for (std::size_t i = 0; i < block.rows.size(); ++i) {
                const Block::Row& row = block.rows[i];
                if (const auto fault = block.faults.find(i); fault == block.faults.end())
                    appendRow(text, row.id, results.trades[i]);
                else
                    std::cerr << settings.tradesFile + ":" + std::to_string(row.line) + ": " +
                                     (row.id.empty() ? "" : "trade " + quoted(row.id) + ": ") +
                                     fault->second + "\n";
                if (text.size() > 65536 || i + 1 == block.rows.size()) {
                    QL_REQUIRE(std::cout << text, "the output cannot be written");
                    text.clear();
                }
            }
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
        std::size_t priceTrades(const Settings& settings,
                                const Market& market,
                                TradeReader& reader,
                                Hedge& hedge) {
            Progress progress(reader.size());
            std::size_t faults = 0, before = 0;
            const BookSettings how = {settings.threads,
                                      [&](Size done, Size) { progress.show(before + done); }};
            while (true) {
                Block block = reader.next();
                if (block.rows.empty())
                    return faults;
                BookResults results = priceBook(*market.engine, block.trades, how);
                block.faults.merge(results.faults);
                progress.erase();
                writeRows(settings, block, results);
                hedge.add(results);
                faults += block.faults.size();
                before += block.rows.size();
            }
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
            const std::size_t faults = priceTrades(settings, market, reader, hedge);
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
