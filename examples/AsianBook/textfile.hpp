/*! \file textfile.hpp
    \brief reading a text file in the encodings that people save
*/

#ifndef ql_ext_examples_AsianBook_textfile_hpp
#define ql_ext_examples_AsianBook_textfile_hpp

#include <string>

namespace book {

    /*! The file as UTF-8, with "\n" for every line ending. A byte-order mark decides the encoding;
        then the one given, if any; then UTF-16 or UTF-8 if it looks so; then Windows-1252. */
    std::string readText(const std::string& path, const std::string& encoding);

}

#endif
