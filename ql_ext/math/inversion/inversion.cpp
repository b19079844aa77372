#include <ql_ext/math/inversion/inversion.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    namespace {

        using detail::InversionSettings;
        constexpr Real fixedWorkTolerance = 1e-6;

        Size within(const char* name, Size value, Size least, Size most) {
            QL_REQUIRE(value >= least && value <= most,
                       name << " (" << value << ") must be from " << least << " to " << most);
            return value;
        }

    }

    Inversion::Inversion(Real tolerance)
    : settings_{InversionSettings::Contour, detail::fractionalTolerance(tolerance), 0, 0, 0.0} {}

    Inversion Inversion::euler(Real abscissa, Size averagedTerms, Size terms) {
        return Inversion(
            InversionSettings{InversionSettings::Euler, fixedWorkTolerance,
                              within("the number of Euler terms", terms, 1, 100000),
                              within("the number of averaged terms", averagedTerms, 1, 200),
                              detail::positive("the Euler abscissa", abscissa)});
    }

    Inversion Inversion::carrMadan(Size points) {
        within("the number of FFT points", points, 16, Size(1) << 20U);
        QL_REQUIRE((points & (points - 1)) == 0,
                   "the number of FFT points (" << points << ") must be a power of two");
        return Inversion(
            InversionSettings{InversionSettings::CarrMadan, fixedWorkTolerance, points, 0, 0.0});
    }

    Inversion Inversion::cosine(Size terms, Real range) {
        return Inversion(
            InversionSettings{InversionSettings::Cosine, fixedWorkTolerance,
                              within("the number of COS terms", terms, 8, Size(1) << 20U), 0,
                              detail::positive("the COS range", range)});
    }

    Inversion Inversion::withTolerance(Real tolerance) const {
        Inversion result = *this;
        result.settings_.tolerance = detail::positive("the tolerance", tolerance);
        return result;
    }

}
