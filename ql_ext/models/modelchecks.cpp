#include <ql_ext/models/modelchecks.hpp>
#include <ql/math/matrixutilities/symmetricschurdecomposition.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    void checkCorrelations(const Matrix& m, const std::vector<std::string>& names) {
        QL_REQUIRE(m.rows() == names.size() && m.columns() == names.size(),
                   "the correlation matrix has " << m.rows() << " rows and " << m.columns()
                                                 << " columns, but needs " << names.size()
                                                 << " of each");
        for (Size i = 0; i < m.rows(); ++i)
            for (Size j = 0; j <= i; ++j)
                QL_REQUIRE(std::fabs(m[i][j]) <= 1.0 + 1e-12 &&
                               std::fabs(m[j][i] - (i == j ? 1.0 : m[i][j])) <= 1e-12,
                           "the correlation of "
                               << names[i] << " and " << names[j] << " (" << m[i][j]
                               << ") must be symmetric, from -1 to 1, and 1 on the diagonal");
        if (m.rows() < 3)
            return;
        const Array eigenvalues = SymmetricSchurDecomposition(m).eigenvalues();
        const Real least = *std::min_element(eigenvalues.begin(), eigenvalues.end());
        QL_REQUIRE(least >= -1e-10,
                   "the correlation matrix is not positive semidefinite: it has the eigenvalue "
                       << least);
    }

    void checkNames(const std::vector<std::string>& names) {
        QL_REQUIRE(!names.empty(), "the model has no commodity");
        for (const std::string& name : names) {
            QL_REQUIRE(names.size() == 1 || !name.empty(),
                       "one of the model's commodities has no name");
            QL_REQUIRE(std::count(names.begin(), names.end(), name) == 1,
                       "the model has two commodities named " << name);
        }
    }

}
