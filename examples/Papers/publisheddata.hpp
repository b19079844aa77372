/*! \file publisheddata.hpp
    \brief the published tables and the markets that they describe
*/

#ifndef ql_ext_examples_Papers_publisheddata_hpp
#define ql_ext_examples_Papers_publisheddata_hpp

#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql/handle.hpp>
#include <map>
#include <string>
#include <vector>

//! What the examples, the tests and the benchmark share of the papers.
namespace papers {

    using namespace QuantLibExt;

    class Row {
      public:
        explicit Row(std::map<std::string, std::string> cells) : cells_(std::move(cells)) {}
        const std::string& text(const std::string& column) const { return cells_.at(column); }
        Real number(const std::string& column) const { return std::stod(text(column)); }
        Date date(const std::string& column) const;

      private:
        std::map<std::string, std::string> cells_;
    };

    //! A file of test-suite/data, without its extension.
    std::vector<Row> readTable(const std::string& name);

    //! A strip of futures.
    struct Strip {
        Date today;
        std::vector<Date> expiries;
        std::vector<Real> prices;
        //! Empty if none are published.
        std::vector<Volatility> vols;

        //! Through the prices by the local cubic, on Actual/365 (Fixed).
        Handle<ForwardPriceCurve> curve() const;
    };

    //! NYMEX natural gas on 1 March 2007.
    Strip naturalGas();
    //! WTI on 13 January 2020.
    Strip wti();
    //! Its smiles by delta, for the contracts of March to August 2020.
    std::vector<FuturesOptionQuote> wtiSmiles();
    //! ICE heating oil on 31 October 2012.
    Strip heatingOil();
    //! CBOT corn on 1 December 2006.
    Strip corn();

}

#endif
