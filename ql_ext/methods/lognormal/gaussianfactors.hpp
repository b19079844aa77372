/*! \file gaussianfactors.hpp
    \brief the factors of a lognormal sum, taken out one by one
*/

#ifndef ql_ext_methods_lognormal_gaussianfactors_hpp
#define ql_ext_methods_lognormal_gaussianfactors_hpp

#include <ql_ext/methods/lognormal/lognormalsum.hpp>

namespace QuantLibExt::detail {

    /*! X = sum of loadings[k] Z_k + a residual that is independent of the standard normal Z_k.
        Each Z_k is a linear combination of X. */
    class GaussianFactors {
      public:
        using Vector = std::vector<Real>;
        explicit GaussianFactors(const LognormalSum&);

        const std::vector<Vector>& loadings() const { return loadings_; }
        //! The covariance of the residual.
        const Matrix& residual() const { return residual_; }

        //! The loadings of the factor that is the residual's combination; empty if that is
        //! constant.
        Vector loadingsOf(const Vector& combination) const;
        //! Takes that factor out of the residual. Returns false if there is none.
        bool extract(const Vector& combination);

        /*! Adds, in the sum's layout, the derivatives to the covariance C of X of a function of the
            loadings and of C itself. Each Z_k is held as the same combination. */
        void
        chain(const std::vector<Vector>& byLoadings, Matrix direct, Matrix& byCovariance) const;

      private:
        const LognormalSum& sum_;
        Matrix residual_;
        std::vector<Vector> loadings_, combinations_;
    };

    //! The product of a symmetric matrix and a vector.
    void multiply(const Matrix&, const std::vector<Real>& x, std::vector<Real>& result);

    Real dot(const std::vector<Real>&, const std::vector<Real>&);

}

#endif
