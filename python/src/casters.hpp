/*! \file casters.hpp
    \brief how Python's values, and QuantLib-Python's objects, become the library's
*/

#ifndef ql_ext_python_src_casters_hpp
#define ql_ext_python_src_casters_hpp

#include "turns.hpp"
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/typing.h>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/parametercurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/math/matrix.hpp>
#include <ql/option.hpp>
#include <ql/termstructures/volatility/equityfx/blackvoltermstructure.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>
#include <any>

#ifndef QL_USE_STD_SHARED_PTR
PYBIND11_DECLARE_HOLDER_TYPE(T, boost::shared_ptr<T>, false)
#endif

namespace bindings {

    namespace py = pybind11;
    using namespace py::literals;
    using namespace QuantLibExt;
    using Dict = py::typing::Dict<py::str, py::object>;

    /*! pybind11 passes None as a null `this` to a method that has no named arguments, as in
        `AverageOption.NPV(None)`. This class marks each of those, so that it refuses None. Every
        method waits for its Turn. */
    template <class T, class... Bases>
    class Class : public py::class_<T, ext::shared_ptr<T>, Bases...> {
        using Base = py::class_<T, ext::shared_ptr<T>, Bases...>;
        // Each length of a docstring would otherwise have pybind11's templates compiled again.
        template <class Argument>
        using Plain = std::decay_t<const Argument>;

      public:
        Class(py::handle scope, const char* name, const char* doc = "") : Base(scope, name, doc) {}

        template <class First, class... Rest>
        Class& def(First&& first, const Rest&... rest) {
            if constexpr ((std::is_member_function_pointer_v<Rest> || ...) &&
                          !(std::is_base_of_v<py::arg, Rest> || ...))
                Base::def(first, Plain<Rest>(rest)..., py::pos_only(), inTurn);
            else
                Base::def(std::forward<First>(first), Plain<Rest>(rest)..., inTurn);
            return *this;
        }
        template <class... Arguments>
        Class& def_static(const Arguments&... arguments) {
            Base::def_static(Plain<Arguments>(arguments)..., inTurn);
            return *this;
        }
        template <class Member>
        Class& def_readonly(const char* name, Member T::*member, const char* description) {
            Base::def_readonly(name, member, description);
            return *this;
        }
    };

    //! Python's Calendar. QuantLib's is a value, which the casters must see.
    struct CalendarObject {
        Calendar calendar;
    };

    //! Throws if it is an empty cell of pandas or NumPy, or a Period. `kind` is as in "a date".
    void refuseNonValue(py::handle, const char* kind);

    // Each returns false if the object is not of that kind, or throws if it is a likely mistake.
    bool read(py::handle, std::vector<Handle<ParameterCurve>>&);
    bool read(py::handle, Date&);
    bool read(py::handle, Month&);
    bool read(py::handle, Option::Type&);
    bool read(py::handle, std::vector<Real>&);
    bool read(py::handle, std::vector<Date>&);
    bool read(py::handle, Matrix&);
    bool read(py::handle, Calendar&);
    bool read(py::handle, DayCounter&);
    bool read(py::handle, Handle<Quote>&);
    bool read(py::handle, std::vector<Handle<Quote>>&);
    bool read(py::handle, Handle<YieldTermStructure>&);
    bool read(py::handle, Handle<BlackVolTermStructure>&);
    bool read(py::handle, Handle<ForwardPriceCurve>&);
    bool read(py::handle, Handle<ParameterCurve>&);

    py::object write(const Date&);
    py::object write(Month);
    py::object write(Option::Type);
    py::object write(const std::vector<Real>&);
    py::object write(const std::vector<Date>&);
    py::object write(const Matrix&);
    py::object write(const Calendar&);
    py::object write(const Handle<ForwardPriceCurve>&);
    py::object write(const Handle<ParameterCurve>&);
    py::object write(const std::vector<Handle<ParameterCurve>>&);

    //! None stands for QuantLib's null.
    inline Real orNull(const std::optional<Real>& x) {
        return x.value_or(Real(Null<Real>()));
    }
    inline Date orNull(const std::optional<Date>& x) {
        return x.value_or(Date());
    }
    inline std::optional<Date> orNone(const Date& date) {
        if (date == Date())
            return std::nullopt;
        return date;
    }

    //! The class's name, and these attributes or the results of these methods.
    template <class Bound>
    Bound& withRepr(Bound&& bound, const std::vector<const char*>& names = {}) {
        return bound.def("__repr__", [names](const py::handle& self) {
            std::string text;
            for (const char* name : names) {
                const py::object member = self.attr(name),
                                 value = py::isinstance<py::function>(member) ? member() : member;
                text += (text.empty() ? "" : ", ") + std::string(name) + "=" +
                        std::string(py::str(value));
            }
            return std::string(py::str(py::type::handle_of(self).attr("__name__"))) + "(" + text +
                   ")";
        });
    }

