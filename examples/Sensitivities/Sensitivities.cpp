// Writes, as CSV, the sensitivity studies of Marena, Roncoroni and Fusai (2013) and of Huang,
// O'Hara and Mataramvura, and the density figure of Fusai, Marena and Roncoroni (2008); and the
// smiles of the factor model, fitted to WTI.
#include "papermodels.hpp"
#include "publisheddata.hpp"
#include "runexample.hpp"
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <cstdio>
#include <string>

using namespace papers;

namespace {

    struct Range {
        Real first, last;
        int steps;
        Real operator[](int i) const { return first + (last - first) * i / steps; }
    };

    void
    write(const char* paper, const char* study, const std::string& series, Real x, Real value) {
        std::printf("%s,%s,%s,%.6g,%.10g\n", paper, study, series.c_str(), x, value);
    }

    template <class Parameter>
    void mrfStudy(const char* name, Parameter MrfModel::*parameter, const Range& range) {
        const std::vector<std::pair<std::string, std::optional<Real>>> intensities = {
            {"0", 0.0}, {"3", 3.0}, {"4.5", 4.5}, {"6", 6.0}, {"seasonal", std::nullopt}};
        for (const auto& [series, intensity] : intensities) {
            MrfModel model;
            model.flatIntensity = intensity;
            for (int i = 0; i <= range.steps; ++i) {
                model.*parameter = Parameter(range[i]);
                write("MRF", name, series, range[i], model.call());
            }
        }
    }

    template <class Parameter>
    void homStudy(const char* name, Parameter HomModel::*parameter, const Range& range) {
        for (const bool fixed : {true, false}) {
            HomModel model;
            for (int i = 0; i <= range.steps; ++i) {
                model.*parameter = Parameter(range[i]);
                write("HOM", name, fixed ? "fixed" : "floating", range[i],
                      fixed ? model.fixedStrikeCall() : model.floatingStrikeCall());
            }
        }
    }

    void density(const char* series, const SquareRootDynamics& model) {
        const AverageDistribution distribution(model, finalLessAverage(12));
        const Range range = {-3.0, 6.0, 90};
        for (int i = 0; i <= range.steps; ++i)
            write("FMR", "density", series, range[i], distribution.density(range[i]));
    }

    void smiles() {
        const Strip market = wti();
        Settings::instance().evaluationDate() = market.today;
        const Handle<ForwardPriceCurve> curve = market.curve();
        const Handle<YieldTermStructure> rate(
            ext::make_shared<FlatForward>(market.today, 0.0, Actual365Fixed()));
        const std::vector<FuturesOptionQuote> quotes = wtiSmiles();
        const TransformAverageOptionEngine engine(fitFactorModel("WTI", curve, rate, quotes).model);
        // Each contract has five quotes, from its lowest strike to its highest.
        for (Size first = 0; first < quotes.size(); first += 5) {
            const Date expiry = quotes[first].optionExpiry, contract = quotes[first].contractExpiry;
            const Time time = Actual365Fixed().yearFraction(market.today, expiry);
            const Real forward = curve->price(contract);
            const std::string series = std::to_string(int(contract.month()) + 1);
            const auto strike = [&](Size q) { return quotes[first + q].strikeAt(forward, time); };
            for (Size q = 0; q < 5; ++q)
                write("WTI", "quoted", series, strike(q), 100.0 * quotes[first + q].volatility);
            const AverageDistribution law = engine.distribution(
                AveragePriceOption(ext::make_shared<PlainVanillaPayoff>(Option::Call, forward),
                                   {{expiry, 1.0, contract}}, expiry));
            const Range range = {strike(0) - 1.0, strike(4) + 1.0, 30};
            for (int i = 0; i <= range.steps; ++i) {
                const Real call = law.expectation(PlainVanillaPayoff(Option::Call, range[i])).value;
                write("WTI", "fitted", series, range[i],
                      100.0 * blackFormulaImpliedStdDev(Option::Call, range[i], forward, call) /
                          std::sqrt(time));
            }
        }
    }

    void example() {
        std::puts("paper,study,series,x,value");
        mrfStudy("mean reversion", &MrfModel::speed, {0.0, 2.0, 20});
        mrfStudy("vol", &MrfModel::vol, {0.1, 0.9, 16});
        mrfStudy("jump size", &MrfModel::jumpSize, {0.0, 0.15, 15});
        mrfStudy("moneyness", &MrfModel::moneyness, {0.7, 1.3, 12});
        mrfStudy("maturity", &MrfModel::months, {1.0, 12.0, 11});
        homStudy("intensity", &HomModel::intensity, {0.0, 8.0, 16});
        homStudy("mean level", &HomModel::level, {0.8, 1.4, 12});
        homStudy("vol", &HomModel::vol, {0.1, 0.9, 16});
        homStudy("mean reversion", &HomModel::speed, {0.1, 3.0, 29});
        homStudy("jump size", &HomModel::jumpMean, {0.0, 0.15, 15});
        homStudy("fixings", &HomModel::steps, {4.0, 252.0, 31});
        density("constant drift", carryModel(7.1409, 0.230238, 0.7));
        density("market curve", gasModel());
        smiles();
    }

}

int main() {
    return runExample(example);
}
