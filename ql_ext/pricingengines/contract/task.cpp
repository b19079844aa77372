#include <ql_ext/pricingengines/contract/task.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>

namespace QuantLibExt::detail {

    Risk startRisk(Real value, Real error, RiskLevel level) {
        Risk risk = level == RiskLevel::None ? Risk::unknown() : Risk();
        risk.npv = value;
        risk.errorEstimate = error;
        risk.dividendRho = risk.parallelDelta = risk.parallelGamma = std::nullopt;
        if (level == RiskLevel::Greeks)
            risk.unavailable.set().reset(Risk::ParallelDelta).reset(Risk::ParallelGamma);
        return risk;
    }

    void setParallelGreeks(Risk& risk,
                           const std::vector<std::string>& commodities,
                           Size lead,
                           const std::vector<Real>& deltas,
                           const std::vector<Real>& gammas) {
        risk.parallelDelta = deltas[lead];
        risk.parallelGamma = gammas[lead];
        risk.commodity = commodities.size() > 1 ? commodities[lead] : "";
        for (Size c = 0; commodities.size() > 1 && c < commodities.size(); ++c) {
            risk.entries.push_back({Risk::ParallelDelta, deltas[c], commodities[c]});
            risk.entries.push_back({Risk::ParallelGamma, gammas[c], commodities[c]});
        }
    }

    void addQuoteEntries(Risk& risk,
                         Risk::Entry first,
                         const DeterministicCurve& curve,
                         std::vector<Time> times,
                         const std::vector<Real>& byValue) {
        const std::vector<Real> byQuote = toQuotes(curve, std::move(times), byValue);
        std::vector<Date> dates = curve.quoteDates();
        dates.resize(byQuote.size());
        for (first.quote = 0; first.quote < byQuote.size(); ++first.quote) {
            first.value = byQuote[first.quote];
            first.date = dates[first.quote];
            risk.entries.push_back(first);
        }
    }

}
