#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql_ext/termstructures/carryforwardpricecurve.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql_ext/termstructures/meanrevertingforwardpricecurve.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql_ext/termstructures/squarerootvolatilitycurve.hpp>
#include <ql/math/interpolations/loginterpolation.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

namespace bindings {

    namespace {

        using QuoteHandles = std::vector<Handle<Quote>>;
        using Start = std::optional<Date>;
        using Interpolated = QuantLibExt::detail::QuotedPriceCurve;

        // Without a reference date, a curve follows the evaluation date.
        template <class Curve, class... Arguments>
        ext::shared_ptr<Curve> from(const Start& start, const Arguments&... arguments) {
            return start ? ext::make_shared<Curve>(*start, arguments...) :
                           ext::make_shared<Curve>(0, NullCalendar(), arguments...);
        }

        template <class Curve, class... Arguments>
        auto started() {
            return py::init([](const Start& start, const Arguments&... arguments) {
                return from<Curve>(start, arguments...);
            });
        }

        template <class Curve>
        Class<Curve> structure(py::module_& m, const char* name, const char* doc) {
            Class<Curve> bound(m, name, doc);
            withRepr(bound, {"referenceDate", "maxDate"})
                .def(
                    "referenceDate", [](const Curve& self) { return self.referenceDate(); },
                    "The day from which its times are counted.")
                .def(
                    "maxDate", [](const Curve& self) { return self.maxDate(); },
                    "The last day that can be read without extrapolation.")
                .def(
                    "enableExtrapolation",
                    [](Curve& self) {
                        self.enableExtrapolation();
                        self.notifyObservers();
                    },
                    "Lets it be read after maxDate().");
            return bound;
        }

        // For a date, a time in years, or a list of dates.
        template <class Curve, class Read>
        void readable(Class<Curve> bound, const char* name, const std::string& what, Read read) {
            bound
                .def(
                    name, [read](const Curve& self, const Date& date) { return read(self, date); },
                    "date"_a, (what + " a date.").c_str())
                .def(
                    name,
                    [read](const Curve& self, const std::vector<Date>& dates) {
                        std::vector<Real> values;
                        values.reserve(dates.size());
                        for (const Date& date : dates)
                            values.push_back(read(self, date));
                        return values;
                    },
                    "dates"_a, (what + " each date.").c_str())
                .def(
                    name, [read](const Curve& self, Time time) { return read(self, time); },
                    "time"_a, (what + " a time in years from the reference date.").c_str());
        }

        ext::shared_ptr<Interpolated> interpolated(const Start& start,
                                                   const std::vector<Date>& dates,
                                                   const QuoteHandles& prices,
                                                   const DayCounter& days,
                                                   const std::string& interpolator,
                                                   ShortEnd shortEnd) {
            const auto with = [&](auto kind) -> ext::shared_ptr<Interpolated> {
                return from<InterpolatedForwardPriceCurve<decltype(kind)>>(start, dates, prices,
                                                                           days, kind, shortEnd);
            };
            if (interpolator == "Linear")
                return with(Linear());
            if (interpolator == "LogLinear")
                return with(LogLinear());
            if (interpolator == "LocalCubic")
                return with(LocalCubic());
            QL_REQUIRE(interpolator == "Cubic",
                       "the interpolator (" << interpolator
                                            << ") must be Linear, LogLinear, Cubic or LocalCubic");
            return with(Cubic(CubicInterpolation::Spline, false));
        }

