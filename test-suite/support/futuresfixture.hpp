/*! \file futuresfixture.hpp
    \brief a strip of futures with live prices and smiles
*/

#ifndef ql_ext_test_suite_support_futuresfixture_hpp
#define ql_ext_test_suite_support_futuresfixture_hpp

#include "fixture.hpp"

namespace QuantLibExt::test {

    using FuturesModel = ext::shared_ptr<LognormalFuturesModel>;

    //! Contracts expire after 50, 110, 170 and 230 days. The curves start ten days ago.
    struct FuturesFixture : Fixture {
        Quotes prices = {60.0, 62.0, 59.0, 57.0};
        //! At the strikes 40 and 80, contract by contract.
        Quotes vols = {0.7, 0.6, 0.55, 0.5, 0.42, 0.48, 0.4, 0.4};
        Quotes rate = {0.05};
        SamuelsonShape shape = {0.4, 2.5};

        FuturesModel model(Real rho = 0.93,
                           const FuturesDynamics& dynamics = {},
                           const std::map<Date, Date>& optionExpiries = {}) const {
            const Date start = today - 10;
            std::vector<FuturesVolatilitySurface::Smile> smiles;
            smiles.reserve(4);
            for (Size k = 0; k < 4; ++k)
                smiles.push_back({today + Integer(50 + 60 * k),
                                  {vols.handles()[2 * k], vols.handles()[2 * k + 1]},
                                  {40.0, 80.0}});
            return ext::make_shared<LognormalFuturesModel>(
                Handle<ForwardPriceCurve>(ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                    start, days({50, 110, 170, 230}), prices.handles(), dayCounter)),
                Handle<YieldTermStructure>(
                    ext::make_shared<FlatForward>(start, rate.handles()[0], dayCounter)),
                Handle<BlackVolTermStructure>(
                    ext::make_shared<FuturesVolatilitySurface>(start, smiles, dayCounter)),
                shape, ext::make_shared<SechCorrelation>(rho), dynamics, optionExpiries);
        }

        //! The front contract every so many days.
        std::vector<AveragingFixing> frontMonth(Integer first, Integer last, Integer step) const {
            std::vector<AveragingFixing> result;
            for (Integer day = first; day <= last; day += step)
                result.push_back(
                    {today + day, 1.0, today + 50 + 60 * ((std::max(day, 0) + 9) / 60)});
            return result;
        }
    };

}

#endif
