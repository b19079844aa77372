/*! \file booksamples.hpp
    \brief an engine's results at some strikes as plain numbers, and the results between those
   strikes
*/

#ifndef ql_ext_pricingengines_book_booksamples_hpp
#define ql_ext_pricingengines_book_booksamples_hpp

#include <ql_ext/math/chebyshevgrid.hpp>
#include <ql_ext/pricingengines/book/pricebook.hpp>

namespace QuantLibExt::detail {

    //! The results of one option.
    struct BookSample {
        //! In the order of BookResults::Trade.
        using Figures = std::array<Real, 11>;
        enum Place { Value, Error, FirstGreek };

        BookSample() = default;
        BookSample(const OneAssetOption::results&, Real allowed);
        void addBuckets(Real weight, BookResults&) const;

        //! Not a number where the engine gives none.
        Figures figures{};
        std::map<std::string, std::vector<Real>> buckets;
        //! What the tolerance allows the value; zero if the engine has none.
        Real allowedError = 0.0;
        std::string fault;
    };

    BookResults::Trade scaled(const BookSample::Figures&, Real quantity);

    //! The results between the strikes of a grid.
    class StrikeInterpolation {
      public:
        //! The samples are priced to this share of the tolerance. Interpolation can triple their
        //! errors.
        static constexpr Real shareOfTolerance = 0.2;

        //! With a sample for each of the grid's points.
        StrikeInterpolation(const ChebyshevGrid&, const std::vector<BookSample>&);
        //! False if the samples have a fault, no tolerance, or different sets of results.
        bool isPossible() const { return isPossible_; }
        //! Whether the value and all risk have converged.
        bool isAccurate() const { return isAccurate_; }

        //! Nothing if the error would be beyond the tolerance, or a hundredth of the value.
        std::optional<BookSample::Figures> at(const ChebyshevGrid::Values& weights) const;

      private:
        bool riskConverges(Real share) const;

        const std::vector<BookSample>& samples_;
        Real allowedError_ = 0.0, error_ = 0.0;
        bool isPossible_ = false, isAccurate_ = false;
    };

}

#endif
