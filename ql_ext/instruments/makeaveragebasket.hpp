/*! \file makeaveragebasket.hpp
    \brief options, swaps and strips on one or more averages, from contract rules
*/

#ifndef ql_ext_instruments_makeaveragebasket_hpp
#define ql_ext_instruments_makeaveragebasket_hpp

#include <ql_ext/instruments/makeaverageleg.hpp>
#include <ql_ext/instruments/paymentrule.hpp>

namespace QuantLibExt {

    //! One period of a strip. What is left out is the strip's.
    struct AveragingPeriod {
        Date start, end;
        Real quantity = Null<Real>();
        Date paymentDate = {};
        Real strike = Null<Real>();
    };

    //! Builds an AverageBasketOption, an AverageSwap, or a strip of either, on any number of legs.
    /*! By default an option is a call, and a trade is paid on its last fixing date. */
    class MakeAverageBasket {
      public:
        enum QuantityPer { WholePeriod, CalendarDay, PricingDay };

        //! From `start` to `end`, both included. A swap's strike is its fixed price.
        MakeAverageBasket(const Date& start, const Date& end, Real strike, Real quantity = 1.0);
        MakeAverageBasket(Month month, Year year, Real strike, Real quantity = 1.0);

        MakeAverageBasket& withLeg(MakeAverageLeg);
        MakeAverageBasket& withType(Option::Type);
        //! The pricing days are those of the first leg.
        MakeAverageBasket& withQuantityPer(QuantityPer);
        //! Business days after the last fixing, by the first leg's calendar unless another is
        //! given.
        MakeAverageBasket& withPaymentLag(Natural days, const Calendar& = Calendar());
        //! In place of a lag.
        MakeAverageBasket& withPaymentDate(const Date&);
        MakeAverageBasket& withPricingEngine(ext::shared_ptr<PricingEngine>);

        ext::shared_ptr<AverageBasketOption> option() const;
        ext::shared_ptr<AverageSwap> swap() const;
        operator AverageBasketOption() const { return *option(); }
        //! One trade for each period; by default, for each calendar month in which the legs fix.
        std::vector<ext::shared_ptr<AverageBasketOption>>
        optionStrip(const std::vector<AveragingPeriod>& periods = {}) const;
        std::vector<ext::shared_ptr<AverageSwap>>
        swapStrip(const std::vector<AveragingPeriod>& periods = {}) const;

      private:
        template <class Trade>
        ext::shared_ptr<Trade> build(const AveragingPeriod&) const;
        template <class Trade>
        std::vector<ext::shared_ptr<Trade>> strip(std::vector<AveragingPeriod>) const;

        Date start_, end_;
        Real strike_, quantity_;
        std::vector<MakeAverageLeg> legs_;
        Option::Type type_ = Option::Call;
        QuantityPer per_ = WholePeriod;
        detail::PaymentRule payment_;
        ext::shared_ptr<PricingEngine> engine_;
    };

}

#endif
