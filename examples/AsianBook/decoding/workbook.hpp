/*! \file workbook.hpp
    \brief the sheets of an .xlsx workbook, as CSV text
*/

#ifndef ql_ext_examples_AsianBook_reading_workbook_hpp
#define ql_ext_examples_AsianBook_reading_workbook_hpp

#include <string>
#include <vector>

namespace book {

    struct Sheet {
        //! Empty for a file of text.
        std::string name;
        std::string text;
    };

    //! The visible sheets. A row keeps its number as its line; dates are ISO, and percentages have
    //! their sign.
    std::vector<Sheet> readWorkbook(const std::string& bytes);

}

#endif
