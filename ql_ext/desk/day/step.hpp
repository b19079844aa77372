/*! \file step.hpp
    \brief the markets that lead from one day's to another's, a cause at a time
*/

#ifndef ql_ext_desk_day_step_hpp
#define ql_ext_desk_day_step_hpp

#include <ql_ext/desk/pricing/instruments.hpp>

namespace QuantLibExt::Desk {

    //! Two markets, which must outlive it. Commodities go by their places in the earlier one.
    class Step {
      public:
        //! In the order in which they are applied.
        enum Cause { Time, Prices, Vols, Rates, Fixings };

        //! Throws unless the two are in order, and have the same commodities in the same units.
        Step(const MarketState& earlier, const MarketState& next);

        /*! The market on the later date, with the later one's inputs up to this cause and the
            earlier one's settings. Its models are ready for these pairs. Ask for the causes in
            their order, at the later date; each call ends the last one's market. */
        const MarketState& marketAfter(Cause, const std::set<CommodityPair>&);
        //! The past prices that go with that market.
        Instruments::PastPrices pastAfter(Cause) const;
        //! The later market's fixings and, where it has dropped them, the earlier one's.
        std::map<Date, Real> fixings(const TicketLeg&, bool mayShareSeries) const;
        //! The first day for which the two have different fixings; null if there is none.
        Date firstRestated() const;

        //! Of the price for an expiry. A future that has expired has not moved.
        Real priceMove(Size commodity, const Date& expiry) const;
        //! Of the vol at the money of one of the earlier market's futures.
        Real volMove(Size commodity, Size place) const;

        const MarketState &before, &after;
        //! Each commodity's place in the later market, and the reverse.
        std::vector<Size> laterPlaces, earlierPlaces;

      private:
        const Commodity& later(Size commodity) const;
        bool quotesVolsAlike() const;
        MarketData dataAfter(Cause) const;
        void setCurves(Cause, MarketState&) const;

        std::unique_ptr<MarketState> last_;
    };

}

#endif
