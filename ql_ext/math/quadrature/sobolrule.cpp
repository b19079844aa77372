#include <ql_ext/math/quadrature/sobolrule.hpp>
#include <ql/math/distributions/normaldistribution.hpp>
#include <ql/math/randomnumbers/sobolrsg.hpp>
#include <algorithm>
#include <numeric>
#include <random>

namespace QuantLibExt::detail {

    SobolRule::SobolRule(Size dimensions,
                         const Function& f,
                         Size samples,
                         BigNatural seed,
                         Real tolerance,
                         Size maxSamples)
    : dimensions_(dimensions), seed_(seed) {
        for (Size target = (samples + copies - 1) / copies;; target *= 2) {
            visit(points_, target, [&](const Point& point, Size copy) { sums_[copy] += f(point); });
            visited_ = points_ = target;
            // At best the error falls as one over the points.
            const Real error = SobolRule::error(),
                       done = Real(copies * target) / Real(std::max<Size>(1, maxSamples));
            if (error <= tolerance || done > 0.5 || (done > 1.0 / 6.0 && error * done > tolerance))
                return;
        }
    }

    void SobolRule::visitAtMost(Size samples) {
        while (visited_ > 64 && copies * visited_ > samples)
            visited_ /= 2;
    }

    void SobolRule::visit(Size first,
                          Size last,
                          const std::function<void(const Point&, Size)>& visitor) const {
        std::mt19937_64 generator(seed_);
        std::vector<std::uint32_t> shifts(copies * dimensions_), bits(dimensions_, 0);
        for (std::uint32_t& shift : shifts)
            shift = std::uint32_t(generator() >> 32U);
        SobolRsg sobol(dimensions_, 1, SobolRsg::JoeKuoD7);
        Point point(dimensions_);
        // QuantLib's sequence leaves out the origin, without which it is not a net.
        for (Size p = 0; p < last; ++p) {
            for (Size copy = 0; p >= first && copy < copies; ++copy) {
                for (Size d = 0; d < dimensions_; ++d)
                    point[d] = {d, InverseCumulativeNormal::standard_value(
                                       (Real(bits[d] ^ shifts[copy * dimensions_ + d]) + 0.5) /
                                       4294967296.0)};
                visitor(point, copy);
            }
            const auto& next = sobol.nextInt32Sequence();
            std::copy(next.begin(), next.end(), bits.begin());
        }
    }

    Real SobolRule::value() const {
        return std::accumulate(sums_.begin(), sums_.end(), 0.0) / Real(copies * points_);
    }

    Real SobolRule::standardError() const {
        const Real mean = SobolRule::value();
        Real squares = 0.0;
        for (const Real sum : sums_)
            squares += std::pow(sum / Real(points_) - mean, 2);
        return std::sqrt(squares / Real(copies * (copies - 1)));
    }

    void SobolRule::forEachPoint(const Visitor& visitor) const {
        visit(0, visited_,
              [&](const Point& point, Size) { visitor(point, 1.0 / Real(copies * visited_)); });
    }

}
