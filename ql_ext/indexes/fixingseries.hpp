/*! \file fixingseries.hpp
    \brief past prices that QuantLib's global histories know nothing of
*/

#ifndef ql_ext_indexes_fixingseries_hpp
#define ql_ext_indexes_fixingseries_hpp

#include <ql_ext/errors.hpp>
#include <ql/index.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <map>

namespace QuantLibExt::detail {

    class FixingSeries : public Index {
      public:
        FixingSeries(std::string name, std::map<Date, Real> prices)
        : name_(std::move(name)), prices_(std::move(prices)) {}

        std::string name() const override { return name_; }
        Calendar fixingCalendar() const override { return NullCalendar(); }
        bool isValidFixingDate(const Date&) const override { return true; }
        Real fixing(const Date& date, bool = false) const override {
            const auto found = prices_.find(date);
            if (found == prices_.end())
                throw MissingFixingError(date, name_ + " has none");
            return found->second;
        }

        //! Of any index. QuantLib's own test is not virtual in every version.
        static bool has(const Index& index, const Date& date) {
            const auto* series = dynamic_cast<const FixingSeries*>(&index);
            return series != nullptr ? series->prices_.count(date) > 0 :
                                       index.hasHistoricalFixing(date);
        }

      private:
        std::string name_;
        std::map<Date, Real> prices_;
    };

}

#endif
