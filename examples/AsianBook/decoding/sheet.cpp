#include "sheet.hpp"
#include <ql_ext/desk/terms/messages.hpp>
#include <algorithm>
#include <iomanip>

namespace book {

    namespace {

        std::string doubtOf(const Sheet::Row& row) {
            const auto isStruck = [](const Sheet::Cell& cell) { return cell.isStruck; };
            if (row.isHidden)
                return "it is hidden";
            if (std::all_of(row.cells.begin(), row.cells.end(), isStruck))
                return "it is struck through";
            if (std::any_of(row.cells.begin(), row.cells.end(), isStruck))
                return "part of it is struck through";
            return "";
        }

        void spreadOut(const Sheet::Row& stored, Table::Row& row) {
            row.line = stored.line;
            row.cells.clear();
            row.isNumber.clear();
            row.fault.clear();
            row.doubt = doubtOf(stored);
            for (const Sheet::Cell& cell : stored.cells) {
                row.cells.resize(std::max(row.cells.size(), cell.column + 1));
                row.isNumber.resize(row.cells.size());
                row.cells[cell.column] = cell.text;
                row.isNumber[cell.column] = cell.isNumber;
            }
        }

    }

    Table::View viewOf(const std::shared_ptr<const Sheet>& sheet) {
        const auto open = [sheet]() -> Table::Rows {
            return [sheet, next = Size(0)](Table::Row& row) mutable {
                if (next == sheet->rows.size())
                    return false;
                spreadOut(sheet->rows[next++], row);
                return true;
            };
        };
        return {open, sheet->name};
    }

    std::string storedNumber(Real number) {
        return join(std::setprecision(15), number);
    }

}
