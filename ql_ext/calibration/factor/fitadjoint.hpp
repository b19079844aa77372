/*! \file fitadjoint.hpp
    \brief from derivatives to a fit's unknowns to those to its quotes
*/

#ifndef ql_ext_calibration_factor_fitadjoint_hpp
#define ql_ext_calibration_factor_fitadjoint_hpp

#include <ql_ext/calibration/factor/fitstate.hpp>

namespace QuantLibExt::detail {

    /*! By the implicit function theorem: as the quotes move, the anchors stay met and the cost
       stays least. */
    class FitAdjoint {
      public:
        explicit FitAdjoint(const FitState&);

        struct Derivatives {
            //! By the option's place, on its formula's scale; and by quoted contract.
            Vector byVol, byForward;
            Real byTime = 0.0;

            void add(Real multiple, const Derivatives& other) {
                addMultiple(byVol, multiple, other.byVol);
                addMultiple(byForward, multiple, other.byForward);
            }
        };
        //! From the derivatives to the unknowns and, after those, to the log of each contract's
        //! size.
        Derivatives operator()(const Vector& byPoint) const;

        const FactorQuotes& quotes() const { return quotes_; }
        //! The unknowns, and after those the logs of the sizes.
        const Vector& point() const { return point_; }

      private:
        using Quote = FactorQuotes::Quote;
        void findTimeEffects(const FitState&, const Vector& residuals);
        void findTargetEffects();
        //! What the residuals' own curvature adds to the cost's. It fills costBends_ too.
        Matrix findCurvature(const FitState&, FactorErrors&, const Vector& residuals);
        //! With the unknowns fixed, and without the time.
        Derivatives toQuotes(const Vector& byResidual, Vector byLogScale) const;
        //! Adds a derivative to an option's position.
        void addPosition(const FactorQuotes::Schedule&,
                         const Quote&,
                         Real byPosition,
                         Derivatives&) const;
        //! Adds a derivative to the model's value of an option less the quoted one.
        void
        addError(const FactorQuotes::Schedule&, const Quote&, Real byError, Derivatives&) const;
        void addAnchors(Size contract, Real byLogScale, Derivatives&) const;
        void addAtTheMoney(Size contract, Real byVol, Derivatives&) const;

        FactorQuotes quotes_;
        Vector point_;
        FactorErrors::Linearisation at_;
        std::function<Vector(const Vector&)> solve_;
        //! Of each target's log, to each contract's vol at the money.
        std::vector<Vector> targetsByVol_;
        //! Of the residuals and of the logs of the sizes, with the unknowns fixed.
        Vector residualsByTime_, scalesByTime_;
        //! For each unknown, what that curvature adds to the cost's mixed derivatives with the
        //! quotes.
        std::vector<Derivatives> costBends_;
    };

}

#endif
