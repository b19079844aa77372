#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/calibration/squareroot/averageoptionhelper.hpp>
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/calibration/impliedvolatility.hpp>
#include <ql_ext/calibration/lognormal/samuelsonfit.hpp>
#include <ql_ext/calibration/squareroot/squarerootjumpmodel.hpp>
#include <ql_ext/calibration/squareroot/volatilitybootstrap.hpp>
#include <pybind11/functional.h>
#include <sstream>

namespace bindings {

    namespace {

        using Forward = Handle<ForwardPriceCurve>;
        using Yield = Handle<YieldTermStructure>;
        using Quotes = std::vector<FuturesOptionQuote>;
        using Fixed = std::map<std::string, Real>;
        using Averages = std::vector<std::pair<ext::shared_ptr<AverageOption>, Real>>;
        using Covariance = std::optional<CurveCovariance>;
        using Progress = std::optional<std::function<void(Real)>>;

        FactorFitSettings settings(const std::optional<Fixed>& fixed,
                                   std::optional<Real> correlation,
                                   const Averages& averages,
                                   const Progress& progress,
                                   const Covariance& covariance,
                                   bool normalVols) {
            const auto watch = [progress](Real error) {
                // Other threads get their turn between iterations.
                unlocked([] {});
                stopIfAsked();
                if (progress && *progress)
                    betweenTurns([&] { (*progress)(error); });
            };
            return {fixed.value_or(Fixed()),
                    orNull(correlation),
                    averages,
                    watch,
                    covariance,
                    normalVols ? Normal : ShiftedLognormal};
        }

        void bindFactorFit(py::module_& m) {

            withRepr(Class<FactorFit>(m, "FactorFit", "A fitted model, with its report."),
                     {"model"})
                .def_readonly(
                    "model", &FactorFit::model,
                    "For any engine. Its risk then holds the parameters fixed; see engine().")
                .def_readonly("report", &FactorFit::report, doc::report)
                .def_readonly(
                    "parameters", &FactorFit::parameters,
                    "Those that all contracts share, by names such as putSpeed and callSkew.")
                .def_readonly("neighbourCorrelations", &FactorFit::neighbourCorrelations,
                              "For each commodity, of each quoted contract with the next.")
                .def_readonly(
                    "correlation", &FactorFit::correlation,
                    "The matrix of the commodities that the model's spread options imply.")
                .def_readonly("covariances", &FactorFit::covariances,
                              "For each commodity, the one that was given or assumed.")
                .def("engine", &FactorFit::engine, "tolerance"_a = 1e-9,
                     "An engine whose risk is through the fit, to each future and each quoted vol.")
                .def("volatilities", &FactorFit::volatilities, "optionExpiry"_a, "contractExpiry"_a,
                     "strikes"_a, "commodity"_a = "",
                     "The model's vols of options on one contract.");
            withRepr(Class<CommodityQuotes>(m, "CommodityQuotes", "One commodity's part of a fit."),
                     {"name"})
                .def(py::init<std::string, Forward, Quotes, Covariance>(), "name"_a,
                     "forwardCurve"_a, "quotes"_a, "covariance"_a = py::none(),
                     "Its futures and option quotes. A `covariance` replaces that of the fit.")
                .def_readonly("name", &CommodityQuotes::name, doc::commodity);
            const py::arg_v fixed = "fixed"_a = py::none(),
                            neighbours = "neighbourCorrelation"_a = py::none(),
                            averages = "averageOptions"_a = py::tuple(),
                            progress = "progress"_a = py::none(),
                            covariance = "covariance"_a = py::none(),
                            normal = "normalVols"_a = false;
            m.def(
                "fitFactorModel",
                [](const std::string& name, const Forward& curve, const Yield& rate,
                   const Quotes& quotes, const std::optional<Fixed>& given,
                   std::optional<Real> correlation, const Averages& options,
                   const Progress& callback, const Covariance& shape, bool isNormal) {
                    return fitFactorModel(
                        name, curve, rate, quotes,
                        settings(given, correlation, options, callback, shape, isNormal));
                },
                "name"_a, "forwardCurve"_a, "riskFreeCurve"_a, "quotes"_a, py::kw_only(), fixed,
                neighbours, averages, progress, covariance, normal, inTurn,
                "Fits four factors to a commodity's smiles, and to any pairs of an average option "
                "and its NPV.\n\n"
                "`fixed` holds parameters by name. `progress` gets the root mean square error "
                "before each iteration. Without a `covariance`, the report says what was assumed.");
            m.def(
                "fitFactorModel",
                [](const std::vector<CommodityQuotes>& commodities, const Yield& rate,
                   const Matrix& matrix, const std::optional<Fixed>& given,
                   std::optional<Real> correlation, const Averages& options,
                   const Progress& callback, const Covariance& shape, bool isNormal) {
                    return fitFactorModel(
                        commodities, rate, matrix,
                        settings(given, correlation, options, callback, shape, isNormal));
                },
                "commodities"_a, "riskFreeCurve"_a, "correlation"_a, py::kw_only(), fixed,
                neighbours, averages, progress, covariance, normal, inTurn,
                "Fits several commodities, and joins them by their correlation.");
        }

