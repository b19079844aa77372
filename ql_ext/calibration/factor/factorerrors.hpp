/*! \file factorerrors.hpp
    \brief the errors of a factor fit's quotes, and the penalties that keep its loadings in order
*/

#ifndef ql_ext_calibration_factor_factorerrors_hpp
#define ql_ext_calibration_factor_factorerrors_hpp

#include <ql_ext/calibration/factor/schedulepricer.hpp>

namespace QuantLibExt::detail {

    /*! The first residuals are the quotes' errors in vol, in their order, and made robust. The size
       of each contract's loadings is no unknown: it follows from its anchor. */
    class FactorErrors : public LeastSquares {
      public:
        //! All arguments must outlive it.
        FactorErrors(const FactorQuotes&,
                     const FactorFamily&,
                     const FactorFitSettings&,
                     const Matrix& target);

        Vector residuals(const Vector& x) override;
        SparseJacobian jacobian(const Vector& x) override;

        //! At the point that was last evaluated.
        const FactorPoint& point() const { return point_; }
        //! The same: each quote's exact error, in the order given.
        Vector volErrors() const;
        //! Of two contracts' prices, at the earlier one's expiry.
        Real correlation(const Vector& x, Size first, Size second) const;

      private:
        //! A residual that depends on the speeds and on two contracts' weights.
        struct Penalty {
            Size first, second;
            std::function<Real(const Vector&)> value;
        };
        using Row = SparseJacobian::value_type;
        void addSmoothness(Size first, Size second);
        void addCorrelation(Size first, Size second, Real target, bool isFloor);
        //! The residual for an error, and its derivative.
        std::pair<Real, Real> robust(const FactorQuotes::Quote&, Real value) const;
        Row chain(const SchedulePricer::Derivatives&, const std::vector<Row>& logScales) const;

        const FactorQuotes& quotes_;
        const FactorFamily& family_;
        std::vector<Penalty> penalties_;
        //! For each contract, the root of the sum of its shares' squares, as it last was.
        Vector scales_;
        FactorPoint point_;
        std::vector<std::unique_ptr<SchedulePricer>> pricers_;
    };

}

#endif
