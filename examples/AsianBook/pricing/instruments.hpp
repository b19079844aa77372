/*! \file instruments.hpp
    \brief from a trade's terms to the library's instruments
*/

#ifndef ql_ext_examples_AsianBook_pricing_instruments_hpp
#define ql_ext_examples_AsianBook_pricing_instruments_hpp

#include "../reading/trades.hpp"
#include <ql_ext/pricingengines/book/pricebook.hpp>

namespace book {

    //! Builds the parts of trades. Trades on the same terms share an instrument.
    class Instruments {
      public:
        explicit Instruments(const Market& market) : market_(market) {}
        //! One part for each month of a strip, and for each option of a structure.
        void add(const Ticket&, std::vector<BookTrade>& parts);
        //! Of the instruments that it holds, as a measure of their memory.
        std::size_t fixingCount() const { return fixingCount_; }
        void clear();

      private:
        enum Kind { Vanilla, Swap, DigitalCall, DigitalPut };
        struct Terms {
            Date start, end, payment;
            Natural paymentLag;
            Kind kind;
            bool floats;
            //! The strike and the payout count only for a digital.
            Real spread, strike, payout;
            Leg leg;
            std::optional<Leg> otherLeg;

            auto tied() const {
                return std::tie(start, end, payment, paymentLag, kind, floats, spread, strike,
                                payout, leg, otherLeg);
            }
            bool operator<(const Terms& other) const { return tied() < other.tied(); }
        };

        void addAverage(const Ticket&, const Date& start, const Date& end, std::vector<BookTrade>&);
        AverageLeg average(const Leg&, const Terms&, bool mayShareSeries);
        ext::shared_ptr<Index> index(const Leg&, bool mayShareSeries);
        ext::shared_ptr<AverageOption> build(const Terms&);

        const Market& market_;

        std::map<std::tuple<std::size_t, Natural, bool>, ext::shared_ptr<Index>> indexes_;
        std::map<Terms, ext::shared_ptr<AverageOption>> options_;
        std::size_t fixingCount_ = 0;
    };

}

#endif
