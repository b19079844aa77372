/*! \file fixingblocks.hpp
    \brief a long sum with its neighbouring fixings merged
*/

#ifndef ql_ext_methods_lognormal_fixingblocks_hpp
#define ql_ext_methods_lognormal_fixingblocks_hpp

#include <ql_ext/methods/lognormal/summethod.hpp>
#include <optional>

namespace QuantLibExt::detail {

    /*! Replaces each block of fixings whose logs are close by one lognormal price: the block's
        geometric mean, scaled to keep the expectation. The variance of the sum is then right to
        first order. The error is of the order of the square of the variance within a block, so the
        number of blocks depends on the total variance, and not on the number of fixings. */
    class FixingBlocks {
      public:
        //! Blocks that move the portfolio's value by at most `error`, if they are few enough to
        //! pay.
        static std::optional<FixingBlocks> within(const SumPortfolio&, Real error);
        //! No fixing's log differs from that of its block's first by more than this variance.
        FixingBlocks(const LognormalSum&, Real variance);

        Size size() const { return size_; }
        //! A cautious estimate of what merging does to the portfolio's value.
        Real error(const SumPortfolio&) const;

        //! These take the sum that the blocks were made for, or one that differs a little.
        LognormalSum merge(const LognormalSum&) const;
        SumMove merge(const SumMove&, const LognormalSum&) const;
        //! Turns the derivatives to the merged sum into those to the fixings.
        void spread(const LognormalSum&, SumOptionValue&) const;

      private:
        //! The fixings of one block on one contract. They are numbered from the last fixing back.
        struct Piece {
            Size block, contract;
        };
        //! Each fixing's share of its block, and the same times its scale.
        struct Shares {
            ShortVector plain, scaled;
        };
        ShortVector totals(const ShortVector& byFixing) const;
        Shares shares(const LognormalSum&) const;

        Size size_ = 0;
        std::vector<Piece> pieces_;
        //! Of each fixing: its block, its piece, and the number of pieces that have a later fixing.
        std::vector<Size> blockOf_, pieceOf_, laterPieces_;
    };

}

#endif
