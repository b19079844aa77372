#include "settings.hpp"
#include "limits.hpp"
#include <ql_ext/desk/pricing/instruments.hpp>
#include <ql/version.hpp>
#include <boost/program_options.hpp>
#include <filesystem>
#include <iostream>

namespace book {

    namespace {

        namespace po = boost::program_options;

        constexpr const char* introduction =
            R"(Prices a book of average price trades, and writes CSV to standard output.

  ql-asian-book --date 2007-03-01 --rate 0.0525 --calendar NYSE --model futures \
                --curve curve.csv --trades trades.csv

curve.csv     expiry,price,vol                   2007-03-28,7.288,55%
trades.csv    id,type,strike,start,end,quantity  A1,call,7.5,2007-05-01,2007-05-31,10000
fixings.csv   date,price                         2007-02-28,7.30
smiles.csv    expiry,delta,vol                   2007-03-28,25P,57%     (or strike for delta)
options.csv   contract,put/call,strike,premium   NGK07,call,7.5,0.52    (or CME's own file)
rates.csv     date,rate                          6M,5.25%

Files are CSV, .xlsx or .xls. For several commodities, repeat: --curve wti=a.csv --curve brent=b.csv

A trade averages the front contract on each business day from start to end, keeps a contract
through its expiry day, and pays on the last fixing date. Optional columns change that:
  side          buy or sell
  period        Feb27, Q1 27 or Cal27 in place of start and end: one trade for each month
  type          also swap, straddle, collar, call spread, put spread, digital call, digital put
  strike2, payout   the second strike, and what a digital pays
  commodity     which curve; commodity2 or nearby2 makes it a spread of two averages
  payment, payment_lag   the payment date, or so many business days after the last fixing
  style         price, or strike: a call on the last price less the average less the strike
  underlying    futures or spot
  nearby        1 for the front contract, 2 for the next
  roll_days     leave each contract so many business days before its expiry
  gearing, spread   the average is gearing times the mean price, plus the spread

The output is id,npv,error,delta,gamma,vega,theta,rho,strike_sensitivity for the whole quantity.
The exit status is 0 if every trade was priced, 1 if a trade, its P&L or a scenario has no value,
and 2 if the run failed.
)";

        //! Those of the command alone. One without a value is a switch.
        struct OwnFlag {
            const char *name, *value, *help;
        };

        po::value_semantic* valueCalled(const std::string& name) {
            return po::value<std::vector<std::string>>()->value_name(name);
        }

        po::options_description groupOf(const char* title,
                                        std::initializer_list<OwnFlag> own,
                                        std::optional<Flag::Group> group = {}) {
            po::options_description options(title, 100);
            for (const OwnFlag& flag : own) {
                if (*flag.value == 0)
                    options.add_options()(flag.name, flag.help);
                else
                    options.add_options()(flag.name, valueCalled(flag.value), flag.help);
            }
            for (const Flag& flag : deskFlags())
                if (flag.group == group)
                    options.add_options()(flag.name.c_str(), valueCalled(flag.value),
                                          flag.help.c_str());
            return options;
        }

