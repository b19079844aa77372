/*! \file volformula.hpp
    \brief Black's or Bachelier's formula, on one scale
*/

#ifndef ql_ext_calibration_factor_volformula_hpp
#define ql_ext_calibration_factor_volformula_hpp

#include <ql_ext/math/normaldistribution.hpp>
#include <ql_ext/methods/blackvol.hpp>
#include <ql_ext/termstructures/deltastrike.hpp>

namespace QuantLibExt::detail {

    //! A fit's vols are shares of a size: the price for Black vols, and a constant for normal ones.
    /*! A strike's position is its distance from the price on that scale. Values are undiscounted.
     */
    class VolFormula {
      public:
        //! Black's.
        VolFormula() = default;
        explicit VolFormula(Real normalSize) : normalSize_(normalSize) {}

        bool isNormal() const { return normalSize_ > 0.0; }
        //! A quoted vol over the fit's.
        Real volUnit() const { return isNormal() ? normalSize_ : 1.0; }
        Real size(Real forward) const { return isNormal() ? normalSize_ : std::fabs(forward); }

        Real position(Real forward, Real strike) const {
            return isNormal() ? (strike - forward) / normalSize_ : std::log(strike / forward);
        }
        Real strike(Real forward, Real position) const {
            return isNormal() ? forward + position * normalSize_ : forward * std::exp(position);
        }
        Real positionOfDelta(Real delta, Real deviation) const {
            return std::log(moneynessOfDelta(delta, deviation)) -
                   (isNormal() ? 0.5 * deviation * deviation : 0.0);
        }
        //! A call's delta is the normal probability of this.
        Real d1(Real position, Real deviation) const {
            return (isNormal() ? 0.0 : 0.5 * deviation) - position / deviation;
        }

        Real value(Real forward, Real strike, Real deviation, Real side) const {
            return isNormal() ? bachelierBlackFormula(typeOf(side), strike, forward,
                                                      normalSize_ * deviation) :
                                blackValue(forward, strike, deviation, side);
        }
        //! To the deviation.
        Real vega(Real forward, Real position, Real deviation) const {
            return size(forward) * normalDensity(d1(position, deviation));
        }
        //! At the money, for a size of one.
        Real unitValue(Real deviation) const {
            return isNormal() ? deviation * normalDensity(0.0) :
                                std::erf(deviation / std::sqrt(8.0));
        }
        Real deviation(Real value, Real forward, Real strike, Real side) const {
            if (!isNormal())
                return impliedDeviation(value, forward, strike, side);
            const bool hasTimeValue = value > std::max(0.0, side * (forward - strike));
            return hasTimeValue ?
                       bachelierBlackFormulaImpliedVol(typeOf(side), strike, forward, 1.0, value) /
                           normalSize_ :
                       0.0;
        }

      private:
        static Option::Type typeOf(Real side) { return side > 0.0 ? Option::Call : Option::Put; }
        Real normalSize_ = 0.0;
    };

}

#endif
