/*! \file samuelsonshape.hpp
    \brief a futures contract's vol rises towards its expiry
*/

#ifndef ql_ext_methods_lognormal_samuelsonshape_hpp
#define ql_ext_methods_lognormal_samuelsonshape_hpp

#include <ql_ext/types.hpp>

namespace QuantLibExt {

    //! The shape \f$ level + e^{-decay (T - u)} \f$ of the vol at time u of the contract that
    //! expires at T.
    class SamuelsonShape {
      public:
        //! A flat vol.
        SamuelsonShape() = default;
        SamuelsonShape(Real level, Real decay);

        Real level() const { return level_; }
        Real decay() const { return decay_; }
        //! The integral from 0 to t of the product of the shapes of two contracts.
        Real integral(Time t, Time firstExpiry, Time secondExpiry) const;

      private:
        Real level_ = 0.0, decay_ = 0.0;
    };

}

#endif
