#include <ql_ext/desk/reporting/tables.hpp>
#include <ql_ext/math/constants.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        // Makes columns from a list of rows.
        template <class Row, class Rows = std::vector<Row>>
        class Columns {
          public:
            explicit Columns(Rows rows) : rows_(std::forward<Rows>(rows)) {}

            template <class Read>
            Columns& add(std::string header, const Read& read) {
                std::vector<std::decay_t<decltype(read(rows_.front()))>> values;
                values.reserve(rows_.size());
                for (const Row& row : rows_)
                    values.push_back(read(row));
                table.columns.emplace_back(std::move(header), std::move(values));
                return *this;
            }
            template <class Read>
            Columns&
            addFigures(const Read& read,
                       std::initializer_list<std::pair<const char*, Real Figures::*>> wanted) {
                for (const auto& [header, figure] : wanted)
                    add(header, [&, figure = figure](const Row& row) { return read(row).*figure; });
                return *this;
            }
            //! `read` gives the row of the block that each is of.
            template <class Read>
            Columns& addTrades(const Block& block, const Read& read) {
                table.trades.reserve(rows_.size());
                for (const Row& row : rows_)
                    table.trades.push_back(block.first + read(row));
                return add("id", [&](const Row& row) { return block.rows[read(row)].id; });
            }

            Results table;

          private:
            Rows rows_;
        };

        Columns<Size> rowsWhere(const Block& block, bool isPriced) {
            std::vector<Size> rows;
            for (Size i = 0; i < block.rows.size(); ++i)
                if (block.rows[i].fault.empty() == isPriced)
                    rows.push_back(i);
            Columns<Size> columns(std::move(rows));
            columns.addTrades(block, [](Size i) { return i; });
            return columns;
        }

        // After the released columns: with several commodities its name, then the contract's.
        template <class Row, class Read>
        void addContracts(Columns<Row>& columns, const MarketState& market, const Read& listing) {
            if (market.conventions.size() > 1)
                columns.add("commodity", [&](const Row& row) {
                    return market.data.commodities[row.commodity].name;
                });
            columns.add("contract", [&](const Row& row) { return listing(row).code; });
            columns.add("month", [&](const Row& row) { return listing(row).month; });
        }

    }

    std::string shiftText(const Number& shift) {
        return shift.isPercentage ? join(100.0 * shift.value, '%') : join(shift.value);
    }

    ScenarioGrid ScenarioGrid::usual(const ModelSettings& model) {
        const Number none = {0.0, false};
        ScenarioGrid grid = {{{-0.2, true},
                              {-0.1, true},
                              {-0.05, true},
                              none,
                              {0.05, true},
                              {0.1, true},
                              {0.2, true}},
                             {none}};
        if (model.dynamics != "normal")
            grid.vols = {{-0.05, true}, none, {0.05, true}};
        return grid;
    }

    std::vector<Scenario> ScenarioGrid::scenarios() const {
        std::vector<Scenario> result;
        for (const Number& vol : vols) {
            for (const Number& price : prices) {
                Shift shift = {0.0, 0.0, vol.value};
                (price.isPercentage ? shift.priceShare : shift.price) = price.value;
                result.push_back(
                    {"prices moved by " + shiftText(price) + " and vols by " + shiftText(vol),
                     {shift}});
            }
        }
        return result;
    }

    std::vector<std::string> currenciesOf(const Totals& totals) {
        std::vector<std::string> result;
        for (const Size c : totals.traded)
            if (std::count(result.begin(), result.end(), totals.currencies[c]) == 0)
                result.push_back(totals.currencies[c]);
        return result.empty() ? std::vector{totals.currencies.front()} : result;
    }

    Figures figuresIn(const Totals& totals, const std::string& currency) {
        Figures sum;
        for (Size c = 0; c < totals.currencies.size(); ++c)
            if (totals.currencies[c] == currency)
                sum += totals.figures[c];
        return sum;
    }

    Real changeIn(const Totals& totals, Size scenario, const std::string& currency) {
        Real sum = 0.0;
        for (Size c = 0; c < totals.currencies.size(); ++c)
            sum += totals.currencies[c] == currency ? totals.changes[scenario][c] : 0.0;
        return sum;
    }

    Real lotsAgainst(Real delta, const Conventions& own, Size future) {
        // Without a delta it is zero, and not minus zero.
        return 0.0 - delta / (own.scale * own.listings[future].lotSize.value_or(1.0));
    }

    Real strikeOf(const Quoted::Option& option, const Commodity& own, const Date& today) {
        const FuturesOptionQuote& quote = option.quote;
        const Real price = own.futures[option.future].price;
        if (quote.delta == Null<Real>())
            return quote.strike == Null<Real>() ? price : quote.strike;
        return quote.strikeAt(price, Real(quote.optionExpiry - today) / 365.0);
    }

    Results
    tradeTable(const Block& block, const MarketState& market, const Totals& totals, bool details) {
        Columns<Size> columns = rowsWhere(block, true);
        columns.addFigures([&](Size i) -> const Figures& { return block.rows[i].figures; },
                           {{"npv", &Figures::npv},
                            {"error", &Figures::error},
                            {"delta", &Figures::delta},
                            {"gamma", &Figures::gamma},
                            {"vega", &Figures::vega},
                            {"theta", &Figures::theta},
                            {"rho", &Figures::rho},
                            {"strike_sensitivity", &Figures::strikeSensitivity}});
        if (details) {
            std::vector<std::string> names;
            std::transform(market.data.commodities.begin(), market.data.commodities.end(),
                           std::back_inserter(names), nameOf);
            columns.add("commodity", [&](Size i) { return names[block.rows[i].commodity]; })
                .add("currency", [&](Size i) { return totals.currencies[block.rows[i].commodity]; })
                .add("position", [&](Size i) { return block.rows[i].figures.position; })
                .add("unit",
                     [&](Size i) { return market.conventions[block.rows[i].commodity].unit; });
        }
        return std::move(columns.table);
    }

    Results faultTable(const Block& block) {
        return rowsWhere(block, false)
            .add("fault", [&](Size i) { return block.rows[i].fault; })
            .table;
    }

    Results periodTable(const Block& block) {
        using Row = Block::Period;
        return std::move(
            Columns<Row, const std::vector<Row>&>(block.periods)
                .addTrades(block, [](const Row& row) { return row.row; })
                .add("start", [](const Row& row) { return row.start; })
                .add("end", [](const Row& row) { return row.end; })
                .addFigures([](const Row& row) -> const Figures& { return row.figures; },
                            {{"npv", &Figures::npv},
                             {"position", &Figures::position},
                             {"vega", &Figures::vega},
                             {"theta", &Figures::theta}})
                .table);
    }

    Results riskTable(const Block& block, const MarketState& market) {
        using Row = Block::Exposure;
        std::vector<std::string> names;
        std::transform(market.data.commodities.begin(), market.data.commodities.end(),
                       std::back_inserter(names), nameOf);
        return std::move(
            Columns<Row, const std::vector<Row>&>(block.exposures)
                .addTrades(block, [](const Row& row) { return row.row; })
                .add("commodity", [&](const Row& row) { return names[row.commodity]; })
                .add("contract",
                     [&](const Row& row) {
                         return market.conventions[row.commodity].listings[row.future].code;
                     })
                .add("expiry",
                     [&](const Row& row) {
                         return market.data.commodities[row.commodity].futures[row.future].expiry;
                     })
                .add("delta", [](const Row& row) { return row.risk.delta; })
                .add("vega", [](const Row& row) { return row.risk.vega; })
                .table);
    }

    Results hedgeTable(const MarketState& market, const Totals& totals) {
        using Row = Block::Exposure;
        std::vector<Row> rows;
        for (Size c = 0; c < totals.hedge.size(); ++c)
            for (Size i = 0; i < totals.hedge[c].size(); ++i)
                rows.push_back({0, c, i, totals.hedge[c][i]});
        const auto future = [&](const Row& row) -> const Future& {
            return market.data.commodities[row.commodity].futures[row.future];
        };
        Columns<Row> columns(std::move(rows));
        columns.add("expiry", [&](const Row& row) { return future(row).expiry; })
            .add("price", [&](const Row& row) { return future(row).price; })
            .add("delta", [](const Row& row) { return row.risk.delta; })
            .add("hedge_lots",
                 [&](const Row& row) {
                     return lotsAgainst(row.risk.delta, market.conventions[row.commodity],
                                        row.future);
                 })
            .add("vega", [](const Row& row) { return row.risk.vega; });
        addContracts(columns, market, [&](const Row& row) {
            return market.conventions[row.commodity].listings[row.future];
        });
        return columns.table;
    }

    Results groupTable(const MarketState& market,
                       const Totals& totals,
                       const std::vector<std::string>& by) {
        using Row = Totals::Group;
        std::map<std::pair<std::vector<std::string>, std::string>, Row> merged;
        for (const Row& group : totals.groups) {
            if (group.trades == 0)
                continue;
            const auto [sum, isNew] =
                merged.try_emplace({group.labels, totals.currencies[group.commodity]}, group);
            if (isNew)
                continue;
            sum->second.trades += group.trades;
            (sum->second.figures += group.figures).position = detail::notANumber;
        }
        std::vector<Row> rows;
        rows.reserve(merged.size());
        for (const auto& entry : merged)
            rows.push_back(entry.second);
        Columns<Row> columns(std::move(rows));
        for (Size k = 0; k < by.size(); ++k)
            if (word(by[k]) != "currency")
                columns.add(by[k], [k](const Row& row) { return row.labels[k]; });
        return columns
            .add("currency", [&](const Row& row) { return totals.currencies[row.commodity]; })
            .add("trades", [](const Row& row) { return Real(row.trades); })
            .addFigures([](const Row& row) -> const Figures& { return row.figures; },
                        {{"npv", &Figures::npv},
                         {"vega", &Figures::vega},
                         {"theta", &Figures::theta},
                         {"rho", &Figures::rho},
                         {"position", &Figures::position}})
            .add("unit",
                 [&](const Row& row) {
                     return std::isnan(row.figures.position) ?
                                "" :
                                market.conventions[row.commodity].unit;
                 })
            .table;
    }

    Results scenarioTable(const Totals& totals,
                          const std::vector<Scenario>& scenarios,
                          const ScenarioGrid* grid) {
        struct Row {
            Size scenario;
            std::string currency;
        };
        const std::vector<std::string> currencies = currenciesOf(totals);
        std::vector<Row> rows;
        for (const std::string& currency : currencies)
            for (Size k = 0; k < scenarios.size(); ++k)
                rows.push_back({k, currency});
        Columns<Row> columns(std::move(rows));
        if (grid == nullptr)
            columns.add("scenario", [&](const Row& row) { return scenarios[row.scenario].name; });
        else
            columns
                .add("price_shift",
                     [&](const Row& row) {
                         return shiftText(grid->prices[row.scenario % grid->prices.size()]);
                     })
                .add("vol_shift", [&](const Row& row) {
                    return shiftText(grid->vols[row.scenario / grid->prices.size()]);
                });
        const auto change = [&](const Row& row) {
            return changeIn(totals, row.scenario, row.currency);
        };
        columns
            .add("npv",
                 [&](const Row& row) { return figuresIn(totals, row.currency).npv + change(row); })
            .add("change", change);
        if (currencies.size() > 1)
            columns.add("currency", [](const Row& row) { return row.currency; });
        return columns.table;
    }

    namespace {

        struct FitRow {
            Size commodity;
            Date expiry, optionExpiry;
            Real strike, vol = detail::notANumber, fitted = detail::notANumber;
            std::string leftOut = {};
        };

        // A premium may be left out because its future is not in the curve.
        Conventions::Listing listingOf(const MarketState& market, const FitRow& row) {
            const std::vector<Future>& futures = market.data.commodities[row.commodity].futures;
            for (Size i = 0; i < futures.size(); ++i)
                if (futures[i].expiry == row.expiry)
                    return market.conventions[row.commodity].listings[i];
            return {};
        }

        void addQuotedVols(const MarketState& market, Size c, std::vector<FitRow>& rows) {
            const Commodity& own = market.data.commodities[c];
            const std::vector<Quoted::Option>& options = market.quoted[c].options;
            for (Size q = 0; q < options.size(); ++q) {
                const FuturesOptionQuote& quote = options[q].quote;
                // The points of a smile that was fitted to premiums are nobody's quotes.
                if (own.impliedVols.empty() ||
                    (quote.strike == Null<Real>() && quote.delta == Null<Real>()))
                    rows.push_back(
                        {c, quote.contractExpiry, quote.optionExpiry,
                         strikeOf(options[q], own, market.data.date), quote.volatility,
                         market.model({c, c}).fittedVol(q).value_or(detail::notANumber)});
            }
        }

        // Far out in a wing, a model's value may be too small to have a vol.
        Volatility factorVol(const FactorFit& fit, const FuturesOptionQuote& quote) {
            try {
                return fit.volatilities(quote.optionExpiry, quote.contractExpiry, {quote.strike})
                    .front();
            } catch (const Error&) {
                return detail::notANumber;
            }
        }

        void addPremiumVols(const MarketState& market, Size c, std::vector<FitRow>& rows) {
            const Commodity& own = market.data.commodities[c];
            const Model& model = market.model({c, c});
            const FactorFit fit = model.factors ? model.factorFit() : FactorFit();
            const auto surface = market.quoted[c].surface(market.data.date, false);
            for (const FuturesOptionQuote& quote : own.impliedVols)
                rows.push_back(
                    {c, quote.contractExpiry, quote.optionExpiry, quote.strike, quote.volatility,
                     model.factors ? factorVol(fit, quote) :
                                     surface->optionVolatility(quote.optionExpiry, quote.strike)});
            for (const UnusedPremium& unused : own.unusedPremiums) {
                rows.push_back({c, unused.contractExpiry, unused.optionExpiry, unused.strike});
                rows.back().leftOut = unused.reason;
            }
        }

    }

    Results fitTable(const MarketState& market) {
        using Row = FitRow;
        const AsOf asOf(market.data.date);
        std::vector<Row> rows;
        bool hasPremiums = false, hasSerials = false;
        for (Size c = 0; c < market.quoted.size(); ++c) {
            for (const Future& future : market.data.commodities[c].futures)
                hasSerials = hasSerials || !future.serials.empty();
            addQuotedVols(market, c, rows);
            if (!market.data.commodities[c].impliedVols.empty()) {
                addPremiumVols(market, c, rows);
                hasPremiums = true;
            }
        }
        Columns<Row> columns(std::move(rows));
        columns.add("expiry", [](const Row& row) { return row.expiry; })
            .add("strike", [](const Row& row) { return row.strike; })
            .add("vol", [](const Row& row) { return row.vol; })
            .add("model_vol", [](const Row& row) { return row.fitted; });
        addContracts(columns, market, [&](const Row& row) { return listingOf(market, row); });
        if (hasSerials || hasPremiums)
            columns.add("option_expiry", [](const Row& row) { return row.optionExpiry; });
        if (hasPremiums)
            columns.add("left_out", [](const Row& row) { return row.leftOut; });
        return columns.table;
    }

}
