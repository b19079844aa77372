#include <ql_ext/desk/scenarioreader.hpp>
#include <ql_ext/desk/pricing/marketstate.hpp>
#include <ql_ext/desk/reading/seriesheader.hpp>
#include <map>

namespace QuantLibExt::Desk {

    namespace {

        enum ShiftColumn { Name, CommodityName, When, Price, Vol, Correlation, InterestRate };

        //! Of the row's amount. Its header's unit must be the same multiple of each curve's.
        Real inCurvesUnit(const TableReader& table, const Unit& unit, const MarketState& market) {
            const bool hasOnlyASign = table.namesACurrency(Price) && unit.currency.empty();
            std::set<Real> factors;
            for (const Size c : market.placesOf(table.cell(CommodityName))) {
                const Conventions& own = market.conventions[c];
                QL_REQUIRE(!hasOnlyASign || (own.scale == 1.0 && !unit.cents),
                           "the shift is in cents: give it without a currency");
                factors.insert(own.priceFactor("the shift", unit));
            }
            QL_REQUIRE(factors.size() == 1,
                       "the curves are in different units: give the shift's commodity");
            return *factors.begin() * table.number(Price);
        }

        Shift shiftOfRow(const TableReader& table, const Unit& unit, const MarketState& market) {
            const auto numberOf = [&](Size column) {
                return table.has(column) ? table.marked(column) : Number();
            };
            const Number price = numberOf(Price), vol = numberOf(Vol),
                         rate = numberOf(InterestRate);
            QL_REQUIRE(std::fabs(vol.value) < 1.0 || vol.isPercentage ||
                           market.data.model.dynamics == "normal",
                       "the vol shift " << vol.value << " is ambiguous: write " << vol.value
                                        << "%");
            QL_REQUIRE(std::fabs(rate.value) < 0.2 || rate.isPercentage,
                       "the rate shift " << rate.value << " is ambiguous: write it with a %");
            Shift shift = {0.0,
                           0.0,
                           vol.value,
                           table.cell(CommodityName),
                           table.cell(When),
                           numberOf(Correlation).value,
                           rate.value};
            if (price.isPercentage)
                shift.priceShare = price.value;
            else if (price.value != 0.0)
                shift.price = inCurvesUnit(table, unit, market);
            return shift;
        }

        //! Only a price has a unit. "vol_shift (points)" must not be read as fractions.
        Unit unitOfShifts(const TableReader& table) {
            Unit ofPrices;
            for (const Size column : {Price, Vol, Correlation, InterestRate}) {
                if (!table.hasColumn(column) || table.isGiven(column))
                    continue;
                const std::string& header = table.headerOf(column);
                const Unit unit(header.substr(std::min(header.find_first_of("(["), header.size())));
                QL_REQUIRE(!unit.hasOtherWord && !unit.lots,
                           table.headerPlace() << ": the unit of " << inQuotes(header)
                                               << " is not known: give a %, or a unit of price");
                if (column == Price)
                    ofPrices = Unit(SeriesHeader(header).priceUnit);
            }
            return ofPrices;
        }

    }

    std::vector<Scenario> readScenarios(const Table& shifts,
                                        const Market& market,
                                        const ReadingRules& rules,
                                        Messages& messages) {
        TableReader table(shifts,
                          {{{"scenario"}, Column::Text},
                           {{"commodity"}, Column::Text, false},
                           {{"month", "contract", "expiry"}, Column::Text, false},
                           {{"price_shift"}, Column::Fraction, false},
                           {{"vol_shift"}, Column::Fraction, false},
                           {{"correlation_shift"}, Column::Fraction, false},
                           {{"rate_shift"}, Column::Fraction, false}},
                          rules, messages);
        if (!table.hasColumn(Vol) && !table.hasColumn(Correlation) &&
            !table.hasColumn(InterestRate))
            table.requireColumn(Price);
        // It may be a shift that is misspelt.
        if (const std::vector<Size> others = table.skipped(); !others.empty())
            QL_FAIL(table.headerPlace() << ": the column " << inQuotes(table.headerAt(others[0]))
                                        << " is not known; --ignore-column skips it");
        const Unit unit = unitOfShifts(table);
        std::vector<Scenario> scenarios;
        std::map<std::string, Size> places;
        while (table.next()) {
            naming(table.place() + ":", [&] {
                table.checkRow();
                const Size place =
                    places.try_emplace(table.text(Name), scenarios.size()).first->second;
                if (place == scenarios.size())
                    scenarios.push_back({table.text(Name), {}});
                scenarios[place].shifts.push_back(shiftOfRow(table, unit, market.state()));
            });
        }
        return scenarios;
    }

}
