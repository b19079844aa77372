#include <ql_ext/pricingengines/contract/task.hpp>
#include <ql/math/matrix.hpp>
#include <algorithm>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        using AdditionalResults = decltype(Instrument::results::additionalResults);
        using NamedLists = std::map<std::string, std::vector<Real>>;
        constexpr std::string_view pairsName = "commodityCorrelationSensitivities";

        // Of the model, if it has several.
        std::vector<std::string> commoditiesOf(const Risk& risk) {
            std::vector<std::string> names;
            for (const Risk::Entry& entry : risk.entries)
                if (entry.kind == Risk::ParallelDelta)
                    names.push_back(entry.commodity);
            return names;
        }

        void nameCorrelations(const Risk& risk,
                              const std::vector<std::string>& names,
                              NamedLists& lists) {
            const std::vector<Real> parts = risk.values(Risk::Correlation);
            lists["correlationSensitivity"] = {std::accumulate(parts.begin(), parts.end(), 0.0)};
            if (names.empty())
                return;
            const auto placeOf = [&names](const std::string& name) {
                return Size(std::find(names.begin(), names.end(), name) - names.begin());
            };
            Matrix byPair(names.size(), names.size(), 0.0);
            for (const Risk::Entry& entry : risk.entries) {
                if (entry.kind != Risk::CommodityCorrelation)
                    continue;
                const Size c = placeOf(entry.commodity), d = placeOf(entry.otherCommodity);
                byPair[c][d] = byPair[d][c] = entry.value;
            }
            lists[std::string(pairsName)].assign(byPair.begin(), byPair.end());
        }

        void nameParameters(const Risk& risk, NamedLists& lists) {
            struct Names {
                Risk::Kind kind;
                const char *ofFactors, *ofProcess;
            };
            const bool hasFactors = !risk.values(Risk::FactorVolatility).empty();
            for (const Names& names :
                 {Names{Risk::FactorVolatility, "factorVegas", ""},
                  {Risk::Speed, "speedSensitivities", "speedSensitivity"},
                  {Risk::Skew, "skewSensitivities", ""},
                  {Risk::JumpIntensity, "intensitySensitivities", "intensitySensitivity"},
                  {Risk::JumpScale, "jumpScaleSensitivities", "jumpScaleSensitivity"},
                  {Risk::LoadingScale, "loadingScaleSensitivities", ""}})
                if (std::vector<Real> values = risk.values(names.kind); !values.empty())
                    lists[hasFactors ? names.ofFactors : names.ofProcess] = std::move(values);
        }

        void writeContracts(const Risk& risk, bool withNames, AdditionalResults& more) {
            std::vector<Date> contracts;
            std::vector<std::string> names;
            for (const Risk::Entry& entry : risk.entries) {
                if (entry.kind == Risk::ContractPrice) {
                    contracts.push_back(entry.date);
                    names.push_back(entry.commodity);
                }
            }
            std::vector<Real> vegas = risk.values(Risk::ContractVolatility);
            vegas.resize(contracts.size());
            more["contracts"] = std::move(contracts);
            more["contractDeltas"] = risk.values(Risk::ContractPrice);
            more["contractVegas"] = std::move(vegas);
            if (withNames)
                more["contractCommodities"] = std::move(names);
        }

        void writeEntries(const Risk& risk, AdditionalResults& more) {
            const Size commodities = commoditiesOf(risk).size();
            if (commodities > 0) {
                more["parallelDeltas"] = risk.values(Risk::ParallelDelta);
                more["parallelGammas"] = risk.values(Risk::ParallelGamma);
            }
            for (auto& [name, list] : bucketsOf(risk)) {
                if (name == pairsName)
                    more[name] = Matrix(commodities, commodities, list.begin(), list.end());
                else if (name.find('/') == std::string::npos &&
                         name.find("Sensitivity") != std::string::npos)
                    more[name] = list.front();
                else
                    more[name] = std::move(list);
            }
            if (risk.has(Risk::ContractPrice))
                writeContracts(risk, commodities > 0, more);
        }

    }

    NamedLists bucketsOf(const Risk& risk) {
        NamedLists lists;
        if (!risk.has(Risk::Price))
            return lists;
        const std::vector<std::string> names = commoditiesOf(risk);
        for (const auto& [kind, name] :
             {std::pair(Risk::Price, "quoteDeltas"), std::pair(Risk::Volatility, "quoteVegas"),
              std::pair(Risk::PriceAtFixedVol, "quoteDeltasAtFixedVol")}) {
            if (!risk.has(kind))
                continue;
            lists[name] = risk.values(kind);
            for (const std::string& commodity : names)
                lists[name + ("/" + commodity)] = risk.values(kind, commodity);
        }
        if (risk.has(Risk::ContractPrice))
            nameCorrelations(risk, names, lists);
        if (risk.has(Risk::Speed))
            nameParameters(risk, lists);
        return lists;
    }

    void writeResults(const Findings& findings, OneAssetOption::results& results) {
        const Risk& risk = findings.risk;
        // QuantLib's getters say "not provided" for a null result.
        const Real null = Null<Real>();
        results.reset();
        results.valuationDate = findings.today;
        results.value = risk.npv.value_or(null);
        results.errorEstimate = risk.errorEstimate.value_or(null);
        results.delta = risk.delta.value_or(null);
        results.gamma = risk.gamma.value_or(null);
        results.vega = risk.vega.value_or(null);
        results.theta = risk.theta.value_or(null);
        results.thetaPerDay = risk.thetaPerDay.value_or(null);
        results.rho = risk.rho.value_or(null);
        results.dividendRho = risk.dividendRho.value_or(null);
        results.strikeSensitivity = risk.strikeSensitivity.value_or(null);

        const auto write = [&results](const char* name, const auto& value) {
            if (value)
                results.additionalResults[name] = *value;
        };
        results.additionalResults["discount"] = findings.discount;
        write("forwardAverage", findings.forwardAverage);
        write("effectiveStrike", findings.effectiveStrike);
        write("negativeProbability", findings.negativeProbability);
        write("negativeDrift", findings.negativeDrift);
        write("nodes", findings.nodes);
        write("samples", findings.samples);
        write("parallelDelta", risk.parallelDelta);
        write("parallelGamma", risk.parallelGamma);
        if (risk.has(Risk::Price) || !risk.entries.empty())
            writeEntries(risk, results.additionalResults);
    }

}
