#include <ql_ext/pricingengines/quadratureasianengine.hpp>
#include <ql_ext/methods/lognormal/lognormalsum.hpp>
#include <ql_ext/pricingengines/settlement.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/settings.hpp>

namespace QuantLibExt {

    namespace {

        using detail::Clock;
        constexpr Time instant = 1e-5;

        // The open fixings of a Black-Scholes spot, as fixings of one lognormal contract.
        class SpotFixings {
          public:
            SpotFixings(const detail::Contract& contract,
                        const GeneralizedBlackScholesProcess& process)
            : rate_(detail::linked(process.riskFreeRate(), "risk-free curve")),
              yield_(detail::linked(process.dividendYield(), "dividend curve")),
              surface_(detail::linked(process.blackVolatility(), "volatility surface")),
              rateClock_(rate_, contract.today, "risk-free curve"),
              yieldClock_(yield_, contract.today, "dividend curve"),
              clock_(surface_, contract.today, "volatility surface"),
              spot_(detail::positive("the spot price",
                                     detail::read(process.stateVariable(), "the spot price"))) {
                const Real growthToToday =
                    yield_.discount(contract.today) / rate_.discount(contract.today);
                for (const AveragingFixing& fixing : contract.open) {
                    openWeight_ += fixing.weight;
                    if (fixing.date == contract.today) {
                        today_ += fixing.weight * spot_;
                        continue;
                    }
                    dates_.push_back(fixing.date);
                    sum_.amounts.push_back(
                        fixing.weight *
                        detail::positive("the forward price", spot_ * yield_.discount(fixing.date) /
                                                                  rate_.discount(fixing.date) /
                                                                  growthToToday));
                }
                strike_ = contract.claim.strike - contract.known;
                sum_.contracts.assign(dates_.size(), 0);
                sum_.covariances = Matrix(dates_.size(), 1, 0.0);
                for (Size i = 0; i < dates_.size() && isRandom(); ++i) {
                    const Real v = variance(clock_(dates_[i]), strike_ / openWeight_),
                               before = i == 0 ? 0.0 : sum_.covariances[i - 1][0];
                    QL_REQUIRE(std::isfinite(v) && v >= before * (1.0 - 1e-12),
                               "the Black variance up to "
                                   << dates_[i] << " (" << v
                                   << ") must be a number, and no less than before");
                    QL_REQUIRE(surface_.blackVol(dates_[i], strike_ / openWeight_) >= 0.0,
                               "the Black vol for " << dates_[i] << " must not be negative");
                    sum_.covariances[i][0] = std::max(v, before);
                }
            }

            bool isRandom() const { return !dates_.empty() && strike_ > today_; }
            detail::SumOption option(Real side) const {
                return {sum_, strike_ - today_, side, true};
            }

            void report(const detail::SumOptionValue& value,
                        const detail::Contract& contract,
                        const detail::Settlement& settlement,
                        OneAssetOption::results& results) const {
                detail::UnitGreeks greeks = {0.0,
                                             value.byStrikeTwice * std::pow(strike_ / spot_, 2),
                                             0.0, 0.0, value.byStrike};
                Real byLevel = 0.0, byRate = 0.0, byYield = 0.0, mean = contract.known + today_;
                for (Size i = 0; i < dates_.size(); ++i) {
                    const Real byLogForward = value.byAmount[i] * sum_.amounts[i];
                    mean += sum_.amounts[i];
                    byLevel += byLogForward;
                    byRate += byLogForward * rateClock_(dates_[i]);
                    byYield -= byLogForward * yieldClock_(dates_[i]);
                    if (isRandom())
                        addVolatilityRisk(clock_(dates_[i]), value.byCovariance[i][0], greeks);
                }
                const Rate yield = std::log(yield_.discount(yieldClock_.origin()) /
                                            yield_.discount(yieldClock_.origin() + instant, true)) /
                                   instant;
                greeks.delta = (byLevel - value.byStrike * today_) / spot_;
                greeks.theta -= (settlement.shortRate() - yield) * byLevel;
                settlement.reportValue(results, value.value, value.error);
                settlement.reportGreeks(results, greeks);
                results.rho += settlement.scale() * byRate;
                results.dividendRho = settlement.scale() * byYield;
                results.additionalResults["forwardAverage"] = mean;
                results.additionalResults["effectiveStrike"] = strike_;
            }

          private:
            Real variance(Time t, Real strike, bool extrapolate = false) const {
                const Time origin = clock_.origin();
                return surface_.blackVariance(origin + t, strike, extrapolate) -
                       (origin > 0.0 ? surface_.blackVariance(origin, strike, extrapolate) : 0.0);
            }

            void addVolatilityRisk(Time t, Real byVariance, detail::UnitGreeks& greeks) const {
                const Real strike = strike_ / openWeight_, step = 1e-6 * strike;
                const auto byVol = [&](Time u) {
                    return 2.0 * std::sqrt(u * surface_.blackVariance(u, strike));
                };
                greeks.vega += byVariance * (byVol(clock_.origin() + t) - byVol(clock_.origin()));
                greeks.theta -= byVariance * variance(instant, strike, true) / instant;
                greeks.strike +=
                    byVariance *
                    (variance(t, strike + step, true) - variance(t, strike - step, true)) /
                    (2.0 * step * openWeight_);
            }

            const YieldTermStructure &rate_, &yield_;
            const BlackVolTermStructure& surface_;
            Clock rateClock_, yieldClock_, clock_;
            Real spot_, strike_ = 0.0, openWeight_ = 0.0, today_ = 0.0;
            std::vector<Date> dates_;
            detail::LognormalSum sum_;
        };

    }

    QuadratureAsianEngine::QuadratureAsianEngine(
        ext::shared_ptr<GeneralizedBlackScholesProcess> process, Real tolerance)
    : process_(std::move(process)), tolerance_(detail::positive("the tolerance", tolerance)) {
        QL_REQUIRE(process_, "the process is a null pointer");
        registerWith(process_);
        registerWith(Settings::instance().evaluationDate());
    }

    void QuadratureAsianEngine::calculate() const {
        const detail::Contract contract = detail::contract(arguments_, detail::Strike::Fixed);
        QL_REQUIRE(contract.claim.isVanilla(), "this engine prices plain vanilla payoffs only");
        const detail::Settlement settlement(process_->riskFreeRate(), contract, RiskLevel::Greeks);
        const SpotFixings fixings(contract, *process_);
        const detail::SumOption option = fixings.option(contract.claim.side);
        fixings.report(fixings.isRandom() ? quadratureValue(option, tolerance_) :
                                            intrinsicValue(option),
                       contract, settlement, results_);
    }

}
