#include <ql_ext/calibration/factor/fitadjoint.hpp>
#include <ql_ext/calibration/factor/covariancetargets.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        Real along(const SparseJacobian::value_type& row, const Vector& x) {
            Real sum = 0.0;
            for (const auto& [p, derivative] : row)
                sum += derivative * x[p];
            return sum;
        }

        Vector logScalesOf(const FactorErrors& errors) {
            Vector result;
            for (const FactorFamily::Weights& shares : errors.point().shares)
                result.push_back(std::log(shares[FactorFamily::Plain]));
            return result;
        }

    }

    FitAdjoint::FitAdjoint(const FitState& state) : quotes_(state.quotes), point_(state.x) {
        FactorErrors errors(quotes_, state.family, state.neighbourCorrelation, state.correlation);
        errors.residuals(state.x);
        quotes_.reviseSuspects(errors.volErrors());
        const Vector residuals = errors.residuals(state.x), scales = logScalesOf(errors);
        point_.insert(point_.end(), scales.begin(), scales.end());
        at_ = errors.linearise(state.x);
        findTargetEffects();
        const Matrix curvature = findCurvature(state, errors, residuals);
        solve_ = normalSolver(at_.rows, at_.rows.size(), state.family.box(), &state.x, curvature);
        findTimeEffects(state, residuals);
    }

    // The residuals are held, so that the differences have only the noise of the Jacobian.
    Matrix FitAdjoint::findCurvature(const FitState& state,
                                     FactorErrors& errors,
                                     const Vector& residuals) {
        constexpr Real step = 2e-4;
        const Size n = state.x.size();
        const Vector noScales(quotes_.contracts.size(), 0.0),
            gradient = gradientOf(at_.rows, residuals, n);
        const Derivatives byQuotes = toQuotes(residuals, noScales);
        FactorErrors::Linearisation centre = std::move(at_);
        Matrix curvature(n, n, 0.0);
        for (Size p = 0; p < n; ++p) {
            Vector moved = state.x;
            moved[p] += step;
            errors.residuals(moved);
            at_ = errors.linearise(moved);
            const Vector other = gradientOf(at_.rows, residuals, n);
            for (Size q = 0; q < n; ++q)
                curvature[p][q] = (other[q] - gradient[q]) / step;
            Derivatives& bend =
                costBends_.emplace_back(Derivatives{Vector(byQuotes.byVol.size(), 0.0), noScales});
            bend.add(1.0 / step, toQuotes(residuals, noScales));
            bend.add(-1.0 / step, byQuotes);
        }
        at_ = std::move(centre);
        return 0.5 * (curvature + transpose(curvature));
    }

    void FitAdjoint::findTargetEffects() {
        constexpr Real step = 1e-7;
        Vector vols = quotes_.atTheMoneyVols();
        targetsByVol_.resize(quotes_.targets.size());
        for (Real& vol : vols) {
            const Real before = std::exchange(vol, vol + step);
            const QuotedCovariance moved(quotes_, vols);
            for (Size k = 0; k < quotes_.targets.size(); ++k) {
                const FactorQuotes::Target& target = quotes_.targets[k];
                targetsByVol_[k].push_back(
                    std::log(moved.value(target) /
                             quotes_.schedules[target.schedule].quotes[0].value) /
                    step);
            }
            vol = before;
        }
    }

    // The step is long enough to be well above the noise of the inversions.
    void FitAdjoint::findTimeEffects(const FitState& state, const Vector& residuals) {
        Time step = 0.25 / 365.0;
        for (const FactorQuotes::Schedule& schedule : quotes_.schedules)
            if (schedule.quotes[0].role == Quote::Option)
                step = std::min(step, 0.02 * schedule.times.horizon());
        FactorQuotes later = quotes_;
        later.advance(step);
        FactorErrors errors(later, state.family, state.neighbourCorrelation, state.correlation);
        residualsByTime_ = errors.residuals(state.x);
        for (Size i = 0; i < residuals.size(); ++i)
            residualsByTime_[i] = (residualsByTime_[i] - residuals[i]) / step;
        scalesByTime_ = logScalesOf(errors);
        for (Size c = 0; c < scalesByTime_.size(); ++c)
            scalesByTime_[c] = (scalesByTime_[c] - point_[state.x.size() + c]) / step;
    }

    void FitAdjoint::addPosition(const FactorQuotes::Schedule& schedule,
                                 const Quote& quote,
                                 Real byPosition,
                                 Derivatives& result) const {
        const VolFormula& formula = quotes_.formulaOf(schedule);
        const Real root = std::sqrt(schedule.times.horizon()), deviation = quote.volatility * root;
        if (quote.strike)
            result.byForward[schedule.sources[0].points[0].place] -=
                byPosition / formula.size(schedule.times.prices[0].forward);
        if (quote.delta)
            result.byVol[quote.place] +=
                byPosition * root *
                (quote.position / deviation + (formula.isNormal() ? 0.0 : 0.5 * deviation));
    }

    void FitAdjoint::addError(const FactorQuotes::Schedule& schedule,
                              const Quote& quote,
                              Real byError,
                              Derivatives& result) const {
        const VolFormula& formula = quotes_.formulaOf(schedule);
        const Real forward = schedule.times.prices[0].forward,
                   root = std::sqrt(schedule.times.horizon());
        const Real deviation = quote.volatility * root, side = quote.claim.side;
        result.byVol[quote.place] -=
            byError * root * formula.vega(forward, quote.position, deviation);
        const Real d2 =
            formula.d1(quote.position, deviation) - (formula.isNormal() ? 0.0 : deviation);
        const Real byStrike = at_.byStrike[quote.place] + side * normalProbability(side * d2);
        addPosition(schedule, quote, byError * byStrike * formula.size(quote.claim.strike), result);
    }

    // The errors of a contract's anchors, by their shares, add up to zero.
    void FitAdjoint::addAnchors(Size contract, Real byLogScale, Derivatives& result) const {
        const FactorQuotes::Schedule& schedule =
            quotes_.schedules[quotes_.contracts[contract].schedule];
        const Neighbours& anchors = quotes_.contracts[contract].anchors;
        Real missPerLog = 0.0;
        for (const auto& [q, share] : anchors)
            missPerLog += share * at_.byLogScale[schedule.quotes[q].place].front().second /
                          schedule.quotes[q].vega;
        const auto errorOf = [this](const Quote& quote) {
            return (at_.values[quote.place] - quote.value) / quote.vega;
        };
        const Quote &low = schedule.quotes[anchors.points[0].place],
                    &high = schedule.quotes[anchors.points[anchors.count - 1].place];
        const Real chord = anchors.count == 1 || low.delta ?
                               0.0 :
                               (errorOf(high) - errorOf(low)) / (high.position - low.position);
        for (const auto& [q, share] : anchors) {
            const Real byMiss = -share * byLogScale / missPerLog;
            addError(schedule, schedule.quotes[q], byMiss / schedule.quotes[q].vega, result);
            addPosition(schedule, schedule.quotes[q], -byMiss * chord, result);
        }
    }

    void FitAdjoint::addAtTheMoney(Size contract, Real byVol, Derivatives& result) const {
        const FactorQuotes::Schedule& schedule =
            quotes_.schedules[quotes_.contracts[contract].schedule];
        const Neighbours& around = quotes_.contracts[contract].atTheMoney;
        const Quote &low = schedule.quotes[around.points[0].place],
                    &high = schedule.quotes[around.points[around.count - 1].place];
        const Real chord = around.count == 1 ?
                               0.0 :
                               (high.soundVol - low.soundVol) / (high.position - low.position);
        for (const auto& [q, share] : around) {
            result.byVol[schedule.quotes[q].place] += share * byVol;
            addPosition(schedule, schedule.quotes[q], -share * byVol * chord, result);
        }
    }

    FitAdjoint::Derivatives FitAdjoint::operator()(const Vector& byPoint) const {
        const Size contracts = quotes_.contracts.size();
        const auto firstScale = byPoint.end() - std::ptrdiff_t(contracts);
        Vector byUnknown(byPoint.begin(), firstScale), byLogScale(firstScale, byPoint.end()),
            byResidual;
        for (Size c = 0; c < contracts; ++c)
            for (const auto& [p, derivative] : at_.logScales[c])
                byUnknown[p] += byLogScale[c] * derivative;
        const Vector multipliers = solve_(byUnknown);
        for (const auto& row : at_.rows)
            byResidual.push_back(-along(row, multipliers));

        Derivatives result = toQuotes(byResidual, byLogScale);
        for (Size p = 0; p < multipliers.size(); ++p)
            result.add(-multipliers[p], costBends_[p]);
        result.byTime = dot(byResidual, residualsByTime_) + dot(byLogScale, scalesByTime_);
        return result;
    }

    FitAdjoint::Derivatives FitAdjoint::toQuotes(const Vector& byResidual,
                                                 Vector byLogScale) const {
        const Size contracts = quotes_.contracts.size();
        Vector byAtTheMoney(contracts, 0.0);
        Derivatives result = {Vector(quotes_.optionCount, 0.0), Vector(contracts, 0.0)};
        for (const FactorQuotes::Schedule& schedule : quotes_.schedules) {
            for (const Quote& quote : schedule.quotes) {
                const Real byValue = byResidual[quote.place] * at_.perValue[quote.place];
                for (const auto& [c, derivative] : at_.byLogScale[quote.place])
                    byLogScale[c] += byValue * derivative;
                if (quote.role == Quote::Option)
                    addError(schedule, quote, byValue, result);
                if (quote.role != Quote::Average)
                    continue;
                // Its NPV is what was quoted, so the prices move its error.
                for (Size p = 0; p < schedule.sources.size(); ++p)
                    for (const auto& [c, share] : schedule.sources[p])
                        result.byForward[c] -= byValue * at_.byStrike[quote.place] *
                                               schedule.times.prices[p].weight * share;
                for (const auto& [c, derivative] : at_.byLogScale[quote.place])
                    result.byForward[c] += quotes_.formulaOf(schedule).isNormal() ?
                                               0.0 :
                                               byValue * derivative / quotes_.contracts[c].forward;
            }
        }
        for (Size k = 0; k < quotes_.targets.size(); ++k) {
            const Quote& target = quotes_.schedules[quotes_.targets[k].schedule].quotes[0];
            addMultiple(byAtTheMoney, -byResidual[target.place] * target.weight * quotes_.meanVol,
                        targetsByVol_[k]);
        }
        for (Size c = 0; c < contracts; ++c) {
            addAnchors(c, byLogScale[c], result);
            addAtTheMoney(c, byAtTheMoney[c], result);
        }
        return result;
    }

}
