/*! \file scenarioreader.hpp
    \brief scenarios from a table of shifts
*/

#ifndef ql_ext_desk_scenarioreader_hpp
#define ql_ext_desk_scenarioreader_hpp

#include <ql_ext/desk/market.hpp>
#include <ql_ext/desk/reading/tradereader.hpp>

namespace QuantLibExt::Desk {

    //! In the order in which their names first come.
    std::vector<Scenario>
    readScenarios(const Table&, const Market&, const ReadingRules&, Messages&);

}

#endif
