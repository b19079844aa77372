/*! \file textfile.hpp
    \brief reading a text file in the encodings that people save
*/

#ifndef ql_ext_examples_AsianBook_reading_textfile_hpp
#define ql_ext_examples_AsianBook_reading_textfile_hpp

#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/desk/terms/table.hpp>

namespace book {

    using namespace QuantLibExt;
    using namespace QuantLibExt::Desk;

    //! Throws if the file cannot be read, or is over the limit.
    std::string readBytes(const std::string& path);

    /*! A file's text at each delimiter. A byte-order mark decides the encoding; then the one given,
        if any; then UTF-16 or UTF-8 if it looks so; then Windows-1252. */
    Table
    textTable(const std::string& path, std::string text, const std::string& encoding, Messages&);

}

#endif