        void bindSquareRootFit(py::module_& m) {
            using Model = SquareRootJumpModel;
            using Helper = AverageOptionHelper;
            Class<Model> model(
                m, "SquareRootJumpModel",
                "The vols, speed, intensity and jump size of a square-root process, to be fitted.");
            Class<Helper> helper(m, "AverageOptionHelper",
                                 "A quote on an average price option or a futures option.");
            py::enum_<Helper::QuoteType>(helper, "QuoteType", "What the quote is.")
                .value("BlackVolatility", Helper::BlackVolatility,
                       "The vol of impliedBlackVolatility().")
                .value("Price", Helper::Price, "The option's NPV.")
                .export_values();
            withRepr(helper, {"option"})
                .def(py::init<ext::shared_ptr<Model>, ext::shared_ptr<AveragePriceOption>,
                              Handle<Quote>, Helper::QuoteType>(),
                     "model"_a.none(false), "option"_a.none(false), "quote"_a,
                     py::arg_v("type", Helper::BlackVolatility, "..."),
                     "An average price option, quoted by its Black vol unless `type` says its NPV.")
                .def(py::init<ext::shared_ptr<Model>, Date, Date, Real, Handle<Quote>>(),
                     "model"_a.none(false), "optionExpiry"_a, "contractExpiry"_a, "strike"_a,
                     "volatility"_a,
                     "The out-of-the-money option on a future, paid at its expiry, by its Black "
                     "vol.")
                .def("option", &Helper::option, "The trade that is quoted.")
                .def("modelValue", &Helper::modelValue,
                     "The option's NPV with the model's present parameters.")
                .def("modelVolatility", &Helper::modelVolatility, "The Black vol of modelValue().");
            withRepr(model, {"volatilities", "speed", "intensity", "jumpSize"})
                .def(py::init<Forward, Yield, std::vector<Date>, MeanReversion>(), "forwardCurve"_a,
                     "riskFreeCurve"_a, "volatilityDates"_a = py::tuple(),
                     py::arg_v("meanReversion", MeanReversion::proportional(1.0), "..."),
                     "Each vol holds up to its date; with no dates there is one. `meanReversion` "
                     "gives the kind of drift and the first speed, by default proportional(1).")
                .def(
                    "setParams",
                    [](Model& self, const std::vector<Real>& values) {
                        self.setParams(Array(values.begin(), values.end()));
                    },
                    "parameters"_a,
                    "The vols, then the speed, the intensity and the mean jump size.")
                .def(
                    "calibrate",
                    [](Model& self, const std::vector<ext::shared_ptr<Helper>>& helpers,
                       const std::vector<Real>& weights, const std::vector<Real>& fixed) {
                        self.calibrate({helpers.begin(), helpers.end()}, weights,
                                       std::vector<bool>(fixed.begin(), fixed.end()));
                    },
                    "helpers"_a, "weights"_a = py::tuple(), "fixParameters"_a = py::tuple(),
                    "Fits to the quotes. Weights multiply the squared errors; `fixParameters` is "
                    "True for those of setParams() that stay.")
                .def("volatilities", &Model::volatilities,
                     "One for each date, each about the Black vol times the root of the price.")
                .def("speed", &Model::speed, doc::speed)
                .def("intensity", &Model::intensity, "The expected number of jumps a year.")
                .def("jumpSize", &Model::jumpSize,
                     "The mean of the exponential jumps, in units of price.")
                .def("report", &Model::report, doc::report)
                .def(
                    "process", [](const Model& self) { return self.process(); },
                    "With the present parameters. It follows the market, but not later fits.");
            m.def(
                "bootstrapVolatility",
                [](const Forward& curve, const Quotes& quotes, const MeanReversion& reversion,
                   const Jumps& jumps) {
                    return bootstrapVolatility(curve, quotes, reversion, jumps);
                },
                "forwardCurve"_a, "quotes"_a, py::arg_v("meanReversion", MeanReversion(), "..."),
                py::arg_v("jumps", Jumps(), "..."), inTurn,
                "The piecewise square-root vol that reprices each quote.");
        }

    }

