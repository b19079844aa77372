/*! \file deskfixture.hpp
    \brief a desk's market and trades, from plain data
*/

#ifndef ql_ext_test_suite_support_deskfixture_hpp
#define ql_ext_test_suite_support_deskfixture_hpp

#include "fixture.hpp"

namespace QuantLibExt::test {

    //! QuantLib's evaluation date stays in 2007, far from the markets'.
    struct PlainDeskFixture : Fixture {
        Date date = Date(18, December, 2026);

        //! The next so many contracts, each `step` dearer than the last, with a flat vol.
        Desk::Commodity strip(const std::string& contract,
                              const FuturesExpiries& rules,
                              Real price,
                              Real step = 0.0,
                              Size count = 10) const {
            Desk::Commodity own = {contract, contract, {}};
            for (Date day = date; own.futures.size() < count; day = own.futures.back().expiry + 1)
                own.futures.push_back(
                    {rules.nextExpiry(day), price + step * Real(own.futures.size()), 0.35});
            return own;
        }
        //! With smiles by delta on some contracts, and December's fixings.
        Desk::Commodity crude() const {
            Desk::Commodity own = strip("wti", FuturesExpiries::wti(), 70.0, -0.35);
            own.smilesByDelta = true;
            for (Desk::Future& future : own.futures)
                future.vol.reset();
            for (const Size i : {1, 2, 4, 6, 9}) {
                const Real vol = 0.36 - 0.006 * Real(i);
                own.futures[i].smile = {{-0.1, vol + 0.05},
                                        {-0.25, vol + 0.02},
                                        {0.5, vol},
                                        {0.25, vol - 0.006},
                                        {0.1, vol + 0.008}};
            }
            for (const Date& day :
                 NymexCalendar().businessDayList(Date(1, December, 2026), date - 1))
                own.fixings[0][day] = {69.5};
            return own;
        }
        Desk::MarketData market(std::vector<Desk::Commodity> commodities,
                                const std::string& model = "futures") const {
            Desk::MarketData data = {date, 0.04, std::move(commodities)};
            data.model.name = model;
            return data;
        }
        static std::vector<Desk::Trade> crudeTrades() {
            using Desk::Trade;
            std::vector<Trade> trades = {
                {"put", Trade::Put, 62.0, -50000.0, "H1 27", "wti"},
                {"collar", Trade::ProducerCollar, 62.0, 30.0, "Q2 27", "wti", "lots"},
                {"swap", Trade::Swap, 68.5, -40000.0, "Q1 27", "wti"},
                {"seasoned", Trade::Call, 69.0, 100000.0, "Dec26", "wti"}};
            trades[1].strike2 = 78.0;
            return trades;
        }

        static std::vector<Real> values(const std::vector<Desk::Trade>& trades,
                                        const Desk::MarketData& data) {
            const Desk::Valuation result = Desk::Book(trades).value(Desk::Market(data));
            BOOST_REQUIRE_MESSAGE(
                result.faults.rows() == 0,
                (result.faults.rows() > 0 ? result.faults.texts("fault")[0] : ""));
            return result.trades.numbers("npv");
        }
        static Real value(const Desk::Trade& trade, const Desk::MarketData& data) {
            return values({trade}, data).at(0);
        }
        static void checkFault(const Desk::Trade& trade,
                               const Desk::MarketData& data,
                               const std::string& text) {
            const Desk::Results faults = Desk::Book({trade}).value(Desk::Market(data)).faults;
            BOOST_REQUIRE_MESSAGE(faults.rows() == 1, "expected the fault " << text);
            BOOST_TEST(faults.texts("fault")[0].find(text) != std::string::npos,
                       faults.texts("fault")[0]);
        }
    };

}

#endif
