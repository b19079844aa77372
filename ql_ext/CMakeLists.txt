add_library(ql_ext
  calibration/averageoptionhelper.cpp
  calibration/bootstrappedforwardpricecurve.cpp
  calibration/factorassembly.cpp
  calibration/factorerrors.cpp
  calibration/factorfamily.cpp
  calibration/factorfit.cpp
  calibration/factorquotes.cpp
  calibration/fitreport.cpp
  calibration/impliedvolatility.cpp
  calibration/samuelsonfit.cpp
  calibration/schedulepricer.cpp
  calibration/squarerooterrors.cpp
  calibration/squarerootjumpmodel.cpp
  calibration/volatilitybootstrap.cpp
  calibration/volatilitysolver.cpp
  indexes/settlementpriceindex.cpp
  instruments/averageoption.cpp
  instruments/makeaveragebasket.cpp
  instruments/makeaverageleg.cpp
  instruments/makeaveragepriceoption.cpp
  math/chebyshevgrid.cpp
  math/inversion/contour.cpp
  math/inversion/contourinversion.cpp
  math/inversion/inversion.cpp
  math/inversion/inverter.cpp
  math/inversion/lineinversion.cpp
  math/inversion/realaxis.cpp
  math/leastsquares.cpp
  math/piecewisepolynomial.cpp
  math/quadrature/gausscollocation.cpp
  math/quadrature/sobolrule.cpp
  math/quadrature/sparsegrid.cpp
  math/vectorexp.cpp
  methods/jumpsize.cpp
  methods/lognormal/conditionaloption.cpp
  methods/lognormal/conditionalquadrature.cpp
  methods/lognormal/covariancetable.cpp
  methods/lognormal/crossings.cpp
  methods/lognormal/factorchoice.cpp
  methods/lognormal/fixingblocks.cpp
  methods/lognormal/fixingloops.cpp
  methods/lognormal/fourmoments.cpp
  methods/lognormal/gaussianfactors.cpp
  methods/lognormal/lognormalmoments.cpp
  methods/lognormal/lognormalsum.cpp
  methods/lognormal/residual.cpp
  methods/lognormal/samuelsonshape.cpp
  methods/lognormal/summethod.cpp
  methods/lognormal/twomoments.cpp
  methods/meanreversion.cpp
  methods/payoffclaim.cpp
  methods/simulation/factorsimulation.cpp
  methods/simulation/lognormalsimulation.cpp
  methods/simulation/squarerootscheme.cpp
  methods/simulation/sumsimulation.cpp
  methods/sumrules.cpp
  methods/transform/averagedistribution.cpp
  methods/transform/claims.cpp
  methods/transform/factortransform.cpp
  methods/transform/kernel.cpp
  methods/transform/mesh.cpp
  methods/transform/meshmoves.cpp
  methods/transform/sampleddynamics.cpp
  methods/transform/sumtransform.cpp
  methods/transform/transformrisk.cpp
  models/factorfuturesmodel.cpp
  models/futurescorrelation.cpp
  models/futuresdynamics.cpp
  models/futuresoptionquote.cpp
  models/lognormalbasketmodel.cpp
  models/lognormalfuturesmodel.cpp
  models/modelchecks.cpp
  pricingengines/averageoptionengine.cpp
  pricingengines/averageswapengine.cpp
  pricingengines/bookgroups.cpp
  pricingengines/booksamples.cpp
  pricingengines/clock.cpp
  pricingengines/contract.cpp
  pricingengines/factorreport.cpp
  pricingengines/factortask.cpp
  pricingengines/factorterms.cpp
  pricingengines/futuresengines.cpp
  pricingengines/localsmiles.cpp
  pricingengines/lognormalclaims.cpp
  pricingengines/lognormalreport.cpp
  pricingengines/lognormaltask.cpp
  pricingengines/lognormalterms.cpp
  pricingengines/mcsquarerootengine.cpp
  pricingengines/pricebook.cpp
  pricingengines/pricereader.cpp
  pricingengines/quadratureasianengine.cpp
  pricingengines/settlement.cpp
  pricingengines/smilerule.cpp
  pricingengines/transformengines.cpp
  pricingengines/transformtask.cpp
  processes/squarerootjumpprocess.cpp
  termstructures/carryforwardpricecurve.cpp
  termstructures/convenienceyieldcurve.cpp
  termstructures/curvefunctions.cpp
  termstructures/curveinputs.cpp
  termstructures/deterministiccurve.cpp
  termstructures/futuresvolatilitysurface.cpp
  termstructures/interpolatedforwardpricecurve.cpp
  termstructures/meanrevertingforwardpricecurve.cpp
  termstructures/quotedparametercurves.cpp
  termstructures/quotelist.cpp
  termstructures/smoothsmile.cpp
  termstructures/squarerootvolatilitycurve.cpp
  time/exchangecalendars.cpp
  time/exchangecontracts.cpp
  time/futuresexpiries.cpp
  utilities/recycling.cpp
)
add_library(ql_ext::ql_ext ALIAS ql_ext)
target_include_directories(ql_ext PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(ql_ext PUBLIC ql_ext::QuantLib PRIVATE ql_ext::Highway Threads::Threads)
ql_ext_set_warnings(ql_ext)
ql_ext_compile_together(ql_ext)

# Most of the time of a build goes to these few headers.
target_precompile_headers(ql_ext PRIVATE
  <ql/instruments/oneassetoption.hpp> <ql/instruments/payoffs.hpp> <ql/math/matrix.hpp>
  <ql/settings.hpp> <ql/termstructures/yieldtermstructure.hpp> <ql/index.hpp> <complex>)
# Highway includes these once for each instruction set.
set_source_files_properties(math/vectorexp.cpp methods/lognormal/fixingloops.cpp methods/transform/kernel.cpp
                            PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

# Hidden symbols would give a shared library its own copy of QuantLib's Settings, and with it
# another evaluation date than the application's.
set_target_properties(ql_ext PROPERTIES
  CXX_VISIBILITY_PRESET default
  VISIBILITY_INLINES_HIDDEN OFF
  WINDOWS_EXPORT_ALL_SYMBOLS ON
  POSITION_INDEPENDENT_CODE ON
  DEFINE_SYMBOL ""
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Lets the loops that say so reorder their sums. It needs no OpenMP runtime.
  target_compile_options(ql_ext PRIVATE -fopenmp-simd)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # Under a sanitizer, or for size, those loops stay scalar.
  target_compile_options(ql_ext PRIVATE -Wno-pass-failed)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Position-independent code would otherwise not inline the library's own functions.
  # Complex products need no rescue of infinities: a node that overflows is discarded.
  target_compile_options(ql_ext PRIVATE -fno-semantic-interposition -fcx-fortran-rules
                                        -fno-math-errno)
endif()
