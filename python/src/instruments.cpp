#include "casters.hpp"
#include "descriptions.hpp"
#include <ql_ext/indexes/settlementpriceindex.hpp>
#include <ql_ext/instruments/makeaveragebasket.hpp>
#include <ql_ext/instruments/makeaveragepriceoption.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

namespace bindings {

    namespace {

        using History = ext::shared_ptr<SettlementPriceIndex>;
        using Payout = ext::shared_ptr<StrikedTypePayoff>;
        using Fixings = std::vector<AveragingFixing>;
        using Legs = std::vector<AverageLeg>;
        // A builder's methods return the builder that Python already holds.
        constexpr auto itself = py::return_value_policy::reference;

        // Python can give no other kind of index.
        std::optional<History> historyOf(const ext::shared_ptr<Index>& index) {
            if (!index)
                return std::nullopt;
            return ext::dynamic_pointer_cast<SettlementPriceIndex>(index);
        }

        template <class... Types, class Any>
        py::object unwrap(const Any& result) {
            using std::any_cast;
            py::object value = py::none();
            ((value = any_cast<Types>(&result) == nullptr ? value :
                                                            py::cast(*any_cast<Types>(&result))),
             ...);
            return value;
        }

        Dict additionalResults(const AverageOption& option) {
            Dict results;
            option.NPV();
            for (const auto& [name, result] : option.additionalResults())
                results[name.c_str()] =
                    unwrap<Real, Size, bool, std::vector<Real>, std::vector<Date>,
                           std::vector<std::string>, Matrix>(result);
            return results;
        }

        py::object resultOf(const AverageOption& option, const std::string& name) {
            QL_REQUIRE(!option.isExpired(),
                       name << " is not provided: the trade has expired, and was paid on "
                            << option.paymentDate());
            const py::dict all = additionalResults(option);
            if (all.contains(name))
                return all[name.c_str()];
            const bool hasBuckets = option.risk().has(Risk::Price);
            QL_FAIL(name << " is not provided; "
                         << (hasBuckets ? "the results are " :
                                          "RiskLevel.Buckets gives more results than ")
                         << std::string(py::str(py::list(all))));
        }

