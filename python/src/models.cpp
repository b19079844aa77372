#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/models/lognormalfuturesmodel.hpp>
#include <ql/processes/blackscholesprocess.hpp>

namespace bindings {

    namespace {

        using Forward = Handle<ForwardPriceCurve>;
        using Yield = Handle<YieldTermStructure>;
        using Vol = Handle<BlackVolTermStructure>;
        using Parameter = Handle<ParameterCurve>;

        void bindSquareRoot(py::module_& m) {
            withRepr(Class<JumpSize>(m, "JumpSize", "The law of a jump, in units of price."),
                     {"mean", "variance"})
                .def("mean", &JumpSize::mean, "The expected jump, in units of price.")
                .def("variance", &JumpSize::variance, "Of one jump, in units of price squared.");
            Class<ExponentialJumpSize, JumpSize>(m, "ExponentialJumpSize", "Upward jumps.")
                .def(py::init<Real>(), "mean"_a, "With this mean, in units of price.");
            Class<DoubleExponentialJumpSize, JumpSize>(m, "DoubleExponentialJumpSize",
                                                       "Jumps both ways. Both means are positive.")
                .def(py::init<Real, Real, Real>(), "upProbability"_a, "upMean"_a, "downMean"_a,
                     "Each is exponential, with its mean in units of price.");
            Class<NormalJumpSize, JumpSize>(m, "NormalJumpSize", "Normal jumps.")
                .def(py::init<Real, Real>(), "mean"_a, "stdDev"_a,
                     "In units of price. They can take the price below zero.");
            withRepr(Class<Jumps>(m, "Jumps", "How often jumps come in a year, and their size."),
                     {"size"})
                .def(py::init<>(), "No jumps.")
                .def(py::init<Parameter, ext::shared_ptr<JumpSize>, Real>(), "intensity"_a,
                     "size"_a.none(false), "intensityPerPrice"_a = 0.0,
                     "They come at the yearly rate intensity + intensityPerPrice * spot.")
                .def(
                    "intensity",
                    [](const Jumps& self) {
                        return self.size() ? std::optional(self.intensity()) : std::nullopt;
                    },
                    "The expected number a year; None if there are no jumps.")
                .def(
                    "size",
                    [](const Jumps& self) {
                        return self.size() ? std::optional(self.size()) : std::nullopt;
                    },
                    "The law of one jump; None if there are no jumps.");
            withRepr(Class<MeanReversion>(m, "MeanReversion",
                                          "The drift of the square-root process. The proportional "
                                          "one keeps prices positive."),
                     {"speed", "isProportional"})
                .def(py::init<>(), "No reversion, like proportional(0).")
                .def_static(
                    "proportional", &MeanReversion::proportional, "speed"_a,
                    "A drift that is never negative at a price of zero. The speed is per year.")
                .def_static(
                    "additive", &MeanReversion::additive, "speed"_a,
                    "The papers' drift, which jumps or a falling curve can make negative at zero.")
                .def("speed", &MeanReversion::speed, doc::speed)
                .def("isProportional", &MeanReversion::isProportional,
                     "False if the drift is the additive one.");
            using JumpProcess = SquareRootJumpProcess;
            withRepr(Class<JumpProcess>(m, "SquareRootJumpProcess",
                                        "One mean-reverting spot with jumps. Its vol is about the "
                                        "Black vol times the root of the price."),
                     {"meanReversion", "jumps"})
                .def(py::init<Forward, Yield, Parameter, MeanReversion, Jumps>(), "forwardCurve"_a,
                     "riskFreeCurve"_a, "volatility"_a,
                     py::arg_v("meanReversion", MeanReversion(), "..."),
                     py::arg_v("jumps", Jumps(), "..."),
                     "Its expected spot is the forward curve. By default it has no reversion and "
                     "no jumps.")
                .def("forwardCurve", &JumpProcess::forwardCurve, doc::forwardCurve)
                .def("volatility", &JumpProcess::volatility,
                     "Sigma, in the diffusion sigma sqrt(spot) dW.")
                .def("meanReversion", &JumpProcess::meanReversion,
                     "The kind of drift, and its speed.")
                .def("jumps", &JumpProcess::jumps, doc::jumps);
        }

