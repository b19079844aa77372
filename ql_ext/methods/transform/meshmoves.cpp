#include <ql_ext/methods/transform/meshmoves.hpp>
#include <ql_ext/math/quadrature/gausscollocation.hpp>

/* A growth is the exponential of the speed's part, of the integral of lambda xi / F, and of the log
   of a ratio of forwards. So its log's terms are sums, and those of a spread, which is the growth
   times the integral of sigma^2 / (2 growth), follow. */

namespace QuantLibExt::detail {

    namespace {

        struct Terms {
            Real first = 0.0, second = 0.0;
            Terms operator+(const Terms& other) const {
                return {first + other.first, second + other.second};
            }
            Terms operator-(const Terms& other) const {
                return {first - other.first, second - other.second};
            }
            Terms operator*(Real factor) const { return {first * factor, second * factor}; }
            //! From those of a log, the terms of the number over its value at no move.
            Terms exponential() const { return {first, second + 0.5 * first * first}; }
        };

        Terms logOfPrice(Real share) {
            return {share, -0.5 * share * share};
        }

        // Returns the terms of the integral of the decay rate across the panel. An order of zero is
        // any.
        template <Size order>
        Terms fillPanel(const kernel::Panel& panel,
                        const kernel::Point* points,
                        const Mesh::Move& move,
                        Real jumpMean,
                        const Terms& early,
                        const Terms& late,
                        kernel::Moved* atPoints,
                        kernel::Moved& across) {
            static const auto& rules = gaussCollocations();
            const GaussCollocation& rule = rules[panel.order];
            const Size n = order == 0 ? panel.order : order;
            using Row = std::array<Terms, order == 0 ? GaussCollocation::maxOrder : order>;
            const auto integral = [&](const GaussCollocation::Row& weights, const Row& f) {
                Terms sum = f[0] * weights[0];
                for (Size j = 1; j < n; ++j)
                    sum = sum + f[j] * weights[j];
                return sum;
            };
            Row decay, growth, spread;
            for (Size i = 0; i < n; ++i) {
                const Real inverse = 1.0 / points[i].forward,
                           share = move.factor - 1.0 + move.shift * inverse;
                decay[i] = Terms{-share, share * share} *
                           (panel.length * jumpMean * points[i].intensity * inverse);
                atPoints[i].own[0] = share;
            }
            for (Size i = 0; i < n; ++i) {
                growth[i] =
                    integral(rule.running[i], decay) + logOfPrice(atPoints[i].own[0]) - late;
                spread[i] = (growth[i] * -1.0).exponential() *
                            (0.5 * panel.length * points[i].volatility * points[i].volatility /
                             points[i].flow.growth);
            }
            const auto complete = [](const kernel::Flow& flow, const Terms& logGrowth,
                                     const Terms& sum, kernel::Moved& out) {
                const Terms g = logGrowth.exponential();
                out.growth = {flow.growth * g.first, flow.growth * g.second};
                out.spread = {flow.spread * g.first + flow.growth * sum.first,
                              flow.spread * g.second +
                                  flow.growth * (g.first * sum.first + sum.second)};
            };
            for (Size i = 0; i < n; ++i)
                complete(points[i].flow, growth[i], integral(rule.running[i], spread), atPoints[i]);
            const Terms total = integral(rule.weights, decay);
            complete(panel.flow, total + early - late, integral(rule.weights, spread), across);
            across.own = {};
            return total;
        }

    }

    void
    MeshMoves::fill(const Mesh& mesh, const SampledDynamics& dynamics, const Mesh::Move& move) {
        const Mesh::Coefficients& base = mesh.coefficients();
        points.resize(base.points.size());
        panels.resize(base.panels.size());
        const auto atStop = [&](Size stop) {
            return logOfPrice(move.factor - 1.0 +
                              (move.shift == 0.0 ? 0.0 : move.shift / mesh.forwardAtStop(stop)));
        };
        // At each stop, the log of a price there less the decay up to it.
        std::vector<Terms> carried(panels.size() + 1);
        Terms early = carried[0] = atStop(0);
        for (Size p = 0; p < panels.size(); ++p) {
            const kernel::Panel& panel = base.panels[p];
            const Terms late = atStop(p + 1);
            const auto filler =
                panel.order == 2 ? fillPanel<2> : (panel.order == 3 ? fillPanel<3> : fillPanel<0>);
            carried[p + 1] = carried[p] + late - early -
                             filler(panel, &base.points[panel.firstPoint], move, dynamics.jumpMean,
                                    early, late, &points[panel.firstPoint], panels[p]);
            early = late;
        }
        for (const Mesh::Placement& place : base.terms) {
            if (place.stop == 0 || place.expiryStop == place.stop)
                continue;
            const Terms kick =
                (carried[place.expiryStop] - carried[place.stop]).exponential() * place.spotWeight;
            panels[place.stop - 1].own[0] += kick.first;
            panels[place.stop - 1].own[1] += kick.second;
        }
    }

}
