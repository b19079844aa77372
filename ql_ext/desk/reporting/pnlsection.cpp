#include <ql_ext/desk/reporting/sections.hpp>
#include <ql_ext/desk/reporting/charts.hpp>
#include <ql_ext/desk/reporting/markup.hpp>
#include <cmath>

namespace QuantLibExt::Desk {

    namespace {

        //! Headers of the explanation, with their names on the page.
        using PnlLines = std::vector<std::pair<std::string, std::string>>;

        // A column for each commodity, after their total.
        class PnlTable {
          public:
            PnlTable(const Results& totals, const std::string& currency)
            : totals_(totals), rows_(rowsIn(totals, currency)) {}

            Real total(const std::string& header) const {
                return columnSum(totals_, header, rows_);
            }
            std::string html(const std::string& title,
                             const PnlLines& parts,
                             const std::string& sumHeader,
                             const std::string& sumName) const {
                std::vector<std::string> names = {title, "Total"};
                if (rows_.size() > 1)
                    for (const Size row : rows_)
                        names.push_back(totals_.texts("commodity")[row]);
                std::string table = tableRow(names, "th");
                for (const auto& [header, name] : parts)
                    table += tableRow(cells(header, name));
                return tableBox(table + tableRow(cells(sumHeader, sumName), "th"));
            }

          private:
            std::vector<std::string> cells(const std::string& header,
                                           const std::string& name) const {
                std::vector<std::string> all = {name, formatted(total(header))};
                if (rows_.size() > 1)
                    for (const Size row : rows_)
                        all.push_back(formatted(totals_.numbers(header)[row]));
                return all;
            }

            const Results& totals_;
            std::vector<Size> rows_;
        };

        std::string largestMovers(const Results& trades, const std::string& currency) {
            std::string table = tableRow({"Largest moves", "P&L", "Of it, cash"}, "th");
            for (const Size row : largestRows(trades, "pnl", rowsIn(trades, currency), 10))
                table += tableRow({trades.texts("id")[row], formatted(trades.numbers("pnl")[row]),
                                   formatted(trades.numbers("cash")[row])});
            return tableBox(table);
        }

        std::string pnlIn(const Explanation& explanation, const std::string& currency) {
            const PnlLines causes = {{"time", "Time"},
                                     {"prices", "Prices"},
                                     {"vols", "Vols"},
                                     {"rates", "Rates"},
                                     {"fixings", "Fixings"},
                                     {"new_trades", "New trades"},
                                     {"unexplained", "Unexplained"}},
                           greeks = {{"by_delta", "Delta"},
                                     {"by_gamma", "Gamma"},
                                     {"by_vega", "Vega"},
                                     {"by_theta", "Theta"}};
            const PnlTable table(explanation.totals, currency);
            Bars bars;
            for (const auto& [header, name] : causes)
                bars.emplace_back(name, table.total(header));
            const Real cash = table.total("cash");
            return element("p", join("The value of these trades changed by ",
                                     withUnit(table.total("pnl") - cash, currency),
                                     ", and the book ", cash < 0.0 ? "paid " : "received ",
                                     withUnit(std::fabs(cash), currency), " in cash.")) +
                   sideBySide({table.html(titled("Cause", currency), causes, "pnl", "P&L"),
                               barChart(bars, titled("P&L by cause", currency))}) +
                   sideBySide({table.html("Earlier Greeks", greeks, "predicted", "Predicted"),
                               largestMovers(explanation.trades, currency)});
        }

    }

    std::string
    pnlSection(const Totals& totals, const Explanation& explanation, const Date& previous) {
        std::string html = prose("h2", "P&L since " + isoText(previous));
        for (const std::string& currency : currenciesOf(totals))
            html += pnlIn(explanation, currency);
        return html;
    }

}
