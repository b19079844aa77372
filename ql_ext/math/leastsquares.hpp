/*! \file leastsquares.hpp
    \brief least squares within bounds, for a sparse Jacobian
*/

#ifndef ql_ext_math_leastsquares_hpp
#define ql_ext_math_leastsquares_hpp

#include <ql_ext/math/vectors.hpp>
#include <ql/math/matrix.hpp>
#include <functional>

namespace QuantLibExt::detail {

    //! For each residual, the unknowns that it depends on, with its derivatives. One may come
    //! twice.
    using SparseJacobian = std::vector<std::vector<std::pair<Size, Real>>>;

    //! The unknowns should be on one scale, on which a step of one is a large one, as logs are.
    class LeastSquares {
      public:
        virtual ~LeastSquares() = default;
        //! Throws a QuantLib::Error at a point that cannot be evaluated.
        virtual Vector residuals(const Vector& x) = 0;
        //! At the point that residuals() was last given.
        virtual SparseJacobian jacobian(const Vector& x) = 0;
    };

    //! A Jacobian for a problem of few unknowns, which keeps nothing of its last point.
    SparseJacobian centralDifferences(LeastSquares&, const Vector& x);

    //! An unknown whose bounds are equal is fixed.
    struct Box {
        Vector lower, upper;
    };

    struct Minimum {
        Vector x, residuals;
        bool converged = false;
        Size evaluations = 0;
        Real cost() const { return dot(residuals, residuals); }
    };

    struct Stopping {
        Size maxIterations;
        //! It has converged once an iteration gains less than this share of the cost, or at this
        //! cost.
        Real gain, cost;
        //! Is called before each iteration, and may throw.
        std::function<void(const Minimum&)> progress = {};
        //! If so, the search also learns the residuals' own curvature.
        bool hasLargeResiduals = false;
    };

    //! Levenberg and Marquardt's method. QuantLib's has no bounds, and its Jacobian is dense.
    Minimum minimize(LeastSquares&, Vector start, const Box&, const Stopping&);

    //! The share of the cost that a full Gauss-Newton step within the box promises to gain.
    Real promisedGain(const SparseJacobian&, const Vector& residuals, const Vector& x, const Box&);

    //! J' r.
    Vector gradientOf(const SparseJacobian&, const Vector& residuals, Size unknowns);

    /*! Solves J' J y = right, for the Jacobian's first rows. The unknowns that are fixed, or on a
           bound at the point if there is one, get zeros. A curvature is added to J' J, halved until
       that is definite. */

    std::function<Vector(const Vector& right)> normalSolver(const SparseJacobian&,
                                                            Size rows,
                                                            const Box&,
                                                            const Vector* x = nullptr,
                                                            const Matrix& curvature = {});

    //! The standard deviation of each free unknown, if the first `rows` residuals have one of one.
    Vector uncertainties(const SparseJacobian&, Size rows, const Box&);

}

#endif
