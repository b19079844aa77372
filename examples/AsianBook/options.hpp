/*! \file options.hpp
    \brief the flags and the help text
*/

#ifndef ql_ext_examples_AsianBook_options_hpp
#define ql_ext_examples_AsianBook_options_hpp

#include <boost/program_options/options_description.hpp>
#include <iosfwd>

namespace book {

    boost::program_options::options_description allOptions();
    //! Those that only one model takes.
    boost::program_options::options_description futuresOptions();
    boost::program_options::options_description squareRootOptions();

    void printHelp(std::ostream&);
    void printVersion(std::ostream&);

}

#endif
