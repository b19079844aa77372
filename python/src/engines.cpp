#include "casters.hpp"
#include <ql_ext/errors.hpp>
#include <ql_ext/pricingengines/averageswapengine.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/mcsquarerootengine.hpp>
#include <ql_ext/pricingengines/book/pricebook.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <pybind11/functional.h>
#include <chrono>

namespace bindings {

    //! Stands for ql_ext.Error in a signature.
    struct Raised;

}

template <>
struct pybind11::detail::type_caster<bindings::Raised> {
    static constexpr auto name = const_name("Error");
};

namespace bindings {

    namespace {

        using Engine = AverageOptionEngine;
        using Process = ext::shared_ptr<SquareRootJumpProcess>;
        using Forward = Handle<ForwardPriceCurve>;
        using Factors = ext::shared_ptr<FactorFuturesModel>;

        template <class Bound, class... Arguments, class... Names>
        void bindLognormalEngine(py::module_& m,
                                 const char* name,
                                 const char* doc,
                                 const Names&... names) {
            Class<Bound, Engine>(m, name, doc)
                .def(py::init<ext::shared_ptr<LognormalFuturesModel>, Arguments...>(),
                     "model"_a.none(false), names..., "For one commodity.")
                .def(py::init<ext::shared_ptr<LognormalBasketModel>, Arguments...>(),
                     "model"_a.none(false), names...,
                     "For several commodities, or other currencies.");
        }

        void bindDistribution(py::module_& m) {
            using Law = AverageDistribution;
            withRepr(Class<Law::Moments>(m, "Moments", "Of a payoff's variable."),
                     {"mean", "variance", "skewness", "excessKurtosis"})
                .def_readonly("mean", &Law::Moments::mean, "The expected value, in units of price.")
                .def_readonly("variance", &Law::Moments::variance, "In units of price squared.")
                .def_readonly("skewness", &Law::Moments::skewness,
                              "The third standardised moment; zero for a constant.")
                .def_readonly("excessKurtosis", &Law::Moments::excessKurtosis,
                              "The fourth standardised moment less 3; zero for a constant.");
            Class<Law> law(m, "AverageDistribution",
                           "The law of a trade's average or spread, from an engine's "
                           "distribution(). It takes numbers or arrays.");
            withRepr(law)
                .def("moments", &Law::moments, "The mean, variance, skewness and excess kurtosis.")
                .def(
                    "expectation",
                    [](const Law& self, const StrikedTypePayoff& payoff) {
                        return self.expectation(payoff).value;
                    },
                    "payoff"_a, "The payoff's mean for one unit, undiscounted.")
                .def(
                    "expectations",
                    [](const Law& self, Option::Type type, const std::vector<Real>& strikes) {
                        std::vector<Real> values;
                        for (const Law::Estimate& each : self.expectations(type, strikes))
                            values.push_back(each.value);
                        return values;
                    },
                    "type"_a, "strikes"_a,
                    "The mean payoff of a call or a put at each strike, undiscounted.");
            for (const auto& [name, method, description] :
                 {std::tuple("density", &Law::density, "The probability per unit of price, at x."),
                  std::tuple("cumulative", &Law::cumulative, "The probability of ending below x."),
                  std::tuple("quantile", &Law::quantile,
                             "The level below which it ends with probability x.")})
                law.def(name, method, "x"_a, description)
                    .def(
                        name,
                        [method = method](const Law& self, std::vector<Real> points) {
                            for (Real& x : points) {
                                stopIfAsked();
                                x = (self.*method)(x);
                            }
                            return points;
                        },
                        "x"_a, "The same for each x, as an array.");
        }

        //! A book's results as columns.
        struct Book {
            py::typing::Dict<py::str, std::vector<Real>> columns;
            std::map<std::string, std::vector<Real>> buckets;
            std::map<Size, std::string> faults;
            Risk total, priced;
            TradeRisks risks;
            std::map<Size, std::exception_ptr> errors;
        };

