#include <ql_ext/methods/transform/averagedistribution.hpp>
#include <ql_ext/math/inversion/realaxis.hpp>
#include <ql_ext/methods/transform/claims.hpp>
#include <ql_ext/methods/payoffclaim.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/methods/transform/sumtransform.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/instruments/payoffs.hpp>
#include <ql/math/solvers1d/brent.hpp>
#include <numeric>

namespace QuantLibExt {

    using detail::Claim;
    using detail::Complex;

    namespace {

        // The working state of one call.
        struct Workspace {
            Workspace(const detail::SumLaw& law, const Inversion& inversion)
            : transform(law.transform()), inverter(*transform, inversion) {}

            AverageDistribution::Estimate operator()(const Claim& claim) {
                const detail::Inverse result = detail::expectation(*transform, inverter, claim);
                return {result.value, result.error};
            }

            std::unique_ptr<detail::PriceTransform> transform;
            detail::Inverter inverter;
        };

    }

    AverageDistribution::AverageDistribution(const SquareRootDynamics& dynamics,
                                             WeightedSum sum,
                                             const Inversion& inversion)
    : law_(ext::make_shared<detail::ProcessSum>(dynamics, detail::normalized(std::move(sum)))),
      inversion_(inversion) {}

    AverageDistribution::AverageDistribution(ext::shared_ptr<const detail::SumLaw> law,
                                             const Inversion& inversion)
    : law_(std::move(law)), inversion_(inversion) {}

    AverageDistribution::Estimate AverageDistribution::expectation(const Payoff& payoff) const {
        return Workspace(*law_, inversion_)(detail::toClaim(payoff));
    }

    std::vector<AverageDistribution::Estimate>
    AverageDistribution::expectations(Option::Type type, const std::vector<Real>& strikes) const {
        std::vector<Claim> claims;
        claims.reserve(strikes.size());
        for (const Real strike : strikes)
            claims.push_back(detail::toClaim(PlainVanillaPayoff(type, strike)));
        // From the money outwards, so that neighbours share a contour.
        Workspace workspace(*law_, inversion_);
        const Real mean = workspace.transform->shape().mean;
        std::vector<Size> order(strikes.size());
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [&](Size i, Size j) {
            return std::fabs(strikes[i] - mean) < std::fabs(strikes[j] - mean);
        });
        std::vector<Estimate> results(strikes.size());
        for (const Size i : order)
            results[i] = workspace(claims[i]);
        return results;
    }

    Real AverageDistribution::density(Real y) const {
        return Workspace(*law_, inversion_)({detail::finite("the point", y), 1.0, 0.0, 0.0, 1.0})
            .value;
    }

    Real AverageDistribution::cumulative(Real y) const {
        return Workspace(*law_, inversion_)({detail::finite("the point", y), -1.0, 0.0, 1.0}).value;
    }

    Real AverageDistribution::quantile(Real probability) const {
        QL_REQUIRE(probability > 0.0 && probability < 1.0,
                   "the probability (" << probability << ") must be between 0 and 1");
        Workspace workspace(*law_, inversion_);
        const detail::LogTransform::Shape shape = workspace.transform->shape();
        if (shape.deviation == 0.0)
            return shape.mean;
        // The smaller tail keeps its digits.
        const Real side = probability < 0.5 ? -1.0 : 1.0,
                   tail = std::min(probability, 1.0 - probability);
        const auto excess = [&](Real y) {
            return side * (tail - workspace({y, side, 0.0, 1.0}).value);
        };

        // Walk away from the mean until the sign changes, but never onto the lower bound.
        const Real direction = excess(shape.mean) < 0.0 ? 1.0 : -1.0;
        Real near = shape.mean, far = near;
        for (Real step = shape.deviation; far == near || direction * excess(far) < 0.0;
             step *= 2.0) {
            near = far;
            far = near + direction * step;
            if (shape.boundedBelow && direction < 0.0) {
                if (near - shape.pivot < 1e-5 * (shape.mean - shape.pivot))
                    return shape.pivot;
                far = std::max(far, shape.pivot + 0.1 * (near - shape.pivot));
            }
        }
        return Brent().solve(excess, 1e-10 * shape.deviation, 0.5 * (near + far),
                             std::min(near, far), std::max(near, far));
    }

    AverageDistribution::Moments AverageDistribution::moments() const {
        const std::array<Real, 4> c = detail::cumulants(*law_->transform());
        if (c[1] == 0.0)
            return {c[0], 0.0, 0.0, 0.0};
        return {c[0], c[1], c[2] / (c[1] * std::sqrt(c[1])), c[3] / (c[1] * c[1])};
    }

    Complex AverageDistribution::jointTransform(const Complex& gamma, const Complex& mu) const {
        QL_REQUIRE(std::isfinite(std::abs(gamma) + std::abs(mu)),
                   "the transform's arguments " << gamma << " and " << mu << " must be finite");
        const std::unique_ptr<detail::PriceTransform> owner = law_->transform();
        detail::PriceTransform& transform = *owner;
        auto* withSpot = dynamic_cast<detail::SumTransform*>(owner.get());
        QL_REQUIRE(withSpot != nullptr || gamma == 0.0,
                   "the factor model has no single spot: gamma " << gamma << " must be zero");
        std::vector<detail::TransformSample> sample(1);
        sample[0].z = mu.real();
        if (withSpot != nullptr)
            withSpot->setTerminal(gamma.real());
        transform.evaluate(sample.data(), 1, detail::LogTransform::Probe);
        QL_REQUIRE(sample[0].exists,
                   "the transform is infinite at gamma = " << gamma << " and mu = " << mu);

        sample[0].z = mu;
        if (withSpot != nullptr)
            withSpot->setTerminal(gamma);
        detail::evaluateWithin(transform, sample, {1.0}, 1e-13);
        const Real finalMean =
            withSpot == nullptr ?
                0.0 :
                withSpot->dynamics().forward(detail::lastObservation(withSpot->sum()));
        const Complex value =
            std::exp(sample[0].value - mu * transform.shape().mean - gamma * finalMean);
        QL_REQUIRE(std::isfinite(std::abs(value)) && sample[0].error < 1e-6,
                   "the transform at gamma = " << gamma << " and mu = " << mu
                                               << " is beyond double precision");
        return value;
    }

    bool AverageDistribution::hasNegativeDrift() const {
        const auto* process = dynamic_cast<const detail::ProcessSum*>(law_.get());
        return process != nullptr && process->dynamics.hasNegativeDrift();
    }

}
