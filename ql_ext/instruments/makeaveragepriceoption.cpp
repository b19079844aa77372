#include <ql_ext/instruments/makeaveragepriceoption.hpp>

namespace QuantLibExt {

    namespace {

        // Also catches a negative number that was converted to a Natural.
        Natural atMost(Natural most, const char* name, Natural value) {
            QL_REQUIRE(value <= most,
                       name << " (" << Integer(value) << ") must be from 0 to " << most);
            return value;
        }

    }

    MakeAveragePriceOption::MakeAveragePriceOption(
        FuturesExpiries contracts, const Date& start, const Date& end, Real strike, Real quantity)
    : contracts_(std::move(contracts)), start_(start), end_(end), strike_(strike),
      quantity_(quantity), pricingCalendar_(contracts_.calendar()),
      rollDays_(atMost(250, "the number of roll days", contracts_.rollDays())) {
        QL_REQUIRE(start != Date() && start <= end,
                   "the averaging period cannot run from " << start << " to " << end);
    }

    MakeAveragePriceOption::MakeAveragePriceOption(
        FuturesExpiries contracts, Month month, Year year, Real strike, Real quantity)
    : MakeAveragePriceOption(std::move(contracts),
                             Date(1, month, year),
                             Date::endOfMonth(Date(1, month, year)),
                             strike,
                             quantity) {}

    MakeAveragePriceOption& MakeAveragePriceOption::withType(Option::Type type) {
        type_ = type;
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withPricingCalendar(const Calendar& calendar) {
        QL_REQUIRE(!calendar.empty(), "the pricing calendar is empty");
        pricingCalendar_ = calendar;
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withRollDays(Natural days) {
        rollDays_ = atMost(250, "the number of roll days", days);
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withNearby(Natural nearby) {
        QL_REQUIRE(nearby >= 1 && nearby <= 240, "the nearby contract ("
                                                     << Integer(nearby)
                                                     << ") must be from 1, the front one, to 240");
        nearby_ = nearby;
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withGearing(Real gearing) {
        gearing_ = gearing;
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withSpread(Real spread) {
        spread_ = spread;
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withPaymentLag(Natural days,
                                                                   const Calendar& calendar) {
        paymentLag_ = atMost(2500, "the payment lag", days);
        paymentCalendar_ = calendar;
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withIndex(ext::shared_ptr<Index> index) {
        index_ = std::move(index);
        return *this;
    }

    MakeAveragePriceOption&
    MakeAveragePriceOption::withPricingEngine(ext::shared_ptr<PricingEngine> engine) {
        engine_ = std::move(engine);
        return *this;
    }

    std::vector<AveragingFixing> MakeAveragePriceOption::fixings(const Date& start,
                                                                 const Date& end) const {
        std::vector<AveragingFixing> result;
        Date front, lastOnFront, contract;
        for (Date day = start; day <= end; ++day) {
            if (!pricingCalendar_.isBusinessDay(day))
                continue;
            if (result.empty() || day > lastOnFront) {
                for (front = contracts_.nextExpiry(day);;
                     front = contracts_.nextExpiry(front + 1)) {
                    lastOnFront =
                        rollDays_ == 0 ?
                            front :
                            contracts_.calendar().advance(front, -Integer(rollDays_), Days);
                    if (day <= lastOnFront)
                        break;
                }
                contract = front;
                for (Natural n = 1; n < nearby_; ++n)
                    contract = contracts_.nextExpiry(contract + 1);
            }
            result.push_back({day, 1.0, contract});
        }
        return result;
    }

    ext::shared_ptr<AveragePriceOption>
    MakeAveragePriceOption::build(std::vector<AveragingFixing> fixings) const {
        QL_REQUIRE(!fixings.empty(), "there is no business day from " << start_ << " to " << end_);
        const Calendar& calendar = paymentCalendar_.empty() ? pricingCalendar_ : paymentCalendar_;
        const Date payment = calendar.advance(fixings.back().date, Integer(paymentLag_), Days);
        auto option = ext::make_shared<AveragePriceOption>(
            ext::make_shared<PlainVanillaPayoff>(type_, strike_), std::move(fixings), payment,
            index_, quantity_, gearing_, spread_);
        option->setPricingEngine(engine_);
        return option;
    }

    std::vector<ext::shared_ptr<AveragePriceOption>> MakeAveragePriceOption::monthlyStrip() const {
        std::vector<ext::shared_ptr<AveragePriceOption>> strip;
        for (Date start = start_; start <= end_; start = Date::endOfMonth(start) + 1) {
            std::vector<AveragingFixing> month =
                fixings(start, std::min(end_, Date::endOfMonth(start)));
            if (!month.empty())
                strip.push_back(build(std::move(month)));
        }
        QL_REQUIRE(!strip.empty(), "there is no business day from " << start_ << " to " << end_);
        return strip;
    }

}
