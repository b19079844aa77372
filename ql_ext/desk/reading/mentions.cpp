#include <ql_ext/desk/reading/mentions.hpp>
#include <ql_ext/desk/reading/header.hpp>
#include <algorithm>
#include <sstream>

namespace QuantLibExt::Desk {

    namespace {

        //! The text, and its runs of up to three words. Within a text, one letter is no symbol.
        std::vector<std::string> phrasesOf(const std::string& text) {
            const std::vector<std::string> parts = words(text);
            std::vector<std::string> phrases = {text};
            for (Size first = 0; first < parts.size(); ++first) {
                std::string phrase;
                for (Size last = first; last < std::min(first + 3, parts.size()); ++last) {
                    phrase += parts[last];
                    if (phrase.size() > 1)
                        phrases.push_back(phrase);
                }
            }
            return phrases;
        }

        bool isKindOfTrade(const std::string& part) {
            const std::string one = part.back() == 's' ? part.substr(0, part.size() - 1) : part;
            return std::all_of(one.begin(), one.end(), isDigit) ||
                   isAmong(one, {"option",     "opt",       "swap",      "swaption",  "future",
                                 "forward",    "call",      "put",       "cap",       "floor",
                                 "collar",     "straddle",  "strangle",  "fence",     "spread",
                                 "strip",      "digital",   "binary",    "barrier",   "asian",
                                 "european",   "american",  "bermudan",  "vanilla",   "exotic",
                                 "average",    "avg",       "apo",       "tapo",      "aso",
                                 "arithmetic", "geometric", "price",     "strike",    "rate",
                                 "fixed",      "float",     "floating",  "for",       "otc",
                                 "listed",     "cleared",   "financial", "commodity", "derivative",
                                 "producer",   "consumer",  "zero",      "cost",      "costles",
                                 "three",      "way",       "monthly",   "calendar",  "hedge"});
        }

    }

    bool namesCommodity(const std::string& text, const std::string& commodity) {
        const std::vector<std::string> phrases = phrasesOf(text);
        return !commodity.empty() &&
               std::any_of(phrases.begin(), phrases.end(),
                           [&](const std::string& own) { return isSameCommodity(own, commodity); });
    }

    const Specification* contractIn(const std::string& text) {
        for (const std::string& phrase : phrasesOf(text))
            if (const Specification* contract = findContract(phrase))
                return contract;
        return nullptr;
    }

    bool isProductHeader(const std::string& header) {
        return isAmong(
            headerKey(header),
            {"product",       "productname",     "index",           "indexname",
             "priceindex",    "pricingindex",    "floatingindex",   "underlier",
             "underlyer",     "underlyingasset", "underlyingindex", "underlyingproduct",
             "asset",         "benchmark",       "referenceprice",  "commodityreferenceprice",
             "commodityname", "cmdty",           "curve",           "marker",
             "grade"});
    }

    std::string withoutKindOfTrade(const std::string& text) {
        std::string rest;
        bool hasName = false;
        std::istringstream pieces(text);
        for (std::string piece; pieces >> piece;) {
            const std::vector<std::string> parts = words(piece);
            const bool isKind = std::all_of(parts.begin(), parts.end(), isKindOfTrade);
            const bool hasLetter = std::any_of(piece.begin(), piece.end(), isLetter);
            hasName = hasName || !isKind;
            // A number tells Gasoline 87 from Gasoline 93.
            if (!isKind || (!hasLetter && !parts.empty()))
                rest += (rest.empty() ? "" : " ") + piece;
        }
        return hasName ? rest : "";
    }

}
