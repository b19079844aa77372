#include <ql_ext/desk/reading/seriesheader.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/units.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        constexpr Size longestSeriesHeader = 300;

        bool isPlainUnit(const Unit& unit) {
            return !unit.hasOtherWord && !unit.thousands && !unit.unclearScale && !unit.percent &&
                   !unit.lots;
        }

        // Empty unless the whole text is a unit of price. A measure that we do not know is left
        // out.
        std::string spellPriceUnit(std::string text) {
            boost::ireplace_all(text, "million btu", "MMBtu");
            boost::ireplace_all(text, "per ", "/");
            boost::ireplace_all(text, "U.S.", "US");
            // Vendors write the minor unit with a small last letter.
            boost::replace_all(text, "USd", "USD cents");
            boost::replace_all(text, "GBp", "GBP pence");
            const Size slash = std::min(text.find('/'), text.size());
            const std::string above(trimmed(text.substr(0, slash)));
            const Unit money(above), per(text.substr(slash));
            const std::string measure =
                isPlainUnit(per) && !per.measure.empty() ? per.measure : money.measure;
            // Without a measure, the letter of cents or pence may be a symbol.
            const bool isLetterAlone = above.size() == 1 && isLetter(above[0]) && measure.empty();
            const bool isMoney = money.cents || !money.currency.empty();
            if (!isPlainUnit(money) || isLetterAlone || !(isMoney || above.empty()))
                return "";
            std::string unit = money.currency;
            if (money.cents)
                unit += unit.empty() ? "cents" : " cents";
            return measure.empty() ? unit : unit + "/" + measure;
        }

    }

    SeriesHeader::SeriesHeader(const std::string& header) {
        std::string text = header.substr(0, longestSeriesHeader);
        std::replace(text.begin(), text.end(), '_', ' ');
        Size end = text.find_first_of("([", 1);
        for (Size start = 0; start < text.size() && priceUnit.empty(); ++start) {
            if (start > 0 && std::string_view(" ([,").find(text[start - 1]) == std::string::npos)
                continue;
            priceUnit = spellPriceUnit(text.substr(start, text.find_first_of(")]", start) - start));
            if (!priceUnit.empty())
                end = std::min(end, start);
        }
        name = words(text.substr(0, end));
        // A letter in the name is a symbol, as in "C 1 Comdty".
        std::string rest = text.substr(std::min(end, text.size()));
        for (const std::string& part : name)
            rest += part.size() > 1 ? " " + part : "";
        hasStrayCents = (Unit(rest).cents || text.find("\u00A2") != std::string::npos) &&
                        !Unit(priceUnit).cents;
    }

    bool namesDailyStatistic(const std::vector<std::string>& parts) {
        for (Size i = 0; i < parts.size(); ++i) {
            const bool isGrade =
                i + 1 < parts.size() && isAmong(parts[i + 1], {"sulphur", "sulfur", "grade"});
            if (!isGrade && isAmong(parts[i], {"open", "opening", "high", "highest", "low",
                                               "lowest", "change", "chg", "volume"}))
                return true;
        }
        return false;
    }

    bool qualifies(const std::vector<std::string>& parts) {
        const auto isQualifier = [](const std::string& part) {
            return isAmong(part, {"prev",     "previous", "prior",      "yesterday", "adj",
                                  "adjusted", "bid",      "ask",        "offer",     "strike",
                                  "fixed",    "option",   "call",       "put",       "total",
                                  "notional", "tick",     "first",      "last",      "start",
                                  "end",      "expiry",   "expiration", "maturity",  "delivery",
                                  "notice",   "payment",  "historical", "realized",  "realised"});
        };
        return namesDailyStatistic(parts) || std::any_of(parts.begin(), parts.end(), isQualifier);
    }

}
