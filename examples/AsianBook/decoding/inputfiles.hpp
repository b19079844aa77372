/*! \file inputfiles.hpp
    \brief from a flag's file to its table, and from a workbook to the sheet that is meant
*/

#ifndef ql_ext_examples_AsianBook_decoding_inputfiles_hpp
#define ql_ext_examples_AsianBook_decoding_inputfiles_hpp

#include "sheet.hpp"
#include <ql_ext/desk/reading/flags.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <map>

namespace book {

    //! As in book.xlsx:Brent. A file whose own name has a colon keeps it.
    struct InputPath {
        explicit InputPath(const std::string& text);
        std::string file, sheet;
    };

    //! Decodes a workbook once, however many tables are in it.
    class InputFiles {
      public:
        //! Each must outlive it.
        InputFiles(const Flags& flags, const ReadingRules& rules, Messages& messages)
        : flags_(flags), rules_(rules), messages_(messages) {}

        //! The commodity is the NAME of NAME=FILE, and may be empty.
        Table
        table(const std::string& flag, const std::string& path, const std::string& commodity = "");

      private:
        struct Workbook {
            std::vector<std::shared_ptr<const Sheet>> sheets;
            bool isOld = false;
        };
        //! The one that the flags name, if they name one alone.
        std::string onlyCommodity() const;

        const Flags& flags_;
        const ReadingRules& rules_;
        Messages& messages_;
        std::map<std::string, Workbook> workbooks_;
    };

}

#endif
