#include "casters.hpp"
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
                .def("mean", &JumpSize::mean)
                .def("variance", &JumpSize::variance);
            Class<ExponentialJumpSize, JumpSize>(m, "ExponentialJumpSize", "Upward jumps.")
                .def(py::init<Real>(), "mean"_a);
            Class<DoubleExponentialJumpSize, JumpSize>(m, "DoubleExponentialJumpSize",
                                                       "Jumps both ways. Both means are positive.")
                .def(py::init<Real, Real, Real>(), "upProbability"_a, "upMean"_a, "downMean"_a);
            Class<NormalJumpSize, JumpSize>(m, "NormalJumpSize", "Normal jumps.")
                .def(py::init<Real, Real>(), "mean"_a, "stdDev"_a);
            withRepr(Class<Jumps>(m, "Jumps", "How often jumps come in a year, and their size."),
                     {"size"})
                .def(py::init<>())
                .def(py::init<Parameter, ext::shared_ptr<JumpSize>, Real>(), "intensity"_a,
                     "size"_a.none(false), "intensityPerPrice"_a = 0.0)
                .def("intensity", &Jumps::intensity)
                .def("size", &Jumps::size);
            withRepr(Class<MeanReversion>(m, "MeanReversion",
                                          "The drift of the square-root process. The proportional "
                                          "one keeps prices positive."),
                     {"speed", "isProportional"})
                .def(py::init<>())
                .def_static("proportional", &MeanReversion::proportional, "speed"_a)
                .def_static("additive", &MeanReversion::additive, "speed"_a)
                .def("speed", &MeanReversion::speed)
                .def("isProportional", &MeanReversion::isProportional);
            using Process = SquareRootJumpProcess;
            withRepr(Class<Process>(m, "SquareRootJumpProcess",
                                    "One mean-reverting spot with jumps. Its vol is about the "
                                    "Black vol times the root of the price."),
                     {"meanReversion", "jumps"})
                .def(py::init<Forward, Yield, Parameter, MeanReversion, Jumps>(), "forwardCurve"_a,
                     "riskFreeCurve"_a, "volatility"_a,
                     py::arg_v("meanReversion", MeanReversion(), "..."),
                     py::arg_v("jumps", Jumps(), "..."))
                .def("forwardCurve", &Process::forwardCurve)
                .def("volatility", &Process::volatility)
                .def("meanReversion", &Process::meanReversion)
                .def("jumps", &Process::jumps);
        }

        void bindLognormal(py::module_& m) {
            withRepr(Class<SamuelsonShape>(
                         m, "SamuelsonShape",
                         "A contract's vol has the shape level + exp(-decay (T - t))."),
                     {"level", "decay"})
                .def(py::init<Real, Real>(), "level"_a, "decay"_a)
                .def("level", &SamuelsonShape::level)
                .def("decay", &SamuelsonShape::decay);
            withRepr(
                Class<FuturesDynamics>(m, "FuturesDynamics",
                                       "What happens at and below zero. The default is lognormal."),
                {"shift"})
                .def(py::init<>())
                .def_static("normal", &FuturesDynamics::normal)
                .def_static("intrinsicFallback", &FuturesDynamics::intrinsicFallback)
                .def_static("shiftedLognormal", &FuturesDynamics::shiftedLognormal, "shift"_a)
                .def("shift", &FuturesDynamics::shift);
            withRepr(Class<FuturesCorrelation>(m, "FuturesCorrelation",
                                               "Of contracts, by their expiries."));
            Class<SechCorrelation, FuturesCorrelation>(
                m, "SechCorrelation", "sech(sqrt(2 (1 - rho)) x) for contracts x units apart.")
                .def(py::init<Real, Time>(), "rho"_a, "unit"_a = 1.0 / 12.0);
            Class<ExponentialCorrelation, FuturesCorrelation>(
                m, "ExponentialCorrelation", "rho ** x for contracts x units apart.")
                .def(py::init<Real, Time>(), "rho"_a, "unit"_a = 1.0 / 12.0);
            Class<MatrixCorrelation, FuturesCorrelation>(m, "MatrixCorrelation",
                                                         "As given, for these contracts.")
                .def(py::init<std::vector<Date>, Matrix>(), "expiries"_a, "correlations"_a);

            withRepr(Class<CurveCovariance>(m, "CurveCovariance",
                                            "When a curve's variance arrives, and the correlation "
                                            "of contracts a month apart."),
                     {"samuelson", "neighbourCorrelation"})
                .def(py::init<SamuelsonShape, Real>(), "samuelson"_a, "neighbourCorrelation"_a)
                .def_readonly("samuelson", &CurveCovariance::samuelson)
                .def_readonly("neighbourCorrelation", &CurveCovariance::neighbourCorrelation);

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
                     "correlation"_a = py::none(), dynamics, contracts)
                .def(py::init<Forward, Yield, Vol, CurveCovariance, Contracts, FuturesDynamics>(),
                     "forwardCurve"_a, "riskFreeCurve"_a, "volatility"_a, "covariance"_a, contracts,
                     dynamics)
                .def("forwardCurve", &LognormalFuturesModel::forwardCurve)
                .def("samuelson", &LognormalFuturesModel::samuelson);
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
                     "covariance"_a = py::none())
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
                .def_readonly("name", &LognormalCommodity::name);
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
                     "expiryCorrelation"_a = py::none())
                .def("names", &LognormalBasketModel::names);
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
                    "strike"_a = py::none(), "delta"_a = py::none())
                .def_readonly("optionExpiry", &Quoted::optionExpiry)
                .def_readonly("volatility", &Quoted::volatility)
                .def_readonly("contractExpiry", &Quoted::contractExpiry)
                .def_property_readonly("strike", optional(&Quoted::strike))
                .def_property_readonly("delta", optional(&Quoted::delta))
                .def("strikeAt", &Quoted::strikeAt, "forward"_a, "time"_a);
            withRepr(
                Class<PriceFactor>(
                    m, "PriceFactor",
                    "dX = -speed X dt + volatility sqrt(1 + skew X) dW, with compensated jumps."),
                {"speed", "skew", "jumps"})
                .def(py::init<Real, Parameter, Real, Jumps>(), "speed"_a, "volatility"_a,
                     "skew"_a = 0.0, py::arg_v("jumps", Jumps(), "..."))
                .def_readonly("speed", &PriceFactor::speed)
                .def_readonly("volatility", &PriceFactor::volatility)
                .def_readonly("skew", &PriceFactor::skew)
                .def_readonly("jumps", &PriceFactor::jumps);
            withRepr(Class<FactorCommodity>(
                         m, "FactorCommodity",
                         "A commodity's curve, and its loading on each factor in units of price."),
                     {"name"})
                .def(py::init<std::string, Forward, std::vector<Parameter>, std::vector<Quoted>>(),
                     "name"_a, "forwardCurve"_a, "loadings"_a, "atTheMoney"_a = py::tuple())
                .def_readonly("name", &FactorCommodity::name)
                .def_readonly("forwardCurve", &FactorCommodity::forwardCurve)
                .def_readonly("loadings", &FactorCommodity::loadings)
                .def_readonly("atTheMoney", &FactorCommodity::atTheMoney);
            withRepr(Class<FactorFuturesModel>(m, "FactorFuturesModel",
                                               "Futures curves that independent factors drive. "
                                               "fitFactorModel() makes one from quotes."),
                     {"names"})
                .def(py::init<std::vector<PriceFactor>, std::vector<FactorCommodity>, Yield>(),
                     "factors"_a, "commodities"_a, "riskFreeCurve"_a)
                .def("factors", &FactorFuturesModel::factors)
                .def("commodities", &FactorFuturesModel::commodities)
                .def("names", &FactorFuturesModel::names);
        }

    }

    void bindModels(py::module_& m) {
        bindSquareRoot(m);
        bindLognormal(m);
        bindFactors(m);
    }

}