        Book tabulate(BookResults results) {
            using T = BookResults::Trade;
            Book book = {{},
                         std::move(results.buckets),
                         std::move(results.faults),
                         std::move(results.total),
                         std::move(results.priced),
                         std::move(results.risks),
                         std::move(results.errors)};
            for (const auto& [name, member] :
                 std::initializer_list<std::pair<const char*, Real T::*>>{
                     {"npv", &T::npv},
                     {"errorEstimate", &T::errorEstimate},
                     {"delta", &T::delta},
                     {"gamma", &T::gamma},
                     {"vega", &T::vega},
                     {"theta", &T::theta},
                     {"thetaPerDay", &T::thetaPerDay},
                     {"rho", &T::rho},
                     {"strikeSensitivity", &T::strikeSensitivity},
                     {"parallelDelta", &T::parallelDelta},
                     {"parallelGamma", &T::parallelGamma}}) {
                py::array_t<Real> column(py::ssize_t(results.trades.size()));
                std::transform(results.trades.begin(), results.trades.end(), column.mutable_data(),
                               [member = member](const T& trade) {
                                   return trade.*member == Null<Real>() ?
                                              std::numeric_limits<Real>::quiet_NaN() :
                                              trade.*member;
                               });
                book.columns[name] = column;
            }
            return book;
        }

        Risk riskOfTrade(const Book& book, py::ssize_t trade) {
            if (trade < 0 || Size(trade) >= book.risks.size())
                throw py::index_error(QuantLibExt::detail::join(
                    "there is no trade ", trade, " in a book of ", book.risks.size(), " trades"));
            return book.risks[Size(trade)];
        }

        py::typing::Dict<py::int_, Raised> errorsOf(const Book& book) {
            py::dict errors;
            for (const auto& [place, error] : book.errors) {
                // Only a call through Python translates an exception.
                try {
                    py::cpp_function([thrown = error] { std::rethrow_exception(thrown); })();
                } catch (const py::error_already_set& raised) {
                    errors[py::int_(place)] = raised.value();
                }
            }
            return errors;
        }

        using Options = std::vector<ext::shared_ptr<AverageOption>>;
        using OptionalColumn = std::optional<std::vector<Real>>;

        Book priceColumns(const Engine& engine,
                          const Options& options,
                          const std::vector<Real>& places,
                          const OptionalColumn& types,
                          const OptionalColumn& strikes,
                          const OptionalColumn& multiples,
                          Size threads,
                          const std::optional<std::function<void(Size, Size)>>& progress) {
            std::vector<BookTrade> trades;
            trades.reserve(places.size());
            for (Size i = 0; i < places.size(); ++i) {
                BookTrade& trade = trades.emplace_back(options.at(Size(places[i])));
                // A sign of zero is neither type, and so this trade's fault.
                if (types)
                    trade.type = Option::Type(int(types->at(i)));
                trade.strike = strikes ? std::optional(strikes->at(i)) : std::nullopt;
                trade.multiple = multiples ? multiples->at(i) : 1.0;
            }
            using Clock = std::chrono::steady_clock;
            Clock::time_point due = Clock::now();
            const auto report = [&](Size done, Size total) {
                stopIfAsked();
                if (progress && *progress && (done == total || Clock::now() >= due)) {
                    betweenTurns([&] { (*progress)(done, total); });
                    due = Clock::now() + std::chrono::milliseconds(100);
                }
            };
            return tabulate(priceBook(engine, trades, {threads, report, unlocked}));
        }

    }

