#include <ql_ext/desk/pricing/valuer.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql_ext/pricingengines/book/risktable.hpp>
#include <ql_ext/time/days.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        Figures figuresOf(const BookResults::Trade& t, Real scale) {
            const auto known = [](Real x) { return x == Null<Real>() ? detail::notANumber : x; };
            return {known(t.npv),
                    known(t.errorEstimate),
                    known(t.delta),
                    known(t.gamma),
                    known(t.vega),
                    known(t.theta),
                    known(t.rho),
                    known(t.strikeSensitivity),
                    known(t.parallelDelta) / scale,
                    known(t.parallelGamma)};
        }

        void
        addEntry(std::vector<std::vector<FutureRisk>>& all, const Risk::Entry& label, Real value) {
            FutureRisk& own = all[label.factor][label.quote];
            (label.kind == Risk::Price ? own.delta : own.vega) += value;
        }

    }

    Figures& Figures::operator+=(const Figures& other) {
        for (const auto figure :
             {&Figures::npv, &Figures::error, &Figures::delta, &Figures::gamma, &Figures::vega,
              &Figures::theta, &Figures::rho, &Figures::strikeSensitivity, &Figures::position,
              &Figures::parallelGamma})
            this->*figure += other.*figure;
        return *this;
    }

    Valuer::Valuer(const MarketState& market,
                   BookNames names,
                   std::string source,
                   Request request,
                   Messages& messages)
    : market_(market), source_(std::move(source)), request_(std::move(request)),
      messages_(messages), tickets_(market, std::move(names), source_, messages),
      checks_(market, source_, messages), instruments_(market) {
        for (const Commodity& own : market.data.commodities) {
            totals_.currencies.push_back(tickets_.currencyOf(totals_.hedge.size()));
            totals_.hedge.emplace_back(own.futures.size());
            names_.push_back(nameOf(own));
        }
        for (const std::string& header : request_.by)
            byWords_.push_back(word(header));
        totals_.figures.resize(totals_.hedge.size());
        totals_.changes.assign(request_.scenarios.size(),
                               std::vector<Real>(totals_.hedge.size(), 0.0));
    }

    Size Valuer::groupOf(const Trade& trade, Size commodity) {
        std::vector<std::string> labels;
        for (const std::string& wanted : byWords_) {
            if (wanted == "commodity") {
                labels.push_back(names_[commodity]);
                continue;
            }
            const auto label =
                std::find_if(trade.labels.begin(), trade.labels.end(),
                             [&](const auto& own) { return word(own.first) == wanted; });
            labels.push_back(label == trade.labels.end() ? "" : label->second);
        }
        const auto [place, isNew] = groups_.try_emplace({labels, commodity}, totals_.groups.size());
        if (isNew)
            totals_.groups.push_back({std::move(labels), commodity});
        return place->second;
    }

    void Valuer::add(const Trade& trade) {
        const Size place = block_.rows.size();
        Block::Row& row = block_.rows.emplace_back(Block::Row{trade.id, trade.line});
        ++partCount_;
        Parts* parts = nullptr;
        Size before = 0;
        try {
            const Ticket ticket = tickets_(trade);
            const bool isInBook =
                detail::serialOf(trade.tradeDate) <= detail::serialOf(market_.data.date);
            checks_.check(trade, ticket, isInBook);
            if (isInBook) {
                parts = &parts_[ticket.commodities()];
                before = parts->trades.size();
                instruments_.add(ticket, place, *parts);
                partCount_ += (parts->trades.size() - before) / 2;
            }
            hasLiveTrade_ =
                hasLiveTrade_ || !isInBook ||
                (parts->trades.size() > before && !parts->trades.back().option->isExpired());
            row.commodity = ticket.leg.commodity;
            row.group = request_.by.empty() ? 0 : groupOf(trade, row.commodity);
        } catch (const Error& error) {
            row.fault = faultOf(error);
            if (parts != nullptr) {
                parts->trades.erase(parts->trades.begin() + std::ptrdiff_t(before),
                                    parts->trades.end());
                parts->owners.resize(before);
            }
        }
    }

    // Drops the parts of the rows that have a fault.
    void Valuer::prune(Parts& parts) const {
        Parts kept;
        for (Size i = 0; i < parts.owners.size(); ++i) {
            if (block_.rows[parts.owners[i].row].fault.empty()) {
                kept.trades.push_back(std::move(parts.trades[i]));
                kept.owners.push_back(parts.owners[i]);
            }
        }
        parts = std::move(kept);
    }

    // A row that loses one of its parts must leave the hedge with the others.
    BookResults
    Valuer::priceWholeRows(const CommodityPair& pair, Parts& parts, const BookSettings& how) {
        const AverageOptionEngine* engine = nullptr;
        try {
            const Model& model = market_.model(pair);
            if (pair.first != pair.second && warnedOf_.insert(pair).second)
                for (const Message& warning : model.fit.warnings)
                    messages_.add(warning);
            engine = &model.deskEngine(request_.risk);
        } catch (const Error& error) {
            warnedOf_.erase(pair);
            for (const Parts::Owner& owner : std::exchange(parts, {}).owners)
                block_.rows[owner.row].fault = forUsers(error);
            return {};
        }
        while (true) {
            BookResults results = priceBook(*engine, parts.trades, how);
            if (results.errors.empty())
                return results;
            for (auto error = results.errors.rbegin(); error != results.errors.rend(); ++error)
                block_.rows[parts.owners[error->first].row].fault = forUsers(error->second);
            prune(parts);
        }
    }

    void Valuer::addExposures(const Parts& parts, const TradeRisks& risks) {
        std::vector<std::vector<FutureRisk>> ofRow = totals_.hedge;
        for (std::vector<FutureRisk>& futures : ofRow)
            futures.assign(futures.size(), {});
        const auto endRow = [&](Size row) {
            for (Size c = 0; c < ofRow.size(); ++c)
                for (Size f = 0; f < ofRow[c].size(); ++f)
                    if (FutureRisk& own = ofRow[c][f]; own.delta != 0.0 || own.vega != 0.0)
                        block_.exposures.push_back({row, c, f, std::exchange(own, {})});
        };
        for (Size i = 0; i < parts.owners.size(); ++i) {
            if (const auto& source = detail::BookTables::of(risks, i); source.table != nullptr) {
                const auto values = source.table->values(source.blend());
                for (Size k = 0; k < values.size(); ++k)
                    addEntry(ofRow, source.table->labels()[k], source.multiple * values[k]);
            }
            const Size row = parts.owners[i].row;
            if (i + 1 == parts.owners.size() || parts.owners[i + 1].row != row)
                endRow(row);
        }
    }

    void Valuer::takeResults(const Parts& parts, const BookResults& results) {
        if (request_.periods)
            block_.periods.reserve(block_.periods.size() + parts.owners.size());
        for (Size i = 0; i < parts.owners.size(); ++i) {
            const Parts::Owner& owner = parts.owners[i];
            Block::Row& row = block_.rows[owner.row];
            const Figures figures =
                figuresOf(results.trades[i], market_.conventions[row.commodity].scale);
            row.figures += figures;
            const bool isNewRow = i == 0 || parts.owners[i - 1].row != owner.row;
            if (request_.periods) {
                if (isNewRow || parts.owners[i - 1].start != owner.start)
                    block_.periods.push_back({owner.row, owner.start, owner.end, {}});
                block_.periods.back().figures += figures;
            }
        }
        if (request_.exposures)
            addExposures(parts, results.risks);
        for (const Risk::Entry& entry : results.total.entries)
            addEntry(totals_.hedge, entry, entry.value);
    }

    Block Valuer::price() {
        if (request_.changesByTrade)
            block_.changes.assign(request_.scenarios.size(), std::vector<Real>(block_.rows.size()));
        const Real steps = Real(parts_.size() * (1 + request_.scenarios.size()));
        Real done = 0.0;
        const auto show = [&](Real step) {
            if (request_.progress)
                request_.progress(block_.first + Size(Real(block_.rows.size()) * step / steps));
        };
        const BookSettings how = {request_.threads, [&](Size count, Size total) {
                                      show(done + Real(count) / Real(std::max<Size>(total, 1)));
                                  }};
        for (auto& [pair, parts] : parts_) {
            const BookResults results = priceWholeRows(pair, parts, how);
            takeResults(parts, results);
            show(++done);
            addScenarios(pair, parts, results, [&] { show(++done); });
        }
        if (parts_.size() > 1) {
            const auto byRow = [](const auto& a, const auto& b) { return a.row < b.row; };
            std::stable_sort(block_.periods.begin(), block_.periods.end(), byRow);
            std::stable_sort(block_.exposures.begin(), block_.exposures.end(), byRow);
        }
        for (const Block::Row& row : block_.rows) {
            if (!row.fault.empty()) {
                messages_.add(
                    {Message::Fault, placeOf(source_, row.line),
                     (row.id.empty() ? "" : "trade " + inQuotes(row.id) + ": ") + row.fault});
                continue;
            }
            ++totals_.priced;
            totals_.traded.insert(row.commodity);
            totals_.figures[row.commodity] += row.figures;
            if (!request_.by.empty()) {
                ++totals_.groups[row.group].trades;
                totals_.groups[row.group].figures += row.figures;
            }
        }
        totals_.trades += block_.rows.size();
        parts_.clear();
        instruments_.clear();
        partCount_ = 0;
        return std::exchange(block_, {totals_.trades, {}, {}, {}});
    }

    void Valuer::finish() {
        checks_.finish();
        if (totals_.priced > 0 && !hasLiveTrade_)
            messages_.warn(source_, "every trade has been paid: check --date");
    }

}
