/*! \file tables.hpp
    \brief the results as CSV
*/

#ifndef ql_ext_examples_AsianBook_reporting_tables_hpp
#define ql_ext_examples_AsianBook_reporting_tables_hpp

#include "../pricing/valuation.hpp"

namespace book {

    constexpr const char* priceHeader =
        "id,npv,error,delta,gamma,vega,theta,rho,strike_sensitivity\n";

    //! Adds a line. Numbers have all their digits, and what an engine does not give is left empty.
    void appendRow(std::string& output, const std::string& id, const Figures&);

    std::string hedgeTable(const Market&, const Totals&);
    std::string scenarioTable(const Totals&);
    std::string fitTable(const Market&, const Valuation&);

    //! As it was given: 5% or 2.
    std::string shiftText(const Number&);

}

#endif
