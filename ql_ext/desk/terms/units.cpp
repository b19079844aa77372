#include <ql_ext/desk/terms/units.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        struct Measure {
            enum Family { Liquid, Energy, Mass, Grain };
            const char* name;
            Family family;
            //! In gallons, MMBtu, kilograms or bushels.
            Real size;
            std::vector<std::string> spellings;
        };

        const std::vector<Measure>& measures() {
            constexpr Real perGigajoule = 1.0 / 1.05505585262, perLitre = 1.0 / 3.785411784;
            static const std::vector<Measure> all = {
                {"bbl",
                 Measure::Liquid,
                 42.0,
                 {"bbl", "bbls", "barrel", "barrels", "b", "kb", "kbbl", "kbbls", "bpd", "kbd",
                  "kbpd"}},
                {"gal", Measure::Liquid, 1.0, {"gal", "gals", "gallon", "gallons", "usg", "cpg"}},
                {"litre", Measure::Liquid, perLitre, {"l", "litre", "litres", "liter", "liters"}},
                {"m3", Measure::Liquid, 1000.0 * perLitre, {"m3", "cbm"}},
                {"MMBtu",
                 Measure::Energy,
                 1.0,
                 {"mmbtu", "mmbtus", "dth", "dekatherm", "dekatherms"}},
                {"therm", Measure::Energy, 0.1, {"therm", "therms", "th"}},
                {"GJ", Measure::Energy, perGigajoule, {"gj"}},
                {"kWh", Measure::Energy, 0.0036 * perGigajoule, {"kwh"}},
                {"MWh", Measure::Energy, 3.6 * perGigajoule, {"mwh", "mw"}},
                {"GWh", Measure::Energy, 3600.0 * perGigajoule, {"gwh"}},
                {"t", Measure::Mass, 1000.0, {"t", "mt", "tonne", "tonnes", "kt", "kmt"}},
                {"kg", Measure::Mass, 1.0, {"kg", "kgs", "kilogram", "kilograms"}},
                {"lb", Measure::Mass, 0.45359237, {"lb", "lbs", "pound", "pounds"}},
                {"oz", Measure::Mass, 0.0311034768, {"oz", "ozt", "toz", "ounce", "ounces"}},
                {"bu", Measure::Grain, 1.0, {"bu", "bushel", "bushels"}}};
            return all;
        }

        const Measure* measureSpelt(const std::string& text) {
            for (const Measure& measure : measures())
                if (text == measure.name ||
                    std::count(measure.spellings.begin(), measure.spellings.end(), text) > 0)
                    return &measure;
            return nullptr;
        }

        std::optional<Real> withinFamily(const std::string& from, const std::string& to) {
            const Measure *first = measureSpelt(from), *second = measureSpelt(to);
            if (first == nullptr || second == nullptr || first->family != second->family)
                return {};
            return first->size / second->size;
        }

        std::string currencyIn(const std::string& text) {
            for (const auto& [sign, code] :
                 {std::pair("$", "USD"), std::pair("\u20AC", "EUR"), std::pair("\u00A3", "GBP")})
                if (text.find(sign) != std::string::npos)
                    return code;
            return "";
        }

        Date lastSunday(Month month, Year year) {
            const Date last = Date::endOfMonth(Date(1, month, year));
            return last - (last.weekday() - Sunday);
        }

    }

    Unit::Unit(const std::string& text)
    : currency(currencyIn(text)), percent(text.find('%') != std::string::npos),
      cents(text.find("\u00A2") != std::string::npos) {
        for (const std::string& part : words(text)) {
            bool isKnown =
                isAmong(part, {"per", "of", "in", "us", "metric", "troy", "unit", "units"});
            const auto mark = [&](bool& flag, std::initializer_list<std::string_view> spellings) {
                if (isAmong(part, spellings))
                    flag = isKnown = true;
            };
            mark(percent, {"percent", "pct"});
            mark(cents, {"cent", "cents", "cts", "c", "usc", "usx", "cpg", "pence", "p", "gbx"});
            mark(lots, {"lot", "lots", "contracts"});
            mark(daily, {"d", "day", "daily", "bpd", "kbd", "kbpd"});
            mark(monthly, {"month", "monthly", "mo", "mth"});
            mark(thousands, {"k", "kb", "kbbl", "kbbls", "kbd", "kbpd", "kt", "kmt", "000", "000s",
                             "1000", "1000s", "thousand", "thousands"});
            mark(megawatts, {"mw"});
            mark(unclearScale, {"m", "mm", "mn", "mb", "mmb", "mbbl", "mmbbl", "million",
                                "millions", "bp", "bps", "h", "hour"});
            if (const Measure* found = measureSpelt(part))
                measure = found->name;
            else if (isAmong(part, {"usd", "dollar", "dollars"}))
                currency = "USD";
            else if (isAmong(part, {"eur", "euro", "euros"}))
                currency = "EUR";
            else if (isAmong(part, {"gbp", "gbx", "pence"}))
                currency = "GBP";
            else if (!isKnown)
                hasOtherWord = true;
        }
    }

    std::string Unit::spelling() const {
        std::string text = megawatts ? "MW" : measure;
        if (lots)
            text = "lots";
        return (thousands ? "thousand " : "") + text + (daily ? "/day" : "") +
               (monthly ? "/month" : "");
    }

    Conversion::Conversion(const std::string& text) {
        if (text.empty())
            return;
        const Size unit = text.find_first_not_of("0123456789. "), slash = text.find('/');
        if (unit > 0 && unit < slash && slash != std::string::npos) {
            factor_ = parseNumber(trimmed(text.substr(0, unit)), Mark::Point).value;
            numerator_ = Unit(text.substr(unit, slash - unit)).measure;
            denominator_ = Unit(text.substr(slash)).measure;
        }
        QL_REQUIRE(factor_ > 0.0 && !numerator_.empty() && !denominator_.empty(),
                   "the conversion " << inQuotes(text) << " must be as in 7.45bbl/t");
    }

    std::optional<Real> Conversion::operator()(const std::string& from,
                                               const std::string& to) const {
        if (const std::optional<Real> direct = withinFamily(from, to))
            return direct;
        if (const auto in = withinFamily(from, denominator_), out = withinFamily(numerator_, to);
            in && out)
            return *in * factor_ * *out;
        if (const auto in = withinFamily(from, numerator_), out = withinFamily(denominator_, to);
            in && out)
            return *in / factor_ * *out;
        return {};
    }

    Real hoursOf(const Date& first, const Date& last) {
        Real hours = 24.0 * Real(last - first + 1);
        const auto isWithin = [&](const Date& day) { return first <= day && day <= last; };
        for (Year year = first.year(); year <= last.year(); ++year) {
            hours -= isWithin(lastSunday(March, year)) ? 1.0 : 0.0;
            hours += isWithin(lastSunday(October, year)) ? 1.0 : 0.0;
        }
        return hours;
    }

}
