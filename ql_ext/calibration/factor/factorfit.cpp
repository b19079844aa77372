#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/calibration/factor/factorassembly.hpp>
#include <ql_ext/calibration/factor/factorerrors.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/models/modelchecks.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        using namespace detail;

        FitReport reportAt(const Minimum& best,
                           FactorErrors& errors,
                           const std::vector<Size>& offTheirSmiles,
                           const FactorFamily& family) {
            FitReport report = reportOn(errors.volErrors(), {}, best.converged);
            // A quote that is off its smile needs less of an error to be named.
            for (const Size place : offTheirSmiles)
                if (std::fabs(report.errors[place]) > 0.005 &&
                    std::find(report.outliers.begin(), report.outliers.end(), place) ==
                        report.outliers.end())
                    report.outliers.push_back(place);
            std::sort(report.outliers.begin(), report.outliers.end());
            reportParameters(report, FactorFamily::names(), best.x, family.box(),
                             errors.jacobian(best.x));
            return report;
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
        checkCorrelations(correlation, namesOf(commodities));
        const Real neighbours = settings.neighbourCorrelation;
        QL_REQUIRE(neighbours == Null<Real>() || (neighbours > 0.0 && neighbours <= 1.0),
                   "the correlation of neighbours (" << neighbours
                                                     << ") must be above 0 and at most 1");
        FactorQuotes quotes(commodities, riskFreeCurve, settings);
        const FactorFamily family(settings.fixed, quotes.contracts.size(), quotes.meanVol,
                                  quotes.skewness);
        FactorErrors errors(quotes, family, settings, correlation);

        // Gains of 0.2% of the cost move the error by less than a quote's last digit.
        Stopping stopping = {300, 2e-3, 0.0};
        if (settings.progress)
            stopping.progress = [&](const Minimum& at) {
                settings.progress(std::sqrt(
                    std::inner_product(at.residuals.begin(),
                                       at.residuals.begin() + std::ptrdiff_t(quotes.count),
                                       at.residuals.begin(), 0.0) /
                    Real(quotes.count)));
            };
        std::vector<Size> offTheirSmiles;
        for (const FactorQuotes::Schedule& schedule : quotes.schedules)
            for (const FactorQuotes::Quote& quote : schedule.quotes)
                if (quote.isSuspect)
                    offTheirSmiles.push_back(quote.place);
        Minimum best = minimize(errors, family.start(), family.box(), stopping);
        errors.residuals(best.x);
        if (quotes.reviseSuspects(errors.volErrors())) {
            best = minimize(errors, best.x, family.box(), stopping);
            errors.residuals(best.x);
        }

        FactorFit fit = {nullptr,
                         reportAt(best, errors, offTheirSmiles, family),
                         FactorFamily::parameters(best.x),
                         {},
                         correlation};
        fit.neighbourCorrelations.resize(commodities.size());
        for (Size c = 0; c + 1 < quotes.contracts.size(); ++c)
            if (const Size commodity = quotes.contracts[c].commodity;
                quotes.contracts[c + 1].commodity == commodity)
                fit.neighbourCorrelations[commodity].push_back(
                    errors.correlation(best.x, c, c + 1));
        const FactorAssembly assembly(commodities, riskFreeCurve, quotes, family, errors.point());
        std::tie(fit.model, fit.correlation) = assembly.join(correlation);
        return fit;
    }

}
