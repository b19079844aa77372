// The forward curve from quotes on futures and on averages.
#include "casters.hpp"
#include <ql_ext/calibration/bootstrappedforwardpricecurve.hpp>

namespace bindings {

    void bindBootstrap(py::module_& m) {
        withRepr(Class<ForwardPriceQuote>(
                     m, "ForwardPriceQuote",
                     "The price of a future, or the fixed price of a swap on an average."))
            .def(py::init<Date, Handle<Quote>>(), "contractExpiry"_a, "price"_a,
                 "On the future with this last trading day.")
            .def(py::init<AverageLeg, Handle<Quote>>(), "average"_a, "price"_a,
                 "On a leg, whose index gives the past fixings. Its commodity and quantity do not "
                 "count.");
        using Curve = BootstrappedForwardPriceCurve;
        using Quotes = std::vector<ForwardPriceQuote>;
        const py::arg_v dayCounter = "dayCounter"_a = py::none(), tolerance = "tolerance"_a = 1e-8;
        Class<Curve, ForwardPriceCurve>(
            m, "BootstrappedForwardPriceCurve",
            "The smoothest curve that reprices quotes on futures and on averages.")
            .def(py::init<Quotes, DayCounter, Real>(), "quotes"_a, dayCounter, tolerance,
                 "A quote that others determine must agree with them to within the tolerance.")
            .def(py::init<Quotes, DayCounter, Real, std::vector<Real>>(), "quotes"_a, dayCounter,
                 tolerance, py::kw_only(), "shape"_a,
                 "With twelve seasonal ratios, from January, by the month of expiry.")
            .def(py::init<Quotes, DayCounter, Real, Handle<ForwardPriceCurve>>(), "quotes"_a,
                 dayCounter, tolerance, py::kw_only(), "shape"_a,
                 "With the seasonal shape of another curve, such as yesterday's.")
            .def("dates", &Curve::dates, "The dates at which it has a price of its own.")
            .def("quoteErrors", &Curve::quoteErrors,
                 "For each quote, the curve's price less the quote.");
    }

}
