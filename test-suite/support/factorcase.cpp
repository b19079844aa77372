#include "factorcase.hpp"
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/math/interpolations/linearinterpolation.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <boost/math/constants/constants.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>

namespace QuantLibExt::test {

    namespace {

        using Complex = std::complex<Real>;
        using Kronrod = boost::math::quadrature::gauss_kronrod<Real, 21>;
        using boost::math::double_constants::pi;
        constexpr Real unbounded = std::numeric_limits<Real>::infinity();

        FactorCase::Factor drawFactor(Dice& dice, Real size) {
            FactorCase::Factor f{};
            f.speed = dice.chance(0.15) ? 0.0 : dice.logUniform(0.05, 20.0);
            f.skew = dice.chance(0.35) ? 0.0 :
                                         (dice.chance(0.5) ? 1.0 : -1.0) *
                                             (dice.chance(0.1) ? dice.logUniform(1e-8, 0.05) :
                                                                 dice.logUniform(0.05, 8.0));
            f.vols = {dice.uniform(0.3, 1.5), dice.uniform(0.3, 1.5)};
            f.upProbability = f.skew == 0.0 ? dice.uniform() : (f.skew > 0.0 ? 1.0 : 0.0);
            f.upMean = dice.logUniform(0.03, 1.5);
            f.downMean = dice.logUniform(0.03, 1.5);
            const Real most = f.skew == 0.0 ?
                                  unbounded :
                                  f.speed / (f.skew * (f.skew > 0.0 ? f.upMean : -f.downMean));
            if (dice.chance(0.5))
                f.intensities = {std::min(most, dice.logUniform(0.1, 30.0)),
                                 std::min(most, dice.logUniform(0.1, 30.0))};
            f.loadings = {size * dice.logUniform(0.03, 0.5), size * dice.uniform(-0.1, 0.5)};
            return f;
        }

    }

    FactorCase::FactorCase(std::uint64_t seed) {
        Dice dice(seed);
        const Real size = dice.logUniform(0.01, 1e4);
        forwards = {size * dice.uniform(-0.2, 1.5), size};
        for (auto count = Size(dice.uniform(1.0, 6.0)); count > 0; --count)
            factors.push_back(drawFactor(dice, size));
        const auto start = Integer(dice.logUniform(1.0, 1500.0));
        for (auto count = Size(dice.uniform(1.0, 4.0)); count > 0; --count) {
            Leg leg = {dice.chance(0.5) ? 0U : 1U,
                       (dice.chance(0.4) ? -1.0 : 1.0) *
                           (dice.chance(0.5) ? 1.0 : dice.uniform(0.2, 3.0)),
                       {},
                       0};
            const Integer gap = dice.chance(0.6) ? 1 : Integer(dice.logUniform(1.0, 90.0));
            Integer day = start + (dice.chance(0.6) ? 0 : Integer(dice.uniform(0.0, 60.0)));
            for (auto n = Size(dice.logUniform(1.0, 24.0)); n > 0; --n, day += gap)
                leg.days.push_back(day);
            leg.expiry = leg.days.back() + Integer(dice.uniform(0.0, 60.0));
            lastDay = std::max(lastDay, leg.days.back());
            legs.push_back(leg);
        }
        step = 1 + Integer(dice.uniform() * lastDay);
        deviations = dice.chance(0.7) ? dice.uniform(-2.0, 2.0) : dice.uniform(-8.0, 8.0);
        for (const Factor& factor : factors)
            stretches_.push_back(stretches(factor));
    }

