#include <ql_ext/pricingengines/contract.hpp>
#include <ql_ext/methods/transform/claims.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/exercise.hpp>
#include <ql/settings.hpp>
#include <ql/version.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        Contract europeanContract(const OneAssetOption::arguments& arguments) {
            QL_REQUIRE(arguments.exercise->type() == Exercise::European,
                       "early exercise is not supported: the exercise must be European");
            Contract result;
            result.today = Settings::instance().evaluationDate();
            result.payment = arguments.exercise->lastDate();
            result.claim = toClaim(*arguments.payoff);
            return result;
        }

        void requireArithmetic(Average::Type type) {
            QL_REQUIRE(type == Average::Arithmetic,
                       "a geometric average is not supported: the average must be arithmetic");
        }

        // Turns Y from the average into the final price less the average.
        void makeFloating(Contract& c, const Date& finalDate, Real knownFinalPrice = Null<Real>()) {
            c.floating = true;
            c.known = -c.known;
            c.continuousWeight = -c.continuousWeight;
            for (AveragingFixing& fixing : c.open)
                fixing.weight = -fixing.weight;
            c.knownFinalPrice = knownFinalPrice;
            if (knownFinalPrice == Null<Real>())
                c.open.push_back({finalDate, 1.0, finalDate});
            else
                c.known += knownFinalPrice;
        }

        // QuantLib's average-strike engines ignore the payoff's strike.
        void applyStrikeStyle(Contract& c, const Payoff& payoff, Strike strike) {
            if (strike == Strike::Fixed)
                return;
            QL_REQUIRE(dynamic_cast<const AssetOrNothingPayoff*>(&payoff) == nullptr,
                       "an asset-or-nothing payoff has no meaning with QuantLib's average strike: "
                       "use an AverageStrikeOption");
            c.claim.strike = 0.0;
            makeFloating(c, c.payment);
        }

        // The price on a date, if it is known by today; it must be if the date is past.
        Real settledPrice(const Index* index, const Date& date, const Date& today) {
            if (date > today ||
                (date == today && (index == nullptr || !index->hasHistoricalFixing(date))))
                return Null<Real>();
            QL_REQUIRE(index != nullptr, "the fixing on "
                                             << date
                                             << " is past, and the option has no index to give it");
            Real price = 0.0;
            try {
                price = index->fixing(date);
            } catch (const Error& error) {
                QL_FAIL("the fixing on " << date << " is missing: " << error.what());
            }
            QL_REQUIRE(price != Null<Real>(),
                       "the fixing on " << date << " is missing from " << index->name());
            QL_REQUIRE(std::isfinite(price),
                       "the fixing on " << date << " (" << price << ") must be a finite number");
            return price;
        }

    }

    Contract contract(const AverageOption& option) {
        QL_REQUIRE(!option.isExpired(),
                   "the option has expired: it was paid on " << option.paymentDate());
        AverageOption::arguments arguments;
        option.setupArguments(&arguments);
        return contract(arguments);
    }

    Contract contract(const AverageOption::arguments& arguments) {
        const AverageOption::Terms& terms = *arguments.terms;
        Contract c = europeanContract(arguments);
        c.payment = terms.paymentDate;
        c.quantity = terms.quantity;
        c.known = terms.spread;
        Real volume = 0.0;
        for (const AveragingFixing& fixing : terms.fixings)
            volume += fixing.weight;

        c.open.reserve(terms.fixings.size() + 1);
        const AveragingFixing* lastSettled = nullptr;
        for (const AveragingFixing& fixing : terms.fixings) {
            if (fixing.weight == 0.0)
                continue;
            const Real weight = terms.gearing * fixing.weight / volume;
            const Real price = settledPrice(terms.index.get(), fixing.date, c.today);
            if (price == Null<Real>()) {
                c.open.push_back(
                    {fixing.date, weight, std::max(fixing.date, fixing.contractExpiry)});
                continue;
            }
            QL_REQUIRE(lastSettled == nullptr || lastSettled->date != fixing.date ||
                           lastSettled->contractExpiry == fixing.contractExpiry,
                       "two contracts fix on " << fixing.date
                                               << ", but the index has one price for that day");
            lastSettled = &fixing;
            c.known += weight * price;
        }
        if (terms.finalPriceDate != Date())
            makeFloating(c, terms.finalPriceDate,
                         settledPrice(terms.index.get(), terms.finalPriceDate, c.today));
        return c;
    }

    Contract contract(const DiscreteAveragingAsianOption::arguments& arguments, Strike strike) {
        requireArithmetic(arguments.averageType);
        Contract c = europeanContract(arguments);
        const Size count = arguments.pastFixings + arguments.fixingDates.size();
        QL_REQUIRE(count > 0, "the option has no fixings");
        const Real weight = 1.0 / Real(count);
        c.known = weight * finite("the sum of the past fixings", arguments.runningAccumulator);
        c.open.assign(arguments.fixingDates.size(), {c.today, weight, c.today});
        for (Size i = 0; i < c.open.size(); ++i)
            c.open[i].date = c.open[i].contractExpiry = arguments.fixingDates[i];
        const auto earlier = [](const AveragingFixing& a, const AveragingFixing& b) {
            return a.date < b.date;
        };
        if (!std::is_sorted(c.open.begin(), c.open.end(), earlier))
            std::sort(c.open.begin(), c.open.end(), earlier);
        if (!c.open.empty()) {
            QL_REQUIRE(
                c.open.front().date >= c.today,
                "the fixing date "
                    << c.open.front().date
                    << " is past, but is given among the future ones: add it to the running sum");
            QL_REQUIRE(c.open.back().date <= c.payment,
                       "the fixing on " << c.open.back().date << " is after the exercise date, "
                                        << c.payment);
        }
        applyStrikeStyle(c, *arguments.payoff, strike);
        return c;
    }

    Contract contract(const ContinuousAveragingAsianOption::arguments& arguments,
                      Strike strike,
                      const AveragingStart& start) {
        requireArithmetic(arguments.averageType);
        Contract c = europeanContract(arguments);
        Date first = start.date;
#if QL_HEX_VERSION >= 0x01410000
        QL_REQUIRE(first == Date() || arguments.startDate == Date() || first == arguments.startDate,
                   "the engine's average starts on " << first << ", but the option's on "
                                                     << arguments.startDate);
        first = std::max(first, arguments.startDate);
#endif
        if (first == Date())
            first = c.today;
        QL_REQUIRE(first <= c.payment,
                   "the average starts on " << first << ", after the exercise date, " << c.payment);
        if (first == c.payment) {
            c.open.push_back({first, 1.0, first});
        } else {
            c.continuousStart = std::max(first, c.today);
            c.continuousEnd = c.payment;
            c.continuousWeight =
                daysBetween(c.continuousStart, c.payment) / daysBetween(first, c.payment);
            if (first < c.today)
                c.known = (1.0 - c.continuousWeight) *
                          read(start.averageSoFar, "the average since ", first);
        }
        applyStrikeStyle(c, *arguments.payoff, strike);
        return c;
    }

    Contract contract(const OneAssetOption::arguments& arguments, const Date& contractExpiry) {
        Contract c = europeanContract(arguments);
        QL_REQUIRE(contractExpiry == Date() || contractExpiry >= c.payment,
                   "the futures contract expires on " << contractExpiry
                                                      << ", before the option, on " << c.payment);
        c.open.push_back({c.payment, 1.0, std::max(c.payment, contractExpiry)});
        return c;
    }

}
