#include "referenceprice.hpp"
#include <boost/math/constants/constants.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <algorithm>
#include <array>

namespace QuantLibExt::test {

    namespace {

        using Complex = std::complex<Real>;
        using Kronrod = boost::math::quadrature::gauss_kronrod<Real, 21>;
        constexpr Size order = 18;
        constexpr Real notANumber = std::numeric_limits<Real>::quiet_NaN();
        using boost::math::double_constants::pi;

        template <class T>
        using Series = std::array<T, order + 1>;

        // Without the checks for infinities that make the standard product slow.
        Complex times(const Complex& a, const Complex& b) {
            return {a.real() * b.real() - a.imag() * b.imag(),
                    a.real() * b.imag() + a.imag() * b.real()};
        }
        Complex times(Real a, const Complex& b) {
            return a * b;
        }

        template <class T>
        Complex convolve(const Series<T>& a, const Series<Complex>& b, Size k, Size first = 0) {
            Complex sum;
            for (Size j = first; j <= k; ++j)
                sum += times(a[j], b[k - j]);
            return sum;
        }

        Real size(const Complex& x) {
            return std::fabs(x.real()) + std::fabs(x.imag());
        }

        // The fraction of the trial step at which the last terms are below rounding error.
        Real safeFraction(const Series<Complex>& s) {
            const Real scale = 1e-16 * (size(s[0]) + size(s[1]) + size(s[2])) + 1e-300;
            return std::min(std::pow(scale / (size(s[order]) + 1e-305), 1.0 / order),
                            std::pow(scale / (size(s[order - 1]) + 1e-305), 1.0 / (order - 1)));
        }

    }

    ReferencePrice::ReferencePrice(RandomCase c)
    : case_(std::move(c)), mean_(case_.sum.constant), floor_(mean_) {
        const WeightedSum::ContinuousAverage& average = case_.sum.continuous;
        std::vector<Time> times = case_.knots;
        times.insert(times.end(), {average.start, average.end});
        for (const WeightedSum::Term& term : case_.sum.terms)
            times.push_back(term.time);
        std::sort(times.begin(), times.end());
        times.erase(std::unique(times.begin(), times.end()), times.end());
        for (Size i = 1; i < times.size(); ++i) {
            const bool averaging = times[i] > average.start && times[i] <= average.end;
            Stretch stretch = {times[i - 1], times[i], 0.0,
                               averaging ? average.weight / (average.end - average.start) : 0.0};
            mean_ +=
                stretch.density * Kronrod::integrate([this](Time t) { return case_.forward(t); },
                                                     stretch.start, stretch.end, 0);
            for (const WeightedSum::Term& term : case_.sum.terms) {
                if (term.time != stretch.end)
                    continue;
                const Real g = persistence(term.time, term.expiry);
                stretch.kick += term.weight * g;
                mean_ += term.weight * case_.forward(term.expiry);
                floor_ += term.weight * (case_.forward(term.expiry) - g * case_.forward(term.time));
            }
            bounded_ = bounded_ && stretch.kick >= 0.0 && stretch.density >= 0.0;
            largestKick_ = std::max(largestKick_, std::fabs(stretch.kick));
            stretches_.push_back(stretch);
        }
        const Real small = 1e-7 / case_.forwards[0];
        deviation_ = std::sqrt(-2.0 * logTransform({0.0, small}).real()) / small;
    }

    Real ReferencePrice::strike() const {
        return bounded_ && case_.nearFloor >= 0.0 ? floor_ + case_.nearFloor * (mean_ - floor_) :
                                                    mean_ + case_.deviations * deviation_;
    }

    Real ReferencePrice::persistence(Time from, Time to) const {
        Real exponent = case_.speed * (to - from);
        if (!case_.proportional)
            return std::exp(-exponent);
        for (Size i = 0; i < case_.vols.size(); ++i) {
            const Time start = std::max(from, case_.knots[i]),
                       end = std::min(to, case_.knots[i + 1]);
            if (start < end)
                exponent += case_.intensities[i] * case_.jumpMean() *
                            Kronrod::integrate([this](Time t) { return 1.0 / case_.forward(t); },
                                               start, end, 0);
        }
        return std::exp(-exponent) * case_.forward(to) / case_.forward(from);
    }

