/*! \file months.hpp
    \brief symbols that count contracts in place of naming a month
*/

#ifndef ql_ext_desk_terms_months_hpp
#define ql_ext_desk_terms_months_hpp

#include <ql_ext/types.hpp>
#include <optional>
#include <string>

namespace QuantLibExt::Desk {

    //! The n-th listed contract, as in CL1, NG10 Comdty or LCOc2.
    struct Generic {
        //! In lower case.
        std::string root;
        Natural nearby;
    };
    std::optional<Generic> parseGeneric(const std::string&);

}

#endif
