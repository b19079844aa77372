#include <ql_ext/calibration/bootstrappedforwardpricecurve.hpp>
#include <ql_ext/math/vectors.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/time/days.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
#include <ql_ext/math/neighbours.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <algorithm>
#include <iomanip>
#include <set>

namespace QuantLibExt {

    using detail::Vector;

    ForwardPriceQuote::ForwardPriceQuote(const Date& contractExpiry, QuoteOrNumber quote)
    : ForwardPriceQuote(AverageLeg{"", 1.0, {{contractExpiry, 1.0, contractExpiry}}},
                        std::move(quote)) {}

    ForwardPriceQuote::ForwardPriceQuote(AverageLeg average, QuoteOrNumber quote)
    : leg(std::move(average)), price(std::move(quote)) {}

    // The shares of the curve's points add up to the quote, less what is known.
    struct BootstrappedForwardPriceCurve::Equation {
        Size quote;
        std::vector<detail::OpenFixing> open;
        Real value;
        Vector shares = {};
    };

    BootstrappedForwardPriceCurve::BootstrappedForwardPriceCurve(
        std::vector<ForwardPriceQuote> quotes, const DayCounter& dayCounter, Real tolerance)
    : ForwardPriceCurve(0, NullCalendar(), dayCounter), quotes_(std::move(quotes)),
      tolerance_(detail::nonNegative("the tolerance", tolerance)) {
        QL_REQUIRE(!quotes_.empty(), "the forward curve has no quotes");
        for (Size q = 0; q < quotes_.size(); ++q) {
            AverageLeg leg = quotes_[q].leg;
            leg.quantity = 1.0;
            try {
                QL_REQUIRE(leg.exchangeRate.empty(), "it is in another currency");
                swaps_.push_back(ext::make_shared<AverageSwap>(std::vector<AverageLeg>{leg}, 0.0,
                                                               Date::maxDate()));
            } catch (const Error&) {
                detail::rethrowWithin(detail::join("quote ", q + 1, " of the forward curve: "));
            }
            registerWith(quotes_[q].price);
            registerWith(leg.index);
        }
    }

    void BootstrappedForwardPriceCurve::update() {
        stale_ = true;
        ForwardPriceCurve::update();
    }

    std::string BootstrappedForwardPriceCurve::nameOf(Size quote) const {
        const std::vector<AveragingFixing>& fixings = swaps_[quote]->fixings();
        std::ostringstream name;
        name << "quote " << quote + 1 << " (" << io::iso_date(fixings.front().date);
        if (fixings.size() > 1)
            name << " to " << io::iso_date(fixings.back().date);
        name << ")";
        return name.str();
    }

    void BootstrappedForwardPriceCurve::spread(Time t, Real weight, Real* points) const {
        for (const auto& [place, share] : detail::neighbours(times_, t))
            points[place] += weight * share;
    }

    // Also places the points.
    std::vector<BootstrappedForwardPriceCurve::Equation>
    BootstrappedForwardPriceCurve::equations() const {
        std::vector<Equation> result;
        std::set<Date> dates;
        for (Size q = 0; q < swaps_.size(); ++q) {
            const std::vector<AveragingFixing>& fixings = swaps_[q]->fixings();
            if (fixings.back().date < detail::dayOf(referenceDate()))
                continue;
            try {
                const detail::Contract terms = fixings.size() == 1 && !quotes_[q].leg.index ?
                                                   detail::Contract() :
                                                   detail::contract(*swaps_[q]);
                Equation equation = {q, terms.open, -terms.known};
                // A contract's own price is no fixing, whatever the settings say of today's.
                if (terms.claims.empty())
                    equation.open = {
                        {fixings[0].date, 1.0,
                         std::max(detail::dayOf(fixings[0].date), fixings[0].contractExpiry)}};
                if (equation.open.empty())
                    continue;
                equation.value += detail::read(quotes_[q].price, "its price");
                for (const AveragingFixing& fixing : fixings)
                    if (fixing.date >= detail::dayOf(equation.open.front().date) &&
                        fixing.contractExpiry != Date() && fixing.weight > 0.0)
                        dates.insert(fixing.contractExpiry);
                dates.insert(detail::dayOf(equation.open.back().contractExpiry));
                result.push_back(std::move(equation));
            } catch (const Error&) {
                detail::rethrowWithin(detail::join("the forward curve's ", nameOf(q), ": "));
            }
        }
        QL_REQUIRE(!result.empty(),
                   "all of the forward curve's quotes have expired by " << referenceDate());
        dates_.clear();
        times_.clear();
        for (const Date& date : dates) {
            if (const Time t = timeFromReference(date); times_.empty() || t > times_.back()) {
                times_.push_back(t);
                dates_.push_back(date);
            }
        }
        dates_.back() = *dates.rbegin();
        for (Equation& equation : result) {
            equation.shares.assign(times_.size(), 0.0);
            for (const detail::OpenFixing& fixing : equation.open)
                spread(timeFromReference(fixing.contractExpiry), fixing.weight,
                       equation.shares.data());
        }
        return result;
    }

