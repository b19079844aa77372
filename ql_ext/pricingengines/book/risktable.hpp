/*! \file risktable.hpp
    \brief the risks of one schedule's options as rows of numbers, and the risks between their
   strikes
*/

#ifndef ql_ext_pricingengines_book_risktable_hpp
#define ql_ext_pricingengines_book_risktable_hpp

#include <ql_ext/instruments/risk.hpp>
#include <ql_ext/math/chebyshevgrid.hpp>
#include <ql_ext/math/vectors.hpp>
#include <ql_ext/pricingengines/book/pricebook.hpp>
#include <ql_ext/math/shortlist.hpp>
#include <deque>

namespace QuantLibExt::detail {

    //! The rows share one list of labels.
    class RiskTable {
      public:
        //! One row, or the polynomial through those of a grid.
        struct Blend {
            Size firstRow = 0, rows = 1;
            ChebyshevGrid::Values weights = {1.0};
        };

        Size size() const { return rows_.size(); }
        void append(const Risk&);
        void shrinkTo(Size rows) { rows_.resize(rows); }

        //! Without entries. Its error estimate is the rows' own.
        Risk greeks(const Blend&) const;
        Risk risk(const Blend&) const;
        //! The entries' inputs, and their values in the same order.
        const std::vector<Risk::Entry>& labels() const { return labels_; }
        ShortVector values(const Blend&) const;

        //! Of the polynomial through the NPVs of a grid's rows.
        Real interpolationError(const ChebyshevGrid&, Size firstRow) const;
        //! Whether that of each Greek, and of each list of entries, is within this share of its
        //! size.
        bool riskConverges(const ChebyshevGrid&, Size firstRow, Real share) const;

      private:
        struct Row {
            //! Those of signedFigures; not a number where there is none.
            std::array<Real, std::size(signedFigures)> figures;
            Real error;
            std::bitset<Risk::kinds> unavailable;
            //! Those of later labels are zero.
            Vector entries;
        };
        template <class Read>
        ChebyshevGrid::Values column(const ChebyshevGrid&, Size firstRow, const Read&) const;

        std::string commodity_;
        std::vector<Risk::Entry> labels_;
        std::vector<Row> rows_;
    };

    //! Where each trade's risk is to be read.
    struct BookTables {
        struct Source {
            //! Null for a trade that has expired or has a fault.
            const RiskTable* table = nullptr;
            Size firstRow = 0;
            const ChebyshevGrid* grid = nullptr;
            Real strike = 0.0, multiple = 0.0;
            std::optional<Real> errorEstimate = 0.0;
            RiskTable::Blend blend() const {
                if (grid == nullptr)
                    return {firstRow};
                return {firstRow, grid->size(), grid->weights(strike)};
            }
        };
        static const Source& of(const TradeRisks& risks, Size trade) {
            return risks.tables_->sources[trade];
        }
        std::vector<Source> sources;
        std::vector<RiskTable> tables;
        std::deque<ChebyshevGrid> grids;
    };

}

#endif
