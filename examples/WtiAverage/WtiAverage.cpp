// A WTI monthly average price option, part-way through its month and before its roll, by every
// engine.
#include "publisheddata.hpp"
#include "runexample.hpp"
#include <ql_ext/all.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <cstdio>

using namespace QuantLib;
using namespace QuantLibExt;

namespace {

    void report(const char* name,
                AveragePriceOption& option,
                const ext::shared_ptr<PricingEngine>& engine,
                bool hasGreeks,
                bool hasError) {
        option.setPricingEngine(engine);
        std::printf("%-30s %10.4f", name, option.NPV());
        if (hasError)
            std::printf(" %9.1e", option.errorEstimate());
        else
            std::printf(" %9s", "");
        if (hasGreeks)
            std::printf(" %9.3f %9.3f %9.3f", option.delta(), option.gamma(), option.thetaPerDay());
        std::printf("\n");
    }

    void example() {
        const papers::Strip wti = papers::wti();
        Settings::instance().evaluationDate() = wti.today;
        const Handle<ForwardPriceCurve> curve = wti.curve();
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(wti.today, 0.016, Actual365Fixed()));
        std::vector<FuturesVolatilitySurface::Smile> smiles;
        std::vector<FuturesOptionQuote> quotes;
        for (Size i = 0; i < wti.expiries.size(); ++i) {
            smiles.push_back({wti.expiries[i], {wti.vols[i]}});
            quotes.push_back({wti.expiries[i], wti.vols[i]});
        }
        const Handle<BlackVolTermStructure> vols(
            ext::make_shared<FuturesVolatilitySurface>(wti.today, smiles, Actual365Fixed()));
        const auto model = ext::make_shared<LognormalFuturesModel>(
            curve, rate, vols, CurveCovariance(SamuelsonShape(1.4, 1.8), 0.9997));
        const auto process = ext::make_shared<SquareRootJumpProcess>(
            curve, rate, Handle<ParameterCurve>(bootstrapVolatility(curve, quotes)));

        // The past fixings are illustrative.
        const FuturesExpiries contracts = FuturesExpiries::wti();
        const auto index =
            ext::make_shared<SettlementPriceIndex>("WTI front month", contracts.calendar());
        const std::vector<Date> past =
            contracts.calendar().businessDayList(Date(1, January, 2020), wti.today - 1);
        const std::vector<Real> settlements = {61.2, 63.1, 63.3, 62.7, 59.6, 59.6, 59.0};
        index->addFixings(past.begin(), past.end(), settlements.begin());

        AveragePriceOption option = MakeAveragePriceOption(contracts, January, 2020, 59.0, 1000.0)
                                        .withIndex(index)
                                        .withPaymentLag(5);

        std::printf(
            "A call at 59 on 1,000 barrels of the January 2020 WTI average, on 13 January\n\n");
        for (const AveragingFixing& fixing : option.fixings())
            std::cout << "  " << io::iso_date(fixing.date) << "  contract of "
                      << io::iso_date(fixing.contractExpiry)
                      << (fixing.date < wti.today ? "  fixed\n" : "\n");
        std::printf("\n%-30s %10s %9s %9s %9s %9s\n", "Lognormal futures", "NPV", "error", "delta",
                    "gamma", "theta/day");
        report("  two moments", option, ext::make_shared<MomentMatchingAverageOptionEngine>(model),
               true, false);
        report("  four moments", option,
               ext::make_shared<MomentMatchingAverageOptionEngine>(model, 4), true, false);
        report("  quadrature", option, ext::make_shared<QuadratureAverageOptionEngine>(model), true,
               true);
        report("  quasi-Monte Carlo", option,
               ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model), false, true);
        std::printf("Square-root process, on the same Black vols\n");
        report("  transform", option, ext::make_shared<TransformAverageOptionEngine>(process), true,
               true);
        report("  Monte Carlo", option, MakeMCSquareRootEngine(process), false, true);
    }

}

int main() {
    return papers::runExample(example);
}
