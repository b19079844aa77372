/*! \file meanreversion.hpp
    \brief the two drifts of the square-root process
*/

#ifndef ql_ext_methods_meanreversion_hpp
#define ql_ext_methods_meanreversion_hpp

#include <ql_ext/types.hpp>

namespace QuantLibExt {

    //! The drift a(t) - b(t) S. Both kinds make the expected price equal the forward F(t).
    /*! With jumps of intensity \f$ \lambda \f$ and mean size \f$ \xi \f$:

        | Kind | b | a |
        |---|---|---|
        | additive | \f$ \beta \f$ | \f$ \beta F + F' - \lambda \xi \f$ |
        | proportional | \f$ \beta - F'/F + \lambda \xi / F \f$ | \f$ \beta F \f$ |
    */
    class MeanReversion {
      public:
        //! The same as proportional(0): no mean reversion.
        MeanReversion() = default;
        //! The papers' drift. Jumps or a falling curve can make it negative at a price of zero.
        static MeanReversion additive(Real speed) { return {speed, false}; }
        //! A drift that is never negative at a price of zero.
        static MeanReversion proportional(Real speed) { return {speed, true}; }

        Real speed() const { return speed_; }
        bool isProportional() const { return proportional_; }

      private:
        MeanReversion(Real speed, bool proportional);
        Real speed_ = 0.0;
        bool proportional_ = true;
    };

}

#endif
