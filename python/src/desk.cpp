// The desk in plain values. _desk.py puts DataFrames around it. The interpreter's lock is held
// throughout, because the evaluation date is the market's while a call lasts.
#include "casters.hpp"
#include <ql_ext/desk/book.hpp>
#include <ql_ext/desk/reading/flags.hpp>
#include <ql_ext/desk/scenarioreader.hpp>
#include <ql_ext/time/days.hpp>
#include <string_view>
#include <unordered_map>

namespace bindings {

    namespace {

        using Desk::Market;
        using Desk::Results;
        using Desk::Table;
        using Texts = std::vector<std::string>;
        template <class T>
        using Values = py::array_t<T, py::array::c_style | py::array::forcecast>;

        //! The header, the cells that occur, which of them are numbers, and each row's among them.
        using Column = std::tuple<std::string, Texts, std::vector<bool>, Values<Size>>;

        Table tableOf(const std::string& name, const std::vector<Column>& columns, Size rows) {
            std::vector<Texts> cells(rows + 1, Texts(columns.size()));
            const auto isNumber = std::make_shared<std::vector<std::vector<bool>>>(
                rows + 1, std::vector<bool>(columns.size()));
            for (Size c = 0; c < columns.size(); ++c) {
                const auto& [header, texts, numbers, places] = columns[c];
                cells[0][c] = header;
                for (Size row = 0; row < rows; ++row) {
                    const Size place = places.at(row);
                    cells[row + 1][c] = texts.at(place);
                    (*isNumber)[row + 1][c] = numbers.at(place);
                }
            }
            Table table = Table::of(name, std::move(cells));
            table.views[0].open = [open = table.views[0].open, isNumber]() -> Table::Rows {
                return [next = open(), isNumber](Table::Row& row) {
                    if (!next(row))
                        return false;
                    row.isNumber = (*isNumber)[row.line - 1];
                    return true;
                };
            };
            return table;
        }

        using Entries =
            std::vector<std::tuple<std::string, std::string, std::variant<std::string, Table>>>;

        Desk::Arguments argumentsOf(const Entries& entries) {
            Desk::Arguments arguments;
            for (const auto& entry : entries)
                std::visit(
                    [&](const auto& value) {
                        arguments.add(std::get<0>(entry), value, std::get<1>(entry));
                    },
                    std::get<2>(entry));
            return arguments;
        }

        py::object arrayOf(const std::vector<Real>& numbers) {
            return write(numbers);
        }

        py::object arrayOf(const std::vector<Date>& dates) {
            constexpr std::int64_t notATime = std::numeric_limits<std::int64_t>::min();
            const Date::serial_type epoch = Date(1, January, 1970).serialNumber();
            const Date noDate;
            Values<std::int64_t> days(py::ssize_t(dates.size()));
            std::transform(dates.begin(), dates.end(), days.mutable_data(), [&](const Date& date) {
                return date == noDate ? notATime : QuantLibExt::detail::serialOf(date) - epoch;
            });
            return days.attr("view")("datetime64[D]").attr("astype")("datetime64[ns]");
        }

        // Few of them differ, so Python gets those, and each row's place among them.
        py::object arrayOf(const Texts& texts) {
            std::unordered_map<std::string_view, py::ssize_t> known;
            py::list distinct;
            Values<py::ssize_t> places(py::ssize_t(texts.size()));
            py::ssize_t* place = places.mutable_data();
            for (Size i = 0; i < texts.size(); ++i) {
                if (i > 0 && texts[i] == texts[i - 1]) {
                    place[i] = place[i - 1];
                    continue;
                }
                const auto [entry, isNew] = known.try_emplace(texts[i], py::ssize_t(known.size()));
                if (isNew)
                    distinct.append(texts[i]);
                place[i] = entry->second;
            }
            return py::make_tuple(distinct, places);
        }

        // Rows of trades get the ids of the user's own table, in place of the first column.
        py::typing::List<py::object> arraysOf(const Results& results) {
            py::list columns;
            for (const auto& [header, column] : results.columns)
                if (!columns.empty() || header != "id" || results.trades.empty())
                    columns.append(py::make_tuple(
                        header,
                        std::visit([](const auto& values) { return arrayOf(values); }, column)));
            return columns;
        }

