// The parts of a LognormalTask's report that go beyond the Greeks.

#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>
#include <ql_ext/math/vectorexp.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>

namespace QuantLibExt::detail {

    void LognormalTask::reportDeltas(OneAssetOption::results& results) const {
        const std::vector<LognormalCommodity>& commodities = model_->commodities();
        std::vector<Vector> byQuote;
        for (Size c = 0; c < commodities.size(); ++c) {
            std::vector<PriceReader::Delivery> deliveries;
            Vector deltas;
            for (Size p = 0; p < terms_.prices.size(); ++p) {
                if (terms_.prices[p].commodity != c)
                    continue;
                deliveries.push_back(terms_.prices[p].delivery);
                deltas.push_back(result_.byForward[p]);
            }
            byQuote.push_back(
                PriceReader(commodities[c], contract_.today).toQuotes(deliveries, deltas));
        }
        settlement_.reportLists(results, "quoteDeltas", model_->names(), byQuote);

        std::vector<Date> contracts;
        std::vector<std::string> names;
        for (const LognormalTerms::Price& price : terms_.prices) {
            contracts.push_back(price.expiry);
            if (commodities.size() > 1)
                names.push_back(commodities[price.commodity].name);
        }
        results.additionalResults["contracts"] = contracts;
        results.additionalResults["contractDeltas"] =
            settlement_.scaled({result_.byForward.begin(), result_.byForward.end()});
        if (commodities.size() > 1)
            results.additionalResults["contractCommodities"] = names;
    }

    void LognormalTask::reportVegas(OneAssetOption::results& results) const {
        Vector byContract(terms_.prices.size(), 0.0);
        for (Size l = 0; l < terms_.levels.size(); ++l)
            byContract[terms_.levels[l].price] += result_.byVol[l];
        results.additionalResults["contractVegas"] = settlement_.scaled(std::move(byContract));

        std::vector<Vector> byQuote(model_->commodities().size());
        bool any = false;
        for (Size c = 0; c < byQuote.size(); ++c) {
            const LognormalCommodity& commodity = model_->commodities()[c];
            const auto* surface = commodity.volatility.empty() || commodity.spot ?
                                      nullptr :
                                      dynamic_cast<const FuturesVolatilitySurface*>(
                                          commodity.volatility.currentLink().get());
            if (surface == nullptr)
                continue;
            any = true;
            byQuote[c] = surface->quoteSensitivities({}, 0.0, {});
            for (const auto& [byVol, strikes] : result_.byVolAtStrikes) {
                for (const Size group : {2 * c, 2 * c + 1}) {
                    std::vector<Date> dates;
                    Vector weights;
                    for (Size l = 0; l < byVol.size(); ++l) {
                        if (rule_.groupOf(terms_.levels[l]) != group)
                            continue;
                        dates.push_back(terms_.levels[l].date);
                        weights.push_back(byVol[l]);
                    }
                    if (!dates.empty())
                        addMultiple(byQuote[c], 1.0,
                                    surface->quoteSensitivities(dates, strikes[group], weights));
                }
            }
        }
        if (any)
            settlement_.reportLists(results, "quoteVegas", model_->names(), byQuote);
    }

    void LognormalTask::reportCorrelations(OneAssetOption::results& results) const {
        const Matrix& correlation = model_->correlation();
        Matrix byPair(correlation.rows(), correlation.rows(), 0.0);
        Real byParameter = 0.0;
        for (Size p = 0; p < result_.byCorrelation.rows(); ++p) {
            for (Size q = 0; q < result_.byCorrelation.rows(); ++q) {
                const Size c = terms_.table.drivers[p].commodity,
                           d = terms_.table.drivers[q].commodity;
                const Real by = settlement_.scale() * result_.byCorrelation[p][q];
                byParameter += by * correlation[c][d] * terms_.expiryDerivatives[p][q];
                if (c != d)
                    byPair[d][c] = byPair[c][d] += by * terms_.expiryCorrelations[p][q];
            }
        }
        results.additionalResults["correlationSensitivity"] = byParameter;
        if (correlation.rows() > 1)
            results.additionalResults["commodityCorrelationSensitivities"] = byPair;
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
