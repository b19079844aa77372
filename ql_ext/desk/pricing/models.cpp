#include <ql_ext/desk/pricing/marketstate.hpp>
#include <ql_ext/calibration/squareroot/bootstraprisk.hpp>
#include <ql_ext/calibration/squareroot/volatilitybootstrap.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <algorithm>
#include <iomanip>

namespace QuantLibExt::Desk {

    namespace {

        Jumps jumpsOf(const ModelSettings& s, const Date& today) {
            if (s.jumpIntensity == 0.0 && s.intensityPerPrice == 0.0)
                return {};
            ext::shared_ptr<JumpSize> size;
            if (s.jumpStdDev)
                size = ext::make_shared<NormalJumpSize>(s.jumpMean, *s.jumpStdDev);
            else if (s.jumpDownMean)
                size = ext::make_shared<DoubleExponentialJumpSize>(*s.jumpUpProbability, s.jumpMean,
                                                                   *s.jumpDownMean);
            else
                size = ext::make_shared<ExponentialJumpSize>(s.jumpMean);
            return {Handle<ParameterCurve>(ext::make_shared<FlatParameterCurve>(
                        today, s.jumpIntensity, Actual365Fixed())),
                    size, s.intensityPerPrice};
        }

        FuturesDynamics dynamicsOf(const ModelSettings& s) {
            if (s.dynamics == "shifted")
                return FuturesDynamics::shiftedLognormal(s.shift);
            if (s.dynamics == "normal")
                return FuturesDynamics::normal();
            return s.dynamics == "intrinsic" ? FuturesDynamics::intrinsicFallback() :
                                               FuturesDynamics();
        }

    }

    Model::Model(const MarketState& market,
                 const CommodityPair& pair,
                 std::optional<StoredFit> stored)
    : market_(market), places_{pair.first} {
        if (stored)
            fit = std::move(*stored);
        if (pair.second != pair.first)
            places_.push_back(pair.second);
        const std::string& name = market.data.model.name;
        if (name == "futures") {
            buildLognormal();
        } else if (name == "square-root") {
            buildSquareRoot(stored.has_value());
        } else {
            if (!stored)
                fitFactors();
            buildFactors();
        }
    }

    Matrix Model::correlation() const {
        if (places_.size() == 1)
            return {1, 1, 1.0};
        const std::optional<Real> value = market_.correlation({places_[0], places_[1]});
        QL_REQUIRE(value, "a spread between commodities needs --commodity-correlation "
                              << market_.data.commodities[places_[0]].name << ":"
                              << market_.data.commodities[places_[1]].name << "=X");
        return Matrix{{1.0, *value}, {*value, 1.0}};
    }

    void Model::buildLognormal() {
        const ModelSettings& s = market_.data.model;
        std::vector<LognormalCommodity> list;
        list.reserve(places_.size());
        for (const Size c : places_)
            list.push_back(
                {market_.data.commodities[c].name, market_.quoted[c].curve,
                 Handle<BlackVolTermStructure>(market_.quoted[c].surface(market_.data.date, true)),
                 SamuelsonShape(s.samuelsonLevel, s.samuelsonDecay), dynamicsOf(s),
                 market_.conventions[c].expiries, nullptr, market_.data.commodities[c].covariance});
        ext::shared_ptr<FuturesCorrelation> byExpiry;
        if (s.correlationForm == "exponential")
            byExpiry = ext::make_shared<ExponentialCorrelation>(s.correlation.value_or(1.0));
        else if (s.covariance.empty())
            byExpiry = ext::make_shared<SechCorrelation>(s.correlation.value_or(1.0));
        lognormal =
            ext::make_shared<LognormalBasketModel>(list, market_.rates, correlation(), byExpiry);
    }

    std::vector<FuturesOptionQuote> Model::atTheMoney() const {
        const Quoted& quoted = market_.quoted[places_[0]];
        const auto surface = quoted.surface(market_.data.date, false);
        std::vector<FuturesOptionQuote> quotes;
        for (const FuturesVolatilitySurface::Smile& smile : quoted.smiles)
            if (smile.expiry > market_.data.date)
                quotes.push_back({smile.expiry,
                                  surface->optionVolatility(
                                      smile.expiry, quoted.curve->price(smile.contractExpiry)),
                                  smile.contractExpiry});
        return quotes;
    }

