/*! \file pricereader.hpp
    \brief a commodity's forward prices, from its curve or its Black-Scholes process
*/

#ifndef ql_ext_pricingengines_contract_pricereader_hpp
#define ql_ext_pricingengines_contract_pricereader_hpp

#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/instruments/risk.hpp>
#include <ql_ext/pricingengines/contract/clock.hpp>

namespace QuantLibExt::detail {

    //! Where a commodity's prices come from: a curve, or else a process. Its dynamics define delta.
    struct Underlying {
        std::string name;
        Handle<ForwardPriceCurve> forwardCurve;
        FuturesDynamics dynamics = {};
        ext::shared_ptr<GeneralizedBlackScholesProcess> spot = {};
    };

    //! For one calculation: it refers to the curves that are linked now.
    class PriceReader {
      public:
        //! A delivery date, in years from today on the forward or risk-free curve, and on the
        //! yield's.
        struct Delivery {
            Time time, yieldTime;
        };

        PriceReader(const Underlying&, const Date& today);

        Delivery delivery(const Date& date) const {
            return {clock_(date), yieldClock_ ? (*yieldClock_)(date) : 0.0};
        }
        void checkReach(const Delivery&) const;
        Real price(const Delivery&) const;
        const Clock& clock() const { return clock_; }
        Real spot() const { return price({0.0, 0.0}); }
        //! Of a process: the growth of its forward over the next day, at the short rates.
        Real dailyCarry() const;
        //! From derivatives to prices, entries like `first` for the curve's quotes or the process's
        //! spot.
        void addEntries(Risk&,
                        Risk::Entry first,
                        const std::vector<Delivery>&,
                        const std::vector<Real>& byPrice) const;

      private:
        Real growth(const Delivery&) const;
        ext::shared_ptr<ForwardPriceCurve> curve_;
        ext::shared_ptr<YieldTermStructure> rate_, yield_;
        Clock clock_;
        std::optional<Clock> yieldClock_;
        Real spot_ = 0.0, growthToToday_ = 1.0;
    };

}

#endif
