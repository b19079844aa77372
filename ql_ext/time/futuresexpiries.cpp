#include <ql_ext/time/futuresexpiries.hpp>
#include <ql/time/calendars/unitedkingdom.hpp>
#include <ql/time/calendars/unitedstates.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        FuturesExpiries onNymexCalendar(Date (*rule)(const Calendar&,
                                                     const Date& firstOfDelivery)) {
            const Calendar calendar = UnitedStates(UnitedStates::NYSE);
            return {calendar, [calendar, rule](Month month, Year year) {
                        return rule(calendar, Date(1, month, year));
                    }};
        }

    }

    FuturesExpiries::FuturesExpiries(Calendar calendar, Rule rule, Natural rollDays)
    : calendar_(std::move(calendar)), rule_(std::move(rule)), rollDays_(rollDays) {
        QL_REQUIRE(!calendar_.empty(), "the contracts have no calendar");
        QL_REQUIRE(rule_, "the expiry rule is empty");
    }

    FuturesExpiries::FuturesExpiries(Calendar calendar,
                                     std::vector<Date> expiries,
                                     Natural rollDays)
    : calendar_(std::move(calendar)), listed_(std::move(expiries)), rollDays_(rollDays) {
        QL_REQUIRE(!calendar_.empty(), "the contracts have no calendar");
        QL_REQUIRE(!listed_.empty(), "the list of expiries is empty");
        QL_REQUIRE(std::find(listed_.begin(), listed_.end(), Date()) == listed_.end(),
                   "the list of expiries has a null date");
        std::sort(listed_.begin(), listed_.end());
    }

    FuturesExpiries FuturesExpiries::wti() {
        return onNymexCalendar([](const Calendar& calendar, const Date& first) {
            return calendar.advance(calendar.adjust(first - 1 * Months + 24, Preceding), -3, Days);
        });
    }

    FuturesExpiries FuturesExpiries::brent() {
        const Calendar calendar = UnitedKingdom(UnitedKingdom::Exchange);
        const auto rule = [calendar](Month month, Year year) {
            const Date first(1, month, year);
            return first < Date(1, March, 2016) ?
                       Date() :
                       calendar.advance(first - 1 * Months, month == February ? -2 : -1, Days);
        };
        FuturesExpiries result(calendar, rule, 1);
        result.validFrom_ = Date(29, January, 2016);
        return result;
    }

    FuturesExpiries FuturesExpiries::henryHub() {
        return onNymexCalendar([](const Calendar& calendar, const Date& first) {
            return calendar.advance(first, -3, Days);
        });
    }

    FuturesExpiries FuturesExpiries::heatingOil() {
        return onNymexCalendar([](const Calendar& calendar, const Date& first) {
            return calendar.advance(first, -1, Days);
        });
    }

    FuturesExpiries FuturesExpiries::corn() {
        return onNymexCalendar([](const Calendar& calendar, const Date& first) {
            const Month m = first.month();
            const bool listed =
                m == March || m == May || m == July || m == September || m == December;
            return listed ? calendar.advance(first + 14, -1, Days) : Date();
        });
    }

    Date FuturesExpiries::expiry(Month month, Year year) const {
        QL_REQUIRE(rule_, "an explicit list of expiries does not say which is for " << month << " "
                                                                                    << year);
        const Date date = rule_(month, year);
        QL_REQUIRE(date != Date(), "the rule has no contract for " << month << " " << year);
        return date;
    }

    Date FuturesExpiries::nextExpiry(const Date& date) const {
        QL_REQUIRE(date >= validFrom_, "the expiry rule holds from "
                                           << validFrom_ << ", not on " << date
                                           << ": give an explicit list of expiries");
        if (!rule_) {
            const auto found = std::lower_bound(listed_.begin(), listed_.end(), date);
            QL_REQUIRE(found != listed_.end(), "no contract expires on or after "
                                                   << date << ": the last one expires on "
                                                   << listed_.back());
            return *found;
        }
        const Date first(1, date.month(), date.year());
        for (Integer ahead = -2; ahead <= 60; ++ahead) {
            const Date delivery = first + ahead * Months;
            const Date last = rule_(delivery.month(), delivery.year());
            if (last != Date() && last >= date)
                return last;
        }
        QL_FAIL("the expiry rule gives no contract within five years of " << date);
    }

}
