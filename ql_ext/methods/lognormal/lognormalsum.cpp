#include <ql_ext/methods/lognormal/lognormalsum.hpp>
#include <ql_ext/methods/lognormal/fixingloops.hpp>

namespace QuantLibExt::detail {

    namespace {

        // From so many contracts on, a call to a vectorised loop pays.
        constexpr Size longRow = 16;

        template <bool squared>
        Real entry(Real x) {
            return squared ? x * x : x;
        }

        /* Calls visit(i, the part of row i from the diagonal on, times x). One contract is the
           usual case, and its running sum can stay in a register. */
        template <bool squared, class Visitor>
        void sweepLater(const LognormalSum& sum,
                        const Real* x,
                        ShortVector& later,
                        const Visitor& visit) {
            const Size columns = sum.covariances.columns();
            const Real* table = sum.covariances.begin();
            if (columns == 1) {
                Real total = 0.0;
                for (Size i = sum.size(); i-- > 0;)
                    visit(i, entry<squared>(table[i]) * (total += x[i]), entry<squared>(table[i]));
                return;
            }
            later.assign(columns, 0.0);
            for (Size i = sum.size(); i-- > 0;) {
                const Real* row = table + i * columns;
                const Real own = entry<squared>(row[sum.contracts[i]]);
                const Size first = sum.firstLive[i];
                Real total = 0.0;
                if (columns - first >= longRow)
                    total = rowTimes(row + first, squared, &later[first], columns - first);
                else
                    for (Size k = first; k < columns; ++k)
                        total += entry<squared>(row[k]) * later[k];
                later[sum.contracts[i]] += x[i];
                visit(i, total + own * x[i], own);
            }
        }

        template <bool squared>
        void multiplyBy(const LognormalSum& sum, const Real* x, ShortVector& room, Real* result) {
            sweepLater<squared>(sum, x, room,
                                [result](Size i, Real later, Real) { result[i] = later; });
            const Size columns = sum.covariances.columns();
            const Real* table = sum.covariances.begin();
            if (columns == 1) {
                Real earlier = 0.0;
                for (Size i = 0; i < sum.size(); ++i) {
                    result[i] += earlier;
                    earlier += x[i] * entry<squared>(table[i]);
                }
                return;
            }
            room.assign(columns, 0.0);
            for (Size i = 0; i < sum.size(); ++i) {
                result[i] += room[sum.contracts[i]];
                const Real *row = table + i * columns, factor = x[i];
                const Size first = sum.firstLive[i];
                if (columns - first >= longRow)
                    addRow(row + first, squared, factor, &room[first], columns - first);
                else
                    for (Size k = first; k < columns; ++k)
                        room[k] += factor * entry<squared>(row[k]);
            }
        }

        // Adds factor u_i v_j to the entry of each pair with i before j, and half of it where they
        // are equal.
        template <bool squared>
        void addPairs(const LognormalSum& sum,
                      Real factor,
                      const Real* u,
                      const Real* v,
                      ShortVector& later,
                      Matrix& byTable) {
            const Size columns = sum.covariances.columns();
            const Real* table = sum.covariances.begin();
            Real* result = byTable.begin();
            if (columns == 1) {
                Real total = 0.0;
                for (Size i = sum.size(); i-- > 0; total += v[i])
                    result[i] += factor * u[i] * (total + 0.5 * v[i]) * (squared ? table[i] : 1.0);
                return;
            }
            later.assign(columns, 0.0);
            for (Size i = sum.size(); i-- > 0;) {
                const Real *row = table + i * columns, size = factor * u[i];
                Real* target = result + i * columns;
                const Size own = sum.contracts[i];
                for (Size k = sum.firstLive[i]; k < columns; ++k)
                    target[k] += size * later[k] * (squared ? row[k] : 1.0);
                target[own] += 0.5 * size * v[i] * (squared ? row[own] : 1.0);
                later[own] += v[i];
            }
        }

    }

    const Real*
    CovarianceProducts::scaled(Power power, const ShortVector& x, ShortVector& room) const {
        if (sum_.scales.empty())
            return x.data();
        setProduct(room, x, sum_.scales);
        return (power == Squared ? setProduct(room, room, sum_.scales) : room).data();
    }

    void CovarianceProducts::multiply(Power power, const ShortVector& x, ShortVector& result) {
        result.resize(x.size());
        (power == Squared ? multiplyBy<true> : multiplyBy<false>)(sum_, scaled(power, x, first_),
                                                                  byContract_, result.data());
        scaled(power, result, result);
    }

    Real CovarianceProducts::form(Power power, const ShortVector& x) {
        const Real* u = scaled(power, x, first_);
        Real total = 0.0;
        const auto add = [&](Size i, Real later, Real own) {
            total += u[i] * (2.0 * later - own * u[i]);
        };
        if (power == Squared)
            sweepLater<true>(sum_, u, byContract_, add);
        else
            sweepLater<false>(sum_, u, byContract_, add);
        return total;
    }

    void CovarianceProducts::differentiate(Power power,
                                           Real weight,
                                           const ShortVector& x,
                                           const ShortVector& y,
                                           CovarianceRisk& risk) {
        const Real degree = power == Squared ? 2.0 : 1.0;
        // Each pair counts in the row of its earlier fixing, once for each order.
        for (const bool swapped : {false, true}) {
            if (swapped && &x == &y)
                return;
            const ShortVector &left = swapped ? y : x, &right = swapped ? x : y;
            const Real factor = weight * degree * (&x == &y ? 2.0 : 1.0);
            const Real *u = scaled(power, left, first_), *v = scaled(power, right, second_);
            (power == Squared ? addPairs<true> : addPairs<false>)(sum_, factor, u, v, byContract_,
                                                                  risk.byTable);
            if (sum_.scales.empty())
                continue;
            multiply(power, right, product_);
            for (Size i = 0; i < sum_.size(); ++i)
                risk.byLogScale[i] += factor * left[i] * product_[i];
        }
    }

}
