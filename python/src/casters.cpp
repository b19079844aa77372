#include "foreign.hpp"
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql/math/interpolations/linearinterpolation.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace bindings {

    namespace {

        // Python's ordinal of the day before QuantLib's first serial number.
        constexpr Date::serial_type ordinalOfZero = 693594;

        py::object dateClass() {
            return py::module_::import("datetime").attr("date");
        }

        bool isNumber(py::handle object) {
            return !py::isinstance<py::bool_>(object) &&
                   py::isinstance(object, py::module_::import("numbers").attr("Real"));
        }

        // In the order of iteration: the subscripts of a pandas Series are its labels.
        template <class T>
        bool readAll(py::handle source, std::vector<T>& result) {
            if (py::isinstance<py::str>(source) || !py::isinstance<py::iterable>(source) ||
                !py::hasattr(source, "__len__"))
                return false;
            result.clear();
            for (const py::handle item : source)
                if (!read(item, result.emplace_back()))
                    return false;
            return true;
        }

        using Numbers = py::array_t<Real, py::array::c_style | py::array::forcecast>;

        // One of ours, one of QuantLib-Python's, or a flat curve that follows the evaluation date.
        template <class Curve, class Flat>
        bool readCurve(py::handle source,
                       Handle<Curve>& result,
                       const ext::shared_ptr<Curve>& foreignCurve,
                       const Flat& flat) {
            Handle<Quote> level;
            if (foreignCurve)
                result = Handle<Curve>(foreignCurve);
            else if (py::isinstance<Curve>(source))
                result = Handle<Curve>(source.cast<ext::shared_ptr<Curve>>());
            else if (read(source, level))
                result = Handle<Curve>(flat(level));
            return !result.empty();
        }

    }

    bool read(py::handle source, Date& result) {
        auto day = py::reinterpret_borrow<py::object>(source);
        const py::object date = dateClass();
        if (!py::isinstance(day, date)) {
            if (foreign::is(day, "Date")) {
                result = Date(day.attr("serialNumber")().cast<Date::serial_type>());
                return true;
            }
            if (py::isinstance(day, py::module_::import("numpy").attr("datetime64")))
                day = day.attr("astype")("datetime64[D]").attr("item")();
            else if (py::isinstance<py::str>(day))
                day = py::module_::import("datetime").attr("datetime").attr("fromisoformat")(day);
            if (!py::isinstance(day, date))
                return false;
        }
        const auto serial = day.attr("toordinal")().cast<Date::serial_type>() - ordinalOfZero;
        QL_REQUIRE(serial >= Date::minDate().serialNumber() &&
                       serial <= Date::maxDate().serialNumber(),
                   "the date " << std::string(py::str(source)) << " is not between 1901 and 2199");
        result = Date(serial);
        return true;
    }

    bool read(py::handle source, Month& result) {
        if (PyIndex_Check(source.ptr()) == 0)
            return false;
        const auto month = source.cast<long long>();
        QL_REQUIRE(month >= 1 && month <= 12, "the month (" << month << ") must be from 1 to 12");
        result = Month(month);
        return true;
    }

    bool read(py::handle source, Option::Type& result) {
        if (!py::isinstance<py::str>(source) && !isNumber(source))
            return false;
        const std::string name =
            py::str(isNumber(source) ? py::object(py::float_(source.cast<Real>())) :
                                       source.attr("lower")());
        const bool isCall = name == "call" || name == "1.0";
        QL_REQUIRE(isCall || name == "put" || name == "-1.0",
                   "the option type (" << name
                                       << ") must be \"call\", \"put\", Option.Call or Option.Put");
        result = isCall ? Option::Call : Option::Put;
        return true;
    }

    bool read(py::handle source, std::vector<Real>& result) {
        const Numbers array = Numbers::ensure(source);
        if (!array || array.ndim() != 1)
            return false;
        result.assign(array.data(), array.data() + array.size());
        return true;
    }

    bool read(py::handle source, Matrix& result) {
        const Numbers array = Numbers::ensure(source);
        if (!array || array.ndim() != 2)
            return false;
        result = Matrix(Size(array.shape(0)), Size(array.shape(1)));
        std::copy_n(array.data(), array.size(), result.begin());
        return true;
    }

    bool read(py::handle source, std::vector<Date>& result) {
        return readAll(source, result);
    }
    bool read(py::handle source, std::vector<Handle<Quote>>& result) {
        return readAll(source, result);
    }

    bool read(py::handle source, Calendar& result) {
        result = py::isinstance<CalendarObject>(source) ?
                     source.cast<const CalendarObject&>().calendar :
                     foreign::calendar(source);
        return !result.empty();
    }

    bool read(py::handle source, DayCounter& result) {
        result = source.is_none() ? Actual365Fixed() : foreign::dayCounter(source);
        return !result.empty();
    }

    bool read(py::handle source, Handle<Quote>& result) {
        if (isNumber(source))
            result = QuoteOrNumber(source.cast<Real>());
        else if (py::isinstance<SimpleQuote>(source))
            result = Handle<Quote>(source.cast<ext::shared_ptr<SimpleQuote>>());
        else
            result = Handle<Quote>(foreign::quote(source));
        return !result.empty();
    }

    bool read(py::handle source, Handle<YieldTermStructure>& result) {
        return readCurve(
            source, result, foreign::yieldCurve(source), [](const Handle<Quote>& rate) {
                return ext::make_shared<FlatForward>(0, NullCalendar(), rate, Actual365Fixed());
            });
    }

    bool read(py::handle source, Handle<BlackVolTermStructure>& result) {
        return readCurve(source, result, foreign::volatility(source), [](const Handle<Quote>& vol) {
            return ext::make_shared<BlackConstantVol>(0, NullCalendar(), vol, Actual365Fixed());
        });
    }

    bool read(py::handle source, Handle<ForwardPriceCurve>& result) {
        return readCurve(source, result, {}, [](const Handle<Quote>& price) {
            return ext::make_shared<InterpolatedForwardPriceCurve<Linear>>(
                0, NullCalendar(), std::vector<Date>{Date::maxDate()}, QuoteList{price},
                Actual365Fixed(), Linear(), ShortEnd::Flat);
        });
    }

    bool read(py::handle source, Handle<ParameterCurve>& result) {
        return readCurve(source, result, {}, [](const Handle<Quote>& value) {
            return ext::make_shared<FlatParameterCurve>(0, NullCalendar(), value, Actual365Fixed());
        });
    }

    py::object write(const Date& date) {
        return date == Date() ?
                   py::none() :
                   dateClass().attr("fromordinal")(date.serialNumber() + ordinalOfZero);
    }
    py::object write(Month month) {
        return py::int_(int(month));
    }
    py::object write(Option::Type type) {
        return py::int_(int(type));
    }
    py::object write(const std::vector<Real>& values) {
        return Numbers(py::ssize_t(values.size()), values.data());
    }
    py::object write(const Matrix& matrix) {
        return Numbers({matrix.rows(), matrix.columns()}, matrix.begin());
    }
    py::object write(const Calendar& calendar) {
        return py::cast(CalendarObject{calendar});
    }
    py::object write(const Handle<ForwardPriceCurve>& curve) {
        return curve.empty() ? py::none() : py::cast(curve.currentLink());
    }
    py::object write(const Handle<ParameterCurve>& curve) {
        return curve.empty() ? py::none() : py::cast(curve.currentLink());
    }

    py::object write(const std::vector<Date>& dates) {
        py::list list;
        for (const Date& date : dates)
            list.append(write(date));
        return std::move(list);
    }

}
