#include "support/fitfixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_FIXTURE_TEST_SUITE(factorfit, FitFixture)

BOOST_AUTO_TEST_CASE(fitsWtiAndIsExactAtTheMoney) {
    const FactorFit result = fit();
    BOOST_TEST((result.report.converged && result.report.outliers.empty()));
    BOOST_TEST(result.report.rootMeanSquare < 0.003);
    for (Size i = 0; i < quotes.size(); ++i) {
        CHECK_NEAR(modelVol(result, 0, quotes[i]) - quotes[i].volatility,
                   result.report.errors.at(i), 1e-5);
        if (quotes[i].delta == 0.5)
            CHECK_NEAR(result.report.errors[i], 0.0, 1e-5);
    }
    for (const Real correlation : result.neighbourCorrelations.at(0))
        BOOST_TEST(correlation > 0.97);
    // Contracts before the first quote and after the last get vols like their neighbours'.
    CHECK_NEAR(modelVol(result, 0, {Date(17, August, 2020), 0.0, Date(20, August, 2020)}),
               quotes[27].volatility, 0.015);
    CHECK_NEAR(modelVol(result, 0, {Date(17, January, 2020), 0.0, wti.expiries[0]}),
               quotes[2].volatility, 0.05);
}

BOOST_AUTO_TEST_CASE(fitsFlatSmilesAndCallSkewsAtAnyPrice) {
    for (const CommodityQuotes& market :
         {madeUp("flat", 1800.0, 0.15, 0.0, 0.0), madeUp("gas", 2.5, 0.5, 0.5, 1.0),
          madeUp("oil", 0.06, 0.3, -0.4, 1.2)}) {
        const FitReport report =
            fitFactorModel(market.name, market.forwardCurve, flatRate(0.0), market.quotes).report;
        // At a vol of 50%, the covariance costs the smiles a hundredth of it.
        const Real most = market.name == "gas" ? 0.005 : 0.001;
        BOOST_TEST((report.converged && report.rootMeanSquare < most),
                   market.name << ": " << report);
    }
}

BOOST_AUTO_TEST_CASE(staleQuotesAreNamedAndDoLittleHarm) {
    const std::vector<FuturesOptionQuote> sound = quotes;
    quotes[7].volatility += 0.06;
    quotes[15].volatility += 0.15;
    quotes[15].strike =
        sound[15].strikeAt(57.56, dayCounter.yearFraction(today, sound[15].optionExpiry));
    quotes[15].delta = Null<Real>();
    const FactorFit result = fit();
    BOOST_TEST(
        (std::count(result.report.outliers.begin(), result.report.outliers.end(), 7U) == 1 &&
         std::count(result.report.outliers.begin(), result.report.outliers.end(), 15U) == 1));
    for (const FuturesOptionQuote& quote : sound)
        CHECK_NEAR(modelVol(result, 0, quote), quote.volatility, 0.01);
}

BOOST_AUTO_TEST_CASE(parametersAndCorrelationCanBeGiven) {
    const FactorFit result = fit({{{"putSkew", -0.8}, {"callWeight", 0.0}}, 0.95});
    CHECK_NEAR(result.model->factors().at(0).skew, -0.8, 1e-14);
    BOOST_TEST(result.model->factors().size() == 3U);
    for (const Real correlation : result.neighbourCorrelations.at(0))
        CHECK_NEAR(correlation, 0.95, 0.005);

    CHECK_ERROR(fit({{{"speed", 1.0}}}), "there is no parameter speed: there are putSpeed");
    CHECK_ERROR(fit({{{"putSkew", 1.0}}}), "putSkew cannot be 1");
    CHECK_ERROR(fit({{}, 1.5}), "(1.5)");
    quotes[3].volatility = 26.0;
    CHECK_ERROR(fit(), "quote 4 of wti");
    quotes = {quotes[2]};
    const std::vector<std::string> loose = fit().report.undetermined;
    BOOST_TEST(std::count(loose.begin(), loose.end(), "callSkew") == 1);
}

