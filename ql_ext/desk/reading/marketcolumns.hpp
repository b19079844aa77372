/*! \file marketcolumns.hpp
    \brief the headers of the market's files
*/

#ifndef ql_ext_desk_reading_marketcolumns_hpp
#define ql_ext_desk_reading_marketcolumns_hpp

#include <ql_ext/desk/reading/header.hpp>

namespace QuantLibExt::Desk::columns {

    //! Each file's first columns.
    enum Common { Commodity, When, Value };
    enum Curve { CurveVol = Value + 1, OptionExpiry };
    enum Smile { Strike = Value + 1, SmileOptionExpiry, Delta, Side };
    enum Fixings { Nearby = Value + 1 };
    enum Rates { Discount = Value + 1 };

    inline Column commodity() {
        return {{"commodity"}, Column::Text, false};
    }
    inline Column expiry() {
        return {{"expiry", "expiry date", "expiration", "expiration date", "last trade date",
                 "last trading day"},
                Column::Dated,
                true,
                {"maturity", "month", "contract month", "delivery month", "delivery", "strip",
                 "contract", "symbol", "ticker"}};
    }
    inline Column optionExpiry() {
        return {{"option_expiry", "option expiration", "option expiry date"}, Column::Dated, false};
    }
    inline Column price() {
        return {{"price", "fixing", "settlement", "settle", "settle price", "settlement price"},
                Column::Price,
                true,
                {"px settle", "close", "close/last", "closing price", "last", "last price",
                 "latest", "px last", "value"}};
    }
    inline Column vol(bool required) {
        return {{"vol", "volatility", "implied vol", "implied volatility", "atm vol",
                 "atm volatility", "black vol"},
                Column::Fraction,
                required,
                {"iv", "imp vol", "option volatility"}};
    }

    inline std::vector<Column> curve() {
        return {commodity(), expiry(), price(), vol(false), optionExpiry()};
    }
    inline std::vector<Column> smiles() {
        return {commodity(),
                expiry(),
                vol(true),
                {{"strike", "strike price"}, Column::Price, false},
                optionExpiry(),
                {{"delta"}, Column::Text, false},
                {{"type", "put/call", "call/put"}, Column::Text, false}};
    }
    inline std::vector<Column> fixings() {
        Column series = price();
        series.fallbacks.emplace_back("*");
        return {commodity(),
                {{"date", "fixing date", "observation date", "trade date"},
                 Column::Dated,
                 true,
                 {"day", "time", "datetime", "period"}},
                series,
                {{"nearby"}, Column::Numeric, false}};
    }
    inline std::vector<Column> rates() {
        return {commodity(),
                {{"date", "tenor", "maturity", "term"}, Column::Dated},
                {{"rate", "zero rate", "zero"}, Column::Fraction, false},
                {{"discount", "discount factor", "df"}, Column::Numeric, false}};
    }

}

#endif
