#include "settings.hpp"
#include "fields.hpp"
#include "limits.hpp"
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/calendars/target.hpp>
#include <ql/time/calendars/unitedkingdom.hpp>
#include <ql/time/calendars/unitedstates.hpp>
#include <ql/time/calendars/weekendsonly.hpp>
#include <boost/algorithm/string.hpp>
#include <boost/program_options.hpp>
#include <iostream>
#include <thread>

namespace book {

    namespace {

        namespace po = boost::program_options;

        constexpr const char* introduction =
            R"(Prices a book of average price options, and writes CSV to standard output.

  ql-asian-book --date 2007-03-01 --rate 0.0525 --calendar NYSE --model futures \
                --curve curve.csv --trades trades.csv

curve.csv     expiry,price,vol                   2007-03-28,7.288,55%
trades.csv    id,type,strike,start,end,quantity  A1,call,7.5,2007-05-01,2007-05-31,10000
fixings.csv   date,price                         2007-02-28,7.30

A trade averages the front contract on each business day from start to end, keeps a contract
through its expiry day, and pays on the last fixing date. Optional columns change that:
  payment       the payment date
  style         price, or strike: the option on the last day's spot less the average
  underlying    futures or spot
  nearby        1 for the front contract, 2 for the next
  roll_days     leave each contract so many business days before its expiry
  gearing, spread   the average is gearing times the mean price, plus the spread

The output is id,npv,error,delta,gamma,vega,theta,rho,strike_sensitivity for the whole quantity.
The exit status is 0 if every trade was priced, 1 if some were not, and 2 if the run failed.
)";

        po::typed_value<std::string>* text(const char* name) {
            return po::value<std::string>()->value_name(name);
        }

        po::options_description mainOptions() {
            po::options_description options("Market and trades", 100);
            auto add = options.add_options();
            add("help,h", "print this text");
            add("date", text("DATE"), "the valuation date (required)");
            add("rate", text("X"), "the continuous rate on Actual/365: 0.0525 or 5.25% (required)");
            add("curve", text("FILE"), "futures prices and Black vols (required)");
            add("trades", text("FILE"), "the book (required)");
            add("fixings", text("FILE"), "past prices, for trades that have begun");
            add("calendar", text("NAME"), "NYSE (default), US, UK, TARGET, weekends or none");
            add("model", text("NAME"), "futures (default) or square-root");
            add("interpolation", text("NAME"),
                "between expiries: linear (default), loglinear, spline or local-cubic");
            add("tolerance", text("X"),
                "as a fraction of the price: 1e-5 for futures, 1e-9 for square-root");
            add("hedge", text("FILE"),
                "also write the book's delta, hedge and vega in each contract");
            add("lot-size", text("X"), "the quantity in one lot of the hedge (default 1)");
            add("threads", text("N"), "by default, one for each core");
            return options;
        }

        po::options_description futuresOptions() {
            po::options_description options("With --model futures", 100);
            auto add = options.add_options();
            add("samuelson-level", text("X"),
                "a contract's vol has the shape level + exp(-decay (T - t))");
            add("samuelson-decay", text("X"), "per year; both are 0 by default, for a flat vol");
            add("correlation", text("X"), "of contracts a month apart (default 1)");
            add("correlation-form", text("NAME"), "sech (default) or exponential");
            add("dynamics", text("NAME"),
                "lognormal (default), shifted, normal (vols in units of price), or intrinsic "
                "(lognormal, but intrinsic value if a price is not positive)");
            add("shift", text("X"), "added to prices, with --dynamics shifted");
            return options;
        }

        po::options_description squareRootOptions() {
            po::options_description options(
                "With --model square-root, whose vol is fitted to the curve's", 100);
            auto add = options.add_options();
            add("speed", text("X"), "of mean reversion, per year (default 0)");
            add("drift", text("NAME"), "proportional (default) or additive");
            add("jump-intensity", text("X"), "jumps per year (default 0)");
            add("intensity-per-price", text("X"), "more jumps per year for each unit of price");
            add("jump-mean", text("X"), "the mean size, in units of price; exponential by default");
            add("jump-stdev", text("X"), "makes the size normal");
            add("jump-down-mean", text("X"), "adds downward exponential jumps of this mean size");
            add("jump-up-probability", text("X"),
                "the share of upward jumps, with --jump-down-mean");
            return options;
        }

