/*! \file futuresengines.hpp
    \brief engines for average price options on lognormal futures
*/

#ifndef ql_ext_pricingengines_futuresengines_hpp
#define ql_ext_pricingengines_futuresengines_hpp

#include <ql_ext/models/lognormalfuturesmodel.hpp>
#include <ql_ext/pricingengines/averageoptionengine.hpp>
#include <ql_ext/pricingengines/engineoptions.hpp>

namespace QuantLibExt {

    namespace detail {

        //! An engine that observes a LognormalFuturesModel.
        class FuturesEngine : public AverageOptionEngine {
          protected:
            explicit FuturesEngine(ext::shared_ptr<LognormalFuturesModel>);
            ext::shared_ptr<LognormalFuturesModel> model_;
        };

    }

    //! Prices an AveragePriceOption on a simpler distribution with the average's moments.
    /*! Two moments give the lognormal of Levy (1992) and Turnbull and Wakeman (1991). Four give
        the Johnson distribution of Posner and Milevsky (1998).
        There is no error estimate, unless the price is exact, as it is with normal dynamics.
    */
    class MomentMatchingAverageOptionEngine : public detail::FuturesEngine {
      public:
        explicit MomentMatchingAverageOptionEngine(ext::shared_ptr<LognormalFuturesModel> model,
                                                   Size moments = 2,
                                                   RiskLevel risk = RiskLevel::Greeks);

      private:
        std::unique_ptr<PricingTask> makeTask(const detail::Contract&) const override;
        Size moments_;
        RiskLevel risk_;
    };

    //! Prices an AveragePriceOption to a tolerance, as a fraction of the open fixings' forward.
    /*! The main factor is integrated in closed form (Curran, 1994; Choi, 2018), the next ones on an
        adaptive sparse grid, and the rest by a correction for their variance. A price whose error
        estimate exceeds the tolerance is refused.
    */
    class QuadratureAverageOptionEngine : public detail::FuturesEngine {
      public:
        explicit QuadratureAverageOptionEngine(ext::shared_ptr<LognormalFuturesModel> model,
                                               Real tolerance = 1e-5,
                                               RiskLevel risk = RiskLevel::Greeks);

      private:
        std::unique_ptr<PricingTask> makeTask(const detail::Contract&) const override;
        Real tolerance_;
        RiskLevel risk_;
    };

    //! Prices any AverageOption with Sobol points, as a check on the other engines.
    /*! The error estimate is one standard error, from 16 random digital shifts of the points. For
        an average strike the smile is read at the forward.
    */
    class QuasiMonteCarloAverageOptionEngine : public detail::FuturesEngine {
      public:
        explicit QuasiMonteCarloAverageOptionEngine(ext::shared_ptr<LognormalFuturesModel> model,
                                                    Size samples = 65536,
                                                    BigNatural seed = 42);

      private:
        std::unique_ptr<PricingTask> makeTask(const detail::Contract&) const override;
        Size samples_;
        BigNatural seed_;
    };

}

#endif