        po::options_description allOptions() {
            po::options_description all(100);
            all.add(groupOf(
                "Market and trades",
                {{"help,h", "", "print this text"},
                 {"version", "", "print the version"},
                 {"trades", "FILE", "the book (required, unless only the market is written)"},
                 {"market", "FILE", "a saved market, in place of all market and model flags"}},
                Flag::OfMarket));
            all.add(groupOf(
                "Output",
                {{"output", "FILE", "write the prices there, not to standard output"},
                 {"details", "", "add each trade's commodity, currency, position and unit"},
                 {"hedge", "FILE", "also write the book's delta, hedge and vega in each contract"},
                 {"risk", "FILE", "also write each trade's delta and vega in each contract"},
                 {"periods", "FILE", "also write the value of each month of each trade"},
                 {"totals", "FILE", "also write totals by commodity, or as --by says"},
                 {"by", "HEADER", "a column of the blotter to total by; may be repeated"},
                 {"scenarios", "FILE", "also write the book's value as prices and vols move"},
                 {"price-shifts", "LIST",
                  "percentages or amounts; by default -20%,-10%,-5%,0,5%,10%,20%"},
                 {"vol-shifts", "LIST", "added to all vols; by default -5%,0,5%"},
                 {"shifts", "FILE",
                  "in place of those: scenario,commodity,month,price_shift,vol_shift"},
                 {"fit", "FILE", "also write each quoted vol beside the model's"},
                 {"report", "FILE",
                  "also write one HTML page, with charts; with the P&L if there is a --previous, "
                  "and the VaR if there is a --history"},
                 {"save-market", "FILE", "also write the market and its fitted model, as JSON"},
                 {"strict", "", "treat warnings as errors"},
                 {"max-messages", "N",
                  "print so many warnings, and errors (default 50; 0 for all)"}}));
            all.add(groupOf(
                "Cash, P&L and value at risk",
                {{"cash", "FILE", "also write each period's payment: paid, fixed or estimated"},
                 {"previous", "FILE", "an earlier day's --save-market, for the P&L"},
                 {"explain", "FILE", "also write each trade's P&L since then, by cause"},
                 {"explain-contracts", "FILE",
                  "also write each trade's P&L from each future's move"},
                 {"var", "FILE",
                  "also write the one-day VaR and expected shortfall, from --history"},
                 {"var-days", "FILE", "also write the book's change on each past day's moves"},
                 {"var-trades", "FILE",
                  "also write each trade's share of the VaR and the shortfall"},
                 {"confidence", "LEVEL", "of the VaR (default 99%)"}}));
            all.add(groupOf("Model", {{"threads", "N", "by default, one for each core"}},
                            Flag::OfModel));
            all.add(groupOf("With --model futures", {}, Flag::OfFutures));
            all.add(groupOf("With --model square-root, whose vol is fitted to the curve's", {},
                            Flag::OfSquareRoot));
            all.add(groupOf("For files that are ambiguous",
                            {{"encoding", "NAME",
                              "of all text files, if not UTF-8, UTF-16, UTF-32 or Windows-1252"}},
                            Flag::OfReading));
            return all;
        }

        const Flag* deskFlag(const std::string& name) {
            const auto found = std::find_if(deskFlags().begin(), deskFlags().end(),
                                            [&](const Flag& flag) { return flag.name == name; });
            return found == deskFlags().end() ? nullptr : &*found;
        }

        void addArgument(const po::option& option, Arguments& arguments) {
            const std::string& name = option.string_key;
            const Flag* flag = deskFlag(name);
            const bool repeats = name == "by" || (flag != nullptr && flag->repeats());
            QL_REQUIRE(repeats || !Flags(arguments).has(name),
                       "--" << name << " cannot be given more than once");
            for (Size i = 1; i < option.value.size(); ++i)
                QL_FAIL(inQuotes(option.value[i]) << " belongs to no flag: see --help");
            const std::string value = option.value.empty() ? "" : option.value.front();
            // A file whose own name has an equals sign keeps it.
            const Size sign = flag != nullptr && flag->takesName() ? value.find_first_of("=/") :
                                                                     std::string::npos;
            std::error_code ignored;
            if (sign != std::string::npos && value[sign] == '=' &&
                !std::filesystem::exists(value, ignored))
                arguments.add(name, value.substr(sign + 1), value.substr(0, sign));
            else if (!value.empty() || flag == nullptr ||
                     !(flag->takesName() || flag->takesTable()))
                arguments.add(name, value);
        }

    }

    bool takesTable(const std::string& flag) {
        return deskFlag(flag) != nullptr && deskFlag(flag)->takesTable();
    }

    std::optional<Arguments> parseCommandLine(int argc, char** argv) {
        const po::options_description all = allOptions();
        // An abbreviation that works today would stop working when a flag is added.
        const int style =
            po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        const po::parsed_options parsed =
            po::command_line_parser(argc, argv).options(all).style(style).run();
        for (const std::string& stray :
             po::collect_unrecognized(parsed.options, po::include_positional))
            QL_FAIL(inQuotes(stray) << " belongs to no flag: see --help");
        Arguments arguments;
        for (const po::option& option : parsed.options)
            addArgument(option, arguments);
        if (Flags(arguments).has("help"))
            std::cout << introduction << "Limits: " << maxFileBytes / 1000000 << " MB a file, "
                      << maxLineBytes << " bytes a line, " << maxFixings << " fixings an average.\n"
                      << all;
        else if (Flags(arguments).has("version"))
            std::cout << "ql-asian-book " QL_EXT_BOOK_VERSION ", with QuantLib " QL_VERSION "\n";
        else
            return arguments;
        return {};
    }

}
