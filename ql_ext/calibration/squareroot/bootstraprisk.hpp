/*! \file bootstraprisk.hpp
    \brief risk through the bootstrap of the square-root vol
*/

#ifndef ql_ext_calibration_squareroot_bootstraprisk_hpp
#define ql_ext_calibration_squareroot_bootstraprisk_hpp

#include <ql_ext/calibration/mappedengine.hpp>
#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql/termstructures/volatility/equityfx/blackvoltermstructure.hpp>

namespace QuantLibExt::detail {

    /*! For a process whose vol bootstrapVolatility() made from these options, in the order of their
        expiries, at the surface's vols at the money. The map holds the surface's quotes in place of
        sigma, in all but the gammas. It needs RiskLevel::Buckets. */
    RiskMap riskThroughBootstrap(const ext::shared_ptr<SquareRootJumpProcess>&,
                                 const Handle<BlackVolTermStructure>&,
                                 const std::vector<FuturesOptionQuote>&);

}

#endif
