/*! \file fitfixture.hpp
    \brief real and invented smiles, for fits of the factor model
*/

#ifndef ql_ext_test_suite_support_fitfixture_hpp
#define ql_ext_test_suite_support_fitfixture_hpp

#include "publisheddata.hpp"
#include "fixture.hpp"
#include <ql/pricingengines/blackformula.hpp>
#include <ql/termstructures/volatility/sabr.hpp>

namespace QuantLibExt::test {

    struct FitFixture : Fixture {
        FitFixture() { Settings::instance().evaluationDate() = today = papers::wti().today; }

        papers::Strip wti = papers::wti();
        Quotes prices = {58.08, 58.08, 57.99, 57.82, 57.56, 57.22, 56.80, 56.3};
        std::vector<FuturesOptionQuote> quotes = papers::wtiSmiles();

        Handle<ForwardPriceCurve> forwards() const {
            std::vector<Date> dates = wti.expiries;
            dates.emplace_back(20, August, 2020);
            return Handle<ForwardPriceCurve>(
                ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                    today, dates, prices.handles(), dayCounter));
        }
        FactorFit fit(const FactorFitSettings& settings = {}) const {
            return fitFactorModel("wti", forwards(), flatRate(0.016), quotes, settings);
        }

        // Eight contracts with a seasonal price and SABR smiles.
        CommodityQuotes
        madeUp(const std::string& name, Real price, Volatility vol, Real rho, Real nu) const {
            std::vector<Integer> offsets;
            std::vector<Real> levels;
            std::vector<FuturesOptionQuote> own;
            for (Integer k = 1; k <= 8; ++k) {
                offsets.push_back(8 + 30 * k);
                const Real forward = levels.emplace_back(price * (1.0 + 0.1 * std::cos(0.5 * k)));
                const Time t = (offsets.back() - 3) / 365.0;
                for (const Real out : {-1.2, -0.6, 0.0, 0.6, 1.2}) {
                    const Real strike = forward * std::exp(out * vol * std::sqrt(t));
                    own.push_back(
                        {today + offsets.back() - 3,
                         nu == 0.0 ? vol : sabrVolatility(strike, forward, t, vol, 1.0, nu, rho),
                         today + offsets.back(), strike});
                }
            }
            return {name, curve<Linear>(offsets, levels), own};
        }

        // Through the public engine and Black's formula.
        Volatility
        modelVol(const FactorFit& result, Size commodity, const FuturesOptionQuote& quote) const {
            const FactorCommodity& own = result.model->commodities()[commodity];
            const Real forward = own.forwardCurve->price(quote.contractExpiry),
                       t = dayCounter.yearFraction(today, quote.optionExpiry),
                       strike = quote.strikeAt(forward, t);
            AverageBasketOption option(
                call(strike), {{own.name, 1.0, {{quote.optionExpiry, 1.0, quote.contractExpiry}}}},
                quote.optionExpiry);
            const Real value =
                npv(option, ext::make_shared<TransformAverageOptionEngine>(result.model));
            return blackFormulaImpliedStdDev(Option::Call, strike, forward, value,
                                             option.result<Real>("discount"), 0.0, Null<Real>(),
                                             1e-12) /
                   std::sqrt(t);
        }
    };

}

#endif
