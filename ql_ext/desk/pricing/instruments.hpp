/*! \file instruments.hpp
    \brief from a trade's terms to the library's instruments
*/

#ifndef ql_ext_desk_pricing_instruments_hpp
#define ql_ext_desk_pricing_instruments_hpp

#include <ql_ext/desk/pricing/tickets.hpp>
#include <ql_ext/pricingengines/book/pricebook.hpp>
#include <array>

namespace QuantLibExt::Desk {

    constexpr Size maxFixings = 3000;

    //! The options and swaps that trades are made of.
    struct Parts {
        struct Owner {
            //! The trade's place among its block's rows.
            Size row;
            Date start, end;
        };
        std::vector<BookTrade> trades;
        std::vector<Owner> owners;
    };

    //! Builds the parts of trades. Trades on the same terms share an instrument.
    class Instruments {
      public:
        //! A leg's past prices. The flag is whether a series without a nearby number may serve it.
        using PastPrices = std::function<std::map<Date, Real>(const TicketLeg&, bool)>;

        //! `past`, if given, stands in place of the market's fixings.
        explicit Instruments(const MarketState& market, PastPrices past = {})
        : market_(market), past_(std::move(past)) {}
        /*! One part for each month of a strip, and for each option of a structure. A swaption has
one, and a swaption or a listed trade that has expired has none. */
        void add(const Ticket&, Size row, Parts&);
        //! Of the instruments that it holds, as a measure of their memory.
        Size fixingCount() const { return fixingCount_; }
        void clear();
        //! How many times the ticket's quantity is for this period.
        Real volume(const Ticket&, const Date& start, const Date& end) const;

      private:
        enum Kind { Vanilla, Swap, DigitalCall, DigitalPut };
        struct Terms {
            Date start, end, payment;
            Natural paymentLag;
            Kind kind;
            bool floats;
            //! The strike and the payout count only for a digital.
            Real spread, strike, payout;
            TicketLeg leg;
            std::optional<TicketLeg> otherLeg;
            PricingRule pricing;

            auto tied() const {
                return std::tie(payment, paymentLag, kind, floats, spread, strike, payout, leg,
                                otherLeg, pricing);
            }
            bool operator<(const Terms& other) const {
                if (start != other.start)
                    return start < other.start;
                return end != other.end ? end < other.end : tied() < other.tied();
            }
        };

        struct Average {
            Date start, end;
            ext::shared_ptr<AverageOption> option;
        };
        void addListed(const Ticket&, std::vector<BookTrade>&);
        void addSwaption(const Ticket&, std::vector<BookTrade>&);
        void addAverage(const Ticket&, const Average&, std::vector<BookTrade>&);
        const std::vector<Average>& averagesOf(const Ticket&);
        static Terms termsOf(const Ticket&, const Date& start, const Date& end);
        std::vector<AverageLeg> legsOf(const Terms&);
        Date paymentOf(const Terms&, const std::vector<AverageLeg>&) const;
        AverageLeg average(const TicketLeg&, const Terms&, bool mayShareSeries);
        ext::shared_ptr<Index> index(const TicketLeg&, bool mayShareSeries);
        ext::shared_ptr<AverageOption> build(const Terms&);

        const MarketState& market_;
        PastPrices past_;

        std::map<std::tuple<Size, Natural, bool>, ext::shared_ptr<Index>> indexes_;
        std::map<Terms, ext::shared_ptr<AverageOption>> options_;
        //! By the terms of a whole ticket: of single averages, and of strips.
        std::array<std::map<Terms, std::vector<Average>>, 2> averages_;
        //! By commodity, whether it is a future, its expiry and its future's, and style.
        std::map<std::tuple<Size, bool, Date, Date, OptionStyle>, ext::shared_ptr<AverageOption>>
            listed_;
        Size fixingCount_ = 0;
    };

}

#endif
