/*! \file papertables.hpp
    \brief each published price beside ours
*/

#ifndef ql_ext_examples_Papers_papertables_hpp
#define ql_ext_examples_Papers_papertables_hpp

#include <ql_ext/types.hpp>
#include <string>
#include <vector>

namespace papers {

    struct Comparison {
        std::string inputs;
        QuantLib::Real published, ours;
    };

    struct Table {
        std::string title;
        std::vector<Comparison> rows;
    };

    //! Floating strike, constant coefficients.
    Table fmrTable3();
    //! Fixed strike, constant coefficients.
    Table fmrTable4();
    //! Continuous average, at the printed square-root vols.
    Table fmrTable5();
    //! Floating strike on gas: with a constant drift, or on the market curve.
    Table fmrTable7(bool marketCurve);
    //! Corn, at the two printed flat vols and at the seasonal one. The rate and strikes are fitted.
    Table fmrTable10();
    //! Heating oil with jumps.
    Table mrfTables();

}

#endif
