/*! \file runexample.hpp
    \brief the frame of an example's main()
*/

#ifndef ql_ext_examples_Papers_runexample_hpp
#define ql_ext_examples_Papers_runexample_hpp

#include <exception>
#include <iostream>

namespace papers {

    //! Runs the example, and turns an error into a message and an exit status.
    inline int runExample(void (*example)()) {
        try {
            example();
            return 0;
        } catch (const std::exception& error) {
            std::cerr << error.what() << "\n";
            return 1;
        }
    }

}

#endif
