#include "publisheddata.hpp"
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/utilities/dataparsers.hpp>
#include <fstream>
#include <sstream>

namespace papers {

    namespace {

        std::vector<std::string> cells(const std::string& line) {
            std::vector<std::string> result;
            std::istringstream text(line.substr(0, line.find('\r')));
            for (std::string cell; std::getline(text, cell, ',');)
                result.push_back(cell);
            return result;
        }

        Strip strip(const Date& today, const std::string& table, const std::string& priceColumn) {
            Strip result = {today, {}, {}, {}};
            for (const Row& row : readTable(table)) {
                result.expiries.push_back(row.date("expiry"));
                result.prices.push_back(row.number(priceColumn));
            }
            return result;
        }

    }

    Date Row::date(const std::string& column) const {
        return DateParser::parseISO(text(column));
    }

    std::vector<Row> readTable(const std::string& name) {
        const std::string path = std::string(QL_EXT_DATA_FOLDER) + "/" + name + ".csv";
        std::ifstream file(path);
        std::string line;
        QL_REQUIRE(std::getline(file, line), path << " cannot be read");
        const std::vector<std::string> header = cells(line);
        std::vector<Row> rows;
        while (std::getline(file, line)) {
            const std::vector<std::string> values = cells(line);
            std::map<std::string, std::string> row;
            for (Size i = 0; i < header.size(); ++i)
                row[header[i]] = values.at(i);
            rows.emplace_back(std::move(row));
        }
        return rows;
    }

    Handle<ForwardPriceCurve> Strip::curve() const {
        return Handle<ForwardPriceCurve>(
            ext::make_shared<InterpolatedForwardPriceCurve<LocalCubic>>(today, expiries, prices,
                                                                        Actual365Fixed()));
    }

    Strip naturalGas() {
        return strip({1, March, 2007}, "fmr2008-table6-gas", "settlement");
    }

    Strip wti() {
        Strip result = strip({13, January, 2020}, "wti-2020-01-13", "price");
        for (const Row& row : readTable("wti-2020-01-13"))
            result.vols.push_back(row.number("vol"));
        return result;
    }

    std::vector<FuturesOptionQuote> wtiSmiles() {
        std::vector<FuturesOptionQuote> quotes;
        for (const Row& row : readTable("wti-2020-01-13-smiles"))
            quotes.push_back({row.date("option_expiry"), row.number("vol"),
                              row.date("contract_expiry"), Null<Real>(), row.number("delta")});
        return quotes;
    }

    Strip heatingOil() {
        return strip({31, October, 2012}, "mrf2013-table4-heating-oil", "settlement");
    }

    Strip corn() {
        return strip({1, December, 2006}, "fmr2008-table8-corn", "settlement");
    }

}
