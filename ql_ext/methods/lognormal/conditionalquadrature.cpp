// Integrates a ConditionalOption over the minor factors that matter.

#include <ql_ext/math/quadrature/sobolrule.hpp>
#include <ql_ext/math/quadrature/sparsegrid.hpp>
#include <ql_ext/methods/lognormal/conditionaloption.hpp>
#include <ql_ext/methods/lognormal/factorchoice.hpp>
#include <iomanip>

namespace QuantLibExt::detail {

    namespace {

        using Conditionals = std::vector<std::unique_ptr<ConditionalOption>>;

        // The rule for no factors.
        class Centre : public NormalRule {
          public:
            Real value() const override { return notANumber; }
            Real error() const override { return 0.0; }
            void forEachPoint(const Visitor& visit) const override { visit({}, 1.0); }
        };

        // A sparse grid is best where few factors interact. With a total variance of several, so
        // many do that Sobol points are better. Each gets about a second.
        std::unique_ptr<NormalRule> integrate(const SumPortfolio& portfolio,
                                              const Conditionals& options,
                                              Size dimensions,
                                              FactorChoice& choice,
                                              Real tolerance) {
            if (dimensions == 0)
                return std::make_unique<Centre>();
            const auto value = [&](const NormalRule::Point& x) {
                Real total = 0.0;
                for (Size k = 0; k < options.size(); ++k)
                    if (const Real weight = portfolio.options[k].weight; weight != 0.0)
                        total += weight * options[k]->value(x);
                return total;
            };
            // The nanoseconds that a point takes.
            const LognormalSum& sum = portfolio.options.front().sum;
            const Real n = Real(sum.size()),
                       onGrid = 600.0 + n * (60.0 + 2.0 * Real(sum.covariances.columns())),
                       onSobol = 300.0 + 35.0 * n + (20.0 + 0.5 * n) * Real(dimensions);
            auto grid = std::make_unique<SparseGrid>(dimensions, choice.essential, value,
                                                     0.5 * tolerance, Size(1e9 / onGrid));
            if (grid->error() <= tolerance)
                return grid;

            std::vector<NormalRule::Point> pilot;
            const SobolRule pilotRule(
                dimensions,
                [&pilot](const NormalRule::Point& x) {
                    pilot.push_back(x);
                    return 0.0;
                },
                32, 2);
            Real correction = 0.0;
            for (Size k = 0; k < options.size(); ++k)
                correction += portfolio.options[k].weight * options[k]->simplify(pilot);
            // The pilot knows the correction to about a quarter.
            choice.neglected += 0.25 * std::fabs(correction);
            return std::make_unique<SobolRule>(dimensions, value, 1024, 1,
                                               tolerance - 0.25 * std::fabs(correction),
                                               Size(2e9 / onSobol));
        }

        class Quadrature : public SumMethod {
          public:
            explicit Quadrature(Real tolerance) : tolerance_(tolerance) {}
            Abilities abilities() const override { return {true, true, false}; }
            Real tolerance() const override { return tolerance_; }

          private:
            SumValues lognormalValues(const SumPortfolio&) const override;
            Real tolerance_;
        };

        SumValues Quadrature::lognormalValues(const SumPortfolio& portfolio) const {
            // The error estimates are cautious, but cheap to lower: aim well below the tolerance.
            const Real tolerance = tolerance_ * portfolio.unit, target = 0.1 * tolerance;
            GaussianFactors factors(portfolio.options.front().sum);
            FactorChoice choice = chooseFactors(portfolio, factors, target);
            if (!choice.isRandom)
                return eachOf(portfolio, intrinsicValue, 0.0);

            const Size dimensions = factors.loadings().size() - 1;
            Conditionals options(portfolio.options.size());
            for (Size k = 1; k < options.size(); ++k)
                options[k] = std::make_unique<ConditionalOption>(
                    portfolio.options[k], GaussianFactors(portfolio.options[k].sum, factors),
                    choice.crossing);
            options[0] = std::make_unique<ConditionalOption>(portfolio.options[0],
                                                             std::move(factors), choice.crossing);
            const auto rule = integrate(portfolio, options, dimensions, choice, tolerance - target);

            SumValues result = {{}, 0.0, rule->error() + choice.neglected};
            for (const SumOption& option : portfolio.options)
                result.error += 1e-15 * std::fabs(option.weight) *
                                (std::fabs(option.sum.mean()) + std::fabs(option.strike));
            QL_REQUIRE(result.error <= tolerance,
                       "the tolerance (" << tolerance_ << ") cannot be met; the error is about "
                                         << std::setprecision(2) << result.error / portfolio.unit
                                         << " of the forward, and a tolerance of "
                                         << 2.0 * result.error / portfolio.unit << " can");
            // A rule's own estimate can fall short, which is why the grid aims at half the
            // tolerance.
            result.error = std::min(tolerance, result.error + rule->error());
            const bool isSummed =
                dimensions > 0 && options.size() == 1 && !portfolio.options[0].derivatives;
            for (Size k = 0; k < options.size(); ++k) {
                const SumOption& option = portfolio.options[k];
                if (!isSummed)
                    rule->forEachPoint([&](const NormalRule::Point& x, Real weight) {
                        options[k]->add(x, weight);
                    });
                SumOptionValue& own = result.options.emplace_back(std::move(*options[k]).result());
                result.total += isSummed ? rule->value() : option.weight * own.value;
            }
            return result;
        }

    }

    std::shared_ptr<const SumMethod> quadratureMethod(Real tolerance) {
        return std::make_shared<Quadrature>(tolerance);
    }

}
