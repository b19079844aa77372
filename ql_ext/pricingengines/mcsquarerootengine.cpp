#include <ql_ext/pricingengines/mcsquarerootengine.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/methods/simulation/sumsimulation.hpp>
#include <ql_ext/methods/simulation/factorsimulation.hpp>
#include <ql_ext/pricingengines/transform/factorterms.hpp>
#include <ql_ext/pricingengines/transform/transformtask.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/math/statistics/incrementalstatistics.hpp>
#include <algorithm>
#include <random>

namespace QuantLibExt {

    using detail::Contract;
    using detail::SimulationSettings;
    using detail::Strike;

    namespace {

        using Generator = detail::SquareRootScheme::Generator;

        // Draws the contract's variable.
        std::function<Real(Generator&)> sampler(const Contract& contract,
                                                const SimulationSettings& settings) {
            if (settings.process) {
                const WeightedSum sum = detail::weightedSum(contract, *settings.process);
                const detail::SumSimulation simulation(
                    settings.process->dynamics(detail::lastExpiry(sum)), sum,
                    settings.stepsPerYear);
                return [simulation](Generator& generator) { return simulation.draw(generator); };
            }
            QL_REQUIRE(contract.continuousWeight == 0.0,
                       "the factor model has no continuous averages");
            const detail::FactorTerms terms(contract, *settings.model);
            const ForwardPriceCurve& clock =
                *settings.model->commodities()[terms.times.used.front()].forwardCurve.currentLink();
            std::vector<detail::FactorSimulation> factors;
            for (Size k = 0; k < terms.places.size(); ++k) {
                const PriceFactor& factor = settings.model->factors()[terms.places[k]];
                factors.emplace_back(
                    detail::factorDynamics(factor, clock, contract.today, terms.times.horizon()),
                    factor.skew, terms.sum.factors[k].sum, settings.stepsPerYear);
            }
            return [factors, mean = terms.sum.mean](Generator& generator) {
                Real y = mean;
                for (const detail::FactorSimulation& factor : factors)
                    y += factor.draw(generator);
                return y;
            };
        }

        void simulate(const Contract& contract,
                      const SimulationSettings& settings,
                      OneAssetOption::results& results) {
            const detail::Settlement settlement(settings.process ?
                                                    settings.process->riskFreeCurve() :
                                                    settings.model->riskFreeCurve(),
                                                contract);
            const auto draw = sampler(contract, settings);
            const auto payoff = [&contract](Real y) {
                Real sum = contract.certain;
                for (const detail::Claim& claim : contract.claims)
                    sum += contract.isSwap ? claim.parity(y) : claim(y);
                return sum;
            };

            std::seed_seq seeds = {std::uint32_t(settings.seed),
                                   std::uint32_t(std::uint64_t(settings.seed) >> 32U)};
            Generator generator(seeds);

            // Deviations from the first payoff keep the variance of a constant at exactly zero.
            const Real first = payoff(draw(generator));
            IncrementalStatistics statistics;
            statistics.add(0.0);
            for (Size target = settings.samples;;) {
                while (statistics.samples() < target)
                    statistics.add(payoff(draw(generator)) - first);
                const Real error = std::fabs(settlement.scale()) * statistics.errorEstimate();
                if (settings.tolerance == 0.0 || error <= settings.tolerance)
                    break;
                const Real needed = Real(target) * std::pow(error / settings.tolerance, 2);
                QL_REQUIRE(needed <= Real(settings.maxSamples),
                           "the tolerance (" << settings.tolerance << ") needs about " << needed
                                             << " paths, more than the " << settings.maxSamples
                                             << " allowed");
                target = std::min(settings.maxSamples, Size(1.05 * needed) + 1);
            }
            settlement.reportValue(results, first + statistics.mean(), statistics.errorEstimate());
            results.additionalResults["samples"] = statistics.samples();
        }

