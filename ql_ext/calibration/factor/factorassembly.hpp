/*! \file factorassembly.hpp
    \brief from a fit's numbers to a FactorFuturesModel
*/

#ifndef ql_ext_calibration_factor_factorassembly_hpp
#define ql_ext_calibration_factor_factorassembly_hpp

#include <ql_ext/calibration/factor/schedulepricer.hpp>

namespace QuantLibExt::detail {

    /*! A factor is the sum of independent copies of itself with shares a of its variance, each with
       the skew over a. So commodities can share some copies, and their own prices stay as they are.
     */
    class FactorAssembly {
      public:
        //! All arguments must outlive it.
        FactorAssembly(const std::vector<CommodityQuotes>&,
                       const Handle<YieldTermStructure>&,
                       const FactorQuotes&,
                       const FactorFamily&,
                       const FactorPoint&);

        //! The model that comes closest to the correlations, and the ones that it has.
        std::pair<ext::shared_ptr<FactorFuturesModel>, Matrix>
        join(const Matrix& correlation) const;

      private:
        //! What at-the-money options on two commodities and on their spread imply, over a few
        //! expiries.
        Real impliedCorrelation(const FactorFuturesModel&, Size first, Size second) const;
        //! A copy of each factor, which these commodities load on.
        struct Part {
            std::vector<Size> commodities;
            Real share;
        };
        static std::vector<Part> partsFor(Matrix lacking);
        ext::shared_ptr<FactorFuturesModel> build(const std::vector<Part>&) const;
        Handle<ParameterCurve> loading(Size commodity, Size kind) const;

        const std::vector<CommodityQuotes>& commodities_;
        const Handle<YieldTermStructure>& riskFreeCurve_;
        const FactorQuotes& quotes_;
        const FactorFamily& family_;
        const FactorPoint& point_;
        //! By commodity and kind.
        std::vector<std::array<Handle<ParameterCurve>, FactorFamily::kinds>> loadings_;
    };

}

#endif
