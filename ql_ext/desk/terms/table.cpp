#include <ql_ext/desk/terms/table.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <algorithm>
#include <memory>

namespace QuantLibExt::Desk {

    namespace {

        template <class T>
        const std::vector<T>&
        columnOf(const Results& table, const std::string& header, const char* kind) {
            for (const auto& [name, column] : table.columns)
                if (const auto* values = std::get_if<std::vector<T>>(&column);
                    values != nullptr && name == header)
                    return *values;
            QL_FAIL("there is no column of " << kind << " called " << inQuotes(header));
        }

    }

    Table Table::of(std::string name, std::vector<std::vector<std::string>> rows) {
        const auto open = [all =
                               std::make_shared<const decltype(rows)>(std::move(rows))]() -> Rows {
            return [all, next = Size(0)](Row& row) mutable {
                while (next < all->size()) {
                    row = {next + 1, (*all)[next]};
                    ++next;
                    for (std::string& cell : row.cells)
                        cell = std::string(trimmed(cell));
                    if (std::any_of(row.cells.begin(), row.cells.end(),
                                    [](const std::string& cell) { return !cell.empty(); }))
                        return true;
                }
                return false;
            };
        };
        return {std::move(name), {{open}}};
    }

    Size Results::rows() const {
        return columns.empty() ? 0 :
                                 std::visit([](const auto& values) { return values.size(); },
                                            columns.front().second);
    }

    const std::vector<Real>& Results::numbers(const std::string& header) const {
        return columnOf<Real>(*this, header, "numbers");
    }

    const std::vector<std::string>& Results::texts(const std::string& header) const {
        return columnOf<std::string>(*this, header, "text");
    }

    const std::vector<Date>& Results::dates(const std::string& header) const {
        return columnOf<Date>(*this, header, "dates");
    }

}
