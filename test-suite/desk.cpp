// Dates, curves and smiles as a desk meets them, in each model.

#include "support/fixture.hpp"
#include <ql/pricingengines/blackformula.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/time/calendars/target.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/business252.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // Contracts for the year from March 2020, all at 58, with a put skew around 35%.
    struct DeskFixture : Fixture {
        DeskFixture() {
            at({14, January, 2020});
            link(0, NullCalendar());
        }

        static void at(const Date& date) { Settings::instance().evaluationDate() = date; }

        void link(Natural lag, const Calendar& calendar, Real slope = -0.005) {
            std::vector<Date> expiries;
            std::vector<FuturesVolatilitySurface::Smile> smiles;
            for (Size k = 0; k < quotes.size(); ++k) {
                expiries.push_back(rules.expiry(Month(3 + k), 2020));
                const Real vol = 0.35 + rise * Real(k);
                smiles.push_back({rules.optionExpiry(expiries.back()),
                                  {vol - 28.0 * slope, vol + 28.0 * slope},
                                  {30.0, 86.0}});
            }
            prices.linkTo(ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                lag, calendar, expiries, quotes.handles(), dayCounter, Linear(), shortEnd));
            vols.linkTo(
                ext::make_shared<FuturesVolatilitySurface>(lag, calendar, smiles, dayCounter));
            sigma.linkTo(ext::make_shared<FlatParameterCurve>(lag, calendar, 2.6, dayCounter));
            rate.linkTo(ext::make_shared<FlatForward>(lag, calendar, 0.05, dayCounter));
        }

        ext::shared_ptr<LognormalFuturesModel> model() const {
            return ext::make_shared<LognormalFuturesModel>(prices, rate, vols, rules);
        }

        //! The quadrature, the square-root process and the factor model.
        std::vector<Engine> engines() const {
            const auto process = ext::make_shared<SquareRootJumpProcess>(
                prices, rate, sigma, MeanReversion::proportional(1.0),
                Jumps(sigma, ext::make_shared<ExponentialJumpSize>(2.0)));
            const auto factors = ext::make_shared<FactorFuturesModel>(
                std::vector<PriceFactor>{{0.5, sigma, -0.2}},
                std::vector<FactorCommodity>{{"oil", prices, {flat(7.0)}}}, rate);
            return {ext::make_shared<QuadratureAverageOptionEngine>(model()),
                    ext::make_shared<TransformAverageOptionEngine>(process),
                    ext::make_shared<TransformAverageOptionEngine>(factors)};
        }

        MakeAveragePriceOption trade(Month month, Real strike) const {
            return MakeAveragePriceOption(rules, month, 2020, strike, 1000.0).withIndex(history);
        }
        void publish(Month month, Day last, Real price) const {
            for (const AveragingFixing& fixing : trade(month, 0.0).fixings())
                if (fixing.date.dayOfMonth() <= last)
                    history->addFixing(fixing.date, price, true);
        }

        FuturesExpiries rules = FuturesExpiries::wti();
        Quotes quotes = {58.0, 58.0, 58.0, 58.0, 58.0, 58.0, 58.0, 58.0};
        Real rise = 0.0;
        ShortEnd shortEnd = ShortEnd::Extrapolated;
        RelinkableHandle<ForwardPriceCurve> prices;
        RelinkableHandle<BlackVolTermStructure> vols;
        RelinkableHandle<ParameterCurve> sigma;
        RelinkableHandle<YieldTermStructure> rate;
        ext::shared_ptr<Index> history = index();
    };

}

BOOST_FIXTURE_TEST_SUITE(desk, DeskFixture)

BOOST_AUTO_TEST_CASE(curvesMayStartAfterToday) {
    for (Size k = 0; k < quotes.size(); ++k)
        quotes[k]->setValue(55.0 + Real(k * k));
    // The front contract expires tomorrow; then a holiday of the curves' own.
    for (const auto& [date, lag] :
         {std::pair(Date(19, February, 2020), 2), {Date(1, May, 2020), 0}}) {
        at(date);
        publish(date.month(), date.dayOfMonth() - 1, 57.0);
        AveragePriceOption option = trade(date.month(), 58.0);
        for (const Engine& engine : engines()) {
            link(0, NullCalendar());
            const Real value = npv(option, engine), theta = option.theta(), delta = option.delta();
            link(lag, TARGET());
            CHECK_NEAR(option.NPV(), value, 1e-6);
            CHECK_NEAR(option.theta(), theta, 1e-3);
            CHECK_NEAR(option.delta(), delta, 1e-6);
        }
    }
}