    //! A builder's methods change it in place, so copy.copy() must copy it.
    template <class Make>
    Class<Make>& withCopies(Class<Make>& make) {
        const char* const description = "A builder with the same terms, to change apart.";
        return make
            .def(
                "__copy__", [](const Make& self) { return self; }, description)
            .def(
                "__deepcopy__", [](const Make& self, const py::object&) { return self; }, "memo"_a,
                description);
    }

    //! A Python exception on its way through the library, which takes any std::exception for a
    //! fault of one trade or one trial.
    struct Interruption {
        py::error_already_set cause;
    };

    void bindErrors(py::module_&);
    void bindTime(py::module_&);
    void bindCurves(py::module_&);
    void bindModels(py::module_&);
    void bindRisk(py::module_&);
    void bindPremiums(py::module_&);
    void bindInstruments(py::module_&);
    void bindListed(py::module_&);
    void bindEngines(py::module_&);
    void bindCalibration(py::module_&);
    void bindBootstrap(py::module_&);
    void bindCovarianceFit(py::module_&);
    void bindDesk(py::module_&);
    //! Corrects the signatures in all docstrings, which help() shows and the stubs are made from.
    void tidyHelp(py::module_&);

}

// pybind11's own conversion, with a word on an empty cell.
template <>
struct pybind11::detail::type_caster<double> {
    PYBIND11_TYPE_CASTER(double, io_name("ql_ext.typing.NumberLike", "float"));
    bool load(handle source, bool convert) {
        make_caster<long double> wide;
        if (!wide.load(source, convert)) {
            bindings::refuseNonValue(source, "a number");
            return false;
        }
        value = double(cast_op<long double>(wide));
        return true;
    }
    static handle cast(double source, return_value_policy, handle) {
        return PyFloat_FromDouble(source);
    }
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define QL_EXT_CASTER(Type, input, output)                                                         \
    template <>                                                                                    \
    struct pybind11::detail::type_caster<Type> {                                                   \
        PYBIND11_TYPE_CASTER(Type, io_name(input, output));                                        \
        bool load(handle source, bool) { return bindings::read(source, value); }                   \
        template <class T>                                                                         \
        static handle cast(const T& source, return_value_policy, handle) {                         \
            return bindings::write(source).release();                                              \
        }                                                                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)

QL_EXT_CASTER(QuantLib::Date, "ql_ext.typing.DateLike", "datetime.date");
QL_EXT_CASTER(QuantLib::Month, "typing.SupportsIndex", "int");
QL_EXT_CASTER(QuantLib::Option::Type, "ql_ext.typing.OptionTypeLike", "int");
QL_EXT_CASTER(std::vector<QuantLib::Real>, "ql_ext.typing.NumbersLike", "ql_ext.typing.Array");
QL_EXT_CASTER(std::vector<QuantLib::Date>, "ql_ext.typing.DatesLike", "list[datetime.date]");
QL_EXT_CASTER(QuantLib::Matrix, "numpy.typing.ArrayLike", "ql_ext.typing.Array");
QL_EXT_CASTER(QuantLib::Calendar, "ql_ext.typing.CalendarLike", "Calendar");
QL_EXT_CASTER(QuantLib::DayCounter, "ql_ext.typing.DayCounterLike", "str");
QL_EXT_CASTER(QuantLib::Handle<QuantLib::Quote>, "ql_ext.typing.QuoteLike", "float");
QL_EXT_CASTER(std::vector<QuantLib::Handle<QuantLib::Quote>>,
              "ql_ext.typing.QuotesLike",
              "list[float]");
QL_EXT_CASTER(QuantLib::Handle<QuantLib::YieldTermStructure>, "ql_ext.typing.RateLike", "object");
QL_EXT_CASTER(QuantLib::Handle<QuantLib::BlackVolTermStructure>,
              "ql_ext.typing.VolatilityLike",
              "object");
QL_EXT_CASTER(QuantLib::Handle<QuantLibExt::ForwardPriceCurve>,
              "ql_ext.typing.ForwardLike",
              "ForwardPriceCurve");
QL_EXT_CASTER(QuantLib::Handle<QuantLibExt::ParameterCurve>,
              "ql_ext.typing.ParameterLike",
              "ParameterCurve");
QL_EXT_CASTER(std::vector<QuantLib::Handle<QuantLibExt::ParameterCurve>>,
              "collections.abc.Collection[ql_ext.typing.ParameterLike]",
              "list[ParameterCurve]");

#endif
