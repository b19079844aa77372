/*! \file tickets.hpp
    \brief a trade in the terms of one market: its commodities, dates and units
*/

#ifndef ql_ext_desk_pricing_tickets_hpp
#define ql_ext_desk_pricing_tickets_hpp

#include <ql_ext/desk/pricing/pricingdays.hpp>
#include <ql_ext/desk/terms/messages.hpp>

namespace QuantLibExt::Desk {

    //! One average of a trade.
    struct TicketLeg {
        Size commodity = 0;
        //! Zero for the spot.
        Natural nearby = 1;
        std::optional<Natural> rollDays;
        Real gearing = 1.0;
        //! Of its mean, in its curve's unit.
        std::optional<Natural> decimals = {};

        auto tied() const { return std::tie(commodity, nearby, rollDays, gearing, decimals); }
        bool operator<(const TicketLeg& other) const { return tied() < other.tied(); }
    };

    struct Ticket {
        Trade::Type product = Trade::Call;
        //! With two strikes, the lower is first. A digital's second is what it pays.
        Real strike = 0.0, second = 0.0, spread = 0.0;
        //! Times a price, it is in whole units of the currency. Negative if sold.
        Real quantity = 0.0;
        Trade::Per per = Trade::Average;
        bool isPerHour = false;
        Date start, end;
        //! Whether each calendar month is an average of its own.
        bool isStrip = false;
        Date payment;
        Natural paymentLag = 0;
        bool floats = false;
        TicketLeg leg;
        //! Is subtracted.
        std::optional<TicketLeg> otherLeg;
        std::optional<AverageBarrier> barrier;
        //! A three-way collar's highest strike.
        std::optional<Real> third;
        PricingRule pricing;
        //! The last day of a swaption or of a listed trade; else null.
        Date expiry;
        //! Of a listed trade, whose start and end are its future's delivery month; else null.
        Date futureExpiry;
        //! That future's fixing or settlement on the trade's last day, once the market has one.
        std::optional<Real> lastPrice;
        OptionStyle style = OptionStyle::European;
        //! For each unit, as the strike is.
        Real premium = 0.0;

        bool isListed() const { return futureExpiry != Date(); }
        bool isSwaption() const {
            return product == Trade::CallSwaption || product == Trade::PutSwaption;
        }
        //! The first and last day of each average.
        std::vector<std::pair<Date, Date>> periods() const;

        bool isDigital() const {
            return product == Trade::DigitalCall || product == Trade::DigitalPut;
        }
        CommodityPair commodities() const {
            return std::minmax(leg.commodity, (otherLeg ? *otherLeg : leg).commodity);
        }
    };

    //! The first few different names in a whole book. One curve without a name serves only one.
    struct BookNames {
        void add(const std::string& commodity,
                 const std::string& commodity2,
                 const std::string& currency);
        std::vector<std::string> commodities, currencies;
    };

    //! A spreadsheet turns Feb27 into 1 February 2027. This gives such a date as a month.
    std::string withoutFirstDay(const std::string&);

    class TicketWriter {
      public:
        //! The market and the messages must outlive it. `source` is the book's name.
        TicketWriter(const MarketState&, BookNames, std::string source, Messages&);
        //! Throws if the market cannot price the trade as it is meant.
        Ticket operator()(const Trade&);
        //! Of a commodity's trades: its own or, if that is unknown, the book's.
        std::string currencyOf(Size commodity) const;

      private:
        void warn(const Trade&, const std::string& text);
        Size commodityOf(const Trade&, const std::string& name);
        const Unit& unitOf(const std::string&);
        void writeLegs(const Trade&, Ticket&);
        void writeRounding(const Trade&, Size commodity, Ticket&);
        // In ticketdates.cpp.
        const std::optional<std::pair<Date, Date>>& plainPeriod(const std::string&);
        std::pair<Date, Date> periodOf(const Trade&, Size commodity);
        void writeBalance(const Trade&, Ticket&);
        void writeDates(const Trade&, Ticket&);
        void checkPricing(const Trade&, const Ticket&);
        void writeExpiry(const Trade&, Ticket&);
        // In listedtickets.cpp.
        Size listedCommodity(const Trade&, const std::string& symbol);
        //! False unless its contract is a prompt date.
        bool writePrompt(const Trade&, Ticket&);
        void writeListed(const Trade&, Ticket&);
        std::optional<Real> lastPriceOf(const Ticket&) const;

        //! Returns the commodity in whose unit the trade is.
        Size alignLegs(Ticket&) const;
        void checkCurrency(const Trade&, const Ticket&) const;
        void writeStrikes(const Trade&, Size commodity, Ticket&);
        //! `factor` takes the strike's unit to the curve's.
        void writeBarrier(const Trade&, Real factor, Ticket&) const;
        void writeQuantity(const Trade&, Size commodity, Ticket&);

        const MarketState& market_;
        BookNames names_;
        std::string source_;
        Messages& messages_;
        std::map<std::string, Size> commodities_;
        std::map<std::string, Unit> units_;
        std::map<std::string, std::optional<std::pair<Date, Date>>> periods_;
        //! For a curve whose unit is unknown, the first measure that a trade names.
        std::map<Size, std::string> measures_;
    };

}

#endif
