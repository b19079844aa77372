#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/instruments/risk.hpp>

namespace bindings {

    namespace {

        using Entry = Risk::Entry;

        template <class T>
        std::vector<T> columnOf(const Risk& risk, T Entry::*member) {
            std::vector<T> column;
            column.reserve(risk.entries.size());
            for (const Entry& entry : risk.entries)
                column.push_back(entry.*member);
            return column;
        }

        Dict columnsOf(const Risk& risk) {
            py::list kinds;
            for (const Entry& entry : risk.entries)
                kinds.append(py::cast(entry.kind).attr("name"));
            Dict columns;
            columns["kind"] = kinds;
            columns["commodity"] = columnOf(risk, &Entry::commodity);
            columns["date"] = columnOf(risk, &Entry::date);
            columns["quote"] = columnOf(risk, &Entry::quote);
            columns["factor"] = columnOf(risk, &Entry::factor);
            columns["otherCommodity"] = columnOf(risk, &Entry::otherCommodity);
            columns["value"] = columnOf(risk, &Entry::value);
            return columns;
        }

        void bindKinds(const py::handle& scope) {
            py::enum_<Risk::Kind>(scope, "Kind", "What an entry is the derivative to.")
                .value("Price", Risk::Price,
                       "A quote of the commodity's forward curve, or its spot.")
                .value("Volatility", Risk::Volatility,
                       "A quote of its FuturesVolatilitySurface or vol curve; in the factor model, "
                       "one at the money. Any other surface has only ContractVolatility.")
                .value("ParallelDelta", Risk::ParallelDelta,
                       "An equal move of all its futures; only in a model of several commodities.")
                .value("ParallelGamma", Risk::ParallelGamma, "The second derivative to that move.")
                .value("ContractPrice", Risk::ContractPrice,
                       "The price of one contract, whatever quotes it comes from.")
                .value("ContractVolatility", Risk::ContractVolatility,
                       "The Black vol of one contract.")
                .value("PriceAtFixedVol", Risk::PriceAtFixedVol,
                       "A quote of the forward curve, with a factor model's loadings following the "
                       "price.")
                .value("Correlation", Risk::Correlation,
                       "The parameter of the correlation between contracts.")
                .value("CommodityCorrelation", Risk::CommodityCorrelation,
                       "The correlation of the commodity with otherCommodity.")
                .value("SamuelsonLevel", Risk::SamuelsonLevel, "The level of its Samuelson shape.")
                .value("SamuelsonDecay", Risk::SamuelsonDecay, "The decay of its Samuelson shape.")
                .value("Speed", Risk::Speed,
                       "The speed of mean reversion, of the process or of a factor.")
                .value("JumpIntensity", Risk::JumpIntensity, "All its jump intensities at once.")
                .value("JumpScale", Risk::JumpScale, "The log of all its jump sizes.")
                .value("JumpUpScale", Risk::JumpUpScale, "The log of its upward jumps' size.")
                .value("JumpUpProbability", Risk::JumpUpProbability,
                       "The probability that a jump is upward.")
                .value("FactorVolatility", Risk::FactorVolatility,
                       "All of a factor's vols at once.")
                .value("Skew", Risk::Skew, "A factor's skew.")
                .value("Loading", Risk::Loading, "A quote of the commodity's loading on a factor.")
                .value("LoadingScale", Risk::LoadingScale,
                       "The log of all the loadings on a factor.")
                .export_values();
        }

        void bindEntry(const py::handle& scope) {
            withRepr(Class<Entry>(scope, "Entry", "One derivative, with the name of its input."),
                     {"kind", "commodity", "date", "value"})
                .def_readonly("kind", &Entry::kind, "What it is the derivative to.")
                .def_readonly("value", &Entry::value, "The derivative, for the whole quantity.")
                .def_readonly("commodity", &Entry::commodity,
                              "Its name in the model, where the input has a commodity.")
                .def_readonly(
                    "quote", &Entry::quote,
                    "The place of a quote among those of its curve or surface, in the order given.")
                .def_readonly("factor", &Entry::factor, "The place of a factor in its model.")
                .def_readonly("otherCommodity", &Entry::otherCommodity,
                              "The second commodity of a correlation.")
                .def_property_readonly(
                    "date", [](const Entry& self) { return orNone(self.date); },
                    "The contract's last trading day, or the pillar's date, if there is one.");
        }

    }

    void bindRisk(py::module_& m) {
        Class<Risk> risk(
            m, "Risk",
            "A value and its derivatives, each to one input with the others held fixed. It adds "
            "and scales. A Greek that is unavailable, or that one part of a sum lacks, is None.");
        bindKinds(risk);
        bindEntry(risk);
        const char* const scaling = "The risk of so many times the position.";
        const auto scaled = [](const Risk& self, Real multiple) { return multiple * self; };
        withRepr(risk, {"npv", "delta", "vega"})
            .def(py::init<>(), "The risk of no position.")
            .def_readonly("npv", &Risk::npv, doc::npv)
            .def_readonly("errorEstimate", &Risk::errorEstimate, doc::errorEstimate)
            .def_readonly("delta", &Risk::delta, doc::delta)
            .def_readonly("gamma", &Risk::gamma, doc::gamma)
            .def_readonly("vega", &Risk::vega, doc::vega)
            .def_readonly("theta", &Risk::theta, doc::theta)
            .def_readonly("thetaPerDay", &Risk::thetaPerDay, doc::thetaPerDay)
            .def_readonly("rho", &Risk::rho, doc::rho)
            .def_readonly("dividendRho", &Risk::dividendRho,
                          "The derivative to the continuous yields of all oneSpot() commodities.")
            .def_readonly("strikeSensitivity", &Risk::strikeSensitivity, doc::strikeSensitivity)
            .def_readonly(
                "parallelDelta", &Risk::parallelDelta,
                "The derivative to an equal move of all futures: the units to sell as a hedge.")
            .def_readonly("parallelGamma", &Risk::parallelGamma,
                          "The second derivative to an equal move of all futures.")
            .def_readonly(
                "commodity", &Risk::commodity,
                "In a model of several commodities, the one that the deltas and gammas are to.")
            .def_readonly("entries", &Risk::entries,
                          "Of the kinds that are available. An input without an entry does not "
                          "move the value.")
            .def("has", &Risk::has, "kind"_a, "Whether this kind of entry is available.")
            .def(
                "values",
                [](const Risk& self, Risk::Kind kind, const std::optional<std::string>& commodity) {
                    return commodity ? self.values(kind, *commodity) : self.values(kind);
                },
                "kind"_a, "commodity"_a = py::none(),
                "The values of a kind's entries, in their order. Raises Error if it is "
                "unavailable.")
            .def(
                "__add__", [](const Risk& self, const Risk& other) { return self + other; },
                py::is_operator(), "The risk of both positions.")
            .def("__mul__", scaled, py::is_operator(), scaling)
            .def("__rmul__", scaled, py::is_operator(), scaling)
            .def_property_readonly(
                "columns", &columnsOf,
                "The entries, for pandas.DataFrame: a row for each, with its kind by name.");
    }

}
