#include "settings.hpp"
#include "options.hpp"
#include <ql_ext/time/exchangecalendars.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/calendars/target.hpp>
#include <ql/time/calendars/unitedkingdom.hpp>
#include <ql/time/calendars/unitedstates.hpp>
#include <ql/time/calendars/weekendsonly.hpp>
#include <boost/algorithm/string.hpp>
#include <boost/program_options.hpp>
#include <filesystem>
#include <iostream>
#include <thread>

namespace book {

    namespace {

        namespace po = boost::program_options;

        class Flags {
          public:
            explicit Flags(const po::variables_map& values) : values_(values) {}
            bool has(const std::string& name) const { return values_.count(name) != 0; }
            std::string text(const std::string& name) const {
                return has(name) ? values_[name].as<std::string>() : "";
            }
            std::vector<std::string> texts(const std::string& name) const {
                return has(name) ? values_[name].as<std::vector<std::string>>() :
                                   std::vector<std::string>();
            }
            //! A file whose own name has an equals sign keeps it.
            std::vector<Named> named(const std::string& name) const {
                std::vector<Named> result;
                std::error_code ignored;
                for (const std::string& value : texts(name)) {
                    const std::size_t sign = value.find_first_of("=/");
                    if (sign != std::string::npos && value[sign] == '=' &&
                        !std::filesystem::exists(value, ignored))
                        result.push_back({value.substr(0, sign), value.substr(sign + 1)});
                    else if (!value.empty())
                        result.push_back({"", value});
                }
                return result;
            }
            Size whole(const std::string& name, Size fallback, Size least, Size most) const {
                const Real value = number(name).value_or(Real(fallback));
                QL_REQUIRE(value >= Real(least) && value <= Real(most) &&
                               value == std::floor(value),
                           "--" << name << " (" << value << ") must be a whole number from "
                                << least << " to " << most);
                return Size(value);
            }
            std::string required(const std::string& name) const {
                QL_REQUIRE(has(name), "--" << name << " is required: see --help");
                return text(name);
            }
            //! The first choice is the default.
            std::string choice(const std::string& name,
                               const std::vector<std::string>& choices) const {
                for (const std::string& candidate : choices)
                    if (!has(name) || (!candidate.empty() && boost::iequals(candidate, text(name))))
                        return candidate;
                QL_FAIL("--" << name << " " << inQuotes(text(name)) << " must be one of: "
                             << boost::trim_left_copy_if(boost::join(choices, ", "), [](char c) {
                                    return c == ',' || c == ' ';
                                }));
            }
            std::optional<Real> number(const std::string& name) const {
                if (!has(name))
                    return {};
                return naming("--" + name,
                              [&] { return parseNumber(text(name), Mark::Point, true).value; });
            }
            void forbid(const po::options_description& group, const std::string& model) const {
                for (const auto& option : group.options())
                    QL_REQUIRE(!has(option->long_name()),
                               "--" << option->long_name() << " is for --model " << model);
            }

          private:
            const po::variables_map& values_;
        };

        Calendar calendarOf(const Flags& flags) {
            const std::map<std::string, Calendar> calendars = {
                {"NYSE", UnitedStates(UnitedStates::NYSE)},
                {"US", UnitedStates(UnitedStates::Settlement)},
                {"UK", UnitedKingdom(UnitedKingdom::Exchange)},
                {"TARGET", TARGET()},
                {"NYMEX", NymexCalendar()},
                {"ICE", IceCalendar()},
                {"weekends", WeekendsOnly()},
                {"none", NullCalendar()}};
            return calendars.at(flags.choice(
                "calendar", {"NYSE", "US", "UK", "TARGET", "NYMEX", "ICE", "weekends", "none"}));
        }