        Texts linesOf(const std::vector<Desk::Message>& messages) {
            Texts lines;
            lines.reserve(messages.size());
            for (const Desk::Message& message : messages)
                lines.push_back(message.line());
            return lines;
        }

        Desk::ValuationSettings interruptible(Size threads, Texts by = {}) {
            return {std::move(by), threads, [](Size, Size) { stopIfAsked(); }};
        }

        using AnyModel = std::variant<ext::shared_ptr<LognormalBasketModel>,
                                      ext::shared_ptr<FactorFuturesModel>,
                                      ext::shared_ptr<SquareRootJumpProcess>>;

        AnyModel
        modelOf(const Market& market, const std::string& commodity, const std::string& other) {
            const Market::Pricing pricing = market.pricing(commodity, other);
            if (pricing.lognormalModel)
                return pricing.lognormalModel;
            if (pricing.factorModel)
                return pricing.factorModel;
            return pricing.process;
        }

        void bindTables(py::module_& m) {
            using Desk::Flag;
            py::class_<Flag>(m, "_Flag")
                .def_readonly("name", &Flag::name)
                .def_property_readonly("takesTable", &Flag::takesTable)
                .def_property_readonly("isSwitch",
                                       [](const Flag& self) { return self.value.empty(); })
                .def_property_readonly(
                    "isForReading", [](const Flag& self) { return self.group == Flag::OfReading; });
            m.def("_deskFlags", [] {
                std::vector<Flag> flags = Desk::deskFlags();
                flags.push_back({Flag::OfReading, "strict", "", ""});
                return flags;
            });
            py::class_<Table>(m, "_Table").def(py::init(&tableOf));
            py::class_<Results>(m, "_Results")
                .def_property_readonly("columns", &arraysOf)
                .def_property_readonly("trades", [](const Results& self) {
                    return Values<Size>(py::ssize_t(self.trades.size()), self.trades.data());
                });
        }

        void bindMarket(py::module_& m) {
            Class<Market>(m, "_Market")
                .def(py::init([](const Entries& entries) { return Market(argumentsOf(entries)); }))
                .def_static("fromJson",
                            [](const std::string& text) { return Market::fromJson(text); })
                .def_static("load", [](const py::bytes& path) { return Market::load(path); })
                .def("save", [](const Market& self, const py::bytes& path) { self.save(path); })
                .def("json", [](const Market& self) { return self.json(); })
                .def("date", [](const Market& self) { return self.data().date; })
                .def("modelName", [](const Market& self) { return self.data().model.name; })
                .def("commodities",
                     [](const Market& self) {
                         std::vector<std::pair<std::string, Size>> futures;
                         for (const Desk::Commodity& own : self.data().commodities)
                             futures.emplace_back(own.name.empty() ? own.contract : own.name,
                                                  own.futures.size());
                         return futures;
                     })
                .def("warnings", [](const Market& self) { return linesOf(self.warnings()); })
                .def("fit", [](const Market& self) { return self.fit(); })
                .def("riskFreeCurve",
                     [](const Market& self) { return self.riskFreeCurve().currentLink(); })
                .def("forwardCurve", &Market::forwardCurve, "commodity"_a)
                .def("volatility",
                     [](const Market& self, const std::string& commodity) {
                         return self.volatility(commodity).currentLink();
                     })
                .def("contracts", &Market::contracts, "commodity"_a)
                .def("engine",
                     [](const Market& self, const std::string& commodity,
                        const std::string& other) { return self.pricing(commodity, other).engine; })
                .def("model", &modelOf);
        }

        using ShiftState =
            std::tuple<Real, Real, Real, std::string, std::string, Real, Rate, std::optional<Date>>;

        // The members are named one by one, so that a new one cannot be left behind unseen.
        ShiftState stateOf(const Desk::Shift& shift) {
            const auto& [price, share, vol, commodity, month, correlation, rate, expiry] = shift;
            const auto day = expiry == Date() ? std::nullopt : std::optional(expiry);
            return {price, share, vol, commodity, month, correlation, rate, day};
        }

        Desk::Shift shiftOf(const ShiftState& state) {
            const auto& [price, share, vol, commodity, month, correlation, rate, day] = state;
            return {price, share, vol, commodity, month, correlation, rate, day.value_or(Date())};
        }

