#include <ql_ext/methods/transform/sumtransform.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql/errors.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        void generalPsi(const void* context, Complex a, Complex& psi, Complex& slope) {
            const auto& size = *static_cast<const JumpSize*>(context);
            const Real mean = size.mean();
            psi = size.laplaceTransform(a) - 1.0 + mean * a;
            slope = size.laplaceDerivative(a) + mean;
        }

        kernel::JumpLaw makeLaw(const SampledDynamics& dynamics) {
            kernel::JumpLaw law;
            if (dynamics.jumpSquare == 0.0)
                return law;
            const JumpSize* size = dynamics.jumpSize.get();
            law.meanSquare = dynamics.jumpSquare;
            std::tie(law.lowest, law.highest) = size->domain();
            QL_REQUIRE(law.lowest < 0.0 && law.highest > 0.0,
                       "the domain of the jump size's transform ("
                           << law.lowest << ", " << law.highest << ") must contain zero");
            if (dynamic_cast<const ExponentialJumpSize*>(size) != nullptr) {
                law.exponentials = 1;
                law.probabilities = {1.0, 0.0};
                law.means = {dynamics.jumpMean, 0.0};
            } else if (const auto* both = dynamic_cast<const DoubleExponentialJumpSize*>(size)) {
                const Real up = both->upProbability();
                law.exponentials = 2;
                law.probabilities = {up, 1.0 - up};
                law.means = {up > 0.0 ? both->upMean() : 0.0, up < 1.0 ? -both->downMean() : 0.0};
            } else {
                law.general = generalPsi;
                law.context = size;
            }
            return law;
        }

        // Neumaier's summation: ten years of hourly fixings must not lose digits.
        class CarefulSum {
          public:
            void add(Real x) {
                gross_ += std::fabs(x);
                const Real next = sum_ + x;
                lost_ += std::fabs(sum_) >= std::fabs(x) ? (sum_ - next) + x : (x - next) + sum_;
                sum_ = next;
            }
            Real value() const { return sum_ + lost_; }

            Real gross() const { return gross_; }

          private:
            Real gross_ = 0.0, sum_ = 0.0, lost_ = 0.0;
        };

    }

    SumTransform::SumTransform(const SampledDynamics& dynamics, const WeightedSum& sum, Use use)
    : dynamics_(dynamics), sum_(sum), mesh_(dynamics, sum, use == Buckets), law_(makeLaw(dynamics)),
      use_(use), firstPoints_(Real(mesh_.coefficients().points.size())) {
        findCentres();
        findSpread();
    }

    SumTransform::SumTransform(const SampledDynamics& dynamics,
                               const WeightedSum& sum,
                               const SumTransform& other)
    : dynamics_(dynamics), sum_(sum), mesh_(dynamics, sum, other.mesh_), law_(makeLaw(dynamics)),
      use_(Values), firstPoints_(Real(mesh_.coefficients().points.size())) {
        findCentres();
        findSpread();
    }

    ProcessSum::ProcessSum(const SquareRootDynamics& source, WeightedSum normalizedSum)
    : sum(std::move(normalizedSum)), dynamics(source, lastObservation(sum), lastExpiry(sum)) {}

    std::unique_ptr<PriceTransform> SumTransform::fromFloor() const {
        if (!shape_.boundedBelow || !dynamics_.proportional || dynamics_.intensityPerPrice != 0.0 ||
            sum_.continuous.weight != 0.0)
            return nullptr;
        return std::make_unique<SumTransform>(dynamics_, sum_, FromFloor);
    }

    SumTransform::InitialIntegrand SumTransform::initialIntegrand() const {
        const Real price = dynamics_.forward.pieces().front()(0.0),
                   vol = dynamics_.volatility.pieces().front()(0.0);
        const Real arrivals =
            dynamics_.intensity.pieces().front()(0.0) + dynamics_.intensityPerPrice * price;
        return {dynamics_.proportional ? mesh_.forwardAtStop(0) / price : 1.0,
                0.5 * vol * vol * price, dynamics_.jumpSize ? arrivals : 0.0, dynamics_.jumpMean,
                dynamics_.jumpSize.get()};
    }

    Size SumTransform::follow(const Mesh::Move& move) {
        if (!dynamics_.proportional || dynamics_.intensityPerPrice != 0.0 ||
            sum_.continuous.weight != 0.0 || law_.general != nullptr)
            return none;
        moves_.at(moveCount_) = move;
        return kernel::FirstMove + 2 * moveCount_++;
    }

    // The mean, and the value of Y if the spot is zero at every future fixing.
    void SumTransform::findCentres() {
        const Mesh::Coefficients& c = mesh_.coefficients();
        const WeightedSum::ContinuousAverage& average = sum_.continuous;
        CarefulSum mean, pivot;
        mean.add(sum_.constant);
        pivot.add(sum_.constant);
        for (Size j = 0; j < c.terms.size(); ++j) {
            const Mesh::Placement& place = c.terms[j];
            const Real value = sum_.terms[j].weight * place.forward;
            mean.add(value);
            if (place.stop == 0 || place.expiryStop > place.stop)
                pivot.add(value);
            if (place.stop > 0 && place.expiryStop > place.stop)
                pivot.add(-place.spotWeight * mesh_.forwardAtStop(place.stop));
        }
        if (average.weight != 0.0)
            mean.add(average.weight * dynamics_.forward.integral(average.start, average.end) /
                     (average.end - average.start));

        const CarefulSum& centre = use_ == FromFloor ? pivot : mean;
        grossCentre_ = centre.gross();
        grossMean_ = mean.gross();
        shape_.centre = centre.value();
        shape_.mean = mean.value();
        shape_.pivot = pivot.value();
    }

    // The variance is exact, but for a continuous average, where it is close.
    void SumTransform::findSpread() {
        const Mesh::Coefficients& c = mesh_.coefficients();
        Real weight = 0.0, variance = 0.0;
        bool positiveWeights = sum_.continuous.weight >= 0.0, jumps = false;
        for (Size p = mesh_.observedPanels(); p-- > 0;) {
            const kernel::Panel& panel = c.panels[p];
            positiveWeights = positiveWeights && panel.kick * dynamics_.skew >= 0.0;
            jumps = jumps || (panel.jumps && dynamics_.jumpSquare > 0.0);
            weight += panel.kick;
            for (Size i = panel.firstPoint; i < panel.firstPoint + panel.order; ++i) {
                const kernel::Point& x = c.points[i];
                const Real local =
                    (weight + 0.5 * panel.density * panel.length) * (1.0 / x.flow.growth);
                compensation_ += x.weight * local * x.intensity * dynamics_.jumpMean;
                variance += x.weight * local * local *
                            (x.volatility * x.volatility * x.forward +
                             (x.intensity + dynamics_.intensityPerPrice * x.forward) *
                                 dynamics_.jumpSquare);
            }
            weight = (weight + panel.density * panel.length) * (1.0 / panel.flow.growth);
        }
        QL_REQUIRE(
            std::isfinite(variance) && std::isfinite(grossMean_),
            "the variance of the average overflows: check the vol, the jumps and the weights");

        shape_.deviation = std::sqrt(variance) > 1e-20 * grossMean_ ? std::sqrt(variance) : 0.0;
        // A factor's jumps go the way of its skew, if it has one.
        const bool upward = !jumps || dynamics_.isFactor || dynamics_.jumpSize->isNonNegative();
        shape_.boundedBelow = positiveWeights && upward && dynamics_.skew != 0.0;
        shape_.bends = !jumps || dynamics_.jumpSize->allowsBentContour();
        // Singularities are eigenvalues of the recursion. They are real if jumps go up or all
        // weights have one sign, and if any feedback is from upward exponential jumps.
        const bool tameFeedback =
            !jumps || dynamics_.intensityPerPrice == 0.0 || (upward && law_.general == nullptr);
        shape_.realSingularities = shape_.bends && (upward || positiveWeights) && tameFeedback;
    }

    kernel::Problem SumTransform::problem(const Mesh::Coefficients& c) const {
        return {c.panels.data(),
                mesh_.observedPanels(),
                c.points.data(),
                law_,
                dynamics_.jumpSquare > 0.0 ? dynamics_.intensityPerPrice : 0.0,
                dynamics_.proportional,
                terminal_,
                use_ == FromFloor,
                dynamics_.speed,
                dynamics_.jumpMean,
                mesh_.forwardAtStop(0),
                dynamics_.skew};
    }

    void SumTransform::charge(Size samples) {
        // In Gauss points times nodes: about a second.
        constexpr Real allowance = 4e8;
        const Real iterations = sum_.continuous.weight != 0.0 ? 10.0 : 1.0;
        const Real cost = (dynamics_.intensityPerPrice != 0.0 ? 80.0 : iterations) *
                          (law_.general != nullptr ? 30.0 : 1.0);
        extraWork_ +=
            (Real(mesh_.coefficients().points.size()) - firstPoints_) * Real(samples + 7) * cost;
        if (!(extraWork_ < allowance + 1e3 * firstPoints_ * cost))
            throw OutOfWork();
    }

    void SumTransform::evaluate(TransformSample* samples, Size count, Purpose purpose) {
        if (sum_.continuous.weight != 0.0)
            for (Size k = count; k-- > 0;)
                mesh_.admit(std::abs(samples[k].z));
        if (purpose == Node && versionAtFirstNode_ == 0)
            versionAtFirstNode_ = mesh_.version();
        charge(count);
        const bool shifts = (use_ == Greeks || use_ == Buckets) && purpose == Node;
        kernel::Problem posed = problem(mesh_.coefficients());
        for (Size k = 0; shifts && k < moveCount_; ++k) {
            if (versionOfMoves_ != mesh_.version())
                moved_[k].fill(mesh_, dynamics_, moves_[k]);
            posed.directions[posed.directionCount++] = {moved_[k].points.data(),
                                                        moved_[k].panels.data()};
        }
        versionOfMoves_ = shifts ? mesh_.version() : versionOfMoves_;
        kernel::evaluate(posed, samples, count, shifts);
        const Real rounding = epsilon * (4.0 + std::sqrt(Real(mesh_.observedPanels())));
        for (Size k = 0; k < count; ++k)
            samples[k].error += rounding * (std::fabs(samples[k].value.real()) +
                                            std::fabs(samples[k].value.imag()));
    }

    bool SumTransform::refine(const TransformSample* samples,
                              const Real* weights,
                              Size count,
                              Real budget) {
        std::vector<Mesh::Cell> best;
        Real least = infinity;
        int bestPass = 0;
        for (int pass = 0; pass < 60; ++pass) {
            std::vector<kernel::PanelError> errors(mesh_.observedPanels());
            charge(count);
            kernel::diagnose(problem(mesh_.coefficients()), samples, weights, count, errors.data());
            Real total = 0.0;
            for (const kernel::PanelError& panel : errors)
                total += panel.error;
            if (total <= budget)
                return pass > 0;
            if (pass == 0 || total < 0.5 * least) {
                best = mesh_.cells();
                least = total;
                bestPass = pass;
            }
            // Where the equation has no solution, panels multiply and the error does not fall.
            const bool futile = pass > bestPass + 3 && errors.size() > 3 * best.size() + 100;
            if (futile || !mesh_.refine(errors, budget))
                break;
        }
        mesh_.adopt(std::move(best));
        return bestPass > 0;
    }

}
