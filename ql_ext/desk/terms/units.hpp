/*! \file units.hpp
    \brief units of quantity and of price
*/

#ifndef ql_ext_desk_terms_units_hpp
#define ql_ext_desk_terms_units_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>
#include <optional>
#include <string>

namespace QuantLibExt::Desk {

    //! What a header or a cell says of the numbers that go with it, as in "kb/d" or "USc/gal".
    struct Unit {
        explicit Unit(const std::string& text = "");

        //! A text that says the same of a quantity.
        std::string spelling() const;

        //! By its usual name, such as "bbl" or "MWh"; empty if it names none.
        std::string measure, currency;
        bool percent = false, cents = false, lots = false, daily = false, monthly = false;
        bool thousands = false, megawatts = false;
        //! Such as "m", which is a thousand to some and a million to others.
        bool unclearScale = false;
        //! Whether it has a word that is none of these.
        bool hasOtherWord = false;
    };

    //! How many of one measure make another, as in "7.45 bbl/t". An empty text is none.
    class Conversion {
      public:
        explicit Conversion(const std::string& text = "");
        //! So many of the second make one of the first. Nothing if they do not convert.
        std::optional<Real> operator()(const std::string& from, const std::string& to) const;

      private:
        Real factor_ = 0.0;
        std::string numerator_, denominator_;
    };

    //! From the start of one day to the end of another, by the clocks of Central Europe.
    Real hoursOf(const Date& first, const Date& last);

}

#endif
