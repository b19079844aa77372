/*! \file inverter.hpp
    \brief runs the chosen inversion and checks its tolerance
*/

#ifndef ql_ext_math_inversion_inverter_hpp
#define ql_ext_math_inversion_inverter_hpp

#include <ql_ext/math/inversion/inversion.hpp>
#include <ql_ext/math/inversion/logtransform.hpp>
#include <memory>

namespace QuantLibExt::detail {

    class Inverter {
      public:
        Inverter(LogTransform&, const Inversion&);
        /*! The expectation of the claim, if possible within the tolerance times `unit`. Claims on
            one inverter share their values of the transform. */
        Inverse operator()(const Claim&, Real unit);
        //! Throws if the result's error exceeds the tolerance, and names one that it meets.
        void enforce(const Inverse&, const Claim&, Real unit) const;
        Real tolerance() const { return tolerance_; }
        bool isAdaptive() const { return adaptive_; }

      private:
        LogTransform& transform_;
        Real tolerance_;
        bool adaptive_;
        std::unique_ptr<InversionMethod> method_;
    };

}

#endif