BOOST_AUTO_TEST_CASE(spreadOptionsSetTheCorrelation) {
    const Engine truth = ext::make_shared<TransformAverageOptionEngine>(fit({{}, 0.94}).model);
    FactorFitSettings settings;
    for (Size k = 1; k < 6; ++k) {
        const Date near = wti.expiries[k], far = wti.expiries[k + 1];
        const auto option = ext::make_shared<AverageBasketOption>(
            call(0.2),
            std::vector<AverageLeg>{{"wti", 1.0, {{near, 1.0, near}}},
                                    {"wti", -1.0, {{near, 1.0, far}}}},
            near, 1000.0);
        settings.averageOptions.emplace_back(option, npv(*option, truth));
    }
    const ext::shared_ptr<AveragePriceOption> average =
        MakeAveragePriceOption(FuturesExpiries::wti(), April, 2020, 55.0).withType(Option::Put);
    settings.averageOptions.emplace_back(average, npv(*average, truth));
    const FactorFit result = fit(settings);
    BOOST_TEST(result.report.errors.size() == quotes.size() + 6);
    for (const auto& [option, value] : settings.averageOptions)
        CHECK_NEAR(npv(*option, ext::make_shared<TransformAverageOptionEngine>(result.model)) /
                       value,
                   1.0, 0.01);
}

BOOST_AUTO_TEST_CASE(commoditiesJoinWithoutLosingTheirFits) {
    const std::vector<CommodityQuotes> markets = {{"wti", forwards(), quotes},
                                                  madeUp("brent", 64.0, 0.28, -0.4, 1.5),
                                                  madeUp("gas", 2.2, 0.45, 0.4, 1.0)};
    const Matrix wanted = {{1.0, 0.9, 0.2}, {0.9, 1.0, 0.15}, {0.2, 0.15, 1.0}};
    const FactorFit result = fitFactorModel(markets, flatRate(0.016), wanted);
    BOOST_TEST(result.report.rootMeanSquare < 0.005);
    for (Size c = 0, first = 0; c < 3; first += markets[c++].quotes.size()) {
        for (const Size i : {0, 12, 29})
            CHECK_NEAR(modelVol(result, c, markets[c].quotes[i]) - markets[c].quotes[i].volatility,
                       result.report.errors.at(first + i), 1e-5);
        for (Size d = 0; d < 3; ++d)
            CHECK_NEAR(result.correlation[c][d], wanted[c][d], 0.02);
    }
    const FactorFit opposed =
        fitFactorModel({markets[0], markets[2]}, flatRate(0.016), {{1.0, -0.5}, {-0.5, 1.0}});
    CHECK_NEAR(opposed.correlation[0][1], 0.0, 0.1);
}

// With the shared parameters and the weights held, a refit moves only the loadings' sizes.
BOOST_AUTO_TEST_CASE(tradableRiskMatchesBumpAndRefit) {
    FactorFitSettings held = {fit().parameters};
    held.fixed.insert({{"putWeight", 1.5}, {"callWeight", 0.4}, {"jumpWeight", 0.7}});
    quotes = {quotes[2], quotes[12], quotes[17]};
    for (FuturesOptionQuote& quote : quotes)
        quote.delta = Null<Real>();
    AveragePriceOption option = MakeAveragePriceOption(FuturesExpiries::wti(), Date(2, March, 2020),
                                                       Date(29, May, 2020), 54.0)
                                    .withType(Option::Put);
    const auto refitted = [&](RiskLevel risk) {
        return npv(option, ext::make_shared<TransformAverageOptionEngine>(fit(held).model,
                                                                          Inversion(), risk));
    };
    refitted(RiskLevel::Buckets);
    const auto deltas = option.result<std::vector<Real>>("quoteDeltas"),
               sticky = option.result<std::vector<Real>>("quoteDeltasAtFixedVol"),
               vegas = option.result<std::vector<Real>>("quoteVegas");
    for (Size k = 0; k < prices.size(); ++k)
        CHECK_NEAR(deltas.at(k), quoteDerivative(option, *prices[k], 0.05), 1e-6);
    for (Size k = 0; k < prices.size(); ++k) {
        const Real price = prices[k]->value();
        CHECK_NEAR(sticky.at(k),
                   derivative(
                       [&](Real x) {
                           prices[k]->setValue(price + x);
                           return refitted(RiskLevel::None);
                       },
                       0.2),
                   1e-4);
        prices[k]->setValue(price);
    }
    for (Size i = 0; i < quotes.size(); ++i) {
        const Volatility vol = quotes[i].volatility;
        CHECK_NEAR(vegas.at(i),
                   derivative(
                       [&](Real x) {
                           quotes[i].volatility = vol + x;
                           return refitted(RiskLevel::None);
                       },
                       0.01),
                   2e-3);
        quotes[i].volatility = vol;
    }
}

BOOST_AUTO_TEST_SUITE_END()
