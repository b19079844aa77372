#include <ql_ext/desk/reading/flags.hpp>
#include <ql_ext/desk/terms/commodities.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::Desk {

    const std::vector<Flag>& deskFlags() {
        constexpr auto market = Flag::OfMarket, model = Flag::OfModel, futures = Flag::OfFutures,
                       root = Flag::OfSquareRoot, reading = Flag::OfReading;
        static const std::vector<Flag> all = {
            {market, "date", "DATE", "the valuation date (required)"},
            {market, "rate", "X", "the continuous rate on Actual/365: 0.0525 or 5.25%"},
            {market, "rates", "FILE",
             "in place of --rate: such rates, or discount factors, by date"},
            {market, "curve", "[NAME=]FILE", "futures prices and Black vols (required)"},
            {market, "swaps", "[NAME=]FILE",
             "in place of --curve: prices of swaps on each month's average"},
            {market, "smiles", "[NAME=]FILE", "Black vols by contract, and by strike or delta"},
            {market, "options", "[NAME=]FILE",
             "in place of --smiles: premiums by contract, put or call, and strike"},
            {market, "option-style", "[NAME=]STYLE",
             "of those premiums: american, european or futures; by default the contract's"},
            {market, "symbol", "[NAME=]LIST",
             "the products to take from an exchange's file, as in NG,LN; by default the "
             "contract's"},
            {market, "vol", "[NAME=]X", "the vol of each contract that has none in the files"},
            {market, "fixings", "[NAME=]FILE", "past prices, for trades that have begun"},
            {market, "history", "[NAME=]FILE",
             "past settlements, for --covariance history and --var"},
            {market, "contract", "[NAME=]RULES",
             "calendars, roll, option expiries, lot size, units and month codes: " +
                 contractNames()},
            {market, "specification", "FILE", "contracts of your own, a row each, for --contract"},
            {market, "calendar", "NAME",
             "NYSE, US, UK, TARGET, NYMEX, ICE, LME, weekends or none; by default the contract's, "
             "or "
             "NYSE"},
            {market, "lot-size", "[NAME=]X",
             "the quantity in one lot; by default the contract's, or 1"},
            {market, "price-unit", "[NAME=]UNIT",
             "what the curve is in, as in EUR/t or cents/bu; by default the contract's"},
            {market, "conversion", "[NAME=]X",
             "for quantities that need a factor, as in 7.45bbl/t"},
            {market, "currency", "CODE",
             "price the trades in this currency, and refuse the others"},

            {model, "model", "NAME",
             "futures (default), square-root, or factor, which is fitted to the smiles"},
            {model, "hold", "NAME",
             "strike or delta: how smiles are held as prices move; by default as they are quoted"},
            {model, "interpolation", "NAME",
             "between expiries: linear (default), loglinear, spline or local-cubic"},
            {model, "tolerance", "X", "as a fraction of the price: 1e-5 for futures, else 1e-9"},
            {model, "covariance", "NAME",
             "when variance arrives and how contracts move together: typical for the contract, or "
             "from its history"},
            {model, "correlation", "X",
             "of contracts a month apart: by default 1 for futures, and fitted for factor"},
            {model, "commodity-correlation", "[A:B=]X", "for spreads between commodities"},

            {futures, "samuelson-level", "X",
             "a contract's vol has the shape level + exp(-decay (T - t))"},
            {futures, "samuelson-decay", "X", "per year; both are 0 by default, for a flat vol"},
            {futures, "correlation-form", "NAME", "sech (default) or exponential"},
            {model, "dynamics", "NAME",
             "lognormal (default), shifted, normal (vols in units of price), or intrinsic "
             "(lognormal, but intrinsic value if a price is not positive); factor takes lognormal "
             "or normal vols"},
            {futures, "shift", "X", "added to prices, with --dynamics shifted"},

            {root, "speed", "X", "of mean reversion, per year (default 0)"},
            {root, "drift", "NAME", "proportional (default) or additive"},
            {root, "jump-intensity", "X", "jumps per year (default 0)"},
            {root, "intensity-per-price", "X", "more jumps per year for each unit of price"},
            {root, "jump-mean", "X", "the mean size, in units of price; exponential by default"},
            {root, "jump-stdev", "X", "makes the size normal"},
            {root, "jump-down-mean", "X", "adds downward exponential jumps of this mean size"},
            {root, "jump-up-probability", "X", "the share of upward jumps, with --jump-down-mean"},

            {reading, "column", "NAME=HEADER",
             "read that column as ours: --column price=Schlusskurs"},
            {reading, "ignore-column", "HEADER", "skip that column, whatever it says"},
            {reading, "date-order", "NAME", "dmy, mdy or ymd, for dates such as 03/04/2007"},
            {reading, "decimal", "NAME", "point or comma, for numbers such as 1,250"},
            {reading, "vol-unit", "NAME", "percent or fraction, for vols such as 5"}};
        return all;
    }

    void Flags::allowOnly(std::initializer_list<Flag::Group> groups) const {
        for (const Arguments::Entry& entry : arguments_.entries) {
            if (entry.flag == "strict") {
                QL_REQUIRE(isAmong(word(entry.text), {"", "true", "yes", "on", "1"}),
                           "--strict takes no value: to turn it off, leave it out");
                continue;
            }
            const auto flag =
                std::find_if(deskFlags().begin(), deskFlags().end(), [&](const Flag& own) {
                    return own.name == entry.flag &&
                           std::count(groups.begin(), groups.end(), own.group) > 0;
                });
            QL_REQUIRE(flag != deskFlags().end(), "--" << entry.flag << " is not known here");
            QL_REQUIRE(flag->takesTable() == entry.table.has_value(),
                       "--" << entry.flag << " takes " << (entry.table ? "no" : "a") << " table");
            QL_REQUIRE(flag->takesName() || entry.name.empty(),
                       "--" << entry.flag << " takes one value for all commodities");
            QL_REQUIRE(flag->repeats() || all(entry.flag).size() == 1,
                       "--" << entry.flag << " is given twice");
        }
    }

    void Flags::forbid(Flag::Group group, const std::string& reason) const {
        for (const Flag& flag : deskFlags())
            QL_REQUIRE(flag.group != group || !has(flag.name), "--" << flag.name << " " << reason);
    }

    std::vector<const Arguments::Entry*> Flags::all(const std::string& flag) const {
        std::vector<const Arguments::Entry*> found;
        for (const Arguments::Entry& entry : arguments_.entries)
            if (entry.flag == flag)
                found.push_back(&entry);
        return found;
    }

    std::string Flags::text(const std::string& flag, const std::string& fallback) const {
        return has(flag) ? all(flag).front()->text : fallback;
    }

    std::string Flags::required(const std::string& flag) const {
        QL_REQUIRE(has(flag), "--" << flag << " is required");
        return text(flag);
    }

    std::optional<Real> Flags::number(const std::string& flag) const {
        if (!has(flag))
            return {};
        return naming("--" + flag,
                      [&] { return parseNumber(text(flag), Mark::Point, true).value; });
    }

    Size Flags::whole(const std::string& flag, Size fallback, Size least, Size most) const {
        const Real value = number(flag).value_or(Real(fallback));
        QL_REQUIRE(value >= Real(least) && value <= Real(most) && value == std::floor(value),
                   "--" << flag << " (" << value << ") must be a whole number from " << least
                        << " to " << most);
        return Size(value);
    }

    ReadingRules::ReadingRules(const Flags& flags, Year nearYear)
    : dateOrder(oneOf("date-order", flags.text("date-order"), {"", "dmy", "mdy", "ymd"})),
      decimal(oneOf("decimal", flags.text("decimal"), {"", "point", "comma"})),
      volUnit(oneOf("vol-unit", flags.text("vol-unit"), {"", "percent", "fraction"})),
      year(nearYear) {
        for (const Arguments::Entry* column : flags.all("column")) {
            QL_REQUIRE(!column->name.empty(),
                       "--column takes NAME=HEADER, as in --column price=Close");
            columns.emplace_back(column->name, column->text);
        }
        for (const Arguments::Entry* header : flags.all("ignore-column"))
            ignoredColumns.push_back(header->text);
    }

    namespace {

        void readFuturesModel(const Flags& flags, ModelSettings& s) {
            s.samuelsonLevel = flags.number("samuelson-level").value_or(0.0);
            s.samuelsonDecay = flags.number("samuelson-decay").value_or(0.0);
            s.correlationForm = flags.text("correlation-form", s.correlationForm);

            QL_REQUIRE(flags.has("shift") == (s.dynamics == "shifted"),
                       "--shift and --dynamics shifted go together");
            s.shift = flags.number("shift").value_or(0.0);
        }

        void readSquareRootModel(const Flags& flags, ModelSettings& s) {
            for (const std::string name : {"correlation", "commodity-correlation"})
                QL_REQUIRE(!flags.has(name), "--" << name << " is for --model futures or factor");
            s.speed = flags.number("speed").value_or(0.0);
            s.drift = flags.text("drift", s.drift);
            s.jumpIntensity = flags.number("jump-intensity").value_or(0.0);
            s.intensityPerPrice = flags.number("intensity-per-price").value_or(0.0);
            s.jumpMean = flags.number("jump-mean").value_or(0.0);
            s.jumpStdDev = flags.number("jump-stdev");
            s.jumpDownMean = flags.number("jump-down-mean");
            s.jumpUpProbability = flags.number("jump-up-probability");
            const bool arrive = flags.has("jump-intensity") || flags.has("intensity-per-price");
            const bool sized = flags.has("jump-mean") || s.jumpStdDev || s.jumpDownMean;
            QL_REQUIRE(arrive || !sized, "a jump size needs --jump-intensity");
            QL_REQUIRE(sized || (s.jumpIntensity <= 0.0 && s.intensityPerPrice == 0.0),
                       "jumps need --jump-mean");
        }

    }

    ModelSettings readModelSettings(const Flags& flags) {
        ModelSettings s;
        s.name = oneOf("model", flags.text("model", s.name), {"futures", "square-root", "factor"});
        s.interpolation = flags.text("interpolation", s.interpolation);
        s.hold = flags.text("hold");
        s.dynamics = word(flags.text("dynamics", s.dynamics));
        s.tolerance = flags.number("tolerance");
        s.correlation = flags.number("correlation");
        s.covariance = flags.text("covariance");
        for (const Arguments::Entry* given : flags.all("commodity-correlation")) {
            const Size colon = given->name.find(':');
            const Real value = naming("--commodity-correlation", [&] {
                return parseNumber(given->text, Mark::Point, true).value;
            });
            QL_REQUIRE(given->name.empty() || colon != std::string::npos,
                       "--commodity-correlation takes a number from -1 to 1, as in wti:brent=0.95");
            s.commodityCorrelations.push_back(
                {given->name.substr(0, colon), given->name.substr(colon + 1), value});
        }
        if (s.name == "square-root")
            readSquareRootModel(flags, s);
        else
            flags.forbid(Flag::OfSquareRoot, "is for --model square-root");
        if (s.name == "futures")
            readFuturesModel(flags, s);
        else
            flags.forbid(Flag::OfFutures, "is for --model futures");
        return s;
    }

}
