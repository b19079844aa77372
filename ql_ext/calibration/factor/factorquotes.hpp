/*! \file factorquotes.hpp
    \brief what a factor fit aims at, checked and sorted by schedule
*/

#ifndef ql_ext_calibration_factor_factorquotes_hpp
#define ql_ext_calibration_factor_factorquotes_hpp

#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/calibration/factor/volformula.hpp>
#include <ql_ext/math/neighbours.hpp>
#include <ql_ext/math/vectors.hpp>
#include <ql_ext/pricingengines/transform/factorterms.hpp>
#include <set>

namespace QuantLibExt::detail {

    //! Copies the market into numbers. Contracts are numbered through all commodities, by expiry.
    struct FactorQuotes {
        struct QuotedCommodity {
            VolFormula formula;
            //! If there is none, it comes from the vols at the money.
            std::optional<CurveCovariance> covariance;
        };
        struct QuotedContract {
            Size commodity;
            Date date;
            Time expiry;
            Real forward;
            //! That of its last options, which set the size of its loadings.
            Size schedule;
            Date optionExpiry;
            //! The quotes there whose errors must cancel, and those around the price.
            Neighbours anchors = {}, atTheMoney = {};
        };
        //! An undiscounted value, and the change in it that counts as an error of one in vol.
        struct Quote {
            /*! The first two are the market's. Timings and spreads are the covariance's, and a
               probe is only watched. */
            enum Role { Option, Average, Timing, Spread, Probe };
            Role role;
            //! Among the residuals.
            Size place;
            Claim claim = {};
            Real value = 0.0, vega = 0.0, weight = 1.0;
            //! Of an option, on its formula's scale: the quoted one, and what its neighbours make
            //! of it.
            Volatility volatility = 0.0, soundVol = 0.0;
            Real position = 0.0;
            //! As it was quoted; at the money, it has neither.
            std::optional<Real> strike = {}, delta = {};
            bool isSuspect = false;
        };
        //! Quotes on one variable.
        struct Schedule {
            FixingTimes times;
            //! For each price: the contracts whose loadings over their sizes it interpolates.
            std::vector<Neighbours> sources = {};
            std::vector<Quote> quotes = {};
            //! The contract whose anchors are on it, if any.
            Size anchored = none;
            //! All those among the sources.
            std::set<Size> contracts = {};
        };
        //! An option at the money whose value the covariance gives: on one contract, or on the
        //! spread of two.
        struct Target {
            Size schedule, first, second;
            //! Of the life of the first one's options.
            Real share;
        };

        FactorQuotes(const std::vector<CommodityQuotes>&,
                     const Handle<YieldTermStructure>&,
                     const FactorFitSettings&);

        //! The contracts between which the loadings at an expiry are interpolated.
        Neighbours sourcesAt(Size commodity, Time expiry) const;
        const VolFormula& formulaOf(const Schedule& schedule) const {
            return commodities[schedule.times.prices[0].commodity].formula;
        }
        Time optionTime(Size contract) const {
            return schedules[contracts[contract].schedule].times.horizon();
        }
        //! The value that an anchor must have.
        Real soundValue(const Schedule&, const Quote&) const;
        //! Of each contract.
        Vector atTheMoneyVols() const;
        //! Suspects the quotes that a fit has left far off, and clears the others. False if none
        //! changes.
        bool reviseSuspects(const Vector& volErrors);
        //! The same quotes a little later.
        void advance(Time);

        std::vector<QuotedCommodity> commodities;
        std::vector<QuotedContract> contracts;
        //! Those with anchors come first.
        std::vector<Schedule> schedules;
        std::vector<Target> targets;
        //! The places end here: of the options, of the market's quotes, and of all.
        Size optionCount = 0, count = 0, total = 0;
        Real meanVol = 0.0;
        //! About the vol of a call less that of a put, both a deviation out, over the vol.
        Real skewness = 0.0;

      private:
        void readCommodity(const std::vector<CommodityQuotes>&,
                           Size commodity,
                           const FactorFitSettings&);
        void readAverage(const std::vector<CommodityQuotes>&,
                         const AverageOption&,
                         Real npv,
                         const Handle<YieldTermStructure>&);
        void value(const Schedule&, Quote&) const;
        void chooseAnchors(QuotedContract&);
        void measureSkewness();
    };

}

#endif
