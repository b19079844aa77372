/*! \file report.hpp
    \brief the rows of the output, and the book's hedge
*/

#ifndef ql_ext_examples_AsianBook_report_hpp
#define ql_ext_examples_AsianBook_report_hpp

#include "market.hpp"
#include <ql_ext/pricingengines/pricebook.hpp>
#include <iosfwd>

namespace book {

    constexpr const char* reportHeader =
        "id,npv,error,delta,gamma,vega,theta,rho,strike_sensitivity\n";

    //! Adds a line. Numbers have all their digits, and what an engine does not give is left empty.
    void appendRow(std::string& output, const std::string& id, const BookResults::Trade&);

    //! The sum of the trades' sensitivities to each contract's price and vol.
    class Hedge {
      public:
        explicit Hedge(const std::vector<Future>& futures)
        : futures_(futures), deltas_(futures.size(), 0.0), vegas_(deltas_) {}
        void add(const BookResults&);
        void write(std::ostream&, Real lotSize) const;

      private:
        const std::vector<Future>& futures_;
        std::vector<Real> deltas_, vegas_;
    };

}

#endif
