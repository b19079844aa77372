#include "support/fixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    // A move of every input that has a Greek.
    struct Bump {
        Real level = 0.0, vol = 0.0, rate = 0.0, strike = 0.0, speed = 0.0, intensity = 0.0,
             jumpScale = 0.0;
    };

    enum class Law { None, Exponential, DoubleExponential, Normal, RisingWithPrice };
    using Payoffs = std::function<ext::shared_ptr<StrikedTypePayoff>(Real strikeMove)>;
    using Maker = std::function<ext::shared_ptr<OneAssetOption>(
        const Process&, Real strikeMove, const Inversion&, RiskLevel)>;

    struct GreeksFixture : Fixture {
        Quotes prices = {101.0, 104.0, 99.0, 108.0, 112.0, 106.0}, vols = {3.0, 4.5, 2.5};
        bool proportional = true;
        Law law = Law::Exponential;
        ext::shared_ptr<SettlementPriceIndex> history = index();

        GreeksFixture() { history->addFixing(today - 30, 96.0); }

        Jumps jumps(const Bump& bump) const {
            const Real scale = 1.0 + bump.jumpScale;
            const Handle<ParameterCurve> intensity(ext::make_shared<PiecewiseParameterCurve>(
                today - 10, days({70, 400}),
                std::vector<Real>{2.0 + bump.intensity, 4.0 + bump.intensity}, dayCounter));
            if (law == Law::DoubleExponential)
                return {intensity,
                        ext::make_shared<DoubleExponentialJumpSize>(0.7, 6.0 * scale, 2.0 * scale)};
            if (law == Law::Normal)
                return {intensity, ext::make_shared<NormalJumpSize>(1.5 * scale, 2.0 * scale)};
            return law == Law::None ?
                       Jumps() :
                       Jumps(intensity, ext::make_shared<ExponentialJumpSize>(6.0 * scale),
                             law == Law::RisingWithPrice ? 0.03 : 0.0);
        }

        // The curves start early, so that the date can move both ways.
        Process bumped(const Bump& bump) const {
            const auto moved = [](const Quotes& quotes, Real factor, Real shift) {
                std::vector<Handle<Quote>> result = quotes.handles();
                for (Size i = 0; i < quotes.size() && (factor != 1.0 || shift != 0.0); ++i)
                    result[i] = QuoteOrNumber(quotes[i]->value() * factor + shift);
                return result;
            };
            const Date start = today - 10;
            const Real speed = 1.2 + bump.speed;
            return ext::make_shared<SquareRootJumpProcess>(
                Handle<ForwardPriceCurve>(ext::make_shared<InterpolatedForwardPriceCurve<Cubic>>(
                    start, days({20, 75, 130, 190, 250, 330}), moved(prices, 1.0 + bump.level, 0.0),
                    dayCounter, Cubic(CubicInterpolation::Spline, false))),
                Handle<YieldTermStructure>(
                    ext::make_shared<FlatForward>(start, 0.05 + bump.rate, dayCounter)),
                Handle<ParameterCurve>(ext::make_shared<PiecewiseLinearParameterCurve>(
                    start, days({40, 160, 300}), moved(vols, 1.0, bump.vol), dayCounter)),
                proportional ? MeanReversion::proportional(speed) : MeanReversion::additive(speed),
                jumps(bump));
        }

        static void
        check(const char* name, Real actual, Real expected, Real scale, Real relative = 1e-6) {
            BOOST_TEST_INFO(name);
            CHECK_NEAR(actual, expected,
                       relative * std::max(std::fabs(expected), 1e-3 * std::fabs(scale)));
        }

        void checkAll(const Maker& make, bool hasStrike = true) {
            const auto option = make(bumped({}), 0.0, {}, RiskLevel::Buckets);
            const Real value = option->NPV(), spot = bumped({})->x0();
            const auto along = [&](Real Bump::*input) {
                return [&, input](Real move) {
                    Bump bump;
                    bump.*input = move;
                    return make(bumped(bump), bump.strike, 1e-11, RiskLevel::None)->NPV();
                };
            };
            check("delta", option->delta(), derivative(along(&Bump::level), 1e-3) / spot,
                  value / spot);
            check("gamma", option->gamma(),
                  secondDerivative(along(&Bump::level), 4e-3) / (spot * spot), value / spot, 2e-5);
            check("vega", option->vega(), derivative(along(&Bump::vol), 1e-2), value);
            check("rho", option->rho(), derivative(along(&Bump::rate), 1e-3), value);
            if (hasStrike)
                check("strike", option->strikeSensitivity(), derivative(along(&Bump::strike), 0.1),
                      value / spot);
            check("speed", option->result<Real>("speedSensitivity"),
                  derivative(along(&Bump::speed), 1e-2), value);
            check("intensity", option->result<Real>("intensitySensitivity"),
                  derivative(along(&Bump::intensity), 2e-2), value);
            check("jump scale", option->result<Real>("jumpScaleSensitivity"),
                  derivative(along(&Bump::jumpScale), 5e-3), value);

            const auto precise = make(bumped({}), 0.0, 1e-11, RiskLevel::None);
            const auto deltas = option->result<std::vector<Real>>("quoteDeltas"),
                       vegas = option->result<std::vector<Real>>("quoteVegas");
            for (Size i = 0; i < prices.size(); ++i)
                check("quote delta", deltas.at(i), quoteDerivative(*precise, *prices[i], 0.1),
                      value / 10.0);
            for (Size i = 0; i < vols.size(); ++i)
                check("quote vega", vegas.at(i), quoteDerivative(*precise, *vols[i], 1e-2), value);
        }

        // Whole days are all that a date can move by, so the differences are less exact.
        void checkTheta(const Maker& make) {
            const auto option = make(bumped({}), 0.0, {}, RiskLevel::Greeks);
            const Real theta = option->theta(),
                       perDay = derivative(
                           [&](Real move) {
                               Settings::instance().evaluationDate() = today + Integer(move);
                               return option->NPV();
                           },
                           1.0);
            Settings::instance().evaluationDate() = today;
            check("theta", theta, 365.0 * perDay, option->NPV());
        }

        Maker average(const Payoffs& payoff, bool floating, Integer firstFixing = 0) const {
            return [=](const Process& p, Real move, const Inversion& inversion,
                       RiskLevel risk) -> ext::shared_ptr<OneAssetOption> {
                const std::vector<AveragingFixing> dates = {{today - 30},
                                                            {today + firstFixing, 1.0, today + 75},
                                                            {today + 55, 2.0, today + 75},
                                                            {today + 130},
                                                            {today + 200, 1.5, today + 280}};
                ext::shared_ptr<OneAssetOption> option = ext::make_shared<AveragePriceOption>(
                    payoff(move), dates, today + 230, history, 3.0);
                if (floating)
                    option = ext::make_shared<AverageStrikeOption>(payoff(move), dates, today + 220,
                                                                   today + 230, history, 3.0);
                option->setPricingEngine(
                    ext::make_shared<TransformAverageOptionEngine>(p, inversion, risk));
                return option;
            };
        }

        template <class AnyEngine, class AnyOption, class... Terms>
        static Maker with(const std::function<AnyOption(Real)>& build, const Terms&... terms) {
            return [=](const Process& p, Real move, const Inversion& inversion, RiskLevel risk) {
                auto option = ext::make_shared<AnyOption>(build(move));
                option->setPricingEngine(ext::make_shared<AnyEngine>(p, terms..., inversion, risk));
                return option;
            };
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(transformgreeks, GreeksFixture)

BOOST_AUTO_TEST_CASE(everyDriftAndJumpLaw) {
    for (const Law each :
         {Law::None, Law::Exponential, Law::DoubleExponential, Law::Normal, Law::RisingWithPrice}) {
        for (const bool drift : {true, false}) {
            BOOST_TEST_CONTEXT("law " << int(each) << ", proportional " << drift) {
                law = each;
                proportional = drift;
                checkAll(average([](Real move) { return call(108.0 + move); }, false));
                checkAll(average([](Real move) { return put(-2.0 + move); }, true));
                checkTheta(average([](Real move) { return put(100.0 + move); }, false, 25));
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(digitals) {
    checkAll(average(
        [](Real move) {
            return ext::make_shared<CashOrNothingPayoff>(Option::Call, 106.0 + move, 10.0);
        },
        false));
    checkAll(average(
        [](Real move) { return ext::make_shared<AssetOrNothingPayoff>(Option::Put, 111.0 + move); },
        false));
}

BOOST_AUTO_TEST_CASE(quantLibsInstruments) {
    const std::function<DiscreteAveragingAsianOption(Real)> discrete = [&](Real move) {
        return asian(call(95.0 + move), {-30, 30, 90, 150, 210}, 220, {97.0});
    };
    const std::function<ContinuousAveragingAsianOption(Real)> continuous = [&](Real move) {
        return ContinuousAveragingAsianOption(Average::Arithmetic, put(103.0 + move),
                                              european(210));
    };
    const std::function<VanillaOption(Real)> vanilla = [&](Real move) {
        return VanillaOption(call(125.0 + move), european(150));
    };
    for (const bool drift : {true, false}) {
        proportional = drift;
        checkAll(with<TransformAsianEngine>(discrete));
        checkAll(with<TransformAsianStrikeEngine>(discrete), false);
        checkAll(with<TransformVanillaEngine>(vanilla, today + 260));
        checkAll(with<TransformContinuousAsianEngine>(
            continuous, AveragingStart{today - 40, QuoteOrNumber(99.0)}));
        checkAll(with<TransformContinuousAsianStrikeEngine>(continuous, AveragingStart{today + 40}),
                 false);
        checkTheta(with<TransformContinuousAsianEngine>(continuous, AveragingStart{today + 40}));
        checkTheta(with<TransformVanillaEngine>(vanilla));
    }
}

BOOST_AUTO_TEST_CASE(certainExerciseIsAForward) {
    checkAll(average([](Real move) { return call(10.0 + move); }, false));
}

BOOST_AUTO_TEST_CASE(anIntensityOfZeroHasASensitivity) {
    const auto price = [&](Real intensity, RiskLevel risk) {
        DiscreteAveragingAsianOption option = asian(call(120.0), {90, 180}, 180);
        npv(option, ext::make_shared<TransformAsianEngine>(
                        process(3.0, {}, exponentialJumps(intensity, 15.0)), 1e-12, risk));
        return risk == RiskLevel::Buckets ? option.result<Real>("intensitySensitivity") :
                                            option.NPV();
    };
    const Real h = 1e-3;
    check("intensity", price(0.0, RiskLevel::Buckets),
          (4.0 * price(h, RiskLevel::None) - price(2.0 * h, RiskLevel::None) -
           3.0 * price(0.0, RiskLevel::None)) /
              (2.0 * h),
          1.0);
}

BOOST_AUTO_TEST_CASE(onlyWhatIsAskedForIsComputed) {
    const Maker make = average([](Real) { return call(100.0); }, false);
    CHECK_ERROR(make(bumped({}), 0.0, {}, RiskLevel::None)->delta(), "not provided");
    CHECK_ERROR(make(bumped({}), 0.0, {}, RiskLevel::Greeks)->result<Real>("speedSensitivity"),
                "not provided");
}

BOOST_AUTO_TEST_SUITE_END()
