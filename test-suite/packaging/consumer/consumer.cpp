// Checks that the library prices, and that it shares the application's evaluation date and fixings.
#include <ql_ext/all.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <iostream>

using namespace QuantLibExt;

// The library has a namespace of this name, which all.hpp must not bring in.
struct Desk {
    Date start = Date(1, March, 2007);
};

int main() {
    try {
        const Date start = Desk().start;
        Settings::instance().evaluationDate() = start;
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(start, 0.05, Actual365Fixed()));
        const auto process = ext::make_shared<SquareRootJumpProcess>(
            Handle<ForwardPriceCurve>(ext::make_shared<CarryForwardPriceCurve>(100.0, rate, rate)),
            rate,
            Handle<ParameterCurve>(
                ext::make_shared<FlatParameterCurve>(start, 0.5, Actual365Fixed())));
        const auto index = ext::make_shared<SettlementPriceIndex>("CONSUMER", NullCalendar());
        AveragePriceOption option(ext::make_shared<PlainVanillaPayoff>(Option::Call, 20.0),
                                  {{start + 10}, {start + 365}}, start + 365, index);
        option.setPricingEngine(ext::make_shared<TransformAverageOptionEngine>(process));

        // Exercise is all but certain, so the value is the discounted forward.
        const Real first = option.NPV() / (80.0 * std::exp(-0.05));
        Settings::instance().evaluationDate() = start + 73;
        index->addFixing(start + 10, 120.0);
        const Real second = option.NPV() / (90.0 * std::exp(-0.04));
        QL_REQUIRE(std::fabs(first - 1.0) < 1e-12 && std::fabs(second - 1.0) < 1e-12,
                   "the prices are off by the factors " << first << " and " << second);
        std::cout << "the library follows the application's date and fixings\n";
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << "\n";
        return 1;
    }
}
