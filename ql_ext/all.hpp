/*! \file all.hpp
    \brief every public header but the desk's, which desk/all.hpp lists; no other is installed
*/

#ifndef ql_ext_all_hpp
#define ql_ext_all_hpp

#include <ql_ext/types.hpp>
#include <ql_ext/errors.hpp>
#include <ql_ext/calibration/bootstrappedforwardpricecurve.hpp>
#include <ql_ext/calibration/covariancefit.hpp>
#include <ql_ext/calibration/factor/factorfit.hpp>
#include <ql_ext/calibration/fitreport.hpp>
#include <ql_ext/calibration/impliedvolatility.hpp>
#include <ql_ext/calibration/lognormal/samuelsonfit.hpp>
#include <ql_ext/calibration/squareroot/averageoptionhelper.hpp>
#include <ql_ext/calibration/squareroot/squarerootjumpmodel.hpp>
#include <ql_ext/calibration/squareroot/volatilitybootstrap.hpp>
#include <ql_ext/indexes/settlementpriceindex.hpp>
#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/instruments/averageswaption.hpp>
#include <ql_ext/instruments/listedtrades.hpp>
#include <ql_ext/instruments/makeaveragebasket.hpp>
#include <ql_ext/instruments/makeaverageleg.hpp>
#include <ql_ext/instruments/makeaveragepriceoption.hpp>
#include <ql_ext/instruments/paymentrule.hpp>
#include <ql_ext/instruments/risk.hpp>
#include <ql_ext/math/inversion/inversion.hpp>
#include <ql_ext/math/localcubicinterpolation.hpp>
#include <ql_ext/math/timefunction.hpp>
#include <ql_ext/methods/jumpsize.hpp>
#include <ql_ext/methods/lognormal/samuelsonshape.hpp>
#include <ql_ext/methods/meanreversion.hpp>
#include <ql_ext/methods/squarerootdynamics.hpp>
#include <ql_ext/methods/transform/averagedistribution.hpp>
#include <ql_ext/methods/weightedsum.hpp>
#include <ql_ext/models/curvecovariance.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/models/futurescorrelation.hpp>
#include <ql_ext/models/futuresdynamics.hpp>
#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/models/lognormalfuturesmodel.hpp>
#include <ql_ext/pricingengines/averageswapengine.hpp>
#include <ql_ext/pricingengines/book/pricebook.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/contract/engineoptions.hpp>
#include <ql_ext/pricingengines/futuresengines.hpp>
#include <ql_ext/pricingengines/mcsquarerootengine.hpp>
#include <ql_ext/pricingengines/quadratureasianengine.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql_ext/termstructures/carryforwardpricecurve.hpp>
#include <ql_ext/termstructures/convenienceyieldcurve.hpp>
#include <ql_ext/termstructures/deterministiccurve.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/futuresvolatilitysurface.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql_ext/termstructures/meanrevertingforwardpricecurve.hpp>
#include <ql_ext/termstructures/parametercurve.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql_ext/termstructures/quotelist.hpp>
#include <ql_ext/termstructures/squarerootvolatilitycurve.hpp>
#include <ql_ext/time/exchangecalendars.hpp>
#include <ql_ext/time/futuresexpiries.hpp>
#include <ql_ext/calibration/lognormal/premiumsmile.hpp>
#include <ql_ext/time/optionstyle.hpp>

#endif
