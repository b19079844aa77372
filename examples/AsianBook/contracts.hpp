/*! \file contracts.hpp
    \brief the exchanges' contracts that the program knows by name
*/

#ifndef ql_ext_examples_AsianBook_contracts_hpp
#define ql_ext_examples_AsianBook_contracts_hpp

#include <ql_ext/time/futuresexpiries.hpp>
#include <string>

namespace book {

    using namespace QuantLibExt;

    struct KnownContract {
        //! The first is the one that messages use. Exchanges' and vendors' symbols are among them.
        std::vector<std::string> names;
        FuturesExpiries (*rules)();
        //! In the unit of the quoted price; zero where it depends on the month.
        Real lotSize;
    };

    //! Null if the name, in any case and spacing, is none of theirs.
    const KnownContract* findContract(const std::string& name);
    //! For a message.
    std::string contractNames();
    //! Whether two names are the same, or are those of the same contract.
    bool isSameCommodity(const std::string&, const std::string&);

}

#endif
