#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/event.hpp>
#include <ql/exercise.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        void checkAndSort(std::vector<AveragingFixing>& fixings) {
            QL_REQUIRE(!fixings.empty(), "the option has no fixings");
            const Date none;
            Real volume = 0.0;
            for (const AveragingFixing& fixing : fixings) {
                QL_REQUIRE(fixing.date != none, "a fixing has a null date");
                QL_REQUIRE(std::isfinite(fixing.weight) && fixing.weight >= 0.0,
                           "the weight of the fixing on " << fixing.date << " (" << fixing.weight
                                                          << ") must be a non-negative number");
                QL_REQUIRE(fixing.contractExpiry >= fixing.date || fixing.contractExpiry == none,
                           "the fixing on " << fixing.date << " is on a contract that expires on "
                                            << fixing.contractExpiry);
                volume += fixing.weight;
            }
            detail::positive("the sum of the weights", volume);
            const auto earlier = [](const AveragingFixing& a, const AveragingFixing& b) {
                return a.date < b.date;
            };
            if (!std::is_sorted(fixings.begin(), fixings.end(), earlier))
                std::stable_sort(fixings.begin(), fixings.end(), earlier);
        }

        const Date& given(const Date& date, const char* name) {
            QL_REQUIRE(date != Date(), "the " << name << " is a null date");
            return date;
        }

    }

    AverageOption::AverageOption(const ext::shared_ptr<StrikedTypePayoff>& payoff, Terms terms)
    : OneAssetOption(payoff, {}) {
        QL_REQUIRE(payoff, "the payoff is a null pointer");
        checkAndSort(terms.fixings);
        detail::finite("the quantity", terms.quantity);
        detail::positive("the gearing", terms.gearing);
        detail::finite("the spread", terms.spread);
        const Date lastFixing = terms.fixings.back().date;
        const Date exerciseDate =
            terms.finalPriceDate == Date() ? lastFixing : terms.finalPriceDate;
        QL_REQUIRE(lastFixing <= exerciseDate, "the fixing on " << lastFixing
                                                                << " is after the exercise date, "
                                                                << exerciseDate);
        QL_REQUIRE(exerciseDate <= given(terms.paymentDate, "payment date"),
                   "the payment date, " << terms.paymentDate
                                        << ", is before the last price is known, on "
                                        << exerciseDate);
        exercise_ = ext::make_shared<EuropeanExercise>(exerciseDate);
        if (terms.index)
            registerWith(terms.index);
        terms_ = ext::make_shared<Terms>(std::move(terms));
    }

    const std::vector<AveragingFixing>& AverageOption::fixings() const {
        return terms_->fixings;
    }

    const Date& AverageOption::paymentDate() const {
        return terms_->paymentDate;
    }

    Real AverageOption::quantity() const {
        return terms_->quantity;
    }

    bool AverageOption::isExpired() const {
        return QuantLib::detail::simple_event(paymentDate()).hasOccurred();
    }

    void AverageOption::setupArguments(PricingEngine::arguments* args) const {
        auto* own = dynamic_cast<arguments*>(args);
        QL_REQUIRE(own != nullptr, "wrong engine: this option needs an AverageOptionEngine");
        OneAssetOption::setupArguments(args);
        own->terms = terms_;
    }

    void AverageOption::arguments::validate() const {
        OneAssetOption::arguments::validate();
        QL_REQUIRE(
            terms,
            "wrong instrument: this engine needs an AveragePriceOption or an AverageStrikeOption");
    }

    AveragePriceOption::AveragePriceOption(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                                           std::vector<AveragingFixing> fixings,
                                           const Date& paymentDate,
                                           ext::shared_ptr<Index> index,
                                           Real quantity,
                                           Real gearing,
                                           Real spread)
    : AverageOption(
          payoff,
          {std::move(fixings), Date(), paymentDate, std::move(index), quantity, gearing, spread}) {}

    AverageStrikeOption::AverageStrikeOption(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                                             std::vector<AveragingFixing> fixings,
                                             const Date& exerciseDate,
                                             const Date& paymentDate,
                                             ext::shared_ptr<Index> index,
                                             Real quantity,
                                             Real gearing,
                                             Real spread)
    : AverageOption(payoff,
                    {std::move(fixings), given(exerciseDate, "exercise date"), paymentDate,
                     std::move(index), quantity, gearing, spread}) {}

}