        void readFuturesModel(const Flags& flags, ModelSettings& s) {
            s.samuelsonLevel = flags.number("samuelson-level").value_or(0.0);
            s.samuelsonDecay = flags.number("samuelson-decay").value_or(0.0);

            s.correlationForm = flags.choice("correlation-form", {"sech", "exponential"});
            s.dynamics = flags.choice("dynamics", {"lognormal", "shifted", "normal", "intrinsic"});
            QL_REQUIRE(flags.has("shift") == (s.dynamics == "shifted"),
                       "--shift and --dynamics shifted go together");
            s.shift = flags.number("shift").value_or(0.0);
        }

        void readSquareRootModel(const Flags& flags, ModelSettings& s) {
            for (const std::string name : {"correlation", "commodity-correlation"})
                QL_REQUIRE(!flags.has(name), "--" << name << " is for --model futures or factor");
            s.speed = flags.number("speed").value_or(0.0);
            s.drift = flags.choice("drift", {"proportional", "additive"});
            s.jumpIntensity = flags.number("jump-intensity").value_or(0.0);
            s.intensityPerPrice = flags.number("intensity-per-price").value_or(0.0);
            s.jumpMean = flags.number("jump-mean").value_or(0.0);
            s.jumpStdDev = flags.number("jump-stdev");
            s.downMean = flags.number("jump-down-mean");
            s.upProbability = flags.number("jump-up-probability");
            QL_REQUIRE(s.jumpIntensity >= 0.0,
                       "--jump-intensity (" << s.jumpIntensity << ") must not be negative");
            const bool arrive = flags.has("jump-intensity") || flags.has("intensity-per-price");
            const bool sized = flags.has("jump-mean") || s.jumpStdDev || s.downMean;
            QL_REQUIRE(arrive || !sized, "a jump size needs --jump-intensity");
            QL_REQUIRE(sized || (s.jumpIntensity == 0.0 && s.intensityPerPrice == 0.0),
                       "jumps need --jump-mean");
            QL_REQUIRE(s.downMean.has_value() == s.upProbability.has_value(),
                       "--jump-down-mean and --jump-up-probability go together");
            QL_REQUIRE(!s.downMean || !s.jumpStdDev,
                       "--jump-stdev and --jump-down-mean are different laws: give one");
        }

        ModelSettings readModel(const Flags& flags) {
            ModelSettings s;
            s.name = flags.choice("model", {"futures", "square-root", "factor"});
            s.interpolation =
                flags.choice("interpolation", {"linear", "loglinear", "spline", "local-cubic"});
            s.tolerance = flags.number("tolerance");
            s.correlation = flags.number("correlation");
            for (const Named& given : flags.named("commodity-correlation")) {
                const std::size_t colon = given.name.find(':');
                const Real value = naming("--commodity-correlation", [&] {
                    return parseNumber(given.value, Mark::Point, true).value;
                });
                QL_REQUIRE(
                    (given.name.empty() || colon != std::string::npos) && std::fabs(value) <= 1.0,
                    "--commodity-correlation takes a number from -1 to 1, as in wti:brent=0.95");
                s.commodityCorrelations.push_back(
                    {given.name.substr(0, colon), given.name.substr(colon + 1), value});
            }
            if (s.name == "square-root")
                readSquareRootModel(flags, s);
            else
                flags.forbid(squareRootOptions(), "square-root");
            if (s.name == "futures")
                readFuturesModel(flags, s);
            else
                flags.forbid(futuresOptions(), "futures");
            return s;
        }

        std::vector<Number>
        shifts(const Flags& flags, const std::string& name, const std::string& fallback) {
            const bool wanted = flags.has("scenarios") || flags.has("report");
            QL_REQUIRE(wanted || !flags.has(name),
                       "--" << name << " needs --scenarios or --report");
            std::vector<Number> result;
            std::istringstream list(flags.has(name) ? flags.text(name) : fallback);
            for (std::string item; wanted && std::getline(list, item, ',');)
                result.push_back(naming(
                    "--" + name, [&] { return parseNumber(trimmed(item), Mark::Point, true); }));
            QL_REQUIRE(!wanted || (!result.empty() && result.size() <= 41),
                       "--" << name << " takes from 1 to 41 numbers");
            return result;
        }

