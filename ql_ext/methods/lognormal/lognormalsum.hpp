/*! \file lognormalsum.hpp
    \brief a sum of correlated lognormal or normal fixings, and products with its covariance
*/

#ifndef ql_ext_methods_lognormal_lognormalsum_hpp
#define ql_ext_methods_lognormal_lognormalsum_hpp

#include <ql_ext/math/shortlist.hpp>
#include <ql/math/matrix.hpp>
#include <numeric>

namespace QuantLibExt::detail {

    //! Derivatives to a LognormalSum's covariances, in their layout, and to the logs of its scales.
    struct CovarianceRisk {
        Matrix byTable;
        ShortVector byLogScale;
    };

    /*! The sum of amounts[i] exp(X_i - var(X_i) / 2), for jointly normal X in the order of time.

        X has independent increments, so a fixing's covariance with a later one depends only on that
        one's contract. The n by n matrix C is never built: a product with it costs fixings times
        contracts.
    */
    struct LognormalSum {
        ShortVector amounts;
        //! The contract of each fixing. Those that move as one may share a number, and have scales.
        ShortList<Size> contracts;
        //! Entry (i, k) is the covariance of X_i with any later or equal fixing of contract k.
        Matrix covariances;
        //! If there are any, they multiply each X_i.
        ShortVector scales;
        //! For each fixing, the contracts before this one have no later or equal fixing.
        ShortList<Size> firstLive;

        Size size() const { return amounts.size(); }
        Real mean() const { return std::accumulate(amounts.begin(), amounts.end(), 0.0); }
        Real variance(Size i) const {
            return covariances[i][contracts[i]] * (scales.empty() ? 1.0 : scales[i] * scales[i]);
        }
        CovarianceRisk noRisk() const {
            return {Matrix(covariances.rows(), covariances.columns(), 0.0),
                    ShortVector(scales.size(), 0.0)};
        }
    };

    //! Products with a sum's C, or with the matrix of the squares of its entries.
    class CovarianceProducts {
      public:
        enum Power { Plain, Squared };
        explicit CovarianceProducts(const LognormalSum& sum) : sum_(sum) {}

        void multiply(Power, const ShortVector& x, ShortVector& result);
        //! x' C x
        Real form(Power, const ShortVector& x);
        //! Adds the derivatives of weight x' C y.
        void differentiate(
            Power, Real weight, const ShortVector& x, const ShortVector& y, CovarianceRisk&);

      private:
        const Real* scaled(Power, const ShortVector& x, ShortVector& room) const;
        const LognormalSum& sum_;
        ShortVector first_, second_, product_, byContract_;
    };

}

#endif
