#include "pricer.hpp"
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/calibration/squareroot/volatilitybootstrap.hpp>
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql_ext/calibration/squareroot/bootstraprisk.hpp>
#include <ql_ext/errors.hpp>
#include <ql/math/interpolations/loginterpolation.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <iomanip>

namespace book {

    namespace {

        Handle<YieldTermStructure> rateCurve(const Settings& settings, const Market& market) {
            if (market.discounts.empty())
                return Handle<YieldTermStructure>(
                    ext::make_shared<FlatForward>(settings.date, settings.rate, Actual365Fixed()));
            std::vector<Date> dates = {settings.date};
            std::vector<DiscountFactor> discounts = {1.0};
            for (const auto& [date, discount] : market.discounts) {
                dates.push_back(date);
                discounts.push_back(discount);
            }
            const auto curve = ext::make_shared<DiscountCurve>(dates, discounts, Actual365Fixed());
            curve->enableExtrapolation();
            return Handle<YieldTermStructure>(curve);
        }

        Jumps jumps(const ModelSettings& s, const Date& today) {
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
                        today, s.jumpIntensity, Actual365Fixed())),
                    size, s.intensityPerPrice};
        }

        // One commodity's quotes in a scenario, as the library's objects.
        struct Quoted {
            Quoted(const Settings& settings,
                   const Market& market,
                   std::size_t commodity,
                   const Scenario& scenario)
            : place(commodity), own(market.commodities[commodity]),
              expiries(market.expiries[commodity]) {
                std::vector<Date> dates;
                std::vector<FuturesVolatilitySurface::Smile> smiles;
                for (const Future& future : own.futures) {
                    const std::size_t i = dates.size();
                    dates.push_back(future.expiry);
                    prices.push_back(future.price +
                                     scenario.price.value * (scenario.price.isPercentage ?
                                                                 std::fabs(future.price) :
                                                                 1.0));
                    std::vector<Real> vols, positions;
                    for (const SmileQuote& quote : future.smile) {
                        vols.push_back(quote.vol + scenario.vol.value);
                        positions.push_back(quote.position);
                    }
                    if (vols.empty() && future.vol)
                        vols.push_back(*future.vol + scenario.vol.value);
                    if (!vols.empty())
                        smiles.push_back({future.optionExpiry, vols, positions, future.expiry});
                    for (std::size_t q = 0; q < vols.size(); ++q) {
                        FuturesOptionQuote& quote = options.emplace_back(
                            FuturesOptionQuote{future.optionExpiry, vols[q], future.expiry});
                        (own.smilesByDelta ? quote.delta : quote.strike) =
                            positions.empty() ? Real(Null<Real>()) : positions[q];
                        futures.push_back(i);
                        lines.push_back(positions.empty() ?
                                            placeOf(own.curveFile, future.line) :
                                            placeOf(own.smileFile, future.smile[q].line));
                    }
                }
                QL_REQUIRE(!smiles.empty(),
                           own.curveFile
                               << ": there are no vols: give a column vol, --smiles or --vol");
                curve = interpolated(settings, dates);
                surface = ext::make_shared<FuturesVolatilitySurface>(
                    0, NullCalendar(), smiles, Actual365Fixed(),
                    own.smilesByDelta ? FuturesVolatilitySurface::Delta :
                                        FuturesVolatilitySurface::Strike,
                    curve,
                    own.smileFile.empty() ? FuturesVolatilitySurface::PiecewiseLinear :
                                            FuturesVolatilitySurface::Smooth);
            }

            Handle<ForwardPriceCurve> interpolated(const Settings& settings,
                                                   const std::vector<Date>& dates) const {
                const auto with = [&](auto interpolator) {
                    const auto result =
                        ext::make_shared<InterpolatedForwardPriceCurve<decltype(interpolator)>>(
                            settings.date, dates, prices, Actual365Fixed(), interpolator);
                    naming(own.curveFile + ":", [&] { result->price(0.0); });
                    return Handle<ForwardPriceCurve>(result);
                };
                if (settings.model.interpolation == "loglinear")
                    return with(LogLinear());
                if (settings.model.interpolation == "spline")
                    return with(Cubic(CubicInterpolation::Spline, false));
                return settings.model.interpolation == "linear" ? with(Linear()) :
                                                                  with(LocalCubic());
            }

            std::size_t place;
            const Commodity& own;
            const FuturesExpiries& expiries;
            std::vector<Real> prices;
            Handle<ForwardPriceCurve> curve;
            ext::shared_ptr<FuturesVolatilitySurface> surface;
            //! Each quoted vol, the place of its contract, and where it was read.
            std::vector<FuturesOptionQuote> options;
            std::vector<std::size_t> futures;
            std::vector<std::string> lines;
        };

        struct Builder {
            const Settings& settings;
            const ModelSettings& s;
            std::vector<Quoted> commodities;
            Handle<YieldTermStructure> rate;
            RiskLevel risk;
            Messages* messages;
            Pricer& pricer;

            Matrix correlation() const {
                if (commodities.size() == 1)
                    return {1, 1, 1.0};
                const std::string &a = commodities[0].own.name, &b = commodities[1].own.name;
                std::optional<Real> value;
                for (const ModelSettings::Correlation& given : s.commodityCorrelations)
                    if ((given.first.empty() && !value) ||
                        (isSameCommodity(given.first, a) && isSameCommodity(given.second, b)) ||
                        (isSameCommodity(given.first, b) && isSameCommodity(given.second, a)))
                        value = given.value;
                QL_REQUIRE(value, "a spread between commodities needs --commodity-correlation "
                                      << a << ":" << b << "=X");
                Matrix result(2, 2, *value);
                result[0][0] = result[1][1] = 1.0;
                return result;
            }

            void
            record(const Quoted& c, std::size_t q, const std::optional<Volatility>& fitted) const {
                const FuturesOptionQuote& quote = c.options[q];
                const Real price = c.prices[c.futures[q]];
                const bool isAtTheMoney =
                    quote.strike == Null<Real>() && quote.delta == Null<Real>();
                if (quote.optionExpiry > settings.date)
                    pricer.quotes.push_back(
                        {{c.place, c.futures[q]},
                         isAtTheMoney ?
                             price :
                             quote.strikeAt(price,
                                            Real(quote.optionExpiry - settings.date) / 365.0),
                         quote.volatility,
                         fitted});
            }

            void lognormal() const {
                const std::map<std::string, FuturesDynamics> dynamics = {
                    {"lognormal", {}},
                    {"shifted", FuturesDynamics::shiftedLognormal(s.shift)},
                    {"normal", FuturesDynamics::normal()},
                    {"intrinsic", FuturesDynamics::intrinsicFallback()}};
                std::vector<LognormalCommodity> list;
                for (const Quoted& c : commodities) {
                    list.push_back({c.own.name, c.curve, Handle<BlackVolTermStructure>(c.surface),
                                    SamuelsonShape(s.samuelsonLevel, s.samuelsonDecay),
                                    dynamics.at(s.dynamics), c.expiries});
                    for (std::size_t q = 0; q < c.options.size(); ++q)
                        record(c, q, c.options[q].volatility);
                    if (messages != nullptr && commodities.size() == 1 &&
                        !c.own.smileFile.empty() && s.dynamics == "lognormal")
                        for (const auto& found : c.surface->butterflyArbitrage())
                            messages->warn(c.own.smileFile,
                                           join("the smile of ", io::iso_date(found.expiry),
                                                " gives a butterfly a negative price between ",
                                                std::setprecision(4), found.lowStrike, " and ",
                                                found.highStrike));
                }
                ext::shared_ptr<FuturesCorrelation> expiries;
                if (s.correlationForm == "sech")
                    expiries = ext::make_shared<SechCorrelation>(s.correlation.value_or(1.0));
                else
                    expiries =
                        ext::make_shared<ExponentialCorrelation>(s.correlation.value_or(1.0));
                pricer.engine = ext::make_shared<QuadratureAverageOptionEngine>(
                    ext::make_shared<LognormalBasketModel>(list, rate, correlation(), expiries),
                    s.tolerance.value_or(1e-5), risk);
            }

            void squareRoot() const {
                QL_REQUIRE(commodities.size() == 1,
                           "a spread between commodities needs --model futures or factor");
                const Quoted& c = commodities.front();
                std::vector<FuturesOptionQuote> quotes;
                for (std::size_t q = 0; q < c.options.size(); ++q) {
                    const FuturesOptionQuote& own = c.options[q];
                    const bool isSmile = !c.own.futures[c.futures[q]].smile.empty();
                    record(c, q, isSmile ? std::nullopt : std::optional(own.volatility));
                    if (own.optionExpiry <= settings.date ||
                        (q > 0 && c.futures[q - 1] == c.futures[q]))
                        continue;
                    quotes.push_back(
                        {own.optionExpiry,
                         c.surface->optionVolatility(own.optionExpiry, c.prices[c.futures[q]]),
                         own.contractExpiry});
                }
                const MeanReversion reversion = s.drift == "additive" ?
                                                    MeanReversion::additive(s.speed) :
                                                    MeanReversion::proportional(s.speed);
                const Jumps law = jumps(s, settings.date);
                const auto vol = naming(c.own.curveFile + ":", [&] {
                    return bootstrapVolatility(c.curve, quotes, reversion, law);
                });
                const auto process = ext::make_shared<SquareRootJumpProcess>(
                    c.curve, rate, Handle<ParameterCurve>(vol), reversion, law);
                const bool withRisk = risk != RiskLevel::None;
                pricer.engine = ext::make_shared<TransformAverageOptionEngine>(
                    process, s.tolerance.value_or(1e-9), withRisk ? RiskLevel::Buckets : risk);
                if (withRisk)
                    pricer.engine = QuantLibExt::detail::mappedEngine(
                        pricer.engine,
                        QuantLibExt::detail::riskThroughBootstrap(
                            process, Handle<BlackVolTermStructure>(c.surface), quotes));
            }

            void factors() const {
                std::vector<CommodityQuotes> list;
                std::vector<std::pair<const Quoted*, std::size_t>> sources;
                for (const Quoted& c : commodities) {
                    list.push_back({c.own.name, c.curve, {}});
                    for (std::size_t q = 0; q < c.options.size(); ++q) {
                        if (c.options[q].optionExpiry <= settings.date)
                            continue;
                        list.back().quotes.push_back(c.options[q]);
                        sources.emplace_back(&c, q);
                    }
                }
                FactorFitSettings how;
                how.neighbourCorrelation = s.correlation.value_or(Null<Real>());
                const Matrix wanted = correlation();
                const FactorFit fit = fitFactorModel(list, rate, wanted, how);
                pricer.engine = ext::make_shared<TransformAverageOptionEngine>(
                    fit.model, s.tolerance.value_or(1e-9), risk);
                for (std::size_t i = 0; i < sources.size(); ++i)
                    record(*sources[i].first, sources[i].second,
                           sources[i].first->options[sources[i].second].volatility +
                               fit.report.errors[i]);
                pricer.summary = join(fit.report, '\n');
                for (const auto& [name, value] : fit.parameters)
                    pricer.summary += join(name, " ", std::setprecision(3), value, "; ");
                if (commodities.size() > 1)
                    pricer.summary +=
                        join("correlation ", std::setprecision(3), fit.correlation[0][1]);
                if (messages == nullptr)
                    return;
                const Commodity& first = commodities.front().own;
                if (commodities.size() > 1 &&
                    std::fabs(fit.correlation[0][1] - wanted[0][1]) > 0.02)
                    messages->warn("--commodity-correlation",
                                   join("the factor model reaches ", std::setprecision(3),
                                        fit.correlation[0][1], " for ", wanted[0][1]));
                if (fit.report.rootMeanSquare > 0.01)
                    messages->warn(first.smileFile.empty() ? first.curveFile : first.smileFile,
                                   join("the factor model misses these vols by ",
                                        std::setprecision(2), 100.0 * fit.report.rootMeanSquare,
                                        " points (root mean square)"));
                for (std::size_t k = 0; commodities.size() == 1 && k < fit.report.outliers.size();
                     ++k) {
                    const std::size_t i = fit.report.outliers[k];
                    messages->warn(sources[i].first->lines[sources[i].second],
                                   join("this vol is ", std::setprecision(2),
                                        100.0 * std::fabs(fit.report.errors[i]),
                                        " points off the fitted smile"));
                }
            }
        };

    }

    Pricer::Pricer(const Settings& settings,
                   const Market& market,
                   const CommodityPair& pair,
                   const Scenario& scenario,
                   RiskLevel risk,
                   Messages* messages) {
        Builder builder = {settings, settings.model, {},   rateCurve(settings, market),
                           risk,     messages,       *this};
        builder.commodities.emplace_back(settings, market, pair.first, scenario);
        if (pair.second != pair.first)
            builder.commodities.emplace_back(settings, market, pair.second, scenario);

        if (settings.model.name == "futures")
            builder.lognormal();
        else if (settings.model.name == "factor")
            builder.factors();
        else
            builder.squareRoot();
    }

    std::string forUsers(const std::exception& error) {
        using Advising = QuantLibExt::detail::AdvisingError;
        const auto* advising = dynamic_cast<const Advising*>(&error);
        const auto* missed = dynamic_cast<const ToleranceError*>(&error);
        if (missed != nullptr && missed->achievable())
            return join(missed->problem(), "; --tolerance ", *missed->achievable(), " can");
        switch (advising != nullptr ? advising->remedy() : Advising::NoRemedy) {
        case Advising::LargerTolerance:
            return advising->problem() + ": try a larger --tolerance";
        case Advising::OtherDynamics:
            return advising->problem() +
                   ": give --dynamics normal, shifted with a large enough --shift, or intrinsic";
        case Advising::LongerCurve:
            return advising->problem() + ": add the later contracts to its file";
        case Advising::OtherQuotes:
            return advising->problem() + ": check its quotes";
        case Advising::NoRemedy:
            break;
        }
        return error.what();
    }

    std::string forUsers(const std::exception_ptr& fault) {
        try {
            std::rethrow_exception(fault);
        } catch (const std::exception& error) {
            return forUsers(error);
        }
    }

}
