#include "options.hpp"
#include "contracts.hpp"
#include "limits.hpp"
#include <ql/version.hpp>
#include <ostream>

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
rates.csv     date,rate                          6M,5.25%

Files are CSV or .xlsx. With several commodities, repeat a flag: --curve wti=a.csv --curve brent=b.csv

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
The exit status is 0 if every trade was priced, 1 if some were not, and 2 if the run failed.
)";

        po::typed_value<std::string>* text(const char* name) {
            return po::value<std::string>()->value_name(name);
        }
        po::typed_value<std::vector<std::string>>* texts(const char* name) {
            return po::value<std::vector<std::string>>()->value_name(name);
        }

        po::options_description marketOptions() {
            po::options_description options("Market and trades", 100);
            auto add = options.add_options();
            add("help,h", "print this text");
            add("version", "print the version");
            add("date", text("DATE"), "the valuation date (required)");
            add("rate", text("X"), "the continuous rate on Actual/365: 0.0525 or 5.25%");
            add("rates", text("FILE"),
                "in place of --rate: such rates, or discount factors, by date");
            add("curve", texts("[NAME=]FILE"), "futures prices and Black vols (required)");
            add("smiles", texts("[NAME=]FILE"), "Black vols by contract, and by strike or delta");
            add("vol", texts("[NAME=]X"), "the vol of each contract that has none in the files");
            add("fixings", texts("[NAME=]FILE"), "past prices, for trades that have begun");
            add("trades", text("FILE"), "the book (required)");
            add("contract", texts("[NAME=]RULES"),
                ("calendars, roll, option expiries, lot size and month codes: " + contractNames())
                    .c_str());
            add("calendar", text("NAME"),
                "NYSE, US, UK, TARGET, NYMEX, ICE, weekends or none; by default the contract's, or "
                "NYSE");
            add("lot-size", texts("[NAME=]X"),
                "the quantity in one lot; by default the contract's, or 1");
            add("currency", text("CODE"),
                "price the trades in this currency, and refuse the others");
            return options;
        }

        po::options_description modelOptions() {
            po::options_description options("Model", 100);
            auto add = options.add_options();
            add("model", text("NAME"),
                "futures (default), square-root, or factor, which is fitted to the smiles");
            add("interpolation", text("NAME"),
                "between expiries: linear (default), loglinear, spline or local-cubic");
            add("tolerance", text("X"), "as a fraction of the price: 1e-5 for futures, else 1e-9");
            add("correlation", text("X"),
                "of contracts a month apart: by default 1 for futures, and fitted for factor");
            add("commodity-correlation", texts("[A:B=]X"), "for spreads between commodities");
            add("threads", text("N"), "by default, one for each core");
            return options;
        }

        po::options_description outputOptions() {
            po::options_description options("Output", 100);
            auto add = options.add_options();
            add("output", text("FILE"), "write the prices there, not to standard output");
            add("hedge", text("FILE"),
                "also write the book's delta, hedge and vega in each contract");
            add("scenarios", text("FILE"), "also write the book's value as prices and vols move");
            add("price-shifts", text("LIST"),
                "percentages or amounts; by default -20%,-10%,-5%,0,5%,10%,20%");
            add("vol-shifts", text("LIST"), "added to all vols; by default -5%,0,5%");
            add("fit", text("FILE"), "also write each quoted vol beside the model's");
            add("report", text("FILE"), "also write all this as one HTML page, with charts");
            add("strict", "treat warnings as errors");
            add("max-messages", text("N"),
                "print so many warnings, and errors (default 50; 0 for all)");
            return options;
        }

        po::options_description readingOptions() {
            po::options_description options("For files that are ambiguous", 100);
            auto add = options.add_options();
            add("column", texts("NAME=HEADER"),
                "read that column as ours: --column price=Schlusskurs");
            add("ignore-column", texts("HEADER"), "skip that column, whatever it says");
            add("date-order", text("NAME"), "dmy, mdy or ymd, for dates such as 03/04/2007");
            add("decimal", text("NAME"), "point or comma, for numbers such as 1,250");
            add("vol-unit", text("NAME"), "percent or fraction, for vols such as 35");
            add("encoding", text("NAME"), "if not UTF-8, UTF-16, UTF-32 or Windows-1252");
            return options;
        }

    }

    po::options_description futuresOptions() {
        po::options_description options("With --model futures", 100);
        auto add = options.add_options();
        add("samuelson-level", text("X"),
            "a contract's vol has the shape level + exp(-decay (T - t))");
        add("samuelson-decay", text("X"), "per year; both are 0 by default, for a flat vol");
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
        add("jump-up-probability", text("X"), "the share of upward jumps, with --jump-down-mean");
        return options;
    }

    po::options_description allOptions() {
        po::options_description all(100);
        all.add(marketOptions()).add(outputOptions()).add(modelOptions()).add(futuresOptions());
        return all.add(squareRootOptions()).add(readingOptions());
    }

    void printHelp(std::ostream& out) {
        out << introduction << "Limits: " << maxFileBytes / 1000000 << " MB a file, "
            << maxLineBytes << " bytes a line, " << maxFixings << " fixings an average.\n"
            << allOptions();
    }

    void printVersion(std::ostream& out) {
        out << "ql-asian-book " QL_EXT_BOOK_VERSION ", with QuantLib " QL_VERSION "\n";
    }

}
