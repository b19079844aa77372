// The signatures that pybind11 writes, as help() and the stubs should have them.
#include "casters.hpp"
#include <boost/algorithm/string/replace.hpp>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace bindings {

    namespace {

        std::string tidied(std::string text) {
            for (const auto& [theirs, ours] :
                 std::initializer_list<std::pair<const char*, const char*>>{
                     {"ql_ext._native.", ""},
                     // A float is no whole number.
                     {"typing.SupportsInt | ", ""},
                     // Arrays, Series and generators serve as lists.
                     {"abc.Sequence[", "abc.Iterable["},
                     // A Mapping's keys are invariant, so a dict of any one kind of date would be
                     // refused.
                     {"Mapping[ql_ext.typing.DateLike", "Mapping[typing.Any"},
                     // A callback may return anything.
                     {"], None]", "], object]"}})
                boost::replace_all(text, theirs, ours);
            for (Size colon = 0; (colon = text.find("(self:", colon)) != std::string::npos;) {
                colon += std::strlen("(self");
                text.erase(colon, text.find_first_of(",)", colon) - colon);
            }
            return text;
        }

        // Python cannot set the docstring of a compiled function. pybind11 owns it, as a strdup().
        void tidyFunction(const py::handle& member, const py::handle& record) {
            const py::object function = py::getattr(member, "__func__", member);
            if (!py::isinstance(py::getattr(function, "__self__", py::none()), record))
                return;
            const char*& text = reinterpret_cast<PyCFunctionObject*>(function.ptr())->m_ml->ml_doc;
            if (text != nullptr)
                std::free(const_cast<char*>(std::exchange(text, strdup(tidied(text).c_str()))));
        }

        // Its docstring is a read-only property, which help() passes over.
        void tidyEnumeration(const py::handle& enumeration) {
            auto* const type = reinterpret_cast<PyTypeObject*>(enumeration.ptr());
            py::handle(type->tp_dict)["__doc__"] =
                enumeration.doc().attr("replace")("\n\n  ", "\n  ");
            PyType_Modified(type);
            enumeration.attr("name").doc() = "The member as text.";
            enumeration.attr("value").doc() = "The member as a whole number.";
        }

        void tidyScope(const py::handle& scope, const py::handle& record) {
            for (const py::handle member : scope.attr("__dict__").attr("values")()) {
                if (py::isinstance<py::type>(member))
                    tidyScope(member, record);
                else
                    tidyFunction(member, record);
            }
            if (py::hasattr(scope, "__members__"))
                tidyEnumeration(scope);
        }

    }

    void tidyHelp(py::module_& m) {
        // Each function belongs to an object of this type, whose long name help() would repeat.
        const py::handle record = py::type::handle_of(m.attr("fitSmile").attr("__self__"));
        record.attr("__name__") = "binding";
        record.attr("__module__") = "ql_ext";
        tidyScope(m, record);
        tidyScope(m.attr("Calendar").attr("__base__"), record);
    }

}
