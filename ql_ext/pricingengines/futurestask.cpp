#include <ql_ext/pricingengines/futurestask.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        constexpr const char* forwardName = "forward curve";
        constexpr const char* surfaceName = "volatility surface";
        constexpr Real maxCovariances = 2e7;

    }

    FuturesTask::FuturesTask(const Contract& contract,
                             ext::shared_ptr<LognormalFuturesModel> model,
                             const FuturesMethod& method)
    : model_(std::move(model)), method_(method), claim_(contract.claim),
      settlement_(model_->riskFreeCurve(), contract, method.risk), known_(contract.known),
      shift_(model_->dynamics().shift()) {
        QL_REQUIRE(method.type == FuturesMethod::Simulation ||
                       (claim_.isVanilla() && !contract.floating),
                   "this engine prices plain vanilla payoffs on the average price: for "
                       << (contract.floating ? "an average strike" : "a digital")
                       << ", use the quasi-Monte Carlo or the transform engine");
        readFixings(contract);
        chooseRegime(contract);
        if (!intrinsic_) {
            readVolatilities(contract);
            readCorrelations();
        }
    }

    void FuturesTask::readFixings(const Contract& contract) {
        const ForwardPriceCurve& curve = linked(model_->forwardCurve(), forwardName);
        const Clock curveClock(curve, contract.today, forwardName);
        const Clock clock(linked(model_->volatility(), surfaceName), contract.today, surfaceName);
        covariance_.shape = model_->samuelson();
        for (auto* values : {&weights_, &covariance_.times})
            values->reserve(contract.open.size());
        for (auto* indices : {&legOf_, &sum_.contracts})
            indices->reserve(contract.open.size());

        std::map<Date, Size> places;
        Size current = 0;
        for (const AveragingFixing& fixing : contract.open) {
            if (legs_.empty() || legs_[current].expiry != fixing.contractExpiry)
                current = places.emplace(fixing.contractExpiry, legs_.size()).first->second;
            if (current == legs_.size()) {
                const Time t = curveClock.origin() + curveClock(fixing.contractExpiry);
                checkReach(curve, t, forwardName);
                legs_.push_back({fixing.contractExpiry, curve.price(fixing.contractExpiry, true)});
                QL_REQUIRE(std::isfinite(legs_.back().forward), "the forward price for "
                                                                    << fixing.contractExpiry << " ("
                                                                    << legs_.back().forward
                                                                    << ") must be a finite number");
            }
            Leg& leg = legs_[current];
            openWeight_ += fixing.weight;
            mean_ += fixing.weight * leg.forward;
            const Time t = clock(fixing.date);
            if (t <= 0.0) {
                leg.weightToday += fixing.weight;
                continue;
            }
            if (leg.future == Null<Size>()) {
                leg.future = expiries_.size();
                expiries_.push_back(leg.expiry);
                optionExpiries_.push_back(model_->optionExpiry(leg.expiry));
                const Time expiry = clock(leg.expiry);
                covariance_.futures.push_back({expiry, optionExpiries_.back() == leg.expiry ?
                                                           expiry :
                                                           clock(optionExpiries_.back())});
            }
            covariance_.futures[leg.future].lastFixing = t;
            covariance_.times.push_back(t);
            weights_.push_back(fixing.weight);
            legOf_.push_back(current);
            sum_.contracts.push_back(leg.future);
        }
        QL_REQUIRE(Real(weights_.size()) * Real(expiries_.size()) <= maxCovariances,
                   weights_.size()
                       << " fixings on " << expiries_.size()
                       << " contracts are too many: the product may be " << maxCovariances);
        forwardAverage_ = known_ + mean_;
        if (contract.floating)
            forwardAverage_ =
                (contract.knownFinalPrice == Null<Real>() ? legs_[current].forward :
                                                            contract.knownFinalPrice) -
                forwardAverage_;
        if (method_.risk != RiskLevel::None && !legs_.empty())
            spot_ = curve.price(curveClock.origin(), true);
    }

    // Writes Y - K as the random sum less `sumStrike_`.
    void FuturesTask::chooseRegime(const Contract& contract) {
        const FuturesDynamics::Type type = model_->dynamics().type();
        additive_ = type == FuturesDynamics::Normal;
        for (const Leg& leg : legs_) {
            if (additive_ || leg.future == Null<Size>() || leg.forward + shift_ > 0.0)
                continue;
            QL_REQUIRE(
                type == FuturesDynamics::IntrinsicFallback,
                "the forward price for "
                    << leg.expiry << " (" << leg.forward << ") is not above " << 0.0 - shift_
                    << ", as a lognormal price must be: choose FuturesDynamics::normal(), "
                       "shiftedLognormal(shift) with a large enough shift, or intrinsicFallback()");
            additive_ = intrinsic_ = true;
        }
        sumStrike_ = claim_.strike - known_;
        for (const Leg& leg : legs_)
            sumStrike_ -= leg.weightToday * leg.forward;
        sum_.amounts.reserve(weights_.size());
        for (Size i = 0; i < weights_.size(); ++i) {
            const Real forward = legs_[legOf_[i]].forward;
            sum_.amounts.push_back(weights_[i] * (additive_ ? 1.0 : forward + shift_));
            sumStrike_ += weights_[i] * (additive_ ? -forward : shift_);
        }
        const bool certain = !additive_ && !contract.floating && sumStrike_ <= 0.0;
        intrinsic_ = intrinsic_ || certain || weights_.empty();
    }

    void FuturesTask::readVolatilities(const Contract& contract) {
        const BlackVolTermStructure& surface = *model_->volatility().currentLink();
        // The level that the open fixings must average for the option to end at the money.
        smileStrike_ =
            contract.floating ? legs_.back().forward : (claim_.strike - known_) / openWeight_;
        const Real step = 1e-6 * (std::fabs(smileStrike_) + std::fabs(mean_ / openWeight_) + 1e-3);
        for (Size k = 0; k < expiries_.size(); ++k) {
            const Time t = surface.timeFromReference(optionExpiries_[k]);
            checkReach(surface, t, surfaceName);
            QL_REQUIRE(surface.allowsExtrapolation() || (smileStrike_ >= surface.minStrike() &&
                                                         smileStrike_ <= surface.maxStrike()),
                       "the effective strike (" << smileStrike_
                                                << ") is outside the strikes of the " << surfaceName
                                                << ": extend it or enable extrapolation");
            const Real vol = surface.blackVol(t, smileStrike_, true);
            QL_REQUIRE(std::isfinite(vol) && vol >= 0.0, "the Black vol for "
                                                             << optionExpiries_[k] << " (" << vol
                                                             << ") must be a non-negative number");
            covariance_.futures[k].blackVol = vol;
            if (method_.risk != RiskLevel::None) {
                const Real low = smileStrike_ > 0.0 ?
                                     std::max(smileStrike_ - step, 0.5 * smileStrike_) :
                                     smileStrike_ - step;
                smileSlopes_.push_back((surface.blackVol(t, smileStrike_ + step, true) -
                                        surface.blackVol(t, low, true)) /
                                       (smileStrike_ + step - low));
            }
        }
    }

    void FuturesTask::readCorrelations() {
        const Size count = expiries_.size();
        if (!model_->correlation() || count < 2)
            return;
        covariance_.correlations = Matrix(count, count, 1.0);
        covariance_.correlationDerivatives = Matrix(count, count, 0.0);
        for (Size k = 0; k < count; ++k) {
            for (Size l = 0; l < k; ++l) {
                const auto [first, second] = std::minmax(expiries_[k], expiries_[l]);
                const auto [rho, derivative] = model_->correlation()->between(
                    first, second,
                    std::fabs(covariance_.futures[k].expiry - covariance_.futures[l].expiry));
                QL_REQUIRE(std::fabs(rho) <= 1.0 + 1e-12, "the correlation of "
                                                              << first << " and " << second << " ("
                                                              << rho << ") must be from -1 to 1");
                covariance_.correlations[k][l] = covariance_.correlations[l][k] = rho;
                covariance_.correlationDerivatives[k][l] =
                    covariance_.correlationDerivatives[l][k] = derivative;
            }
        }
    }

    SumOptionValue FuturesTask::value(const SumOption& option) const {
        if (method_.type == FuturesMethod::Simulation) {
            Claim claim = claim_;
            claim.strike = sumStrike_;
            return simulatedValue(sum_, additive_, claim, method_.samples, method_.seed);
        }
        if (additive_)
            return normalValue(option);
        if (intrinsic_)
            return intrinsicValue(option);
        if (method_.type == FuturesMethod::Quadrature)
            return quadratureValue(option, method_.tolerance);
        return method_.type == FuturesMethod::TwoMoments ? twoMomentValue(option) :
                                                           fourMomentValue(option);
    }

    void FuturesTask::run() {
        sum_.covariances = intrinsic_ ? Matrix(weights_.size(), expiries_.size(), 0.0) :
                                        covariance_.table(sum_.contracts);
        const SumOptionValue result =
            value({sum_, sumStrike_, claim_.side, method_.risk != RiskLevel::None});
        value_ = result.value;
        error_ = result.error;
        if (method_.risk != RiskLevel::None)
            findRisk(result);
        sum_.covariances = Matrix();
        done_ = true;
    }

    void FuturesTask::findRisk(const SumOptionValue& result) {
        for (Leg& leg : legs_)
            leg.delta = -result.byStrike * leg.weightToday;
        for (Size i = 0; i < weights_.size(); ++i)
            legs_[legOf_[i]].delta +=
                weights_[i] * (additive_ ? -result.byStrike : result.byAmount[i]);

        // The spot moves every forward by as much or, with its shift, in proportion. In that case
        // the value is homogeneous in the prices and the strike, which gives gamma.
        const Real perSpot =
            spot_ + shift_ > 0.0 ? 1.0 / (spot_ + shift_) : std::numeric_limits<Real>::quiet_NaN();
        greeks_ = {0.0, 0.0, 0.0, 0.0, result.byStrike};
        for (const Leg& leg : legs_)
            greeks_.delta += leg.delta * (additive_ ? 1.0 : (leg.forward + shift_) * perSpot);
        const Real lever =
            additive_ ? openWeight_ : (claim_.strike - known_ + openWeight_ * shift_) * perSpot;
        greeks_.gamma = legs_.empty() ? 0.0 : result.byStrikeTwice * lever * lever;

        derivatives_ = {std::vector<Real>(expiries_.size(), 0.0)};
        if (intrinsic_)
            return;
        derivatives_ = covariance_.chain(sum_.contracts, result.byCovariance);
        greeks_.theta = derivatives_.byTime;
        for (Size k = 0; k < expiries_.size(); ++k) {
            greeks_.vega += derivatives_.byVol[k];
            greeks_.strike += derivatives_.byVol[k] * smileSlopes_[k] / openWeight_;
        }
    }

    void FuturesTask::report(OneAssetOption::results& results) const {
        QL_REQUIRE(done_, "the task has not run");
        settlement_.reportValue(results, value_, error_);
        results.additionalResults["forwardAverage"] = forwardAverage_;
        results.additionalResults["effectiveStrike"] = claim_.strike - known_;
        if (method_.risk != RiskLevel::None)
            settlement_.reportGreeks(results, greeks_);
        if (method_.risk == RiskLevel::Buckets)
            reportBuckets(results);
    }

    void FuturesTask::reportBuckets(OneAssetOption::results& results) const {
        std::vector<Date> contracts;
        std::vector<Real> times, deltas, vegas;
        for (const Leg& leg : legs_) {
            contracts.push_back(leg.expiry);
            times.push_back(model_->forwardCurve()->timeFromReference(leg.expiry));
            deltas.push_back(settlement_.scale() * leg.delta);
            vegas.push_back(leg.future == Null<Size>() ?
                                0.0 :
                                settlement_.scale() * derivatives_.byVol[leg.future]);
        }
        auto& more = results.additionalResults;
        more["quoteDeltas"] = model_->forwardCurve()->quoteSensitivities(times, deltas);
        if (const auto surface = ext::dynamic_pointer_cast<FuturesVolatilitySurface>(
                model_->volatility().currentLink()))
            more["quoteVegas"] = settlement_.scaled(
                surface->quoteSensitivities(optionExpiries_, smileStrike_, derivatives_.byVol));
        more["contracts"] = contracts;
        more["contractDeltas"] = deltas;
        more["contractVegas"] = vegas;
        more["correlationSensitivity"] = settlement_.scale() * derivatives_.byCorrelation;
    }

}
