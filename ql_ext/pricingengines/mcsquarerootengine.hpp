/*! \file mcsquarerootengine.hpp
    \brief Monte Carlo prices under the square-root jump process and the factor model
*/

#ifndef ql_ext_pricingengines_mcsquarerootengine_hpp
#define ql_ext_pricingengines_mcsquarerootengine_hpp

#include <ql_ext/pricingengines/contract/engineoptions.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql/pricingengine.hpp>

namespace QuantLibExt {

    namespace detail {
        struct SimulationSettings {
            //! One of the two is null.
            ext::shared_ptr<SquareRootJumpProcess> process;
            ext::shared_ptr<FactorFuturesModel> model;
            Size samples = 100000, maxSamples = 100000000;
            Real tolerance = 0.0, stepsPerYear = 52.0;
            BigNatural seed = 42;
        };
    }

    //! Makes a Monte Carlo engine for each contract that a transform engine prices.
    /*! It shares the reading of the contract with them, and none of the mathematics. The error
        estimate is one standard error; the bias of the time steps is of second order.
    */
    class MakeMCSquareRootEngine {
      public:
        explicit MakeMCSquareRootEngine(ext::shared_ptr<SquareRootJumpProcess>);
        //! For a FactorFuturesModel, which has no continuous averages.
        template <class Model,
                  class = std::enable_if_t<std::is_base_of_v<FactorFuturesModel, Model>>>
        explicit MakeMCSquareRootEngine(const ext::shared_ptr<Model>& model) {
            QL_REQUIRE(model, "the model is a null pointer");
            settings_.model = model;
        }

        //! The number of paths, 100,000 by default.
        MakeMCSquareRootEngine& withSamples(Size);
        //! Adds paths until the standard error of the NPV is within this.
        MakeMCSquareRootEngine& withAbsoluteTolerance(Real);
        //! If the tolerance needs more paths than this, the price is refused.
        MakeMCSquareRootEngine& withMaxSamples(Size);
        //! At least so many steps, 52 by default; fixings, knots and fast reversion add more.
        MakeMCSquareRootEngine& withStepsPerYear(Size);
        MakeMCSquareRootEngine& withSeed(BigNatural);

        //! For the trades that derive from AverageOption, alone or in priceBook().
        ext::shared_ptr<AverageOptionEngine> build() const;
        operator ext::shared_ptr<PricingEngine>() const { return build(); }
        //! In place of TransformAsianEngine.
        ext::shared_ptr<PricingEngine> asian() const;
        //! In place of TransformAsianStrikeEngine.
        ext::shared_ptr<PricingEngine> asianStrike() const;
        //! In place of TransformContinuousAsianEngine.
        ext::shared_ptr<PricingEngine> continuousAsian(const AveragingStart& = {}) const;
        //! In place of TransformContinuousAsianStrikeEngine.
        ext::shared_ptr<PricingEngine> continuousAsianStrike(const AveragingStart& = {}) const;
        //! In place of TransformVanillaEngine.
        ext::shared_ptr<PricingEngine> vanilla(const Date& contractExpiry = Date()) const;

      private:
        detail::SimulationSettings settings_;
    };

}

#endif
