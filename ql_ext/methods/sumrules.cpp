#include <ql_ext/methods/sumrules.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    WeightedSum normalized(WeightedSum sum) {
        finite("the sum's constant", sum.constant);
        for (WeightedSum::Term& term : sum.terms) {
            nonNegative("a fixing time", term.time);
            finite("a fixing's weight", term.weight);
            if (finite("a fixing's expiry", term.expiry) == 0.0)
                term.expiry = term.time;
            QL_REQUIRE(term.expiry >= term.time,
                       "the fixing at time " << term.time << " is on a contract that expires at "
                                             << term.expiry);
        }
        const auto earlier = [](const auto& a, const auto& b) { return a.time < b.time; };
        if (!std::is_sorted(sum.terms.begin(), sum.terms.end(), earlier))
            std::stable_sort(sum.terms.begin(), sum.terms.end(), earlier);

        WeightedSum::ContinuousAverage& average = sum.continuous;
        if (finite("the continuous average's weight", average.weight) == 0.0)
            average = {};
        else
            QL_REQUIRE(finite("the continuous average's end", average.end) >
                           nonNegative("the continuous average's start", average.start) + 1e-9,
                       "the continuous average must end (" << average.end << ") after it starts ("
                                                           << average.start << ")");
        return sum;
    }

    Time lastObservation(const WeightedSum& sum) {
        return std::max(sum.continuous.end, sum.terms.empty() ? 0.0 : sum.terms.back().time);
    }

    Time lastExpiry(const WeightedSum& sum) {
        Time last = sum.continuous.end;
        for (const WeightedSum::Term& term : sum.terms)
            last = std::max(last, term.expiry);
        return last;
    }

}
