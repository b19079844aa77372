#include <ql_ext/methods/lognormal/conditionaloption.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    ConditionalOption::ConditionalOption(const SumOption& option,
                                         GaussianFactors factors,
                                         Real start)
    : option_(option), factors_(std::move(factors)), main_(factors_.loadings()[0]),
      residual_(factors_), crossings_(option.sum.amounts, main_), start_(start) {
        moveTo({});
        hedges_ = chances_;
        if (!option.derivatives)
            return;
        result_.byAmount.assign(main_.size(), 0.0);
        result_.byCovariance = option.sum.noRisk();
        result_.curvatures.assign(option.moves == nullptr ? 0 : option.moves->size(), 0.0);
        byLoadings_.assign(factors_.loadings().size(), result_.byAmount);
    }

    void ConditionalOption::moveTo(const NormalRule::Point& point) {
        if (point.empty() && atCentre_)
            return;
        atCentre_ = point.empty();
        residual_.clear();
        residual_.give(0);
        given_.clear();
        for (const NormalRule::Coordinate& x : point) {
            residual_.give(x.dimension + 1);
            given_.push_back({factors_.loadings()[x.dimension + 1].data(), x.value});
        }
        if (atCentre_)
            means_ = option_.sum.amounts;
        else
            conditionalMeans(option_.sum.amounts.data(), given_.data(), given_.size(),
                             means_.data(), means_.size());
        crossings_.find(means_, option_.strike, start_);
        findChances();
    }

    // Exercise holds on every other interval. One with two ends is the overlap of two half lines.
    void ConditionalOption::findChances() {
        bool holds = crossings_.startsAbove() == (option_.side > 0.0);
        chance_ = crossings_.size() == 0 && holds ? 1.0 : 0.0;
        chances_.assign(main_.size(), chance_);
        for (Size r = 0; r < crossings_.size(); ++r, holds = !holds) {
            const Real weight = holds && r > 0 ? -1.0 : 1.0, sign = holds && r == 0 ? 1.0 : -1.0;
            chance_ += weight * normalProbability(sign * crossings_[r].z);
            addNormalProbabilities(weight, sign, {main_.data(), crossings_[r].z}, chances_.data(),
                                   chances_.size());
        }
    }

    ConditionalOption::Root ConditionalOption::root(Size index) {
        const Crossing& at = crossings_[index];
        Root result = {at, normalDensity(at.z), 0.0, std::fabs(at.slope) + 1e-300, !fixedVariance_};
        result.variance = fixedVariance_ ? *fixedVariance_ : residual_.variance(at.parts);
        const Real least =
            crossings_.isMonotone() ?
                0.0 :
                std::sqrt(std::sqrt(std::fabs(result.variance)) * std::fabs(at.bend));
        result.isRegular = result.isRegular && result.slope >= least;
        result.slope = std::max(result.slope, least);
        return result;
    }

    Real ConditionalOption::uncorrected() {
        Real total = -option_.strike * chance_;
        const Size n = means_.size();
        const Real *means = means_.data(), *chances = chances_.data(), *hedges = hedges_.data(),
                   *amounts = option_.sum.amounts.data();
#pragma omp simd reduction(+ : total)
        for (Size i = 0; i < n; ++i)
            total += means[i] * chances[i] - hedges[i] * (means[i] - amounts[i]);
        return option_.side * total;
    }

    Real ConditionalOption::value(const NormalRule::Point& point) {
        moveTo(point);
        Real total = uncorrected();
        for (Size r = 0; r < crossings_.size(); ++r)
            total += root(r).correction();
        return total;
    }

    Vector ConditionalOption::simplify(const std::vector<NormalRule::Point>& pilot) {
        Vector corrections(pilot.size(), 0.0), perVariance = corrections;
        for (Size p = 0; p < pilot.size(); ++p) {
            moveTo(pilot[p]);
            for (Size r = 0; r < crossings_.size(); ++r) {
                const Root here = root(r);
                corrections[p] += here.correction();
                perVariance[p] += 0.5 * here.density / here.slope;
            }
        }
        const Real correction = std::accumulate(corrections.begin(), corrections.end(), 0.0),
                   weight = std::accumulate(perVariance.begin(), perVariance.end(), 0.0);
        fixedVariance_ = weight > 0.0 ? std::max(0.0, correction / weight) : 0.0;
        const ShortVector& amounts = option_.sum.amounts;
        // A call less the whole sum is bounded, and so is a put.
        if (*std::min_element(amounts.begin(), amounts.end()) > 0.0)
            hedges_.assign(amounts.size(), option_.side > 0.0 ? 1.0 : 0.0);
        addMultiple(corrections, -*fixedVariance_, perVariance);
        return corrections;
    }

    void ConditionalOption::add(const NormalRule::Point& point, Real weight) {
        if (!option_.derivatives) {
            result_.value += weight * value(point);
            return;
        }
        moveTo(point);
        const Size n = main_.size();
        const Real sided = weight * option_.side;
        result_.value += weight * uncorrected();
        result_.byStrike -= sided * chance_;
        byLogMean_.resize(n);
        for (Size i = 0; i < n; ++i)
            byLogMean_[i] = sided * means_[i] * (chances_[i] - hedges_[i]);
        for (Size r = 0; r < crossings_.size(); ++r)
            addRoot(root(r), weight);
        for (Size i = 0; i < n; ++i)
            result_.byAmount[i] += byLogMean_[i] / option_.sum.amounts[i] + sided * hedges_[i];
        for (const NormalRule::Coordinate& x : point) {
            const ShortVector& loading = factors_.loadings()[x.dimension + 1];
            ShortVector& target = byLoadings_[x.dimension + 1];
            for (Size i = 0; i < n; ++i)
                target[i] += byLogMean_[i] * (x.value - loading[i]);
        }
    }

    void ConditionalOption::addRoot(const Root& root, Real weight) {
        const ShortVector& y = root.at.parts;
        const Size n = y.size();
        const Real z = root.at.z, slope = root.at.slope, half = 0.5 * root.density / root.slope;
        result_.value += weight * root.correction();
        addMultiple(byLoadings_[0], weight * std::copysign(root.density, slope), y);
        setProduct(tilted_, y, main_);
        if (!root.isRegular) {
            addCurvatures(root, weight, 0.0, 0.0);
            return;
        }

        residual_.differentiate(y, withParts_, weight * half, result_.byCovariance, byLoadings_);
        // The derivatives in z of the variance, and of the correction.
        const Real v1 = 2.0 * dot(tilted_, withParts_), correction = root.correction();
        const Real byZ = half * v1 - correction * (z + root.at.bend / slope),
                   perSlope = 1.0 / slope;
        result_.byStrike += weight * byZ * perSlope;
        for (Size i = 0; i < n; ++i) {
            const Real byLogPart =
                weight * y[i] *
                (2.0 * half * withParts_[i] - (correction * main_[i] + byZ) * perSlope);
            byLogMean_[i] += byLogPart;
            byLoadings_[0][i] += byLogPart * (z - main_[i]) - weight * y[i] * correction * perSlope;
        }
        if (result_.curvatures.empty())
            return;
        residual_.multiply(tilted_, withTilted_);
        addCurvatures(root, weight, v1,
                      2.0 * (dot(setProduct(moved_, tilted_, main_), withParts_) +
                             dot(tilted_, withTilted_)));
    }

    /* A move adds e D(z) to m, and 2 e u(z) + e^2 w(z) to v. With d the delta function of m - K,
       the second derivative in e is E[d D^2 + d'' D^2 v / 2 + 2 d' D u + d w], and each derivative
       of d becomes one of the rest, in m. v1 and v2 are the derivatives of v in z. */
    void ConditionalOption::addCurvatures(const Root& root, Real weight, Real v1, Real v2) {
        const ShortVector& y = root.at.parts;
        const Real slope = root.at.slope, second = root.at.bend / slope, v = root.variance;
        Real third = 0.0;
        for (Size i = 0; i < y.size(); ++i)
            third += tilted_[i] * main_[i] * main_[i];
        // The derivatives of log(phi / m').
        const Real g1 = -root.at.z - second, g2 = -1.0 - third / slope + second * second;
        for (Size m = 0; m < result_.curvatures.size(); ++m) {
            const SumMove& move = (*option_.moves)[m];
            setProduct(moved_, y, move.amounts);
            Real d0 = move.constant, d1 = 0.0, d2 = 0.0, u0 = 0.0, u1 = 0.0;
            bool uniform = true;
            for (Size i = 0; i < y.size(); ++i) {
                d0 += moved_[i];
                d1 += moved_[i] * main_[i];
                d2 += moved_[i] * main_[i] * main_[i];
                uniform = uniform && move.amounts[i] == move.amounts[0];
            }
            Real total = d0 * d0;
            if (root.isRegular) {
                for (Size i = 0; i < y.size(); ++i) {
                    u0 += moved_[i] * withParts_[i];
                    u1 += moved_[i] * (main_[i] * withParts_[i] + withTilted_[i]);
                }
                const Real f0 = d0 * d0 * v, f1 = 2.0 * d0 * d1 * v + d0 * d0 * v1;
                const Real f2 = 2.0 * (d1 * d1 + d0 * d2) * v + 4.0 * d0 * d1 * v1 + d0 * d0 * v2;
                const Real once = f1 + f0 * g1, twice = f2 + 2.0 * f1 * g1 + f0 * (g2 + g1 * g1);
                total += 0.5 * (twice - once * second) / (slope * slope) -
                         2.0 * (d1 * u0 + d0 * (u1 + u0 * g1)) / slope +
                         (uniform ? move.amounts[0] * u0 : residual_.variance(moved_));
            }
            result_.curvatures[m] += weight * total * root.density / root.slope;
        }
    }

    SumOptionValue ConditionalOption::result() && {
        if (option_.derivatives)
            factors_.chain(byLoadings_, result_.byCovariance);
        return std::move(result_);
    }

}
