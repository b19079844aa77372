#include <ql_ext/math/piecewisepolynomial.hpp>
#include <ql/errors.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size pointCount = PolynomialPiece::maxDegree + 1;
        constexpr Size maxPieces = 200000;
        constexpr Size lowDegree = PolynomialPiece::maxDegree / 2;
        using Values = std::array<Real, pointCount>;

        // cos(k pi / 8)
        constexpr std::array<Real, 16> cosines = {
            1.0,  0.92387953251128676,  0.70710678118654752,  0.38268343236508977,
            0.0,  -0.38268343236508977, -0.70710678118654752, -0.92387953251128676,
            -1.0, -0.92387953251128676, -0.70710678118654752, -0.38268343236508977,
            0.0,  0.38268343236508977,  0.70710678118654752,  0.92387953251128676};

        // Chebyshev coefficients from the values at every stride-th Lobatto point.
        Values chebyshev(const Values& values, Size stride) {
            const Size degree = PolynomialPiece::maxDegree / stride;
            Values result{};
            for (Size k = 0; k <= degree; ++k) {
                Real sum = 0.5 * (values.back() - values.front()) * (k % 2 == 0 ? 1.0 : -1.0);
                for (Size j = stride; j < PolynomialPiece::maxDegree; j += stride)
                    sum += (values[j] - values.front()) * cosines[(j * k) % cosines.size()];
                result[k] = sum * (k == 0 || k == degree ? 1.0 : 2.0) / Real(degree);
            }
            result[0] += values.front();
            return result;
        }

        // Adds the weight times each of Chebyshev's polynomials at x.
        template <Size degree>
        void addMoments(Real x, Real weight, Values& moments) {
            Real previous = weight * x;
            for (Size k = 0; k <= degree; ++k) {
                moments[k] += weight;
                previous = std::exchange(weight, 2.0 * x * weight - previous);
            }
        }

        Values powers(const Values& series, Size degree) {
            Values result{}, previous{0.0, 1.0}, current{1.0};
            for (Size k = 0; k <= degree; ++k) {
                for (Size j = 0; j <= k; ++j)
                    result[j] += series[k] * current[j];
                for (Size j = 0; j < pointCount; ++j)
                    previous[j] = (j > 0 ? 2.0 * current[j - 1] : 0.0) - previous[j];
                std::swap(previous, current);
            }
            return result;
        }

    }

    class PiecewisePolynomial::Sampler {
      public:
        Sampler(PiecewisePolynomial& target, const TimeFunction& f, const char* name, Sign sign)
        : target_(target), f_(f), name_(name), sign_(sign) {}

        void addEdge(Time t) { target_.edges_.push_back({t, read(t)}); }

        void extendTo(Time end) {
            const Time start = target_.edges_.back().sourceTime;
            PolynomialPiece piece;
            if (!fit(start, end, piece)) {
                extendTo(0.5 * (start + end));
                extendTo(end);
                return;
            }
            QL_REQUIRE(target_.pieces_.size() < maxPieces,
                       "the " << name_ << " is not smooth between its knots, near time " << start);
            target_.pieces_.push_back(piece);
            addEdge(end);
        }

      private:
        Real read(Time t) const {
            const Real value = f_.value(t);
            QL_REQUIRE(std::isfinite(value) && (sign_ == Positive ? value > 0.0 : value >= 0.0),
                       "the " << name_ << " at time " << t << " (" << value << ") must be a "
                              << (sign_ == Positive ? "positive" : "non-negative") << " number");
            return value;
        }

        // The points stay just inside the piece, since the function may step at either end.
        bool fit(Time start, Time end, PolynomialPiece& piece) const {
            const Time centre = 0.5 * (start + end), extent = std::max(1.0, std::fabs(end));
            const Time radius = 0.5 * (end - start) - 1e-13 * extent;
            piece.start = start - f_.origin;
            piece.end = end - f_.origin;
            piece.centre = centre - f_.origin;
            if (radius < 4.0 * timeResolution) {
                piece.coefficients[0] = read(centre);
                return true;
            }
            piece.inverseRadius = 1.0 / radius;
            Values values{};
            for (const Size stride : {2, 1}) {
                for (Size j = stride % 2; j < pointCount; j += 2)
                    values[j] = read(centre + radius * cosines[j]);
                if (stride == 2 && values[0] == values[2] && values[0] == values[4] &&
                    values[0] == values[6] && values[0] == values[8]) {
                    piece.coefficients[0] = values[0];
                    return true;
                }
                const Values series = chebyshev(values, stride);
                const Real noise = 1e-15 * (series[0] + extent * std::fabs(series[1]) / radius);
                Size degree = PolynomialPiece::maxDegree / stride;
                if (std::fabs(series[degree]) + std::fabs(series[degree - 1]) > 50.0 * noise)
                    continue;
                while (degree > 0 && std::fabs(series[degree]) <= noise)
                    --degree;
                piece.degree = degree;
                piece.coefficients = powers(series, degree);
                return true;
            }
            return false;
        }

        PiecewisePolynomial& target_;
        const TimeFunction& f_;
        const char* name_;
        Sign sign_;
    };

    Real PolynomialPiece::derivative(Time t) const {
        const Real x = (t - centre) * inverseRadius;
        Real sum = 0.0;
        for (Size k = degree; k > 0; --k)
            sum = sum * x + Real(k) * coefficients[k];
        return sum * inverseRadius;
    }

    Real PolynomialPiece::primitive(Time t) const {
        const Real x = (t - centre) * inverseRadius;
        Real sum = 0.0;
        for (Size k = degree + 1; k-- > 0;)
            sum = sum * x + coefficients[k] / Real(k + 1);
        return sum * (t - centre);
    }

    Real PolynomialPiece::rate(Time t, Real size) const {
        const Real x = (t - centre) * inverseRadius;
        Values taylor = coefficients;
        for (Size k = 0; k < degree; ++k)
            for (Size j = degree; j-- > k;)
                taylor[j] += x * taylor[j + 1];
        Real result = 0.0, reach = size;
        for (Size k = 1; k <= degree; ++k) {
            reach *= result;
            if (std::fabs(taylor[k]) > reach) {
                reach = std::fabs(taylor[k]);
                result = k == 1 ? reach / size : std::pow(reach / size, 1.0 / Real(k));
            }
        }
        return result * inverseRadius;
    }

    PiecewisePolynomial::PiecewisePolynomial(const TimeFunction& f,
                                             Time horizon,
                                             const char* name,
                                             Sign sign)
    : origin_(f.origin) {
        QL_REQUIRE(f.value, "no " << name << " given");
        std::vector<Time> knots;
        for (const Time knot : f.knots) {
            QL_REQUIRE(std::isfinite(knot), "a knot of the " << name << " is " << knot);
            if (knot > origin_ && knot < origin_ + horizon + timeResolution)
                knots.push_back(knot);
        }
        std::sort(knots.begin(), knots.end());
        pieces_.reserve(knots.size() + 1);
        edges_.reserve(knots.size() + 2);

        Sampler sampler(*this, f, name, sign);
        sampler.addEdge(origin_);
        Time end = origin_ + horizon;
        for (const Time knot : knots) {
            if (knot > end - timeResolution) {
                end = knot;
                break;
            }
            if (knot > edges_.back().sourceTime + timeResolution)
                sampler.extendTo(knot);
        }
        sampler.extendTo(end);
    }

    Size PiecewisePolynomial::locate(Time t) const {
        const auto found =
            std::partition_point(pieces_.begin(), pieces_.end() - 1,
                                 [t](const PolynomialPiece& piece) { return piece.end < t; });
        return Size(found - pieces_.begin());
    }

    Real PiecewisePolynomial::integral(Time from, Time to) const {
        Real sum = 0.0;
        for (Size i = locate(from); i < pieces_.size() && pieces_[i].start < to; ++i)
            sum += pieces_[i].primitive(std::min(to, pieces_[i].end)) -
                   pieces_[i].primitive(std::max(from, pieces_[i].start));
        return sum;
    }

    PointWeights PiecewisePolynomial::condense(const PointWeights& atPoints,
                                               const PointWeights& withinPieces) const {
        // The functional is known by what it gives on each Chebyshev polynomial of each piece.
        std::vector<Values> moments(pieces_.size(), Values{});
        std::vector<Real> onEdges(edges_.size() + 1, 0.0);
        const auto degreeOf = [](const PolynomialPiece& piece) {
            return piece.degree < lowDegree ? lowDegree : PolynomialPiece::maxDegree;
        };
        for (const PointWeights* source : {&atPoints, &withinPieces}) {
            Size i = 0;
            for (Size n = 0; n < source->times.size(); ++n) {
                const Time t = source->times[n];
                if (t < pieces_[i].start || t > pieces_[i].end)
                    i = locate(t);
                if (source == &atPoints && edgeAt(t, i) < edges_.size()) {
                    onEdges[edgeAt(t, i)] += source->weights[n];
                    continue;
                }
                const Real x = (t - pieces_[i].centre) * pieces_[i].inverseRadius;
                if (degreeOf(pieces_[i]) == lowDegree)
                    addMoments<lowDegree>(x, source->weights[n], moments[i]);
                else
                    addMoments<PolynomialPiece::maxDegree>(x, source->weights[n], moments[i]);
            }
        }

        PointWeights result;
        result.times.reserve(edges_.size() + pointCount * pieces_.size());
        result.weights.reserve(result.times.capacity());
        const auto add = [&result](Time t, Real weight) {
            if (weight != 0.0) {
                result.times.push_back(t);
                result.weights.push_back(weight);
            }
        };
        for (Size i = 0; i < edges_.size(); ++i)
            add(edges_[i].sourceTime, onEdges[i]);
        for (Size i = 0; i < pieces_.size(); ++i) {
            const PolynomialPiece& piece = pieces_[i];
            const Size degree = degreeOf(piece), stride = PolynomialPiece::maxDegree / degree;
            const Time radius = piece.inverseRadius > 0.0 ? 1.0 / piece.inverseRadius : 0.0;
            for (Size j = 0; j < pointCount; j += stride) {
                Real weight = 0.0;
                for (Size k = 0; k <= degree; ++k)
                    weight += moments[i][k] * cosines[(j * k) % cosines.size()] *
                              (k == 0 || k == degree ? 1.0 : 2.0);
                weight *= (j == 0 || j + 1 == pointCount ? 0.5 : 1.0) / Real(degree);
                add(origin_ + piece.centre + radius * cosines[j], weight);
            }
        }
        return result;
    }

}