        po::options_description readingOptions() {
            po::options_description options("For files that are ambiguous", 100);
            auto add = options.add_options();
            add("date-order", text("NAME"), "dmy, mdy or ymd, for dates such as 03/04/2007");
            add("decimal", text("NAME"), "point or comma, for numbers such as 1,250");
            add("vol-unit", text("NAME"), "percent or fraction, for vols such as 35");
            add("encoding", text("NAME"), "if not UTF-8, UTF-16, UTF-32 or Windows-1252");
            return options;
        }

        class Flags {
          public:
            explicit Flags(const po::variables_map& values) : values_(values) {}
            bool has(const std::string& name) const { return values_.count(name) != 0; }
            std::string text(const std::string& name) const {
                return has(name) ? values_[name].as<std::string>() : "";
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
                QL_FAIL("--" << name << " " << quoted(text(name)) << " must be one of: "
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
                {"weekends", WeekendsOnly()},
                {"none", NullCalendar()}};
            return calendars.at(
                flags.choice("calendar", {"NYSE", "US", "UK", "TARGET", "weekends", "none"}));
        }

        void readFuturesModel(const Flags& flags, Settings& s) {
            flags.forbid(squareRootOptions(), "square-root");
            s.samuelsonLevel = flags.number("samuelson-level").value_or(0.0);
            s.samuelsonDecay = flags.number("samuelson-decay").value_or(0.0);
            s.correlation = flags.number("correlation").value_or(1.0);
            s.correlationForm = flags.choice("correlation-form", {"sech", "exponential"});
            s.dynamics = flags.choice("dynamics", {"lognormal", "shifted", "normal", "intrinsic"});
            QL_REQUIRE(flags.has("shift") == (s.dynamics == "shifted"),
                       "--shift and --dynamics shifted go together");
            s.shift = flags.number("shift").value_or(0.0);
        }

        void readSquareRootModel(const Flags& flags, Settings& s) {
            flags.forbid(futuresOptions(), "futures");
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

        Settings readSettings(const Flags& flags) {
            Settings s;
            s.reading = {flags.text("encoding"),
                         flags.choice("date-order", {"", "dmy", "mdy", "ymd"}),
                         flags.choice("decimal", {"", "point", "comma"}),
                         flags.choice("vol-unit", {"", "percent", "fraction"})};
            const std::string date = flags.required("date"), rate = flags.required("rate");
            s.date = naming("--date", [&] {
                return parseDate(date, orderNamed(s.reading.dateOrder), s.reading.year);
            });
            s.reading.year = s.date.year();
            s.rate = flags.number("rate").value_or(0.0);
            QL_REQUIRE(std::fabs(s.rate) < 1.0 || rate.find('%') != std::string::npos,
                       "--rate " << rate << " is ambiguous: write " << rate << "% or "
                                 << 100.0 * s.rate << "%");
            s.curveFile = flags.required("curve");
            s.tradesFile = flags.required("trades");
            s.fixingsFile = flags.text("fixings");
            s.hedgeFile = flags.text("hedge");
            s.calendar = calendarOf(flags);
            s.interpolation =
                flags.choice("interpolation", {"linear", "loglinear", "spline", "local-cubic"});
            s.tolerance = flags.number("tolerance");
            s.lotSize = flags.number("lot-size").value_or(1.0);
            QL_REQUIRE(s.lotSize > 0.0, "--lot-size (" << s.lotSize << ") must be positive");
            const Real threads =
                flags.number("threads").value_or(std::max(1U, std::thread::hardware_concurrency()));
            QL_REQUIRE(threads >= 1.0 && threads <= 1024.0 && threads == std::floor(threads),
                       "--threads (" << threads << ") must be a whole number from 1 to 1024");
            s.threads = Size(threads);
            s.model = flags.choice("model", {"futures", "square-root"});
            (s.model == "futures" ? readFuturesModel : readSquareRootModel)(flags, s);
            return s;
        }

    }

    std::optional<Settings> parseCommandLine(int argc, char** argv) {
        po::options_description all(100);
        all.add(mainOptions()).add(futuresOptions()).add(squareRootOptions()).add(readingOptions());
        // An abbreviation that works today would stop working when a flag is added.
        const int style =
            po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        const po::parsed_options parsed =
            po::command_line_parser(argc, argv).options(all).style(style).run();
        for (const std::string& stray :
             po::collect_unrecognized(parsed.options, po::include_positional))
            QL_FAIL(quoted(stray) << " belongs to no flag: see --help");
        po::variables_map values;
        po::store(parsed, values);
        if (values.count("help") == 0)
            return readSettings(Flags(values));
        std::cout << introduction << "Limits: " << maxFileBytes / 1000000 << " MB a file, "
                  << maxLineBytes << " bytes a line, " << maxFixings << " fixings a trade.\n"
                  << all;
        return {};
    }

}