BOOST_AUTO_TEST_CASE(aDiscountCurveGoesBackAtItsFirstForwardRate) {
    const Date start(16, January, 2020);
    rate.linkTo(ext::make_shared<DiscountCurve>(std::vector<Date>{start, start + 10, start + 400},
                                                std::vector<Real>{1.0, 0.99, 0.99}, dayCounter));
    AveragePriceOption option = trade(June, 58.0);
    npv(option, engines()[0]);
    CHECK_NEAR(option.result<Real>("discount"), std::pow(0.99, 1.2), 1e-11);
}

BOOST_AUTO_TEST_CASE(anOptionLivesThroughItsLastFixing) {
    at({28, February, 2020});
    publish(February, 27, 59.0);
    AveragePriceOption option = trade(February, 50.0);
    for (const Engine& engine : engines())
        CHECK_NEAR(npv(option, engine), 1000.0 * ((18.0 * 59.0 + 58.0) / 19.0 - 50.0), 1e-9);

    Settings::instance().enforcesTodaysHistoricFixings() = true;
    for (const Engine& engine : engines())
        CHECK_ERROR(npv(option, engine), "February 28th, 2020 is missing");
    publish(February, 28, 59.0);
    CHECK_NEAR(option.NPV(), 9000.0, 1e-9);
    at({29, February, 2020});
    BOOST_TEST(option.NPV() == 0.0);
}

#ifdef QL_HIGH_RESOLUTION_DATE
BOOST_AUTO_TEST_CASE(aTimeOfDayChangesNoDay) {
    const auto timed = MakeAveragePriceOption(rules, Date(1, April, 2020, 14, 0, 0),
                                              Date(30, April, 2020, 9, 0, 0), 1.0)
                           .fixings();
    const auto plain = trade(April, 1.0).fixings();
    BOOST_REQUIRE(timed.size() == plain.size());
    for (Size i = 0; i < plain.size(); ++i)
        BOOST_TEST(
            (timed[i].date == plain[i].date && timed[i].contractExpiry == plain[i].contractExpiry));

    // On the front contract's last day, today's fixing is that contract's own price.
    quotes[0]->setValue(50.0);
    const Date day(20, February, 2020), morning(20, February, 2020, 10, 0, 0);
    at(morning);
    AveragePriceOption last(call(45.0), {{Date(20, February, 2020, 14, 30, 0), 1.0, day}}, day,
                            history);
    for (const Engine& engine : engines())
        CHECK_NEAR(npv(last, engine), 5.0, 1e-12);
    history->addFixing(day, 52.0);
    CHECK_NEAR(last.NPV(), 7.0, 1e-12);

    at(Date(21, February, 2020, 10, 0, 0));
    Settings::instance().includeReferenceDateEvents() = true;
    CHECK_NEAR(npv(AveragePriceOption(call(45.0), {{day}}, day + 1, history), engines()[1]), 7.0,
               1e-12);
}
#endif

BOOST_AUTO_TEST_CASE(aDaysThetaIsADaysChangeOnAnyDayCounter) {
    rate.linkTo(ext::make_shared<FlatForward>(0, NullCalendar(), 0.05, Actual360()));
    vols.linkTo(ext::make_shared<FuturesVolatilitySurface>(
        0, NullCalendar(),
        std::vector<FuturesVolatilitySurface::Smile>{{Date(1, December, 2020), {0.35}}},
        Business252(NymexCalendar())));
    // A Tuesday, and a Saturday, which has only interest on that clock.
    for (const Date& date : {Date(14, January, 2020), Date(18, January, 2020)}) {
        for (const Engine& engine : engines()) {
            at(date);
            AveragePriceOption option = trade(July, 50.0);
            const Real before = npv(option, engine), theta = option.thetaPerDay();
            at(date + 1);
            // Theta itself changes by up to 1% in a day, through mean reversion and the time that
            // is left.
            CHECK_NEAR(option.NPV() - before, theta, 0.01 * std::fabs(theta));
        }
    }
}

