#include <ql_ext/calibration/factor/schedulepricer.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // Of the price: 1e-5 in the vol of a month's ten-delta option.
        constexpr Real tolerance = 3e-7;
        // L is smooth on a fixed mesh, so a one-sided difference keeps six digits.
        constexpr Real step = 1e-6;

    }

    SchedulePricer::SchedulePricer(const FactorQuotes& quotes,
                                   Size schedule,
                                   const FactorFamily& family,
                                   FactorPoint& point)
    : schedule_(quotes.schedules[schedule]), formula_(quotes.formulaOf(schedule_)), family_(family),
      point_(point), sum_(schedule_.times.withoutFactors()) {
        sum_.factors.reserve(family.used().size());
        for (const Size kind : family.used()) {
            const FittedFactor factor = FactorFamily::factor(point.x, kind);
            sum_.factors.push_back(
                {factor.sampled(schedule_.times.horizon()),
                 schedule_.times.onFactor(factor.speed, loadings(kind, none, 1.0))});
        }
        inverter_.emplace(transform_.emplace(sum_), tolerance);
        if (schedule_.anchored != none) {
            meetAnchors(quotes);
            for (Real& share : point.shares[schedule_.anchored])
                share *= scale_;
        }
        for (const FactorQuotes::Quote& quote : schedule_.quotes)
            results_.push_back(invert(quote.claim));
    }

    Vector SchedulePricer::loadings(Size kind, Size movedContract, Real factor) const {
        Vector result(schedule_.sources.size(), 0.0);
        for (Size p = 0; p < result.size(); ++p)
            for (const auto& [contract, share] : schedule_.sources[p])
                result[p] += formula_.size(schedule_.times.prices[p].forward) * share *
                             point_.shares[contract][kind] *
                             (contract == movedContract ? factor : 1.0);
        return result;
    }

    // Scaling the variable about its mean is scaling the strike the other way. A fit needs no
    // digits in a small value, so a quote that misses the tolerance by a little is taken as it is.
    Inverse SchedulePricer::invert(Claim claim) {
        claim.strike = sum_.mean + (claim.strike - sum_.mean) / scale_;
        transform_->renewAllowance();
        Inverse result = (*inverter_)(claim, transform_->unit());
        inverter_->enforce(result, claim, 100.0 * transform_->unit());
        return result;
    }

    // Newton's method. Near the money the value is all but proportional to the scale.
    void SchedulePricer::meetAnchors(const FactorQuotes& quotes) {
        const Neighbours& anchors = quotes.contracts[schedule_.anchored].anchors;
        for (int iteration = 0; iteration < 40; ++iteration) {
            Real miss = 0.0, slope = 0.0, error = 0.0;
            for (const auto& [q, share] : anchors) {
                const FactorQuotes::Quote& quote = schedule_.quotes[q];
                const Inverse result = invert(quote.claim);
                const Real perValue = share / quote.vega,
                           distance = (quote.claim.strike - sum_.mean) / scale_;
                miss += perValue * (scale_ * result.value - quotes.soundValue(schedule_, quote));
                slope +=
                    perValue * (result.value + distance * meanSensitivity(quote.claim, result));
                error += perValue * scale_ * result.error;
            }
            scale_ =
                std::clamp(scale_ - miss / std::max(slope, 1e-300), 0.3 * scale_, 3.0 * scale_);
            // What is left after this step is about the square of its size.
            if (std::fabs(miss) < std::max(1e-5 * slope * scale_, error))
                return;
        }
        QL_FAIL("no loadings meet the quote at the strike "
                << schedule_.quotes[anchors.points[0].place].claim.strike);
    }

    // Results on one contour share its first nodes.
    void SchedulePricer::gatherNodes() {
        std::vector<Size> order(results_.size());
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [this](Size i, Size j) {
            return results_[i].nodes.size() > results_[j].nodes.size();
        });
        firstNode_.assign(results_.size(), 0);
        nodes_.clear();
        std::vector<Size> starts;
        for (const Size q : order) {
            const std::vector<TransformSample>& own = results_[q].nodes;
            if (own.size() < 2)
                continue;
            const auto found = std::find_if(starts.begin(), starts.end(), [&](Size first) {
                return nodes_[first].z == own[0].z && nodes_[first + 1].z == own[1].z;
            });
            firstNode_[q] = found == starts.end() ? nodes_.size() : *found;
            if (found == starts.end()) {
                starts.push_back(nodes_.size());
                nodes_.insert(nodes_.end(), own.begin(), own.end());
            }
        }
    }

    Vector SchedulePricer::effectOf(Size place,
                                    const SampledDynamics& dynamics,
                                    const Vector& moved,
                                    const std::vector<TransformSample>& base) {
        const WeightedSum sum = schedule_.times.onFactor(dynamics.speed, moved);
        SumTransform(dynamics, sum, transform_->factor(place))
            .evaluate(nodes_.data(), nodes_.size(), LogTransform::Node);
        Vector effects(results_.size(), 0.0);
        for (Size q = 0; q < results_.size(); ++q)
            for (Size k = 0, node = firstNode_[q]; k < results_[q].terms.size(); ++k, ++node)
                effects[q] +=
                    scale_ *
                    (results_[q].terms[k] * (nodes_[node].value - base[node].value)).real();
        return effects;
    }

    const std::vector<SchedulePricer::Derivatives>& SchedulePricer::derivatives() {
        if (derivatives_.empty())
            derivatives_ = findDerivatives();
        return derivatives_;
    }

    std::vector<SchedulePricer::Derivatives> SchedulePricer::findDerivatives() {
        gatherNodes();
        std::vector<Derivatives> result(results_.size());
        for (Size place = 0; place < family_.used().size(); ++place) {
            const Size kind = family_.used()[place];
            std::vector<TransformSample> base = nodes_;
            transform_->factor(place).evaluate(base.data(), base.size(), LogTransform::Node);
            for (const Size contract : schedule_.contracts) {
                const Vector effects = effectOf(place, sum_.factors[place].dynamics,
                                                loadings(kind, contract, 1.0 + step), base);
                for (Size q = 0; q < result.size(); ++q)
                    result[q].byShare[contract][kind] = effects[q] / step;
            }
            for (Size p = 0; p < FactorFamily::shared; ++p) {
                if (FactorFamily::kindOf(p) != kind ||
                    family_.box().lower[p] == family_.box().upper[p])
                    continue;
                Vector x(point_.x.begin(), point_.x.begin() + FactorFamily::shared);
                x[p] += step;
                const Vector effects = effectOf(
                    place, FactorFamily::factor(x, kind).sampled(schedule_.times.horizon()),
                    loadings(kind, none, 1.0), base);
                for (Size q = 0; q < result.size(); ++q)
                    result[q].byShared[p] = effects[q] / step;
            }
        }
        return result;
    }

}