        void bindTerms(py::module_& m) {
            withRepr(Class<SettlementPriceIndex>(m, "SettlementPriceIndex",
                                                 "The past of the price that a trade averages. The "
                                                 "history belongs to the name."),
                     {"name"})
                .def(py::init([](const std::string& name, const std::optional<Calendar>& calendar) {
                         return ext::make_shared<SettlementPriceIndex>(
                             name, calendar.value_or(NullCalendar()));
                     }),
                     "name"_a, "fixingCalendar"_a = py::none(),
                     "Prices may be added on the calendar's business days; by default on any day.")
                .def("name", &SettlementPriceIndex::name,
                     "All indexes with this name share one history.")
                .def(
                    "fixing",
                    [](const SettlementPriceIndex& self, const Date& date) {
                        return self.fixing(date);
                    },
                    "date"_a,
                    "The price that was added for the day. Raises Error if there is none.")
                .def(
                    "addFixing",
                    [](SettlementPriceIndex& self, const Date& date, Real price, bool force) {
                        self.addFixing(date, price, force);
                    },
                    "date"_a, "price"_a, "forceOverwrite"_a = false,
                    "Records a day's price. To change one takes `forceOverwrite`.")
                .def(
                    "addFixings",
                    [](SettlementPriceIndex& self, const std::vector<Date>& dates,
                       const std::vector<Real>& prices, bool force) {
                        QL_REQUIRE(dates.size() == prices.size(),
                                   "there are " << dates.size() << " dates but " << prices.size()
                                                << " prices");
                        self.addFixings(dates.begin(), dates.end(), prices.begin(), force);
                    },
                    "dates"_a, "prices"_a, "forceOverwrite"_a = false,
                    "Records a price for each day. To change one takes `forceOverwrite`.")
                // Older versions of QuantLib tell no one of their own clearFixings().
                .def(
                    "clearFixings",
                    [](SettlementPriceIndex& self) {
#if QL_HEX_VERSION < 0x01370000
                        IndexManager::instance().setHistory(self.name(), {});
#else
                        self.clearFixings();
#endif
                    },
                    "Forgets the whole history of this name.");
            withRepr(Class<StrikedTypePayoff>(
                         m, "StrikedTypePayoff",
                         "A call or a put. Its type is 'call', 'put', Option.Call or Option.Put."),
                     {"optionType", "strike"})
                .def(
                    "optionType", [](const StrikedTypePayoff& self) { return self.optionType(); },
                    "1 for a call and -1 for a put, as in Option.")
                .def("strike", &StrikedTypePayoff::strike, "In units of price.");
            Class<PlainVanillaPayoff, StrikedTypePayoff>(m, "PlainVanillaPayoff",
                                                         "The usual payoff.")
                .def(py::init<Option::Type, Real>(), "type"_a, "strike"_a,
                     "A call pays max(x - strike, 0) on the trade's variable x, and a put "
                     "max(strike - x, 0).");
            Class<CashOrNothingPayoff, StrikedTypePayoff>(m, "CashOrNothingPayoff",
                                                          "A digital that pays cash.")
                .def(py::init<Option::Type, Real, Real>(), "type"_a, "strike"_a, "cashPayoff"_a,
                     "A call pays `cashPayoff` above the strike, and a put below it.")
                .def("cashPayoff", &CashOrNothingPayoff::cashPayoff,
                     "What one unit pays if it ends in the money.");
            Class<AssetOrNothingPayoff, StrikedTypePayoff>(m, "AssetOrNothingPayoff",
                                                           "A digital that pays the average.")
                .def(py::init<Option::Type, Real>(), "type"_a, "strike"_a,
                     "A call pays the average if that is above the strike, and a put if it is "
                     "below.");

            withRepr(Class<AveragingFixing>(
                         m, "AveragingFixing",
                         "One price in an average: of that contract, or else of the spot."),
                     {"date", "weight", "contractExpiry"})
                .def(py::init(
                         [](const Date& date, Real weight, const std::optional<Date>& contract) {
                             return AveragingFixing{date, weight, orNull(contract)};
                         }),
                     "date"_a, "weight"_a = 1.0, "contractExpiry"_a = py::none(),
                     "`contractExpiry` is the last trading day of the future that is observed.")
                .def_readonly("date", &AveragingFixing::date,
                              "The day on which the price is observed.")
                .def_readonly("weight", &AveragingFixing::weight,
                              "A volume: an average's weights are divided by their sum.")
                .def_property_readonly(
                    "contractExpiry",
                    [](const AveragingFixing& self) { return orNone(self.contractExpiry); },
                    "The last trading day of the future that is observed; None for the spot.");
            py::enum_<CurrencyConversion>(
                m, "CurrencyConversion",
                "Each fixing at its day's rate, or the average price at the average rate.")
                .value("Daily", CurrencyConversion::Daily, "Each fixing at its own day's rate.")
                .value("AverageRate", CurrencyConversion::AverageRate,
                       "The average price times the average rate of the same days.");
            withRepr(Class<AverageLeg>(m, "AverageLeg",
                                       "A signed quantity of one commodity's average, perhaps "
                                       "converted into another currency."),
                     {"commodity", "quantity"})
                .def(py::init([](const std::string& name, Real quantity, const Fixings& fixings,
                                 const std::optional<History>& index, const std::string& rate,
                                 const std::optional<History>& rateIndex,
                                 CurrencyConversion conversion, std::optional<Natural> decimals) {
                         return AverageLeg{name,       quantity,
                                           fixings,    index.value_or(nullptr),
                                           rate,       rateIndex.value_or(nullptr),
                                           conversion, decimals};
                     }),
                     "commodity"_a, "quantity"_a, "fixings"_a, "index"_a = py::none(),
                     "exchangeRate"_a = "", "exchangeRateIndex"_a = py::none(),
                     py::arg_v("conversion", CurrencyConversion::Daily, "..."),
                     "decimals"_a = py::none(),
                     "The arguments are its attributes. MakeAverageLeg finds the fixings from "
                     "contract rules.")
                .def_readonly("decimals", &AverageLeg::decimals,
                              "To how many the final mean is rounded, half away from zero; None if "
                              "it is not.")
                .def_readonly("conversion", &AverageLeg::conversion,
                              "How the exchange rate is applied.")
                .def_readonly("commodity", &AverageLeg::commodity, doc::commodity)
                .def_readonly(
                    "quantity", &AverageLeg::quantity,
                    "What the mean is multiplied by: negative for the short leg of a spread.")
                .def_readonly("fixings", &AverageLeg::fixings, doc::fixings)
                .def_readonly("exchangeRate", &AverageLeg::exchangeRate,
                              "The model's name for the price of the leg's currency in that of "
                              "payment; or empty.")
                .def_property_readonly(
                    "index", [](const AverageLeg& self) { return historyOf(self.index); },
                    doc::index)
                .def_property_readonly(
                    "exchangeRateIndex",
                    [](const AverageLeg& self) { return historyOf(self.exchangeRateIndex); },
                    "The source of past exchange rates, or None.");
            py::enum_<Barrier::Type>(m, "Barrier",
                                     "Which way a barrier is touched, and what that does.")
                .value("DownIn", Barrier::DownIn,
                       "The option starts if the price falls to the level.")
                .value("UpIn", Barrier::UpIn, "The option starts if the price rises to the level.")
                .value("DownOut", Barrier::DownOut,
                       "The option ends if the price falls to the level.")
                .value("UpOut", Barrier::UpOut, "The option ends if the price rises to the level.");
            Class<AverageBarrier> barrier(
                m, "AverageBarrier", "A level for the final average, or for each day's price.");
            py::enum_<AverageBarrier::Observed>(barrier, "Observed",
                                                "What is compared with the level.")
                .value("DailyPrice", AverageBarrier::DailyPrice,
                       "Each fixing's price, past ones included, before gearing and spread.")
                .value("FinalAverage", AverageBarrier::FinalAverage,
                       "The variable on which the payoff is struck.")
                .value("LastPrice", AverageBarrier::LastPrice,
                       "The last fixing's price, before gearing and spread.")
                .export_values();
            withRepr(barrier, {"type", "level"})
                .def(py::init<Barrier::Type, Real, AverageBarrier::Observed, Real>(), "type"_a,
                     "level"_a, py::arg_v("observed", AverageBarrier::FinalAverage, "..."),
                     "rebate"_a = 0.0,
                     "The arguments are its attributes. By default it observes the final average.")
                .def_readonly("type", &AverageBarrier::type, "Up or down, and in or out.")
                .def_readonly("level", &AverageBarrier::level, "In units of price.")
                .def_readonly("observed", &AverageBarrier::observed,
                              "What is compared with the level.")
                .def_readonly("rebate", &AverageBarrier::rebate,
                              "Is paid for each unit, on the payment date, in place of an option "
                              "that is not alive.");
        }