        // `Terms` are what detail::contract needs beside the instrument's arguments.
        template <class Arguments, class... Terms>
        class SimulationEngine : public GenericEngine<Arguments, OneAssetOption::results> {
          public:
            explicit SimulationEngine(SimulationSettings settings, Terms... terms)
            : settings_(std::move(settings)), terms_(std::move(terms)...) {
                this->registerWith(settings_.process);
                this->registerWith(settings_.model);
            }
            void calculate() const override {
                const auto read = [this](const Terms&... terms) {
                    return detail::contract(this->arguments_, terms...);
                };
                simulate(std::apply(read, terms_), settings_, this->results_);
            }

          private:
            SimulationSettings settings_;
            std::tuple<Terms...> terms_;
        };

        ext::shared_ptr<PricingEngine> discrete(const SimulationSettings& settings, Strike strike) {
            return ext::make_shared<
                SimulationEngine<DiscreteAveragingAsianOption::arguments, Strike>>(settings,
                                                                                   strike);
        }

        ext::shared_ptr<PricingEngine>
        continuous(const SimulationSettings& settings, Strike strike, const AveragingStart& start) {
            auto engine =
                ext::make_shared<SimulationEngine<ContinuousAveragingAsianOption::arguments, Strike,
                                                  AveragingStart>>(settings, strike, start);
            engine->registerWith(start.averageSoFar);
            return engine;
        }

        Size pathCount(Size samples) {
            QL_REQUIRE(samples >= 2 && samples <= 100000000000ULL,
                       "the number of paths (" << samples << ") must be from 2 to 1e11");
            return samples;
        }

    }

    MakeMCSquareRootEngine::MakeMCSquareRootEngine(ext::shared_ptr<SquareRootJumpProcess> process) {
        QL_REQUIRE(process, "the process is a null pointer");
        settings_.process = std::move(process);
    }

    MakeMCSquareRootEngine& MakeMCSquareRootEngine::withSamples(Size samples) {
        settings_.samples = pathCount(samples);
        return *this;
    }

    MakeMCSquareRootEngine& MakeMCSquareRootEngine::withAbsoluteTolerance(Real tolerance) {
        settings_.tolerance = detail::positive("the tolerance", tolerance);
        return *this;
    }

    MakeMCSquareRootEngine& MakeMCSquareRootEngine::withMaxSamples(Size samples) {
        settings_.maxSamples = pathCount(samples);
        return *this;
    }

    MakeMCSquareRootEngine& MakeMCSquareRootEngine::withStepsPerYear(Size steps) {
        settings_.stepsPerYear = detail::positive("the number of steps per year", Real(steps));
        return *this;
    }

    MakeMCSquareRootEngine& MakeMCSquareRootEngine::withSeed(BigNatural seed) {
        settings_.seed = seed;
        return *this;
    }

    MakeMCSquareRootEngine::operator ext::shared_ptr<PricingEngine>() const {
        return ext::make_shared<SimulationEngine<AverageOption::arguments>>(settings_);
    }

    ext::shared_ptr<PricingEngine> MakeMCSquareRootEngine::asian() const {
        return discrete(settings_, Strike::Fixed);
    }

    ext::shared_ptr<PricingEngine> MakeMCSquareRootEngine::asianStrike() const {
        return discrete(settings_, Strike::Floating);
    }

    ext::shared_ptr<PricingEngine>
    MakeMCSquareRootEngine::continuousAsian(const AveragingStart& start) const {
        return continuous(settings_, Strike::Fixed, start);
    }

    ext::shared_ptr<PricingEngine>
    MakeMCSquareRootEngine::continuousAsianStrike(const AveragingStart& start) const {
        return continuous(settings_, Strike::Floating, start);
    }

    ext::shared_ptr<PricingEngine>
    MakeMCSquareRootEngine::vanilla(const Date& contractExpiry) const {
        return ext::make_shared<SimulationEngine<OneAssetOption::arguments, Date>>(settings_,
                                                                                   contractExpiry);
    }

}
