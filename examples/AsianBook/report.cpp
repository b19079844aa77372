#include "report.hpp"
#include <array>
#include <charconv>
#include <ostream>

namespace book {

    namespace {

        void appendNumbers(std::string& output, std::initializer_list<Real> values) {
            std::array<char, 32> buffer{};
            for (const Real value : values) {
                output += ',';
                // Adding zero turns -0 into 0.
                if (value != Null<Real>())
                    output.append(
                        buffer.data(),
                        std::to_chars(buffer.data(), buffer.data() + buffer.size(), value + 0.0)
                            .ptr);
            }
            output += '\n';
        }

        void appendText(std::string& output, const std::string& text) {
            // A spreadsheet may split at a semicolon or a tab too.
            const bool quote = text.find_first_of(",\"\n\r;\t") != std::string::npos;
            output += quote ? "\"" : "";
            // An apostrophe keeps it from running the cell as a formula.
            output += text.find_first_of("=+-@") == 0 ? "'" : "";
            for (const char c : text)
                output.append(c == '"' ? 2 : 1, c);
            output += quote ? "\"" : "";
        }

        // Lets an instrument's getter read an engine's results, whichever `any` QuantLib uses.
        class Reported : public Instrument {
          public:
            explicit Reported(const OneAssetOption::results& source) {
                additionalResults_ = source.additionalResults;
            }
            bool isExpired() const override { return false; }

          private:
            void performCalculations() const override {}
        };

        // A contract that expires today has a price but no vol, so the lists are aligned at their
        // ends.
        void accumulate(std::vector<Real>& total, const std::vector<Real>& part) {
            for (std::size_t i = 0; i < part.size(); ++i)
                total[total.size() - part.size() + i] += part[i];
        }

    }

    OneAssetOption::results expiredResults() {
        OneAssetOption::results results;
        results.reset();
        results.value = results.errorEstimate = results.delta = results.gamma = 0.0;
        results.vega = results.theta = results.rho = results.strikeSensitivity = 0.0;
        return results;
    }

    void appendRow(std::string& output, const std::string& id, const OneAssetOption::results& r) {
        appendText(output, id);
        appendNumbers(output, {r.value, r.errorEstimate, r.delta, r.gamma, r.vega, r.theta, r.rho,
                               r.strikeSensitivity});
    }

    void Hedge::add(const OneAssetOption::results& results) {
        const Reported reported(results);
        accumulate(deltas_, reported.result<std::vector<Real>>("quoteDeltas"));
        accumulate(vegas_, reported.result<std::vector<Real>>("quoteVegas"));
    }

    void Hedge::write(std::ostream& out, Real lotSize) const {
        out << "expiry,price,delta,hedge_lots,vega\n";
        for (std::size_t i = 0; i < futures_.size(); ++i) {
            std::string numbers;
            appendNumbers(numbers,
                          {futures_[i].price, deltas_[i], -deltas_[i] / lotSize, vegas_[i]});
            out << io::iso_date(futures_[i].expiry) << numbers;
        }
    }

}
