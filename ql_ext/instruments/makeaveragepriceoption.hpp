/*! \file makeaveragepriceoption.hpp
    \brief an exchange-style average price option in one statement
*/

#ifndef ql_ext_instruments_makeaveragepriceoption_hpp
#define ql_ext_instruments_makeaveragepriceoption_hpp

#include <ql_ext/instruments/makeaverageleg.hpp>
#include <ql_ext/instruments/paymentrule.hpp>

namespace QuantLibExt {

    //! Builds an AveragePriceOption with the right futures contract on each day.
    /*! By default it is a call on the front contract, fixed on each of the contracts' pricing days,
        rolled as the contracts say, and paid on the last fixing date. Times of day are ignored.
        MakeAverageBasket also builds swaps, and strips with periods of their own.
    */
    class MakeAveragePriceOption {
      public:
        //! The average from `start` to `end`, both included.
        MakeAveragePriceOption(FuturesExpiries contracts,
                               const Date& start,
                               const Date& end,
                               Real strike,
                               Real quantity = 1.0);
        //! The average of a calendar month.
        MakeAveragePriceOption(
            FuturesExpiries contracts, Month month, Year year, Real strike, Real quantity = 1.0);

        MakeAveragePriceOption& withType(Option::Type);
        //! The calendar of the fixing days.
        MakeAveragePriceOption& withPricingCalendar(const Calendar&);
        //! The last day on a contract is so many of the exchange's pricing days before it expires.
        MakeAveragePriceOption& withRollDays(Natural);
        //! 1 is the front contract, 2 the one after it, and so on.
        MakeAveragePriceOption& withNearby(Natural);
        MakeAveragePriceOption& withGearing(Real);
        MakeAveragePriceOption& withSpread(Real);
        //! Business days after the last fixing, by the pricing calendar unless another is given.
        MakeAveragePriceOption& withPaymentLag(Natural days, const Calendar& = Calendar());
        //! In place of a lag. All options of a strip are then paid on this date.
        MakeAveragePriceOption& withPaymentDate(const Date&);
        //! The source of past fixings.
        MakeAveragePriceOption& withIndex(ext::shared_ptr<Index>);
        MakeAveragePriceOption& withPricingEngine(ext::shared_ptr<PricingEngine>);

        std::vector<AveragingFixing> fixings() const { return leg_.over(start_, end_).fixings; }
        operator AveragePriceOption() const { return *build(fixings()); }
        operator ext::shared_ptr<AveragePriceOption>() const { return build(fixings()); }
        //! One option, of the whole quantity, for each calendar month in the period.
        std::vector<ext::shared_ptr<AveragePriceOption>> monthlyStrip() const;

      private:
        ext::shared_ptr<AveragePriceOption> build(std::vector<AveragingFixing>) const;

        MakeAverageLeg leg_;
        Date start_, end_;
        Real strike_, quantity_, gearing_ = 1.0, spread_ = 0.0;
        Option::Type type_ = Option::Call;
        detail::PaymentRule payment_;
        ext::shared_ptr<Index> index_;
        ext::shared_ptr<PricingEngine> engine_;
    };

}

#endif
