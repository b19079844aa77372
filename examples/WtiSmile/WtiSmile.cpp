// From thirty real WTI quotes to a fitted factor model, a monthly strip, a calendar spread and
// their hedge in lots.

#include "publisheddata.hpp"
#include "runexample.hpp"
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/instruments/makeaveragebasket.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <cstdio>
#include <iostream>

using namespace QuantLibExt;

namespace {

    void add(std::vector<Real>& total, const Instrument& trade, const char* result) {
        const auto part = trade.result<std::vector<Real>>(result);
        total.resize(part.size());
        for (Size i = 0; i < part.size(); ++i)
            total[i] += part[i];
    }

    void example() {
        const papers::Strip wti = papers::wti();
        Settings::instance().evaluationDate() = wti.today;
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(wti.today, 0.016, Actual365Fixed()));

        // Options on single contracts say little of correlation, so the desk states its own.
        FactorFitSettings settings;
        settings.neighbourCorrelation = 0.9997;
        const FactorFit fit =
            fitFactorModel("WTI", wti.curve(), rate, papers::wtiSmiles(), settings);
        std::cout << fit.report << '\n' << std::flush;

        const auto engine = ext::make_shared<TransformAverageOptionEngine>(fit.model, Inversion(),
                                                                           RiskLevel::Buckets);
        const MakeAverageLeg front("WTI", FuturesExpiries::wti());
        auto trades =
            MakeAverageBasket(Date(1, February, 2020), Date(31, May, 2020), 54.0, 100000.0)
                .withLeg(front)
                .withType(Option::Put)
                .withPaymentLag(5)
                .withPricingEngine(engine)
                .optionStrip();
        trades.push_back(
            MakeAverageBasket(March, 2020, 0.2, 500000.0)
                .withLeg(front)
                .withLeg(MakeAverageLeg("WTI", FuturesExpiries::wti(), -1.0).withNearby(2))
                .withPricingEngine(engine)
                .option());

        std::vector<Real> deltas, deltasAtFixedVol, vegas;
        std::puts("trade                    month        NPV");
        for (const auto& trade : trades) {
            std::printf("%-24s %5d %10.0f\n",
                        trade->legs().size() == 1 ? "put at 54" : "first less second at 0.2",
                        int(trade->fixings().front().date.month()), trade->NPV());
            add(deltas, *trade, "quoteDeltas");
            add(deltasAtFixedVol, *trade, "quoteDeltasAtFixedVol");
            add(vegas, *trade, "quoteVegas");
        }

        // The front contract has no quoted option.
        vegas.insert(vegas.begin(), 0.0);
        std::puts("\nLots to buy, with the model or the vols held fixed; dollars for a vol point");
        std::puts("expiry       model     vols     vega");
        for (Size k = 0; k < wti.expiries.size(); ++k) {
            std::cout << io::iso_date(wti.expiries[k]) << std::flush;
            std::printf(" %7.1f %8.1f %8.0f\n", 0.0 - deltas[k] / 1000.0,
                        0.0 - deltasAtFixedVol[k] / 1000.0, vegas[k] / 100.0);
        }
    }

}

int main() {
    return papers::runExample(example);
}
