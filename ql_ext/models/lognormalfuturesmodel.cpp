#include <ql_ext/models/lognormalfuturesmodel.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/settings.hpp>

namespace QuantLibExt {

    FuturesDynamics::FuturesDynamics(Type type, Real shift)
    : type_(type), shift_(detail::finite("the shift", shift)) {}

    LognormalFuturesModel::LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                                                 Handle<YieldTermStructure> riskFreeCurve,
                                                 Handle<BlackVolTermStructure> volatility,
                                                 const SamuelsonShape& samuelson,
                                                 ext::shared_ptr<FuturesCorrelation> correlation,
                                                 const FuturesDynamics& dynamics,
                                                 std::map<Date, Date> optionExpiries)
    : forward_(std::move(forwardCurve)), riskFree_(std::move(riskFreeCurve)),
      volatility_(std::move(volatility)), samuelson_(samuelson),
      correlation_(std::move(correlation)), dynamics_(dynamics),
      optionExpiries_(std::move(optionExpiries)) {
        for (const auto& [contract, option] : optionExpiries_)
            QL_REQUIRE(option != Date() && option <= contract,
                       "the option on the contract of " << contract << " cannot expire on "
                                                        << option);
        registerWith(forward_);
        registerWith(riskFree_);
        registerWith(volatility_);
        registerWith(Settings::instance().evaluationDate());
    }

    Date LognormalFuturesModel::optionExpiry(const Date& contractExpiry) const {
        const auto found = optionExpiries_.find(contractExpiry);
        return found != optionExpiries_.end() &&
                       found->second > Settings::instance().evaluationDate() ?
                   found->second :
                   contractExpiry;
    }

}