        void bindLognormal(py::module_& m) {
            withRepr(Class<SamuelsonShape>(
                         m, "SamuelsonShape",
                         "A contract's vol has the shape level + exp(-decay (T - t))."),
                     {"level", "decay"})
                .def(py::init<Real, Real>(), "level"_a, "decay"_a,
                     "T - t is the contract's time to expiry, in years.")
                .def("level", &SamuelsonShape::level,
                     "What is left of the shape far from expiry. At expiry it is level + 1.")
                .def("decay", &SamuelsonShape::decay,
                     "The rate at which the rest fades with the time to expiry, per year.");
            withRepr(
                Class<FuturesDynamics>(m, "FuturesDynamics",
                                       "What happens at and below zero. The default is lognormal."),
                {"shift"})
                .def(py::init<>(), "Lognormal: a forward that is not positive is an error.")
                .def_static("normal", &FuturesDynamics::normal,
                            "Bachelier's model. The vols are in units of price.")
                .def_static("intrinsicFallback", &FuturesDynamics::intrinsicFallback,
                            "Lognormal, but the intrinsic value if a forward is not positive.")
                .def_static("shiftedLognormal", &FuturesDynamics::shiftedLognormal, "shift"_a,
                            "The price plus the shift is lognormal, and the vols are that sum's.")
                .def("shift", &FuturesDynamics::shift,
                     "What is added to each price; zero unless it is shiftedLognormal().");
            withRepr(Class<FuturesCorrelation>(m, "FuturesCorrelation",
                                               "Of contracts, by their expiries."));
            Class<SechCorrelation, FuturesCorrelation>(
                m, "SechCorrelation", "sech(sqrt(2 (1 - rho)) x) for contracts x units apart.")
                .def(py::init<Real, Time>(), "rho"_a, "unit"_a = 1.0 / 12.0,
                     "`rho` is about the correlation at a gap of one `unit`, which is in years.");
            Class<ExponentialCorrelation, FuturesCorrelation>(
                m, "ExponentialCorrelation", "rho ** x for contracts x units apart.")
                .def(py::init<Real, Time>(), "rho"_a, "unit"_a = 1.0 / 12.0,
                     "`rho` is the correlation at a gap of one `unit`, which is in years.");
            Class<MatrixCorrelation, FuturesCorrelation>(m, "MatrixCorrelation",
                                                         "As given, for these contracts.")
                .def(py::init<std::vector<Date>, Matrix>(), "expiries"_a, "correlations"_a,
                     "A row and a column for each last trading day, in rising order.");

            withRepr(Class<CurveCovariance>(m, "CurveCovariance",
                                            "When a curve's variance arrives, and the correlation "
                                            "of contracts a month apart."),
                     {"samuelson", "neighbourCorrelation"})
                .def(py::init<SamuelsonShape, Real>(), "samuelson"_a, "neighbourCorrelation"_a,
                     "From known values. fitCurveCovariance() estimates them from a history.")
                .def_readonly("samuelson", &CurveCovariance::samuelson, doc::samuelson)
                .def_readonly("neighbourCorrelation", &CurveCovariance::neighbourCorrelation,
                              "SechCorrelation's rho, for contracts a month apart.");

            using Correlation = ext::shared_ptr<FuturesCorrelation>;
            using Contracts = std::optional<FuturesExpiries>;
            const py::arg_v samuelson("samuelson", SamuelsonShape(), "..."),
                dynamics("dynamics", FuturesDynamics(), "..."),
                contracts = "contracts"_a = py::none();
            withRepr(
                Class<LognormalFuturesModel>(m, "LognormalFuturesModel",
                                             "Correlated futures on Black vols. The contracts' "
                                             "rules say when their options expire."),
                {"forwardCurve", "samuelson"})
                .def(py::init([](const Forward& curve, const Yield& rate, const Vol& vol,
                                 const SamuelsonShape& shape,
                                 const std::optional<Correlation>& correlation,
                                 const FuturesDynamics& kind, const Contracts& rules) {
                         return rules ? ext::make_shared<LognormalFuturesModel>(
                                            curve, rate, vol, *rules, shape,
                                            correlation.value_or(nullptr), kind) :
                                        ext::make_shared<LognormalFuturesModel>(
                                            curve, rate, vol, shape, correlation.value_or(nullptr),
                                            kind);
                     }),
                     "forwardCurve"_a, "riskFreeCurve"_a, "volatility"_a, samuelson,
                     "correlation"_a = py::none(), dynamics, contracts,
                     "By default each contract's vol is flat in time, and the correlation is "
                     "perfect.")
                .def(py::init<Forward, Yield, Vol, CurveCovariance, Contracts, FuturesDynamics>(),
                     "forwardCurve"_a, "riskFreeCurve"_a, "volatility"_a, "covariance"_a, contracts,
                     dynamics,
                     "With the Samuelson shape and the correlation of a curve's covariance.")
                .def("forwardCurve", &LognormalFuturesModel::forwardCurve, doc::forwardCurve)
                .def("samuelson", &LognormalFuturesModel::samuelson, doc::samuelson);
            withRepr(Class<LognormalCommodity>(m, "LognormalCommodity",
                                               "One commodity of a LognormalBasketModel."),
                     {"name"})
                .def(py::init([](const std::string& name, const Forward& curve, const Vol& vol,
                                 const SamuelsonShape& shape, const FuturesDynamics& kind,
                                 const Contracts& rules,
                                 const std::optional<CurveCovariance>& covariance) {
                         return LognormalCommodity{name, curve, vol,     shape,
                                                   kind, rules, nullptr, covariance};
                     }),
                     "name"_a, "forwardCurve"_a, "volatility"_a, samuelson, dynamics, contracts,
                     "covariance"_a = py::none(),
                     "A strip of futures. A `covariance` replaces `samuelson` and the model's "
                     "expiryCorrelation.")
                .def_static(
                    "oneSpot",
                    [](const std::string& name, const Handle<Quote>& spot, const Yield& yield,
                       const Yield& rate, const Vol& vol) {
                        return LognormalCommodity::oneSpot(
                            name,
                            ext::make_shared<BlackScholesMertonProcess>(spot, yield, rate, vol));
                    },
                    "name"_a, "spot"_a, "dividendYield"_a, "riskFreeCurve"_a, "volatility"_a,
                    "A commodity or an exchange rate that is one Black-Scholes spot.")
                .def_readonly("name", &LognormalCommodity::name, doc::commodity);
            withRepr(Class<LognormalBasketModel>(m, "LognormalBasketModel",
                                                 "Several commodities on Black vols, for spreads, "
                                                 "baskets and other currencies."),
                     {"names"})
                .def(py::init([](const std::vector<LognormalCommodity>& list, const Yield& rate,
                                 const Matrix& correlation,
                                 const std::optional<Correlation>& expiries) {
                         return ext::make_shared<LognormalBasketModel>(list, rate, correlation,
                                                                       expiries.value_or(nullptr));
                     }),
                     "commodities"_a, "riskFreeCurve"_a, "correlation"_a,
                     "expiryCorrelation"_a = py::none(),
                     "`correlation` is the commodities' matrix, in their order. "
                     "`expiryCorrelation` multiplies it.")
                .def("names", &LognormalBasketModel::names, doc::names);
        }

