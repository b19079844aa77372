/*! \file factorfit.hpp
    \brief the factor model, fitted to option quotes in one call
*/

#ifndef ql_ext_calibration_factor_factorfit_hpp
#define ql_ext_calibration_factor_factorfit_hpp

#include <ql_ext/calibration/fitreport.hpp>
#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql/math/matrix.hpp>
#include <functional>
#include <map>

namespace QuantLibExt {

    //! What a fit of the factor model may be told beyond its quotes.
    struct FactorFitSettings {
        //! Values for parameters that are not to be fitted, by their names in
        //! FactorFit::parameters.
        /*! "putWeight", "callWeight" and "jumpWeight" fix that factor's loading, over the plain
           factor's, for all contracts. A weight of zero leaves the factor out. */
        std::map<std::string, Real> fixed = {};
        //! Of each contract with the next quoted one. If null, it is kept above about 0.97.
        Real neighbourCorrelation = Null<Real>();
        //! Average price and spread options on one commodity each, with their NPVs.
        /*! Their errors follow those of the futures options in the report. */
        std::vector<std::pair<ext::shared_ptr<AverageOption>, Real>> averageOptions = {};
        //! Is called with the root mean square error before each iteration. It may throw to stop
        //! the fit.
        std::function<void(Real)> progress = {};
    };

    //! A fitted model, with its report.
    struct FactorFit {
        ext::shared_ptr<FactorFuturesModel> model;
        FitReport report;
        //! Those that all contracts share, such as "putSpeed" and "callSkew".
        std::map<std::string, Real> parameters;
        //! For each commodity: of each quoted contract with the next, up to the earlier one's
        //! expiry.
        std::vector<std::vector<Real>> neighbourCorrelations;
        //! Of the commodities, as the model's at-the-money options on their spreads imply it.
        Matrix correlation;
    };

    //! Fits four factors: one with a put skew, one with a call skew, one of jumps and a plain one.
    /*! Each quoted contract has its own loadings, and its quote nearest the money is met exactly,
       unless that one stands out from its smile. A loading over the price is linear in the expiry
       between quoted contracts, and constant beyond them. The model follows the forward curve, with
       its loadings fixed in units of price.
    */
    FactorFit fitFactorModel(const std::string& name,
                             const Handle<ForwardPriceCurve>& forwardCurve,
                             const Handle<YieldTermStructure>& riskFreeCurve,
                             const std::vector<FuturesOptionQuote>& quotes,
                             const FactorFitSettings& settings = {});

    //! One commodity's part of a fit.
    struct CommodityQuotes {
        std::string name;
        Handle<ForwardPriceCurve> forwardCurve;
        std::vector<FuturesOptionQuote> quotes;
    };

    //! Fits each commodity's loadings on the same four kinds of factor, and joins them.
    /*! Each factor is then split into parts that the commodities share and parts of their own,
       which changes no commodity's own prices. A correlation that is negative, or too high for
       smiles so different, is not reached: compare FactorFit::correlation.
    */
    FactorFit fitFactorModel(const std::vector<CommodityQuotes>& commodities,
                             const Handle<YieldTermStructure>& riskFreeCurve,
                             const Matrix& correlation,
                             const FactorFitSettings& settings = {});

}

#endif
