#include <ql_ext/models/futuresdynamics.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    FuturesDynamics::FuturesDynamics(Type type, Real shift)
    : type_(type), shift_(detail::finite("the shift", shift)) {}

}
