/*! \file quotedvols.hpp
    \brief where on the surfaces a contract's vols come from
*/

#ifndef ql_ext_pricingengines_lognormal_quotedvols_hpp
#define ql_ext_pricingengines_lognormal_quotedvols_hpp

#include <ql_ext/pricingengines/lognormal/lognormalterms.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>

namespace QuantLibExt::detail {

    //! Each level is made of one or two vols, and each vol of one or two smiles.
    class QuotedVols {
      public:
        struct Vol {
            Size level;
            //! A spot's level is a sum of vols squared, times these. A future's has none: it is its
            //! vol.
            std::optional<Time> span;
            Real partOfLevel(Volatility vol) const { return span ? *span * vol * vol : vol; }
            Real slopeOfLevel(Volatility vol) const { return span ? 2.0 * *span * vol : 1.0; }
        };
        struct Part {
            Size vol, commodity;
            //! Of a surface without smiles of its own, there is one part, at this time.
            Time time;
            Size smile = none;
            Real share = 1.0;
            //! The price with which its smile moves, if it does.
            Size anchor = none;
        };

        //! The terms must outlive it. For risk, it adds to their prices those that move the smiles.
        QuotedVols(LognormalTerms&, const LognormalBasketModel&, const Date& today, bool forRisk);

        const LognormalTerms::Level& levelOf(const Part& part) const {
            return terms_.levels[vols[part.vol].level];
        }
        bool isFlat(const Part& part) const { return surfaces_[part.commodity].isFlat; }
        //! A short leg of a spread that is far from the money can be sent below zero; this stops
        //! it.
        Real possibleStrike(const Part&, Real strike) const;
        //! Throws unless the surface has this strike.
        void checkStrike(const Part&, Real strike) const;
        //! Times its share, as are the derivatives.
        Real read(const Part&, Real strike) const;
        //! To all of the surface's vols at once, and to time.
        std::pair<Real, Real> vegaAndDecay(const Part&, Real strike) const;
        //! The strikes of its smile's quotes. A smooth smile gives kinks only to the Greeks.
        std::vector<Real> kinks(const Part&, bool ofGreeks) const;
        //! `byQuote` has a number for each quote of the part's surface.
        void addToQuotes(const Part&, Real strike, Real weight, std::vector<Real>& byQuote) const;

        //! The contract of each of the commodity's quotes, if its surface tells them.
        static std::vector<Date> quotedContracts(const LognormalCommodity&);

        //! Whether the commodity's surface has a smile that expires on that day, on that contract.
        static bool hasSmileOn(const LognormalCommodity&, const Date& expiry, const Date& contract);

        ShortList<Vol> vols;
        ShortList<Part> parts;

      private:
        struct Surface {
            ext::shared_ptr<BlackVolTermStructure> vols;
            const FuturesVolatilitySurface* smiles = nullptr;
            Time origin = 0.0;
            bool isFlat = false;
        };
        void add(const Vol&, Time);

        const LognormalTerms& terms_;
        ShortList<Surface> surfaces_;
    };

}

#endif
