#include <ql_ext/calibration/squareroot/bootstraprisk.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // Of a call that stays at the money as its contract's price moves.
        Risk atTheMoneyRisk(const AverageOptionEngine& engine,
                            const ForwardPriceCurve& curve,
                            const FuturesOptionQuote& quote) {
            const Real forward = curve.price(quote.contractExpiry);
            const std::unique_ptr<PricingTask> task = engine.task(AveragePriceOption(
                ext::make_shared<PlainVanillaPayoff>(Option::Call, forward),
                {{quote.optionExpiry, 1.0, quote.contractExpiry}}, quote.optionExpiry));
            task->run();
            Risk risk = task->risk();
            const Real byStrike = *std::exchange(risk.strikeSensitivity, 0.0);
            const std::vector<Real> byQuote = curve.quoteSensitivities(
                {curve.timeFromReference(quote.contractExpiry)}, {byStrike});
            for (Risk::Entry& entry : risk.entries)
                entry.value += entry.kind == Risk::Price ? byQuote[entry.quote] : 0.0;
            if (risk.delta)
                *risk.delta += byStrike * forward / curve.price(0.0);
            risk.parallelDelta = *risk.parallelDelta + byStrike;
            risk.npv = risk.errorEstimate = risk.gamma = risk.parallelGamma = risk.rho = 0.0;
            return risk;
        }

        // Leaves the risk at fixed sigmas, and returns the derivatives to those.
        std::vector<Real> takeSigmas(Risk& risk) {
            const std::vector<Real> bySigma = risk.values(Risk::Volatility);
            const auto isSigma = [](const Risk::Entry& entry) {
                return entry.kind == Risk::Volatility;
            };
            risk.entries.erase(std::remove_if(risk.entries.begin(), risk.entries.end(), isSigma),
                               risk.entries.end());
            risk.vega = 0.0;
            return bySigma;
        }

    }

    // Each option's two prices stay equal. That gives its own sigma's derivatives from the earlier
    // ones'.
    RiskMap riskThroughBootstrap(const ext::shared_ptr<SquareRootJumpProcess>& process,
                                 const Handle<BlackVolTermStructure>& surface,
                                 const std::vector<FuturesOptionQuote>& options) {
        std::map<Date, Date> optionExpiries;
        for (const FuturesOptionQuote& option : options)
            optionExpiries[option.contractExpiry] = option.optionExpiry;
        const QuadratureAverageOptionEngine black(
            ext::make_shared<LognormalFuturesModel>(
                process->forwardCurve(), process->riskFreeCurve(), surface, SamuelsonShape(),
                nullptr, FuturesDynamics(), optionExpiries),
            1e-5, RiskLevel::Buckets);
        const TransformAverageOptionEngine model(process, {}, RiskLevel::Buckets);
        const ForwardPriceCurve& curve = *process->forwardCurve().currentLink();

        std::vector<Risk> sigmas;
        for (const FuturesOptionQuote& option : options) {
            Risk own = atTheMoneyRisk(model, curve, option);
            const std::vector<Real> bySigma = takeSigmas(own);
            Risk gap = atTheMoneyRisk(black, curve, option).add(own, -1.0);
            gap.unavailable.reset(Risk::SamuelsonDecay);
            for (Size earlier = 0; earlier < sigmas.size(); ++earlier)
                gap.add(sigmas[earlier], -bySigma[earlier]);
            // A sigma of zero has no derivative.
            const Real ownVega = bySigma[sigmas.size()];
            sigmas.push_back(ownVega > 0.0 ? 1.0 / ownVega * gap : Risk::unknown());
            sigmas.back().npv = sigmas.back().errorEstimate = 0.0;
        }
        return [sigmas](Risk risk) {
            const std::vector<Real> bySigma = takeSigmas(risk);
            for (Size i = 0; i < sigmas.size(); ++i)
                if (bySigma[i] != 0.0)
                    risk.add(sigmas[i], bySigma[i]);
            return risk;
        };
    }

}
