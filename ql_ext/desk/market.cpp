#include <ql_ext/desk/market.hpp>
#include <ql_ext/desk/pricing/marketchecks.hpp>
#include <ql_ext/desk/reading/market/marketreader.hpp>
#include <ql_ext/desk/reporting/tables.hpp>
#include <ql_ext/calibration/mappedengine.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql_ext/time/days.hpp>

namespace QuantLibExt::Desk {

    namespace {

        MarketData dataOf(const Arguments& arguments) {
            const Flags flags(arguments);
            flags.allowOnly({Flag::OfMarket, Flag::OfModel, Flag::OfFutures, Flag::OfSquareRoot,
                             Flag::OfReading});
            ReadingRules rules(flags, 2000);
            return readMarket(flags, rules);
        }

    }

    Market::Market(std::shared_ptr<const MarketState> state) : state_(std::move(state)) {
        const AsOf asOf(data().date);
        Messages messages;
        for (const Message& message : data().messages)
            messages.add(message);
        checkMarket(*state_, messages);
        for (Size c = 0; c < data().commodities.size(); ++c)
            for (const Message& message : state_->model({c, c}).fit.warnings)
                messages.add(message);
        warnings_ = messages.kept();
    }

    Market::Market(MarketData data)
    : Market(std::make_shared<const MarketState>(std::move(data))) {}

    Market::Market(const Arguments& arguments) : Market(dataOf(arguments)) {
        Messages messages(Flags(arguments).has("strict"));
        for (const Message& message : warnings_)
            messages.add(message);
    }

    const MarketData& Market::data() const {
        return state_->data;
    }

    Results Market::fit() const {
        return fitTable(*state_);
    }

    Handle<YieldTermStructure> Market::riskFreeCurve() const {
        return state_->rates;
    }

    Handle<ForwardPriceCurve> Market::forwardCurve(const std::string& commodity) const {
        return state_->quoted[state_->placeOf(commodity)].curve;
    }

    Handle<BlackVolTermStructure> Market::volatility(const std::string& commodity) const {
        return Handle<BlackVolTermStructure>(
            state_->quoted[state_->placeOf(commodity)].surface(data().date, false));
    }

    FuturesExpiries Market::contracts(const std::string& commodity) const {
        return state_->conventions[state_->placeOf(commodity)].expiries;
    }

    Market::Pricing Market::pricing(const std::string& commodity, const std::string& other) const {
        const AsOf asOf(data().date);
        const Size first = state_->placeOf(commodity),
                   second = other.empty() ? first : state_->placeOf(other);
        const Model& model = state_->model(std::minmax(first, second));
        const auto requireItsDate = [date = data().date](const detail::Contract& terms) {
            QL_REQUIRE(detail::dayOf(terms.today) == date,
                       "the market is of " << io::iso_date(date) << ", but the evaluation date is "
                                           << io::iso_date(terms.today)
                                           << ": set it to the market's");
        };
        return {
            detail::mappedEngine(
                model.engine(RiskLevel::Buckets), [](Risk risk) { return risk; }, requireItsDate),
            model.lognormal, model.factors, model.process};
    }

}
