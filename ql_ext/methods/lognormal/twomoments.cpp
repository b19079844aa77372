#include <ql_ext/methods/lognormal/lognormalsum.hpp>

namespace QuantLibExt::detail {

    namespace {

        /* Calls visit(i, k, x), where x times a function of covariance (i, k), summed over all
           calls, is the double sum over all pairs of fixings. */
        template <class Visitor>
        void forPairs(const LognormalSum& sum, const Visitor& visit) {
            std::vector<Real> later(sum.covariances.columns(), 0.0);
            for (Size i = sum.size(); i-- > 0;) {
                const Real amount = sum.amounts[i];
                later[sum.contracts[i]] += 0.5 * amount;
                for (Size k = 0; k < later.size(); ++k)
                    if (later[k] != 0.0)
                        visit(i, k, 2.0 * amount * later[k]);
                later[sum.contracts[i]] += 0.5 * amount;
            }
        }

        SumOptionValue atMean(const SumOption& option, Real mean) {
            SumOptionValue result;
            if (option.side * (mean - option.strike) > 0.0) {
                result.value = option.side * (mean - option.strike);
                result.byStrike = -option.side;
            }
            if (option.derivatives) {
                result.byAmount.assign(option.sum.size(), -result.byStrike);
                result.byCovariance =
                    Matrix(option.sum.covariances.rows(), option.sum.covariances.columns(), 0.0);
            }
            return result;
        }

    }

    SumOptionValue intrinsicValue(const SumOption& option) {
        return atMean(option, option.sum.mean());
    }

    SumOptionValue normalValue(const SumOption& option) {
        Real variance = 0.0;
        forPairs(option.sum,
                 [&](Size i, Size k, Real x) { variance += x * option.sum.covariances[i][k]; });
        SumOptionValue result = atMean(option, 0.0);
        result.byAmount.clear();
        if (variance <= 0.0)
            return result;
        const Real deviation = std::sqrt(variance), d = -option.side * option.strike / deviation;
        result.value = deviation * (d * normalProbability(d) + normalDensity(d));
        result.byStrike = -option.side * normalProbability(d);
        result.byStrikeTwice = normalDensity(d) / deviation;
        if (option.derivatives)
            forPairs(option.sum, [&](Size i, Size k, Real x) {
                result.byCovariance[i][k] = 0.5 * result.byStrikeTwice * x;
            });
        return result;
    }

    SumOptionValue twoMomentValue(const SumOption& option) {
        const LognormalSum& sum = option.sum;
        const Real mean = sum.mean(), side = option.side;
        Matrix excess(sum.covariances.rows(), sum.covariances.columns(), 0.0);
        Real variance = 0.0;
        forPairs(sum, [&](Size i, Size k, Real x) {
            variance += x * (excess[i][k] = std::expm1(sum.covariances[i][k]));
        });
        QL_REQUIRE(std::isfinite(variance),
                   "the variance of the average overflows: check the vols");
        SumOptionValue result = atMean(option, mean);
        if (variance <= 0.0)
            return result;

        const Real deviation = std::sqrt(std::log1p(variance / (mean * mean)));
        const Real d1 = std::log(mean / option.strike) / deviation + 0.5 * deviation,
                   d2 = d1 - deviation;
        const Real byMeanAlone = side * normalProbability(side * d1);
        result.byStrike = -side * normalProbability(side * d2);
        result.value = std::max(0.0, mean * byMeanAlone + option.strike * result.byStrike);
        result.error = infinity;
        result.byStrikeTwice = normalDensity(d2) / (option.strike * deviation);
        if (!option.derivatives)
            return result;

        const Real byVariance =
            0.5 * mean * normalDensity(d1) / (deviation * (mean * mean + variance));
        forPairs(sum, [&](Size i, Size k, Real x) {
            result.byCovariance[i][k] = byVariance * x * (1.0 + excess[i][k]);
        });
        // A fixing meets the later ones in its own row, and the earlier ones in its contract's
        // column.
        result.byAmount.assign(sum.size(), byMeanAlone - 2.0 * byVariance * variance / mean);
        forPairs(sum, [&](Size i, Size k, Real x) {
            result.byAmount[i] += byVariance * x / sum.amounts[i] * excess[i][k];
        });
        std::vector<Real> earlier(excess.columns(), 0.0);
        for (Size i = 0; i < sum.size(); ++i) {
            const Size own = sum.contracts[i];
            result.byAmount[i] +=
                byVariance * (2.0 * earlier[own] + sum.amounts[i] * excess[i][own]);
            for (Size k = 0; k < earlier.size(); ++k)
                earlier[k] += sum.amounts[i] * excess[i][k];
        }
        return result;
    }

}
