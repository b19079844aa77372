/*! \file conditionaloption.hpp
    \brief an option on a lognormal sum, given some of its minor factors
*/

#ifndef ql_ext_methods_lognormal_conditionaloption_hpp
#define ql_ext_methods_lognormal_conditionaloption_hpp

#include <ql_ext/math/quadrature/normalrule.hpp>
#include <ql_ext/methods/lognormal/crossings.hpp>
#include <ql_ext/methods/lognormal/fixingloops.hpp>
#include <ql_ext/methods/lognormal/residual.hpp>
#include <ql_ext/methods/lognormal/summethod.hpp>
#include <optional>

namespace QuantLibExt::detail {

    /*! Given the other factors, the sum's expectation is a function m(z) of the main factor, and
       the option on that is a closed form in the roots of m(z) = K (Curran, 1994; Choi, 2018). The
        variance v(z) that is left adds v phi(z) / (2 |m'(z)|) at each root. */
    class ConditionalOption {
      public:
        //! Factor 0 is the main one, which meets the strike near `start`.
        ConditionalOption(const SumOption&, GaussianFactors, Real start);
        ConditionalOption(const ConditionalOption&) = delete;
        ConditionalOption& operator=(const ConditionalOption&) = delete;

        //! Less a hedge of mean zero, which keeps put-call parity exact on any grid.
        Real value(const NormalRule::Point&);
        //! Adds the point's value and derivatives to the result.
        void add(const NormalRule::Point&, Real weight);
        SumOptionValue result() &&;

        /*! For a rule that gives all factors at once. The little variance that they leave is then
           taken as its mean over the pilot points, and the hedge is one that bounds the payoff.
           Returns what that changes at each of those points. */
        Vector simplify(const std::vector<NormalRule::Point>& pilot);

      private:
        struct Root {
            const Crossing& at;
            Real density, variance = 0.0;
            //! |m'|, or more where m only touches the strike and the series fails.
            Real slope = 0.0;
            bool isRegular = true;
            Real correction() const { return 0.5 * variance * density / slope; }
        };
        void moveTo(const NormalRule::Point&);
        Root root(Size index);
        void findChances();
        Real uncorrected();
        void addRoot(const Root&, Real weight);
        void addCurvatures(const Root&, Real weight, Real v1, Real v2);

        const SumOption& option_;
        const GaussianFactors factors_;
        const ShortVector& main_;
        Residual residual_;
        Crossings crossings_;
        Real start_;
        std::optional<Real> fixedVariance_;
        ShortList<GivenFactor> given_;
        bool atCentre_ = false;
        //! The probability of exercise, and the same with each fixing's price as the numeraire.
        Real chance_ = 0.0;
        ShortVector chances_, means_, hedges_;

        SumOptionValue result_;
        ByFactor byLoadings_;
        //! At the point: the derivatives to the logs of the means. At a root: E y, y b, E y b and y
        //! d.
        ShortVector byLogMean_, withParts_, tilted_, withTilted_, moved_;
    };

}

#endif
