/*! \file fixture.hpp
    \brief the market, the instruments and the checks that most tests use
*/

#ifndef ql_ext_test_suite_support_fixture_hpp
#define ql_ext_test_suite_support_fixture_hpp

#include <ql_ext/all.hpp>
#include <ql_ext/desk/all.hpp>
#include <ql/exercise.hpp>
#include <ql/math/interpolations/loginterpolation.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <boost/test/unit_test.hpp>

//! Checks that two numbers are within an absolute tolerance. A NaN fails.
#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    BOOST_TEST(QuantLibExt::test::near(actual, expected, tolerance), #actual " is not " #expected)

//! Checks that the statement throws a QuantLib::Error whose message has the text.
#define CHECK_ERROR(statement, text)                                                               \
    BOOST_TEST(QuantLibExt::test::throws([&] { static_cast<void>(statement); }, text))

namespace QuantLibExt::test {

    boost::test_tools::predicate_result near(Real actual, Real expected, Real tolerance);
    boost::test_tools::predicate_result throws(const std::function<void()>&,
                                               const std::string& text);

    constexpr Real notANumber = std::numeric_limits<Real>::quiet_NaN();

    using Engine = ext::shared_ptr<PricingEngine>;
    using Process = ext::shared_ptr<SquareRootJumpProcess>;

    //! Live quotes for numbers.
    struct Quotes : std::vector<ext::shared_ptr<SimpleQuote>> {
        Quotes(std::initializer_list<Real> values);
        std::vector<Handle<Quote>> handles() const { return {begin(), end()}; }
    };

    //! Sets the evaluation date to 1 March 2007, and puts QuantLib's settings back afterwards.
    struct Fixture {
        Fixture();

        std::vector<Date> days(const std::vector<Integer>& offsets) const;
        //! Equal weights, on the spot or on the contract that expires on that day.
        std::vector<AveragingFixing> fixings(const std::vector<Integer>& offsets,
                                             Integer expiry = 0) const;
        Handle<YieldTermStructure> flatRate(Rate) const;
        Handle<ParameterCurve> flat(const QuoteOrNumber&) const;
        template <class Interpolator = LogLinear>
        Handle<ForwardPriceCurve> curve(const std::vector<Integer>& offsets,
                                        const QuoteList& prices,
                                        const Interpolator& interpolator = {}) const {
            return Handle<ForwardPriceCurve>(
                ext::make_shared<InterpolatedForwardPriceCurve<Interpolator>>(
                    today, days(offsets), prices, dayCounter, interpolator));
        }
        Jumps exponentialJumps(Real intensity, Real mean, Real perPrice = 0.0) const;
        //! 100 today and 105 in 400 days, log-linear; a rate of 5%.
        Process process(Real vol = 3.0, const MeanReversion& = {}, const Jumps& = {}) const;
        static Real forward(Real day) { return 100.0 * std::pow(1.05, day / 400.0); }
        static Real discount(Real day) { return std::exp(-0.05 * day / 365.0); }

        ext::shared_ptr<Exercise> european(Integer day) const {
            return ext::make_shared<EuropeanExercise>(today + day);
        }
        DiscreteAveragingAsianOption asian(const ext::shared_ptr<StrikedTypePayoff>&,
                                           const std::vector<Integer>& offsets,
                                           Integer exercise,
                                           const std::vector<Real>& past = {}) const;
        //! An empty index on a calendar without holidays.
        ext::shared_ptr<SettlementPriceIndex> index() const;

        SavedSettings saved;
        Date today;
        DayCounter dayCounter = Actual365Fixed();
    };

    inline ext::shared_ptr<StrikedTypePayoff> call(Real strike) {
        return ext::make_shared<PlainVanillaPayoff>(Option::Call, strike);
    }
    inline ext::shared_ptr<StrikedTypePayoff> put(Real strike) {
        return ext::make_shared<PlainVanillaPayoff>(Option::Put, strike);
    }

    inline ext::shared_ptr<StrikedTypePayoff>
    digital(Option::Type type, Real strike, Real cash = 1.0) {
        return ext::make_shared<CashOrNothingPayoff>(type, strike, cash);
    }

    template <class AnyOption>
    Real npv(AnyOption&& option, const Engine& engine) {
        option.setPricingEngine(engine);
        return option.NPV();
    }

    //! The derivative at zero, by central differences of the fourth order.
    Real derivative(const std::function<Real(Real)>& f, Real step);
    Real secondDerivative(const std::function<Real(Real)>& f, Real step);
    //! The derivative of the option's NPV to a quote, which is left as it was.
    Real quoteDerivative(const Instrument&, SimpleQuote&, Real step);

    //! The option's NPV as a function of a move of all the quotes, which are then put back.
    std::function<Real(Real)>
    moving(const Instrument&,
           const Quotes&,
           const std::function<Real(Real value, Real move)>& moved = std::plus<>());
    //! The derivative of the NPV to the evaluation date, per year of 365 days.
    Real timeDerivative(const Instrument&);

    /*! The undiscounted put on a square-root process with dS = (a - b S) dt + sigma sqrt(S) dW,
            from the noncentral chi-square law. */
    Real chiSquarePut(Real spot, Real a, Real b, Real sigma, Time, Real strike);

}

#endif
