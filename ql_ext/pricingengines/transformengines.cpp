#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/pricingengines/averageswapengine.hpp>
#include <ql_ext/pricingengines/transform/factortask.hpp>
#include <ql_ext/pricingengines/lognormal/lognormaltask.hpp>
#include <ql_ext/pricingengines/transform/transformtask.hpp>

namespace QuantLibExt {

    using detail::contract;
    using detail::Strike;

    namespace {

        void price(detail::TransformTask task, OneAssetOption::results& results) {
            task.run();
            task.report(results);
        }

    }

    detail::ContinuousTransformEngine::ContinuousTransformEngine(
        ext::shared_ptr<SquareRootJumpProcess> process,
        AveragingStart start,
        const Inversion& inversion,
        RiskLevel risk)
    : TransformEngine(std::move(process), inversion, risk), start_(std::move(start)) {
        registerWith(start_.averageSoFar);
    }

    void TransformAsianEngine::calculate() const {
        price({contract(arguments_, Strike::Fixed), process_, inversion_, risk_}, results_);
    }

    void TransformAsianStrikeEngine::calculate() const {
        price({contract(arguments_, Strike::Floating), process_, inversion_, risk_}, results_);
    }

    void TransformContinuousAsianEngine::calculate() const {
        price({contract(arguments_, Strike::Fixed, start_), process_, inversion_, risk_}, results_);
    }

    void TransformContinuousAsianStrikeEngine::calculate() const {
        price({contract(arguments_, Strike::Floating, start_), process_, inversion_, risk_},
              results_);
    }

    TransformVanillaEngine::TransformVanillaEngine(ext::shared_ptr<SquareRootJumpProcess> process,
                                                   const Date& contractExpiry,
                                                   const Inversion& inversion,
                                                   RiskLevel risk)
    : TransformEngine(std::move(process), inversion, risk), contractExpiry_(contractExpiry) {}

    void TransformVanillaEngine::calculate() const {
        price({contract(arguments_, contractExpiry_), process_, inversion_, risk_}, results_);
    }

    TransformAverageOptionEngine::TransformAverageOptionEngine(
        ext::shared_ptr<SquareRootJumpProcess> process, const Inversion& inversion, RiskLevel risk)
    : process_(std::move(process)), inversion_(inversion), risk_(risk) {
        QL_REQUIRE(process_, "the process is a null pointer");
        registerWith(process_);
    }

    std::unique_ptr<PricingTask>
    TransformAverageOptionEngine::makeTask(detail::Contract&& terms) const {
        const Inversion inversion =
            inversion_.withTolerance(inversion_.tolerance() * terms.shareOfTolerance);
        if (!terms.isSwap && model_)
            return std::make_unique<detail::FactorTask>(std::move(terms), model_, inversion, risk_);
        if (!terms.isSwap)
            return std::make_unique<detail::TransformTask>(std::move(terms), process_, inversion,
                                                           risk_);
        if (!swapMarket_) {
            // Delta means what it does for the model's options.
            std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>> curves;
            if (process_)
                curves.emplace_back("", process_->forwardCurve());
            for (Size c = 0; model_ && c < model_->names().size(); ++c)
                curves.emplace_back(model_->names()[c], model_->commodities()[c].forwardCurve);
            swapMarket_ = detail::swapMarket(
                curves, riskFreeCurve(), model_ ? FuturesDynamics::normal() : FuturesDynamics());
        }
        return std::make_unique<detail::LognormalTask>(std::move(terms), swapMarket_, nullptr,
                                                       risk_);
    }

    AverageDistribution
    TransformAverageOptionEngine::distribution(const detail::Contract& terms) const {
        if (model_)
            return {ext::make_shared<detail::FactorSum>(detail::FactorTerms(terms, *model_).sum),
                    inversion_};
        return {ext::make_shared<detail::ProcessSum>(detail::processSum(terms, *process_)),
                inversion_};
    }

    AverageDistribution
    TransformAverageOptionEngine::distribution(const AverageOption& option) const {
        return distribution(contract(option));
    }

    std::vector<Real>
    TransformAverageOptionEngine::strikeLadder(const AverageOption& option,
                                               const std::vector<Real>& strikes) const {
        if (option.isExpired())
            return std::vector<Real>(strikes.size()); // NOLINT(modernize-return-braced-init-list)
        const detail::Contract terms = contract(option);
        QL_REQUIRE(dynamic_cast<const AverageBarrierOption*>(&option) == nullptr && !terms.isSwap &&
                       terms.claims.front().isVanilla(),
                   "a strike ladder needs a plain vanilla payoff");
        std::vector<Real> values;
        values.reserve(strikes.size());
        for (const auto& estimate : distribution(terms).expectations(
                 terms.claims.front().side > 0.0 ? Option::Call : Option::Put, strikes))
            values.push_back(estimate.value);
        return detail::Settlement(riskFreeCurve(), terms).scaled(std::move(values));
    }

}
