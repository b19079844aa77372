/*! \file workbook.hpp
    \brief the sheets of .xlsx and .xls workbooks
*/

#ifndef ql_ext_examples_AsianBook_decoding_workbook_hpp
#define ql_ext_examples_AsianBook_decoding_workbook_hpp

#include "sheet.hpp"

namespace book {

    /*! Dates are ISO, or as in "Mar 2027" if they are shown as months. Percentages have their sign.
        A merged cell is in each of its rows that has anything else. */
    std::vector<Sheet> readWorkbook(const std::string& bytes);
    //! An .xls gives its plain values alone: no formula's, and nothing of how they are shown.
    std::vector<Sheet> readOldWorkbook(const std::string& path);

}

#endif
