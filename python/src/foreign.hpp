/*! \file foreign.hpp
    \brief QuantLib-Python's objects, seen through their Python methods
*/

#ifndef ql_ext_python_src_foreign_hpp
#define ql_ext_python_src_foreign_hpp

#include "casters.hpp"

/* That package holds its own copy of the C++ library, so only values can cross. Each of these is
   empty if the object is not of its kind. */
namespace bindings::foreign {

    //! Whether it is one of QuantLib-Python's, of that class or a handle to it.
    bool is(py::handle, const char* className);

    Calendar calendar(py::handle);
    DayCounter dayCounter(py::handle);
    ext::shared_ptr<Quote> quote(py::handle);
    ext::shared_ptr<YieldTermStructure> yieldCurve(py::handle);
    ext::shared_ptr<BlackVolTermStructure> volatility(py::handle);

}

#endif
