/*! \file residual.hpp
    \brief the variance that some factors leave of a lognormal sum
*/

#ifndef ql_ext_methods_lognormal_residual_hpp
#define ql_ext_methods_lognormal_residual_hpp

#include <ql_ext/methods/lognormal/gaussianfactors.hpp>

namespace QuantLibExt::detail {

    /*! With R the covariance that the given factors leave, the prices' own is E = exp(R) - 1, entry
       by entry. This takes E = R + R^2 / 2, which keeps the sum's structure. The next term is below
        that of the skewness, which the quadrature takes out factors for in any case. */
    class Residual {
      public:
        explicit Residual(const GaussianFactors& factors) : factors_(factors) {}

        void clear() { given_.clear(); }
        void give(Size factor) { given_.push_back(factor); }
        const ShortList<Size>& given() const { return given_; }

        //! y' E y
        Real variance(const ShortVector& y);
        //! By how much the given factor in this place lowers it, after those before it.
        Real explained(const ShortVector& y, Size place);
        //! Sets the result to E y.
        void multiply(const ShortVector& y, ShortVector& result);
        //! The same, and adds the derivatives of weight y' E y to the covariance and the loadings.
        void differentiate(const ShortVector& y,
                           ShortVector& result,
                           Real weight,
                           CovarianceRisk&,
                           ByFactor& byLoadings);

      private:
        template <class Visitor>
        void multiply(const ShortVector& y, ShortVector& result, const Visitor&);
        const ShortVector& loadings(Size place) const { return factors_.loadings()[given_[place]]; }

        const GaussianFactors& factors_;
        ShortList<Size> given_;
        ShortVector tilted_, full_, left_;
    };

}

#endif
