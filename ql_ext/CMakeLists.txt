add_library(ql_ext
  indexes/settlementpriceindex.cpp
  instruments/averageoption.cpp
  instruments/makeaveragepriceoption.cpp
  math/complexexp.cpp
  math/contour.cpp
  math/contourinversion.cpp
  math/gausscollocation.cpp
  math/inversion.cpp
  math/inverter.cpp
  math/lineinversion.cpp
  math/piecewisepolynomial.cpp
  math/realaxis.cpp
  math/sobolrule.cpp
  math/sparsegrid.cpp
  methods/averagedistribution.cpp
  methods/claims.cpp
  methods/conditionalquadrature.cpp
  methods/factorchoice.cpp
  methods/fourmoments.cpp
  methods/futurescovariance.cpp
  methods/gaussianfactors.cpp
  methods/kernel.cpp
  methods/lognormalmoments.cpp
  methods/lognormalsimulation.cpp
  methods/mesh.cpp
  methods/sampleddynamics.cpp
  methods/squarerootscheme.cpp
  methods/sumrules.cpp
  methods/sumsimulation.cpp
  methods/sumtransform.cpp
  methods/transformrisk.cpp
  methods/twomoments.cpp
  models/averageoptionhelper.cpp
  models/futurescorrelation.cpp
  models/impliedvolatility.cpp
  models/lognormalfuturesmodel.cpp
  models/samuelsonfit.cpp
  models/samuelsonshape.cpp
  models/squarerootjumpmodel.cpp
  models/volatilitybootstrap.cpp
  models/volatilitysolver.cpp
  pricingengines/averageoptionengine.cpp
  pricingengines/contract.cpp
  pricingengines/futuresengines.cpp
  pricingengines/futurestask.cpp
  pricingengines/mcsquarerootengine.cpp
  pricingengines/quadratureasianengine.cpp
  pricingengines/settlement.cpp
  pricingengines/transformengines.cpp
  pricingengines/transformtask.cpp
  processes/jumpsize.cpp
  processes/meanreversion.cpp
  processes/squarerootjumpprocess.cpp
  termstructures/carryforwardpricecurve.cpp
  termstructures/convenienceyieldcurve.cpp
  termstructures/curveinputs.cpp
  termstructures/deterministiccurve.cpp
  termstructures/futuresvolatilitysurface.cpp
  termstructures/interpolatedforwardpricecurve.cpp
  termstructures/meanrevertingforwardpricecurve.cpp
  termstructures/quotedparametercurves.cpp
  termstructures/quotelist.cpp
  termstructures/squarerootvolatilitycurve.cpp
  time/futuresexpiries.cpp
)
add_library(ql_ext::ql_ext ALIAS ql_ext)
target_include_directories(ql_ext PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(ql_ext PUBLIC ql_ext::QuantLib PRIVATE ql_ext::Highway)
ql_ext_set_warnings(ql_ext)

# Hidden symbols would give a shared library its own copy of QuantLib's Settings, and with it
# another evaluation date than the application's.
set_target_properties(ql_ext PROPERTIES
  CXX_VISIBILITY_PRESET default
  VISIBILITY_INLINES_HIDDEN OFF
  WINDOWS_EXPORT_ALL_SYMBOLS ON
  POSITION_INDEPENDENT_CODE ON
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Position-independent code would otherwise not inline the library's own functions.
  # Complex products need no rescue of infinities: a node that overflows is discarded.
  target_compile_options(ql_ext PRIVATE -fno-semantic-interposition -fcx-fortran-rules
                                        -fno-math-errno)
endif()