        void bindForwardCurves(py::module_& m) {
            const py::arg start = "referenceDate"_a;
            const py::arg_v days = "dayCounter"_a = py::none();
            readable(
                structure<ForwardPriceCurve>(m, "ForwardPriceCurve",
                                             "Futures prices by their last trading day."),
                "price", "The price of a future that expires at",
                [](const ForwardPriceCurve& curve, const auto& when) { return curve.price(when); });
            py::enum_<ShortEnd>(m, "ShortEnd", "The prices before the first quote.")
                .value("Extrapolated", ShortEnd::Extrapolated,
                       "The interpolator's first piece goes on, which a steep curve carries far.")
                .value("Flat", ShortEnd::Flat, "The front contract's price holds.");
            Class<Interpolated, ForwardPriceCurve>(
                m, "InterpolatedForwardPriceCurve",
                "A curve through futures quotes. The interpolator is Linear, LogLinear, Cubic or "
                "LocalCubic.\n\n"
                "Any curve whose reference date is None follows the evaluation date.")
                .def(py::init(&interpolated), start, "dates"_a, "prices"_a, days,
                     "interpolator"_a = "Linear",
                     py::arg_v("shortEnd", ShortEnd::Extrapolated, "ShortEnd.Extrapolated"),
                     "From the futures' last trading days and prices. A quote on the reference "
                     "date is the spot.")
                .def("dates", &Interpolated::dates, "The quotes' last trading days.");
            Class<CarryForwardPriceCurve, ForwardPriceCurve>(
                m, "CarryForwardPriceCurve",
                "A spot price that grows at a rate less a convenience yield.")
                .def(py::init<Handle<Quote>, Handle<YieldTermStructure>, Handle<YieldTermStructure>,
                              DayCounter>(),
                     "spot"_a, "riskFreeCurve"_a, "convenienceYieldCurve"_a = 0.0, days,
                     "A number stands for a continuous rate or yield a year: 0.04 is 4%.");
            Class<MeanRevertingForwardPriceCurve, ForwardPriceCurve>(
                m, "MeanRevertingForwardPriceCurve",
                "Exponential reversion from the spot to a level.")
                .def(started<MeanRevertingForwardPriceCurve, Handle<Quote>, Handle<Quote>,
                             Handle<Quote>, DayCounter>(),
                     start, "spot"_a, "level"_a, "speed"_a, days,
                     "The price in t years is level + (spot - level) exp(-speed t).");
        }

        void bindParameterCurves(py::module_& m) {
            const py::arg start = "referenceDate"_a;
            const py::arg_v days = "dayCounter"_a = py::none();
            readable(
                structure<ParameterCurve>(m, "ParameterCurve",
                                          "A vol, an intensity or a loading through time."),
                "value", "The instantaneous parameter at",
                [](const ParameterCurve& curve, const auto& when) { return curve.value(when); });
            Class<FlatParameterCurve, ParameterCurve>(m, "FlatParameterCurve", "A constant.")
                .def(started<FlatParameterCurve, Handle<Quote>, DayCounter>(), start, "value"_a,
                     days, "From a number, or a quote that it follows.");
            Class<PiecewiseParameterCurve, ParameterCurve>(m, "PiecewiseParameterCurve",
                                                           "Each value holds up to its date.")
                .def(
                    started<PiecewiseParameterCurve, std::vector<Date>, QuoteHandles, DayCounter>(),
                    start, "dates"_a, "values"_a, days,
                    "One value for each rising date, which it includes. The last goes on.");
            Class<PiecewiseLinearParameterCurve, ParameterCurve>(m, "PiecewiseLinearParameterCurve",
                                                                 "Linear between its dates.")
                .def(started<PiecewiseLinearParameterCurve, std::vector<Date>, QuoteHandles,
                             DayCounter>(),
                     start, "dates"_a, "values"_a, days,
                     "One value for each rising date. It is flat before the first.");
            Class<SeasonalParameterCurve, ParameterCurve>(
                m, "SeasonalParameterCurve", "One value for each calendar month, from January.")
                .def(started<SeasonalParameterCurve, QuoteHandles, DayCounter>(), start,
                     "monthlyValues"_a, days, "From twelve values, which hold in every year.");
            Class<SquareRootVolatilityCurve, ParameterCurve>(
                m, "SquareRootVolatilityCurve",
                "Instantaneous Black vols times the root of the spot.")
                .def(py::init<Handle<ParameterCurve>, Handle<ForwardPriceCurve>>(),
                     "blackVolatility"_a, "forwardCurve"_a,
                     "From a curve of instantaneous vols. To meet implied ones, use "
                     "bootstrapVolatility().");
        }