    // One Taylor step back in time, from `remaining` after the stretch's start.
    bool ReferencePrice::step(const Stretch& stretch,
                              const Complex& z,
                              Time& remaining,
                              Complex& a,
                              Complex& integral) const {
        const Size i = case_.interval(0.5 * (stretch.start + stretch.end));
        const Real growth = std::log(case_.forwards[i + 1] / case_.forwards[i]) /
                            (case_.knots[i + 1] - case_.knots[i]);
        const Real half = 0.5 * case_.vols[i] * case_.vols[i], arrivals = case_.intensities[i],
                   perPrice = case_.intensityPerPrice;
        const std::array<Real, 2> means = {case_.upMean, -case_.downMean},
                                  odds = {case_.upProbability, 1.0 - case_.upProbability};
        const Size laws = arrivals + perPrice == 0.0 ? 0 : (case_.upProbability < 1.0 ? 2 : 1);
        Series<Real> price{}, decay{};
        price[0] = case_.forward(stretch.start + remaining);
        const Real compensator = case_.proportional ? arrivals * case_.jumpMean() / price[0] : 0.0;
        decay[0] = case_.speed + compensator - (case_.proportional ? growth : 0.0);
        const Real rate = std::fabs(decay[0]) + std::fabs(growth) + half * size(a) +
                          std::sqrt(half * size(z * stretch.density)) + perPrice * case_.upMean;
        const Time h = std::min(remaining, 2.0 / rate);

        Series<Complex> exponent{}, square{}, psi{}, integrand{};
        std::array<Series<Complex>, 2> parts{};
        std::array<Complex, 2> inverses;
        for (Size law = 0; law < laws; ++law) {
            if (z.imag() == 0.0 && 1.0 + means[law] * a.real() < 1e-6)
                return false;
            inverses[law] = 1.0 / (1.0 + means[law] * a);
        }
        exponent[0] = a;
        Real rising = compensator;
        for (Size k = 0; k <= order; ++k) {
            square[k] = convolve(exponent, exponent, k);
            for (Size law = 0; law < laws; ++law) {
                parts[law][k] = times(
                    means[law] * (means[law] * square[k] - convolve(exponent, parts[law], k, 1)),
                    inverses[law]);
                psi[k] += odds[law] * parts[law][k];
            }
            integrand[k] = half * convolve(price, square, k) + arrivals * psi[k] +
                           (perPrice > 0.0 ? perPrice * convolve(price, psi, k) : 0.0);
            if (k == order)
                break;
            const Real next = h / Real(k + 1);
            exponent[k + 1] =
                next * ((k == 0 ? z * stretch.density : 0.0) - convolve(decay, exponent, k) -
                        half * square[k] - perPrice * psi[k]);
            price[k + 1] = -growth * next * price[k];
            decay[k + 1] = rising *= growth * next;
        }

        const Real fraction =
            std::min({1.0, safeFraction(exponent), safeFraction(integrand), safeFraction(psi)});
        Complex gained;
        a = 0.0;
        for (Size k = order + 1; k-- > 0;) {
            a = a * fraction + exponent[k];
            gained = (gained + integrand[k] / Real(k + 1)) * fraction;
        }
        integral += gained * h;
        remaining -= fraction * h;
        // On the real axis, the equation blows up towards minus infinity.
        return fraction > 1e-9 &&
               (z.imag() != 0.0 || a.real() > -1e5 * (size(z) + 1.0 / case_.forwards[0]));
    }

    Complex ReferencePrice::logTransform(const Complex& z) const {
        Complex a, integral;
        for (auto stretch = stretches_.rbegin(); stretch != stretches_.rend(); ++stretch) {
            a += z * stretch->kick;
            const Real negligible =
                1e-9 * std::min(size(z) * largestKick_, 1.0 / case_.forwards[0]);
            for (Time remaining = stretch->end - stretch->start; remaining > 0.0;) {
                if (size(a) <= negligible && stretch->density == 0.0) {
                    a = 0.0;
                    break;
                }
                if (--stepsLeft_ < 0 || !step(*stretch, z, remaining, a, integral))
                    return notANumber;
            }
        }
        return integral;
    }

