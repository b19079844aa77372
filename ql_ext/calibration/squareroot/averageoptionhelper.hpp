/*! \file averageoptionhelper.hpp
    \brief a market quote to which SquareRootJumpModel is fitted
*/

#ifndef ql_ext_calibration_squareroot_averageoptionhelper_hpp
#define ql_ext_calibration_squareroot_averageoptionhelper_hpp

#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/models/calibrationhelper.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>

namespace QuantLibExt {

    class SquareRootJumpModel;

    //! The quote of an average price option or of an option on a futures contract.
    /*! Its error is the model's price less the market's, over the market's Black vega: to first
        order the error in vol. Vols are those of impliedBlackVolatility().
    */
    class AverageOptionHelper : public CalibrationHelper {
      public:
        enum QuoteType { BlackVolatility, Price };

        //! An average price option, quoted by its vol or by its NPV.
        AverageOptionHelper(ext::shared_ptr<const SquareRootJumpModel> model,
                            ext::shared_ptr<AveragePriceOption> option,
                            QuoteOrNumber quote,
                            QuoteType type = BlackVolatility);
        //! The out-of-the-money option on a futures contract, paid at its expiry and quoted by its
        //! vol.
        AverageOptionHelper(const ext::shared_ptr<const SquareRootJumpModel>& model,
                            const Date& optionExpiry,
                            const Date& contractExpiry,
                            Real strike,
                            QuoteOrNumber volatility);

        struct Market {
            Real value;
            Volatility volatility;
            Real vega;
        };
        Market market() const;
        Real modelValue() const;
        Volatility modelVolatility() const;
        Real calibrationError() override;

        const ext::shared_ptr<AveragePriceOption>& option() const { return option_; }

      private:
        ext::shared_ptr<const SquareRootJumpModel> model_;
        ext::shared_ptr<AveragePriceOption> option_;
        Handle<Quote> quote_;
        QuoteType type_;
    };

}

#endif
