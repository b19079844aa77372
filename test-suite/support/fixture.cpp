#include "fixture.hpp"
#include <boost/math/special_functions/gamma.hpp>
#include <iomanip>

namespace QuantLibExt::test {

    boost::test_tools::predicate_result near(Real actual, Real expected, Real tolerance) {
        boost::test_tools::predicate_result result(std::fabs(actual - expected) <= tolerance);
        if (!result)
            result.message() << std::setprecision(15) << actual << " differs from " << expected
                             << " by " << std::setprecision(3) << actual - expected
                             << ", more than " << tolerance;
        return result;
    }

    boost::test_tools::predicate_result throws(const std::function<void()>& statement,
                                               const std::string& text) {
        std::string message = "nothing was thrown";
        try {
            statement();
        } catch (const Error& error) {
            message = error.what();
            if (message.find(text) != std::string::npos)
                return true;
        }
        boost::test_tools::predicate_result result(false);
        result.message() << "expected \"" << text << "\", but: " << message;
        return result;
    }

    Quotes::Quotes(std::initializer_list<Real> values) {
        for (const Real value : values)
            push_back(ext::make_shared<SimpleQuote>(value));
    }

    Fixture::Fixture() : today(1, March, 2007) {
        Settings::instance().evaluationDate() = today;
    }

    std::vector<Date> Fixture::days(const std::vector<Integer>& offsets) const {
        std::vector<Date> dates;
        dates.reserve(offsets.size());
        for (const Integer offset : offsets)
            dates.push_back(today + offset);
        return dates;
    }

    std::vector<AveragingFixing> Fixture::fixings(const std::vector<Integer>& offsets,
                                                  Integer expiry) const {
        std::vector<AveragingFixing> result;
        for (const Date& date : days(offsets))
            result.push_back({date, 1.0, expiry == 0 ? Date() : today + expiry});
        return result;
    }

    Handle<YieldTermStructure> Fixture::flatRate(Rate rate) const {
        return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(today, rate, dayCounter));
    }

    Handle<ParameterCurve> Fixture::flat(const QuoteOrNumber& value) const {
        return Handle<ParameterCurve>(
            ext::make_shared<FlatParameterCurve>(today, value, dayCounter));
    }

    Jumps Fixture::exponentialJumps(Real intensity, Real mean, Real perPrice) const {
        return {flat(intensity), ext::make_shared<ExponentialJumpSize>(mean), perPrice};
    }

    Process Fixture::process(Real vol, const MeanReversion& reversion, const Jumps& jumps) const {
        return ext::make_shared<SquareRootJumpProcess>(curve({0, 400}, {100.0, 105.0}),
                                                       flatRate(0.05), flat(vol), reversion, jumps);
    }

    DiscreteAveragingAsianOption Fixture::asian(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                                                const std::vector<Integer>& offsets,
                                                Integer exercise,
                                                const std::vector<Real>& past) const {
        return {Average::Arithmetic, days(offsets), payoff, european(exercise), past};
    }

    ext::shared_ptr<SettlementPriceIndex> Fixture::index() const {
        auto result = ext::make_shared<SettlementPriceIndex>("TEST", NullCalendar());
        result->clearFixings();
        // Some versions of QuantLib stop notifying the index whose history was cleared.
        return ext::make_shared<SettlementPriceIndex>("TEST", NullCalendar());
    }

    Real derivative(const std::function<Real(Real)>& f, Real step) {
        return (8.0 * (f(step) - f(-step)) - (f(2.0 * step) - f(-2.0 * step))) / (12.0 * step);
    }

    Real secondDerivative(const std::function<Real(Real)>& f, Real step) {
        return (16.0 * (f(step) + f(-step)) - (f(2.0 * step) + f(-2.0 * step)) - 30.0 * f(0.0)) /
               (12.0 * step * step);
    }

    Real quoteDerivative(const Instrument& option, SimpleQuote& quote, Real step) {
        const Real value = quote.value();
        const Real result = derivative(
            [&](Real move) {
                quote.setValue(value + move);
                return option.NPV();
            },
            step);
        quote.setValue(value);
        return result;
    }

    std::function<Real(Real)> moving(const Instrument& option,
                                     const Quotes& quotes,
                                     const std::function<Real(Real value, Real move)>& moved) {
        return [&option, &quotes, moved](Real move) {
            std::vector<Real> before;
            for (const auto& quote : quotes) {
                before.push_back(quote->value());
                quote->setValue(moved(quote->value(), move));
            }
            const Real value = option.NPV();
            for (Size i = 0; i < quotes.size(); ++i)
                quotes[i]->setValue(before[i]);
            return value;
        };
    }

    Real timeDerivative(const Instrument& option) {
        const Date today = Settings::instance().evaluationDate();
        const Real daily = derivative(
            [&](Real move) {
                Settings::instance().evaluationDate() = today + Integer(move);
                return option.NPV();
            },
            1.0);
        Settings::instance().evaluationDate() = today;
        return 365.0 * daily;
    }

    // A Poisson mixture of gamma laws, which covers the atom at zero and keeps a tail's digits.
    Real chiSquarePut(Real spot, Real a, Real b, Real sigma, Time t, Real strike) {
        const Real scale = 0.5 * sigma * sigma * (b == 0.0 ? t : -std::expm1(-b * t) / b);
        const Real mean = spot * std::exp(-b * t) / scale, x = strike / scale;
        Real sum = 0.0;
        for (Size n = 0; Real(n) < mean + 40.0 * std::sqrt(mean) + 40.0; ++n) {
            const Real shape = 2.0 * a / (sigma * sigma) + Real(n);
            const Real given = shape == 0.0 ? x :
                                              x * boost::math::gamma_p(shape, x) -
                                                  shape * boost::math::gamma_p(shape + 1.0, x);
            sum += boost::math::gamma_p_derivative(Real(n) + 1.0, mean) * given;
        }
        return scale * sum;
    }

}
