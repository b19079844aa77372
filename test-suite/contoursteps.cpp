// The steps of the contour inversion, one at a time, on a law with a closed form.

#include "support/fixture.hpp"
#include <ql_ext/math/inversion/contourinversion.hpp>
#include <ql_ext/methods/transform/claims.hpp>
#include <boost/math/special_functions/gamma.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;
using QuantLibExt::detail::Claim;
using QuantLibExt::detail::ContourInversion;
using QuantLibExt::detail::LogTransform;

namespace {

    // The gamma law with a mean of 25 and a deviation of 5.
    class GammaLaw : public LogTransform {
      public:
        const Shape& shape() const override { return shape_; }
        void evaluate(QuantLibExt::detail::TransformSample* samples,
                      Size count,
                      Purpose purpose) override {
            (purpose == Probe ? probes : nodes) += count;
            if (purpose == Node && !hasWorkForNodes)
                throw OutOfWork();
            for (Size k = 0; k < count; ++k)
                samples[k] = {samples[k].z,
                              25.0 * (samples[k].z - std::log(1.0 + samples[k].z)),
                              0.0,
                              samples[k].z.real() > -1.0,
                              {}};
        }
        bool refine(const QuantLibExt::detail::TransformSample*, const Real*, Size, Real) override {
            return false;
        }
        static Real put(Real strike) {
            return strike * boost::math::gamma_p(25.0, strike) -
                   25.0 * boost::math::gamma_p(26.0, strike);
        }

        Shape shape_ = {25.0, 5.0, 25.0, 0.0, true, true, true};
        Size probes = 0, nodes = 0;
        bool hasWorkForNodes = true;
    };

    constexpr QuantLibExt::detail::Goal goal = {1e-8, 1e-8, 1e-19};

}

BOOST_AUTO_TEST_SUITE(contoursteps)

BOOST_AUTO_TEST_CASE(theSideAndTheBendFollowTheStrike) {
    LogTransform::Shape shape = GammaLaw().shape();
    BOOST_TEST((sideToInvert(shape, 27.0) == -1.0 && sideToInvert(shape, 28.0) == 1.0));
    BOOST_TEST((allowsNormalWindow(shape, 20.0) && !allowsNormalWindow(shape, 14.0) &&
                !allowsNormalWindow(shape, 30.0)));
    BOOST_TEST((anglesToTry(shape, 20.0).front() > 0.0 && anglesToTry(shape, -1.0).front() < 0.0));
    BOOST_TEST(anglesToTry(shape, 20.0).back() == 0.0);
    shape.bends = shape.boundedBelow = false;
    BOOST_TEST((anglesToTry(shape, 20.0).size() == 1U && !allowsNormalWindow(shape, 20.0)));
}

BOOST_AUTO_TEST_CASE(aGuessNeedsNoProbeAndAKeptContourNoNode) {
    GammaLaw law;
    ContourInversion inversion(law, 1e-9);
    BOOST_TEST(!inversion.onKeptContour({24.0, -1.0}, goal));
    BOOST_TEST(!inversion.onNormalWindow({40.0, -1.0}, goal));
    CHECK_NEAR(inversion.onNormalWindow({24.0, -1.0}, goal).value().value, GammaLaw::put(24.0),
               1e-8);
    const Size nodes = law.nodes;
    CHECK_NEAR(inversion.onKeptContour({24.5, -1.0}, goal).value().value, GammaLaw::put(24.5),
               1e-8);
    BOOST_TEST((law.probes == 0U && law.nodes == nodes));
}

BOOST_AUTO_TEST_CASE(aSearchServesBothTails) {
    GammaLaw law;
    ContourInversion inversion(law, 1e-9);
    CHECK_NEAR(inversion.onSearchedWindow({5.0, -1.0}, goal).value / GammaLaw::put(5.0), 1.0, 1e-6);
    CHECK_NEAR(inversion.onSearchedWindow({45.0, 1.0}, goal).value, GammaLaw::put(45.0) - 20.0,
               1e-9);
    BOOST_TEST(inversion.onSearchedWindow({-1.0, -1.0}, goal).value == 0.0);
}

BOOST_AUTO_TEST_CASE(aLargerToleranceHelpsWhereTheWorkRunsOut) {
    GammaLaw law;
    law.hasWorkForNodes = false;
    const auto put = [&](Real accuracy) {
        return ContourInversion(law, accuracy).invert({8.0, -1.0}, 25.0 * accuracy);
    };
    CHECK_ERROR(put(1e-9), "try a larger tolerance");
    CHECK_ERROR(put(1e-8), "try a larger tolerance");
    const QuantLibExt::detail::Inverse loose = put(1e-5);
    BOOST_TEST(loose.error <= 25e-5);
    CHECK_NEAR(loose.value, GammaLaw::put(8.0), loose.error);
}

BOOST_AUTO_TEST_CASE(onlyAResultThatLacksDigitsNextToTheFloorIsRedone) {
    const LogTransform::Shape shape = GammaLaw().shape();
    const QuantLibExt::detail::Inverse rough = {1e-10, 1e-13, false, {}, {}},
                                       fine = {1e-10, 1e-18, false, {}, {}};
    BOOST_TEST(needsFloor(shape, Claim{1e-3, -1.0}, rough, 1e-9, 25.0));
    BOOST_TEST(!needsFloor(shape, Claim{1e-3, -1.0}, fine, 1e-9, 25.0));
    BOOST_TEST(!needsFloor(shape, Claim{1.0, -1.0}, rough, 1e-9, 25.0));
}

BOOST_AUTO_TEST_SUITE_END()