    void Model::buildSquareRoot(bool isStored) {
        QL_REQUIRE(places_.size() == 1,
                   "a spread between commodities needs --model futures or factor");
        const ModelSettings& s = market_.data.model;
        const Handle<ForwardPriceCurve>& curve = market_.quoted[places_[0]].curve;
        const MeanReversion reversion = s.drift == "additive" ?
                                            MeanReversion::additive(s.speed) :
                                            MeanReversion::proportional(s.speed);
        const Jumps jumps = jumpsOf(s, market_.data.date);
        const std::vector<FuturesOptionQuote> quotes = atTheMoney();
        std::vector<Date> dates;
        dates.reserve(quotes.size());
        for (const FuturesOptionQuote& quote : quotes)
            dates.push_back(quote.optionExpiry);
        if (!isStored) {
            const auto vol = naming(market_.data.commodities[places_[0]].curveSource + ":", [&] {
                return bootstrapVolatility(curve, quotes, reversion, jumps);
            });
            for (const Date& date : dates)
                fit.sigmas.push_back(vol->value(date));
        }
        const Handle<ParameterCurve> vol(ext::make_shared<PiecewiseParameterCurve>(
            market_.data.date, dates, fit.sigmas, Actual365Fixed()));
        process =
            ext::make_shared<SquareRootJumpProcess>(curve, market_.rates, vol, reversion, jumps);
    }

    std::optional<Volatility> Model::fittedVol(Size option) const {
        const Quoted::Option& own = market_.quoted[places_[0]].options[option];
        if (process && own.isOnSmile)
            return {};
        return own.quote.volatility + (factors ? fit.errors.at(option) : 0.0);
    }

    namespace {

        class QuadratureWithBarriers : public QuadratureAverageOptionEngine {
          public:
            QuadratureWithBarriers(const detail::AnyLognormalModel& model,
                                   Real tolerance,
                                   RiskLevel level)
            : QuadratureAverageOptionEngine(model, tolerance, level) {
                constexpr Size samples = 32768;
                simulateBarriers(tolerance, level, samples, 42);
            }
        };

    }

    Real Model::tolerance() const {
        return market_.data.model.tolerance.value_or(lognormal ? 1e-5 : 1e-9);
    }

    ext::shared_ptr<AverageOptionEngine> Model::engine(RiskLevel level) const {
        if (lognormal)
            return ext::make_shared<QuadratureWithBarriers>(lognormal, tolerance(), level);
        const Inversion inversion(tolerance());
        if (factors)
            return level == RiskLevel::None ?
                       ext::make_shared<TransformAverageOptionEngine>(factors, inversion, level) :
                       engineThroughFit(tolerance());
        if (level == RiskLevel::None)
            return ext::make_shared<TransformAverageOptionEngine>(process, inversion, level);
        const Handle<BlackVolTermStructure> surface(
            market_.quoted[places_[0]].surface(market_.data.date, true));
        return detail::mappedEngine(
            ext::make_shared<TransformAverageOptionEngine>(process, inversion, RiskLevel::Buckets),
            detail::riskThroughBootstrap(process, surface, atTheMoney()));
    }

    const AverageOptionEngine& Model::deskEngine(RiskLevel level) const {
        ext::shared_ptr<AverageOptionEngine>& own = deskEngines_[level];
        if (!own && level == RiskLevel::None)
            own = engine(level);
        if (!own)
            own = detail::mappedEngine(
                engine(level), [this](Risk risk) { return byFuture(std::move(risk)); },
                [](detail::Contract& terms) { terms.wantsAllEntries = false; });
        return *own;
    }

    Risk Model::byFuture(Risk risk) const {
        std::vector<Risk::Entry> result;
        for (const Risk::Entry& entry : risk.entries) {
            if (entry.value == 0.0 || (entry.kind != Risk::Price && entry.kind != Risk::Volatility))
                continue;
            const Size c = entry.commodity == market_.data.commodities[places_.back()].name ?
                               places_.back() :
                               places_.front();
            const std::vector<Future>& futures = market_.data.commodities[c].futures;
            const auto future =
                std::partition_point(futures.begin(), futures.end(),
                                     [&](const Future& x) { return x.expiry < entry.date; });
            const Risk::Entry own = {entry.kind, 0.0, {}, {}, Size(future - futures.begin()), c};
            const Size place = detail::placeAmong(result, own, 0);
            result[place].value += entry.value;
        }
        risk.entries = std::move(result);
        return risk;
    }

}
