/*! \file messages.hpp
    \brief collecting messages, and advice in the words of flags
*/

#ifndef ql_ext_desk_terms_messages_hpp
#define ql_ext_desk_terms_messages_hpp

#include <ql_ext/desk/terms/message.hpp>
#include <ql_ext/errors.hpp>
#include <exception>
#include <functional>
#include <vector>

namespace QuantLibExt::Desk {

    using detail::join;

    //! Keeps each kind of message up to a limit.
    class Messages {
      public:
        //! A limit of zero is none. `show` gets each message that is kept.
        explicit Messages(bool strict = false,
                          Size limit = 0,
                          std::function<void(const Message&)> show = {})
        : strict_(strict), limit_(limit), show_(std::move(show)) {}

        //! If strict, a warning throws.
        void add(const Message&);
        void warn(const std::string& place, const std::string& text) {
            add({Message::Warning, place, text});
        }
        void note(const std::string& place, const std::string& text) {
            add({Message::Note, place, text});
        }
        //! Says how many were left out.
        void finish();

        const std::vector<Message>& kept() const { return kept_; }

      private:
        bool strict_;
        Size limit_, warnings_ = 0, faults_ = 0;
        std::function<void(const Message&)> show_;
        std::vector<Message> kept_;
    };

    //! What a warning throws under --strict.
    class StrictError : public Error {
      public:
        explicit StrictError(const Message&);
        //! The message without its place.
        std::string text() const { return std::string(what()).substr(placeSize_); }

      private:
        Size placeSize_;
    };

    //! An error's message, with flags in place of the library's advice.
    std::string forUsers(const std::exception&);
    std::string forUsers(const std::exception_ptr&);
    //! The same for a message that will stand beside a trade's place.
    std::string faultOf(const Error&);

}

#endif
