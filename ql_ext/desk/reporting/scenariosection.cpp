#include <ql_ext/desk/reporting/sections.hpp>
#include <ql_ext/desk/reporting/charts.hpp>
#include <ql_ext/desk/reporting/markup.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::Desk {

    namespace {

        std::string
        scenarioGrid(const ScenarioGrid& grid, const Totals& totals, const std::string& currency) {
            std::vector<std::string> header = {"Prices"};
            std::vector<Series> lines;
            for (const Number& vol : grid.vols) {
                header.push_back((vol.value > 0.0 ? "Vols +" : "Vols ") + shiftText(vol));
                lines.push_back({header.back(), {}});
            }
            std::string table = tableRow(header, "th");
            const auto isKind = [&](bool percentage) {
                return std::all_of(grid.prices.begin(), grid.prices.end(), [=](const Number& n) {
                    return n.isPercentage == percentage || n.value == 0.0;
                });
            };
            const bool relative = isKind(true);
            for (Size p = 0; p < grid.prices.size(); ++p) {
                std::vector<std::string> cells = {shiftText(grid.prices[p])};
                for (Size v = 0; v < lines.size(); ++v) {
                    const Real change = changeIn(totals, v * grid.prices.size() + p, currency);
                    cells.push_back(formatted(change));
                    if (!std::isnan(change) && (relative || isKind(false)))
                        lines[v].line.emplace_back(grid.prices[p].value * (relative ? 100.0 : 1.0),
                                                   change);
                }
                table += tableRow(cells);
            }
            for (Series& series : lines)
                std::sort(series.line.begin(), series.line.end());
            return sideBySide({tableBox(table),
                               lineChart(lines, relative ? "Move of prices, %" : "Move of prices",
                                         titled("Change in value", currency))});
        }

        std::string scenarioList(const std::vector<Scenario>& scenarios,
                                 const Totals& totals,
                                 const std::string& currency) {
            std::string table = tableRow({"Scenario", "Change in value"}, "th");
            for (Size k = 0; k < scenarios.size(); ++k)
                table += tableRow({scenarios[k].name, formatted(changeIn(totals, k, currency))});
            return tableBox(table);
        }

    }

    std::string scenarioSection(const Valuer& valuer, const ScenarioGrid* grid) {
        const Totals& totals = valuer.totals();
        std::string html =
            "<h2>Scenarios</h2><p>The change in the book's value, without the hedge above.</p>";
        for (const std::string& currency : currenciesOf(totals))
            html += element("h3", currency) +
                    (grid != nullptr ? scenarioGrid(*grid, totals, currency) :
                                       scenarioList(valuer.request().scenarios, totals, currency));
        return html;
    }

}
