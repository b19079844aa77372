/*! \file csv.hpp
    \brief results as CSV
*/

#ifndef ql_ext_examples_AsianBook_csv_hpp
#define ql_ext_examples_AsianBook_csv_hpp

#include <ql_ext/desk/terms/table.hpp>

namespace book {

    std::string csvHeader(const QuantLibExt::Desk::Results&);
    //! Numbers have all their digits, and what is missing is left empty.
    std::string csvRows(const QuantLibExt::Desk::Results&);

}

#endif
