/*! \file header.hpp
    \brief finding a file's header, our columns in it, and their units
*/

#ifndef ql_ext_examples_AsianBook_reading_header_hpp
#define ql_ext_examples_AsianBook_reading_header_hpp

#include "../settings.hpp"
#include "records.hpp"

namespace book {

    struct Column {
        //! A fraction may be a percentage. A price may be written as an exchange does.
        enum Type { Text, Dated, Numeric, Fraction, Price, Quantity };
        //! The first is the one that messages and --column use. Case and spaces do not count.
        std::vector<std::string> names;
        Type type;
        bool required = true;
        //! Headers that stand for it only where none of the names is there. "*" is a table's only
        //! other column.
        std::vector<std::string> fallbacks = {};

        bool isNumber() const { return type != Text && type != Dated; }
    };

    //! What a header or a cell says of the numbers that go with it.
    struct Unit {
        explicit Unit(const std::string& text = "");
        bool percent = false, cents = false, lots = false, daily = false, monthly = false;
        bool thousands = false;
        //! Such as "m", which is a thousand to some and a million to others.
        bool unclearScale = false;
    };

    struct Header {
        static constexpr std::size_t absent = std::string::npos;
        //! The record among the first hundred, under any delimiter, that has most of the required
        //! columns.
        Header(std::string_view text, const std::vector<Column>&, const ReadingRules&);
        Header() = default;

        Record record;
        char delimiter = ',';
        //! Of each of our columns.
        std::vector<std::size_t> places;
        //! Whether --column gave the place.
        std::vector<bool> given;
        //! How many of the required columns are there.
        std::size_t found = 0;
        //! Of the first record that cannot be read.
        std::string firstFault;

        bool isUsed(std::size_t place) const;
    };

    //! The letters and digits of a header, in lower case, without a unit in brackets.
    std::string headerKey(const std::string&);
    bool isIgnored(const std::string& header, const ReadingRules&);

}

#endif
