/*! \file mcsquarerootengine.hpp
    \brief Monte Carlo prices under the square-root jump process
*/

#ifndef ql_ext_pricingengines_mcsquarerootengine_hpp
#define ql_ext_pricingengines_mcsquarerootengine_hpp

#include <ql_ext/pricingengines/engineoptions.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql/pricingengine.hpp>

namespace QuantLibExt {

    namespace detail {
        struct SimulationSettings {
            ext::shared_ptr<SquareRootJumpProcess> process;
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

        //! The number of paths, 100,000 by default.
        MakeMCSquareRootEngine& withSamples(Size);
        //! Adds paths until the standard error of the NPV is within this.
        MakeMCSquareRootEngine& withAbsoluteTolerance(Real);
        //! If the tolerance needs more paths than this, the price is refused.
        MakeMCSquareRootEngine& withMaxSamples(Size);
        //! At least so many steps, 52 by default; fixings, knots and fast reversion add more.
        MakeMCSquareRootEngine& withStepsPerYear(Size);
        MakeMCSquareRootEngine& withSeed(BigNatural);

        //! For AveragePriceOption and AverageStrikeOption.
        operator ext::shared_ptr<PricingEngine>() const;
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