        template <class Outright>
        Class<Outright, AverageOption>& withAverageTerms(Class<Outright, AverageOption>&& bound) {
            return bound
                .def(
                    "index", [](const Outright& self) { return historyOf(self.index()); },
                    doc::index)
                .def("gearing", &Outright::gearing, doc::gearing)
                .def("spread", &Outright::spread, doc::spread);
        }

        void bindTrades(py::module_& m) {
            Class<AverageOption> option(
                m, "AverageOption",
                "What all trades have in common. Value and risk are for the whole quantity.");
            withRepr(option, {"payoff", "quantity", "paymentDate"})
                .def(
                    "setPricingEngine",
                    [](AverageOption& self, const ext::shared_ptr<AverageOptionEngine>& engine) {
                        self.setPricingEngine(engine);
                    },
                    "engine"_a.none(false),
                    "Chooses the model and the method for NPV() and the risk.")
                .def(
                    "payoff",
                    [](const AverageOption& self) {
                        return ext::dynamic_pointer_cast<StrikedTypePayoff>(self.payoff());
                    },
                    "The type and the strike.")
                .def("fixings", &AverageOption::fixings,
                     "The prices that are averaged, of all legs, in the order of their dates.")
                .def("paymentDate", &AverageOption::paymentDate,
                     "The day on which the cash is due.")
                .def("isExpired", &AverageOption::isExpired,
                     "Whether it is fixed and paid, and so worth nothing.")
                .def("risk", &AverageOption::risk,
                     "The value and all the risk that the engine's RiskLevel gives.")
                .def("additionalResults", &additionalResults,
                     "All that the engine reports beside the Greeks, by name.")
                .def("result", &resultOf, "name"_a,
                     "One additional result, such as \"quoteDeltas\".");
            using O = AverageOption;
            option.def("NPV", &O::NPV, doc::npv)
                .def("errorEstimate", &O::errorEstimate, doc::errorEstimate)
                .def("delta", &O::delta, doc::delta)
                .def("gamma", &O::gamma, doc::gamma)
                .def("vega", &O::vega, doc::vega)
                .def("theta", &O::theta, doc::theta)
                .def("thetaPerDay", &O::thetaPerDay, doc::thetaPerDay)
                .def("rho", &O::rho, doc::rho)
                .def("strikeSensitivity", &O::strikeSensitivity, doc::strikeSensitivity)
                .def("quantity", &O::quantity,
                     "The number of units, such as barrels; negative if sold.");

            const py::arg payoff = "payoff"_a.none(false);
            const py::arg_v index = "index"_a = py::none(), quantity = "quantity"_a = 1.0,
                            gearing = "gearing"_a = 1.0, spread = "spread"_a = 0.0;
            withAverageTerms(Class<AveragePriceOption, O>(m, "AveragePriceOption",
                                                          "A call pays max(average - strike, 0)."))
                .def(py::init([](const Payout& p, const Fixings& fixings, const Date& payment,
                                 const std::optional<History>& history, Real size, Real gear,
                                 Real margin) {
                         return ext::make_shared<AveragePriceOption>(
                             p, fixings, payment, history.value_or(nullptr), size, gear, margin);
                     }),
                     payoff, "fixings"_a, "paymentDate"_a, index, quantity, gearing, spread,
                     "The average is gearing times the fixings' weighted mean, plus the spread. "
                     "`index` has the past fixings.");
            withAverageTerms(Class<AverageStrikeOption, O>(
                                 m, "AverageStrikeOption",
                                 "A call pays max(final price - average - strike, 0)."))
                .def(py::init([](const Payout& p, const Fixings& fixings, const Date& exercise,
                                 const Date& payment, const std::optional<History>& history,
                                 Real size, Real gear, Real margin,
                                 const std::optional<Date>& contract,
                                 const std::optional<History>& finalIndex) {
                         return ext::make_shared<AverageStrikeOption>(
                             p, fixings, exercise, payment, history.value_or(nullptr), size, gear,
                             margin, orNull(contract), finalIndex.value_or(nullptr));
                     }),
                     payoff, "fixings"_a, "exerciseDate"_a, "paymentDate"_a, index, quantity,
                     gearing, spread, "finalContractExpiry"_a = py::none(),
                     "finalIndex"_a = py::none(),
                     "The final price is on the last fixing's contract, unless "
                     "`finalContractExpiry` names another.")
                .def("exerciseDate", &AverageStrikeOption::exerciseDate,
                     "The day of the final price.")
                .def(
                    "finalContractExpiry",
                    [](const AverageStrikeOption& self) {
                        return orNone(self.finalContractExpiry());
                    },
                    "The contract of the final price, whether named or chosen; None if the spot "
                    "was chosen.")
                .def(
                    "finalIndex",
                    [](const AverageStrikeOption& self) { return historyOf(self.finalIndex()); },
                    "The source of the final price once it is past, or None if that is index().");
            Class<AverageBasketOption, O>(m, "AverageBasketOption",
                                          "A call pays max(sum of the legs - strike, 0).")
                .def(py::init<Payout, Legs, Date, Real>(), payoff, "legs"_a, "paymentDate"_a,
                     quantity,
                     "The strike may have either sign. `quantity` multiplies the whole payoff.")
                .def("legs", &AverageBasketOption::legs, doc::legs);
            Class<AverageBarrierOption, O>(m, "AverageBarrierOption", "Any option, with a barrier.")
                .def(py::init<const O&, const AverageBarrier&>(), "underlying"_a, "barrier"_a,
                     "Copies the option's terms. It needs an engine of its own.")
                .def("underlying", &AverageBarrierOption::underlying,
                     "A new option with these terms but no barrier, and no engine.")
                .def("barrier", &AverageBarrierOption::barrier,
                     "The level, what is compared with it, and the rebate.");
            Class<AverageSwap, O>(m, "AverageSwap",
                                  "Pays the sum of the legs less the fixed price.")
                .def(py::init<Legs, Real, Date, Real>(), "legs"_a, "fixedPrice"_a, "paymentDate"_a,
                     quantity, "A negative quantity receives the fixed price.")
                .def("legs", &AverageSwap::legs, doc::legs)
                .def("fixedPrice", &AverageSwap::fixedPrice,
                     "What is paid for each unit of the legs' sum.")
                .def("fairPrice", &AverageSwap::fairPrice,
                     "The fixed price at which it is worth nothing.");
        }

