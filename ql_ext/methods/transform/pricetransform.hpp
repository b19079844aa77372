/*! \file pricetransform.hpp
    \brief what a model's log-transform gives beyond what an inversion needs
*/

#ifndef ql_ext_methods_transform_pricetransform_hpp
#define ql_ext_methods_transform_pricetransform_hpp

#include <ql_ext/math/inversion/logtransform.hpp>
#include <memory>

namespace QuantLibExt::detail {

    //! The log-transform of a weighted sum of prices.
    class PriceTransform : public LogTransform {
      public:
        enum Use {
            Values,
            //! Nodes carry the derivative of L to all vols at once.
            Greeks,
            //! The same, and the derivative to an intensity of zero must exist too.
            Buckets,
            //! Values that are centred on the lower bound.
            FromFloor
        };

        //! The price of which a tolerance is a fraction.
        virtual Real unit() const = 0;
        //! The sum of the absolute values of the centre's parts, which bounds its rounding error.
        virtual Real grossCentre() const = 0;
        //! The work that refinement may add is limited, so that no input hangs. This renews it.
        virtual void renewAllowance() = 0;
        //! The same law, centred on its lower bound; null if that cannot be done.
        virtual std::unique_ptr<PriceTransform> fromFloor() const { return nullptr; }
    };

    //! The numbers that a transform needs. They never change, and serve any thread.
    class SumLaw {
      public:
        virtual ~SumLaw() = default;
        //! This object must outlive the result.
        virtual std::unique_ptr<PriceTransform> transform() const = 0;
    };

}

#endif
