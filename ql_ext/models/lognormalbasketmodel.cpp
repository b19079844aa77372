#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/settings.hpp>

namespace QuantLibExt {

    LognormalCommodity
    LognormalCommodity::oneSpot(std::string name,
                                ext::shared_ptr<GeneralizedBlackScholesProcess> process) {
        QL_REQUIRE(process, "the process is a null pointer");
        return {std::move(name), {}, process->blackVolatility(), {}, {}, {}, std::move(process)};
    }

    Date LognormalCommodity::optionExpiry(const Date& contractExpiry) const {
        if (!contracts)
            return contractExpiry;
        const Date option = contracts->optionExpiry(contractExpiry);
        if (option >= detail::dayOf(Settings::instance().evaluationDate()))
            return option;
        const BlackVolTermStructure& surface = detail::linked(volatility, "volatility surface");
        const auto* smiles = dynamic_cast<const FuturesVolatilitySurface*>(&surface);
        const bool held = option >= detail::dayOf(surface.referenceDate()) ||
                          (smiles != nullptr && smiles->hasSmile(option));
        return held ? option : contractExpiry;
    }

    LognormalBasketModel::LognormalBasketModel(
        std::vector<LognormalCommodity> commodities,
        Handle<YieldTermStructure> riskFreeCurve,
        Matrix correlation,
        ext::shared_ptr<FuturesCorrelation> expiryCorrelation)
    : commodities_(std::move(commodities)), names_(detail::namesOf(commodities_)),
      riskFree_(std::move(riskFreeCurve)), correlation_(std::move(correlation)),
      expiryCorrelation_(std::move(expiryCorrelation)) {
        detail::checkCorrelations(correlation_, names_);
        for (const LognormalCommodity& commodity : commodities_) {
            QL_REQUIRE(!commodity.spot || (commodity.samuelson.decay() == 0.0 &&
                                           commodity.dynamics.type() == FuturesDynamics::Lognormal),
                       commodity.name << " is one Black-Scholes spot, so it has no Samuelson shape "
                                         "and no other dynamics");
            registerWith(commodity.forwardCurve);
            registerWith(commodity.volatility);
            registerWith(commodity.spot);
        }
        registerWith(riskFree_);
        registerWith(Settings::instance().evaluationDate());
    }

    LognormalBasketModel::LognormalBasketModel(
        const ext::shared_ptr<GeneralizedBlackScholesProcess>& process)
    : LognormalBasketModel({LognormalCommodity::oneSpot("", process)},
                           process ? process->riskFreeRate() : Handle<YieldTermStructure>(),
                           Matrix(1, 1, 1.0)) {}

}