    std::optional<Real>
    ReferencePrice::alongRays(Real strike, Real origin, Real width, Real lean) const {
        const Complex direction = std::polar(1.0, 0.5 * pi + lean);
        const Real peak = (logTransform(origin) + origin * (strike - mean_)).real();
        // In u, the distance along the ray is width sinh(u).
        Real largest = 0.0;
        bool failed = false;
        const auto integrand = [&](Real u) {
            const Complex z = origin + width * std::sinh(u) * direction;
            const Complex exponent = failed ? 0.0 : logTransform(z) + z * (strike - mean_) - peak;
            failed = failed || !(exponent.real() < 9.0);
            const Complex value = failed ? 0.0 :
                                           std::exp(exponent) * direction * std::cosh(u) *
                                               (origin / z) * (origin / z);
            largest = std::max(largest, std::abs(value));
            return value.imag();
        };
        const Real scale = std::exp(peak) * width / (pi * origin * origin);
        const Real enough = std::max(std::min(1e-10, 1e-13 * case_.forwards[0] / scale), 1e-13);
        Real sum = 0.0, u = 0.0, length = 1.0;
        for (int panel = 0; panel < 300 && !failed; ++panel) {
            Real difference = 0.0;
            largest = 0.0;
            const Real value = Kronrod::integrate(
                [&](Real x) { return 0.5 * length * integrand(u + 0.5 * length * (1.0 + x)); },
                -1.0, 1.0, 0, 0.0, &difference);
            // The difference is the error of the ten Gauss points; Kronrod's 21 have 1.5 times the
            // digits.
            const Real rounding =
                1e-15 * largest * width * std::cosh(u + length) * std::fabs(mean_ - floor_) +
                1e-14 * largest;
            if (difference * std::min(1.0, 10.0 * std::sqrt(difference / (largest * length))) >
                enough + rounding) {
                length *= 0.5;
                continue;
            }
            sum += value;
            u += length;
            length = std::min(1.5 * length, 3.0);
            largest = 0.0;
            integrand(u);
            if (!failed && largest < enough)
                return scale * sum;
        }
        return {};
    }

    std::optional<Real> ReferencePrice::outOfTheMoney(Real strike) const {
        const Real spot = case_.forwards[0];
        const Real arrivals = case_.intensityPerPrice +
                              *std::max_element(case_.intensities.begin(), case_.intensities.end());
        if (deviation_ < 1e-15 * spot ||
            (bounded_ && (case_.upProbability == 1.0 || arrivals == 0.0) &&
             strike <= floor_ + 1e-14 * spot))
            return 0.0;
        const Real side = strike > mean_ ? -1.0 : 1.0;
        const auto level = [&](Real x) {
            const Real value =
                (logTransform(side * x) + side * x * (strike - mean_)).real() - 2.0 * std::log(x);
            return std::isnan(value) ? std::numeric_limits<Real>::infinity() : value;
        };
        // Walk down to the saddle, in ever smaller steps.
        Real x = 0.3 / deviation_, least = level(x);
        for (; std::isinf(least) && stepsLeft_ > 0; least = level(x))
            x *= 0.25;
        for (const Real ratio : {2.0, 1.0 / 1.4, 1.2, 1.0 / 1.1, 1.05}) {
            for (Real next = level(x * ratio); next < least && x * spot < 1e13;
                 next = level(x * ratio)) {
                x *= ratio;
                least = next;
                if (std::exp(least) * x < 1e-22 * spot)
                    return 0.0;
            }
        }
        Real width = 0.5 * x;
        while (width > 1e-3 * x && level(x + width) > least + 2.0)
            width *= 0.5;
        const Real lean = strike > floor_ ? 0.5 : -0.5;
        for (const Real angle : {lean, -lean, 0.2 * lean, -0.2 * lean})
            if (const std::optional<Real> value =
                    alongRays(strike, side * (x - 0.5 * width), width, angle))
                return value;
        return {};
    }

}
