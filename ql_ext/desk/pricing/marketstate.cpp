#include <ql_ext/desk/pricing/marketstate.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/desk/terms/months.hpp>
#include <ql_ext/desk/terms/ratecurve.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace QuantLibExt::Desk {

    namespace {

        // Which futures a shift's month, period, season or expiry has.
        class MonthFilter {
          public:
            MonthFilter(const std::string& text, const Date& today) {
                if (text.empty())
                    return;
                months_ = parsePeriod(text, today);
                season_ = parseSeason(text, today);
                const std::optional<ContractMonth> month = parseContractMonth(text, today);
                if (month) {
                    months_.emplace(Date(1, month->month, month->year),
                                    Date(1, month->month, month->year));
                    root_ = month->root;
                } else if (!months_ && !season_) {
                    date_ = parseDate(text, Order::Unknown, today.year());
                }
            }
            //! A symbol that we do not know is taken for the only commodity that the shift can
            //! mean.
            bool fits(const Specification* contract, bool isOnlyChoice) const {
                const Specification* named = findContract(root_, contract);
                return named == nullptr ? root_.empty() || isOnlyChoice : named == contract;
            }
            bool
            has(const Future& future, const Specification* contract, const Date& delivery) const {
                if (const auto months = season_ ? season_->days(contract) : months_)
                    return months->first <= delivery && delivery <= months->second;
                // A spreadsheet turns a month into its first day.
                return date_ == Date() || date_ == future.expiry || date_ == delivery;
            }

          private:
            std::optional<std::pair<Date, Date>> months_;
            std::optional<Season> season_;
            std::string root_;
            Date date_;
        };

        void checkShift(const Shift& shift, Size commodities) {
            for (const Real size :
                 {shift.price, shift.priceShare, shift.vol, shift.correlation, shift.rate})
                QL_REQUIRE(std::isfinite(size), "a shift (" << size << ") must be a finite number");
            QL_REQUIRE(
                (shift.month.empty() && shift.expiry == Date()) ||
                    (shift.correlation == 0.0 && shift.rate == 0.0),
                "a shift of a correlation or a rate is for all months: give it a row without one");
            QL_REQUIRE(shift.rate == 0.0 || shift.commodity.empty() || commodities == 1,
                       "a shift of the rate is for all commodities: give it a row without one");
        }

        bool movesQuotes(const Shift& shift) {
            return shift.price != 0.0 || shift.priceShare != 0.0 || shift.vol != 0.0;
        }

        Real shiftedCorrelation(Real correlation, Real shift, Real least) {
            // A sum that is meant to be one may round above it.
            const Real sum = correlation + shift, rounding = 1e-12;
            QL_REQUIRE(least - rounding <= sum && sum <= 1.0 + rounding,
                       "the shift takes a correlation of " << correlation << " to " << sum
                                                           << ", which is not from " << least
                                                           << " to 1");
            return std::clamp(sum, least, 1.0);
        }

    }

    AsOf::AsOf(const Date& date)
    : date_(Settings::instance().evaluationDate().value()),
      // A trade that pays today is still in the book.
      referenceDateEvents_(std::exchange(Settings::instance().includeReferenceDateEvents(), true)),
      todaysFixings_(std::exchange(Settings::instance().enforcesTodaysHistoricFixings(), false)) {
        if (date != date_)
            Settings::instance().evaluationDate() = date;
    }

    AsOf::~AsOf() {
        Settings& settings = Settings::instance();
        settings.includeReferenceDateEvents() = referenceDateEvents_;
        settings.enforcesTodaysHistoricFixings() = todaysFixings_;
        try {
            if (settings.evaluationDate().value() != date_)
                settings.evaluationDate() = date_;
            // The date is back before an observer can throw.
        } catch (...) { // NOLINT(bugprone-empty-catch)
        }
    }

    MarketState::MarketState(MarketData given) : data(std::move(given)) {
        complete(data);
        rates = rateCurve(data);
        for (const Commodity& own : data.commodities) {
            conventions.emplace_back(own, data);

            quoted.emplace_back(own, data);
        }
    }

    MarketState::MarketState(const MarketState& base, const Scenario& scenario)
    : data(base.withoutPast()), rates(base.rates), conventions(base.conventions), origin(&base) {
        bool shiftsVols = false, meetsVols = false;
        for (const Shift& shift : scenario.shifts) {
            checkShift(shift, data.commodities.size());
            if (shift.commodity.find(':') != std::string::npos &&
                findCommodity(data.commodities, shift.commodity) == data.commodities.size()) {
                shiftCorrelation(shift);
            } else {
                shiftsVols = shiftsVols || shift.vol != 0.0;
                meetsVols = shiftQuotes(shift) || meetsVols;
                if (shift.correlation != 0.0)
                    shiftCorrelationOfCurves(shift);
            }
            if (shift.rate != 0.0)
                shiftRates(shift.rate);
        }
        QL_REQUIRE(meetsVols || !shiftsVols,
                   "no vol is quoted for the months whose vols it shifts: shift their neighbours'");
        for (Size c = 0; c < data.commodities.size(); ++c)
            quoted.push_back(hasMoved({c, c}) ? Quoted(data.commodities[c], data) : base.quoted[c]);
    }

    const MarketData& MarketState::withoutPast() const {
        if (!withoutPast_) {
            withoutPast_ = data;
            withoutPast_->messages.clear();
            for (Commodity& own : withoutPast_->commodities) {
                own.history = std::vector<FuturesSettlement>();
                own.fixings.clear();
                own.impliedVols.clear();
                own.unusedPremiums.clear();
            }
        }
        return *withoutPast_;
    }

    bool MarketState::shiftQuotes(const Shift& shift) {
        const MonthFilter wanted(shift.month, data.date);
        const std::vector<Size> places = placesOf(shift.commodity);
        bool isUsed = false, meetsVol = false;
        const auto raise = [&](Volatility& vol) {
            vol += shift.vol;
            meetsVol = shift.vol != 0.0;
        };
        for (const Size c : places) {
            const Conventions& own = conventions[c];
            if (!wanted.fits(own.contract, places.size() == 1))
                continue;
            for (Size i = 0; i < own.listings.size(); ++i) {
                const Future& before = origin->data.commodities[c].futures[i];
                if ((shift.expiry != Date() && shift.expiry != before.expiry) ||
                    !wanted.has(before, own.contract, own.listings[i].delivery))
                    continue;
                isUsed = true;
                if (movesQuotes(shift))
                    moved_.insert({c, c});
                Future& future = data.commodities[c].futures[i];
                future.price += shift.price + shift.priceShare * std::fabs(before.price);
                if (future.vol)
                    raise(*future.vol);
                forEachSmile(future, [&](const Date&, std::vector<SmileQuote>& smile) {
                    for (SmileQuote& quote : smile)
                        raise(quote.vol);
                });
            }
        }
        QL_REQUIRE(isUsed,
                   "no contract of the market is for " << inQuotes(
                       shift.expiry == Date() ? shift.month : join(io::iso_date(shift.expiry))));
        return meetsVol;
    }

    void MarketState::shiftCorrelation(const Shift& shift) {
        const Size colon = shift.commodity.find(':');
        const Size first = placeOf(shift.commodity.substr(0, colon)),
                   second = placeOf(shift.commodity.substr(colon + 1));
        QL_REQUIRE(first != second && !movesQuotes(shift),
                   inQuotes(shift.commodity)
                       << " must be two commodities, and takes no shift of a price or a vol");
        if (shift.correlation == 0.0)
            return;
        const std::optional<Real> before = correlation({first, second});
        QL_REQUIRE(before, "there is no --commodity-correlation of " << inQuotes(shift.commodity)
                                                                     << " to shift");
        data.model.commodityCorrelations.push_back(
            {data.commodities[first].name, data.commodities[second].name,
             shiftedCorrelation(*before, shift.correlation, -1.0)});
        moved_.insert(std::minmax(first, second));
    }

    void MarketState::shiftCorrelationOfCurves(const Shift& shift) {
        ModelSettings& model = data.model;
        if (model.covariance.empty()) {
            QL_REQUIRE(
                model.name == "futures" || model.correlation,
                "the " << model.name << " model has no correlation of contracts to shift"
                       << (model.name == "factor" ? ": give --covariance or --correlation" : ""));
            QL_REQUIRE(shift.commodity.empty() || data.commodities.size() == 1,
                       "--correlation is that of every curve: shift it without a commodity, or "
                       "give --covariance");
            model.correlation =
                shiftedCorrelation(model.correlation.value_or(1.0), shift.correlation, 0.0);
        }
        for (const Size c : placesOf(shift.commodity)) {
            moved_.insert({c, c});
            if (std::optional<CurveCovariance>& own = data.commodities[c].covariance)
                own = CurveCovariance(own->samuelson, shiftedCorrelation(own->neighbourCorrelation,
                                                                         shift.correlation, 0.0));
        }
    }

    void MarketState::shiftRates(Rate shift) {
        data.rate += shift;
        for (auto& [date, discount] : data.discounts)
            discount *= std::exp(-shift * Real(date - data.date) / 365.0);
        rates = rateCurve(data);
        for (Size c = 0; c < data.commodities.size(); ++c)
            moved_.insert({c, c});
    }

    bool MarketState::hasMoved(const CommodityPair& pair) const {
        return moved_.count(pair) + moved_.count({pair.first, pair.first}) +
                   moved_.count({pair.second, pair.second}) >
               0;
    }

    const Model& MarketState::model(const CommodityPair& pair) const {
        return models.try_emplace(pair, *this, pair).first->second;
    }

    std::optional<Real> MarketState::correlation(const CommodityPair& pair) const {
        const std::string &a = data.commodities[pair.first].name,
                          &b = data.commodities[pair.second].name;
        std::optional<Real> value;
        for (const ModelSettings::Correlation& given : data.model.commodityCorrelations)
            if ((given.first.empty() && !value) ||
                (isSameCommodity(given.first, a) && isSameCommodity(given.second, b)) ||
                (isSameCommodity(given.first, b) && isSameCommodity(given.second, a)))
                value = given.value;
        return value;
    }

    Size MarketState::placeOf(const std::string& name) const {
        const std::vector<Commodity>& all = data.commodities;
        QL_REQUIRE(!name.empty() || all.size() == 1,
                   "the commodity is empty, and the market has several: " << namesOf(all));
        const Size place = name.empty() ? 0 : findCommodity(all, name);
        QL_REQUIRE(place < all.size(), "no --curve is for the commodity "
                                           << inQuotes(name) << ", only for " << namesOf(all));
        return place;
    }

    std::vector<Size> MarketState::placesOf(const std::string& name) const {
        if (!name.empty())
            return {placeOf(name)};
        std::vector<Size> all(data.commodities.size());
        std::iota(all.begin(), all.end(), 0);
        return all;
    }

}
