/*! \file sheet.hpp
    \brief the cells of a workbook's sheet, whatever its file's format
*/

#ifndef ql_ext_examples_AsianBook_decoding_sheet_hpp
#define ql_ext_examples_AsianBook_decoding_sheet_hpp

#include <ql_ext/desk/terms/table.hpp>
#include <memory>

namespace book {

    using namespace QuantLibExt;
    using namespace QuantLibExt::Desk;

    //! It keeps only the cells that are filled, and the rows that have some.
    struct Sheet {
        struct Cell {
            //! From 0.
            Size column = 0;
            std::string text;
            bool isNumber = false, isStruck = false;
        };
        struct Row {
            //! From 1.
            Size line = 0;
            bool isHidden = false;
            std::vector<Cell> cells = {};
        };

        std::string name;
        bool isHidden = false;
        std::vector<Row> rows = {};
    };

    Table::View viewOf(const std::shared_ptr<const Sheet>&);
    //! With the fifteen digits that a spreadsheet keeps.
    std::string storedNumber(Real);

}

#endif
