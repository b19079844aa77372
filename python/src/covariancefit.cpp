#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/calibration/covariancefit.hpp>
#include <ql_ext/errors.hpp>

namespace bindings {

    namespace {

        using Dates = std::vector<Date>;

        CovarianceFit fitToGrid(const Dates& dates, const Dates& expiries, const Matrix& prices) {
            QL_REQUIRE(prices.rows() == dates.size() && prices.columns() == expiries.size(),
                       "the prices have " << prices.rows() << " rows and " << prices.columns()
                                          << " columns, for " << dates.size() << " dates and "
                                          << expiries.size() << " expiries");
            std::vector<FuturesSettlement> history;
            for (Size day = 0; day < dates.size(); ++day)
                for (Size contract = 0; contract < expiries.size(); ++contract)
                    history.push_back({dates[day], expiries[contract], prices[day][contract]});
            return fitCurveCovariance(history);
        }

        CovarianceFit
        fitToColumns(const Dates& dates, const Dates& expiries, const std::vector<Real>& prices) {
            QL_REQUIRE(dates.size() == prices.size() && expiries.size() == prices.size(),
                       "there are " << dates.size() << " dates, " << expiries.size()
                                    << " expiries and " << prices.size() << " prices");
            std::vector<FuturesSettlement> history;
            history.reserve(prices.size());
            for (Size i = 0; i < prices.size(); ++i)
                history.push_back({dates[i], expiries[i], prices[i]});
            return fitCurveCovariance(history);
        }

        template <class T>
        T partOfHistory(const py::object& part, const char* requirement) {
            T values;
            QL_REQUIRE(read(part, values), "the history's " << requirement);
            return values;
        }

        CovarianceFit
        fitToArrays(const Dates& dates, const Dates& expiries, const py::object& prices) {
            if (Matrix grid; read(prices, grid))
                return fitToGrid(dates, expiries, grid);
            return fitToColumns(dates, expiries,
                                partOfHistory<std::vector<Real>>(prices, "prices must be numbers"));
        }

        CovarianceFit fitToTable(const py::object& table) {
            const auto has = [&table](const char* column) {
                return py::hasattr(table, "__contains__") && table.contains(column);
            };
            if (has("date") && has("expiry") && has("price"))
                return fitToColumns(
                    partOfHistory<Dates>(table["date"], "column date must have dates"),
                    partOfHistory<Dates>(table["expiry"], "column expiry must have dates"),
                    partOfHistory<std::vector<Real>>(table["price"], "prices must be numbers"));
            if (!py::hasattr(table, "set_index"))
                throw py::type_error("the history must have the columns date, expiry and price, or "
                                     "be a pandas DataFrame with a column for each expiry");
            const py::object grid = has("date") ? table.attr("set_index")("date") : table;
            return fitToGrid(
                partOfHistory<Dates>(grid.attr("index"), "index must have dates"),
                partOfHistory<Dates>(grid.attr("columns"), "headers must be expiry dates"),
                partOfHistory<Matrix>(grid, "prices must be numbers"));
        }

        py::typing::Dict<py::str, py::array> volColumns(const CovarianceFit& fit) {
            std::vector<Real> times, realised, fitted;
            std::vector<Size> months;
            for (const CovarianceFit::Vol& vol : fit.vols) {
                times.push_back(vol.timeToExpiry);
                months.push_back(vol.monthsApart);
                realised.push_back(vol.realised);
                fitted.push_back(vol.fitted);
            }
            return py::dict("timeToExpiry"_a = times, "monthsApart"_a = py::array(py::cast(months)),
                            "realised"_a = realised, "fitted"_a = fitted);
        }

    }

    void bindCovarianceFit(py::module_& m) {
        withRepr(Class<CovarianceFit, CurveCovariance>(
                     m, "CovarianceFit", "An estimate with its report. str() gives a summary."),
                 {"samuelson", "neighbourCorrelation", "outrightError", "spreadError"})
            .def_readonly("scale", &CovarianceFit::scale, doc::scale)
            .def_readonly("outrightError", &CovarianceFit::outrightError,
                          "The root mean square of log(fitted / realised vol), for contracts.")
            .def_readonly("spreadError", &CovarianceFit::spreadError,
                          "The same as outrightError, for calendar spreads.")
            .def_readonly("days", &CovarianceFit::days, "How many days' moves were used.")
            .def_readonly("leftOut", &CovarianceFit::leftOut,
                          "The days whose moves were too wild to use.")
            .def(
                "__str__",
                [](const CovarianceFit& self) { return QuantLibExt::detail::join(self); },
                "The estimate and its errors.")
            .def_property_readonly("vols", &volColumns,
                                   "Realised and fitted vols, as the columns of a DataFrame.");
        m.def("fitCurveCovariance", &fitToArrays, "dates"_a, "expiries"_a, "prices"_a,
              "From three columns of one length, or from prices with a row a day and a column a "
              "contract, NaN where there is none.");
        m.def(
            "fitCurveCovariance", &fitToTable, "history"_a,
            "From a table of date, expiry and price, or with a row a day and a column an expiry.");
    }

}
