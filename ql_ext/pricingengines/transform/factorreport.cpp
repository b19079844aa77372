// The parts of a FactorTask's report that go beyond the Greeks.

#include <ql_ext/pricingengines/transform/factortask.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <algorithm>
#include <numeric>

namespace QuantLibExt::detail {

    using Lists = std::vector<std::vector<Real>>;

    // For each of the sum's factors, the derivative to its loading at each price.
    Lists FactorTask::byLoadings() const {
        const FixingTimes& times = terms_.times;
        Lists result(buckets_.size(), std::vector<Real>(times.prices.size(), 0.0));
        for (Size k = 0; k < buckets_.size(); ++k) {
            const WeightedSum unit = times.onFactor(terms_.sum.factors[k].dynamics.speed,
                                                    std::vector<Real>(times.prices.size(), 1.0));
            for (Size j = 0; j < times.fixings.size(); ++j)
                result[k][times.fixings[j].price] += buckets_[k].weights[j] * unit.terms[j].weight;
        }
        return result;
    }

    // A contract keeps its Black vols, by moneyness, if its loadings move in proportion with its
    // price.
    void FactorTask::reportDeltas(OneAssetOption::results& results, const Lists& byLoading) const {
        const std::vector<FixingTimes::Price>& prices = terms_.times.prices;
        Lists modelFixed, volFixed;
        bool positive = true;
        for (Size c = 0; c < model_->commodities().size(); ++c) {
            const ForwardPriceCurve& curve =
                linked(model_->commodities()[c].forwardCurve, forwardName);
            std::vector<Time> times;
            std::vector<Real> direct, total;
            for (Size p = 0; p < prices.size(); ++p) {
                if (prices[p].commodity != c)
                    continue;
                positive = positive && prices[p].forward > 0.0;
                times.push_back(curve.timeFromReference(prices[p].date));
                total.push_back(direct.emplace_back(byMean_ * prices[p].weight));
                for (Size k = 0; k < byLoading.size(); ++k)
                    total.back() += byLoading[k][p] * terms_.loadings[k][p] / prices[p].forward;
            }
            modelFixed.push_back(toQuotes(curve, times, direct));
            volFixed.push_back(toQuotes(curve, times, total));
        }
        settlement_.reportLists(results, "quoteDeltas", model_->names(), modelFixed);
        if (positive)
            settlement_.reportLists(results, "quoteDeltasAtFixedVol", model_->names(), volFixed);
    }

    void FactorTask::reportVegas(OneAssetOption::results& results, const Lists& byLoading) const {
        Lists vegas;
        for (const FactorCommodity& commodity : model_->commodities())
            vegas.emplace_back(commodity.atTheMoney.size(), 0.0);
        for (const Anchor& anchor : anchors_) {
            for (Size k = 0; k < byLoading.size(); ++k) {
                const auto found = std::find(anchor.option.places.begin(),
                                             anchor.option.places.end(), terms_.places[k]);
                if (found == anchor.option.places.end())
                    continue;
                const Real perPrice =
                    anchor.option.loadings[Size(found - anchor.option.places.begin())][0] /
                    anchor.option.sum.mean;
                for (Size p = 0; p < anchor.shares.size(); ++p)
                    vegas[anchor.commodity][anchor.place] += byLoading[k][p] * anchor.shares[p] *
                                                             terms_.times.prices[p].forward *
                                                             perPrice * anchor.logScalePerVol;
            }
        }
        if (std::any_of(vegas.begin(), vegas.end(), [](const auto& own) { return !own.empty(); }))
            settlement_.reportLists(results, "quoteVegas", model_->names(), vegas);
    }

    void FactorTask::reportFactors(OneAssetOption::results& results, const Lists& byLoading) const {
        const FixingTimes& times = terms_.times;
        const std::vector<Real> zeros(model_->factors().size(), 0.0);
        std::vector<Real> vol = zeros, speed = zeros, skew = zeros, intensity = zeros,
                          jumpScale = zeros, loadingScale = zeros;
        for (Size k = 0; k < buckets_.size(); ++k) {
            const TransformBuckets& by = buckets_[k];
            const Size place = terms_.places[k];
            vol[place] =
                std::accumulate(by.volatility.weights.begin(), by.volatility.weights.end(), 0.0);
            skew[place] = by.skew;
            intensity[place] = by.intensity;
            jumpScale[place] = by.jumpScale;
            speed[place] = by.speed;
            for (Size j = 0; j < times.fixings.size(); ++j)
                speed[place] -= by.weights[j] * terms_.sum.factors[k].sum.terms[j].weight *
                                std::max(0.0, times.prices[times.fixings[j].price].expiry -
                                                  times.fixings[j].time);
            loadingScale[place] = std::inner_product(byLoading[k].begin(), byLoading[k].end(),
                                                     terms_.loadings[k].begin(), 0.0);
        }
        auto& more = results.additionalResults;
        more["factorVegas"] = settlement_.scaled(vol);
        more["speedSensitivities"] = settlement_.scaled(speed);
        more["skewSensitivities"] = settlement_.scaled(skew);
        more["intensitySensitivities"] = settlement_.scaled(intensity);
        more["jumpScaleSensitivities"] = settlement_.scaled(jumpScale);
        more["loadingScaleSensitivities"] = settlement_.scaled(loadingScale);
    }

}
