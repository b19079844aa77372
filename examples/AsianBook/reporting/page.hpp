/*! \file page.hpp
    \brief the report, as one HTML page that needs no other file
*/

#ifndef ql_ext_examples_AsianBook_reporting_page_hpp
#define ql_ext_examples_AsianBook_reporting_page_hpp

#include "../pricing/valuation.hpp"

namespace book {

    class Page {
      public:
        //! It keeps the trades that are largest in value.
        void add(const std::string& id, const Figures&);
        std::string html(const Settings&,
                         const Market&,
                         const Valuation&,
                         const Messages&,
                         std::size_t rows) const;

      private:
        std::string trades(std::size_t priced) const;
        std::multimap<Real, std::pair<std::string, Figures>, std::greater<>> largest_;
    };

}

#endif
