#include "support/fixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_FIXTURE_TEST_SUITE(parametercurves, Fixture)

BOOST_AUTO_TEST_CASE(piecewiseValuesHoldUpToTheirDates) {
    const Quotes values = {1.0, 2.0, 3.0};
    const PiecewiseParameterCurve steps(0, NullCalendar(), days({10, 20, 30}), values.handles(),
                                        dayCounter);
    BOOST_TEST(steps.value(today + 10) == 1.0);
    BOOST_TEST(steps.value(today + 11) == 2.0);
    BOOST_TEST(steps.value(today + 9000) == 3.0);
    values[1]->setValue(5.0);
    Settings::instance().evaluationDate() = today + 15;
    BOOST_TEST(steps.value(0.0) == 5.0);
    BOOST_TEST(steps.value(6.0 / 365.0) == 3.0);
}

BOOST_AUTO_TEST_CASE(linearCurveIsFlatOutside) {
    PiecewiseLinearParameterCurve linear(today, days({10, 20}), {1.0, 3.0}, dayCounter);
    CHECK_NEAR(linear.value(0.0), 1.0, 0.0);
    CHECK_NEAR(linear.value(today + 14), 1.8, 1e-14);
    CHECK_NEAR(linear.quoteSensitivities({14.0 / 365.0}, {2.0})[1], 0.8, 1e-14);
    CHECK_ERROR(linear.value(today + 21), "past max curve date");
    linear.enableExtrapolation();
    CHECK_NEAR(linear.value(today + 21), 3.0, 0.0);
}

BOOST_AUTO_TEST_CASE(seasonalValuesFollowTheCalendarMonth) {
    const SeasonalParameterCurve seasonal(0, NullCalendar(),
                                          {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}, dayCounter);
    for (const Integer start : {0, 305, 400}) {
        Settings::instance().evaluationDate() = today + start;
        for (Date date = today + start; date < today + 1500; date += 1)
            BOOST_TEST(seasonal.value(date) == Real(date.month()));
    }
    CHECK_ERROR(SeasonalParameterCurve(today, {1.0, 2.0}, dayCounter), "not 2");
}

BOOST_AUTO_TEST_CASE(quickRuleScalesByTheRootOfTheSpot) {
    // FMR's Table 9: 16.8% in January is 10.23 at a spot of 3707.88.
    const Quotes spot = {3707.88};
    const SquareRootVolatilityCurve vol(flat(0.168), curve({0}, spot.handles()));
    CHECK_NEAR(vol.value(0.1), 10.23, 0.005);
    spot[0]->setValue(100.0);
    CHECK_NEAR(vol.value(0.1), 1.68, 1e-14);
    CHECK_NEAR(vol.quoteSensitivities({0.1}, {1.0}).at(0), 10.0, 1e-14);
}

BOOST_AUTO_TEST_CASE(volatilitySurfaceTakesEachContractAsItIs) {
    const Quotes vols = {0.9, 0.7};
    const FuturesVolatilitySurface surface(
        today, {{today + 30, vols.handles(), {40.0, 60.0}}, {today + 60, {0.2}}}, dayCounter);
    CHECK_NEAR(surface.blackVol(today + 30, 45.0), 0.85, 1e-15);
    CHECK_NEAR(surface.blackVol(today + 30, -5.0), 0.9, 1e-15);
    CHECK_NEAR(surface.blackVol(today + 60, 45.0), 0.2, 1e-15);
    CHECK_NEAR(surface.blackVol(today + 45, 60.0), 0.45, 1e-15);
    vols[1]->setValue(-0.1);
    CHECK_ERROR(surface.blackVol(today + 30, 45.0), "March 31st, 2007 (-0.1)");
    CHECK_ERROR(FuturesVolatilitySurface(today, {{today + 30, {0.1, 0.2}, {50.0}}}, dayCounter),
                "1 strikes but 2 vols");
}

BOOST_AUTO_TEST_SUITE_END()
