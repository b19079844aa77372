#include "randomcase.hpp"
#include <algorithm>
#include <ostream>

namespace QuantLibExt::test {

    RandomCase::RandomCase(std::uint64_t seed) {
        Dice dice(seed);
        const Time maturity = dice.logUniform(1.0 / 365.0, 30.0);
        drawMarket(dice, 1.2 * maturity);
        drawContract(dice, maturity);
        deviations = dice.chance(0.5) ? dice.uniform(-8.0, 8.0) : dice.uniform(-2.0, 2.0);
        if (dice.chance(0.1))
            nearFloor = dice.chance(0.3) ? 0.0 : dice.logUniform(1e-9, 0.1);
    }

    void RandomCase::drawMarket(Dice& dice, Time horizon) {
        const Real price = dice.logUniform(0.01, 10000.0);
        const Real blackVol =
            dice.chance(0.5) ? dice.logUniform(0.001, 3.0) : dice.uniform(0.1, 3.0);
        const Real intensity = dice.chance(0.3) ? 0.0 : dice.logUniform(0.01, 200.0);
        speed = dice.chance(0.25) ? 0.0 : dice.logUniform(0.01, 200.0);
        proportional = dice.chance(0.7);
        upMean = price * dice.logUniform(0.001, 0.5);
        if (dice.chance(0.06)) {
            upProbability = dice.uniform(0.3, 1.0);
            downMean = price * dice.logUniform(0.001, 0.05);
        }
        if (dice.chance(0.06))
            intensityPerPrice = dice.logUniform(0.01, 20.0) / price;

        knots = {0.0, horizon};
        for (auto more = Size(dice.uniform(0.0, 4.0)); more > 0; --more)
            knots.push_back(horizon * dice.uniform(0.02, 0.98));
        std::sort(knots.begin(), knots.end());
        forwards = {price};
        for (Size i = 1; i < knots.size(); ++i) {
            const Real swing = std::min(0.7, 0.5 * std::sqrt(knots[i] - knots[i - 1]));
            forwards.push_back(forwards.back() * std::exp(dice.uniform(-swing, swing)));
            vols.push_back(blackVol * std::sqrt(price) * dice.uniform(0.5, 1.0));
            intensities.push_back(dice.chance(0.1) ? 0.0 : intensity * dice.uniform(0.2, 1.0));
        }
    }

    void RandomCase::drawContract(Dice& dice, Time maturity) {
        const Time start = dice.chance(0.6) ? 0.0 : maturity * dice.uniform(0.0, 0.95);
        const bool floating = dice.chance(0.25), onFutures = dice.chance(0.2),
                   volumes = dice.chance(0.3);
        const Real past = dice.chance(0.3) ? dice.uniform(0.0, 0.9) : 0.0,
                   sign = floating ? -1.0 : 1.0;
        sum.constant = sign * past * forwards[0] * dice.uniform(0.5, 1.5);
        if (dice.chance(0.06)) {
            sum.continuous = {start, maturity, sign * (1.0 - past)};
        } else {
            const auto count = Size(dice.logUniform(1.0, dice.chance(0.02) ? 260.0 : 25.0));
            for (Size j = 1; j <= count; ++j) {
                const Time t = start + (maturity - start) * Real(j) / Real(count);
                const Real weight =
                    sign * (1.0 - past) / Real(count) * (volumes ? dice.uniform(0.1, 1.9) : 1.0);
                sum.terms.push_back(
                    {t, weight, onFutures ? t + maturity * dice.uniform(0.0, 0.19) : t});
            }
        }
        if (floating) {
            const Time exercise =
                sum.terms.size() == 1 || dice.chance(0.3) ? 1.1 * maturity : maturity;
            sum.terms.push_back({exercise, 1.0, exercise});
        }
    }

    Size RandomCase::interval(Time t) const {
        return Size(std::lower_bound(knots.begin() + 1, knots.end() - 1, t) - knots.begin()) - 1;
    }

    Real RandomCase::forward(Time t) const {
        const Size i = interval(t);
        return forwards[i] *
               std::pow(forwards[i + 1] / forwards[i], (t - knots[i]) / (knots[i + 1] - knots[i]));
    }

    SquareRootDynamics RandomCase::dynamics() const {
        ext::shared_ptr<JumpSize> size = ext::make_shared<ExponentialJumpSize>(upMean);
        if (upProbability < 1.0)
            size = ext::make_shared<DoubleExponentialJumpSize>(upProbability, upMean, downMean);
        return {{[*this](Time t) { return forward(t); }, knots},
                {[*this](Time t) { return vols[interval(t)]; }, knots},
                proportional ? MeanReversion::proportional(speed) : MeanReversion::additive(speed),
                size,
                {[*this](Time t) { return intensities[interval(t)]; }, knots},
                intensityPerPrice};
    }

    RandomCase RandomCase::scaled(Real factor) const {
        RandomCase result = *this;
        for (Real& price : result.forwards)
            price *= factor;
        for (Real& vol : result.vols)
            vol *= std::sqrt(factor);
        result.upMean *= factor;
        result.downMean *= factor;
        result.intensityPerPrice /= factor;
        result.sum.constant *= factor;
        return result;
    }

    std::ostream& operator<<(std::ostream& out, const RandomCase& c) {
        const Real spot = c.forwards[0];
        const bool floating =
            c.sum.continuous.weight < 0.0 || (!c.sum.terms.empty() && c.sum.terms[0].weight < 0.0);
        return out << "T " << c.knots.back() / 1.2 << ", vol " << c.vols[0] / std::sqrt(spot)
                   << (c.proportional ? ", proportional " : ", additive ") << c.speed
                   << ", intensity " << c.intensities[0] << " + " << c.intensityPerPrice * spot
                   << ", up " << c.upMean / spot << ", down " << c.downMean / spot << ", "
                   << c.sum.terms.size() << " terms"
                   << (c.sum.continuous.weight != 0.0 ? ", continuous" : "")
                   << (floating ? ", floating" : "") << ", deviations " << c.deviations
                   << ", floor " << c.nearFloor;
    }

}
