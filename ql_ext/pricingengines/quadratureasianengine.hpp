/*! \file quadratureasianengine.hpp
    \brief the quadrature engines for QuantLib's own options and process
*/

#ifndef ql_ext_pricingengines_quadratureasianengine_hpp
#define ql_ext_pricingengines_quadratureasianengine_hpp

#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/pricingengines/contract/engineoptions.hpp>
#include <ql/instruments/asianoption.hpp>
#include <ql/processes/blackscholesprocess.hpp>

namespace QuantLibExt {

    namespace detail {

        class SumMethod;

        //! The one spot of a process, and the quadrature at a tolerance.
        struct SpotQuadrature {
            SpotQuadrature(const ext::shared_ptr<GeneralizedBlackScholesProcess>&, Real tolerance);
            ext::shared_ptr<LognormalBasketModel> model;
            std::shared_ptr<const SumMethod> method;
        };

        class DiscreteQuadratureEngine : public DiscreteAveragingAsianOption::engine {
          public:
            explicit DiscreteQuadratureEngine(
                const ext::shared_ptr<GeneralizedBlackScholesProcess>& process,
                Real tolerance = 1e-5);

          protected:
            SpotQuadrature quadrature_;
        };

        class ContinuousQuadratureEngine : public ContinuousAveragingAsianOption::engine {
          public:
            explicit ContinuousQuadratureEngine(
                const ext::shared_ptr<GeneralizedBlackScholesProcess>& process,
                Real tolerance = 1e-5)
            : ContinuousQuadratureEngine(process, AveragingStart(), tolerance) {}
            ContinuousQuadratureEngine(
                const ext::shared_ptr<GeneralizedBlackScholesProcess>& process,
                AveragingStart start,
                Real tolerance = 1e-5);

          protected:
            SpotQuadrature quadrature_;
            AveragingStart start_;
        };

    }

    //! In place of TurnbullWakemanAsianEngine, with the accuracy of QuadratureAverageOptionEngine.
    /*! It has that engine's additional results too. The spot's variance up to each fixing is the
        surface's, at the level that the random fixings must average for the option to end at the
        money. Turnbull-Wakeman reads it at the strike less the accrued average, which differs once
        the average has begun. As in QuantLib's Black-Scholes engines, theta and rho hold the spot
        fixed, not the forwards.
    */
    class QuadratureAsianEngine : public detail::DiscreteQuadratureEngine {
      public:
        using DiscreteQuadratureEngine::DiscreteQuadratureEngine;
        void calculate() const override;
    };

    //! The same for an average strike: a call pays max(S - average, 0), whatever the payoff's
    //! strike.
    class QuadratureAsianStrikeEngine : public detail::DiscreteQuadratureEngine {
      public:
        using DiscreteQuadratureEngine::DiscreteQuadratureEngine;
        void calculate() const override;
    };

    //! The same for a continuous average price.
    class QuadratureContinuousAsianEngine : public detail::ContinuousQuadratureEngine {
      public:
        using ContinuousQuadratureEngine::ContinuousQuadratureEngine;
        void calculate() const override;
    };

    //! The same for a continuous average strike.
    class QuadratureContinuousAsianStrikeEngine : public detail::ContinuousQuadratureEngine {
      public:
        using ContinuousQuadratureEngine::ContinuousQuadratureEngine;
        void calculate() const override;
    };

}

#endif