    void bindCalibration(py::module_& m) {
        withRepr(Class<FitReport>(m, "FitReport",
                                  "How well a fit went. Errors are the model's vols less the "
                                  "quotes. str() gives a summary."),
                 {"rootMeanSquare", "worst", "converged"})
            .def_readonly("errors", &FitReport::errors,
                          "For each quote in order, the model's vol less the quoted one; 0.01 is a "
                          "vol point.")
            .def_readonly("rootMeanSquare", &FitReport::rootMeanSquare,
                          "Of the errors of the quotes that have a weight.")
            .def_readonly("worst", &FitReport::worst,
                          "The largest of those errors, without its sign.")
            .def_readonly("outliers", &FitReport::outliers,
                          "The places of the quotes that stand out, as stale or crossed ones do.")
            .def_readonly("onBound", &FitReport::onBound,
                          "The names of the free parameters that ended on a limit.")
            .def_readonly("undetermined", &FitReport::undetermined,
                          "The parameters that the quotes leave open by more than a factor of e.")
            .def_readonly("converged", &FitReport::converged,
                          "Whether a further step would gain next to nothing, and a factor fit is "
                          "not plainly bad.")
            .def_readonly(
                "timingError", &FitReport::timingError,
                "By what share a factor fit misses its covariance's options that expire early.")
            .def_readonly(
                "spreadError", &FitReport::spreadError,
                "By what share a factor fit misses its covariance's calendar spread options.")
            .def_readonly("notes", &FitReport::notes, "What the fit assumed.")
            .def_readonly("warnings", &FitReport::warnings, "What the fit could not meet.")
            .def(
                "__str__",
                [](const FitReport& self) {
                    std::ostringstream text;
                    text << self;
                    return text.str();
                },
                "A summary in a few lines.");
        bindFactorFit(m);
        bindSquareRootFit(m);
        withRepr(
            Class<SamuelsonFit>(m, "SamuelsonFit", "A shape, and the scale that goes with it."),
            {"shape", "scale"})
            .def_readonly("shape", &SamuelsonFit::shape,
                          "For a LognormalFuturesModel, which then meets each quote exactly.")
            .def_readonly("scale", &SamuelsonFit::scale, doc::scale)
            .def_readonly("report", &SamuelsonFit::report, doc::report);
        m.def("fitSamuelsonShape", &fitSamuelsonShape, "quotes"_a, "dayCounter"_a = py::none(),
              "weights"_a = py::tuple(), inTurn,
              "The shape that best fits a term structure of Black vols.");
        m.def("impliedBlackVolatility", &impliedBlackVolatility, "option"_a, "npv"_a,
              "forwardCurve"_a, "riskFreeCurve"_a, inTurn, "An average price option's Black vol.");
    }

}
