#include <ql_ext/methods/meanreversion.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    MeanReversion::MeanReversion(Real speed, bool proportional)
    : speed_(detail::nonNegative("the speed of mean reversion", speed)),
      proportional_(proportional) {}

}
