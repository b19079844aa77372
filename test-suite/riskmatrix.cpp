// Every trade under every model: each Greek and each entry of its Risk is compared with a bump of
// the input that it names. A new trade or model is a new row of one of the two tables.

#include "support/namedinputs.hpp"
#include <sstream>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    namespace matrix {

        using Surface = FuturesVolatilitySurface;
        using AnyTrade = ext::shared_ptr<AverageOption>;
        using AnyEngine = ext::shared_ptr<AverageOptionEngine>;

        //! What a trade needs, and what a model can price.
        enum Feature : unsigned {
            Optional = 1,
            Signed = 2,
            Several = 4,
            Converted = 8,
            All = 15,
            Simulated = 16
        };

        // ---- The trades

        struct Schedule {
            const NamedInputs& in;
            bool isSeasoned;
            //! For each commodity.
            const std::vector<ext::shared_ptr<Index>>& history;
            //! Is added to the strike.
            Real move;

            //! On the second and third contracts or, if `later`, the third and fourth, unseasoned.
            AverageLeg leg(Size c = 0, Real quantity = 1.0, Size later = 0) const {
                const Date first = in.today + (isSeasoned && later == 0 ? -10 : 70);
                return {in.names[c],
                        quantity,
                        {{first, 1.0, in.expiry(1 + later)},
                         {in.today + 100, 2.0, in.expiry(1 + later)},
                         {in.today + 130, 1.5, in.expiry(2 + later)}},
                        history[c]};
            }
            AverageLeg converted(CurrencyConversion conversion = CurrencyConversion::Daily) const {
                AverageLeg result = leg();
                result.conversion = conversion;
                result.exchangeRate = in.names[2];
                result.exchangeRateIndex = history[2];
                return result;
            }
            Date payment() const { return in.today + 145; }
            AnyTrade average(const ext::shared_ptr<StrikedTypePayoff>& payoff) const {
                return ext::make_shared<AveragePriceOption>(payoff, leg().fixings, payment(),
                                                            history[0], -2.0);
            }
            AnyTrade basket(const std::vector<AverageLeg>& legs, Real strike) const {
                return ext::make_shared<AverageBasketOption>(call(strike + move), legs, payment());
            }
            // NOLINTNEXTLINE(bugprone-exception-escape): it is a trade, and no exchange of values
            AnyTrade swap(const std::vector<AverageLeg>& legs, Real price) const {
                return ext::make_shared<AverageSwap>(legs, price + move, payment(), 3.0);
            }
            //! A seasoned one has less time left.
            AnyTrade listed(Option::Type type, Real strike, OptionStyle style) const {
                return ext::make_shared<FuturesOption>(
                    ext::make_shared<PlainVanillaPayoff>(type, strike + move),
                    in.today + (isSeasoned ? 40 : 130), in.expiry(2), style, -2.0, in.names[0]);
            }
            //! On two swaps, of which the second is on that commodity.
            AnyTrade swaption(Option::Type type, Size c, Real quantity) const {
                const Schedule fresh = {in, false, history, move};
                const std::vector<ext::shared_ptr<AverageSwap>> swaps = {
                    ext::make_shared<AverageSwap>(std::vector{fresh.leg()}, 61.0 + move, payment(),
                                                  3.0),
                    ext::make_shared<AverageSwap>(std::vector{fresh.leg(c, 1.0, 1)}, 57.0 + move,
                                                  payment() + 200, quantity)};
                return ext::make_shared<AverageSwaption>(type, swaps,
                                                         in.today + (isSeasoned ? 30 : 65));
            }
        };

        struct TradeRow {
            const char* name;
            unsigned needs;
            AnyTrade (*make)(const Schedule&);
        };

        using S = const Schedule&;
        const std::vector<TradeRow> tradeRows = {
            {"call", Optional, [](S s) { return s.average(call(64.0 + s.move)); }},
            {"put", Optional, [](S s) { return s.average(put(52.0 + s.move)); }},
            {"digital", Optional,
             [](S s) { return s.average(digital(Option::Call, 63.0 + s.move, 10.0)); }},
            {"barrier", Optional,
             [](S s) -> AnyTrade {
                 return ext::make_shared<AverageBarrierOption>(
                     *s.average(call(59.0 + s.move)), AverageBarrier{Barrier::UpOut, 72.0});
             }},
            {"daily barrier", Optional | Simulated,
             [](S s) -> AnyTrade {
                 return ext::make_shared<AverageBarrierOption>(
                     *s.average(put(62.0 + s.move)),
                     AverageBarrier{Barrier::DownOut, 48.0, AverageBarrier::DailyPrice, 0.5});
             }},
            {"converted barrier on the last price", Optional | Several | Converted | Simulated,
             [](S s) -> AnyTrade {
                 return ext::make_shared<AverageBarrierOption>(
                     *s.basket({s.converted()}, 62.0),
                     AverageBarrier{Barrier::UpIn, 75.0, AverageBarrier::LastPrice});
             }},
            {"average strike", Optional | Signed,
             [](S s) -> AnyTrade {
                 return ext::make_shared<AverageStrikeOption>(call(1.0 + s.move), s.leg().fixings,
                                                              s.in.today + 140, s.payment(),
                                                              s.history[0]);
             }},
            {"calendar spread", Optional | Signed,
             [](S s) {
                 return s.basket({s.leg(), s.leg(0, -0.8, 1)}, 14.0);
             }},
            {"swap", 0, [](S s) { return s.swap({s.leg()}, 58.0); }},
            {"future", 0,
             [](S s) -> AnyTrade {
                 return ext::make_shared<FuturesPosition>(s.in.expiry(2), 58.0 + s.move, 3.0);
             }},
            {"futures-style call", Optional,
             [](S s) { return s.listed(Option::Call, 64.0, OptionStyle::FuturesStyle); }},
            {"American call", Optional,
             [](S s) { return s.listed(Option::Call, 66.0, OptionStyle::American); }},
            {"American put in the money", Optional,
             [](S s) { return s.listed(Option::Put, 66.0, OptionStyle::American); }},
            {"American put on one of several", Optional | Several,
             [](S s) { return s.listed(Option::Put, 52.0, OptionStyle::American); }},
            {"swaption", Optional, [](S s) { return s.swaption(Option::Put, 0, 2.0); }},
            {"swaption on a spread", Optional | Signed | Several,
             [](S s) { return s.swaption(Option::Call, 1, -4.0); }},
            {"call paid in advance", Optional,
             [](S s) -> AnyTrade {
                 return ext::make_shared<AveragePriceOption>(call(64.0 + s.move), s.leg().fixings,
                                                             s.in.today + (s.isSeasoned ? -5 : 80),
                                                             s.history[0]);
             }},
            {"call on one of several", Optional | Several,
             [](S s) { return s.basket({s.leg()}, 64.0); }},
            {"spread", Optional | Signed | Several,
             [](S s) {
                 return s.basket({s.leg(), s.leg(1, -1.0)}, 7.0);
             }},
            {"spread swap", Several,
             [](S s) {
                 return s.swap({s.leg(), s.leg(1, -1.0)}, 3.0);
             }},
            {"converted call", Optional | Several | Converted,
             [](S s) { return s.basket({s.converted()}, 70.0); }},
            {"call at the average rate", Optional | Several | Converted,
             [](S s) { return s.basket({s.converted(CurrencyConversion::AverageRate)}, 70.0); }},
            {"quanto swap", Optional | Several | Converted,
             [](S s) {
                 return s.swap({s.converted(), s.leg(0, -0.8, 1)}, 12.0);
             }},
            {"converted swap", Several | Converted,
             [](S s) { return s.swap({s.converted()}, 62.0); }}};

        // ---- The models

        constexpr Real tolerance = 1e-9;

        LognormalCommodity strip(NamedInputs& in, Size c, const FuturesDynamics& dynamics = {}) {
            if (dynamics.type() == FuturesDynamics::Normal)
                return {in.names[c],
                        in.futures(c, {}, true),
                        in.contractVols(c, NamedInputs::level(c), true),
                        {},
                        dynamics};
            return {in.names[c],
                    in.futures(c, dynamics.shift(), true),
                    in.contractVols(c, 1.0, true),
                    {},
                    dynamics};
        }
        LognormalCommodity plain(NamedInputs& in, Size c) {
            return strip(in, c);
        }
        LognormalCommodity shifted(NamedInputs& in, Size c) {
            return strip(in, c, FuturesDynamics::shiftedLognormal(20.0));
        }
        LognormalCommodity normal(NamedInputs& in, Size c) {
            return strip(in, c, FuturesDynamics::normal());
        }
        template <Surface::Axis axis>
        LognormalCommodity smiling(NamedInputs& in, Size c) {
            const Handle<ForwardPriceCurve> curve = in.futures(c, 0.0, true);
            return {in.names[c], curve, in.smiles(c, axis, curve)};
        }
        LognormalCommodity samuelson(NamedInputs& in, Size c) {
            LognormalCommodity result = smiling<Surface::Delta>(in, c);
            result.samuelson = {0.5 + in.quote(Risk::SamuelsonLevel, c, Date(), 0, 1e-3),
                                2.0 + in.quote(Risk::SamuelsonDecay, c, Date(), 0, 1e-2)};
            return result;
        }

        template <class Vols>
        LognormalCommodity spot(NamedInputs& in, Size c, const Vols& vols) {
            const Handle<Quote> price = in.spot(c);
            const auto rate = in.yields(0.04), yield = in.yields(0.01, &Risk::dividendRho);
            const Handle<ForwardPriceCurve> curve(
                ext::make_shared<CarryForwardPriceCurve>(price, rate, yield));
            return LognormalCommodity::oneSpot(
                in.names[c],
                ext::make_shared<BlackScholesMertonProcess>(price, yield, rate, vols(curve)));
        }
        LognormalCommodity flatSpot(NamedInputs& in, Size c) {
            return spot(in, c, [&](const auto&) { return in.flatVol(0.3); });
        }
        LognormalCommodity termSpot(NamedInputs& in, Size c) {
            return spot(in, c, [&](const auto&) { return in.contractVols(c, 0.5, false); });
        }
        template <Surface::Axis axis>
        LognormalCommodity smilingSpot(NamedInputs& in, Size c) {
            return spot(in, c, [&](const auto& curve) { return in.smiles(c, axis, curve); });
        }

        //! The third commodity, which is the exchange rate, is one spot.
        template <LognormalCommodity (*make)(NamedInputs&, Size), bool byExpiry = false>
        ext::shared_ptr<LognormalBasketModel> lognormal(NamedInputs& in) {
            const Size count = in.names.size();
            std::vector<LognormalCommodity> commodities;
            Matrix correlation(count, count, 1.0);
            for (Size c = 0; c < count; ++c) {
                commodities.push_back(c == 2 ? termSpot(in, c) : make(in, c));
                for (Size d = 0; d < c; ++d) {
                    const Risk::Entry pair = {
                        Risk::CommodityCorrelation, 0.0, in.names[d], Date(), 0, 0, in.names[c]};
                    correlation[c][d] = correlation[d][c] =
                        (c == 2 ? -0.2 : 0.7) + in.shift(pair, 1e-3);
                }
            }
            ext::shared_ptr<FuturesCorrelation> ofExpiries;
            if (byExpiry)
                ofExpiries =
                    ext::make_shared<SechCorrelation>(in.parameter(Risk::Correlation, 0.96));
            return ext::make_shared<LognormalBasketModel>(commodities, in.yields(0.05), correlation,
                                                          ofExpiries);
        }
        //! Barriers on prices go as in the quasi-Monte Carlo engine, which gives no other trade's
        //! risk.
        struct WithBarriers : QuadratureAverageOptionEngine {
            WithBarriers(const QuantLibExt::detail::AnyLognormalModel& model,
                         Real allowed,
                         RiskLevel risk)
            : QuadratureAverageOptionEngine(model, allowed, risk) {
                simulateBarriers(allowed, risk, 4096, 42);
            }
        };
        template <LognormalCommodity (*make)(NamedInputs&, Size), bool byExpiry = false>
        AnyEngine quadrature(NamedInputs& in, RiskLevel risk) {
            // A shifted price's legs are large beside its vegas, and the tolerance is a share of
            // them.
            const Real share = make == shifted ? 0.15 : 1.0;
            return ext::make_shared<WithBarriers>(lognormal<make, byExpiry>(in), share * tolerance,
                                                  risk);
        }
        template <LognormalCommodity (*make)(NamedInputs&, Size), bool byExpiry = false>
        AnyEngine twoMoments(NamedInputs& in, RiskLevel risk) {
            return ext::make_shared<MomentMatchingAverageOptionEngine>(
                lognormal<make, byExpiry>(in), 2, risk);
        }
        //! Here the spot's risk-free curve is also the one that discounts.
        AnyEngine blackScholes(NamedInputs& in, RiskLevel risk) {
            return ext::make_shared<QuadratureAverageOptionEngine>(flatSpot(in, 0).spot, tolerance,
                                                                   risk);
        }

        Process squareRootProcess(NamedInputs& in, MeanReversion (*drift)(Real)) {
            const Handle<ParameterCurve> vols = in.piecewise([&](Size k) {
                return 2.8 - 0.2 * Real(k) + in.shift(&Risk::vega, 1e-2) +
                       in.quote(Risk::Volatility, 0, in.expiry(k), k, 1e-2);
            });
            return ext::make_shared<SquareRootJumpProcess>(
                in.futures(0, 0.0), in.yields(0.05), vols, drift(in.parameter(Risk::Speed, 0.8)),
                in.jumps(2.0, 4.0));
        }
        template <MeanReversion (*drift)(Real)>
        AnyEngine squareRoot(NamedInputs& in, RiskLevel risk) {
            return ext::make_shared<TransformAverageOptionEngine>(squareRootProcess(in, drift),
                                                                  tolerance, risk);
        }

        AnyEngine factors(NamedInputs& in, RiskLevel risk) {
            const auto factor = [&](Size k, Real speed, Real skew, const Jumps& jumps) {
                const Real vol =
                    in.parameter(Risk::FactorVolatility, 1.0, k) + in.shift(&Risk::vega, 1e-3);
                return PriceFactor{in.parameter(Risk::Speed, speed, k), in.flat(vol),
                                   in.parameter(Risk::Skew, skew, k), jumps};
            };
            std::vector<FactorCommodity> commodities;
            for (Size c = 0; c < in.names.size(); ++c) {
                commodities.push_back({in.names[c], in.futures(c), {}});
                for (Size f = 0; f < 2; ++f)
                    commodities[c].loadings.push_back(in.piecewise([&](Size k) {
                        const Risk::Entry own = {Risk::Loading, 0.0, in.names[c],
                                                 in.expiry(k),  k,   f};
                        const Real loading = (f == c ? 18.0 : 9.0) - Real(k) + in.shift(own, 0.02);
                        return loading * std::exp(in.parameter(Risk::LoadingScale, 0.0, f));
                    }));
            }
            const std::vector<PriceFactor> both = {factor(0, 1.5, 0.3, in.jumps(2.0, 0.2)),
                                                   factor(1, 0.2, 0.1, {})};
            return ext::make_shared<TransformAverageOptionEngine>(
                ext::make_shared<FactorFuturesModel>(both, commodities, in.yields(0.05)), tolerance,
                risk);
        }

        AnyEngine curvesAlone(NamedInputs& in, RiskLevel risk) {
            std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>> curves;
            curves.reserve(in.names.size());
            for (Size c = 0; c < in.names.size(); ++c)
                curves.emplace_back(in.names[c], in.futures(c));
            in.shift(&Risk::vega, 1e-3);
            return ext::make_shared<AverageSwapEngine>(curves, in.yields(0.05), risk);
        }

        struct ModelRow {
            const char* name;
            unsigned prices;
            AnyEngine (*make)(NamedInputs&, RiskLevel);
        };

        const std::vector<ModelRow> modelRows = {
            {"no smile", All | Simulated, quadrature<plain>},
            {"smiles by strike", All | Simulated, quadrature<smiling<Surface::Strike>>},
            {"smiles by moneyness", All, quadrature<smiling<Surface::Moneyness>>},
            {"smiles by delta", All, quadrature<smiling<Surface::Delta>>},
            {"Samuelson", All | Simulated, quadrature<samuelson, true>},
            {"shifted", All, quadrature<shifted>},
            {"normal", (All & ~Converted) | Simulated, quadrature<normal, true>},
            {"two moments", All & ~Signed, twoMoments<samuelson, true>},
            {"Black-Scholes", Optional | Signed, blackScholes},
            {"spot with a flat vol", All, quadrature<flatSpot>},
            {"spot with vols by date", All, quadrature<termSpot>},
            {"spot with smiles by strike", All, quadrature<smilingSpot<Surface::Strike>>},
            {"spot with smiles by delta", All | Simulated, quadrature<smilingSpot<Surface::Delta>>},
            {"square root", Optional | Signed, squareRoot<MeanReversion::proportional>},
            {"square root, additive", Optional | Signed, squareRoot<MeanReversion::additive>},
            {"factors", All & ~Converted, factors},
            {"curves alone", All & ~Optional, curvesAlone}};

        // ---- The comparisons

        const std::vector<std::pair<NamedInput::Greek, const char*>> greeks = {
            {&Risk::npv, "npv"},
            {&Risk::delta, "delta"},
            {&Risk::gamma, "gamma"},
            {&Risk::vega, "vega"},
            {&Risk::theta, "theta"},
            {&Risk::thetaPerDay, "thetaPerDay"},
            {&Risk::rho, "rho"},
            {&Risk::dividendRho, "dividendRho"},
            {&Risk::strikeSensitivity, "strikeSensitivity"},
            {&Risk::parallelDelta, "parallelDelta"},
            {&Risk::parallelGamma, "parallelGamma"}};

        std::string nameOf(const NamedInput& input) {
            for (const auto& [greek, name] : greeks)
                if (greek == input.greek)
                    return name;
            const Risk::Entry& entry = input.entry;
            std::ostringstream text;
            text << "kind " << entry.kind << " of '" << entry.commodity << "' "
                 << entry.otherCommodity << " at " << io::iso_date(entry.date) << ", quote "
                 << entry.quote << ", factor " << entry.factor;
            return text.str();
        }

        //! Not a number if it is unavailable.
        Real figure(const Risk& risk, const NamedInput& input) {
            if (input.greek != nullptr)
                return (risk.*input.greek).value_or(notANumber);
            for (const Risk::Entry& entry : risk.entries)
                if (entry.hasInputOf(input.entry))
                    return entry.value;
            return risk.has(input.entry.kind) ? 0.0 : notANumber;
        }

        std::optional<NamedInput> secondOrderOf(NamedInput input) {
            if (input.greek == &Risk::delta)
                input.greek = &Risk::gamma;
            else if (input.greek == &Risk::parallelDelta)
                input.greek = &Risk::parallelGamma;
            else if (input.entry.kind == Risk::ParallelDelta)
                input.entry.kind = Risk::ParallelGamma;
            else
                return {};
            return input;
        }

        void checkFigure(const Risk& risk, const NamedInput& input, Real expected, Real allowed) {
            const auto isNear = near(figure(risk, input), expected, allowed);
            if (!isNear)
                BOOST_ERROR(nameOf(input) << ": " << isNear.message());
        }

        void checkSame(const Risk& actual, const Risk& expected, Real share) {
            const auto check = [&](const NamedInput& input) {
                const Real value = figure(expected, input);
                if (!std::isnan(value) || !std::isnan(figure(actual, input)))
                    checkFigure(actual, input, value, share * (1.0 + std::fabs(value)));
            };
            BOOST_TEST(actual.unavailable == expected.unavailable);
            for (const auto& greek : greeks)
                check({greek.first, {Risk::Price}, 0.0});
            for (const Risk* either : {&actual, &expected})
                for (const Risk::Entry& entry : either->entries)
                    check({nullptr, entry, 0.0});
        }

        //! One model, of one commodity or of several, with all the trades that it can price.
        class Column {
          public:
            Column(const ModelRow& model, bool isOfSeveral) : model_(model) {
                if (isOfSeveral)
                    names_ = {"A", "B", "FX"};
                for (Size c = 0; c < names_.size(); ++c) {
                    history_.emplace_back(ext::make_shared<SettlementPriceIndex>(
                        "MATRIX" + std::to_string(c), NullCalendar()));
                    history_[c]->addFixing(today_ - 10, 0.97 * NamedInputs::level(c), true);
                }
                for (const TradeRow& row : tradeRows) {
                    if ((row.needs & ~model.prices) != 0 ||
                        ((row.needs & Several) != 0) != isOfSeveral)
                        continue;
                    cells_.push_back({&row, false});
                    cells_.push_back({&row, true});
                }
                NamedInputs in(today_, names_);
                engine = model.make(in, RiskLevel::Buckets);
                trades = tradesOn(in, engine);
                inputs = in.asked;
                for (const AnyTrade& trade : trades)
                    risks.push_back(trade->risk());
                unmoved = values(inputs.front(), 0.0);
            }

            std::string label(Size i) const {
                return std::string(model_.name) + ", " + (cells_[i].isSeasoned ? "seasoned " : "") +
                       cells_[i].row->name;
            }

            bool isSimulated(Size i) const { return (cells_[i].row->needs & Simulated) != 0; }
            //! The trades' values in a market that is built anew, with the input moved.
            std::vector<Real> values(const NamedInput& input, Real move) const {
                NamedInputs in(today_, names_, input, move);
                std::vector<Real> result;
                for (const AnyTrade& trade : tradesOn(in, model_.make(in, RiskLevel::None)))
                    result.push_back(trade->NPV());
                Settings::instance().evaluationDate() = today_;
                return result;
            }

            AnyEngine engine;
            std::vector<AnyTrade> trades;
            std::vector<Risk> risks;
            std::vector<NamedInput> inputs;
            std::vector<Real> unmoved;

          private:
            std::vector<AnyTrade> tradesOn(NamedInputs& in, const AnyEngine& pricer) const {
                const Real move = in.shift(&Risk::strikeSensitivity, 0.05);
                std::vector<AnyTrade> result;
                for (const Cell& cell : cells_) {
                    result.push_back(cell.row->make({in, cell.isSeasoned, history_, move}));
                    result.back()->setPricingEngine(pricer);
                }
                return result;
            }

            struct Cell {
                const TradeRow* row;
                bool isSeasoned;
            };
            ModelRow model_;
            Date today_ = Settings::instance().evaluationDate();
            std::vector<std::string> names_ = {""};
            std::vector<ext::shared_ptr<Index>> history_;
            std::vector<Cell> cells_;
        };

        void forEachColumn(void (*check)(const Column&)) {
            for (const ModelRow& model : modelRows) {
                BOOST_TEST_INFO_SCOPE(model.name);
                check(Column(model, false));
                if ((model.prices & Several) != 0)
                    check(Column(model, true));
            }
        }

        void checkBumps(const Column& column, const NamedInput& input) {
            // A difference magnifies what rounding and the engines' tolerances leave in a value.
            constexpr Real share = 1e-4, noise = 2e-8;
            // A few thousand paths, of which a bump takes only some across the barrier.
            constexpr Real ofSimulation = 500.0;
            const Real step = input.step;
            std::map<Real, std::vector<Real>> values = {{0.0, column.unmoved}};
            for (const Real move : {-2.0 * step, -step, step, 2.0 * step})
                values[move] = column.values(input, move);

            for (Size i = 0; i < column.risks.size(); ++i) {
                BOOST_TEST_INFO_SCOPE(column.label(i));
                const Risk& risk = column.risks[i];
                const auto value = [&](Real move) { return values.at(move)[i]; };
                const auto check = [&](const NamedInput& own, Real bump, Real floor) {
                    const Real looser = column.isSimulated(i) ? ofSimulation : 1.0;
                    checkFigure(risk, own, bump, looser * (share * std::fabs(bump) + floor));
                };
                const Real slope = derivative(value, step);
                if (input.greek == &Risk::theta) {
                    check(input, 365.0 * slope, 365.0 * noise);
                    check({&Risk::thetaPerDay, input.entry, step}, slope, noise);
                } else {
                    check(input, slope, noise / step);
                }
                // So narrow a second difference of a simulation is noise; barriers.cpp takes a wide
                // one.
                if (const auto second = secondOrderOf(input); second && !column.isSimulated(i))
                    check(*second, secondDerivative(value, step), noise / (step * step));
            }
        }

        //! Whether the kind is to a number that the model derives, which not every market can move.
        bool isDerived(Risk::Kind kind) {
            return kind == Risk::ParallelDelta || kind == Risk::ParallelGamma ||
                   kind == Risk::ContractPrice || kind == Risk::ContractVolatility ||
                   kind == Risk::PriceAtFixedVol;
        }

        void checkValuesAndLabels(const Column& column) {
            for (Size i = 0; i < column.risks.size(); ++i) {
                BOOST_TEST_INFO_SCOPE(column.label(i));
                CHECK_NEAR(column.risks[i].npv.value(), column.unmoved[i], 1e-7);
                const std::vector<Risk::Entry>& entries = column.risks[i].entries;
                for (const Risk::Entry& entry : entries) {
                    const NamedInput own = {nullptr, entry, 0.0};
                    const auto isSame = [&](const Risk::Entry& x) { return x.hasInputOf(entry); };
                    if (std::count_if(entries.begin(), entries.end(), isSame) != 1)
                        BOOST_ERROR(nameOf(own) << " has several entries");
                    if (entry.value != 0.0 && !isDerived(entry.kind) &&
                        std::count(column.inputs.begin(), column.inputs.end(), own) == 0)
                        BOOST_ERROR(nameOf(own) << " is no input");
                }
            }
        }

        //! Compares a book with its trades alone, to this share of each figure.
        void checkBook(const AverageOptionEngine& engine,
                       const std::vector<BookTrade>& book,
                       const std::vector<Risk>& alone,
                       Real share) {
            const BookResults results = priceBook(engine, book);
            BOOST_TEST_REQUIRE(results.faults.empty());
            Risk sum;
            for (Size i = 0; i < book.size(); ++i) {
                BOOST_TEST_INFO_SCOPE("trade " << i);
                checkSame(results.risks[i], alone[i], share);
                sum += results.risks[i];
            }
            checkSame(results.total, sum, 1e-10);
            checkSame(results.priced, sum, 1e-10);
        }

    }

}

