// The module's entry, the evaluation date, calendars and contract rules.
#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/time/exchangecalendars.hpp>
#include <ql_ext/time/futuresexpiries.hpp>
#include <ql/settings.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/calendars/weekendsonly.hpp>

namespace bindings {

    void bindTime(py::module_& m) {
        m.def(
            "_evaluationDate", [] { return Date(Settings::instance().evaluationDate()); }, inTurn);
        m.def(
            "_setEvaluationDate",
            [](const std::optional<Date>& date) {
                Settings::instance().evaluationDate() = orNull(date);
            },
            inTurn);

        withRepr(
            Class<CalendarObject>(
                m, "Calendar",
                "The business days of an exchange. QuantLib-Python's calendars serve as well."),
            {"name"})
            .def(
                "name", [](const CalendarObject& self) { return self.calendar.name(); },
                "The exchange's or the market's, as text.")
            .def(
                "isBusinessDay",
                [](const CalendarObject& self, const Date& date) {
                    return self.calendar.isBusinessDay(date);
                },
                "date"_a, "Whether prices settle on the day.")
            .def(
                "businessDays",
                [](const CalendarObject& self, const Date& start, const Date& end) {
                    return self.calendar.businessDayList(start, end);
                },
                "start"_a, "end"_a, "From start to end, both included.");
        py::enum_<IceCalendar::Market>(m, "IceMarket", "Which of ICE's calendars.")
            .value("FuturesEurope", IceCalendar::FuturesEurope,
                   "All weekdays but New Year's Day, Good Friday and Christmas.")
            .value("Endex", IceCalendar::Endex, "The same, without Easter Monday and 26 December.")
            .value("UkBusinessDays", IceCalendar::UkBusinessDays,
                   "Those of England and Wales, by which both count their expiries.");
        m.def(
            "NymexCalendar", [] { return Calendar(NymexCalendar()); },
            "The days on which NYMEX, COMEX and CBOT settle.");
        m.def(
            "IceCalendar", [](IceCalendar::Market market) { return Calendar(IceCalendar(market)); },
            py::arg_v("market", IceCalendar::FuturesEurope, "IceMarket.FuturesEurope"),
            "The days on which ICE's European energy contracts settle.");
        m.def(
            "LmeCalendar", [] { return Calendar(LmeCalendar()); },
            "The days on which the London Metal Exchange settles.");
        m.def(
            "WeekendsOnly", [] { return Calendar(WeekendsOnly()); }, "Every weekday.");
        m.def(
            "NullCalendar", [] { return Calendar(NullCalendar()); }, "Every day.");

        using Rules = FuturesExpiries;
        Class<Rules> rules(m, "FuturesExpiries",
                           "A commodity's contract rules: its calendars, its expiries, and when an "
                           "average rolls.");
        withRepr(rules, {"pricingCalendar", "rollDays"})
            .def(py::init<Calendar, std::vector<Date>, Natural>(), "calendar"_a, "expiries"_a,
                 "rollDays"_a = 0,
                 "From the contracts' last trading days, in any order. An average leaves a "
                 "contract `rollDays` pricing days before it expires.")
            .def("withPricingCalendar", &Rules::withPricingCalendar, "calendar"_a,
                 "The same rules, with other days on which an average fixes.")
            .def(
                "withOptionExpiry",
                [](const Rules& self, const std::map<Date, Date>& options) {
                    return self.withOptionExpiry([options](const Date& expiry) {
                        return options.count(expiry) == 0 ? expiry : options.at(expiry);
                    });
                },
                "optionExpiries"_a, "The same rules, with each option's expiry by its contract's.")
            .def(
                "withOptionMonths",
                [](const Rules& self, const std::vector<Month>& months,
                   const std::map<Date, Date>& serials) {
                    if (serials.empty())
                        return self.withOptionMonths(months);
                    std::map<std::pair<Month, Year>, Date> byMonth;
                    for (const auto& [day, expiry] : serials)
                        byMonth[{day.month(), day.year()}] = expiry;
                    return self.withOptionMonths(months, [byMonth](Month month, Year year) {
                        const auto found = byMonth.find({month, year});
                        return found == byMonth.end() ? Date() : found->second;
                    });
                },
                "months"_a, "serialExpiries"_a = py::dict(),
                "The same rules, with options on the futures of these months alone. Another "
                "month's is on the next of them, and its expiry may be given by a day of that "
                "month.")
            .def("underlyingExpiry", &Rules::underlyingExpiry, "month"_a, "year"_a,
                 "The last trading day of the future that a month's option is on.")
            .def("expiry", &Rules::expiry, "month"_a, "year"_a,
                 "The last trading day of a delivery month.")
            .def("nextExpiry", &Rules::nextExpiry, "date"_a,
                 "The first expiry on or after the date.")
            .def("isExpiry", &Rules::isExpiry, "date"_a,
                 "Whether a contract has its last trading day on the date.")
            .def("optionExpiry", py::overload_cast<const Date&>(&Rules::optionExpiry, py::const_),
                 "contractExpiry"_a,
                 "The last day of the option on the contract with this last trading day.")
            .def("optionExpiry", py::overload_cast<Month, Year>(&Rules::optionExpiry, py::const_),
                 "month"_a, "year"_a,
                 "The last day of a month's option, which may be a serial one.")
            .def("calendar", &Rules::calendar, "The business days by which expiries are counted.")
            .def("pricingCalendar", &Rules::pricingCalendar,
                 "The days on which the exchange settles, and an average fixes.")
            .def("rollDays", &Rules::rollDays, doc::rollDays);
        using Exchange = std::tuple<const char*, Rules (*)(), const char*>;
        for (const auto& [name, make, description] : std::initializer_list<Exchange>{
                 {"wti", Rules::wti, "NYMEX's light sweet crude oil."},
                 {"brent", Rules::brent, "ICE's North Sea crude oil, from March 2016."},
                 {"henryHub", Rules::henryHub, "NYMEX's natural gas."},
                 {"heatingOil", Rules::heatingOil, "NYMEX's New York Harbor diesel."},
                 {"rbob", Rules::rbob, "NYMEX's gasoline."},
                 {"gasoil", Rules::gasoil, "ICE's low sulphur diesel."},
                 {"ttf", Rules::ttf, "ICE Endex's Dutch natural gas."},
                 {"gold", Rules::gold, "COMEX's rules, with a future each month."},
                 {"copper", Rules::copper, "COMEX's rules; see lme() for London's."},
                 {"corn", Rules::corn, "CBOT's rules, with five futures a year."},
                 {"wheat", Rules::wheat, "CBOT's rules, with five futures a year."},
                 {"soybeans", Rules::soybeans, "CBOT's rules, with seven futures a year."},
                 {"lme", Rules::lme, "The London Metal Exchange's third-Wednesday prompts."}})
            rules.def_static(name, make, description);
    }

