/*! \file markettable.hpp
    \brief what the tables of curves, smiles and fixings have in common
*/

#ifndef ql_ext_desk_reading_market_markettable_hpp
#define ql_ext_desk_reading_market_markettable_hpp

#include <ql_ext/desk/reading/tablereader.hpp>
#include <ql_ext/desk/terms/owncontracts.hpp>
#include <ql_ext/desk/reading/market/marketcolumns.hpp>
#include <ql_ext/desk/terms/contracts.hpp>
#include <ql/option.hpp>
#include <set>

namespace QuantLibExt::Desk {

    //! A market as it is being read.
    struct MarketReading {
        const Flags& flags;
        ReadingRules& rules;
        Messages& messages;
        MarketData& market;
        KnownContracts contracts = {};

        bool hasNormalVols() const { return market.model.dynamics == "normal"; }
        //! The last value of a flag that is for this commodity or for all, or the fallback.
        std::string
        flagFor(const std::string& flag, const Commodity&, const std::string& fallback = "") const;
        //! What the curve leaves open is its contract's.
        Unit unitOf(const Commodity&) const;
    };

    //! Null if the commodity only borrows a contract's calendar.
    const Specification* ownContract(const Commodity&);

    //! Whether a flag's table is of one day, and so may have the columns::Exchange.
    bool isOfOneDay(const std::string& flag);

    //! A table whose first columns are those of columns::Common.
    class MarketTable : public TableReader {
      public:
        MarketTable(const MarketReading&, const Arguments::Entry& file, const std::vector<Column>&);

        //! Of the commodity that the flag names, if it names one. An error gets the row's place.
        void forEachRow(const std::function<void()>&);

        //! Settles whether 3,400 is 3.4 by the curve, or else by the column's plain numbers.
        void settleMarkBy(Size priceColumn);
        //! Reads the columns as percentages if their numbers together can be nothing else.
        void settleVolUnit(const std::vector<Size>& volColumns);

        //! The row's, by the flag or else by its cell.
        const std::string& commodityName() const;
        //! The row's commodity, which gets this table as that source.
        Commodity& owner(std::string Commodity::*source);
        //! The row's contract as it is written, with its year if that has a column of its own.
        std::string when() const;
        //! Refuses another contract's symbol, and warns of one that is nobody's.
        void checkRoot(const std::string& root, const Commodity&);
        //! The last day of the row's contract.
        Date expiry(const Commodity&);
        //! Takes the column's prices to the unit of the curve.
        Real unitFactor(Size priceColumn, const Commodity&) const;
        //! Warns if the column's header names another contract.
        void checkSeriesName(Size priceColumn, const Commodity&) const;

        //! \name For tables of futures or of premiums, as exchanges publish them
        //@{
        //! Whether a column says which of the exchange's products each row is of.
        bool hasProducts() const;
        //! Those of the futures, or of the options, in the order of their first rows.
        std::vector<std::string> products();
        //! The symbols that may stand for a commodity's futures, or its options, the best first.
        std::vector<std::string> symbolsFor(const std::string& name, const Specification*) const;
        //! Keeps to the rows of the first of those that the table has, and returns it.
        std::string chooseProduct(const std::string& name, const Specification*);
        //! Empty in a future's row.
        std::optional<Option::Type> side() const;
        //! False for an exchange's or a vendor's mark for none.
        bool hasPrice() const;
        //@}

      private:
        Size exchangeColumn(columns::Exchange own) const { return ownColumns_ + own; }
        bool hasExchangeColumn(columns::Exchange) const;
        bool isOtherProduct() const;
        void checkTradeDate();
        void scan(const std::function<void()>&);
        void chooseRows();
        bool isOwnRow() const;
        std::optional<Real> curvePrice(Size priceColumn) const;
        Date swapExpiry(const Commodity&);
        Date datedExpiry(const Commodity&) const;

        const MarketReading& reading_;
        const std::string &flag_, &name_;
        Size ownColumns_;
        std::string product_, tradeDate_;
        bool hasOthersRows_ = false;
        std::set<std::string> unknownRoots_;
    };

    //! Whether vols from the least to the greatest, with no percent sign, must be percentages.
    bool arePercentages(Real least, Real greatest);
    //! Whether two prices have one sign, and neither is more than that many times the other.
    bool areWithin(Real factor, Real a, Real b);
    //! On that day, of a prompt such as Cash, or a symbol that only its contract knows; else null.
    Date expiryByOwnName(const std::string& name, const Commodity&, const Date& day);
    //! As in "2027-01-20 (CLG27, Feb 27)".
    std::string namedExpiry(const Commodity&, const Date& expiry);

    //! With `areSwaps`, its prices are those of monthly swaps whatever its header says.
    void readCurve(const MarketReading&, const Arguments::Entry& file, bool areSwaps);
    //! From a row's column option_expiry, if it has one.
    void readOptionExpiry(const TableReader&, Future&);
    void readSmiles(const MarketReading&, const Arguments::Entry& file);
    //! Fits smiles to premiums. The rates must have been read.
    void readOptions(const MarketReading&, const Arguments::Entry& file);
    void readFixings(const MarketReading&, const Arguments::Entry& file);
    //! From a row for each settlement, or a row a day and a column a contract.
    void readHistory(const MarketReading&, const Arguments::Entry& file);
    void readRates(const MarketReading&, const Arguments::Entry& file);

}

#endif
