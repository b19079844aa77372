#include <ql_ext/pricingengines/transform/anchors.hpp>
#include <ql_ext/math/neighbours.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <ql_ext/methods/transform/claims.hpp>
#include <map>

namespace QuantLibExt::detail {

    namespace {

        Date contractOf(const FuturesOptionQuote& quote) {
            return std::max(quote.optionExpiry, quote.contractExpiry);
        }

        // For each of a commodity's anchors that counts, its share in each price.
        std::map<Size, std::vector<Real>> sharesOf(const FixingTimes& times,
                                                   Size commodity,
                                                   const std::vector<FuturesOptionQuote>& quotes) {
            std::vector<Time> expiries;
            expiries.reserve(quotes.size());
            for (const FuturesOptionQuote& quote : quotes)
                expiries.push_back(times.clock(contractOf(quote)));
            std::map<Size, std::vector<Real>> shares;
            for (Size p = 0; p < times.prices.size() && !quotes.empty(); ++p) {
                if (times.prices[p].commodity != commodity)
                    continue;
                for (const auto& [anchor, share] : neighbours(expiries, times.prices[p].expiry))
                    if (expiries[anchor] > 0.0)
                        shares.try_emplace(anchor, times.prices.size(), 0.0).first->second[p] =
                            share;
            }
            return shares;
        }

    }

    void addAnchorEntries(Risk& risk, const FactorFuturesModel& model) {
        for (const FactorCommodity& own : model.commodities())
            for (Size q = 0; q < own.atTheMoney.size(); ++q)
                risk.entries.push_back(
                    {Risk::Volatility, 0.0, own.name, contractOf(own.atTheMoney[q]), q});
    }

    std::vector<Anchor>
    Anchor::allOf(const FactorTerms& terms, const FactorFuturesModel& model, const Date& today) {
        std::vector<Anchor> anchors;
        Size first = 0;
        for (Size c = 0; c < model.commodities().size() && !terms.places.empty(); ++c) {
            const FactorCommodity& own = model.commodities()[c];
            for (auto& [q, shares] : sharesOf(terms.times, c, own.atTheMoney)) {
                const FuturesOptionQuote& quote = own.atTheMoney[q];
                // Once its option has expired, a contract's vol is that up to its own expiry.
                const bool isLive = terms.times.clock(quote.optionExpiry) > 0.0;
                Contract contract;
                contract.today = today;
                contract.commodities = {own.name};
                contract.open = {
                    {isLive ? quote.optionExpiry : contractOf(quote), 1.0, contractOf(quote)}};
                FactorTerms option(contract, model);
                if (option.sum.mean <= 0.0)
                    continue;
                const Real strike = quote.strikeAt(option.sum.mean, option.times.horizon());
                anchors.push_back({first + q, std::move(option), strike, std::move(shares)});
            }
            first += own.atTheMoney.size();
        }
        return anchors;
    }

    void Anchor::compute() {
        FactorTransform transform(option_.sum);
        Inverter inverter(transform, {});
        const Real forward = option_.sum.mean, root = std::sqrt(option_.times.horizon());
        const PayoffValue put = expectation(transform, inverter, {Claim{strike_, -1.0}}, true);
        // The loadings scale the distance of the price from its mean.
        const Real byLogScale = put.value - (strike_ - forward) * put.byStrike;
        const Real deviation = impliedDeviation(put.value, forward, strike_, -1.0);
        logScalePerVol_ =
            byLogScale > 0.0 ? root * blackVega(forward, strike_, deviation) / byLogScale : 0.0;
    }

    Real Anchor::vega(const FactorTerms& terms, const ByFactorAndPrice& byLoading) const {
        Real byLogScale = 0.0;
        for (Size own = 0; own < option_.places.size(); ++own) {
            const auto factor =
                std::find(terms.places.begin(), terms.places.end(), option_.places[own]);
            const std::vector<Real>& byPrice = byLoading.at(Size(factor - terms.places.begin()));
            const Real perPrice = option_.loadings[own][0] / option_.sum.mean;
            const std::vector<Real>& loadings = terms.loadings[Size(factor - terms.places.begin())];
            // A loading that comes from this option alone is in proportion to its own.
            for (Size p = 0; p < shares_.size(); ++p)
                byLogScale +=
                    byPrice[p] * (shares_[p] == 1.0 ?
                                      loadings[p] :
                                      shares_[p] * terms.times.prices[p].forward * perPrice);
        }
        return byLogScale * logScalePerVol_;
    }

}
