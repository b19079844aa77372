// From thirty real WTI quotes to a fitted factor model, a monthly strip, a calendar spread and
// their hedge in lots.

#include "publisheddata.hpp"
#include "runexample.hpp"
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/instruments/makeaveragebasket.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <cstdio>
#include <iostream>

using namespace QuantLibExt;

namespace {

    void example() {
        const papers::Strip wti = papers::wti();
        Settings::instance().evaluationDate() = wti.today;
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(wti.today, 0.016, Actual365Fixed()));

        // Smiles say little of how contracts move together. This is from WTI's history.
        FactorFitSettings settings;
        settings.covariance.emplace(SamuelsonShape(1.4, 1.8), 0.9997);
        const FactorFit fit =
            fitFactorModel("WTI", wti.curve(), rate, papers::wtiSmiles(), settings);
        std::cout << fit.report << '\n' << std::flush;

        const auto engine = fit.engine();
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

        Risk total;
        std::puts("trade                    month        NPV");
        for (const auto& trade : trades) {
            std::printf("%-24s %5d %10.0f\n",
                        trade->legs().size() == 1 ? "put at 54" : "first less second at 0.2",
                        int(trade->fixings().front().date.month()), trade->NPV());
            total += trade->risk();
        }

        std::map<Date, Real> lots, vegas;
        for (const Risk::Entry& entry : total.entries) {
            if (entry.kind == Risk::Price)
                lots[entry.date] -= entry.value / 1000.0;
            if (entry.kind == Risk::Volatility)
                vegas[entry.date] += entry.value / 100.0;
        }
        std::puts("\nLots to buy, and dollars for a point of all of a contract's vols");
        std::puts("expiry        lots     vega");
        for (const Date& expiry : wti.expiries) {
            std::cout << io::iso_date(expiry) << std::flush;
            std::printf(" %7.1f %8.0f\n", lots[expiry], vegas[expiry]);
        }
    }

}

int main() {
    return papers::runExample(example);
}
