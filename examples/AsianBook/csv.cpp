#include "csv.hpp"
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

namespace book {

    using namespace QuantLibExt;
    using namespace QuantLibExt::Desk;
    using namespace std::string_view_literals;

    namespace {

        void appendCell(std::string& output, Real value) {
            std::array<char, 32> buffer{};
            // Adding zero turns -0 into 0.
            if (!std::isnan(value))
                output.append(
                    buffer.data(),
                    std::to_chars(buffer.data(), buffer.data() + buffer.size(), value + 0.0).ptr);
        }

        void appendCell(std::string& output, const Date& date) {
            std::array<char, 32> buffer{};
            if (date != Date())
                output.append(buffer.data(),
                              std::snprintf(buffer.data(), buffer.size(), "%d-%02d-%02d",
                                            date.year(), int(date.month()), date.dayOfMonth()));
        }

        void appendCell(std::string& output, const std::string& text) {
            // A spreadsheet may split at a semicolon or a tab too.
            const bool quote = text.find_first_of(",\"\n\r;\t") != std::string::npos;
            output += quote ? "\"" : "";
            // An apostrophe keeps it from running the cell as a formula.
            output += text.find_first_of("=+-@") == 0 ? "'" : "";
            for (const char c : text)
                output.append(c == '"' ? 2 : 1, c);
            output += quote ? "\"" : "";
        }

    }

    std::string csvHeader(const Results& table) {
        std::string output;
        for (const auto& column : table.columns) {
            appendCell(output, column.first);
            output += ',';
        }
        output.back() = '\n';
        return output;
    }

    std::string csvRows(const Results& table) {
        std::string output;
        for (Size row = 0; row < table.rows(); ++row) {
            for (const auto& [header, column] : table.columns) {
                // A shift is a number in the user's own spelling, whose minus needs no guard.
                if (header == "price_shift"sv || header == "vol_shift"sv)
                    output += table.texts(header)[row];
                else
                    std::visit([&](const auto& values) { appendCell(output, values[row]); },
                               column);
                output += ',';
            }
            output.back() = '\n';
        }
        return output;
    }

}
