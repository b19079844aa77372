#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/calibration/factor/covariancetargets.hpp>
#include <ql_ext/calibration/factor/factorreport.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <ql/settings.hpp>
#include <numeric>

namespace QuantLibExt {

    using namespace detail;

    FitState::FitState(const std::vector<CommodityQuotes>& commodities,
                       const Handle<YieldTermStructure>& riskFreeCurve,
                       Matrix wanted,
                       const FactorFitSettings& settings)
    : quotes(commodities, riskFreeCurve, settings),
      family(settings.fixed, quotes.contracts.size(), quotes.skewness),
      correlation(std::move(wanted)), neighbourCorrelation(settings.neighbourCorrelation),
      x(family.start()) {
        for (const CommodityQuotes& own : commodities) {
            pillars.push_back(pillarsOf(quotes, pillars.size(), *own.forwardCurve.currentLink()));
            std::vector<Date>& contracts = quotedContracts.emplace_back();
            for (const FuturesOptionQuote& quote : own.quotes)
                contracts.push_back(std::max(quote.optionExpiry, quote.contractExpiry));
        }
    }

    FactorFit fitFactorModel(const std::string& name,
                             const Handle<ForwardPriceCurve>& forwardCurve,
                             const Handle<YieldTermStructure>& riskFreeCurve,
                             const std::vector<FuturesOptionQuote>& quotes,
                             const FactorFitSettings& settings) {
        return fitFactorModel({{name, forwardCurve, quotes}}, riskFreeCurve, Matrix(1, 1, 1.0),
                              settings);
    }

    FactorFit fitFactorModel(const std::vector<CommodityQuotes>& commodities,
                             const Handle<YieldTermStructure>& riskFreeCurve,
                             const Matrix& correlation,
                             const FactorFitSettings& settings) {
        return fitFactorModelFrom({}, commodities, riskFreeCurve, correlation, settings);
    }

    FactorFit detail::fitFactorModelFrom(const std::vector<Real>& start,
                                         const std::vector<CommodityQuotes>& commodities,
                                         const Handle<YieldTermStructure>& riskFreeCurve,
                                         const Matrix& correlation,
                                         const FactorFitSettings& settings) {
        checkCorrelations(correlation, namesOf(commodities));
        const Real neighbours = settings.neighbourCorrelation;
        QL_REQUIRE(neighbours == Null<Real>() || (neighbours > 0.0 && neighbours <= 1.0),
                   "the correlation of neighbours (" << neighbours
                                                     << ") must be above 0 and at most 1");
        const auto state =
            std::make_shared<FitState>(commodities, riskFreeCurve, correlation, settings);
        FactorQuotes& quotes = state->quotes;
        FactorErrors errors(quotes, state->family, neighbours, correlation);
        Stopping stopping = {300, 1e-5, 0.0};
        if (settings.progress)
            stopping.progress = [&](const Minimum& at) {
                const auto first = at.residuals.begin(),
                           last = first + std::ptrdiff_t(quotes.count);
                settings.progress(
                    std::sqrt(std::inner_product(first, last, first, 0.0) / Real(quotes.count)));
            };
        std::vector<Size> offTheirSmiles;
        for (const FactorQuotes::Schedule& schedule : quotes.schedules)
            for (const FactorQuotes::Quote& quote : schedule.quotes)
                if (quote.isSuspect)
                    offTheirSmiles.push_back(quote.place);
        // Stiff, the cost has one minimum. Following that as it loosens keeps nearby quotes from
        // ending in different ones. A learnt curvature could leap away, and waits for the last
        // stage.
        const bool isWarm = start.size() == state->x.size();
        Minimum best = {isWarm ? start : state->x, {}};
        for (const Real stiffness : isWarm ? Vector{1.0} : Vector{16.0, 4.0, 1.0}) {
            errors.stiffen(stiffness);
            stopping.gain = stiffness > 1.0 ? 1e-4 : 1e-5;
            stopping.hasLargeResiduals = stiffness == 1.0;
            best = minimize(errors, best.x, state->family.box(), stopping);
        }
        errors.residuals(best.x);
        if (quotes.reviseSuspects(errors.volErrors())) {
            best = minimize(errors, best.x, state->family.box(), stopping);
            errors.residuals(best.x);
        }
        state->x = best.x;

        const JoinedModel joined = joinCommodities(
            FactorAssembly(commodities, riskFreeCurve, quotes, state->family, errors.point()),
            quotes, correlation);
        FactorFit fit = {joined.model,
                         reportOnFit(*state, errors, best.converged, offTheirSmiles),
                         FactorFamily::parameters(best.x),
                         std::vector<Vector>(commodities.size()),
                         joined.mean,
                         QuotedCovariance(quotes, quotes.atTheMoneyVols()).covariances(),
                         state};
        for (Size c = 0; c + 1 < quotes.contracts.size(); ++c)
            if (const Size commodity = quotes.contracts[c].commodity;
                quotes.contracts[c + 1].commodity == commodity)
                fit.neighbourCorrelations[commodity].push_back(
                    errors.correlation(best.x, c, c + 1));
        addRemarks(fit, *state, joined);
        return fit;
    }

    ext::shared_ptr<AverageOptionEngine> FactorFit::engine(Real tolerance) const {
        QL_REQUIRE(state && model, "this FactorFit does not come from fitFactorModel()");
        return engineThroughFit(*state, *model, tolerance);
    }

    std::vector<Volatility> FactorFit::volatilities(const Date& optionExpiry,
                                                    const Date& contractExpiry,
                                                    const std::vector<Real>& strikes,
                                                    const std::string& commodity) const {
        QL_REQUIRE(state && model, "this FactorFit does not come from fitFactorModel()");
        Contract option;
        option.today = Settings::instance().evaluationDate();
        QL_REQUIRE(option.today < optionExpiry && optionExpiry <= contractExpiry,
                   "an option on the contract of " << contractExpiry << " cannot expire on "
                                                   << optionExpiry);
        option.commodities = {commodity};
        option.open = {{optionExpiry, 1.0, contractExpiry}};
        const FactorTerms terms(option, *model);
        const VolFormula& formula = state->quotes.commodities[terms.times.used[0]].formula;
        FactorTransform transform(terms.sum);
        Inverter inverter(transform, {});
        const Real forward = terms.sum.mean;
        std::vector<Volatility> vols;
        for (const Real strike : strikes) {
            QL_REQUIRE(formula.isNormal() || (forward > 0.0 && strike > 0.0),
                       "a Black vol needs a positive price and strike, not " << forward << " and "
                                                                             << strike);
            const Claim claim = {strike, strike < forward ? -1.0 : 1.0};
            const Real value = expectation(transform, inverter, claim).value;
            QL_REQUIRE(value > 1e-13 * transform.unit() &&
                           (formula.isNormal() || value < std::min(strike, forward)),
                       "at the strike " << strike << " no vol gives the model's value, " << value);
            vols.push_back(formula.volUnit() *
                           formula.deviation(value, forward, strike, claim.side) /
                           std::sqrt(terms.times.horizon()));
        }
        return vols;
    }

}
