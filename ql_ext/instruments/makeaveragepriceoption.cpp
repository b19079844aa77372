#include <ql_ext/instruments/makeaveragepriceoption.hpp>

#include <ql_ext/instruments/periods.hpp>

namespace QuantLibExt {

    MakeAveragePriceOption::MakeAveragePriceOption(
        FuturesExpiries contracts, const Date& start, const Date& end, Real strike, Real quantity)
    : leg_("", std::move(contracts)), start_(start), end_(end), strike_(strike),
      quantity_(quantity) {
        detail::checkPeriod(start, end);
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
        leg_.withPricingCalendar(calendar);
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withRollDays(Natural days) {
        leg_.withRollDays(days);
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withNearby(Natural nearby) {
        leg_.withNearby(nearby);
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
        payment_ = detail::laggedPayment(days, calendar);
        return *this;
    }

    MakeAveragePriceOption& MakeAveragePriceOption::withPaymentDate(const Date& date) {
        payment_.date = date;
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

    ext::shared_ptr<AveragePriceOption>
    MakeAveragePriceOption::build(std::vector<AveragingFixing> fixings) const {
        QL_REQUIRE(!fixings.empty(), "there is no business day from " << start_ << " to " << end_);
        const Date payment = payment_.paymentDate(fixings.back().date, leg_.pricingCalendar());
        auto option = ext::make_shared<AveragePriceOption>(
            ext::make_shared<PlainVanillaPayoff>(type_, strike_), std::move(fixings), payment,
            index_, quantity_, gearing_, spread_);
        option->setPricingEngine(engine_);
        return option;
    }

    std::vector<ext::shared_ptr<AveragePriceOption>> MakeAveragePriceOption::monthlyStrip() const {
        std::vector<ext::shared_ptr<AveragePriceOption>> strip;
        for (const auto& [start, end] : detail::monthsOf(start_, end_)) {
            std::vector<AveragingFixing> month = leg_.over(start, end).fixings;
            if (!month.empty())
                strip.push_back(build(std::move(month)));
        }
        QL_REQUIRE(!strip.empty(), "there is no business day from " << start_ << " to " << end_);
        return strip;
    }

}