        void bindFactors(py::module_& m) {
            using Quoted = FuturesOptionQuote;
            const auto optional = [](Real Quoted::*member) {
                return [member](const Quoted& self) {
                    return self.*member == Null<Real>() ? std::nullopt :
                                                          std::optional(self.*member);
                };
            };
            withRepr(Class<Quoted>(m, "FuturesOptionQuote",
                                   "The Black vol of an option on a future, by strike, by forward "
                                   "delta, or at the money."),
                     {"optionExpiry", "volatility", "strike", "delta"})
                .def(
                    py::init([](const Date& expiry, Volatility vol,
                                const std::optional<Date>& contract, std::optional<Real> strike,
                                std::optional<Real> delta) {
                        return Quoted{expiry, vol, orNull(contract), orNull(strike), orNull(delta)};
                    }),
                    "optionExpiry"_a, "volatility"_a, "contractExpiry"_a = py::none(),
                    "strike"_a = py::none(), "delta"_a = py::none(),
                    "Give a strike, a delta, or neither. By default the contract expires with the "
                    "option.")
                .def_readonly("optionExpiry", &Quoted::optionExpiry, doc::optionExpiry)
                .def_readonly(
                    "volatility", &Quoted::volatility,
                    "0.3 is 30% a year. In a fit with normalVols, it is in units of price.")
                .def_property_readonly(
                    "contractExpiry",
                    [](const Quoted& self) { return orNone(self.contractExpiry); },
                    "The future's last trading day; None if that is the option's.")
                .def_property_readonly("strike", optional(&Quoted::strike),
                                       "In units of price; None if it is by delta or at the money.")
                .def_property_readonly(
                    "delta", optional(&Quoted::delta),
                    "Undiscounted, and negative for a put; 0.5 is the neutral straddle. Or None.")
                .def("strikeAt", &Quoted::strikeAt, "forward"_a, "time"_a,
                     "The strike that it stands for, at this futures price and years to expiry.");
            withRepr(
                Class<PriceFactor>(
                    m, "PriceFactor",
                    "dX = -speed X dt + volatility sqrt(1 + skew X) dW, with compensated jumps."),
                {"speed", "skew", "jumps"})
                .def(py::init<Real, Parameter, Real, Jumps>(), "speed"_a, "volatility"_a,
                     "skew"_a = 0.0, py::arg_v("jumps", Jumps(), "..."),
                     "X starts at zero. With a skew, the jumps must have the skew's sign.")
                .def_readonly("speed", &PriceFactor::speed, doc::speed)
                .def_readonly(
                    "volatility", &PriceFactor::volatility,
                    "The factor's own, through time. The loadings turn it into units of price.")
                .def_readonly("skew", &PriceFactor::skew,
                              "Zero makes it Gaussian; a positive one bounds it below, and a "
                              "negative one above.")
                .def_readonly("jumps", &PriceFactor::jumps, doc::jumps);
            withRepr(Class<FactorCommodity>(
                         m, "FactorCommodity",
                         "A commodity's curve, and its loading on each factor in units of price."),
                     {"name"})
                .def(py::init<std::string, Forward, std::vector<Parameter>, std::vector<Quoted>>(),
                     "name"_a, "forwardCurve"_a, "loadings"_a, "atTheMoney"_a = py::tuple(),
                     "The arguments are its attributes.")
                .def_readonly("name", &FactorCommodity::name, doc::commodity)
                .def_readonly("forwardCurve", &FactorCommodity::forwardCurve, doc::forwardCurve)
                .def_readonly(
                    "loadings", &FactorCommodity::loadings,
                    "One for each factor, in units of price, read at a contract's expiry.")
                .def_readonly(
                    "atTheMoney", &FactorCommodity::atTheMoney,
                    "The options to whose vols the vegas are wanted, one for each contract.");
            withRepr(Class<FactorFuturesModel>(m, "FactorFuturesModel",
                                               "Futures curves that independent factors drive. "
                                               "fitFactorModel() makes one from quotes."),
                     {"names"})
                .def(py::init<std::vector<PriceFactor>, std::vector<FactorCommodity>, Yield>(),
                     "factors"_a, "commodities"_a, "riskFreeCurve"_a,
                     "Commodities that load on the same factors are correlated.")
                .def("factors", &FactorFuturesModel::factors,
                     "What drives the prices, in the order of the loadings.")
                .def("commodities", &FactorFuturesModel::commodities,
                     "Each curve, with its loadings.")
                .def("names", &FactorFuturesModel::names, doc::names);
        }

    }

    void bindModels(py::module_& m) {
        bindSquareRoot(m);
        bindLognormal(m);
        bindFactors(m);
    }

}
