#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/settings.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        void takeShapeFromCovariance(LognormalCommodity& own) {
            QL_REQUIRE(!own.spot || !own.covariance,
                       own.name << " is one Black-Scholes spot, so it has no curve's covariance");
            if (own.spot)
                return;
            QL_REQUIRE(own.covariance, own.name << " needs a covariance, as another curve has one");
            const SamuelsonShape& shape = own.covariance->samuelson;
            QL_REQUIRE(own.samuelson.decay() == 0.0 || (own.samuelson.decay() == shape.decay() &&
                                                        own.samuelson.level() == shape.level()),
                       own.name << " has a covariance and another Samuelson shape: give one");
            own.samuelson = shape;
        }

    }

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
      expiryCorrelation_(std::move(expiryCorrelation)),
      hasCovariances_(std::any_of(commodities_.begin(), commodities_.end(), [](const auto& own) {
          return own.covariance.has_value();
      })) {
        QL_REQUIRE(!hasCovariances_ || !expiryCorrelation_,
                   "give the curves' covariances or a correlation of expiries, not both");
        detail::checkCorrelations(correlation_, names_);
        for (LognormalCommodity& commodity : commodities_) {
            if (hasCovariances_)
                takeShapeFromCovariance(commodity);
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
