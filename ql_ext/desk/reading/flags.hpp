/*! \file flags.hpp
    \brief the flags that make a market, and those that settle how tables are read
*/

#ifndef ql_ext_desk_reading_flags_hpp
#define ql_ext_desk_reading_flags_hpp

#include <ql_ext/desk/terms/arguments.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/marketdata.hpp>

namespace QuantLibExt::Desk {

    struct Flag {
        enum Group { OfMarket, OfModel, OfFutures, OfSquareRoot, OfReading };
        Group group;
        std::string name;
        //! As the help shows it. One with "=" may be given for each commodity, and one with FILE
        //! takes a table.
        std::string value, help;

        bool takesName() const { return value.find('=') != std::string::npos; }
        bool repeats() const { return takesName() || name == "ignore-column"; }
        bool takesTable() const { return value.find("FILE") != std::string::npos; }
    };
    const std::vector<Flag>& deskFlags();

    //! Typed values of arguments. Errors name the flag.
    class Flags {
      public:
        //! The arguments must outlive it.
        explicit Flags(const Arguments& arguments) : arguments_(arguments) {}

        //! Throws unless each argument is a flag of these groups, or "strict", in the form that it
        //! takes.
        void allowOnly(std::initializer_list<Flag::Group>) const;
        void forbid(Flag::Group, const std::string& reason) const;

        std::vector<const Arguments::Entry*> all(const std::string& flag) const;
        bool has(const std::string& flag) const { return !all(flag).empty(); }
        std::string text(const std::string& flag, const std::string& fallback = "") const;
        std::string required(const std::string& flag) const;
        std::optional<Real> number(const std::string& flag) const;
        Size whole(const std::string& flag, Size fallback, Size least, Size most) const;

      private:
        const Arguments& arguments_;
    };

    //! How to read what a table leaves open. An empty string asks the table itself.
    struct ReadingRules {
        //! Two-digit years are those nearest to `nearYear`.
        ReadingRules(const Flags&, Year nearYear);

        std::string dateOrder, decimal, volUnit;
        Year year;
        //! Our name for a column, and its header.
        std::vector<std::pair<std::string, std::string>> columns;
        std::vector<std::string> ignoredColumns;
        //! What the curve's file proved of its decimal mark, which a file with its delimiter may
        //! borrow.
        struct Style {
            char delimiter = 0;
            Mark mark = Mark::Unknown;
        } sibling;
    };

    ModelSettings readModelSettings(const Flags&);

}

#endif
