#include "valuation.hpp"
#include <numeric>

namespace book {

    namespace {

        constexpr Real unknown = std::numeric_limits<Real>::quiet_NaN();

        void add(Figures& total, const BookResults::Trade& t) {
            const Figures own = {t.npv,  t.errorEstimate, t.delta, t.gamma,
                                 t.vega, t.theta,         t.rho,   t.strikeSensitivity};
            for (std::size_t i = 0; i < own.size(); ++i)
                total[i] += own[i] == Null<Real>() ? unknown : own[i];
        }

        Real valueOf(const BookResults& results) {
            return std::accumulate(results.trades.begin(), results.trades.end(), 0.0,
                                   [](Real sum, const BookResults::Trade& trade) {
                                       return trade.npv == Null<Real>() ? sum : sum + trade.npv;
                                   });
        }

        // Drops the parts of the rows that have a fault.
        void prune(Block::Parts& parts, const Block& block) {
            Block::Parts kept;
            for (std::size_t i = 0; i < parts.rows.size(); ++i) {
                if (block.faults.count(parts.rows[i]) == 0) {
                    kept.trades.push_back(std::move(parts.trades[i]));
                    kept.rows.push_back(parts.rows[i]);
                }
            }
            parts = std::move(kept);
        }

    }

    Valuation::Valuation(const Settings& settings, const Market& market, Messages& messages)
    : settings_(settings), market_(market), messages_(messages) {
        for (const Number& vol : settings.volShifts)
            for (const Number& price : settings.priceShifts)
                totals_.scenarios.push_back({{price, vol}});
        pricers_.resize(1 + totals_.scenarios.size());
        for (std::size_t c = 0; c < market.commodities.size(); ++c) {
            totals_.hedge.emplace_back(market.commodities[c].futures.size());
            pricer({c, c}, 0);
        }
    }

    const Pricer& Valuation::pricer(const CommodityPair& pair, std::size_t market) {
        if (market > 0)
            return pricers_[market]
                .try_emplace(pair, settings_, market_, pair, totals_.scenarios[market - 1].scenario,
                             RiskLevel::None, nullptr)
                .first->second;
        const bool hedges = !settings_.hedgeFile.empty() || !settings_.reportFile.empty();
        return pricers_[0]
            .try_emplace(pair, settings_, market_, pair, Scenario(),
                         hedges ? RiskLevel::Buckets : RiskLevel::Greeks, &messages_)
            .first->second;
    }

    // A row that loses one of its parts must leave the hedge with the others.
    BookResults Valuation::priceWholeRows(const CommodityPair& pair,
                                          Block::Parts& parts,
                                          Block& block,
                                          const BookSettings& how) {
        while (true) {
            BookResults results = priceBook(*pricer(pair, 0).engine, parts.trades, how);
            for (const auto& [part, fault] : results.errors)
                block.faults.emplace(parts.rows[part], forUsers(fault));
            bool isPartial = false;
            for (std::size_t i = 0; !results.faults.empty() && i < parts.rows.size(); ++i)
                isPartial =
                    isPartial || block.faults.count(parts.rows[i]) > results.faults.count(i);
            if (!isPartial)
                return results;
            prune(parts, block);
        }
    }

    void Valuation::addHedge(const CommodityPair& pair, const Risk& risk) {
        for (const Risk::Entry& entry : risk.entries) {
            if (entry.kind != Risk::Price && entry.kind != Risk::Volatility)
                continue;
            const std::size_t c =
                entry.commodity == market_.commodities[pair.second].name ? pair.second : pair.first;
            const std::vector<Future>& futures = market_.commodities[c].futures;
            const auto future = std::find_if(futures.begin(), futures.end(), [&](const Future& x) {
                return x.expiry >= entry.date;
            });
            Totals::Risk& total = totals_.hedge[c].at(std::size_t(future - futures.begin()));
            (entry.kind == Risk::Price ? total.delta : total.vega) += entry.value;
        }
    }

    void Valuation::addScenario(std::size_t k,
                                const CommodityPair& pair,
                                const Block::Parts& parts,
                                const Block& block) {
        Totals::Outcome& outcome = totals_.scenarios[k];
        try {
            const BookResults results =
                priceBook(*pricer(pair, k + 1).engine, parts.trades, {settings_.threads});
            QL_REQUIRE(
                results.faults.empty(),
                "trade " << inQuotes(block.rows[parts.rows[results.faults.begin()->first]].id)
                         << ": " << forUsers(results.errors.begin()->second));
            outcome.npv += valueOf(results);
        } catch (const Error& error) {
            outcome.npv = unknown;
            const Number& price = outcome.scenario.price;
            messages_.warn(settings_.tradesFile,
                           join("there is no value with prices moved by ",
                                price.value * (price.isPercentage ? 100.0 : 1.0),
                                price.isPercentage ? "%" : "", " and vols by ",
                                outcome.scenario.vol.value, ": ", forUsers(error)));
        }
    }

    std::vector<Figures> Valuation::price(Block& block, const std::function<void(Real)>& progress) {
        std::vector<Figures> figures(block.rows.size(), Figures{});
        const Real step =
            1.0 / Real(std::max<std::size_t>(1, block.parts.size()) * pricers_.size());
        Real done = 0.0;
        const BookSettings how = {settings_.threads, [&](Size count, Size total) {
                                      progress(done + step * Real(count) / Real(total));
                                  }};
        for (auto& [pair, parts] : block.parts) {
            try {
                pricer(pair, 0);
            } catch (const Error& error) {
                for (const std::size_t row : parts.rows)
                    block.faults.emplace(row, forUsers(error));
                continue;
            }
            const BookResults results = priceWholeRows(pair, parts, block, how);
            for (std::size_t i = 0; i < parts.rows.size(); ++i) {
                if (results.faults.count(i) == 0) {
                    add(figures[parts.rows[i]], results.trades[i]);
                    add(totals_.figures, results.trades[i]);
                }
            }
            addHedge(pair, results.priced);
            if (!results.faults.empty())
                prune(parts, block);
            for (std::size_t k = 0; k < totals_.scenarios.size(); ++k) {
                progress(done += step);
                if (totals_.scenarios[k].scenario.isBase())
                    totals_.scenarios[k].npv += valueOf(results);
                else if (!std::isnan(totals_.scenarios[k].npv) && !parts.trades.empty())
                    addScenario(k, pair, parts, block);
            }
            done += step;
        }
        totals_.priced += block.rows.size() - block.faults.size();
        return figures;
    }

}