        void bindScenarios(py::module_& m) {
            using Desk::Scenario;
            using State = std::pair<std::string, std::vector<ShiftState>>;
            py::class_<Scenario>(m, "_Scenario")
                .def_readonly("name", &Scenario::name)
                .def(py::pickle(
                    [](const Scenario& self) {
                        State state = {self.name, {}};
                        for (const Desk::Shift& shift : self.shifts)
                            state.second.push_back(stateOf(shift));
                        return state;
                    },
                    [](const State& state) {
                        Scenario scenario = {state.first, {}};
                        for (const ShiftState& shift : state.second)
                            scenario.shifts.push_back(shiftOf(shift));
                        return scenario;
                    }));
            m.def(
                "_readScenarios",
                [](const Table& shifts, const Market& market, const Entries& entries) {
                    const Desk::Arguments arguments = argumentsOf(entries);
                    const Desk::ReadingRules rules(Desk::Flags(arguments),
                                                   market.data().date.year());
                    Desk::Messages strictly(true);
                    return Desk::readScenarios(shifts, market, rules, strictly);
                },
                inTurn);
        }

        void bindResults(py::module_& m) {
            using Desk::Explanation;
            using Desk::Valuation;
            using Desk::ValueAtRisk;
            py::class_<Valuation>(m, "_Valuation")
                .def_readonly("trades", &Valuation::trades)
                .def_readonly("risk", &Valuation::risk)
                .def_readonly("periods", &Valuation::periods)
                .def_readonly("hedge", &Valuation::hedge)
                .def_readonly("totals", &Valuation::totals)
                .def_readonly("faults", &Valuation::faults)
                .def_property_readonly(
                    "warnings", [](const Valuation& self) { return linesOf(self.warnings); });
            py::class_<Explanation>(m, "_Explanation")
                .def_readonly("trades", &Explanation::trades)
                .def_readonly("totals", &Explanation::totals)
                .def_readonly("contracts", &Explanation::contracts)
                .def_readonly("faults", &Explanation::faults)
                .def_property_readonly(
                    "warnings", [](const Explanation& self) { return linesOf(self.warnings); });
            py::class_<ValueAtRisk>(m, "_ValueAtRisk")
                .def_readonly("totals", &ValueAtRisk::totals)
                .def_readonly("days", &ValueAtRisk::days)
                .def_readonly("trades", &ValueAtRisk::trades)
                .def_property_readonly(
                    "warnings", [](const ValueAtRisk& self) { return linesOf(self.warnings); });
        }

        void bindBook(py::module_& m) {
            using Desk::Book;
            Class<Book>(m, "_Book")
                .def(py::init([](const Table& trades, const Entries& entries) {
                    return Book(trades, argumentsOf(entries));
                }))
                .def("linesAndIds",
                     [](const Book& self) {
                         std::pair<std::vector<Size>, Texts> both;
                         for (const Desk::Trade& trade : self.trades()) {
                             both.first.push_back(trade.line);
                             both.second.push_back(trade.id);
                         }
                         return both;
                     })
                .def("value",
                     [](const Book& self, const Market& market, const Texts& by, Size threads) {
                         return self.value(market, interruptible(threads, by));
                     })
                .def("scenarios",
                     [](const Book& self, const Market& market,
                        const std::vector<Desk::Scenario>& scenarios, Size threads) {
                         return self.scenarios(market, scenarios, interruptible(threads));
                     })
                .def("cash", [](const Book& self, const Market& market,
                                Size threads) { return self.cash(market, interruptible(threads)); })
                .def("explain",
                     [](const Book& self, const Market& previous, const Market& market,
                        Size threads) {
                         return self.explain(previous, market, interruptible(threads));
                     })
                .def("valueAtRisk",
                     [](const Book& self, const Market& market, Real confidence, Size threads) {
                         Desk::ValuationSettings settings = interruptible(threads);
                         settings.confidence = confidence;
                         return self.valueAtRisk(market, settings);
                     })
                .def("report", [](const Book& self, const Market& market,
                                  const std::optional<Market>& previous, Size threads) {
                    if (previous)
                        return self.report(*previous, market, interruptible(threads));
                    return self.report(market, interruptible(threads));
                });
        }

    }

    void bindDesk(py::module_& m) {
        bindTables(m);
        bindMarket(m);
        bindScenarios(m);
        bindResults(m);
        bindBook(m);
    }

}
