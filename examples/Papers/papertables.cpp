#include "papertables.hpp"
#include "papermodels.hpp"
#include "publisheddata.hpp"
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace papers {

    namespace {

        Size steps(const Row& row) {
            return row.text("n") == "continuous" ? 0 : Size(row.number("n"));
        }

        std::string strikeAndSteps(const Row& row) {
            return "K " + row.text("strike") + ", n " + row.text("n");
        }

        // These tables pay max(average - S - strike, 0): a put on S less the average.
        Table floatingTable(const std::string& title,
                            const std::string& file,
                            const std::string& column,
                            const SquareRootDynamics& model,
                            Rate rate) {
            Table table = {title, {}};
            for (const Row& row : readTable(file))
                table.rows.push_back({strikeAndSteps(row), row.number(column),
                                      price(model, finalLessAverage(steps(row)), Option::Put,
                                            -row.number("strike"), std::exp(-rate))});
            return table;
        }

    }

    Table fmrTable3() {
        return floatingTable("FMR Table 3: floating strike", "fmr2008-table3-floating", "price",
                             carryModel(1.0, 0.04, 0.7), 0.04);
    }

    Table fmrTable4() {
        Table table = {"FMR Table 4: fixed strike", {}};
        for (const Row& row : readTable("fmr2008-table4-fixed"))
            table.rows.push_back({strikeAndSteps(row), row.number("price"),
                                  price(carryModel(1.0, 0.04, 0.7), average(steps(row)),
                                        Option::Call, row.number("strike"), std::exp(-0.04))});
        return table;
    }

    Table fmrTable5() {
        Table table = {"FMR Table 5: continuous average", {}};
        for (const Row& row : readTable("fmr2008-table5-gbm"))
            table.rows.push_back({"K " + row.text("strike") + ", vol " + row.text("sqrt_vol"),
                                  row.number("sqrt_price"),
                                  price(carryModel(100.0, 0.15, row.number("sqrt_vol")), average(0),
                                        Option::Call, row.number("strike"), std::exp(-0.15))});
        return table;
    }

    Table fmrTable7(bool marketCurve) {
        const std::string file = "fmr2008-table7-gas-floating";
        return marketCurve ?
                   floatingTable("FMR Table 7: gas, market curve", file, "market_curve_price",
                                 gasModel(), 0.0525) :
                   floatingTable("FMR Table 7: gas, constant drift", file, "carry_curve_price",
                                 carryModel(7.1409, 0.230238, 0.7), 0.0525);
    }

    Table fmrTable10() {
        const Strip strip = corn();
        const auto curve = strip.curve().currentLink();
        std::vector<Real> monthly;
        for (const Row& row : readTable("fmr2008-table9-corn-vol"))
            monthly.push_back(row.number("sqrt_vol"));
        const SeasonalParameterCurve seasonal(strip.today, monthly, Actual365Fixed());
        const TimeFunction forward([curve](Time t) { return curve->price(t); }, curve->knots(1.0));
        const std::vector<std::pair<std::string, TimeFunction>> vols = {
            {"flat_a", 11.2131},
            {"flat_b", 10.8396},
            {"seasonal", {[&seasonal](Time t) { return seasonal.value(t); }, seasonal.knots(1.0)}}};

        Table table = {"FMR Table 10: corn", {}};
        for (const Row& row : readTable("fmr2008-table10-corn"))
            for (const auto& [name, vol] : vols)
                table.rows.push_back(
                    {"K/S " + row.text("moneyness") + ", n " + row.text("n") + ", " + name,
                     row.number(name + "_price"),
                     price({forward, vol}, average(steps(row)), Option::Call,
                           3699.1 * row.number("moneyness"), std::exp(-0.0512))});
        return table;
    }

    Table mrfTables() {
        Table table = {"MRF Tables 5 and 6: heating oil", {}};
        for (const Row& row : readTable("mrf2013-tables5-6-prices")) {
            MrfModel model;
            model.flatPrice =
                row.text("curve") == "market" ? std::nullopt : std::optional(row.number("curve"));
            model.flatIntensity = row.text("intensity") == "seasonal" ?
                                      std::nullopt :
                                      std::optional(row.number("intensity"));
            for (model.months = 3; model.months <= 12; model.months += 3) {
                const std::string months = std::to_string(model.months);
                table.rows.push_back({"F " + row.text("curve") + ", jumps " +
                                          row.text("intensity") + ", " + months + "m",
                                      row.number(months), model.call()});
            }
        }
        return table;
    }

}
