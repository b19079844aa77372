/*! \file averageoption.hpp
    \brief options on a weighted average of spot or futures prices
*/

#ifndef ql_ext_instruments_averageoption_hpp
#define ql_ext_instruments_averageoption_hpp

#include <ql_ext/types.hpp>
#include <ql/index.hpp>
#include <ql/instruments/oneassetoption.hpp>
#include <ql/instruments/payoffs.hpp>
#include <vector>

namespace QuantLibExt {

    //! One price in an average.
    struct AveragingFixing {
        Date date;
        //! A volume: the weights are divided by their sum.
        Real weight = 1.0;
        //! The last trading day of the futures contract that is observed; if null, the spot is.
        Date contractExpiry = {};
    };

    //! What AveragePriceOption and AverageStrikeOption have in common.
    /*! The average is gearing times the weighted mean of the fixings, plus the spread. Fixings may
        come in any order, and a date that is given twice counts twice. Past fixings come from the
        index; so does today's, if it is there. The option lives until its payment date, and its
        value and risk are for the whole quantity.
    */
    class AverageOption : public OneAssetOption {
      public:
        class arguments;

        //! In the order of their dates.
        const std::vector<AveragingFixing>& fixings() const;
        const Date& paymentDate() const;
        Real quantity() const;

        bool isExpired() const override;
        void setupArguments(PricingEngine::arguments*) const override;

        //! The terms that an engine reads.
        struct Terms {
            std::vector<AveragingFixing> fixings;
            //! The date of the price that is compared with the average; null for a fixed strike.
            Date finalPriceDate;
            Date paymentDate;
            ext::shared_ptr<Index> index;
            Real quantity, gearing, spread;
        };

      protected:
        AverageOption(const ext::shared_ptr<StrikedTypePayoff>& payoff, Terms terms);

      private:
        ext::shared_ptr<const Terms> terms_;
    };

    //! What an AverageOption gives its engine.
    class AverageOption::arguments : public OneAssetOption::arguments {
      public:
        void validate() const override;
        ext::shared_ptr<const Terms> terms;
    };

    //! A payoff on the average: a call pays max(average - K, 0).
    class AveragePriceOption : public AverageOption {
      public:
        AveragePriceOption(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                           std::vector<AveragingFixing> fixings,
                           const Date& paymentDate,
                           ext::shared_ptr<Index> index = {},
                           Real quantity = 1.0,
                           Real gearing = 1.0,
                           Real spread = 0.0);
    };

    //! A payoff on the spot at exercise less the average: a call pays max(S - average - K, 0).
    class AverageStrikeOption : public AverageOption {
      public:
        AverageStrikeOption(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                            std::vector<AveragingFixing> fixings,
                            const Date& exerciseDate,
                            const Date& paymentDate,
                            ext::shared_ptr<Index> index = {},
                            Real quantity = 1.0,
                            Real gearing = 1.0,
                            Real spread = 0.0);
    };

}

#endif
