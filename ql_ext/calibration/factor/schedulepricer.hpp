/*! \file schedulepricer.hpp
    \brief the quotes on one schedule from one transform, with their derivatives
*/

#ifndef ql_ext_calibration_factor_schedulepricer_hpp
#define ql_ext_calibration_factor_schedulepricer_hpp

#include <ql_ext/calibration/factor/factorfamily.hpp>
#include <ql_ext/calibration/factor/factorquotes.hpp>
#include <ql_ext/methods/transform/claims.hpp>

namespace QuantLibExt::detail {

    //! One point of a fit.
    struct FactorPoint {
        Vector x;
        //! For each contract, its loadings over its price.
        std::vector<FactorFamily::Weights> shares;
    };

    class SchedulePricer {
      public:
        //! Prices the quotes. On an anchor's schedule, it first scales that contract's shares to
        //! meet it.
        SchedulePricer(const FactorQuotes&, Size schedule, const FactorFamily&, FactorPoint&);
        SchedulePricer(const SchedulePricer&) = delete;
        SchedulePricer& operator=(const SchedulePricer&) = delete;

        //! Undiscounted.
        Real value(Size quote) const { return scale_ * results_[quote].value; }

        //! Its derivative to the strike.
        Real byStrike(Size quote) const {
            return -meanSensitivity(schedule_.quotes[quote].claim, results_[quote]);
        }

        //! The derivatives of each quote's value, with the contracts' shares held as they are.
        struct Derivatives {
            //! To the shared unknowns.
            std::array<Real, FactorFamily::shared> byShared{};
            //! To the logs of a contract's shares.
            std::map<Size, FactorFamily::Weights> byShare;
        };
        const std::vector<Derivatives>& derivatives();

      private:
        Vector loadings(Size kind, Size movedContract, Real factor) const;
        Inverse invert(Claim);
        void meetAnchors(const FactorQuotes&);
        //! The change in each quote's value if one factor is replaced by a nearby one.
        Vector effectOf(Size place,
                        const SampledDynamics&,
                        const Vector& moved,
                        const std::vector<TransformSample>& base);
        void gatherNodes();
        std::vector<Derivatives> findDerivatives();

        const FactorQuotes::Schedule& schedule_;
        const VolFormula& formula_;
        const FactorFamily& family_;
        //! As it was before the scaling.
        FactorPoint point_;
        FactorSum sum_;
        std::optional<FactorTransform> transform_;
        std::optional<Inverter> inverter_;
        //! The variable's distance from its mean is so many times that of the transform's.
        Real scale_ = 1.0;
        std::vector<Inverse> results_;
        //! The results' nodes without repeats, and where each result's begin.
        std::vector<TransformSample> nodes_;
        std::vector<Size> firstNode_;
        std::vector<Derivatives> derivatives_;
    };

}

#endif
