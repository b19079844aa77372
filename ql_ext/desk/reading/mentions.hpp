/*! \file mentions.hpp
    \brief the commodities that a free text names, as "ICE Brent 1st line" does
*/

#ifndef ql_ext_desk_reading_mentions_hpp
#define ql_ext_desk_reading_mentions_hpp

#include <ql_ext/desk/terms/contracts.hpp>

namespace QuantLibExt::Desk {

    //! By any name of its contract, if it has one.
    bool namesCommodity(const std::string& text, const std::string& commodity);
    //! The first that it names, or null.
    const Specification* contractIn(const std::string& text);
    //! Such as "Product" or "Index", whose cells may be commodities.
    bool isProductHeader(const std::string&);
    //! Such as "Jet CIF NWE" of "Jet CIF NWE swap". Empty if it is only a kind of trade.
    std::string withoutKindOfTrade(const std::string& text);

}

#endif