        template <class Make>
        void bindSchedule(Class<Make>& make) {
            make.def("withPricingCalendar", &Make::withPricingCalendar, "calendar"_a, itself,
                     "The days on which it fixes; by default the contracts' own.")
                .def("withRollDays", &Make::withRollDays, "days"_a, itself, doc::rollDays)
                .def("withNearby", &Make::withNearby, "nearby"_a, itself,
                     "1 is the front contract, 2 the one after it, and so on.")
                .def(
                    "withIndex",
                    [](Make& self, const History& index) -> Make& { return self.withIndex(index); },
                    "index"_a.none(false), itself, "The source of past fixings.");
        }

        template <class Make>
        void bindPayment(Class<Make>& make) {
            make.def("withType", &Make::withType, "type"_a, itself,
                     "'call', which is the default, or 'put'.")
                .def("withPaymentDate", &Make::withPaymentDate, "date"_a, itself,
                     "Pays on this day, in place of a lag; so do all trades of a strip.")
                .def(
                    "withPaymentLag",
                    [](Make& self, Natural days, const std::optional<Calendar>& calendar) -> Make& {
                        return self.withPaymentLag(days, calendar.value_or(Calendar()));
                    },
                    "days"_a, "calendar"_a = py::none(), itself,
                    "Pays so many business days after the last fixing, by default on the pricing "
                    "calendar.")
                .def(
                    "withPricingEngine",
                    [](Make& self, const ext::shared_ptr<AverageOptionEngine>& engine) -> Make& {
                        return self.withPricingEngine(engine);
                    },
                    "engine"_a.none(false), itself, "Is set on each trade that is built.");
        }

