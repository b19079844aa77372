#include <ql_ext/methods/lognormal/summethod.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        SumOptionValue atMean(const SumOption& option, Real mean) {
            SumOptionValue result;
            if (option.side * (mean - option.strike) > 0.0) {
                result.value = option.side * (mean - option.strike);
                result.byStrike = -option.side;
            }
            if (option.derivatives) {
                result.byAmount.assign(option.sum.size(), -result.byStrike);
                result.byCovariance = option.sum.noRisk();
                result.curvatures.assign(option.moves == nullptr ? 0 : option.moves->size(), 0.0);
            }
            return result;
        }

        // Bachelier's formula. Prices move only the constant of a normal sum.
        SumOptionValue normalValue(const SumOption& option) {
            const ShortVector& amounts = option.sum.amounts;
            CovarianceProducts covariance(option.sum);
            const Real variance = covariance.form(CovarianceProducts::Plain, amounts);
            SumOptionValue result = atMean(option, 0.0);
            if (variance <= 0.0)
                return result;
            const Real deviation = std::sqrt(variance),
                       d = -option.side * option.strike / deviation,
                       density = normalDensity(d) / deviation;
            result.value = deviation * (d * normalProbability(d) + normalDensity(d));
            result.byStrike = -option.side * normalProbability(d);
            if (option.derivatives)
                covariance.differentiate(CovarianceProducts::Plain, 0.5 * density, amounts, amounts,
                                         result.byCovariance);
            for (Size m = 0; m < result.curvatures.size(); ++m)
                result.curvatures[m] = density * std::pow((*option.moves)[m].constant, 2);
            return result;
        }

        // Whether the sum cannot cross the strike.
        bool isDecided(const SumOption& option) {
            const LognormalSum& sum = option.sum;
            Real gap = -option.strike;
            bool rises = false, falls = false;
            for (Size i = 0; i < sum.size(); ++i) {
                const Real variance = sum.variance(i);
                QL_REQUIRE(variance < 100.0, "a fixing's total variance ("
                                                 << variance << ") is too large: check the vols");
                if (variance < 1e-28)
                    gap += sum.amounts[i];
                else
                    (sum.amounts[i] > 0.0 ? rises : falls) = true;
            }
            return (!falls && gap >= 0.0) || (!rises && gap <= 0.0) || (!rises && !falls);
        }

    }

    Real SumPortfolio::netOptions() const {
        Real total = 0.0;
        for (const SumOption& option : options)
            total += option.weight;
        return std::fabs(total);
    }

    Real SumPortfolio::netDigitals() const {
        Real total = 0.0;
        for (const SumOption& option : options)
            total += option.weight * (option.strike - options.front().strike);
        return std::fabs(total);
    }

    SumOptionValue intrinsicValue(const SumOption& option) {
        return atMean(option, option.sum.mean());
    }

    SumValues
    eachOf(const SumPortfolio& portfolio, SumOptionValue (*price)(const SumOption&), Real error) {
        SumValues result = {{}, 0.0, error};
        result.options.reserve(portfolio.options.size());
        for (const SumOption& option : portfolio.options)
            result.total += option.weight * result.options.emplace_back(price(option)).value;
        return result;
    }

    SumValues SumMethod::values(const SumPortfolio& portfolio) const {
        if (portfolio.normal)
            return eachOf(portfolio, normalValue, 0.0);
        if (std::any_of(portfolio.options.begin(), portfolio.options.end(), isDecided))
            return eachOf(portfolio, intrinsicValue, 0.0);
        return lognormalValues(portfolio);
    }

}
