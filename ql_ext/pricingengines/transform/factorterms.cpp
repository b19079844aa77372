#include <ql_ext/pricingengines/transform/factorterms.hpp>
#include <ql_ext/math/vectorexp.hpp>
#include <ql_ext/termstructures/curvefunctions.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
#include <algorithm>
#include <map>

namespace QuantLibExt::detail {

    FixingTimes::FixingTimes(const Contract& contract,
                             const std::vector<std::string>& names,
                             const std::vector<Handle<ForwardPriceCurve>>& curves)
    : used(contract.placesIn(names)),
      clock(linked(curves[used.front()], forwardName), contract.today), known(contract.known) {
        contract.requireLinear();
        for (Size k = 1; k < used.size(); ++k)
            QL_REQUIRE(linked(curves[used[k]], forwardName).dayCounter() ==
                           curves[used[0]]->dayCounter(),
                       "the day counter of the forward curve of "
                           << names[used[k]] << " (" << curves[used[k]]->dayCounter()
                           << ") must be that of " << names[used[0]] << " ("
                           << curves[used[0]]->dayCounter() << ")");
        std::map<std::pair<Size, Date>, Size> places;
        fixings.reserve(contract.open.size());
        Size place = none;
        for (const OpenFixing& fixing : contract.open) {
            const Size commodity = used[fixing.commodity];
            if (place == none || prices[place].commodity != commodity ||
                prices[place].date != fixing.contractExpiry)
                place = places.emplace(std::pair(commodity, fixing.contractExpiry), prices.size())
                            .first->second;
            if (place == prices.size()) {
                const ForwardPriceCurve& curve = *curves[commodity].currentLink();
                const Time t = curve.timeFromReference(fixing.contractExpiry);
                checkReach(curve, t, forwardName);
                prices.push_back({commodity, fixing.contractExpiry, clock(fixing.contractExpiry),
                                  finite("a forward price", curve.price(t, true))});
            }
            prices[place].weight += fixing.weight;
            fixings.push_back({std::max(0.0, clock(fixing.date)), fixing.weight, place});
        }
    }

    FactorSum FixingTimes::withoutFactors() const {
        FactorSum sum;
        sum.mean = known;
        for (const Price& price : prices)
            sum.mean += price.weight * price.forward;
        for (const Fixing& fixing : fixings)
            sum.grossOpen += std::fabs(fixing.weight * prices[fixing.price].forward);
        sum.gross = sum.grossOpen + std::fabs(known);
        return sum;
    }

    WeightedSum FixingTimes::onFactor(Real speed, const std::vector<Real>& loadings) const {
        WeightedSum sum;
        std::vector<Real> fading(fixings.size());
        for (Size j = 0; j < fixings.size(); ++j)
            fading[j] = -speed * std::max(0.0, prices[fixings[j].price].expiry - fixings[j].time);
        exponentiate(fading.data(), fading.size());
        sum.terms.reserve(fixings.size());
        for (Size j = 0; j < fixings.size(); ++j)
            sum.terms.push_back({fixings[j].time,
                                 fixings[j].weight * loadings[fixings[j].price] * fading[j],
                                 fixings[j].time});
        return sum;
    }

    std::vector<Handle<ForwardPriceCurve>> forwardCurves(const FactorFuturesModel& model) {
        std::vector<Handle<ForwardPriceCurve>> curves;
        curves.reserve(model.commodities().size());
        for (const FactorCommodity& commodity : model.commodities())
            curves.push_back(commodity.forwardCurve);
        return curves;
    }

    SquareRootDynamics factorDynamics(const PriceFactor& factor,
                                      const ForwardPriceCurve& clock,
                                      const Date& today,
                                      Time horizon) {
        SquareRootDynamics dynamics = {
            1.0, parameterFunction(factor.volatility, "volatility curve", clock, today, horizon),
            MeanReversion::additive(factor.speed), factor.jumps.size()};
        if (dynamics.jumpSize)
            dynamics.intensity = parameterFunction(factor.jumps.intensity(), "jump intensity curve",
                                                   clock, today, horizon);
        return dynamics;
    }

    Real loadingAt(const Handle<ParameterCurve>& loading,
                   const ForwardPriceCurve& clock,
                   const Date& contractExpiry) {
        if (loading.empty())
            return 0.0;
        QL_REQUIRE(loading->dayCounter() == clock.dayCounter(),
                   "the day counter of the loading (" << loading->dayCounter()
                                                      << ") must be that of the forward curve ("
                                                      << clock.dayCounter() << ")");
        const Time t = loading->timeFromReference(contractExpiry);
        checkReach(*loading.currentLink(), t, "loading");
        return finite("the loading", loading->signedValue(t));
    }

    FactorTerms::FactorTerms(const Contract& contract, const FactorFuturesModel& model)
    : times(contract, model.names(), forwardCurves(model)), sum(times.withoutFactors()) {
        const ForwardPriceCurve& clock =
            *model.commodities()[times.used.front()].forwardCurve.currentLink();
        const Time horizon = times.horizon();
        sum.factors.reserve(model.factors().size());
        for (Size k = 0; k < model.factors().size() && horizon > 0.0; ++k) {
            const auto loadsIt = [&](Size c) {
                return !model.commodities()[c].loadings[k].empty();
            };
            if (std::none_of(times.used.begin(), times.used.end(), loadsIt))
                continue;
            const PriceFactor& factor = model.factors()[k];
            try {
                std::vector<Real>& own = loadings.emplace_back();
                own.reserve(times.prices.size());
                for (const FixingTimes::Price& price : times.prices)
                    own.push_back(loadingAt(model.commodities()[price.commodity].loadings[k], clock,
                                            price.date));
                sum.factors.push_back(
                    {SampledDynamics(factorDynamics(factor, clock, contract.today, horizon),
                                     horizon, factor.skew, "it"),
                     times.onFactor(factor.speed, own)});
                places.push_back(k);
            } catch (const Error&) {
                rethrowWithin(join("factor ", k + 1, ": "));
            }
        }
    }

}
