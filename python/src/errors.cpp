#include "casters.hpp"
#include <ql_ext/errors.hpp>

namespace bindings {

    namespace {

        //! A subclass of `base` with one read-only member, which pickles with the error.
        template <class Thrown, auto inspector, class Value>
        void bindError(py::module_& m,
                       const py::handle& base,
                       const char* name,
                       const char* doc,
                       const char* member,
                       const char* memberDoc) {
            // A translator cannot capture, and the class lives as long as the interpreter.
            static const py::handle type = py::exception<Thrown>(m, name, base).release();
            type.doc() = doc;
            const py::cpp_function getter(
                [](const py::handle& self) { return self.attr("_member").cast<Value>(); },
                py::is_method(type), memberDoc);
            type.attr(member) =
                py::module_::import("builtins").attr("property")(getter, "doc"_a = memberDoc);
            // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature
            py::register_local_exception_translator([](std::exception_ptr thrown) {
                try {
                    std::rethrow_exception(std::move(thrown)); // NOLINT(*-move-const-arg)
                } catch (const Thrown& error) {
                    const py::object raised = type(error.what());
                    raised.attr("_member") = (error.*inspector)();
                    py::set_error(type, raised);
                }
            });
        }

    }

    void bindErrors(py::module_& m) {
        const py::handle base = py::register_local_exception<Error>(m, "Error", PyExc_RuntimeError);
        base.doc() = "Bad input, or a price that misses its tolerance.";
        bindError<ToleranceError, &ToleranceError::achievable, std::optional<Real>>(
            m, base, "ToleranceError", "A price could not be found to its engine's tolerance.",
            "achievable", "A tolerance with which the engine gives the price, if it knows one.");
        bindError<MissingFixingError, &MissingFixingError::date, Date>(
            m, base, "MissingFixingError",
            "A trade needs a past price that its index does not have.", "date",
            "The day of that price.");
        // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature
        py::register_local_exception_translator([](std::exception_ptr thrown) {
            try {
                std::rethrow_exception(std::move(thrown)); // NOLINT(*-move-const-arg)
            } catch (Interruption& interruption) {
                interruption.cause.restore();
            }
        });
    }

}
