#include <ql_ext/pricingengines/contract/openprices.hpp>
#include <ql_ext/pricingengines/contract/task.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    OpenPrices::OpenPrices(const Contract& contract, std::vector<Underlying> all)
    : underlyings(std::move(all)), readers(underlyings.size()), today_(contract.today),
      byExpiry_(underlyings.size()) {
        for (const Underlying& underlying : underlyings)
            names.push_back(underlying.name);
        used = contract.placesIn(names);
        prices.reserve(contract.open.size());
        for (const Size c : used) {
            readers[c].emplace(underlyings[c], contract.today);
            byExpiry_[c].reserve(contract.open.size());
        }
    }

    // Prices mostly come in the order of their expiries.
    Size OpenPrices::placeOf(Size commodity, const Date& expiry) {
        ShortList<Size>& own = byExpiry_[commodity];
        auto place = own.end();
        while (place != own.begin() && prices[*(place - 1)].expiry >= expiry)
            if (prices[*--place].expiry == expiry)
                return *place;
        prices.push_back({commodity, expiry, readers[commodity]->delivery(expiry),
                          underlyings[commodity].dynamics.shift()});
        return *own.insert(place, prices.size() - 1);
    }

    void OpenPrices::checkReach() const {
        for (const Size c : used)
            if (!byExpiry_[c].empty())
                readers[c]->checkReach(prices[byExpiry_[c].back()].delivery);
    }

    void OpenPrices::readForwards() {
        forwards.reserve(prices.size());
        while (forwards.size() < prices.size()) {
            const Price& price = prices[forwards.size()];
            forwards.push_back(readers[price.commodity]->price(price.delivery));
            QL_REQUIRE(std::isfinite(forwards.back()),
                       "the forward price for " << price.expiry << " (" << forwards.back()
                                                << ") must be a finite number");
        }
    }

    void OpenPrices::chooseDirections(const Contract& contract, bool additive) {
        const Underlying& lead = underlyings[used.front()];
        const Real spot = additive || prices.empty() ?
                              1.0 :
                              readers[used.front()]->spot() + lead.dynamics.shift();
        hasDelta_ = spot > 0.0;
        ShortVector& bySpot = directions.emplace_back(prices.size(), 0.0);
        for (Size p = 0; hasDelta_ && p < prices.size(); ++p)
            if (prices[p].commodity == used.front())
                bySpot[p] = additive ? 1.0 : (forwards[p] + prices[p].shift) / spot;

        const ForwardPriceCurve* curve =
            lead.spot ? nullptr : lead.forwardCurve.currentLink().get();
        if (underlyings.size() == 1 && !contract.hasFutures(curve))
            return;
        for (const Size c : used) {
            ShortVector& parallel = directions.emplace_back(prices.size());
            for (Size p = 0; p < prices.size(); ++p)
                parallel[p] = prices[p].commodity == c ? 1.0 : 0.0;
        }
    }

    Real OpenPrices::setGreeks(Risk& risk,
                               const ShortVector& byForward,
                               const ShortVector& gammas) const {
        risk.delta = hasDelta_ ? dot(byForward, directions[0]) : notANumber;
        risk.gamma = hasDelta_ ? gammas[0] : notANumber;
        if (directions.size() > 1) {
            std::vector<Real> parallelDeltas(names.size(), 0.0), parallelGammas = parallelDeltas;
            for (Size k = 0; k < used.size(); ++k) {
                parallelDeltas[used[k]] = dot(byForward, directions[k + 1]);
                parallelGammas[used[k]] = gammas[k + 1];
            }
            setParallelGreeks(risk, names, used.front(), parallelDeltas, parallelGammas);
        }

        // A spot that the user gave stays, so time and the rates move its forwards.
        Real overnight = 0.0;
        for (Size c = 0; c < underlyings.size(); ++c) {
            if (!underlyings[c].spot)
                continue;
            risk.dividendRho = risk.dividendRho.value_or(0.0);
            const Real carry = readers[c] ? readers[c]->dailyCarry() : 0.0;
            for (Size p = 0; p < prices.size(); ++p) {
                if (prices[p].commodity != c || prices[p].delivery.time <= 0.0)
                    continue;
                const Real byLog = byForward[p] * forwards[p];
                overnight -= byLog * carry;
                *risk.rho += byLog * prices[p].delivery.time;
                *risk.dividendRho -= byLog * prices[p].delivery.yieldTime;
            }
        }
        return overnight;
    }

    void
    OpenPrices::addQuoteEntries(Risk& risk, Risk::Kind kind, const ShortVector& byForward) const {
        for (Size c = 0; c < underlyings.size(); ++c) {
            std::vector<PriceReader::Delivery> deliveries;
            std::vector<Real> deltas;
            for (Size p = 0; p < prices.size(); ++p) {
                if (prices[p].commodity == c) {
                    deliveries.push_back(prices[p].delivery);
                    deltas.push_back(byForward[p]);
                }
            }
            const PriceReader reader =
                readers[c] ? *readers[c] : PriceReader(underlyings[c], today_);
            reader.addEntries(risk, {kind, 0.0, names[c]}, deliveries, deltas);
        }
    }

    void OpenPrices::addContractEntries(Risk& risk,
                                        Risk::Kind kind,
                                        const ShortVector& byContract) const {
        for (Size p = 0; p < prices.size(); ++p)
            risk.entries.push_back(
                {kind, byContract[p], names[prices[p].commodity], prices[p].expiry});
    }

}
