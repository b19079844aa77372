/*! \file factorfamily.hpp
    \brief the four factors that a fit uses, and their parameters
*/

#ifndef ql_ext_calibration_factor_factorfamily_hpp
#define ql_ext_calibration_factor_factorfamily_hpp

#include <ql_ext/math/leastsquares.hpp>
#include <ql_ext/methods/transform/sampleddynamics.hpp>
#include <array>
#include <map>

namespace QuantLibExt::detail {

    //! A factor with constant parameters, whose variance starts to grow at a rate of one.
    struct FittedFactor {
        Real speed, volatility, skew, intensity;
        ext::shared_ptr<JumpSize> jumpSize;

        SampledDynamics sampled(Time horizon) const;
    };

    /*! The unknowns are the logs of the shared parameters (the log odds of a probability), and
       then, for each contract, the logs of its loadings over the plain factor's. */
    class FactorFamily {
      public:
        enum Kind { Put, Call, Jump, Plain };
        static constexpr Size kinds = 4, weightsPerContract = 3, shared = 9;
        using Weights = std::array<Real, kinds>;

        //! The quotes' mean vol and risk reversal, over that vol, suggest the start.
        FactorFamily(const std::map<std::string, Real>& fixed, Size contracts, Real skewness);

        const Vector& start() const { return start_; }
        const Box& box() const { return box_; }
        static std::vector<std::string> names();
        static std::map<std::string, Real> parameters(const Vector& x);

        //! The kinds that are not left out.
        const std::vector<Size>& used() const { return used_; }
        static Size kindOf(Size sharedParameter);
        static Real speed(const Vector& x, Size kind);
        static FittedFactor factor(const Vector& x, Size kind);
        static Size weightPlace(Size contract, Size kind) {
            return shared + weightsPerContract * contract + kind;
        }
        //! With a sum of squares of one.
        Weights weights(const Vector& x, Size contract) const;

      private:
        void fix(const std::string& name, Real value, Size contracts);
        Vector start_;
        Box box_;
        std::vector<Size> used_ = {Put, Call, Jump, Plain};
    };

}

#endif
