// The parts of a LognormalTask's report that go beyond the Greeks.

#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>
#include <ql_ext/math/vectorexp.hpp>

namespace QuantLibExt::detail {

    void addSurfaceEntries(Risk& risk,
                           const LognormalBasketModel& model,
                           const std::vector<Vector>& byQuote) {
        const Size before = risk.entries.size();
        for (Size c = 0; c < model.names().size(); ++c) {
            const std::vector<Date> contracts = QuotedVols::quotedContracts(model.commodities()[c]);
            for (Size q = 0; q < contracts.size(); ++q)
                risk.entries.push_back({Risk::Volatility, byQuote.empty() ? 0.0 : byQuote[c][q],
                                        model.names()[c], contracts[q], q});
        }
        risk.unavailable[Risk::Volatility] = risk.entries.size() == before && !byQuote.empty();
    }

    void LognormalTask::addVegas(Risk& risk) const {
        std::vector<Vector> byQuote;
        for (const LognormalCommodity& commodity : model_->commodities())
            byQuote.emplace_back(QuotedVols::quotedContracts(commodity).size(), 0.0);
        ShortVector byContract(terms_.prices.size(), 0.0);
        for (const auto& [byVol, strikes] : result_.byVolAtStrikes) {
            for (const QuotedVols::Part& part : quoted_.parts) {
                const LognormalTerms::Level& level = quoted_.levelOf(part);
                quoted_.addToQuotes(part, strikes[rule_.groupOf(level)], byVol[part.vol],
                                    byQuote[part.commodity]);
                byContract[level.price] += part.share * byVol[part.vol];
            }
        }
        addSurfaceEntries(risk, *model_, byQuote);
        terms_.addContractEntries(risk, Risk::ContractVolatility, byContract);
    }

    void LognormalTask::addCorrelations(Risk& risk) const {
        const Matrix& correlation = model_->correlation();
        Matrix byEntry(correlation.rows(), correlation.rows(), 0.0);
        Real byParameter = 0.0;
        for (Size p = 0; p < result_.byCorrelation.rows(); ++p) {
            for (Size q = 0; q < result_.byCorrelation.rows(); ++q) {
                const Size c = terms_.table.drivers[p].commodity,
                           d = terms_.table.drivers[q].commodity;
                const Real by = result_.byCorrelation[p][q];
                byParameter += by * correlation[c][d] * terms_.expiryDerivatives[p][q];
                byEntry[c][d] += by * terms_.expiryCorrelations[p][q];
            }
        }
        risk.entries.push_back({Risk::Correlation, byParameter});
        for (Size c = 0; c < correlation.rows(); ++c)
            for (Size d = c + 1; d < correlation.rows(); ++d)
                risk.entries.push_back({Risk::CommodityCorrelation,
                                        byEntry[c][d] + byEntry[d][c],
                                        terms_.names[c],
                                        {},
                                        0,
                                        0,
                                        terms_.names[d]});
    }

    // A flat shape is priced without the terms that a decay would move.
    void LognormalTask::addShapes(Risk& risk) const {
        for (const Size c : terms_.used)
            if (!terms_.underlyings[c].spot && model_->commodities()[c].samuelson.decay() == 0.0)
                risk.unavailable.set(Risk::SamuelsonDecay);
        for (Size c = 0; c < terms_.names.size(); ++c) {
            if (model_->commodities()[c].samuelson.decay() == 0.0)
                continue;
            risk.entries.push_back(
                {Risk::SamuelsonLevel, result_.byShape[c].first, terms_.names[c]});
            if (risk.has(Risk::SamuelsonDecay))
                risk.entries.push_back(
                    {Risk::SamuelsonDecay, result_.byShape[c].second, terms_.names[c]});
        }
    }

    void LognormalTask::reportMoments(OneAssetOption::results& results) const {
        auto& more = results.additionalResults;
        more["accrued"] = contract_.known;
        more["strike"] = contract_.strike;
        more["effective_strike"] = contract_.strike - contract_.known;
        if (terms_.terms.empty())
            return;
        const Size n = terms_.terms.size();
        const ShortVector variances =
            smiles_[0] ? smiles_[0]->at(terms_.forwards, contract_.strike).levels : ShortVector();
        Vector times(n), vols(n, 0.0), forwards(n);
        ShortVector excess = variances;
        exponentiateLessOne(excess.data(), excess.size());
        Real mean = 0.0, variance = 0.0;
        for (Size i = n, level = variances.size(); i-- > 0;) {
            const LognormalTerms::Term& term = terms_.terms[i];
            times[i] = term.time;
            forwards[i] = terms_.forwards[term.price];
            const Real amount = term.weight * forwards[i];
            while (level > 0 && terms_.levels[level - 1].time > term.time)
                --level;
            if (level > 0) {
                vols[i] = std::sqrt(variances[level - 1] / term.time);
                variance += amount * (amount + 2.0 * mean) * excess[level - 1];
            }
            mean += amount;
        }
        more["forward"] = mean;
        more["exp_A_2"] = mean * mean + variance;
        more["tte"] = times.back();
        more["sigma"] =
            variance > 0.0 ? std::sqrt(std::log1p(variance / (mean * mean)) / times.back()) : 0.0;
        more["times"] = std::move(times);
        more["spotVols"] = std::move(vols);
        more["forwards"] = std::move(forwards);
    }

}
