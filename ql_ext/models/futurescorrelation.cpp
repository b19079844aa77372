#include <ql_ext/models/futurescorrelation.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql_ext/time/days.hpp>
#include <algorithm>

namespace QuantLibExt {

    SechCorrelation::SechCorrelation(Real rho, Time unit)
    : rho_(rho), unit_(detail::positive("the correlation's unit of time", unit)) {
        QL_REQUIRE(rho >= -1.0 && rho <= 1.0,
                   "the nearby correlation (" << rho << ") must be from -1 to 1");
    }

    FuturesCorrelation::Value SechCorrelation::between(const Date&, const Date&, Time gap) const {
        const Real units = gap / unit_, x = std::sqrt(2.0 * (1.0 - rho_)) * units,
                   sech = 1.0 / std::cosh(x);
        return {sech, sech * units * units * (x == 0.0 ? 1.0 : std::tanh(x) / x)};
    }

    ExponentialCorrelation::ExponentialCorrelation(Real rho, Time unit)
    : rho_(rho), unit_(detail::positive("the correlation's unit of time", unit)) {
        QL_REQUIRE(rho > 0.0 && rho <= 1.0,
                   "the nearby correlation (" << rho << ") must be above 0 and at most 1");
    }

    FuturesCorrelation::Value
    ExponentialCorrelation::between(const Date&, const Date&, Time gap) const {
        const Real units = gap / unit_, correlation = std::pow(rho_, units);
        return {correlation, units * correlation / rho_};
    }

    MatrixCorrelation::MatrixCorrelation(std::vector<Date> expiries, Matrix correlations)
    : expiries_(std::move(expiries)), correlations_(std::move(correlations)) {
        const Matrix& m = correlations_;
        QL_REQUIRE(m.rows() == m.columns(), "the correlation matrix has "
                                                << m.rows() << " rows but " << m.columns()
                                                << " columns");
        detail::checkPillars(expiries_, m.rows(), "correlation matrix");
        std::vector<std::string> names;
        for (Date& expiry : expiries_) {
            std::ostringstream name;
            name << (expiry = detail::dayOf(expiry));
            names.push_back(name.str());
        }
        detail::checkCorrelations(m, names);
    }

    Size MatrixCorrelation::row(const Date& expiry) const {
        const auto found = std::lower_bound(expiries_.begin(), expiries_.end(), expiry);
        QL_REQUIRE(found != expiries_.end() && *found == expiry,
                   "the correlation matrix has no contract that expires on " << expiry);
        return Size(found - expiries_.begin());
    }

    FuturesCorrelation::Value
    MatrixCorrelation::between(const Date& earlierExpiry, const Date& laterExpiry, Time) const {
        return {correlations_[row(earlierExpiry)][row(laterExpiry)], 1.0};
    }

}