        void readOutputs(const Flags& flags, Settings& s) {
            s.outputFile = flags.text("output");
            s.hedgeFile = flags.text("hedge");
            s.scenarioFile = flags.text("scenarios");
            s.fitFile = flags.text("fit");
            s.reportFile = flags.text("report");
            const bool normal = s.model.dynamics == "normal";
            s.priceShifts = shifts(flags, "price-shifts", "-20%,-10%,-5%,0,5%,10%,20%");
            s.volShifts = shifts(flags, "vol-shifts", normal ? "0" : "-5%,0,5%");
            for (const Number& shift : s.volShifts)
                QL_REQUIRE(normal || shift.isPercentage || std::fabs(shift.value) < 1.0,
                           "--vol-shifts " << shift.value << " is ambiguous: write " << shift.value
                                           << "%");
            s.strict = flags.has("strict");
            s.maxMessages = flags.whole("max-messages", 50, 0, 1000000000);
        }

        Settings readSettings(const Flags& flags) {
            Settings s;
            s.reading = {flags.text("encoding"),
                         flags.choice("date-order", {"", "dmy", "mdy", "ymd"}),
                         flags.choice("decimal", {"", "point", "comma"}),
                         flags.choice("vol-unit", {"", "percent", "fraction"})};
            s.reading.columns = flags.named("column");
            s.reading.ignoredColumns = flags.texts("ignore-column");
            for (const Named& column : s.reading.columns)
                QL_REQUIRE(!column.name.empty(),
                           "--column takes NAME=HEADER, as in --column price=Close");
            const std::string date = flags.required("date");
            s.date = naming("--date", [&] {
                return parseDate(date, orderNamed(s.reading.dateOrder), s.reading.year);
            });
            s.reading.year = s.date.year();

            s.ratesFile = flags.text("rates");
            QL_REQUIRE(s.ratesFile.empty() || !flags.has("rate"),
                       "give --rate or --rates, not both");
            const std::string rate = s.ratesFile.empty() ? flags.required("rate") : "";
            s.rate = flags.number("rate").value_or(0.0);
            QL_REQUIRE(std::fabs(s.rate) < 1.0 || rate.find('%') != std::string::npos,
                       "--rate " << rate << " is ambiguous: write " << rate << "% or "
                                 << 100.0 * s.rate << "%");
            s.curveFiles = flags.named("curve");
            QL_REQUIRE(!s.curveFiles.empty(), "--curve is required: see --help");
            s.tradesFile = flags.required("trades");
            s.smileFiles = flags.named("smiles");
            s.fixingFiles = flags.named("fixings");
            s.contracts = flags.named("contract");
            s.lotSizes = flags.named("lot-size");
            s.vols = flags.named("vol");
            s.currency = flags.text("currency");
            if (flags.has("calendar"))
                s.calendar = calendarOf(flags);
            s.threads = flags.whole(
                "threads", std::clamp(std::thread::hardware_concurrency(), 1U, 1024U), 1, 1024);
            s.model = readModel(flags);
            readOutputs(flags, s);
            return s;
        }

    }

    std::optional<Settings> parseCommandLine(int argc, char** argv) {
        const po::options_description all = allOptions();
        // An abbreviation that works today would stop working when a flag is added.
        const int style =
            po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        const po::parsed_options parsed =
            po::command_line_parser(argc, argv).options(all).style(style).run();
        for (const std::string& stray :
             po::collect_unrecognized(parsed.options, po::include_positional))
            QL_FAIL(inQuotes(stray) << " belongs to no flag: see --help");
        po::variables_map values;
        po::store(parsed, values);
        if (values.count("help") != 0)
            printHelp(std::cout);
        else if (values.count("version") != 0)
            printVersion(std::cout);
        else
            return readSettings(Flags(values));
        return {};
    }

}
