#include "papermodels.hpp"
#include "publisheddata.hpp"
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql/instruments/payoffs.hpp>
#include <ql/math/interpolations/linearinterpolation.hpp>

namespace papers {

    namespace {

        template <class Interpolator>
        TimeFunction interpolated(const std::vector<Time>& times, const std::vector<Real>& values) {
            // An interpolation refers to its data, which must live as long as it does.
            const auto data =
                ext::make_shared<std::pair<std::vector<Time>, std::vector<Real>>>(times, values);
            const Interpolation curve = Interpolator().interpolate(
                data->first.begin(), data->first.end(), data->second.begin());
            return {[data, curve](Time t) { return curve(t, true); }, times};
        }

        TimeFunction heatingOilCurve() {
            const Strip strip = heatingOil();
            std::vector<Time> times;
            times.reserve(strip.expiries.size());
            for (const Date& expiry : strip.expiries)
                times.push_back(Real(expiry - strip.today) / 365.0);
            return interpolated<LocalCubic>(times, strip.prices);
        }

        TimeFunction seasonalIntensity() {
            std::vector<Real> months = {0.0}, intensities = {4.5};
            for (const Row& row : readTable("mrf2013-table4-heating-oil")) {
                months.push_back(Real(months.size()) / 12.0);
                intensities.push_back(row.number("intensity"));
            }
            return interpolated<Linear>(months, intensities);
        }

    }

    WeightedSum average(Size steps, Time maturity) {
        WeightedSum sum;
        if (steps == 0)
            sum.continuous = {0.0, maturity, 1.0};
        for (Size j = 0; steps > 0 && j <= steps; ++j)
            sum.terms.push_back({maturity * Real(j) / Real(steps), 1.0 / Real(steps + 1)});
        return sum;
    }

    WeightedSum finalLessAverage(Size steps, Time maturity) {
        WeightedSum sum = average(steps, maturity);
        sum.continuous.weight *= -1.0;
        for (WeightedSum::Term& term : sum.terms)
            term.weight *= -1.0;
        sum.terms.push_back({maturity, 1.0});
        return sum;
    }

    Real price(const SquareRootDynamics& dynamics,
               const WeightedSum& sum,
               Option::Type type,
               Real strike,
               Real discount,
               const Inversion& inversion) {
        return discount * AverageDistribution(dynamics, sum, inversion)
                              .expectation(PlainVanillaPayoff(type, strike))
                              .value;
    }

    SquareRootDynamics carryModel(Real spot, Rate drift, Real vol) {
        return {[spot, drift](Time t) { return spot * std::exp(drift * t); }, vol};
    }

    SquareRootDynamics gasModel() {
        std::vector<Real> times, prices;
        for (const Row& row : readTable("fmr2008-table6-gas")) {
            times.push_back(row.number("years"));
            prices.push_back(row.number("settlement"));
        }
        return {interpolated<LocalCubic>(times, prices), 0.7};
    } // NOLINT(clang-analyzer-cplusplus.NewDeleteLeaks): it loses track inside std::function

    SquareRootDynamics HomModel::dynamics() const {
        return {[*this](Time t) { return level + (1.0 - level) * std::exp(-speed * t); }, vol,
                MeanReversion::additive(speed), ext::make_shared<ExponentialJumpSize>(jumpMean),
                intensity};
    }

    Real HomModel::fixedStrikeCall() const {
        return price(dynamics(), average(steps, maturity), Option::Call, strike, discount());
    }

    Real HomModel::floatingStrikeCall() const {
        return price(dynamics(), finalLessAverage(steps, maturity), Option::Call, strike - 1.0,
                     discount());
    }

    Real MrfModel::call() const {
        const Time maturity = Real(months) / 12.0;
        const WeightedSum sum = average(months, maturity);
        const TimeFunction forward = flatPrice ? TimeFunction(*flatPrice) : heatingOilCurve();
        Real mean = 0.0;
        for (const WeightedSum::Term& term : sum.terms)
            mean += term.weight * forward.value(term.time);
        const SquareRootDynamics dynamics = {forward, vol, MeanReversion::additive(speed),
                                             ext::make_shared<ExponentialJumpSize>(jumpSize * mean),
                                             flatIntensity ? TimeFunction(*flatIntensity) :
                                                             seasonalIntensity()};
        // The paper does not print its rate; this one fits.
        return price(dynamics, sum, Option::Call, moneyness * mean, std::exp(-0.0025 * maturity));
    }

}
