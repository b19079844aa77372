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

        // A contract that expires today has a price but no vol, so the lists are aligned at their
        // ends.
        void accumulate(std::vector<Real>& total, const std::vector<Real>& part) {
            for (std::size_t i = 0; i < part.size(); ++i)
                total[total.size() - part.size() + i] += part[i];
        }

    }

    void appendRow(std::string& output, const std::string& id, const BookResults::Trade& r) {
        appendText(output, id);
        appendNumbers(output, {r.npv, r.errorEstimate, r.delta, r.gamma, r.vega, r.theta, r.rho,
                               r.strikeSensitivity});
    }

    void Hedge::add(const BookResults& results) {
        for (const auto& [name, list] : results.buckets)
            if (name == "quoteDeltas" || name == "quoteVegas")
                accumulate(name == "quoteDeltas" ? deltas_ : vegas_, list);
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
