// A refiner's crack spread option and a crude swap, on a curve that is bootstrapped from futures
// and swaps, with their hedge in those same instruments. All quotes are illustrative.

#include "runexample.hpp"
#include <ql_ext/calibration/bootstrappedforwardpricecurve.hpp>
#include <ql_ext/instruments/makeaveragebasket.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <cstdio>

using namespace QuantLibExt;

namespace {

    constexpr std::array<const char*, 4> quoteNames = {"March future", "March swap", "Q2 swap",
                                                       "Q3 swap"};

    LognormalCommodity commodity(const std::string& name,
                                 const FuturesExpiries& contracts,
                                 const std::array<Real, 4>& prices,
                                 Volatility vol,
                                 const CurveCovariance& covariance) {
        const auto swap = [&](Month first, Integer months) -> AverageLeg {
            const Date start(1, first, 2020);
            return MakeAverageLeg(name, contracts).withPeriod(start, start + months * Months - 1);
        };
        const Handle<ForwardPriceCurve> curve(ext::make_shared<BootstrappedForwardPriceCurve>(
            std::vector<ForwardPriceQuote>{{contracts.expiry(March, 2020), prices[0]},
                                           {swap(March, 1), prices[1]},
                                           {swap(April, 3), prices[2]},
                                           {swap(July, 3), prices[3]}},
            Actual365Fixed()));
        std::vector<FuturesVolatilitySurface::Smile> smiles;
        for (const Month month : {March, May, June, November})
            smiles.push_back({contracts.optionExpiry(month, 2020),
                              {vol + 0.03, vol, vol - 0.01},
                              {-0.25, 0.5, 0.25},
                              contracts.expiry(month, 2020)});
        const Handle<BlackVolTermStructure> vols(ext::make_shared<FuturesVolatilitySurface>(
            Settings::instance().evaluationDate(), smiles, Actual365Fixed(),
            FuturesVolatilitySurface::Delta, curve));
        return {name, curve, vols, {}, {}, contracts, nullptr, covariance};
    }

    void example() {
        const Date today(13, January, 2020);
        Settings::instance().evaluationDate() = today;
        const FuturesExpiries wti = FuturesExpiries::wti(), diesel = FuturesExpiries::heatingOil();
        const auto model = ext::make_shared<LognormalBasketModel>(
            std::vector<LognormalCommodity>{commodity("WTI", wti, {58.08, 57.93, 57.40, 56.10},
                                                      0.28, {SamuelsonShape(1.4, 1.8), 0.9997}),
                                            commodity("ULSD", diesel, {1.900, 1.893, 1.881, 1.875},
                                                      0.25, {SamuelsonShape(2.3, 8.1), 0.9997})},
            Handle<YieldTermStructure>(
                ext::make_shared<FlatForward>(today, 0.016, Actual365Fixed())),
            Matrix{{1.0, 0.88}, {0.88, 1.0}});
        const auto engine =
            ext::make_shared<QuadratureAverageOptionEngine>(model, 1e-5, RiskLevel::Buckets);

        // A barrel has 42 gallons.
        const auto floor = MakeAverageBasket(April, 2020, 21.0, 100000.0)
                               .withLeg({"ULSD", diesel, 42.0})
                               .withLeg({"WTI", wti, -1.0})
                               .withType(Option::Put)
                               .withPaymentLag(5)
                               .withPricingEngine(engine)
                               .option();
        const auto swap = MakeAverageBasket(May, 2020, 57.0, 1000.0)
                              .withLeg({"WTI", wti})
                              .withQuantityPer(MakeAverageBasket::CalendarDay)
                              .withPaymentLag(5)
                              .withPricingEngine(engine)
                              .swap();
        std::printf("April crack put at 21: %.0f, on a forward crack of %.2f\n", floor->NPV(),
                    floor->result<Real>("forwardAverage"));
        std::printf("  a point of correlation is worth %.0f\n",
                    floor->result<Matrix>("commodityCorrelationSensitivities")[0][1] / 100.0);
        std::printf("May WTI swap at 57: %.0f, at a fair price of %.3f\n", swap->NPV(),
                    swap->fairPrice());

        std::puts("\nLots to buy      WTI     ULSD");
        const auto delta = [&](const char* result, Size quote) {
            return floor->result<std::vector<Real>>(result)[quote] +
                   swap->result<std::vector<Real>>(result)[quote];
        };
        for (Size quote = 0; quote < quoteNames.size(); ++quote)
            std::printf("%-12s %7.1f %8.1f\n", quoteNames[quote],
                        -delta("quoteDeltas/WTI", quote) / 1000.0,
                        -delta("quoteDeltas/ULSD", quote) / 42000.0);
    }

}

int main() {
    return papers::runExample(example);
}
