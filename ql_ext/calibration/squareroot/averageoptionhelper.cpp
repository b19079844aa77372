#include <ql_ext/calibration/squareroot/averageoptionhelper.hpp>
#include <ql_ext/calibration/impliedvolatility.hpp>
#include <ql_ext/calibration/squareroot/squarerootjumpmodel.hpp>
#include <ql_ext/calibration/volatilitysolver.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>

namespace QuantLibExt {

    namespace {

        ext::shared_ptr<AveragePriceOption> futuresOption(const SquareRootJumpModel* model,
                                                          const Date& optionExpiry,
                                                          const Date& contractExpiry,
                                                          Real strike) {
            QL_REQUIRE(model != nullptr, "the model is a null pointer");
            const Real forward = detail::linked(model->forwardCurve(), detail::forwardName)
                                     .price(std::max(optionExpiry, contractExpiry), true);
            return ext::make_shared<AveragePriceOption>(
                ext::make_shared<PlainVanillaPayoff>(strike < forward ? Option::Put : Option::Call,
                                                     strike),
                std::vector<AveragingFixing>{{optionExpiry, 1.0, contractExpiry}}, optionExpiry);
        }

    }

    AverageOptionHelper::AverageOptionHelper(ext::shared_ptr<const SquareRootJumpModel> model,
                                             ext::shared_ptr<AveragePriceOption> option,
                                             QuoteOrNumber quote,
                                             QuoteType type)
    : model_(std::move(model)), option_(std::move(option)), quote_(std::move(quote)), type_(type) {
        QL_REQUIRE(model_, "the model is a null pointer");
        QL_REQUIRE(option_, "the option is a null pointer");
    }

    AverageOptionHelper::AverageOptionHelper(
        const ext::shared_ptr<const SquareRootJumpModel>& model,
        const Date& optionExpiry,
        const Date& contractExpiry,
        Real strike,
        QuoteOrNumber volatility)
    : AverageOptionHelper(model,
                          futuresOption(model.get(), optionExpiry, contractExpiry, strike),
                          std::move(volatility)) {}

    AverageOptionHelper::Market AverageOptionHelper::market() const {
        const Date& last = option_->fixings().back().date;
        const Real quote = detail::read(quote_, "the quote of the option that ends on ", last);
        const Volatility vol = type_ == Price ?
                                   impliedBlackVolatility(*option_, quote, model_->forwardCurve(),
                                                          model_->riskFreeCurve()) :
                                   quote;
        const OneAssetOption::results black =
            detail::blackResults(*option_, vol, model_->forwardCurve(), model_->riskFreeCurve());
        QL_REQUIRE(std::fabs(black.vega) > 1e-9 * std::fabs(option_->quantity()) *
                                               model_->forwardCurve()->price(last, true),
                   "the option that ends on " << last << " has no vega at its vol of " << vol
                                              << ", so its quote says nothing of the model");
        return {type_ == Price ? quote : black.value, vol, black.vega};
    }

    Real AverageOptionHelper::modelValue() const {
        return detail::resultsOf(
                   *option_, TransformAverageOptionEngine(model_->process(), {}, RiskLevel::None))
            .value;
    }

    Volatility AverageOptionHelper::modelVolatility() const {
        return impliedBlackVolatility(*option_, modelValue(), model_->forwardCurve(),
                                      model_->riskFreeCurve());
    }

    Real AverageOptionHelper::calibrationError() {
        const Market quoted = market();
        return (modelValue() - quoted.value) / quoted.vega;
    }

}
