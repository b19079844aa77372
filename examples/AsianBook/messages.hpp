/*! \file messages.hpp
    \brief what the program tells its user on standard error
*/

#ifndef ql_ext_examples_AsianBook_messages_hpp
#define ql_ext_examples_AsianBook_messages_hpp

#include <cstddef>
#include <sstream>
#include <string>
#include <vector>

namespace book {

    //! The arguments, written one after another.
    template <class... Parts>
    std::string join(const Parts&... parts) {
        std::ostringstream text;
        (text << ... << parts);
        return text.str();
    }

    //! Prints each kind of message up to a limit, and keeps what it printed for the report.
    class Messages {
      public:
        //! A limit of zero is none.
        Messages(bool strict, std::size_t limit) : strict_(strict), limit_(limit) {}

        //! Of what is probably a mistake. If strict, it throws.
        void warn(const std::string& place, const std::string& text);
        //! Of a trade that is not priced.
        void error(const std::string& place, const std::string& text);
        void note(const std::string& text);
        //! Says how many were left out.
        void finish();

        const std::vector<std::string>& printed() const { return printed_; }

      private:
        bool strict_;
        std::size_t limit_, warnings_ = 0, errors_ = 0;
        std::vector<std::string> printed_;
    };

}

#endif
