#include <ql_ext/pricingengines/book/risktable.hpp>
#include <ql_ext/math/constants.hpp>
#include <algorithm>
#include <cmath>
#include <map>

namespace QuantLibExt::detail {

    namespace {

        std::optional<Real> ifFinite(Real x) {
            return std::isfinite(x) ? std::optional(x) : std::nullopt;
        }

        // The largest error of interpolation among some columns, and their largest value.
        struct Convergence {
            Real error = 0.0, size = 0.0;
            void add(const ChebyshevGrid& grid, const ChebyshevGrid::Values& column) {
                error = std::max(error, grid.error(column));
                for (const Real x : column)
                    size = std::max(size, std::fabs(x));
            }
        };

    }

    void RiskTable::append(const Risk& risk) {
        Row& row = rows_.emplace_back(
            Row{{}, risk.errorEstimate.value_or(notANumber), risk.unavailable, {}});
        for (Size i = 0; i < row.figures.size(); ++i)
            row.figures[i] = (risk.*signedFigures[i]).value_or(notANumber);
        if (!risk.commodity.empty())
            commodity_ = risk.commodity;
        Size likely = 0;
        for (const Risk::Entry& entry : risk.entries) {
            const Size place = placeAmong(labels_, entry, likely);
            row.entries.resize(labels_.size(), 0.0);
            row.entries[place] += entry.value;
            likely = place + 1;
        }
    }

    Risk RiskTable::greeks(const Blend& blend) const {
        decltype(Row::figures) figures{};
        Real error = 0.0;
        Risk result;
        for (Size j = 0; j < blend.rows; ++j) {
            const Row& row = rows_[blend.firstRow + j];
            for (Size i = 0; i < figures.size(); ++i)
                figures[i] += blend.weights[j] * row.figures[i];
            error += std::fabs(blend.weights[j]) * row.error;
            result.unavailable |= row.unavailable;
        }
        for (Size i = 0; i < figures.size(); ++i)
            result.*signedFigures[i] = ifFinite(figures[i]);
        result.errorEstimate = ifFinite(error);
        return result;
    }

    ShortVector RiskTable::values(const Blend& blend) const {
        ShortVector result(labels_.size(), 0.0);
        for (Size j = 0; j < blend.rows; ++j) {
            const Vector& own = rows_[blend.firstRow + j].entries;
            const Real weight = blend.weights[j];
            for (Size i = 0; i < own.size(); ++i)
                result[i] += weight * own[i];
        }
        return result;
    }

    Risk RiskTable::risk(const Blend& blend) const {
        const ShortVector entries = values(blend);
        Risk result = greeks(blend);
        result.commodity = commodity_;
        result.entries.reserve(labels_.size());
        for (Size i = 0; i < labels_.size(); ++i)
            if (result.has(labels_[i].kind))
                result.entries.emplace_back(labels_[i]).value = entries[i];
        return result;
    }

    template <class Read>
    ChebyshevGrid::Values
    RiskTable::column(const ChebyshevGrid& grid, Size firstRow, const Read& read) const {
        ChebyshevGrid::Values values{};
        for (Size j = 0; j < grid.size(); ++j)
            values[j] = read(rows_[firstRow + j]);
        return values;
    }

    Real RiskTable::interpolationError(const ChebyshevGrid& grid, Size firstRow) const {
        return grid.error(column(grid, firstRow, [](const Row& row) { return row.figures[0]; }));
    }

    bool RiskTable::riskConverges(const ChebyshevGrid& grid, Size firstRow, Real share) const {
        for (Size i = 1; i < std::size(signedFigures); ++i) {
            const ChebyshevGrid::Values values =
                column(grid, firstRow, [i](const Row& row) { return row.figures[i]; });
            const auto missing = Size(
                std::count_if(values.begin(), values.end(), [](Real x) { return std::isnan(x); }));
            if (missing == grid.size())
                continue;
            Convergence greek;
            greek.add(grid, values);
            if (missing > 0 || greek.error > share * greek.size)
                return false;
        }
        std::map<std::pair<Risk::Kind, std::string>, Convergence> lists;
        for (Size i = 0; i < labels_.size(); ++i)
            lists[{labels_[i].kind, labels_[i].commodity}].add(
                grid, column(grid, firstRow, [i](const Row& row) {
                    return i < row.entries.size() ? row.entries[i] : 0.0;
                }));
        return std::all_of(lists.begin(), lists.end(), [share](const auto& list) {
            return list.second.error <= share * list.second.size;
        });
    }

}
