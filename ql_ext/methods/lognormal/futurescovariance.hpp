/*! \file futurescovariance.hpp
    \brief the covariances of fixings on a strip of futures, and their derivatives
*/

#ifndef ql_ext_methods_lognormal_futurescovariance_hpp
#define ql_ext_methods_lognormal_futurescovariance_hpp

#include <ql_ext/methods/lognormal/samuelsonshape.hpp>
#include <ql/math/matrix.hpp>
#include <vector>

namespace QuantLibExt::detail {

    struct FuturesCovariance {
        struct Future {
            Time expiry = 0.0, optionExpiry = 0.0, lastFixing = 0.0;
            Volatility blackVol = 0.0;
        };
        struct Derivatives {
            std::vector<Real> byVol;
            //! Time passes with the Black vols fixed.
            Real byCorrelation = 0.0, byTime = 0.0;
        };

        SamuelsonShape shape;
        std::vector<Future> futures;
        //! Empty for perfect correlation.
        Matrix correlations, correlationDerivatives;
        //! Of each fixing, in rising order.
        std::vector<Time> times;

        //! In the layout of LognormalSum::covariances.
        Matrix table(const std::vector<Size>& contracts) const;
        Derivatives chain(const std::vector<Size>& contracts, const Matrix& byCovariance) const;

      private:
        //! For each contract, the factor that gives its shape a mean square of one.
        std::vector<Real> normalizers() const;
        Real correlation(Size k, Size l) const {
            return correlations.empty() ? 1.0 : correlations[k][l];
        }
    };

}

#endif
