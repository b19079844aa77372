#include "tables.hpp"
#include <charconv>

namespace book {

    namespace {

        template <class Numbers = std::initializer_list<Real>>
        void appendNumbers(std::string& output, const Numbers& values) {
            std::array<char, 32> buffer{};
            for (const Real value : values) {
                output += ',';
                // Adding zero turns -0 into 0.
                if (!std::isnan(value))
                    output.append(
                        buffer.data(),
                        std::to_chars(buffer.data(), buffer.data() + buffer.size(), value + 0.0)
                            .ptr);
            }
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

        // With several commodities, a last column says which.
        void endLine(std::string& output, const Market& market, const std::string& commodity) {
            if (market.commodities.size() > 1)
                appendText(output += ',', commodity);
            output += '\n';
        }

    }

    void appendRow(std::string& output, const std::string& id, const Figures& figures) {
        appendText(output, id);
        appendNumbers(output, figures);
        output += '\n';
    }

    std::string shiftText(const Number& shift) {
        return shift.isPercentage ? join(100.0 * shift.value, '%') : join(shift.value);
    }

    std::string hedgeTable(const Market& market, const Totals& totals) {
        std::string output = "expiry,price,delta,hedge_lots,vega";
        endLine(output, market, "commodity");
        for (std::size_t c = 0; c < market.commodities.size(); ++c) {
            const Commodity& own = market.commodities[c];
            for (std::size_t i = 0; i < own.futures.size(); ++i) {
                const Totals::Risk& risk = totals.hedge[c][i];
                output += join(io::iso_date(own.futures[i].expiry));
                appendNumbers(output, {own.futures[i].price, risk.delta,
                                       -risk.delta / own.lotSize.value_or(1.0), risk.vega});
                endLine(output, market, own.name);
            }
        }
        return output;
    }

    std::string scenarioTable(const Totals& totals) {
        std::string output = "price_shift,vol_shift,npv,change\n";
        for (const Totals::Outcome& outcome : totals.scenarios) {
            output += shiftText(outcome.scenario.price) + "," + shiftText(outcome.scenario.vol);
            appendNumbers(
                output,
                {outcome.npv, outcome.scenario.isBase() ? 0.0 : outcome.npv - totals.figures[0]});
            output += '\n';
        }
        return output;
    }

    std::string fitTable(const Market& market, const Valuation& valuation) {
        std::string output = "expiry,strike,vol,model_vol";
        endLine(output, market, "commodity");
        for (std::size_t c = 0; c < market.commodities.size(); ++c) {
            for (const FittedQuote& quote : valuation.pricers().at({c, c}).quotes) {
                output +=
                    join(io::iso_date(market.commodities[c].futures[quote.future.second].expiry));
                appendNumbers(output,
                              {quote.strike, quote.quoted,
                               quote.fitted.value_or(std::numeric_limits<Real>::quiet_NaN())});
                endLine(output, market, market.commodities[c].name);
            }
        }
        return output;
    }

}
