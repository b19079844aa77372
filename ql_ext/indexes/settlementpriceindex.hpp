/*! \file settlementpriceindex.hpp
    \brief past prices of a commodity
*/

#ifndef ql_ext_indexes_settlementpriceindex_hpp
#define ql_ext_indexes_settlementpriceindex_hpp

#include <ql_ext/types.hpp>
#include <ql/index.hpp>
#include <ql/time/calendar.hpp>
#include <ql/version.hpp>

namespace QuantLibExt {

    //! The history of the price that a trade averages: on each day, the settlement that counted.
    /*! Prices may be negative. As with any QuantLib index, the history belongs to the name. The
        index does not forecast: the engines do that.
    */
    class SettlementPriceIndex : public Index
#if QL_HEX_VERSION < 0x01360000
    ,
                                 public Observer
#endif
    {
      public:
        SettlementPriceIndex(std::string name, Calendar fixingCalendar);

        std::string name() const override {
            return name_;
        }
        Calendar fixingCalendar() const override {
            return calendar_;
        }
        bool isValidFixingDate(const Date& date) const override {
            return calendar_.isBusinessDay(date);
        }
        Real fixing(const Date& date, bool forecastTodaysFixing = false) const override;
        void update() override {
            notifyObservers();
        }

      private:
        std::string name_;
        Calendar calendar_;
    };

}

#endif
