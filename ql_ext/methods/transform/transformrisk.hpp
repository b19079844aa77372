/*! \file transformrisk.hpp
    \brief derivatives of an inverted transform
*/

#ifndef ql_ext_methods_transform_transformrisk_hpp
#define ql_ext_methods_transform_transformrisk_hpp

#include <ql_ext/methods/transform/claims.hpp>
#include <ql_ext/methods/transform/sumtransform.hpp>

namespace QuantLibExt::detail {

    //! Derivatives of an undiscounted value.
    struct TransformGreeks {
        //! To the log of all forwards at once: S times delta, and S^2 times gamma.
        Real level = 0.0, curvature = 0.0;
        //! The same for an equal move of all forwards, if that is asked for.
        Real parallel = 0.0, parallelCurvature = 0.0;
        //! To all vols at once, and to today's time with the curves fixed by date.
        Real volatility = 0.0, time = 0.0;
    };

    //! Finds the Greeks of values from one transform. It must be made before any is.
    class GreeksFinder {
      public:
        //! The transform must be one for Greeks or buckets, and outlive this object.
        GreeksFinder(SumTransform&, bool parallel);
        TransformGreeks operator()(const PayoffValue&) const;

      private:
        const SumTransform& transform_;
        bool parallel_;
        //! Where the nodes carry each move's terms; `none` if they do not.
        Size scaled_ = none, shifted_ = none;
    };

    //! Derivatives of an undiscounted value, from one adjoint pass.
    struct TransformBuckets {
        //! To the values of the two functions, on their own time axes.
        PointWeights forward, volatility;
        //! To the speed, to all intensities at once, and to the log of all jump sizes.
        Real speed = 0.0, intensity = 0.0, jumpScale = 0.0;
        //! Of a factor: to its skew, and to each term's weight with the mean held fixed.
        Real skew = 0.0;
        std::vector<Real> weights;
    };

    TransformBuckets transformBuckets(const SumTransform&, const PayoffValue&);

}

#endif
