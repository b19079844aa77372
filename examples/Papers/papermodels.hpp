/*! \file papermodels.hpp
    \brief the papers' models and contracts, on year fractions
*/

#ifndef ql_ext_examples_Papers_papermodels_hpp
#define ql_ext_examples_Papers_papermodels_hpp

#include <ql_ext/methods/transform/averagedistribution.hpp>
#include <optional>

namespace papers {

    using namespace QuantLibExt;

    //! The papers' average: the spot and n equal steps. With n = 0 it is continuous.
    WeightedSum average(Size steps, Time maturity = 1.0);
    //! The final price less that average.
    WeightedSum finalLessAverage(Size steps, Time maturity = 1.0);

    Real price(const SquareRootDynamics&,
               const WeightedSum&,
               Option::Type,
               Real strike,
               Real discount,
               const Inversion& = {});

    //! FMR's constant coefficients.
    SquareRootDynamics carryModel(Real spot, Rate drift, Real vol);
    //! FMR's gas curve, by its printed year fractions, with a vol of 0.7.
    SquareRootDynamics gasModel();

    //! Huang, O'Hara and Mataramvura's Table 2.
    struct HomModel {
        Real speed = 0.3, level = 1.05, vol = 0.7, intensity = 5.0, jumpMean = 0.1, strike = 1.0;
        Time maturity = 1.0;
        Size steps = 52;

        SquareRootDynamics dynamics() const;
        Real discount() const { return std::exp(-0.04 * maturity); }
        Real fixedStrikeCall() const;
        Real floatingStrikeCall() const;
    };

    //! MRF's heating oil. The strike and the jump size are multiples of the average forward.
    struct MrfModel {
        //! Without them: the market curve, and the seasonal intensity.
        std::optional<Real> flatPrice = 2.9962, flatIntensity = 4.5;
        Real speed = 0.1, vol = 0.7, jumpSize = 0.1, moneyness = 1.0;
        Size months = 12;

        Real call() const;
    };

}

#endif
