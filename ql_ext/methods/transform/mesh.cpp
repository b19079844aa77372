#include <ql_ext/methods/transform/mesh.hpp>
#include <ql_ext/math/quadrature/gausscollocation.hpp>
#include <ql_ext/methods/sumrules.hpp>
#include <ql/errors.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size maxOrder = GaussCollocation::maxOrder;
        // Beyond those that the fixings and knots call for.
        constexpr Size maxAddedCells = 200000;
        // Across one panel, a shock fades by this many e-folds at most.
        constexpr Real maxDecay = 1.5;

        // The largest r at which pi n (r/4)^(2n) is within the error, for each order n.
        class OrderRule {
          public:
            explicit OrderRule(Real error) {
                for (Size n = 1; n <= maxOrder; ++n)
                    limits_[n] = 4.0 * std::pow(error / (3.14 * Real(n)), 0.5 / Real(n));
            }
            Size operator()(Real r) const {
                Size n = 2;
                while (n < maxOrder && r > limits_[n])
                    ++n;
                return n;
            }

          private:
            std::array<Real, maxOrder + 1> limits_{};
        };

        // Most arguments are tiny, and a call to exp for each would be a tenth of a price's cost.
        Real exponential(Real x) {
            if (std::fabs(x) > 0.02)
                return std::exp(x);
            const Real square = x * x;
            return 1.0 + x +
                   square * ((1.0 / 2 + x * (1.0 / 6)) +
                             square * ((1.0 / 24 + x * (1.0 / 120)) +
                                       square * (1.0 / 720 + x * (1.0 / 5040))));
        }

    }

    Mesh::Mesh(const SampledDynamics& dynamics, const WeightedSum& sum, bool jumpsEverywhere)
    : dynamics_(dynamics), sum_(sum),
      jumpsEverywhere_(jumpsEverywhere || dynamics.intensityPerPrice > 0.0) {
        cut();
        maxCells_ = 2 * cells_.size() + maxAddedCells;
        chooseOrders();
    }

    Mesh::Mesh(const SampledDynamics& dynamics, const WeightedSum& sum, const Mesh& other)
    : dynamics_(dynamics), sum_(sum), jumpsEverywhere_(other.jumpsEverywhere_),
      maxCells_(other.maxCells_) {
        adopt(other.cells_);
    }

    void Mesh::cut() {
        std::vector<Time> stops;
        stops.reserve(sum_.terms.size() + 2);
        for (const WeightedSum::Term& term : sum_.terms)
            stops.push_back(term.time);
        const auto fixings = std::ptrdiff_t(stops.size());
        for (const WeightedSum::Term& term : sum_.terms)
            if (term.expiry > term.time && term.expiry != stops.back())
                stops.push_back(term.expiry);
        if (sum_.continuous.weight != 0.0)
            stops.insert(stops.end(), {sum_.continuous.start, sum_.continuous.end});
        std::sort(stops.begin() + fixings, stops.end());
        std::inplace_merge(stops.begin(), stops.begin() + fixings, stops.end());

        cells_.reserve(stops.size() + dynamics_.segments.size());
        auto stop = stops.begin();
        Time t = 0.0;
        Real added = 0.0;
        for (Size s = 0; s < dynamics_.segments.size(); ++s) {
            const SampledDynamics::Segment& segment = dynamics_.segments[s];
            const Real rate =
                std::max(std::fabs(segment.decay),
                         dynamics_.intensityPerPrice * std::sqrt(dynamics_.jumpSquare));
            added += rate * (segment.end - segment.start) / maxDecay;
            QL_REQUIRE(added < Real(maxAddedCells),
                       "mean reversion and jumps at a rate of "
                           << rate << " a year are too fast for a horizon of "
                           << dynamics_.segments.back().end << " years");
            while (t < segment.end - timeResolution) {
                while (stop != stops.end() && *stop < t + timeResolution)
                    ++stop;
                const Time end = stop != stops.end() && *stop < segment.end + timeResolution ?
                                     *stop :
                                     segment.end;
                cells_.push_back(
                    {t, end, dynamics_.forward.value(end, segment.forwardPiece), s, maxOrder});
                if (rate * (end - t) > maxDecay) {
                    const Cell whole = cells_.back();
                    cells_.pop_back();
                    split(whole, 1 + Size(rate * (end - t) / maxDecay), 0.0, cells_);
                }
                t = end;
            }
        }
    }

    // Equal parts, of which the last is halved until it resolves a boundary layer at the late end.
    void Mesh::split(Cell cell, Size parts, Real layer, std::vector<Cell>& into) const {
        const Cell whole = cell;
        const PolynomialPiece& prices =
            dynamics_.forward.pieces()[dynamics_.segments[cell.segment].forwardPiece];
        const auto cutAt = [&](Time end) {
            if (end - cell.start < 4.0 * timeResolution || whole.end - end < 4.0 * timeResolution)
                return false;
            into.push_back({cell.start, end, prices(end), cell.segment, cell.order});
            cell.start = end;
            return true;
        };
        for (Size i = 1; i < parts; ++i)
            cutAt(whole.start + (whole.end - whole.start) * Real(i) / Real(parts));
        layer /= Real(parts);
        while (layer > 1.0 && cutAt(0.5 * (cell.start + cell.end)))
            layer *= 0.5;
        into.push_back(cell);
    }

    Real Mesh::density(const Cell& cell) const {
        const WeightedSum::ContinuousAverage& average = sum_.continuous;
        const Time middle = 0.5 * (cell.start + cell.end);
        return middle > average.start && middle < average.end ?
                   average.weight / (average.end - average.start) :
                   0.0;
    }

    Real Mesh::change(const Cell& cell) const {
        const SampledDynamics::Segment& segment = dynamics_.segments[cell.segment];
        return (segment.roughness + 0.6 * std::fabs(segment.decay)) * (cell.end - cell.start);
    }

    /* A first guess, for the z that matter near the money, from a rough variance. The kernel
       checks it, except for what the curves alone ask: they must be integrated to rounding error.
     */
    void Mesh::chooseOrders() {
        // At first, the weight of the fixings that remain.
        std::vector<Real> layers(cells_.size());
        auto term = sum_.terms.rbegin();
        Real weight = 0.0, variance = 0.0;
        for (Size c = cells_.size(); c-- > 0;) {
            const Cell& cell = cells_[c];
            const SampledDynamics::Segment& segment = dynamics_.segments[cell.segment];
            const Time length = cell.end - cell.start;
            for (; term != sum_.terms.rend() && term->time > cell.end - timeResolution; ++term)
                weight += term->expiry == term->time ?
                              term->weight :
                              term->weight /
                                  (1.0 + std::fabs(segment.decay) * (term->expiry - term->time));
            const Real late = weight;
            weight = (weight + density(cell) * length) *
                     (1.0 / (1.0 + std::max(0.0, segment.decay) * length));
            layers[c] = std::max(std::fabs(late), std::fabs(weight));
            variance += segment.variance * length * 0.5 * (late * late + weight * weight);
        }

        static const OrderRule forCurves(1e-12), forTransform(1e-10);
        const Real modulus = variance > 0.0 ? 3.0 / std::sqrt(variance) : 0.0;
        bool layered = false;
        for (Size c = 0; c < cells_.size(); ++c) {
            Cell& cell = cells_[c];
            const SampledDynamics::Segment& segment = dynamics_.segments[cell.segment];
            const Real diffusion = 0.5 * std::fabs(dynamics_.skew) * segment.volatilitySquared *
                                   (cell.end - cell.start) * modulus;
            const Real layer = layers[c] *= diffusion;
            const Real source =
                density(cell) == 0.0 ?
                    0.0 :
                    2.0 * std::sqrt(diffusion * std::fabs(density(cell)) * (cell.end - cell.start));
            cell.order = std::max(forCurves(segment.roughness * (cell.end - cell.start)),
                                  forTransform(change(cell) + layer + source));
            layered = layered || layer > 1.0;
        }
        std::vector<Cell> cells;
        for (Size c = 0; layered && c < cells_.size(); ++c)
            split(cells_[c], 1, layers[c], cells);
        adopt(std::move(layered ? cells : cells_));
    }

    void Mesh::adopt(std::vector<Cell> cells) {
        cells_ = std::move(cells);
        ++version_;
        const Time last = lastObservation(sum_) + timeResolution;
        observedPanels_ =
            Size(std::partition_point(cells_.begin(), cells_.end(),
                                      [last](const Cell& c) { return c.end < last; }) -
                 cells_.begin());
        fill({}, coefficients_);
    }

    bool Mesh::refine(const std::vector<kernel::PanelError>& errors, Real budget) {
        if (cells_.size() > maxCells_)
            return false;
        std::vector<Cell> cells;
        bool improved = false;
        for (Size c = 0; c < cells_.size(); ++c) {
            Cell cell = cells_[c];
            const Real excess =
                c < errors.size() ? errors[c].error * Real(errors.size()) / budget : 0.0;
            if (excess <= 1.0) {
                cells.push_back(cell);
                continue;
            }
            const Size before = cells.size();
            const bool full = cell.order == maxOrder;
            cell.order =
                std::min(maxOrder, cell.order + 1 + Size(std::min(30.0, std::log10(excess)) / 2.5));
            split(cell, full ? 2 : 1, cell.order == maxOrder ? errors[c].layer : 0.0, cells);
            improved = improved || !full || cells.size() > before + 1;
        }
        if (improved)
            adopt(std::move(cells));
        return improved;
    }

    void Mesh::admit(Real modulus) {
        if (sum_.continuous.weight == 0.0 || modulus <= admitted_)
            return;
        admitted_ = modulus;
        std::vector<Cell> cells;
        for (Cell cell : cells_) {
            const Real stiffness = 2.0 * modulus * std::fabs(density(cell)) *
                                   dynamics_.segments[cell.segment].volatilitySquared;
            const Real parts = std::sqrt(stiffness) * (cell.end - cell.start);
            if (Real(cells.size()) + parts > Real(maxCells_))
                return;
            cell.order = parts >= 1.0 ? maxOrder : cell.order;
            split(cell, 1 + Size(parts), 0.0, cells);
        }
        if (cells.size() > cells_.size())
            adopt(std::move(cells));
    }

    // Returns the integral of the decay rate across the cell.
    template <Size order>
    Real Mesh::fill(const Cell& cell,
                    const Move& move,
                    kernel::Panel& panel,
                    kernel::Point* points) const {
        static const auto& rules = gaussCollocations();
        const GaussCollocation& rule = rules[cell.order];
        const SampledDynamics::Segment& segment = dynamics_.segments[cell.segment];
        const PolynomialPiece& prices = dynamics_.forward.pieces()[segment.forwardPiece];
        const PolynomialPiece& vols = dynamics_.volatility.pieces()[segment.volatilityPiece];
        const PolynomialPiece& arrivals = dynamics_.intensity.pieces()[segment.intensityPiece];
        const Size n = order == 0 ? cell.order : order;
        const Real compensator = dynamics_.proportional ? dynamics_.jumpMean : 0.0;
        const Time h = cell.end - cell.start;
        const auto integral = [&](const GaussCollocation::Row& row,
                                  const GaussCollocation::Row& f) {
            Real sum = 0.0;
            for (Size j = 0; j < n; ++j)
                sum += row[j] * f[j];
            return sum;
        };

        GaussCollocation::Row jumpDecay, spread, spreadShift;
        for (Size i = 0; i < n; ++i) {
            const Time t = cell.end - h * rule.nodes[i];
            points[i] = {{}, t, h * rule.weights[i], move(prices(t)), vols(t), arrivals(t)};
            if (compensator != 0.0)
                jumpDecay[i] = compensator * h * points[i].intensity / points[i].forward;
        }
        const auto decay = [&](Real fraction, const GaussCollocation::Row& row) {
            return dynamics_.speed * h * fraction +
                   (compensator != 0.0 ? integral(row, jumpDecay) : 0.0);
        };
        const Real unit = dynamics_.proportional ? 1.0 / move(cell.forward) : 0.0;
        for (Size i = 0; i < n; ++i) {
            kernel::Point& point = points[i];
            point.flow.growth = exponential(decay(rule.nodes[i], rule.running[i])) *
                                (dynamics_.proportional ? point.forward * unit : 1.0);
            spreadShift[i] = h * dynamics_.skew * point.volatility / point.flow.growth;
            spread[i] = 0.5 * point.volatility * spreadShift[i];
        }
        const auto complete = [&](kernel::Flow& flow, const GaussCollocation::Row& row) {
            flow.spread = flow.growth * integral(row, spread);
            flow.spreadShift = flow.growth * integral(row, spreadShift);
        };
        for (Size i = 0; i < n; ++i)
            complete(points[i].flow, rule.running[i]);
        const Real total = decay(1.0, rule.weights);
        panel.flow.growth *= exponential(total) * (dynamics_.proportional ? unit : 1.0);
        complete(panel.flow, rule.weights);
        return total;
    }

    void Mesh::fill(const Move& move, Coefficients& out) const {
        Size pointCount = 0;
        for (const Cell& cell : cells_)
            pointCount += cell.order;
        out.points.resize(pointCount);
        out.panels.resize(cells_.size());
        out.terms.resize(sum_.terms.size());

        const Real spot = dynamics_.forward(0.0);
        const auto forwardAt = [&](Size stop) {
            return move(stop == 0 ? spot : cells_[stop - 1].forward);
        };
        std::vector<Real> decayed(cells_.size() + 1, 0.0);
        for (Size c = 0, first = 0; c < cells_.size(); first += cells_[c++].order) {
            const Cell& cell = cells_[c];
            out.panels[c] = {
                {dynamics_.proportional ? forwardAt(c) : 1.0, 0.0, 0.0},
                0.0,
                density(cell),
                cell.end - cell.start,
                change(cell),
                first,
                cell.order,
                jumpsEverywhere_ ||
                    !dynamics_.intensity.pieces()[dynamics_.segments[cell.segment].intensityPiece]
                         .isZero()};
            const auto filler = cell.order == 2 ?
                                    &Mesh::fill<2> :
                                    (cell.order == 3 ? &Mesh::fill<3> : &Mesh::fill<0>);
            decayed[c + 1] =
                decayed[c] + (this->*filler)(cell, move, out.panels[c], &out.points[first]);
        }

        // F(t, T) = F(T) + g(t, T) (S(t) - F(t)) makes a futures fixing one on the spot.
        Size stop = 0;
        for (Size j = 0; j < sum_.terms.size(); ++j) {
            const WeightedSum::Term& term = sum_.terms[j];
            while (stop < cells_.size() && cells_[stop].end < term.time + timeResolution)
                ++stop;
            Placement& place = out.terms[j];
            place = {stop, stop, forwardAt(stop), term.weight};
            if (term.expiry > term.time) {
                const auto expired = [&term](const Cell& cell) {
                    return cell.end < term.expiry + timeResolution;
                };
                place.expiryStop = Size(
                    std::partition_point(cells_.begin(), cells_.end(), expired) - cells_.begin());
                place.forward = forwardAt(place.expiryStop);
                place.spotWeight *=
                    std::exp(decayed[stop] - decayed[place.expiryStop]) *
                    (dynamics_.proportional ? place.forward / forwardAt(stop) : 1.0);
            }
            if (stop > 0)
                out.panels[stop - 1].kick += place.spotWeight;
        }
    }

}
