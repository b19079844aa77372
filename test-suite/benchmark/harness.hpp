/*! \file harness.hpp
    \brief the markets and the timing loop that the benchmarks share
*/

#ifndef ql_ext_test_suite_benchmark_harness_hpp
#define ql_ext_test_suite_benchmark_harness_hpp

#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql/instruments/asianoption.hpp>
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/quotes/simplequote.hpp>
#include <benchmark/benchmark.h>

namespace QuantLibExt::bench {

    //! A spot of 100, a rate of 4%, a yield of 1%, and a Black vol of about 40%.
    struct CarryMarket {
        CarryMarket();
        ext::shared_ptr<SquareRootJumpProcess> squareRoot(const MeanReversion&, bool jumps) const;
        ext::shared_ptr<GeneralizedBlackScholesProcess> blackScholes(Volatility = 0.4) const;
        //! Evenly over a month if there are 21, over ten years if more than 365, else over a year.
        std::vector<Date> dates(Size fixings) const;
        DiscreteAveragingAsianOption call(Size fixings) const;

        Date today;
        ext::shared_ptr<SimpleQuote> spot;
        Handle<YieldTermStructure> rate, yield;
        Handle<ForwardPriceCurve> forward;
    };

    //! Times whole NPV() calls. The quote moves before each, so that no result can be reused.
    void
    timeNpv(benchmark::State&, Instrument&, const ext::shared_ptr<PricingEngine>&, SimpleQuote&);

}

#endif
