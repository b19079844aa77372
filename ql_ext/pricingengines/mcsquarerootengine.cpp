#include <ql_ext/pricingengines/mcsquarerootengine.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/methods/simulation/sumsimulation.hpp>
#include <ql_ext/methods/simulation/factorsimulation.hpp>
#include <ql_ext/pricingengines/transform/factorterms.hpp>
#include <ql_ext/pricingengines/transform/transformtask.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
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

        class SimulationTask : public detail::Task {
          public:
            SimulationTask(Contract contract, const SimulationSettings& settings)
            : contract_(std::move(contract)), settings_(settings),
              settlement_(settings.process ? settings.process->riskFreeCurve() :
                                             settings.model->riskFreeCurve(),
                          contract_),
              draw_(sampler(contract_, settings)) {}

          private:
            Real payoff(Generator& generator) const {
                const Real y = draw_(generator);
                Real sum = contract_.certain;
                for (const detail::Claim& claim : contract_.claims)
                    sum += contract_.isSwap ? claim.parity(y) : claim(y);
                return sum;
            }

            //! The number of paths that the tolerance needs, by those so far.
            Size pathsNeeded() const {
                const auto paths = Real(statistics_.samples());
                const Real error = std::fabs(settlement_.scale()) * contract_.largestMultiple *
                                   statistics_.errorEstimate();
                if (settings_.tolerance == 0.0 || error <= settings_.tolerance)
                    return 0;
                const Real needed = paths * std::pow(error / settings_.tolerance, 2),
                           most = Real(settings_.maxSamples);
                if (needed > most)
                    throw ToleranceError(detail::join("the tolerance (", settings_.tolerance,
                                                      ") needs about ", needed,
                                                      " paths, more than the ",
                                                      settings_.maxSamples, " allowed"),
                                         1.5 * error * std::sqrt(paths / most));
                return std::min(settings_.maxSamples, Size(1.05 * needed) + 1);
            }

            void compute() override {
                std::seed_seq seeds = {std::uint32_t(settings_.seed),
                                       std::uint32_t(std::uint64_t(settings_.seed) >> 32U)};
                Generator generator(seeds);
                first_ = payoff(generator);
                statistics_.reset();
                statistics_.add(0.0);
                for (Size paths = settings_.samples; paths > 0; paths = pathsNeeded())
                    while (statistics_.samples() < paths)
                        statistics_.add(payoff(generator) - first_);
            }

            detail::Findings collect() const override {
                detail::Findings findings = settlement_.settle(detail::startRisk(
                    first_ + statistics_.mean(), statistics_.errorEstimate(), RiskLevel::None));
                findings.samples = statistics_.samples();
                return findings;
            }

            Contract contract_;
            SimulationSettings settings_;
            detail::Settlement settlement_;
            std::function<Real(Generator&)> draw_;
            //! Deviations from the first payoff keep the variance of a constant at exactly zero.
            Real first_ = 0.0;
            IncrementalStatistics statistics_;
        };

        class AverageSimulationEngine : public AverageOptionEngine {
          public:
            explicit AverageSimulationEngine(SimulationSettings settings)
            : settings_(std::move(settings)) {
                registerWith(settings_.process);
                registerWith(settings_.model);
            }

          private:
            std::unique_ptr<detail::Task> makeTask(Contract&& contract) const override {
                return std::make_unique<SimulationTask>(std::move(contract), settings_);
            }
            SimulationSettings settings_;
        };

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
                SimulationTask task(std::apply(read, terms_), settings_);
                task.run();
                task.report(this->results_);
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

    ext::shared_ptr<AverageOptionEngine> MakeMCSquareRootEngine::build() const {
        return ext::make_shared<AverageSimulationEngine>(settings_);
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
