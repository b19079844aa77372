#include <ql_ext/methods/transform/sampleddynamics.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // Eight Gauss points integrate to rounding error where roughness times length is below
        // this.
        constexpr Real maxChange = 0.5;

        Real parameterRate(const PolynomialPiece& piece) {
            if (piece.degree == 0)
                return 0.0;
            const Real size = std::max({piece(piece.start), piece(piece.centre), piece(piece.end)});
            return piece.rate(piece.centre,
                              std::max(size, 0.1 * std::fabs(piece.coefficients[piece.degree])));
        }

    }

    SampledDynamics::SampledDynamics(const SquareRootDynamics& source,
                                     Time lastObservation,
                                     Time lastExpiry)
    : forward(source.forward, lastExpiry, "forward price", PiecewisePolynomial::Positive),
      volatility(
          source.volatility, lastObservation, "volatility", PiecewisePolynomial::NonNegative),
      intensity(source.intensity, lastExpiry, "jump intensity", PiecewisePolynomial::NonNegative),
      speed(source.meanReversion.speed()), proportional(source.meanReversion.isProportional()),
      jumpSize(source.jumpSize), lastObservation_(lastObservation) {
        intensityPerPrice =
            nonNegative("the jump intensity per unit of price", source.intensityPerPrice);
        if (jumpSize) {
            jumpMean = finite("the mean jump size", jumpSize->mean());
            jumpSquare = nonNegative("the variance of the jump size", jumpSize->variance()) +
                         jumpMean * jumpMean;
        } else {
            const auto isZero = [](const PolynomialPiece& piece) { return piece.isZero(); };
            QL_REQUIRE(intensityPerPrice == 0.0 && std::all_of(intensity.pieces().begin(),
                                                               intensity.pieces().end(), isZero),
                       "a jump intensity is given, but no jump size");
        }

        segments.reserve(forward.pieces().size() + volatility.pieces().size() +
                         intensity.pieces().size());
        Segment segment{};
        const auto advance = [&segment](const PiecewisePolynomial& curve, Size& piece) {
            while (piece + 1 < curve.pieces().size() &&
                   curve.pieces()[piece].end < segment.start + timeResolution)
                ++piece;
            if (curve.pieces()[piece].end > segment.start + timeResolution)
                segment.end = std::min(segment.end, curve.pieces()[piece].end);
        };
        while (segment.start < lastExpiry - timeResolution) {
            segment.end = lastExpiry;
            advance(forward, segment.forwardPiece);
            advance(volatility, segment.volatilityPiece);
            advance(intensity, segment.intensityPiece);
            addSegments(segment);
            segment.start = segment.end;
        }
    }

    SampledDynamics::SampledDynamics(const SquareRootDynamics& source,
                                     Time lastObservation,
                                     Real factorSkew,
                                     const char* name)
    : SampledDynamics(source, lastObservation, lastObservation) {
        isFactor = true;
        skew = factorSkew;
        for (const PolynomialPiece& piece : intensity.pieces()) {
            for (int i = 0; i <= (piece.degree == 0 ? 0 : 16); ++i) {
                const Real needed =
                    skew * jumpMean * piece(piece.start + (piece.end - piece.start) * i / 16.0);
                QL_REQUIRE(speed >= needed * (1.0 - 1e-12),
                           name << " is not a true process: its speed (" << speed
                                << ") is below its skew times its jumps' intensity and mean ("
                                << needed << ")");
            }
        }
    }

    void SampledDynamics::addSegments(Segment segment) {
        const Time middle = 0.5 * (segment.start + segment.end),
                   length = segment.end - segment.start;
        const PolynomialPiece& prices = forward.pieces()[segment.forwardPiece];
        const PolynomialPiece& vols = volatility.pieces()[segment.volatilityPiece];
        const PolynomialPiece& arrivals = intensity.pieces()[segment.intensityPiece];
        const bool observed = middle < lastObservation_;
        const Real price = prices(middle);
        QL_REQUIRE(price > 0.0, "the forward price at time " << middle << " (" << price
                                                             << ") must be a positive number");

        segment.roughness =
            std::max({prices.rate(middle, price), observed ? parameterRate(vols) : 0.0,
                      parameterRate(arrivals)});
        if (segment.roughness * length > maxChange) {
            QL_REQUIRE(length > 8.0 * timeResolution,
                       "the forward price falls to zero at time " << middle);
            Segment later = segment;
            segment.end = later.start = middle;
            addSegments(segment);
            addSegments(later);
            return;
        }
        segment.decay = speed + (proportional ? arrivals(middle) * jumpMean / price : 0.0);
        segment.volatilitySquared = observed ? vols(middle) * vols(middle) : 0.0;
        segment.variance = segment.volatilitySquared * price +
                           (arrivals(middle) + intensityPerPrice * price) * jumpSquare;
        segments.push_back(segment);
    }

    bool SampledDynamics::hasNegativeDrift() const {
        if (proportional)
            return false;
        Real before = forward(0.0);
        for (const Segment& segment : segments) {
            if (segment.start > lastObservation_ - timeResolution)
                break;
            const PolynomialPiece& prices = forward.pieces()[segment.forwardPiece];
            if (prices(segment.start) < before * (1.0 - 1e-9))
                return true;
            before = prices(segment.end);
            const int steps = 2 + int(32.0 * segment.roughness * (segment.end - segment.start));
            for (int i = 0; i <= steps; ++i) {
                const Time t = segment.start + (segment.end - segment.start) * i / steps;
                const Real compensator = intensity.pieces()[segment.intensityPiece](t) * jumpMean;
                if (speed * prices(t) + prices.derivative(t) - compensator < -1e-10 * before)
                    return true;
            }
        }
        return false;
    }

}
