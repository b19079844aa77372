/*! \file sheetchoice.hpp
    \brief which sheet of a workbook a flag means
*/

#ifndef ql_ext_examples_AsianBook_decoding_sheetchoice_hpp
#define ql_ext_examples_AsianBook_decoding_sheetchoice_hpp

#include "sheet.hpp"
#include <ql_ext/desk/reading/flags.hpp>

namespace book {

    struct SheetRequest {
        //! The sheet and the commodity may be empty.
        std::string file, sheet, flag, commodity;
    };

    /*! The sheet that is named. Else, of the visible ones with the table's header, those whose
       names best fit the table and the commodity. Throws if that leaves a commodity with several.
     */
    std::vector<Table::View> chooseSheets(const std::vector<std::shared_ptr<const Sheet>>&,
                                          const SheetRequest&,
                                          const ReadingRules&);

}

#endif
