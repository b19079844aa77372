/*! \file mesh.hpp
    \brief the panels of the time integral, and their coefficients
*/

#ifndef ql_ext_methods_mesh_hpp
#define ql_ext_methods_mesh_hpp

#include <ql_ext/methods/kernel.hpp>
#include <ql_ext/methods/sampleddynamics.hpp>
#include <ql_ext/methods/weightedsum.hpp>

namespace QuantLibExt::detail {

    /*! Cuts time at the fixings, expiries and knots, and computes all that the recursion needs and
        that does not depend on z. The dynamics and the normalized sum must outlive it. */
    class Mesh {
      public:
        Mesh(const SampledDynamics&, const WeightedSum&);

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
        //! The same panels, with the jumps' share of the proportional drift scaled by a factor.
        Coefficients withCompensator(Real factor) const;
        //! The number of panels up to the last observation; the recursion ignores the others.
        Size observedPanels() const { return observedPanels_; }
        //! The forward at the end of so many panels.
        Real forwardAtStop(Size stop) const {
            return stop == 0 ? dynamics_.forward(0.0) : cells_[stop - 1].forward;
        }

        //! Improves the panels with the larger errors. Returns false if it can or need not.
        bool refine(const std::vector<kernel::PanelError>&, Real budget);
        //! Shortens the panels of a continuous average until collocation converges at this |z|.
        void admit(Real modulus);

      private:
        struct Cell {
            Time start, end;
            //! The forward at the end.
            Real forward;
            Size segment, order;
        };
        void cut();
        void chooseOrders();
        void split(Cell cell, Size parts, Real layer, std::vector<Cell>& into) const;
        void adopt(std::vector<Cell> cells);
        Real density(const Cell&) const;
        Real change(const Cell&) const;
        Real fill(const Cell&, Real compensator, kernel::Panel&, kernel::Point*) const;
        void fill(Real compensator, Coefficients&) const;

        const SampledDynamics& dynamics_;
        const WeightedSum& sum_;
        std::vector<Cell> cells_;
        Coefficients coefficients_;
        Size observedPanels_ = 0, maxCells_ = 0;
        Real admitted_ = 0.0;
    };

}

#endif
