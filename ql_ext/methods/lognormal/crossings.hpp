/*! \file crossings.hpp
    \brief where a sum of exponentials of one normal factor meets a strike
*/

#ifndef ql_ext_methods_lognormal_crossings_hpp
#define ql_ext_methods_lognormal_crossings_hpp

#include <ql_ext/math/shortlist.hpp>

namespace QuantLibExt::detail {

    //! A point of m(z), the sum of means[i] exp(b_i z - b_i^2 / 2).
    struct Crossing {
        Real z = 0.0;
        //! Each fixing's part of m(z).
        ShortVector parts;
        //! m(z) less the strike, and its first two derivatives.
        Real gap = 0.0, slope = 0.0, bend = 0.0;
    };

    //! The roots of m(z) = K. With amounts of both signs there may be none, or several.
    class Crossings {
      public:
        //! The loadings b must outlive this object, and the means must keep the amounts' signs.
        Crossings(const ShortVector& amounts, const ShortVector& loadings);

        //! Where m rises throughout, the search begins at `start`.
        void find(const ShortVector& means, Real strike, Real start);
        Size size() const { return count_; }
        const Crossing& operator[](Size i) const { return roots_[i]; }
        //! The root that is nearest to zero or, if there is none, the likeliest near miss.
        const Crossing& likeliest() const;
        //! Whether m is above the strike far to the left.
        bool startsAbove() const { return startsAbove_; }
        bool isMonotone() const { return monotone_; }

      private:
        struct Sample {
            Real z, gap, slope;
        };
        //! Returns a step towards the root.
        Real evaluate(const ShortVector& means, Real strike, Real z, Crossing&) const;
        void solve(const ShortVector& means, Real strike, Real below, Real above, Real start);
        void scan(const ShortVector& means, Real strike);
        void
        tryTurn(const ShortVector& means, Real strike, const Sample& left, const Sample& right);
        Crossing& spare();

        const ShortVector& loadings_;
        bool monotone_ = true, startsAbove_ = false;
        //! For a scan: its first z, its steps, the exponentials there, and their growth per step.
        Real first_ = 0.0;
        Size steps_ = 0;
        ShortVector initial_, growth_, running_;
        ShortList<Crossing> roots_;
        Size count_ = 0;
    };

}

#endif