BOOST_AUTO_TEST_CASE(aCarryCurveSurvivesRelinkingWhileUpdatesWait) {
    const CarryForwardPriceCurve carry(100.0, rate, flatRate(0.0));
    CHECK_NEAR(carry.price(1.0), 100.0 * std::exp(0.05), 1e-10);
    ObservableSettings::instance().disableUpdates(true);
    rate.linkTo(ext::make_shared<FlatForward>(0, NullCalendar(), 0.1, dayCounter));
    const Real meanwhile = carry.price(1.0);
    ObservableSettings::instance().enableUpdates();
    CHECK_NEAR(meanwhile, 100.0 * std::exp(0.1), 1e-10);
}

BOOST_AUTO_TEST_CASE(aSteepCurveHasAFlatShortEndAndAParallelDelta) {
    for (Size k = 0; k < quotes.size(); ++k)
        quotes[k]->setValue(13.78 + 6.0 * std::sqrt(Real(k)));
    BOOST_TEST(prices->price(0.0) < 7.0);
    for (const ShortEnd choice : {ShortEnd::Extrapolated, ShortEnd::Flat}) {
        shortEnd = choice;
        link(0, NullCalendar());
        AveragePriceOption option = trade(April, 22.0);
        for (const Engine& engine : engines()) {
            npv(option, engine);
            const Real delta = option.result<Real>("parallelDelta"),
                       gamma = option.result<Real>("parallelGamma");
            CHECK_NEAR(delta, derivative(moving(option, quotes), 0.02), 1e-2);
            CHECK_NEAR(gamma, secondDerivative(moving(option, quotes), 0.1), 1e-3 * gamma);
        }
    }
    BOOST_TEST(prices->price(0.0) == 13.78);
    BOOST_TEST(prices->quoteSensitivities({0.01}, {2.0}).at(0) == 2.0);
}

BOOST_AUTO_TEST_CASE(aFinalPriceIsOnTheAveragesContract) {
    quotes[2]->setValue(52.0);
    const Date day(30, April, 2020), june = rules.expiry(June, 2020),
                                     july = rules.expiry(July, 2020);
    for (const Engine& engine : engines()) {
        AverageStrikeOption option(put(1.0), {{day, 1.0, june}}, day, day, history);
        CHECK_NEAR(npv(option, engine), discount(107.0), 1e-12);
        CHECK_NEAR(option.result<Real>("forwardAverage"), 58.0, 1e-12);
    }

    quotes[4]->setValue(61.0);
    at(day);
    const auto second = ext::make_shared<SettlementPriceIndex>("SECOND", NullCalendar());
    AverageStrikeOption named(call(0.0), {{day, 1.0, june}}, day, day, history, 1.0, 1.0, 0.0, july,
                              second);
    CHECK_NEAR(npv(named, engines()[1]), 3.0, 1e-12);
    history->addFixing(day, 57.0);
    second->addFixing(day, 62.0);
    CHECK_NEAR(named.NPV(), 5.0, 1e-12);
    CHECK_ERROR(npv(AverageStrikeOption(call(0.0), {{day, 1.0, june}}, day, day, history, 1.0, 1.0,
                                        0.0, july),
                    engines()[1]),
                "two contracts");
}

BOOST_AUTO_TEST_CASE(aDigitalIsTheLimitOfSpreadsAlongTheSmile) {
    const auto spread = [&](Real move) {
        return npv(AveragePriceOption(trade(June, 58.0 + move)), engines()[0]);
    };
    const Real expected = -derivative(spread, 0.05) / 1000.0;
    AveragePriceOption option(digital(Option::Call, 58.0), trade(June, 58.0).fixings(),
                              Date(30, June, 2020));
    CHECK_NEAR(npv(option, engines()[0]), expected, 1e-5);
    npv(option, ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model()));
    CHECK_NEAR(option.NPV(), expected, 4.0 * option.errorEstimate());
    link(0, NullCalendar(), 0.0);
    BOOST_TEST(npv(option, engines()[0]) < expected - 0.05);
}

