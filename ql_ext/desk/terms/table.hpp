/*! \file table.hpp
    \brief tables of cells, as they come in and as they go out
*/

#ifndef ql_ext_desk_terms_table_hpp
#define ql_ext_desk_terms_table_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>
#include <functional>
#include <string>
#include <variant>
#include <vector>

namespace QuantLibExt::Desk {

    //! A table as its owner keeps it: its header may be below a title, and its cells are text.
    struct Table {
        struct Row {
            //! From 1.
            Size line = 0;
            std::vector<std::string> cells;
            //! The cells that were stored as numbers, and so have a decimal point; may be empty.
            std::vector<bool> isNumber = {};
            //! Why it cannot be read; empty if it can.
            std::string fault = {};
            //! Why its owner may not mean it, as in "it is hidden"; else empty.
            std::string doubt = {};
        };
        //! Gives the next row that is not blank, or false at the end.
        using Rows = std::function<bool(Row&)>;
        //! One way to see it: a sheet of a workbook, or a text split at one delimiter.
        struct View {
            //! Starts from the first row.
            std::function<Rows()> open;
            std::string sheet = {};
            //! Zero unless it is a text.
            char delimiter = 0;
        };

        //! From rows of cells, with the header among them.
        static Table of(std::string name, std::vector<std::vector<std::string>> rows);

        //! For messages.
        std::string name;
        //! The one with the best header is read.
        std::vector<View> views;
    };

    //! Named columns of one length. A missing number is a NaN, and a missing date a null one.
    struct Results {
        using Column = std::variant<std::vector<Real>, std::vector<std::string>, std::vector<Date>>;

        Size rows() const;
        //! Each throws unless there is such a column.
        const std::vector<Real>& numbers(const std::string& header) const;
        const std::vector<std::string>& texts(const std::string& header) const;
        const std::vector<Date>& dates(const std::string& header) const;

        std::vector<std::pair<std::string, Column>> columns;
        //! If the rows belong to trades, the place of each one's in the book.
        std::vector<Size> trades = {};
    };

}

#endif
