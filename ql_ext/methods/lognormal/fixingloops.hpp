/*! \file fixingloops.hpp
    \brief the vectorised loops over a sum's fixings, which every point of a quadrature runs
*/

#ifndef ql_ext_methods_lognormal_fixingloops_hpp
#define ql_ext_methods_lognormal_fixingloops_hpp

#include <cstddef>

namespace QuantLibExt::detail {

    //! A standard normal factor's loadings, and the value that it is given.
    struct GivenFactor {
        const double* loadings;
        double value;
    };

    //! Sets means[i] to amounts[i] times the product of exp(b_i x - b_i^2 / 2) over the factors.
    void conditionalMeans(const double* amounts,
                          const GivenFactor* factors,
                          std::size_t factorCount,
                          double* means,
                          std::size_t count);

    //! The sums of some parts times 1, b and b^2, and the same of their absolute values.
    struct PartSums {
        double value, slope, bend, gross, grossSlope, grossBend;
    };

    //! The same for one factor, and adds up the results, which are called parts.
    PartSums sumParts(const double* means, const GivenFactor&, double* parts, std::size_t count);

    //! For a long row of covariances, or of their squares: its product with x, and adding a
    //! multiple to x.
    double rowTimes(const double* row, bool squared, const double* x, std::size_t count);
    void addRow(const double* row, bool squared, double factor, double* x, std::size_t count);

    //! Adds weight N(sign (x - b_i)) to each result. The sign is 1 or -1.
    void addNormalProbabilities(
        double weight, double sign, const GivenFactor&, double* results, std::size_t count);

}

#endif
