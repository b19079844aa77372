/*! \file basketfixture.hpp
    \brief two strips of futures and an exchange rate, on live quotes
*/

#ifndef ql_ext_test_suite_support_basketfixture_hpp
#define ql_ext_test_suite_support_basketfixture_hpp

#include "futuresfixture.hpp"
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/termstructures/volatility/equityfx/blackvariancecurve.hpp>

namespace QuantLibExt::test {

    using BasketModel = ext::shared_ptr<LognormalBasketModel>;

    //! "crude" is FuturesFixture's strip. "diesel" has flat smiles, and "fx" is one spot.
    struct BasketFixture : FuturesFixture {
        Quotes dieselPrices = {75.0, 76.0, 74.0, 73.0}, dieselVols = {0.45, 0.43, 0.41, 0.4},
               fx = {0.9};
        FuturesDynamics dynamics = {};
        Real fxVol = 0.15, fxSlope = 0.03;

        BasketModel basket(Real rho = 0.8, Real withFx = -0.3, Real byExpiry = 0.97) const {
            const FuturesModel crude = model();
            std::vector<FuturesVolatilitySurface::Smile> smiles;
            smiles.reserve(4);
            for (Size k = 0; k < 4; ++k)
                smiles.push_back({today + Integer(50 + 60 * k), {dieselVols.handles()[k]}});
            const auto spot = ext::make_shared<BlackScholesMertonProcess>(
                fx.handles()[0], flatRate(0.02), flatRate(0.05),
                Handle<BlackVolTermStructure>(ext::make_shared<BlackVarianceCurve>(
                    today, days({60, 300}), std::vector<Real>{fxVol, fxVol + fxSlope},
                    dayCounter)));
            return ext::make_shared<LognormalBasketModel>(
                std::vector<LognormalCommodity>{
                    {"crude", crude->forwardCurve(), crude->volatility(), shape, dynamics},
                    {"diesel",
                     curve<Linear>({50, 110, 170, 230}, dieselPrices.handles()),
                     Handle<BlackVolTermStructure>(
                         ext::make_shared<FuturesVolatilitySurface>(today, smiles, dayCounter)),
                     {shape.level(), 0.5 * shape.decay()},
                     dynamics},
                    LognormalCommodity::oneSpot("fx", spot)},
                crude->riskFreeCurve(),
                Matrix{{1.0, rho, withFx}, {rho, 1.0, withFx}, {withFx, withFx, 1.0}},
                ext::make_shared<SechCorrelation>(byExpiry));
        }

        //! No smile and no Samuelson shape, for closed forms.
        void flatten(Volatility crude, Volatility diesel) {
            for (const auto& vol : vols)
                vol->setValue(crude);
            for (const auto& vol : dieselVols)
                vol->setValue(diesel);
            shape = {};
            fxSlope = 0.0;
        }

        static Engine quadrature(const BasketModel& model, Real tolerance = 1e-5) {
            return ext::make_shared<QuadratureAverageOptionEngine>(model, tolerance,
                                                                   RiskLevel::Buckets);
        }
        static Engine simulation(const BasketModel& model) {
            return ext::make_shared<QuasiMonteCarloAverageOptionEngine>(model);
        }
    };

}

#endif
