#include <ql_ext/methods/lognormal/lognormalmoments.hpp>
#include <ql/utilities/null.hpp>
#include <algorithm>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size maxContracts = 400;

        // The number of multisets of the degree from so many contracts.
        Size count(Size degree, Size contracts) {
            Size result = 1;
            for (Size d = 0; d < degree; ++d)
                result = result * (contracts + d) / (d + 1);
            return result;
        }

        Real power(Real x, Size n) {
            Real result = 1.0;
            for (; n > 0; --n)
                result *= x;
            return result;
        }

    }

    LognormalMoments::LognormalMoments(const LognormalSum& sum, Real unit)
    : sum_(sum), unit_(unit), rankOf_(sum.covariances.columns(), Null<Size>()),
      active_(sum.size()) {
        for (Size i = sum.size(); i-- > 0;) {
            active_[i] = contractOf_.size();
            if (rankOf_[sum.contracts[i]] == Null<Size>()) {
                rankOf_[sum.contracts[i]] = contractOf_.size();
                contractOf_.push_back(sum.contracts[i]);
            }
        }
        QL_REQUIRE(contractOf_.size() <= maxContracts,
                   "four moments can be matched for up to "
                       << maxContracts << " contracts or spot fixings, not " << contractOf_.size()
                       << ": use the quadrature engine");
        const auto unused = static_cast<unsigned short>(contractOf_.size());
        multisets_[0].push_back({unused, unused, unused});
        for (unsigned short k = 0; k < unused; ++k) {
            multisets_[1].push_back({k, unused, unused});
            for (unsigned short l = 0; l <= k; ++l) {
                multisets_[2].push_back({k, l, unused});
                for (unsigned short m = 0; m <= l; ++m)
                    multisets_[3].push_back({k, l, m});
            }
        }
        for (Size degree = 0; degree <= 4; ++degree)
            partial_[degree].assign(degree < 4 ? multisets_[degree].size() : 1,
                                    degree == 0 ? 1.0 : 0.0);

        for (Size i = sum.size(); i-- > 0;)
            for (Size degree = 4; degree > 0; --degree)
                forTerms(i, degree, [&](Size copies, Size source, Size target, Real factor) {
                    partial_[degree][target] += factor * partial_[degree - copies][source];
                });
        for (Size degree = 0; degree <= 4; ++degree)
            raw_[degree] = std::accumulate(partial_[degree].begin(), partial_[degree].end(), 0.0);
    }

    // The place of a multiset, once copies of a rank are added to make it of the degree.
    Size LognormalMoments::slot(Size degree, Size copies, Size rank, Multiset set) const {
        if (degree == 4)
            return 0;
        for (Size d = degree - copies; d < degree; ++d) {
            set[d] = static_cast<unsigned short>(rank);
            for (Size e = d; e > 0 && set[e] > set[e - 1]; --e)
                std::swap(set[e], set[e - 1]);
        }
        Size place = 0;
        for (Size d = 0; d < degree; ++d)
            place += count(degree - d, set[d]);
        return place;
    }

    // The ways to make a product of the degree from copies of a fixing and a multiset of later
    // ones.
    template <class Visitor>
    void LognormalMoments::forTerms(Size fixing, Size degree, const Visitor& visit) const {
        const Size own = rankOf_[sum_.contracts[fixing]];
        std::vector<Real> growth(contractOf_.size() + 1, 1.0), raised = growth;
        for (Size k = 0; k < std::max(active_[fixing], own + 1); ++k)
            growth[k] = std::exp(sum_.covariances[fixing][contractOf_[k]]);
        Real common = 1.0;
        for (Size copies = 1; copies <= degree; ++copies) {
            common *= Real(degree + 1 - copies) / Real(copies) * sum_.amounts[fixing] / unit_ *
                      power(growth[own], copies - 1);
            for (Size k = 0; k < active_[fixing]; ++k)
                raised[k] *= growth[k];
            const Size sources = count(degree - copies, active_[fixing]);
            for (Size source = 0; source < sources; ++source) {
                const Multiset& set = multisets_[degree - copies][source];
                visit(copies, source, slot(degree, copies, own, set),
                      common * raised[set[0]] * raised[set[1]] * raised[set[2]]);
            }
        }
    }

    void LognormalMoments::adjoint(const std::array<Real, 5>& weights,
                                   ShortVector& byAmount,
                                   Matrix& byCovariance) && {
        byAmount.assign(sum_.size(), 0.0);
        byCovariance = Matrix(sum_.covariances.rows(), sum_.covariances.columns(), 0.0);
        std::array<std::vector<Real>, 5> byPartial;
        for (Size degree = 0; degree <= 4; ++degree)
            byPartial[degree].assign(partial_[degree].size(), weights[degree]);

        for (Size i = 0; i < sum_.size(); ++i) {
            std::vector<Real> byRank(contractOf_.size() + 1, 0.0);
            const Size own = rankOf_[sum_.contracts[i]];
            for (Size degree = 1; degree <= 4; ++degree)
                forTerms(i, degree, [&](Size copies, Size source, Size target, Real factor) {
                    const Real term = factor * partial_[degree - copies][source];
                    const Real effect = Real(copies) * term * byPartial[degree][target];
                    partial_[degree][target] -= term;
                    byPartial[degree - copies][source] += factor * byPartial[degree][target];
                    byAmount[i] += effect;
                    byRank[own] += 0.5 * Real(copies - 1) * effect;
                    for (const Size rank : multisets_[degree - copies][source])
                        byRank[rank] += effect;
                });
            byAmount[i] /= sum_.amounts[i];
            for (Size rank = 0; rank < contractOf_.size(); ++rank)
                byCovariance[i][contractOf_[rank]] = byRank[rank];
        }
    }

}
