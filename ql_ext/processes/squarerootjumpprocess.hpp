/*! \file squarerootjumpprocess.hpp
    \brief the square-root process with mean reversion and jumps
*/

#ifndef ql_ext_processes_squarerootjumpprocess_hpp
#define ql_ext_processes_squarerootjumpprocess_hpp

#include <ql_ext/methods/squarerootdynamics.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/parametercurve.hpp>
#include <ql/stochasticprocess.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>

namespace QuantLibExt {

    //! Jumps that arrive at the rate intensity(t) + intensityPerPrice S.
    class Jumps {
      public:
        //! No jumps.
        Jumps() = default;
        Jumps(Handle<ParameterCurve> intensity,
              ext::shared_ptr<JumpSize> size,
              Real intensityPerPrice = 0.0);

        const Handle<ParameterCurve>& intensity() const { return intensity_; }
        //! Null if there are no jumps.
        const ext::shared_ptr<JumpSize>& size() const { return size_; }
        Real intensityPerPrice() const { return intensityPerPrice_; }

      private:
        Handle<ParameterCurve> intensity_;
        ext::shared_ptr<JumpSize> size_;
        Real intensityPerPrice_ = 0.0;
    };

    //! \f$ dS = (a(t) - b(t) S) dt + \sigma(t) \sqrt{S} dW + dJ \f$, with E[S(t)] = F(t).
    /*! See MeanReversion for a and b. An intensity that rises with the price adds its mean effect
        to b. Sigma is in units of the square root of price: about the Black vol times
        \f$ \sqrt{F} \f$.

        Time zero is the evaluation date, and time is measured by the forward curve's day counter,
        which the volatility and intensity curves must share. Curves may start on other dates.

        References: Fusai, Marena and Roncoroni (2008); Marena, Roncoroni and Fusai (2013).
    */
    class SquareRootJumpProcess : public StochasticProcess1D {
      public:
        SquareRootJumpProcess(Handle<ForwardPriceCurve> forwardCurve,
                              Handle<YieldTermStructure> riskFreeCurve,
                              Handle<ParameterCurve> volatility,
                              const MeanReversion& meanReversion = {},
                              Jumps jumps = {});

        const Handle<ForwardPriceCurve>& forwardCurve() const { return forward_; }
        const Handle<YieldTermStructure>& riskFreeCurve() const { return riskFree_; }
        const Handle<ParameterCurve>& volatility() const { return volatility_; }
        const MeanReversion& meanReversion() const { return meanReversion_; }
        const Jumps& jumps() const { return jumps_; }
        //! The process on year fractions, valid up to the horizon while the curves stay as they
        //! are.
        SquareRootDynamics dynamics(Time horizon) const;

        Real x0() const override;
        //! The drift between jumps, a - b x.
        Real drift(Time t, Real x) const override;
        Real diffusion(Time t, Real x) const override;
        //! Jumps included, as in the variance and standard deviation.
        Real expectation(Time t0, Real x0, Time dt) const override;
        Real variance(Time t0, Real x0, Time dt) const override;
        Real stdDeviation(Time t0, Real x0, Time dt) const override;
        //! One step of any length, jumps included.
        /*! `dw` drives the diffusion. Its digits also seed the jumps and the finer steps that are
            taken inside, so that QuantLib's one-factor path generators need nothing more.
        */
        Real evolve(Time t0, Real x0, Time dt, Real dw) const override;
        Time time(const Date&) const override;

      private:
        Handle<ForwardPriceCurve> forward_;
        Handle<YieldTermStructure> riskFree_;
        Handle<ParameterCurve> volatility_;
        MeanReversion meanReversion_;
        Jumps jumps_;
    };

}

#endif
