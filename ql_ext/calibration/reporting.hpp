/*! \file reporting.hpp
    \brief filling in a FitReport
*/

#ifndef ql_ext_calibration_reporting_hpp
#define ql_ext_calibration_reporting_hpp

#include <ql_ext/calibration/fitreport.hpp>
#include <ql_ext/math/leastsquares.hpp>

namespace QuantLibExt::detail {

    //! A report with the errors' statistics and outliers. Weights, if any, say only which quotes
    //! count.
    FitReport reportOn(Vector errors, const Vector& weights, bool converged);

    /*! Adds the parameters that are on a bound or undetermined. They are the first unknowns, in
       logs, and the Jacobian's first rows are those of the report's errors. */
    void reportParameters(FitReport&,
                          const std::vector<std::string>& names,
                          const Vector& x,
                          const Box&,
                          const SparseJacobian&);

}

#endif