    ext::shared_ptr<FactorFuturesModel> FactorCase::model(const Date& today) const {
        const Actual365Fixed days;
        const auto stepping = [&](const std::array<Real, 2>& x) {
            return Handle<ParameterCurve>(ext::make_shared<PiecewiseParameterCurve>(
                today, std::vector<Date>{today + step, today + step + 1},
                std::vector<Real>{x[0], x[1]}, days));
        };
        std::vector<FactorCommodity> commodities;
        commodities.reserve(2);
        for (Size c = 0; c < 2; ++c)
            commodities.push_back(
                {std::to_string(c),
                 Handle<ForwardPriceCurve>(ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                     today, std::vector<Date>{today + 9000}, std::vector<Real>{forwards[c]}, days)),
                 {}});
        std::vector<PriceFactor> all;
        for (const Factor& f : factors) {
            all.push_back(
                {f.speed, stepping(f.vols), f.skew,
                 Jumps(stepping(f.intensities), ext::make_shared<DoubleExponentialJumpSize>(
                                                    f.upProbability, f.upMean, f.downMean))});
            for (Size c = 0; c < 2; ++c)
                commodities[c].loadings.emplace_back(
                    ext::make_shared<FlatParameterCurve>(today, f.loadings[c], days));
        }
        return ext::make_shared<FactorFuturesModel>(
            all, commodities,
            Handle<YieldTermStructure>(ext::make_shared<FlatForward>(today, 0.0, days)));
    }

    AverageBasketOption FactorCase::option(const Date& today) const {
        std::vector<AverageLeg> all;
        for (const Leg& leg : legs) {
            all.push_back({std::to_string(leg.commodity), leg.quantity, {}});
            for (const Integer day : leg.days)
                all.back().fixings.push_back({today + day, 1.0, today + leg.expiry});
        }
        return {ext::make_shared<PlainVanillaPayoff>(deviations > 0.0 ? Option::Call : Option::Put,
                                                     strike()),
                all, today + lastDay};
    }

    std::vector<FactorCase::Stretch> FactorCase::stretches(const Factor& f) const {
        std::map<Integer, Real, std::greater<>> kicks = {{std::min(step, lastDay), 0.0}, {0, 0.0}};
        for (const Leg& leg : legs)
            for (const Integer day : leg.days)
                kicks[day] += leg.quantity / Real(leg.days.size()) * f.loadings[leg.commodity] *
                              std::exp(-f.speed * (leg.expiry - day) / 365.0);
        std::vector<Stretch> result;
        for (auto late = kicks.begin(); late->first > 0; ++late)
            result.push_back({late->second, (late->first - std::next(late)->first) / 365.0,
                              late->first > step ? 1U : 0U});
        return result;
    }

    Real FactorCase::mean() const {
        Real sum = 0.0;
        for (const Leg& leg : legs)
            sum += leg.quantity * forwards[leg.commodity];
        return sum;
    }

    Real FactorCase::deviation() const {
        Real variance = 0.0;
        for (Size k = 0; k < factors.size(); ++k) {
            const Factor& f = factors[k];
            const Real square = 2.0 * (f.upProbability * f.upMean * f.upMean +
                                       (1.0 - f.upProbability) * f.downMean * f.downMean);
            Real weight = 0.0;
            for (const Stretch& s : stretches_[k]) {
                weight += s.kick;
                variance +=
                    weight * weight *
                    (f.vols[s.period] * f.vols[s.period] + f.intensities[s.period] * square) *
                    (f.speed == 0.0 ? s.length :
                                      -std::expm1(-2.0 * f.speed * s.length) / (2.0 * f.speed));
                weight *= std::exp(-f.speed * s.length);
            }
        }
        return std::sqrt(variance);
    }

    Real FactorCase::unit() const {
        Real gross = 0.0;
        for (const Leg& leg : legs)
            gross += std::fabs(leg.quantity * forwards[leg.commodity]);
        return std::max(gross, deviation());
    }

    Complex FactorCase::logTransform(const Complex& z) const {
        Complex total;
        for (Size k = 0; k < factors.size(); ++k) {
            const Factor& f = factors[k];
            Complex late;
            for (const Stretch& s : stretches_[k]) {
                late += z * s.kick;
                const Real variance = f.vols[s.period] * f.vols[s.period],
                           up = f.intensities[s.period] * f.upProbability,
                           down = f.intensities[s.period] - up;
                const auto denominator = [&](Real u) {
                    return 1.0 +
                           late * (0.5 * f.skew * variance *
                                   (f.speed == 0.0 ? u : -std::expm1(-f.speed * u) / f.speed));
                };
                const auto exponent = [&](Real u) {
                    return late * std::exp(-f.speed * u) / denominator(u);
                };
                const Complex early = exponent(s.length);
                for (const Real a : {late.real(), early.real()})
                    if (z.imag() == 0.0 && (denominator(s.length).real() <= 0.0 ||
                                            (up > 0.0 && a * f.upMean <= -1.0) ||
                                            (down > 0.0 && a * f.downMean >= 1.0)))
                        return unbounded;
                total += s.length *
                         Kronrod::integrate(
                             [&](Real share) {
                                 const Complex a = exponent(share * s.length);
                                 Complex sum = 0.5 * variance;
                                 if (up > 0.0)
                                     sum += up * f.upMean * f.upMean / (1.0 + f.upMean * a);
                                 if (down > 0.0)
                                     sum += down * f.downMean * f.downMean / (1.0 - f.downMean * a);
                                 return a * a * sum;
                             },
                             0.0, 1.0, 25, 1e-11);
                late = early;
            }
        }
        return total;
    }

    // Somewhat short of where the integrand is least on the real axis.
    Real FactorCase::saddle() const {
        const Real gap = strike() - mean();
        const auto level = [&](Real z) {
            return logTransform(z).real() + z * gap - 2.0 * std::log(std::fabs(z));
        };
        Real z = (deviations > 0.0 ? -1e-4 : 1e-4) / deviation();
        while (std::fabs(z) * deviation() < 1e4 && level(1.5 * z) < level(z) &&
               level(z) > 2.0 * std::log(deviation()) - 80.0)
            z *= 1.5;
        return 0.8 * z;
    }

    std::optional<Real> FactorCase::referenceValue() const {
        const Real origin = saddle(), gap = strike() - mean(), allowed = 1e-13 * unit();
        for (const Real angle : {0.3, -0.3, 0.05, -0.05}) {
            const Complex direction = std::polar(1.0, 0.5 * pi + angle);
            const auto integrand = [&](Real r) {
                const Complex z = origin + r * direction;
                return std::exp(logTransform(z) + z * gap) / (z * z) * direction / pi;
            };
            // Far enough for the rest to be negligible, along a ray on which nothing swells.
            const Real first = 0.1 * std::fabs(origin), ceiling = 30.0 * std::abs(integrand(0.0));
            Real end = first, size = 0.0;
            while (end < 1e13 * first && (size = std::abs(integrand(end))) < ceiling &&
                   size * end > allowed)
                end *= 2.0;
            if (!(size * end <= allowed))
                continue;
            Real value = 0.0, error = 0.0;
            for (Real near = 0.0, far = first; near < end; near = std::exchange(far, 2.0 * far)) {
                const auto part = [&](Real x) {
                    return integrand(near + x * (far - near)) * (far - near);
                };
                const Real scale = std::abs(part(0.0)) + std::abs(part(1.0));
                Real own = 0.0;
                value += Kronrod::integrate(part, 0.0, 1.0, 6,
                                            std::clamp(1e3 * allowed / scale, 1e-11, 0.1), &own)
                             .imag();
                error += own;
            }
            if (error < 1e-8 * unit())
                return value;
        }
        return {};
    }

}
