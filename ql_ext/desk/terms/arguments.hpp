/*! \file arguments.hpp
    \brief the command's flags, for those who do not use the command
*/

#ifndef ql_ext_desk_terms_arguments_hpp
#define ql_ext_desk_terms_arguments_hpp

#include <ql_ext/desk/terms/table.hpp>
#include <optional>

namespace QuantLibExt::Desk {

    //! Flags by their names without dashes, such as "curve" or "commodity-correlation".
    struct Arguments {
        struct Entry {
            std::string flag;
            //! What stands before the equals sign in `--curve wti=FILE`; may be empty.
            std::string name;
            std::string text;
            //! Where the flag has a file.
            std::optional<Table> table = {};
        };

        Arguments& add(std::string flag, std::string text, std::string name = "") {
            entries.push_back({std::move(flag), std::move(name), std::move(text)});
            return *this;
        }
        Arguments& add(std::string flag, Table table, std::string name = "") {
            entries.push_back({std::move(flag), std::move(name), "", std::move(table)});
            return *this;
        }

        std::vector<Entry> entries = {};
    };

}

#endif
