#include "casters.hpp"
#include <ql_ext/calibration/lognormal/premiumsmile.hpp>

namespace bindings {

    void bindPremiums(py::module_& m) {
        py::enum_<OptionStyle>(m, "OptionStyle",
                               "When a listed option may be exercised, and whether it is paid for "
                               "up front or margined.")
            .value("European", OptionStyle::European, "At expiry only, and paid for up front.")
            .value("American", OptionStyle::American, "On any day, and paid for up front.")
            .value("FuturesStyle", OptionStyle::FuturesStyle,
                   "Margined like a future: not discounted, and never worth exercising early.");
        Class<SmileFit>(m, "SmileFit",
                        "What fitSmile() finds. All its vols are European Black vols.")
            .def_readonly("strikes", &SmileFit::strikes, "The points of a smooth smile by strike.")
            .def_readonly("volatilities", &SmileFit::volatilities,
                          "The smile's vols at those points.")
            .def_readonly("impliedVolatilities", &SmileFit::impliedVolatilities,
                          "The vols of the premiums that are used, by their places.")
            .def_readonly("leftOut", &SmileFit::leftOut, "Why the others are not, by their places.")
            .def_readonly("suspects", &SmileFit::suspects,
                          "The places of those that contradict the others, or any vol.")
            .def_readonly("miss", &SmileFit::miss,
                          "The root mean square by which the smile misses, in ticks.");
        m.def(
            "fitSmile",
            [](const std::vector<Option::Type>& types, const std::vector<Real>& strikes,
               const std::vector<Real>& premiums, Real forward, Time expiry,
               DiscountFactor discount, OptionStyle style, Real tick) {
                QL_REQUIRE(types.size() == premiums.size() && strikes.size() == premiums.size(),
                           "there are " << types.size() << " types, " << strikes.size()
                                        << " strikes and " << premiums.size() << " premiums");
                std::vector<OptionPremium> chain;
                chain.reserve(premiums.size());
                for (Size i = 0; i < premiums.size(); ++i)
                    chain.push_back({types[i], strikes[i], premiums[i]});
                return fitSmile(chain, forward, expiry, discount, style, tick);
            },
            "types"_a, "strikes"_a, "premiums"_a, "forward"_a, "expiry"_a, "discount"_a, "style"_a,
            "tick"_a,
            "The smoothest smile that meets one expiry's premiums within their ticks, and has no "
            "butterfly arbitrage. The expiry is in years.");
    }

}
