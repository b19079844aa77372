/*! \file months.hpp
    \brief symbols that count contracts in place of naming a month, and seasons
*/

#ifndef ql_ext_desk_terms_months_hpp
#define ql_ext_desk_terms_months_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>
#include <optional>
#include <string>

namespace QuantLibExt::Desk {

    struct Specification;

    //! The n-th listed contract, as in CL1, NG10 Comdty or LCOc2.
    struct Generic {
        //! In lower case.
        std::string root;
        Natural nearby;
    };
    std::optional<Generic> parseGeneric(const std::string&);

    //! As in Sum27, Winter 27 or Win 27/28. Its months depend on the commodity.
    struct Season {
        bool isWinter;
        //! In which it starts.
        Year year;

        //! The first and the last. Throws unless the contract has seasons.
        std::pair<Date, Date> days(const Specification*) const;
    };
    std::optional<Season> parseSeason(const std::string&, const Date& today);

}

#endif
