/*! \file risk.hpp
    \brief the value and the sensitivities of a trade or of a book
*/

#ifndef ql_ext_instruments_risk_hpp
#define ql_ext_instruments_risk_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>
#include <bitset>
#include <optional>
#include <string>
#include <vector>

namespace QuantLibExt {

    //! A value and its derivatives, each to one input with all the other inputs held fixed.
    /*! It adds and scales. What one part of a sum lacks is unavailable in the sum: a Greek is then
        empty, and has() is false for a kind of entry. A new Risk is that of no position.
    */
    struct Risk {
        //! What an entry is the derivative to.
        enum Kind {
            //! A quote of the commodity's forward curve, or its spot.
            Price,
            /*! A quote of its FuturesVolatilitySurface or vol curve; in the factor model, one at
                the money. Any other surface has only ContractVolatility. */
            Volatility,
            //! An equal move of all its futures; only in a model of several commodities.
            ParallelDelta,
            //! The second derivative to that move.
            ParallelGamma,
            //! The price of one contract, whatever quotes it comes from.
            ContractPrice,
            //! The Black vol of one contract.
            ContractVolatility,
            //! A quote of the forward curve, with a factor model's loadings following the price.
            PriceAtFixedVol,
            //! The parameter of the correlation between contracts.
            Correlation,
            //! The correlation of the commodity with `otherCommodity`.
            CommodityCorrelation,
            SamuelsonLevel,
            SamuelsonDecay,
            //! The speed of mean reversion, of the process or of a factor.
            Speed,
            //! All its jump intensities at once.
            JumpIntensity,
            //! The log of all its jump sizes.
            JumpScale,
            //! Of a factor's double exponential jumps: the log of the upward ones' size, and their
            //! probability.
            JumpUpScale,
            JumpUpProbability,
            //! All of a factor's vols at once.
            FactorVolatility,
            Skew,
            //! A quote of the commodity's loading on a factor.
            Loading,
            //! The log of all the loadings on a factor.
            LoadingScale
        };
        static constexpr Size kinds = LoadingScale + 1;

        //! One derivative, with the name of its input.
        struct Entry {
            Kind kind;
            Real value = 0.0;
            //! Its name in the model, where the input has a commodity.
            std::string commodity = {};
            //! The contract's last trading day, or the pillar's date; null if there is none.
            Date date = {};
            //! The place of a quote among those of its curve or surface, in the order given.
            Size quote = 0;
            //! The place of a factor in its model.
            Size factor = 0;
            std::string otherCommodity = {};

            //! Whether the two are to the same input.
            bool hasInputOf(const Entry&) const;
        };

        std::optional<Real> npv = 0.0, errorEstimate = 0.0;
        //! As the manual's conventions define them.
        std::optional<Real> delta = 0.0, gamma = 0.0, vega = 0.0, theta = 0.0, thetaPerDay = 0.0,
                            rho = 0.0, dividendRho = 0.0, strikeSensitivity = 0.0,
                            parallelDelta = 0.0, parallelGamma = 0.0;
        /*! In a model of several commodities, the one that the deltas and gammas above are to. A
           sum over different ones has only their ParallelDelta and ParallelGamma entries. */
        std::string commodity;
        //! Of the kinds that are available. An input without an entry does not move the value.
        std::vector<Entry> entries;
        //! By Kind.
        std::bitset<kinds> unavailable;

        //! Nothing is known, as of a trade that could not be priced.
        static Risk unknown();

        bool has(Kind kind) const { return !unavailable[kind]; }
        //! The values of a kind's entries, in their order; throws if it is unavailable.
        std::vector<Real> values(Kind) const;
        std::vector<Real> values(Kind, const std::string& name) const;

        //! Adds so many times the other. Error estimates add up, whatever the sign.
        Risk& add(const Risk&, Real multiple);
        Risk& operator+=(const Risk& other) { return add(other, 1.0); }
        Risk& operator*=(Real);
    };

    inline Risk operator+(Risk first, const Risk& second) {
        first += second;
        return first;
    }
    inline Risk operator*(Real multiple, Risk risk) {
        risk *= multiple;
        return risk;
    }

    namespace detail {

        //! All of a Risk's numbers that are in proportion to the quantity.
        inline constexpr std::optional<Real> Risk::*signedFigures[] = { // NOLINT(*-c-arrays)
            &Risk::npv,           &Risk::delta,        &Risk::gamma,
            &Risk::vega,          &Risk::theta,        &Risk::thetaPerDay,
            &Risk::rho,           &Risk::dividendRho,  &Risk::strikeSensitivity,
            &Risk::parallelDelta, &Risk::parallelGamma};

        /*! The place of the entry's input among the others; if it is new, it is added with a value
           of zero. The search starts at `likely`. */
        Size placeAmong(std::vector<Risk::Entry>&, const Risk::Entry&, Size likely);

    }

}

#endif
