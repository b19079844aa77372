/*! \file mesh.hpp
    \brief the panels of the time integral, and their coefficients
*/

#ifndef ql_ext_methods_transform_mesh_hpp
#define ql_ext_methods_transform_mesh_hpp

#include <ql_ext/methods/transform/kernel.hpp>
#include <ql_ext/methods/transform/sampleddynamics.hpp>
#include <ql_ext/methods/weightedsum.hpp>

namespace QuantLibExt::detail {

    /*! Cuts time at the fixings, expiries and knots, and computes all that the recursion needs and
        that does not depend on z. The dynamics and the normalized sum must outlive it. */
    class Mesh {
      public:
        //! With `jumpsEverywhere` the jump law counts even where the intensity is zero.
        Mesh(const SampledDynamics&, const WeightedSum&, bool jumpsEverywhere);

        //! For nearly the same dynamics and sum as the other's, with its panels.
        Mesh(const SampledDynamics&, const WeightedSum&, const Mesh& other);

        //! Where a term of the sum sits, and what it is worth.
        struct Placement {
            //! The number of panels before its time, and before its expiry.
            Size stop = 0, expiryStop = 0;
            //! The forward at its expiry.
            Real forward = 0.0;
            //! The weight on the spot price that is equivalent to the term's.
            Real spotWeight = 0.0;
        };
        //! The coefficients. Each evaluation of the transform uses one set.
        struct Coefficients {
            std::vector<kernel::Panel> panels;
            std::vector<kernel::Point> points;
            std::vector<Placement> terms;
        };

        const Coefficients& coefficients() const { return coefficients_; }
        //! Every forward is multiplied by `factor`, and then `shift` is added.
        struct Move {
            Real factor = 1.0, shift = 0.0;
            Real operator()(Real price) const { return factor * price + shift; }
        };
        //! The same panels, at moved forwards.
        void fill(const Move&, Coefficients&) const;
        //! Changes whenever the panels do.
        Size version() const { return version_; }
        //! The number of panels up to the last observation; the recursion ignores the others.
        Size observedPanels() const { return observedPanels_; }
        //! The forward at the end of so many panels.
        Real forwardAtStop(Size stop) const {
            return stop == 0 ? dynamics_.forward(0.0) : cells_[stop - 1].forward;
        }

        //! Improves the panels that exceed their share of the budget. Returns false if it cannot.
        bool refine(const std::vector<kernel::PanelError>&, Real budget);
        //! Shortens the panels of a continuous average until collocation converges at this |z|.
        void admit(Real modulus);

        struct Cell {
            Time start, end;
            //! The forward at the end.
            Real forward;
            Size segment, order;
        };
        const std::vector<Cell>& cells() const { return cells_; }
        //! Takes these cells as its panels; an earlier set undoes a refinement.
        void adopt(std::vector<Cell> cells);

      private:
        void cut();
        void chooseOrders();
        void split(Cell cell, Size parts, Real layer, std::vector<Cell>& into) const;
        Real density(const Cell&) const;
        Real change(const Cell&) const;
        //! An order that is known at compile time unrolls the loops; zero stands for any.
        template <Size order>
        Real fill(const Cell&, const Move&, kernel::Panel&, kernel::Point*) const;

        const SampledDynamics& dynamics_;
        const WeightedSum& sum_;
        bool jumpsEverywhere_;
        std::vector<Cell> cells_;
        Coefficients coefficients_;
        Size observedPanels_ = 0, maxCells_ = 0, version_ = 0;
        Real admitted_ = 0.0;
    };

}

#endif
