#include <ql_ext/pricingengines/lognormal/smilerule.hpp>

namespace QuantLibExt::detail {

    using Term = LognormalTerms::Term;

    SmileRule::SmileRule(const LognormalTerms& terms)
    : terms_(terms), groups_(terms.prices.size()),
      moves_(terms.firstRandom > 0 || terms.used.size() > 1) {
        ShortVector net(terms.prices.size(), 0.0);
        for (Size i = terms.firstRandom; i < terms.terms.size(); ++i) {
            const Term& term = terms.terms[i];
            net[term.price] += term.isShift ? 0.0 : term.weight;
            moves_ = moves_ || (term.weight > 0.0) != (terms.terms.back().weight > 0.0);
        }
        // One spot has one smile.
        ShortList<bool> isSpot(terms.readers.size(), false);
        for (const CovarianceTable::Driver& driver : terms.table.drivers)
            isSpot[driver.commodity] = driver.isSpot();
        for (Size p = 0; p < groups_.size(); ++p) {
            const Size commodity = terms.prices[p].commodity;
            groups_[p] = 2 * commodity + (net[p] < 0.0 && !isSpot[commodity] ? 1 : 0);
        }
    }

    SmileRule::Totals SmileRule::totals(const ShortVector& forwards, Real strike, Time from) const {
        Totals result = {ShortList<Group>(2 * terms_.readers.size()), strike - terms_.known};
        for (const Term& term : terms_.terms) {
            if (term.isShift)
                continue;
            const Real weight =
                term.weight * (term.exchangeRate == none ? 1.0 : forwards[term.exchangeRate]);
            result.gap -= weight * forwards[term.price];
            if (term.time <= from)
                continue;
            Group& group = result.groups[groups_[term.price]];
            group.weight += std::fabs(weight);
            group.value += std::fabs(weight) * forwards[term.price];
            group.net += weight * sizeOf(forwards, term.price);
            result.gross += std::fabs(weight) * sizeOf(forwards, term.price);
            if (term.exchangeRate != none) {
                Group& rate = result.groups[groups_[term.exchangeRate]];
                rate.weight += std::fabs(term.weight);
                rate.value += std::fabs(weight);
            }
        }
        return result;
    }

    ShortVector SmileRule::strikes(const ShortVector& forwards, Real strike, Time from) const {
        const Totals sums = totals(forwards, strike, from);
        ShortVector result;
        result.reserve(sums.groups.size());
        for (const Group& group : sums.groups)
            result.push_back(group.weight > 0.0 ?
                                 (group.value + group.net * sums.gap / sums.gross) / group.weight :
                                 notANumber);
        return result;
    }

    Real SmileRule::chain(const ShortVector& forwards,
                          Real strike,
                          const ShortVector& byGroup,
                          ShortVector& byForward) const {
        const Totals sums = totals(forwards, strike, 0.0);
        const Real move = sums.gap / sums.gross;
        ShortList<Group> by(sums.groups.size());
        Real byGap = 0.0;
        for (Size g = 0; g < by.size(); ++g) {
            const Group& group = sums.groups[g];
            if (group.weight == 0.0)
                continue;
            const Real byValue = byGroup[g] / group.weight;
            by[g] = {-byValue * (group.value + group.net * move) / group.weight, byValue,
                     byValue * move};
            byGap += byValue * group.net / sums.gross;
        }
        for (const Term& term : terms_.terms) {
            if (term.isShift)
                continue;
            const Real rate = term.exchangeRate == none ? 1.0 : forwards[term.exchangeRate],
                       absolute = std::fabs(term.weight);
            // To the price per unit of the rate, and to the rate.
            Real byPrice = -byGap * term.weight, byRate = byPrice * forwards[term.price];
            if (term.time > 0.0) {
                const Group& own = by[groups_[term.price]];
                const Real bySize = own.net * term.weight - byGap * move * absolute;
                byPrice += own.value * absolute + (terms_.additive ? 0.0 : bySize);
                byRate += absolute * (own.weight + own.value * forwards[term.price]) +
                          bySize * sizeOf(forwards, term.price);
                if (term.exchangeRate != none)
                    byRate += by[groups_[term.exchangeRate]].value * absolute;
            }
            byForward[term.price] += byPrice * rate;
            if (term.exchangeRate != none)
                byForward[term.exchangeRate] += byRate;
        }
        return byGap;
    }

}
