#include "market.hpp"
#include <ql_ext/indexes/settlementpriceindex.hpp>
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql_ext/calibration/volatilitybootstrap.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql/math/interpolations/loginterpolation.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace book {

    namespace {

        enum CurveColumn { Expiry, Price, Vol };
        enum FixingColumn { FixingDate, FixingPrice };

        template <class Function>
        void forEachRow(Table& table, const Function& function) {
            while (table.next())
                naming(table.place() + ":", [&] {
                    table.checkRow();
                    function();
                });
        }

        ext::shared_ptr<Index> readFixings(const Settings& settings, const Table& curveTable) {
            const bool given = !settings.fixingsFile.empty();
            auto index = ext::make_shared<SettlementPriceIndex>(
                given ? settings.fixingsFile : "the market, without --fixings,", NullCalendar());
            if (!given)
                return index;
            Table table(settings.fixingsFile,
                        {{{"date", "fixing date"}, Column::Dated},
                         {{"price", "fixing", "settlement"}, Column::Numeric}},
                        settings.reading, &curveTable);
            TimeSeries<Real> prices;
            forEachRow(table, [&] {
                const Date date = table.date(FixingDate);
                // A holiday's row has no price. A trade that needs one says so.
                if (!table.has(FixingPrice))
                    return;
                const Real price = table.number(FixingPrice);
                QL_REQUIRE(prices[date] == Null<Real>() || prices[date] == price,
                           io::iso_date(date) << " has another price on an earlier line");
                prices[date] = price;
            });
            index->addFixings(prices);
            return index;
        }

        Handle<ForwardPriceCurve> forwardCurve(const Settings& settings,
                                               const std::vector<Future>& futures) {
            std::vector<Date> dates;
            std::vector<Real> prices;
            for (const Future& future : futures) {
                dates.push_back(future.expiry);
                prices.push_back(future.price);
            }
            const auto with = [&](auto interpolator) {
                const auto curve =
                    ext::make_shared<InterpolatedForwardPriceCurve<decltype(interpolator)>>(
                        settings.date, dates, prices, Actual365Fixed(), interpolator);
                naming(settings.curveFile + ":", [&] { curve->price(0.0); });
                return Handle<ForwardPriceCurve>(curve);
            };
            if (settings.interpolation == "loglinear")
                return with(LogLinear());
            if (settings.interpolation == "spline")
                return with(Cubic(CubicInterpolation::Spline, false));
            return settings.interpolation == "linear" ? with(Linear()) : with(LocalCubic());
        }

        ext::shared_ptr<LognormalFuturesModel>
        futuresModel(const Settings& s,
                     const std::vector<Future>& futures,
                     const Handle<YieldTermStructure>& rate) {
            std::vector<FuturesVolatilitySurface::Smile> smiles;
            smiles.reserve(futures.size());
            for (const Future& future : futures)
                smiles.push_back({future.expiry, {future.vol}});
            ext::shared_ptr<FuturesCorrelation> correlation;
            if (s.correlationForm == "sech")
                correlation = ext::make_shared<SechCorrelation>(s.correlation);
            else
                correlation = ext::make_shared<ExponentialCorrelation>(s.correlation);
            const std::map<std::string, FuturesDynamics> dynamics = {
                {"lognormal", {}},
                {"shifted", FuturesDynamics::shiftedLognormal(s.shift)},
                {"normal", FuturesDynamics::normal()},
                {"intrinsic", FuturesDynamics::intrinsicFallback()}};
            return ext::make_shared<LognormalFuturesModel>(
                forwardCurve(s, futures), rate,
                Handle<BlackVolTermStructure>(
                    ext::make_shared<FuturesVolatilitySurface>(s.date, smiles, Actual365Fixed())),
                SamuelsonShape(s.samuelsonLevel, s.samuelsonDecay), correlation,
                dynamics.at(s.dynamics));
        }

        Jumps jumps(const Settings& s) {
            if (s.jumpIntensity == 0.0 && s.intensityPerPrice == 0.0)
                return {};
            ext::shared_ptr<JumpSize> size;
            if (s.jumpStdDev)
                size = ext::make_shared<NormalJumpSize>(s.jumpMean, *s.jumpStdDev);
            else if (s.downMean && s.upProbability)
                size = ext::make_shared<DoubleExponentialJumpSize>(*s.upProbability, s.jumpMean,
                                                                   *s.downMean);
            else
                size = ext::make_shared<ExponentialJumpSize>(s.jumpMean);
            return {Handle<ParameterCurve>(ext::make_shared<FlatParameterCurve>(
                        s.date, s.jumpIntensity, Actual365Fixed())),
                    size, s.intensityPerPrice};
        }

        ext::shared_ptr<SquareRootJumpProcess>
        squareRootProcess(const Settings& s,
                          const std::vector<Future>& futures,
                          const Handle<YieldTermStructure>& rate) {
            const Handle<ForwardPriceCurve> curve = forwardCurve(s, futures);
            const MeanReversion reversion = s.drift == "additive" ?
                                                MeanReversion::additive(s.speed) :
                                                MeanReversion::proportional(s.speed);
            const Jumps law = jumps(s);
            std::vector<FuturesOptionQuote> quotes;
            for (const Future& future : futures)
                if (future.expiry > s.date)
                    quotes.push_back({future.expiry, future.vol});
            const auto vol = naming(s.curveFile + ":", [&] {
                return bootstrapVolatility(curve, quotes, reversion, law);
            });
            return ext::make_shared<SquareRootJumpProcess>(curve, rate, Handle<ParameterCurve>(vol),
                                                           reversion, law);
        }

    }

    Market::Market(const Settings& settings)
    : curveTable(settings.curveFile,
                 {{{"expiry", "expiry date", "expiration"}, Column::Dated},
                  {{"price", "settlement"}, Column::Numeric},
                  {{"vol", "volatility"}, Column::Numeric}},
                 settings.reading) {
        std::map<Date, Future> byExpiry;
        forEachRow(curveTable, [&] {
            const Date expiry = curveTable.date(Expiry);
            const bool live = expiry >= settings.date;
            const Future future = {
                expiry, live ? curveTable.number(Price) : 0.0,
                live ? curveTable.volatility(Vol, settings.dynamics == "normal") : 0.0};
            QL_REQUIRE(byExpiry.emplace(expiry, future).second,
                       "the expiry " << io::iso_date(expiry) << " is on an earlier line too");
        });
        for (const auto& [expiry, future] : byExpiry) {
            expiries.push_back(expiry);
            if (expiry >= settings.date)
                futures.push_back(future);
        }
        QL_REQUIRE(!futures.empty(), settings.curveFile << ": no contract expires on or after "
                                                        << io::iso_date(settings.date));
        index = readFixings(settings, curveTable);

        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(settings.date, settings.rate, Actual365Fixed()));
        const RiskLevel risk = settings.hedgeFile.empty() ? RiskLevel::Greeks : RiskLevel::Buckets;
        if (settings.model == "futures") {
            const auto model = futuresModel(settings, futures, rate);
            engine = ext::make_shared<QuadratureAverageOptionEngine>(
                model, settings.tolerance.value_or(1e-5), risk);
        } else {
            engine = ext::make_shared<TransformAverageOptionEngine>(
                squareRootProcess(settings, futures, rate), settings.tolerance.value_or(1e-9),
                risk);
        }
    }

}
