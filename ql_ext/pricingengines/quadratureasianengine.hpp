/*! \file quadratureasianengine.hpp
    \brief the quadrature engine for QuantLib's own option and process
*/

#ifndef ql_ext_pricingengines_quadratureasianengine_hpp
#define ql_ext_pricingengines_quadratureasianengine_hpp

#include <ql_ext/pricingengines/engineoptions.hpp>
#include <ql/instruments/asianoption.hpp>
#include <ql/processes/blackscholesprocess.hpp>

namespace QuantLibExt {

    //! A drop-in for TurnbullWakemanAsianEngine, with the accuracy of
    //! QuadratureAverageOptionEngine.
    /*! The spot's variance up to each fixing is the surface's, at the effective strike. As in
        QuantLib's Black-Scholes engines, theta and rho hold the spot fixed, not the forwards.
    */
    class QuadratureAsianEngine : public DiscreteAveragingAsianOption::engine {
      public:
        explicit QuadratureAsianEngine(ext::shared_ptr<GeneralizedBlackScholesProcess> process,
                                       Real tolerance = 1e-5);
        void calculate() const override;

      private:
        ext::shared_ptr<GeneralizedBlackScholesProcess> process_;
        Real tolerance_;
    };

}

#endif
