#include <ql_ext/desk/pricing/marketstate.hpp>
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <iomanip>

namespace QuantLibExt::Desk {

    namespace {

        // A fit's factors are constant, and its loadings linear between the dates of their quotes.
        void store(const FactorFuturesModel& model, StoredFit& fit) {
            for (const PriceFactor& factor : model.factors()) {
                StoredFit::Factor& own = fit.factors.emplace_back(
                    StoredFit::Factor{factor.speed, factor.volatility->value(0.0), factor.skew});
                if (const auto size =
                        ext::dynamic_pointer_cast<DoubleExponentialJumpSize>(factor.jumps.size()))
                    own = {own.speed,
                           own.volatility,
                           own.skew,
                           factor.jumps.intensity()->value(0.0),
                           size->upProbability(),
                           size->upMean(),
                           size->downMean()};
            }
            for (const FactorCommodity& commodity : model.commodities()) {
                StoredFit::Loadings& own =
                    fit.loadings.emplace_back(StoredFit::Loadings{{}, {}, commodity.atTheMoney});
                for (const Handle<ParameterCurve>& loading : commodity.loadings) {
                    std::vector<Real>& values = own.byFactor.emplace_back();
                    if (loading.empty())
                        continue;
                    own.dates = loading->quoteDates();
                    for (const Date& date : own.dates)
                        values.push_back(loading->signedValue(loading->timeFromReference(date)));
                }
            }
        }

    }

    void Model::fitFactors() {
        std::vector<CommodityQuotes> list;
        for (const Size c : places_) {
            list.push_back({market_.data.commodities[c].name, market_.quoted[c].curve, {}});
            for (const Quoted::Option& option : market_.quoted[c].options)
                list.back().quotes.push_back(option.quote);
        }
        FactorFitSettings how;
        how.neighbourCorrelation = market_.data.model.correlation.value_or(Null<Real>());
        const Matrix wanted = correlation();
        const FactorFit found = fitFactorModel(list, market_.rates, wanted, how);
        store(*found.model, fit);
        fit.errors = found.report.errors;

        fit.summary = join(found.report, '\n');
        for (const auto& [name, value] : found.parameters)
            fit.summary += join(name, " ", std::setprecision(3), value, "; ");
        const auto warn = [this](const std::string& place, const std::string& text) {
            fit.warnings.push_back({Message::Warning, place, text});
        };
        if (places_.size() > 1) {
            fit.summary += join("correlation ", std::setprecision(3), found.correlation[0][1]);
            if (std::fabs(found.correlation[0][1] - wanted[0][1]) > 0.02)
                warn("--commodity-correlation",
                     join("the factor model reaches ", std::setprecision(3),
                          found.correlation[0][1], " for ", wanted[0][1]));
        }
        const Commodity& first = market_.data.commodities[places_[0]];
        if (found.report.rootMeanSquare > 0.01)
            warn(hasSmiles(first) ? first.smileSource : first.curveSource,
                 join("the factor model misses these vols by ", std::setprecision(2),
                      100.0 * found.report.rootMeanSquare, " points (root mean square)"));
        if (places_.size() == 1)
            for (const Size i : found.report.outliers)
                warn(market_.quoted[places_[0]].options[i].place,
                     join("this vol is ", std::setprecision(2),
                          100.0 * std::fabs(found.report.errors[i]),
                          " points off the fitted smile"));
    }

    void Model::buildFactors() {
        const Date today = market_.data.date;
        const auto flat = [&](Real value) {
            return Handle<ParameterCurve>(
                ext::make_shared<FlatParameterCurve>(today, value, Actual365Fixed()));
        };
        std::vector<PriceFactor> list;
        for (const StoredFit::Factor& own : fit.factors) {
            list.push_back({own.speed, flat(own.volatility), own.skew});
            if (own.intensity > 0.0)
                list.back().jumps = {flat(own.intensity),
                                     ext::make_shared<DoubleExponentialJumpSize>(
                                         own.upProbability, own.upMean, own.downMean)};
        }
        QL_REQUIRE(fit.loadings.size() == places_.size(),
                   "the fit has loadings for " << fit.loadings.size() << " commodities, not "
                                               << places_.size());
        std::vector<FactorCommodity> commodities;
        for (const Size c : places_) {
            const StoredFit::Loadings& own = fit.loadings[commodities.size()];
            commodities.push_back(
                {market_.data.commodities[c].name, market_.quoted[c].curve, {}, own.atTheMoney});
            for (const std::vector<Real>& values : own.byFactor) {
                Handle<ParameterCurve>& loading = commodities.back().loadings.emplace_back();
                if (values.empty())
                    continue;
                loading = Handle<ParameterCurve>(ext::make_shared<PiecewiseLinearParameterCurve>(
                    today, own.dates, values, Actual365Fixed()));
                loading->enableExtrapolation();
            }
        }
        factors = ext::make_shared<FactorFuturesModel>(std::move(list), std::move(commodities),
                                                       market_.rates);
    }

}