    namespace {

        // Python's default would abort the interpreter with the protocols 0 and 1.
        py::tuple reduced(const py::object& self) {
            const py::handle type = py::type::handle_of(self);
            if (!py::hasattr(type, "__members__"))
                throw py::type_error("cannot pickle or copy a " +
                                     std::string(py::str(type.attr("__name__"))) +
                                     ": make it again from its inputs, or use a Market and a Book");
            return py::make_tuple(type, py::make_tuple(py::int_(self)));
        }

        void bindPickling() {
            // All classes and enumerations of this module, and of no other, have this base.
            const py::object base = py::type::of<CalendarObject>().attr("__base__");
            base.attr("__reduce__") = py::cpp_function(
                &reduced, py::name("__reduce__"), py::is_method(base), "Only enumerations pickle.");
        }

    }

}

PYBIND11_MODULE(_native, m) {
    m.doc() = "The C++ library. Import its names from ql_ext.";
    m.attr("__version__") = QL_EXT_VERSION;
    bindings::bindErrors(m);
    bindings::bindTime(m);
    bindings::bindCurves(m);
    bindings::bindModels(m);
    bindings::bindRisk(m);
    bindings::bindPremiums(m);
    bindings::bindInstruments(m);
    bindings::bindListed(m);
    bindings::bindEngines(m);
    bindings::bindCalibration(m);
    bindings::bindBootstrap(m);
    bindings::bindCovarianceFit(m);
    bindings::bindDesk(m);
    bindings::bindPickling();
    bindings::tidyHelp(m);
    bindings::stopThreadsAtExit();
}