        void bindSurface(py::module_& m) {
            using Surface = FuturesVolatilitySurface;
            structure<BlackVolTermStructure>(m, "BlackVolTermStructure",
                                             "Black vols by expiry and strike.")
                .def(
                    "blackVol",
                    [](const BlackVolTermStructure& self, const Date& date, Real strike) {
                        return self.blackVol(date, strike);
                    },
                    "date"_a, "strike"_a,
                    "For an option that expires on the date: 0.3 is 30% a year.");
            Class<Surface, BlackVolTermStructure> surface(
                m, "FuturesVolatilitySurface",
                "A smile for each contract. It is piecewise linear if no axis is given, and "
                "otherwise smooth.");
            py::enum_<Surface::Axis>(surface, "Axis", "What the strikes of a smile are.")
                .value("Strike", Surface::Strike, "In units of price.")
                .value("Moneyness", Surface::Moneyness, "Strikes over the contract's price.")
                .value(
                    "Delta", Surface::Delta,
                    "Undiscounted forward deltas, negative for puts; 0.5 is the neutral straddle.")
                .export_values();
            py::enum_<Surface::Shape>(surface, "Shape", "How a smile is interpolated.")
                .value("PiecewiseLinear", Surface::PiecewiseLinear,
                       "Linear in the strike, and flat beyond the quotes.")
                .value("Smooth", Surface::Smooth,
                       "A natural cubic spline in the strike, whose wings level off.")
                .export_values();
            withRepr(Class<Surface::Smile>(surface, "Smile",
                                           "The vols of one expiry. A single vol needs no strike."),
                     {"expiry", "strikes"})
                .def(py::init([](const Date& expiry, const QuoteHandles& vols,
                                 const std::vector<Real>& strikes, const Start& contract) {
                         return Surface::Smile{expiry, vols, strikes, orNull(contract)};
                     }),
                     "expiry"_a, "volatilities"_a, "strikes"_a = py::tuple(),
                     "contractExpiry"_a = py::none(),
                     "Black vols at points of the surface's axis. By default the contract expires "
                     "with the option.")
                .def_readonly("expiry", &Surface::Smile::expiry, doc::optionExpiry)
                .def_readonly(
                    "strikes", &Surface::Smile::strikes,
                    "The points of the vols: strikes, moneyness or deltas, by the surface's axis.");
            using Curve = std::optional<Handle<ForwardPriceCurve>>;
            surface
                .def(py::init([](const Start& start, const std::vector<Surface::Smile>& smiles,
                                 const DayCounter& days, std::optional<Surface::Axis> axis,
                                 const Curve& curve, std::optional<Surface::Shape> shape) {
                         return from<Surface>(
                             start, smiles, days, axis.value_or(Surface::Strike),
                             curve.value_or(Handle<ForwardPriceCurve>()),
                             shape.value_or(axis ? Surface::Smooth : Surface::PiecewiseLinear));
                     }),
                     "referenceDate"_a, "smiles"_a, "dayCounter"_a = py::none(),
                     "axis"_a = py::none(), "forwardCurve"_a = py::none(), "shape"_a = py::none(),
                     "Smiles by moneyness or delta need the `forwardCurve`, and move with it.")
                .def("optionVolatility", &Surface::optionVolatility, "expiry"_a, "strike"_a,
                     "The vol on that day's own smile, even a past one; without one, blackVol().")
                .def(
                    "butterflyArbitrage",
                    [](const Surface& self, const Curve& curve) {
                        std::vector<std::tuple<Date, Real, Real>> found;
                        for (const Surface::Arbitrage& each :
                             self.butterflyArbitrage(curve.value_or(Handle<ForwardPriceCurve>())))
                            found.emplace_back(each.expiry, each.lowStrike, each.highStrike);
                        return found;
                    },
                    "forwardCurve"_a = py::none(),
                    "The expiry and the strikes between which a butterfly has a negative price.");
        }

    }

    void bindCurves(py::module_& m) {
        withRepr(Class<SimpleQuote>(m, "SimpleQuote",
                                    "A number that curves and prices follow as it changes."),
                 {"value"})
            .def(py::init<Real>(), "value"_a, "With its first number.")
            .def("value", &SimpleQuote::value, "The number as it is now.")
            .def(
                "setValue", [](SimpleQuote& self, Real value) { self.setValue(value); }, "value"_a,
                "Changes the number, and so all that depends on it.");
        readable(
            structure<YieldTermStructure>(
                m, "YieldTermStructure",
                "Discount factors. A number stands for a flat continuous rate."),
            "discount", "The value on the reference date of 1 paid at",
            [](const YieldTermStructure& curve, const auto& when) { return curve.discount(when); });
        m.def(
            "DiscountCurve",
            [](const std::vector<Date>& dates, const std::vector<Real>& discounts,
               const DayCounter& days) -> ext::shared_ptr<YieldTermStructure> {
                QL_REQUIRE(dates.size() > 1 && dates.size() == discounts.size(),
                           "a discount curve needs two or more dates, and a factor for each");
                return ext::make_shared<DiscountCurve>(dates, discounts, days);
            },
            "dates"_a, "discounts"_a, "dayCounter"_a = py::none(),
            "Log-linear discount factors. The first is 1, on the reference date.");
        bindForwardCurves(m);
        bindParameterCurves(m);
        bindSurface(m);
    }

}
