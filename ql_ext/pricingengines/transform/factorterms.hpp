/*! \file factorterms.hpp
    \brief a contract's open fixings under the factor model, copied into numbers
*/

#ifndef ql_ext_pricingengines_transform_factorterms_hpp
#define ql_ext_pricingengines_transform_factorterms_hpp

#include <ql_ext/methods/transform/factortransform.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/pricingengines/contract/clock.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>

namespace QuantLibExt::detail {

    //! A contract's open fixings on year fractions. Commodities are numbered as in the model.
    struct FixingTimes {
        //! A contract, or a spot on one date.
        struct Price {
            Size commodity;
            Date date;
            Time expiry;
            Real forward;
            //! The sum of its fixings' weights.
            Real weight = 0.0;
        };
        struct Fixing {
            Time time;
            Real weight;
            Size price;
        };

        FixingTimes(const Contract&,
                    const std::vector<std::string>& names,
                    const std::vector<Handle<ForwardPriceCurve>>& curves);

        //! The mean and its gross parts, without factors.
        FactorSum withoutFactors() const;
        //! A factor's weights, from its loading at each price.
        WeightedSum onFactor(Real speed, const std::vector<Real>& loadings) const;
        Time horizon() const { return fixings.empty() ? 0.0 : fixings.back().time; }

        std::vector<Size> used;
        Clock clock;
        Real known;
        std::vector<Price> prices;
        //! In the order of time.
        std::vector<Fixing> fixings;
    };

    std::vector<Handle<ForwardPriceCurve>> forwardCurves(const FactorFuturesModel&);

    //! The contract's variable, as the transform and the simulation take it.
    struct FactorTerms {
        FactorTerms(const Contract&, const FactorFuturesModel&);

        FixingTimes times;
        FactorSum sum;
        //! For each of the sum's factors: its place in the model, and its loading at each price.
        std::vector<Size> places;
        std::vector<std::vector<Real>> loadings;
    };

    //! The model's factor as a process with a forward of one, up to the horizon.
    SquareRootDynamics factorDynamics(const PriceFactor&,
                                      const ForwardPriceCurve& clock,
                                      const Date& today,
                                      Time horizon);

    //! Zero for an empty handle.
    Real loadingAt(const Handle<ParameterCurve>&,
                   const ForwardPriceCurve& clock,
                   const Date& contractExpiry);

}

#endif
