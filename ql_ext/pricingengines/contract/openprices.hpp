/*! \file openprices.hpp
    \brief the forward prices that a contract depends on, and its risk to them
*/

#ifndef ql_ext_pricingengines_contract_openprices_hpp
#define ql_ext_pricingengines_contract_openprices_hpp

#include <ql_ext/math/shortlist.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql_ext/pricingengines/contract/pricereader.hpp>

namespace QuantLibExt::detail {

    //! Commodities are numbered as in the model.
    class OpenPrices {
      public:
        //! A contract, or a spot on one date.
        struct Price {
            Size commodity;
            Date expiry;
            PriceReader::Delivery delivery;
            Real shift;
        };

        OpenPrices(const Contract&, std::vector<Underlying>);

        //! The place of a price, which is added if it is new.
        Size placeOf(Size commodity, const Date& expiry);
        //! Throws unless the curves reach all the prices so far.
        void checkReach() const;
        //! Of the prices that have none yet.
        void readForwards();
        //! Once all prices are read. With `additive`, the spot moves each forward by as much.
        void chooseDirections(const Contract&, bool additive);

        //! Sets the deltas, the gammas and the spots' part of rho; returns their part of the next
        //! day's change.
        Real setGreeks(Risk&, const ShortVector& byForward, const ShortVector& gammas) const;
        //! For the quotes of all the model's commodities.
        void addQuoteEntries(Risk&, Risk::Kind, const ShortVector& byForward) const;
        //! One for each price.
        void addContractEntries(Risk&, Risk::Kind, const ShortVector& byContract) const;

        std::vector<Underlying> underlyings;
        std::vector<std::string> names;
        //! The places of the contract's commodities, and a reader for each of those.
        std::vector<Size> used;
        ShortList<std::optional<PriceReader>> readers;
        ShortList<Price> prices;
        ShortVector forwards;
        //! The prices' changes for a unit of the first leg's spot, then for each used commodity's
        //! equal move.
        ShortList<ShortVector> directions;

      private:
        Date today_;
        ShortList<ShortList<Size>> byExpiry_;
        bool hasDelta_ = true;
    };

}

#endif
