#include <ql_ext/desk/reading/tradereader.hpp>
#include <map>

namespace QuantLibExt::Desk {

    std::vector<Scenario>
    readScenarios(const Table& shifts, const ReadingRules& rules, Messages& messages) {
        enum { Name, CommodityName, When, Price, Vol };
        TableReader table(shifts,
                          {{{"scenario"}, Column::Text},
                           {{"commodity"}, Column::Text, false},
                           {{"month", "contract", "expiry"}, Column::Text, false},
                           {{"price_shift"}, Column::Fraction, false},
                           {{"vol_shift"}, Column::Fraction, false}},
                          rules, messages);
        if (!table.hasColumn(Vol))
            table.requireColumn(Price);
        for (const Size place : table.skipped())
            messages.warn(table.headerPlace(),
                          "the column " + inQuotes(table.headerAt(place)) + " is skipped");
        std::vector<Scenario> scenarios;
        std::map<std::string, Size> places;
        while (table.next()) {
            naming(table.place() + ":", [&] {
                table.checkRow();
                const Size place =
                    places.try_emplace(table.text(Name), scenarios.size()).first->second;
                if (place == scenarios.size())
                    scenarios.push_back({table.text(Name), {}});
                Shift shift = {0.0, 0.0, table.has(Vol) ? table.number(Vol) : 0.0,
                               table.cell(CommodityName), table.cell(When)};
                if (table.has(Price)) {
                    const Number price = table.marked(Price);
                    (price.isPercentage ? shift.priceShare : shift.price) = price.value;
                }
                scenarios[place].shifts.push_back(std::move(shift));
            });
        }
        return scenarios;
    }

}
