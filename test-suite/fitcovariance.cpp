#include "support/fitfixture.hpp"
#include <random>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct TargetFixture : FitFixture {
        CurveCovariance crude = {SamuelsonShape(1.44, 1.8), 0.9997};

        FactorFitSettings under(const CurveCovariance& covariance) const {
            FactorFitSettings settings;
            settings.covariance = covariance;
            return settings;
        }
        static AverageBasketOption spread(const std::vector<AverageLeg>& legs, Real strike) {
            return {call(strike), legs, legs[0].fixings[0].date};
        }
        AverageBasketOption calendarSpread() const {
            const Date near = wti.expiries[2], far = wti.expiries[5];
            return spread({{"wti", 1.0, {{near, 1.0, near}}}, {"wti", -1.0, {{near, 1.0, far}}}},
                          0.77);
        }
        AveragePriceOption average() const {
            return MakeAveragePriceOption(FuturesExpiries::wti(), Date(2, March, 2020),
                                          Date(29, May, 2020), 52.0)
                .withType(Option::Put);
        }
        static Engine on(const FactorFit& result) {
            return ext::make_shared<TransformAverageOptionEngine>(result.model);
        }

        // Each price, and some of the vols, against a central difference of new fits.
        void checkRisk(AverageOption& option, const FactorFitSettings& settings) {
            option.setPricingEngine(fit(settings).engine());
            const Risk risk = option.risk();
            const std::vector<Real> deltas = risk.values(Risk::Price),
                                    vegas = risk.values(Risk::Volatility);
            const auto refitted = [&](const std::function<void(Real)>& move, Real step) {
                move(step);
                const Real up = npv(option, on(fit(settings)));
                move(-step);
                const Real down = npv(option, on(fit(settings)));
                move(0.0);
                return (up - down) / (2.0 * step);
            };
            const auto largest = [](const std::vector<Real>& x) {
                return std::fabs(*std::max_element(x.begin(), x.end(), [](Real a, Real b) {
                    return std::fabs(a) < std::fabs(b);
                }));
            };
            for (const Size k : {1, 2, 3, 5}) {
                const Real price = prices[k]->value();
                CHECK_NEAR(deltas.at(k),
                           refitted([&](Real x) { prices[k]->setValue(price + x); }, 0.01),
                           0.005 * largest(deltas));
            }
            BOOST_REQUIRE(vegas.size() == quotes.size());
            for (const Size i : {5, 7, 11, 12, 14, 17, 22}) {
                const Volatility vol = quotes[i].volatility;
                CHECK_NEAR(vegas[i],
                           refitted([&](Real x) { quotes[i].volatility = vol * (1.0 + x); }, 1e-3) /
                               vol,
                           0.02 * largest(vegas));
            }
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(fitcovariance, TargetFixture)

// An early option is Black's on the share of variance that has arrived, and a spread is Margrabe's.
BOOST_AUTO_TEST_CASE(flatSmilesGiveTheLognormalModel) {
    const CommodityQuotes market = madeUp("x", 60.0, 0.3, 0.0, 0.0);
    const CurveCovariance covariance(SamuelsonShape(1.0, 2.0), 0.998);
    const FactorFit result =
        fitFactorModel("x", market.forwardCurve, flatRate(0.0), market.quotes, under(covariance));
    BOOST_TEST((result.report.converged && result.report.warnings.empty()), result.report);
    BOOST_TEST(*result.report.timingError < 0.01);
    const Date near = today + 98, far = today + 188, expiry = today + 60;
    const auto integral = [&](const Date& end, const Date& a, const Date& b) {
        return covariance.samuelson.integral(Real(end - today) / 365.0, Real(a - today) / 365.0,
                                             Real(b - today) / 365.0);
    };
    const auto scale = [&](const Date& a) {
        return 0.3 * std::sqrt(Real(a - 3 - today) / 365.0 / integral(a - 3, a, a));
    };
    const auto between = [&](const Date& a, const Date& b) {
        return scale(a) * scale(b) * integral(expiry, a, b);
    };
    const Real first = market.forwardCurve->price(near), second = market.forwardCurve->price(far);
    CHECK_NEAR(result.volatilities(expiry, far, {second}).at(0),
               std::sqrt(between(far, far) * 365.0 / 60.0), 0.003);
    const Real correlation = 1.0 / std::cosh(std::sqrt(2.0 * 0.002) * 12.0 * 90.0 / 365.0);
    const Real variance =
        between(near, near) + between(far, far) - 2.0 * correlation * between(near, far);
    AverageBasketOption option = spread(
        {{"x", 1.0 / first, {{expiry, 1.0, near}}}, {"x", -1.0 / second, {{expiry, 1.0, far}}}},
        0.0);
    CHECK_NEAR(npv(option, on(result)) / blackFormula(Option::Call, 1.0, 1.0, std::sqrt(variance)),
               1.0, 0.2);
}

BOOST_AUTO_TEST_CASE(anAssumedCovarianceIsSaid) {
    const auto says = [](const FactorFit& result) {
        return std::any_of(
            result.report.notes.begin(), result.report.notes.end(),
            [](const std::string& note) { return note.find("it assumed") != std::string::npos; });
    };
    const FactorFit assumed = fit();
    BOOST_TEST((says(assumed) && !says(fit(under(crude)))));
    AverageBasketOption option = calendarSpread();
    CHECK_NEAR(npv(option, on(fit(under(assumed.covariances.at(0))))), npv(option, on(assumed)),
               1e-10);
}

BOOST_AUTO_TEST_CASE(noiseAndFarWingsMoveLittle) {
    AverageBasketOption option = calendarSpread();
    AveragePriceOption put = average();
    const auto check = [&, centre = on(fit(under(crude)))] {
        const Engine moved = on(fit(under(crude)));
        CHECK_NEAR(npv(put, moved) / npv(put, centre), 1.0, 0.01);
        CHECK_NEAR(npv(option, moved) / npv(option, centre), 1.0, 0.08);
    };
    const std::vector<FuturesOptionQuote> sound = quotes;
    std::mt19937 random(7);
    for (int draw = 0; draw < 3; ++draw) {
        for (Size i = 0; i < quotes.size(); ++i)
            quotes[i].volatility =
                sound[i].volatility + 1e-3 * (Real(random() % 1001) / 1000.0 - 0.5);
        check();
    }
    quotes = sound;
    for (FuturesOptionQuote wing : sound) {
        wing.volatility *= 2.0;
        wing.delta /= 10.0;
        if (std::fabs(wing.delta) < 0.011)
            quotes.push_back(wing);
    }
    BOOST_REQUIRE(quotes.size() > sound.size());
    check();
}

BOOST_AUTO_TEST_CASE(volsStayNearTheLastQuote) {
    const CommodityQuotes market = madeUp("x", 60.0, 0.2, -0.3, 0.8);
    const Handle<ForwardPriceCurve> longer =
        curve<Linear>({38, 248, 700, 1500}, {65.0, 56.0, 56.0, 56.0});
    const FactorFit result = fitFactorModel("x", longer, flatRate(0.0), market.quotes);
    for (const Integer days : {400, 700, 1500})
        CHECK_NEAR(result.volatilities(today + days, today + days, {56.0}).at(0), 0.2, 0.02);
}

BOOST_AUTO_TEST_CASE(aBadFitHasNotConverged) {
    CommodityQuotes market = madeUp("x", 60.0, 0.6, 0.0, 0.0);
    // Frowns, which no sum of factors has.
    for (Size i = 0; i < market.quotes.size(); ++i)
        market.quotes[i].volatility -= 0.05 * std::pow(Real(i % 5) - 2.0, 2);
    const FitReport report =
        fitFactorModel("x", market.forwardCurve, flatRate(0.0), market.quotes).report;
    BOOST_TEST((!report.converged && !report.warnings.empty()), report);
}

BOOST_AUTO_TEST_CASE(normalVolsFitNegativePrices) {
    FactorFitSettings settings;
    settings.volatilityType = Normal;
    quotes.clear();
    for (const Integer days : {30, 60, 90})
        for (const Real strike : {-5.0, -3.0, 2.0, 6.0, 9.0})
            quotes.push_back({today + days, 30.0, today + days, strike});
    const FactorFit result = fitFactorModel("x", curve<Linear>({30, 60, 90}, {-3.0, 2.0, 6.0}),
                                            flatRate(0.0), quotes, settings);
    BOOST_TEST(result.report.converged);
    AverageBasketOption option = spread({{"x", 1.0, {{today + 30, 1.0, today + 30}}}}, -3.0);
    CHECK_NEAR(npv(option, on(result)), 30.0 * std::sqrt(30.0 / 365.0 / (2.0 * M_PI)), 1e-4);
    CHECK_NEAR(result.volatilities(today + 60, today + 60, {-5.0}).at(0), 30.0, 0.3);
}

BOOST_AUTO_TEST_CASE(eachExpiryHasTheCommoditiesCorrelation) {
    const std::vector<CommodityQuotes> markets = {madeUp("a", 60.0, 0.3, 0.0, 0.0),
                                                  madeUp("b", 3.0, 0.3, 0.0, 0.0)};
    for (const Real wanted : {0.3, 0.8, 0.96}) {
        const FactorFit result =
            fitFactorModel(markets, flatRate(0.0), {{1.0, wanted}, {wanted, 1.0}}, under(crude));
        for (const Integer days : {38, 128, 248}) {
            const Date contract = today + days;
            AverageBasketOption option = spread({{"a",
                                                  1.0 / markets[0].forwardCurve->price(contract),
                                                  {{contract - 3, 1.0, contract}}},
                                                 {"b",
                                                  -1.0 / markets[1].forwardCurve->price(contract),
                                                  {{contract - 3, 1.0, contract}}}},
                                                0.0);
            const Real deviation =
                blackFormulaImpliedStdDev(Option::Call, 1.0, 1.0, npv(option, on(result)));
            CHECK_NEAR(1.0 - 0.5 * deviation * deviation / (0.09 * (days - 3) / 365.0), wanted,
                       0.01);
        }
    }
}

BOOST_AUTO_TEST_CASE(riskThroughTheFitEqualsARefit) {
    AveragePriceOption put = average();
    AverageBasketOption option = calendarSpread();
    checkRisk(put, {});
    checkRisk(option, under(crude));
    for (FuturesOptionQuote& quote : quotes) {
        quote.strike = quote.strikeAt(forwards()->price(quote.contractExpiry),
                                      dayCounter.yearFraction(today, quote.optionExpiry));
        quote.delta = Null<Real>();
    }
    checkRisk(put, under(crude));
}

BOOST_AUTO_TEST_SUITE_END()