BOOST_FIXTURE_TEST_SUITE(riskmatrix, Fixture)

BOOST_AUTO_TEST_CASE(eachFigureIsABumpOfItsInput) {
    matrix::forEachColumn([](const matrix::Column& column) {
        BOOST_TEST_REQUIRE(!column.risks.empty());
        for (const NamedInput& input : column.inputs)
            matrix::checkBumps(column, input);
        matrix::checkValuesAndLabels(column);
    });
}

BOOST_AUTO_TEST_CASE(aBookHasTheRiskOfItsTrades) {
    matrix::forEachColumn([](const matrix::Column& column) {
        std::vector<BookTrade> book(column.trades.begin(), column.trades.end());
        std::vector<Risk> alone = column.risks;
        book.push_back(book.front());
        book.back().multiple = -2.5;
        alone.push_back(-2.5 * alone.front());
        matrix::checkBook(*column.engine, book, alone, 1e-10);
    });
}

// So many strikes on one schedule are read from a polynomial.
BOOST_AUTO_TEST_CASE(aLadderHasTheRiskOfItsTrades) {
    using namespace matrix;
    for (const ModelRow& model : modelRows) {
        if ((model.prices & Optional) == 0)
            continue;
        BOOST_TEST_INFO_SCOPE(model.name);
        NamedInputs in(today, {""});
        const AnyEngine engine = model.make(in, RiskLevel::Buckets);
        const std::vector<ext::shared_ptr<Index>> history(1);
        const Schedule schedule = {in, false, history, 0.0};
        std::vector<AnyTrade> trades = {schedule.swap({schedule.leg()}, 58.0)};
        for (Size k = 0; k < 120; ++k) {
            const Real strike = 59.0 + 0.08 * Real(k);
            trades.push_back(schedule.average(k % 3 == 0 ? put(strike) : call(strike)));
        }
        std::vector<Risk> alone;
        for (const AnyTrade& trade : trades) {
            trade->setPricingEngine(engine);
            alone.push_back(trade->risk());
        }
        checkBook(*engine, {trades.begin(), trades.end()}, alone, 1e-5);
    }
}

