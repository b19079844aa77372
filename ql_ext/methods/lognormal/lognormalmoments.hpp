/*! \file lognormalmoments.hpp
    \brief the first four moments of a lognormal sum, with their adjoint
*/

#ifndef ql_ext_methods_lognormal_lognormalmoments_hpp
#define ql_ext_methods_lognormal_lognormalmoments_hpp

#include <ql_ext/methods/lognormal/lognormalsum.hpp>
#include <array>

namespace QuantLibExt::detail {

    /*! The p-th moment is a sum over p fixings of their amounts times the exponentials of their
        covariances. A fixing's covariance with a later one depends only on that one's contract. So
        a backward pass keeps one partial sum for each multiset of up to three contracts, and costs
        fixings times contracts cubed rather than fixings to the fourth.
    */
    class LognormalMoments {
      public:
        //! Of the sum divided by `unit`. The sum must outlive this object.
        LognormalMoments(const LognormalSum&, Real unit);

        //! E[Y^p] at index p.
        const std::array<Real, 5>& raw() const { return raw_; }
        //! Sets the derivatives of the sum of weights[p] E[Y^p]. It uses up the partial sums.
        void
        adjoint(const std::array<Real, 5>& weights, ShortVector& byAmount, Matrix& byCovariance) &&;

      private:
        //! Ranks of contracts, falling; unused places hold the number of contracts.
        using Multiset = std::array<unsigned short, 3>;
        template <class Visitor>
        void forTerms(Size fixing, Size degree, const Visitor&) const;
        Size slot(Size degree, Size copies, Size rank, Multiset) const;

        const LognormalSum& sum_;
        Real unit_;
        //! Contracts are ranked by their last fixing, the latest first.
        std::vector<Size> rankOf_, contractOf_;
        //! For each fixing, the number of contracts that fix later.
        std::vector<Size> active_;
        std::array<std::vector<Multiset>, 4> multisets_;
        std::array<std::vector<Real>, 5> partial_;
        std::array<Real, 5> raw_{};
    };

}

#endif
