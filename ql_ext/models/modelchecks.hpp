/*! \file modelchecks.hpp
    \brief checks that the models share
*/

#ifndef ql_ext_models_modelchecks_hpp
#define ql_ext_models_modelchecks_hpp

#include <ql_ext/types.hpp>
#include <ql/math/matrix.hpp>
#include <string>
#include <vector>

namespace QuantLibExt::detail {

    //! Throws, with the reason, unless it is a correlation matrix with a row for each name.
    void checkCorrelations(const Matrix&, const std::vector<std::string>& names);

    //! Throws unless there is a commodity, and several have different names.
    void checkNames(const std::vector<std::string>& names);

    template <class Commodity>
    std::vector<std::string> namesOf(const std::vector<Commodity>& commodities) {
        std::vector<std::string> names;
        names.reserve(commodities.size());
        for (const Commodity& commodity : commodities)
            names.push_back(commodity.name);
        checkNames(names);
        return names;
    }

}

#endif
