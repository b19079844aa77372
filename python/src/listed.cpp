// Futures, listed options and swaptions.
#include "casters.hpp"
#include <ql_ext/indexes/settlementpriceindex.hpp>
#include <ql_ext/instruments/averageswaption.hpp>
#include <ql_ext/instruments/listedtrades.hpp>

namespace bindings {

    void bindListed(py::module_& m) {
        using Prices = std::optional<ext::shared_ptr<SettlementPriceIndex>>;
        const py::arg_v quantity = "quantity"_a = 1.0, commodity = "commodity"_a = "",
                        index = "index"_a = py::none();
        Class<FuturesPosition, AverageOption>(
            m, "FuturesPosition",
            "Is worth the future's price less the price traded, with no discount.")
            .def(py::init([](const Date& contract, Real price, Real size, const std::string& name,
                             const Prices& prices) {
                     return ext::make_shared<FuturesPosition>(contract, price, size, name,
                                                              prices.value_or(nullptr));
                 }),
                 "contractExpiry"_a, "price"_a, quantity, commodity, index,
                 "`quantity` is in units, not lots, and negative if sold. `index` may have the "
                 "last day's price.");
        Class<FuturesOption, AverageOption>(m, "FuturesOption",
                                            "An option on one futures contract.")
            .def(py::init([](const ext::shared_ptr<StrikedTypePayoff>& payoff, const Date& expiry,
                             const Date& contract, OptionStyle style, Real size,
                             const std::string& name, const Prices& prices) {
                     return ext::make_shared<FuturesOption>(payoff, expiry, contract, style, size,
                                                            name, prices.value_or(nullptr));
                 }),
                 "payoff"_a.none(false), "optionExpiry"_a, "contractExpiry"_a, "style"_a, quantity,
                 commodity, index,
                 "`quantity` is in units, not lots. An American one needs a plain vanilla payoff.");
        Class<AverageSwaption, AverageOption>(
            m, "AverageSwaption",
            "The right to buy (a call) or to sell all the swaps at their fixed prices.")
            .def(py::init<Option::Type, std::vector<ext::shared_ptr<AverageSwap>>, Date, Real>(),
                 "type"_a, "swaps"_a, "exerciseDate"_a, quantity,
                 "No swap may fix or be paid before the exercise date, or convert a currency.");
    }

}
