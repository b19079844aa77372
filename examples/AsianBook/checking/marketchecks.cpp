#include "marketchecks.hpp"
#include <algorithm>

namespace book {

    namespace {

        struct Point {
            Real value;
            std::size_t line;
        };

        bool differ(Real a, Real b, Real factor) {
            return std::fabs(a - b) > (factor - 1.0) * std::min(std::fabs(a), std::fabs(b));
        }

        // A point stands out above or below both its neighbours. At an end it takes the factor's
        // square.
        bool standsOut(const std::vector<Point>& points, std::size_t i, Real factor) {
            const std::size_t n = points.size();
            if (n < 2)
                return false;
            const Real own = points[i].value;
            if (i == 0 || i + 1 == n) {
                const Real next = points[i == 0 ? 1 : n - 2].value;
                return differ(own, next, factor * factor) &&
                       (n == 2 || !differ(next, points[i == 0 ? 2 : n - 3].value, factor));
            }
            const Real before = points[i - 1].value, after = points[i + 1].value;
            return (own > before) == (own > after) && differ(own, before, factor) &&
                   differ(own, after, factor);
        }

        void checkPoints(const std::string& file,
                         const std::string& what,
                         const std::vector<Point>& points,
                         Real factor,
                         Messages& messages) {
            for (std::size_t i = 0; i < points.size(); ++i)
                if (standsOut(points, i, factor))
                    messages.warn(
                        placeOf(file, points[i].line),
                        join("the ", what, " ", points[i].value, " is far from its neighbours"));
        }

        void checkByRules(const Commodity& own, const Date& today, Messages& messages) {
            const FuturesExpiries rules = own.contract->rules();
            // Metals have a contract for every month only at the front.
            const Date horizon = own.contract->rules == FuturesExpiries::gold ||
                                         own.contract->rules == FuturesExpiries::copper ?
                                     today :
                                     today + 2 * Years;
            Date from = today;
            for (const Future& future : own.futures) {
                const std::string place = placeOf(own.curveFile, future.line);
                if (const Date next = rules.nextExpiry(from);
                    next + 5 < future.expiry && next < horizon)
                    messages.warn(
                        place, join("the contract of ", io::iso_date(next),
                                    " is missing before this one, so its price is interpolated"));
                if (rules.nextExpiry(future.expiry - 5) > future.expiry + 5)
                    messages.warn(place,
                                  join("no ", own.contract->names[0], " contract expires near ",
                                       io::iso_date(future.expiry)));
                from = future.expiry + 6;
            }
        }

        void checkSpacing(const Commodity& own, const Date& today, Messages& messages) {
            const std::vector<Future>& futures = own.futures;
            const auto gap = [&](std::size_t i) {
                return i > 0 && i < futures.size() ?
                           Real(futures[i].expiry - futures[i - 1].expiry) :
                           0.0;
            };
            const std::string first = placeOf(own.curveFile, futures[0].line);
            if (const Real wait = Real(futures[0].expiry - today);
                wait > (futures.size() > 1 ? std::max(45.0, 1.7 * gap(1)) : 100.0))
                messages.warn(first,
                              join("the first contract is ", wait,
                                   " days away: check --date, or whether contracts are missing"));
            for (std::size_t i = 1; i < futures.size() && futures.size() > 2; ++i)
                if (gap(i) > 45.0 && gap(i) > 1.7 * std::max(gap(i - 1), gap(i + 1)))
                    messages.warn(placeOf(own.curveFile, futures[i].line),
                                  join("a gap of ", gap(i),
                                       " days before this expiry: a contract may be missing"));
            if (futures.size() > 1 &&
                std::all_of(futures.begin(), futures.end(),
                            [](const Future& f) { return f.expiry.dayOfMonth() == 1; }))
                messages.warn(first, "these expiries look like delivery months: give the last "
                                     "trading days, or --contract");
        }

