#include <ql_ext/pricingengines/lognormal/quotedvols.hpp>
#include <ql_ext/math/neighbours.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/termstructures/deltastrike.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/volatility/equityfx/blackvariancecurve.hpp>

namespace QuantLibExt::detail {

    namespace {

        constexpr const char* surfaceName = "volatility surface";

        Date contractOf(const FuturesVolatilitySurface::Smile& smile) {
            return std::max(smile.expiry, smile.contractExpiry);
        }

    }

    QuotedVols::QuotedVols(LognormalTerms& terms,
                           const LognormalBasketModel& model,
                           const Date& today,
                           bool forRisk)
    : terms_(terms), surfaces_(terms.readers.size()) {
        for (const Size c : terms.used) {
            const Handle<BlackVolTermStructure>& handle = model.commodities()[c].volatility;
            const BlackVolTermStructure& own = linked(handle, surfaceName);
            surfaces_[c] = {handle.currentLink(),
                            dynamic_cast<const FuturesVolatilitySurface*>(&own),
                            own.referenceDate() == today ? 0.0 : own.timeFromReference(today),
                            typeid(own) == typeid(BlackConstantVol) ||
                                typeid(own) == typeid(BlackVarianceCurve)};
        }
        vols.reserve(terms.levels.size());
        parts.reserve(terms.levels.size());
        for (Size l = 0; l < terms.levels.size(); ++l) {
            const Size c = terms.prices[terms.levels[l].price].commodity;
            const Time origin = surfaces_[c].origin, end = origin + terms.levels[l].time;
            const bool isSpot = terms.underlyings[c].spot != nullptr;
            add({l, isSpot ? std::optional(end) : std::nullopt}, end);
            // A spot's variance is from today. A surface that starts later keeps its first vol
            // until then.
            if (isSpot && origin != 0.0)
                add({l, -origin}, origin);
        }
        for (Part& part : parts) {
            const FuturesVolatilitySurface* smiles = surfaces_[part.commodity].smiles;
            if (forRisk && smiles != nullptr &&
                smiles->axis() != FuturesVolatilitySurface::Strike &&
                smiles->smiles_[part.smile].volatilities.size() > 1)
                part.anchor =
                    terms.placeOf(part.commodity, contractOf(smiles->smiles_[part.smile]));
        }
        terms.readForwards();
    }

    void QuotedVols::add(const Vol& vol, Time t) {
        const LognormalTerms::Level& level = terms_.levels[vol.level];
        const Size commodity = terms_.prices[level.price].commodity;
        const FuturesVolatilitySurface* smiles = surfaces_[commodity].smiles;
        t = std::max(t, 0.0);
        if (smiles == nullptr)
            parts.push_back({vols.size(), commodity, t});
        else
            for (const auto& [smile, share] :
                 vol.span ? smiles->smilesAt(t) : smiles->standardSmilesOf(level.date))
                parts.push_back({vols.size(), commodity, t, smile, share});
        vols.push_back(vol);
    }

    Real QuotedVols::possibleStrike(const Part& part, Real strike) const {
        const Size p = levelOf(part).price;
        const Real shift = terms_.prices[p].shift;
        return terms_.additive ? strike :
                                 std::max(strike, 1e-3 * (terms_.forwards[p] + shift) - shift);
    }

    void QuotedVols::checkStrike(const Part& part, Real strike) const {
        const BlackVolTermStructure& surface = *surfaces_[part.commodity].vols;
        checkReach(surface, surfaces_[part.commodity].origin + levelOf(part).time, surfaceName);
        const Real rounding = 1e-12 * std::fabs(strike);
        if (!surface.allowsExtrapolation() &&
            (strike + rounding < surface.minStrike() || strike - rounding > surface.maxStrike()))
            QL_FAIL("the effective strike (" << strike << ") is outside the strikes of the "
                                             << surfaceName
                                             << ": extend it or enable extrapolation");
    }

    Real QuotedVols::read(const Part& part, Real strike) const {
        const Surface& surface = surfaces_[part.commodity];
        const Volatility vol = surface.smiles != nullptr ?
                                   surface.smiles->onSmile(part.smile, strike) :
                                   surface.vols->blackVol(part.time, strike, true);
        QL_REQUIRE(std::isfinite(vol) && vol >= 0.0, "the Black vol for "
                                                         << levelOf(part).date << " (" << vol
                                                         << ") must be a non-negative number");
        return part.share * vol;
    }

    std::pair<Real, Real> QuotedVols::vegaAndDecay(const Part& part, Real strike) const {
        if (part.smile == none)
            return {1.0, 0.0};
        const auto [vega, decay] =
            surfaces_[part.commodity].smiles->vegaAndDecay(part.smile, strike);
        return {part.share * vega, part.share * decay};
    }

    std::vector<Real> QuotedVols::kinks(const Part& part, bool ofGreeks) const {
        if (part.smile == none)
            return {};
        const FuturesVolatilitySurface& surface = *surfaces_[part.commodity].smiles;
        const FuturesVolatilitySurface::Smile& smile = surface.smiles_[part.smile];
        if (smile.strikes.size() < 2 ||
            (surface.shape_ == FuturesVolatilitySurface::Smooth && !ofGreeks))
            return {};
        const Time left = std::max(surface.timeFromReference(smile.expiry), 1.0 / 365.0);
        std::vector<Real> result = smile.strikes;
        for (Size i = 0; i < result.size(); ++i) {
            if (surface.axis() == FuturesVolatilitySurface::Delta)
                result[i] =
                    moneynessOfDelta(result[i], smile.volatilities[i]->value() * std::sqrt(left));
            result[i] /= surface.position(part.smile, 1.0);
        }
        return result;
    }

    void QuotedVols::addToQuotes(const Part& part,
                                 Real strike,
                                 Real weight,
                                 std::vector<Real>& byQuote) const {
        if (part.smile == none)
            return;
        const FuturesVolatilitySurface& surface = *surfaces_[part.commodity].smiles;
        Size first = 0;
        for (Size earlier = 0; earlier < part.smile; ++earlier)
            first += surface.smiles_[earlier].volatilities.size();
        surface.addSensitivities(part.smile, possibleStrike(part, strike), part.share * weight,
                                 &byQuote[first]);
    }

    std::vector<Date> QuotedVols::quotedContracts(const LognormalCommodity& commodity) {
        std::vector<Date> contracts;
        if (commodity.volatility.empty())
            return contracts;
        if (const auto surface = ext::dynamic_pointer_cast<FuturesVolatilitySurface>(
                commodity.volatility.currentLink()))
            for (const FuturesVolatilitySurface::Smile& smile : surface->smiles_)
                contracts.insert(contracts.end(), smile.volatilities.size(), contractOf(smile));
        return contracts;
    }

    bool QuotedVols::hasSmileOn(const LognormalCommodity& commodity,
                                const Date& expiry,
                                const Date& contract) {
        const auto* surface = dynamic_cast<const FuturesVolatilitySurface*>(
            &linked(commodity.volatility, surfaceName));
        return surface != nullptr && surface->hasSmile(expiry) &&
               dayOf(contractOf(surface->smiles_[surface->smileOf(expiry)])) == contract;
    }

}