        void bindBuilders(py::module_& m) {
            const py::arg_v quantity = "quantity"_a = 1.0;
            using Outright = MakeAveragePriceOption;
            Class<Outright> outright(m, "MakeAveragePriceOption",
                                     "Builds a call on the front contract's average, paid on its "
                                     "last day, unless told otherwise. Each with...() changes this "
                                     "builder; copy.copy() copies it.");
            withRepr(withCopies(outright))
                .def(py::init<FuturesExpiries, Month, Year, Real, Real>(), "contracts"_a, "month"_a,
                     "year"_a, "strike"_a, quantity, doc::overMonth)
                .def(py::init<FuturesExpiries, Date, Date, Real, Real>(), "contracts"_a, "start"_a,
                     "end"_a, "strike"_a, quantity, doc::overPeriod)
                .def("withGearing", &Outright::withGearing, "gearing"_a, itself, doc::gearing)
                .def("withSpread", &Outright::withSpread, "spread"_a, itself, doc::spread)
                .def("fixings", &Outright::fixings, doc::fixings)
                .def("monthlyStrip", &Outright::monthlyStrip,
                     "One option, of the whole quantity, for each calendar month in the period.")
                .def(
                    "build",
                    [](const Outright& self) {
                        return self.operator ext::shared_ptr<AveragePriceOption>();
                    },
                    doc::newOption);
            bindSchedule(outright);
            bindPayment(outright);

            Class<MakeAverageLeg> leg(m, "MakeAverageLeg",
                                      "Builds a leg with the right contract on each day. Each "
                                      "with...() changes this builder; copy.copy() copies it.");
            withRepr(withCopies(leg))
                .def(py::init<std::string, FuturesExpiries, Real>(), "commodity"_a, "contracts"_a,
                     quantity,
                     "`commodity` is its name in the model. A negative quantity makes a spread's "
                     "short leg.")
                .def("withPeriod", &MakeAverageLeg::withPeriod, "start"_a, "end"_a, itself,
                     "Its own first and last day, in place of the trade's.")
                .def(
                    "withExchangeRate",
                    [](MakeAverageLeg& self, const std::string& name,
                       const std::optional<History>& index) -> MakeAverageLeg& {
                        return self.withExchangeRate(name, index.value_or(nullptr));
                    },
                    "name"_a, "index"_a = py::none(), itself,
                    "Converts it at the spot of this commodity of the model. `index` has the past "
                    "rates.")
                .def("withConversion", &MakeAverageLeg::withConversion, "conversion"_a, itself,
                     "How the exchange rate is applied; by default daily.")
                .def("withRounding", &MakeAverageLeg::withRounding, "decimals"_a, itself,
                     "Rounds the final mean to so many decimals, half away from zero.")
                .def("over", &MakeAverageLeg::over, "start"_a, "end"_a,
                     "The leg over its own period if it has one, or else over this.")
                .def(
                    "build", [](const MakeAverageLeg& self) { return self.operator AverageLeg(); },
                    "The leg, which needs a period of its own.");
            bindSchedule(leg);

            withRepr(Class<AveragingPeriod>(m, "AveragingPeriod",
                                            "One period of a strip. What is None is the strip's."),
                     {"start", "end"})
                .def(py::init([](const Date& start, const Date& end, std::optional<Real> size,
                                 const std::optional<Date>& payment, std::optional<Real> strike) {
                         return AveragingPeriod{start, end, orNull(size), orNull(payment),
                                                orNull(strike)};
                     }),
                     "start"_a, "end"_a, "quantity"_a = py::none(), "paymentDate"_a = py::none(),
                     "strike"_a = py::none(), "From start to end, both included.")
                .def_readonly("start", &AveragingPeriod::start, "Its first day.")
                .def_readonly("end", &AveragingPeriod::end, "Its last day, which is included.");
            using Basket = MakeAverageBasket;
            Class<Basket> basket(
                m, "MakeAverageBasket",
                "Builds an option, a swap, or a strip of either, on any number of legs. Each "
                "with...() changes this builder; copy.copy() copies it.");
            py::enum_<Basket::QuantityPer>(basket, "QuantityPer", "What the quantity is for.")
                .value("WholePeriod", Basket::WholePeriod, "The quantity is the period's total.")
                .value("CalendarDay", Basket::CalendarDay, "It is multiplied by the period's days.")
                .value("PricingDay", Basket::PricingDay,
                       "It is multiplied by the first leg's pricing days.")
                .export_values();
            withRepr(withCopies(basket))
                .def(py::init<Month, Year, Real, Real>(), "month"_a, "year"_a, "strike"_a, quantity,
                     doc::overMonth)
                .def(py::init<Date, Date, Real, Real>(), "start"_a, "end"_a, "strike"_a, quantity,
                     doc::overPeriod)
                .def("withLeg", &Basket::withLeg, "leg"_a, itself,
                     "Adds an average to the sum on which the trade is struck.")
                .def("withQuantityPer", &Basket::withQuantityPer, "per"_a, itself,
                     "Whether the quantity is for the whole period, the default, or for each day.")
                .def("option", &Basket::option, doc::newOption)
                .def("build", &Basket::option, "The same as option().")
                .def("swap", &Basket::swap, "A new swap, with the strike as its fixed price.")
                .def("optionStrip", &Basket::optionStrip, "periods"_a = py::tuple(),
                     "An option for each period; by default, for each calendar month.")
                .def("swapStrip", &Basket::swapStrip, "periods"_a = py::tuple(),
                     "A swap for each period; by default, for each calendar month.");
            bindPayment(basket);
        }

    }

    void bindInstruments(py::module_& m) {
        withRepr(Class<AverageOptionEngine>(m, "AverageOptionEngine", "The base of all engines."));
        bindTerms(m);
        bindTrades(m);
        bindBuilders(m);
    }

}
