// Tables of smiles: a row for each quote, or a grid with a row for each contract.
#include <ql_ext/desk/reading/market/marketcolumns.hpp>
#include <ql_ext/desk/reading/market/markettable.hpp>
#include <ql_ext/desk/reading/market/smilelabels.hpp>
#include <ql_ext/desk/terms/contracts.hpp>
#include <ql_ext/math/normaldistribution.hpp>
#include <ql_ext/desk/terms/commodities.hpp>
#include <ql_ext/desk/terms/months.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        bool isSmileLabel(const std::string& header) {
            return parseSmileLabel(header).has_value();
        }

        //! The last days of a serial option and of the future that it is on.
        struct SerialMonth {
            Date option, future;
        };

        std::optional<SerialMonth> serialOfMonth(const FuturesExpiries& rules, const Date& day) {
            const Month month = day.month();
            const Year year = day.year();
            try {
                const Date future = rules.underlyingExpiry(month, year);
                if (rules.hasContract(month, year) && rules.expiry(month, year) == future)
                    return {};
                return SerialMonth{rules.optionExpiry(month, year), future};
            } catch (const Error&) {
                // The month has no option at all.
                return {};
            }
        }

        std::optional<SerialMonth> serialExpiringOn(const FuturesExpiries& rules, const Date& day) {
            for (Integer ahead = 0; ahead <= 2; ++ahead)
                if (const auto serial = serialOfMonth(rules, day + ahead * Months);
                    serial && serial->option == day)
                    return serial;
            return {};
        }

        // The columns of the sheet that has smiles. Those of a grid follow the usual ones.
        std::vector<Column> smileColumnsOf(const Table& table, const ReadingRules& rules) {
            for (const columns::Smile axis : {columns::Strike, columns::Delta}) {
                std::vector<Column> wanted = columns::smiles();
                wanted[axis].required = true;
                for (const Table::View& view : table.views)
                    if (Header(view, wanted, rules).found == 3)
                        return wanted;
            }
            std::vector<Column> widest = columns::smiles();
            for (const Table::View& view : table.views) {
                const Header header(view, {columns::expiry(), columns::point("ATM", isSmileLabel)},
                                    rules);
                std::vector<Column> grid = columns::smileGrid();
                for (const std::string& cell : header.record.cells)
                    if (header.found == 2 && isSmileLabel(cell) && !isIgnored(cell, rules))
                        grid.push_back(columns::point(cell, isSmileLabel));
                if (grid.size() > widest.size())
                    widest = grid;
            }
            return widest;
        }

        class SmileReader {
          public:
            SmileReader(const MarketReading& reading,
                        const Arguments::Entry& file,
                        const std::vector<Column>& wanted)
            : reading_(reading), table_(reading, file, wanted) {
                for (Size c = columns::FirstPoint; c < wanted.size(); ++c)
                    labels_.push_back(*parseSmileLabel(table_.headerOf(c)));
            }

            void read() {
                if (labels_.empty())
                    readList();
                else
                    readGrid();
                if (points_.empty())
                    reading_.messages.warn(table_.path(), "it has no vol of a live contract");
                settleOwnExpiries();
                for (const Point& point : points_)
                    naming(placeOf(table_.path(), point.quote.line) + ":", [&] { insert(point); });
            }

          private:
            struct Point {
                const Commodity* own;
                Future* future;
                //! Null for the future's own options, unless the row says when they expire.
                Date optionExpiry;
                bool isSerial;
                //! At the money, the quote has no position yet.
                SmileLabel::Kind kind;
                SmileQuote quote;
            };

            void readList() {
                const bool byDelta = !table_.hasColumn(columns::Strike);
                const Size axis = byDelta ? columns::Delta : columns::Strike;
                if (!table_.hasColumn(axis))
                    table_.requireColumn(columns::Strike);
                if (!byDelta)
                    table_.settleMarkBy(columns::Strike);
                table_.settleVolUnit({columns::Value});
                table_.forEachRow([&] {
                    own_ = &table_.owner(&Commodity::smileSource);
                    own_->smilesByDelta = byDelta;
                    if (isMissing(table_.cell(columns::Value))) {
                        if (table_.has(columns::When) && table_.has(axis))
                            warnOfHole(" at " + inQuotes(table_.cell(axis)));
                    } else if (findFuture()) {
                        addListed(table_.text(axis));
                    }
                });
            }

            void addListed(const std::string& text) {
                std::optional<SmileLabel> label = parseSmileLabel(text);
                const Volatility vol = volatility(columns::Value);
                if (label && label->isAtTheMoney())
                    return add(label->kind, 0.0, vol);
                if (!own_->smilesByDelta)
                    return add(SmileLabel::Plain, table_.number(columns::Strike) * strikeFactor(),
                               vol);
                const std::string side = word(table_.cell(columns::Side));
                QL_REQUIRE(label && !label->isSpread() && !label->saysStrike &&
                               (label->kind != SmileLabel::Plain ||
                                isAmong(side, {"", "c", "call", "p", "put"})),
                           "delta " << inQuotes(text) << " must be as in 25P, 25C, -0.25 or ATM");
                if (label->kind == SmileLabel::Plain && !side.empty())
                    label->kind = side[0] == 'p' ? SmileLabel::Put : SmileLabel::Call;
                add(label->kind, label->delta(Unit(table_.headerOf(columns::Delta)).percent), vol);
            }

            Real strikeFactor() {
                if (strikeFactors_.count(own_) == 0)
                    strikeFactors_[own_] = table_.unitFactor(columns::Strike, *own_);
                return strikeFactors_[own_];
            }

            void readGrid() {
                warnOfOtherColumns();
                std::vector<Size> vols;
                for (const SmileLabel& label : labels_)
                    if (!label.isSpread())
                        vols.push_back(columnOf(label));
                table_.settleVolUnit(vols);
                naming(table_.headerPlace() + ":", [&] { pairSpreads(); });
                table_.forEachRow([&] { addGridRow(); });
            }

            // A point whose header is misspelt or lost would change the smile without a word.
            void warnOfOtherColumns() {
                table_.rewind();
                table_.next();
                const std::vector<Size> skipped = table_.skipped();
                // The first may be a data frame's index.
                for (Size place = 1; place < table_.width(); ++place) {
                    const std::string &header = table_.headerAt(place),
                                      &cell = table_.cellAt(place);
                    const bool isUnread =
                        header.empty() || std::count(skipped.begin(), skipped.end(), place) > 0;
                    const bool mayBePoint = std::any_of(header.begin(), header.end(), isDigit) ||
                                            (!cell.empty() && isDigit(cell[0]));
                    if (isUnread && mayBePoint &&
                        !isAmong(headerKey(header),
                                 {"future", "futures", "forward", "fwd", "underlying", "price",
                                  "settle", "days", "dte", "date", "month", "contract"}))
                        reading_.messages.warn(table_.headerPlace(),
                                               join("column ", place + 1, " is not read: ",
                                                    inQuotes(header), " is no delta or strike"));
                }
            }

            void pairSpreads() {
                for (const SmileLabel& label : labels_) {
                    if (label.isAtTheMoney())
                        money_ = columnOf(label);
                    if (!label.isSpread())
                        continue;
                    Spreads& pair = spreads_[label.delta()];
                    Size& column =
                        label.kind == SmileLabel::Butterfly ? pair.butterfly : pair.reversal;
                    QL_REQUIRE(column == 0, inQuotes(table_.headerOf(columnOf(label)))
                                                << " is there twice");
                    column = columnOf(label);
                }
                for (const auto& [delta, pair] : spreads_) {
                    const Real points = 100.0 * delta;
                    QL_REQUIRE(delta < 0.5,
                               "a risk reversal's delta (" << points << ") must be below 50");
                    QL_REQUIRE(money_ != 0 && pair.reversal != 0 && pair.butterfly != 0,
                               "a column is missing: the smile needs ATM, RR" << points << " and BF"
                                                                              << points);
                    const std::string& unit = reading_.rules.volUnit;
                    const bool isPercent =
                        unit.empty() ? table_.unit(money_).percent : unit == "percent";
                    if (isPercent && !reading_.hasNormalVols())
                        for (const Size column : {pair.reversal, pair.butterfly})
                            table_.readAsPercent(column);
                }
            }

            void addGridRow() {
                own_ = &table_.owner(&Commodity::smileSource);
                std::string holes;
                Size filled = labels_.size();
                for (const SmileLabel& label : labels_) {
                    if (isHole(columnOf(label))) {
                        holes += (holes.empty() ? " at " : ", ") +
                                 inQuotes(table_.headerOf(columnOf(label)));
                        --filled;
                    }
                }
                if (!holes.empty() && table_.has(columns::When))
                    warnOfHole(filled == 0 ? "" : holes);
                if (filled == 0 || !findFuture())
                    return;
                const Real front = own_->futures.front().price;
                own_->smilesByDelta = areDeltas(labels_, front);
                for (const SmileLabel& label : labels_) {
                    if (label.isSpread() || isHole(columnOf(label)))
                        continue;
                    Real position = 0.0;
                    if (!label.isAtTheMoney())
                        position = own_->smilesByDelta ? label.delta() : label.strike(front);
                    add(label.kind, position, volatility(columnOf(label)));
                }
                addWings();
            }

            // A risk reversal is the call's vol less the put's, and a butterfly is their mean less
            // the vol at the money.
            void addWings() {
                for (const auto& [delta, pair] : spreads_) {
                    if (isHole(money_) || isHole(pair.reversal) || isHole(pair.butterfly))
                        continue;
                    const Volatility mean = volatility(money_) + spread(pair.butterfly);
                    const Real half = 0.5 * spread(pair.reversal);
                    QL_REQUIRE(mean > std::fabs(half),
                               "the vol at the delta " << 100.0 * delta << " is not positive");
                    add(SmileLabel::Call, delta, mean + half);
                    add(SmileLabel::Put, -delta, mean - half);
                }
            }

            Real spread(Size column) const {
                const Number given = table_.marked(column);
                const bool isOpen = !given.isPercentage && reading_.rules.volUnit.empty();
                QL_REQUIRE(!isOpen || given.value == 0.0 ||
                               (!table_.marked(money_).isPercentage &&
                                std::fabs(given.value) < volatility(money_)),
                           table_.headerOf(column)
                               << " " << inQuotes(table_.cell(column)) << " is ambiguous beside "
                               << inQuotes(table_.cell(money_))
                               << ": write both with %, or both as fractions");
                return given.value;
            }

            Size columnOf(const SmileLabel& label) const {
                return columns::FirstPoint + Size(&label - labels_.data());
            }
            bool isHole(Size column) const { return isMissing(table_.cell(column)); }
            Volatility volatility(Size column) const {
                return table_.volatility(column, reading_.hasNormalVols());
            }

            void warnOfHole(const std::string& where) {
                const std::optional<SerialMonth> serial = namedSerial();
                if (const Date date = serial ? serial->option : table_.expiry(*own_);
                    date >= reading_.market.date)
                    reading_.messages.warn(
                        table_.place(),
                        join("the smile of ",
                             serial ? table_.text(columns::When) : namedExpiry(*own_, date),
                             " has no vol", where));
            }

            //! The serial option that the row names, by its month or by its expiry.
            std::optional<SerialMonth> namedSerial() const {
                const Specification* contract = contractOf(*own_);
                const std::string& written = table_.text(columns::When);
                if (contract == nullptr || own_->isSwapCurve || hasPrompts(*own_) ||
                    parseGeneric(written))
                    return {};
                const FuturesExpiries rules = contract->rules();
                if (const auto month = parseContractMonth(written, reading_.market.date)) {
                    const Specification* named = findContract(month->root, contract);
                    if (named != nullptr && named != contract)
                        return {};
                    return serialOfMonth(rules, Date(1, month->month, month->year));
                }
                if (expiryByOwnSymbol(written, *contract, reading_.market.date) != Date())
                    return {};
                const Date day = table_.date(columns::When);
                if (rules.isExpiry(day))
                    return {};
                // A spreadsheet turns a month into its first day.
                return day.dayOfMonth() == 1 ? serialOfMonth(rules, day) :
                                               serialExpiringOn(rules, day);
            }

            //! False if the row's contract, or its serial option, has expired.
            bool findFuture() {
                const std::optional<SerialMonth> serial = namedSerial();
                const Date date = serial ? serial->future : table_.expiry(*own_);
                std::vector<Future>& all = own_->futures;
                auto future = std::find_if(all.begin(), all.end(), [&](const Future& f) {
                    return f.expiry == date || f.optionExpiry == date;
                });
                if (future == all.end())
                    future = std::find_if(all.begin(), all.end(), [&](const Future& f) {
                        return std::abs(f.expiry - date) <= holidaySlack;
                    });
                const Date today = reading_.market.date;
                if (future == all.end() && (serial ? serial->option : date) < today)
                    return false;
                QL_REQUIRE(future != all.end() || !serial,
                           "the options of " << inQuotes(table_.text(columns::When))
                                             << " are on the contract of "
                                             << namedExpiry(*own_, date) << ", which is not in "
                                             << own_->curveSource);
                QL_REQUIRE(future != all.end(),
                           "no contract in "
                               << own_->curveSource << " expires on " << namedExpiry(*own_, date)
                               << "; an option's own expiry goes in a column option_expiry");
                Future stated = {future->expiry, future->price};
                if (serial)
                    stated.optionExpiry = serial->option;
                else if (own_->contract.empty() && date < future->expiry)
                    stated.optionExpiry = date;
                readOptionExpiry(table_, stated);
                future_ = &*future;
                optionExpiry_ = stated.optionExpiry;
                isSerial_ = serial || isSerialByRules();
                QL_REQUIRE(!serial || optionExpiry_ < future->optionExpiry,
                           "a serial option must expire before its contract's own, of "
                               << io::iso_date(future->optionExpiry));
                return !isSerial_ || optionExpiry_ >= today;
            }

            bool isSerialByRules() const {
                const Specification* contract = contractOf(*own_);
                if (contract == nullptr || optionExpiry_ == Date() ||
                    optionExpiry_ >= future_->optionExpiry)
                    return false;
                const auto serial = serialExpiringOn(contract->rules(), optionExpiry_);
                return serial && std::abs(serial->future - future_->expiry) <= holidaySlack;
            }

            void add(SmileLabel::Kind kind, Real position, Volatility vol) {
                points_.push_back({own_,
                                   future_,
                                   optionExpiry_,
                                   isSerial_,
                                   kind,
                                   {position, vol, table_.line()}});
            }

            // A future's own options are the last that the table has for it, serial months aside.
            // Rows without a date are for the day that the curve or the rules give, if they do.
            void settleOwnExpiries() {
                std::map<Future*, Date> latest;
                std::set<const Future*> haveUndated;
                for (const Point& point : points_) {
                    if (point.optionExpiry == Date())
                        haveUndated.insert(point.future);
                    else if (!point.isSerial)
                        latest[point.future] = std::max(latest[point.future], point.optionExpiry);
                }
                for (const auto& [future, date] : latest) {
                    const bool keepsItsOwn = haveUndated.count(future) > 0 &&
                                             future->optionExpiry < future->expiry &&
                                             date + holidaySlack < future->optionExpiry;
                    if (!keepsItsOwn)
                        future->optionExpiry = date;
                }
                for (Point& point : points_)
                    if (point.optionExpiry == Date())
                        point.optionExpiry = point.future->optionExpiry;
            }

            static std::vector<SmileQuote>& smileOf(const Point& point) {
                if (point.optionExpiry == point.future->optionExpiry)
                    return point.future->smile;
                for (SerialOptions& serial : point.future->serials)
                    if (serial.expiry == point.optionExpiry)
                        return serial.smile;
                return point.future->serials.emplace_back(SerialOptions{point.optionExpiry, {}})
                    .smile;
            }

            Real positionOf(const Point& point) const {
                const bool isForward = point.kind == SmileLabel::Forward;
                if (!isForward && point.kind != SmileLabel::Neutral)
                    return point.quote.position;
                // The surface gives a smile at least a day. Under normal vols the two are one.
                const Real days = std::max(Real(point.optionExpiry - reading_.market.date), 1.0);
                const Real deviation =
                    reading_.hasNormalVols() ? 0.0 : point.quote.vol * std::sqrt(days / 365.0);
                if (point.own->smilesByDelta)
                    return isForward ? detail::normalProbability(0.5 * deviation) : 0.5;
                return point.future->price *
                       (isForward ? 1.0 : std::exp(0.5 * deviation * deviation));
            }

            void insert(const Point& point) const {
                SmileQuote quote = point.quote;
                quote.position = positionOf(point);
                std::vector<SmileQuote>& smile = smileOf(point);
                const auto place =
                    std::partition_point(smile.begin(), smile.end(), [&](const SmileQuote& q) {
                        return q.position < quote.position;
                    });
                if (place == smile.end() || place->position != quote.position)
                    smile.insert(place, quote);
                else
                    QL_REQUIRE(std::fabs(place->vol - quote.vol) < 1e-12,
                               "line " << place->line << " has another vol for this option");
            }

            //! Columns; zero is none.
            struct Spreads {
                Size reversal = 0, butterfly = 0;
            };

            const MarketReading& reading_;
            MarketTable table_;
            //! Of a grid's columns.
            std::vector<SmileLabel> labels_;
            std::map<Real, Spreads> spreads_;
            Size money_ = 0;
            std::map<const Commodity*, Real> strikeFactors_;
            //! The row's.
            Commodity* own_ = nullptr;
            Future* future_ = nullptr;
            Date optionExpiry_;
            bool isSerial_ = false;
            std::vector<Point> points_;
        };

    }

    void readSmiles(const MarketReading& reading, const Arguments::Entry& file) {
        SmileReader(reading, file, smileColumnsOf(*file.table, reading.rules)).read();
    }

}
