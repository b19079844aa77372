#include <ql_ext/calibration/factor/factorreport.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/errors.hpp>
#include <algorithm>
#include <iomanip>
#include <set>

namespace QuantLibExt::detail {

    namespace {

        // In vol: errors that leave nothing to gain or make a fit plainly bad, and a move of a wing
        // that matters.
        constexpr Real allButExact = 5e-4, badFit = 0.03, mattersToAPrice = 0.0025;

        /* A loose parameter moves by up to a factor of e, and takes the others along as far as the
           quotes let it. It matters if that moves a probe. */
        void dropWhatMovesNoPrice(FitReport& report,
                                  const FactorErrors::Linearisation& at,
                                  const FitState& state) {
            const std::vector<std::string> names = FactorFamily::names();
            const auto solve = normalSolver(at.rows, at.rows.size(), state.family.box());
            const auto movesNoPrice = [&](const std::string& name) {
                const auto p = Size(std::find(names.begin(), names.end(), name) - names.begin());
                Vector unit(state.x.size(), 0.0);
                unit[p] = 1.0;
                const Vector along = solve(unit);
                return std::all_of(at.probes.begin(), at.probes.end(), [&](const auto& probe) {
                    Real move = 0.0;
                    for (const auto& [q, derivative] : probe)
                        move += derivative * along[q] / along[p];
                    return std::fabs(move) < mattersToAPrice;
                });
            };
            std::vector<std::string>& loose = report.undetermined;
            loose.erase(std::remove_if(loose.begin(), loose.end(), movesNoPrice), loose.end());
        }

    }

    FitReport reportOnFit(const FitState& state,
                          FactorErrors& errors,
                          bool hasStopped,
                          const std::vector<Size>& offTheirSmiles) {
        const FactorQuotes& quotes = state.quotes;
        const Vector relative = errors.volErrors();
        Vector quoted = relative, inTheMiddle(quotes.count, 0.0), allButWings = inTheMiddle;
        for (const FactorQuotes::Schedule& schedule : quotes.schedules) {
            for (const FactorQuotes::Quote& quote : schedule.quotes) {
                if (quote.place >= quotes.count)
                    continue;
                quoted[quote.place] *= quotes.formulaOf(schedule).volUnit();
                // From five delta on.
                allButWings[quote.place] = quote.weight > 0.12 ? 1.0 : 0.0;
                inTheMiddle[quote.place] = quote.isSuspect ? 0.0 : allButWings[quote.place];
            }
        }
        FitReport report = reportOn(std::move(quoted), allButWings, hasStopped);
        std::set<Size> outliers;
        for (const Size place : reportOn(relative, allButWings, true).outliers)
            if (allButWings[place] > 0.0)
                outliers.insert(place);
        // A quote that is off its smile needs less of an error to be named.
        for (const Size place : offTheirSmiles)
            if (std::fabs(relative[place]) > 0.005 && allButWings[place] > 0.0)
                outliers.insert(place);
        report.outliers.assign(outliers.begin(), outliers.end());
        if (const auto wings = std::count(allButWings.begin(), allButWings.end(), 0.0); wings > 0)
            report.notes.push_back(join(
                wings, " quotes under 5 delta count for little, and are not in these figures"));

        if (quotes.commodities[0].formula.isNormal())
            report.notes.emplace_back("the vols are normal: a point is 0.01 in units of price");

        const FitReport ofSound = reportOn(relative, inTheMiddle, true);
        report.converged = report.converged || ofSound.rootMeanSquare < allButExact;
        if (ofSound.rootMeanSquare > badFit) {
            report.converged = false;
            report.warnings.emplace_back(
                "the factors cannot meet these smiles; at very high vols, give normal ones");
        }
        report.timingError = errors.missOf(FactorQuotes::Quote::Timing);
        report.spreadError = errors.missOf(FactorQuotes::Quote::Spread);
        if (report.spreadError.value_or(0.0) > 0.3)
            report.warnings.push_back(join("calendar spreads are about ",
                                           std::lround(100.0 * *report.spreadError),
                                           "% off the covariance's: contracts whose smiles differ "
                                           "so much cannot be as correlated as it asks"));

        const FactorErrors::Linearisation at = errors.linearise(state.x);
        FitReport parameters = ofSound;
        parameters.errors.resize(quotes.total);
        reportParameters(parameters, FactorFamily::names(), state.x, state.family.box(), at.rows);
        report.onBound = parameters.onBound;
        report.undetermined = parameters.undetermined;
        dropWhatMovesNoPrice(report, at, state);
        return report;
    }

    void addRemarks(FactorFit& fit, const FitState& state, const JoinedModel& joined) {
        const std::vector<std::string>& names = fit.model->names();
        for (Size c = 0; c < names.size(); ++c) {
            const CurveCovariance& own = fit.covariances[c];
            const Real neighbours = state.neighbourCorrelation == Null<Real>() ?
                                        own.neighbourCorrelation :
                                        state.neighbourCorrelation;
            if (!state.quotes.commodities[c].covariance)
                fit.report.notes.push_back(
                    join("no covariance was given", names[c].empty() ? "" : " for ", names[c],
                         ", so from the quotes' term structure it assumed a Samuelson level of ",
                         std::setprecision(2), own.samuelson.level(), " and a decay of ",
                         own.samuelson.decay(), ", with a correlation of ", std::setprecision(4),
                         neighbours, " a month apart"));
            for (Size d = 0; d < c; ++d) {
                const Real wanted = state.correlation[c][d], low = joined.lowest[c][d],
                           high = joined.highest[c][d];
                // A tenth of a spread's vol.
                const Real near = std::clamp(0.2 * (1.0 - wanted), 0.002, 0.05);
                (wanted - low > near || high - wanted > near ? fit.report.warnings :
                                                               fit.report.notes)
                    .push_back(join("the factor model gives ", names[d], " and ", names[c],
                                    " a correlation from ", std::setprecision(3), low, " to ", high,
                                    " by expiry, for ", wanted));
            }
        }
    }

}
