/*! \file jumpsize.hpp
    \brief laws of the size of a jump, in units of price
*/

#ifndef ql_ext_methods_jumpsize_hpp
#define ql_ext_methods_jumpsize_hpp

#include <ql_ext/types.hpp>
#include <complex>
#include <utility>

namespace QuantLibExt {

    //! The law of a jump's size J. Derive from it to add a law.
    /*! An instance must not change, since prices share it between threads. */
    class JumpSize {
      public:
        virtual ~JumpSize() = default;
        virtual Real mean() const = 0;
        virtual Real variance() const = 0;
        //! \f$ E[e^{-a J}] \f$, continued analytically.
        virtual std::complex<Real> laplaceTransform(const std::complex<Real>& a) const = 0;
        //! The open interval of real a, around zero, on which the expectation is finite.
        virtual std::pair<Real, Real> domain() const = 0;
        //! The inverse of the distribution function, for simulation.
        virtual Real quantile(Real probability) const = 0;

        //! The derivative of laplaceTransform(); by default a numerical one.
        virtual std::complex<Real> laplaceDerivative(const std::complex<Real>& a) const;
        //! Whether no jump is downward.
        virtual bool isNonNegative() const { return false; }
        /*! Whether laplaceTransform() is analytic off the real axis and stays bounded far from the
            origin, as a gamma law's does. Saying so allows the much faster bent contour. */
        virtual bool allowsBentContour() const { return false; }
    };

    //! Upward jumps of exponential size.
    class ExponentialJumpSize final : public JumpSize {
      public:
        explicit ExponentialJumpSize(Real mean);
        Real mean() const override { return mean_; }
        Real variance() const override { return mean_ * mean_; }
        std::complex<Real> laplaceTransform(const std::complex<Real>& a) const override;
        std::pair<Real, Real> domain() const override;
        Real quantile(Real probability) const override;
        bool isNonNegative() const override { return true; }
        bool allowsBentContour() const override { return true; }

      private:
        Real mean_;
    };

    //! Jumps of exponential size, upward with a given probability and downward otherwise.
    class DoubleExponentialJumpSize final : public JumpSize {
      public:
        //! Both means are given as positive numbers.
        DoubleExponentialJumpSize(Real upProbability, Real upMean, Real downMean);
        Real mean() const override;
        Real variance() const override;
        std::complex<Real> laplaceTransform(const std::complex<Real>& a) const override;
        std::pair<Real, Real> domain() const override;
        Real quantile(Real probability) const override;
        bool isNonNegative() const override { return upProbability_ == 1.0 || downMean_ == 0.0; }
        bool allowsBentContour() const override { return true; }

        Real upProbability() const { return upProbability_; }
        Real upMean() const { return upMean_; }
        Real downMean() const { return downMean_; }

      private:
        Real upProbability_, upMean_, downMean_;
    };

    //! Jumps of normal size, as in Chung and Wong (2014).
    /*! They let the price fall below zero, which limits the accuracy that a price can have. */
    class NormalJumpSize final : public JumpSize {
      public:
        NormalJumpSize(Real mean, Real stdDev);
        Real mean() const override { return mean_; }
        Real variance() const override { return stdDev_ * stdDev_; }
        std::complex<Real> laplaceTransform(const std::complex<Real>& a) const override;
        std::complex<Real> laplaceDerivative(const std::complex<Real>& a) const override;
        std::pair<Real, Real> domain() const override;
        Real quantile(Real probability) const override;
        bool isNonNegative() const override { return stdDev_ == 0.0 && mean_ >= 0.0; }

      private:
        Real mean_, stdDev_;
    };

}

#endif
