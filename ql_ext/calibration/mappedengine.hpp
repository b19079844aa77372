/*! \file mappedengine.hpp
    \brief an engine whose risk is carried on to the quotes that its model was made from
*/

#ifndef ql_ext_calibration_mappedengine_hpp
#define ql_ext_calibration_mappedengine_hpp

#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <functional>

namespace QuantLibExt::detail {

    //! From a risk to a model's own inputs to that to other ones. It must be linear.
    using RiskMap = std::function<Risk(Risk)>;

    //! Prices as the engine does, and maps each risk. `prepare` may change or refuse each contract.
    ext::shared_ptr<AverageOptionEngine> mappedEngine(ext::shared_ptr<AverageOptionEngine>,
                                                      RiskMap,
                                                      std::function<void(Contract&)> prepare = {});

}

#endif
