#include <ql_ext/desk/pricing/marketchecks.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <iomanip>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        // Few exchanges' lots are worth a million dollars, and nothing else tells that a user's
        // contract is in cents.
        void
        checkLotValue(const Commodity& own, const Conventions& conventions, Messages& messages) {
            const Real value =
                own.futures.front().price * conventions.scale * conventions.lotSize.value_or(0.0);
            if (own.specification && conventions.currency == "USD" &&
                Unit(own.priceUnit).currency.empty() && value > 1e6)
                messages.warn(own.curveSource,
                              join("a lot is worth ", std::llround(value),
                                   " USD: if its prices are in cents, give its specification a "
                                   "cents_above; else give --price-unit USD"));
        }

        struct Point {
            Real value;
            Size line;
        };

        bool differ(Real a, Real b, Real factor) {
            return std::fabs(a - b) > (factor - 1.0) * std::min(std::fabs(a), std::fabs(b));
        }

        // A point stands out above or below both its neighbours. At an end it takes the factor's
        // square.
        bool standsOut(const std::vector<Point>& points, Size i, Real factor) {
            const Size n = points.size();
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
            for (Size i = 0; i < points.size(); ++i)
                if (standsOut(points, i, factor))
                    messages.warn(
                        placeOf(file, points[i].line),
                        join("the ", what, " ", points[i].value, " is far from its neighbours"));
        }

        void checkByRules(const Commodity& own,
                          const Conventions& conventions,
                          const Date& today,
                          Messages& messages) {
            const FuturesExpiries rules = conventions.contract->rules();
            const Date horizon = conventions.contract->listsEveryMonth ? today + 2 * Years : today;
            Date from = today;
            for (const Future& future : own.futures) {
                const std::string place = placeOf(own.curveSource, future.line);
                if (const Date next = rules.nextExpiry(from);
                    next + 5 < future.expiry && next < horizon)
                    messages.warn(
                        place, join("the contract ", conventions.describe(next),
                                    " is missing before this one, so its price is interpolated"));
                if (!hasPrompts(own) && rules.nextExpiry(future.expiry - 5) > future.expiry + 5)
                    messages.warn(place,
                                  join("no ", conventions.contract->names[0],
                                       " contract expires near ", io::iso_date(future.expiry)));
                from = future.expiry + 6;
            }
        }

        void checkSpacing(const Commodity& own, const Date& today, Messages& messages) {
            const std::vector<Future>& futures = own.futures;
            const auto gap = [&](Size i) {
                return i > 0 && i < futures.size() ?
                           Real(futures[i].expiry - futures[i - 1].expiry) :
                           0.0;
            };
            const std::string first = placeOf(own.curveSource, futures[0].line);
            if (const Real wait = Real(futures[0].expiry - today);
                wait > (futures.size() > 1 ? std::max(45.0, 1.7 * gap(1)) : 100.0))
                messages.warn(first,
                              join("the first contract is ", wait,
                                   " days away: check --date, or whether contracts are missing"));
            for (Size i = 1; i < futures.size() && futures.size() > 2; ++i)
                if (gap(i) > 45.0 && gap(i) > 1.7 * std::max(gap(i - 1), gap(i + 1)))
                    messages.warn(placeOf(own.curveSource, futures[i].line),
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
                forEachSmile(future, [&](const Date&, const std::vector<SmileQuote>& smile) {
                    checkPoints(own.smileSource, "vol", byStrike(smile, own.smilesByDelta), 1.6,
                                messages);
                });
            }
            checkPoints(own.curveSource, "price", prices, 1.5, messages);
            checkPoints(own.curveSource, "vol", vols, 1.6, messages);
            if (!vols.empty() && std::all_of(vols.begin(), vols.end(),
                                             [](const Point& p) { return p.value < 0.01; }))
                messages.warn(placeOf(own.curveSource, vols[0].line), "every vol is below 1%");
            for (const Future& future : own.futures)
                if (!future.vol && !vols.empty() && !hasSmiles(own) &&
                    !isBrokenDate(own, future.expiry))
                    messages.warn(placeOf(own.curveSource, future.line),
                                  "this contract has no vol, so it is interpolated");
        }

        void checkLastFixing(const Commodity& own, const Date& today, Messages& messages) {
            for (const auto& [nearby, series] : own.fixings) {
                auto after = series.upper_bound(today);
                if (after != series.end())
                    messages.warn(placeOf(own.fixingSource, after->second.line),
                                  join("the fixings from ", io::iso_date(after->first),
                                       " are after --date, and are not used"));
                if (after == series.begin() || today - std::prev(after)->first > 10)
                    continue;
                --after;
                const Real price =
                    own.futures[std::min<Size>(std::max(nearby, 1U), own.futures.size()) - 1].price;
                if (differ(after->second.price, price, 1.3))
                    messages.warn(placeOf(own.fixingSource, after->second.line),
                                  join("the last fixing, ", after->second.price,
                                       ", is far from the curve's ", price));
            }
        }

        void checkLastSettlement(const Commodity& own, const Date& today, Messages& messages) {
            if (own.history.empty() || today - own.history.back().date > 10)
                return;
            const FuturesSettlement& last = own.history.back();
            const Future* future = futureNear(own, last.expiry);
            if (future != nullptr && differ(last.price, future->price, 2.0))
                messages.warn(own.historySource, join("the last settlement, ", last.price,
                                                      ", is far from the curve's ", future->price));
        }

    }

    void checkMarket(const MarketState& market, Messages& messages) {
        const Date today = market.data.date;
        for (Size c = 0; c < market.conventions.size(); ++c) {
            const Commodity& own = market.data.commodities[c];
            const Conventions& conventions = market.conventions[c];
            if (conventions.contract != nullptr && !own.isSwapCurve)
                checkByRules(own, conventions, today, messages);
            else
                checkSpacing(own, today, messages);
            if (own.expired.size() > 2)
                messages.warn(own.curveSource,
                              join(own.expired.size(), " of its contracts expired before ",
                                   io::iso_date(today), ": check --date"));
            checkLotValue(own, conventions, messages);
            checkQuotes(own, messages);
            checkLastFixing(own, today, messages);
            checkLastSettlement(own, today, messages);
            if (!hasSmiles(own) || market.data.model.name != "futures" ||
                market.data.model.dynamics != "lognormal")
                continue;
            for (const auto& found : market.quoted[c].surface(today, false)->butterflyArbitrage()) {
                const auto& smiles = market.quoted[c].smiles;
                const auto smile = std::find_if(smiles.begin(), smiles.end(), [&](const auto& x) {
                    return x.expiry == found.expiry;
                });
                const bool isSerial =
                    found.expiry != conventions.expiries.optionExpiry(smile->contractExpiry);
                messages.warn(
                    own.smileSource,
                    join("the smile of ", isSerial ? join(io::iso_date(found.expiry), " on ") : "",
                         "the contract ", conventions.describe(smile->contractExpiry),
                         " gives a butterfly a negative price between ", std::setprecision(4),
                         found.lowStrike, " and ", found.highStrike));
            }
        }
    }

    void checkFixing(const Commodity& own,
                     const std::map<Date, Fixing>& series,
                     const Calendar& calendar,
                     const Date& date,
                     Messages& messages) {
        std::vector<Point> week;
        Size i = 0;
        for (auto day = series.lower_bound(date - 7); day != series.end() && day->first <= date + 7;
             ++day) {
            week.push_back({day->second.price, day->second.line});
            i += day->first < date ? 1 : 0;
        }
        const std::string place = placeOf(own.fixingSource, week[i].line);
        // Some vendors repeat the last price on a holiday.
        if (calendar.isHoliday(date) && (i == 0 || week[i].value != week[i - 1].value))
            messages.warn(place, join("the fixing of ", io::iso_date(date),
                                      " is not used: it is a holiday in the calendar (",
                                      calendar.name(), "); see --calendar and --contract"));
        else if (standsOut(week, i, 1.25))
            messages.warn(place, join("the fixing ", week[i].value, " is far from its neighbours"));
    }

}
