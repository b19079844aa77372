/*! \file covariancetargets.hpp
    \brief options whose values tell a factor fit when variance arrives, and how contracts move
   together
*/

#ifndef ql_ext_calibration_factor_covariancetargets_hpp
#define ql_ext_calibration_factor_covariancetargets_hpp

#include <ql_ext/calibration/factor/factorquotes.hpp>

namespace QuantLibExt::detail {

    //! The lognormal model on the quotes' vols at the money, under each commodity's covariance.
    class QuotedCovariance {
      public:
        //! The quotes must outlive it. There is a vol for each contract.
        QuotedCovariance(const FactorQuotes&, const Vector& vols);

        const std::vector<CurveCovariance>& covariances() const { return covariances_; }
        //! Of the logs of two contracts up to a time, if their commodities were perfectly
        //! correlated.
        Real between(Size first, Size second, Time) const;
        //! For a size of one.
        Real value(const FactorQuotes::Target&) const;

      private:
        const FactorQuotes& quotes_;
        std::vector<CurveCovariance> covariances_;
        //! What multiplies each contract's shape.
        Vector scales_;
    };

    //! Leaves out what the quoted averages and spreads speak of.
    void addTargets(FactorQuotes&, bool withSpreads);
    //! Sets their times and values.
    void valueTargets(FactorQuotes&);

}

#endif
