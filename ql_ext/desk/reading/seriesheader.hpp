/*! \file seriesheader.hpp
    \brief headers that name a series and its unit, as in "WTI Close ($/bbl)"
*/

#ifndef ql_ext_desk_reading_seriesheader_hpp
#define ql_ext_desk_reading_seriesheader_hpp

#include <string>
#include <vector>

namespace QuantLibExt::Desk {

    struct SeriesHeader {
        explicit SeriesHeader(const std::string&);

        //! The words before the unit and any bracket, in lower case.
        std::vector<std::string> name;
        //! As in "USD/bbl" or "cents/bu"; empty if it states none.
        std::string priceUnit;
        //! Whether it speaks of cents, though that unit does not.
        bool hasStrayCents = false;
    };

    //! Whether the words speak of the day's open, high, low, change or volume.
    bool namesDailyStatistic(const std::vector<std::string>&);
    //! Whether words before one of our headers make it another thing, as in "Prior Settle".
    bool qualifies(const std::vector<std::string>&);

}

#endif
