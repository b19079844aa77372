#include <ql_ext/calibration/factor/factorjoin.hpp>
#include <ql_ext/calibration/factor/covariancetargets.hpp>
#include <ql/settings.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size mostPeriods = 6;
        // Between this and none or all, a skewed factor is not split.
        constexpr Real leastCommonShare = 0.003;

        //! A contract of one commodity, with the nearest of a later commodity's.
        struct ContractPair {
            Size first, second;
        };

        // The unknowns are, for each pair of commodities, the constant share and then the plain
        // factor's.
        class JoinErrors : public LeastSquares {
          public:
            JoinErrors(const FactorAssembly& assembly,
                       const FactorQuotes& quotes,
                       const Matrix& correlation)
            : assembly_(assembly), quotes_(quotes), lognormal_(quotes, quotes.atTheMoneyVols()),
              wanted_(correlation) {
                for (Size c = 0; c < quotes.contracts.size(); ++c) {
                    const FactorQuotes::QuotedContract& own = quotes.contracts[c];
                    for (Size other = own.commodity + 1; other < quotes.commodities.size();
                         ++other) {
                        const Neighbours around = quotes.sourcesAt(other, own.expiry);
                        pairs.push_back(
                            {c, around.points[around.points[0].share < 0.5 ? 1 : 0].place});
                    }
                }
                dropDistantPairs();
                std::vector<Date> expiries;
                expiries.reserve(pairs.size());
                for (const ContractPair& pair : pairs)
                    expiries.push_back(expiryOf(pair));
                std::sort(expiries.begin(), expiries.end());
                expiries.erase(std::unique(expiries.begin(), expiries.end()), expiries.end());
                // The early periods are the shorter, since each moves a short option more.
                const Size periods = std::min(mostPeriods, expiries.size());
                for (Size j = 0; j < periods; ++j) {
                    const Real share =
                        periods == 1 ? 0.0 : std::pow(Real(j) / Real(periods - 1), 2);
                    dates_.push_back(
                        expiries[j + Size(std::lround(share * Real(expiries.size() - periods)))]);
                }
            }

            Vector start() const {
                Vector x;
                for (Size c = 0; c < wanted_.rows(); ++c)
                    for (Size d = 0; d < c; ++d)
                        x.insert(x.end(), 1 + dates_.size(), wanted_[c][d]);
                return x;
            }
            Box box() const {
                Box result = {Vector(start().size(), 0.0), Vector(start().size(), 1.0)};
                for (Size p = 0; p < result.lower.size(); p += 1 + dates_.size()) {
                    result.lower[p] = leastCommonShare;
                    result.upper[p] = 1.0 - leastCommonShare;
                }
                return result;
            }

            ext::shared_ptr<FactorFuturesModel> model(const Vector& x) const {
                const Matrix zeros(wanted_.rows(), wanted_.rows(), 0.0);
                CommonShares common = {zeros, dates_, std::vector<Matrix>(dates_.size(), zeros)};
                auto next = x.begin();
                for (Size c = 0; c < zeros.rows(); ++c) {
                    for (Size d = 0; d < c; ++d) {
                        common.constant[c][d] = common.constant[d][c] = *next++;
                        for (Matrix& plain : common.plain)
                            plain[c][d] = plain[d][c] = *next++;
                    }
                }
                return assembly_.build(common);
            }

            //! By Margrabe's formula, from the option at the money on the spread of the two over
            //! their sizes.
            Real implied(const FactorFuturesModel& model, const ContractPair& pair) const {
                const FactorQuotes::QuotedContract &a = quotes_.contracts[pair.first],
                                                   &b = quotes_.contracts[pair.second];
                const VolFormula& formula = quotes_.commodities[a.commodity].formula;
                Contract option;
                option.today = Settings::instance().evaluationDate();
                option.commodities = {model.names()[a.commodity], model.names()[b.commodity]};
                option.open = {{expiryOf(pair), 1.0 / formula.size(a.forward), a.date, 0},
                               {expiryOf(pair),
                                -1.0 / quotes_.commodities[b.commodity].formula.size(b.forward),
                                b.date, 1}};
                const FactorTerms terms(option, model);
                FactorTransform transform(terms.sum);
                Inverter inverter(transform, 1e-7);
                const Real value = inverter(Claim{terms.sum.mean}, transform.unit()).value;
                QL_REQUIRE(std::isfinite(value),
                           "the spread of " << option.commodities[0] << " and "
                                            << option.commodities[1] << " cannot be priced");
                const Real size = formula.size(1.0),
                           deviation = formula.deviation(size * value, 1.0, 1.0, 1.0),
                           t = terms.times.horizon();
                return (lognormal_.between(pair.first, pair.first, t) +
                        lognormal_.between(pair.second, pair.second, t) - deviation * deviation) /
                       (2.0 * lognormal_.between(pair.first, pair.second, t));
            }

            Vector residuals(const Vector& x) override {
                const ext::shared_ptr<FactorFuturesModel> trial = model(x);
                Vector result;
                for (const ContractPair& pair : pairs)
                    result.push_back(implied(*trial, pair) -
                                     wanted_[quotes_.contracts[pair.first].commodity]
                                            [quotes_.contracts[pair.second].commodity]);
                // A share changes from one to the next only where that helps.
                for (Size p = 1; p < x.size(); ++p)
                    if (p % (1 + dates_.size()) != 0)
                        result.push_back(0.01 * (x[p] - x[p - 1]));
                return last_ = result;
            }
            SparseJacobian jacobian(const Vector& x) override {
                const Vector centre = last_;
                SparseJacobian result(centre.size());
                for (Size p = 0; p < x.size(); ++p) {
                    Vector moved = x;
                    const Real step = x[p] > 0.5 ? -1e-3 : 1e-3;
                    moved[p] += step;
                    const Vector other = residuals(moved);
                    for (Size i = 0; i < centre.size(); ++i)
                        result[i].emplace_back(p, (other[i] - centre[i]) / step);
                }
                return result;
            }

            std::vector<ContractPair> pairs;

          private:
            Date expiryOf(const ContractPair& pair) const {
                return std::min(quotes_.contracts[pair.first].optionExpiry,
                                quotes_.contracts[pair.second].optionExpiry);
            }
            // Two commodities keep the contracts that are about as near as any of theirs.
            void dropDistantPairs() {
                const auto gapOf = [this](const ContractPair& pair) {
                    return std::fabs(quotes_.contracts[pair.first].expiry -
                                     quotes_.contracts[pair.second].expiry);
                };
                const auto keyOf = [this](const ContractPair& pair) {
                    return std::pair(quotes_.contracts[pair.first].commodity,
                                     quotes_.contracts[pair.second].commodity);
                };
                std::map<std::pair<Size, Size>, Time> nearest;
                for (const ContractPair& pair : pairs) {
                    Time& least = nearest.try_emplace(keyOf(pair), infinity).first->second;
                    least = std::min(least, gapOf(pair));
                }
                const auto isDistant = [&](const ContractPair& pair) {
                    return gapOf(pair) > nearest[keyOf(pair)] + 0.1;
                };
                pairs.erase(std::remove_if(pairs.begin(), pairs.end(), isDistant), pairs.end());
            }

            const FactorAssembly& assembly_;
            const FactorQuotes& quotes_;
            QuotedCovariance lognormal_;
            const Matrix& wanted_;
            std::vector<Date> dates_;
            Vector last_;
        };

    }

    JoinedModel joinCommodities(const FactorAssembly& assembly,
                                const FactorQuotes& quotes,
                                const Matrix& correlation) {
        const Size count = correlation.rows();
        if (count == 1)
            return {assembly.build({correlation, {}, {correlation}}), correlation, correlation,
                    correlation};
        JoinErrors errors(assembly, quotes, correlation);
        JoinedModel result = {
            errors.model(minimize(errors, errors.start(), errors.box(), {25, 1e-3, 1e-10}).x),
            correlation, correlation, correlation};
        std::map<std::pair<Size, Size>, Vector> byPair;
        for (const ContractPair& pair : errors.pairs)
            byPair[{quotes.contracts[pair.first].commodity,
                    quotes.contracts[pair.second].commodity}]
                .push_back(errors.implied(*result.model, pair));
        for (const auto& [pair, implied] : byPair) {
            const auto [c, d] = pair;
            result.mean[c][d] = result.mean[d][c] =
                std::accumulate(implied.begin(), implied.end(), 0.0) / Real(implied.size());
            result.lowest[c][d] = result.lowest[d][c] =
                *std::min_element(implied.begin(), implied.end());
            result.highest[c][d] = result.highest[d][c] =
                *std::max_element(implied.begin(), implied.end());
        }
        return result;
    }

}