        // A put's delta is that of the call less one, and the strike falls as that rises.
        std::vector<Point> byStrike(std::vector<SmileQuote> smile, bool byDelta) {
            if (byDelta)
                std::rotate(smile.begin(),
                            std::find_if(smile.begin(), smile.end(),
                                         [](const SmileQuote& q) { return q.position > 0.0; }),
                            smile.end());
            std::vector<Point> points;
            points.reserve(smile.size());
            for (const SmileQuote& quote : smile)
                points.push_back({quote.vol, quote.line});
            return points;
        }

        void checkQuotes(const Commodity& own, Messages& messages) {
            std::vector<Point> prices, vols;
            for (const Future& future : own.futures) {
                prices.push_back({future.price, future.line});
                if (future.vol)
                    vols.push_back({*future.vol, future.line});
                checkPoints(own.smileFile, "vol", byStrike(future.smile, own.smilesByDelta), 1.6,
                            messages);
            }
            checkPoints(own.curveFile, "price", prices, 1.5, messages);
            checkPoints(own.curveFile, "vol", vols, 1.6, messages);
            if (!vols.empty() && std::all_of(vols.begin(), vols.end(),
                                             [](const Point& p) { return p.value < 0.01; }))
                messages.warn(placeOf(own.curveFile, vols[0].line), "every vol is below 1%");
            for (const Future& future : own.futures)
                if (!future.vol && !vols.empty() && own.smileFile.empty())
                    messages.warn(placeOf(own.curveFile, future.line),
                                  "this contract has no vol, so it is interpolated");
        }

        void checkLastFixing(const Commodity& own, const Date& today, Messages& messages) {
            for (const auto& [nearby, series] : own.fixings) {
                auto after = series.upper_bound(today);
                if (after != series.end())
                    messages.warn(placeOf(own.fixingFile, after->second.line),
                                  join("the fixings from ", io::iso_date(after->first),
                                       " are after --date, and are not used"));
                if (after == series.begin() || today - std::prev(after)->first > 10)
                    continue;
                --after;
                const Real price =
                    own.futures[std::min<std::size_t>(std::max(nearby, 1U), own.futures.size()) - 1]
                        .price;
                if (differ(after->second.price, price, 1.3))
                    messages.warn(placeOf(own.fixingFile, after->second.line),
                                  join("the last fixing, ", after->second.price,
                                       ", is far from the curve's ", price));
            }
        }

    }

    void checkMarket(const Settings& settings, const Market& market, Messages& messages) {
        for (const Commodity& own : market.commodities) {
            (own.contract != nullptr ? checkByRules : checkSpacing)(own, settings.date, messages);
            if (own.expired.size() > 2)
                messages.warn(own.curveFile,
                              join(own.expired.size(), " of its contracts expired before ",
                                   io::iso_date(settings.date), ": check --date"));
            checkQuotes(own, messages);
            checkLastFixing(own, settings.date, messages);
        }
    }

    void checkFixing(const Commodity& own,
                     const std::map<Date, Fixing>& series,
                     const Calendar& calendar,
                     const Date& date,
                     Messages& messages) {
        std::vector<Point> week;
        std::size_t i = 0;
        for (auto day = series.lower_bound(date - 7); day != series.end() && day->first <= date + 7;
             ++day) {
            week.push_back({day->second.price, day->second.line});
            i += day->first < date ? 1 : 0;
        }
        const std::string place = placeOf(own.fixingFile, week[i].line);
        // Some vendors repeat the last price on a holiday.
        if (calendar.isHoliday(date) && (i == 0 || week[i].value != week[i - 1].value))
            messages.warn(place, join("the fixing of ", io::iso_date(date),
                                      " is not used: it is a holiday in the calendar (",
                                      calendar.name(), "); see --calendar and --contract"));
        else if (standsOut(week, i, 1.25))
            messages.warn(place, join("the fixing ", week[i].value, " is far from its neighbours"));
    }

}
