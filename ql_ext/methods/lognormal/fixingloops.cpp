#include <ql_ext/methods/lognormal/fixingloops.hpp>
#include <ql_ext/math/normaldistribution.hpp>
#include <ql_ext/math/vectortargets.hpp>
#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ql_ext/methods/lognormal/fixingloops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace QuantLibExt::detail::HWY_NAMESPACE {

    namespace hn = hwy::HWY_NAMESPACE;
    // Four lanes at most, as in vectorexp.cpp.
    using D = hn::CappedTag<double, 4>;
    using V = hn::Vec<D>;
    constexpr D d;
    constexpr std::size_t lanes = hn::MaxLanes(d);

    // Beyond the end of a list, a load gives zeros and a store does nothing.
    HWY_INLINE V load(const double* list, std::size_t first, std::size_t count) {
        if (first + lanes <= count)
            return hn::LoadU(d, list + first);
        V result = hn::Zero(d);
        for (std::size_t i = count - first; i-- > 0;)
            result = hn::IfThenElse(hn::FirstN(d, i + 1), hn::Set(d, list[first + i]), result);
        return result;
    }

    HWY_INLINE void store(V x, double* list, std::size_t first, std::size_t count) {
        if (first + lanes <= count) {
            hn::StoreU(x, d, list + first);
            return;
        }
        std::array<double, lanes> rest{};
        hn::StoreU(x, d, rest.data());
        for (std::size_t i = 0; i < lanes; ++i)
            if (first + i < count)
                list[first + i] = rest[i];
    }

    HWY_INLINE V addExponent(V b, double x, V sum) {
        return hn::MulAdd(b, hn::NegMulAdd(b, hn::Set(d, 0.5), hn::Set(d, x)), sum);
    }

    // Highway's exponential is accurate within these bounds. No likely factor comes near them.
    HWY_INLINE V exponential(V x) {
        return hn::Exp(d, hn::Min(hn::Max(x, hn::Set(d, -700.0)), hn::Set(d, 600.0)));
    }

    HWY_INLINE double total(V x) {
        return hn::GetLane(hn::SumOfLanes(d, x));
    }

    void meansOfAll(const double* amounts,
                    const GivenFactor* factors,
                    std::size_t factorCount,
                    double* means,
                    std::size_t count) {
        // With many factors, four sums at once keep the processor busy.
        std::size_t i = 0;
        for (; i + 4 * lanes <= count; i += 4 * lanes) {
            V s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
            for (std::size_t k = 0; k < factorCount; ++k) {
                const double *b = factors[k].loadings + i, x = factors[k].value;
                s0 = addExponent(hn::LoadU(d, b), x, s0);
                s1 = addExponent(hn::LoadU(d, b + lanes), x, s1);
                s2 = addExponent(hn::LoadU(d, b + 2 * lanes), x, s2);
                s3 = addExponent(hn::LoadU(d, b + 3 * lanes), x, s3);
            }
            hn::StoreU(s0, d, means + i);
            hn::StoreU(s1, d, means + i + lanes);
            hn::StoreU(s2, d, means + i + 2 * lanes);
            hn::StoreU(s3, d, means + i + 3 * lanes);
        }
        for (; i < count; i += lanes) {
            V sum = hn::Zero(d);
            for (std::size_t k = 0; k < factorCount; ++k)
                sum = addExponent(load(factors[k].loadings, i, count), factors[k].value, sum);
            store(sum, means, i, count);
        }
        for (i = 0; i < count; i += lanes)
            store(load(amounts, i, count) * exponential(load(means, i, count)), means, i, count);
    }

    PartSums
    sumAllParts(const double* means, const GivenFactor& factor, double* parts, std::size_t count) {
        V value = hn::Zero(d), slope = value, bend = value, gross = value, grossSlope = value,
          grossBend = value;
        for (std::size_t i = 0; i < count; i += lanes) {
            const V b = load(factor.loadings, i, count), square = b * b,
                    part = load(means, i, count) *
                           exponential(addExponent(b, factor.value, hn::Zero(d))),
                    size = hn::Abs(part);
            store(part, parts, i, count);
            value = value + part;
            slope = hn::MulAdd(part, b, slope);
            bend = hn::MulAdd(part, square, bend);
            gross = gross + size;
            grossSlope = hn::MulAdd(size, b, grossSlope);
            grossBend = hn::MulAdd(size, square, grossBend);
        }
        return {total(value), total(slope),      total(bend),
                total(gross), total(grossSlope), total(grossBend)};
    }

    // Two sums, so that an addition need not wait for the one before.
    double rowTimesAll(const double* row, bool squared, const double* x, std::size_t count) {
        V first = hn::Zero(d), second = first;
        std::size_t i = 0;
        for (; i + 2 * lanes <= count; i += 2 * lanes) {
            const V a = hn::LoadU(d, row + i), b = hn::LoadU(d, row + i + lanes);
            first = hn::MulAdd(squared ? a * a : a, hn::LoadU(d, x + i), first);
            second = hn::MulAdd(squared ? b * b : b, hn::LoadU(d, x + i + lanes), second);
        }
        double rest = 0.0;
        for (; i < count; ++i)
            rest += (squared ? row[i] * row[i] : row[i]) * x[i];
        return total(first + second) + rest;
    }

    void addWholeRow(const double* row, bool squared, double factor, double* x, std::size_t count) {
        std::size_t i = 0;
        for (; i + lanes <= count; i += lanes) {
            const V a = hn::LoadU(d, row + i);
            hn::StoreU(hn::MulAdd(squared ? a * a : a, hn::Set(d, factor), hn::LoadU(d, x + i)), d,
                       x + i);
        }
        for (; i < count; ++i)
            x[i] += (squared ? row[i] * row[i] : row[i]) * factor;
    }

    // Close points share a Taylor series, whose coefficients are Hermite's polynomials.
    void addAllProbabilities(
        double weight, double sign, const GivenFactor& factor, double* results, std::size_t count) {
        const double* b = factor.loadings;
        V least = hn::Set(d, b[count - 1]), most = least;
        for (std::size_t i = 0; count >= lanes && i < count; i += lanes) {
            const V x = hn::LoadU(d, b + std::min(i, count - lanes));
            least = hn::Min(least, x);
            most = hn::Max(most, x);
        }
        const double low = hn::GetLane(hn::MinOfLanes(d, least)),
                     radius = 0.5 * (hn::GetLane(hn::MaxOfLanes(d, most)) - low),
                     middle = low + radius, centre = sign * (factor.value - middle);
        // Within this reach, sixty terms are enough and they cancel by two digits at most.
        if (count < 8 || radius * (1.0 + std::fabs(centre)) > 2.5) {
            for (std::size_t i = 0; i < count; ++i)
                results[i] += weight * normalProbability(sign * (factor.value - b[i]));
            return;
        }
        std::array<double, 64> c; // NOLINT(cppcoreguidelines-pro-type-member-init)
        c[0] = weight * normalProbability(centre);
        c[1] = weight * normalDensity(centre);
        std::size_t last = 1;
        double power = radius, inverse = 1.0;
        for (; last + 1 < c.size() &&
               (std::fabs(c[last]) + (last > 1 ? std::fabs(c[last - 1]) : 1.0)) * power >
                   1e-17 * std::fabs(c[1]);
             ++last) {
            const double earlier = (1.0 - inverse) * c[last - 1];
            inverse = 1.0 / double(last + 1);
            c[last + 1] = -(centre * c[last] + earlier) * inverse;
            power *= radius;
        }
        for (std::size_t i = 0; i < count; i += lanes) {
            const V h = (hn::Set(d, middle) - load(b, i, count)) * hn::Set(d, sign);
            V sum = hn::Zero(d);
            for (std::size_t p = last + 1; p-- > 0;)
                sum = hn::MulAdd(sum, h, hn::Set(d, c[p]));
            store(load(results, i, count) + sum, results, i, count);
        }
    }

}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace QuantLibExt::detail {

    HWY_EXPORT(meansOfAll);
    HWY_EXPORT(sumAllParts);
    HWY_EXPORT(rowTimesAll);
    HWY_EXPORT(addWholeRow);
    HWY_EXPORT(addAllProbabilities);

    void conditionalMeans(const double* amounts,
                          const GivenFactor* factors,
                          std::size_t factorCount,
                          double* means,
                          std::size_t count) {
        HWY_DYNAMIC_DISPATCH(meansOfAll)(amounts, factors, factorCount, means, count);
    }

    PartSums
    sumParts(const double* means, const GivenFactor& factor, double* parts, std::size_t count) {
        return HWY_DYNAMIC_DISPATCH(sumAllParts)(means, factor, parts, count);
    }

    double rowTimes(const double* row, bool squared, const double* x, std::size_t count) {
        return HWY_DYNAMIC_DISPATCH(rowTimesAll)(row, squared, x, count);
    }

    void addRow(const double* row, bool squared, double factor, double* x, std::size_t count) {
        HWY_DYNAMIC_DISPATCH(addWholeRow)(row, squared, factor, x, count);
    }

    void addNormalProbabilities(
        double weight, double sign, const GivenFactor& factor, double* results, std::size_t count) {
        HWY_DYNAMIC_DISPATCH(addAllProbabilities)(weight, sign, factor, results, count);
    }

}
#endif
