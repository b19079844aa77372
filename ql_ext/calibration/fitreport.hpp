/*! \file fitreport.hpp
    \brief how well a fit went
*/

#ifndef ql_ext_calibration_fitreport_hpp
#define ql_ext_calibration_fitreport_hpp

#include <ql_ext/types.hpp>
#include <iosfwd>
#include <string>
#include <vector>
#include <optional>

namespace QuantLibExt {

    //! What every fit says of itself. Vols are fractions: 0.01 is one vol point.
    struct FitReport {
        //! For each quote, in the order given: the model's Black vol less the quoted one.
        std::vector<Real> errors;
        //! Of those errors, without the quotes that have no weight. The worst is an absolute value.
        Real rootMeanSquare = 0.0, worst = 0.0;
        //! The places of the quotes that stand out from the rest, as stale or crossed ones do.
        std::vector<Size> outliers;
        //! The free parameters that ended on a bound.
        std::vector<std::string> onBound;
        //! Those that the quotes do not determine to within a factor of e, given errors of this
        //! size. In a factor fit, only those that matter to a price.
        std::vector<std::string> undetermined;
        //! Whether a further step would gain next to nothing, and a factor fit is not plainly bad.
        bool converged = false;
        /*! Of a factor fit: how far it is from its covariance's values, as a share of them (root
           mean square), for options that expire early and for calendar spreads. */
        std::optional<Real> timingError = {}, spreadError = {};
        //! What it assumed, and what it could not meet.
        std::vector<std::string> notes = {}, warnings = {};
    };

    //! A summary in a few lines.
    std::ostream& operator<<(std::ostream&, const FitReport&);

}

#endif
