#include <ql_ext/models/lognormalfuturesmodel.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

namespace QuantLibExt {

    namespace {

        std::optional<FuturesExpiries> asRules(const std::map<Date, Date>& optionExpiries) {
            if (optionExpiries.empty())
                return {};
            std::vector<Date> listed;
            std::map<Date, Date> byDay;
            for (const auto& [contract, option] : optionExpiries) {
                listed.push_back(contract);
                byDay[detail::dayOf(contract)] = option;
            }
            FuturesExpiries rules = FuturesExpiries(NullCalendar(), listed)
                                        .withOptionExpiry([byDay](const Date& contract) {
                                            const auto found = byDay.find(contract);
                                            return found == byDay.end() ? contract : found->second;
                                        });
            // This refuses a date that cannot be right.
            for (const Date& contract : listed)
                rules.optionExpiry(contract);
            return rules;
        }

    }

    LognormalFuturesModel::LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                                                 Handle<YieldTermStructure> riskFreeCurve,
                                                 Handle<BlackVolTermStructure> volatility,
                                                 const SamuelsonShape& samuelson,
                                                 ext::shared_ptr<FuturesCorrelation> correlation,
                                                 const FuturesDynamics& dynamics,
                                                 const std::map<Date, Date>& optionExpiries) {
        build({"", std::move(forwardCurve), std::move(volatility), samuelson, dynamics,
               asRules(optionExpiries)},
              std::move(riskFreeCurve), std::move(correlation));
    }

    LognormalFuturesModel::LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                                                 Handle<YieldTermStructure> riskFreeCurve,
                                                 Handle<BlackVolTermStructure> volatility,
                                                 FuturesExpiries contracts,
                                                 const SamuelsonShape& samuelson,
                                                 ext::shared_ptr<FuturesCorrelation> correlation,
                                                 const FuturesDynamics& dynamics) {
        build({"", std::move(forwardCurve), std::move(volatility), samuelson, dynamics,
               std::move(contracts)},
              std::move(riskFreeCurve), std::move(correlation));
    }

    LognormalFuturesModel::LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                                                 Handle<YieldTermStructure> riskFreeCurve,
                                                 Handle<BlackVolTermStructure> volatility,
                                                 const CurveCovariance& covariance,
                                                 std::optional<FuturesExpiries> contracts,
                                                 const FuturesDynamics& dynamics) {
        build({"", std::move(forwardCurve), std::move(volatility), covariance.samuelson, dynamics,
               std::move(contracts)},
              std::move(riskFreeCurve),
              ext::make_shared<SechCorrelation>(covariance.neighbourCorrelation));
    }

    void LognormalFuturesModel::build(LognormalCommodity commodity,
                                      Handle<YieldTermStructure> riskFreeCurve,
                                      ext::shared_ptr<FuturesCorrelation> correlation) {
        basket_ = ext::make_shared<LognormalBasketModel>(
            std::vector<LognormalCommodity>{std::move(commodity)}, std::move(riskFreeCurve),
            Matrix(1, 1, 1.0), std::move(correlation));
        registerWith(basket_);
    }

}
