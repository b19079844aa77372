/*! \file errors.hpp
    \brief the errors that a program can act on
*/

#ifndef ql_ext_errors_hpp
#define ql_ext_errors_hpp

#include <ql_ext/types.hpp>
#include <ql/errors.hpp>
#include <ql/time/date.hpp>
#include <memory>
#include <optional>
#include <sstream>

namespace QuantLibExt {

    namespace detail {

        //! The arguments, written one after another.
        template <class... Parts>
        std::string join(const Parts&... parts) {
            std::ostringstream text;
            (text << ... << parts);
            return text.str();
        }

        //! An error that keeps its advice apart, since a command's user has other means than C++.
        class AdvisingError : public Error {
          public:
            enum Remedy { NoRemedy, LargerTolerance, OtherDynamics, LongerCurve, OtherQuotes };

            AdvisingError(const std::string& problem, Remedy, const std::string& advice);
            const char* what() const noexcept override { return text_->c_str(); }
            //! The message without its advice.
            std::string problem() const { return text_->substr(0, text_->size() - adviceSize_); }
            Remedy remedy() const { return remedy_; }
            void prepend(const std::string& context);

          private:
            std::shared_ptr<const std::string> text_;
            Size adviceSize_;
            Remedy remedy_;
        };

        //! Throws the Error that is being handled again, with the context before its message.
        [[noreturn]] void rethrowWithin(const std::string& context);

    }

    //! A price could not be found to its engine's tolerance.
    class ToleranceError : public detail::AdvisingError {
      public:
        explicit ToleranceError(const std::string& problem, std::optional<Real> achievable = {});
        //! A tolerance with which the engine gives the price, if it knows one.
        const std::optional<Real>& achievable() const { return achievable_; }

      private:
        std::optional<Real> achievable_;
    };

    //! A trade needs a past price that its index does not have.
    class MissingFixingError : public detail::AdvisingError {
      public:
        MissingFixingError(const Date& date, const std::string& problem)
        : AdvisingError(problem, NoRemedy, ""), date_(date) {}
        const Date& date() const { return date_; }

      private:
        Date date_;
    };

}

#endif
