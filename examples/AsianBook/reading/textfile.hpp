/*! \file textfile.hpp
    \brief reading a text file in the encodings that people save
*/

#ifndef ql_ext_examples_AsianBook_reading_textfile_hpp
#define ql_ext_examples_AsianBook_reading_textfile_hpp

#include "../messages.hpp"
#include "workbook.hpp"

namespace book {

    /*! A workbook's sheets, or else the file as UTF-8, with "\n" for every line ending. A
       byte-order mark decides the encoding; then the one given, if any; then UTF-16 or UTF-8 if it
       looks so; then Windows-1252. */
    std::vector<Sheet> readSheets(const std::string& path, const std::string& encoding, Messages&);

}

#endif