    // Gram and Schmidt's method, which keeps track of what each direction is a combination of.
    std::vector<BootstrappedForwardPriceCurve::Equation>
    BootstrappedForwardPriceCurve::independent(std::vector<Equation> all) const {
        std::stable_sort(all.begin(), all.end(), [this](const Equation& a, const Equation& b) {
            return swaps_[a.quote]->fixings().size() < swaps_[b.quote]->fixings().size();
        });
        std::vector<Equation> kept;
        std::vector<Vector> directions, combinations;
        Vector values(quotes_.size(), 0.0);
        for (Equation& equation : all) {
            Vector rest = equation.shares, combination(quotes_.size(), 0.0);
            combination[equation.quote] = 1.0;
            values[equation.quote] = equation.value;
            for (Size k = 0; k < 2 * directions.size(); ++k) {
                const Size j = k % directions.size();
                const Real along =
                    detail::dot(rest, directions[j]) / detail::dot(directions[j], directions[j]);
                detail::addMultiple(rest, -along, directions[j]);
                detail::addMultiple(combination, -along, combinations[j]);
            }
            if (detail::dot(rest, rest) > 1e-18 * detail::dot(equation.shares, equation.shares)) {
                directions.push_back(std::move(rest));
                combinations.push_back(std::move(combination));
                kept.push_back(std::move(equation));
                continue;
            }
            const Real excess = detail::dot(combination, values);
            if (std::fabs(excess) <= tolerance_ + 1e-12 * std::fabs(equation.value))
                continue;
            std::string others;
            for (Size q = 0; q < quotes_.size(); ++q)
                if (q != equation.quote && std::fabs(combination[q]) > 1e-8)
                    others += (others.empty() ? "" : ", ") + nameOf(q);
            QL_FAIL("the forward curve's "
                    << nameOf(equation.quote) << " is " << std::setprecision(10)
                    << quotes_[equation.quote].price->value() << ", which contradicts " << others
                    << ": it should be " << quotes_[equation.quote].price->value() - excess
                    << ". Leave one out, or raise the curve's tolerance");
        }
        return kept;
    }

    // By Lagrange's multipliers.
    void BootstrappedForwardPriceCurve::solve(const std::vector<Equation>& kept) const {
        const Size n = times_.size();
        Matrix system(n + kept.size(), n + kept.size(), 0.0);
        for (Size i = 1; i < n; ++i) {
            const Real stiffness = 1.0 / (12.0 * (times_[i] - times_[i - 1]));
            system[i][i] += stiffness;
            system[i - 1][i - 1] += stiffness;
            system[i][i - 1] = system[i - 1][i] = -stiffness;
        }
        for (Size e = 0; e < kept.size(); ++e)
            for (Size i = 0; i < n; ++i)
                system[n + e][i] = system[i][n + e] = kept[e].shares[i];
        const Matrix solution = inverse(system);
        prices_ = Array(n, 0.0);
        byQuote_ = Matrix(n, quotes_.size(), 0.0);
        for (Size i = 0; i < n; ++i)
            for (Size e = 0; e < kept.size(); ++e)
                prices_[i] += kept[e].value * (byQuote_[i][kept[e].quote] = solution[i][n + e]);
    }

    void BootstrappedForwardPriceCurve::refresh() const {
        if (stale_)
            solve(independent(equations()));
        stale_ = false;
    }

    const std::vector<Date>& BootstrappedForwardPriceCurve::dates() const {
        refresh();
        return dates_;
    }

    std::vector<Time> BootstrappedForwardPriceCurve::knots(Time) const {
        refresh();
        return times_;
    }

    Real BootstrappedForwardPriceCurve::priceImpl(Time t) const {
        refresh();
        Real sum = 0.0;
        for (const auto& [place, share] : detail::neighbours(times_, t))
            sum += share * prices_[place];
        return sum;
    }

    std::vector<Date> BootstrappedForwardPriceCurve::quoteDates() const {
        std::vector<Date> result;
        result.reserve(swaps_.size());
        for (const auto& swap : swaps_)
            result.push_back(swap->fixings().back().date);
        return result;
    }

    std::vector<Real>
    BootstrappedForwardPriceCurve::quoteSensitivities(const std::vector<Time>& times,
                                                      const std::vector<Real>& weights) const {
        refresh();
        Array byPoint(times_.size(), 0.0);
        for (Size i = 0; i < times.size(); ++i)
            spread(times[i], weights.at(i), byPoint.begin());
        const Array result = byPoint * byQuote_;
        return {result.begin(), result.end()};
    }

}
