#include "workbook.hpp"
#include <ql_ext/desk/terms/fields.hpp>
#include <freexl.h>

namespace book {

    namespace {

        void checkFreeXl(int status) {
            if (status == FREEXL_INSUFFICIENT_MEMORY)
                throw std::bad_alloc();
            QL_REQUIRE(status == FREEXL_OK,
                       "this is a locked or damaged workbook, or none: save it as CSV or .xlsx");
        }

        Sheet::Cell oldCell(const void* book, unsigned row, unsigned short column) {
            FreeXL_CellValue cell{};
            checkFreeXl(freexl_get_cell_value(book, row, column, &cell));
            if (cell.type == FREEXL_CELL_INT)
                return {column, std::to_string(cell.value.int_value), true};
            if (cell.type == FREEXL_CELL_DOUBLE)
                return {column, storedNumber(cell.value.double_value), true};
            if (cell.type == FREEXL_CELL_NULL || cell.value.text_value == nullptr)
                return {};
            return {column, std::string(trimmed(cell.value.text_value))};
        }

        Sheet oldSheet(const void* book, unsigned short index) {
            const char* name = nullptr;
            unsigned height = 0;
            unsigned short width = 0;
            checkFreeXl(freexl_get_worksheet_name(book, index, &name));
            checkFreeXl(freexl_select_active_worksheet(book, index));
            checkFreeXl(freexl_worksheet_dimensions(book, &height, &width));
            Sheet sheet = {name != nullptr && *name != '\0' ? name : "Sheet"};
            for (unsigned r = 0; r < height; ++r) {
                Sheet::Row row = {r + 1};
                for (unsigned short c = 0; c < width; ++c)
                    if (Sheet::Cell cell = oldCell(book, r, c); !cell.text.empty())
                        row.cells.push_back(std::move(cell));
                if (!row.cells.empty())
                    sheet.rows.push_back(std::move(row));
            }
            return sheet;
        }

    }

    std::vector<Sheet> readOldWorkbook(const std::string& path) {
        const void* book = nullptr;
        const int status = freexl_open(path.c_str(), &book);
        const std::unique_ptr<const void, int (*)(const void*)> owner(book, freexl_close);
        checkFreeXl(status);
        unsigned protection = 0, count = 0;
        checkFreeXl(freexl_get_info(book, FREEXL_BIFF_PASSWORD, &protection));
        checkFreeXl(freexl_get_info(book, FREEXL_BIFF_SHEET_COUNT, &count));
        if (protection == FREEXL_BIFF_OBFUSCATED || count == 0)
            checkFreeXl(FREEXL_BIFF_WORKBOOK_NOT_FOUND);
        std::vector<Sheet> sheets;
        sheets.reserve(count);
        for (unsigned index = 0; index < count; ++index)
            sheets.push_back(oldSheet(book, static_cast<unsigned short>(index)));
        return sheets;
    }

}
