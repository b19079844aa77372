/*! \file transformengines.hpp
    \brief exact prices under the square-root jump process and the factor model
*/

#ifndef ql_ext_pricingengines_transformengines_hpp
#define ql_ext_pricingengines_transformengines_hpp

#include <ql_ext/math/inversion/inversion.hpp>
#include <ql_ext/methods/transform/averagedistribution.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/contract/engineoptions.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql/instruments/asianoption.hpp>
#include <ql/instruments/vanillaoption.hpp>

/*! \page transform The transform engines
    Each writes its payoff's variable as a weighted sum of prices Y, computes
    \f$ L(z) = \log E[e^{-z (Y - E[Y])}] \f$ by the backward recursion of Fusai, Marena and
    Roncoroni (2008), and inverts
    \f[ \frac{1}{2 \pi i} \int e^{L(z) + z (K - E[Y])} \frac{dz}{z^2}. \f]
    They price plain vanilla, cash-or-nothing and asset-or-nothing payoffs. A number in place of
    the Inversion is the tolerance, as a fraction of the spot.
*/
namespace QuantLibExt {

    namespace detail {

        //! The state of a transform engine, whichever instrument it is for.
        template <class Engine>
        class TransformEngine : public Engine {
          public:
            explicit TransformEngine(ext::shared_ptr<SquareRootJumpProcess> process,
                                     const Inversion& inversion = {},
                                     RiskLevel risk = RiskLevel::Greeks)
            : process_(std::move(process)), inversion_(inversion), risk_(risk) {
                QL_REQUIRE(process_, "the process is a null pointer");
                this->registerWith(process_);
            }

          protected:
            ext::shared_ptr<SquareRootJumpProcess> process_;
            Inversion inversion_;
            RiskLevel risk_;
        };

        //! Adds the start of the average.
        class ContinuousTransformEngine
        : public TransformEngine<ContinuousAveragingAsianOption::engine> {
          public:
            using TransformEngine::TransformEngine;
            ContinuousTransformEngine(ext::shared_ptr<SquareRootJumpProcess> process,
                                      AveragingStart start,
                                      const Inversion& inversion = {},
                                      RiskLevel risk = RiskLevel::Greeks);

          protected:
            AveragingStart start_;
        };

    }

    //! Average price, on QuantLib's DiscreteAveragingAsianOption. See \ref transform.
    class TransformAsianEngine
    : public detail::TransformEngine<DiscreteAveragingAsianOption::engine> {
      public:
        using TransformEngine::TransformEngine;
        void calculate() const override;
    };

    //! Average strike, on QuantLib's DiscreteAveragingAsianOption. See \ref transform.
    /*! A call pays max(S - average, 0), with S the spot at exercise. The payoff's strike is
     * ignored. */
    class TransformAsianStrikeEngine
    : public detail::TransformEngine<DiscreteAveragingAsianOption::engine> {
      public:
        using TransformEngine::TransformEngine;
        void calculate() const override;
    };

    //! Average price, on QuantLib's ContinuousAveragingAsianOption. See \ref transform.
    class TransformContinuousAsianEngine : public detail::ContinuousTransformEngine {
      public:
        using ContinuousTransformEngine::ContinuousTransformEngine;
        void calculate() const override;
    };

    //! Average strike, on QuantLib's ContinuousAveragingAsianOption. See \ref transform.
    /*! The payoff's strike is ignored. */
    class TransformContinuousAsianStrikeEngine : public detail::ContinuousTransformEngine {
      public:
        using ContinuousTransformEngine::ContinuousTransformEngine;
        void calculate() const override;
    };

    //! A European option on the spot or on a futures contract. See \ref transform.
    class TransformVanillaEngine : public detail::TransformEngine<VanillaOption::engine> {
      public:
        using TransformEngine::TransformEngine;
        //! For options on the futures contract with the given last trading day.
        TransformVanillaEngine(ext::shared_ptr<SquareRootJumpProcess> process,
                               const Date& contractExpiry,
                               const Inversion& inversion = {},
                               RiskLevel risk = RiskLevel::Greeks);
        void calculate() const override;

      private:
        Date contractExpiry_;
    };

    //! For the trades that derive from AverageOption. See \ref transform.
    class TransformAverageOptionEngine : public AverageOptionEngine {
      public:
        explicit TransformAverageOptionEngine(ext::shared_ptr<SquareRootJumpProcess> process,
                                              const Inversion& inversion = {},
                                              RiskLevel risk = RiskLevel::Greeks);
        //! For a FactorFuturesModel.
        /*! The tolerance is a fraction of the open fixings' absolute expected values, or of the
           standard deviation if that is larger. */
        template <class Model,
                  class = std::enable_if_t<std::is_base_of_v<FactorFuturesModel, Model>>>
        explicit TransformAverageOptionEngine(const ext::shared_ptr<Model>& model,
                                              const Inversion& inversion = {},
                                              RiskLevel risk = RiskLevel::Greeks)
        : model_(model), inversion_(inversion), risk_(risk) {
            QL_REQUIRE(model_, "the model is a null pointer");
            registerWith(model_);
        }

        //! The distribution of the variable on which the option's payoff is struck.
        AverageDistribution distribution(const AverageOption&) const;
        //! The NPVs of a plain vanilla option at other strikes, for little more than the cost of
        //! one.
        std::vector<Real> strikeLadder(const AverageOption&,
                                       const std::vector<Real>& strikes) const;

      private:
        std::unique_ptr<detail::Task> makeTask(detail::Contract&&) const override;
        std::unique_ptr<detail::Task> swapTask(const detail::Contract&) const;
        AverageDistribution distribution(const detail::Contract&) const;
        const Handle<YieldTermStructure>& riskFreeCurve() const {
            return model_ ? model_->riskFreeCurve() : process_->riskFreeCurve();
        }

        //! One of the two is null.
        ext::shared_ptr<SquareRootJumpProcess> process_;
        ext::shared_ptr<FactorFuturesModel> model_;
        Inversion inversion_;
        RiskLevel risk_;
    };

}

#endif