    void bindEngines(py::module_& m) {
        py::enum_<RiskLevel>(m, "RiskLevel",
                             "What an engine computes beside the price. NoRisk is C++'s None.")
            .value("NoRisk", RiskLevel::None, "The price and its error estimate.")
            .value("Greeks", RiskLevel::Greeks,
                   "Also delta, gamma, vega, theta, rho and the strike sensitivity.")
            .value("Buckets", RiskLevel::Buckets,
                   "Also the sensitivity to each quote and parameter, in risk().entries.");
        const py::arg_v risk("risk", RiskLevel::Greeks, "RiskLevel.Greeks");
        bindDistribution(m);

        using Transform = TransformAverageOptionEngine;
        Class<Transform, Engine>(m, "TransformAverageOptionEngine",
                                 "Exact prices in the square-root and factor models. The tolerance "
                                 "is a fraction of the price.")
            .def(py::init<Process, Real, RiskLevel>(), "process"_a.none(false),
                 "tolerance"_a = 1e-9, risk,
                 "The tolerance is a fraction of the spot, or of a digital's cash.")
            .def(py::init<Factors, Real, RiskLevel>(), "model"_a.none(false), "tolerance"_a = 1e-9,
                 risk, "The tolerance is a fraction of the open fixings' expected values.")
            .def(
                "distribution",
                [](const Transform& self, const AverageOption& option) {
                    return self.distribution(option);
                },
                "option"_a, "The law of the average or spread on which the option is struck.")
            .def("strikeLadder", &Transform::strikeLadder, "option"_a, "strikes"_a,
                 "The option's NPV at each strike.");
        bindLognormalEngine<QuadratureAverageOptionEngine, Real, RiskLevel>(
            m, "QuadratureAverageOptionEngine",
            "Prices on Black vols. The tolerance is a fraction of the open fixings' forwards, and "
            "a price that misses it is refused.",
            "tolerance"_a = 1e-5, risk);
        bindLognormalEngine<MomentMatchingAverageOptionEngine, Size, RiskLevel>(
            m, "MomentMatchingAverageOptionEngine",
            "Approximations on Black vols: two moments give Turnbull and Wakeman's, and four "
            "Posner and Milevsky's.",
            "moments"_a = 2, risk);
        bindLognormalEngine<QuasiMonteCarloAverageOptionEngine, Size, BigNatural, RiskLevel>(
            m, "QuasiMonteCarloAverageOptionEngine",
            "Simulation on Black vols, with so many Sobol points. Only a barrier on prices has "
            "risk.",
            "samples"_a = 65536, "seed"_a = 42, py::arg_v("barrierRisk", RiskLevel::Greeks, "..."));
        Class<AverageSwapEngine, Engine>(
            m, "AverageSwapEngine", "Swaps, from one curve or from a list of names and curves.")
            .def(py::init<Forward, Handle<YieldTermStructure>, RiskLevel>(), "forwardCurve"_a,
                 "riskFreeCurve"_a, risk, "For swaps on one commodity.")
            .def(py::init<std::vector<std::pair<std::string, Forward>>, Handle<YieldTermStructure>,
                          RiskLevel>(),
                 "forwardCurves"_a, "riskFreeCurve"_a, risk,
                 "With a curve for each commodity and exchange rate, by name.");

        using Make = MakeMCSquareRootEngine;
        constexpr auto itself = py::return_value_policy::reference;
        Class<Make> make(m, "MakeMCSquareRootEngine",
                         "Builds a simulation of the square-root or the factor model. Each "
                         "with...() changes this builder; copy.copy() copies it.");
        withRepr(withCopies(make))
            .def(py::init<Process>(), "process"_a.none(false), "Simulates one spot with jumps.")
            .def(py::init<Factors>(), "model"_a.none(false),
                 "Simulates the factors of one or more curves.")
            .def("withSamples", &Make::withSamples, "samples"_a, itself,
                 "The number of paths, 100,000 by default.")
            .def("withAbsoluteTolerance", &Make::withAbsoluteTolerance, "tolerance"_a, itself,
                 "Adds paths until the NPV's standard error is within this.")
            .def("withMaxSamples", &Make::withMaxSamples, "samples"_a, itself,
                 "If the tolerance needs more paths than this, the price is refused.")
            .def("withStepsPerYear", &Make::withStepsPerYear, "steps"_a, itself,
                 "The fewest time steps in a year, 52 by default.")
            .def("withSeed", &Make::withSeed, "seed"_a, itself,
                 "Of the random numbers, 42 by default.")
            .def("build", &Make::build, "The engine. Its error estimate is one standard error.");

        py::class_<Book>(m, "BookResults", "What priceBook() finds.")
            .def_readonly(
                "columns", &Book::columns,
                "An array for each result, for pandas.DataFrame; NaN where there is none.")
            .def_readonly("buckets", &Book::buckets,
                          "With RiskLevel.Buckets, the book's total of each sensitivity to quotes "
                          "and parameters.")
            .def_readonly("faults", &Book::faults,
                          "Why the trades at these places were not priced.")
            .def_readonly(
                "total", &Book::total,
                "The Risk of the whole book. All of it is unavailable if a trade has a fault.")
            .def_readonly("priced", &Book::priced, "The Risk of the trades without a fault.")
            .def_property_readonly(
                "errors", &errorsOf,
                "The faults as exceptions, such as a ToleranceError with its `achievable`.")
            .def("risk", &riskOfTrade, "trade"_a,
                 "The Risk of the trade at this place, counted from zero.")
            .def("__repr__", [](const Book& self) {
                return "BookResults(" + std::to_string(py::len(self.columns["npv"])) + " trades, " +
                       std::to_string(self.faults.size()) + " faults)";
            });
        m.def("_priceBook", &priceColumns, inTurn);
    }

}