BOOST_AUTO_TEST_CASE(aTotalSaysWhatItLacks) {
    using namespace matrix;
    NamedInputs in(today, {""});
    const std::vector<ext::shared_ptr<Index>> noHistory(1);
    const AnyTrade fresh = Schedule{in, false, noHistory, 0.0}.average(call(60.0)),
                   faulty = Schedule{in, true, noHistory, 0.0}.average(call(60.0));

    const BookResults results =
        priceBook(*quadrature<plain>(in, RiskLevel::Buckets), {fresh, faulty});
    BOOST_TEST(results.faults.count(1) == 1U);
    checkSame(results.risks[1], Risk::unknown(), 0.0);
    checkSame(results.total, Risk::unknown(), 0.0);
    checkSame(results.priced, results.risks[0], 0.0);
    BOOST_TEST(results.priced.values(Risk::Price).size() == 4U);

    const Risk greeksAlone = priceBook(*quadrature<plain>(in, RiskLevel::Greeks), {fresh}).total;
    CHECK_NEAR(greeksAlone.vega.value(), results.priced.vega.value(), 1e-9);
    CHECK_ERROR(greeksAlone.values(Risk::Price), "unavailable");

    const AnyEngine simulation =
        MakeMCSquareRootEngine(squareRootProcess(in, MeanReversion::proportional))
            .withSamples(1000)
            .build();
    for (const AnyEngine& engine : {simulation, quadrature<plain>(in, RiskLevel::None)}) {
        const Risk total = priceBook(*engine, {fresh, fresh}).total;
        Risk expected = Risk::unknown();
        expected.npv = 2.0 * npv(*fresh, engine);
        checkSame(total, expected, 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(riskAddsAndScales) {
    Risk first, second;
    first.npv = 3.0;
    first.errorEstimate = 0.25;
    first.entries = {{Risk::Price, 1.0, "A"}, {Risk::Price, 2.0, "B"}, {Risk::Speed, 5.0}};
    second.npv = 1.0;
    second.errorEstimate = 0.5;
    second.vega.reset();
    second.entries = {{Risk::Price, 4.0, "B"}, {Risk::Price, 8.0, "A", today, 1}};
    second.unavailable.set(Risk::Speed);

    for (const Risk& sum : {first + -2.0 * second, -2.0 * second + first}) {
        BOOST_TEST(sum.npv.value() == 1.0);
        BOOST_TEST(sum.errorEstimate.value() == 1.25);
        BOOST_TEST(sum.delta.value() == 0.0);
        BOOST_TEST(!sum.vega);
        BOOST_TEST(sum.entries.size() == 3U);
        BOOST_TEST(sum.values(Risk::Price, "A").size() == 2U);
        BOOST_TEST(sum.values(Risk::Price, "B") == std::vector<Real>{-6.0});
        BOOST_TEST(sum.values(Risk::Skew).empty());
        CHECK_ERROR(sum.values(Risk::Speed), "unavailable");
    }
    matrix::checkSame(Risk() + first, first, 0.0);
    matrix::checkSame(first + 0.0 * Risk::unknown(), Risk::unknown(), 0.0);
}

BOOST_AUTO_TEST_SUITE_END()
