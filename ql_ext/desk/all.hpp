/*! \file desk/all.hpp
    \brief the desk's public headers

    They are not in ql_ext/all.hpp, so that its users may have a Desk of their own.
*/

#ifndef ql_ext_desk_all_hpp
#define ql_ext_desk_all_hpp

#include <ql_ext/desk/book.hpp>
#include <ql_ext/desk/market.hpp>
#include <ql_ext/desk/terms/arguments.hpp>
#include <ql_ext/desk/terms/findings.hpp>
#include <ql_ext/desk/terms/marketdata.hpp>
#include <ql_ext/desk/terms/message.hpp>
#include <ql_ext/desk/terms/table.hpp>
#include <ql_ext/desk/terms/trade.hpp>

#endif
