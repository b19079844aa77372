/*! \file factorassembly.hpp
    \brief from a fit's numbers to a FactorFuturesModel
*/

#ifndef ql_ext_calibration_factor_factorassembly_hpp
#define ql_ext_calibration_factor_factorassembly_hpp

#include <ql_ext/calibration/factor/schedulepricer.hpp>

namespace QuantLibExt::detail {

    //! A date at which a commodity's loadings have a value.
    struct LoadingPillar {
        Date date;
        Time expiry;
        Real forward;
    };
    //! Every contract of the curve, so that a seasonal price has a seasonal loading.
    std::vector<LoadingPillar>
    pillarsOf(const FactorQuotes&, Size commodity, const ForwardPriceCurve&);
    //! Between quoted contracts they are linear over the size. Beyond, they keep the nearest one's
    //! vol.
    FactorFamily::Weights
    loadingsAt(const FactorQuotes&, const FactorPoint&, Size commodity, Time expiry, Real forward);

    //! For each pair of commodities, the share of a factor's variance that they have in common.
    struct CommonShares {
        //! Of the factors with a skew or jumps.
        Matrix constant;
        //! Of the plain factor, up to each of these dates and after the last.
        std::vector<Date> dates;
        std::vector<Matrix> plain;
    };

    /*! A factor is the sum of independent copies of itself with shares a of its variance, each with
        the skew over a. So commodities can share some copies, and their own prices stay as they
       are. The plain factor has no skew, so its shares may change with time. */
    class FactorAssembly {
      public:
        //! All arguments must outlive it.
        FactorAssembly(const std::vector<CommodityQuotes>&,
                       const Handle<YieldTermStructure>&,
                       const FactorQuotes&,
                       const FactorFamily&,
                       const FactorPoint&);

        ext::shared_ptr<FactorFuturesModel> build(const CommonShares&) const;

      private:
        std::vector<FactorCommodity> withoutLoadings() const;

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
