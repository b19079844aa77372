#include <ql_ext/desk/pricing/models.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql/math/interpolations/loginterpolation.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::Desk {

    namespace {

        Handle<ForwardPriceCurve> priceCurve(const Commodity& own, const MarketData& market) {
            std::vector<Date> dates;
            std::vector<Real> prices;
            for (const Future& future : own.futures) {
                dates.push_back(future.expiry);
                prices.push_back(future.price);
            }
            const auto with = [&](auto interpolator) {
                return naming(own.curveSource + ":", [&] {
                    const auto curve =
                        ext::make_shared<InterpolatedForwardPriceCurve<decltype(interpolator)>>(
                            market.date, dates, prices, Actual365Fixed(), interpolator);
                    curve->price(0.0);
                    return Handle<ForwardPriceCurve>(curve);
                });
            };
            if (market.model.interpolation == "loglinear")
                return with(LogLinear());
            if (market.model.interpolation == "spline")
                return with(Cubic(CubicInterpolation::Spline, false));
            return market.model.interpolation == "linear" ? with(Linear()) : with(LocalCubic());
        }

    }

    Quoted::Quoted(const Commodity& own, const MarketData& market)
    : curve(priceCurve(own, market)), isByDelta(own.smilesByDelta), isSmooth(hasSmiles(own)) {
        for (Size i = 0; i < own.futures.size(); ++i) {
            const Future& future = own.futures[i];
            std::vector<Real> vols, positions;
            const auto add = [&](Volatility vol, Real position, std::string place) {
                FuturesOptionQuote quote = {future.optionExpiry, vols.emplace_back(vol),
                                            future.expiry};
                (isByDelta ? quote.delta : quote.strike) = position;
                if (future.optionExpiry > market.date)
                    options.push_back({quote, i, std::move(place)});
            };
            for (const SmileQuote& quote : future.smile)
                add(quote.vol, positions.emplace_back(quote.position),
                    placeOf(own.smileSource, quote.line));
            if (vols.empty() && future.vol)
                add(*future.vol, Null<Real>(), placeOf(own.curveSource, future.line));
            if (!vols.empty())
                smiles.push_back({future.optionExpiry, vols, positions, future.expiry});
        }
        QL_REQUIRE(!smiles.empty(),
                   own.curveSource << ": there are no vols: give a column vol, --smiles or --vol");
    }

    ext::shared_ptr<FuturesVolatilitySurface> Quoted::surface(const Date& today,
                                                              bool follows) const {
        using Surface = FuturesVolatilitySurface;
        const Surface::Axis axis = isByDelta ? Surface::Delta : Surface::Strike;
        const Surface::Shape shape = isSmooth ? Surface::Smooth : Surface::PiecewiseLinear;
        return follows ?
                   ext::make_shared<Surface>(0, NullCalendar(), smiles, Actual365Fixed(), axis,
                                             curve, shape) :
                   ext::make_shared<Surface>(today, smiles, Actual365Fixed(), axis, curve, shape);
    }

}
