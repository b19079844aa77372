/*! \file factorerrors.hpp
    \brief the errors of a factor fit's quotes, and the penalties that keep its loadings in order
*/

#ifndef ql_ext_calibration_factor_factorerrors_hpp
#define ql_ext_calibration_factor_factorerrors_hpp

#include <ql_ext/calibration/factor/schedulepricer.hpp>

namespace QuantLibExt::detail {

    /*! The first residuals are the weighted errors in vol of the quotes and the targets, by their
       places. The size of each contract's loadings is no unknown: it follows from its anchors. */
    class FactorErrors : public LeastSquares {
      public:
        //! All arguments must outlive it.
        FactorErrors(const FactorQuotes&,
                     const FactorFamily&,
                     Real neighbourCorrelation,
                     const Matrix& target);

        Vector residuals(const Vector& x) override;
        SparseJacobian jacobian(const Vector& x) override { return linearise(x).rows; }

        //! At the point that was last evaluated.
        struct Linearisation {
            //! To the unknowns, with the anchors met: of the residuals, and of the log of each
            //! contract's plain loading.
            SparseJacobian rows, logScales;
            //! The same of each probe's vol.
            SparseJacobian probes;
            //! By place: the derivatives of its model's value to those logs, and to its strike.
            SparseJacobian byLogScale;
            Vector byStrike;
            //! By place: the residual's derivative to that value, and the value.
            Vector perValue, values;
        };
        Linearisation linearise(const Vector& x);
        //! Multiplies the pull of every unknown towards its start.
        void stiffen(Real stiffness) { stiffness_ = stiffness; }

        //! At the point that was last evaluated.
        const FactorPoint& point() const { return point_; }
        //! The same: the exact error of each of the market's quotes, on its formula's scale.
        Vector volErrors() const;
        //! The same: the root mean square of the logs of the values over the targets', if there are
        //! any.
        std::optional<Real> missOf(FactorQuotes::Quote::Role) const;
        //! Of two contracts' prices, at the earlier one's expiry.
        Real correlation(const Vector& x, Size first, Size second) const;

      private:
        //! A residual that depends on the speeds and on a few contracts' weights.
        struct Penalty {
            std::vector<Size> contracts;
            std::function<Real(const Vector&)> value;
        };
        using Row = SparseJacobian::value_type;
        //! For each kind, the sum of those multiples of the contracts' weights.
        void addSmoothness(const std::vector<Size>& contracts, const Vector& multiples);
        void addCorrelation(Size first, Size second, Real target, bool isFloor);
        //! Sets the point, and says which contracts' loadings are no longer as they were priced.
        std::vector<bool> moveTo(const Vector& x);
        //! The residual for an error, and its derivative.
        std::pair<Real, Real> residual(const FactorQuotes::Quote&, Real value) const;
        Row chain(const SchedulePricer::Derivatives&, const std::vector<Row>& logScales) const;

        const FactorQuotes& quotes_;
        const FactorFamily& family_;
        std::vector<Penalty> penalties_;
        //! For each contract, the root of the sum of its shares' squares, as it last was.
        Vector scales_;
        FactorPoint point_;
        //! The pricers' unknowns; empty if some have failed there.
        Vector priced_;
        Real stiffness_ = 1.0;
        std::vector<std::unique_ptr<SchedulePricer>> pricers_;
    };

}

#endif
