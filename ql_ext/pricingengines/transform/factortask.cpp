#include <ql_ext/pricingengines/transform/factortask.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    FactorTask::FactorTask(Contract contract,
                           ext::shared_ptr<FactorFuturesModel> model,
                           const Inversion& inversion,
                           RiskLevel risk)
    : contract_(std::move(contract)), model_(std::move(model)), inversion_(inversion), risk_(risk),
      settlement_(model_->riskFreeCurve(), contract_), terms_(contract_, *model_) {
        if (risk != RiskLevel::None)
            settlement_.measureTimeBy(terms_.times.clock, model_->riskFreeCurve());
        for (Size k = 0;
             risk == RiskLevel::Buckets && !terms_.places.empty() && k < terms_.times.used.size();
             ++k)
            readAnchors(terms_.times.used[k]);
    }

    // Between two quoted contracts, a loading over the price is linear in the expiry.
    void FactorTask::readAnchors(Size commodity) {
        const FactorCommodity& own = model_->commodities()[commodity];
        const std::vector<FixingTimes::Price>& prices = terms_.times.prices;
        const Size count = own.atTheMoney.size();
        const auto contractOf = [&](Size i) {
            return std::max(own.atTheMoney[i].optionExpiry, own.atTheMoney[i].contractExpiry);
        };
        for (Size i = 0; i < count; ++i) {
            const Time expiry = terms_.times.clock(contractOf(i));
            std::vector<Real> shares(prices.size(), 0.0);
            for (Size p = 0; p < prices.size(); ++p) {
                const Time t = prices[p].expiry;
                if (prices[p].commodity == commodity)
                    shares[p] =
                        (t < expiry ? i == 0 : i + 1 == count) ?
                            1.0 :
                            std::max(0.0, 1.0 - (t - expiry) / (terms_.times.clock(contractOf(
                                                                    t < expiry ? i - 1 : i + 1)) -
                                                                expiry));
            }
            if (expiry <= 0.0 ||
                std::all_of(shares.begin(), shares.end(), [](Real x) { return x == 0.0; }))
                continue;
            // Once its option has expired, a contract's vol is that up to its own expiry.
            const FuturesOptionQuote& quote = own.atTheMoney[i];
            Contract option;
            option.today = contract_.today;
            option.commodities = {own.name};
            option.open = {
                {terms_.times.clock(quote.optionExpiry) > 0.0 ? quote.optionExpiry : contractOf(i),
                 1.0, contractOf(i)}};
            FactorTerms terms(option, *model_);
            if (terms.sum.mean <= 0.0)
                continue;
            const Real strike = quote.strikeAt(terms.sum.mean, terms.times.horizon());
            anchors_.push_back({commodity, i, std::move(terms), strike, std::move(shares)});
        }
    }

    void FactorTask::run() {
        const auto withRisk =
            risk_ == RiskLevel::Buckets ? PriceTransform::Buckets : PriceTransform::Greeks;
        FactorTransform transform(terms_.sum,
                                  risk_ == RiskLevel::None ? PriceTransform::Values : withRisk);
        Inverter inverter(transform, inversion_);
        const PayoffValue payoff =
            expectation(transform, inverter, contract_.claims, risk_ != RiskLevel::None);
        value_ = payoff.value + contract_.certain;
        error_ = payoff.error;
        unit_ = transform.unit();
        nodes_ = payoff.nodes.size();
        if (risk_ != RiskLevel::None)
            findGreeks(payoff);
        if (risk_ == RiskLevel::Buckets) {
            buckets_.clear();
            for (Size k = 0; k < terms_.places.size(); ++k)
                buckets_.push_back(transformBuckets(transform.factor(k), payoff));
            if (!contract_.floating) {
                const Inverse below = Inverter(transform, 1e-6)({0.0, -1.0, 0.0, 1.0}, 1.0);
                negativeChance_ =
                    below.error <= 1e-6 ? std::clamp(below.value, 0.0, 1.0) : notANumber;
            }
            for (Anchor& anchor : anchors_) {
                FactorTransform own(anchor.option.sum);
                Inverter ownInverter(own, {});
                const Real forward = anchor.option.sum.mean,
                           root = std::sqrt(anchor.option.times.horizon());
                const PayoffValue put =
                    expectation(own, ownInverter, {Claim{anchor.strike, -1.0}}, true);
                // The loadings scale the distance of the price from its mean.
                const Real byLogScale = put.value - (anchor.strike - forward) * put.byStrike;
                const Real deviation = impliedDeviation(put.value, forward, anchor.strike, -1.0);
                anchor.logScalePerVol =
                    byLogScale > 0.0 ?
                        root * blackVega(forward, anchor.strike, deviation) / byLogScale :
                        0.0;
            }
        }
        done_ = true;
    }

    // The forwards only move the mean.
    void FactorTask::findGreeks(const PayoffValue& payoff) {
        byMean_ = payoff.byMean();
        greeks_ = {};
        greeks_.lead = terms_.times.used.front();
        std::vector<Real> weights(model_->commodities().size(), 0.0);
        for (const FixingTimes::Price& price : terms_.times.prices)
            weights[price.commodity] += price.weight;
        const Real byMeanTwice = payoff.byMeanTwice();
        for (const Real weight : weights) {
            greeks_.parallelDeltas.push_back(weight * byMean_);
            greeks_.parallelGammas.push_back(weight * weight * byMeanTwice);
        }
        greeks_.delta = greeks_.parallelDeltas[greeks_.lead];
        greeks_.gamma = greeks_.parallelGammas[greeks_.lead];
        greeks_.strike = payoff.byStrike;
        for (Size k = 0; k < payoff.terms.size(); ++k) {
            greeks_.vega +=
                (payoff.terms[k] * payoff.nodes[k].extras[kernel::VolatilityShift]).real();
            greeks_.theta -=
                (payoff.terms[k] * payoff.nodes[k].extras[kernel::InitialExponent]).real();
        }
    }

    void FactorTask::report(OneAssetOption::results& results) const {
        QL_REQUIRE(done_, "the task has not run");
        settlement_.reportValue(results, value_, error_);
        const FixingTimes& times = terms_.times;
        auto& more = results.additionalResults;
        more["forwardAverage"] = contract_.forwardAverage(
            terms_.sum.mean,
            times.fixings.empty() ? 0.0 : times.prices[times.fixings.back().price].forward);
        more["effectiveStrike"] = contract_.strike - contract_.known;
        more["nodes"] = nodes_;
        if (risk_ == RiskLevel::None)
            return;
        settlement_.reportGreeks(results, greeks_);
        if (risk_ != RiskLevel::Buckets)
            return;
        if (std::isfinite(negativeChance_))
            more["negativeProbability"] = negativeChance_;
        const std::vector<std::vector<Real>> byLoading = byLoadings();
        reportDeltas(results, byLoading);
        reportVegas(results, byLoading);
        reportFactors(results, byLoading);
    }

}
