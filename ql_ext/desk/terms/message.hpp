/*! \file message.hpp
    \brief what the desk has to say of its input
*/

#ifndef ql_ext_desk_terms_message_hpp
#define ql_ext_desk_terms_message_hpp

#include <ql_ext/types.hpp>
#include <string>

namespace QuantLibExt::Desk {

    struct Message {
        enum Kind {
            Note,
            //! Of what is probably a mistake.
            Warning,
            //! Of a trade that is not priced.
            Fault
        };
        Kind kind;
        //! A table and a line of it, if it has one.
        std::string place, text;

        //! As the command prints it.
        std::string line() const;
    };

}

#endif
