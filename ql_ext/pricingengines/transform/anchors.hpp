/*! \file anchors.hpp
    \brief the at-the-money options to whose vols a factor model's vegas are wanted
*/

#ifndef ql_ext_pricingengines_transform_anchors_hpp
#define ql_ext_pricingengines_transform_anchors_hpp

#include <ql_ext/pricingengines/transform/factorterms.hpp>

namespace QuantLibExt::detail {

    //! For each of a sum's factors, a number for each of its prices.
    using ByFactorAndPrice = std::vector<std::vector<Real>>;

    //! An entry of zero for each at-the-money option of the model.
    void addAnchorEntries(Risk&, const FactorFuturesModel&);

    //! An at-the-money option that a contract depends on. Its vol scales its contract's loadings.
    class Anchor {
      public:
        //! Between two quoted contracts, a loading over the price is linear in the expiry.
        static std::vector<Anchor>
        allOf(const FactorTerms&, const FactorFuturesModel&, const Date& today);

        //! Prices the option, on any thread.
        void compute();
        //! After that, the derivative to its vol, from those to the contract's loadings.
        Real vega(const FactorTerms&, const ByFactorAndPrice& byLoading) const;
        //! Among all the model's anchors.
        Size place() const { return place_; }

      private:
        Anchor(Size place, FactorTerms option, Real strike, std::vector<Real> shares)
        : place_(place), option_(std::move(option)), strike_(strike), shares_(std::move(shares)) {}

        Size place_;
        FactorTerms option_;
        Real strike_;
        //! For each of the contract's prices, the share of its loadings that comes from this
        //! option's.
        std::vector<Real> shares_;
        //! By how much of themselves the loadings rise with the option's Black vol.
        Real logScalePerVol_ = 0.0;
    };

}

#endif
