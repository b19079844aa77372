/*! \file contract.hpp
    \brief every instrument in one form, with its past settled
*/

#ifndef ql_ext_pricingengines_contract_contract_hpp
#define ql_ext_pricingengines_contract_contract_hpp

#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/math/claim.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql_ext/pricingengines/contract/engineoptions.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql/instruments/asianoption.hpp>

namespace QuantLibExt::detail {

    //! A price that is not yet known, with its signed weight. A spot price expires on its own date.
    struct OpenFixing {
        Date date;
        Real weight;
        Date contractExpiry;
        //! Places in Contract::commodities: its own, and that of a spot that multiplies it.
        Size commodity = 0, exchangeRate = none;
        //! The days from the price's fixing to the rate's. `date` is the later of the two.
        Integer rateLag = 0;
        //! The rate of the price's own currency, if the price is not converted on its own day.
        Size currency = none;
    };

    //! Pays quantity times the claims on Y = known + the open prices + a continuous average.
    struct Contract {
        Date today, payment;
        //! The payoff's own strike.
        Real strike = 0.0;
        //! They add up to the payoff, with `certain`. Only a barrier makes other than one.
        std::vector<Claim> claims;
        Real certain = 0.0;
        //! Whether the one claim holds on both sides of its strike.
        bool isSwap = false;
        //! A barrier on the open prices that are watched, which no past one has touched.
        std::optional<AverageBarrier> dailyBarrier;
        //! Null unless the trade has a barrier on its prices, decided or not.
        Date watchedFrom;
        Real quantity = 1.0;
        //! False if it is margined like a future, or was paid in advance.
        bool isDiscounted = true;
        //! Only taskFor() reads this and `swaps`: an engine sees neither.
        bool isAmerican = false;
        //! A swap that the exercise delivers, for a fixed price of the strike plus `overStrike`.
        struct Swap {
            Date payment;
            Real quantity, overStrike;
            //! It has the next so many of the open prices, whose weights are for one unit of it.
            Size prices;
        };
        std::vector<Swap> swaps;
        //! The part of the engine's tolerance that this price may use.
        Real shareOfTolerance = 1.0;
        //! A book multiplies the result by up to this, which counts for a tolerance in money.
        Real largestMultiple = 1.0;
        //! If false, an engine whose prices and vols are quotes may leave out all other entries.
        bool wantsAllEntries = true;

        //! The first is the first leg's. An outright's has no name.
        std::vector<std::string> commodities = {{}};
        Real known = 0.0;
        //! From now on, and in order.
        std::vector<OpenFixing> open;
        //! Whether any of them names its contract.
        bool isOnContracts = false;
        //! Whether a whole leg is not converted day by day, as against a few holidays' fixings.
        bool hasQuantoLeg = false;
        Date continuousStart, continuousEnd;
        Real continuousWeight = 0.0;

        //! For an average strike, Y is a final price less the average. That price is the last of
        //! the open ones unless it is known.
        bool floating = false;
        Real knownFinalPrice = Null<Real>();

        //! Once a price has touched the daily barrier, it is the option or the rebate for good.
        void observe(Real price, const Date& fixing);
        bool watches(const Date& fixing) const;
        //! The same once no price can touch it.
        void closeBarrier();
        //! The expected average, from the mean of Y and that of its last open price.
        Real forwardAverage(Real mean, Real lastPrice) const {
            return floating ?
                       (knownFinalPrice == Null<Real>() ? lastPrice : knownFinalPrice) - mean :
                       mean;
        }
        //! False if all is on the spot, and the curve (null for a process) has only a spot for a
        //! quote.
        bool hasFutures(const ForwardPriceCurve*) const;
        /*! For each of its commodities, the place among a model's. A model without a name takes any
            one commodity, and an outright takes any model of one. */
        std::vector<Size> placesIn(const std::vector<std::string>& model) const;
        //! Whether a price is paid in another currency than its own, so that vols move its mean.
        bool hasQuanto() const;
        //! Throws if the contract needs what only the lognormal models have.
        void requireLinear() const;
    };

    enum class Strike { Fixed, Floating };

    Contract contract(const AverageOption&);
    Contract contract(const AverageOption::arguments&);
    Contract contract(const DiscreteAveragingAsianOption::arguments&, Strike);
    Contract
    contract(const ContinuousAveragingAsianOption::arguments&, Strike, const AveragingStart&);
    //! A European option on the futures contract with that expiry or, if it is null, on the spot.
    Contract contract(const OneAssetOption::arguments&, const Date& contractExpiry);

}

#endif
