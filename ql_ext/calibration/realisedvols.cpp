#include <ql_ext/calibration/realisedvols.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/time/calendars/weekendsonly.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

namespace QuantLibExt::detail {

    namespace {

        // Bands are narrow at the front, where vols change fast.
        constexpr std::array<Real, 8> bandEndsInMonths = {1, 2, 3, 6, 9, 12, 18, 24};
        constexpr std::array<Size, 4> spreadMonths = {1, 3, 6, 12};
        constexpr Size fewestMoves = 20;
        // Gas in November 2018 and crude in September 2019 stay well within this.
        constexpr Real wildestOverMedian = 20.0, harmlessKink = 0.02;
        // Over a longer gap, a move belongs to no one band.
        constexpr Date::serial_type longestStep = 35;
        constexpr Real weekdaysInYear = 261.0;

        using PricesByExpiry = std::map<Date, Real>;

        std::map<Date, PricesByExpiry> curvesByDay(const std::vector<FuturesSettlement>& history) {
            std::map<Date, PricesByExpiry> curves;
            for (const FuturesSettlement& own : history) {
                QL_REQUIRE(own.date != Date() && own.expiry != Date(),
                           "a settlement lacks its date or its expiry");
                const Date day = dayOf(own.date), expiry = dayOf(own.expiry);
                // Vendors repeat a contract's last price after it has expired.
                if (std::isnan(own.price) || day > expiry)
                    continue;
                QL_REQUIRE(std::isfinite(own.price),
                           "the contract of " << io::iso_date(expiry) << " has the price "
                                              << own.price << " on " << io::iso_date(day));
                const Real first = curves[day].emplace(expiry, own.price).first->second;
                QL_REQUIRE(first == own.price, "the contract of "
                                                   << io::iso_date(expiry) << " has two prices on "
                                                   << io::iso_date(day) << ": " << first << " and "
                                                   << own.price);
            }
            return curves;
        }

        struct CurveStep {
            struct Move {
                Time timeToExpiry;
                Real logReturn;
            };
            Date day;
            Time length;
            std::vector<Move> moves = {};
            //! In size; infinite if a price is not positive.
            Real largest = 0.0;
            //! The most by which one contract's move lies outside those of its neighbours.
            Real kink = 0.0;
        };

        CurveStep stepBetween(const std::pair<const Date, PricesByExpiry>& from,
                              const std::pair<const Date, PricesByExpiry>& to) {
            const auto weekdays = Real(WeekendsOnly().businessDaysBetween(from.first, to.first));
            CurveStep step = {to.first, std::max(weekdays, 1.0) / weekdaysInYear};
            for (const auto& [expiry, price] : to.second) {
                const auto before = from.second.find(expiry);
                if (before == from.second.end())
                    continue;
                const Real move = price > 0.0 && before->second > 0.0 ?
                                      std::log(price) - std::log(before->second) :
                                      std::numeric_limits<Real>::infinity();
                const Real daysLeft = 0.5 * Real((expiry - from.first) + (expiry - to.first));
                step.moves.push_back({daysLeft / 365.0, move});
                step.largest = std::max(step.largest, std::fabs(move));
            }
            // The front has squeezes of its own.
            for (Size i = 1; i < step.moves.size() && std::isfinite(step.largest); ++i) {
                const Real own = step.moves[i].logReturn, before = step.moves[i - 1].logReturn;
                const Real after = i + 1 < step.moves.size() ? step.moves[i + 1].logReturn : before;
                step.kink = std::max(
                    {step.kink, own - std::max(before, after), std::min(before, after) - own});
            }
            return step;
        }

        std::vector<CurveStep> stepsOf(const std::map<Date, PricesByExpiry>& curves) {
            std::vector<CurveStep> steps;
            for (auto to = curves.begin(), from = to; to != curves.end(); ++to) {
                CurveStep step = stepBetween(*from, *to);
                // A day that repeats every price has been filled in, and is part of the next move.
                if (!step.moves.empty() && step.largest == 0.0)
                    continue;
                if (!step.moves.empty() && to->first - from->first <= longestStep)
                    steps.push_back(std::move(step));
                from = to;
            }
            return steps;
        }

        Real medianOf(Real CurveStep::*size, const std::vector<CurveStep>& steps) {
            std::vector<Real> sizes;
            for (const CurveStep& step : steps)
                if (std::isfinite(step.largest))
                    sizes.push_back(step.*size);
            QL_REQUIRE(sizes.size() >= fewestMoves, "the history has "
                                                        << sizes.size()
                                                        << " days on which positive prices move, "
                                                           "and a covariance needs "
                                                        << fewestMoves);
            std::sort(sizes.begin(), sizes.end());
            return sizes[sizes.size() / 2];
        }

        class BandSums {
          public:
            void add(const CurveStep& step) {
                for (auto near = step.moves.begin(); near != step.moves.end(); ++near) {
                    add(0, step.length, near->timeToExpiry, 0.0, near->logReturn);
                    for (auto far = near + 1; far != step.moves.end(); ++far) {
                        const Time gap = far->timeToExpiry - near->timeToExpiry;
                        const auto months = Size(std::lround(12.0 * gap));
                        if (months > spreadMonths.back())
                            break;
                        if (std::binary_search(spreadMonths.begin(), spreadMonths.end(), months))
                            add(months, step.length, near->timeToExpiry, gap,
                                near->logReturn - far->logReturn);
                    }
                }
            }

            std::vector<RealisedVols::Band> bands() const {
                std::vector<RealisedVols::Band> result;
                for (const auto& [key, sum] : sums_) {
                    const Time mean = sum.time / sum.length;
                    const Real spread = std::max(0.0, sum.squaredTime / sum.length - mean * mean);
                    if (sum.count >= fewestMoves)
                        result.push_back({key.first, mean, std::sqrt(spread), sum.gap / sum.length,
                                          sum.squaredMove / sum.length});
                }
                return result;
            }

          private:
            void add(Size monthsApart, Time length, Time time, Time gap, Real move) {
                if (12.0 * time >= bandEndsInMonths.back())
                    return;
                const Real end = *std::upper_bound(bandEndsInMonths.begin(), bandEndsInMonths.end(),
                                                   12.0 * time);
                Sums& sum = sums_[{monthsApart, end}];
                ++sum.count;
                sum.length += length;
                sum.time += length * time;
                sum.squaredTime += length * time * time;
                sum.gap += length * gap;
                sum.squaredMove += move * move;
            }

            struct Sums {
                Size count = 0;
                Real length = 0.0, time = 0.0, squaredTime = 0.0, gap = 0.0, squaredMove = 0.0;
            };
            std::map<std::pair<Size, Real>, Sums> sums_;
        };

    }

    RealisedVols::RealisedVols(const std::vector<FuturesSettlement>& history) {
        const std::vector<CurveStep> steps = stepsOf(curvesByDay(history));
        const Real wildest = wildestOverMedian * medianOf(&CurveStep::largest, steps);
        const Real sharpest =
            std::max(harmlessKink, wildestOverMedian * medianOf(&CurveStep::kink, steps));
        BandSums sums;
        for (const CurveStep& step : steps) {
            if (step.largest > wildest || step.kink > sharpest)
                leftOut.push_back(step.day);
            else
                sums.add(step);
        }
        days = steps.size() - leftOut.size();
        bands = sums.bands();
    }

}
