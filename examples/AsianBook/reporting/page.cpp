#include "page.hpp"
#include "charts.hpp"
#include "tables.hpp"
#include <algorithm>

namespace book {

    namespace {

        constexpr std::size_t maxTrades = 200, maxSmiles = 7;
        enum Figure { Npv, Error, Delta, Gamma, Vega, Theta, Rho };

        constexpr const char* head = R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body{font:14px/1.45 system-ui,sans-serif;color:#1b1f24;max-width:1100px;margin:24px auto;padding:0 16px}
h1{font-size:24px;margin:0}h2{font-size:18px;margin:28px 0 8px;border-bottom:1px solid #ccc}h3{margin:8px 0;font-size:14px}
p{color:#555;margin:4px 0}pre,li{white-space:pre-wrap;overflow-wrap:anywhere;font:12px/1.5 monospace}
.row{display:flex;flex-wrap:wrap;gap:12px 32px;align-items:flex-start}.row>*{flex:1 1 420px;overflow-x:auto}
.cards{display:flex;flex-wrap:wrap;gap:12px;margin-top:16px}.cards p{background:#f2f5f8;padding:10px 16px;flex:1}
.cards b{display:block;font-size:20px;color:#1b1f24}.cards .bad{background:#fde8df}
table{border-collapse:collapse;width:100%;font-variant-numeric:tabular-nums}
td,th{padding:2px 8px;text-align:right;border-bottom:1px solid #eee}td:first-child,th:first-child{text-align:left;overflow-wrap:anywhere}
svg{width:100%;max-width:540px;font-size:11px;fill:#444}
</style>
)";

        std::string element(const std::string& tag, const std::string& text) {
            return "<" + tag + ">" + escaped(text) + "</" + tag + ">";
        }

        std::string row(const std::vector<std::string>& cells, const std::string& tag = "td") {
            std::string html = "<tr>";
            for (const std::string& cell : cells)
                html += element(tag, cell);
            return html + "</tr>\n";
        }

        std::string card(const std::string& name, const std::string& value, bool isBad = false) {
            return (isBad ? "<p class='bad'>" : "<p>") + escaped(name) + element("b", value) +
                   "</p>";
        }

        std::string iso(const Date& date) {
            return join(io::iso_date(date));
        }

        std::string hedge(const Commodity& own,
                          const std::vector<Totals::Risk>& risks,
                          const std::string& vegaName,
                          Real vegaUnit) {
            const Real lot = own.lotSize.value_or(1.0);
            const std::string toBuy = own.lotSize ? "Lots to buy" : "Units to buy";
            std::string table = row({"Expiry", "Price", "Delta", toBuy, vegaName}, "th");
            std::vector<std::pair<std::string, double>> bars;
            Totals::Risk total;
            std::size_t end = risks.size();
            while (end > 1 && risks[end - 1].delta == 0.0 && risks[end - 1].vega == 0.0)
                --end;
            for (std::size_t i = 0; i < end; ++i) {
                const Future& future = own.futures[i];
                table += row({iso(future.expiry),
                              formatted(future.price, std::fabs(future.price) < 10.0 ? 4 : 2),
                              formatted(risks[i].delta), formatted(-risks[i].delta / lot, 1),
                              formatted(risks[i].vega * vegaUnit)});
                bars.emplace_back(iso(future.expiry), -risks[i].delta / lot);
                total = {total.delta + risks[i].delta, total.vega + risks[i].vega};
            }
            table += row({"Total", "", formatted(total.delta), formatted(-total.delta / lot, 1),
                          formatted(total.vega * vegaUnit)},
                         "th");
            return element("h3", own.name) + "<div class='row'><div><table>" + table +
                   "</table></div><div>" + barChart(bars, toBuy) + "</div></div>";
        }

        std::string scenarios(const Settings& settings, const Totals& totals) {
            const std::size_t count = settings.priceShifts.size();
            std::vector<std::string> header = {"Prices"};
            std::vector<Series> lines;
            for (const Number& vol : settings.volShifts) {
                header.push_back((vol.value > 0.0 ? "Vols +" : "Vols ") + shiftText(vol));
                lines.push_back({header.back(), {}});
            }
            std::string table = row(header, "th");
            const auto isKind = [&](bool percentage) {
                return std::all_of(settings.priceShifts.begin(), settings.priceShifts.end(),
                                   [=](const Number& n) {
                                       return n.isPercentage == percentage || n.value == 0.0;
                                   });
            };
            const bool relative = isKind(true);
            for (std::size_t p = 0; p < count; ++p) {
                std::vector<std::string> cells = {shiftText(settings.priceShifts[p])};
                for (std::size_t v = 0; v < lines.size(); ++v) {
                    const Real change = totals.scenarios[v * count + p].npv - totals.figures[Npv];
                    cells.push_back(formatted(change));
                    if (!std::isnan(change) && (relative || isKind(false)))
                        lines[v].line.emplace_back(
                            settings.priceShifts[p].value * (relative ? 100.0 : 1.0), change);
                }
                table += row(cells);
            }
            for (Series& series : lines)
                std::sort(series.line.begin(), series.line.end());
            return "<h2>Scenarios</h2><p>The change in the book's value as all prices and vols "
                   "move, before any hedge.</p><div class='row'><div><table>" +
                   table + "</table></div><div>" +
                   lineChart(lines, relative ? "Move of prices, %" : "Move of prices",
                             "Change in value") +
                   "</div></div>";
        }

        // A few smiles from near to far or, without any, the vols by expiry.
        std::string
        smiles(const Commodity& own, const Pricer& pricer, const Date& today, Real unit) {
            std::map<std::size_t, std::vector<FittedQuote>> byFuture;
            for (const FittedQuote& quote : pricer.quotes)
                if (own.smileFile.empty() || !own.futures[quote.future.second].smile.empty())
                    byFuture[own.smileFile.empty() ? 0 : quote.future.second].push_back(quote);
            std::vector<Series> lines;
            std::size_t seen = 0;
            for (const auto& [future, quotes] : byFuture) {
                if (seen++ % ((byFuture.size() + maxSmiles - 1) / maxSmiles) != 0)
                    continue;
                Series& series = lines.emplace_back(Series{
                    own.smileFile.empty() ? "At the money" : iso(own.futures[future].expiry), {}});
                for (const FittedQuote& quote : quotes) {
                    const Real x =
                        own.smileFile.empty() ?
                            Real(own.futures[quote.future.second].optionExpiry - today) / 365.0 :
                            quote.strike;
                    series.dots.emplace_back(x, unit * quote.quoted);
                    if (quote.fitted)
                        series.line.emplace_back(x, unit * *quote.fitted);
                }
                std::sort(series.line.begin(), series.line.end());
            }
            return "<div>" + element("h3", own.name) +
                   lineChart(lines, own.smileFile.empty() ? "Years" : "Strike",
                             unit == 1.0 ? "Normal vol" : "Black vol, %") +
                   element("pre", pricer.summary) + "</div>";
        }

    }

    void Page::add(const std::string& id, const Figures& figures) {
        if (largest_.size() < maxTrades || std::fabs(figures[Npv]) > largest_.rbegin()->first)
            largest_.emplace(std::fabs(figures[Npv]), std::pair(id, figures));
        if (largest_.size() > maxTrades)
            largest_.erase(std::prev(largest_.end()));
    }

    std::string Page::trades(std::size_t priced) const {
        std::string html =
            "<h2>Trades</h2>" +
            element("p", priced > maxTrades ? join("The ", maxTrades, " largest in value.") :
                                              "By the size of their value.") +
            "<table>" +
            row({"Id", "Value", "Delta to the spot", "Gamma", "Vega / 100", "Theta / 365"}, "th");
        for (const auto& entry : largest_) {
            const auto& [id, f] = entry.second;
            html += row({id, formatted(f[Npv]), formatted(f[Delta]), formatted(f[Gamma], 1),
                         formatted(f[Vega] / 100.0), formatted(f[Theta] / 365.0)});
        }
        return html + "</table>";
    }

    std::string Page::html(const Settings& settings,
                           const Market& market,
                           const Valuation& valuation,
                           const Messages& messages,
                           std::size_t rows) const {
        const Totals& totals = valuation.totals();
        const bool normal = settings.model.dynamics == "normal",
                   inPoints = !normal && settings.model.name != "square-root";
        const std::string title = "Book of " + iso(settings.date);
        std::string html =
            head + element("title", title) + element("h1", title) +
            element("p", settings.tradesFile + ", in the " + settings.model.name + " model") +
            "<div class='cards'>" + card("Value", formatted(totals.figures[Npv])) +
            card("Theta for a day", formatted(totals.figures[Theta] / 365.0)) +
            card("Rho for a basis point", formatted(totals.figures[Rho] / 1e4, 1)) +
            card("Trades priced", formatted(Real(totals.priced)) + " of " + formatted(Real(rows)),
                 totals.priced < rows) +
            "</div>";
        if (!messages.printed().empty()) {
            html += "<h2>Warnings and errors</h2><ul>";
            for (const std::string& message : messages.printed())
                html += element("li", message);
            html += "</ul>";
        }
        html += "<h2>Hedge</h2>";
        for (std::size_t c = 0; c < market.commodities.size(); ++c)
            html += hedge(market.commodities[c], totals.hedge[c],
                          inPoints ? "Vega for a point" : "Vega", inPoints ? 0.01 : 1.0);
        html += scenarios(settings, totals) +
                "<h2>Vols</h2><p>Dots are quotes, and lines are the model.</p><div class='row'>";
        for (std::size_t c = 0; c < market.commodities.size(); ++c)
            html += smiles(market.commodities[c], valuation.pricers().at({c, c}), settings.date,
                           normal ? 1.0 : 100.0);
        html += "</div>";
        for (const auto& [pair, pricer] : valuation.pricers())
            if (pair.first != pair.second && !pricer.summary.empty())
                html += element("h3", market.commodities[pair.first].name + " with " +
                                          market.commodities[pair.second].name) +
                        element("pre", pricer.summary);
        return html + trades(totals.priced) + "</html>\n";
    }

}
