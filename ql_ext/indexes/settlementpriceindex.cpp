#include <ql_ext/indexes/settlementpriceindex.hpp>
#include <ql_ext/errors.hpp>

namespace QuantLibExt {

    SettlementPriceIndex::SettlementPriceIndex(std::string name, Calendar fixingCalendar)
    : name_(std::move(name)), calendar_(std::move(fixingCalendar)) {
        QL_REQUIRE(!name_.empty(), "the index has no name");
        QL_REQUIRE(!calendar_.empty(), "the index " << name_ << " has no calendar");
#if QL_HEX_VERSION < 0x01370000
        registerWith(IndexManager::instance().notifier(name_));
#else
        registerWith(notifier());
#endif
    }

    Real SettlementPriceIndex::fixing(const Date& date, bool) const {
        const Real price = timeSeries()[date];
        if (price == Null<Real>())
            throw MissingFixingError(date, detail::join(name_, " has no fixing for ", date));
        return price;
    }

}
