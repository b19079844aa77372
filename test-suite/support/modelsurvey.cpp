#include "modelsurvey.hpp"
#include "basketcase.hpp"
#include "factorcase.hpp"
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/errors.hpp>
#include <ql/settings.hpp>
#include <chrono>
#include <ostream>

namespace QuantLibExt::test {

    namespace {

        using MakeEngine = std::function<ext::shared_ptr<PricingEngine>(Real tolerance)>;

        struct Refusal {
            std::string message;
            std::optional<Real> offer = {};
        };

        std::optional<Real> tryPrice(AverageOption& option,
                                     const ext::shared_ptr<PricingEngine>& engine,
                                     Refusal& refusal) {
            option.setPricingEngine(engine);
            try {
                return option.NPV();
            } catch (const ToleranceError& error) {
                refusal = {error.what(), error.achievable()};
            } catch (const Error& error) {
                refusal = {error.what()};
            }
            return {};
        }

        // Counts and logs what happens to one case.
        class Trial {
          public:
            Trial(ModelSurvey& survey,
                  std::ostream& log,
                  std::uint64_t seed,
                  std::string description,
                  Real tolerance,
                  Real unit)
            : survey_(survey), log_(log),
              name_("seed " + std::to_string(seed) + " " + std::move(description)),
              tolerance_(tolerance), unit_(unit) {}

            std::optional<Real> price(AverageOption& option, const MakeEngine& engine) {
                ++survey_.draws;
                Refusal refusal;
                const auto start = std::chrono::steady_clock::now();
                const std::optional<Real> value = tryPrice(option, engine(tolerance_), refusal);
                const Real seconds =
                    std::chrono::duration<Real>(std::chrono::steady_clock::now() - start).count();
                survey_.slowestSeconds = std::max(survey_.slowestSeconds, seconds);
                survey_.totalSeconds += seconds;
                if (seconds > 0.3)
                    log_ << "slow: " << name_ << ": " << seconds << " s\n";
                if (value)
                    return value;
                ++survey_.refused;
                log_ << "refused: " << name_ << ": " << refusal.message << "\n";
                if (refusal.offer && !tryPrice(option, engine(*refusal.offer), refusal)) {
                    ++survey_.brokenOffers;
                    log_ << "BROKEN OFFER: " << name_ << ": " << refusal.message << "\n";
                }
                return {};
            }

            //! The slack is the expected value's own error.
            void compare(Real value, Real expected, Real slack) {
                const Real error = std::max(0.0, std::fabs(value - expected) - slack) / unit_;
                survey_.worstError = std::max(survey_.worstError, error);
                if (error <= tolerance_)
                    return;
                ++survey_.beyondTolerance;
                log_ << "WRONG: " << name_ << ": price " << expected / unit_ << ", error " << error
                     << "\n";
            }

          private:
            ModelSurvey& survey_;
            std::ostream& log_;
            std::string name_;
            Real tolerance_, unit_;
        };

    }

    ModelSurvey ModelSurvey::ofFactors(std::uint64_t first, Size count, std::ostream& log) {
        const Date today = Settings::instance().evaluationDate();
        ModelSurvey survey;
        for (std::uint64_t seed = first; seed < first + count; ++seed) {
            const FactorCase c(seed);
            const auto model = c.model(today);
            AverageBasketOption option = c.option(today);
            Trial trial(survey, log, seed, "", 1e-9, c.unit());
            const std::optional<Real> value = trial.price(option, [&](Real tolerance) {
                return ext::make_shared<TransformAverageOptionEngine>(model, tolerance);
            });
            const std::optional<Real> expected =
                value && c.deviation() > 0.0 ? c.referenceValue() : std::nullopt;
            if (value && expected) {
                ++survey.compared;
                trial.compare(*value, *expected, 0.0);
            }
        }
        return survey;
    }

    ModelSurvey ModelSurvey::ofBaskets(std::uint64_t first, Size count, std::ostream& log) {
        ModelSurvey survey;
        for (std::uint64_t seed = first; seed < first + count; ++seed) {
            const BasketCase c(seed, Settings::instance().evaluationDate());
            const auto engine = [&](Real tolerance) {
                return ext::make_shared<QuadratureAverageOptionEngine>(c.model, tolerance,
                                                                       RiskLevel::None);
            };
            Trial trial(survey, log, seed, "(" + c.description + ")", 1e-5, c.unit);
            const std::optional<Real> value = trial.price(*c.option, engine);
            if (!value)
                continue;
            Refusal refusal;
            const std::optional<Real> closer = tryPrice(*c.option, engine(5e-7), refusal);
            if (closer)
                trial.compare(*value, *closer, 0.0);
            if (!closer || seed % 10 == 0) {
                const Real simulated =
                    tryPrice(*c.option,
                             ext::make_shared<QuasiMonteCarloAverageOptionEngine>(c.model, 32768),
                             refusal)
                        .value();
                trial.compare(*value, simulated, 5.0 * c.option->errorEstimate());
            }
            ++survey.compared;
        }
        return survey;
    }

    std::ostream& operator<<(std::ostream& out, const ModelSurvey& s) {
        return out << s.draws << " draws; " << s.refused << " refused, " << s.brokenOffers
                   << " of them with an offer that was not met\n"
                   << s.compared << " compared, " << s.beyondTolerance
                   << " beyond the tolerance; the worst error is " << s.worstError << "\n"
                   << "a price took " << s.totalSeconds / Real(s.draws) << " s on average and "
                   << s.slowestSeconds << " s at most\n";
    }

}
