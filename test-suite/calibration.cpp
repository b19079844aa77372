#include "publisheddata.hpp"
#include "support/fixture.hpp"
#include <ql/math/optimization/differentialevolution.hpp>
#include <ql/math/optimization/levenbergmarquardt.hpp>
#include <ql/math/optimization/simplex.hpp>
#include <ql/pricingengines/blackformula.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using Helpers = std::vector<ext::shared_ptr<CalibrationHelper>>;

    std::vector<FuturesOptionQuote> wtiQuotes() {
        const papers::Strip wti = papers::wti();
        Settings::instance().evaluationDate() = wti.today;
        std::vector<FuturesOptionQuote> quotes;
        quotes.reserve(wti.vols.size());
        for (Size i = 0; i < wti.vols.size(); ++i)
            quotes.push_back({wti.expiries[i], wti.vols[i]});
        return quotes;
    }

    struct CalibrationFixture : Fixture {
        papers::Strip gas = papers::naturalGas();

        ext::shared_ptr<SquareRootJumpModel>
        gasModel(const MeanReversion& reversion = MeanReversion::proportional(1.0)) const {
            return ext::make_shared<SquareRootJumpModel>(
                gas.curve(), flatRate(0.05), std::vector<Date>{gas.expiries[3], gas.expiries[9]},
                reversion);
        }

        // Futures options by vol and monthly averages by price, from a process with these
        // parameters.
        Helpers quotesOf(const ext::shared_ptr<SquareRootJumpModel>& model,
                         const Array& truth) const {
            const Array before = model->params();
            model->setParams(truth);
            const Process made = model->process();
            model->setParams(before);
            Helpers helpers;
            for (const Size i : {1, 3, 6, 9}) {
                const Date expiry = gas.expiries[i], early = expiry - 20, month = expiry + 10;
                const Time t = dayCounter.yearFraction(today, early);
                for (const Real moneyness : {0.85, 1.0, 1.3}) {
                    const Real strike = moneyness * gas.prices[i];
                    const Real price =
                        npv(VanillaOption(call(strike), ext::make_shared<EuropeanExercise>(early)),
                            ext::make_shared<TransformVanillaEngine>(made, expiry));
                    const Real deviation =
                        blackFormulaImpliedStdDev(Option::Call, strike, gas.prices[i], price,
                                                  std::exp(-0.05 * t), 0.0, Null<Real>(), 1e-13);
                    helpers.emplace_back(ext::make_shared<AverageOptionHelper>(
                        model, early, expiry, strike, deviation / std::sqrt(t)));
                }
                const ext::shared_ptr<AveragePriceOption> average = MakeAveragePriceOption(
                    FuturesExpiries::henryHub(), month.month(), month.year(), 8.0, 100.0);
                helpers.emplace_back(ext::make_shared<AverageOptionHelper>(
                    model, average,
                    npv(*average, ext::make_shared<TransformAverageOptionEngine>(made)),
                    AverageOptionHelper::Price));
            }
            return helpers;
        }

        static void
        checkRecovered(const SquareRootJumpModel& model, const Array& truth, Real relative) {
            for (Size p = 0; p < truth.size(); ++p)
                CHECK_NEAR(model.params()[p], truth[p], relative * truth[p]);
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(calibration, CalibrationFixture)

BOOST_AUTO_TEST_CASE(bootstrapRepricesWti) {
    std::vector<FuturesOptionQuote> quotes = wtiQuotes();
    today = papers::wti().today;
    for (FuturesOptionQuote& quote : quotes)
        quote.contractExpiry = std::exchange(quote.optionExpiry, quote.optionExpiry - 3);
    std::reverse(quotes.begin(), quotes.end());
    const auto prices = papers::wti().curve();
    for (const auto& [reversion, jumps] :
         {std::pair(MeanReversion(), Jumps()),
          std::pair(MeanReversion::additive(2.0), exponentialJumps(3.0, 3.0))}) {
        const auto fitted = ext::make_shared<SquareRootJumpProcess>(
            prices, flatRate(0.0),
            Handle<ParameterCurve>(bootstrapVolatility(prices, quotes, reversion, jumps)),
            reversion, jumps);
        for (const FuturesOptionQuote& quote : quotes) {
            const Real forward = prices->price(quote.contractExpiry);
            const Real price =
                npv(VanillaOption(call(forward),
                                  ext::make_shared<EuropeanExercise>(quote.optionExpiry)),
                    ext::make_shared<TransformVanillaEngine>(fitted, quote.contractExpiry, 1e-12));
            CHECK_NEAR(blackFormulaImpliedStdDev(Option::Call, forward, forward, price, 1.0, 0.0,
                                                 Null<Real>(), 1e-14) /
                           std::sqrt(fitted->time(quote.optionExpiry)),
                       quote.volatility, 1e-8);
        }
    }
}

BOOST_AUTO_TEST_CASE(bootstrapNamesTheQuoteThatCannotBeFitted) {
    CHECK_ERROR(bootstrapVolatility(gas.curve(), {{today + 100, 0.6}, {today + 130, 0.3}}),
                "no vol fits the quote of 0.3 for July 9th, 2007");
    CHECK_ERROR(
        bootstrapVolatility(gas.curve(), {{today + 100, 0.1}}, {}, exponentialJumps(10.0, 1.0)),
        "a vol of zero already gives");
    CHECK_ERROR(bootstrapVolatility(gas.curve(), {{today, 0.1}}), "has expired");
    CHECK_ERROR(bootstrapVolatility(gas.curve(), {{today + 5, notANumber}}),
                "must be a non-negative number");
    CHECK_ERROR(bootstrapVolatility(gas.curve(), {{today + 5, 0.1}, {today + 5, 0.2}}),
                "two quotes");
}

// The paper's column is meant to match the Black-Scholes call. At a vol of 0.5 it is up to 0.007
// too high.
BOOST_AUTO_TEST_CASE(fmrTable5Vols) {
    const Handle<ForwardPriceCurve> carry(
        ext::make_shared<CarryForwardPriceCurve>(100.0, flatRate(0.15), flatRate(0.0)));
    for (const papers::Row& row : papers::readTable("fmr2008-table5-gbm")) {
        const auto model = ext::make_shared<SquareRootJumpModel>(carry, flatRate(0.15));
        model->setParams({3.0, 0.0, 0.0, 0.0});
        model->calibrate(
            {ext::make_shared<AverageOptionHelper>(model, today + 365, Date(), row.number("strike"),
                                                   row.number("black_vol"))},
            {}, {false, true, true, true});
        BOOST_TEST_INFO("strike " << row.text("strike") << ", vol " << row.text("black_vol"));
        const Real excess = row.number("sqrt_vol") - model->volatilities()[0];
        if (row.number("black_vol") < 0.35)
            CHECK_NEAR(excess, 0.0, 1e-4);
        else
            CHECK_NEAR(excess, 0.0035, 0.0036);
    }
}

BOOST_AUTO_TEST_CASE(recoversKnownParametersFromDistantStarts) {
    const Array truth = {1.1, 1.5, 2.5, 4.0, 0.5};
    for (const MeanReversion& reversion :
         {MeanReversion::proportional(1.0), MeanReversion::additive(1.0)}) {
        const auto model = gasModel(reversion);
        const Helpers helpers = quotesOf(model, truth);
        for (const Array& start :
             {Array{0.2, 0.2, 0.3, 0.5, 0.15}, Array{4.0, 4.0, 10.0, 20.0, 1.0}}) {
            // From this start alone, and then with the starts that the quotes suggest.
            model->setParams(start);
            LevenbergMarquardt method(1e-8, 1e-10, 1e-12, true);
            model->calibrate(helpers, method, EndCriteria(400, 20, 1e-10, 1e-12, 1e-12));
            checkRecovered(*model, truth, 1e-4);
            model->setParams(start);
            model->calibrate(helpers);
            checkRecovered(*model, truth, 1e-4);
        }
        for (const auto& helper : helpers)
            CHECK_NEAR(helper->calibrationError(), 0.0, 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(weightsFixedParametersConstraintsAndOtherOptimisers) {
    const Array truth = {1.1, 1.5, 2.5, 0.0, 0.0};
    const auto model = gasModel();
    Helpers helpers = quotesOf(model, truth);
    const auto outlier =
        ext::make_shared<AverageOptionHelper>(model, today + 100, Date(), 8.0, 0.9);
    helpers.emplace_back(outlier);
    std::vector<Real> weights(helpers.size(), 1.0);
    weights.back() = 0.0;
    const std::vector<bool> fixed = {false, false, false, true, true};

    model->setParams({0.5, 0.5, 0.5, 0.0, 0.0});
    Simplex simplex(0.5);
    model->calibrate(helpers, simplex, EndCriteria(2000, 50, 1e-7, 1e-12, 1e-12), Constraint(),
                     weights, fixed);
    checkRecovered(*model, truth, 1e-4);
    BOOST_TEST(model->problemValues().back() == 0.0);
    CHECK_NEAR(outlier->modelVolatility(), 0.3, 0.03);
    BOOST_TEST(outlier->calibrationError() < -0.5);

    model->setParams({0.5, 0.5, 0.5, 0.0, 0.0});
    model->calibrate(helpers, simplex, EndCriteria(300, 50, 1e-4, 1e-8, 1e-8),
                     BoundaryConstraint(0.0, 2.0), weights, fixed);
    CHECK_NEAR(model->speed(), 1.9, 0.1);

    CHECK_ERROR(model->calibrate(helpers, {1.0}), "1 weights");
    CHECK_ERROR(model->calibrate({outlier}), "cannot determine 5");
    helpers.back() = ext::make_shared<AverageOptionHelper>(model, today + 100, Date(), 8.0, -0.2);
    CHECK_ERROR(model->calibrate(helpers), "quote 17");
}

BOOST_AUTO_TEST_CASE(noStartAndNoOptimiserFailsSilently) {
    const Array truth = {1.1, 1.5, 2.5, 9.13, 0.25};
    const auto model = gasModel();
    const Helpers helpers = quotesOf(model, truth);
    LevenbergMarquardt method(1e-8, 1e-10, 1e-12, true);
    const EndCriteria criteria(400, 20, 1e-10, 1e-12, 1e-12);
    // From no jumps at all, in both forms; then from outside the constraint.
    model->setParams({2.0, 2.0, 1.0, 0.0, 0.0});
    model->calibrate(helpers);
    checkRecovered(*model, truth, 1e-3);
    BOOST_TEST((model->report().converged && model->report().worst < 1e-6 &&
                model->report().onBound.empty()));
    for (const Array& start : {Array{2.0, 2.0, 1.0, 0.0, 0.0}, Array{25.0, 1.0, 1.0, 30.0, 0.5}}) {
        model->setParams(start);
        model->calibrate(helpers, method, criteria, BoundaryConstraint(0.0, 20.0));
        checkRecovered(*model, truth, 1e-3);
    }

    // A short search improves on its start, and does not claim to be done.
    model->setParams({3.0, 3.0, 1.0, 1.0, 1.0});
    const Real before = std::fabs(helpers[1]->calibrationError());
    DifferentialEvolution evolution(
        DifferentialEvolution::Configuration().withPopulationMembers(15).withSeed(1));
    model->calibrate(helpers, evolution, EndCriteria(6, 5, 1e-8, 1e-8, 1e-8),
                     BoundaryConstraint(0.2, 10.0));
    BOOST_TEST((model->report().rootMeanSquare < 0.2 * before && !model->report().converged));

    model->setParams({1.0, 1.0, 1.0, 9.13, 0.25});
    model->calibrate(helpers, method, criteria, BoundaryConstraint(0.0, 10.0), {},
                     {false, false, false, true, true});
    CHECK_ERROR(model->calibrate(helpers, method, criteria, BoundaryConstraint(0.0, 2.0), {},
                                 {false, false, false, true, true}),
                "parameter 4 is fixed at 9.13");
}

BOOST_AUTO_TEST_CASE(aFlatSurfaceGetsPlausibleJumpsAndAnHonestReport) {
    const auto model = ext::make_shared<SquareRootJumpModel>(curve({800}, {58.0}), flatRate(0.02));
    Helpers helpers;
    for (const Integer day : {60, 180, 365, 700})
        for (const Real strike : {45.0, 52.0, 58.0, 65.0, 75.0})
            helpers.emplace_back(ext::make_shared<AverageOptionHelper>(
                model, today + day, today + day + 3, strike, 0.35));
    model->calibrate(helpers);
    const FitReport& report = model->report();
    BOOST_TEST(model->jumpSize() < 0.3 * 58.0);
    BOOST_TEST((report.converged && report.onBound == std::vector<std::string>{"speed"}), report);
    BOOST_TEST(std::count(report.undetermined.begin(), report.undetermined.end(), "speed") == 1);
    for (Size i = 0; i < helpers.size(); ++i)
        CHECK_NEAR(report.errors.at(i),
                   ext::static_pointer_cast<AverageOptionHelper>(helpers[i])->modelVolatility() -
                       0.35,
                   1e-9);
}

BOOST_AUTO_TEST_CASE(fitsTheWtiTermStructure) {
    const std::vector<FuturesOptionQuote> quotes = wtiQuotes();
    const papers::Strip wti = papers::wti();
    today = wti.today;
    // One vol for the front contract, whose quote stands apart, and one for the rest, with a speed.
    const auto model = ext::make_shared<SquareRootJumpModel>(
        wti.curve(), flatRate(0.016), std::vector<Date>{wti.expiries[0], wti.expiries[6]});
    model->setParams({2.0, 2.0, 1.0, 0.0, 0.0});
    std::vector<ext::shared_ptr<AverageOptionHelper>> helpers;
    helpers.reserve(quotes.size());
    for (Size i = 0; i < quotes.size(); ++i)
        helpers.emplace_back(ext::make_shared<AverageOptionHelper>(
            model, wti.expiries[i], wti.expiries[i], wti.prices[i], wti.vols[i]));
    model->calibrate({helpers.begin(), helpers.end()}, {}, {false, false, false, true, true});
    for (Size i = 0; i < quotes.size(); ++i)
        CHECK_NEAR(helpers[i]->modelVolatility(), wti.vols[i], 0.01);
    BOOST_TEST(model->speed() > 0.05);

    const SamuelsonFit fit = fitSamuelsonShape(quotes, dayCounter, {0, 1, 1, 1, 1, 1, 1});
    for (Size i = 1; i < quotes.size(); ++i)
        CHECK_NEAR(fit.errors[i], 0.0, 0.002);
    BOOST_TEST(fit.shape.decay() > 1.0);
}

BOOST_AUTO_TEST_CASE(recoversASamuelsonShape) {
    std::vector<FuturesOptionQuote> quotes, rising;
    for (Integer day = 30; day < 900; day += 70) {
        const Real x = 3.0 * day / 365.0;
        quotes.push_back({today + day, 0.4 * std::sqrt(0.25 + (1.0 - std::exp(-x)) / x +
                                                       (1.0 - std::exp(-2.0 * x)) / (2.0 * x))});
        rising.push_back({today + day, 0.2 + 1e-4 * day});
    }
    const SamuelsonFit fit = fitSamuelsonShape(quotes, dayCounter);
    CHECK_NEAR(fit.shape.level(), 0.5, 1e-6);
    CHECK_NEAR(fit.shape.decay(), 3.0, 1e-6);
    CHECK_NEAR(fit.scale, 0.4, 1e-6);
    BOOST_TEST(
        (fit.report.converged && fit.report.worst < 1e-8 && fit.report.undetermined.empty()));
    BOOST_TEST(fitSamuelsonShape(rising, dayCounter).shape.decay() == 0.0);
    CHECK_ERROR(fitSamuelsonShape({quotes[0], quotes[1]}, dayCounter), "three quotes");
}

BOOST_AUTO_TEST_CASE(impliedBlackVolOfAnAverage) {
    // The lognormal table's call at 100, on 50 steps of a week, with its rate and vol per 350 days.
    const Real pace = 365.0 / 350.0;
    const Handle<ForwardPriceCurve> carry(
        ext::make_shared<CarryForwardPriceCurve>(100.0, flatRate(0.1 * pace), flatRate(0.0)));
    std::vector<Integer> weeks(51);
    std::generate(weeks.begin(), weeks.end(), [day = -7]() mutable { return day += 7; });
    const AveragePriceOption option(call(100.0), fixings(weeks), today + 350, nullptr, -2.0);
    CHECK_NEAR(impliedBlackVolatility(option, -2.0 * 13.1580456, carry, flatRate(0.1 * pace)),
               0.5 * std::sqrt(pace), 1e-6);
    CHECK_ERROR(impliedBlackVolatility(option, -1.0, carry, flatRate(0.1)),
                "a vol of zero already gives");
    CHECK_ERROR(impliedBlackVolatility(AveragePriceOption(call(100.0), fixings({100}), today + 100),
                                       200.0, carry, flatRate(0.1)),
                "no implied vol");
}

BOOST_AUTO_TEST_CASE(fmrsEquivalentFlatVols) {
    // On one price without reversion, the two methods agree, with the clock of S / F.
    const Handle<ParameterCurve> steps(ext::make_shared<PiecewiseParameterCurve>(
        today, days({200, 400}), std::vector<Real>{2.0, 5.0}, dayCounter));
    const auto p = ext::make_shared<SquareRootJumpProcess>(curve({0, 400}, {100.0, 400.0}),
                                                           flatRate(0.05), steps);
    const Real expected = std::sqrt((4.0 * 0.5 + 25.0 * 0.25) / 0.75);
    CHECK_NEAR(equivalentFlatVolatility(*p, today + 400), expected, 1e-12);
    CHECK_NEAR(
        equivalentFlatVolatility(p, AveragePriceOption(call(380.0), fixings({400}), today + 400)),
        expected, 1e-7);
    // An average weighs the early, low vol more.
    BOOST_TEST(equivalentFlatVolatility(
                   p, AveragePriceOption(call(250.0), fixings({100, 200, 300, 400}), today + 400)) <
               0.9 * expected);
}

BOOST_AUTO_TEST_SUITE_END()
