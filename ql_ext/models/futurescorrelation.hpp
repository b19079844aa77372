/*! \file futurescorrelation.hpp
    \brief the correlation between futures contracts
*/

#ifndef ql_ext_models_futurescorrelation_hpp
#define ql_ext_models_futurescorrelation_hpp

#include <ql_ext/types.hpp>
#include <ql/math/matrix.hpp>
#include <ql/time/date.hpp>
#include <vector>

namespace QuantLibExt {

    //! The instantaneous correlation of two different contracts. Derive from it to add a form.
    /*! The matrix that it gives for any set of contracts must be positive semidefinite. */
    class FuturesCorrelation {
      public:
        struct Value {
            Real correlation;
            //! Its derivative to the form's parameter, for the correlation sensitivity.
            Real derivative = 0.0;
        };
        virtual ~FuturesCorrelation() = default;
        //! `gap` is the positive year fraction between the two last trading days.
        virtual Value
        between(const Date& earlierExpiry, const Date& laterExpiry, Time gap) const = 0;
    };

    //! Varga's \f$ \mathrm{sech}(\sqrt{2 (1 - \rho)} \, |T_i - T_j| / unit) \f$.
    /*! Rho is about the correlation of contracts that are one unit apart, by default a month. */
    class SechCorrelation : public FuturesCorrelation {
      public:
        explicit SechCorrelation(Real rho, Time unit = 1.0 / 12.0);
        Value between(const Date&, const Date&, Time gap) const override;

      private:
        Real rho_, unit_;
    };

    //! \f$ \rho^{|T_i - T_j| / unit} \f$: rho is the correlation of contracts one unit apart.
    class ExponentialCorrelation : public FuturesCorrelation {
      public:
        explicit ExponentialCorrelation(Real rho, Time unit = 1.0 / 12.0);
        Value between(const Date&, const Date&, Time gap) const override;

      private:
        Real rho_, unit_;
    };

    //! An explicit matrix for the contracts with the given last trading days, in rising order.
    /*! The correlation sensitivity is to all entries off the diagonal at once. */
    class MatrixCorrelation : public FuturesCorrelation {
      public:
        MatrixCorrelation(std::vector<Date> expiries, Matrix correlations);
        Value between(const Date& earlierExpiry, const Date& laterExpiry, Time) const override;

      private:
        Size row(const Date&) const;
        std::vector<Date> expiries_;
        Matrix correlations_;
    };

}

#endif
