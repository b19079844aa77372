/*! \file factorquotes.hpp
    \brief the quotes of a factor fit, checked and sorted by schedule
*/

#ifndef ql_ext_calibration_factor_factorquotes_hpp
#define ql_ext_calibration_factor_factorquotes_hpp

#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/math/vectors.hpp>
#include <ql_ext/pricingengines/transform/factorterms.hpp>
#include <ql_ext/math/neighbours.hpp>

namespace QuantLibExt::detail {

    //! Copies the market into numbers. Contracts are numbered through all commodities, by expiry.
    struct FactorQuotes {
        struct QuotedContract {
            Size commodity;
            Date date;
            Time expiry;
            Real forward;
            //! The quote that sets the size of its loadings, as it stands or mended, and its
            //! schedule.
            FuturesOptionQuote anchor;
            Size schedule;
            Real anchorValue;
        };
        //! An undiscounted value, and the change in it that counts as an error of one in vol.
        struct Quote {
            Size place;
            Claim claim;
            Real value, vega;
            //! Null for an option on an average.
            Volatility volatility;
            bool isSuspect = false;
        };
        //! Quotes on one variable.
        struct Schedule {
            FixingTimes times;
            //! For each price: the contracts whose loadings over their prices it interpolates, with
            //! shares.
            std::vector<Neighbours> sources;
            std::vector<Quote> quotes = {};
            //! The contract whose anchor is on it, if any.
            Size anchored = none;
        };

        FactorQuotes(const std::vector<CommodityQuotes>&,
                     const Handle<YieldTermStructure>&,
                     const FactorFitSettings&);

        //! The contracts between which the loadings at an expiry are interpolated, with their
        //! shares.
        Neighbours sourcesAt(Size commodity, Time expiry) const;

        //! Suspects the quotes that a fit has left far off, and clears the others. False if none
        //! changes.
        bool reviseSuspects(const Vector& volErrors);

        std::vector<QuotedContract> contracts;
        //! Those with anchors come first.
        std::vector<Schedule> schedules;
        Size count = 0;
        Real meanVol = 0.0;
        //! About the vol of a call less that of a put, both a deviation out, over the vol.
        Real skewness = 0.0;
        bool hasSpreads = false;

      private:
        void readCommodity(const std::vector<CommodityQuotes>&, Size commodity);
        void readAverage(const std::vector<CommodityQuotes>&,
                         const AverageOption&,
                         Real npv,
                         const Handle<YieldTermStructure>&);
        void chooseAnchor(Size place, const std::vector<FuturesOptionQuote>& own, Size firstPlace);
    };

    /*! The places of the points that lie far off the parabola through their neighbours, with that
        parabola's value there. A smile needs five points to show one. */
    std::vector<std::pair<Size, Real>> offTheSmile(const Vector& positions, const Vector& vols);

}

#endif
