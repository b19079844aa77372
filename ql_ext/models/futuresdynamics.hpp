/*! \file futuresdynamics.hpp
    \brief how a futures price moves
*/

#ifndef ql_ext_models_futuresdynamics_hpp
#define ql_ext_models_futuresdynamics_hpp

#include <ql_ext/types.hpp>

namespace QuantLibExt {

    //! How a futures price moves, which matters most where it can reach zero.
    class FuturesDynamics {
      public:
        enum Type { Lognormal, IntrinsicFallback, ShiftedLognormal, Normal };

        //! Lognormal. A forward that is not positive is an error.
        FuturesDynamics() = default;
        //! Lognormal, but if a forward is not positive the option is worth its intrinsic value.
        static FuturesDynamics intrinsicFallback() { return {IntrinsicFallback, 0.0}; }
        //! The price plus the shift is lognormal, and the vols are those of that sum.
        static FuturesDynamics shiftedLognormal(Real shift) { return {ShiftedLognormal, shift}; }
        //! Bachelier's model. The vols are in units of price.
        static FuturesDynamics normal() { return {Normal, 0.0}; }

        Type type() const { return type_; }
        Real shift() const { return shift_; }

      private:
        FuturesDynamics(Type type, Real shift);
        Type type_ = Lognormal;
        Real shift_ = 0.0;
    };

}

#endif
