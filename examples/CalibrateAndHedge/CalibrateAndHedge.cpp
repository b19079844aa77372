// From WTI quotes to a calibrated model, to the price of a quarterly average, to its hedge.
#include "publisheddata.hpp"
#include "runexample.hpp"
#include <ql_ext/all.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <cstdio>

using namespace QuantLib;
using namespace QuantLibExt;

namespace {

    // The futures and the level of the vols are the market's; the smile is illustrative.
    std::vector<ext::shared_ptr<AverageOptionHelper>>
    quotes(const papers::Strip& wti, const ext::shared_ptr<SquareRootJumpModel>& model) {
        const std::vector<std::pair<Real, Real>> smile = {{-1.0, 0.004}, {0.0, 0.0}, {1.0, 0.006}};
        std::vector<ext::shared_ptr<AverageOptionHelper>> helpers;
        for (Size i = 1; i < wti.expiries.size(); ++i) {
            const Real deviation =
                wti.vols[i] * std::sqrt(model->forwardCurve()->timeFromReference(wti.expiries[i]));
            for (const auto& [distance, premium] : smile)
                helpers.push_back(ext::make_shared<AverageOptionHelper>(
                    model, wti.expiries[i], wti.expiries[i],
                    std::round(wti.prices[i] * std::exp(distance * deviation)),
                    wti.vols[i] + premium));
        }
        return helpers;
    }

    void example() {
        const papers::Strip wti = papers::wti();
        Settings::instance().evaluationDate() = wti.today;
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(wti.today, 0.016, Actual365Fixed()));
        const std::vector<Date> volDates = {wti.expiries[1], wti.expiries[3], wti.expiries[6]};
        const auto model = ext::make_shared<SquareRootJumpModel>(wti.curve(), rate, volDates);
        const auto helpers = quotes(wti, model);
        // So narrow a smile cannot tell rare large jumps from frequent small ones: fix their size.
        Array parameters = model->params();
        parameters.back() = 12.0;
        model->setParams(parameters);
        std::vector<bool> fixed(parameters.size(), false);
        fixed.back() = true;
        model->calibrate({helpers.begin(), helpers.end()}, {}, fixed);

        std::printf("Speed %.3f, %.2f jumps a year of mean size %.2f\n\nexpiry       strike  "
                    "market vol   model vol\n",
                    model->speed(), model->intensity(), model->jumpSize());
        for (const auto& helper : helpers) {
            std::cout << io::iso_date(helper->option()->paymentDate());
            std::printf(
                " %8.0f %11.4f %11.4f\n",
                ext::dynamic_pointer_cast<StrikedTypePayoff>(helper->option()->payoff())->strike(),
                helper->market().volatility, helper->modelVolatility());
        }

        const Real barrels = 300000.0, barrelsPerLot = 1000.0;
        const AveragePriceOption option =
            MakeAveragePriceOption(FuturesExpiries::wti(), Date(1, April, 2020),
                                   Date(30, June, 2020), 60.0, barrels)
                .withPricingEngine(ext::make_shared<TransformAverageOptionEngine>(
                    model->process(), Inversion(), RiskLevel::Buckets));
        std::printf("\nA call at 60 on 300,000 barrels of the second quarter's average: NPV %.2f, "
                    "Black vol %.4f\n",
                    option.NPV(),
                    impliedBlackVolatility(option, option.NPV(), model->forwardCurve(), rate));

        std::printf("\ncontract      price   delta (barrels)   hedge (lots)\n");
        const auto deltas = option.result<std::vector<Real>>("quoteDeltas");
        for (Size i = 0; i < deltas.size(); ++i) {
            std::cout << io::iso_date(wti.expiries[i]);
            std::printf(" %8.2f %17.0f %14.1f\n", wti.prices[i], deltas[i],
                        -deltas[i] / barrelsPerLot);
        }
        std::printf("\nvol up to     value              vega\n");
        const auto vegas = option.result<std::vector<Real>>("quoteVegas");
        for (Size i = 0; i < vegas.size(); ++i) {
            std::cout << io::iso_date(volDates[i]);
            std::printf(" %8.4f %17.0f\n", model->volatilities()[i], vegas[i]);
        }
        std::printf(
            "\nSensitivity to the speed %.0f, the intensity %.0f, the mean jump size %.0f\n",
            option.result<Real>("speedSensitivity"), option.result<Real>("intensitySensitivity"),
            option.result<Real>("jumpScaleSensitivity") / model->jumpSize());
    }

}

int main() {
    return papers::runExample(example);
}
