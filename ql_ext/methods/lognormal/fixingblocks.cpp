#include <ql_ext/methods/lognormal/fixingblocks.hpp>
#include <algorithm>
#include <map>
#include <utility>

namespace QuantLibExt::detail {

    namespace {

        // A fixing looks for its block among so many of the newest, which is enough for a few legs.
        constexpr Size openBlocks = 12;
        // The merged covariance is a full matrix.
        constexpr Size maxBlocks = 500;

        Real scaleOf(const LognormalSum& sum, Size i) {
            return sum.scales.empty() ? 1.0 : sum.scales[i];
        }

        // Of X_i - X_j, for i before j.
        Real varianceBetween(const LognormalSum& sum, Size i, Size j) {
            return sum.variance(i) + sum.variance(j) -
                   2.0 * sum.covariances[i][sum.contracts[j]] * scaleOf(sum, i) * scaleOf(sum, j);
        }

        /* The leading terms of a sum's variance and third cumulant. Those that merging changes are
           taken with absolute amounts, so that it can only lower them. */
        struct Cumulants {
            explicit Cumulants(const LognormalSum& sum) {
                CovarianceProducts covariance(sum);
                ShortVector sizes = sum.amounts, withSum;
                for (Real& x : sizes)
                    x = std::fabs(x);
                covariance.multiply(CovarianceProducts::Plain, sum.amounts, withSum);
                variance = dot(sum.amounts, withSum) +
                           0.5 * covariance.form(CovarianceProducts::Squared, sum.amounts);
                secondOrder = 0.5 * covariance.form(CovarianceProducts::Squared, sizes);
                third = 3.0 * dot(sizes, setProduct(withSum, withSum, withSum));
            }
            Real variance, secondOrder, third;
        };

    }

    std::optional<FixingBlocks> FixingBlocks::within(const SumPortfolio& portfolio, Real error) {
        const LognormalSum& sum = portfolio.options.front().sum;
        // Below this, about a year on monthly contracts, the fixings themselves are quick enough.
        if (sum.size() * (30 + sum.covariances.columns()) < 15000)
            return {};
        Real variance = 0.1;
        for (int attempt = 0; attempt < 20; ++attempt) {
            FixingBlocks blocks(sum, variance);
            if (blocks.size() > std::min(maxBlocks, sum.size() / 2))
                break;
            const Real own = blocks.error(portfolio);
            if (own <= error)
                return blocks;
            variance *= std::clamp(0.95 * std::sqrt(error / own), 0.2, 0.8);
        }
        return {};
    }

    FixingBlocks::FixingBlocks(const LognormalSum& sum, Real variance)
    : blockOf_(sum.size()), pieceOf_(sum.size()), laterPieces_(sum.size()) {
        std::vector<Size> firsts;
        for (Size j = 0; j < sum.size(); ++j) {
            Size& block = blockOf_[j] = firsts.size();
            Real least = variance;
            for (Size b = firsts.size() - std::min(openBlocks, firsts.size()); b < firsts.size();
                 ++b) {
                const Real own = varianceBetween(sum, firsts[b], j);
                if (own <= least && (sum.amounts[firsts[b]] > 0.0) == (sum.amounts[j] > 0.0)) {
                    least = own;
                    block = b;
                }
            }
            if (block == firsts.size())
                firsts.push_back(j);
        }
        size_ = firsts.size();

        std::map<std::pair<Size, Size>, Size> places;
        for (Size i = sum.size(); i-- > 0;) {
            laterPieces_[i] = pieces_.size();
            pieceOf_[i] =
                places.try_emplace({blockOf_[i], sum.contracts[i]}, pieces_.size()).first->second;
            if (pieceOf_[i] == pieces_.size())
                pieces_.push_back({blockOf_[i], sum.contracts[i]});
        }
    }

    /* By Edgeworth's series, an option moves by at most 0.2 / deviation for a unit of variance, and
       by 0.04 / variance for one of the third cumulant. Both get a quarter more for the terms that
       are left out. A digital is a derivative of an option. */
    Real FixingBlocks::error(const SumPortfolio& portfolio) const {
        const LognormalSum& sum = portfolio.options.front().sum;
        const Cumulants whole(sum), merged(merge(sum));
        if (!(whole.variance > 0.0))
            return infinity;
        const Real deviation = std::sqrt(whole.variance);
        return (0.25 * std::fabs(whole.secondOrder - merged.secondOrder) / deviation +
                0.05 * std::fabs(whole.third - merged.third) / whole.variance) *
               (portfolio.netOptions() + 2.0 * portfolio.netDigitals() / deviation);
    }