BOOST_AUTO_TEST_CASE(publishingTheCurvesOwnPriceChangesNothing) {
    at({27, February, 2020});
    publish(February, 26, 58.0);
    AveragePriceOption option = trade(February, 57.9);
    const Real before = npv(option, engines()[0]);
    publish(February, 27, 58.0);
    CHECK_NEAR(option.NPV(), before, 1e-8);
}

BOOST_AUTO_TEST_CASE(aContractKeepsItsOwnVol) {
    rise = 0.1;
    link(0, NullCalendar());
    const Date future(20, February, 2020), listed(14, February, 2020);
    const auto black = [&](const Date& expiry, Real vol) {
        const Time t = dayCounter.yearFraction(Settings::instance().evaluationDate(), expiry);
        CHECK_NEAR(
            npv(AveragePriceOption(call(58.0), {{expiry, 1.0, future}}, expiry), engines()[0]),
            blackFormula(Option::Call, 58.0, 58.0, vol * std::sqrt(t), std::exp(-0.05 * t)), 1e-10);
    };
    black(listed, 0.35);
    for (const Date& date : {listed - 1, listed, listed + 4}) {
        at(date);
        black(future, 0.35);
    }
    // Once the surface has dropped it, the next one is all there is.
    vols.linkTo(ext::make_shared<FuturesVolatilitySurface>(
        0, NullCalendar(),
        std::vector<FuturesVolatilitySurface::Smile>{{Date(17, March, 2020), {0.45}}}, dayCounter));
    black(future, 0.45);
}

BOOST_AUTO_TEST_CASE(anIgnoredStrikeHasNoSensitivity) {
    at(today);
    DiscreteAveragingAsianOption option = asian(call(100.0), {30, 60}, 90);
    npv(option, ext::make_shared<TransformAsianStrikeEngine>(process()));
    BOOST_TEST(option.strikeSensitivity() == 0.0);
}

BOOST_AUTO_TEST_CASE(quoteDeltasFollowAVolThatIsScaledByTheSpot) {
    quotes[1]->setValue(59.0);
    const Handle<ParameterCurve> scaled(
        ext::make_shared<SquareRootVolatilityCurve>(flat(0.35), prices));
    AveragePriceOption option = trade(March, 58.0);
    npv(option, ext::make_shared<TransformAverageOptionEngine>(
                    ext::make_shared<SquareRootJumpProcess>(prices, rate, scaled), Inversion(),
                    RiskLevel::Buckets));
    const auto deltas = option.result<std::vector<Real>>("quoteDeltas");
    for (Size k = 0; k < 4; ++k)
        CHECK_NEAR(deltas.at(k), quoteDerivative(option, *quotes[k], 0.02), 1e-4);
}

/* A day takes a share s of the variance that is left. An option then moves by 1 - sqrt(1 - s) of
   its time value where theta says s / 2, and only a little more away from the money. */
BOOST_AUTO_TEST_CASE(eachDayMovesByItsThetaUntilPayment) {
    for (const FuturesExpiries& contracts : {FuturesExpiries::wti(), FuturesExpiries::brent()}) {
        rules = contracts;
        rise = 0.02;
        link(0, NullCalendar());
        rate.linkTo(ext::make_shared<FlatForward>(2, TARGET(), 0.05, Actual360()));
        history = index();
        AveragePriceOption option =
            trade(May, 57.8).withPaymentLag(5).withPricingEngine(engines()[0]);
        const std::vector<AveragingFixing>& all = option.fixings();
        const auto variance = [&](const Date& day) {
            Real sum = 0.0;
            for (const AveragingFixing& a : all)
                for (const AveragingFixing& b : all)
                    sum += std::max<Real>(0.0, std::min(a.date, b.date) - day);
            return sum;
        };
        for (Date day(20, April, 2020); day + 1 < option.paymentDate(); ++day) {
            at(day);
            const Real before = option.NPV(), theta = option.thetaPerDay();
            if (day.month() == May)
                publish(May, day.dayOfMonth(), 58.0);
            at(day + 1);
            const Real share = variance(day) > 0.0 ? 1.0 - variance(day + 1) / variance(day) : 0.0;
            BOOST_TEST_INFO(day);
            CHECK_NEAR(option.NPV() - before, theta,
                       (0.01 + 0.4 * share + 0.6 * share * share) *
                               std::fabs(theta - before * 0.05 / 360.0) +
                           1e-5);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
