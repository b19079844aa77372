// Averages of one Black-Scholes spot.

#include "publisheddata.hpp"
#include "support/fixture.hpp"
#include <ql/pricingengines/asian/turnbullwakemanasianengine.hpp>
#include <ql/pricingengines/vanilla/analyticeuropeanengine.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/volatility/equityfx/blackvariancecurve.hpp>
#include <ql/time/daycounters/actual360.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using BlackScholes = ext::shared_ptr<GeneralizedBlackScholesProcess>;

    struct SpotFixture : Fixture {
        Quotes spot = {100.0};

        BlackScholes blackScholes(Rate r, Rate q, Volatility vol) {
            dayCounter = Actual360();
            return ext::make_shared<BlackScholesMertonProcess>(
                spot.handles()[0], flatRate(q), flatRate(r),
                Handle<BlackVolTermStructure>(
                    ext::make_shared<BlackConstantVol>(today, NullCalendar(), vol, dayCounter)));
        }

        // Haug's 26 weeks, on a year of 364 days. The vol moves by the slope each week, and ends at
        // 20%.
        BlackScholes haug(Real slope) {
            const Real pace = 365.0 / 364.0;
            std::vector<Volatility> vols;
            weeks.clear();
            for (Integer week = 1; week <= 26; ++week) {
                weeks.push_back(7 * week);
                vols.push_back((0.2 + slope * (week - 26)) * std::sqrt(pace));
            }
            return ext::make_shared<BlackScholesMertonProcess>(
                spot.handles()[0], flatRate(0.05 * pace), flatRate(0.05 * pace),
                Handle<BlackVolTermStructure>(ext::make_shared<BlackVarianceCurve>(
                    today, days(weeks), vols, dayCounter, false)));
        }
        std::vector<Integer> weeks;

        ContinuousAveragingAsianOption continuous(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                                                  Integer day) const {
            return {Average::Arithmetic, payoff, european(day)};
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(onespot, SpotFixture)

BOOST_AUTO_TEST_CASE(twoMomentsGiveHaugsTable) {
    const std::vector<papers::Row> rows = papers::readTable("haug-table4-28");
    BOOST_TEST(rows.size() == 30U);
    for (const papers::Row& row : rows) {
        const BlackScholes p =
            haug(row.text("slope") == "flat" ? 0.0 : (row.text("slope") == "up" ? 0.005 : -0.005));
        const auto payoff =
            row.text("type") == "call" ? call(row.number("strike")) : put(row.number("strike"));
        const Real value = npv(AveragePriceOption(payoff, fixings(weeks), today + 182),
                               ext::make_shared<MomentMatchingAverageOptionEngine>(p));
        CHECK_NEAR(value, row.number("price"), 5.1e-5);
        CHECK_NEAR(value,
                   npv(asian(payoff, weeks, 182), ext::make_shared<TurnbullWakemanAsianEngine>(p)),
                   1e-10);
    }
}

BOOST_AUTO_TEST_CASE(aRisingVolIsOneSpotsForAllInstruments) {
    const BlackScholes p = haug(0.005);
    AveragePriceOption option(call(100.0), fixings(weeks), today + 182);
    const Real value = npv(option, ext::make_shared<QuadratureAverageOptionEngine>(p));
    CHECK_NEAR(value, 2.2790, 2e-4);
    CHECK_NEAR(npv(asian(call(100.0), weeks, 182), ext::make_shared<QuadratureAsianEngine>(p)),
               value, 1e-12);
    CHECK_NEAR(option.delta(), quoteDerivative(option, *spot[0], 0.1), 1e-5);
    npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(p));
    CHECK_NEAR(option.NPV(), value, 4.0 * option.errorEstimate());

    VanillaOption vanilla(call(100.0), european(140));
    DiscreteAveragingAsianOption single = asian(call(100.0), {140}, 140);
    npv(vanilla, ext::make_shared<AnalyticEuropeanEngine>(p));
    npv(single, ext::make_shared<QuadratureAsianEngine>(p));
    CHECK_NEAR(single.theta(), vanilla.theta(), 1e-8);
}

BOOST_AUTO_TEST_CASE(hasTurnbullWakemansAdditionalResults) {
    const BlackScholes p = haug(0.005);
    DiscreteAveragingAsianOption ours =
                                     asian(call(101.0), {-9, -2, 35, 70, 140}, 150, {97.0, 99.0}),
                                 theirs = ours;
    npv(ours, ext::make_shared<QuadratureAsianEngine>(p));
    npv(theirs, ext::make_shared<TurnbullWakemanAsianEngine>(p));
    for (const char* name : {"accrued", "discount", "strike", "effective_strike", "forward",
                             "exp_A_2", "tte", "sigma"})
        CHECK_NEAR(ours.result<Real>(name), theirs.result<Real>(name), 1e-10);
    for (const char* name : {"times", "spotVols", "forwards"})
        for (Size i = 0; i < 3; ++i)
            CHECK_NEAR(ours.result<std::vector<Real>>(name).at(i),
                       theirs.result<std::vector<Real>>(name).at(i), 1e-10);
}

// Linetsky (2004), with a strike of 2: the spot, the rate, the vol, the years and the call.
BOOST_AUTO_TEST_CASE(linetskysSevenCases) {
    const std::vector<std::array<Real, 5>> cases = {
        {2.0, 0.02, 0.1, 1.0, 0.055986},    {2.0, 0.18, 0.3, 1.0, 0.218388},
        {2.0, 0.0125, 0.25, 2.0, 0.172269}, {1.9, 0.05, 0.5, 1.0, 0.193174},
        {2.0, 0.05, 0.5, 1.0, 0.246416},    {2.1, 0.05, 0.5, 1.0, 0.306220},
        {2.0, 0.05, 0.5, 2.0, 0.350095}};
    for (const auto& [price, rate, vol, years, expected] : cases) {
        spot[0]->setValue(price);
        ContinuousAveragingAsianOption option = continuous(call(2.0), Integer(360.0 * years));
        CHECK_NEAR(npv(option, ext::make_shared<QuadratureContinuousAsianEngine>(
                                   blackScholes(rate, 0.0, vol))),
                   expected, 3e-6);
        CHECK_NEAR(option.NPV(), expected, option.errorEstimate() + 5e-7);
        // Henderson and Wojakowski's symmetry: an average-strike put, with the rate and the yield
        // swapped.
        if (price == 2.0)
            CHECK_NEAR(npv(continuous(put(0.0), Integer(360.0 * years)),
                           ext::make_shared<QuadratureContinuousAsianStrikeEngine>(
                               blackScholes(0.0, rate, vol))),
                       expected, 1e-5);
    }
}

// The table is of his two-moment approximation, which is off by up to 0.09 at the higher vol.
BOOST_AUTO_TEST_CASE(levysSeasonedContinuousAverages) {
    for (const papers::Row& row : papers::readTable("levy1992-continuous")) {
        const BlackScholes p = blackScholes(0.1, 0.05, row.number("vol"));
        const auto elapsed = Integer(row.number("elapsed"));
        const Real strike = row.number("strike"), open = (270.0 - elapsed) / 270.0;
        const Real value = npv(continuous(call(strike), 270 - elapsed),
                               ext::make_shared<QuadratureContinuousAsianEngine>(
                                   p, AveragingStart{today - elapsed, QuoteOrNumber(100.0)}));
        CHECK_NEAR(value, row.number("price"), row.number("vol") < 0.2 ? 0.015 : 0.09);
        CHECK_NEAR(value,
                   open * npv(continuous(call(100.0 + (strike - 100.0) / open), 270 - elapsed),
                              ext::make_shared<QuadratureContinuousAsianEngine>(p)),
                   1e-9);
    }
}

// His prices are simulated, and QuantLib's tests allow them 0.02.
BOOST_AUTO_TEST_CASE(levysDiscreteAverages) {
    spot[0]->setValue(90.0);
    const BlackScholes p = blackScholes(0.025, 0.06, 0.13);
    for (const papers::Row& row : papers::readTable("levy1997-discrete")) {
        std::vector<Integer> offsets(Size(row.number("fixings")));
        for (Size i = 0; i < offsets.size(); ++i)
            offsets[i] =
                Integer(30.0 * row.number("first_month")) + Integer(330 * i / (offsets.size() - 1));
        const bool floating = row.text("style") == "strike";
        const Engine engine = floating ? Engine(ext::make_shared<QuadratureAsianStrikeEngine>(p)) :
                                         ext::make_shared<QuadratureAsianEngine>(p);
        CHECK_NEAR(npv(asian(floating ? call(87.0) : put(87.0), offsets, offsets.back()), engine),
                   row.number("price"), 0.02);
    }
}

BOOST_AUTO_TEST_CASE(aSeasonedAverageStrikeAndItsGreeks) {
    const BlackScholes p = blackScholes(0.05, 0.02, 0.3);
    // All but the final price is known.
    VanillaOption vanilla(call(98.0), european(90));
    DiscreteAveragingAsianOption known = asian(call(1.0), {-5, 0}, 90, {96.0});
    CHECK_NEAR(npv(known, ext::make_shared<QuadratureAsianStrikeEngine>(p)),
               npv(vanilla, ext::make_shared<AnalyticEuropeanEngine>(p)), 1e-10);
    BOOST_TEST(known.strikeSensitivity() == 0.0);

    ContinuousAveragingAsianOption option = continuous(call(0.0), 120);
    npv(option, ext::make_shared<QuadratureContinuousAsianStrikeEngine>(
                    p, AveragingStart{today - 60, QuoteOrNumber(95.0)}));
    CHECK_NEAR(option.delta(), quoteDerivative(option, *spot[0], 0.5), 1e-4);
    CHECK_NEAR(option.gamma(), secondDerivative(moving(option, spot), 1.0), 1e-4);
}

BOOST_AUTO_TEST_SUITE_END()