    ShortVector FixingBlocks::totals(const ShortVector& byFixing) const {
        ShortVector result(size_, 0.0);
        for (Size i = 0; i < byFixing.size(); ++i)
            result[blockOf_[i]] += byFixing[i];
        return result;
    }

    FixingBlocks::Shares FixingBlocks::shares(const LognormalSum& sum) const {
        const ShortVector amounts = totals(sum.amounts);
        Shares result = {sum.amounts, sum.amounts};
        for (Size i = 0; i < sum.size(); ++i)
            result.scaled[i] = (result.plain[i] /= amounts[blockOf_[i]]) * scaleOf(sum, i);
        return result;
    }

    // Each block is a contract of its own. A pair of fixings counts in the earlier one's row.
    LognormalSum FixingBlocks::merge(const LognormalSum& sum) const {
        const ShortVector u = shares(sum).scaled;
        Matrix table(size_, size_, 0.0);
        Vector later(pieces_.size(), 0.0);
        for (Size i = sum.size(); i-- > 0;) {
            const Real* row = sum.covariances[i];
            Real* target = table[blockOf_[i]];
            for (Size p = 0; p < laterPieces_[i]; ++p)
                target[pieces_[p].block] += u[i] * row[pieces_[p].contract] * later[p];
            target[blockOf_[i]] += 0.5 * u[i] * u[i] * row[sum.contracts[i]];
            later[pieceOf_[i]] += u[i];
        }
        ShortList<Size> places(size_);
        std::iota(places.begin(), places.end(), 0);
        for (Size a = 0; a < size_; ++a)
            for (Size b = a; b < size_; ++b)
                table[a][b] += table[b][a];
        return {totals(sum.amounts), places, std::move(table), {}, places};
    }

    SumMove FixingBlocks::merge(const SumMove& move, const LognormalSum& sum) const {
        ShortVector parts;
        return {totals(setProduct(parts, move.amounts, shares(sum).plain)), move.constant};
    }

    void FixingBlocks::spread(const LognormalSum& sum, SumOptionValue& value) const {
        const Shares share = shares(sum);
        const ShortVector& u = share.scaled;
        Matrix byPair = std::exchange(value.byCovariance, sum.noRisk()).byTable;
        for (Size a = 0; a < size_; ++a)
            for (Size b = a; b < size_; ++b)
                byPair[b][a] = byPair[a][b] * (a == b ? 2.0 : 1.0);

        // To each scaled share: as the earlier fixing of a pair, and then as the later.
        ShortVector byShare(sum.size(), 0.0);
        Vector later(pieces_.size(), 0.0), earlier = later;
        for (Size i = sum.size(); i-- > 0;) {
            const Real *row = sum.covariances[i], *by = byPair[blockOf_[i]];
            Real* target = value.byCovariance.byTable[i];
            for (Size p = 0; p < laterPieces_[i]; ++p) {
                const Real weight = by[pieces_[p].block] * later[p];
                target[pieces_[p].contract] += weight * u[i];
                byShare[i] += weight * row[pieces_[p].contract];
            }
            target[sum.contracts[i]] += 0.5 * by[blockOf_[i]] * u[i] * u[i];
            byShare[i] += by[blockOf_[i]] * u[i] * row[sum.contracts[i]];
            later[pieceOf_[i]] += u[i];
        }
        for (Size i = 0; i < sum.size(); ++i) {
            const Real *row = sum.covariances[i], *by = byPair[blockOf_[i]];
            byShare[i] += earlier[pieceOf_[i]];
            for (Size p = 0; p < laterPieces_[i]; ++p)
                earlier[p] += by[pieces_[p].block] * u[i] * row[pieces_[p].contract];
        }

        ShortVector byLogShare;
        const ShortVector amounts = totals(sum.amounts),
                          byLogBlock = totals(setProduct(byLogShare, byShare, u)),
                          byBlock = std::exchange(value.byAmount, ShortVector(sum.size()));
        for (Size i = 0; i < sum.size(); ++i) {
            const Size a = blockOf_[i];
            value.byAmount[i] =
                byBlock[a] + (byShare[i] * scaleOf(sum, i) - byLogBlock[a]) / amounts[a];
        }
        if (!sum.scales.empty())
            value.byCovariance.byLogScale = byLogShare;
    }

}
