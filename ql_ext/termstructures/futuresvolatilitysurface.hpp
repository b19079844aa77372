/*! \file futuresvolatilitysurface.hpp
    \brief Black vols quoted per futures contract, by strike, moneyness or delta
*/

#ifndef ql_ext_termstructures_futuresvolatilitysurface_hpp
#define ql_ext_termstructures_futuresvolatilitysurface_hpp

#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/termstructures/volatility/equityfx/blackvoltermstructure.hpp>
#include <functional>
#include <optional>

namespace QuantLibExt {

    namespace detail {
        struct Neighbours;
        class QuotedVols;
    }

    //! Live vols of options on futures, with a smile for each expiry.
    /*! Each expiry is another contract, so total variance need not rise. At a given strike the vol
       is linear between expiries, and flat before the first and, if extrapolation is enabled, after
       the last. An expiry that is past counts for its own contract only: see optionVolatility().

        A smile is a serial one if a later one is on the same contract. The engines read it for a
        contract's only fixing on that day, and do not interpolate other contracts' vols from it.
    */
    class FuturesVolatilitySurface : public BlackVolatilityTermStructure {
      public:
        //! What the `strikes` of a smile are.
        enum Axis {
            Strike,
            //! Strikes over the contract's price.
            Moneyness,
            //! Undiscounted forward deltas in any order, negative for puts; 0.5 is the neutral
            //! straddle.
            Delta
        };
        enum Shape {
            //! Linear in the strike, and flat beyond the quotes.
            PiecewiseLinear,
            /*! A natural cubic spline in the strike. Each wing starts with the spline's slope, and
               levels off as a hyperbolic tangent over half the width of the quotes. */
            Smooth
        };

        //! The quotes for one expiry. A single vol needs no strike.
        struct Smile {
            Date expiry;
            QuoteList volatilities;
            std::vector<Real> strikes = {};
            //! The last trading day of the contract; if null, the option's expiry.
            Date contractExpiry = {};
        };

        //! Strikes between which a smile gives a butterfly a negative price.
        struct Arbitrage {
            Date expiry;
            Real lowStrike, highStrike;
        };

        //! By strike, and piecewise linear.
        FuturesVolatilitySurface(const Date& referenceDate,
                                 std::vector<Smile> smiles,
                                 const DayCounter& dayCounter);
        FuturesVolatilitySurface(Natural settlementDays,
                                 const Calendar& calendar,
                                 std::vector<Smile> smiles,
                                 const DayCounter& dayCounter);
        //! Smiles by moneyness or delta move with the forward curve; those by strike need none.
        FuturesVolatilitySurface(const Date& referenceDate,
                                 std::vector<Smile> smiles,
                                 const DayCounter& dayCounter,
                                 Axis axis,
                                 Handle<ForwardPriceCurve> forwardCurve = {},
                                 Shape shape = Smooth);
        FuturesVolatilitySurface(Natural settlementDays,
                                 const Calendar& calendar,
                                 std::vector<Smile> smiles,
                                 const DayCounter& dayCounter,
                                 Axis axis,
                                 Handle<ForwardPriceCurve> forwardCurve = {},
                                 Shape shape = Smooth);

        Date maxDate() const override { return smiles_.back().expiry; }
        Real minStrike() const override { return QL_MIN_REAL; }
        Real maxStrike() const override { return QL_MAX_REAL; }
        void update() override;

        Axis axis() const { return axis_; }
        //! Whether there is a smile for that day, even a past one.
        bool hasSmile(const Date& expiry) const { return smileOf(expiry) < smiles_.size(); }
        //! The vol on that day's own smile, even a past one; without one, blackVol().
        Volatility optionVolatility(const Date& expiry, Real strike) const;
        //! The derivatives of the sum of weights[i] optionVolatility(dates[i], strike) to the
        //! quotes.
        /*! They come smile by smile. */
        std::vector<Real> quoteSensitivities(const std::vector<Date>& dates,
                                             Real strike,
                                             const std::vector<Real>& weights) const;
        //! Tries each live smile, within five standard deviations. The curve is by default its own.
        std::vector<Arbitrage>
        butterflyArbitrage(const Handle<ForwardPriceCurve>& forwardCurve = {}) const;

      protected:
        Volatility blackVolImpl(Time, Real strike) const override;

      private:
        friend class detail::QuotedVols;
        //! A smile as it is, or with a small move of all vols, of time, or of one quote and on.
        enum Variant { AsQuoted, AllVolsMoved, TimeMoved, QuoteMoved };

        void observe();
        Size smileOf(const Date& expiry) const;
        detail::Neighbours smilesAt(Time) const;
        detail::Neighbours smilesOf(const Date& expiry) const;
        //! The same, but it does not interpolate from serial smiles.
        detail::Neighbours standardSmilesOf(const Date& expiry) const;
        Real forward(const Smile&, const Handle<ForwardPriceCurve>&) const;
        //! The strike, over the forward unless the axis is Strike.
        Real position(Size index, Real strike) const;
        //! Whether a vol is a blend of two quotes, with shares that do not depend on any.
        bool isLocal() const { return shape_ == PiecewiseLinear && axis_ != Delta; }
        Volatility onSmile(Size index, Real strike) const;
        const std::function<Real(Real)>& curve(Size index, Size variant) const;
        //! The derivatives of a smile's vol at a strike to all its quotes at once, and to time.
        std::pair<Real, Real> vegaAndDecay(Size index, Real strike) const;
        void addSensitivities(Size index, Real strike, Real weight, Real* byQuote) const;

        std::vector<Smile> smiles_;
        Axis axis_;
        Handle<ForwardPriceCurve> forward_;
        Shape shape_;
        //! The places of the smiles that are not serial.
        std::vector<Size> standard_;
        //! Of the smiles that have not expired.
        mutable std::vector<Time> times_;
        mutable Date timesFrom_;
        //! By smile and variant, those that have been read since the last update.
        mutable std::vector<std::vector<std::function<Real(Real)>>> curves_;
        mutable std::vector<std::optional<Real>> forwards_;
    };

}

#endif
